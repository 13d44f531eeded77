"""Each thread's cache of plans, and the transforms of whole arrays that use it."""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import TypeVar, cast

import numpy as np
from numpy.typing import DTypeLike

from wavecore._fft._plans import Forward, Inverse, Plan
from wavecore._fft._wisdom import save_wisdom
from wavecore._support.types import Array

Kind = TypeVar("Kind", bound=Plan)

# A thread keeps no more than this, so that a sweep over record lengths does not fill the memory.
_MOST_PLANS = 24
_MOST_BYTES = 64 * 2**20


class _PlanCache(threading.local):
    """A thread's plans, from the least recently used to the most."""

    def __init__(self) -> None:
        self.plans: OrderedDict[Hashable, Plan] = OrderedDict()

    def is_too_large(self) -> bool:
        size = sum(each.nbytes for each in self.plans.values())
        return len(self.plans) > _MOST_PLANS or size > _MOST_BYTES


_cache = _PlanCache()


def plan(
    kind: Callable[[int, DTypeLike, int, str], Kind],
    n: int,
    dtype: DTypeLike = np.float64,
    rows: int = 1,
) -> Kind:
    """This thread's plan of a kind, such as `Inverse`, for series of n samples."""
    plans = _cache.plans
    key = kind, n, np.dtype(dtype), rows
    cached = plans.get(key)
    if cached is not None:
        plans.move_to_end(key)
        return cast("Kind", cached)
    made = kind(n, dtype, rows, "FFTW_ESTIMATE")
    plans[key] = made
    while _cache.is_too_large():
        plans.popitem(last=False)
    return made


def rfft(samples: Array, n: int | None = None) -> Array:
    """The half-spectrum of each row, padded with zeros to `n` samples."""
    length = samples.shape[-1]
    forward = plan(Forward, n or length)
    out = np.empty((*samples.shape[:-1], forward.target.size), np.complex128)
    for index in np.ndindex(samples.shape[:-1]):
        forward.source[0, :length] = samples[index]
        forward.source[0, length:] = 0.0
        out[index] = forward.execute()[0]
    return out


def irfft(spectrum: Array, n: int) -> Array:
    """The inverse of `rfft`, for each row."""
    inverse = plan(Inverse, n)
    out = np.empty((*spectrum.shape[:-1], n))
    for index in np.ndindex(spectrum.shape[:-1]):
        np.multiply(spectrum[index], 1 / n, out=inverse.source)
        inverse.execute(out[index])
    return out


def tune(n: int, dtype: DTypeLike) -> Path:
    """Measure the plan for records of this length, and save what FFTW learned."""
    Inverse(n, dtype, 1, "FFTW_MEASURE")
    _cache.plans.clear()  # Those that were only estimated are made afresh, with the new wisdom.
    return save_wisdom()
