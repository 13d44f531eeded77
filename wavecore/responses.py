"""Linear responses of a sea, for the `response=` argument of synthesis and prediction.

A wave a·cos(ψ) gives the response Re(H·a·e^(iψ)), where ψ = 2πft - k·x + φ. So a time derivative
is H = 2πif, and a positive angle of H is a lead. `z` is in m, up from still water.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.constants import DENSITY, GRAVITY
from wavecore._support.types import Array
from wavecore.dispersion import wavenumber

__all__ = ["Response", "acceleration", "elevation", "pressure", "slope", "transfer", "velocity"]


@dataclass(frozen=True)
class Response:
    """A complex transfer function from elevation, made by a function of this module."""

    name: str
    unit: str
    _function: Callable[[Array, Any, float, float], Any] = field(repr=False)
    _directional: bool = field(default=False, repr=False)

    def __call__(
        self,
        frequency: ArrayLike,
        direction: ArrayLike = 0.0,
        *,
        depth: float = math.inf,
        g: float = GRAVITY,
    ) -> Any:
        """H for waves of a frequency in Hz and a direction in degrees. The two broadcast."""
        f = checks.array("frequency", frequency, low=0)
        angle = checks.array("direction", direction)
        shape = checks.broadcast_shape(frequency=f, direction=angle)
        given = self._function(f, angle, checks.depth(depth), checks.positive("g", g))
        try:
            values = np.array(np.broadcast_to(np.asarray(given, np.complex128), shape))
        except (TypeError, ValueError):
            raise ValueError(
                f"{self.name} must give a complex number for each of {shape} frequencies, "
                f"got {checks.show(given)}"
            ) from None
        if not (good := np.isfinite(values)).all():
            bad = np.broadcast_to(f, shape)[~good][0]
            raise ValueError(f"{self.name} must be finite, got {values[~good][0]} at {bad:g} Hz")
        return complex(values) if values.ndim == 0 else values


def _unity(f: Array, direction: Any, depth: float, g: float) -> Any:
    return 1.0


def _along(axis: str, direction: Any) -> Any:
    return (np.cos if axis == "x" else np.sin)(np.radians(direction))


def _attenuation(k: Array, z: float, depth: float, sign: int) -> Array:
    """cosh k(z + h), or sinh for sign -1, over cosh kh, without overflow."""
    if z < -depth:
        raise ValueError(f"z = {z:g} m is below the sea bed at depth {depth:g} m")
    if depth == math.inf:
        return np.exp(k * z)
    return np.exp(k * z) * (1 + sign * np.exp(-2 * k * (z + depth))) / (1 + np.exp(-2 * k * depth))


def _acceleration(axis: str, z: float, f: Array, direction: Any, depth: float, g: float) -> Any:
    k = wavenumber(f, depth, g=g)
    if axis == "z":
        return -g * k * _attenuation(k, z, depth, -1)
    return 1j * g * k * _attenuation(k, z, depth, 1) * _along(axis, direction)


def _velocity(axis: str, z: float, f: Array, direction: Any, depth: float, g: float) -> Any:
    rate = 1j * math.tau * np.where(f > 0, f, 1.0)
    return _acceleration(axis, z, f, direction, depth, g) / rate


def _pressure(z: float, rho: float, f: Array, direction: Any, depth: float, g: float) -> Any:
    return rho * g * _attenuation(wavenumber(f, depth, g=g), z, depth, 1)


def _slope(axis: str, f: Array, direction: Any, depth: float, g: float) -> Any:
    return -1j * wavenumber(f, depth, g=g) * _along(axis, direction)


def _custom(function: Any, directional: bool, f: Array, direction: Any, *_: float) -> Any:
    arguments = np.broadcast_arrays(f, direction) if directional else [f]
    return function(*(np.array(argument) for argument in arguments))


def _tabulated(frequency: Array, values: Array, f: Array, *_: Any) -> Any:
    return np.interp(f, frequency, values, left=0, right=0)


def _below_surface(z: float) -> float:
    if checks.finite("z", z) > 0:
        raise ValueError(f"z must be 0 or negative (it is up from still water), got {z:g}")
    return float(z)


def _motion(name: str, unit: str, function: Any, axis: str, z: float) -> Response:
    axis, z = checks.choice("axis", axis, ("x", "y", "z")), _below_surface(z)
    bound = functools.partial(function, axis, z)
    return Response(f"{name} {axis} at z={z!r}", unit, bound, axis != "z")


_ELEVATION = Response("elevation", "m", _unity)


def elevation() -> Response:
    """The surface itself, in m: the default response."""
    return _ELEVATION


def velocity(axis: str = "x", *, z: float = 0.0) -> Response:
    """Particle velocity in m/s along "x", "y" or "z": ω cosh k(z + h)/sinh kh horizontally.

    >>> round(abs(velocity("z")(0.1)), 6)
    0.628319
    """
    return _motion("velocity", "m/s", _velocity, axis, z)


def acceleration(axis: str = "x", *, z: float = 0.0) -> Response:
    """Particle acceleration in m/s² along "x", "y" or "z"."""
    return _motion("acceleration", "m/s2", _acceleration, axis, z)


def pressure(*, z: float = 0.0, rho: float = DENSITY) -> Response:
    """Dynamic pressure in Pa: ρ g cosh k(z + h)/cosh kh."""
    z, rho = _below_surface(z), checks.positive("rho", rho)
    return Response(f"pressure at z={z!r}, rho={rho!r}", "Pa", functools.partial(_pressure, z, rho))


def slope(axis: str = "x") -> Response:
    """Surface slope ∂η/∂x or ∂η/∂y."""
    axis = checks.choice("axis", axis, ("x", "y"))
    return Response(f"slope {axis}", "1", functools.partial(_slope, axis), True)


def transfer(
    values: Callable[..., Any] | ArrayLike,
    *,
    frequency: ArrayLike | None = None,
    directional: bool = False,
    name: str = "response",
    unit: str = "",
) -> Response:
    """Your own response per metre of amplitude, such as an excitation force.

    `values` is a function of an array of frequencies in Hz (and of directions in degrees, if
    `directional`), or complex values at each `frequency`. A table is interpolated linearly and is
    zero outside its range.

    >>> transfer([1, 1j], frequency=[0.25, 0.5])(0.375)
    (0.5+0.5j)
    """
    if callable(values):
        if frequency is not None:
            raise ValueError("frequency goes with a table of values, not with a function")
        return Response(name, unit, functools.partial(_custom, values, directional), directional)
    if frequency is None or directional:
        raise ValueError("a table of values needs frequency=, and cannot be directional")
    f = checks.series("frequency", frequency, least=2, low=0)
    table = np.array(values, np.complex128)
    if table.shape != f.shape:
        raise ValueError(f"values must have shape {f.shape}, got {table.shape}")
    checks.array("values", np.abs(table))
    checks.require("frequency", f, np.diff(f, prepend=-1) > 0, "ascending")
    return Response(name, unit, functools.partial(_tabulated, f.copy(), table))


def _coerce(response: Any) -> Response:
    """What `response=` may be: nothing, a Response, or a plain function of frequency."""
    if response is None or isinstance(response, Response):
        return response or _ELEVATION
    if not callable(response):
        raise TypeError(
            f"response must be a Response or a function of frequency, got {checks.show(response)}"
        )
    return transfer(response)
