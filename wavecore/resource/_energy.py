"""Wave energy from heights and periods, in SI units. NaN stands for a missing value.

"The paper", and the equations' numbers, are Blackledge et al. (2013).
"""

from __future__ import annotations

import functools
import math
from typing import NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.constants import DENSITY, GRAVITY
from wavecore._support.types import Array, Scalar
from wavecore.dispersion import group_velocity
from wavecore.spectra import _queries, jonswap

_ROUNDED_ENERGY_FACTOR = 1230.0  # J/m⁴, the paper's value of ρ g/8
_ROUNDED_FLUX_FACTOR = 500.0  # W/(m³ s), its value of ρ g²/64π
_BANDS = 32  # of the standard sea, which give its flux at any depth to about 0.1%


def _specific_weight(rho: float, g: float) -> float:
    return checks.positive("rho", rho) * checks.positive("g", g)


def _checked_height(name: str, height: ArrayLike) -> Array:
    return checks.array(name, height, low=0, gaps=True)


def _checked_period(name: str, period: ArrayLike, height: ArrayLike) -> Array:
    values = checks.array(name, period, gaps=True)
    checks.require(name, values, (values > 0) | np.isnan(values), "positive")
    checks.broadcast_shape(height=np.asarray(height), period=values)
    return values


@overload
def energy_density(
    height: Scalar, *, rho: float = ..., g: float = ..., rounded: bool = ...
) -> float: ...
@overload
def energy_density(
    height: ArrayLike, *, rho: float = ..., g: float = ..., rounded: bool = ...
) -> Array: ...
def energy_density(
    height: ArrayLike, *, rho: float = DENSITY, g: float = GRAVITY, rounded: bool = False
) -> float | Array:
    """Equation 1, ρ g H²/8 in J/m²: a regular wave's energy, twice that of a sea with Hm0 = H.

    Args:
        height: The wave height, in m.
        rho: The density of the water, in kg/m³.
        g: The acceleration of gravity, in m/s².
        rounded: Whether to use the paper's 1.23 H² kJ/m² in place of `rho` and `g`.

    Returns:
        The energy, in J/m².

    Examples:
        >>> energy_density(2, rho=1000, g=9.81)
        4905.0
    """
    factor = _ROUNDED_ENERGY_FACTOR if rounded else _specific_weight(rho, g) / 8
    return checks.unwrap(factor * _checked_height("height", height) ** 2)


@overload
def power_density(
    height: Scalar, period: Scalar, *, rho: float = ..., g: float = ..., rounded: bool = ...
) -> float: ...
@overload
def power_density(
    height: ArrayLike, period: ArrayLike, *, rho: float = ..., g: float = ..., rounded: bool = ...
) -> Array: ...
def power_density(
    height: ArrayLike,
    period: ArrayLike,
    *,
    rho: float = DENSITY,
    g: float = GRAVITY,
    rounded: bool = False,
) -> float | Array:
    """Equation 2, `energy_density` over the period, in W/m².

    Args:
        height: The wave height, in m.
        period: The wave period, in s.
        rho: The density of the water, in kg/m³.
        g: The acceleration of gravity, in m/s².
        rounded: Whether to use the paper's rounded constants.

    Returns:
        The power, in W/m².

    Examples:
        >>> import wavecore as wc
        >>> round(float(wc.resource.power_density(2, 8, rounded=True)))
        615
    """
    energy = energy_density(height, rho=rho, g=g, rounded=rounded)
    return checks.unwrap(energy / _checked_period("period", period, height))


@overload
def energy_flux(
    height: Scalar, period: Scalar, *, rho: float = ..., g: float = ..., rounded: bool = ...
) -> float: ...
@overload
def energy_flux(
    height: ArrayLike, period: ArrayLike, *, rho: float = ..., g: float = ..., rounded: bool = ...
) -> Array: ...
def energy_flux(
    height: ArrayLike,
    period: ArrayLike,
    *,
    rho: float = DENSITY,
    g: float = GRAVITY,
    rounded: bool = False,
) -> float | Array:
    """Equation 3, ρ g² H² T/64π in W/m, for deep water.

    Unlike equations 1 and 2 it is a sea-state form: H is Hm0, and T should be the energy period.

    Args:
        height: The wave height, in m.
        period: The wave period, in s.
        rho: The density of the water, in kg/m³.
        g: The acceleration of gravity, in m/s².
        rounded: Whether to use the paper's 0.5 H² T kW/m in place of `rho` and `g`.

    Returns:
        The flux, in W per metre of crest.

    Examples:
        >>> import wavecore as wc
        >>> round(float(wc.resource.energy_flux(2, 8, rounded=True)))
        16000
    """
    factor = _ROUNDED_FLUX_FACTOR if rounded else _specific_weight(rho, g) * g / (64 * math.pi)
    heights = _checked_height("height", height)
    periods = _checked_period("period", period, height)
    return checks.unwrap(factor * heights**2 * periods)


@overload
def sea_state_energy(hm0: Scalar, *, rho: float = ..., g: float = ...) -> float: ...
@overload
def sea_state_energy(hm0: ArrayLike, *, rho: float = ..., g: float = ...) -> Array: ...
def sea_state_energy(hm0: ArrayLike, *, rho: float = DENSITY, g: float = GRAVITY) -> float | Array:
    """ρ g Hm0²/16, in J/m².

    Args:
        hm0: The significant wave height, in m.
        rho: The density of the water, in kg/m³.
        g: The acceleration of gravity, in m/s².

    Returns:
        The energy, in J/m².

    Examples:
        >>> import wavecore as wc
        >>> round(float(wc.resource.sea_state_energy(4)))
        10052
    """
    return checks.unwrap(_specific_weight(rho, g) / 16 * _checked_height("hm0", hm0) ** 2)


class _Band(NamedTuple):
    relative_period: float
    """Its energy period, over that of the whole sea."""
    share: float
    """Of the sea's variance."""


@functools.cache
def _standard_sea() -> list[_Band]:
    """A JONSWAP sea in bands of about equal variance, which keep its moments m0 and m-1."""
    sea = jonswap(hs=4, tp=1)  # Its variance is 1, so that a band's variance is its share.
    frequency, variance = _queries.quadrature(sea)
    band_number = (_BANDS * np.cumsum(variance) / variance.sum()).astype(int).clip(max=_BANDS - 1)
    band_m0 = np.bincount(band_number, variance)
    band_m_minus1 = np.bincount(band_number, variance / frequency)
    return [
        _Band(relative_period=m_minus1 / m0 / sea.te, share=m0)
        for m_minus1, m0 in zip(band_m_minus1, band_m0, strict=True)
        if m0 > 0
    ]


def _mean_group_velocity(te: Array, depth: float, g: float) -> Array:
    """∫ cg S df/m0 of the standard sea with each energy period; NaN where that is missing."""
    known_te = np.nan_to_num(te, nan=1.0)  # The dispersion relation refuses NaN.
    velocity = np.zeros(te.shape)
    for band in _standard_sea():
        frequency = 1 / (band.relative_period * known_te)
        velocity += band.share * group_velocity(frequency, depth, g=g)
    return np.where(np.isnan(te), np.nan, velocity)


@overload
def sea_state_flux(
    hm0: Scalar, te: Scalar, *, depth: float = ..., rho: float = ..., g: float = ...
) -> float: ...
@overload
def sea_state_flux(
    hm0: ArrayLike, te: ArrayLike, *, depth: float = ..., rho: float = ..., g: float = ...
) -> Array: ...
def sea_state_flux(
    hm0: ArrayLike,
    te: ArrayLike,
    *,
    depth: float = math.inf,
    rho: float = DENSITY,
    g: float = GRAVITY,
) -> float | Array:
    """ρ g ∫ cg S df in W/m, for a JONSWAP sea (γ = 3.3) of this height and energy period.

    In deep water the shape does not matter, and it is ρ g² Hm0² Te/64π.

    Args:
        hm0: The significant wave height, in m.
        te: The energy period, in s.
        depth: The water depth, in m.
        rho: The density of the water, in kg/m³.
        g: The acceleration of gravity, in m/s².

    Returns:
        The flux, in W per metre of crest.

    Examples:
        >>> round(sea_state_flux(4, 8.572225))
        67243
    """
    energy = sea_state_energy(hm0, rho=rho, g=g)
    periods = _checked_period("te", te, hm0)
    return checks.unwrap(energy * _mean_group_velocity(periods, checks.depth(depth), g))
