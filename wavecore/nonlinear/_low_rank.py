"""Second-order terms of a long-crested sea on harmonics, by a few transforms.

The gain of a sum is smooth and symmetric in its two frequencies, so it is Σ λ u(i) u(j), and each
term is the square of one transform. That of a difference is smooth in the lower frequency and the
difference, so it is Σ f(i) g(j - i), and each term is a correlation. The factors come from the
decomposition of a small sample, carried to every harmonic as in Nyström's method.

The transforms are in single precision wherever its rounding is within the tolerance too.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from wavecore import _fft
from wavecore._support.types import Array
from wavecore.nonlinear._pairs import Interaction

# The RMS error of the sums, and of the differences, over the channel's standard deviation. The
# largest error in a long record is some 15 times its RMS, and must stay under 1e-5.
_TOLERANCE = 3e-7
_SINGLE_ROUNDING = 5e-7  # of a product's size, after the transforms there and back
_NODES, _TEST_NODES = 56, 97
_HIGHEST_RANK = 24  # Past this the sample itself no longer resolves the gain.


class Factors(NamedTuple):
    """One quantity's factors, each (rank, waves)."""

    signs: Array
    sums: Array
    lower: Array
    gap: Array
    scale: float
    """A typical amplitude, which keeps the products in the range of single precision."""


def _nodes(first: float, count: int, wanted: int) -> Array:
    """Indices whose frequencies, counted from `first`, are evenly spread in their logarithm."""
    return np.unique(np.rint(np.geomspace(first, first + count - 1, wanted) - first).astype(int))


def _mass(nodes: Array, weight: Array) -> Array:
    """The root of the weight that lies nearest each node."""
    starts = np.r_[0, (nodes[:-1] + nodes[1:] + 1) // 2]
    return np.sqrt(np.add.reduceat(weight, starts))


def _rank(terms: Array, exact: Array, weight: Array, allowed: float) -> int | None:
    """The fewest of `terms` whose sum is as near `exact` as is allowed."""
    partial = np.concatenate([np.zeros_like(exact)[None], np.cumsum(terms, axis=0)])
    enough = np.sqrt(np.sum(((partial - exact) * weight) ** 2, axis=(1, 2))) <= allowed
    return int(np.argmax(enough)) if enough.any() else None


class Sample:
    """The gains that the factors of every quantity are drawn from, and those that test them.

    `interaction` has twice the waves that take part, so that a difference from any of them is
    defined. `first` is the first wave's harmonic, and `variance` that of each that takes part.
    """

    def __init__(self, interaction: Interaction, first: int, variance: Array) -> None:
        n, self.variance = variance.size, variance
        self.waves, self.test_waves = (_nodes(first, n, each) for each in (_NODES, _TEST_NODES))
        self.gaps, self.test_gaps = (1 + _nodes(1, n - 1, each) for each in (_NODES, _TEST_NODES))

        def rows(lower: Array, start: Array | int, sign: int) -> Array:
            runs = np.c_[lower, np.broadcast_to(start, lower.shape), np.full(lower.size, n)]
            return interaction.transfer(runs, sign).reshape(-1, lower.size, n)

        def grid(lower: Array, upper: Array, sign: int) -> Array:
            i, j = np.broadcast_arrays(lower[:, None], upper)
            runs = np.c_[i.ravel(), j.ravel(), np.ones(i.size, int)]
            return interaction.transfer(runs, sign).reshape(-1, *i.shape)

        every, tests = np.arange(n), self.test_waves
        self.sums, self.test_sums = rows(self.waves, 0, 1), grid(tests, tests, 1)
        self.by_gap = rows(self.waves, self.waves, -1)
        self.by_wave = grid(every, every[:, None] + self.gaps, -1)
        self.test_differences = grid(tests, tests[:, None] + self.test_gaps, -1)

    def _sum_factors(self, q: int, allowed: float) -> tuple[Array, Array] | None:
        mass = _mass(self.waves, self.variance)
        values, vectors = np.linalg.eigh(mass[:, None] * self.sums[q][:, self.waves] * mass)
        order = np.argsort(-np.abs(values))[:_HIGHEST_RANK]
        order = order[values[order] != 0]
        factors = (vectors[:, order] * mass[:, None]).T @ self.sums[q]
        factors /= np.sqrt(np.abs(values[order]))[:, None]
        signs, tested = np.sign(values[order]), factors[:, self.test_waves]
        terms = signs[:, None, None] * tested[:, :, None] * tested[:, None, :]
        weight = _mass(self.test_waves, self.variance)
        rank = _rank(terms, self.test_sums[q], 2 * np.outer(weight, weight), allowed)
        return None if rank is None else (signs[:rank], factors[:rank])

    def _difference_factors(self, q: int, allowed: float) -> tuple[Array, Array] | None:
        n, variance = self.variance.size, self.variance
        size = _fft.fast_size(2 * n)
        # How much variance the pairs at each gap hold. Rounding leaves it a floor.
        overlap = np.abs(_fft.irfft(np.abs(_fft.rfft(variance, size)) ** 2, size)[:n])
        down, across = _mass(self.waves, variance), _mass(self.gaps, overlap)
        left, values, right = np.linalg.svd(down[:, None] * self.by_gap[q][:, self.gaps] * across)
        count = min(np.count_nonzero(values), _HIGHEST_RANK)
        lower = (right[:count] * across / values[:count, None]) @ self.by_wave[q].T
        gap = (left[:, :count] * down[:, None]).T @ self.by_gap[q]
        waves, gaps = self.test_waves, self.test_gaps
        terms = lower[:, waves, None] * gap[:, None, gaps]
        upper = np.r_[variance, np.zeros(n)][waves[:, None] + gaps]
        weight = np.outer(_mass(waves, variance), _mass(gaps, np.ones(n))) * np.sqrt(upper)
        rank = _rank(terms, self.test_differences[q], math.sqrt(8) * weight, allowed)
        return None if rank is None else (lower[:rank], gap[:rank])

    def _rounding(self, sums: Array, lower: Array, gap: Array) -> float:
        """The RMS error of single precision, which each product spreads over all its bins."""
        correlations = (lower**2 @ self.variance) * self.variance.sum() * np.mean(gap**2, axis=1)
        squares = (sums**2 @ self.variance) ** 2
        return _SINGLE_ROUNDING * math.sqrt(squares.sum() + correlations.sum())

    def factors(self, q: int, deviation: float) -> Factors | None:
        """Those of a quantity with this standard deviation; None if no low rank is near enough."""
        sums = self._sum_factors(q, _TOLERANCE * deviation)
        differences = self._difference_factors(q, _TOLERANCE * deviation)
        if sums is None or differences is None:
            return None
        single = self._rounding(sums[1], *differences) <= _TOLERANCE * deviation
        dtype = np.float32 if single else np.float64
        signs, on_sums, lower, gap = (each.astype(dtype) for each in (*sums, *differences))
        return Factors(signs, on_sums, lower, gap, math.sqrt(self.variance.max()))


def of_harmonics(factors: Factors, amplitude: Array) -> tuple[Array, Array]:
    """The sums and the differences, by j + i and j - i, of one line of complex amplitudes.

    The difference of a wave with itself is left as 0.
    """
    n = amplitude.size
    size = _fft.fast_complex_size(2 * n - 1)
    dtype = np.result_type(factors.sums, np.complex64)
    plan = _fft.plan(_fft.Complex, size, dtype)
    source, amplitude = plan.source, (amplitude / factors.scale).astype(dtype)

    def in_time(weights: Array | float) -> Array:
        np.multiply(amplitude, weights, out=source[:n])
        source[n:] = 0.0
        return plan.execute()

    # The one plan also goes back to frequencies, as the transform of a conjugate is the conjugate
    # of the inverse transform.
    squares = np.zeros_like(source)
    for sign, weights in zip(factors.signs, factors.sums, strict=True):
        z = in_time(weights)
        z *= z
        (np.add if sign > 0 else np.subtract)(squares, z, out=squares)
    np.conjugate(squares, out=source)
    sums = plan.execute()[: 2 * n - 1].conj()
    plain, differences = in_time(1.0).conj(), np.zeros_like(amplitude)
    for lower, gap in zip(factors.lower, factors.gap, strict=True):
        np.multiply(in_time(lower), plain, out=source)
        differences += gap * plan.execute()[:n]
    differences[0] = 0.0
    back = np.float64(factors.scale**2 / size)
    return sums * back, differences.conj() * (2 * back)
