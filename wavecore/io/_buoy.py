"""Buoy records of wind and waves: NDBC, the Irish Marine Institute, and any CSV like them."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from wavecore._support import checks
from wavecore._support.types import Array, PathLike
from wavecore.io import _table, _text, _times, _units
from wavecore.io._table import Table


class _Quantity(NamedTuple):
    kind: str
    unit: str  # taken where the file names none
    keys: str  # spellings of the header
    marks: tuple[float, ...]  # missing marks, as written
    low: float  # the physical range, in SI
    high: float


_NINES = (99.0, 99.9, 99.99, 999.0, 999.9, 9999.0)
QUANTITIES = {
    "wind_speed": _Quantity(
        "speed", "m/s", "wspd windsp windspeed wind ws u10 meanwindspeed windspd", _NINES, 0, 90
    ),
    "wind_gust": _Quantity("speed", "m/s", "gst gust windgust gustspeed", _NINES, 0, 120),
    "wind_direction": _Quantity("angle", "deg", "wd wdir winddir winddirection", (999.0,), 0, 360),
    "wave_height": _Quantity(
        "length", "m", "wvht hm0 hs hsig swh vhm0 waveheight significantwaveheight", _NINES, 0, 35
    ),
    "max_wave_height": _Quantity("length", "m", "hmax maxwaveheight", _NINES, 0, 60),
    "mean_period": _Quantity(
        "time",
        "s",
        "apd tm02 tz t02 vtm02 meanperiod waveperiod period averageperiod meanwaveperiod "
        "averagewaveperiod",
        _NINES,
        0,
        60,
    ),
    "peak_period": _Quantity(
        "time", "s", "dpd tp vtpk peakperiod dominantperiod peakwaveperiod", _NINES, 0, 60
    ),
    "wave_direction": _Quantity(
        "angle", "deg", "mwd mdir meanwavedirection wavedirection", (999.0,), 0, 360
    ),
    "pressure": _Quantity(
        "pressure", "hPa", "bar pres airpressure atmosphericpressure", (9999.0,), 8e4, 1.1e5
    ),
    "air_temperature": _Quantity(
        "temperature", "degC", "atmp airtemp airtemperature", _NINES, -70, 60
    ),
    "sea_temperature": _Quantity(
        "temperature", "degC", "wtmp seatempaa seatemperature watertemperature", _NINES, -5, 45
    ),
}
_ESSENTIAL = ("wind_speed", "wave_height", "mean_period", "peak_period")
_STATION_KEYS = ("station", "stationid", "stno", "stn", "buoy", "buoyid")
# The logger exports use WMO numbers for the buoys that ERDDAP calls M2 to M6.
_IRISH = {"62091": "M2", "62092": "M3", "62093": "M4", "62094": "M5", "62095": "M6"}


def _roles(table: Table, chosen: Mapping[str, str | int]) -> dict[str, int]:
    for name in chosen:
        checks.choice("a key of columns", name, ("time", "station", *QUANTITIES))
    roles = {name: table.index(column) for name, column in chosen.items()}
    for name, quantity in QUANTITIES.items():
        if name not in roles and (column := table.find(name, quantity.keys.split())) is not None:
            roles[name] = column
    if "gtime" in table.keys:
        raise ValueError("it is an NDBC continuous-winds file, not a standard meteorological one")
    if not {"wind_speed", "wave_height"} & set(roles):
        raise ValueError(
            f"it has no column of wind speed or wave height ({table.listing()}); name one with "
            "columns="
        )
    return roles


def _default_unit(table: Table, name: str, roles: dict[str, int]) -> str:
    """The unit of a column that names none."""
    quantity = QUANTITIES[name]
    if quantity.kind != "speed" or "wind_speed" not in roles:
        return quantity.unit
    wind = roles["wind_speed"]
    if table.units[wind] or table.keys[wind] == "windsp":
        return table.units[wind] or "knots"
    if table.names[wind].lower() == "windspeed":
        raise ValueError(
            f"column {table.label(wind)!r} has no unit, and files with that name are often in "
            "knots; give it with units="
        )
    return quantity.unit


def quantity_in(table: Table, name: str, roles: dict[str, int]) -> Array:
    """One quantity in SI, with NaN for missing marks and impossible values."""
    quantity, column = QUANTITIES[name], roles[name]
    unit = table.units[column] or _default_unit(table, name, roles)
    try:
        factor = _units.factor(quantity.kind, unit, table.label(column))
    except ValueError:
        if name in _ESSENTIAL:
            raise
        table.report[f"{name} values in an unknown unit"] += len(table.frame)
        return np.full(len(table.frame), np.nan)
    written = table.numbers(column)
    values = written * factor
    # 99 cm is a real height, so a mark must be impossible as well.
    impossible = (values < quantity.low) | (values > quantity.high)
    marked = np.isin(np.abs(written), (*quantity.marks, 9999.0, 99999.0)) & (
        impossible | (factor > 0.5)
    )
    table.report[f"impossible {name} values"] += int((impossible & ~marked).sum())
    values[impossible | marked] = np.nan
    if name.endswith("period"):
        table.report[f"{name} values of 0"] += int((values == 0).sum())
        values[values == 0] = np.nan
    return (270 - values) % 360 if quantity.kind == "angle" else values


def _station_of(path: PathLike) -> str | None:
    found = re.match(
        r"(\d[0-9a-z]{2}\d\d|[a-z]{4}\d)(h\d{4}|[1-9abc]\d{4}|[._])", Path(path).name.lower()
    )
    return found[1].upper() if found else None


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
    with _text.about(path):
        table = _table.parse(_text.read_text(path, sheet), decimal)
        roles = _roles(table, chosen)
        if not (when := _times.time_columns(table, chosen.get("time"))):
            raise ValueError(f"it has no time column ({table.listing()}); name it with columns=")
        table.override_units(units, roles)
        index = _times.read(table, when, dayfirst, timezone).as_unit("ns").rename("time")
        data = {
            name: quantity_in(table, name, roles) if name in roles else np.nan
            for name in QUANTITIES
            if name in roles or name in _ESSENTIAL
        }
        frame = pd.DataFrame(data, index=index)
        station = roles.get("station", table.find("station", _STATION_KEYS))
        stations = {_station_of(path): frame}
        if station is not None:
            names = table.text(station).str.removesuffix(".0").replace(_IRISH)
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
    wanted = None if station is None else _IRISH.get(str(station), str(station))
    if named and (wanted not in named if wanted else len(named) > 1):
        raise ValueError(
            f"{', '.join(map(str, paths[:3]))}: the stations are {', '.join(named[:20])}"
            f"{f', not {wanted}' if wanted else ''}; choose one with station="
        )
    name = wanted or next(iter(named), None)
    return join(
        name, [frame for key in dict.fromkeys((name, None)) for frame in found.get(key, [])]
    )
