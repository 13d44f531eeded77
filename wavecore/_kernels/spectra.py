"""The peaked spectral shape, and draws from and sums over a tabulated spread."""

from __future__ import annotations

import numpy as np

from wavecore._kernels.elementary import cos_sin_turns, exp, log
from wavecore._kernels.jit import inline, kernel, reduction
from wavecore._support.types import Array

_TILE = 512  # frequencies that fit the first cache
_WIDTH_BELOW = 0.07  # JONSWAP's σ, up to the peak
_WIDTH_ABOVE = 0.09  # and above it
_ENHANCED_UP_TO = 2  # peak frequencies, beyond which JONSWAP's r is below 1e-26

# Bounds that keep each logarithm and exponential among the normal floats, without showing.
_LEAST_RATIO = 1e-30
_LARGEST_RATIO = 1e300
_LARGEST_EXPONENT = 600.0
_LEAST_EXPONENT = -60.0

_LARGEST_PROBABILITY = 1 - 1e-12  # so that a search ends inside the last sector
_ONE = np.uint64(1)


@inline
def _usual_shape(f: float, fp: float, level: float) -> float:
    """level · x⁻⁵ · exp(1.25 (1 - x⁻⁴)), which needs no logarithm."""
    inverse_x = fp / f
    inverse_x4 = (inverse_x * inverse_x) * (inverse_x * inverse_x)
    return level * inverse_x4 * inverse_x * exp(1.25 - 1.25 * inverse_x4)


@inline
def _enhancement(x: float) -> float:
    """JONSWAP's r = exp(-(x - 1)²/2σ²)."""
    offset = x - 1.0
    narrowness = 0.5 / _WIDTH_BELOW**2 if offset <= 0.0 else 0.5 / _WIDTH_ABOVE**2
    return exp(max(-offset * offset * narrowness, _LEAST_EXPONENT))


@inline
def _fill_any_shape(
    f: Array, fp: float, level: float, n: float, m: float, log_gamma: float, out: Array
) -> None:
    """`peak` by way of its logarithm, with a pass for each transcendental function."""
    log_x = log_shape = out  # Each pass overwrites the one before.
    for i in range(f.size):
        x = f[i] * (1 / fp)
        log_x[i] = log(min(max(x, _LEAST_RATIO), _LARGEST_RATIO))
    for i in range(f.size):
        x_to_minus_m = exp(min(-m * log_x[i], _LARGEST_EXPONENT))
        log_shape[i] = n / m * (1.0 - x_to_minus_m) - n * log_x[i]
    if log_gamma:
        for i in range(f.size):
            log_shape[i] += log_gamma * _enhancement(f[i] * (1 / fp))
    for i in range(f.size):
        out[i] = level * exp(log_shape[i])


@kernel
def peak(
    frequency: Array, fp: float, level: float, n: float, m: float, log_gamma: float, out: Array
) -> None:
    """level · x^-n · exp((n/m)(1 - x^-m)) · γ^r, with x = f/fp and JONSWAP's r."""
    is_usual = n == 5.0 and m == 4.0
    for start in range(0, frequency.size, _TILE):
        f = frequency[start : start + _TILE]
        density = out[start : start + _TILE]
        near_peak = 0
        for i in range(f.size):
            if f[i] < _ENHANCED_UP_TO * fp:
                near_peak += 1
        if is_usual and not near_peak:
            for i in range(f.size):
                density[i] = _usual_shape(f[i], fp, level)
        else:
            _fill_any_shape(f, fp, level, n, m, log_gamma if near_peak else 0.0, density)


@kernel
def invert_rows(
    cumulative: Array, guide: Array, edges: Array, rows: Array, probability: Array, out: Array
) -> None:
    """The angle at which each probability is reached in its own row of `cumulative`.

    A row of `cumulative` is a distribution of directions, given at the `edges` of its sectors. The
    same row of `guide` has the sector of each of some evenly spaced probabilities.
    """
    guide_size = guide.shape[1]
    for i in range(probability.size):
        row = np.uint64(rows[i])
        wanted = min(max(probability[i], 0.0), _LARGEST_PROBABILITY)
        sector = np.uint64(guide[row, np.uint64(np.int64(wanted * guide_size))])
        # One step is mostly enough, and outside the loop it compiles without a branch.
        sector += np.uint64(cumulative[row, sector + _ONE] <= wanted)
        while cumulative[row, sector + _ONE] <= wanted:
            sector += _ONE
        below = cumulative[row, sector]
        above = cumulative[row, sector + _ONE]
        share = (wanted - below) / (above - below)
        out[i] = edges[sector] + share * (edges[sector + _ONE] - edges[sector])


@reduction
def coherence(cycles: Array, paths: Array, even: Array, odd: Array, out: Array) -> None:
    """Σ (even cos φ - i odd sin φ) over the directions, with φ = 2π · cycles · path.

    `cycles` is k/2π at each frequency. `paths` is (lags, directions): the distance between two
    points, along each direction. The weights `even` and `odd` are (frequencies, directions), or
    have one row for all frequencies. `out` is complex, (frequencies, lags).
    """
    for i in range(cycles.size):
        row = min(i, even.shape[0] - 1)
        cos_weights = even[row]
        sin_weights = odd[row]
        for lag in range(paths.shape[0]):
            path = paths[lag]
            cycles_per_metre = cycles[i]
            re = 0.0
            im = 0.0
            for j in range(path.size):
                cos, sin = cos_sin_turns(cycles_per_metre * path[j])
                re += cos_weights[j] * cos
                im -= sin_weights[j] * sin
            out[i, lag] = complex(re, im)
