"""The waves of a periodic record: those that make a whole number of cycles in it."""

from __future__ import annotations

import functools

import numpy as np

from wavecore._kernels import harmonic
from wavecore._support.types import Array
from wavecore.dispersion._water import Water, Waves
from wavecore.spectra import Spectrum, _queries

_LARGEST_REMEMBERED = 2**20  # samples; the amplitudes of longer records are not worth keeping


def _half_amplitudes(sea: Spectrum, samples: int, dt: float) -> Array:
    period = samples * dt
    below_nyquist = (samples + 1) // 2
    # Two more than fit under the spectrum's end: the bin at 0 Hz, and one for rounding.
    bins = int(min(below_nyquist, _queries.highest_frequency(sea) * period + 2))
    frequency = np.empty(bins)
    harmonic.multiples(period, frequency)
    half = _queries.density(sea, frequency)
    harmonic.scaled_roots(half, 0.5 / period)
    half[0] = 0.0
    return half


_remembered = functools.lru_cache(maxsize=4)(_half_amplitudes)


def half_amplitudes(sea: Spectrum, samples: int, dt: float) -> Array:
    """√(2 S Δf)/2 for each bin up to the last with energy; none at 0 Hz or at Nyquist.

    They are halved since the inverse transform counts each bin twice. Do not change the array.
    """
    if samples > _LARGEST_REMEMBERED:
        return _half_amplitudes(sea, samples, dt)
    return _remembered(sea, samples, dt)


def variance(sea: Spectrum, samples: int, dt: float) -> float:
    """That of the elevation in a record with fixed amplitudes."""
    half = half_amplitudes(sea, samples, dt)
    return 2 * float(half @ half)


class Harmonics:
    """A record's waves from 0 Hz, with their directions."""

    def __init__(self, half: Array, waves: Waves, unturned: Harmonics | None = None) -> None:
        """`unturned` has the same waves in other directions, and lends what they share."""
        self.half = half
        self.waves = waves
        self._unturned = unturned
        self.live: Array = np.flatnonzero(half) if unturned is None else unturned.live
        """The bins that have some height. A user's function is asked about no others."""

    @classmethod
    def of(cls, half: Array, period: float, direction: float, water: Water) -> Harmonics:
        return cls(half, Waves(np.arange(half.size) / period, direction, water))

    def first(self, count: int) -> Harmonics:
        """The lowest of them, if they all travel one way."""
        if count == self.half.size:
            return self
        waves = Waves(self.waves.frequency[:count], self.waves.direction, self.waves.water)
        return Harmonics(self.half[:count], waves)

    def turned(self, direction: Array) -> Harmonics:
        """The same waves, travelling other ways."""
        return Harmonics(self.half, self.waves.turned(direction), self)

    @functools.cached_property
    def live_waves(self) -> Waves:
        direction = self.waves.direction
        if direction.ndim:
            direction = direction[self.live]
        if self._unturned is None:
            return Waves(self.waves.frequency[self.live], direction, self.waves.water)
        return self._unturned.live_waves.turned(direction)

    def in_every_bin(self, live_values: Array) -> Array:
        """Complex values of the live waves, with 0 for the others."""
        values = np.zeros(self.half.size, np.complex128)
        values[self.live] = live_values
        return values
