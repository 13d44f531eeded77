"""The water as one value, and plane waves in it."""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from wavecore._kernels.harmonic import phasor
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._relation import group_velocity, wavenumber


@dataclass(frozen=True)
class Water:
    """Everything but its frequency and direction that decides how a wave travels."""

    depth: float
    g: float

    @classmethod
    def checked(cls, depth: float, g: float) -> Water:
        """The water that a user's keywords describe."""
        return cls(checks.depth(depth), checks.positive("g", g))

    def wavenumber(self, frequency: Array | float) -> Any:
        return wavenumber(frequency, self.depth, g=self.g)

    def group_velocity(self, frequency: Array | float) -> Any:
        return group_velocity(frequency, self.depth, g=self.g)


class Waves:
    """Plane waves of unit height. Frequencies (Hz) and directions (degrees) broadcast.

    What is worked out about them is kept, so that many channels share it.
    """

    def __init__(self, frequency: Array, direction: Array | float, water: Water) -> None:
        self.frequency, self.direction, self.water = frequency, np.asarray(direction), water

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(self.frequency.shape, self.direction.shape)

    @functools.cached_property
    def wavenumber(self) -> Array:
        """In rad/m."""
        return np.asarray(self.water.wavenumber(self.frequency))

    @functools.cached_property
    def heading(self) -> Array:
        """The unit vector of travel, as a complex number."""
        return phasor(np.asarray(self.direction / 360))

    def along(self, axis: str) -> Array:
        """The part of the heading that lies along "x" or "y"."""
        return self.heading.real if axis == "x" else self.heading.imag

    @functools.cached_property
    def cycles(self) -> tuple[Array, Array]:
        """The x and y parts of the wavenumber, in cycles per metre."""
        size = self.wavenumber / math.tau
        return size * self.along("x"), size * self.along("y")

    def turned(self, direction: Array) -> Waves:
        """Waves of the same frequencies that travel other ways."""
        waves = Waves(self.frequency, direction, self.water)
        waves.wavenumber = self.wavenumber
        return waves
