"""A sensor's noise: the floor of a record's spectrum, and what it does to the waves.

White noise of standard deviation σ has the level density 2 σ² dt, up to the Nyquist frequency.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from wavecore._support.types import Array

_FEWEST_BANDS = 16  # so that each quarter of the spectrum has a few to average

# From the third quarter of the frequencies to the last, white noise stays level and a sea's tail
# falls to a fifth. A floor is level if the ratio lies between these, and rising if it is above.
_LEAST_LEVEL_RATIO = 0.6
_MOST_LEVEL_RATIO = 1.6
_MOST_NOISE = 0.5  # of the variance; with more there are no waves to tell from it
_MOST_RISING_NOISE = 0.01  # of the variance, for a floor that rises: more may be real, short waves
_SHARE_WORTH_REMOVING = 0.1  # of the moment m2, which sets the mean period

_SMOOTHING_BANDS = 9  # so that one high band of noise is not taken for waves
_CLEAR_OF_FLOOR = 3  # times the floor, where the waves still stand clear of it
_FILTER_ORDER = 4  # of the Butterworth low-pass filter
_FILTER_MARGIN = 1.5  # its corner over the waves' highest frequency, so that it leaves them alone
_BEYOND_NOISE = 5  # standard deviations

# The share of the samples that lie near the level, for each standard deviation of the record in
# that distance. A Gaussian sea has 0.8, and a record with still water in it has more.
_STILL_WATER_CROWDING = 1.2


class Noise(NamedTuple):
    deviation: float = 0.0
    """Its standard deviation, or 0 if the spectrum shows no floor."""
    cutoff: float = math.inf
    """The frequency in Hz above which there is nothing else, if the noise is worth removing."""

    @property
    def worth_removing(self) -> bool:
        return self.cutoff < math.inf


def find(frequency: Array, density: Array, dt: float) -> Noise:
    """The noise that the floor of a record's spectrum shows."""
    if frequency.size < _FEWEST_BANDS:
        return Noise()
    _, _, third_quarter, last_quarter = np.array_split(density, 4)
    before_floor = third_quarter.mean()
    floor = last_quarter.mean()
    falling = floor <= _LEAST_LEVEL_RATIO * before_floor
    rising = floor >= _MOST_LEVEL_RATIO * before_floor
    share_of_variance = floor / density.mean()
    if falling or share_of_variance > (_MOST_RISING_NOISE if rising else _MOST_NOISE):
        return Noise()

    deviation = math.sqrt(floor * 0.5 / dt)
    noise_m2 = floor * np.sum(frequency**2)
    record_m2 = density @ frequency**2
    if rising or noise_m2 < _SHARE_WORTH_REMOVING * record_m2:
        return Noise(deviation)
    return Noise(deviation, _highest_wave_frequency(frequency, density, floor, dt))


def _highest_wave_frequency(frequency: Array, density: Array, floor: float, dt: float) -> float:
    """The last below half of Nyquist at which the waves stand clear of the floor, or infinity."""
    smoothed = np.convolve(density, np.ones(_SMOOTHING_BANDS) / _SMOOTHING_BANDS, "same")
    clear = frequency[(smoothed > _CLEAR_OF_FLOOR * floor) & (frequency <= 0.25 / dt)]
    return float(clear[-1]) if clear.size else math.inf


def wave_density(noise: Noise, frequency: Array, density: Array, dt: float) -> Array:
    """The density of the waves alone."""
    if not noise.worth_removing:
        return density
    floor = noise.deviation**2 * 2 * dt
    return np.where(frequency <= noise.cutoff, np.maximum(density - floor, 0), 0.0)


def filtered(noise: Noise, stretches: list[Array], dt: float) -> list[Array]:
    """The stretches of a record without the noise above its cut-off."""
    if not noise.worth_removing:
        return stretches
    from scipy.signal import butter, sosfiltfilt

    sections = butter(_FILTER_ORDER, _FILTER_MARGIN * noise.cutoff, fs=1 / dt, output="sos")
    cutoff_period = round(1 / (noise.cutoff * dt))  # in samples

    def filter_one(stretch: Array) -> Array:
        smoothed = sosfiltfilt(sections, stretch, padlen=min(cutoff_period, stretch.size - 1))
        # What the filter takes beyond the noise's own reach is a sharp crest, and is put back.
        sharp = np.abs(stretch - smoothed) > _BEYOND_NOISE * noise.deviation
        return np.where(sharp, stretch, smoothed)

    return [filter_one(stretch) for stretch in stretches]


def crossing_threshold(noise: Noise, stretches: list[Array], dt: float) -> float:
    """How far a crossing must go to be a wave's and not that of the noise left in the stretches.

    In still water that is σ √(2 ln N), a level which N independent samples of the noise are
    unlikely to reach even once. A sea passes through the noise too quickly to need that, and it
    would only lose its small waves.
    """
    sample_count = sum(stretch.size for stretch in stretches)
    share_left = min(_FILTER_MARGIN * noise.cutoff * 2 * dt, 1)  # of the noise, after the filter
    deviation_left = noise.deviation * math.sqrt(share_left)
    independent_samples = sample_count * share_left + 2  # The 2 keeps the logarithm positive.
    noise_reach = deviation_left * math.sqrt(2 * math.log(independent_samples))

    near_level = sum(np.count_nonzero(np.abs(stretch) < noise_reach) for stretch in stretches)
    record_deviation = math.sqrt(sum(stretch @ stretch for stretch in stretches) / sample_count)
    if near_level / sample_count > _STILL_WATER_CROWDING * noise_reach / record_deviation:
        return noise_reach
    return deviation_left if noise.worth_removing else 0.0
