"""A sensor's noise: the floor of a record's spectrum, and what it does to the waves."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from wavecore._support.types import Array

# From the third quarter of the frequencies to the last, white noise stays level and a sea's tail
# falls to a fifth.
_LEVEL = 0.6, 1.6
_MOST_NOISE = 0.5  # of the variance; with more there are no waves to tell from it
_MOST_RISING = 0.01  # of the variance, for a floor that rises: more may be real, short waves
_FEWEST_BINS = 16
_MATTERS = 0.1  # of m2, which sets the mean period
_CLEAR = 3  # times the floor, where the waves still stand clear of it
_STILL = 1.2  # samples near the level, per standard deviation of distance; a Gaussian sea has 0.8
_BEYOND_NOISE = 5  # standard deviations
_SMOOTHING = 9  # bins
_FILTER_ORDER, _FILTER_MARGIN = 4, 1.5  # so that the filter leaves those waves alone


class Noise(NamedTuple):
    deviation: float = 0.0
    high: float = math.inf
    """The frequency above which there is nothing else, if the noise is worth taking out."""


def find(frequency: Array, density: Array, dt: float) -> Noise:
    if frequency.size < _FEWEST_BINS:
        return Noise()
    _, _, lower, floor = (quarter.mean() for quarter in np.array_split(density, 4))
    share, level = floor / density.mean(), floor < _LEVEL[1] * lower
    if floor <= _LEVEL[0] * lower or share > (_MOST_NOISE if level else _MOST_RISING):
        return Noise()
    deviation = math.sqrt(floor * 0.5 / dt)
    if not level or floor * np.sum(frequency**2) < _MATTERS * (density @ frequency**2):
        return Noise(deviation)
    smooth = np.convolve(density, np.ones(_SMOOTHING) / _SMOOTHING, "same")
    clear = frequency[(smooth > _CLEAR * floor) & (frequency <= 0.25 / dt)]
    return Noise(deviation, float(clear[-1])) if clear.size else Noise(deviation)


def without(noise: Noise, frequency: Array, density: Array, dt: float) -> Array:
    """The density of the waves alone."""
    if noise.high == math.inf:
        return density
    return np.maximum(density - noise.deviation**2 * 2 * dt, 0) * (frequency <= noise.high)


def filtered(noise: Noise, stretches: list[Array], dt: float) -> list[Array]:
    if noise.high == math.inf:
        return stretches
    from scipy.signal import butter, sosfiltfilt

    sections = butter(_FILTER_ORDER, _FILTER_MARGIN * noise.high, fs=1 / dt, output="sos")
    reach = round(1 / (noise.high * dt))
    smooth = (sosfiltfilt(sections, each, padlen=min(reach, each.size - 1)) for each in stretches)
    # What the filter takes beyond the noise's own reach is a sharp crest, and is put back.
    limit = _BEYOND_NOISE * noise.deviation
    return [np.where(np.abs(x - y) > limit, x, y) for x, y in zip(stretches, smooth, strict=True)]


def threshold(noise: Noise, stretches: list[Array], dt: float) -> float:
    """How far a crossing must go to be a wave's and not that of the noise left in the stretches.

    In still water that is a level which the noise is unlikely to reach even once. A sea passes
    through the noise too quickly for that, which would only lose its small waves.
    """
    samples = sum(stretch.size for stretch in stretches)
    left = min(_FILTER_MARGIN * noise.high * 2 * dt, 1)
    deviation = noise.deviation * math.sqrt(left)
    unreached = deviation * math.sqrt(2 * math.log(samples * left + 2))
    within = sum(np.count_nonzero(np.abs(stretch) < unreached) for stretch in stretches)
    spread = math.sqrt(sum(stretch @ stretch for stretch in stretches) / samples)
    if within / samples > _STILL * unreached / spread:
        return unreached
    return deviation if noise.high < math.inf else 0.0
