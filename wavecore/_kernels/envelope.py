"""The steps of a march of Dysthe's equation, between its transforms."""

from __future__ import annotations

import math

from wavecore._kernels.jit import inline, kernel, reduction
from wavecore._support.types import Array


@inline
def _power(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@kernel
def with_factor(spectrum: Array, factor: Array, rows: Array) -> None:
    """Two rows to transform: the spectrum, and the same times a factor."""
    for j in range(spectrum.size):
        rows[0, j], rows[1, j] = spectrum[j], spectrum[j] * factor[j]


@kernel
def power(signals: Array, most: float, out: Array) -> None:
    """|z|² of the first row, held at `most`."""
    for j in range(out.shape[1]):
        out[0, j] = min(_power(signals[0, j]), most)


@kernel
def scale(row: Array, factor: Array, out: Array) -> None:
    for j in range(factor.size):
        out[0, j] = row[0, j] * factor[j]


@kernel
def cubic(signals: Array, shift: Array, steepening: float, most: float, out: Array) -> None:
    """i z·shift + steepening·(8|z|² z' + 2 z² conj z'), with z and z' in `signals`."""
    for j in range(out.shape[1]):
        z, rate = signals[0, j], signals[1, j]
        size = _power(z)
        held = steepening * min(most / (size + 1e-300), 1.0)
        turned = complex(-z.imag * shift[0, j].real, z.real * shift[0, j].real)
        out[0, j] = turned + held * (8 * size * rate + 2 * z * z * rate.conjugate())


@kernel
def to_midpoint(
    spectrum: Array, change: Array, band: Array, step: float, rate: Array, rows: Array
) -> None:
    """`with_factor` of the spectrum after half a step of this change."""
    for j in range(spectrum.size):
        middle = spectrum[j] + (0.5 * step * band[j]) * change[0, j]
        rows[0, j], rows[1, j] = middle, middle * rate[j]


@reduction
def to_next(
    spectrum: Array, change: Array, band: Array, step: float, turn: Array, rate: Array, rows: Array
) -> None:
    """Take the whole step, `turn` the phases as linear waves do, and give `with_factor` of that.

    The equation keeps Σ|z|², so the step is made to keep it too, and can never run away.
    """
    before = after = 1e-300
    for j in range(spectrum.size):
        before += _power(spectrum[j])
        spectrum[j] = (spectrum[j] + (step * band[j]) * change[0, j]) * turn[j]
        after += _power(spectrum[j])
    kept = math.sqrt(before / after)
    for j in range(spectrum.size):
        spectrum[j] *= kept
        rows[0, j], rows[1, j] = spectrum[j], spectrum[j] * rate[j]


@kernel
def quadratic(signals: Array, most: float, out: Array) -> None:
    """The product of the two rows, and |z|² of the first, both held where that passes `most`."""
    for j in range(out.shape[1]):
        size = _power(signals[0, j])
        held = min(most / (size + 1e-300), 1.0)
        out[0, j], out[1, j] = held * signals[0, j] * signals[1, j], held * size


@kernel
def bound(products: Array, set_down: Array, out: Array) -> None:
    """The bound waves' spectrum from the transforms of `quadratic`."""
    for j in range(out.size):
        out[j] = products[0, j] * (1 / out.size) + products[1, j] * set_down[j]
