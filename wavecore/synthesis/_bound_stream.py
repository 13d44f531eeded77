"""The second order of an endless, long-crested sea."""

from __future__ import annotations

import math

import numpy as np

from wavecore import _fft, responses
from wavecore._channels import Channels
from wavecore._support.types import Array
from wavecore.dispersion._water import Water
from wavecore.nonlinear._harmonics import BoundHarmonics
from wavecore.nonlinear._order import Order
from wavecore.spectra import Spectrum, _queries
from wavecore.synthesis import _filters, _harmonic

_BLOCK_PERIODS = 512  # peak periods in a block, at least
# A block is cut into this many parts. At each end one is tapered, the next is thrown away as it
# still feels the taper, and the third fades into the neighbouring block.
_PARTS = 16


def _rise(count: int) -> Array:
    """From 0 to 1, flat to the third derivative at both ends. With its reverse it sums to 1."""
    once = np.sin(math.pi / 2 * (np.arange(count) + 0.5) / count) ** 2
    return np.sin(math.pi / 2 * once) ** 2


class BoundStream:
    """Bound waves as a function of the linear elevation, block by block.

    Blocks lie at fixed samples and fade into each other, so any cutting gives the same values.
    """

    def __init__(
        self, sea: Spectrum, dt: float, channels: Channels, water: Water, order: Order, trim: float
    ) -> None:
        direction = _queries.one_direction(sea)
        if direction is None:
            raise ValueError(
                "a stream at order 2 must be long-crested, since a short-crested one has no "
                "direction for each wave; synthesize and WaveField take short-crested seas"
            )
        surface = list(channels.of([responses.elevation()]))
        self.elevation = _filters.NoiseFilter(_filters.design(sea, dt, surface, water), dt, trim)
        self.n = n = 2 ** math.ceil(math.log2(_BLOCK_PERIODS * max(sea.tp / dt, 1)))
        amplitude, highest = (
            2 * _harmonic.half_amplitudes(sea, n, dt),
            order.highest(sea.hm0, water.g),
        )
        self.bound = BoundHarmonics(
            channels.responses, amplitude, n * dt, highest, water, direction
        )
        self.direction, self.points = direction, len(surface)
        part, rise = n // _PARTS, _rise(n // _PARTS)
        self.margin, self.hop = 2 * part, n - 5 * part
        self.taper = np.r_[rise, np.ones(n - 2 * part), rise[::-1]]
        self.fade = np.r_[rise, np.ones(self.hop - part), rise[::-1]]
        self.mean_square = amplitude[self.bound.bins] ** 2

    def _block(self, seed: int, realization: int, index: int) -> Array:
        """The faded bound waves, (channels, samples), from sample index·hop on."""
        linear = np.empty((self.points, self.n))
        self.elevation.apply(seed, realization, index * self.hop - self.margin, linear)
        amplitude = _fft.rfft(linear * self.taper)[:, self.bound.bins] * (2 / self.n)
        found = self.bound.coefficients(amplitude, self.direction, self.n)
        spectra = np.zeros((*found.shape[:2], self.n // 2 + 1), complex)
        spectra[..., : found.shape[-1]] = found * self.n
        if amplitude.size:
            # A block's own mean is part of a slow wave. Only the whole sea's mean is left out.
            excess = np.abs(amplitude) ** 2 - self.mean_square
            spectra[..., 0] += self.n * (self.bound.set_down @ excess.T)
        records = _fft.irfft(spectra, self.n).reshape(-1, self.n)
        return records[:, self.margin : -self.margin] * self.fade

    def add(self, seed: int, realization: int, start: int, out: Array) -> None:
        stop = start + out.shape[1]
        for index in range((start - self.fade.size) // self.hop + 1, (stop - 1) // self.hop + 1):
            first = index * self.hop
            low, high = max(first, start), min(first + self.fade.size, stop)
            block = self._block(seed, realization, index)
            out[:, low - start : high - start] += block[:, low - first : high - first]
