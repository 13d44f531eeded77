"""Statistics of a record that arrives in blocks."""

from __future__ import annotations

import math

import numpy as np

from wavecore._support.types import Array
from wavecore.analysis._crossings import measure_waves

_KEPT = 2**21  # samples: the most that are drawn, and the longest wave that is measured
_SPAN, _MOST_SPANS = 1800.0, 4000  # the seconds in each part of a longer picture, and their most


class Tally:
    def __init__(self, dt: float, drawn: int = 0) -> None:
        """`drawn` is the length of the whole record, if a picture of it is wanted."""
        self.dt, self._drawn = dt, drawn
        self.blocks: list[Array] = []
        """The record, if it is short enough to draw as it is."""
        self._span = max(round(_SPAN / dt), drawn // _MOST_SPANS, 1)
        count = -(-drawn // self._span)
        self._low, self._high = np.full(count, math.inf), np.full(count, -math.inf)
        self._power = np.zeros(count)
        self._unfinished = np.empty(0)
        self._samples = self._waves = 0
        self._squares = self._time = self._hmax = 0.0
        self._crest = -math.inf

    def add(self, block: Array) -> None:
        x = np.r_[self._unfinished, block]
        if self._drawn > _KEPT:
            self._outline(block)
        elif self._drawn:
            self.blocks.append(np.array(block))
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

    def _outline(self, block: Array) -> None:
        first, into = divmod(self._samples, self._span)
        starts = np.maximum(np.arange(-into, block.size, self._span), 0)
        spans = slice(first, first + starts.size)
        self._low[spans] = np.minimum(self._low[spans], np.minimum.reduceat(block, starts))
        self._high[spans] = np.maximum(self._high[spans], np.maximum.reduceat(block, starts))
        self._power[spans] += np.add.reduceat(np.square(block, dtype=np.float64), starts)

    def spans(self) -> Array:
        """The middle, the lowest, the highest and the Hm0 of each part of a long record."""
        edges = np.minimum(np.arange(self._low.size + 1) * self._span, self._samples)
        hm0 = 4 * np.sqrt(self._power / np.diff(edges))
        spans = np.array([(edges[1:] + edges[:-1]) / 2 * self.dt, self._low, self._high, hm0])
        return spans[:, 2 * np.diff(edges) >= min(self._span, self._samples)]

    def figures(self) -> dict[str, float]:
        return {
            "hm0": 4 * math.sqrt(self._squares / self._samples),
            "tz": float(self._time / self._waves) if self._waves else math.nan,
            "hmax": float(self._hmax) if self._waves else math.nan,
            "max_crest": self._crest,
        }
