"""The columns of buoy tables: NDBC, the Irish Marine Institute, and any CSV like them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wavecore._support import checks
from wavecore._support.constants import GRAVITY
from wavecore._support.findings import Finding, Findings, Kind
from wavecore._support.types import Array, PathLike
from wavecore.io._tables import si, timestamps
from wavecore.io._tables.parsing import Table

_UNKNOWN_UNIT = Kind("{} values in an unknown unit")
_MISSING_MARKS = Kind("missing marks in {}")
_IMPOSSIBLE = Kind("impossible {} values")
_ZERO_PERIODS = Kind("{} values of 0")
_OTHER_PERIOD = Kind("values of {subject} taken as {}")
_TOO_STEEP = Kind("sea states too steep to exist, so check the units")


class _Quantity(NamedTuple):
    kind: str
    unit: str  # taken where the file names none
    keys: str  # spellings of the header
    marks: tuple[float, ...]  # missing marks, as written
    low: float  # the physical range, in SI
    high: float
    words: str = ""  # a pattern for the keys of longer names


_NINES = (99.0, 99.9, 99.99, 999.0, 999.9, 9999.0)
QUANTITIES = {
    "wind_speed": _Quantity(
        "speed",
        "m/s",
        "wspd windsp windspeed wind ws u10 meanwindspeed windspd",
        _NINES,
        0,
        90,
        "wind.*(speed|spd)|(speed|spd).*wind",
    ),
    "wind_gust": _Quantity("speed", "m/s", "gst gust windgust gustspeed", _NINES, 0, 120),
    "wind_direction": _Quantity("angle", "deg", "wd wdir winddir winddirection", (999.0,), 0, 360),
    "wave_height": _Quantity(
        "length",
        "m",
        "wvht hm0 hs hsig hsign swh vhm0 vcar waveheight significantwaveheight",
        _NINES,
        0,
        35,
        "sig.*(height|hgt)|height.*sig",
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
        "zero.*cross.*period|period.*zero.*cross",
    ),
    "energy_period": _Quantity(
        "time", "s", "te tm10 tmm10 vtm10 energyperiod", _NINES, 0, 60, "energy.*period"
    ),
    "peak_period": _Quantity(
        "time",
        "s",
        "dpd tp vtpk peakperiod dominantperiod peakwaveperiod",
        _NINES,
        0,
        60,
        "(peak|dominant).*period|period.*(peak|dominant)",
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
STATION_KEYS = {
    f"{word}{more}"
    for word in ("station", "stn", "buoy", "site", "location", "platform")
    for more in ("", "id", "name", "code")
} | {"stno"}
# A longer name with one of these words is some part or property of the quantity, and not itself.
_QUALIFIED = re.compile(r"swell|windsea|windwave|gust|max|min|std|err|flag|qc|dir|north|east|^[uv]")
_PEAK_FREQUENCY = ("fp", "fpeak", "peakfreq", "peakfrequency")
# NDBC's columns that have nothing to do with wind or waves.
NDBC_OTHERS = ("dewp", "vis", "ptdy", "tide")
_SURE_MARK = 0.3  # 99 of a unit this large in SI, such as ft or mph, is no measurement
_OUTLYING = 3  # 99 of a smaller unit is a mark if it is this many times every other value
_STEEPEST = 1 / 7  # Hs over the deep-water wavelength; no wave at all is steeper
# The logger exports use WMO numbers for the buoys that ERDDAP calls M2 to M6.
IRISH = {"62091": "M2", "62092": "M3", "62093": "M4", "62094": "M5", "62095": "M6"}


def is_ndbc(table: Table) -> bool:
    return bool(timestamps.part_columns(table)) and {"wspd", "wvht"} <= set(table.keys)


def find_column(table: Table, name: str, taken: Collection[int] = ()) -> int | None:
    """A quantity's column: by a usual name, the same with a number after it, or a longer name."""
    quantity = QUANTITIES[name]
    usual = quantity.keys.split()
    free = {i: key for i, key in enumerate(table.keys) if i not in taken}
    tests: list[Callable[[str], object]] = [
        lambda key: key in usual,
        lambda key: key.rstrip("0123456789") in usual,
        lambda key: (
            quantity.words
            and re.search(quantity.words, key)
            and not _QUALIFIED.search(key.replace("dominant", ""))
        ),
        lambda key: name == "peak_period" and key in _PEAK_FREQUENCY,
    ]
    for test in tests:
        found = [i for i, key in free.items() if test(key)]
        # One header twice is a second instrument, which stays unread and so is reported.
        if len({table.headers[i] for i in found}) == 1:
            return found[0]
        if found and name in (*ESSENTIAL, "energy_period"):
            return table.find(name, [table.keys[i] for i in found])
        if found:
            return None
    return None


def find_roles(table: Table, chosen: Mapping[str, str | int]) -> dict[str, int]:
    for name in chosen:
        checks.choice("a key of columns", name, ("time", "station", *QUANTITIES))
    roles = {name: table.index(column) for name, column in chosen.items()}
    for name in QUANTITIES:
        if name not in roles and (column := find_column(table, name, roles.values())) is not None:
            roles[name] = column
    if "gtime" in table.keys:
        raise ValueError("it is an NDBC continuous-winds file, not a standard meteorological one")
    if not {"wind_speed", "wave_height"} & set(roles):
        raise ValueError(
            f"it has no column of wind speed or wave height ({table.listing()}); name one with "
            "columns="
        )
    return roles


def station_names(table: Table, chosen: str | int | None) -> tuple[list[int], Array | None]:
    """The column that says which station each row is from, if there is one, and those names."""
    found = [i for i, key in enumerate(table.keys) if key in STATION_KEYS]
    found = found if chosen is None else [table.index(chosen)]
    for column in sorted(found, key=lambda i: -table.frame[i].nunique()):
        names = table.text(column).str.removesuffix(".0").replace(IRISH)
        if names.notna().any():
            table.refuse(names.isna(), column, "does not say which station the row is from")
            return [column], names.to_numpy(object)
    return [], None


def chosen_station(named: Collection[str], station: str | None) -> str | None:
    """The station to read of those that are named."""
    wanted = None if station is None else IRISH.get(str(station), str(station))
    if named and (wanted not in named if wanted else len(named) > 1):
        raise ValueError(
            f"the stations are {', '.join(sorted(named)[:20])}"
            f"{f', not {wanted}' if wanted else ''}; choose one with station="
        )
    return wanted or next(iter(named), None)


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


def _factor(table: Table, name: str, roles: dict[str, int]) -> tuple[float, bool]:
    """What turns a column into SI, and whether that gives the quantity's reciprocal."""
    column, kind = roles[name], QUANTITIES[name].kind
    unit, label = table.units[column], table.label(column)
    as_frequency = si.is_kind(unit, "frequency") or (
        not unit and table.keys[column] in _PEAK_FREQUENCY
    )
    if name.endswith("period") and as_frequency:
        return si.factor("frequency", unit or "Hz", label), True
    if kind == "length" and not unit:
        table.require_sure_unit(column)
    return si.factor(kind, unit or _default_unit(table, name, roles), label), False


def _marks(written: Array, quantity: _Quantity, factor: float, impossible: Array) -> Array:
    """Which values are missing marks. 99 cm is a real height, but not among others of 20 cm."""
    alike = np.isin(np.abs(written), (*quantity.marks, 9999.0, 99999.0))
    if factor >= _SURE_MARK:
        return alike
    highest = np.abs(written[~alike & ~np.isnan(written)]).max(initial=0) or np.inf
    return alike & (impossible | (np.abs(written) > _OUTLYING * highest))


def _period_named(table: Table, column: int) -> str | None:
    """The kind of period that a column's name says it holds."""
    if re.fullmatch("(wave)?period", table.keys[column]):
        return None
    others = set(range(len(table.keys))) - {column}
    kinds = (name for name in QUANTITIES if name.endswith("period"))
    return next((name for name in kinds if find_column(table, name, others) == column), None)


def quantity_in(table: Table, name: str, roles: dict[str, int]) -> Array:
    """One quantity in SI, with NaN for missing marks and impossible values."""
    quantity, column = QUANTITIES[name], roles[name]
    try:
        factor, reciprocal = _factor(table, name, roles)
    except ValueError:
        if name in (*ESSENTIAL, "energy_period"):
            raise
        table.findings.add(_UNKNOWN_UNIT, len(table.frame), name)
        return np.full(len(table.frame), np.nan)
    written = table.numbers(column)
    values = written * factor
    if reciprocal:
        values = np.divide(1, values, out=values, where=values != 0)
    impossible = (values < quantity.low) | (values > quantity.high)
    marked = _marks(written, quantity, 1.0 if reciprocal else factor, impossible)
    if name == "wave_height" and 2 * (impossible & ~marked).sum() > np.isfinite(values).sum():
        raise ValueError(
            f"most of {table.label(column)!r} is no wave height in {table.units[column] or 'm'} "
            f"(it reaches {np.nanmax(written):g}); if it is in cm or mm, say so with units="
        )
    if not is_ndbc(table):  # There the marks are the format's own way to leave a cell empty.
        table.findings.add(_MISSING_MARKS, marked.sum(), name)
    table.findings.add(_IMPOSSIBLE, (impossible & ~marked).sum(), name)
    values[impossible | marked] = np.nan
    if name.endswith("period"):
        table.findings.add(_ZERO_PERIODS, (values == 0).sum(), name)
        values[values == 0] = np.nan
        if (named := _period_named(table, column)) is not None and named != name:
            table.findings.add(_OTHER_PERIOD, len(values), name, subject=named)
    return (270 - values) % 360 if quantity.kind == "angle" else values


def count_too_steep(height: Array, period: Array) -> Findings:
    """A finding, if most sea states cannot be: the heights or periods are something else."""
    known = np.count_nonzero(height * period > 0)
    steep = int(np.count_nonzero(height > _STEEPEST * GRAVITY * period**2 / math.tau))
    return Findings([Finding(_TOO_STEEP, steep)] if 2 * steep > known else [])


def station_of(path: PathLike, table: Table) -> str | None:
    """The NDBC station that a file is named for. "part1.csv" only looks like one."""
    found = re.match(
        r"(\d[0-9a-z]{2}\d\d|[a-z]{4}\d)(h\d{4}|[1-9abc]\d{4}|[._])", Path(path).name.lower()
    )
    sure = found and (found[1][0].isdigit() or found[2][0] == "h" or is_ndbc(table))
    return found[1].upper() if found and sure else None
