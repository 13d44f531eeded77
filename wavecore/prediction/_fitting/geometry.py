"""What the places and kinds of an array's sensors let it see."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wavecore._channels import Channel
from wavecore._support.types import Array
from wavecore.prediction._sea_model import distances
from wavecore.prediction._setup import place
from wavecore.responses import _response

_LINE_WIDTH = 0.01  # of an array's length; a narrower one is a line
_OFF_LINE = 0.05  # of that length: how far aside a target is no longer on the line


def wrapped(degrees: float) -> float:
    """The same direction, from -180 up to 180."""
    return (degrees + 180) % 360 - 180


def encloses_area(channels: Sequence[Channel]) -> bool:
    """Whether the places span an area, and not just a line."""
    places = np.array([place(channel) for channel in channels])
    extents = np.linalg.svd(places - places[0], compute_uv=False)
    return bool(extents.size > 1 and extents[1] > _LINE_WIDTH * extents[0])


class Line(NamedTuple):
    """The line that all the sensors lie on."""

    direction: float
    """In degrees, from 0 up to 180."""
    origin: Array
    normal: Array
    length: float

    @classmethod
    def through(cls, channels: Sequence[Channel]) -> Line:
        places = np.array([place(channel) for channel in channels])
        _, extents, (along, normal) = np.linalg.svd(places - places[0])
        direction = round(math.degrees(math.atan2(along[1], along[0])) % 180, 9)
        return cls(direction, places[0], normal, extents[0])

    def misses(self, channel: Channel) -> bool:
        aside = abs((np.array(place(channel)) - self.origin) @ self.normal)
        return bool(aside > _OFF_LINE * self.length)

    def angle_to(self, direction: float) -> float:
        """How far a direction is turned from the nearer way along the line, in degrees."""
        return (direction - self.direction + 90) % 180 - 90


class Geometry(NamedTuple):
    apart: Array
    """The distance between each pair of channels, in m."""
    has_extent: bool
    """Whether they are at more than one place."""
    shows_direction: bool
    shows_second_system: bool
    """Horizontal motions at one place do not: two systems give what one with spread does."""
    line: Line | None
    """Where the sensors cannot tell its two sides apart."""
    axes: tuple[float, ...]
    """Those about which sensors of some kinds would read a sea and its mirror image alike."""

    @classmethod
    def of(cls, channels: Sequence[Channel]) -> Geometry:
        apart = distances(channels)
        has_extent = bool(apart.any())
        directional = [_response.is_directional(channel.response) for channel in channels]
        shows_direction = len(channels) > 1 and (has_extent or any(directional))
        shows_second_system = shows_direction and (has_extent or not all(directional))
        line = None
        axes: tuple[float, ...] = ()
        if not has_extent:
            axes = (0.0, 90.0)  # Directional responses are along x or y.
        elif not encloses_area(channels):
            through_all = Line.through(channels)
            axes = (through_all.direction,)
            line = None if any(directional) else through_all
        return cls(apart, has_extent, shows_direction, shows_second_system, line, axes)

    def mirror_images(self, direction: float) -> list[float]:
        """A direction reflected in each of the axes, and in both."""
        images = [direction]
        for axis in self.axes:
            images += [2 * axis - image for image in images]
        return images[1:]
