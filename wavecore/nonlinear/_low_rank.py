"""Smooth pair terms of a long-crested sea on harmonics, by a few transforms.

The gain of a sum is smooth and symmetric in its two frequencies, so it is Σ ± u(i) u(j), and each
term is the square of one transform. That of a difference is smooth in the lower frequency and the
gap j - i, so it is Σ f(i) g(j - i), and each term is a correlation. The factors come from the
decomposition of a small sample, carried to every harmonic as in Nyström's method.

The transforms are in single precision wherever its rounding is within the tolerance too.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from wavecore import _fft
from wavecore._support.types import Array
from wavecore.responses._pair_gains import DIFFERENCE, SUM, PairGains, PairSpectra

# The RMS error of the sums, and of the differences, over the channel's standard deviation. The
# largest error in a long record is some 15 times its RMS, and must stay under 1e-5.
_TOLERANCE = 3e-7
_SINGLE_ROUNDING = 5e-7  # of a product's size, after the transforms there and back
_NODES = 56  # along each side of the sample that is decomposed
_TEST_NODES = 97  # along each side of the sample that measures the error
_HIGHEST_RANK = 24  # Past this the sample itself no longer resolves the gain.
# The RMS of a pair's wave, over its gain and the standard deviations of its two waves. A sum is
# counted in each of its two orders, and a difference only once.
_SUM_SIZE = 2
_DIFFERENCE_SIZE = math.sqrt(8)


class Factors(NamedTuple):
    """One term's factors."""

    signs: Array
    """±, (rank,)"""
    sums: Array
    """u, (rank, waves)"""
    lower: Array
    """f, (rank, waves)"""
    gap: Array
    """g, (rank, gaps from 0)"""
    scale: float
    """A typical amplitude, which keeps the products in the range of single precision."""


def _nodes(first: float, count: int, wanted: int) -> Array:
    """Indices whose frequencies, counted from `first`, are evenly spread in their logarithm."""
    harmonics = np.geomspace(first, first + count - 1, wanted)
    return np.unique(np.rint(harmonics - first).astype(int))


def _root_weights(nodes: Array, weight: Array) -> Array:
    """The root of the weight that lies nearest each node."""
    midpoints = (nodes[:-1] + nodes[1:] + 1) // 2
    roots: Array = np.sqrt(np.add.reduceat(weight, np.r_[0, midpoints]))
    return roots


def _least_rank(products: Array, exact: Array, weight: Array, allowed: float) -> int | None:
    """The fewest of `products` whose sum is as near `exact` as is allowed."""
    no_product = np.zeros_like(exact)[None]
    partial_sums = np.concatenate([no_product, np.cumsum(products, axis=0)])
    errors = np.sqrt(np.sum(((partial_sums - exact) * weight) ** 2, axis=(1, 2)))
    enough = errors <= allowed
    return int(np.argmax(enough)) if enough.any() else None


def _gains_in_rows(gains: PairGains, lower: Array, first: Array, count: int, sign: int) -> Array:
    """(terms, lower, count): each lower wave with `count` waves from its own `first` on."""
    runs = np.c_[lower, first, np.full(lower.size, count)]
    return gains.of_runs(runs, sign).reshape(-1, lower.size, count)


def _gains_on_grid(gains: PairGains, lower: Array, upper: Array, sign: int) -> Array:
    """(terms, lower, upper), where `upper` is one line for all or a line for each lower wave."""
    lower_grid, upper_grid = np.broadcast_arrays(lower[:, None], upper)
    runs = np.c_[lower_grid.ravel(), upper_grid.ravel(), np.ones(lower_grid.size, int)]
    return gains.of_runs(runs, sign).reshape(-1, *lower_grid.shape)


class _SampledSums:
    def __init__(self, gains: PairGains, first: int, variance: Array) -> None:
        count = variance.size
        self.variance = variance
        self.nodes = _nodes(first, count, _NODES)
        self.test_nodes = _nodes(first, count, _TEST_NODES)
        self.with_every_wave = _gains_in_rows(
            gains, self.nodes, np.zeros_like(self.nodes), count, SUM
        )
        self.test_gains = _gains_on_grid(gains, self.test_nodes, self.test_nodes, SUM)

    def factors(self, term: int, allowed: float) -> tuple[Array, Array] | None:
        """The signs and u."""
        gains = self.with_every_wave[term]
        weight = _root_weights(self.nodes, self.variance)
        values, vectors = np.linalg.eigh(weight[:, None] * gains[:, self.nodes] * weight)
        largest = np.argsort(-np.abs(values))[:_HIGHEST_RANK]
        largest = largest[values[largest] != 0]
        signs = np.sign(values[largest])
        factors = (vectors[:, largest] * weight[:, None]).T @ gains
        factors /= np.sqrt(np.abs(values[largest]))[:, None]

        tested = factors[:, self.test_nodes]
        products = signs[:, None, None] * tested[:, :, None] * tested[:, None, :]
        test_weight = _root_weights(self.test_nodes, self.variance)
        pair_weight = _SUM_SIZE * np.outer(test_weight, test_weight)
        rank = _least_rank(products, self.test_gains[term], pair_weight, allowed)
        return None if rank is None else (signs[:rank], factors[:rank])


class _SampledDifferences:
    def __init__(self, gains: PairGains, first: int, variance: Array) -> None:
        count = variance.size
        self.variance = variance
        self.nodes = _nodes(first, count, _NODES)
        self.gaps = 1 + _nodes(1, count - 1, _NODES)
        self.test_nodes = _nodes(first, count, _TEST_NODES)
        self.test_gaps = 1 + _nodes(1, count - 1, _TEST_NODES)

        every_wave = np.arange(count)
        self.at_every_gap = _gains_in_rows(gains, self.nodes, self.nodes, count, DIFFERENCE)
        upper = every_wave[:, None] + self.gaps
        self.of_every_wave = _gains_on_grid(gains, every_wave, upper, DIFFERENCE)
        test_upper = self.test_nodes[:, None] + self.test_gaps
        self.test_gains = _gains_on_grid(gains, self.test_nodes, test_upper, DIFFERENCE)

    def _variance_at_each_gap(self) -> Array:
        """The autocorrelation of the waves' variances. Rounding leaves it a floor above 0."""
        size = _fft.fast_size(2 * self.variance.size)
        power = np.abs(_fft.rfft(self.variance, size)) ** 2
        overlap: Array = np.abs(_fft.irfft(power, size)[: self.variance.size])
        return overlap

    def _test_weight(self) -> Array:
        count = self.variance.size
        lower_weight = _root_weights(self.test_nodes, self.variance)
        gap_weight = _root_weights(self.test_gaps, np.ones(count))
        padded = np.r_[self.variance, np.zeros(count)]
        upper_variance = padded[self.test_nodes[:, None] + self.test_gaps]
        weight: Array = np.outer(lower_weight, gap_weight) * np.sqrt(upper_variance)
        return _DIFFERENCE_SIZE * weight

    def factors(self, term: int, allowed: float) -> tuple[Array, Array] | None:
        """f and g."""
        wave_weight = _root_weights(self.nodes, self.variance)
        gap_weight = _root_weights(self.gaps, self._variance_at_each_gap())
        weighted = wave_weight[:, None] * self.at_every_gap[term][:, self.gaps] * gap_weight
        left, values, right = np.linalg.svd(weighted)
        kept = min(int(np.count_nonzero(values)), _HIGHEST_RANK)
        lower = (right[:kept] * gap_weight / values[:kept, None]) @ self.of_every_wave[term].T
        gap = (left[:, :kept] * wave_weight[:, None]).T @ self.at_every_gap[term]

        products = lower[:, self.test_nodes, None] * gap[:, None, self.test_gaps]
        rank = _least_rank(products, self.test_gains[term], self._test_weight(), allowed)
        return None if rank is None else (lower[:rank], gap[:rank])


class SampledGains:
    """The gains that the factors of some terms are drawn from, and those that test them.

    `gains` is for twice the waves that take part. `first` is the first wave's harmonic, and
    `variance` that of each wave that takes part.
    """

    def __init__(self, gains: PairGains, first: int, variance: Array) -> None:
        self.variance = variance
        self.sums = _SampledSums(gains, first, variance)
        self.differences = _SampledDifferences(gains, first, variance)

    def _single_rounding(self, sums: Array, lower: Array, gap: Array) -> float:
        """The RMS error of single precision, which each product spreads over all its bins."""
        of_squares = (sums**2 @ self.variance) ** 2
        of_correlations = (lower**2 @ self.variance) * self.variance.sum() * np.mean(gap**2, axis=1)
        return _SINGLE_ROUNDING * math.sqrt(of_squares.sum() + of_correlations.sum())

    def factors(self, term: int, deviation: float) -> Factors | None:
        """Those of a term in a channel of this standard deviation; None if no low rank serves."""
        allowed = _TOLERANCE * deviation
        of_sums = self.sums.factors(term, allowed)
        of_differences = self.differences.factors(term, allowed)
        if of_sums is None or of_differences is None:
            return None
        signs, sums = of_sums
        lower, gap = of_differences
        dtype = np.float32 if self._single_rounding(sums, lower, gap) <= allowed else np.float64
        return Factors(
            signs.astype(dtype),
            sums.astype(dtype),
            lower.astype(dtype),
            gap.astype(dtype),
            scale=math.sqrt(self.variance.max()),
        )


def of_harmonics(factors: Factors, amplitude: Array) -> PairSpectra:
    """The sums and the differences of one line of complex amplitudes.

    The difference of a wave with itself is left as 0.
    """
    count = amplitude.size
    size = _fft.fast_complex_size(2 * count - 1)
    dtype = np.result_type(factors.sums, np.complex64)
    plan = _fft.plan(_fft.ComplexRows, size, dtype)
    source = plan.source[0]
    scaled = (amplitude / factors.scale).astype(dtype)

    def transformed() -> Array:
        result: Array = plan.execute()[0]
        return result

    def in_time(weights: Array | float) -> Array:
        """The analytic signal of the weighted waves, in the plan's buffer."""
        np.multiply(scaled, weights, out=source[:count])
        source[count:] = 0.0
        return transformed()

    # The one plan also goes back to frequencies, as the transform of a conjugate is the conjugate
    # of the inverse transform.
    squares = np.zeros_like(source)
    for sign, weights in zip(factors.signs, factors.sums, strict=True):
        signal = in_time(weights)
        signal *= signal
        if sign > 0:
            squares += signal
        else:
            squares -= signal
    np.conjugate(squares, out=source)
    sums = transformed()[: 2 * count - 1].conj()

    conjugate_signal = in_time(1.0).conj()
    differences = np.zeros_like(scaled)
    for lower, gap in zip(factors.lower, factors.gap, strict=True):
        np.multiply(in_time(lower), conjugate_signal, out=source)
        differences += gap * transformed()[:count]
    differences[0] = 0.0

    # A NumPy double, unlike a Python one, also takes the results back to double precision.
    unscale = np.float64(factors.scale**2 / size)
    return PairSpectra(sums * unscale, differences.conj() * (2 * unscale))
