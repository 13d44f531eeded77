"""Pair terms of an endless, long-crested sea, as a function of its linear elevation.

A block of the elevation is tapered and taken for a periodic record, whose pairs are summed as a
record's are. Blocks lie at fixed samples and fade into each other, so any cutting of the reads
gives the same values.
"""

from __future__ import annotations

import math

import numpy as np

from wavecore import _fft
from wavecore._support.types import Array
from wavecore.nonlinear._pair_harmonics import PairHarmonics
from wavecore.synthesis._noise_filter import NoiseFilter, Realization
from wavecore.synthesis._pipeline import PairGroup

_BLOCK_PERIODS = 512  # peak periods in a block, at least
# A block is cut into this many parts. At each end one is tapered, the next is thrown away as it
# still feels the taper, and the third fades into the neighbouring block.
_PARTS = 16
_BYTES_A_SAMPLE = 24  # of a block, for the surface and for each term and source, with their spectra


def block_size(peak_period: float, dt: float) -> int:
    return 1 << math.ceil(math.log2(_BLOCK_PERIODS * max(peak_period / dt, 1)))


def bytes_a_point(group: PairGroup, size: int) -> int:
    """The scratch memory of a block of this size."""
    return _BYTES_A_SAMPLE * size * (1 + len(group.terms) + group.source_count)


def _rise(count: int) -> Array:
    """From 0 to 1, flat to the third derivative at both ends. With its reverse it sums to 1."""
    once = np.sin(math.pi / 2 * (np.arange(count) + 0.5) / count) ** 2
    twice: Array = np.sin(math.pi / 2 * once) ** 2
    return twice


def _window(size: int, rising: int) -> Array:
    rise = _rise(rising)
    return np.concatenate([rise, np.ones(size - 2 * rising), rise[::-1]])


class PairStream:
    def __init__(self, elevation: NoiseFilter, pairs: PairHarmonics, size: int) -> None:
        """`elevation` makes the linear surface at each point, and `pairs` is for `size` samples."""
        self.elevation = elevation
        self.pairs = pairs
        self.size = size
        part = size // _PARTS
        self.margin = 2 * part
        """The samples that are thrown away at each end of a block."""
        self.taper = _window(size, part)
        self.fade = _window(size - 2 * self.margin, part)
        self.hop = self.fade.size - part

    def _block(self, realization: Realization, first: int) -> Array:
        """The faded pair terms, (channels, samples), of the block that starts at sample `first`."""
        points = len(self.elevation.filters.spectra)
        linear = np.empty((points, self.size))
        self.elevation.fill(realization, first - self.margin, linear)
        amplitude = _fft.rfft(linear * self.taper)[:, self.pairs.bins] * (2 / self.size)
        half_spectra = self.pairs.half_spectra(amplitude, self.pairs.direction or 0.0, self.size)
        spectra = np.zeros((*half_spectra.shape[:2], self.size // 2 + 1), complex)
        spectra[..., : half_spectra.shape[-1]] = half_spectra * self.size
        if amplitude.size:
            # A block's own mean is part of a slow wave. Only the whole sea's mean is left out.
            excess = np.abs(amplitude) ** 2 - self.pairs.mean_square
            spectra[..., 0] += self.size * (self.pairs.set_down @ excess.T)
        records = _fft.irfft(spectra, self.size).reshape(-1, self.size)
        faded: Array = records[:, self.margin : -self.margin] * self.fade
        return faded

    def add(self, realization: Realization, start: int, out: Array) -> None:
        """Add the pair terms to `out`, (channels, samples), from sample `start` on."""
        stop = start + out.shape[1]
        first_block = (start - self.fade.size) // self.hop + 1
        for first in range(first_block * self.hop, stop, self.hop):
            block = self._block(realization, first)
            begin = max(first, start)
            end = min(first + self.fade.size, stop)
            out[:, begin - start : end - start] += block[:, begin - first : end - first]
