"""The still water that a tank's record has before, between and after its runs of waves.

It is no part of the sea state: it would lower Hm0, and its noise would be counted as waves.
"""

from __future__ import annotations

import numpy as np

from wavecore._support.types import Array
from wavecore.analysis._crossings import WaveStatistics
from wavecore.analysis._gaps import run_lengths, runs

_STILL = 0.08  # of the waves' standard deviation; a sea's lulls are never so low for so long
_SHORTEST_PERIODS = 3  # peak periods
_LEAST_SHARE = 0.02  # of the record; less lowers Hm0 by under 1%, as the foot of a ramp does
_FEWEST_SEA_PERIODS = 20  # Fewer are one event, and the still water around it belongs to it.
_FEWEST_BLOCK_SAMPLES = 8  # for a standard deviation
_FINELY_SAMPLED = 16  # samples in a peak period, where neighbours share 90% of its variance
_QUICK_BLOCKS = 100  # A stretch of _LEAST_SHARE holds one of them whole.
_QUICK_SAMPLES = 2000  # that are enough for those blocks

# The waves that noise makes, in however short a stretch of still water.
_TINY = 0.1  # of Hm0
_FEWEST_IN_A_ROW = 8  # A sea has tiny waves too, but only one or two at a time.
_LONGEST_NOISE_PERIOD = 0.25  # of the peak period; what is slower may be the tail of a group
_BEYOND_NOISE = 3.5  # times their median amplitude, which is about 1.3 standard deviations


def may_be_in(centred: Array, waves: WaveStatistics) -> bool:
    """A quick look at a record without gaps, which errs towards yes."""
    tiny = waves.height < _TINY * waves.hm0
    if b"\x01" * _FEWEST_IN_A_ROW in tiny.tobytes():  # far quicker than finding the `runs`
        return True
    thinned = centred[:: max(centred.size // _QUICK_SAMPLES, 1)]
    length = max(thinned.size // _QUICK_BLOCKS, _FEWEST_BLOCK_SAMPLES)
    blocks = thinned[: thinned.size - thinned.size % length].reshape(-1, length)
    mean_square = np.einsum("ij,ij->i", blocks, blocks) / length
    mean = np.einsum("ij->i", blocks) / length
    return bool((mean_square - mean**2).min() < (_STILL * waves.hm0 / 4) ** 2)


def beside_a_sea(record: Array, peak_period: float) -> Array:
    """A mask of the long stretches in which a record with gaps hardly moves, unlike its sea.

    The peak period is in samples.
    """
    still = np.zeros(record.size, bool)
    known = np.flatnonzero(~np.isnan(record))
    length = max(round(peak_period), _FEWEST_BLOCK_SAMPLES)
    block_count = known.size // length
    if block_count < _FEWEST_SEA_PERIODS:
        return still
    variance = _variance_less_noise(record[known[: block_count * length]].reshape(-1, length))
    quiet = variance < _STILL**2 * _variance_of_waves(variance)
    if np.count_nonzero(~quiet) < _FEWEST_SEA_PERIODS:
        return still

    spans = runs(quiet)
    for first, stop in spans[run_lengths(spans) >= _SHORTEST_PERIODS]:
        end = known.size if stop == block_count else stop * length
        still[known[first * length : end]] = True
    if np.count_nonzero(still) < _LEAST_SHARE * known.size:
        still[:] = False
    return still


def _variance_less_noise(blocks: Array) -> Array:
    """Each block's covariance of neighbouring samples, which waves have and white noise has not.

    Waves that are sampled coarsely have little of it either, so theirs is the plain variance.
    """
    centred = blocks - blocks.mean(axis=1, keepdims=True)
    is_fine = blocks.shape[1] >= _FINELY_SAMPLED
    products = centred[:, 1:] * centred[:, :-1] if is_fine else centred**2
    return np.asarray(np.abs(products.mean(axis=1)))


def _variance_of_waves(variance: Array) -> float:
    """The median of the blocks that hold waves, however many others there are."""
    moving = variance >= _STILL**2 * variance.mean()
    return float(np.median(variance[moving]))


def waves_of_noise(waves: WaveStatistics, peak_period: float) -> Array:
    """A mask of the waves in rows of tiny, quick ones. The peak period is in s.

    They show a noise even if its floor is hidden under the tail of the spectrum.
    """
    spans = runs(waves.height < _TINY * waves.hm0)
    is_noise = np.zeros(waves.count, bool)
    for first, stop in spans[run_lengths(spans) >= _FEWEST_IN_A_ROW]:
        period = np.median(waves.period[first:stop])
        is_noise[first:stop] = period < _LONGEST_NOISE_PERIOD * peak_period
    return is_noise


def threshold_for_event(waves: WaveStatistics, is_noise: Array) -> float:
    """A distance beyond the noise, or 0 for a sea, which would lose its own small waves by it."""
    clear_waves = np.count_nonzero(waves.height >= _TINY * waves.hm0)
    if not is_noise.any() or clear_waves >= _FEWEST_SEA_PERIODS:
        return 0.0
    return float(_BEYOND_NOISE * np.median(amplitude(waves)[is_noise]))


def amplitude(waves: WaveStatistics) -> Array:
    """How far each wave goes from the level, up or down."""
    return np.asarray(np.maximum(waves.crest, -waves.trough))
