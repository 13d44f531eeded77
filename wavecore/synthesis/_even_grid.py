"""Sums of cosines on an evenly spaced grid of places: a tiled non-uniform FFT in two dimensions."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from wavecore import _fft
from wavecore._kernels import grid, harmonic, sums
from wavecore._kernels.primitives import SPREAD_WIDTH
from wavecore._support.types import Array
from wavecore.synthesis._even_times import BETA, KEPT, block_gain

_SIZES = (64, 96, 128, 192, 256, 320, 384, 512, 640, 768, 1024, 1280, 1536)
_TILE_COST = 64  # points of transform that a further tile along an axis is worth
_ROWS = 16  # transformed at once
_OUTER = 0
_INNER = 1


class Axis(NamedTuple):
    """Evenly spaced places, and the cycles that each wave lags by for a metre of them."""

    first: float
    step: float
    points: int
    cycles: Array

    def lag(self, point: int) -> Array:
        """Each wave's lag at one of the places, in cycles."""
        return self.cycles * (self.first + self.step * point)


def _transform_size(points: int) -> int:
    def cost(size: int) -> int:
        tiles = math.ceil(points / (size * KEPT))
        return tiles * (size + _TILE_COST)

    return min(_SIZES, key=cost)


class EvenGrid:
    """Evaluates waves of given wavenumbers on a grid of (outer, inner) places."""

    def __init__(self, outer: Axis, inner: Axis) -> None:
        self.outer = outer
        self.inner = inner
        self.outer_size = _transform_size(outer.points)
        self.inner_size = _transform_size(inner.points)
        cycles_a_step = np.array([-outer.step * outer.cycles, -inner.step * inner.cycles])
        cycles_a_step -= np.rint(cycles_a_step)
        # A cosine is even, so every wave can be made to advance along the inner axis.
        self.sign = np.copysign(1.0, cycles_a_step[_INNER])
        position = cycles_a_step * self.sign * np.array([[self.outer_size], [self.inner_size]])

        # Waves are sorted by their row. NumPy sorts 16-bit keys in linear time.
        self.order = np.argsort(position[_INNER].astype(np.int16), kind="stable")
        position = position.take(self.order, axis=1)
        cells = np.floor(position)
        self.weights = np.empty((2, self.order.size * SPREAD_WIDTH))
        for offset, weights in zip(position - cells, self.weights, strict=True):
            sums.spreading_weights(offset, BETA, weights)
        self.cells = cells.astype(np.int64)
        self.cells[_OUTER] %= self.outer_size

        # Rows beyond the shortest wave are empty, and are not transformed.
        reached = self.cells[_INNER, -1] + SPREAD_WIDTH + 1
        self.rows = math.ceil(reached / _ROWS) * _ROWS
        self.waves_below_row = np.searchsorted(self.cells[_INNER], np.arange(self.rows))

    def fill(self, amplitude: Array, turns: Array, out: Array) -> None:
        """Fill `out`, which is contiguous, given the waves' phases at the origin."""
        height = block_gain(self.outer_size).size
        width = block_gain(self.inner_size).size
        for top in range(0, out.shape[0], height):
            for left in range(0, out.shape[1], width):
                at_centre = turns - self.outer.lag(top + height // 2)
                at_centre -= self.inner.lag(left + width // 2)
                strength = amplitude * harmonic.phasor(at_centre * self.sign)
                columns = self._along_outer(strength[self.order], min(height, len(out) - top))
                self._along_inner(columns, out, top, left)

    def _along_outer(self, strength: Array, height: int) -> Array:
        """Spread the waves and transform them: (outer places, inner wavenumbers)."""
        gain = 2 * block_gain(self.outer_size)  # This transform is complex, so it is not halved.
        columns = np.empty((height, self.rows), np.complex128)
        plan = _fft.plan(_fft.ComplexRows, self.outer_size, np.complex128, _ROWS)
        for first in range(0, self.rows, _ROWS):
            grid.spread_rows(
                strength, self.cells, self.weights, self.waves_below_row, first, plan.source
            )
            grid.turn_rows(plan.execute(), gain, first, columns)
        return columns

    def _along_inner(self, columns: Array, out: Array, top: int, left: int) -> None:
        """Transform to the real values of the tile whose corner is at (top, left)."""
        gain = block_gain(self.inner_size)
        plan = _fft.plan(_fft.InverseRows, self.inner_size, rows=_ROWS)
        for first in range(0, len(columns), _ROWS):
            rows = columns[first : first + _ROWS]
            grid.fold_rows(rows, plan.source)
            plan.source[len(rows) :] = 0.0
            grid.deconvolve_rows(plan.execute(), gain, out, top + first, left, len(rows))
