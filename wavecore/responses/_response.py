"""The Response class, and what the other packages may ask of one."""

from __future__ import annotations

import cmath
import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import Array
from wavecore.dispersion._water import Water, Waves
from wavecore.responses import _forms
from wavecore.responses._forms import Form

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

    def __call__(
        self,
        frequency: ArrayLike,
        direction: ArrayLike = 0.0,
        *,
        depth: float = math.inf,
        current: ArrayLike = STILL,
        g: float = GRAVITY,
    ) -> Any:
        """H for waves of a frequency in Hz and a direction in degrees. The two broadcast.

        It is 0 for waves that the `current` blocks.

        Args:
            frequency: In Hz.
            direction: Where the waves travel towards, in degrees anticlockwise from +x.
            depth: The water depth, in m.
            current: A uniform current, (x, y) in m/s.
            g: The acceleration of gravity, in m/s².

        Returns:
            The complex response, in its unit per metre of amplitude.

        Examples:
            >>> import wavecore as wc
            >>> round(float(abs(wc.responses.velocity()(0.1))), 4)  # ω, at the surface
            0.6283
        """
        f = checks.array("frequency", frequency, low=0)
        angle = checks.array("direction", direction)
        shape = checks.broadcast_shape(frequency=f, direction=angle)
        values = gain(self, Waves(f, angle, Water.checked(depth, g, current)))
        return np.array(np.broadcast_to(values, shape)) if shape else complex(values)

    def __add__(self, other: Response) -> Response:
        if not isinstance(other, Response):
            return NotImplemented
        unit = self.unit if self.unit == other.unit else ""
        form = _forms.Sum.of(self._form, form_of(other))
        return Response(_shortened(f"{self.name} + {other.name}"), unit, form)

    def __radd__(self, other: int) -> Response:
        return self if isinstance(other, int) and other == 0 else NotImplemented

    def __neg__(self) -> Response:
        return self * -1

    def __sub__(self, other: Response) -> Response:
        return self + -other if isinstance(other, Response) else NotImplemented

    def __mul__(self, other: Response | complex) -> Response:
        if isinstance(other, Response):
            name = _shortened(f"({self.name}) * ({other.name})")
            form = _forms.Product.of(self._form, form_of(other))
            return Response(name, _product_unit(self.unit, other.unit), form)
        if isinstance(other, bool) or not isinstance(other, numbers.Complex):
            return NotImplemented
        if not cmath.isfinite(factor := complex(other)):
            raise ValueError(f"a response's factor must be finite, got {checks.show(other)}")
        name = _shortened(f"{factor if factor.imag else factor.real:g} * ({self.name})")
        return Response(name, self.unit, _forms.Scaled(factor, self._form))

    __rmul__ = __mul__

    def __truediv__(self, other: complex) -> Response:
        if not isinstance(other, numbers.Complex):
            return NotImplemented
        return self * (1 / complex(other))

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Release 0.1.0 kept a function, whose name and arguments now make the form.
        form = state["_form"] if "_form" in state else state["_function"]()
        vars(self).update(name=state["name"], unit=state["unit"], _form=form)


ResponseLike: TypeAlias = Response | Callable[[Array], ArrayLike] | None
ELEVATION = Response("elevation", "m", _forms.Elevation())


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 3] + "..."


def _product_unit(first: str, second: str) -> str:
    """Each factor is per metre of amplitude."""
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
    return Response("response", "", _forms.Function(response, False))


def form_of(response: Response) -> Form:
    return response._form  # noqa: SLF001


def is_elevation(response: Response) -> bool:
    return isinstance(form_of(response), _forms.Elevation)


def is_directional(response: Response) -> bool:
    return form_of(response).directional


def gain(response: Response, waves: Waves) -> Array:
    """H, complex and finite, in a shape that broadcasts to that of the waves."""
    values = np.asarray(form_of(response).gain(waves), np.complex128)
    if not np.isfinite(values).all():
        f, values = np.broadcast_arrays(waves.frequency, values)
        bad = ~np.isfinite(values)
        raise ValueError(
            f"{response.name} must be finite, got {values[bad][0]} at {f[bad][0]:g} Hz"
        )
    return values if waves.blocked is None else values * ~waves.blocked
