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
from wavecore.spectra._part import Part

_MOST_DIRECTIONS = 720  # half a degree apart; beyond that, distant points are incoherent anyway
_BYTES_AN_ENTRY = 48  # of a matrix of cross-spectra, with the copies that are made of it
_WORK = 2**18  # complex values held at once
_DIRECTION_MARGIN = 1.1  # The sum over directions converges once their count passes k·distance.
_WHOLE = np.ones((1, 1))  # the shares of a system that has one direction

Responses: TypeAlias = ResponseLike | Sequence[ResponseLike]


class Channel(NamedTuple):
    x: float
    y: float
    response: Response = _response.ELEVATION


ORIGIN = Channel(0.0, 0.0)


def as_responses(response: Responses) -> tuple[tuple[Response, ...], tuple[int, ...]]:
    """The responses of a `response=` argument, and the axis that they add: none unless a list."""
    if isinstance(response, str) or not isinstance(response, Sequence):
        return (_response.as_response(response),), ()
    if not response:
        raise ValueError(f"response must list at least one, got {checks.show(response)}")
    return tuple(map(_response.as_response, response)), (len(response),)


class Channels:
    """Every response of a request at every one of its points; the points vary fastest."""

    def __init__(self, response: Responses, x: ArrayLike, y: ArrayLike) -> None:
        self.responses, self.response_shape = as_responses(response)
        self.given_x = checks.frozen(checks.array("x", x))
        self.given_y = checks.frozen(checks.array("y", y))
        self.point_shape = checks.broadcast_shape(x=self.given_x, y=self.given_y)
        self.x = checks.flatten(self.given_x, self.point_shape).copy()
        self.y = checks.flatten(self.given_y, self.point_shape).copy()
        self.shape = self.response_shape + self.point_shape
        """What a result has before its time axis."""
        self.at_origin = not (np.count_nonzero(self.x) or np.count_nonzero(self.y))
        self._by_default = response is None

    @property
    def given_response(self) -> Responses:
        """The `response` argument that gives these channels."""
        if self._by_default:
            return None
        return list(self.responses) if self.response_shape else self.responses[0]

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
    places = [(channel.x, channel.y) for channel in channels]
    return math.hypot(*np.ptp(places, axis=0))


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
        row[...] = _shift(waves, x, y) if x or y else 1.0
        gain = at_origin[response]
        if gain is not None:
            row *= gain
    return out


def _shift(waves: Waves, x: float, y: float) -> Array:
    """e^(-ik·x), which carries each wave from the origin to a point."""
    cycles_x, cycles_y = waves.cycles
    return phasor(-(cycles_x * x + cycles_y * y))


def cross_spectra(
    sea: Spectrum, frequency: Array, channels: Sequence[Channel], water: Water
) -> Array:
    """∫ S D Hp Hq* dθ for each pair of channels, as (frequencies, channels, channels)."""
    size = len(channels)
    entries = frequency.size * size**2
    checks.memory(_BYTES_AN_ENTRY * entries, f"the cross-spectra of {size} channels")
    directional = water.flows or any(_response.is_directional(each.response) for each in channels)
    distance = span(channels)
    integral = _ByLag(channels) if distance and not directional else _ByChannel(channels)
    total = np.zeros((frequency.size, size, size), np.complex128)
    for system in _queries.wave_systems(sea):
        density = system(frequency)
        live = np.flatnonzero((density > 0) & (frequency > 0))
        spread = system.spreading is not None and bool(directional or distance)
        rows_at_once = max(_WORK // (size * (_MOST_DIRECTIONS if spread else 1)), 1)
        for start in range(0, live.size, rows_at_once):
            rows = live[start : start + rows_at_once]
            shares = _sector_shares(system, frequency[rows], distance, water) if spread else _WHOLE
            sectors = shares.shape[1]
            direction = system.direction + np.arange(sectors) * (360 / sectors)
            waves = Waves(frequency[rows, None], direction, water)
            total[rows] += integral.cross_spectra(waves, density[rows], shares)
    return total


def _sector_shares(system: Part, frequency: Array, distance: float, water: Water) -> Array:
    """A spread system's share in each of enough even sectors for channels this far apart."""
    assert system.spreading is not None
    # The phase across the channels changes by up to k·distance for each radian of direction.
    for_the_phase = _DIRECTION_MARGIN * water.wavenumber(float(frequency[-1])) * distance
    sectors = system.spreading.fewest_directions() + int(min(for_the_phase, _MOST_DIRECTIONS))
    return system.spreading.sector_shares(system.relative(frequency), sectors)


class _ByChannel:
    """The sum over directions of any channels, from each one's gains."""

    def __init__(self, channels: Sequence[Channel]) -> None:
        self.channels = channels

    def cross_spectra(self, waves: Waves, density: Array, shares: Array) -> Array:
        gain = gains(self.channels, waves).transpose(1, 0, 2)  # (frequencies, channels, sectors)
        weight = density[:, None] * shares
        cross: Array = (gain * weight[:, None, :]) @ gain.conj().transpose(0, 2, 1)
        return cross


class _ByLag:
    """That of responses that ignore direction, so that pairs equally far apart share a sum."""

    def __init__(self, channels: Sequence[Channel]) -> None:
        places = np.array([complex(x, y) for x, y, _ in channels])
        lags = places[:, None] - places
        # A lag and its opposite have conjugate sums, so only one half-plane is summed.
        self.mirrored = (lags.real < 0) | ((lags.real == 0) & (lags.imag < 0))
        self.lags, numbers = np.unique(np.where(self.mirrored, -lags, lags), return_inverse=True)
        self.lag_of_pair = numbers.reshape(lags.shape)
        self.at_origin = [Channel(0.0, 0.0, each.response) for each in channels]
        self.all_elevation = all(_response.is_elevation(each.response) for each in channels)

    def _coherence(self, waves: Waves, shares: Array) -> Array:
        """Σ share · e^(-ik·lag) over the directions, as (frequencies, lags)."""
        heading = waves.heading
        if (
            shares.strides[0] == 0
        ):  # One row serves a spreading that is the same at every frequency.
            shares = shares[:1]
        on_cosines = on_sines = shares
        if heading.size % 2 == 0:  # Opposite waves have conjugate phases.
            heading = heading[: heading.size // 2]
            ahead, behind = np.hsplit(shares, 2)
            on_cosines = ahead + behind
            on_sines = ahead - behind
        paths = np.ascontiguousarray((self.lags[:, None] * heading.conj()).real)
        cycles = waves.wavenumber[:, 0] / math.tau
        coherence = np.empty((cycles.size, self.lags.size), np.complex128)
        _spectra.coherence(cycles, paths, np.array(on_cosines), np.array(on_sines), coherence)
        return coherence

    def cross_spectra(self, waves: Waves, density: Array, shares: Array) -> Array:
        cross: Array = self._coherence(waves, shares)[:, self.lag_of_pair]
        np.conjugate(cross, out=cross, where=self.mirrored)
        if not self.all_elevation:
            gain = gains(self.at_origin, waves.turned(np.array(0.0)))[..., 0].T
            cross *= gain[:, :, None] * gain[:, None, :].conj()
        cross *= density[:, None, None]
        return cross
