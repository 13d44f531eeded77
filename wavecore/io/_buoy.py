"""Read buoy records of wind and waves, station by station."""

from __future__ import annotations

import contextlib
import os
import warnings
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import PathLike
from wavecore.io import _sources, _spectra
from wavecore.io._formats import buoy_stations, buoy_table, ndbc_spectra
from wavecore.io._formats.buoy_quantities import ALWAYS_GIVEN, QUANTITIES
from wavecore.io._formats.gridded import Place
from wavecore.io._read_options import ReadOptions
from wavecore.io._tables import decoding, reports, timestamps
from wavecore.io._tables.table import Table

_MOST_FILES_NAMED = 3  # in front of an error or a warning
_POSITION_KEYS = ("latitude", "longitude", "lat", "lon")

_ZERO_HEIGHTS = Kind("wave heights of 0, kept", harmless=True)


class _StationRows(NamedTuple):
    """What one file holds for one station."""

    frame: pd.DataFrame
    findings: Findings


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

    Args:
        path: A file, or a list of one station's files. They may be tables, NetCDF or .mat, or hold
            spectra as `read_spectra` takes them.
        station: The station's name, in a file of several.
        near: A latitude and longitude in degrees; the nearest point of the file is taken.
        columns: Which column holds each quantity, by name or number, where the file does not show
            it, such as {"wind_speed": "U10"}.
        units: The unit of each quantity for which the file gives none, such as
            {"wind_speed": "knots"}.
        dayfirst: Whether 01/02/2024 is the first of February.
        timezone: The zone of times that name none; by default UTC.
        decimal: The decimal mark, "." or ",".
        sheet: The sheet of a workbook.

    Returns:
        A table with speeds in m/s, heights in m and periods in s. It always has `wind_speed`,
        `wave_height`, `mean_period` and `peak_period`, with NaN for what is missing, and
        `energy_period` if the file does. Directions are turned to wavecore's: towards,
        anticlockwise from east. `attrs["report"]` counts what was dropped, repaired or left
        unread, which is also warned of, and `attrs["station"]` is the name.

    Examples:
        >>> from pathlib import Path
        >>> import wavecore as wc
        >>> rows = "time,WSPD,WVHT\n2020-01-01T00:00,7,1.5\n2020-01-01T01:00,8,1.7\n"
        >>> _ = Path("buoy.csv").write_text(rows)
        >>> wc.io.read_buoy("buoy.csv")["wave_height"].tolist()
        [1.5, 1.7]
    """
    paths = _as_paths(path)
    options = ReadOptions(Place(station, near), columns, units, dayfirst, timezone, decimal, sheet)
    by_station: dict[str | None, list[_StationRows]] = defaultdict(list)
    for file, its_sheet in zip(paths, _sheets_of(paths, sheet), strict=True):
        for name, rows in _read_file(file, replace(options, sheet=its_sheet)).items():
            by_station[name].append(rows)
    unnamed = by_station.pop(None, [])
    source = _listing(paths)
    with decoding.about(source):
        name = buoy_stations.choose([name for name in by_station if name is not None], station)
        return _join(name, by_station[name] + unnamed, source)


def read_buoys(
    path: PathLike | Iterable[PathLike],
    *,
    station: str | None = None,
    near: ArrayLike | None = None,
    columns: Mapping[str, str | int] | None = None,
    units: Mapping[str, str] | None = None,
    dayfirst: bool | None = None,
    timezone: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    progress: Callable[[int], object] | None = None,
    on_error: Callable[[str, Exception], object] | None = None,
) -> dict[str, pd.DataFrame]:
    r"""The wind and waves of every station in some files, each as `read_buoy` gives it.

    A station is named by a column of its table or by an NDBC file name, and its rows from all the
    files are joined. A file that names none is a station of its own, under the file's stem, or
    under its path if two files share a stem.

    Args:
        path: A file, or a list of them, of any kind that `read_buoy` takes.
        station: Keep only this station. It is also the name of the files that name none, and
            chooses the station of a NetCDF file that has several.
        near: A latitude and longitude in degrees; the nearest point of each file is taken.
        columns: Which column holds each quantity, by name or number, where the files do not show
            it, such as {"station": "site", "wind_speed": "U10"}.
        units: The unit of each quantity for which the files give none.
        dayfirst: Whether 01/02/2024 is the first of February.
        timezone: The zone of times that name none; by default UTC.
        decimal: The decimal mark, "." or ",".
        sheet: The sheet of the workbooks among the files.
        progress: A function to call with 1 after each file.
        on_error: A function to call with the path of a file that cannot be read, or the name of a
            station whose rows cannot be joined, and the error. The others are then still read.
            By default the error is raised.

    Returns:
        Each station's table, in the order of their names.

    Examples:
        >>> from pathlib import Path
        >>> rows = "station,time,WVHT\nA,2020-01-01T00:00,1.5\nB,2020-01-01T00:00,2.5\n"
        >>> _ = Path("buoys.csv").write_text(rows)
        >>> stations = read_buoys("buoys.csv")
        >>> list(stations), stations["B"]["wave_height"].tolist()
        (['A', 'B'], [2.5])
    """
    paths = _as_paths(path)
    checks.callback("progress", progress)
    checks.callback("on_error", on_error)
    options = ReadOptions(Place(station, near), columns, units, dayfirst, timezone, decimal, sheet)
    wanted = None if station is None else buoy_stations.name_of(station)
    by_station: dict[str, list[_StationRows]] = defaultdict(list)
    for file, stand_in, its_sheet in zip(
        paths, _stand_in_names(paths), _sheets_of(paths, sheet), strict=True
    ):
        with _errors_passed_to(on_error, os.fspath(file)):
            for name, rows in _read_file(file, replace(options, sheet=its_sheet)).items():
                by_station[name or wanted or stand_in].append(rows)
        if progress is not None:
            progress(1)
    records = {}
    for name in _stations_to_keep(sorted(by_station), wanted):
        source = f"station {name}"
        with _errors_passed_to(on_error, name), decoding.about(source):
            records[name] = _join(name, by_station[name], source)
    return records


def _sheets_of(paths: Sequence[PathLike], sheet: str | None) -> list[str | None]:
    """The `sheet` for each file. Among workbooks and text files, it is for the workbooks."""
    if sheet is None:
        return [None] * len(paths)
    are_workbooks = [decoding.is_workbook(path) for path in paths]
    if not any(are_workbooks):
        return [sheet] * len(paths)  # Each file's reader then refuses it.
    return [sheet if is_workbook else None for is_workbook in are_workbooks]


def _join(station: str | None, files: Sequence[_StationRows], source: object) -> pd.DataFrame:
    """One ascending record, whose report is given as a warning about `source`."""
    frames = [rows.frame for rows in files]
    findings = Findings.of_files(rows.findings for rows in files)
    joined = pd.concat(frames) if len(frames) > 1 else frames[0]
    record = timestamps.without_repeats(joined, findings)
    findings.add(_ZERO_HEIGHTS, (record["wave_height"] == 0).sum())
    record.attrs = {"station": station, "report": findings.announce(source)}
    return record


def _as_paths(path: PathLike | Iterable[PathLike]) -> list[PathLike]:
    paths = [path] if isinstance(path, str | os.PathLike) else list(path)
    if not paths:
        raise ValueError("path must name at least one file, got an empty list")
    return paths


def _listing(paths: Sequence[PathLike]) -> str:
    names = [str(path) for path in paths[:_MOST_FILES_NAMED]]
    if len(paths) > _MOST_FILES_NAMED:
        names.append("...")
    return ", ".join(names)


def _stand_in_names(paths: Sequence[PathLike]) -> list[str]:
    """A name for each file, in case it names no station: its stem, or its path if need be."""
    names = [os.fspath(path) for path in paths]
    files_with_stem = Counter(Path(name).stem for name in set(names))
    return [name if files_with_stem[Path(name).stem] > 1 else Path(name).stem for name in names]


def _stations_to_keep(found: list[str], station: str | None) -> list[str]:
    if station is None or not found:
        return found
    if station not in found:
        raise ValueError(f"the stations are {', '.join(found)}, not {station}")
    return [station]


@contextlib.contextmanager
def _errors_passed_to(
    on_error: Callable[[str, Exception], object] | None, source: str
) -> Iterator[None]:
    try:
        yield
    except (ValueError, OSError, ImportError) as error:
        if on_error is None:
            raise
        on_error(source, error)


def _read_file(path: PathLike, options: ReadOptions) -> dict[str | None, _StationRows]:
    """The rows of each station in a file, in the file's order. None is an unnamed station."""
    chosen = options.chosen_columns()
    with decoding.about(path):
        try:
            table = _sources.table_of(path, options.place, options.decimal, options.sheet)
            roles = buoy_table.find_roles(table, chosen)
        except ValueError:
            if not _spectra.holds_spectra(path, options.sheet):
                raise
        else:
            return _stations_of_table(path, table, roles, options)
    return _station_of_spectra(path, options)


def _stations_of_table(
    path: PathLike, table: Table, roles: dict[str, int], options: ReadOptions
) -> dict[str | None, _StationRows]:
    chosen = options.chosen_columns()
    time_columns = timestamps.time_columns(table, chosen.get("time"), roles.values())
    if not time_columns:
        raise ValueError(
            f"it has no time column ({table.listing()}); name it with columns=, as time=1-6 if "
            "a date fills six"
        )
    table.override_units(options.units, {"time": time_columns[0]} | roles)
    time = timestamps.read(table, time_columns, options.dayfirst, options.timezone)
    frame = pd.DataFrame(_quantities(table, roles), index=time.as_unit("ns").rename("time"))
    stations = buoy_stations.find_column(table, chosen.get("station"))

    longest_period = frame.filter(like="period").max(axis=1).to_numpy()
    height = frame["wave_height"].to_numpy()
    table.findings.extend(buoy_table.count_too_steep(height, longest_period))
    read = [*time_columns, *roles.values()]
    if stations is not None:
        read.append(stations.column)
    _count_unread(table, read)

    if stations is None:
        return {buoy_stations.from_file_name(path, table): _station_rows(frame, table)}
    return {name: _station_rows(rows, table) for name, rows in frame.groupby(stations.names)}


def _quantities(table: Table, roles: dict[str, int]) -> dict[str, ArrayLike]:
    """The columns of the result, of which a few are there, as NaN, even if the file lacks them."""
    columns: dict[str, ArrayLike] = {}
    for name in QUANTITIES:
        if name in roles:
            columns[name] = buoy_table.quantity_in(table, name, roles)
        elif name in ALWAYS_GIVEN:
            columns[name] = np.nan
    return columns


def _count_unread(table: Table, read: list[int]) -> None:
    if buoy_table.is_ndbc(table):
        read = read + [i for i, key in enumerate(table.keys) if key in buoy_table.NDBC_OTHERS]
    table.findings.extend(table.unread(read, _POSITION_KEYS))


def _station_rows(frame: pd.DataFrame, table: Table) -> _StationRows:
    """A station's rows, with the findings of the whole table and those of its own times."""
    findings = Findings(table.findings)
    timestamps.count_disorder(frame.index, findings)
    if buoy_table.is_ndbc(table):  # Its realtime files run newest first by definition.
        findings = findings.without(reports.REVERSED)
    return _StationRows(frame, findings)


def _station_of_spectra(path: PathLike, options: ReadOptions) -> dict[str | None, _StationRows]:
    """The height and the periods of each spectrum in a file."""
    reports.refuse_unused("a file of spectra", dayfirst=options.dayfirst, timezone=options.timezone)
    station = ndbc_spectra.station_of(path)
    if station is not None:
        # The file is of one station, so the user's choice is among files and not within this one.
        options = replace(options, place=Place(near=options.place.near))
    with warnings.catch_warnings(action="ignore", category=checks.WaveWarning):
        series, findings = _spectra.spectra_and_findings(path, options)
        statistics = series.figures()
    if not isinstance(series.time, pd.DatetimeIndex):
        raise ValueError(
            f"{path}: its spectra have no dates; `wavecore spectrum` gives their figures"
        )
    columns = {
        "wind_speed": np.nan,
        "wave_height": statistics["hm0"].to_numpy(),
        "mean_period": statistics["tm02"].to_numpy(),
        "peak_period": [sea.tp if sea.hm0 else np.nan for sea in series],
        "energy_period": statistics["te"].to_numpy(),
    }
    frame = pd.DataFrame(columns, index=statistics.index.as_unit("ns"))
    return {station: _StationRows(frame, findings)}
