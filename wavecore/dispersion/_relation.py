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


def _in_still_water(frequency: ArrayLike, depth: ArrayLike, g: float) -> tuple[Array, Array, Array]:
    f, h = checks.as_floats("frequency", frequency), checks.as_floats("depth", depth)
    g = checks.positive("g", g)
    if h.ndim == 0:
        shape = f.shape
        depths = np.full(min(max(f.size, 1), _kernel.TILE), h)
    else:
        shape = checks.broadcast_shape(frequency=f, depth=h)
        checks.memory(24 * math.prod(shape), f"a result of shape {shape}")
        depths = checks.flatten(h, shape)
    k = np.empty(shape)
    if _kernel.wavenumber(checks.flatten(f, shape), depths, g, k.reshape(-1)):
        checks.array("frequency", f, low=0)
        checks.require("depth", h, h > 0, "positive (inf is allowed)")
    return f, h, k


def as_current(current: ArrayLike) -> tuple[float, float]:
    """A current's x and y parts. One number is a current along x."""
    parts = checks.array("current", current)
    if parts.shape not in ((), (2,)):
        raise ValueError(f"current must be one (x, y) pair in m/s, got {checks.show(current)}")
    return (float(parts[0]), float(parts[1])) if parts.ndim else (float(parts), 0.0)


def shifted(f: Array, still: Array, along: Array, depth: Array | float, g: float) -> Array:
    """The wavenumbers on a current of speed `along` each wave; NaN for those that it blocks."""
    shape = np.broadcast_shapes(still.shape, along.shape)
    k = np.array(np.broadcast_to(still, shape), order="C")
    lines = (np.broadcast_to(each, shape).flatten() for each in (f, along, depth))
    _kernel.on_current(*lines, float(g), k.reshape(-1))
    return k


class _Roots(NamedTuple):
    f: Array
    h: Array
    k: Array
    along: Array | float
    """The current's speed along the waves."""


def _solve(
    frequency: ArrayLike, depth: ArrayLike, current: ArrayLike, direction: ArrayLike, g: float
) -> _Roots:
    f, h, k = _in_still_water(frequency, depth, g)
    if current is STILL and type(direction) is float and direction == 0:
        return _Roots(f, h, k, 0.0)
    (u, v), angle = as_current(current), np.radians(checks.array("direction", direction))
    checks.broadcast_shape(frequency=f, depth=h, direction=angle)
    along = np.asarray(u * np.cos(angle) + v * np.sin(angle))
    k = shifted(f, k, along, h, g) if u or v else k + along
    if (blocked := np.isnan(k)).any():
        lowest = np.broadcast_to(f, k.shape)[blocked].min()
        checks.warn(
            f"the current blocks {blocked.sum()} of {k.size} wave(s), from {lowest:g} Hz; "
            "they cannot exist, so their values are NaN"
        )
    return _Roots(f, h, k, along)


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
    """Wavenumber in rad/m for a frequency in Hz and a depth in m. The two broadcast.

    The relative residual is below 1e-14 for every kh from 1e-6 to 1e6.

    On a uniform `current`, (x, y) in m/s, the frequency is that seen at a fixed point, and
    2πf = σ + k·U with σ² = g k tanh kh. The waves travel towards `direction`, in degrees. Those
    that the current blocks give NaN, with a warning. The other functions take these too.

    Args:
        frequency: In Hz.
        depth: The water depth, in m.
        current: A uniform current, (x, y) in m/s.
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
    return checks.unwrap(_solve(frequency, depth, current, direction, g).k)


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
        frequency: In Hz.
        depth: The water depth, in m.
        current: A uniform current, (x, y) in m/s.
        direction: Where the waves travel towards, in degrees anticlockwise from +x.
        g: The acceleration of gravity, in m/s².

    Returns:
        The length in m, in the shape to which the arguments broadcast.

    Examples:
        >>> round(wavelength(0.125, g=9.81), 4)
        99.9238
    """
    with np.errstate(divide="ignore"):
        return checks.unwrap(math.tau / _solve(frequency, depth, current, direction, g).k)


def _celerity(roots: _Roots, g: float) -> Array:
    f, h, k, along = roots
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(k == 0, np.sqrt(g * h) + along, math.tau * f / k)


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
        frequency: In Hz.
        depth: The water depth, in m.
        current: A uniform current, (x, y) in m/s.
        direction: Where the waves travel towards, in degrees anticlockwise from +x.
        g: The acceleration of gravity, in m/s².

    Returns:
        The speed in m/s, in the shape to which the arguments broadcast.

    Examples:
        >>> round(phase_velocity(0.1), 3)
        15.608
    """
    return checks.unwrap(_celerity(_solve(frequency, depth, current, direction, g), g))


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
        frequency: In Hz.
        depth: The water depth, in m.
        current: A uniform current, (x, y) in m/s.
        direction: Where the waves travel towards, in degrees anticlockwise from +x.
        g: The acceleration of gravity, in m/s².

    Returns:
        The speed in m/s, in the shape to which the arguments broadcast.

    Examples:
        >>> round(group_velocity(0.1, 10), 6)
        8.067984
    """
    roots = _solve(frequency, depth, current, direction, g)
    _, h, k, along = roots
    with np.errstate(invalid="ignore"):
        twice = np.minimum(2 * k * h, 4 * _kernel.DEEP)
        shoaling = np.where(k > 0, twice / np.sinh(twice), 1.0)
    return checks.unwrap(0.5 * (1 + shoaling) * (_celerity(roots, g) - along) + along)
