"""Channels, each a response at a point, and their gains.

Records, fields, streams, studies and the predictor all come here, so they agree on every channel.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from wavecore._kernels import spectra as _spectra
from wavecore._kernels.harmonic import phasor
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Water, Waves
from wavecore.responses import Response, _response
from wavecore.responses._response import ResponseLike
from wavecore.spectra import Spectrum, _queries

_MOST_DIRECTIONS = 720  # half a degree apart; beyond that, distant points are incoherent anyway
_WORK = 2**18  # complex values held at once
_DIRECTION_MARGIN = 1.1  # The sum over directions converges once their count passes k·distance.

Responses: TypeAlias = ResponseLike | Sequence[ResponseLike]


class Channel(NamedTuple):
    x: float
    y: float
    response: Response = _response.ELEVATION


ORIGIN = Channel(0.0, 0.0)


def as_responses(response: Responses) -> tuple[tuple[Response, ...], tuple[int, ...]]:
    """The responses of a `response=` argument, and the axis that they add: none unless a list."""
    if isinstance(response, str) or not isinstance(response, Sequence):
        return (_response.as_response(response),), ()  # type: ignore[arg-type]
    if not response:
        raise ValueError(f"response must list at least one, got {checks.show(response)}")
    return tuple(map(_response.as_response, response)), (len(response),)


class Channels:
    """Every response of a request at every one of its points; the points vary fastest."""

    def __init__(self, response: Responses, x: ArrayLike, y: ArrayLike) -> None:
        self.responses, self.response_shape = as_responses(response)
        xs, ys = checks.array("x", x), checks.array("y", y)
        self.point_shape = checks.broadcast_shape(x=xs, y=ys)
        self.x, self.y = (checks.flatten(each, self.point_shape).copy() for each in (xs, ys))
        self.shape = self.response_shape + self.point_shape
        """What a result has before its time axis."""

    def __len__(self) -> int:
        return len(self.responses) * self.x.size

    def __iter__(self) -> Iterator[Channel]:
        for response in self.responses:
            for x, y in zip(self.x.tolist(), self.y.tolist(), strict=True):
                yield Channel(x, y, response)

    def of(self, responses: Sequence[Response]) -> Channels:
        """Other responses at the same points."""
        return Channels(list(responses), self.x, self.y)

    def labels(self) -> list[str]:
        """Each channel as a column or a legend names it."""
        if self.x.size == 1:
            return [response.name for response in self.responses]
        return [f"{response.name} at x={x:g} y={y:g}" for x, y, response in self]

    def require_any(self) -> None:
        if not len(self):
            raise ValueError(f"x and y must give at least one point, got shape {self.point_shape}")


def span(channels: Sequence[Channel]) -> float:
    """An upper bound, within √2, on the distance between any two channels."""
    return math.hypot(*np.ptp([channel[:2] for channel in channels], axis=0))


def sees_direction(channels: Sequence[Channel], water: Water) -> bool:
    """Whether the channels' cross-spectra depend on which way the waves travel."""
    directional = any(_response.is_directional(channel.response) for channel in channels)
    return directional or water.flows or span(channels) > 0


def response_gain(response: Response, waves: Waves) -> Array | None:
    """The response's gain at the origin, for each wave; None stands for elevation's gain of 1."""
    if _response.is_elevation(response) and waves.blocked is None:
        return None
    return np.broadcast_to(_response.gain(response, waves), waves.shape)


def gains(channels: Sequence[Channel], waves: Waves) -> Array:
    """Each channel's complex gain for each wave, as (channels, *waves)."""
    out = np.empty((len(channels), *waves.shape), np.complex128)
    responses = dict.fromkeys(channel.response for channel in channels)
    at_origin = {response: response_gain(response, waves) for response in responses}
    for row, (x, y, response) in zip(out, channels, strict=True):
        row[...] = phasor(waves.cycles[0] * -x - waves.cycles[1] * y) if x or y else 1.0
        if (gain := at_origin[response]) is not None:
            row *= gain
    return out


def cross_spectra(
    sea: Spectrum, frequency: Array, channels: Sequence[Channel], water: Water
) -> Array:
    """∫ S D Hp Hq* dθ for each pair of channels, as (frequencies, channels, channels)."""
    size = len(channels)
    checks.memory(48 * frequency.size * size**2, f"the cross-spectra of {size} channels")
    total = np.zeros((frequency.size, size, size), np.complex128)
    turning = water.flows or any(_response.is_directional(each.response) for each in channels)
    reach, seen = span(channels), sees_direction(channels, water)
    lags = None if turning or not seen else _Lags(channels)
    for system in _queries.wave_systems(sea):
        density = system(frequency)
        live = np.flatnonzero((density > 0) & (frequency > 0))
        law = system.spreading if seen else None
        step = max(_WORK // (size * (_MOST_DIRECTIONS if law else 1)), 1)
        for start in range(0, live.size, step):
            rows = live[start : start + step]
            f, shares, count = frequency[rows], np.ones((1, 1)), 1
            if law is not None:
                # The phase across the array changes by up to k·span for each radian of direction.
                turns = _DIRECTION_MARGIN * water.wavenumber(f[-1]) * reach
                count = law.fewest_directions() + int(min(turns, _MOST_DIRECTIONS))
                shares = law.sector_shares(system.relative(f), count)
            waves = Waves(f[:, None], system.direction + np.arange(count) * (360 / count), water)
            if lags is not None:
                total[rows] += density[rows, None, None] * lags.cross_spectra(waves, shares)
                continue
            gain, weight = gains(channels, waves).transpose(1, 0, 2), density[rows, None] * shares
            total[rows] += (gain * weight[:, None, :]) @ gain.conj().transpose(0, 2, 1)
    return total


class _Lags:
    """Channels whose responses ignore direction, so that pairs equally far apart share a sum."""

    def __init__(self, channels: Sequence[Channel]) -> None:
        places = np.array([complex(x, y) for x, y, _ in channels])
        lags = places[:, None] - places
        self.mirrored = (lags.real < 0) | ((lags.real == 0) & (lags.imag < 0))
        self.lags, self.index = np.unique(np.where(self.mirrored, -lags, lags), return_inverse=True)
        self.at_origin = [Channel(0.0, 0.0, each.response) for each in channels]
        self.plain = all(_response.is_elevation(each.response) for each in channels)

    def cross_spectra(self, waves: Waves, shares: Array) -> Array:
        """Those of a unit density with these shares of evenly spaced directions."""
        heading = waves.heading
        even = odd = shares[:1] if shares.strides[0] == 0 else shares
        if heading.size % 2 == 0:  # Opposite waves have conjugate phases.
            heading, (ahead, behind) = heading[: heading.size // 2], np.hsplit(even, 2)
            even, odd = ahead + behind, ahead - behind
        paths = np.ascontiguousarray((self.lags[:, None] * heading.conj()).real)
        cycles = waves.wavenumber[:, 0] / math.tau
        sums = np.empty((cycles.size, self.lags.size), np.complex128)
        _spectra.coherence(cycles, paths, np.array(even), np.array(odd), sums)
        cross = sums[:, self.index.reshape(self.mirrored.shape)]
        np.conjugate(cross, out=cross, where=self.mirrored)
        if not self.plain:
            gain = gains(self.at_origin, waves.turned(np.array(0.0)))[..., 0].T
            cross *= gain[:, :, None] * gain[:, None, :].conj()
        return cross
