"""Sums of cosines at evenly spaced times: a blocked non-uniform FFT.

Each wave is spread onto a grid of frequencies by the kernel exp(β(√(1 - z²) - 1)), as in FINUFFT.
The grid is transformed, and the samples are divided by the kernel's own transform.
"""

from __future__ import annotations

import functools
import math
from typing import NamedTuple, Protocol

import numpy as np

from wavecore import _fft
from wavecore._kernels import harmonic, sums
from wavecore._kernels.primitives import SPREAD_WIDTH
from wavecore._support.types import Array

# A transform of M points yields 11M/16 samples. With a kernel 16 cells wide that leaves an error
# near 1e-11 of the standard deviation.
KEPT = 11 / 16
BETA = 0.976 * math.pi * SPREAD_WIDTH * (1 - KEPT / 2)
_GAUSS_NODES = 64  # for the kernel's transform
# FFTW's estimated plans for large powers of two are slow, as their strides collide in the cache.
_SIZES = (256, 1024, 2048, 4096, 10240, 20480, 25600, *(5 * 2**power for power in range(13, 21)))

# Errors in the times, in radians at the sea's typical frequency.
_NEGLIGIBLE = 1e-10
_CORRECTABLE = 3e-6  # to first order
_WHOLE = 2e-11  # cycles over the record; a drift this small is within the stated accuracy
_STILL = 1e-300  # rad/s; it stands for the rate of a sea that does not move

# Measured costs of a block, in ns.
_POINT_COSTS = ((4096, 1.4), (25600, 1.7))  # up to the sizes that fit the first and second cache
_UNCACHED_COST = 0.16  # for each point and each doubling of a larger transform
_WAVE_COST = 2.5
_CALL_COST = 2500


@functools.lru_cache(maxsize=8)
def block_gain(size: int) -> Array:
    """The reciprocal of the kernel's transform, halved, at each sample kept of a block."""
    nodes, weights = np.polynomial.legendre.leggauss(_GAUSS_NODES)
    positive = nodes > 0  # The kernel is even.
    kernel = np.exp(BETA * (np.sqrt(1 - nodes[positive] ** 2) - 1))
    half_block = int(size * KEPT) // 2
    angle = np.arange(half_block + 1) * (math.tau * sums.MARGIN / size)
    transform = np.zeros(angle.size)
    for node, weight in zip(nodes[positive], weights[positive] * kernel, strict=True):
        transform += weight * np.cos(angle * node)
    gain = 0.5 / (SPREAD_WIDTH * transform)
    return np.concatenate([gain[:0:-1], gain[:-1]])


def _point_cost(size: int) -> float:
    for largest, cost in _POINT_COSTS:
        if size <= largest:
            return cost
    return _UNCACHED_COST * math.log2(size)


@functools.lru_cache(maxsize=64)
def _transform_size(waves: int, samples: int) -> int:
    """Small transforms stay in the cache; large ones spread each wave less often."""

    def cost(size: int) -> float:
        blocks = math.ceil(samples / (size * KEPT))
        return blocks * (size * _point_cost(size) + _WAVE_COST * waves + _CALL_COST)

    return min(_SIZES, key=cost)


class Spacing(NamedTuple):
    step: float
    needs_correction: bool
    """Whether the rounding of the times would show."""


def spacing(t: Array, amplitudes: list[Array], frequency: Array) -> Spacing | None:
    """That of evenly spaced times, or None. The set of amplitudes that changes fastest decides."""
    step = (float(t[-1]) - float(t[0])) / (t.size - 1)
    squared = frequency * frequency
    slope_rate = _STILL  # √(m2/m0), which sets the error of an uncorrected time
    curvature_rate = _STILL  # (m4/m0)^¼, which sets what a correction leaves
    for amplitude in amplitudes:
        power = np.square(amplitude / (amplitude.max() or 1.0))
        total = power.sum() or 1.0
        slope_rate = max(slope_rate, math.tau * math.sqrt(power @ squared / total))
        fourth_moment = power @ (squared * squared)
        curvature_rate = max(curvature_rate, math.tau * (fourth_moment / total) ** 0.25)
    noticeable, too_far = sums.count_off_grid(
        t, step, _NEGLIGIBLE / slope_rate, _CORRECTABLE / curvature_rate
    )
    return None if too_far else Spacing(step, noticeable > 0)


class Series(Protocol):
    """Sums of waves of fixed frequencies at fixed, evenly spaced times."""

    def fill(self, amplitude: Array, turns: Array, out: Array) -> None:
        """Fill `out`, which is contiguous, given the waves' phases at time 0."""


class _WholeCycles:
    """Waves that all make whole cycles from time 0, so that one plain transform is exact."""

    def __init__(self, bins: Array) -> None:
        self.bins = bins

    def fill(self, amplitude: Array, turns: Array, out: Array) -> None:
        plan = _fft.plan(_fft.Inverse, out.size)
        plan.source[:] = 0
        np.add.at(plan.source, self.bins, amplitude * harmonic.phasor(turns))
        # The transform counts every bin twice, but for those at 0 Hz and at Nyquist.
        plan.source[1 : (out.size + 1) // 2] *= 0.5
        plan.execute(out)


class _AnyFrequencies:
    def __init__(self, frequency: Array, start: float, dt: float, count: int) -> None:
        self.start = start
        self.dt = dt
        self.size = _transform_size(frequency.size, count)
        cycles_a_step = frequency * dt
        cycles_a_step -= np.rint(cycles_a_step)
        position = np.abs(cycles_a_step) * self.size
        cell = position.astype(np.int64)

        self.order = np.empty(cell.size, np.int64)
        runs = np.empty((cell.size, 3), np.int64)
        self.runs = runs[: sums.arrange(cell, self.order, runs)]
        self.sign = np.copysign(1.0, cycles_a_step[self.order])  # An alias runs backwards.
        self.waves = np.empty((3, cell.size))
        """Amplitudes, frequencies and phases, of which only the frequencies are kept."""
        self.waves[1] = self.sign * frequency[self.order]
        self.weights = np.empty(cell.size * SPREAD_WIDTH)
        sums.spreading_weights((position - cell)[self.order], BETA, self.weights)

    def fill(self, amplitude: Array, turns: Array, out: Array) -> None:
        waves = self.waves
        waves[0] = amplitude[self.order]
        waves[2] = self.sign * turns[self.order]
        gain = block_gain(self.size)
        plan = _fft.plan(_fft.Inverse, self.size)
        for first in range(0, out.size, gain.size):
            centre = first + gain.size // 2
            sums.spread(waves, self.runs, self.weights, self.start, self.dt, centre, plan.padded)
            sums.deconvolve(plan.execute(), gain, out[first : first + gain.size])


class _RoundedTimes:
    """Times that rounding has moved off their even steps, which the sum's slope corrects for."""

    def __init__(self, frequency: Array, t: Array, dt: float) -> None:
        self.even = _AnyFrequencies(frequency, float(t[0]), dt, t.size)
        self.omega = math.tau * frequency
        self.t = t

    def fill(self, amplitude: Array, turns: Array, out: Array) -> None:
        self.even.fill(amplitude, turns, out)
        slope = np.empty(out.size)
        self.even.fill(self.omega * amplitude, turns + 0.25, slope)
        sums.correct_off_grid(self.t, self.even.dt, slope, out)


def _whole_cycles(frequency: Array, dt: float, count: int) -> Array | None:
    """The bin of each frequency, if all make whole cycles in `count` samples, up to Nyquist."""
    cycles = frequency * (dt * count)
    bins: Array = np.rint(cycles)
    if dt > 0 and np.abs(cycles - bins).max() < _WHOLE and 2 * bins.max() <= count:
        return bins.astype(np.int64)
    return None


def series(frequency: Array, t: Array, spaced: Spacing) -> Series:
    """The cheapest way to sum these frequencies at these times."""
    if spaced.needs_correction:
        return _RoundedTimes(frequency, t, spaced.step)
    bins = _whole_cycles(frequency, spaced.step, t.size) if t[0] == 0 else None
    if bins is not None:
        return _WholeCycles(bins)
    return _AnyFrequencies(frequency, float(t[0]), spaced.step, t.size)
