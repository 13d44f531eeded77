"""Sums of arbitrary cosines: directly, and by spreading onto a grid for a transform."""

from __future__ import annotations

import math

import numpy as np

from wavecore._kernels.elementary import cos_sin_turns, cos_turns, exp, fraction_of_product
from wavecore._kernels.jit import inline, kernel
from wavecore._kernels.primitives import SPREAD_WIDTH, add_run, fma
from wavecore._support.types import Array

_TILE = 256
# Cells added to each end of the half-spectrum, for kernels that overhang 0 Hz or Nyquist.
MARGIN = SPREAD_WIDTH // 2


@kernel
def direct(waves: Array, t: Array, x: Array, y: Array, out: Array) -> None:
    """Σ a cos 2π(f t - u x - v y + p) at each point; a row of `waves` is a, f, u, v, p."""
    for start in range(0, out.size, _TILE):
        stop = start + _TILE
        ts, xs, ys, total = t[start:stop], x[start:stop], y[start:stop], out[start:stop]
        for i in range(total.size):
            total[i] = 0.0
        for k in range(waves.shape[0]):
            a, f, u, v, p = waves[k, 0], waves[k, 1], waves[k, 2], waves[k, 3], waves[k, 4]
            for i in range(total.size):
                in_space = p - u * xs[i] - v * ys[i]
                total[i] += a * cos_turns(fraction_of_product(f, ts[i]) + in_space)


@kernel
def direct_many(waves: Array, gains: Array, t: Array, x: Array, y: Array, out: Array) -> None:
    """Add `direct` for each row of complex `gains` to a row of `out`; they share the sines."""
    cos, sin = np.empty(_TILE), np.empty(_TILE)
    for start in range(0, t.size, _TILE):
        stop = start + _TILE
        ts, xs, ys = t[start:stop], x[start:stop], y[start:stop]
        for k in range(waves.shape[0]):
            a, f, u, v, p = waves[k, 0], waves[k, 1], waves[k, 2], waves[k, 3], waves[k, 4]
            for i in range(ts.size):
                in_space = p - u * xs[i] - v * ys[i]
                cos[i], sin[i] = cos_sin_turns(fraction_of_product(f, ts[i]) + in_space)
            for row in range(gains.shape[0]):
                re, im, total = a * gains[row, k].real, a * gains[row, k].imag, out[row][start:stop]
                for i in range(ts.size):
                    total[i] += re * cos[i] - im * sin[i]


@inline
def _two_sum(a: float, b: float) -> tuple[float, float]:
    total = a + b
    part = total - a
    return total, (a - (total - part)) + (b - part)


@inline
def _off_grid(t: float, t0: float, dt: float, i: int) -> float:
    elapsed, error = _two_sum(t, -t0)
    return fma(-float(i), dt, elapsed) + error


@kernel
def count_off_grid(t: Array, dt: float, small: float, large: float) -> tuple[int, int]:
    """How many times lie further than `small`, and than `large`, from t[0] + i·dt."""
    over_small = over_large = 0
    for i in range(t.size):
        distance = abs(_off_grid(t[i], t[0], dt, i))
        over_small += not distance <= small
        over_large += not distance <= large
    return over_small, over_large


@kernel
def correct_off_grid(t: Array, dt: float, rate: Array, out: Array) -> None:
    """Move values from the even grid to the times `t`, to first order."""
    for i in range(t.size):
        out[i] += rate[i] * _off_grid(t[i], t[0], dt, i)


@kernel
def arrange(cell: Array, order: Array, runs: Array) -> int:
    """Group waves by their cells; fill `runs` with each cell and its range in `order`.

    Neighbouring cells overlap on the grid and would wait for each other's stores, so they are
    visited a kernel's width apart. It returns the number of runs.
    """
    highest = 0
    for k in range(cell.size):
        highest = max(highest, cell[k])
    place = np.zeros(highest + 1, np.int64)
    for k in range(cell.size):
        place[cell[k]] += 1
    count = done = 0
    for first in range(SPREAD_WIDTH):
        for c in range(first, highest + 1, SPREAD_WIDTH):
            if place[c]:
                runs[count, 0], runs[count, 1], runs[count, 2] = c, done, done + place[c]
                place[c], done, count = done, done + place[c], count + 1
    for k in range(cell.size):
        order[place[cell[k]]] = k
        place[cell[k]] += 1
    return count


@kernel
def spreading_weights(offset: Array, beta: float, weights: Array) -> None:
    """The kernel exp(β(√(1 - z²) - 1)) of Barnett et al. (2019), for waves `offset` into a cell."""
    for k in range(offset.size):
        for j in range(SPREAD_WIDTH):
            weights[k * SPREAD_WIDTH + j] = (j + 1 - MARGIN - offset[k]) * (1 / MARGIN)
    for i in range(weights.size):
        weights[i] = exp(beta * (math.sqrt(max(1.0 - weights[i] * weights[i], 0.0)) - 1.0))


@kernel
def spread(
    waves: Array, runs: Array, weights: Array, t0: float, dt: float, centre: int, grid: Array
) -> None:
    """Put every wave on `grid` with its phase at t0 + centre·dt, then fold the margins in.

    The rows of `waves` are amplitude, frequency and phase in turns. Each row of `runs` is a cell
    and the range of waves in it. The time is carried in two floats, so the phase does not drift.
    """
    elapsed = fma(float(centre), dt, 0.0)
    time, error = _two_sum(t0, elapsed)
    error += fma(float(centre), dt, -elapsed)
    flat = grid.view(np.float64)
    for j in range(flat.size):
        flat[j] = 0.0
    a, f, p = waves[0], waves[1], waves[2]
    pairs = np.empty(2 * a.size)
    for k in range(a.size):
        cos, sin = cos_sin_turns(fraction_of_product(f[k], time) + (f[k] * error + p[k]))
        pairs[2 * k], pairs[2 * k + 1] = a[k] * cos, a[k] * sin
    for run in range(runs.shape[0]):
        add_run(grid, runs[run, 0] + 1, weights, pairs, runs[run, 1], runs[run, 2])
    nyquist = grid.size - 1 - MARGIN
    for j in range(MARGIN + 1):
        grid[MARGIN + j] += grid[MARGIN - j].conjugate()
        grid[nyquist - j] += grid[nyquist + j].conjugate()


@kernel
def deconvolve(block: Array, gain: Array, out: Array) -> None:
    """Copy the samples around time zero of a periodic `block`, times `gain`, into `out`."""
    half = gain.size // 2
    before = block[block.size - half :]
    for i in range(min(half, out.size)):
        out[i] = before[i] * gain[i]
    after, later_gain = out[half:], gain[half:]
    for i in range(after.size):
        after[i] = block[i] * later_gain[i]
