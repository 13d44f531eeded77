"""The stochastic wind and waves of Blackledge et al. (2013), equations 4 to 8."""

from __future__ import annotations

import math
from typing import NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from wavecore import _fft
from wavecore._kernels import random
from wavecore._support import checks
from wavecore._support.types import Array, Integer, Scalar
from wavecore.resource._levy_regression import HIGHEST_INDEX

_LOWEST_INDEX = 0.1  # The amplitudes already fall as the tenth power of the frequency.
_FEWEST_SAMPLES = 4  # for a harmonic between 0 Hz and Nyquist
_BYTES_PER_SAMPLE = 100.0  # for the noise, and the three series with their transforms
_DEFAULT_CUTOFF = 0.05  # cycles a sample, a tenth of Nyquist
_ON_CUTOFF = 1 + 1e-12  # so that rounding does not lose a harmonic that lies on the cut-off


class WindModel(NamedTuple):
    """Periodic series of zero mean, in the paper's arbitrary units.

    Examples:
        >>> import wavecore as wc
        >>> wc.resource.wind_model(gamma=1.4, samples=256, seed=1).wave.shape
        (256,)
    """

    velocity: Array
    """Equation 5: white noise integrated to the order 1/γ."""
    force: Array
    """Equation 6: the velocity's rate of change."""
    wave: Array
    """Equations 4 and 7: the force without the frequencies above the cut-off."""


def wind_model(
    *,
    gamma: float,
    samples: int,
    dt: float = 1.0,
    cutoff: float | None = None,
    seed: Integer | None = None,
    realization: Integer = 0,
) -> WindModel:
    """Wind of Lévy index `gamma`, V(ω) = N(ω)/(iω)^(1/γ), with N uniform noise on [0, 1].

    Args:
        gamma: The Lévy index of the wind.
        samples: The length of each series.
        dt: The time step, in s.
        cutoff: The wave's highest frequency Ω/2π, in Hz. By default it is a tenth of Nyquist.
        seed: A whole number that fixes the noise. Without one, each call differs.
        realization: The number of the realisation wanted, of those that the seed gives.

    Returns:
        A `WindModel`.

    Examples:
        >>> wind_model(gamma=1.6, samples=1000, seed=1).wave.shape
        (1000,)
    """
    gamma = checks.within("gamma", gamma, _LOWEST_INDEX, HIGHEST_INDEX)
    dt = checks.positive("dt", dt)
    samples = checks.integer("samples", samples, _FEWEST_SAMPLES)
    checks.memory(_BYTES_PER_SAMPLE * samples, f"a model of {samples:,} samples")
    duration = samples * dt
    if cutoff is None:
        cutoff = _DEFAULT_CUTOFF / dt
    else:
        cutoff = checks.within("cutoff", cutoff, 1 / duration, 0.5 / dt)
    realization = checks.integer("realization", realization, 0, random.LAST_REALIZATION)

    noise = _fft.rfft(random.uniforms(checks.seed(seed), random.WIND | realization, samples))
    harmonics = np.arange(1, (samples + 1) // 2)  # The mean and the Nyquist frequency stay 0.
    i_omega = 1j * math.tau * harmonics / duration
    velocity = noise[harmonics] / i_omega ** (1 / gamma)
    force = velocity * i_omega
    wave = np.where(harmonics <= cutoff * duration * _ON_CUTOFF, force, 0)

    spectra = np.zeros((3, noise.size), np.complex128)
    spectra[:, harmonics] = velocity, force, wave
    return WindModel(*_fft.irfft(spectra, samples))


@overload
def log_energy_bound(gamma: Scalar, *, cutoff: float, asymptotic: bool = ...) -> float: ...
@overload
def log_energy_bound(gamma: ArrayLike, *, cutoff: float, asymptotic: bool = ...) -> Array: ...
def log_energy_bound(gamma: ArrayLike, *, cutoff: float, asymptotic: bool = True) -> float | Array:
    """Equation 8: ln E ≤ (3 - 2/γ) ln Ω as Ω = 2π·cutoff → 0, for noise of unit power.

    Args:
        gamma: The Lévy index of the wind, which must be above 2/3.
        cutoff: The wave's highest frequency, in Hz.
        asymptotic: Whether to give the limit for a low cut-off. False gives the bound at any Ω,
            ln(Ω^(3 - 2/γ)/(3 - 2/γ)).

    Returns:
        The bound on ln E, in the paper's arbitrary units.

    Examples:
        >>> round(log_energy_bound(2, cutoff=0.1 / math.tau), 3)
        -4.605
    """
    index = checks.array("gamma", gamma)
    integrable = (index > 2 / 3) & (index <= HIGHEST_INDEX)
    checks.require("gamma", index, integrable, "above 2/3 and at most 2")
    omega = math.tau * checks.positive("cutoff", cutoff)
    if asymptotic and omega >= 1:
        raise ValueError(
            f"equation 8 needs Ω below 1 rad/s, got cutoff {cutoff:g} Hz; pass asymptotic=False"
        )
    exponent = 3 - 2 / index
    bound = exponent * math.log(omega)
    if not asymptotic:
        bound -= np.log(exponent)
    return checks.unwrap(np.asarray(bound))
