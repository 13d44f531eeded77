"""The linear dispersion relation, ω² = g k tanh(kh)."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wavecore._kernels import dispersion as _kernel
from wavecore._support import checks
from wavecore._support.constants import GRAVITY
from wavecore._support.types import Array


def _solve(frequency: ArrayLike, depth: ArrayLike, g: float) -> tuple[Array, Array, Array]:
    f, h = checks.as_floats("frequency", frequency), checks.as_floats("depth", depth)
    g = checks.positive("g", g)
    if h.ndim == 0:
        shape = f.shape
        depths = np.full(min(max(f.size, 1), _kernel.TILE), h)
    else:
        shape = checks.broadcast_shape(frequency=f, depth=h)
        checks.memory(24 * math.prod(shape), f"a result of shape {shape}")
        depths = checks.flatten(h, shape)
    k = np.empty(shape)
    if _kernel.wavenumber(checks.flatten(f, shape), depths, g, k.reshape(-1)):
        checks.array("frequency", f, low=0)
        checks.require("depth", h, h > 0, "positive (inf is allowed)")
    return f, h, k


def wavenumber(frequency: ArrayLike, depth: ArrayLike = math.inf, *, g: float = GRAVITY) -> Any:
    """Wavenumber in rad/m for a frequency in Hz and a depth in m. The two broadcast.

    The relative residual is below 1e-14 for every kh from 1e-6 to 1e6.

    >>> round(wavenumber(0.1, 10), 9)
    0.068032372
    """
    return checks.unwrap(_solve(frequency, depth, g)[2])


def wavelength(frequency: ArrayLike, depth: ArrayLike = math.inf, *, g: float = GRAVITY) -> Any:
    """Wavelength 2π/k in m; infinite at 0 Hz.

    >>> round(wavelength(0.125, g=9.81), 4)
    99.9238
    """
    with np.errstate(divide="ignore"):
        return checks.unwrap(math.tau / _solve(frequency, depth, g)[2])


def _celerity(f: Array, h: Array, k: Array, g: float) -> Array:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(k > 0, math.tau * f / k, np.sqrt(g * h))


def phase_velocity(frequency: ArrayLike, depth: ArrayLike = math.inf, *, g: float = GRAVITY) -> Any:
    """Speed of the crests, ω/k, in m/s; √(gh) at 0 Hz.

    >>> round(phase_velocity(0.1), 3)
    15.608
    """
    return checks.unwrap(_celerity(*_solve(frequency, depth, g), g))


def group_velocity(frequency: ArrayLike, depth: ArrayLike = math.inf, *, g: float = GRAVITY) -> Any:
    """Speed of the energy, (ω/2k)(1 + 2kh/sinh 2kh), in m/s; √(gh) at 0 Hz.

    >>> round(group_velocity(0.1, 10), 6)
    8.067984
    """
    f, h, k = _solve(frequency, depth, g)
    with np.errstate(invalid="ignore"):
        twice = np.minimum(2 * k * h, 4 * _kernel.DEEP)
        shoaling = np.where(k > 0, twice / np.sinh(twice), 1.0)
    return checks.unwrap(0.5 * (1 + shoaling) * _celerity(f, h, k, g))
