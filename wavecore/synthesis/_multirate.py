"""Filters for a sea that ends far below Nyquist, which work at a fraction of the sampling rate.

The noise is low-passed and decimated, shaped, and interpolated. It is the same noise that filters
at the full rate shape, so they make the same sea.
"""

from __future__ import annotations

import functools
import math
from typing import NamedTuple

import numpy as np

from wavecore._kernels import filters
from wavecore._kernels.filters import RATE_TAPS
from wavecore._support.types import Array
from wavecore.synthesis._noise_filter import WHITE, Filters, NoiseFilter, Realization

# A Kaiser window of RATE_TAPS coarse samples and this shape passes this share of the coarse rate,
# and stops its images, to 1e-5.
_KAISER_SHAPE = 10.6
_PASSED = 0.33
_LEAST_FACTOR = 4  # Less saves nothing.
_MOST_FACTOR = 64  # More saves no more.
_CHUNK = 2048  # samples of coarse noise, which neighbouring states share
_CHUNKS_KEPT = 256
_REACH = RATE_TAPS // 2  # coarse samples on each side


def decimation_factor(highest: float, dt: float) -> int:
    """How many samples one coarse sample can stand for, with nothing above `highest` Hz."""
    cycles_a_sample = highest * dt
    if cycles_a_sample * _MOST_FACTOR <= _PASSED:
        return _MOST_FACTOR
    room = _PASSED / cycles_a_sample
    return 1 << math.floor(math.log2(room)) if room >= _LEAST_FACTOR else 1


class _Weights(NamedTuple):
    """The low-pass filter, as (factor, RATE_TAPS)."""

    down: Array
    """It keeps white noise at unit variance."""
    up: Array
    """It keeps a sea's height."""


@functools.cache
def _weights(factor: int) -> _Weights:
    lag = np.arange(-_REACH * factor, _REACH * factor + 1) / factor
    windowed_sinc = np.sinc(lag) * np.kaiser(lag.size, _KAISER_SHAPE)
    by_phase = windowed_sinc[:-1].reshape(RATE_TAPS, factor).T
    return _Weights(np.ascontiguousarray(by_phase) / math.sqrt(factor), by_phase[:, ::-1].copy())


@functools.lru_cache(maxsize=_CHUNKS_KEPT)
def _coarse_chunk(key: int, stream: int, factor: int, chunk: int) -> Array:
    fine = np.empty((_CHUNK + RATE_TAPS) * factor)
    WHITE.draw(key, stream, (chunk * _CHUNK - _REACH) * factor, fine)
    coarse = np.empty(_CHUNK)
    filters.decimate(fine, _weights(factor).down, coarse)
    return coarse


class _DecimatedNoise(NamedTuple):
    factor: int
    alignment: int = 1

    def draw(self, key: int, stream: int, first: int, out: Array) -> None:
        stop = first + out.size
        for chunk in range(first // _CHUNK, (stop - 1) // _CHUNK + 1):
            noise = _coarse_chunk(key, stream, self.factor, chunk)
            chunk_start = chunk * _CHUNK
            begin = max(first, chunk_start)
            end = min(stop, chunk_start + _CHUNK)
            out[begin - first : end - first] = noise[begin - chunk_start : end - chunk_start]


class MultirateFilter:
    """Like a NoiseFilter, but `gain`, `dt` and `usual_read` are for every `factor`-th sample."""

    def __init__(
        self, gain: Array, dt: float, trim: float, usual_read: int, first_source: int, factor: int
    ) -> None:
        noise = _DecimatedNoise(factor)
        designed = Filters.of(gain, dt, trim, noise.alignment, usual_read + RATE_TAPS + 1)
        self.coarse = NoiseFilter(designed, noise, first_source)
        self.factor = factor

    def fill(self, realization: Realization, start: int, out: Array) -> None:
        first, skipped = divmod(start, self.factor)
        count = math.ceil((skipped + out.shape[1]) / self.factor)
        coarse = np.empty((len(out), count + RATE_TAPS - 1))
        self.coarse.fill(realization, first - _REACH + 1, coarse)
        fine = np.empty((count, self.factor))
        for row, values in zip(out, coarse, strict=True):
            filters.interpolate(values, _weights(self.factor).up, fine)
            row[:] = fine.reshape(-1)[skipped : skipped + row.size]
