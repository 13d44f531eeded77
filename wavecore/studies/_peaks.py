"""Peaks between the samples of a record that may jump, or rest against an end stop."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from wavecore._kernels import cycles
from wavecore._support.types import Array
from wavecore.studies._combine import Combine

_SIXTH_DIFFERENCE = np.array([1.0, -6, 15, -20, 15, -6, 1])
_WINDOWS = 256  # spread through a record, from which its usual roughness is judged
# The lower quartile of a normal variable's size is 0.32σ, so this is about 6σ. A quartile is used
# because jumps may spoil half of the windows.
_ROUGH = 20
_MAGNIFIED = 3  # times a realisation, which is further than any other realisation goes
_SATURATED = 0.05  # of a record's range; an extreme that grows by less when magnified is at a limit
_ROUNDING = 1e-5  # of a record, in single precision


class Stops(NamedTuple):
    """Levels that a record cannot pass."""

    floor: float = -math.inf
    ceiling: float = math.inf

    @classmethod
    def seen_in(cls, record: Array, known: Stops | None = None) -> Stops:
        """An extreme that is reached exactly, more than once, is a stop.

        Stops that are `known` from another record stand, unless this one clearly passes them.
        """
        floor, ceiling = known or cls()
        lowest = float(record.min())
        highest = float(record.max())
        margin = _SATURATED * (highest - lowest)
        if np.count_nonzero(record == lowest) > 1:
            floor = lowest
        elif floor > lowest:
            floor = lowest if floor - lowest < margin else -math.inf
        if np.count_nonzero(record == highest) > 1:
            ceiling = highest
        elif ceiling < highest:
            ceiling = highest if highest - ceiling < margin else math.inf
        # A record that keeps one sign, as a power or a speed does, keeps it between its samples.
        if lowest >= 0:
            floor = max(floor, 0.0)
        if highest <= 0:
            ceiling = min(ceiling, 0.0)
        return cls(floor, ceiling)

    @classmethod
    def of(cls, combine: Combine, channels: Array) -> Stops:
        """Those that `combine` shows when it is driven harder than by these channels.

        A record that touches a stop with one sample, or only between two, cannot show it itself.
        These are calls that the user did not ask for, so `combine` must be a mere formula.
        """
        try:
            with np.errstate(all="ignore"):
                magnified = combine.record(_MAGNIFIED * channels).copy()
                usual = combine.record(channels)
        except Exception:  # The user's function need not take waves that the study never gives it.
            return cls()
        if np.allclose(magnified, usual, rtol=_ROUNDING, atol=_ROUNDING * np.ptp(usual)):
            return cls()  # It scales the waves to a size of its own, which is no limit.
        floor, ceiling = cls.seen_in(magnified)
        margin = _SATURATED * np.ptp(usual)
        if abs(magnified.min() - usual.min()) < margin:
            floor = float(min(magnified.min(), usual.min()))
        if abs(magnified.max() - usual.max()) < margin:
            ceiling = float(max(magnified.max(), usual.max()))
        return cls(floor, ceiling)


def _roughness(record: Array) -> float:
    """The largest sixth difference that the record's smooth stretches are likely to have."""
    width = _SIXTH_DIFFERENCE.size
    window_count = record.size - width + 1
    if window_count < 1:
        return 0.0
    starts = np.arange(0, window_count, max(window_count // _WINDOWS, 1))
    sizes = np.abs(record[starts[:, None] + np.arange(width)] @ _SIXTH_DIFFERENCE)
    quartile = sizes.size // 4
    return _ROUGH * float(np.partition(sizes, quartile)[quartile])


def raise_with_care(record: Array, stops: Stops, out: Array) -> None:
    """Like `cycles.raise_peaks`, but no peak overshoots at a jump, a corner or a stop."""
    cycles.raise_peaks(record, out)
    floor, ceiling = Stops.seen_in(record, stops)
    cycles.limit_peaks(record, _roughness(record), floor, ceiling, out)
