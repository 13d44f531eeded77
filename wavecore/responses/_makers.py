"""The functions that make a Response."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.constants import DENSITY
from wavecore.responses import _forms, _tables
from wavecore.responses._response import ELEVATION, Response, form_of

STRETCHINGS = ("wheeler", "vertical", "extrapolation")


def _at_levels(
    name: str,
    unit: str,
    make: Callable[[float], _forms.Motion | _forms.Pressure],
    z: ArrayLike,
    stretching: str | None,
) -> Any:
    """A response for a level, or a list for several. `name` has a place for the level."""
    if np.ndim(z):
        return [_at_levels(name, unit, make, each, stretching) for each in checks.series("z", z)]
    level = checks.finite("z", z)
    if stretching is None:
        if level > 0:
            raise ValueError(
                f"z must be 0 or negative (it is up from still water), got {level:g}; reach above "
                "it with stretching="
            )
        return Response(name.format(level), unit, make(level))
    method = checks.choice("stretching", stretching, STRETCHINGS)
    return Response(f"{name.format(level)}, {method}", unit, _forms.Stretched(make(level), method))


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


def velocity(axis: str = "x", *, z: ArrayLike = 0.0, stretching: str | None = None) -> Any:
    """Particle velocity in m/s along "x", "y" or "z": ω cosh k(z + h)/sinh kh horizontally.

    A list of levels `z` (m) gives a list of responses. On a current it is the waves' own, orbital
    velocity: add the current to it for a drag force.

    With `stretching`, the level may be above still water, and the velocity is 0 while it is dry.
    "vertical" keeps the value at z = 0 above it, "extrapolation" follows the slope there, and
    "wheeler" takes the value at h (z - η)/(h + η).

    Args:
        axis: The component, "x", "y" or "z".
        z: The level in m, up from still water, or a list of levels.
        stretching: "wheeler", "vertical" or "extrapolation", to follow the moving surface.

    Returns:
        A `Response`, or a list of them for a list of levels.

    Examples:
        >>> round(abs(velocity("z")(0.1)), 6)
        0.628319
        >>> [each.name for each in velocity(z=[-5, 2], stretching="wheeler")]
        ['velocity x at z=-5.0, wheeler', 'velocity x at z=2.0, wheeler']
    """
    make = functools.partial(_forms.Velocity, checks.choice("axis", axis, ("x", "y", "z")))
    return _at_levels(f"velocity {axis} at z={{!r}}", "m/s", make, z, stretching)


def acceleration(axis: str = "x", *, z: ArrayLike = 0.0, stretching: str | None = None) -> Any:
    """Particle acceleration ∂u/∂t in m/s² along "x", "y" or "z", with the options of `velocity`.

    On a current it is the rate seen while drifting with it, which is what drives an inertia force.

    Args:
        axis: The component, "x", "y" or "z".
        z: The level in m, up from still water, or a list of levels.
        stretching: "wheeler", "vertical" or "extrapolation", to follow the moving surface.

    Returns:
        A `Response`, or a list of them for a list of levels.

    Examples:
        >>> import wavecore as wc
        >>> wc.responses.acceleration("z", z=-5).unit
        'm/s2'
    """
    make = functools.partial(_forms.Acceleration, checks.choice("axis", axis, ("x", "y", "z")))
    return _at_levels(f"acceleration {axis} at z={{!r}}", "m/s2", make, z, stretching)


def pressure(*, z: ArrayLike = 0.0, rho: float = DENSITY, stretching: str | None = None) -> Any:
    """Dynamic pressure in Pa, ρ g cosh k(z + h)/cosh kh, with the options of `velocity`.

    At second order it includes Bernoulli's -½ρ|u|², whose mean is not 0.

    Args:
        z: The level in m, up from still water, or a list of levels.
        rho: The density of the water, in kg/m³.
        stretching: "wheeler", "vertical" or "extrapolation", to follow the moving surface.

    Returns:
        A `Response`, or a list of them for a list of levels.

    Examples:
        >>> import wavecore as wc
        >>> round(float(abs(wc.responses.pressure(z=0)(0.1))))  # ρ g
        10052
    """
    rho = checks.positive("rho", rho)
    make = functools.partial(_forms.Pressure, rho=rho)
    return _at_levels(f"pressure at z={{!r}}, rho={rho!r}", "Pa", make, z, stretching)


def slope(axis: str = "x") -> Response:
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
    axis = checks.choice("axis", axis, ("x", "y"))
    return Response(f"slope {axis}", "1", _forms.Slope(axis))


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

    `values` is one of these:

    - complex values at each `frequency` in Hz, or with `direction` a table of frequencies by
      headings (degrees, the way the waves travel, in any order and any range). It is interpolated
      linearly, round the circle too. It is zero outside its frequencies, and outside its headings
      if they cover only an arc, such as 0 to 180;
    - a function of an array of frequencies in Hz and, if `directional`, of directions in degrees,
      which are always above -180 and up to 180;
    - a Response, which is given the new `name` and `unit`.

    Args:
        values: The response per metre of amplitude, as a table, a function or a `Response`.
        frequency: The frequencies of a table, in Hz.
        direction: The headings of a table, in degrees.
        directional: Whether a function takes directions as well as frequencies.
        name: What to call it in tables and pictures.
        unit: The unit of its records, such as "N".

    Returns:
        A `Response`.

    Examples:
        >>> transfer([1, 1j], frequency=[0.25, 0.5])(0.375)
        (0.5+0.5j)
        >>> surge = transfer([[2, 0, -2, 0]] * 2, frequency=[0, 1], direction=[0, 90, 180, 270])
        >>> round(surge(0.1, direction=-45).real, 9)
        1.0
    """
    if callable(values):
        if frequency is not None or direction is not None:
            raise ValueError("frequency and direction go with a table, not with a function")
        if isinstance(values, Response):
            return Response(name, unit, form_of(values))
        return Response(name, unit, _forms.Function(values, directional))
    if frequency is None or (directional and direction is None):
        raise ValueError("a table of values needs frequency=, and direction= to be directional")
    return Response(name, unit, _tables.tabulated(values, frequency, direction))
