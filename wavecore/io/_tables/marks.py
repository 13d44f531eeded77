"""Numbers that stand for a missing value."""

from __future__ import annotations

import numpy as np

from wavecore._support.types import Array

# Nines, and the ends of the integer types that loggers fill with.
_NINES = [round(10**whole - 10.0**-part, part) for whole in range(1, 10) for part in range(7)]
_MARKS = np.array([*_NINES, *(2**bits - end for bits in (15, 16, 31, 32) for end in (0, 1))], float)
_ROUNDING = 1e-7  # A mark may have passed through single precision.
_FILL = 1e20  # NetCDF's 9.97e36 and Fortran's 1e30 are beyond any measurement.
# How far outside the other values a mark must lie, in their range: a wave can be 9.9 m high.
_CLEARANCE, _CLEARANCE_OF_SMALL, _SMALL = 0.5, 3.0, 999


def in_record(values: Array) -> Array:
    """Which values of a probe are marks: those that look like one and lie clear of the rest."""
    size = np.abs(values)
    suspects = np.flatnonzero(size >= _MARKS.min())
    nearest = np.sort(_MARKS)
    above = np.minimum(np.searchsorted(nearest, size[suspects] * (1 - _ROUNDING)), nearest.size - 1)
    alike = np.abs(size[suspects] / nearest[above] - 1) <= _ROUNDING
    marked = np.zeros(values.size, bool)
    marked[suspects] = alike | (size[suspects] >= _FILL)
    if not marked.any():
        return marked
    others = values[~marked & ~np.isnan(values)]
    if not others.size:
        return marked & (size >= _SMALL)
    low, high = others.min(), others.max()
    margin = (high - low) * np.where(size < _SMALL, _CLEARANCE_OF_SMALL, _CLEARANCE)
    return marked & ((values < low - margin) | (values > high + margin))
