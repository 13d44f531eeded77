"""The Lévy index γ from the log–log slope of a periodogram: by a transform, or by a sliding DFT.

The power falls as frequency^(-2/γ), so γ = -2/slope. With u the logarithms of the frequencies less
their mean, the `weights` are u/Σu², and the slope by least squares is Σ weight · ln power.
"""

from __future__ import annotations

import math

from wavecore._kernels.elementary import OCTAVES_AT_ONE, octaves
from wavecore._kernels.jit import inline, kernel, reduction
from wavecore._kernels.primitives import bits_of, from_bits
from wavecore._support.types import Array

# Windows are scaled so that no bin's power exceeds 1. Below this it is rounding error.
FLOOR = 1e-30

# The rows of a sliding DFT's `bins`: the DFT, each bin's turn in one sample, and the weights.
REAL, IMAGINARY, COS, SIN, WEIGHTS = range(5)
# The entries of its `state`.
MOVED = 0  # samples since the last fresh transform
ENERGY = 1  # Σ (x - level)² of every sample that has been in the window since then
LEVEL = 2  # the mean of the window at that transform
LARGEST_WEIGHT = 3

_LN2 = math.log(2)
_LEAST_VARIATION = 1e-300  # The reciprocal of a smaller scale could overflow.
_ONLY_ROUNDING = 1e-11  # what is left of a scaled window that was a straight line
_ROUNDING = 1e-16  # the relative error that each step adds to a bin
_TRANSFORM_STEPS = 20.0  # The error of a fresh transform counts as this many steps.
_TOLERANCE = 0.75e-9  # a quarter of the error that is allowed in γ
_FLATTEST = 0.05  # A smaller slope magnifies any rounding, so it is left to a fresh transform.


@inline
def _difference(a: float, b: float) -> float:
    """a - b, which a `reduction` that calls this may not reorder with its own sums."""
    return a - b


@reduction
def load(x: Array, step: int, rows: Array, scales: Array) -> None:
    """Copy a window of x into a row for each of `scales`, less its mean and over its scale.

    The windows start `step` apart. One with a gap or no variation gets a scale of NaN.
    """
    n = rows.shape[1]
    for r in range(scales.size):
        window = x[r * step : r * step + n]
        origin = window[0]  # Measuring from a sample keeps the digits of a small variation.
        total = 0.0
        variation = 0.0
        for i in range(n):
            offset = _difference(window[i], origin)
            total += offset
            variation += abs(offset)
        scales[r] = variation if _LEAST_VARIATION < variation < math.inf else math.nan

        mean_offset = total / n
        gain = 1 / scales[r]
        row = rows[r]
        for i in range(n):
            offset = _difference(window[i], origin)
            row[i] = _difference(offset, mean_offset) * gain


@reduction
def condition(rows: Array, taper: Array, detrend: bool, scales: Array) -> None:
    """Remove each loaded row's trend if asked, and taper it. If nothing is left, its scale is NaN.

    With t counted from the middle of n samples, the trend is Σ t x / Σ t², and Σ t² = n(n² - 1)/12.
    """
    n = taper.size
    middle = (n - 1) / 2
    for r in range(scales.size):
        row = rows[r]
        moment = 0.0
        for i in range(n):
            moment += row[i] * (i - middle)
        trend = moment / (n * (n * n - 1.0) / 12) if detrend else 0.0

        remainder = 0.0
        for i in range(n):
            row[i] = (row[i] - trend * (i - middle)) * taper[i]
            remainder += abs(row[i])
        if remainder < _ONLY_ROUNDING:
            scales[r] = math.nan


@inline
def _log_power(spectrum: Array, k: int) -> float:
    re = spectrum[2 * k]
    im = spectrum[2 * k + 1]
    power = re * re + (im * im + FLOOR)
    return _LN2 * (octaves(power) - OCTAVES_AT_ONE)


@inline
def _orthogonal_slope(slope: float, variance_ratio: float) -> float:
    """The slope of orthogonal regression, from that of least squares, b, and var y / var x, R.

    (R - 1 + √((R - 1)² + 4b²)) / 2b
    """
    excess = variance_ratio - 1.0
    return (excess + math.sqrt(excess * excess + 4 * slope * slope)) / (2 * slope)


@reduction
def regress(
    spectra: Array, first: int, weights: Array, orthogonal: bool, scales: Array, out: Array
) -> None:
    """γ of each row of `spectra` (viewed as reals), or NaN where its scale is NaN.

    The `weights` are those of the bins from `first` on.
    """
    for r in range(scales.size):
        band = spectra[r][2 * first :]
        slope = 0.0
        for k in range(weights.size):
            slope += weights[k] * _log_power(band, k)
        if orthogonal:
            total = 0.0
            squares = 0.0
            weight_squares = 0.0  # It comes to 1/Σu².
            for k in range(weights.size):
                log_power = _log_power(band, k)
                total += log_power
                squares += log_power * log_power
                weight_squares += weights[k] ** 2
            centred_squares = squares - total * total / weights.size
            slope = _orthogonal_slope(slope, centred_squares * weight_squares)
        out[r] = -2.0 / slope if scales[r] > 0.0 else math.nan


@inline
def _slide_bin(re: float, im: float, change: float, cos: float, sin: float) -> tuple[float, float]:
    """A bin one sample later: X ← (X + entering - leaving) e^(2πik/n)."""
    changed = re + change
    return changed * cos - im * sin, changed * sin + im * cos


@inline
def _is_accurate(slope: float, least_power: float, n: int, state: Array) -> bool:
    """Whether rounding has moved γ by less than 3e-9. It is not so if anything is NaN.

    No bin has been larger than √(n·energy), and each step may add `_ROUNDING` times that to its
    error δ. The weakest bin X moves the slope by 2·weight·δ/|X|, and γ by 2/slope² times as much.
    The two sides are compared as squares, which saves the roots.
    """
    weighted_error = _ROUNDING * (_TRANSFORM_STEPS + state[MOVED]) * state[LARGEST_WEIGHT]
    error_squared = weighted_error * weighted_error * n * state[ENERGY]
    tolerance = _TOLERANCE * min(slope * slope, 1.0)
    return error_squared < tolerance * tolerance * least_power and abs(slope) > _FLATTEST


@reduction
def slide(x: Array, n: int, step: int, bins: Array, state: Array, out: Array) -> int:
    """Move the DFT of x[:n] on by `step` for each γ of `out`; return how many values are good.

    It stops where rounding could show, which a gap, a spike that has passed or constant wind all
    bring about. The layouts of `bins` and `state` are given at the top of this module.
    """
    re = bins[REAL]
    im = bins[IMAGINARY]
    cos = bins[COS]
    sin = bins[SIN]
    weights = bins[WEIGHTS]
    for done in range(out.size):
        slope_in_octaves = 0.0
        least_bits = bits_of(math.inf)  # Powers order as their bits do, and that vectorises.
        stop = (done + 1) * step
        for leaving in range(done * step, stop):
            entering = leaving + n
            state[ENERGY] += _difference(x[entering], state[LEVEL]) ** 2
            change = _difference(x[entering], x[leaving])
            if leaving + 1 < stop:
                for k in range(re.size):
                    re[k], im[k] = _slide_bin(re[k], im[k], change, cos[k], sin[k])
                continue
            # The last sample of a step takes the slope in the same pass.
            for k in range(re.size):
                new_re, new_im = _slide_bin(re[k], im[k], change, cos[k], sin[k])
                re[k] = new_re
                im[k] = new_im
                power = new_re * new_re + new_im * new_im
                # The weights sum to 0, so the offset in `octaves` cancels.
                slope_in_octaves += weights[k] * octaves(power)
                least_bits = min(least_bits, bits_of(power))
        state[MOVED] += step
        slope = _LN2 * slope_in_octaves
        if not _is_accurate(slope, from_bits(least_bits), n, state):
            return done
        out[done] = -2.0 / slope
    return out.size


@kernel
def last_gap(x: Array) -> int:
    """The index of the last value that is not finite, or -1."""
    for i in range(x.size - 1, -1, -1):
        if not abs(x[i]) < math.inf:
            return i
    return -1
