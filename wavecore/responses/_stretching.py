"""Kinematics up to the moving surface, from records of the surface and of fixed levels.

A quantity q is 0 above the surface η. Below it, at the height z, it is:

    vertical        q(min(z, 0))
    extrapolation   q(0) + z ∂q/∂z above still water, and q(z) below
    Wheeler (1970)  q at the level h (z - η)/(h + η)
"""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Literal

import numpy as np

from wavecore._kernels import levels
from wavecore._support.types import Array
from wavecore.dispersion._water import Waves
from wavecore.responses import _airy
from wavecore.responses._airy import Elevation, Motion, Pressure
from wavecore.responses._terms import Extent, Inputs, LinearTerm, PairTerm, Sampler, SampleTerm

Stretching = Literal["wheeler", "vertical", "extrapolation"]

_TOLERANCE = 1e-6  # of Wheeler's interpolation between levels, over the values at the surface
_FEWEST_LEVELS = 6
_THINNEST_COLUMN = 1e-6  # of the depth; it stands in where a trough would reach the sea bed


@dataclass(frozen=True)
class Extrapolated(LinearTerm):
    """A quantity at still water, carried up to `height` along its gradient there."""

    form: Motion | Pressure
    height: float

    built_in: ClassVar[bool] = True

    @property
    def directional(self) -> bool:
        return self.form.directional

    def gain(self, waves: Waves) -> Array:
        # At 0 Hz the gradient is 0, and any wavenumber but 0 keeps 0/0 out of it.
        k = np.where(waves.wavenumber > 0, waves.wavenumber, 1.0)
        tanh_kh = np.tanh(k * waves.water.depth)
        depth_factor = 1 / tanh_kh if self.form.is_vertical else tanh_kh
        relative_gradient = waves.wavenumber * depth_factor
        gain: Array = self.form.gain(waves) * (1 + self.height * relative_gradient)
        return gain

    def second_order(self) -> PairTerm | None:
        # The gradient of the second order would be of the third, so it is left out.
        return self.form.second_order()


@dataclass(frozen=True)
class WheelerLevels:
    """Fixed levels, between which the value at Wheeler's moving level is interpolated.

    Each wave decays as an exponential of the level, and that is smooth in the logarithm of the
    distance below the surface, whatever the wavenumber. So a few dozen Chebyshev nodes in
    ln(decay_length - z) serve all the waves, and all the heights of a request.
    """

    depth: float
    decay_length: float
    """1/k of the shortest wave, in m."""
    first_node: float
    last_node: float

    @classmethod
    def spanning(cls, heights: Sequence[float], extent: Extent) -> WheelerLevels:
        """Those that cover every level to which these heights can be stretched."""
        depth = extent.water.depth
        decay_length = 1 / extent.water.wavenumber(extent.highest or 1.0)
        top = min(max(heights) + extent.reach, 0.0)
        bottom = max(min(min(heights), 0) - extent.reach, -depth)
        return cls(
            depth, decay_length, math.log(decay_length - top), math.log(decay_length - bottom)
        )

    @functools.cached_property
    def nodes(self) -> Array:
        half_span = max((self.last_node - self.first_node) / 2, _TOLERANCE)
        # The exponential is bounded up to π/2 from the real axis of the logarithm, which sets how
        # fast the error falls with each further node.
        decay_per_node = math.asinh(math.pi / 2 / half_span)
        count = math.ceil(-math.log(_TOLERANCE) / decay_per_node) + 1
        angle = np.linspace(0, math.pi, max(count, _FEWEST_LEVELS))
        nodes: Array = self.first_node + half_span * (1 - np.cos(angle))
        return nodes

    @functools.cached_property
    def levels(self) -> list[float]:
        levels = np.clip(self.decay_length - np.exp(self.nodes), -self.depth, 0)
        return [float(level) for level in levels]

    def interpolate(self, z: float, surface: Array, records: Array, rows: Array) -> Array:
        """The value at the height z, from the `rows` of `records` that belong to the levels."""
        level = z - surface
        if self.depth < math.inf:
            column = np.maximum(self.depth + surface, _THINNEST_COLUMN * self.depth)
            level = level * self.depth / column
        place = np.log(self.decay_length - np.minimum(level, 0), dtype=float)
        place = np.clip(place, self.first_node, self.last_node)
        values = np.empty(surface.size)
        levels.interpolate(records, rows, self.nodes, place, values)
        return values


@dataclass(frozen=True)
class Stretched(SampleTerm):
    """A quantity at any height, which is 0 while that is above the surface."""

    form: Motion | Pressure
    method: Stretching

    built_in: ClassVar[bool] = True

    @property
    def why_not_linear(self) -> str:
        return f"with {self.method} stretching a response depends on the surface"

    def linear_stand_in(self) -> LinearTerm:
        return self._at(min(self.form.z, 0.0))

    def _at(self, level: float) -> Motion | Pressure:
        return replace(self.form, z=level)

    def _where_wet(self, surface: Array, values: Array) -> Array:
        return np.where(surface >= self.form.z, values, 0.0)

    @classmethod
    def samplers(cls, terms: Sequence[Stretched], extent: Extent) -> list[Sampler]:
        _airy.require_above_the_bed(min(term.form.z for term in terms), extent.water.depth)
        wheeler_heights = [term.form.z for term in terms if term.method == "wheeler"]
        if not wheeler_heights:
            return [term.from_one_level() for term in terms]
        shared = WheelerLevels.spanning(wheeler_heights, extent)
        return [
            term.between(shared) if term.method == "wheeler" else term.from_one_level()
            for term in terms
        ]

    def from_one_level(self) -> Sampler:
        """The sampler for vertical stretching or extrapolation."""
        source: LinearTerm = self.linear_stand_in()
        if self.method == "extrapolation" and self.form.z > 0:
            source = Extrapolated(self._at(0.0), self.form.z)

        def make(inputs: Inputs) -> Array:
            return self._where_wet(surface=inputs.record(0), values=inputs.record(1))

        return Sampler([Elevation(), source], make)

    def between(self, shared: WheelerLevels) -> Sampler:
        """The sampler for Wheeler stretching."""

        def make(inputs: Inputs) -> Array:
            surface = inputs.record(0)
            values = shared.interpolate(self.form.z, surface, inputs.records, inputs.rows[1:])
            return self._where_wet(surface, values)

        return Sampler([Elevation(), *map(self._at, shared.levels)], make)
