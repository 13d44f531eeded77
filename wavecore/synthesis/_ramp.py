"""The start-up ramp of a record that drives a tank or a simulator."""

from __future__ import annotations

import math
from typing import NamedTuple, Protocol

import numpy as np

from wavecore._support.types import Array


def _factor(t: Array, duration: float) -> Array:
    """0 before time 0, then half a cosine up to 1 at `duration`, with no jump in slope."""
    progress = np.clip(t / duration, 0, 1)
    factor: Array = np.sin(math.pi / 2 * progress) ** 2
    return factor


class Times(Protocol):
    """When the samples of some records are."""

    def ramp(self, records: Array, duration: float) -> None:
        """Raise the records from 0 over the first `duration` seconds."""


class Steps(NamedTuple):
    """The last axis runs from sample `start`, in steps of `dt`."""

    start: int
    dt: float

    def ramp(self, records: Array, duration: float) -> None:
        still_rising = min(math.ceil(duration / self.dt) - self.start, records.shape[-1])
        if still_rising > 0:
            t = np.arange(self.start, self.start + still_rising) * self.dt
            records[..., :still_rising] *= _factor(t, duration)


class Instants(NamedTuple):
    """Any times, which broadcast against the records."""

    t: Array

    def ramp(self, records: Array, duration: float) -> None:
        records *= _factor(self.t, duration)
