"""The recent readings of a predictor's sensors."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from wavecore._kernels import forecast
from wavecore._support.types import Array

_BLOCK_VALUES = 2**19


class History:
    def __init__(self, edges: Array, sensors: int, stuck_after: int) -> None:
        self.edges = edges
        self.ring = np.zeros((2 * edges[-1] + 1, sensors))
        self.ring[-1] = np.nan
        self.state = np.zeros(forecast.STATE_SIZE + sensors, np.int64)
        self.state[forecast.STUCK_AFTER] = stuck_after

    def take(self, records: Array, levels: Array) -> Iterator[tuple[int, Array]]:
        """Take (sensors, n) readings; give blocks of feature rows, each with its first column."""
        block = np.zeros((max(_BLOCK_VALUES // levels.size, 64), levels.size))
        for start in range(0, records.shape[1], len(block)):
            samples = np.array(records[:, start : start + len(block)].T, order="C")
            forecast.feature_rows(samples, self.ring, self.state, self.edges, levels, block)
            yield start, block[: len(samples)]

    def restore(self, ring: Array, state: Array) -> None:
        """Take over a saved history, once it is known that the kernels can follow it."""
        fits = ring.shape == self.ring.shape and state.shape == self.state.shape
        if not fits or state.min() < 0 or state[forecast.POSITION] >= self.edges[-1]:
            raise ValueError("its history does not fit its filter")
        self.ring[:], self.state[:] = ring, state
