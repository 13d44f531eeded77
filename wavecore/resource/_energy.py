"""Wave energy from heights and periods, in SI units. NaN stands for a missing value."""

from __future__ import annotations

import functools
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.constants import DENSITY, GRAVITY
from wavecore._support.types import Array
from wavecore.dispersion import group_velocity
from wavecore.spectra import _queries, jonswap


def _weight(rho: float, g: float) -> float:
    return checks.positive("rho", rho) * checks.positive("g", g)


def _squared(name: str, height: ArrayLike) -> Array:
    return checks.array(name, height, low=0, gaps=True) ** 2


def _period(name: str, period: ArrayLike, height: ArrayLike) -> Array:
    values = checks.array(name, period, gaps=True)
    checks.require(name, values, ~(values <= 0), "positive")
    checks.broadcast_shape(height=np.asarray(height), period=values)
    return values


def energy_density(
    height: ArrayLike, *, rho: float = DENSITY, g: float = GRAVITY, rounded: bool = False
) -> Any:
    """Equation 1, ρ g H²/8 in J/m²: a regular wave's energy, twice that of a sea with Hm0 = H.

    `rounded` uses the paper's 1.23 H² kJ/m² in place of `rho` and `g`.

    Args:
        height: The wave height, in m.
        rho: The density of the water, in kg/m³.
        g: The acceleration of gravity, in m/s².
        rounded: Whether to use the paper's rounded constants.

    Returns:
        The energy, in J/m².

    Examples:
        >>> energy_density(2, rho=1000, g=9.81)
        4905.0
    """
    factor = 1230.0 if rounded else _weight(rho, g) / 8
    return checks.unwrap(factor * _squared("height", height))


def power_density(
    height: ArrayLike,
    period: ArrayLike,
    *,
    rho: float = DENSITY,
    g: float = GRAVITY,
    rounded: bool = False,
) -> Any:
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
    return checks.unwrap(energy / _period("period", period, height))


def energy_flux(
    height: ArrayLike,
    period: ArrayLike,
    *,
    rho: float = DENSITY,
    g: float = GRAVITY,
    rounded: bool = False,
) -> Any:
    """Equation 3, ρ g² H² T/64π in W/m, for deep water; `rounded` uses the paper's 0.5 H² T kW/m.

    Unlike equations 1 and 2 it is a sea-state form: H is Hm0, and T should be the energy period.

    Args:
        height: The wave height, in m.
        period: The wave period, in s.
        rho: The density of the water, in kg/m³.
        g: The acceleration of gravity, in m/s².
        rounded: Whether to use the paper's rounded constants.

    Returns:
        The flux, in W per metre of crest.

    Examples:
        >>> import wavecore as wc
        >>> round(float(wc.resource.energy_flux(2, 8, rounded=True)))
        16000
    """
    factor = 500.0 if rounded else _weight(rho, g) * g / (64 * math.pi)
    return checks.unwrap(factor * _squared("height", height) * _period("period", period, height))


def sea_state_energy(hm0: ArrayLike, *, rho: float = DENSITY, g: float = GRAVITY) -> Any:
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
    return checks.unwrap(_weight(rho, g) / 16 * _squared("hm0", hm0))


@functools.cache
def _standard_sea() -> list[tuple[float, float]]:
    """JONSWAP with Te = 1 in 32 bands that keep its moments m0 and m-1: period and share."""
    sea = jonswap(hs=4, tp=1)
    frequency, variance = _queries.quadrature(sea)
    band = np.minimum((32 * np.cumsum(variance) / variance.sum()).astype(int), 31)
    shares, moments = np.bincount(band, variance), np.bincount(band, variance / frequency)
    return [(m / s / sea.te, s) for m, s in zip(moments, shares, strict=True) if s > 0]


def sea_state_flux(
    hm0: ArrayLike,
    te: ArrayLike,
    *,
    depth: float = math.inf,
    rho: float = DENSITY,
    g: float = GRAVITY,
) -> Any:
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
    energy, period = sea_state_energy(hm0, rho=rho, g=g), _period("te", te, hm0)
    known, depth = np.nan_to_num(period, nan=1.0), checks.depth(depth)
    speed = sum(s * group_velocity(1 / (t * known), depth, g=g) for t, s in _standard_sea())
    return checks.unwrap(energy * np.where(np.isnan(period), np.nan, speed))
