"""Second-order transfer functions of pairs of waves, equal to those of Sharma and Dean (1981).

Linear waves i and j have amplitudes a, phases ψ, angular frequencies σ and wavenumber vectors k.
They force a bound wave at their sum (s = +1) and another at their difference (s = -1), with

    Ω = σj + s σi        K = kj + s ki        Ψ = ψj + s ψi.

Over all ordered pairs and both signs, the surface and the potential of second order are

    η = Σ ai aj L cos Ψ
    Φ = Σ ai aj P C(z) sin Ψ,    C(z) = cosh |K|(z + h) / cosh |K|h.

`_potential_and_height` gives P and L, and `_fill_gain` derives each quantity from them.

The kernels share these arguments:

    waves        (6, waves), with a row for each field of `_Wave`.
    quantities   (quantities, 4), with a column for each field of `_Quantity`.
    flows        (quantities, 3, waves). For a pressure, the amplitudes u, v and w of each wave's
                 velocity at that level, times √ρ/2. Other quantities do not read theirs.
    sign         s, as a float.
    depth        h, which is at most `DEEPEST`.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from wavecore._kernels.elementary import exp, expm1
from wavecore._kernels.jit import inline, kernel
from wavecore._support.types import Array

# The kinds of quantity, and their axes.
ELEVATION, SLOPE, VELOCITY, ACCELERATION, PRESSURE = range(5)
X, Y, Z = range(3)
# The kernels give real gains. For these kinds and axes the transfer function is i times the gain.
QUARTER_TURN = {(SLOPE, X), (SLOPE, Y), (VELOCITY, Z), (ACCELERATION, X), (ACCELERATION, Y)}
DEEPEST = 1e9  # m, in place of an infinite depth

_TILE = 256  # pairs whose intermediate values fit the first cache
_SAME_WAVE = 1e-12  # |K| over the waves' own k, below which their difference is a constant

# The rows of a tile of bound waves: Ω, the two parts of K, |K|, `_scaled_sinh`, P and L.
_OMEGA, _KX, _KY, _K, _SINH, _POTENTIAL, _HEIGHT, _ROWS = range(8)


class _Wave(NamedTuple):
    """A linear wave of unit amplitude."""

    sigma: float
    kx: float
    ky: float
    u: float
    """g kx/σ, its velocity along x at the still water level."""
    v: float
    """g ky/σ, the same along y."""
    forcing: float
    """E = (g²k² - σ⁴)/σ, which vanishes in deep water."""


class _Quantity(NamedTuple):
    kind: int
    axis: int
    z: float
    rho: float


@inline
def _wave(waves: Array, i: int | np.uint64) -> _Wave:
    return _Wave(waves[0, i], waves[1, i], waves[2, i], waves[3, i], waves[4, i], waves[5, i])


@inline
def _quantity(quantities: Array, q: int) -> _Quantity:
    kind = int(quantities[q, 0])
    axis = int(quantities[q, 1])
    return _Quantity(kind, axis, quantities[q, 2], quantities[q, 3])


@inline
def _bound_wavenumber(one: _Wave, other: _Wave, sign: float) -> float:
    """|K|, from the vectors' parts, because the cosine rule cancels badly."""
    kx = other.kx + sign * one.kx
    ky = other.ky + sign * one.ky
    return math.sqrt(kx * kx + ky * ky)


@inline
def _scaled_sinh(k: float, depth: float) -> float:
    """2 e^(-kh) sinh kh, which cannot overflow. The same multiple of cosh kh is 2 less this."""
    return -expm1(-2.0 * depth * k)


@inline
def _potential_and_height(
    one: _Wave, other: _Wave, sign: float, k: float, sinh: float, g: float
) -> tuple[float, float]:
    """P and L of the bound wave whose wavenumber |K| is `k`, given its `_scaled_sinh`.

        Q = (g² ki·kj/(σi σj) - s σi σj) / 2
        P = (Q Ω + (Ej + s Ei)/4) / (g |K| tanh |K|h - Ω²)
        L = ((σi² + σj²)/4 - Q/2 - P Ω) / g

    Q is the pair's part of the squared speed of the water at the surface.
    """
    omega = other.sigma + sign * one.sigma
    horizontal = other.u * one.u + other.v * one.v
    vertical = sign * one.sigma * other.sigma
    speed_squared = 0.5 * (horizontal - vertical)

    # The fraction is multiplied through by cosh |K|h, which saves the division in the tanh.
    cosh = 2.0 - sinh
    forcing = speed_squared * omega + 0.25 * (other.forcing + sign * one.forcing)
    detuning = g * k * sinh - omega * omega * cosh
    potential = forcing * cosh / detuning

    sigmas_squared = one.sigma * one.sigma + other.sigma * other.sigma
    height = (0.25 * sigmas_squared - 0.5 * speed_squared - potential * omega) * (1 / g)
    return potential, height


@inline
def _fill_bound_waves(
    waves: Array, i: int, first: int, count: int, sign: float, depth: float, g: float, bound: Array
) -> None:
    """Fill the tile `bound` for the pairs of wave i with `count` waves from `first` on."""
    one = _wave(waves, i)
    start = np.uint64(first)
    for row in (_OMEGA, _KX, _KY):  # σ, kx and ky are the same rows of `waves`.
        own = sign * waves[row, i]
        others = waves[row][first:]
        combined = bound[row]
        for j in range(count):
            combined[j] = others[j] + own

    k = bound[_K]
    for j in range(np.uint64(count)):
        k[j] = _bound_wavenumber(one, _wave(waves, start + j), sign)
    sinh = bound[_SINH]
    for j in range(count):
        sinh[j] = _scaled_sinh(k[j], depth)

    # The constant terms are left out, so that the mean level stays at 0.
    least_k = _SAME_WAVE * math.hypot(one.kx, one.ky)
    potentials = bound[_POTENTIAL]
    heights = bound[_HEIGHT]
    for j in range(np.uint64(count)):
        other = _wave(waves, start + j)
        potential, height = _potential_and_height(one, other, sign, k[j], sinh[j], g)
        potentials[j] = potential if k[j] > least_k else 0.0
        heights[j] = height if k[j] > least_k else 0.0


@inline
def _fill_profile(
    bound: Array, count: int, z: float, depth: float, vertical: bool, out: Array
) -> None:
    """-P C(z), or if `vertical` -P S(z), where S(z) = sinh |K|(z + h) / cosh |K|h."""
    k = bound[_K]
    sinh = bound[_SINH]
    potential = bound[_POTENTIAL]
    image_sign = -1.0 if vertical else 1.0
    for j in range(count):
        from_surface = exp(k[j] * z)
        image_in_bed = exp(-k[j] * (z + 2.0 * depth))
        cosh = 2.0 - sinh[j]
        out[j] = -potential[j] * (from_surface + image_sign * image_in_bed) / cosh


@inline
def _fill_gain(bound: Array, count: int, quantity: _Quantity, depth: float, gain: Array) -> None:
    """A quantity's real gain in each wave of the tile `bound`, but for Bernoulli's pressure.

    elevation   L                     slope           -Kx L
    u           -P C Kx               w               -P S |K|
    ∂u/∂t       -P C Kx Ω             ∂w/∂t           P S |K| Ω
    pressure    -P C ρ Ω
    """
    kind = quantity.kind
    omega = bound[_OMEGA]
    height = bound[_HEIGHT]
    k_along = bound[_KX + quantity.axis]  # Along z that is the row of |K|.
    vertical = kind != PRESSURE and quantity.axis == Z
    if kind == ELEVATION:
        for j in range(count):
            gain[j] = height[j]
        return
    if kind == SLOPE:
        for j in range(count):
            gain[j] = -k_along[j] * height[j]
        return

    _fill_profile(bound, count, quantity.z, depth, vertical, gain)
    quarter_turns = -1.0 if vertical else 1.0  # w has a factor i, and ∂/∂t brings another.
    for j in range(count):
        if kind == PRESSURE:
            gain[j] *= quantity.rho * omega[j]
        elif kind == VELOCITY:
            gain[j] *= k_along[j]
        else:
            gain[j] *= quarter_turns * omega[j] * k_along[j]


@inline
def _add_bernoulli(flow: Array, i: int, first: int, count: int, sign: float, gain: Array) -> None:
    """Add the pairs' part of the pressure -ρ|u|²/2, which is -ρ (ui uj + vi vj - s wi wj)/4."""
    u = flow[0, i]
    v = flow[1, i]
    w = sign * flow[2, i]
    other_u = flow[0][first:]
    other_v = flow[1][first:]
    other_w = flow[2][first:]
    for j in range(count):
        gain[j] -= u * other_u[j] + v * other_v[j] - w * other_w[j]


@kernel
def transfer(
    waves: Array,
    flows: Array,
    runs: Array,
    sign: float,
    quantities: Array,
    depth: float,
    g: float,
    out: Array,
) -> None:
    """Fill `out`, which is (quantities, pairs), with the real gains of the pairs in `runs`.

    Each row of `runs` is (i, first, count), and pairs wave i with `count` waves from `first` on.
    """
    bound = np.empty((_ROWS, _TILE))
    done = 0
    for run in range(runs.shape[0]):
        i = runs[run, 0]
        start = runs[run, 1]
        stop = start + runs[run, 2]
        for first in range(start, stop, _TILE):
            count = min(_TILE, stop - first)
            _fill_bound_waves(waves, i, first, count, sign, depth, g, bound)
            for q in range(quantities.shape[0]):
                quantity = _quantity(quantities, q)
                gain = out[q][done:]
                _fill_gain(bound, count, quantity, depth, gain)
                if quantity.kind == PRESSURE:
                    _add_bernoulli(flows[q], i, first, count, sign, gain)
            done += count


@inline
def _add_to_bins(
    gain: Array, amplitude: Array, i: int, first: int, count: int, sign: float, bins: Array
) -> None:
    """Add gain · aj · ai to bin j + i, or for a difference gain · aj · conj(ai) to bin j - i.

    `amplitude` and `bins` each have a row of real parts and a row of imaginary parts.
    """
    re = amplitude[0, i]
    im = sign * amplitude[1, i]
    other_re = amplitude[0][first:]
    other_im = amplitude[1][first:]
    first_bin = first + int(sign) * i
    total_re = bins[0][first_bin:]
    total_im = bins[1][first_bin:]
    for j in range(count):
        total_re[j] += gain[j] * (re * other_re[j] - im * other_im[j])
        total_im[j] += gain[j] * (re * other_im[j] + im * other_re[j])


@kernel
def harmonics(
    waves: Array,
    flows: Array,
    amplitude: Array,
    sign: float,
    quantities: Array,
    depth: float,
    g: float,
    out: Array,
) -> None:
    """Add the bound wave of each pair j ≥ i of evenly spaced waves into bin j + s·i.

    A wave with itself counts half, so the result is half the sum over all ordered pairs.
    `amplitude` is (points, 2, waves) and `out` is (quantities, points, 2, bins), where the axis of
    2 holds real and imaginary parts.
    """
    n = waves.shape[1]
    bound = np.empty((_ROWS, _TILE))
    gain = np.empty(_TILE)
    for i in range(n):
        for first in range(i, n, _TILE):
            count = min(_TILE, n - first)
            _fill_bound_waves(waves, i, first, count, sign, depth, g, bound)
            for q in range(quantities.shape[0]):
                quantity = _quantity(quantities, q)
                _fill_gain(bound, count, quantity, depth, gain)
                if quantity.kind == PRESSURE:
                    _add_bernoulli(flows[q], i, first, count, sign, gain)
                if first == i:
                    gain[0] *= 0.5
                for point in range(amplitude.shape[0]):
                    _add_to_bins(gain, amplitude[point], i, first, count, sign, out[q, point])


@kernel
def surface_harmonics(
    waves: Array, amplitude: Array, depth: float, g: float, sums: Array, differences: Array
) -> None:
    """`harmonics` of the elevation at one point, the usual case, with both signs in one pass.

    `amplitude` is (2, waves), and `sums` and `differences` are (2, bins).
    """
    n = waves.shape[1]
    # These two hold a tile's sums and then its differences, for one long loop of exponentials.
    k = np.empty(2 * _TILE)
    sinh = np.empty(2 * _TILE)
    sum_height = np.empty(_TILE)
    difference_height = np.empty(_TILE)
    for i in range(n):
        one = _wave(waves, i)
        for first in range(i, n, _TILE):
            start = np.uint64(first)
            count = np.uint64(min(_TILE, n - first))
            for j in range(count):
                other = _wave(waves, start + j)
                k[j] = _bound_wavenumber(one, other, 1.0)
                k[count + j] = _bound_wavenumber(one, other, -1.0)
            for j in range(count + count):
                sinh[j] = _scaled_sinh(k[j], depth)
            for j in range(count):
                other = _wave(waves, start + j)
                _, sum_height[j] = _potential_and_height(one, other, 1.0, k[j], sinh[j], g)
                _, difference_height[j] = _potential_and_height(
                    one, other, -1.0, k[count + j], sinh[count + j], g
                )
            if first == i:  # A wave's sum with itself counts half, and its difference is constant.
                sum_height[0] /= 2
                difference_height[0] = 0.0
            _add_to_bins(sum_height, amplitude, i, first, int(count), 1.0, sums)
            _add_to_bins(difference_height, amplitude, i, first, int(count), -1.0, differences)
