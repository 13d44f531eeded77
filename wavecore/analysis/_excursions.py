"""Tell by its shape whether one large excursion of a record is a wave or a sensor's fault."""

from __future__ import annotations

import enum

import numpy as np

from wavecore._support.types import Array
from wavecore.analysis._gaps import runs

# The roughness is about 1 for a spike or a step, and under 0.5 for a design wave with 6 samples in
# a period.
_ROUGHEST_WAVE = 0.6
_LEAST_TROUGH = 0.25  # of a crest: the least that lies beside it in a wave. NewWave's is 0.73.

# A buoy's filter rings with a period of over 15 s, and over 1.5 times that of its sea.
_RINGING_SECONDS = 15.0
_RINGING_PERIODS = 1.5

# The water around an excursion is still if the excursion is this many of its standard deviations.
_ABOVE_NOISE = 20.0  # where what moves is only noise
_ABOVE_RIPPLES = 50.0  # where the excursion is too quick to be ringing
_ABOVE_ANYTHING = 300.0
_LONGEST_NOISE_PERIOD = 4.5  # samples; white noise has a mean period of 4


class Excursion(enum.Enum):
    WAVE = enum.auto()
    SOLITARY_WAVE = enum.auto()
    SPIKE = enum.auto()


def classify(offset: Array, scale: float, mean_period: float, dt: float) -> Excursion:
    """What the one large excursion in a stretch of a record is.

    A rough one is a spike. A smooth one in still water is a wave, as in a tank. In a sea it is a
    wave only if it has a trough and is too quick to be a buoy's ringing.

    Args:
        offset: The stretch's height above the local level.
        scale: The standard deviation of the record around it.
        mean_period: The record's, in samples.
        dt: The time step, in s.
    """
    peak = int(np.argmax(np.abs(offset)))
    shape = offset / offset[peak]  # The peak is now +1, whether it was a crest or a trough.
    if _roughness(shape) > _ROUGHEST_WAVE:
        return Excursion.SPIKE

    crest_length = next(stop - start for start, stop in runs(shape > 0) if start <= peak < stop)
    own_period = 2 * crest_length
    has_trough = shape[max(peak - own_period, 0) : peak + own_period + 1].min() < -_LEAST_TROUGH
    may_be_ringing = own_period > max(_RINGING_SECONDS / dt, _RINGING_PERIODS * mean_period)
    in_still_water = abs(offset[peak]) > scale * _still_water_ratio(mean_period, may_be_ringing)
    if in_still_water:
        return Excursion.WAVE if has_trough else Excursion.SOLITARY_WAVE
    return Excursion.WAVE if has_trough and not may_be_ringing else Excursion.SPIKE


def _still_water_ratio(mean_period: float, may_be_ringing: bool) -> float:
    if mean_period < _LONGEST_NOISE_PERIOD:
        return _ABOVE_NOISE
    return _ABOVE_ANYTHING if may_be_ringing else _ABOVE_RIPPLES


def _roughness(shape: Array) -> float:
    """How far the worst sample is from the sinusoid that best joins each sample's neighbours.

    A sinusoid keeps x[i - 1] + x[i + 1] = 2 cos(ω dt) x[i], and that factor is fitted by least
    squares. The shape has a peak of 1, so its sum of squares is never 0.
    """
    padded = np.r_[shape[0], shape, shape[-1]]
    neighbour_sum = padded[:-2] + padded[2:]
    fitted_sum = shape * (neighbour_sum @ shape) / (shape @ shape)
    return float(np.abs(neighbour_sum - fitted_sum).max())
