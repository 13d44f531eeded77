"""Wave-by-wave statistics of a record."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from wavecore._kernels import crossings as _kernel
from wavecore._support import checks
from wavecore._support.types import Array

# A mean this many standard deviations from the crossing level hides an eighth of the waves.
_FAR_FROM_LEVEL = 0.5
_FEWEST_TO_JUDGE = 10  # waves; with fewer, the mean says little about the level


@dataclass(frozen=True, eq=False)
class WaveStatistics:
    """The waves of a record, in metres and seconds, measured from the crossing level."""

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
    elevation: ArrayLike, *, dt: float, crossing: str = "up", level: float = 0.0
) -> WaveStatistics:
    """Split a record into waves at its "up" or "down" crossings of `level`.

    Crossing times are interpolated; crests and troughs are samples. n crossings make n - 1 waves.
    A record without a whole wave gives a warning, and NaN for `hmax`, `h13` and `tz`.

    >>> waves = wave_statistics([-1, 0, 2, -1, 1, -3, 1], dt=1)
    >>> waves.count, waves.hmax
    (2, 4.0)
    """
    waves, mean = measure_waves(elevation, dt, crossing, level)
    if not waves.count:
        checks.warn(f"the record holds no whole wave about the level {level:g} m")
    elif abs(mean) > _FAR_FROM_LEVEL * waves.hm0 / 4 and waves.count > _FEWEST_TO_JUDGE:
        checks.warn(
            f"the record's mean lies {abs(mean):.3g} m from the crossing level, so small waves "
            "are missed; pass the mean as level="
        )
    return waves


def measure_waves(
    elevation: ArrayLike, dt: float, crossing: str = "up", level: float = 0.0
) -> tuple[WaveStatistics, float]:
    """The waves, without warnings, and how far the mean lies from the level."""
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
    ), mean
