"""The gains of the filters that turn white noise into the channels of a sea."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wavecore import _channels, _fft
from wavecore._channels import ORIGIN, Channel
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Water, Waves
from wavecore.responses import Response, _response
from wavecore.spectra import Spectrum, _queries
from wavecore.spectra._shapes import Peak

_MEMORY = 128  # the most peak periods that a filter reaches each way, besides travel time
_LONGEST = 2**22  # taps, whose design takes about a quarter of a gigabyte for each channel
_BYTES_A_TAP = 64.0  # while a filter from one source to one channel is designed
_SHORTEST_POWER = 8  # of two, for the design of a filter
_UNTIMED_SHARE = 1e-5  # of the variance, so slow that its travel time is not allowed for
_SLOWEST_ON_CURRENT = 0.1  # of the speed in still water; slower waves are all but blocked
_NEGLIGIBLE_SOURCE = 1e-13  # of the channels' variance: an eigenvalue below this is rounding
# A filter is too short if this share of its energy lies in the outer quarter of its taps. At the
# limit, the variance of a resonance is within 0.2%.
_MOST_AT_THE_ENDS = 5e-3
_MOST_LENGTHENED = 16  # times the usual length, for a response that rings
_OBLIQUE = 50.0  # degrees off a spread sea's mean, where neither a roll nor a pitch is 0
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


class Length(NamedTuple):
    """That of filters which outlast the ringing of a resonance, or of a very narrow sea."""

    size: int
    still_ringing: list[Response]
    """The responses for which even that is too short."""


def _rings(sea: Spectrum, dt: float, response: Response, water: Water, size: int) -> bool:
    """Whether the response to any wave system outlasts a filter of this size."""
    frequency = np.arange(size // 2 + 1) / (size * dt)
    directional = _response.is_directional(response)
    for system in _queries.wave_systems(sea):
        gain = np.sqrt(system(frequency)).astype(complex)
        gain[0] = 0.0
        live = gain != 0
        if not live.any():
            continue
        turn = _OBLIQUE if directional and system.spreading is not None else 0.0
        waves = Waves(frequency[live], system.direction + turn, water)
        gain[live] *= _response.gain(response, waves)
        energy = _fft.irfft(gain, size) ** 2
        # Time 0 is the first tap and earlier times wrap round, so the ends meet in the middle.
        if energy[3 * size // 8 : 5 * size // 8].sum() > _MOST_AT_THE_ENDS * energy.sum():
            return True
    return False


def _is_one_whole_model(sea: Spectrum) -> bool:
    """The usual length is chosen for such a sea, so it need not be tried."""
    first, *others = _queries.wave_systems(sea)
    return not others and isinstance(first.shape, Peak) and (first.low, first.high) == (0, math.inf)


def length(sea: Spectrum, dt: float, channels: Sequence[Channel], water: Water) -> Length:
    """The usual length, doubled for as long as anything rings on to the ends of its filter."""
    size = design_size(sea, dt, channels, water)
    longest = min(_MOST_LENGTHENED * size, _LONGEST)
    responses = dict.fromkeys(channel.response for channel in channels)
    ringing = [each for each in responses if not _response.form_of(each).built_in]
    if not _is_one_whole_model(sea):
        ringing.append(_response.ELEVATION)
    while True:
        ringing = [each for each in ringing if _rings(sea, dt, each, water, size)]
        if not ringing or size >= longest:
            return Length(size, ringing)
        size *= 2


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


def design(sea: Spectrum, dt: float, channels: Sequence[Channel], water: Water, size: int) -> Array:
    """The gain from each source of noise to each channel, as (channels, sources, frequencies).

    The frequencies are those of a transform of `size` points. The first source makes the elevation
    at the origin, whatever the channels and the spreading, so one seed always gives one sea there.
    """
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
