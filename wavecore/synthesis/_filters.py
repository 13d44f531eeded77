"""Filters that turn white noise into a sea, and their application to endless noise."""

from __future__ import annotations

import functools
import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from wavecore import _channels, _fft
from wavecore._channels import ORIGIN, Channel
from wavecore._kernels import filters, random
from wavecore._kernels.filters import MIX_TILE
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Water, Waves
from wavecore.spectra import Spectrum, _queries

_MEMORY = 128  # the most peak periods that a filter reaches each way, besides travel time
_LONGEST = 2**22  # taps, whose design takes about a quarter of a gigabyte for each channel
_SHORTEST_POWER = 8  # of two, for the design of a filter
_UNTIMED_SHARE = 1e-5  # of the variance, so slow that its travel time is not allowed for
_SLOWEST_ON_CURRENT = 0.1  # of the speed in still water; slower waves are all but blocked
_NEGLIGIBLE_SOURCE = 1e-13  # of the channels' variance: an eigenvalue below this is rounding
# A transform this many times the filter's length, and of at least this many points, makes
# samples at about the least cost.
_BLOCK_RATIO, _LEAST_BLOCK = 2.5, 4096
_QUICK_FACTORS = (4, 5, 6)  # FFTW plans well for these times a power of two.
# Filters of more bytes than this wait for memory, so they are halved, if their taps lie within so
# many decades of 1.
_MOST_IN_DOUBLE, _SINGLE_DECADES = 2**23, 15
_BLOCKS_AT_ONCE = 4  # mixed for one reading of the filters, which do not fit the cache


def design_size(sea: Spectrum, dt: float, channels: Sequence[Channel], water: Water) -> int:
    """The length of the transform on whose frequencies the filters are designed."""
    reach, travel = max(math.hypot(channel.x, channel.y) for channel in channels), 0.0
    if reach:
        slowest = min(_queries.frequency_quantile(sea, 1 - _UNTIMED_SHARE), 0.5 / dt)
        speed = water.group_velocity(slowest)
        travel = reach / max(speed - math.hypot(*water.current), _SLOWEST_ON_CURRENT * speed)
    taps = 2 * (_MEMORY * sea.tp + travel) / dt
    if taps > _LONGEST:
        raise ValueError(
            f"a stream with peak period {sea.tp:.3g} s, dt {dt:g} s and points up to {reach:g} m "
            f"from the origin needs a filter of {taps:.3g} taps, over the limit of {_LONGEST}; "
            "use a larger dt, nearer points or sea.band(high=...)"
        )
    return 2 ** max(math.ceil(math.log2(taps)), _SHORTEST_POWER)


def _frequency_response(
    sea: Spectrum, f: Array, channels: Sequence[Channel], water: Water
) -> Array:
    """Gains from each source of noise to each channel, as (channels, sources, frequencies).

    The first source makes the elevation at the origin, whatever the channels and the spreading.
    Further sources make what that leaves unexplained in a short-crested sea.
    """
    root = np.sqrt(_queries.density(sea, f))
    if list(channels) == [ORIGIN] and not water.flows:
        return np.where(f > 0, root, 0j)[None, None]
    live = (root > 0) & (f > 0)
    only = _queries.one_direction(sea)
    if only is not None or not _channels.sees_direction([ORIGIN, *channels], water):
        gain = np.zeros((len(channels), 1, f.size), np.complex128)
        gain[:, 0, live] = _channels.gains(channels, Waves(f[live], only or 0.0, water))
        return gain * root
    cross = _channels.cross_spectra(sea, f, [ORIGIN, *channels], water)
    if water.flows:  # The origin lacks the waves that are blocked.
        root = np.sqrt(cross[:, 0, 0].real)
        live &= root > 0
    explained = cross[:, 1:, :1] / np.where(live, root, 1.0)[:, None, None]
    rest = explained * -explained.conj().transpose(0, 2, 1)
    rest += cross[:, 1:, 1:]
    # The Hermitian root varies smoothly with frequency, so its filters are short. Channels in
    # different units are scaled alike first.
    scale = np.sqrt(np.einsum("fpp->p", cross).real[1:, None]) + 1e-150
    rest *= 1 / scale / scale.T
    values, vectors = np.linalg.eigh(rest)
    floor = _NEGLIGIBLE_SOURCE * (np.einsum("fpp->fp", cross).real[:, 1:] / scale.T**2).sum(axis=1)
    values = np.where(values > floor[:, None], values, 0.0)
    others = scale * ((vectors * np.sqrt(values)[:, None, :]) @ vectors.conj().transpose(0, 2, 1))
    return np.concatenate([explained, others], axis=2).transpose(1, 2, 0)


def design(
    sea: Spectrum, dt: float, channels: Sequence[Channel], water: Water, n: int | None = None
) -> Array:
    """The gains of a sea's filters, at the frequencies of a transform of n points."""
    n = n or design_size(sea, dt, channels, water)
    sources = 1 if _queries.one_direction(sea) is not None else len(channels) + 1
    checks.memory(64.0 * n * len(channels) * sources, f"a stream of {len(channels)} channels")
    return _frequency_response(sea, np.arange(n // 2 + 1) / (n * dt), channels, water)


def _kept(impulse: Array, trim: float) -> tuple[int, int]:
    """The first and last taps that any channel needs, if `trim` may be cut from each end."""
    middle = impulse.shape[-1] // 2
    ends = [
        np.searchsorted(energy, (trim * energy[-1], (1 - trim) * energy[-1]))
        if energy[-1]
        else (middle, middle)
        for energy in np.cumsum(np.einsum("cst,cst->ct", impulse, impulse), axis=-1)
    ]
    return int(min(first for first, _ in ends)), int(max(last for _, last in ends))


class NoiseFilter:
    """A stationary sea: seeded white noise, indexed by sample, through fixed FIR filters."""

    first_source = 0
    alignment = 4
    """Noise is drawn in blocks of this many samples."""
    single = False
    """Whether it works in single precision. Its blocks then lie at fixed samples, so that the
    rounding, about 1e-6 of the standard deviation, is the same however reads are cut."""

    def __init__(
        self,
        gain: Array,
        dt: float,
        trim: float,
        first_source: int = 0,
        usual_read: int | None = None,
    ) -> None:
        """`trim` is the share of a channel's variance that may be cut from each end of a filter.

        Transforms are no longer than a read of `usual_read` samples needs.
        """
        n, self.first_source, step = 2 * (gain.shape[-1] - 1), first_source, self.alignment
        delay = np.full(gain.shape[-1], math.sqrt(0.5 / dt))
        delay[1::2] *= -1  # by half the length, so that the impulse lies in the middle
        impulse = _fft.irfft(gain * delay, n)
        first, last = _kept(impulse, trim)
        first, last = first // step * step, last // step * step + step - 1
        self.taps = last + 1 - first
        # Output sample i takes noise from i - self.past on.
        self.past = last + 1 - n // 2
        needed = _BLOCK_RATIO * self.taps
        if usual_read is not None:
            needed = min(needed, self.taps + usual_read + step)
        needed = max(needed, _LEAST_BLOCK)
        self.size = min(base << math.ceil(math.log2(needed / base)) for base in _QUICK_FACTORS)
        self.hop = self.size - self.taps
        self.spectra = _fft.rfft(impulse[..., first : last + 1] / self.size, self.size)
        if usual_read is None and gain.shape[1] > 1 and self.spectra.nbytes > _MOST_IN_DOUBLE:
            sizes = np.abs(impulse).max(axis=(1, 2))
            self.single = bool((np.abs(np.log10(sizes[sizes > 0])) < _SINGLE_DECADES).all())

    @property
    def _dtype(self) -> type:
        return np.float32 if self.single else np.float64

    def _draw(self, key: int, stream: int, first: int, out: Array) -> None:
        random.normals(key, stream, first // self.alignment, out)

    def _noise(self, key: int, realization: int, source: int, begin: int, stop: int) -> Array:
        """The spectrum of the noise that the block from `begin` needs, in a plan's buffer."""
        forward, step = _fft.plan(_fft.Forward, self.size, self._dtype), self.alignment
        needed = self.taps + math.ceil((stop - begin) / step) * step
        needed = self.size if self.single else min(needed, self.size)
        stream = random.NOISE | (self.first_source + source) << 40 | realization
        self._draw(key, stream, begin - self.past, forward.source[0, :needed])
        forward.source[0, needed:] = 0.0
        forward.execute()
        return forward.target[0]

    def apply(self, seed: int, realization: int, start: int, out: Array) -> None:
        """Fill `out`, (channels, samples), from sample `start` on, by overlap-save."""
        channels, sources, bins = self.spectra.shape
        inverse = _fft.plan(_fft.Inverse, self.size, self._dtype)
        key, stop = random.key(seed), start + out.shape[1]
        begins = range(
            start - start % (self.hop if self.single else self.alignment), stop, self.hop
        )

        def keep(channel: int, begin: int) -> None:
            low, high = max(begin, start), min(begin + self.hop, stop)
            block = inverse.execute()[self.taps :]
            out[channel, low - start : high - start] = block[low - begin : high - begin]

        if sources == 1:
            for begin in begins:
                drawn = self._noise(key, realization, 0, begin, stop)
                for channel in range(channels):
                    np.multiply(self.spectra[channel, 0], drawn, out=inverse.source)
                    keep(channel, begin)
            return
        at_once, gains = min(_BLOCKS_AT_ONCE, len(begins)), self._tiled
        noise = np.zeros((len(gains), at_once, *gains.shape[2:]), gains.dtype)
        mixed = np.empty((at_once, channels, 2 * bins), gains.dtype)
        for first in range(0, len(begins), at_once):
            some = begins[first : first + at_once]
            for (block, begin), source in itertools.product(enumerate(some), range(sources)):
                drawn = self._noise(key, realization, source, begin, stop)
                filters.tile(drawn.view(gains.dtype), noise, block, source)
            filters.mix(gains, noise, mixed[: len(some)])
            for (block, begin), channel in itertools.product(enumerate(some), range(channels)):
                inverse.pairs[:] = mixed[block, channel]
                keep(channel, begin)

    @functools.cached_property
    def _tiled(self) -> Array:
        channels, sources, bins = self.spectra.shape
        tiled = np.zeros((math.ceil(bins / MIX_TILE), channels, sources, 2, MIX_TILE), self._dtype)
        for channel, source in np.ndindex(channels, sources):
            filters.tile(self.spectra[channel, source].view(float), tiled, channel, source)
        return tiled

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_tiled"}
