"""The water as one value, and plane waves in it."""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from wavecore._kernels.harmonic import phasor
from wavecore._support import checks
from wavecore._support.constants import STILL
from wavecore._support.types import Array, Scalar
from wavecore.dispersion._relation import as_current, group_velocity, on_current, wavenumber


@dataclass(frozen=True)
class Water:
    """Everything but its frequency and direction that decides how a wave travels."""

    depth: float
    g: float
    current: tuple[float, float] = STILL

    @classmethod
    def checked(cls, depth: float, g: float, current: ArrayLike = STILL) -> Water:
        """The water that a user's keywords describe."""
        return cls(
            checks.depth(depth),
            checks.positive("g", g),
            STILL if current is STILL else as_current(current),
        )

    @property
    def flows(self) -> bool:
        return self.current != STILL

    def keywords(self) -> dict[str, object]:
        """The keywords that differ from deep, still water, as a recipe stores them."""
        stored: dict[str, object] = {}
        if self.depth < math.inf:
            stored["depth"] = self.depth
        if self.flows:
            stored["current"] = list(self.current)
        return stored

    @overload
    def wavenumber(self, frequency: Scalar) -> float: ...
    @overload
    def wavenumber(self, frequency: Array) -> Array: ...
    def wavenumber(self, frequency: Scalar | Array) -> float | Array:
        """In rad/m, without the current."""
        return wavenumber(frequency, self.depth, g=self.g)

    @overload
    def group_velocity(self, frequency: Scalar) -> float: ...
    @overload
    def group_velocity(self, frequency: Array) -> Array: ...
    def group_velocity(self, frequency: Scalar | Array) -> float | Array:
        """In m/s, without the current."""
        return group_velocity(frequency, self.depth, g=self.g)


class Waves:
    """Plane waves of unit amplitude. Frequencies (Hz) and directions (degrees) broadcast.

    What is worked out about them is kept, so that many channels share it.
    """

    def __init__(self, frequency: Array, direction: Array | float, water: Water) -> None:
        self.frequency = frequency
        self.direction = np.asarray(direction)
        self.water = water

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(self.frequency.shape, self.direction.shape)

    @functools.cached_property
    def still_wavenumber(self) -> Array:
        """In rad/m, as it would be without the current."""
        return np.asarray(self.water.wavenumber(self.frequency))

    @functools.cached_property
    def _current_along(self) -> Array:
        """The current's speed in the direction of each wave."""
        u, v = self.water.current
        return np.asarray(u * self.along("x") + v * self.along("y"))

    @functools.cached_property
    def _shifted(self) -> Array:
        """The wavenumber on the current, or NaN for a wave that it blocks."""
        water = self.water
        return on_current(
            self.frequency, self.still_wavenumber, self._current_along, water.depth, water.g
        )

    @functools.cached_property
    def blocked(self) -> Array | None:
        """Which waves cannot exist against the current; None if they all can."""
        if not self.water.flows:
            return None
        blocked = np.isnan(self._shifted)
        return blocked if blocked.any() else None

    @functools.cached_property
    def wavenumber(self) -> Array:
        """In rad/m. A blocked wave has that of still water, so that formulas stay finite."""
        if not self.water.flows:
            return self.still_wavenumber
        return np.where(np.isnan(self._shifted), self.still_wavenumber, self._shifted)

    @functools.cached_property
    def sigma(self) -> Array:
        """The intrinsic angular frequency ω - k·U, as seen when drifting with the current."""
        omega = math.tau * self.frequency
        if not self.water.flows:
            return omega
        doppler_shift: Array = np.nan_to_num(self._shifted) * self._current_along
        return omega - doppler_shift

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
        per_metre = self.wavenumber / math.tau
        return per_metre * self.along("x"), per_metre * self.along("y")

    def turned(self, direction: Array) -> Waves:
        """Waves of the same frequencies that travel other ways."""
        waves = Waves(self.frequency, direction, self.water)
        waves.still_wavenumber = self.still_wavenumber  # It does not depend on the direction.
        return waves
