"""Read tables of sea states: a scatter diagram, or Hs and Tp against time."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.findings import Kind
from wavecore._support.types import Array, PathLike
from wavecore.io import _sources
from wavecore.io._formats import buoy_table, gridded, scatter_matrix
from wavecore.io._formats.gridded import Place
from wavecore.io._tables import decoding, reports, si, timestamps
from wavecore.io._tables.parsing import Table

_QUANTITIES = {"hs": "wave_height", "tp": "peak_period", "te": "energy_period", "tz": "mean_period"}
_PERIODS = ("tp", "te", "tz")  # The first that a file has sets its states.
_SURE_TZ = re.compile(r"tz|tm02|t02|vtm02|apd|.*zero.*cross.*")  # A "mean period" may be Tm01.
_OCCURRENCE = ("hours", "probability")
_SETTINGS = {"gamma": ("gamma",), "depth": ("depth", "waterdepth"), "direction": ("direction",)}
_EARLIEST_DATE = 20_000  # as a spreadsheet's day number, the smallest way to write one
_SHORTEST_STATE = 60  # s; times without a unit that are closer than this cannot be seconds

_NOT_TIMES = Kind("values of {subject!r} kept, but not as times, as {}")
_NO_WAVES = Kind("times without waves")


def _roles(table: Table, chosen: Mapping[str, str | int]) -> dict[str, int]:
    for name in chosen:
        checks.choice(
            "a key of columns", name, (*_QUANTITIES, *_SETTINGS, *_OCCURRENCE, "time", "station")
        )
    roles = {name: table.index(chosen[name]) for name in chosen if name not in ("time", "station")}
    for names in (("hs",), _PERIODS):
        for name in () if set(names) & set(roles) else names:
            column = buoy_table.find_column(table, _QUANTITIES[name], roles.values())
            if column is not None and (name != "tz" or _SURE_TZ.fullmatch(table.keys[column])):
                roles[name] = column
                break
        if not set(names) & set(roles):
            wanted = " or ".join(names)
            raise ValueError(f"it has no {wanted} ({table.listing()}); name it with columns=")
    for name, keys in _SETTINGS.items():
        if name not in roles and (column := table.find(name, keys)) is not None:
            roles[name] = column
    return roles


def _setting(table: Table, name: str, column: int) -> Array:
    if name == "gamma":
        return table.numbers(column)
    if name == "depth":
        return table.si(column, "length", "m")
    degrees = table.si(column, "angle", "deg")
    return (270 - degrees) % 360 if si.is_nautical(table.units[column]) else degrees


def _why_no_time(table: Table, column: int, values: Array) -> str:
    """Why numbers that are named like a time are not taken as one; "" if they are."""
    steps = np.diff(values)
    even = steps.size > 1 and (steps == steps[0]).all()
    newest_first = (steps < 0).all() and (even or column == 0)
    if not ((steps > 0).all() or newest_first):
        return "they do not ascend"
    if not table.units[column] and steps.size and np.median(np.abs(steps)) < _SHORTEST_STATE:
        return "they need a unit, given with units="
    return ""


def _times(
    table: Table, when: list[int], named: bool, dayfirst: bool | None, timezone: str | None
) -> pd.Index | None:
    """Dates, or elapsed seconds; None if the column is something else, such as hours a year."""
    column = when[0]
    if len(when) > 1 or not table.is_numeric(column):
        return timestamps.read(table, when, dayfirst, timezone)
    values, label = table.numbers(column), table.label(column)
    large = not table.units[column] and values[0] >= _EARLIEST_DATE
    if large or (not np.isnan(values).any() and timestamps.compact_dates(values) is not None):
        return timestamps.read(table, when, dayfirst, timezone)
    if named:
        table.refuse(np.isnan(values), column, "is not a time")
        if doubt := _why_no_time(table, column, np.unique(values)):
            raise ValueError(f"the values of {label!r} cannot be taken as times, as {doubt}")
    elif doubt := _why_no_time(table, column, values):
        table.findings.add(_NOT_TIMES, values.size, doubt, subject=label)
        return None
    return pd.Index(table.si(column, "time", "s"))


def _columns(table: Table, roles: dict[str, int], taken: Collection[int]) -> dict[str, Array]:
    """hs and the period, then every other column of numbers. The rest are reported."""
    data = {
        name: buoy_table.quantity_in(table, quantity, {quantity: roles[name]})
        for name, quantity in _QUANTITIES.items()
        if name in roles
    }
    period = data[next(name for name in _PERIODS if name in data)]
    data |= {name: table.numbers(roles[name]) for name in _OCCURRENCE if name in roles}
    read, settings = (
        [*taken, *(roles[name] for name in data)],
        {roles[n]: n for n in _SETTINGS if n in roles},
    )
    for i, header in enumerate(table.headers):
        if i in settings:
            name = settings[i]
            label = header if name != "gamma" and header.lower() == name else name
            data[label] = _setting(table, name, i)
            read.append(i)
        as_written = i not in read or settings.get(i) in ("depth", "direction")
        new = header and header.lower() not in map(str.lower, data)
        if as_written and new and table.is_numeric(i):
            data[header] = table.numbers(i)
            read.append(i)
    table.findings.extend(table.unread(read))
    table.findings.extend(buoy_table.count_too_steep(data["hs"], period))
    return data


def read_sea_states(
    path: PathLike,
    *,
    station: str | None = None,
    near: ArrayLike | None = None,
    columns: Mapping[str, str | int] | None = None,
    units: Mapping[str, str] | None = None,
    dayfirst: bool | None = None,
    timezone: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    r"""A table with `hs` (m) and `tp` (s), then the file's other columns of numbers.

    A scatter matrix gives a row for each cell that is not empty, with its `probability` or `hours`.
    A file without a peak period gives `te` or `tz` in its place.
    If the file has times they are the index, ascending, as seconds or UTC dates. Otherwise the rows
    keep their order. `depth` is in m, and `direction` in wavecore's degrees unless its unit is
    nautical, such as degT. `attrs["report"]` and the options are as in `read_buoy`, with the keys
    "hs", "tp", "te", "tz", "gamma", "depth", "direction", "hours", "probability", "time" and
    "station".

    Args:
        path: The file.
        station: The station's name, in a file of several.
        near: A latitude and longitude in degrees; the nearest point of the file is taken.
        columns: Which column holds each quantity, by name or number, where the file does not show
            it.
        units: The unit of each quantity for which the file gives none.
        dayfirst: Whether 01/02/2024 is the first of February.
        timezone: The zone of times that name none; by default UTC.
        decimal: The decimal mark, "." or ",".
        sheet: The sheet of a workbook.

    Returns:
        A table with a row for each sea state.

    Examples:
        >>> from pathlib import Path
        >>> import wavecore as wc
        >>> _ = Path("scatter.csv").write_text("Hs/Tp,6,8\n1,50,30\n2,0,20\n")
        >>> wc.io.read_sea_states("scatter.csv")["probability"].tolist()
        [0.5, 0.3, 0.2]
    """
    chosen = checks.instance("columns", columns or {}, Mapping)  # type: ignore[type-abstract]
    with decoding.about(path):
        if decimal is not None:
            checks.choice("decimal", decimal, (".", ","))
        binary = _sources.is_binary(path)
        matrix = (
            None
            if binary
            else scatter_matrix.read(decoding.read_text(path, sheet), chosen, units or {}, decimal)
        )
        if matrix is not None:
            unused = {"station": station, "near": near, "dayfirst": dayfirst, "timezone": timezone}
            reports.refuse_unused("a scatter matrix", **unused)
            matrix[0].attrs["report"] = matrix[1].announce(path)
            return matrix[0]
        table = _sources.table_of(path, Place(station, near), decimal, sheet)
        station = None if gridded.is_netcdf(path) else station
        roles = _roles(table, chosen)
        when = timestamps.time_columns(table, chosen.get("time"), roles.values())
        table.override_units(units, roles | ({"time": when[0]} if when else {}))
        index = _times(table, when, "time" in chosen, dayfirst, timezone) if when else None
        naming, names = buoy_table.station_names(table, chosen.get("station"))
        if index is None and station is None:  # Sites in a list of states are only labels.
            naming, names = [], None
        if names is None and station is not None:
            raise ValueError(f"station is {station!r}, but no column names the stations")
        taken = naming if index is None else [*when, *naming]
        frame = pd.DataFrame(_columns(table, roles, taken), index=index)
        if binary:  # Its times are shared with whatever else was measured.
            table.findings.add(_NO_WAVES, frame["hs"].isna().sum())
        if names is not None:
            frame = frame[names == buoy_table.chosen_station(set(names), station)]
        if binary:
            frame = frame.dropna(subset="hs")
        if index is None:
            frame = frame.reset_index(drop=True)
        else:
            timestamps.count_disorder(frame.index, table.findings)
            frame = timestamps.without_repeats(frame, table.findings).rename_axis("time")
    frame.attrs["report"] = table.findings.announce(path)
    return frame
