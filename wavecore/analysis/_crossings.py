"""Wave-by-wave statistics of a record, from its zero crossings."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, get_args, overload

import numpy as np
from numpy.typing import ArrayLike

from wavecore._kernels import crossings as _kernel
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.analysis import _batch
from wavecore.analysis._batch import Batch, OneRecord, SeveralRecords

Crossing = Literal["up", "down"]
_CROSSINGS = get_args(Crossing)

_FEWEST_TO_JUDGE = 10  # waves; with fewer, their statistics say little about the level or the noise

# When the crossing level is doubted.
_FAR_FROM_LEVEL = 0.25  # standard deviations; a mean this far off hides 3% of the waves
_MOST_HIDDEN = 0.02  # of the waves

# The local mean is taken in blocks, from a thinned record, so that it costs next to nothing.
_WAVES_IN_BLOCK = 100  # enough for a steady mean
_FEWEST_BLOCKS = 8  # so that a tide shows in a short record too
_THINNED_SAMPLES_PER_WAVE = 6  # enough to count the crossings
_FEWEST_THINNED_SAMPLES = 4096  # So few are cheap, and need no thinning.

# When waves are suspected of being noise.
_NOISE_PERIOD = 5  # samples; white noise has a mean period of 4
_NOISE_HEIGHT = 0.1  # of Hm0
_MOST_NOISE_WAVES = 0.1  # of the waves, as a real sea has a few that are so small


@dataclass(frozen=True, eq=False)
class WaveStatistics:
    """The waves of a record, in metres and seconds, measured from the crossing level.

    Examples:
        >>> import wavecore as wc
        >>> sea = wc.spectra.jonswap(hs=4, tp=10)
        >>> eta = wc.synthesize(sea, duration=1800, dt=0.5, seed=1)
        >>> waves = wc.wave_statistics(eta, dt=0.5)
        >>> bool(waves.hmax == waves.height.max())
        True
    """

    hm0: float
    """Four times the standard deviation."""
    max_crest: float
    """The highest sample, whether or not it lies in a whole wave."""
    min_trough: float
    """The lowest sample."""
    hmax: float
    """The height of the highest wave, trough to crest."""
    h13: float
    """The mean height of the highest third of the waves."""
    tz: float
    """The mean period."""
    start: Array = field(repr=False)
    """When each wave begins; the first sample is at 0."""
    period: Array = field(repr=False)
    height: Array = field(repr=False)
    crest: Array = field(repr=False)
    trough: Array = field(repr=False)

    @property
    def count(self) -> int:
        """The number of whole waves."""
        return self.height.size


class WaveStatisticsBatch(Batch[WaveStatistics]):
    """The `WaveStatistics` of several records, with the types of their gathered attributes."""

    hm0: Array
    max_crest: Array
    min_trough: Array
    hmax: Array
    h13: Array
    tz: Array
    count: Array
    start: Batch[Array]
    period: Batch[Array]
    height: Batch[Array]
    crest: Batch[Array]
    trough: Batch[Array]


@overload
def wave_statistics(
    elevation: OneRecord,
    *,
    dt: float,
    crossing: Crossing = "up",
    level: float = 0.0,
    threshold: float = 0.0,
) -> WaveStatistics: ...
@overload
def wave_statistics(
    elevation: SeveralRecords,
    *,
    dt: float,
    crossing: Crossing = "up",
    level: float = 0.0,
    threshold: float = 0.0,
) -> WaveStatisticsBatch: ...
def wave_statistics(
    elevation: OneRecord | SeveralRecords,
    *,
    dt: float,
    crossing: Crossing = "up",
    level: float = 0.0,
    threshold: float = 0.0,
) -> WaveStatistics | WaveStatisticsBatch:
    """Split a record into waves at its crossings of a level.

    Crossing times are interpolated; crests and troughs are samples. n crossings make n - 1 waves.
    A record without a whole wave gives a warning, and NaN for `hmax`, `h13` and `tz`.
    `analyze` finds the level and the threshold of a measured record by itself.

    Args:
        elevation: The record, in m, or several with time as the last axis. A type checker takes
            any array for one record, and a list of arrays for several.
        dt: The time step, in s.
        crossing: Whether a wave starts at an "up" or a "down" crossing.
        level: The level whose crossings part the waves, in m.
        threshold: How far beyond the level the record must go on for a crossing to count, in m,
            so that noise makes no waves.

    Returns:
        `WaveStatistics`. Several records give a tuple of them, whose `hmax` and other statistics
        are arrays.

    Examples:
        >>> waves = wave_statistics([-1, 0, 2, -1, 1, -3, 1], dt=1)
        >>> waves.count, waves.hmax
        (2, 4.0)
    """

    def of_one(record: Array) -> WaveStatistics:
        waves = measure_waves(record, dt, crossing, level, threshold)
        _warn_if_doubtful(waves, record, dt, level, threshold)
        return waves

    return _batch.each(of_one, elevation, WaveStatisticsBatch)


def measure_waves(
    elevation: ArrayLike,
    dt: float,
    crossing: Crossing = "up",
    level: float = 0.0,
    threshold: float = 0.0,
) -> WaveStatistics:
    """`wave_statistics` of one record, without its warnings."""
    record = checks.as_floats("elevation", elevation)
    dt = checks.positive("dt", dt)
    level = checks.finite("level", level)
    checks.choice("crossing", crossing, _CROSSINGS)
    # The full check of a series costs a pass, so it only words an error that is already certain.
    if record.ndim != 1 or record.size < 2:
        checks.series("elevation", record, least=2)

    # The down-crossings of a record are the up-crossings of its mirror image.
    if crossing == "down":
        record = level - record
    elif level:
        record = record - level
    mean, variance = _kernel.mean_and_variance(record)
    if not math.isfinite(mean + variance):
        checks.series("elevation", elevation)
        raise ValueError(f"elevation is too large to square: it reaches {np.abs(record).max():g}")
    if checks.within("threshold", threshold, 0):
        record = _without_small_crossings(record, threshold)
    return _split_at_up_crossings(record, dt, 4 * math.sqrt(variance), mirrored=crossing == "down")


def _without_small_crossings(record: Array, threshold: float) -> Array:
    """The record with 0 wherever it has crossed, but turns back short of the threshold.

    A lobe is a run of samples on one side of zero. Each is given the side of the latest lobe that
    reached the threshold, and a sample of exactly 0 is no crossing.
    """
    above = record > 0
    lobe_starts = np.r_[0, np.flatnonzero(np.diff(above)) + 1]
    lobe_lengths = np.diff(lobe_starts, append=record.size)
    reaches = np.maximum.reduceat(np.abs(record), lobe_starts) > threshold
    first_to_reach = np.argmax(reaches)  # The lobes before it take its side.
    lobe_numbers = np.arange(lobe_starts.size)
    latest_to_reach = np.maximum.accumulate(np.where(reaches, lobe_numbers, first_to_reach))
    counts_as_above = np.repeat(above[lobe_starts[latest_to_reach]], lobe_lengths)
    return np.where(counts_as_above == above, record, 0.0)


def _split_at_up_crossings(record: Array, dt: float, hm0: float, mirrored: bool) -> WaveStatistics:
    """The waves of a record about zero. Those of a `mirrored` one are turned the right way up."""
    workspace = np.empty((4, record.size // 2 + 1))  # crossings, crests, troughs and scratch
    statistics = np.empty(len(_kernel.STATISTICS))
    crossing_count = _kernel.analyse(record, dt, workspace, statistics)
    wave_count = max(crossing_count - 1, 0)
    _, max_crest, min_trough, hmax, h13, tz = statistics.tolist()
    crossing_times = workspace[0, :crossing_count] * dt
    # These are copied, so that the result does not keep the whole workspace alive.
    crest = workspace[1, :wave_count].copy()
    trough = workspace[2, :wave_count].copy()
    if mirrored:
        max_crest, min_trough = -min_trough, -max_crest
        crest, trough = -trough, -crest
    return WaveStatistics(
        hm0=hm0,
        max_crest=max_crest,
        min_trough=min_trough,
        hmax=hmax,
        h13=h13,
        tz=tz,
        start=crossing_times[:wave_count],
        period=np.diff(crossing_times),
        height=crest - trough,
        crest=crest,
        trough=trough,
    )


def joined(parts: Sequence[WaveStatistics], offsets: Array, hm0: float) -> WaveStatistics:
    """The waves of several stretches of one record, which begin at `offsets` s."""
    starts = [part.start + offset for part, offset in zip(parts, offsets, strict=True)]
    period = np.concatenate([part.period for part in parts])
    height = np.concatenate([part.height for part in parts])
    hmax = h13 = tz = math.nan
    if height.size:
        highest_third = np.sort(height)[-max(height.size // 3, 1) :]
        hmax = float(highest_third[-1])
        h13 = float(highest_third.mean())
        tz = float(period.mean())
    return WaveStatistics(
        hm0=hm0,
        max_crest=max(part.max_crest for part in parts),
        min_trough=min(part.min_trough for part in parts),
        hmax=hmax,
        h13=h13,
        tz=tz,
        start=np.concatenate(starts),
        period=period,
        height=height,
        crest=np.concatenate([part.crest for part in parts]),
        trough=np.concatenate([part.trough for part in parts]),
    )


def only(waves: WaveStatistics, kept: Array) -> WaveStatistics:
    """The statistics of the waves that a mask keeps."""
    some = replace(
        waves,
        start=waves.start[kept],
        period=waves.period[kept],
        height=waves.height[kept],
        crest=waves.crest[kept],
        trough=waves.trough[kept],
    )
    return joined([some], offsets=np.zeros(1), hm0=waves.hm0)


def _warn_if_doubtful(
    waves: WaveStatistics, record: Array, dt: float, level: float, threshold: float
) -> None:
    """Give at most one warning: of no waves, of a wrong level, or of noise."""
    if not waves.count:
        checks.warn(f"the record holds no whole wave about the level {level:g} m")
        return
    distance = _distance_from_level(record, level, waves)
    if distance:
        checks.warn(
            f"the record's mean lies {distance:.3g} m from the crossing level, so small waves are "
            "missed; pass the mean as level=, or use analyze, which also takes out a tide"
        )
        return
    if threshold:
        return
    tiny = (waves.period < _NOISE_PERIOD * dt) & (waves.height < _NOISE_HEIGHT * waves.hm0)
    tiny_count = np.count_nonzero(tiny)
    if tiny_count > max(_MOST_NOISE_WAVES * waves.count, _FEWEST_TO_JUDGE):
        checks.warn(
            f"{tiny_count} of the {waves.count} waves are tiny and last only a few samples, so "
            "they may be noise; leave them out with threshold="
        )


def _distance_from_level(record: Array, level: float, waves: WaveStatistics) -> float:
    """How far a mean that follows any tide lies from the level, as an RMS; 0 if it is harmless."""
    fewest_samples = max(_THINNED_SAMPLES_PER_WAVE * waves.count, _FEWEST_THINNED_SAMPLES)
    thinned = record[:: max(record.size // fewest_samples, 1)]
    block_count = max(waves.count // _WAVES_IN_BLOCK, _FEWEST_BLOCKS)
    block_length = thinned.size // block_count
    if not block_length:
        return 0.0
    blocks = thinned[: block_count * block_length].reshape(block_count, block_length)
    offsets = blocks.mean(axis=1) - level
    distance = math.sqrt(offsets @ offsets / block_count)
    harmless_distance = _FAR_FROM_LEVEL * waves.hm0 / 4
    if distance <= harmless_distance:
        return 0.0

    above_local_mean = blocks > level + offsets[:, None]
    waves_about_local_mean = np.count_nonzero(np.diff(above_local_mean, axis=1)) / 2
    # Any block crosses its own mean, so one wave for each block proves nothing.
    most_expected = max(_FEWEST_TO_JUDGE + block_count, waves.count * (1 + _MOST_HIDDEN))
    hides_waves = waves_about_local_mean > most_expected
    far_throughout = abs(offsets.mean()) > 2 * harmless_distance and waves.count > _FEWEST_TO_JUDGE
    return distance if hides_waves or far_throughout else 0.0
