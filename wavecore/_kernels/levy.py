"""Log–log slopes of periodograms: from a transform, or from a sliding DFT."""

from __future__ import annotations

import math

from wavecore._kernels.elementary import OCTAVES_AT_ONE, octaves
from wavecore._kernels.jit import inline, kernel, reduction
from wavecore._kernels.primitives import bits_of, from_bits
from wavecore._support.types import Array

# Windows are scaled so that no bin's power exceeds 1. Below this it is rounding error.
FLOOR = 1e-30
_LN2 = math.log(2)


@inline
def _less(a: float, b: float) -> float:
    return a - b  # Apart from its callers, whose sums may be reordered.


@inline
def _turn(re: float, im: float, change: float, cos: float, sin: float) -> tuple[float, float]:
    return (re + change) * cos - im * sin, (re + change) * sin + im * cos


@reduction
def load(x: Array, step: int, rows: Array, sizes: Array) -> None:
    """Centre and scale a window for each of `sizes`, which receive the scales.

    A window with a gap or no variation gets a size of NaN.
    """
    n = rows.shape[1]
    for r in range(sizes.size):
        window, row = x[r * step : r * step + n], rows[r]
        first, total, size = window[0], 0.0, 0.0
        for i in range(n):
            total += _less(window[i], first)
            size += abs(_less(window[i], first))
        sizes[r] = size if 1e-300 < size < math.inf else math.nan
        level, scale = total / n, 1 / sizes[r]
        for i in range(n):
            row[i] = _less(_less(window[i], first), level) * scale


@reduction
def condition(rows: Array, taper: Array, detrend: bool, sizes: Array) -> None:
    """Remove each centred row's trend if asked, and taper it."""
    n = taper.size
    for r in range(sizes.size):
        row, moment, left = rows[r], 0.0, 0.0
        for i in range(n):
            moment += row[i] * (i - (n - 1) / 2)
        trend = moment / (n * (n * n - 1.0) / 12) if detrend else 0.0
        for i in range(n):
            row[i] = (row[i] - trend * (i - (n - 1) / 2)) * taper[i]
            left += abs(row[i])
        if left < 1e-11:
            sizes[r] = math.nan


@inline
def _log_power(pairs: Array, k: int) -> float:
    power = pairs[2 * k] * pairs[2 * k] + (pairs[2 * k + 1] * pairs[2 * k + 1] + FLOOR)
    return _LN2 * (octaves(power) - OCTAVES_AT_ONE)


@reduction
def regress(
    spectra: Array, first: int, weights: Array, orthogonal: bool, sizes: Array, out: Array
) -> None:
    """γ = -2/slope of ln power on ln frequency, for each row of `spectra` (viewed as reals).

    `weights` are the centred log-frequencies from bin `first` on, over their sum of squares.
    """
    for r in range(sizes.size):
        pairs = spectra[r][2 * first :]
        slope = total = squares = spread = 0.0
        for k in range(weights.size):
            slope += weights[k] * _log_power(pairs, k)
        if orthogonal:
            for k in range(weights.size):
                y = _log_power(pairs, k)
                total, squares, spread = total + y, squares + y * y, spread + weights[k] ** 2
            excess = (squares - total * total / weights.size) * spread - 1.0
            slope = (excess + math.sqrt(excess * excess + 4 * slope * slope)) / (2 * slope)
        out[r] = -2.0 / slope if sizes[r] > 0.0 else math.nan


@reduction
def slide(x: Array, n: int, step: int, bins: Array, state: Array, out: Array) -> int:
    """Move the DFT of x[:n] on by `step` for each of `out`; return how many values are good.

    The rows of `bins` are the DFT's two parts, the rotation's, and the weights. `state`
    holds the samples moved, the energy seen, the level it is measured from, and the largest
    weight. It stops where rounding could have moved γ by 3e-9, which a gap, a spike that has
    passed or constant wind all trigger.
    """
    re, im, cos, sin, weights = bins[0], bins[1], bins[2], bins[3], bins[4]
    for done in range(out.size):
        slope, least_bits = 0.0, bits_of(math.inf)
        for i in range(done * step, (done + 1) * step):
            state[1] += _less(x[i + n], state[2]) ** 2
            change = _less(x[i + n], x[i])
            if i + 1 < (done + 1) * step:
                for k in range(re.size):
                    re[k], im[k] = _turn(re[k], im[k], change, cos[k], sin[k])
                continue
            for k in range(re.size):
                a, b = _turn(re[k], im[k], change, cos[k], sin[k])
                re[k], im[k], power = a, b, a * a + b * b
                slope += weights[k] * octaves(power)  # The weights sum to 0, so its offset goes.
                least_bits = min(least_bits, bits_of(power))  # Floats order as their bits do.
        state[0] += step
        slope, least = _LN2 * slope, from_bits(least_bits)
        error = 1e-16 * (20.0 + state[0]) * state[3]
        tolerance = 0.75e-9 * min(slope * slope, 1.0)
        if not (error * error * n * state[1] < tolerance * tolerance * least and abs(slope) > 0.05):
            return done
        out[done] = -2.0 / slope
    return out.size


@kernel
def last_gap(x: Array) -> int:
    for i in range(x.size - 1, -1, -1):
        if not abs(x[i]) < math.inf:
            return i
    return -1
