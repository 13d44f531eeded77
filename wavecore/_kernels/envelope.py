"""The steps of a march of Dysthe's equation, between its transforms.

With z the analytic signal of the free waves and z' = ∂z/∂t - iω₀z, the nonlinear terms are

    ∂z/∂x = i z M(|z|²) + s (8|z|² z' + 2 z² conj z'),

where the filter M gives the fall in the wavenumber and s is the steepening. The kernels read and
write the complex buffers of FFTW plans, which are (rows, n) even where there is one row. `most` is
the largest |z|² that acts in full, so that a breaking wave or a spike cannot upset the march.
"""

from __future__ import annotations

import math

from wavecore._kernels.jit import inline, kernel, reduction
from wavecore._support.types import Array

_TINY = 1e-300  # keeps a calm sea from giving 0/0


@inline
def _power(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@inline
def _limiter(power: float, most: float) -> float:
    """The factor that holds `power` at `most`."""
    return min(most / (power + _TINY), 1.0)


@kernel
def with_factor(spectrum: Array, factor: Array, rows: Array) -> None:
    """Two rows to transform: the spectrum, and the same times a factor."""
    for j in range(spectrum.size):
        amplitude = spectrum[j]
        product = amplitude * factor[j]
        rows[0, j] = amplitude
        rows[1, j] = product


@kernel
def power(signals: Array, most: float, out: Array) -> None:
    """|z|² of the first row, held at `most`."""
    for j in range(out.shape[1]):
        out[0, j] = min(_power(signals[0, j]), most)


@kernel
def scale(row: Array, factor: Array, out: Array) -> None:
    """out = row · factor, for buffers of one row."""
    for j in range(factor.size):
        out[0, j] = row[0, j] * factor[j]


@kernel
def cubic(signals: Array, shift: Array, steepening: float, most: float, out: Array) -> None:
    """The nonlinear terms, in time. The rows of `signals` are z and z', and `shift` is M(|z|²)."""
    for j in range(out.shape[1]):
        z = signals[0, j]
        z_rate = signals[1, j]
        z_power = _power(z)
        wavenumber_fall = shift[0, j].real
        turning = complex(-z.imag * wavenumber_fall, z.real * wavenumber_fall)  # i z M
        leaning = 8 * z_power * z_rate + 2 * z * z * z_rate.conjugate()
        out[0, j] = turning + steepening * _limiter(z_power, most) * leaning


@kernel
def to_midpoint(
    spectrum: Array, change: Array, band: Array, step: float, rate: Array, rows: Array
) -> None:
    """Fill `rows` with the spectra of z and z' after half a `step`, in m.

    `change` is the transform of `cubic`, `band` is 1/n for a free wave and 0 for any other, and
    `rate` is i(ω - ω₀).
    """
    for j in range(spectrum.size):
        midpoint = spectrum[j] + (0.5 * step * band[j]) * change[0, j]
        midpoint_rate = midpoint * rate[j]
        rows[0, j] = midpoint
        rows[1, j] = midpoint_rate


@reduction
def to_next(
    spectrum: Array, change: Array, band: Array, step: float, turn: Array, rate: Array, rows: Array
) -> None:
    """Take the whole step in place, `turn` the phases as linear waves do, and fill `rows`.

    The other arguments are those of `to_midpoint`. The equation keeps Σ|z|², so the step is made to
    keep it too, and can never run away.
    """
    energy_before = _TINY
    energy_after = _TINY
    for j in range(spectrum.size):
        energy_before += _power(spectrum[j])
        spectrum[j] = (spectrum[j] + (step * band[j]) * change[0, j]) * turn[j]
        energy_after += _power(spectrum[j])

    correction = math.sqrt(energy_before / energy_after)
    for j in range(spectrum.size):
        amplitude = spectrum[j] * correction
        spectrum[j] = amplitude
        amplitude_rate = amplitude * rate[j]
        rows[0, j] = amplitude
        rows[1, j] = amplitude_rate


@kernel
def quadratic(signals: Array, most: float, out: Array) -> None:
    """What drives the bound waves, in time: a row of second harmonics, and a row of |z|².

    The rows of `signals` are z, and z with each frequency times its coefficient of Stokes.
    """
    for j in range(out.shape[1]):
        z = signals[0, j]
        z_power = _power(z)
        limiter = _limiter(z_power, most)
        out[0, j] = limiter * z * signals[1, j]
        out[1, j] = limiter * z_power


@kernel
def bound(products: Array, set_down: Array, out: Array) -> None:
    """The bound waves' spectrum, from the transforms of `quadratic` and the set-down's gain."""
    for j in range(out.size):
        second_harmonic = products[0, j] * (1 / out.size)
        out[j] = second_harmonic + products[1, j] * set_down[j]
