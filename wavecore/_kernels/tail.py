"""Importance sampling: a pulse that steers a record high, and the weight that undoes it."""

from __future__ import annotations

from wavecore._kernels.elementary import cos_sin_turns, exp
from wavecore._kernels.jit import kernel, reduction
from wavecore._kernels.primitives import horner
from wavecore._support.types import Array


@kernel
def add_pulse(shape: Array, size: float, delay: float, out: Array) -> None:
    """Add size · shape to the coefficients `out`, later by the share `delay` of the record.

    Both are complex, viewed as reals. The delay multiplies harmonic j by e^(-2πi·j·delay).
    """
    for j in range(shape.size // 2):
        cos, sin = cos_sin_turns(-delay * j)
        re = size * shape[2 * j]
        im = size * shape[2 * j + 1]
        out[2 * j] += re * cos - im * sin
        out[2 * j + 1] += re * sin + im * cos


@reduction
def ratio_sum(x: Array, first: float, step: float, factors: tuple[float, ...]) -> float:
    """Σ factors[k] · exp((first + k·step) x) over every k and every x, for the likelihood ratio.

    The sum over k is a polynomial in exp(step·x), so a sample takes only two exponentials.
    """
    total = 0.0
    for i in range(x.size):
        total += exp(first * x[i]) * horner(exp(step * x[i]), factors)
    return total
