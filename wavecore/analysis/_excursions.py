"""Tell by its shape whether one large excursion of a record is a wave or a sensor's fault."""

from __future__ import annotations

import enum
from typing import NamedTuple

import numpy as np

from wavecore._support.types import Array
from wavecore.analysis._gaps import runs

# The roughness is about 1 for a spike or a step, and under 0.5 for a design wave with 6 samples in
# a period.
_ROUGHEST_WAVE = 0.6
_LEAST_TROUGH = 0.25  # of a crest: the least that lies beside it in a wave. NewWave's is 0.73.
_FEWEST_CREST_SAMPLES = 4  # above half its height, for a lone crest to be seen to be smooth
_MOST_LOPSIDED = 0.15  # of its crest: how far a focused group may be from its mirror image in time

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


class Background(NamedTuple):
    """The record around an excursion."""

    scale: float
    """Its robust standard deviation."""
    mean_period: float
    """In samples."""
    is_sea: bool
    """False if its waves are too low or too few to be more than ripples."""
    began_at_rest: bool
    """Whether the water was still until this excursion, or until an earlier one."""


def classify(offset: Array, background: Background, dt: float) -> Excursion:
    """What the one large excursion in a stretch of a record is.

    A rough one is a spike. A smooth one in still water is a wave, as in a tank. Otherwise one with
    a trough is a wave unless it may be a buoy's ringing, and a lone crest unless it rides on a sea.

    Args:
        offset: The stretch's height above the local level.
        background: The record around it.
        dt: The time step, in s.
    """
    peak = int(np.argmax(np.abs(offset)))
    shape = offset / offset[peak]  # The peak is now +1, whether it was a crest or a trough.
    if _roughness(shape) > _ROUGHEST_WAVE:
        return Excursion.SPIKE

    own_period = 2 * _width_above(0, shape, peak)
    has_trough = shape[max(peak - own_period, 0) : peak + own_period + 1].min() < -_LEAST_TROUGH
    quickest_ringing = max(_RINGING_SECONDS / dt, _RINGING_PERIODS * background.mean_period)
    may_be_ringing = own_period > quickest_ringing
    still_water_ratio = _still_water_ratio(background.mean_period, may_be_ringing)
    if abs(offset[peak]) > background.scale * still_water_ratio:
        return Excursion.WAVE if has_trough else Excursion.SOLITARY_WAVE
    if has_trough and (not may_be_ringing or _is_focused(shape, peak, own_period)):
        return Excursion.WAVE
    if offset[peak] > 0 and _is_solitary(shape, peak, background, quickest_ringing):
        return Excursion.SOLITARY_WAVE
    return Excursion.SPIKE


def _width_above(height: float, shape: Array, peak: int) -> int:
    """For how many samples about its peak the shape stays above a height."""
    return next(int(stop - start) for start, stop in runs(shape > height) if start <= peak < stop)


def _is_focused(shape: Array, peak: int, period: int) -> bool:
    """Whether a group grows as it dies away. Ringing starts at once, and dies slowly."""
    reach = min(period, peak, shape.size - 1 - peak)
    group = shape[peak - reach : peak + reach + 1]
    shows_troughs = group.min() < -_LEAST_TROUGH
    return bool(shows_troughs and np.abs(group - group[::-1]).max() < _MOST_LOPSIDED)


def _is_solitary(shape: Array, peak: int, background: Background, quickest_ringing: float) -> bool:
    """Whether a smooth crest is a solitary wave, though the water around it is not still.

    Its foot has no end, so it is timed at half its height, where a sinusoid spends a third of its
    period.
    """
    width = _width_above(0.5, shape, peak)
    if width < _FEWEST_CREST_SAMPLES:
        return False
    if 3 * width <= quickest_ringing:
        return background.began_at_rest or not background.is_sea
    # A buoy that is lifted from rest rings too, but swings back at once.
    swings_back = shape[peak : peak + 2 * width].min() < -_LEAST_TROUGH
    return background.began_at_rest and not swings_back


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
