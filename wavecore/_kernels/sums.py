"""Sums of cosines of any frequencies: directly, or at even times by a non-uniform FFT.

For the non-uniform FFT, `spread` puts each wave on `SPREAD_WIDTH` neighbouring cells of a
half-spectrum, the caller transforms that, and `deconvolve` divides the spreading out again.
Phases are in turns.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from wavecore._kernels.elementary import cos_sin_turns, cos_turns, exp, fraction_of_product
from wavecore._kernels.jit import inline, kernel
from wavecore._kernels.primitives import SPREAD_WIDTH, add_run, fma
from wavecore._support.types import Array

# Cells added to each end of the half-spectrum, for waves whose spreading passes 0 Hz or Nyquist.
MARGIN = SPREAD_WIDTH // 2

_TILE = 256  # points whose times, places and sums fit the first cache


class _Wave(NamedTuple):
    """A row of the table `waves` of a direct sum."""

    amplitude: float
    frequency: float
    cycles_x: float
    """kx/2π, in cycles per metre."""
    cycles_y: float
    phase: float


@inline
def _wave(waves: Array, k: int) -> _Wave:
    return _Wave(waves[k, 0], waves[k, 1], waves[k, 2], waves[k, 3], waves[k, 4])


@inline
def _phase_at(wave: _Wave, t: float, x: float, y: float) -> float:
    """f t - (kx x + ky y)/2π + phase, less the whole turns of f t so that a late time is exact."""
    in_space = wave.phase - wave.cycles_x * x - wave.cycles_y * y
    return fraction_of_product(wave.frequency, t) + in_space


@kernel
def direct(waves: Array, t: Array, x: Array, y: Array, out: Array) -> None:
    """Σ amplitude · cos(2π phase) at each point (t, x, y). Each row of `waves` is a `_Wave`."""
    for start in range(0, out.size, _TILE):
        stop = start + _TILE
        tile_t = t[start:stop]
        tile_x = x[start:stop]
        tile_y = y[start:stop]
        total = out[start:stop]
        for i in range(total.size):
            total[i] = 0.0
        for k in range(waves.shape[0]):
            wave = _wave(waves, k)
            for i in range(total.size):
                phase = _phase_at(wave, tile_t[i], tile_x[i], tile_y[i])
                total[i] += wave.amplitude * cos_turns(phase)


@kernel
def direct_many(waves: Array, gains: Array, t: Array, x: Array, y: Array, out: Array) -> None:
    """Add `direct` of several responses, which share the sines, to the rows of `out`.

    `gains` is complex, (responses, waves).
    """
    cos = np.empty(_TILE)
    sin = np.empty(_TILE)
    for start in range(0, t.size, _TILE):
        stop = start + _TILE
        tile_t = t[start:stop]
        tile_x = x[start:stop]
        tile_y = y[start:stop]
        for k in range(waves.shape[0]):
            wave = _wave(waves, k)
            for i in range(tile_t.size):
                cos[i], sin[i] = cos_sin_turns(_phase_at(wave, tile_t[i], tile_x[i], tile_y[i]))
            for response in range(gains.shape[0]):
                re = wave.amplitude * gains[response, k].real
                im = wave.amplitude * gains[response, k].imag
                total = out[response][start:stop]
                for i in range(tile_t.size):
                    total[i] += re * cos[i] - im * sin[i]


@inline
def _two_sum(a: float, b: float) -> tuple[float, float]:
    """a + b as it is rounded, and exactly what the rounding lost."""
    total = a + b
    b_kept = total - a
    a_kept = total - b_kept
    return total, (a - a_kept) + (b - b_kept)


@inline
def _off_grid(t: float, t0: float, dt: float, i: int) -> float:
    """t - (t0 + i·dt), without the rounding of either sum."""
    elapsed, lost = _two_sum(t, -t0)
    return fma(-float(i), dt, elapsed) + lost


@kernel
def count_off_grid(t: Array, dt: float, small: float, large: float) -> tuple[int, int]:
    """How many times lie further than `small`, and than `large`, from t[0] + i·dt. NaN does."""
    over_small = 0
    over_large = 0
    for i in range(t.size):
        distance = abs(_off_grid(t[i], t[0], dt, i))
        if not distance <= small:
            over_small += 1
        if not distance <= large:
            over_large += 1
    return over_small, over_large


@kernel
def correct_off_grid(t: Array, dt: float, rate: Array, out: Array) -> None:
    """Move values from the even grid to the times `t`, to first order in their `rate` of change."""
    for i in range(t.size):
        out[i] += rate[i] * _off_grid(t[i], t[0], dt, i)


@kernel
def arrange(cell: Array, order: Array, runs: Array) -> int:
    """Group waves by their cells, with a counting sort, and return the number of groups.

    `order` receives the waves' indices. Each group gets a row (cell, start, stop) of `runs`, where
    order[start:stop] are its waves. Neighbouring cells overlap on the grid and would wait for each
    other's stores, so they are visited `SPREAD_WIDTH` apart.
    """
    highest = 0
    for k in range(cell.size):
        highest = max(highest, cell[k])
    waves_in = np.zeros(highest + 1, np.int64)
    for k in range(cell.size):
        waves_in[cell[k]] += 1

    next_place = waves_in  # Each count is read once, so its memory can then hold a place.
    run = 0
    start = 0
    for first_cell in range(SPREAD_WIDTH):
        for this_cell in range(first_cell, highest + 1, SPREAD_WIDTH):
            stop = start + waves_in[this_cell]
            if stop > start:
                runs[run, 0] = this_cell
                runs[run, 1] = start
                runs[run, 2] = stop
                next_place[this_cell] = start
                run += 1
                start = stop

    for k in range(cell.size):
        order[next_place[cell[k]]] = k
        next_place[cell[k]] += 1
    return run


@kernel
def spreading_weights(offset: Array, beta: float, weights: Array) -> None:
    """`SPREAD_WIDTH` weights for each wave, which lies `offset` into its cell.

    They are exp(β(√(1 - z²) - 1)) of Barnett et al. (2019), where z is the distance from the wave
    to a cell, over `MARGIN`.
    """
    z = weights  # The first pass borrows the memory of the result.
    for k in range(offset.size):
        for j in range(SPREAD_WIDTH):
            z[k * SPREAD_WIDTH + j] = (j + 1 - MARGIN - offset[k]) * (1 / MARGIN)
    for i in range(weights.size):
        semicircle = math.sqrt(max(1.0 - z[i] * z[i], 0.0))
        weights[i] = exp(beta * (semicircle - 1.0))


@kernel
def spread(
    waves: Array, runs: Array, weights: Array, t0: float, dt: float, centre: int, grid: Array
) -> None:
    """Fill `grid`, a half-spectrum with its margins, with the waves as they are at t0 + centre·dt.

    The rows of `waves` are the amplitudes, frequencies and phases, in the order of `arrange`, which
    also gives `runs`. The `weights` are from `spreading_weights`.
    """
    # The time is carried in two floats, so that the phases do not drift.
    elapsed = fma(float(centre), dt, 0.0)  # A plain product could be fused into the next sum.
    time, lost_in_sum = _two_sum(t0, elapsed)
    lost_in_product = fma(float(centre), dt, -elapsed)
    time_lost = lost_in_sum + lost_in_product

    amplitude = waves[0]
    frequency = waves[1]
    phase = waves[2]
    strengths = np.empty(2 * amplitude.size)
    for k in range(amplitude.size):
        turns = fraction_of_product(frequency[k], time) + (frequency[k] * time_lost + phase[k])
        cos, sin = cos_sin_turns(turns)
        size = amplitude[k]
        strengths[2 * k] = size * cos
        strengths[2 * k + 1] = size * sin

    as_reals = grid.view(np.float64)
    for j in range(as_reals.size):
        as_reals[j] = 0.0
    for run in range(runs.shape[0]):
        cell = runs[run, 0]
        add_run(grid, cell + 1, weights, strengths, runs[run, 1], runs[run, 2])

    # In a real record, what lies past 0 Hz or Nyquist is the conjugate of its mirror image.
    nyquist = grid.size - 1 - MARGIN
    for j in range(MARGIN + 1):
        grid[MARGIN + j] += grid[MARGIN - j].conjugate()
        grid[nyquist - j] += grid[nyquist + j].conjugate()


@inline
def copy_around_zero(periodic: Array, gain: Array, out: Array) -> None:
    """out = gain · the points of `periodic` from -gain.size/2 on. `out` may end before `gain`."""
    half = gain.size // 2
    before_zero = periodic[periodic.size - half :]
    for i in range(min(half, out.size)):
        out[i] = before_zero[i] * gain[i]
    later_out = out[half:]
    later_gain = gain[half:]
    for i in range(later_out.size):
        later_out[i] = periodic[i] * later_gain[i]


@kernel
def deconvolve(block: Array, gain: Array, out: Array) -> None:
    """Copy the samples around time zero of a transformed `block`, times `gain`, into `out`."""
    copy_around_zero(block, gain, out)
