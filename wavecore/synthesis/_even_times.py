"""Sums of cosines at evenly spaced times: a blocked non-uniform FFT."""

from __future__ import annotations

import functools
import math

import numpy as np

from wavecore import _fft
from wavecore._kernels import sums
from wavecore._kernels.primitives import SPREAD_WIDTH
from wavecore._support.types import Array

# A transform of M points yields 11M/16 samples. With a kernel 16 cells wide that leaves an error
# near 1e-11 of the standard deviation.
KEPT = 11 / 16
BETA = 0.976 * math.pi * SPREAD_WIDTH * (1 - KEPT / 2)
# FFTW's estimated plans for large powers of two are slow, as their strides collide in the cache.
_SIZES = (256, 1024, 2048, 4096, 10240, 20480, 25600, *(5 * 2**power for power in range(13, 21)))
# The largest timing errors, in radians at the sea's typical frequency, that can be ignored and
# that can be corrected to first order.
_NEGLIGIBLE, _CORRECTABLE = 1e-10, 3e-6
# Measured costs of a block in ns: for each point of a transform that fits the first or the second
# cache, for each point and doubling of a larger one, for each wave spread, and for the calls.
_POINT_COSTS, _UNCACHED_COST = ((4096, 1.4), (25600, 1.7)), 0.16
_WAVE_COST, _CALL_COST = 2.5, 2500
_WHOLE = 2e-11  # cycles over the record; a drift this small is within the stated accuracy


@functools.lru_cache(maxsize=8)
def block_gain(size: int) -> Array:
    """The reciprocal of the kernel's transform, halved, at each sample kept of a block."""
    z, weight = np.polynomial.legendre.leggauss(64)
    z, weight = z[32:], weight[32:] * np.exp(BETA * (np.sqrt(1 - z[32:] ** 2) - 1))
    half = int(size * KEPT) // 2
    angle = np.arange(half + 1) * (math.tau * sums.MARGIN / size)
    transform = sum(w * np.cos(angle * node) for node, w in zip(z, weight, strict=True))
    gain = 0.5 / (SPREAD_WIDTH * np.asarray(transform))
    return np.r_[gain[:0:-1], gain[:-1]]


@functools.lru_cache(maxsize=64)
def _transform_size(components: int, samples: int) -> int:
    """Small transforms stay in the cache; large ones spread each component less often."""

    def cost(size: int) -> float:
        beyond_cache = _UNCACHED_COST * math.log2(size)
        point = next((ns for largest, ns in _POINT_COSTS if size <= largest), beyond_cache)
        block = size * point + _WAVE_COST * components + _CALL_COST
        return math.ceil(samples / (size * KEPT)) * block

    return min(_SIZES, key=cost)


class EvenTimes:
    """Evaluates waves of given frequencies at `count` times `dt` apart."""

    def __init__(self, frequency: Array, dt: float, count: int) -> None:
        self.dt, self.size = dt, _transform_size(frequency.size, count)
        step = frequency * dt
        step -= np.rint(step)
        position = np.abs(step) * self.size
        cell, self.order = position.astype(np.int64), np.empty(step.size, np.int64)
        runs = np.empty((step.size, 3), np.int64)
        self.runs = runs[: sums.arrange(cell, self.order, runs)]
        self.sign = np.copysign(1.0, step[self.order])  # An alias runs backwards.
        self.waves = np.empty((3, step.size))
        self.waves[1] = self.sign * frequency[self.order]
        self.weights = np.empty(step.size * SPREAD_WIDTH)
        sums.spreading_weights((position - cell)[self.order], BETA, self.weights)

    def __call__(self, amplitude: Array, turns: Array, t0: float, out: Array) -> None:
        self.waves[0], self.waves[2] = amplitude[self.order], self.sign * turns[self.order]
        gain, plan = block_gain(self.size), _fft.plan(_fft.Inverse, self.size)
        for start in range(0, out.size, gain.size):
            centre = start + gain.size // 2
            sums.spread(self.waves, self.runs, self.weights, t0, self.dt, centre, plan.padded)
            sums.deconvolve(plan.execute(), gain, out[start : start + gain.size])


def spacing(t: Array, amplitudes: list[Array], frequency: Array) -> tuple[float, bool] | None:
    """The step of evenly spaced times, and whether their rounding needs correcting; or None.

    The set of amplitudes that changes fastest decides.
    """
    dt = (float(t[-1]) - float(t[0])) / (t.size - 1)
    square, rate, curvature = frequency * frequency, 1e-300, 1e-300
    for amplitude in amplitudes:
        power = np.square(amplitude / (amplitude.max() or 1.0))
        total = power.sum() or 1.0
        rate = max(rate, math.tau * math.sqrt(power @ square / total))
        curvature = max(curvature, math.tau * (power @ (square * square) / total) ** 0.25)
    noticeable, too_far = sums.count_off_grid(t, dt, _NEGLIGIBLE / rate, _CORRECTABLE / curvature)
    return None if too_far else (dt, noticeable > 0)


def whole_cycles(frequency: Array, dt: float, count: int) -> Array | None:
    """The bin of each frequency, if all make whole cycles in `count` samples, up to Nyquist."""
    cycles = frequency * (dt * count)
    bins = np.rint(cycles)
    if dt > 0 and np.abs(cycles - bins).max() < _WHOLE and 2 * bins.max() <= count:
        return bins.astype(np.int64)
    return None
