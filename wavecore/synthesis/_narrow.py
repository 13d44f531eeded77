"""Filters for a sea that ends far below Nyquist, which work at a fraction of the sampling rate.

They shape the same noise as filters at the full rate, so they make the same sea.
"""

from __future__ import annotations

import functools
import math

import numpy as np

from wavecore._kernels import filters, random
from wavecore._kernels.filters import RATE_TAPS
from wavecore._support.types import Array
from wavecore.synthesis._filters import NoiseFilter

# A Kaiser window of RATE_TAPS coarse samples passes this share of the coarse rate, and stops its
# images, to 1e-5.
_PASSED, _KAISER = 0.33, 10.6
_LEAST_FACTOR, _MOST_FACTOR = 4, 64  # Less saves nothing, and more saves no more.
_CHUNK, _CHUNKS_KEPT = 2048, 256  # of coarse noise, which neighbouring states share
_REACH = RATE_TAPS // 2


def factor_for(highest: float, dt: float) -> int:
    """How many samples one coarse sample can stand for, with nothing above `highest` Hz."""
    room = min(_PASSED / max(highest * dt, 1e-300), _MOST_FACTOR)
    return 2 ** math.floor(math.log2(room)) if room >= _LEAST_FACTOR else 1


@functools.cache
def _weights(factor: int) -> tuple[Array, Array]:
    """Those that keep noise white on the way down, and a sea's height on the way up."""
    lag = np.arange(-_REACH * factor, _REACH * factor + 1) / factor
    low_pass = (np.sinc(lag) * np.kaiser(lag.size, _KAISER))[:-1].reshape(RATE_TAPS, factor).T
    return np.ascontiguousarray(low_pass) / math.sqrt(factor), low_pass[:, ::-1].copy()


@functools.lru_cache(maxsize=_CHUNKS_KEPT)
def _coarse_noise(key: int, stream: int, factor: int, chunk: int) -> Array:
    fine, out = np.empty((_CHUNK + RATE_TAPS) * factor), np.empty(_CHUNK)
    random.normals(key, stream, (chunk * _CHUNK - _REACH) * factor // 4, fine)
    filters.decimate(fine, _weights(factor)[0], out)
    return out


class NarrowFilter(NoiseFilter):
    """A NoiseFilter whose `gain` and `dt` are those of every `factor`-th sample."""

    alignment = 1

    def __init__(
        self, gain: Array, dt: float, trim: float, first_source: int, usual_read: int, factor: int
    ) -> None:
        super().__init__(gain, dt, trim, first_source, usual_read + RATE_TAPS + 1)
        self.factor = factor

    def _draw(self, key: int, stream: int, first: int, out: Array) -> None:
        stop = first + out.size
        for chunk in range(first // _CHUNK, (stop - 1) // _CHUNK + 1):
            noise, begin = _coarse_noise(key, stream, self.factor, chunk), chunk * _CHUNK
            low, high = max(first, begin), min(stop, begin + _CHUNK)
            out[low - first : high - first] = noise[low - begin : high - begin]

    def apply(self, seed: int, realization: int, start: int, out: Array) -> None:
        first, skipped = divmod(start, self.factor)
        count = math.ceil((skipped + out.shape[1]) / self.factor)
        coarse, fine = np.empty((len(out), count + RATE_TAPS - 1)), np.empty((count, self.factor))
        super().apply(seed, realization, first - _REACH + 1, coarse)
        for row, values in zip(out, coarse, strict=True):
            filters.interpolate(values, _weights(self.factor)[1], fine)
            row[:] = fine.reshape(-1)[skipped : skipped + row.size]
