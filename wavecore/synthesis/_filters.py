"""Filters that turn white noise into a sea, and their application to endless noise."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from wavecore import _channels, _fft
from wavecore._channels import ORIGIN, Channel
from wavecore._kernels import random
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
# A transform this many times the filter's length, and of at least this power of two, makes
# samples at about the least cost.
_BLOCK_RATIO, _LEAST_BLOCK_POWER = 2.5, 12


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
    rest = cross[:, 1:, 1:] - explained @ explained.conj().transpose(0, 2, 1)
    # The Hermitian root varies smoothly with frequency, so its filters are short. Channels in
    # different units are scaled alike first.
    scale = np.sqrt(np.einsum("fpp->p", cross).real[1:, None]) + 1e-150
    values, vectors = np.linalg.eigh(rest / scale / scale.T)
    floor = _NEGLIGIBLE_SOURCE * np.einsum("fpp->f", cross[:, 1:, 1:] / scale**2).real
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


class NoiseFilter:
    """A stationary sea: seeded white noise, indexed by sample, through fixed FIR filters."""

    first_source = 0

    def __init__(self, gain: Array, dt: float, trim: float, first_source: int = 0) -> None:
        """`trim` is the share of a channel's variance that may be cut from each end of a filter."""
        n, self.first_source = 2 * (gain.shape[-1] - 1), first_source
        impulse = np.roll(_fft.irfft(gain, n), n // 2, axis=-1) * math.sqrt(0.5 / dt)
        energy = np.cumsum((impulse**2).sum(axis=1), axis=-1)
        share = energy / (energy[:, -1:] + 1e-300)
        share[energy[:, -1] == 0, n // 2 :] = 1.0
        first = int(np.argmax(share.max(axis=0) > trim)) // 4 * 4
        last = int(np.argmax(share.min(axis=0) >= 1 - trim)) // 4 * 4 + 3
        self.taps = last + 1 - first
        # Output sample i takes noise from i - self.past on.
        self.past = last + 1 - n // 2
        self.size = 2 ** max(math.ceil(math.log2(_BLOCK_RATIO * self.taps)), _LEAST_BLOCK_POWER)
        self.hop = self.size - self.taps
        self.spectra = _fft.rfft(impulse[..., first : last + 1], self.size) / self.size

    def apply(self, seed: int, realization: int, start: int, out: Array) -> None:
        """Fill `out`, (channels, samples), from sample `start` on, by overlap-save."""
        forward, inverse = _fft.plan(_fft.Forward, self.size), _fft.plan(_fft.Inverse, self.size)
        channels, sources, bins = self.spectra.shape
        noise = forward.target if sources == 1 else np.empty((sources, bins), np.complex128)
        key, stop = random.key(seed), start + out.shape[1]
        for begin in range(start - start % 4, stop, self.hop):
            for source in range(sources):
                stream = random.NOISE | (self.first_source + source) << 40 | realization
                random.normals(key, stream, (begin - self.past) // 4, forward.source[0])
                forward.execute()
                if sources > 1:
                    noise[source] = forward.target[0]
            low, high = max(begin, start), min(begin + self.hop, stop)
            for channel in range(channels):
                np.multiply(self.spectra[channel, 0], noise[0], out=inverse.source)
                for source in range(1, sources):
                    inverse.source += self.spectra[channel, source] * noise[source]
                block = inverse.execute()[self.taps :]
                out[channel, low - start : high - start] = block[low - begin : high - begin]
