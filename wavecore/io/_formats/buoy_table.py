"""The columns of buoy tables: NDBC, the Irish Marine Institute, and any CSV like them."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from wavecore._support import checks
from wavecore._support.constants import GRAVITY
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array
from wavecore.io._formats.buoy_quantities import ESSENTIAL, QUANTITIES, Quantity
from wavecore.io._tables import si, timestamps
from wavecore.io._tables.table import Table

NDBC_OTHERS = ("dewp", "vis", "ptdy", "tide")
"""NDBC's columns that have nothing to do with wind or waves."""

# A longer name with one of these words is some part or property of the quantity, and not itself.
_QUALIFIED = re.compile(r"swell|windsea|windwave|gust|max|min|std|err|flag|qc|dir|north|east|^[uv]")
_PEAK_FREQUENCY_KEYS = ("fp", "fpeak", "peakfreq", "peakfrequency")
_MARKS_OF_ANY_QUANTITY = (9999.0, 99999.0)
_LARGE_UNIT = 0.3  # in SI; 99 of a unit this large, such as ft or mph, is no measurement
_OUTLYING = 3  # 99 of a smaller unit is a mark if it is this many times every other value
_STEEPEST = 1 / 7  # Hs over the deep-water wavelength; no wave at all is steeper

_UNKNOWN_UNIT = Kind("{} values in an unknown unit")
_MISSING_MARKS = Kind("missing marks in {}")
_IMPOSSIBLE = Kind("impossible {} values")
_ZERO_PERIODS = Kind("{} values of 0")
_OTHER_PERIOD = Kind("values of {subject} taken as {}")
_TOO_STEEP = Kind("sea states too steep to exist, so check the units")


def is_ndbc(table: Table) -> bool:
    return bool(timestamps.part_columns(table)) and {"wspd", "wvht"} <= set(table.keys)


def find_roles(table: Table, chosen: Mapping[str, str | int]) -> dict[str, int]:
    """The column of each quantity that the table has, after those that the user chose."""
    for name in chosen:
        checks.choice("a key of columns", name, ("time", "station", *QUANTITIES))
    # The time may fill several columns, such as "1-6", so it is left to `timestamps`.
    roles = {name: table.index(column) for name, column in chosen.items() if name != "time"}
    for name in QUANTITIES:
        if name in roles:
            continue
        column = find_column(table, name, taken=roles.values())
        if column is not None:
            roles[name] = column
    if "gtime" in table.keys:
        raise ValueError("it is an NDBC continuous-winds file, not a standard meteorological one")
    if "wind_speed" not in roles and "wave_height" not in roles:
        raise ValueError(
            f"it has no column of wind speed or wave height ({table.listing()}); name one with "
            "columns="
        )
    return roles


def find_column(table: Table, name: str, taken: Collection[int] = ()) -> int | None:
    """The column of one quantity, among those that are not `taken`."""
    free = {column: key for column, key in enumerate(table.keys) if column not in taken}
    columns = next(filter(None, _candidates(name, free)), None)
    if columns is None:
        return None
    # One header twice is a second instrument, which stays unread and so is reported.
    if len({table.headers[column] for column in columns}) == 1:
        return columns[0]
    if name in ESSENTIAL:
        return table.find(name, [table.keys[column] for column in columns])  # It asks the user.
    return None


def _candidates(name: str, keys: Mapping[int, str]) -> Iterator[list[int]]:
    """The columns that might hold a quantity, by each way to name it, from the surest down."""
    quantity = QUANTITIES[name]
    usual = quantity.usual_keys.split()
    yield [column for column, key in keys.items() if key in usual]
    yield [column for column, key in keys.items() if key.rstrip("0123456789") in usual]
    yield [column for column, key in keys.items() if _is_long_name(key, quantity)]
    if name == "peak_period":
        yield [column for column, key in keys.items() if key in _PEAK_FREQUENCY_KEYS]


def _is_long_name(key: str, quantity: Quantity) -> bool:
    if not (quantity.long_name and re.search(quantity.long_name, key)):
        return False
    return not _QUALIFIED.search(key.replace("dominant", ""))  # That word has "min" in it.


class _Conversion(NamedTuple):
    """How a column becomes SI."""

    factor: float
    reciprocal: bool = False
    """Whether it holds frequencies, where periods are wanted."""

    def apply(self, written: Array) -> Array:
        values: Array = written * self.factor
        if self.reciprocal:
            np.divide(1, values, out=values, where=values != 0)
        return values


def quantity_in(table: Table, name: str, roles: Mapping[str, int]) -> Array:
    """One quantity in SI, with NaN for missing marks and impossible values."""
    quantity = QUANTITIES[name]
    column = roles[name]
    try:
        conversion = _conversion(table, name, roles)
    except ValueError:
        if name in ESSENTIAL:
            raise
        table.findings.add(_UNKNOWN_UNIT, len(table.frame), name)
        return np.full(len(table.frame), np.nan)
    values = _measurements(table, name, column, conversion)
    if quantity.is_period:
        table.findings.add(_ZERO_PERIODS, (values == 0).sum(), name)
        values[values == 0] = np.nan
        named_as = _period_in_header(table, column)
        if named_as is not None and named_as != name:
            table.findings.add(_OTHER_PERIOD, len(values), name, subject=named_as)
    if quantity.kind == "angle":  # A buoy gives the bearing that wind and waves come from.
        towards: Array = (270 - values) % 360
        return towards
    return values


def _conversion(table: Table, name: str, roles: Mapping[str, int]) -> _Conversion:
    quantity = QUANTITIES[name]
    column = roles[name]
    unit = table.units[column]
    label = table.label(column)
    if quantity.is_period and _holds_frequencies(table, column):
        return _Conversion(si.factor("frequency", unit or "Hz", label), reciprocal=True)
    if not unit:
        if quantity.kind == "length":
            table.require_sure_unit(column)
        unit = _assumed_unit(table, quantity, roles.get("wind_speed"))
    return _Conversion(si.factor(quantity.kind, unit, label))


def _holds_frequencies(table: Table, column: int) -> bool:
    if table.units[column]:
        return si.is_kind(table.units[column], "frequency")
    return table.keys[column] in _PEAK_FREQUENCY_KEYS


def _assumed_unit(table: Table, quantity: Quantity, wind_column: int | None) -> str:
    """The unit of a column that names none. A gust has that of the wind."""
    if quantity.kind != "speed" or wind_column is None:
        return quantity.default_unit
    if table.units[wind_column]:
        return table.units[wind_column]
    if table.keys[wind_column] == "windsp":  # the Irish logger exports
        return "knots"
    if table.names[wind_column].lower() == "windspeed":
        raise ValueError(
            f"column {table.label(wind_column)!r} has no unit, and files with that name are often "
            "in knots; give it with units="
        )
    return quantity.default_unit


def _measurements(table: Table, name: str, column: int, conversion: _Conversion) -> Array:
    """A column in SI, without its missing marks and impossible values, which are counted."""
    quantity = QUANTITIES[name]
    written = table.numbers(column)
    values = conversion.apply(written)
    lowest, highest = quantity.possible
    out_of_range = (values < lowest) | (values > highest)
    marked = _missing_marks(written, quantity, conversion, out_of_range)
    impossible_count = (out_of_range & ~marked).sum()
    if name == "wave_height" and impossible_count > np.isfinite(values).sum() / 2:
        raise ValueError(
            f"most of {table.label(column)!r} is no wave height in {table.units[column] or 'm'} "
            f"(it reaches {np.nanmax(written):g}); if it is in cm or mm, say so with units="
        )
    if not is_ndbc(table):  # There the marks are the format's own way to leave a cell empty.
        table.findings.add(_MISSING_MARKS, marked.sum(), name)
    table.findings.add(_IMPOSSIBLE, impossible_count, name)
    values[out_of_range | marked] = np.nan
    return values


def _missing_marks(
    written: Array, quantity: Quantity, conversion: _Conversion, out_of_range: Array
) -> Array:
    """Which values are missing marks. 99 cm is a real height, but not among others of 20 cm."""
    size = np.abs(written)
    like_a_mark = np.isin(size, (*quantity.missing_marks, *_MARKS_OF_ANY_QUANTITY))
    if conversion.reciprocal or conversion.factor >= _LARGE_UNIT:
        return like_a_mark
    largest_other = size[~like_a_mark & ~np.isnan(written)].max(initial=0)
    # With nothing else to compare a value with, only its range can tell.
    outlying = size > _OUTLYING * (largest_other or np.inf)
    marked: Array = like_a_mark & (out_of_range | outlying)
    return marked


def _period_in_header(table: Table, column: int) -> str | None:
    """The kind of period that a column's name says it holds."""
    if table.keys[column] in ("period", "waveperiod"):
        return None
    other_columns = set(range(len(table.keys))) - {column}
    for name, quantity in QUANTITIES.items():
        if quantity.is_period and find_column(table, name, taken=other_columns) == column:
            return name
    return None


def count_too_steep(height: Array, period: Array) -> Findings:
    """A finding, if most sea states cannot be: the heights or periods are something else."""
    deep_water_wavelength = GRAVITY * period**2 / math.tau
    too_steep = np.count_nonzero(height > _STEEPEST * deep_water_wavelength)
    known = np.count_nonzero(height * period > 0)
    findings = Findings()
    if too_steep > known / 2:
        findings.add(_TOO_STEEP, too_steep)
    return findings
