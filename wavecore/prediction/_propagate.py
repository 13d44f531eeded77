"""Carry a record through space and time by shifting its Fourier phases (Halliday et al. 2011)."""

from __future__ import annotations

import math
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from wavecore import _fft
from wavecore._kernels import harmonic
from wavecore._support import checks
from wavecore._support.constants import GRAVITY
from wavecore._support.types import Array, Scalar
from wavecore.dispersion import group_velocity
from wavecore.dispersion._water import Water
from wavecore.nonlinear import _dysthe
from wavecore.prediction._setup import ForecastOrder, checked_order

_REFINEMENT = 4  # times the steps that a live forecast takes, as there is no hurry
_DELAY_MARGIN = 1.1  # on the slowest waves' delay, as a group spreads on its way
_MOST_EXTRA_PADDING = 4096  # samples, for the ringing of the record's cut ends


class _ThirdOrderCorrection:
    """What third order adds to a record's half-spectrum, at any distance."""

    def __init__(
        self, spectrum: Array, frequency: Array, samples: int, size: int, water: Water
    ) -> None:
        """`spectrum` is that of a record of `samples`, padded with zeros to `size`."""
        variance = 2 * np.abs(spectrum[1:]) ** 2
        self._hm0 = 4 * math.sqrt(size / samples) * math.sqrt(variance.sum())
        mean = _dysthe.mean_frequency(frequency[1:], variance)
        equation = _dysthe.Equation(mean, 1 / frequency[1], 0.0, water)
        self._solver = _dysthe.Solver(equation)

        measured = np.zeros(equation.modes, complex)
        measured[1 : spectrum.size] = 2 * spectrum[1 : equation.modes]
        self._free = np.zeros_like(measured)
        self._bound = np.zeros_like(measured)
        self._solver.split(measured, self._free, self._bound)

    def at(self, distance: float) -> Array:
        path = self._solver.equation.path(distance, self._hm0, _REFINEMENT)
        free = self._free.copy()
        bound = np.empty_like(free)
        self._solver.march(free, path)
        self._solver.bound_waves(free, bound)
        linear = path.whole_turn * (self._free + self._bound)
        correction: Array = (free + bound - linear) / 2
        return correction


_BYTES_A_SAMPLE = 80  # of the padded record: its spectrum, phases and buffers


def _padded_size(samples: int, dt: float, distances: Array, leads: Array, water: Water) -> int:
    """A transform's size in which not even the slowest waves wrap round."""
    slowest = water.group_velocity(0.5 / dt)
    delay = np.abs(distances).max() / slowest + np.abs(leads).max()
    checks.memory(
        _BYTES_A_SAMPLE * (2 * samples + delay / dt), f"padding for a delay of {delay:g} s"
    )
    padding = math.ceil(_DELAY_MARGIN * delay / dt) + min(samples, _MOST_EXTRA_PADDING)
    return _fft.fast_size(samples + padding)


def _half_spectra(records: Array, size: int) -> Array:
    """A row of Fourier coefficients for each record, padded to `size` with its own mean level."""
    level = records.mean(axis=-1, keepdims=True)
    spectra = _fft.rfft(records - level, size).reshape(-1, size // 2 + 1)
    spectra[:, 0] += size * level.reshape(-1)
    spectra *= 1 / size
    return spectra


def propagate(
    elevation: ArrayLike,
    *,
    dt: float,
    distance: ArrayLike = 0.0,
    lead: ArrayLike = 0.0,
    depth: float = math.inf,
    order: ForecastOrder = 1,
    padded: bool = False,
    out: Array | None = None,
    g: float = GRAVITY,
) -> Array:
    """The long-crested record as it is `distance` m down-wave and `lead` s later.

    Only times inside `wavecore.prediction.prediction_zone` are true to the sea.

    Args:
        elevation: The record, in m, with time as its last axis.
        dt: The time step, in s.
        distance: How far down-wave, in m.
        lead: How much later, in s. It broadcasts with `distance`.
        depth: The water depth, in m.
        order: 1 for linear waves. 3 marches them by Dysthe's equation, so that steep ones travel
            faster and carry their bound harmonics; it needs kh of at least 1.5 at the record's
            mean frequency.
        padded: Whether the sea is flat outside the record, so that nothing wraps round. By default
            the record is periodic, as for Halliday et al.: what leaves one end comes in at
            the other.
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
    dt = checks.positive("dt", dt)
    water = Water.checked(depth, g)
    order = checked_order(order)
    distances = checks.array("distance", distance)
    leads = checks.array("lead", lead)
    shape = checks.broadcast_shape(distance=distances, lead=leads)
    distances = checks.flatten(distances, shape)
    leads = checks.flatten(leads, shape)
    samples = record.shape[-1]
    out = checks.output(out, (*record.shape[:-1], *shape, samples))

    size = samples
    if padded and distances.size:
        size = _padded_size(samples, dt, distances, leads, water)
    spectra = _half_spectra(record, size)
    frequency = np.arange(size // 2 + 1) / (size * dt)
    cycles_per_metre = water.wavenumber(frequency) / math.tau
    plan = _fft.plan(_fft.Inverse, size)
    results = out.reshape(len(spectra), distances.size, samples)
    for spectrum, rows in zip(spectra, results, strict=True):
        third_order = None
        if order == 3 and spectrum[1:].any():
            third_order = _ThirdOrderCorrection(spectrum, frequency, samples, size, water)
        pairs = spectrum.view(np.float64)
        for row, x, ahead in zip(rows, distances, leads, strict=True):
            harmonic.shift(pairs, cycles_per_metre, frequency, x, -ahead, plan.pairs)
            if third_order is not None:
                below_nyquist = third_order.at(x)[: (size + 1) // 2]
                kept = below_nyquist.size
                plan.source[:kept] += below_nyquist * harmonic.phasor(frequency[:kept] * ahead)
            if padded:
                row[:] = plan.execute()[:samples]
            else:
                plan.execute(row, out.nbytes)
    return out


@overload
def valid_from(distance: Scalar, *, high: float, depth: float = ..., g: float = ...) -> float: ...
@overload
def valid_from(
    distance: ArrayLike, *, high: float, depth: float = ..., g: float = ...
) -> Array: ...
def valid_from(
    distance: ArrayLike, *, high: float, depth: float = math.inf, g: float = GRAVITY
) -> float | Array:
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
    time: Array = checks.array("distance", distance, low=0) / speed
    return time if time.ndim else float(time)


@overload
def prediction_zone(
    distance: Scalar,
    *,
    duration: float,
    low: float,
    high: float,
    depth: float = ...,
    g: float = ...,
) -> tuple[float, float]: ...
@overload
def prediction_zone(
    distance: ArrayLike,
    *,
    duration: float,
    low: float,
    high: float,
    depth: float = ...,
    g: float = ...,
) -> tuple[Array, Array]: ...
def prediction_zone(
    distance: ArrayLike,
    *,
    duration: float,
    low: float,
    high: float,
    depth: float = math.inf,
    g: float = GRAVITY,
) -> tuple[float, float] | tuple[Array, Array]:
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
    low = checks.within("low", low, 0)
    high = checks.positive("high", high)
    if low > high:
        raise ValueError(f"low must not be above high, got {low:g} and {high:g}")
    x = checks.array("distance", distance)
    duration = checks.positive("duration", duration)
    fastest, slowest = group_velocity([low, high], checks.depth(depth), g=g)
    # Up-wave of the record the delays are negative, so either may be the larger.
    delay_of_fastest = x / fastest
    delay_of_slowest = x / slowest
    first = np.maximum(delay_of_fastest, delay_of_slowest)
    last = duration + np.minimum(delay_of_fastest, delay_of_slowest)
    return (first, last) if x.ndim else (float(first), float(last))
