"""The linear dispersion relation, ω² = g k tanh(kh)."""

from __future__ import annotations

import math
from typing import NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from wavecore._kernels import dispersion as _kernel
from wavecore._support import checks
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import Array, Scalar

_BYTES_PER_WAVE = 24  # its frequency, its depth and its wavenumber


def _in_still_water(frequency: Array, depth: Array, g: float) -> Array:
    """The wavenumbers without a current."""
    if depth.ndim == 0:
        shape = frequency.shape
        depths = np.full(min(max(frequency.size, 1), _kernel.TILE), depth)
    else:
        shape = checks.broadcast_shape(frequency=frequency, depth=depth)
        checks.memory(_BYTES_PER_WAVE * math.prod(shape), f"a result of shape {shape}")
        depths = checks.flatten(depth, shape)
    k = np.empty(shape)
    invalid = _kernel.wavenumber(checks.flatten(frequency, shape), depths, g, k.reshape(-1))
    if invalid:  # The checks take longer than the roots, so they run only to name what is wrong.
        checks.array("frequency", frequency, low=0)
        checks.require("depth", depth, depth > 0, "positive (inf is allowed)")
    return k


def as_current(current: ArrayLike) -> tuple[float, float]:
    """A current's x and y parts. One number is a current along x."""
    parts = checks.array("current", current)
    if parts.shape == ():
        return float(parts), 0.0
    if parts.shape != (2,):
        raise ValueError(f"current must be one (x, y) pair in m/s, got {checks.show(current)}")
    return float(parts[0]), float(parts[1])


def on_current(
    frequency: Array, still_wavenumber: Array, current_along: Array, depth: Array | float, g: float
) -> Array:
    """The wavenumbers on a current of this speed along each wave; NaN for those that it blocks."""
    shape = np.broadcast_shapes(still_wavenumber.shape, current_along.shape)

    def as_line(values: Array | float) -> Array:
        return np.broadcast_to(values, shape).flatten()

    k = as_line(still_wavenumber)
    _kernel.on_current(as_line(frequency), as_line(current_along), as_line(depth), float(g), k)
    return k.reshape(shape)


def _warn_of_blocking(frequency: Array, k: Array) -> None:
    blocked = np.isnan(k)
    if blocked.any():
        lowest = np.broadcast_to(frequency, k.shape)[blocked].min()
        checks.warn(
            f"the current blocks {blocked.sum()} of {k.size} wave(s), from {lowest:g} Hz; "
            "they cannot exist, so their values are NaN"
        )


class _Roots(NamedTuple):
    """Wavenumbers, with the checked arguments that they belong to."""

    frequency: Array
    depth: Array
    wavenumber: Array
    current_along: Array | float
    """The current's speed along the waves."""


def _solve(
    frequency: ArrayLike, depth: ArrayLike, current: ArrayLike, direction: ArrayLike, g: float
) -> _Roots:
    """Check the arguments of a public function, and find the wavenumbers."""
    frequency = checks.as_floats("frequency", frequency)
    depth = checks.as_floats("depth", depth)
    still_wavenumber = _in_still_water(frequency, depth, checks.positive("g", g))
    # The defaults need no checks, which would be most of the time that a scalar takes.
    if current is STILL and type(direction) is float and direction == 0:
        return _Roots(frequency, depth, still_wavenumber, 0.0)

    u, v = as_current(current)
    angle = np.radians(checks.array("direction", direction))
    checks.broadcast_shape(frequency=frequency, depth=depth, direction=angle)
    current_along = np.asarray(u * np.cos(angle) + v * np.sin(angle))
    if u or v:
        k = on_current(frequency, still_wavenumber, current_along, depth, g)
    else:
        k = still_wavenumber + np.zeros_like(
            current_along
        )  # The directions still shape the result.
    _warn_of_blocking(frequency, k)
    return _Roots(frequency, depth, k, current_along)


def _crest_speed(roots: _Roots, g: float) -> Array:
    """ω/k over the ground, or at 0 Hz its limit, which is the speed of long waves."""
    k = roots.wavenumber
    with np.errstate(divide="ignore", invalid="ignore"):
        long_wave_speed = np.sqrt(g * roots.depth) + roots.current_along
        return np.where(k == 0, long_wave_speed, math.tau * roots.frequency / k)


def _group_ratio(roots: _Roots) -> Array:
    """The group velocity over the phase velocity in the water: n = (1 + 2kh/sinh 2kh)/2."""
    k = roots.wavenumber
    with np.errstate(invalid="ignore"):
        # In deep water kh is held where the term is already lost in rounding, so sinh is finite.
        twice_kh = np.minimum(2 * k * roots.depth, 4 * _kernel.DEEP)
        depth_term = np.where(k > 0, twice_kh / np.sinh(twice_kh), 1.0)
    ratio: Array = 0.5 * (1 + depth_term)
    return ratio


@overload
def wavenumber(
    frequency: Scalar,
    depth: Scalar = ...,
    *,
    current: ArrayLike = ...,
    direction: Scalar = ...,
    g: float = ...,
) -> float: ...
@overload
def wavenumber(
    frequency: ArrayLike,
    depth: ArrayLike = ...,
    *,
    current: ArrayLike = ...,
    direction: ArrayLike = ...,
    g: float = ...,
) -> Array: ...
def wavenumber(
    frequency: ArrayLike,
    depth: ArrayLike = math.inf,
    *,
    current: ArrayLike = STILL,
    direction: ArrayLike = 0.0,
    g: float = GRAVITY,
) -> float | Array:
    """The wavenumber k of a linear wave, from (2πf)² = g k tanh kh.

    The relative residual is below 1e-14 for every kh from 1e-6 to 1e6. On a current U the relation
    is 2πf = σ + k·U, with σ² = g k tanh kh.

    Args:
        frequency: In Hz, as it is seen at a fixed point.
        depth: The water depth, in m.
        current: A uniform current, (x, y) in m/s. Waves that it blocks give NaN, with a warning.
        direction: Where the waves travel towards, in degrees anticlockwise from +x.
        g: The acceleration of gravity, in m/s².

    Returns:
        The wavenumber in rad/m, in the shape to which the arguments broadcast.

    Examples:
        >>> round(wavenumber(0.1, 10), 9)
        0.068032372
        >>> round(wavenumber(1 / 8, 20, current=(-1, 0), g=9.81), 6)
        0.082656
    """
    return checks.unwrap(_solve(frequency, depth, current, direction, g).wavenumber)


@overload
def wavelength(
    frequency: Scalar,
    depth: Scalar = ...,
    *,
    current: ArrayLike = ...,
    direction: Scalar = ...,
    g: float = ...,
) -> float: ...
@overload
def wavelength(
    frequency: ArrayLike,
    depth: ArrayLike = ...,
    *,
    current: ArrayLike = ...,
    direction: ArrayLike = ...,
    g: float = ...,
) -> Array: ...
def wavelength(
    frequency: ArrayLike,
    depth: ArrayLike = math.inf,
    *,
    current: ArrayLike = STILL,
    direction: ArrayLike = 0.0,
    g: float = GRAVITY,
) -> float | Array:
    """Wavelength 2π/k in m; infinite at 0 Hz.

    Args:
        frequency: In Hz, as it is seen at a fixed point.
        depth: The water depth, in m.
        current: A uniform current, (x, y) in m/s. Waves that it blocks give NaN, with a warning.
        direction: Where the waves travel towards, in degrees anticlockwise from +x.
        g: The acceleration of gravity, in m/s².

    Returns:
        The length in m, in the shape to which the arguments broadcast.

    Examples:
        >>> round(wavelength(0.125, g=9.81), 4)
        99.9238
    """
    roots = _solve(frequency, depth, current, direction, g)
    with np.errstate(divide="ignore"):
        return checks.unwrap(math.tau / roots.wavenumber)


@overload
def phase_velocity(
    frequency: Scalar,
    depth: Scalar = ...,
    *,
    current: ArrayLike = ...,
    direction: Scalar = ...,
    g: float = ...,
) -> float: ...
@overload
def phase_velocity(
    frequency: ArrayLike,
    depth: ArrayLike = ...,
    *,
    current: ArrayLike = ...,
    direction: ArrayLike = ...,
    g: float = ...,
) -> Array: ...
def phase_velocity(
    frequency: ArrayLike,
    depth: ArrayLike = math.inf,
    *,
    current: ArrayLike = STILL,
    direction: ArrayLike = 0.0,
    g: float = GRAVITY,
) -> float | Array:
    """Speed of the crests over the ground, ω/k, in m/s; √(gh) at 0 Hz.

    Args:
        frequency: In Hz, as it is seen at a fixed point.
        depth: The water depth, in m.
        current: A uniform current, (x, y) in m/s. Waves that it blocks give NaN, with a warning.
        direction: Where the waves travel towards, in degrees anticlockwise from +x.
        g: The acceleration of gravity, in m/s².

    Returns:
        The speed in m/s, in the shape to which the arguments broadcast.

    Examples:
        >>> round(phase_velocity(0.1), 3)
        15.608
    """
    roots = _solve(frequency, depth, current, direction, g)
    return checks.unwrap(_crest_speed(roots, g))


@overload
def group_velocity(
    frequency: Scalar,
    depth: Scalar = ...,
    *,
    current: ArrayLike = ...,
    direction: Scalar = ...,
    g: float = ...,
) -> float: ...
@overload
def group_velocity(
    frequency: ArrayLike,
    depth: ArrayLike = ...,
    *,
    current: ArrayLike = ...,
    direction: ArrayLike = ...,
    g: float = ...,
) -> Array: ...
def group_velocity(
    frequency: ArrayLike,
    depth: ArrayLike = math.inf,
    *,
    current: ArrayLike = STILL,
    direction: ArrayLike = 0.0,
    g: float = GRAVITY,
) -> float | Array:
    """Speed of the energy, (ω/2k)(1 + 2kh/sinh 2kh), in m/s; √(gh) at 0 Hz.

    On a current it is the speed over the ground, along the waves.

    Args:
        frequency: In Hz, as it is seen at a fixed point.
        depth: The water depth, in m.
        current: A uniform current, (x, y) in m/s. Waves that it blocks give NaN, with a warning.
        direction: Where the waves travel towards, in degrees anticlockwise from +x.
        g: The acceleration of gravity, in m/s².

    Returns:
        The speed in m/s, in the shape to which the arguments broadcast.

    Examples:
        >>> round(group_velocity(0.1, 10), 6)
        8.067984
    """
    roots = _solve(frequency, depth, current, direction, g)
    speed_in_water = _crest_speed(roots, g) - roots.current_along
    return checks.unwrap(_group_ratio(roots) * speed_in_water + roots.current_along)
