"""The tide or drift under a record's waves."""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

import numpy as np

from wavecore._support.types import Array
from wavecore.analysis._gaps import bridged_by_lines, runs
from wavecore.spectra import _estimate

_LONGEST_SWELL, _LONGEST_WAVE = 33.0, 300.0  # s
_SOME_SWELL = 0.05  # of the variance of periods under _LONGEST_WAVE, for the waves to be ordinary
_SEGMENT = 2**17  # samples that are transformed at once to find the peak
_FEWEST_PERIODS = 8  # In a shorter record a drift cannot be told from the waves.
# Each cut-off is tried in turn: the peak frequency over a divisor, and the share of the waves'
# variance below it that matters. Either share would raise the energy flux by a few percent or more.
_DRIFT_DIVISOR, _DRIFT_SHARE = 4, 0.02
_TREND_DIVISOR, _TREND_SHARE = 40, 0.002
_NEAR_LIMIT = 0.2  # of either share
_TAPER = 2  # peak periods over which a stretch's weight rises, so that its end waves do not count
_LONG_STRETCH = 20  # peak periods; one this long is given its own level, as a sensor may be reset
_NODES_PER_CYCLE, _FEWEST_NODES = 20, 16
_DIFFERENCE = np.array([1.0, -4, 6, -4, 1])
_STIFFEST, _FAINTEST_WEIGHT = 1e9, 1e-6  # These keep the smoother's equations well conditioned.


class Slow(NamedTuple):
    level: Array
    low: float
    """The cut-off in Hz; 0 if the level is only a mean."""


def peak_period(x: Array, dt: float) -> float:
    """In samples: that of the third of an octave with most variance, whatever lies below them."""
    x = bridged_by_lines(x)
    length = min(x.size - x.size % 2, _SEGMENT)
    power = _estimate.periodogram([x - x.mean()], length)
    cycles = np.arange(1, power.size + 1)
    seconds = length * dt / cycles
    waves = power * (seconds < _LONGEST_WAVE) * (cycles > 2)
    ordinary = waves * (seconds < _LONGEST_SWELL)
    if waves.any():
        power = ordinary if ordinary.sum() > _SOME_SWELL * waves.sum() else waves
    if not power.any():
        return length
    band = (3 * np.log2(cycles)).astype(int)
    strongest = band == np.argmax(np.bincount(band, power))
    return length * power[strongest].sum() / (power[strongest] @ cycles[strongest])


def _weights(known: Array, period: float) -> Array:
    weight = np.zeros(known.size)
    for start, stop in runs(known):
        inward = np.minimum(np.arange(stop - start), np.arange(stop - start)[::-1]) + 0.5
        rise = min(_TAPER * period, (stop - start) / 2)
        weight[start:stop] = np.sin(math.pi / 2 * np.minimum(inward / rise, 1)) ** 2
    return weight


def _smooth(x: Array, weight: Array, cutoff: float) -> Array:
    """Whittaker's smoother on a coarse grid. Its gain is 1/(1 + (f/cutoff)^8), per sample."""
    from scipy.linalg import solveh_banded

    spacing = max(min(1 / (_NODES_PER_CYCLE * cutoff), x.size / _FEWEST_NODES), 1)
    place = np.arange(x.size) / spacing
    node = place.astype(int)
    count, beyond = node[-1] + 2, place - node

    def gathered(values: Array) -> Array:
        return np.bincount(node, values * (1 - beyond), count) + np.bincount(
            node + 1, values * beyond, count
        )

    mass, total = gathered(weight), gathered(weight * np.nan_to_num(x))
    mean = bridged_by_lines(np.divide(total, mass, out=np.full(count, np.nan), where=mass > 0))
    mass = np.maximum(mass / spacing, _FAINTEST_WEIGHT)
    stiffness = min((2 * math.sin(math.pi * min(cutoff * spacing, 0.5))) ** -8, _STIFFEST)
    bands, rows = np.zeros((_DIFFERENCE.size, count)), count - _DIFFERENCE.size + 1
    for i, j in itertools.combinations_with_replacement(range(_DIFFERENCE.size), 2):
        bands[j - i, i : i + rows] += stiffness * _DIFFERENCE[i] * _DIFFERENCE[j]
    bands[0] += mass
    return np.interp(place, np.arange(count), solveh_banded(bands, mass * mean, lower=True))


def _sections(known: Array, period: float) -> list[slice]:
    """The record, cut at each gap that lies between two long stretches."""
    stretches = runs(known)
    long = np.diff(stretches)[:, 0] >= _LONG_STRETCH * period
    cuts = [0, *stretches[1:, 0][long[1:] & long[:-1]], known.size]
    return [slice(*ends) for ends in itertools.pairwise(cuts)]


def may_matter(frequency: Array, density: Array) -> bool:
    """Whether a spectrum comes anywhere near having a slow part that `slow_part` would take out."""
    below = (1 + (frequency * _LONGEST_SWELL) ** 8) ** -2.0
    drift, trend = density @ below / _DRIFT_SHARE, density[:2].sum() / _TREND_SHARE
    return bool(max(drift, trend) > _NEAR_LIMIT * density.sum())


def slow_part(
    x: Array, dt: float, period: float, low: float | None = None, besides: float = 0.0
) -> Slow:
    """The level of a record with gaps: what lies below `low` Hz, by default only if it matters.

    `besides` is the sum of squares of any waves that were blanked, to keep them out of the level.
    """
    known = ~np.isnan(x)
    sections, mean = _sections(known, period), np.empty(x.size)
    for section in sections:
        mean[section] = np.nanmean(x[section])
    if low == 0 or (low is None and known.sum() < _FEWEST_PERIODS * period):
        return Slow(mean, 0.0)
    weight, x = _weights(known, period), x - mean

    def below(cutoff: float) -> Array:
        return np.concatenate([_smooth(x[each], weight[each], cutoff * dt) for each in sections])

    if low is not None:
        return Slow(mean + below(low), low)
    drift_cutoff = min(1 / (_DRIFT_DIVISOR * period * dt), 1 / _LONGEST_SWELL)
    trend_cutoff = min(1 / (_TREND_DIVISOR * period * dt), drift_cutoff)
    drift, trend = below(drift_cutoff), below(trend_cutoff)
    waves = weight @ np.nan_to_num(x - drift) ** 2 + besides
    if weight @ (drift - trend) ** 2 > _DRIFT_SHARE * waves:
        return Slow(mean + drift, drift_cutoff)
    if weight @ trend**2 > _TREND_SHARE * waves:
        return Slow(mean + trend, trend_cutoff)
    return Slow(mean, 0.0)
