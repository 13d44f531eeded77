"""The columns of buoy tables: NDBC, the Irish Marine Institute, and any CSV like them."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array, PathLike
from wavecore.io._tables import si
from wavecore.io._tables.parsing import Table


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
ESSENTIAL = ("wind_speed", "wave_height", "mean_period", "peak_period")
STATION_KEYS = ("station", "stationid", "stno", "stn", "buoy", "buoyid")
# The logger exports use WMO numbers for the buoys that ERDDAP calls M2 to M6.
IRISH = {"62091": "M2", "62092": "M3", "62093": "M4", "62094": "M5", "62095": "M6"}


def find_roles(table: Table, chosen: Mapping[str, str | int]) -> dict[str, int]:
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
        factor = si.factor(quantity.kind, unit, table.label(column))
    except ValueError:
        if name in ESSENTIAL:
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


def station_of(path: PathLike) -> str | None:
    found = re.match(
        r"(\d[0-9a-z]{2}\d\d|[a-z]{4}\d)(h\d{4}|[1-9abc]\d{4}|[._])", Path(path).name.lower()
    )
    return found[1].upper() if found else None
