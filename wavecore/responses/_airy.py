"""The surface, the flow and the pressure of Airy's linear waves.

For a wave cos(σt - k·x) of unit amplitude that travels towards θ, with σ² = g k tanh kh, and with
C = cosh k(z + h)/cosh kh and S = sinh k(z + h)/cosh kh, the gains are:

    slope along x           -i k cos θ
    acceleration along x     i g k C cos θ
    acceleration along z      -g k S
    velocity                 acceleration/(iσ)
    dynamic pressure         ρ g C
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from wavecore._kernels import pairs
from wavecore._support.types import Array
from wavecore.dispersion._water import Waves
from wavecore.responses._bound_waves import AXES, BoundWaves
from wavecore.responses._terms import LinearTerm

_COSH = 1
_SINH = -1


def require_above_the_bed(z: float, depth: float) -> None:
    if z < -depth:
        raise ValueError(f"z = {z:g} m is below the sea bed at depth {depth:g} m")


def _profile(waves: Waves, z: float, sign: int) -> Array:
    """C or S, by the sign. It is written in decaying exponentials, which cannot overflow."""
    k = waves.wavenumber
    depth = waves.water.depth
    require_above_the_bed(z, depth)
    deep_water: Array = np.exp(k * z)
    if depth == math.inf:
        return deep_water
    at_the_level = 1 + sign * np.exp(-2 * k * (z + depth))
    at_the_surface = 1 + np.exp(-2 * k * depth)
    profile: Array = deep_water * at_the_level / at_the_surface
    return profile


@dataclass(frozen=True)
class Elevation(LinearTerm):
    built_in: ClassVar[bool] = True

    def gain(self, waves: Waves) -> Array:
        return np.ones(())

    def second_order(self) -> BoundWaves:
        return BoundWaves(pairs.ELEVATION)


@dataclass(frozen=True)
class Slope(LinearTerm):
    axis: str

    built_in: ClassVar[bool] = True

    @property
    def directional(self) -> bool:
        return True

    def gain(self, waves: Waves) -> Array:
        wavenumber_along: Array = waves.wavenumber * waves.along(self.axis)
        return -1j * wavenumber_along

    def second_order(self) -> BoundWaves:
        return BoundWaves(pairs.SLOPE, AXES[self.axis])


@dataclass(frozen=True)
class Motion(LinearTerm):
    """The water's motion along an axis, at a level."""

    axis: str
    z: float

    built_in: ClassVar[bool] = True

    @property
    def directional(self) -> bool:
        return self.axis != "z"

    @property
    def is_vertical(self) -> bool:
        return self.axis == "z"

    def _acceleration(self, waves: Waves) -> Array:
        gk = waves.water.g * waves.wavenumber
        if self.is_vertical:
            vertical: Array = -gk * _profile(waves, self.z, _SINH)
            return vertical
        horizontal: Array = gk * _profile(waves, self.z, _COSH) * waves.along(self.axis)
        return 1j * horizontal


class Acceleration(Motion):
    def gain(self, waves: Waves) -> Array:
        return self._acceleration(waves)

    def second_order(self) -> BoundWaves:
        return BoundWaves(pairs.ACCELERATION, AXES[self.axis], self.z)


class Velocity(Motion):
    def gain(self, waves: Waves) -> Array:
        # At 0 Hz the acceleration is 0, and any divisor but 0 keeps the velocity so.
        sigma = np.where(waves.frequency > 0, waves.sigma, 1.0)
        velocity: Array = self._acceleration(waves) * (-1j / sigma)
        return velocity

    def second_order(self) -> BoundWaves:
        return BoundWaves(pairs.VELOCITY, AXES[self.axis], self.z)


@dataclass(frozen=True)
class Pressure(LinearTerm):
    z: float
    rho: float

    built_in: ClassVar[bool] = True
    is_vertical: ClassVar[bool] = False
    """It decays with depth as a horizontal motion does."""

    def gain(self, waves: Waves) -> Array:
        return self.rho * waves.water.g * _profile(waves, self.z, _COSH)

    def second_order(self) -> BoundWaves:
        flow = tuple(Velocity(axis, self.z) for axis in "xyz")
        return BoundWaves(pairs.PRESSURE, z=self.z, rho=self.rho, flow=flow)
