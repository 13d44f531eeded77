"""The functions that make a Response."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import Literal, TypeAlias, get_args, overload

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.constants import DENSITY
from wavecore._support.types import Array, Scalar
from wavecore.responses import _airy, _tables
from wavecore.responses._function import Function
from wavecore.responses._response import ELEVATION, Response, form_of
from wavecore.responses._stretching import Stretched, Stretching

Axis = Literal["x", "y", "z"]
HorizontalAxis = Literal["x", "y"]
Levels: TypeAlias = Sequence[float] | Array


def _at_levels(
    name: str,
    unit: str,
    term_at: Callable[[float], _airy.Motion | _airy.Pressure],
    z: ArrayLike,
    stretching: Stretching | None,
) -> Response | list[Response]:
    """A response for a level, or a list for several. `name` has a place for the level."""

    def at(level: float) -> Response:
        if stretching is not None:
            method: Stretching = checks.choice("stretching", stretching, get_args(Stretching))
            stretched = Stretched(term_at(level), method)
            return Response(f"{name.format(level)}, {method}", unit, stretched)
        if level > 0:
            raise ValueError(
                f"z must be 0 or negative (it is up from still water), got {level:g}; reach above "
                "it with stretching="
            )
        return Response(name.format(level), unit, term_at(level))

    if np.ndim(z):
        return [at(float(level)) for level in checks.series("z", z)]
    return at(checks.finite("z", z))


def elevation() -> Response:
    """The surface itself, in m: the default response.

    Returns:
        A `Response`.

    Examples:
        >>> import wavecore as wc
        >>> wc.responses.elevation().unit
        'm'
    """
    return ELEVATION


@overload
def velocity(
    axis: Axis = ..., *, z: Scalar = ..., stretching: Stretching | None = ...
) -> Response: ...


@overload
def velocity(
    axis: Axis = ..., *, z: Levels, stretching: Stretching | None = ...
) -> list[Response]: ...


def velocity(
    axis: Axis = "x", *, z: ArrayLike = 0.0, stretching: Stretching | None = None
) -> Response | list[Response]:
    """Particle velocity in m/s, which horizontally is ω cosh k(z + h)/sinh kh for each metre.

    On a current it is the waves' own, orbital velocity: add the current to it for a drag force.

    Args:
        axis: The component, "x", "y" or "z".
        z: The level in m, up from still water, or a list of levels.
        stretching: How to follow the moving surface. The level may then be above still water, and
            the velocity is 0 while it is dry. "vertical" keeps the value at z = 0 above it,
            "extrapolation" follows the gradient there, and "wheeler" takes the value at
            h (z - η)/(h + η).

    Returns:
        A `Response`, or a list of them for a list of levels.

    Examples:
        >>> round(abs(velocity("z")(0.1)), 6)
        0.628319
        >>> [each.name for each in velocity(z=[-5, 2], stretching="wheeler")]
        ['velocity x at z=-5.0, wheeler', 'velocity x at z=2.0, wheeler']
    """
    term_at = functools.partial(_airy.Velocity, checks.choice("axis", axis, get_args(Axis)))
    return _at_levels(f"velocity {axis} at z={{!r}}", "m/s", term_at, z, stretching)


@overload
def acceleration(
    axis: Axis = ..., *, z: Scalar = ..., stretching: Stretching | None = ...
) -> Response: ...


@overload
def acceleration(
    axis: Axis = ..., *, z: Levels, stretching: Stretching | None = ...
) -> list[Response]: ...


def acceleration(
    axis: Axis = "x", *, z: ArrayLike = 0.0, stretching: Stretching | None = None
) -> Response | list[Response]:
    """Particle acceleration ∂u/∂t in m/s².

    On a current it is the rate seen while drifting with it, which is what drives an inertia force.

    Args:
        axis: The component, "x", "y" or "z".
        z: The level in m, up from still water, or a list of levels.
        stretching: "wheeler", "vertical" or "extrapolation", as in `velocity`.

    Returns:
        A `Response`, or a list of them for a list of levels.

    Examples:
        >>> import wavecore as wc
        >>> wc.responses.acceleration("z", z=-5).unit
        'm/s2'
    """
    term_at = functools.partial(_airy.Acceleration, checks.choice("axis", axis, get_args(Axis)))
    return _at_levels(f"acceleration {axis} at z={{!r}}", "m/s2", term_at, z, stretching)


@overload
def pressure(
    *, z: Scalar = ..., rho: float = ..., stretching: Stretching | None = ...
) -> Response: ...


@overload
def pressure(
    *, z: Levels, rho: float = ..., stretching: Stretching | None = ...
) -> list[Response]: ...


def pressure(
    *, z: ArrayLike = 0.0, rho: float = DENSITY, stretching: Stretching | None = None
) -> Response | list[Response]:
    """Dynamic pressure in Pa, ρ g cosh k(z + h)/cosh kh for each metre.

    At second order it includes Bernoulli's -½ρ|u|², whose mean is not 0.

    Args:
        z: The level in m, up from still water, or a list of levels.
        rho: The density of the water, in kg/m³.
        stretching: "wheeler", "vertical" or "extrapolation", as in `velocity`.

    Returns:
        A `Response`, or a list of them for a list of levels.

    Examples:
        >>> import wavecore as wc
        >>> round(float(abs(wc.responses.pressure(z=0)(0.1))))  # ρ g
        10052
    """
    rho = checks.positive("rho", rho)
    term_at = functools.partial(_airy.Pressure, rho=rho)
    return _at_levels(f"pressure at z={{!r}}, rho={rho!r}", "Pa", term_at, z, stretching)


def slope(axis: HorizontalAxis = "x") -> Response:
    """Surface slope ∂η/∂x or ∂η/∂y.

    Args:
        axis: The component, "x" or "y".

    Returns:
        A `Response`.

    Examples:
        >>> import wavecore as wc
        >>> round(float(abs(wc.responses.slope("x")(0.1))), 4)  # k
        0.0403
    """
    axis = checks.choice("axis", axis, get_args(HorizontalAxis))
    return Response(f"slope {axis}", "1", _airy.Slope(axis))


def transfer(
    values: Callable[..., ArrayLike] | ArrayLike,
    *,
    frequency: ArrayLike | None = None,
    direction: ArrayLike | None = None,
    directional: bool = False,
    name: str = "response",
    unit: str = "",
) -> Response:
    """Your own response per metre of amplitude, such as an excitation force.

    The time factor is e^(+iωt), as in WAMIT: a positive angle is a lead on the elevation.
    Conjugate the values of a program that uses e^(-iωt), such as Capytaine or Nemoh.

    A table is interpolated linearly in amplitude and phase, round the circle too, and changes sign
    through a null. A sketch of up to 3 frequencies and 5 headings cannot show how its phase turns,
    so it is interpolated linearly in its real and imaginary parts. A sea for which a table is seen
    to be too coarse gives a warning. A table is zero outside its frequencies, and outside its
    headings if they cover only an arc, such as 0 to 180.

    Args:
        values: A table of complex values, by frequency or by frequency and heading; a function of
            an array of frequencies in Hz; or a `Response`, which is given the new name and unit.
        frequency: The frequencies of a table, in Hz.
        direction: The headings of a table, in degrees, the way the waves travel. They may be in any
            order and any range.
        directional: Whether a function also takes directions in degrees, which are always above
            -180 and up to 180.
        name: What to call it in tables and pictures.
        unit: The unit of its records, such as "N".

    Returns:
        A `Response`.

    Examples:
        >>> transfer([1, 1j], frequency=[0.25, 0.5])(0.375)
        (0.5+0.5j)
        >>> round(abs(transfer([1, 1j, -1, -1j], frequency=[0.1, 0.2, 0.3, 0.4])(0.25)), 9)
        1.0
        >>> surge = transfer([[2, 0, -2, 0]] * 2, frequency=[0, 1], direction=[0, 90, 180, 270])
        >>> round(surge(0.1, direction=-45).real, 9)
        1.0
    """
    if callable(values):
        if frequency is not None or direction is not None:
            raise ValueError("frequency and direction go with a table, not with a function")
        if isinstance(values, Response):
            return Response(name, unit, form_of(values))
        return Response(name, unit, Function(values, directional))
    if frequency is None or (directional and direction is None):
        raise ValueError("a table of values needs frequency=, and direction= to be directional")
    return Response(name, unit, _tables.tabulated(values, frequency, direction))
