"""Sums of cosines on an evenly spaced grid of places: a tiled non-uniform FFT in two dimensions."""

from __future__ import annotations

import itertools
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


class Axis(NamedTuple):
    """Evenly spaced places, and the cycles that each wave lags by for a metre of them."""

    first: float
    step: float
    points: int
    cycles: Array


def _transform_size(points: int) -> int:
    return min(_SIZES, key=lambda size: math.ceil(points / (size * KEPT)) * (size + _TILE_COST))


class EvenGrid:
    """Evaluates waves of given wavenumbers on a grid of (outer, inner) places."""

    def __init__(self, outer: Axis, inner: Axis) -> None:
        self.axes = outer, inner
        self.sizes = _transform_size(outer.points), _transform_size(inner.points)
        steps = np.array([-axis.step * axis.cycles for axis in self.axes])
        steps -= np.rint(steps)
        # A cosine is even, so every wave can be made to advance along the inner axis.
        self.sign = np.copysign(1.0, steps[1])
        position = steps * self.sign * np.array(self.sizes)[:, None]
        self.order = np.argsort(position[1].astype(np.int16), kind="stable")
        position = position.take(self.order, axis=1)
        cells = np.floor(position)
        self.weights = np.empty((2, self.order.size * SPREAD_WIDTH))
        for offset, weights in zip(position - cells, self.weights, strict=True):
            sums.spreading_weights(offset, BETA, weights)
        self.cells = cells.astype(np.int64)
        self.cells[0] %= self.sizes[0]
        # Rows beyond the shortest wave are empty, and are not transformed.
        self.rows = math.ceil((self.cells[1, -1] + SPREAD_WIDTH + 1) / _ROWS) * _ROWS
        self.below = np.searchsorted(self.cells[1], np.arange(self.rows))

    def __call__(self, amplitude: Array, turns: Array, out: Array) -> None:
        """Fill `out`, which is contiguous, given the waves' phases at the origin."""
        spans = [block_gain(size).size for size in self.sizes]
        starts = (range(0, count, span) for count, span in zip(out.shape, spans, strict=True))
        for corner in itertools.product(*starts):
            phase = turns.copy()
            for axis, start, span in zip(self.axes, corner, spans, strict=True):
                phase -= axis.cycles * (axis.first + axis.step * (start + span // 2))
            strength = (amplitude * harmonic.phasor(phase * self.sign))[self.order]
            self._tile(strength, out, *corner)

    def _tile(self, strength: Array, out: Array, top: int, left: int) -> None:
        outer_gain, inner_gain = 2 * block_gain(self.sizes[0]), block_gain(self.sizes[1])
        columns = np.empty((min(outer_gain.size, len(out) - top), self.rows), np.complex128)
        outer = _fft.plan(_fft.ComplexRows, self.sizes[0], np.complex128, _ROWS)
        for first in range(0, self.rows, _ROWS):
            grid.spread_rows(strength, self.cells, self.weights, self.below, first, outer.source)
            grid.turn_rows(outer.execute(), outer_gain, first, columns)
        inner = _fft.plan(_fft.InverseRows, self.sizes[1], rows=_ROWS)
        for first in range(0, len(columns), _ROWS):
            some = columns[first : first + _ROWS]
            grid.fold_rows(some, inner.source)
            inner.source[len(some) :] = 0.0
            grid.deconvolve_rows(inner.execute(), inner_gain, out, top + first, left, len(some))
