"""Where and when: everything about a predictor that is not the sea, and the checks of its input."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecore._channels import Channel, Channels, Responses, as_responses
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Water
from wavecore.responses import _response

ForecastOrder = Literal[1, 3]
"""Linear waves, or steep ones by Dysthe's equation."""

_MOST_CHANNELS = 64  # of the sensors, and of the targets
_MOST_LEADS = 1e6
_MOST_NOISE = 1e3  # times the standard deviation of what a sensor reads


@dataclass(frozen=True)
class Setup:
    """The sensors, the targets and the water, with the time step and the number of leads."""

    dt: float
    sensors: tuple[Channel, ...]
    targets: tuple[Channel, ...]
    target_shape: tuple[int, ...]
    """What a forecast has before its axis of leads."""
    leads: int
    water: Water
    order: ForecastOrder

    @property
    def channels(self) -> tuple[Channel, ...]:
        return (*self.sensors, *self.targets)

    @property
    def forecast_shape(self) -> tuple[int, ...]:
        return (*self.target_shape, self.leads)

    @property
    def forecast_size(self) -> int:
        """The number of values in one forecast: each lead of each target."""
        return len(self.targets) * self.leads

    def distances_to_targets(self) -> list[float]:
        """For each target, the distance from its nearest sensor, in m."""
        return [
            min(math.dist(place(sensor), place(target)) for sensor in self.sensors)
            for target in self.targets
        ]


class Given(NamedTuple):
    """What the user has said of the sea, and is not to be fitted."""

    direction: float | None
    """Towards which the waves travel, in degrees."""
    current: bool
    """Whether the current of the setup's water was given."""


def is_gauge(channel: Channel) -> bool:
    """Whether the channel is the elevation of the surface, as a wave gauge reads it."""
    return _response.is_elevation(channel.response)


def place(channel: Channel) -> tuple[float, float]:
    return channel.x, channel.y


def along_and_across(channels: Sequence[Channel], direction: float) -> tuple[Array, Array]:
    """How far each channel is from the origin, in m, down-wave and to the left of the waves."""
    places = np.array([complex(channel.x, channel.y) for channel in channels])
    turned = places / cmath.rect(1, math.radians(direction))
    return turned.real, turned.imag


def checked_order(order: int) -> ForecastOrder:
    if checks.integer("order", order, 1, 3) == 2:
        raise ValueError("order must be 1 or 3, got 2; the bound waves of order 2 are part of 3")
    return 1 if order == 1 else 3


def checked(
    *,
    dt: float,
    sensors: ArrayLike,
    measures: Responses,
    target: ArrayLike,
    response: Responses,
    horizon: float,
    water: Water,
    order: int,
) -> Setup:
    """The setup that a user's keywords describe."""
    sensor_places = _sensor_places(sensors)
    target_places = _target_places(target)
    sensor_channels = _sensor_channels(sensor_places, measures)
    targets = Channels(response, target_places[..., 0], target_places[..., 1])
    if len(targets) > _MOST_CHANNELS:
        raise ValueError(
            f"{len(targets)} targets and responses are over the limit of {_MOST_CHANNELS}"
        )
    dt = checks.positive("dt", dt)
    horizon = checks.within("horizon", horizon, 0, _MOST_LEADS * dt)
    leads = math.floor(horizon / dt + 0.5) + 1
    return Setup(
        dt, sensor_channels, tuple(targets), targets.shape, leads, water, checked_order(order)
    )


def _sensor_places(sensors: ArrayLike) -> Array:
    places = checks.array("sensors", sensors)
    if places.ndim != 2 or places.shape[1] != 2 or not 0 < len(places) <= _MOST_CHANNELS:
        raise ValueError(
            f"sensors must be a list of 1 to {_MOST_CHANNELS} (x, y) pairs, such as [(0, 0)]; "
            f"got {checks.show(sensors)}"
        )
    return places


def _target_places(target: ArrayLike) -> Array:
    places = checks.array("target", target)
    if places.ndim not in (1, 2) or places.shape[-1] != 2 or not places.size:
        raise ValueError(
            f"target must be one (x, y) pair or a list of them, got {checks.show(target)}"
        )
    return places


def _sensor_channels(places: Array, measures: Responses) -> tuple[Channel, ...]:
    responses, list_shape = as_responses(measures)
    if not list_shape:
        responses = responses * len(places)
    if len(responses) != len(places):
        raise ValueError(f"measures has {len(responses)} entries for {len(places)} sensor(s)")
    pairs = zip(places.tolist(), responses, strict=True)
    return tuple(Channel(x, y, response) for (x, y), response in pairs)


def as_noises(noise: float | Sequence[float], sensors: int) -> tuple[float, ...]:
    """The noise of each sensor, from one value for all or a list."""
    values = checks.array("noise", noise)
    if values.shape not in ((), (sensors,)):
        raise ValueError(f"noise must have one value or {sensors}, got {checks.show(noise)}")
    for_each_sensor = np.broadcast_to(values, sensors)
    return tuple(checks.within("noise", value, 0, _MOST_NOISE) for value in for_each_sensor)


def as_records(name: str, records: ArrayLike, sensors: int, *, infinite: bool = False) -> Array:
    """Readings as (sensors, samples). NaN is allowed, and so is infinity if `infinite`."""
    given = checks.as_floats(name, records) if infinite else checks.array(name, records, gaps=True)
    rows = np.atleast_2d(given)
    if given.ndim not in (1, 2) or len(rows) != sensors or not rows.size:
        hint = "; time is the last axis, so transpose it" if rows.shape[-1] == sensors else ""
        raise ValueError(
            f"{name} must have shape ({sensors}, samples) for {sensors} sensor(s), "
            f"got {given.shape}{hint}"
        )
    return rows


def as_observed(observed: ArrayLike, setup: Setup, samples: int, records_name: str) -> Array:
    """The targets' own records as (targets, samples), as long as the sensors' records."""
    records = checks.array("observed", observed, gaps=True)
    if records.shape[:-1] != setup.target_shape or not records.ndim:
        wanted = f"{setup.target_shape} by samples" if setup.target_shape else "one-dimensional"
        raise ValueError(f"observed must be {wanted}, got shape {records.shape}")
    if records.shape[-1] != samples:
        raise ValueError(
            f"observed must have the {samples} samples of {records_name}, got {records.shape[-1]}"
        )
    return records.reshape(-1, samples)
