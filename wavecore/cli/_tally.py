"""Statistics of a record that arrives in blocks."""

from __future__ import annotations

import math

import numpy as np

from wavecore._support.types import Array
from wavecore.analysis._crossings import measure_waves

_KEPT = 2**21  # samples: the most that are drawn, and the longest wave that is measured


class Tally:
    def __init__(self, dt: float, keep: bool = True) -> None:
        self.dt, self._keep = dt, keep
        self.opening = np.empty(0)
        """The first block, for a picture, if it is to be kept."""
        self._unfinished = np.empty(0)
        self._samples = self._waves = 0
        self._squares = self._time = self._hmax = 0.0
        self._crest = -math.inf

    def add(self, block: Array) -> None:
        x = np.r_[self._unfinished, block]
        if self._keep and not self._samples:
            self.opening = x[:_KEPT]
        waves = measure_waves(x, self.dt)
        self._samples += block.size
        self._squares += float(np.sum(np.square(block, dtype=np.float64)))
        self._crest = max(self._crest, waves.max_crest)
        self._hmax = max(self._hmax, waves.height.max(initial=0))
        self._waves += waves.count
        self._time += waves.period.sum()
        # The wave that is under way is measured with the next block, from just before it began.
        began = (waves.start[-1] + waves.period[-1]) / self.dt if waves.count else 0
        self._unfinished = x[max(int(began) - 1, x.size - _KEPT, 0) :].copy()

    def figures(self) -> dict[str, float]:
        return {
            "hm0": 4 * math.sqrt(self._squares / self._samples),
            "tz": float(self._time / self._waves) if self._waves else math.nan,
            "hmax": float(self._hmax) if self._waves else math.nan,
            "max_crest": self._crest,
        }
