"""What the other packages may ask of a Spectrum, beyond its public methods.

Arguments are taken as checked: frequencies are a float64 line in Hz.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from wavecore._support.types import Array
from wavecore.spectra import _systems
from wavecore.spectra._part import Part
from wavecore.spectra._spectrum import Spectrum


def wave_systems(sea: Spectrum) -> tuple[Part, ...]:
    """The systems that add up to the sea, each with its own curve, direction and spreading."""
    return sea._parts  # noqa: SLF001


def quadrature(sea: Spectrum) -> tuple[Array, Array]:
    """Ascending frequencies and the variance that each stands for in an integral over the sea."""
    return sea._quadrature  # noqa: SLF001


def density(sea: Spectrum, frequency: Array) -> Array:
    """The density in m²/Hz, in a new array."""
    return _systems.density(wave_systems(sea), frequency)


def highest_frequency(sea: Spectrum) -> float:
    """The frequency above which the density is zero; infinite for most models."""
    return max(min(system.shape.top, system.high) for system in wave_systems(sea))


def frequency_quantile(sea: Spectrum, share: float) -> float:
    """A frequency below which lies at least this share of the variance."""
    frequency, variance = quadrature(sea)
    variance_below = np.cumsum(variance)
    node = int(np.searchsorted(variance_below, share * variance_below[-1]))
    return float(frequency[min(node, frequency.size - 1)])


def one_direction(sea: Spectrum) -> float | None:
    """The direction of a long-crested sea; None if its waves go more than one way."""
    return _systems.one_direction(wave_systems(sea))


def require_energy(sea: Spectrum) -> None:
    """Refuse a sea that has no waves."""
    _systems.require_energy(*quadrature(sea))


def turned(sea: Spectrum, direction: float) -> Spectrum:
    """The sea rotated whole, so that its first system travels towards `direction`."""
    systems = wave_systems(sea)
    turn = direction - systems[0].direction
    parts = [replace(system, direction=system.direction + turn) for system in systems]
    return replace(sea, _parts=tuple(parts))


def scaled(sea: Spectrum, factor: float) -> Spectrum:
    """The sea with `factor` times the variance, which its model's parameters do not describe."""
    parts = [replace(system, shape=system.shape.scaled(factor)) for system in wave_systems(sea)]
    return replace(sea, _parts=tuple(parts), _parameters=())
