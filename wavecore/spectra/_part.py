"""One wave system of a Spectrum, such as a wind sea or a swell."""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass

from wavecore._support.types import Array
from wavecore.spectra._shapes import Shape
from wavecore.spectra._spreading import Law


@dataclass(frozen=True, eq=False)
class Part:
    """A curve, the band that is kept of it, and where it travels."""

    shape: Shape
    spreading: Law | None = None
    """None if the system is long-crested."""
    direction: float = 0.0
    """In degrees. The spreading's angles are measured from it."""
    low: float = 0.0
    """The lowest frequency that is kept, in Hz."""
    high: float = math.inf
    """The highest frequency that is kept, in Hz."""

    def __call__(self, frequency: Array) -> Array:
        """The density in m²/Hz at a line of frequencies, in a new array."""
        density = self.shape(frequency)
        if self.low > 0 or self.high < math.inf:
            density[(frequency < self.low) | (frequency > self.high)] = 0.0
        return density

    @functools.cached_property
    def quadrature(self) -> tuple[Array, Array]:
        """Ascending frequencies, and the variance that each stands for in an integral."""
        return self.shape.quadrature(self.low, self.high)

    def moment(self, order: float) -> float:
        """∫ fⁿ S df, for n = `order`."""
        frequency, variance = self.quadrature
        tail = self.shape.tail(order) if self.high == math.inf else 0.0
        if order == 0:
            return float(variance.sum()) + tail
        if tail == math.inf:
            return tail
        counted = variance > 0
        if order < 0:
            # Variance at 0 Hz is a mean level, which has no period.
            counted &= frequency > 0
        return float(variance[counted] @ frequency[counted] ** order) + tail

    def relative(self, frequency: Array) -> Array:
        """The frequency as the spreading takes it: f/fp for a formula, and Hz for a measurement."""
        if self.spreading is not None and self.spreading.takes_hertz:
            return frequency
        return frequency / self.shape.peak
