"""The stochastic wind and waves of Blackledge et al. (2013), equations 4 to 8."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecore import _fft
from wavecore._kernels import random
from wavecore._support import checks
from wavecore._support.types import Array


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
    seed: int | None = None,
    realization: int = 0,
) -> WindModel:
    """Wind of Lévy index `gamma`, V(ω) = N(ω)/(iω)^(1/γ), with N uniform noise on [0, 1].

    `cutoff` is the wave's highest frequency Ω/2π in Hz; by default a tenth of Nyquist.

    Args:
        gamma: The Lévy index of the wind.
        samples: The length of each series.
        dt: The time step, in s.
        cutoff: The wave's highest frequency, in Hz.
        seed: A whole number that fixes the noise. Without one, each call differs.
        realization: The number of the realisation wanted, of those that the seed gives.

    Returns:
        A `WindModel`.

    Examples:
        >>> wind_model(gamma=1.6, samples=1000, seed=1).wave.shape
        (1000,)
    """
    gamma, dt = checks.within("gamma", gamma, 0.1, 2), checks.positive("dt", dt)
    n = checks.integer("samples", samples, 4)
    checks.memory(100.0 * n, f"a model of {n:,} samples")
    top = 0.05 / dt if cutoff is None else checks.within("cutoff", cutoff, 1 / (n * dt), 0.5 / dt)
    stream = random.WIND | checks.integer("realization", realization, 0, random.LAST_REALIZATION)
    noise = _fft.rfft(random.uniforms(checks.seed(seed), stream, n))
    bins = np.arange(1, (n + 1) // 2)
    rate = 1j * math.tau * bins / (n * dt)
    spectra = np.zeros((3, noise.size), np.complex128)
    spectra[0, bins] = noise[bins] / rate ** (1 / gamma)
    spectra[1, bins] = spectra[0, bins] * rate
    spectra[2, bins] = spectra[1, bins] * (bins <= top * n * dt * (1 + 1e-12))
    return WindModel(*_fft.irfft(spectra, n))


def log_energy_bound(gamma: ArrayLike, *, cutoff: float, asymptotic: bool = True) -> Any:
    """Equation 8: ln E ≤ (3 - 2/γ) ln Ω as Ω = 2π·cutoff → 0, for noise of unit power.

    With `asymptotic=False` it is the bound at any Ω, ln(Ω^(3 - 2/γ)/(3 - 2/γ)). Both need γ > 2/3.

    Args:
        gamma: The Lévy index of the wind.
        cutoff: The wave's highest frequency, in Hz.
        asymptotic: Whether to give the limit for a low cut-off.

    Returns:
        The bound on ln E, in the paper's arbitrary units.

    Examples:
        >>> round(log_energy_bound(2, cutoff=0.1 / math.tau), 3)
        -4.605
    """
    index = checks.array("gamma", gamma)
    checks.require("gamma", index, (index > 2 / 3) & (index <= 2), "above 2/3 and at most 2")
    omega = math.tau * checks.positive("cutoff", cutoff)
    if asymptotic and omega >= 1:
        raise ValueError(
            f"equation 8 needs Ω below 1 rad/s, got cutoff {cutoff:g} Hz; pass asymptotic=False"
        )
    power = 3 - 2 / index
    return checks.unwrap(np.asarray(power * math.log(omega) - (0 if asymptotic else np.log(power))))
