"""Statistics of a record that arrives in blocks, and may be too long to keep."""

from __future__ import annotations

import math

import numpy as np

from wavecore._support.types import Array
from wavecore.analysis._crossings import measure_waves

_LONGEST_WAVE = 2**21  # samples; it bounds the memory if a record stops crossing zero
_SPAN_SECONDS = 1800.0  # the usual length of a sea state
_MOST_SPANS = 4000  # more than a picture can tell apart


class RunningStatistics:
    """The same Hm0, Tz, highest wave and highest crest as the whole record would give."""

    def __init__(self, dt: float) -> None:
        self._dt = dt
        self._samples = 0
        self._sum_of_squares = 0.0
        self._waves = 0
        self._sum_of_periods = 0.0
        self._highest_wave = 0.0
        self._highest_crest = -math.inf
        self._unfinished_wave: Array = np.empty(0)

    def add(self, block: Array) -> None:
        self._samples += block.size
        self._sum_of_squares += float(np.sum(np.square(block, dtype=np.float64)))

        joined = np.r_[self._unfinished_wave, block]
        waves = measure_waves(joined, self._dt)
        self._waves += waves.count
        self._sum_of_periods += waves.period.sum()
        self._highest_wave = max(self._highest_wave, waves.height.max(initial=0))
        self._highest_crest = max(self._highest_crest, waves.max_crest)

        # The wave that is under way is measured with the next block, from just before it began.
        last_crossing = waves.start[-1] + waves.period[-1] if waves.count else 0.0
        before_crossing = int(last_crossing / self._dt) - 1
        first_kept = max(before_crossing, joined.size - _LONGEST_WAVE, 0)
        self._unfinished_wave = joined[first_kept:].copy()

    def statistics(self) -> dict[str, float]:
        """Of the blocks so far, by their names in `WaveStatistics`."""
        return {
            "hm0": 4 * math.sqrt(self._sum_of_squares / self._samples),
            "tz": float(self._sum_of_periods / self._waves) if self._waves else math.nan,
            "hmax": float(self._highest_wave) if self._waves else math.nan,
            "max_crest": self._highest_crest,
        }


class RunningOutline:
    """The extremes and the Hm0 of each span of a record, which stand for it in a picture."""

    def __init__(self, dt: float, samples: int) -> None:
        """`samples` is the length that the whole record will have."""
        self._dt = dt
        self._span = max(round(_SPAN_SECONDS / dt), samples // _MOST_SPANS, 1)  # samples
        self._samples = 0
        count = math.ceil(samples / self._span)
        self._lowest = np.full(count, math.inf)
        self._highest = np.full(count, -math.inf)
        self._sum_of_squares = np.zeros(count)

    def add(self, block: Array) -> None:
        first_span, already_filled = divmod(self._samples, self._span)
        # Where each span starts in this block. The first may have begun in an earlier one.
        starts = np.maximum(np.arange(-already_filled, block.size, self._span), 0)
        spans = slice(first_span, first_span + starts.size)
        lowest = np.minimum.reduceat(block, starts)
        highest = np.maximum.reduceat(block, starts)
        self._lowest[spans] = np.minimum(self._lowest[spans], lowest)
        self._highest[spans] = np.maximum(self._highest[spans], highest)
        self._sum_of_squares[spans] += np.add.reduceat(np.square(block, dtype=np.float64), starts)
        self._samples += block.size

    def spans(self) -> Array:
        """Four rows: each span's middle time in s, its lowest and highest values, and its Hm0."""
        edges = np.minimum(np.arange(self._lowest.size + 1) * self._span, self._samples)
        lengths = np.diff(edges)
        middle = (edges[1:] + edges[:-1]) / 2 * self._dt
        hm0 = 4 * np.sqrt(self._sum_of_squares / lengths)
        # A last span that is under half filled would give an unreliable Hm0.
        filled = lengths >= min(self._span, self._samples) / 2
        return np.array([middle, self._lowest, self._highest, hm0])[:, filled]
