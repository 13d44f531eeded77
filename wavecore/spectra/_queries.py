"""What the other packages may ask of a Spectrum, beyond its public methods.

Arguments are taken as checked: frequencies are a float64 line in Hz.
"""

from __future__ import annotations

import functools
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from wavecore._support.types import Array

if TYPE_CHECKING:
    from wavecore.spectra._part import Part
    from wavecore.spectra._spectrum import Spectrum

_SECTORS = 720


def wave_systems(sea: Spectrum) -> tuple[Part, ...]:
    """The systems that add up to the sea, each with its own curve, direction and spreading."""
    return sea._parts  # noqa: SLF001


def quadrature(sea: Spectrum) -> tuple[Array, Array]:
    """Ascending frequencies and the variance that each stands for in an integral over the sea."""
    return sea._quadrature  # noqa: SLF001


def density(sea: Spectrum, frequency: Array) -> Array:
    """The density in m²/Hz, in a new array."""
    return functools.reduce(np.add, (system(frequency) for system in wave_systems(sea)))


def highest_frequency(sea: Spectrum) -> float:
    """The frequency above which the density is zero; infinite for most models."""
    return max(min(system.shape.top, system.high) for system in wave_systems(sea))


def frequency_quantile(sea: Spectrum, share: float) -> float:
    """A frequency below which lies at least this share of the variance."""
    frequency, variance = quadrature(sea)
    total = np.cumsum(variance)
    at = int(np.searchsorted(total, share * total[-1]))
    return float(frequency[min(at, frequency.size - 1)])


def one_direction(sea: Spectrum) -> float | None:
    """The direction of a long-crested sea; None if its waves go more than one way."""
    systems = wave_systems(sea)
    first = systems[0].direction
    same = all(system.spreading is None and system.direction == first for system in systems)
    return first if same else None


def require_energy(sea: Spectrum) -> None:
    frequency, variance = quadrature(sea)
    if not variance[np.searchsorted(frequency, 0.0, side="right") :].any():
        raise ValueError("the spectrum holds no wave energy (Hm0 is 0)")


def turned(sea: Spectrum, direction: float) -> Spectrum:
    """The sea rotated whole, so that its first system travels towards `direction`."""
    systems = wave_systems(sea)
    turn = direction - systems[0].direction
    return replace(sea, _parts=tuple(replace(s, direction=s.direction + turn) for s in systems))


def scaled(sea: Spectrum, factor: float) -> Spectrum:
    """The sea with `factor` times the variance."""
    parts = []
    for system in wave_systems(sea):
        name = "level" if hasattr(system.shape, "level") else "density"
        shape = replace(system.shape, **{name: factor * getattr(system.shape, name)})  # type: ignore[type-var]
        parts.append(replace(system, shape=shape))
    return replace(sea, _parts=tuple(parts), _parameters=())


def mean_heading(sea: Spectrum) -> complex:
    """The mean of e^(iθ) over the sea's variance."""
    require_energy(sea)
    total, weight = 0j, 0.0
    turns = np.exp(2j * np.pi * np.arange(_SECTORS) / _SECTORS)
    for system in wave_systems(sea):
        frequency, variance = system.quadrature
        within = np.ones(frequency.size)
        if system.spreading is not None:
            within = system.spreading.sector_shares(system.relative(frequency), _SECTORS) @ turns
        total += (variance @ within) * np.exp(1j * np.radians(system.direction))
        weight += variance.sum()
    return complex(total / weight)
