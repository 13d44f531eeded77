"""Where and when: everything about a predictor that is not the sea."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wavecore._channels import Channel, Channels, Responses, as_responses
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Water
from wavecore.responses import _response

_MOST_CHANNELS = 64  # of the sensors, and of the targets


@dataclass(frozen=True)
class Setup:
    dt: float
    sensors: tuple[Channel, ...]
    targets: tuple[Channel, ...]
    target_shape: tuple[int, ...]
    """What a forecast has before its axis of leads."""
    leads: int
    water: Water
    order: int

    @property
    def channels(self) -> tuple[Channel, ...]:
        return (*self.sensors, *self.targets)

    @property
    def rows(self) -> int:
        return len(self.targets) * self.leads

    def nearest_sensor(self, target: Channel) -> float:
        """Its distance in m."""
        return min(math.dist(sensor[:2], target[:2]) for sensor in self.sensors)

    def place(self) -> str:
        return ", ".join(dict.fromkeys(str(target[:2]) for target in self.targets))


def is_gauge(channel: Channel) -> bool:
    return _response.is_elevation(channel.response)


def checked_order(order: int) -> int:
    if checks.integer("order", order, 1, 3) == 2:
        raise ValueError("order must be 1 or 3, got 2; the bound waves of order 2 are part of 3")
    return int(order)


def checked(
    dt: float,
    sensors: ArrayLike,
    measures: Responses,
    target: ArrayLike,
    response: Responses,
    horizon: float,
    water: Water,
    order: int,
) -> Setup:
    places, aims = checks.array("sensors", sensors), checks.array("target", target)
    if places.ndim != 2 or places.shape[1] != 2 or not 0 < len(places) <= _MOST_CHANNELS:
        raise ValueError(
            f"sensors must be a list of 1 to {_MOST_CHANNELS} (x, y) pairs, such as [(0, 0)]; "
            f"got {checks.show(sensors)}"
        )
    if aims.ndim not in (1, 2) or aims.shape[-1] != 2 or not aims.size:
        raise ValueError(
            f"target must be one (x, y) pair or a list of them, got {checks.show(target)}"
        )
    read, listed = as_responses(measures)
    if listed and len(read) != len(places):
        raise ValueError(f"measures has {len(read)} entries for {len(places)} sensor(s)")
    read = read if listed else read * len(places)
    goals = Channels(response, aims[..., 0], aims[..., 1])
    if len(goals) > _MOST_CHANNELS:
        raise ValueError(
            f"{len(goals)} targets and responses are over the limit of {_MOST_CHANNELS}"
        )
    dt = checks.positive("dt", dt)
    leads = math.floor(checks.within("horizon", horizon, 0, 1e6 * dt) / dt + 0.5) + 1
    gauges = tuple(Channel(x, y, each) for (x, y), each in zip(places.tolist(), read, strict=True))
    return Setup(dt, gauges, tuple(goals), goals.shape, leads, water, checked_order(order))


def as_records(name: str, records: ArrayLike, sensors: int, *, infinite: bool = False) -> Array:
    """Readings as (sensors, samples)."""
    given = checks.as_floats(name, records) if infinite else checks.array(name, records, gaps=True)
    rows = np.atleast_2d(given)
    if given.ndim not in (1, 2) or len(rows) != sensors or not rows.size:
        hint = "; time is the last axis, so transpose it" if rows.shape[-1] == sensors else ""
        raise ValueError(
            f"{name} must have shape ({sensors}, samples) for {sensors} sensor(s), "
            f"got {given.shape}{hint}"
        )
    return rows


def as_observed(observed: ArrayLike, setup: Setup, samples: int, of: str) -> Array:
    """The targets' own records as (targets, samples)."""
    own = checks.array("observed", observed, gaps=True)
    if own.shape[:-1] != setup.target_shape or not own.ndim:
        wanted = "one-dimensional" if not setup.target_shape else f"{setup.target_shape} by samples"
        raise ValueError(f"observed must be {wanted}, got shape {own.shape}")
    if own.shape[-1] != samples:
        raise ValueError(f"observed must have the {samples} samples of {of}, got {own.shape[-1]}")
    return own.reshape(-1, samples)


def each_sensors(name: str, value: float | Sequence[float], sensors: int) -> tuple[float, ...]:
    values = checks.array(name, value)
    if values.shape not in ((), (sensors,)):
        raise ValueError(f"{name} must have one value or {sensors}, got {checks.show(value)}")
    return tuple(checks.within(name, v, 0, 1e3) for v in np.broadcast_to(values, sensors))
