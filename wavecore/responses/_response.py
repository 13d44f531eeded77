"""The Response class, and what the other packages may ask of one."""

from __future__ import annotations

import cmath
import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike

from wavecore._old_pickles import seas as _old_seas
from wavecore._support import checks
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import Array, Scalar
from wavecore.dispersion._water import Water, Waves
from wavecore.responses import _algebra
from wavecore.responses._airy import Elevation
from wavecore.responses._function import Function
from wavecore.responses._terms import Form

_LONGEST_NAME = 200  # characters; the name of a long sum is cut, as it goes into headers


@dataclass(frozen=True)
class Response:
    """A complex transfer function from elevation, made by a function of `wavecore.responses`.

    Responses add and subtract, scale by a number, and multiply, which puts one after the other.
    A number keeps the unit, and a sum of unlike units has none; `transfer` can give another.

    Attributes:
        name: What it is called in tables and pictures.
        unit: The unit of its records.

    Examples:
        >>> from wavecore.responses import acceleration, transfer, velocity
        >>> load = transfer(3e3 * velocity(z=-2) + 5e4 * acceleration(z=-2), name="load", unit="N")
        >>> round(abs(load(0.1))), load.unit
        (18295, 'N')
    """

    name: str
    unit: str
    _form: Form = field(repr=False)

    __array_ufunc__ = None  # so that NumPy's numbers leave `2 * response` to __rmul__

    @overload
    def __call__(
        self,
        frequency: Scalar,
        direction: Scalar = ...,
        *,
        depth: float = ...,
        current: ArrayLike = ...,
        g: float = ...,
    ) -> complex: ...

    @overload
    def __call__(
        self,
        frequency: ArrayLike,
        direction: ArrayLike = ...,
        *,
        depth: float = ...,
        current: ArrayLike = ...,
        g: float = ...,
    ) -> Array: ...

    def __call__(
        self,
        frequency: ArrayLike,
        direction: ArrayLike = 0.0,
        *,
        depth: float = math.inf,
        current: ArrayLike = STILL,
        g: float = GRAVITY,
    ) -> Array | complex:
        """The transfer function H of waves of these frequencies and directions, which broadcast.

        Args:
            frequency: In Hz.
            direction: Where the waves travel towards, in degrees anticlockwise from +x.
            depth: The water depth, in m.
            current: A uniform current, (x, y) in m/s. H is 0 for the waves that it blocks.
            g: The acceleration of gravity, in m/s².

        Returns:
            The complex response, in its unit per metre of amplitude.

        Examples:
            >>> import wavecore as wc
            >>> round(float(abs(wc.responses.velocity()(0.1))), 4)  # ω, at the surface
            0.6283
        """
        frequencies = checks.array("frequency", frequency, low=0)
        directions = checks.array("direction", direction)
        shape = checks.broadcast_shape(frequency=frequencies, direction=directions)
        values = gain(self, Waves(frequencies, directions, Water.checked(depth, g, current)))
        return np.array(np.broadcast_to(values, shape)) if shape else complex(values)

    def __add__(self, other: Response) -> Response:
        if not isinstance(other, Response):
            return NotImplemented
        unit = self.unit if self.unit == other.unit else ""
        form = _algebra.Sum.of(self._form, form_of(other))
        return Response(_shortened(f"{self.name} + {other.name}"), unit, form)

    def __radd__(self, other: int) -> Response:
        """The built-in `sum` starts from 0."""
        return self if isinstance(other, int) and other == 0 else NotImplemented

    def __neg__(self) -> Response:
        return self * -1

    def __sub__(self, other: Response) -> Response:
        return self + -other if isinstance(other, Response) else NotImplemented

    def __mul__(self, other: Response | complex) -> Response:
        if isinstance(other, Response):
            name = _shortened(f"({self.name}) * ({other.name})")
            form = _algebra.Product.of(self._form, form_of(other))
            return Response(name, _product_unit(self.unit, other.unit), form)
        if isinstance(other, bool) or not isinstance(other, numbers.Complex):
            return NotImplemented
        factor = complex(other)
        if not cmath.isfinite(factor):
            raise ValueError(f"a response's factor must be finite, got {checks.show(other)}")
        shown = factor if factor.imag else factor.real
        name = _shortened(f"{shown:g} * ({self.name})")
        return Response(name, self.unit, _algebra.Scaled(factor, self._form))

    __rmul__ = __mul__

    def __truediv__(self, other: complex) -> Response:
        if not isinstance(other, numbers.Complex):
            return NotImplemented
        return self * (1 / complex(other))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(_old_seas.response_fields(state))


ResponseLike: TypeAlias = Response | Callable[[Array], ArrayLike] | None
ELEVATION = Response("elevation", "m", Elevation())


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 3] + "..."


def _product_unit(first: str, second: str) -> str:
    """The unit of two responses in a row, each of which is per metre of amplitude."""
    if not (first and second):
        return ""
    if "m" in (first, second):
        return second if first == "m" else first
    return f"({first}) ({second})/m"


def as_response(response: ResponseLike) -> Response:
    """What one `response=` may be: nothing, a Response, or a plain function of frequency."""
    if response is None:
        return ELEVATION
    if isinstance(response, Response):
        return response
    if not callable(response):
        raise TypeError(
            f"response must be a Response or a function of frequency, got {checks.show(response)}"
        )
    return Response("response", "", Function(response, takes_direction=False))


def form_of(response: Response) -> Form:
    return response._form  # noqa: SLF001


def is_elevation(response: Response) -> bool:
    return isinstance(form_of(response), Elevation)


def is_linear(response: Response) -> bool:
    """Whether it has a transfer function."""
    return _algebra.is_linear(form_of(response))


def is_directional(response: Response) -> bool:
    return form_of(response).directional


def gain(response: Response, waves: Waves) -> Array:
    """H, complex and finite, in a shape that broadcasts to that of the waves."""
    values = np.asarray(_algebra.gain_of(form_of(response), waves), np.complex128)
    if not np.isfinite(values).all():
        frequency, values = np.broadcast_arrays(waves.frequency, values)
        bad = ~np.isfinite(values)
        raise ValueError(
            f"{response.name} must be finite, got {values[bad][0]} at {frequency[bad][0]:g} Hz"
        )
    return values if waves.blocked is None else np.where(waves.blocked, 0j, values)
