"""Find the spikes and flat stretches of a measured record, and tell them from high waves."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from wavecore._kernels import crossings
from wavecore._support.types import Array
from wavecore.analysis._gaps import bridged_by_cubics, bridged_by_lines, runs

# In robust standard deviations. The steepest crests on record stand about 6.5 above the mean.
_FAR, _SETTLED, _ABRUPT = 8.0, 3.0, 20.0
_NEIGHBOURHOOD = 200  # mean periods over which the sea is taken as steady
_LEVEL_SECONDS, _LEVEL_SAMPLES = 120, 100  # in which a tide moves little, and several waves pass
# The scale is the 80th percentile, not the median, so that coarse rounding does not make it zero.
_SCALE_QUANTILE, _ITS_DEVIATIONS = 0.8, 1.2816
_SHORTEST_FLAT = 5  # equal steps; a coarsely rounded record has shorter runs by chance
_STILL = 0.002  # of the record's range: how gently still water is left, and a stuck sensor is not
_PASSES = 3  # Each judges against a sea with fewer artefacts in it.
_SPIKE_SAMPLES = 3  # that one wild value makes abrupt
# A sample's distance from the sinusoid through its neighbours, over the peak. It is about 1 for a
# spike or a step, and under 0.5 for a design wave with 6 samples in a period.
_ROUGH = 0.6
# Among the samples this near, a spike bends this many times more than all but the few that it
# bends with, or by this much of their range. A steep wave's front does neither.
_NEAR, _ALONE, _WIDEST, _JAGGED = 6, 8.0, 4, 0.7
_ROUNDING = 1e-9  # of the largest value: less is the arithmetic's rounding, and not the sensor's
_TROUGH = 0.25  # of a crest: the least that lies beside it in a wave. NewWave's is 0.73.
# A buoy's filter rings with a period of over 15 s, and over 1.5 times that of its sea.
_RINGING_SECONDS, _RINGING_PERIODS = 15.0, 1.5
# Water is still if a disturbance is this many of its standard deviations: where what moves is only
# noise, whose mean period is 4 samples; where the disturbance is too quick to be ringing; and ever.
_ABOVE_NOISE, _ABOVE_RIPPLES, _ABOVE_ANYTHING = 20.0, 50.0, 300.0
_NOISE_PERIOD = 4.5
# In mean absolute deviations, of which a Gaussian sea has 1.25 to its standard deviation.
_PLAIN_REACH, _PLAIN_BEND, _PARTS = 7.0, 12.0, 8


class Screening(NamedTuple):
    spike: Array
    flat: Array
    solitary: Array
    """The samples of waves that have no trough, and so must not count towards the mean level."""


def _mean_period(x: Array, dt: float) -> float:
    """In samples, from the crossings of a level that follows any tide."""
    known = x[~np.isnan(x)]
    length = max(_LEVEL_SECONDS / dt, _LEVEL_SAMPLES)
    blocks = np.array_split(known, max(int(known.size / length), 1))
    side = np.concatenate([np.sign(block - np.median(block)) for block in blocks])
    return 2 * known.size / max(int(np.count_nonzero(np.diff(side[side != 0]))), 2)


def _departure(x: Array, length: int) -> tuple[Array, Array]:
    """Each sample's height above a robust line through its block, and that block's robust scale."""
    offset, scale = np.zeros(x.size), np.full(x.size, math.inf)
    known = np.flatnonzero(~np.isnan(x))
    for block in np.array_split(known, max(known.size // length, 1)) if known.size > 1 else ():
        early, late = np.array_split(block, 2)
        slope = (np.median(x[late]) - np.median(x[early])) / (late.mean() - early.mean())
        level = x[block] - slope * (block - block[0])
        offset[block] = level - np.median(level)
        distance = np.abs(offset[block])
        rounding = distance[distance > _ROUNDING * distance.max()].min(initial=math.inf)
        scale[block] = max(np.quantile(distance, _SCALE_QUANTILE) / _ITS_DEVIATIONS, rounding)
    return offset, scale


def _roughness(x: Array) -> Array:
    """How far each sample is from the sinusoid that best joins every sample's two neighbours."""
    x = np.r_[x[0], x, x[-1]]
    middle, sides = x[1:-1], x[:-2] + x[2:]
    return np.abs(sides - middle * (sides @ middle) / (middle @ middle or 1.0))


def _groups(samples: Array, apart: int) -> list[Array]:
    return np.split(samples, np.flatnonzero(np.diff(samples) > apart) + 1) if samples.size else []


def _flat(x: Array, period: int) -> Array:
    flat, steps = np.zeros(x.size, bool), np.abs(np.diff(x))
    still = runs(steps == 0)
    still = still[np.diff(still)[:, 0] >= max(period // 2, _SHORTEST_FLAT)]
    if not still.size:
        return flat
    rounding, level = steps[steps > 0].min(initial=math.inf), np.nanmedian(x)
    gentle = max(_STILL * (np.nanmax(x) - np.nanmin(x)), 1.5 * rounding)
    for start, stop in still:
        edges = np.r_[x[max(start - 2, 0) : start], x[stop + 1 : stop + 3], level]
        still_water = edges.size > 1 and (np.abs(edges - x[start]) <= gentle).all()
        flat[start : stop + 1] = not still_water
    return flat


def _abrupt(x: Array, period: int) -> Array:
    """The samples that bend far more than the sea does, unless they do so as a wave would."""
    bend = np.r_[np.nan, np.diff(x, 2), np.nan]
    offset, scale = _departure(bend, _NEIGHBOURHOOD * period)
    abrupt = np.abs(offset) > _ABRUPT * scale
    places = np.flatnonzero(abrupt)
    near = np.clip(places[:, None] + np.arange(-_NEAR, _NEAR + 1), 0, x.size - 1)
    size = np.abs(offset[places])
    alone = size > _ALONE * np.sort(np.abs(offset[near]), axis=1)[:, -_WIDEST - 1]
    jagged = size > _JAGGED * (np.fmax.reduce(x[near], axis=1) - np.fmin.reduce(x[near], axis=1))
    abrupt[places] = alone | jagged
    return abrupt


def _kind_of_excursion(offset: Array, scale: float, period: float, dt: float) -> str:
    """One of "wave", "solitary" and "spike", for a stretch with one large excursion."""
    at = int(np.argmax(np.abs(offset)))
    height = offset / offset[at]
    if _roughness(height).max() > _ROUGH:
        return "spike"
    lobe = next(stop - start for start, stop in runs(height > 0) if start <= at < stop)
    has_trough = height[max(at - 2 * lobe, 0) : at + 2 * lobe + 1].min() < -_TROUGH
    ringing = 2 * lobe > max(_RINGING_SECONDS / dt, _RINGING_PERIODS * period)
    least = _ABOVE_ANYTHING if ringing else _ABOVE_RIPPLES
    if abs(offset[at]) > scale * (_ABOVE_NOISE if period < _NOISE_PERIOD else least):
        return "wave" if has_trough else "solitary"
    return "wave" if has_trough and not ringing else "spike"


def is_plainly_clean(x: Array) -> bool:
    """Whether the record is so far inside every limit that `screen` would find nothing."""
    # In eighths, so that a sea which grows is judged against its own size.
    for part in np.array_split(x, _PARTS) if x.size > _PARTS * _LEVEL_SAMPLES else [x]:
        reach, bend, still = crossings.calm_figures(part)
        if still or not (reach < _PLAIN_REACH and bend < _PLAIN_BEND):
            return False
    return True


def screen(x: Array, dt: float) -> Screening:
    mean_period = _mean_period(x, dt)
    period = math.ceil(mean_period)
    flat = _flat(x, period)
    x = np.where(flat, np.nan, x)
    spike, solitary = _abrupt(x, period), np.zeros(x.size, bool)
    left = bridged_by_cubics(np.where(spike, np.nan, x), _SPIKE_SAMPLES).copy()
    for _ in range(_PASSES):
        offset, scale = _departure(left, _NEIGHBOURHOOD * period)
        deviation, found = np.abs(offset) / scale, False
        if not (deviation > _FAR).any():
            break
        offset = bridged_by_lines(np.where(np.isnan(left), np.nan, offset))
        # A large excursion lasts until the record has stayed ordinary for two periods.
        for group in _groups(np.flatnonzero(deviation > _SETTLED), 2 * period):
            if deviation[group].max() <= _FAR:
                continue
            around = slice(max(group[0] - period, 0), group[-1] + period + 1)
            kind = _kind_of_excursion(offset[around], scale[group].min(), mean_period, dt)
            if kind == "solitary":
                solitary[group[0] : group[-1] + 1] = True
            elif kind == "spike":
                span = around if group.size > 2 else slice(group[0], group[-1] + 1)
                spike[span], left[span], found = True, np.nan, True
        if not found:
            break
    return Screening(spike & ~np.isnan(x), flat, solitary & ~spike)
