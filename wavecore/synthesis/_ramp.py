"""The start-up ramp of a record that drives a tank or a simulator."""

from __future__ import annotations

import math

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array


def checked(ramp: float, duration: float = math.inf) -> float:
    return checks.within("ramp", ramp, 0, duration)


def factor(t: Array, ramp: float) -> Array:
    """0 before time 0, then half a cosine up to 1 at `ramp`, with no jump in slope."""
    return np.sin(math.pi / 2 * np.clip(t / ramp, 0, 1)) ** 2


def apply(records: Array, start: int, dt: float, ramp: float) -> None:
    """Ramp records whose last axis runs from sample `start`."""
    count = min(math.ceil(ramp / dt) - start, records.shape[-1])
    if count > 0:
        records[..., :count] *= factor(np.arange(start, start + count) * dt, ramp)
