"""Numbers that stand for a missing value in a record, such as -999 or 32767."""

from __future__ import annotations

import numpy as np

from wavecore._support.types import Array

# 9, 9.9, 9.99, ..., 99, 99.9, and so on.
_NINES = [
    round(10**digits - 10.0**-decimals, decimals)
    for digits in range(1, 10)
    for decimals in range(7)
]
# The ends of the integer types that loggers fill with.
_INTEGER_LIMITS = [2**bits - less for bits in (15, 16, 31, 32) for less in (0, 1)]
_MARKS = np.sort(np.array([*_NINES, *_INTEGER_LIMITS], float))
_ROUNDING = 1e-7  # A mark may have passed through single precision.
_FILL_VALUES_FROM = 1e20  # NetCDF's 9.97e36 and Fortran's 1e30 are beyond any measurement.

# A mark must lie this far outside the other values, as a multiple of their range.
_CLEARANCE = 0.5
# Small marks must lie further out, since a wave can be 9.9 m high.
_CLEARANCE_OF_SMALL = 3.0
_SMALL = 999


def _looks_like_a_mark(magnitude: Array) -> Array:
    # Most records never reach the smallest mark, so only the values that do are looked up.
    suspects = np.flatnonzero(magnitude >= _MARKS[0])
    suspect_size = magnitude[suspects]
    place = np.searchsorted(_MARKS, suspect_size * (1 - _ROUNDING))
    next_mark = _MARKS[np.minimum(place, _MARKS.size - 1)]
    equals_mark = np.abs(suspect_size / next_mark - 1) <= _ROUNDING
    alike = np.zeros(magnitude.size, bool)
    alike[suspects] = equals_mark | (suspect_size >= _FILL_VALUES_FROM)
    return alike


def in_record(values: Array) -> Array:
    """Which values of a probe are marks: those that look like one and lie clear of the rest."""
    magnitude = np.abs(values)
    alike = _looks_like_a_mark(magnitude)
    if not alike.any():
        return alike
    others = values[~alike & ~np.isnan(values)]
    clear: Array
    if others.size:
        lowest = others.min()
        highest = others.max()
        margin = (highest - lowest) * np.where(magnitude < _SMALL, _CLEARANCE_OF_SMALL, _CLEARANCE)
        clear = (values < lowest - margin) | (values > highest + margin)
    else:
        clear = magnitude >= _SMALL
    return alike & clear
