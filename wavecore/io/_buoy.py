"""Read buoy records of wind and waves, station by station."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import PathLike
from wavecore.io import _sources
from wavecore.io._formats import buoy_table, foreign_spectra, gridded, ndbc_spectra
from wavecore.io._formats.gridded import Place
from wavecore.io._spectra import spectra_and_findings
from wavecore.io._tables import decoding, reports, timestamps

_BANDS = re.compile(r"#?YY(YY)?\s+MM\s+DD\s+hh(\s+mm)?\s+0?\.\d")  # the header of NDBC's spectra

_ZERO_HEIGHTS = Kind("wave heights of 0, kept", harmless=True)


class StationRows(NamedTuple):
    """What one file holds for one station."""

    frame: pd.DataFrame
    findings: Findings


def _holds_spectra(path: PathLike, sheet: str | None) -> bool:
    if gridded.is_netcdf(path):
        with gridded.opened(path) as data:
            return any("freq" in str(axis).lower() for axis in data.dims)
    if _sources.is_binary(path):
        return False
    text = decoding.read_text(path, sheet, tables_only=False)
    return bool(
        foreign_spectra.kind_of(text) or ndbc_spectra.is_realtime(text) or _BANDS.match(text)
    )


def _of_spectra(path: PathLike, place: Place, **options: Any) -> dict[str | None, StationRows]:
    """The heights and periods of each spectrum in a file."""
    found = re.match(r"(\d{5}|[a-z]{4}\d)[w._]", Path(path).name.lower())
    station = None if found else place.station
    with warnings.catch_warnings(action="ignore", category=checks.WaveWarning):
        series, findings = spectra_and_findings(path, Place(station, place.near), **options)
        figures = series.figures()
    if not isinstance(series.time, pd.DatetimeIndex):
        raise ValueError(
            f"{path}: its spectra have no dates; `wavecore spectrum` gives their figures"
        )
    frame = figures[["hm0", "tm02", "te"]].set_axis(
        ["wave_height", "mean_period", "energy_period"], axis=1
    )
    frame.insert(0, "wind_speed", np.nan)
    frame.insert(3, "peak_period", [sea.tp if sea.hm0 else np.nan for sea in series])
    frame.index = frame.index.as_unit("ns")
    return {found[1].upper() if found else None: StationRows(frame, findings)}


def read_stations(
    path: PathLike,
    *,
    place: Place,
    columns: Mapping[str, str | int] | None = None,
    units: Mapping[str, str] | None = None,
    dayfirst: bool | None = None,
    timezone: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> dict[str | None, StationRows]:
    """The rows of each station in a file, in the file's order. None is an unnamed station."""
    chosen = checks.instance("columns", columns or {}, Mapping)  # type: ignore[type-abstract]
    with decoding.about(path):
        try:
            table = _sources.table_of(path, place, decimal, sheet)
            roles = buoy_table.find_roles(table, chosen)
        except ValueError:
            if not _holds_spectra(path, sheet):
                raise
            table = None
    if table is None:
        reports.refuse_unused("a file of spectra", dayfirst=dayfirst, timezone=timezone)
        return _of_spectra(path, place, columns=columns, units=units, decimal=decimal, sheet=sheet)
    with decoding.about(path):
        if not (when := timestamps.time_columns(table, chosen.get("time"), roles.values())):
            raise ValueError(f"it has no time column ({table.listing()}); name it with columns=")
        table.override_units(units, {"time": when[0]} | roles)
        index = timestamps.read(table, when, dayfirst, timezone).as_unit("ns").rename("time")
        data = {
            name: buoy_table.quantity_in(table, name, roles) if name in roles else np.nan
            for name in buoy_table.QUANTITIES
            if name in roles or name in buoy_table.ESSENTIAL
        }
        frame = pd.DataFrame(data, index=index)
        naming, names = buoy_table.station_names(table, chosen.get("station"))
    longest = frame.filter(like="period").max(axis=1).to_numpy()
    table.findings.extend(buoy_table.count_too_steep(frame["wave_height"].to_numpy(), longest))
    read, ndbc = [*when, *naming, *roles.values()], buoy_table.is_ndbc(table)
    if ndbc:
        read += [i for i, key in enumerate(table.keys) if key in buoy_table.NDBC_OTHERS]
    table.findings.extend(table.unread(read, ("latitude", "longitude", "lat", "lon")))
    stations = {buoy_table.station_of(path, table): frame}
    if names is not None:
        stations = dict(list(frame.groupby(names)))
    rows = {}
    for station, each in stations.items():
        findings = Findings(table.findings)
        timestamps.count_disorder(each.index, findings)
        if ndbc:  # Its realtime files run newest first by definition.
            findings = findings.without(reports.REVERSED)
        rows[station] = StationRows(each, findings)
    return rows


def sheets_of(paths: Sequence[PathLike], sheet: str | None) -> list[str | None]:
    """The `sheet` for each file. Among workbooks and text files, it is for the workbooks."""
    workbooks = [sheet is not None and decoding.is_workbook(path) for path in paths]
    return [sheet if workbook or not any(workbooks) else None for workbook in workbooks]


def join(station: str | None, files: Sequence[StationRows], source: object) -> pd.DataFrame:
    """One ascending record, whose report is given as a warning about `source`."""
    frames = [rows.frame for rows in files]
    findings = Findings.of_files(rows.findings for rows in files)
    record = timestamps.without_repeats(
        pd.concat(frames) if len(frames) > 1 else frames[0], findings
    )
    findings.add(_ZERO_HEIGHTS, (record["wave_height"] == 0).sum())
    record.attrs = {"station": station, "report": findings.announce(source)}
    return record


def read_buoy(
    path: PathLike | Sequence[PathLike],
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
    r"""One station's wind and waves in SI units, on an ascending UTC index, from one file or many.

    The files may be tables, NetCDF or .mat, or hold spectra as `read_spectra` takes them.

    It always has `wind_speed`, `wave_height`, `mean_period` and `peak_period`, with NaN for what
    is missing, and `energy_period` if the file does. Directions are turned to wavecore's: towards,
    anticlockwise from east.
    `attrs["report"]` counts what was dropped, repaired or left unread, which is also warned of,
    and `attrs["station"]` is the name.

    The options settle what a file leaves open: `station`, or `near` a latitude and longitude;
    `columns` and `units`, such as
    {"wind_speed": "U10"} and {"wind_speed": "knots"}; `dayfirst`; the `timezone` of times that
    name none (by default UTC); the `decimal` mark; and a workbook's `sheet`.

    Args:
        path: A file, or a list of one station's files.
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
        A table with speeds in m/s, heights in m and periods in s.

    Examples:
        >>> from pathlib import Path
        >>> import wavecore as wc
        >>> rows = "time,WSPD,WVHT\n2020-01-01T00:00,7,1.5\n2020-01-01T01:00,8,1.7\n"
        >>> _ = Path("buoy.csv").write_text(rows)
        >>> wc.io.read_buoy("buoy.csv")["wave_height"].tolist()
        [1.5, 1.7]
    """
    paths = [path] if isinstance(path, str | os.PathLike) else list(path)
    if not paths:
        raise ValueError("path must name at least one file, got an empty list")
    found: dict[str | None, list[StationRows]] = {}
    for each, its_sheet in zip(paths, sheets_of(paths, sheet), strict=True):
        stations = read_stations(
            each,
            place=Place(station, near),
            columns=columns,
            units=units,
            dayfirst=dayfirst,
            timezone=timezone,
            decimal=decimal,
            sheet=its_sheet,
        )
        for name, frame in stations.items():
            found.setdefault(name, []).append(frame)
    source = ", ".join(map(str, paths[:3])) + (", ..." if paths[3:] else "")
    with decoding.about(source):
        name = buoy_table.chosen_station([name for name in found if name is not None], station)
        frames = [frame for key in dict.fromkeys((name, None)) for frame in found.get(key, [])]
        return join(name, frames, source)
