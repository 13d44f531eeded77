"""A steady sea as seeded white noise through fixed FIR filters, applied by overlap-save."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from wavecore import _fft
from wavecore._kernels import filters, random
from wavecore._kernels.filters import MIX_TILE
from wavecore._support.types import Array

# A transform this many times the filter's length makes samples at about the least cost.
_BLOCK_RATIO = 2.5
_LEAST_BLOCK = 4096  # points; a shorter transform costs more in calls than it saves
_QUICK_FACTORS = (4, 5, 6)  # FFTW plans well for these times a power of two.
_MOST_IN_DOUBLE = 2**23  # bytes; mixing larger filters is memory-bound, so they are kept as float32
_SINGLE_DECADES = 15  # either side of 1, within which taps are safe in single precision
_BLOCKS_AT_ONCE = 4  # mixed for one reading of the filters, which do not fit the cache
REALIZATION_BITS = 40  # of a random stream's number; the noise source's number lies above them


class Realization(NamedTuple):
    seed: int
    number: int


class Noise(Protocol):
    """White noise of unit variance that is a function of the sample's number."""

    @property
    def alignment(self) -> int:
        """It is drawn in blocks of this many samples."""

    def draw(self, key: int, stream: int, first: int, out: Array) -> None: ...


class WhiteNoise:
    alignment = 4

    def draw(self, key: int, stream: int, first: int, out: Array) -> None:
        random.normals(key, stream, first // self.alignment, out)


WHITE = WhiteNoise()


class Filters(NamedTuple):
    """FIR filters, transformed for overlap-save."""

    spectra: Array
    """(channels, sources, bins)"""
    taps: int
    past: int
    """Output sample i takes noise from sample i - past on."""
    size: int
    """Of the transform."""
    single: bool = False
    """Whether they work in single precision. Their blocks then lie at fixed samples, so that the
    rounding, about 1e-6 of the standard deviation, is the same however reads are cut."""

    @classmethod
    def of(
        cls, gain: Array, dt: float, trim: float, alignment: int, usual_read: int | None = None
    ) -> Filters:
        """Those with this gain, (channels, sources, frequencies).

        `trim` is the share of a channel's variance that may be cut from each end. Transforms are no
        longer than a read of `usual_read` samples needs.
        """
        length = 2 * (gain.shape[-1] - 1)
        delay = np.full(gain.shape[-1], math.sqrt(0.5 / dt))
        delay[1::2] *= -1  # by half the length, so that the impulse lies in the middle
        impulse = _fft.irfft(gain * delay, length)
        first, last = _needed_taps(impulse, trim)
        start = first // alignment * alignment
        stop = (last // alignment + 1) * alignment
        taps = stop - start

        wanted = _BLOCK_RATIO * taps
        if usual_read is not None:
            wanted = min(wanted, taps + usual_read + alignment)
        size = _quick_size(max(wanted, _LEAST_BLOCK))
        spectra = _fft.rfft(impulse[..., start:stop] / size, size)
        large = usual_read is None and gain.shape[1] > 1 and spectra.nbytes > _MOST_IN_DOUBLE
        single = large and _fits_single_precision(impulse)
        return cls(spectra, taps, stop - length // 2, size, single)

    @property
    def hop(self) -> int:
        """The samples that each transform makes."""
        return self.size - self.taps


def _needed_taps(impulse: Array, trim: float) -> tuple[int, int]:
    """The first and last taps that any channel needs, if `trim` may be cut from each end."""
    middle = impulse.shape[-1] // 2
    ends: list[int] = []
    for energy in np.cumsum(np.einsum("cst,cst->ct", impulse, impulse), axis=-1):
        total = energy[-1]
        if total:
            ends.extend(np.searchsorted(energy, (trim * total, (1 - trim) * total)))
        else:
            ends.append(middle)
    return int(min(ends)), int(max(ends))


def _quick_size(least: float) -> int:
    return min(factor << math.ceil(math.log2(least / factor)) for factor in _QUICK_FACTORS)


def _fits_single_precision(impulse: Array) -> bool:
    largest = np.abs(impulse).max(axis=(1, 2))
    decades = np.abs(np.log10(largest[largest > 0]))
    return bool((decades < _SINGLE_DECADES).all())


class NoiseFilter:
    """Makes any stretch of a steady sea's channels."""

    def __init__(self, designed: Filters, noise: Noise = WHITE, first_source: int = 0) -> None:
        self.filters = designed
        self.noise = noise
        self.first_source = first_source
        self._dtype = np.float32 if designed.single else np.float64

    def fill(self, realization: Realization, start: int, out: Array) -> None:
        """Fill `out`, (channels, samples), from sample `start` on."""
        designed = self.filters
        stop = start + out.shape[1]
        grid = designed.hop if designed.single else self.noise.alignment
        block_starts = range(start - start % grid, stop, designed.hop)
        inverse = _fft.plan(_fft.Inverse, designed.size, self._dtype)

        def noise_spectrum(source: int, block_start: int) -> Array:
            return self._noise_spectrum(realization, source, block_start, stop)

        def transform(channel: int, block_start: int) -> None:
            """Turn the spectrum that is in the plan into the wanted samples of one block."""
            block = inverse.execute()[designed.taps :]
            first = max(block_start, start)
            end = min(block_start + designed.hop, stop)
            out[channel, first - start : end - start] = block[
                first - block_start : end - block_start
            ]

        channels, sources, _ = designed.spectra.shape
        if sources > 1:
            self._mix(block_starts, noise_spectrum, inverse, transform)
            return
        for block_start in block_starts:
            spectrum = noise_spectrum(0, block_start)
            for channel in range(channels):
                np.multiply(designed.spectra[channel, 0], spectrum, out=inverse.source)
                transform(channel, block_start)

    def _noise_spectrum(
        self, realization: Realization, source: int, block_start: int, stop: int
    ) -> Array:
        """That of the noise that one block needs, in a plan's buffer."""
        designed = self.filters
        needed = designed.size
        if not designed.single:  # Noise past the last sample that is wanted need not be drawn.
            alignment = self.noise.alignment
            wanted = math.ceil((stop - block_start) / alignment) * alignment
            needed = min(designed.taps + wanted, needed)
        stream = (
            random.NOISE | (self.first_source + source) << REALIZATION_BITS | realization.number
        )
        forward = _fft.plan(_fft.Forward, designed.size, self._dtype)
        samples = forward.source[0]
        self.noise.draw(
            random.key(realization.seed), stream, block_start - designed.past, samples[:needed]
        )
        samples[needed:] = 0.0
        forward.execute()
        spectrum: Array = forward.target[0]
        return spectrum

    def _mix(
        self,
        block_starts: range,
        noise_spectrum: Callable[[int, int], Array],
        inverse: _fft.Inverse,
        transform: Callable[[int, int], None],
    ) -> None:
        """Sum every source's noise into every channel, a few blocks at a time."""
        channels, sources, bins = self.filters.spectra.shape
        gains = self._tiled_gains
        at_once = min(_BLOCKS_AT_ONCE, len(block_starts))
        noise = np.zeros((len(gains), at_once, *gains.shape[2:]), gains.dtype)
        mixed = np.empty((at_once, channels, 2 * bins), gains.dtype)
        for first in range(0, len(block_starts), at_once):
            starts = block_starts[first : first + at_once]
            for block, source in np.ndindex(len(starts), sources):
                spectrum = noise_spectrum(source, starts[block])
                filters.tile(spectrum.view(gains.dtype), noise, block, source)
            filters.mix(gains, noise, mixed[: len(starts)])
            for block, channel in np.ndindex(len(starts), channels):
                inverse.pairs[:] = mixed[block, channel]
                transform(channel, starts[block])

    @functools.cached_property
    def _tiled_gains(self) -> Array:
        """The filters' spectra in the order in which `filters.mix` reads them."""
        spectra = self.filters.spectra
        channels, sources, bins = spectra.shape
        tiled = np.zeros((math.ceil(bins / MIX_TILE), channels, sources, 2, MIX_TILE), self._dtype)
        for channel, source in np.ndindex(channels, sources):
            filters.tile(spectra[channel, source].view(float), tiled, channel, source)
        return tiled
