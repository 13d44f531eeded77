"""Carry a record through space and time by shifting its Fourier phases (Halliday et al. 2011)."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wavecore import _fft
from wavecore._kernels import harmonic
from wavecore._support import checks
from wavecore._support.constants import GRAVITY
from wavecore._support.types import Array
from wavecore.dispersion import group_velocity, wavenumber
from wavecore.dispersion._water import Water
from wavecore.nonlinear import _envelope
from wavecore.prediction._setup import checked_order

_FINENESS = 4  # times the steps that a forecast takes, as there is no hurry


class _Steep:
    """What third order adds to a record's half-spectrum, at any distance."""

    def __init__(self, spectrum: Array, frequency: Array, to_height: float, water: Water) -> None:
        variance = 2 * np.abs(spectrum[1:]) ** 2
        mean = _envelope.mean_frequency(frequency[1:], variance)
        self.height = to_height * math.sqrt(variance.sum())
        self.equation = equation = _envelope.Envelope(mean, 1 / frequency[1], 0.0, water)
        measured, self.free, self.bound = np.zeros((3, equation.n), complex)
        measured[1 : spectrum.size] = 2 * spectrum[1 : equation.n]
        equation.split(measured, self.free, self.bound)

    def __call__(self, distance: float) -> Array:
        path = self.equation.path(distance, self.height, _FINENESS)
        free, bound = self.free.copy(), np.empty_like(self.free)
        self.equation.march(free, path)
        self.equation.bound(free, bound)
        return (free + bound - path.linear * (self.free + self.bound)) / 2


def propagate(
    elevation: ArrayLike,
    *,
    dt: float,
    distance: ArrayLike = 0.0,
    lead: ArrayLike = 0.0,
    depth: float = math.inf,
    order: int = 1,
    padded: bool = False,
    out: Array | None = None,
    g: float = GRAVITY,
) -> Array:
    """The long-crested record as it is `distance` m down-wave and `lead` s later.

    `distance` and `lead` broadcast, and the result has shape (*records, *distances, samples). By
    default the record is taken as periodic, as in the paper, so what leaves one end comes in at
    the other. With `padded`, the sea is taken as flat outside the record and nothing wraps round.
    Either way only times inside `wavecore.prediction.prediction_zone` are true to the sea.

    `order=3` marches the waves by Dysthe's equation, so that steep ones travel faster and carry
    their bound harmonics. It needs kh of at least 1.5 at the record's mean frequency.

    Args:
        elevation: The record, in m, with time as its last axis.
        dt: The time step, in s.
        distance: How far down-wave, in m.
        lead: How much later, in s.
        depth: The water depth, in m.
        order: 1 for linear waves, or 3 for steep ones.
        padded: Whether the sea is flat outside the record, in place of periodic.
        out: An array of the result's shape, to fill in place of a new one.
        g: The acceleration of gravity, in m/s².

    Returns:
        The elevation in m, (*records, *distances, samples).

    Examples:
        >>> t = np.arange(64) / 4
        >>> quarter = propagate(np.cos(2 * np.pi * t / 8), dt=0.25, distance=99.9238 / 4, g=9.81)
        >>> bool(np.allclose(quarter, np.sin(2 * np.pi * t / 8), atol=1e-5))
        True
    """
    record = checks.time_last("elevation", elevation, checks.array("elevation", elevation))
    if record.ndim == 0 or record.shape[-1] < 2:
        raise ValueError(f"elevation needs at least 2 samples, got shape {record.shape}")
    dt, depth = checks.positive("dt", dt), checks.depth(depth)
    steep = checked_order(order) == 3
    xs, leads = checks.array("distance", distance), checks.array("lead", lead)
    shape = checks.broadcast_shape(distance=xs, lead=leads)
    xs, leads = checks.flatten(xs, shape), checks.flatten(leads, shape)
    size = n = record.shape[-1]
    out = checks.output(out, (*record.shape[:-1], *shape, n))
    level = record.mean(axis=-1, keepdims=True)
    if padded and xs.size:
        slowest = group_velocity(0.5 / dt, depth, g=g)
        delay = np.abs(xs).max() / slowest + np.abs(leads).max()
        checks.memory(80 * (2 * n + delay / dt), f"padding for a delay of {delay:g} s")
        size = _fft.fast_size(n + math.ceil(1.1 * delay / dt) + min(n, 4096))
    spectra = _fft.rfft(record - level, size).reshape(-1, size // 2 + 1)
    spectra[:, 0] += size * level.reshape(-1)
    spectra *= 1 / size
    frequency = np.arange(size // 2 + 1) / (size * dt)
    cycles = wavenumber(frequency, depth, g=g) / math.tau
    plan = _fft.plan(_fft.Inverse, size)
    for spectrum, rows in zip(spectra, out.reshape(len(spectra), xs.size, n), strict=True):
        correct = None
        if steep and spectrum[1:].any():
            correct = _Steep(spectrum, frequency, 4 * math.sqrt(size / n), Water.checked(depth, g))
        for row, x, ahead in zip(rows, xs, leads, strict=True):
            harmonic.shift(spectrum.view(np.float64), cycles, frequency, x, -ahead, plan.pairs)
            if correct is not None:
                change = correct(x)[: (size + 1) // 2]
                plan.source[: change.size] += change * harmonic.phasor(
                    frequency[: change.size] * ahead
                )
            if padded:
                row[:] = plan.execute()[:n]
            else:
                plan.execute(row, out.nbytes)
    return out


def valid_from(
    distance: ArrayLike, *, high: float, depth: float = math.inf, g: float = GRAVITY
) -> Any:
    """When the slowest waves, of `high` Hz, have come `distance` m from a record's start, in s.

    Args:
        distance: How far down-wave, in m.
        high: The highest frequency, in Hz.
        depth: The water depth, in m.
        g: The acceleration of gravity, in m/s².

    Returns:
        The time, in s.

    Examples:
        >>> round(valid_from(200, high=0.5, g=9.81))
        128
    """
    speed = group_velocity(checks.positive("high", high), checks.depth(depth), g=g)
    return checks.unwrap(checks.array("distance", distance, low=0) / speed)


def prediction_zone(
    distance: ArrayLike,
    *,
    duration: float,
    low: float,
    high: float,
    depth: float = math.inf,
    g: float = GRAVITY,
) -> tuple[Any, Any]:
    """The first and last time at which a record of `duration` s fixes the sea at `distance` m.

    For waves between `low` and `high` Hz that is cg_max (t - duration) ≤ x ≤ cg_min t. Where the
    first is later than the last, the zone is empty.

    Args:
        distance: How far down-wave, in m.
        duration: The length of a record, in s.
        low: The lowest frequency, in Hz.
        high: The highest frequency, in Hz.
        depth: The water depth, in m.
        g: The acceleration of gravity, in m/s².

    Returns:
        The first and the last time, in s from the start of the record.

    Examples:
        >>> [round(t) for t in prediction_zone(200, duration=1200, low=0.08, high=0.5)]
        [128, 1221]
    """
    low, high = checks.within("low", low, 0), checks.positive("high", high)
    if low > high:
        raise ValueError(f"low must not be above high, got {low:g} and {high:g}")
    x, duration = checks.array("distance", distance), checks.positive("duration", duration)
    fast, slow = (x / speed for speed in group_velocity([low, high], checks.depth(depth), g=g))
    first, last = np.maximum(fast, slow), duration + np.minimum(fast, slow)
    return checks.unwrap(np.asarray(first)), checks.unwrap(np.asarray(last))
