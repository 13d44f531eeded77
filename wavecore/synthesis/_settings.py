"""A request's settings as one frozen value.

A stream's recipe and pickle, a checkpoint and a table's `attrs` all take their settings from
`keywords`, so a new setting is listed once for them.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from wavecore._channels import Channels, Responses
from wavecore._support import checks
from wavecore._support.types import Amplitudes, Integer, Sampling, SeaOrder
from wavecore.dispersion._water import Water
from wavecore.responses import Response
from wavecore.responses._terms import Extent
from wavecore.synthesis import _draws, _importance_sampling, _pipeline
from wavecore.synthesis._importance_sampling import Steer
from wavecore.synthesis._pipeline import Pipeline


class Order(NamedTuple):
    """Whether waves interact, and which of them."""

    order: SeaOrder = 1
    cutoff: float | None = None

    @classmethod
    def checked(cls, order: int, cutoff: float | None) -> Order:
        checked_order = cast(SeaOrder, checks.integer("order", order, 1, 2))
        if cutoff is None:
            return cls(checked_order)
        if checked_order == 1:
            raise ValueError(f"cutoff is {checks.show(cutoff)}, but waves interact only at order 2")
        return cls(checked_order, checks.positive("cutoff", cutoff, infinite=True))

    def highest(self, hs: float, g: float) -> float:
        """The highest frequency that interacts: by default that of ω = √(2g/Hs)."""
        if self.cutoff is not None:
            return self.cutoff
        return math.sqrt(2 * g / hs) / math.tau if hs else math.inf

    def compile(
        self, responses: Sequence[Response], extent: Extent, hs: float, ramp: float
    ) -> Pipeline:
        """The pipeline of these responses at this order, in a sea of the height `hs`."""
        cutoff = self.highest(hs, extent.water.g) if self.order == 2 else None
        return _pipeline.compile_responses(responses, extent, cutoff, ramp)

    def keywords(self) -> dict[str, object]:
        """Those that differ from a linear sea's."""
        keywords: dict[str, object] = {}
        if self.order != 1:
            keywords["order"] = self.order
        if self.cutoff is not None:
            # JSON has no infinity, and the largest number serves as well.
            keywords["cutoff"] = min(self.cutoff, sys.float_info.max)
        return keywords


@dataclass(frozen=True)
class Settings:
    """What records, streams and studies all have, besides their sea."""

    dt: float
    seed: int
    channels: Channels
    water: Water
    order: Order
    dtype: np.dtype[Any]
    ramp: float

    @staticmethod
    def checked(
        *,
        dt: float,
        seed: Integer | None,
        response: Responses,
        x: ArrayLike,
        y: ArrayLike,
        depth: float,
        current: ArrayLike,
        g: float,
        order: int,
        cutoff: float | None,
        dtype: DTypeLike | None,
        ramp: float = 0.0,
    ) -> Settings:
        """The settings that a user's keywords describe. Without a seed, one is drawn."""
        return Settings(
            dt=checks.positive("dt", dt),
            seed=checks.seed(seed),
            channels=Channels(response, x, y),
            water=Water.checked(depth, g, current),
            order=Order.checked(order, cutoff),
            dtype=checks.precision(dtype),
            ramp=checks.within("ramp", ramp, 0),
        )

    def for_records(
        self,
        *,
        duration: float,
        amplitudes: Amplitudes,
        sampling: Sampling,
        steer: int | Response | None,
    ) -> RecordSettings:
        """These settings, with the further keywords of periodic records."""
        samples = checks.samples(duration, self.dt)
        checks.within("ramp", self.ramp, 0, samples * self.dt)
        amplitudes = _draws.checked_amplitudes(amplitudes)
        steered = _importance_sampling.checked(sampling, steer, self.channels, amplitudes)
        return RecordSettings(**vars(self), samples=samples, amplitudes=amplitudes, steer=steered)

    def compile(self, hs: float, highest: float) -> Pipeline:
        """The pipeline for a random sea of this height, with no wave above `highest` Hz."""
        extent = Extent(self.water, highest, _pipeline.REACH * hs)
        return self.order.compile(self.channels.responses, extent, hs, self.ramp)

    def keywords(self) -> dict[str, Any]:
        """The keywords that give these settings, but for `response`, which is not plain data.

        Stored files are compared with these, so a setting that is added must be left out while it
        has its default.
        """
        keywords: dict[str, Any] = {
            "dt": self.dt,
            "seed": self.seed,
            "x": self.channels.given_x,
            "y": self.channels.given_y,
            "g": self.water.g,
            "dtype": self.dtype.name,
            **self.water.keywords(),
            **self.order.keywords(),
        }
        if self.ramp:
            keywords["ramp"] = self.ramp
        return keywords


@dataclass(frozen=True)
class RecordSettings(Settings):
    """Those of periodic records, as `synthesize` and `monte_carlo` make them."""

    samples: int
    amplitudes: Amplitudes
    steer: Steer | None
    """None for plain sampling."""

    @property
    def duration(self) -> float:
        return self.samples * self.dt

    def keywords(self) -> dict[str, Any]:
        keywords = {"duration": self.duration, **super().keywords(), "amplitudes": self.amplitudes}
        if self.steer is not None:
            keywords |= {"sampling": "tail", "steer": self.steer.label}
        return keywords
