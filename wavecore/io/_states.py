"""Read tables of sea states: a scatter diagram, or Hs and Tp against time."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array, PathLike
from wavecore.io import _sources
from wavecore.io._formats import buoy_stations, buoy_table, gridded, scatter_matrix
from wavecore.io._formats.buoy_stations import StationColumn
from wavecore.io._formats.gridded import Place
from wavecore.io._formats.scatter_matrix import ScatterDiagram
from wavecore.io._read_options import ReadOptions
from wavecore.io._tables import decoding, reports, si, timestamps
from wavecore.io._tables.table import Table

# The buoy's quantity that each parameter of a sea state is read as.
_QUANTITIES = {"hs": "wave_height", "tp": "peak_period", "te": "energy_period", "tz": "mean_period"}
_PERIODS = ("tp", "te", "tz")  # The first that a file has sets its states.
_SURE_TZ = re.compile(r"tz|tm02|t02|vtm02|apd|.*zero.*cross.*")  # A "mean period" may be Tm01.
_SETTING_KEYS = {"gamma": ("gamma",), "depth": ("depth", "waterdepth"), "direction": ("direction",)}
_NAME_OF_STATE = re.compile(r"(load)?case|(sea)?state|name|label|id|no|dlc|test|run")
_OCCURRENCE = ("hours", "probability")
_LABELS = ("time", "station")
_EARLIEST_DATE = 20_000  # as a spreadsheet's day number, the smallest way to write one
_SHORTEST_STATE = 60  # s; times without a unit that are closer than this cannot be seconds

_NOT_TIMES = Kind("values of {subject!r} kept, but not as times, as {}")
_INCOMPLETE = Kind("states without a height or a period")
_NO_WAVES = Kind("times without waves")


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

    Args:
        path: The file.
        station: The station's name, in a file of several.
        near: A latitude and longitude in degrees; the nearest point of the file is taken.
        columns: Which column holds each quantity, by name or number, where the file does not show
            it. The keys are "hs", "tp", "te", "tz", "gamma", "depth", "direction", "hours",
            "probability", "time" and "station".
        units: The unit of each quantity for which the file gives none.
        dayfirst: Whether 01/02/2024 is the first of February.
        timezone: The zone of times that name none; by default UTC.
        decimal: The decimal mark, "." or ",".
        sheet: The sheet of a workbook.

    Returns:
        A table with a row for each sea state. If the file has times they are the index, ascending,
        as seconds or UTC dates. Otherwise the rows keep their order. `depth` is in m, and
        `direction` is taken as wavecore's degrees unless its unit is nautical, such as degT.
        `attrs["report"]` is as in `read_buoy`.

    Examples:
        >>> from pathlib import Path
        >>> import wavecore as wc
        >>> _ = Path("scatter.csv").write_text("Hs/Tp,6,8\n1,50,30\n2,0,20\n")
        >>> wc.io.read_sea_states("scatter.csv")["probability"].tolist()
        [0.5, 0.3, 0.2]
    """
    options = ReadOptions(Place(station, near), columns, units, dayfirst, timezone, decimal, sheet)
    with decoding.about(path):
        diagram = _read_matrix(path, options)
        states, findings = _read_list(path, options) if diagram is None else diagram
    states.attrs["report"] = findings.announce(path)
    return states


def _read_matrix(path: PathLike, options: ReadOptions) -> ScatterDiagram | None:
    chosen = options.chosen_columns()
    if options.decimal is not None:
        checks.choice("decimal", options.decimal, (".", ","))
    if _sources.is_binary(path):
        return None
    text = decoding.read_text(path, options.sheet)
    diagram = scatter_matrix.read(text, chosen, options.units or {}, options.decimal)
    if diagram is not None:
        reports.refuse_unused(
            "a scatter matrix",
            station=options.place.station,
            near=options.place.near,
            dayfirst=options.dayfirst,
            timezone=options.timezone,
        )
    return diagram


def _read_list(path: PathLike, options: ReadOptions) -> tuple[pd.DataFrame, Findings]:
    """The states of a table that has a row for each, which is a history if it has times."""
    chosen = options.chosen_columns()
    table = _sources.table_of(path, options.place, options.decimal, options.sheet)
    # A NetCDF file's table is of the chosen station already.
    station = None if gridded.is_netcdf(path) else options.place.station
    roles = _find_roles(table, chosen)
    time_columns = timestamps.time_columns(table, chosen.get("time"), roles.values())
    time_role = {"time": time_columns[0]} if time_columns else {}
    table.override_units(options.units, roles | time_role)
    time = _read_times(table, time_columns, options)
    stations = _station_column(table, chosen.get("station"), station, is_history=time is not None)

    label_columns = [] if time is None else list(time_columns)
    if stations is not None:
        label_columns.append(stations.column)
    states = pd.DataFrame(_read_columns(table, roles, label_columns), index=time)

    wanted = np.ones(len(states), bool)
    if stations is not None:
        wanted &= stations.names == buoy_stations.choose(set(stations.names), station)
    if _sources.is_binary(path):  # Its times are shared with whatever else was measured.
        has_waves = states["hs"].notna().to_numpy()
        table.findings.add(_NO_WAVES, (~has_waves).sum())
        wanted &= has_waves
    _count_incomplete(states[wanted], table.findings, is_history=time is not None)
    if time is None:
        return states[wanted].reset_index(drop=True), table.findings
    return _in_time_order(states[wanted], table.findings), table.findings


def _count_incomplete(states: pd.DataFrame, findings: Findings, is_history: bool) -> None:
    """Gaps are a usual part of a history, so they are counted only if it has nothing else."""
    period = next(name for name in _PERIODS if name in states)
    is_incomplete = states["hs"].isna() | states[period].isna()
    if not is_history or is_incomplete.all():
        findings.add(_INCOMPLETE, is_incomplete.sum())


def _in_time_order(states: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    timestamps.count_disorder(states.index, findings)
    return timestamps.without_repeats(states, findings).rename_axis("time")


def _station_column(
    table: Table, chosen: str | int | None, station: str | int | None, is_history: bool
) -> StationColumn | None:
    """The column by which to keep one station's rows, if that is to be done."""
    stations = buoy_stations.find_column(table, chosen)
    if station is None:
        return stations if is_history else None  # Sites in a list of states are only labels.
    if stations is None:
        raise ValueError(f"station is {station!r}, but no column names the stations")
    return stations


def _find_roles(table: Table, chosen: Mapping[str, str | int]) -> dict[str, int]:
    """The columns of the height, a period, and the settings of each state that the table has."""
    allowed = (*_QUANTITIES, *_SETTING_KEYS, *_OCCURRENCE, *_LABELS)
    for name in chosen:
        checks.choice("a key of columns", name, allowed)
    roles = {name: table.index(column) for name, column in chosen.items() if name not in _LABELS}
    for alternatives in (("hs",), _PERIODS):
        if roles.keys().isdisjoint(alternatives):
            name, column = _first_present(table, alternatives, taken=roles.values())
            roles[name] = column
    for name, keys in _SETTING_KEYS.items():
        if name in roles:
            continue
        setting_column = table.find(name, keys)
        if setting_column is not None:
            roles[name] = setting_column
    return roles


def _first_present(table: Table, names: tuple[str, ...], taken: Collection[int]) -> tuple[str, int]:
    """The first of these parameters that the table has, and its column."""
    for name in names:
        column = buoy_table.find_column(table, _QUANTITIES[name], taken)
        if column is None:
            continue
        if name != "tz" or _SURE_TZ.fullmatch(table.keys[column]):
            return name, column
    raise ValueError(f"it has no {' or '.join(names)} ({table.listing()}); name it with columns=")


def _read_times(table: Table, time_columns: list[int], options: ReadOptions) -> pd.Index | None:
    """Dates, or elapsed seconds; None if the column is something else, such as hours a year."""
    if not time_columns:
        return None
    if _holds_dates(table, time_columns):
        return timestamps.read(table, time_columns, options.dayfirst, options.timezone)
    column = time_columns[0]
    values = table.numbers(column)
    label = table.label(column)
    if "time" in options.chosen_columns():
        # The user vouches for the column, so its rows may be in any order.
        table.refuse(np.isnan(values), column, "is not a time")
        doubt = _why_not_times(table, column, np.unique(values))
        if doubt:
            raise ValueError(f"the values of {label!r} cannot be taken as times, as {doubt}")
    else:
        doubt = _why_not_times(table, column, values)
        if doubt:
            table.findings.add(_NOT_TIMES, values.size, doubt, subject=label)
            return None
    return pd.Index(table.si(column, "time", "s"))


def _holds_dates(table: Table, time_columns: list[int]) -> bool:
    column = time_columns[0]
    if len(time_columns) > 1 or not table.is_numeric(column):
        return True
    values = table.numbers(column)
    if not table.units[column] and values[0] >= _EARLIEST_DATE:
        return True
    return not np.isnan(values).any() and timestamps.compact_dates(values) is not None


def _why_not_times(table: Table, column: int, values: Array) -> str:
    """Why numbers that are named like a time are not taken as one; "" if they are."""
    steps = np.diff(values)
    ascend = (steps > 0).all()
    # Hours a year often descend too, but seldom evenly, or in the first column.
    even = steps.size > 1 and (steps == steps[0]).all()
    newest_first = (steps < 0).all() and (even or column == 0)
    if not (ascend or newest_first):
        return "they do not ascend"
    if not table.units[column] and steps.size and np.median(np.abs(steps)) < _SHORTEST_STATE:
        return "they need a unit, given with units="
    return ""


def _read_columns(
    table: Table, roles: dict[str, int], label_columns: Collection[int]
) -> dict[str, Array]:
    """hs and the period, then every other column of numbers. The rest are reported."""
    data = _parameters_and_occurrence(table, roles)
    period = next(data[name] for name in _PERIODS if name in data)
    read = {*label_columns, *(roles[name] for name in data)}
    setting_in = {roles[name]: name for name in _SETTING_KEYS if name in roles}
    for column, header in enumerate(table.headers):
        setting = setting_in.get(column)
        if setting is not None:
            data[_setting_label(setting, header)] = _read_setting(table, setting, column)
            read.add(column)
        # A depth or a direction may have been converted, so it is also kept under its own header.
        keep_as_written = column not in read or setting in ("depth", "direction")
        if keep_as_written and _is_new_name(header, data) and _holds_numbers(table, column):
            data[header] = table.numbers(column)
            read.add(column)
    table.findings.extend(table.unread(read))
    table.findings.extend(buoy_table.count_too_steep(data["hs"], period))
    return data


def _parameters_and_occurrence(table: Table, roles: dict[str, int]) -> dict[str, Array]:
    data = {}
    for name, quantity in _QUANTITIES.items():
        if name in roles:
            data[name] = buoy_table.quantity_in(table, quantity, {quantity: roles[name]})
    for name in _OCCURRENCE:
        if name in roles:
            data[name] = table.numbers(roles[name])
    return data


def _holds_numbers(table: Table, column: int) -> bool:
    """Among the names of states, such as 1, 2a and 2b, a letter is no slip."""
    if _NAME_OF_STATE.fullmatch(table.keys[column]):
        return table.frame[column].dtype.kind in "fiu"
    return table.is_numeric(column)


def _is_new_name(header: str, names: Collection[str]) -> bool:
    return bool(header) and header.lower() not in (name.lower() for name in names)


def _setting_label(setting: str, header: str) -> str:
    """A header such as "Depth" keeps its capitals. `gamma` is a keyword of a model, and cannot."""
    if setting != "gamma" and header.lower() == setting:
        return header
    return setting


def _read_setting(table: Table, setting: str, column: int) -> Array:
    if setting == "gamma":
        return table.numbers(column)
    if setting == "depth":
        return table.si(column, "length", "m")
    degrees = table.si(column, "angle", "deg")
    return (270 - degrees) % 360 if si.is_nautical(table.units[column]) else degrees
