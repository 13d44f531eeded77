"""Find the gaps, spikes and flat stretches of a measured record."""

from __future__ import annotations

import math

import numpy as np

from wavecore._support.types import Array

# In robust standard deviations. The steepest crests on record stand about 6.5 above the mean.
_FAR, _SETTLED, _ABRUPT = 8.0, 3.0, 20.0
_NEIGHBOURHOOD = 200  # mean periods over which the sea is taken as steady
# The scale is the 80th percentile, not the median, so that coarse rounding does not make it zero.
_SCALE_QUANTILE, _ITS_DEVIATIONS = 0.8, 1.2816
_SHORTEST_FLAT = 5  # equal steps; a coarsely rounded record has shorter runs by chance
_PASSES = 3  # Each judges against a sea with fewer artefacts in it.


def runs(flags: Array) -> Array:
    """The start and the stop of each run of true values."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def _deviation(x: Array, length: int) -> Array:
    """Each sample's distance from the median of its block, in robust standard deviations."""
    out = np.zeros(x.size)
    known = np.flatnonzero(~np.isnan(x))
    for block in np.array_split(known, max(known.size // length, 1)) if known.size else ():
        distance = np.abs(x[block] - np.median(x[block]))
        out[block] = distance / (
            np.quantile(distance, _SCALE_QUANTILE) / _ITS_DEVIATIONS or math.inf
        )
    return out


def screen(x: Array) -> dict[str, Array]:
    """Which samples have each kind of fault."""
    known = x[~np.isnan(x)]
    side = np.sign(known - np.median(known))
    crossings = int(np.count_nonzero(np.diff(side[side != 0])))
    period = math.ceil(2 * known.size / max(crossings, 2))
    flat, spike = np.zeros(x.size, bool), np.zeros(x.size, bool)
    still = runs(np.diff(x) == 0)
    for start, stop in still[np.diff(still)[:, 0] >= max(period // 2, _SHORTEST_FLAT)]:
        flat[start : stop + 1] = True
    x = np.where(flat, np.nan, x)
    for _ in range(_PASSES):
        deviation = _deviation(np.where(spike, np.nan, x), _NEIGHBOURHOOD * period)
        # A large excursion lasts until the record has stayed ordinary for two periods.
        unsettled = np.flatnonzero(deviation > _SETTLED)
        for group in np.split(unsettled, np.flatnonzero(np.diff(unsettled) > 2 * period) + 1):
            if group.size and deviation[group].max() > _FAR:
                margin = period if group.size > 2 else 0
                spike[max(group[0] - margin, 0) : group[-1] + margin + 1] = True
    spike[1:-1] |= _deviation(np.diff(x, 2), _NEIGHBOURHOOD * period) > _ABRUPT
    return {"gap": np.isnan(x) & ~flat, "spike": spike & ~np.isnan(x), "flat": flat}
