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
from wavecore.dispersion._relation import as_current, group_velocity, shifted, wavenumber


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
        """Those that differ from deep, still water, as a recipe stores them."""
        stored: dict[str, object] = {"depth": self.depth} if self.depth < math.inf else {}
        return stored | ({"current": list(self.current)} if self.flows else {})

    @overload
    def wavenumber(self, frequency: Scalar) -> float: ...
    @overload
    def wavenumber(self, frequency: Array) -> Array: ...
    def wavenumber(self, frequency: Scalar | Array) -> float | Array:
        """Without the current, as is `group_velocity`."""
        return wavenumber(frequency, self.depth, g=self.g)

    @overload
    def group_velocity(self, frequency: Scalar) -> float: ...
    @overload
    def group_velocity(self, frequency: Array) -> Array: ...
    def group_velocity(self, frequency: Scalar | Array) -> float | Array:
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
    def still_wavenumber(self) -> Array:
        return np.asarray(self.water.wavenumber(self.frequency))

    @functools.cached_property
    def _current_along(self) -> Array:
        return np.asarray(
            self.water.current[0] * self.along("x") + self.water.current[1] * self.along("y")
        )

    @functools.cached_property
    def _shifted(self) -> Array:
        water = self.water
        return shifted(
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
        """The angular frequency that is seen while drifting with the current."""
        omega = math.tau * self.frequency
        if not self.water.flows:
            return omega
        return omega - np.nan_to_num(self._shifted) * self._current_along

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
        waves.still_wavenumber = self.still_wavenumber
        return waves
