"""Second-order transfer functions of pairs of waves, in Sharma and Dean's form.

A table of waves has the rows σ, kx, ky, g kx/σ, g ky/σ and (g²k² - σ⁴)/σ. A quantity is a kind, an
axis, a level and a density. Its transfer function here is real: see `QUARTER_TURN`.
"""

from __future__ import annotations

import math

import numpy as np

from wavecore._kernels.elementary import exp, expm1
from wavecore._kernels.jit import inline, kernel
from wavecore._support.types import Array

ELEVATION, SLOPE, VELOCITY, ACCELERATION, PRESSURE = range(5)
X, Y, Z = range(3)
# The kinds and axes whose transfer function is i times the real one that is given.
QUARTER_TURN = {(SLOPE, X), (SLOPE, Y), (VELOCITY, Z), (ACCELERATION, X), (ACCELERATION, Y)}
DEEPEST = 1e9  # m, in place of an infinite depth
_TILE = 256
_OMEGA, _KX, _KY, _K, _EXCESS, _POTENTIAL, _HEIGHT, _ROWS = range(8)
_SAME_WAVE = 1e-12  # K over the waves' own k, at which their difference is a constant


Wave = tuple[float, float, float, float, float, float]


@inline
def _wave(waves: Array, i: int) -> Wave:
    return waves[0, i], waves[1, i], waves[2, i], waves[3, i], waves[4, i], waves[5, i]


@inline
def _size(one: Wave, other: Wave, s: float) -> float:
    """K, from the vectors' parts, as the cosine rule cancels badly."""
    x, y = other[1] + s * one[1], other[2] + s * one[2]
    return math.sqrt(x * x + y * y)


@inline
def _bound(
    one: Wave, other: Wave, s: float, size: float, excess: float, g: float
) -> tuple[float, float]:
    """The potential and the height of the wave other + s·one. tanh Kh is excess/(2 - excess)."""
    w, rest = other[0] + s * one[0], 2.0 - excess
    q = 0.5 * (other[3] * one[3] + other[4] * one[4] - s * one[0] * other[0])
    p = (q * w + 0.25 * (other[5] + s * one[5])) * rest / (g * size * excess - w * w * rest)
    return p, (0.25 * (one[0] * one[0] + other[0] * other[0]) - 0.5 * q - p * w) * (1 / g)


@inline
def _couple(
    waves: Array, i: int, first: int, count: int, s: float, h: float, g: float, out: Array
) -> None:
    """Fill the rows of `out` for the bound waves j + s·i, for `count` waves from j = `first`."""
    one, size, excess = _wave(waves, i), out[_K], out[_EXCESS]
    start, least = np.uint64(first), _SAME_WAVE * math.hypot(one[1], one[2])
    for row in (_OMEGA, _KX, _KY):
        own, others, line = s * waves[row, i], waves[row][first:], out[row]
        for j in range(count):
            line[j] = others[j] + own
    for j in range(np.uint64(count)):
        size[j] = _size(one, _wave(waves, start + j), s)
    for j in range(count):
        excess[j] = -expm1(-2.0 * h * size[j])
    potential, height = out[_POTENTIAL], out[_HEIGHT]
    for j in range(np.uint64(count)):
        p, level = _bound(one, _wave(waves, start + j), s, size[j], excess[j], g)
        potential[j] = p if size[j] > least else 0.0
        height[j] = level if size[j] > least else 0.0


@inline
def _quantity(row: Array, count: int, quantity: Array, h: float, out: Array) -> None:
    kind, axis, z, rho = int(quantity[0]), int(quantity[1]), quantity[2], quantity[3]
    omega, along, size = row[_OMEGA], row[_KX + min(axis, Y)], row[_K]
    if kind <= SLOPE:
        height = row[_HEIGHT]
        for j in range(count):
            out[j] = height[j] if kind == ELEVATION else -along[j] * height[j]
        return
    potential, excess = row[_POTENTIAL], row[_EXCESS]
    vertical = kind != PRESSURE and axis == Z
    sign = -1.0 if vertical else 1.0
    for j in range(count):
        profile = exp(size[j] * z) + sign * exp(-size[j] * (z + 2.0 * h))
        out[j] = -potential[j] * profile / (2.0 - excess[j])
    for j in range(count):
        if kind == PRESSURE:
            out[j] *= rho * omega[j]
        else:
            rate = sign * omega[j] if kind == ACCELERATION else 1.0
            out[j] *= rate * (size[j] if vertical else along[j])


@inline
def _bernoulli(flow: Array, i: int, first: int, count: int, s: float, out: Array) -> None:
    """Add -½ρ|u|², from tables of each wave's three velocities times √ρ/2."""
    u, v, w = flow[0, i], flow[1, i], s * flow[2, i]
    us, vs, ws = flow[0][first:], flow[1][first:], flow[2][first:]
    for j in range(count):
        out[j] -= u * us[j] + v * vs[j] - w * ws[j]


@kernel
def transfer(
    waves: Array,
    flows: Array,
    runs: Array,
    s: float,
    quantities: Array,
    h: float,
    g: float,
    out: Array,
) -> None:
    """Each quantity's H, as (quantities, pairs), for the pairs of `runs`.

    A run (i, first, count) pairs wave i with `count` waves from `first` on, as j + s·i.
    """
    row, done = np.empty((_ROWS, _TILE)), 0
    for run in range(runs.shape[0]):
        i, stop = runs[run, 0], runs[run, 1] + runs[run, 2]
        for first in range(runs[run, 1], stop, _TILE):
            count = min(_TILE, stop - first)
            _couple(waves, i, first, count, s, h, g, row)
            for q in range(quantities.shape[0]):
                _quantity(row, count, quantities[q], h, out[q][done:])
                if quantities[q, 0] == PRESSURE:
                    _bernoulli(flows[q], i, first, count, s, out[q][done:])
            done += count


@kernel
def harmonics(
    waves: Array,
    flows: Array,
    amplitude: Array,
    s: float,
    quantities: Array,
    h: float,
    g: float,
    out: Array,
) -> None:
    """Add each pair of evenly spaced waves into bin j + s·i, once for j ≥ i and half for j = i.

    `amplitude` is (points, 2, waves) and `out` is (quantities, points, 2, bins), as real and
    imaginary parts.
    """
    n, row, gain = waves.shape[1], np.empty((_ROWS, _TILE)), np.empty(_TILE)
    for i in range(n):
        for first in range(i, n, _TILE):
            count, place = min(_TILE, n - first), first + int(s) * i
            _couple(waves, i, first, count, s, h, g, row)
            for q in range(quantities.shape[0]):
                _quantity(row, count, quantities[q], h, gain)
                if quantities[q, 0] == PRESSURE:
                    _bernoulli(flows[q], i, first, count, s, gain)
                gain[0] *= 0.5 if first == i else 1.0
                for point in range(amplitude.shape[0]):
                    a, b = amplitude[point, 0, i], s * amplitude[point, 1, i]
                    res, ims = amplitude[point, 0][first:], amplitude[point, 1][first:]
                    real, imaginary = out[q, point, 0][place:], out[q, point, 1][place:]
                    for j in range(count):
                        real[j] += gain[j] * (a * res[j] - b * ims[j])
                        imaginary[j] += gain[j] * (a * ims[j] + b * res[j])


@kernel
def surface_harmonics(
    waves: Array, amplitude: Array, h: float, g: float, sums: Array, differences: Array
) -> None:
    """`harmonics` of the elevation at one point, the usual case, with both signs in one pass."""
    n = waves.shape[1]
    size, excess = np.empty(2 * _TILE), np.empty(2 * _TILE)
    plus, minus = np.empty(_TILE), np.empty(_TILE)
    for i in range(n):
        one, a, b = _wave(waves, i), amplitude[0, i], amplitude[1, i]
        for first in range(i, n, _TILE):
            count, start = np.uint64(min(_TILE, n - first)), np.uint64(first)
            for j in range(count):
                other = _wave(waves, start + j)
                size[j], size[count + j] = _size(one, other, 1.0), _size(one, other, -1.0)
            for j in range(count + count):
                excess[j] = -expm1(-2.0 * h * size[j])
            for j in range(count):
                other = _wave(waves, start + j)
                plus[j] = _bound(one, other, 1.0, size[j], excess[j], g)[1]
                minus[j] = _bound(one, other, -1.0, size[count + j], excess[count + j], g)[1]
            if first == i:
                plus[0], minus[0] = plus[0] / 2, 0.0
            res, ims = amplitude[0][first:], amplitude[1][first:]
            sum_re, sum_im = sums[0][first + i :], sums[1][first + i :]
            gap_re, gap_im = differences[0][first - i :], differences[1][first - i :]
            for j in range(count):
                sum_re[j] += plus[j] * (a * res[j] - b * ims[j])
                sum_im[j] += plus[j] * (a * ims[j] + b * res[j])
            for j in range(count):
                gap_re[j] += minus[j] * (a * res[j] + b * ims[j])
                gap_im[j] += minus[j] * (a * ims[j] - b * res[j])
