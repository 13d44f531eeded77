"""Wave-by-wave statistics of a record."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wavecore._kernels import crossings as _kernel
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.analysis import _batch

_FAR_FROM_LEVEL = 0.25  # standard deviations; a mean this far off hides 3% of the waves
_MOST_HIDDEN = 0.02
_FEWEST_TO_JUDGE = 10  # waves; with fewer, the mean says little about the level
# The local mean is taken in blocks, from a thinned record, so that it costs next to nothing.
_WAVES_A_BLOCK, _FEWEST_BLOCKS, _SAMPLES_A_WAVE, _FEWEST_LOOKED_AT = 100, 8, 6, 4096
# A wave may be noise if it is shorter than these samples and lower than this part of Hm0.
_NOISE_SAMPLES, _NOISE_HEIGHT, _MOST_NOISY = 5, 0.1, 0.1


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


def wave_statistics(
    elevation: ArrayLike,
    *,
    dt: float,
    crossing: str = "up",
    level: float = 0.0,
    threshold: float = 0.0,
) -> Any:
    """Split a record into waves at its "up" or "down" crossings of `level`.

    Crossing times are interpolated; crests and troughs are samples. n crossings make n - 1 waves.
    A crossing counts only if the record goes on to `threshold` (m) beyond the level, so that noise
    makes no waves. A record without a whole wave gives a warning, and NaN for `hmax`, `h13` and
    `tz`. `analyze` finds the level and the threshold of a measured record by itself.

    It returns `WaveStatistics`. Several records, with time as the last axis, give a tuple of them,
    whose `hmax` and other figures are arrays.

    Args:
        elevation: The record, in m, with time as its last axis.
        dt: The time step, in s.
        crossing: Whether a wave starts at an "up" or a "down" crossing.
        level: The level whose crossings part the waves, in m.
        threshold: How far beyond the level the record must go for a crossing to count, in m.

    Returns:
        `WaveStatistics`, or a tuple of them for several records.

    Examples:
        >>> waves = wave_statistics([-1, 0, 2, -1, 1, -3, 1], dt=1)
        >>> waves.count, waves.hmax
        (2, 4.0)
    """
    return _batch.each(lambda x: _of_one(x, dt, crossing, level, threshold), elevation)


def _of_one(x: Array, dt: float, crossing: str, level: float, threshold: float) -> WaveStatistics:
    waves = measure_waves(x, dt, crossing, level, threshold)
    if not waves.count:
        checks.warn(f"the record holds no whole wave about the level {level:g} m")
    elif off := _distance_from_level(x, level, waves):
        checks.warn(
            f"the record's mean lies {off:.3g} m from the crossing level, so small waves are "
            "missed; pass the mean as level=, or use analyze, which also takes out a tide"
        )
    elif not threshold and (noisy := _noisy_waves(waves, dt)):
        checks.warn(
            f"{noisy} of the {waves.count} waves are tiny and last only a few samples, so they may "
            "be noise; leave them out with threshold="
        )
    return waves


def _distance_from_level(x: Array, level: float, waves: WaveStatistics) -> float:
    """How far a mean that follows any tide lies from the level, as an RMS; 0 if it is harmless."""
    stride = max(min(x.size // (_SAMPLES_A_WAVE * waves.count), x.size // _FEWEST_LOOKED_AT), 1)
    blocks = max(waves.count // _WAVES_A_BLOCK, _FEWEST_BLOCKS)
    thinned = x[::stride]
    if thinned.size < blocks:
        return 0.0
    rows = thinned[: thinned.size // blocks * blocks].reshape(blocks, -1)
    means = rows.mean(axis=1) - level
    if math.sqrt(means @ means / blocks) <= _FAR_FROM_LEVEL * waves.hm0 / 4:
        return 0.0
    own = np.count_nonzero(np.diff(rows > level + means[:, None], axis=1)) / 2
    hidden = own > _FEWEST_TO_JUDGE + blocks and own > waves.count * (1 + _MOST_HIDDEN)
    far = abs(means.mean()) > 2 * _FAR_FROM_LEVEL * waves.hm0 / 4 and waves.count > _FEWEST_TO_JUDGE
    return math.sqrt(means @ means / blocks) if hidden or far else 0.0


def _noisy_waves(waves: WaveStatistics, dt: float) -> int:
    tiny = (waves.period < _NOISE_SAMPLES * dt) & (waves.height < _NOISE_HEIGHT * waves.hm0)
    count = int(np.count_nonzero(tiny))
    return count if count > max(_MOST_NOISY * waves.count, _FEWEST_TO_JUDGE) else 0


def _held_to_its_side(x: Array, threshold: float) -> Array:
    """The record without the crossings that turn back short of the threshold."""
    above = x > 0
    starts = np.r_[0, np.flatnonzero(np.diff(above)) + 1]
    reaches = np.maximum.reduceat(np.abs(x), starts) > threshold
    last = np.maximum.accumulate(np.where(reaches, np.arange(starts.size), np.argmax(reaches)))
    side = np.repeat(above[starts][last], np.diff(starts, append=x.size))
    return np.where(side == above, x, 0.0)


def measure_waves(
    elevation: ArrayLike,
    dt: float,
    crossing: str = "up",
    level: float = 0.0,
    threshold: float = 0.0,
) -> WaveStatistics:
    """The waves, without warnings."""
    x = checks.as_floats("elevation", elevation)
    dt, level = checks.positive("dt", dt), checks.finite("level", level)
    down = checks.choice("crossing", crossing, ("up", "down")) == "down"
    if x.ndim != 1 or x.size < 2:
        checks.series("elevation", x, least=2)
    if down or level:
        x = level - x if down else x - level
    mean, variance = _kernel.mean_and_variance(x)
    if not math.isfinite(mean + variance):
        checks.series("elevation", elevation)
        raise ValueError(f"elevation is too large to square: it reaches {np.abs(x).max():g}")
    if checks.within("threshold", threshold, 0):
        x = _held_to_its_side(x, threshold)
    waves, figures = np.empty((4, x.size // 2 + 1)), np.empty(6)
    crossings = _kernel.analyse(x, dt, waves, figures)
    count = max(crossings - 1, 0)
    times, crest, trough = waves[0, :crossings] * dt, waves[1, :count], waves[2, :count]
    _, highest, lowest, hmax, h13, tz = figures.tolist()
    if down:
        highest, lowest, crest, trough = -lowest, -highest, -trough, -crest
    return WaveStatistics(
        *(4 * math.sqrt(variance), highest, lowest, hmax, h13, tz),
        *(times[:count], np.diff(times), crest - trough, crest.copy(), trough.copy()),
    )
