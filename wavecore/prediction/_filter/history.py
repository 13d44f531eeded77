"""The recent readings of a predictor's sensors, and the watch for one that has stuck."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from wavecore import _fft
from wavecore._kernels import forecast
from wavecore._support.types import Array

_BLOCK_VALUES = 2**19  # features held at once when a whole record is taken
_FEWEST_BLOCK_ROWS = 64
_FEWEST_STILL_SAMPLES = 16  # A coarse sensor may repeat a reading a few times.


def samples_until_stuck(tp: float, dt: float) -> int:
    """A sensor has stuck once it stands still for a peak period while another moves."""
    return max(round(tp / dt), _FEWEST_STILL_SAMPLES)


class History:
    """A ring of readings, in the layout of the kernels, which turn a stuck sensor's into NaN."""

    def __init__(self, edges: Array, sensors: int, stuck_after: int) -> None:
        self.edges = edges
        self.ring = np.zeros((2 * edges[-1] + 1, sensors))
        self.ring[-1] = np.nan  # The last row holds the previous readings, and there are none yet.
        self.state = np.zeros(forecast.STATE_SIZE + sensors, np.int64)
        self.state[forecast.STUCK_AFTER] = stuck_after
        self.features = _fft.aligned((edges.size - 1) * sensors)
        """Those of the latest live forecast."""
        self.features[:] = 0.0
        self.seen = 0
        """The number of samples taken."""

    def readings(self) -> Array:
        """Those that it holds, newest first, as (samples, sensors)."""
        held = min(self.seen, int(self.edges[-1]))
        newest = self.state[forecast.POSITION]
        return self.ring[newest : newest + held]

    def take(self, records: Array, levels: Array) -> Iterator[tuple[int, Array]]:
        """Take (sensors, n) readings, and give the features that follow each, less `levels`.

        They come in blocks of rows, each with the number of its first sample. A block is
        overwritten by the next.
        """
        rows = max(_BLOCK_VALUES // levels.size, _FEWEST_BLOCK_ROWS)
        block = np.zeros((rows, levels.size))
        for start in range(0, records.shape[1], rows):
            samples = np.array(records[:, start : start + rows].T, order="C")
            forecast.feature_rows(samples, self.ring, self.state, self.edges, levels, block)
            self.seen += len(samples)
            yield start, block[: len(samples)]

    def fill(self, records: Array) -> None:
        """Take the end of (sensors, n) readings, with no forecast."""
        # What comes before the span that is kept shows whether a sensor has stuck.
        recent = records[:, -2 * int(self.edges[-1]) :]
        for _ in self.take(recent, np.zeros(self.features.size)):
            pass

    def restore(self, ring: Array, state: Array, features: Array, seen: int) -> None:
        """Take over a saved history. It is checked, since the kernels check no index."""
        same_shapes = ring.shape == self.ring.shape and state.shape == self.state.shape
        if not same_shapes or state.min() < 0 or state[forecast.POSITION] >= self.edges[-1]:
            raise ValueError("its history does not fit its filter")
        self.ring[:] = ring
        self.state[:] = state
        self.features[:] = features
        self.seen = seen
