"""The functions that make a Response."""

from __future__ import annotations

from collections.abc import Callable

from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.constants import DENSITY
from wavecore.responses import _forms, _tables
from wavecore.responses._response import ELEVATION, Response, form_of


def _below_surface(z: float) -> float:
    if checks.finite("z", z) > 0:
        raise ValueError(f"z must be 0 or negative (it is up from still water), got {z:g}")
    return float(z)


def _motion(name: str, unit: str, kind: type[_forms.Motion], axis: str, z: float) -> Response:
    axis, z = checks.choice("axis", axis, ("x", "y", "z")), _below_surface(z)
    return Response(f"{name} {axis} at z={z!r}", unit, kind(axis, z))


def elevation() -> Response:
    """The surface itself, in m: the default response."""
    return ELEVATION


def velocity(axis: str = "x", *, z: float = 0.0) -> Response:
    """Particle velocity in m/s along "x", "y" or "z": ω cosh k(z + h)/sinh kh horizontally.

    >>> round(abs(velocity("z")(0.1)), 6)
    0.628319
    """
    return _motion("velocity", "m/s", _forms.Velocity, axis, z)


def acceleration(axis: str = "x", *, z: float = 0.0) -> Response:
    """Particle acceleration in m/s² along "x", "y" or "z"."""
    return _motion("acceleration", "m/s2", _forms.Acceleration, axis, z)


def pressure(*, z: float = 0.0, rho: float = DENSITY) -> Response:
    """Dynamic pressure in Pa: ρ g cosh k(z + h)/cosh kh."""
    z, rho = _below_surface(z), checks.positive("rho", rho)
    return Response(f"pressure at z={z!r}, rho={rho!r}", "Pa", _forms.Pressure(z, rho))


def slope(axis: str = "x") -> Response:
    """Surface slope ∂η/∂x or ∂η/∂y."""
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
