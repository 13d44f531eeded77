"""The tide or drift under a record's waves, and the peak period by which it is told from them."""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

import numpy as np

from wavecore import _fft
from wavecore._support.types import Array
from wavecore.analysis._gaps import bridged_by_lines, run_lengths, runs
from wavecore.analysis._smoother import whittaker_smooth
from wavecore.spectra import _estimate

_LONGEST_SWELL = 33.0  # s; an ordinary sea has no longer period
_LONGEST_WAVE = 300.0  # s; whatever is slower is tide or drift
_SOME_SWELL = 0.05  # of the variance of periods under _LONGEST_WAVE, for the waves to be ordinary
_FEWEST_CYCLES = 3  # in a segment; its lower harmonics hold any drift
_LONGEST_SEGMENT = 2**17  # samples that are transformed at once to find the peak
_BANDS_PER_OCTAVE = 3
_FULL_WEIGHT_CYCLES = 4  # in a record; its lower harmonics count for little

_FEWEST_PERIODS = 8  # In a shorter record a drift cannot be told from the waves.
_TAPER_PERIODS = 2  # over which a stretch's weight rises, so that its end waves do not count
_LONG_STRETCH = 20  # peak periods; one this long is given its own level, as a sensor may be reset

# A drift lies just below the waves, and a trend far below them. Each has a cut-off period, and is
# taken out if it has more than a share of the waves' variance. Either share would raise the energy
# flux by a few percent or more.
_DRIFT_PERIODS = 4  # peak periods
_DRIFT_SHARE = 0.02
_TREND_PERIODS = 40
_TREND_SHARE = 0.002
_NEAR_LIMIT = 0.2  # of either share, as a spectrum gives them only roughly


class Slow(NamedTuple):
    level: Array
    """What the waves are measured from, at each sample."""
    low: float
    """The cut-off in Hz; 0 if the level is only a mean."""


def peak_period(record: Array, dt: float) -> float:
    """The peak period of a record's waves in samples, whatever tide or drift lies below them.

    It is the mean period in the third of an octave that has most variance.
    """
    filled = bridged_by_lines(record)
    segment = min(filled.size - filled.size % 2, _LONGEST_SEGMENT)
    periodogram = _estimate.periodogram([filled - filled.mean()], segment)
    cycles = np.arange(1, periodogram.size + 1)
    power = _power_of_waves(periodogram, cycles, segment * dt)
    if not power.any():
        return segment
    band = (_BANDS_PER_OCTAVE * np.log2(cycles)).astype(int)
    strongest = band == np.argmax(np.bincount(band, power))
    return float(segment * power[strongest].sum() / (power[strongest] @ cycles[strongest]))


def _power_of_waves(power: Array, cycles: Array, duration: float) -> Array:
    """A periodogram without what is too slow to be waves, unless there is nothing else.

    Its harmonics have `cycles` in `duration` s.
    """
    period = duration / cycles
    waves = np.where((period < _LONGEST_WAVE) & (cycles >= _FEWEST_CYCLES), power, 0.0)
    if not waves.any():
        return power
    ordinary_waves = np.where(period < _LONGEST_SWELL, waves, 0.0)
    return ordinary_waves if ordinary_waves.sum() > _SOME_SWELL * waves.sum() else waves


def weighted_peak_period(records: Array) -> float:
    """The peak period in samples that some centred records without gaps, one a row, share.

    It is the period of the mean frequency, with the squared periodogram as the weight. Unlike
    `peak_period` it moves smoothly with the data, but it withstands only a slight drift.
    """
    sample_count = records.shape[1]
    spectra = _fft.rfft(records * np.hanning(sample_count))
    power = (np.abs(spectra) ** 2).sum(axis=0)[1:]
    cycles = np.arange(1, power.size + 1)
    high_pass = np.minimum(cycles / _FULL_WEIGHT_CYCLES, 1) ** 4
    weight = (power * high_pass) ** 2
    return float(sample_count * weight.sum() / (weight @ cycles))


def may_matter(frequency: Array, density: Array) -> bool:
    """Whether a spectrum comes anywhere near having a slow part that `slow_part` would take out."""
    smoother_power_gain = (1 + (frequency * _LONGEST_SWELL) ** 8) ** -2.0
    drift = density @ smoother_power_gain
    trend = density[:2].sum()  # Welch's estimate puts a trend in its first two bands.
    return bool(max(drift / _DRIFT_SHARE, trend / _TREND_SHARE) > _NEAR_LIMIT * density.sum())


def slow_part(
    record: Array, dt: float, period: float, low: float | None = None, besides: float = 0.0
) -> Slow:
    """The level of a record with gaps: what lies below `low` Hz, by default only if it matters.

    `period` is the peak period in samples. `besides` is the sum of squares of any waves that were
    blanked, to keep them out of the level.
    """
    known = ~np.isnan(record)
    sections = _sections(known, period)
    mean = np.empty(record.size)
    for section in sections:
        mean[section] = np.nanmean(record[section])
    too_short = known.sum() < _FEWEST_PERIODS * period
    if low == 0 or (low is None and too_short):
        return Slow(mean, 0.0)

    centred = record - mean
    weight = _tapered_weights(known, period)

    def below(cutoff: float) -> Array:
        parts = [whittaker_smooth(centred[part], weight[part], cutoff * dt) for part in sections]
        return np.concatenate(parts)

    if low is not None:
        return Slow(mean + below(low), low)

    drift_cutoff = min(1 / (_DRIFT_PERIODS * period * dt), 1 / _LONGEST_SWELL)
    trend_cutoff = min(1 / (_TREND_PERIODS * period * dt), drift_cutoff)
    drift = below(drift_cutoff)
    trend = below(trend_cutoff)
    wave_squares = weight @ np.nan_to_num(centred - drift) ** 2 + besides
    if weight @ (drift - trend) ** 2 > _DRIFT_SHARE * wave_squares:
        return Slow(mean + drift, drift_cutoff)
    if weight @ trend**2 > _TREND_SHARE * wave_squares:
        return Slow(mean + trend, trend_cutoff)
    return Slow(mean, 0.0)


def _sections(known: Array, period: float) -> list[slice]:
    """The record, cut at each gap that lies between two long stretches."""
    stretches = runs(known)
    long = run_lengths(stretches) >= _LONG_STRETCH * period
    later_starts = stretches[1:, 0]
    cuts = later_starts[long[1:] & long[:-1]]
    return [slice(start, stop) for start, stop in itertools.pairwise([0, *cuts, known.size])]


def _tapered_weights(known: Array, period: float) -> Array:
    """A weight for each sample: 0 in a gap, rising as sin² to 1 within each stretch."""
    weight = np.zeros(known.size)
    for start, stop in runs(known):
        from_start = np.arange(stop - start) + 0.5
        from_nearer_end = np.minimum(from_start, from_start[::-1])
        taper_length = min(_TAPER_PERIODS * period, (stop - start) / 2)
        risen = np.minimum(from_nearer_end / taper_length, 1)
        weight[start:stop] = np.sin(math.pi / 2 * risen) ** 2
    return weight
