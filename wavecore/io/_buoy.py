"""Read buoy records of wind and waves, station by station."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from wavecore._support import checks
from wavecore._support.types import PathLike
from wavecore.io._formats import buoy_table
from wavecore.io._tables import decoding, parsing, timestamps


def read_stations(
    path: PathLike,
    *,
    columns: Mapping[str, str | int] | None = None,
    units: Mapping[str, str] | None = None,
    dayfirst: bool | None = None,
    timezone: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> dict[str | None, pd.DataFrame]:
    """The rows of each station in a file, in the file's order. None is an unnamed station."""
    chosen = checks.instance("columns", columns or {}, Mapping)  # type: ignore[type-abstract]
    with decoding.about(path):
        table = parsing.parse(decoding.read_text(path, sheet), decimal)
        roles = buoy_table.find_roles(table, chosen)
        if not (when := timestamps.time_columns(table, chosen.get("time"))):
            raise ValueError(f"it has no time column ({table.listing()}); name it with columns=")
        table.override_units(units, roles)
        index = timestamps.read(table, when, dayfirst, timezone).as_unit("ns").rename("time")
        data = {
            name: buoy_table.quantity_in(table, name, roles) if name in roles else np.nan
            for name in buoy_table.QUANTITIES
            if name in roles or name in buoy_table.ESSENTIAL
        }
        frame = pd.DataFrame(data, index=index)
        station = roles.get("station", table.find("station", buoy_table.STATION_KEYS))
        stations = {buoy_table.station_of(path): frame}
        if station is not None:
            names = table.text(station).str.removesuffix(".0").replace(buoy_table.IRISH)
            if names.notna().any():
                table.refuse(names.isna(), station, "does not say which station the row is from")
                stations = dict(list(frame.groupby(names.to_numpy(object))))
    for each in stations.values():
        each.attrs["report"] = dict(+table.report)
    return stations


def join(station: str | None, frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """One ascending record. Of rows with the same time, each column keeps its first value."""
    report = sum((Counter(frame.attrs["report"]) for frame in frames), Counter[str]())
    for frame in frames:
        steps = np.diff(frame.index.asi8)
        report["steps back in time"] += int(min((steps < 0).sum(), (steps > 0).sum()))
    record = pd.concat(frames) if len(frames) > 1 else frames[0]
    if not record.index.is_unique:
        report["repeated times"] = int(record.index.duplicated().sum())
        record = record.groupby(level=0).first()
    record = record.sort_index()
    report["wave heights of 0, kept"] = int((record["wave_height"] == 0).sum())
    record.attrs = {"station": station, "report": dict(+report)}
    return record


def read_buoy(
    path: PathLike | Sequence[PathLike],
    *,
    station: str | None = None,
    columns: Mapping[str, str | int] | None = None,
    units: Mapping[str, str] | None = None,
    dayfirst: bool | None = None,
    timezone: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> pd.DataFrame:
    """One station's wind and waves in SI units, on an ascending UTC index, from one file or many.

    It always has `wind_speed`, `wave_height`, `mean_period` and `peak_period`, with NaN for what
    is missing. Directions are turned to wavecore's: towards, anticlockwise from east.
    `attrs["report"]` counts what was dropped or repaired, and `attrs["station"]` is the name.

    The options settle what a file leaves open: `station`; `columns` and `units`, such as
    {"wind_speed": "U10"} and {"wind_speed": "knots"}; `dayfirst`; the `timezone` of times that
    name none (by default UTC); the `decimal` mark; and a workbook's `sheet`.
    """
    paths = [path] if isinstance(path, str | os.PathLike) else list(path)
    if not paths:
        raise ValueError("path must name at least one file, got an empty list")
    found: dict[str | None, list[pd.DataFrame]] = {}
    for each in paths:
        stations = read_stations(
            each,
            columns=columns,
            units=units,
            dayfirst=dayfirst,
            timezone=timezone,
            decimal=decimal,
            sheet=sheet,
        )
        for name, frame in stations.items():
            found.setdefault(name, []).append(frame)
    named = sorted(name for name in found if name is not None)
    wanted = None if station is None else buoy_table.IRISH.get(str(station), str(station))
    if named and (wanted not in named if wanted else len(named) > 1):
        raise ValueError(
            f"{', '.join(map(str, paths[:3]))}: the stations are {', '.join(named[:20])}"
            f"{f', not {wanted}' if wanted else ''}; choose one with station="
        )
    name = wanted or next(iter(named), None)
    return join(
        name, [frame for key in dict.fromkeys((name, None)) for frame in found.get(key, [])]
    )
