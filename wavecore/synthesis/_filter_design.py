"""The gains of the filters that turn white noise into the channels of a sea."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from wavecore import _channels
from wavecore._channels import ORIGIN, Channel
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Water, Waves
from wavecore.spectra import Spectrum, _queries

_MEMORY = 128  # the most peak periods that a filter reaches each way, besides travel time
_LONGEST = 2**22  # taps, whose design takes about a quarter of a gigabyte for each channel
_BYTES_A_TAP = 64.0  # while a filter from one source to one channel is designed
_SHORTEST_POWER = 8  # of two, for the design of a filter
_UNTIMED_SHARE = 1e-5  # of the variance, so slow that its travel time is not allowed for
_SLOWEST_ON_CURRENT = 0.1  # of the speed in still water; slower waves are all but blocked
_NEGLIGIBLE_SOURCE = 1e-13  # of the channels' variance: an eigenvalue below this is rounding
_SILENT = 1e-150  # keeps 0/0 out of a channel that is always 0


def _travel_time(sea: Spectrum, dt: float, distance: float, water: Water) -> float:
    """That of the slowest waves that matter, even against the current."""
    if not distance:
        return 0.0
    highest = min(_queries.frequency_quantile(sea, 1 - _UNTIMED_SHARE), 0.5 / dt)
    in_still_water = water.group_velocity(highest)
    against_the_current = in_still_water - math.hypot(*water.current)
    return distance / max(against_the_current, _SLOWEST_ON_CURRENT * in_still_water)


def design_size(sea: Spectrum, dt: float, channels: Sequence[Channel], water: Water) -> int:
    """The length of the transform on whose frequencies the filters are designed."""
    distance = max(math.hypot(channel.x, channel.y) for channel in channels)
    taps = 2 * (_MEMORY * sea.tp + _travel_time(sea, dt, distance, water)) / dt
    if taps > _LONGEST:
        raise ValueError(
            f"a stream with peak period {sea.tp:.3g} s, dt {dt:g} s and points up to {distance:g} m"
            f" from the origin needs a filter of {taps:.3g} taps, over the limit of {_LONGEST}; "
            "use a larger dt, nearer points or sea.band(high=...)"
        )
    return 1 << max(math.ceil(math.log2(taps)), _SHORTEST_POWER)


def _adjoint(matrices: Array) -> Array:
    return matrices.conj().transpose(0, 2, 1)


def _hermitian_root(matrices: Array, densities: Array) -> Array:
    """A root G of each matrix, G G* = M. `densities` are the channels' own, at each frequency.

    Of all roots the Hermitian one varies smoothly with frequency, so its filters are short.
    """
    # Channels in different units are scaled alike first.
    scale = np.sqrt(densities.sum(axis=0)[:, None]) + _SILENT
    values, vectors = np.linalg.eigh(matrices * (1 / scale / scale.T))
    rounding = _NEGLIGIBLE_SOURCE * (densities / scale.T**2).sum(axis=1)
    values = np.where(values > rounding[:, None], values, 0.0)
    root: Array = scale * ((vectors * np.sqrt(values)[:, None, :]) @ _adjoint(vectors))
    return root


def _short_crested_gains(
    sea: Spectrum, frequency: Array, root: Array, channels: Sequence[Channel], water: Water
) -> Array:
    """One source for the elevation at the origin, and others for what that leaves unexplained."""
    cross = _channels.cross_spectra(sea, frequency, [ORIGIN, *channels], water)
    live = (root > 0) & (frequency > 0)
    if water.flows:  # The origin lacks the waves that are blocked.
        root = np.sqrt(cross[:, 0, 0].real)
        live &= root > 0
    explained = cross[:, 1:, :1] / np.where(live, root, 1.0)[:, None, None]
    unexplained = explained * -_adjoint(explained)
    unexplained += cross[:, 1:, 1:]
    densities = np.einsum("fpp->fp", cross).real[:, 1:]
    others = _hermitian_root(unexplained, densities)
    return np.concatenate([explained, others], axis=2).transpose(1, 2, 0)


def design(
    sea: Spectrum, dt: float, channels: Sequence[Channel], water: Water, size: int | None = None
) -> Array:
    """The gain from each source of noise to each channel, as (channels, sources, frequencies).

    The frequencies are those of a transform of `size` points. The first source makes the elevation
    at the origin, whatever the channels and the spreading, so one seed always gives one sea there.
    """
    size = size or design_size(sea, dt, channels, water)
    direction = _queries.one_direction(sea)
    sources = 1 if direction is not None else len(channels) + 1
    filter_count = len(channels) * sources
    checks.memory(_BYTES_A_TAP * size * filter_count, f"a stream of {len(channels)} channels")

    frequency = np.arange(size // 2 + 1) / (size * dt)
    root = np.sqrt(_queries.density(sea, frequency))
    if list(channels) == [ORIGIN] and not water.flows:
        return np.where(frequency > 0, root, 0j)[None, None]
    if direction is None and _channels.sees_direction([ORIGIN, *channels], water):
        return _short_crested_gains(sea, frequency, root, channels, water)
    live = (root > 0) & (frequency > 0)
    gain = np.zeros((len(channels), 1, frequency.size), np.complex128)
    gain[:, 0, live] = _channels.gains(channels, Waves(frequency[live], direction or 0.0, water))
    gain *= root
    return gain
