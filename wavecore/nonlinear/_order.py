"""The order of a request, and the second-order quantities that its responses stand for."""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wavecore._kernels import pairs
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.responses import Response, _forms, _response

_AXES = {"x": pairs.X, "y": pairs.Y, "z": pairs.Z}


class Order(NamedTuple):
    order: int = 1
    cutoff: float | None = None

    @classmethod
    def checked(cls, order: int, cutoff: float | None) -> Order:
        order = checks.integer("order", order, 1, 2)
        if cutoff is not None and order == 1:
            raise ValueError(f"cutoff is {checks.show(cutoff)}, but waves interact only at order 2")
        return cls(
            order, None if cutoff is None else checks.positive("cutoff", cutoff, infinite=True)
        )

    def highest(self, hs: float, g: float) -> float:
        """The highest frequency that interacts: by default that of ω = √(2g/Hs)."""
        if self.cutoff is not None:
            return self.cutoff
        return math.sqrt(2 * g / hs) / math.tau if hs else math.inf

    def keywords(self) -> dict[str, object]:
        """Those that differ from a linear sea's, as a recipe stores them."""
        stored: dict[str, object] = {} if self.order == 1 else {"order": self.order}
        if self.cutoff is not None:
            # JSON has no infinity, and the largest number serves as well.
            stored["cutoff"] = min(self.cutoff, sys.float_info.max)
        return stored


class Quantity(NamedTuple):
    """One of Airy's responses, as the kernels take it."""

    kind: int
    axis: int = pairs.X
    z: float = 0.0
    rho: float = 0.0

    @property
    def phase(self) -> complex:
        return 1j if self[:2] in pairs.QUARTER_TURN else 1


def _quantity(form: _forms.Form) -> Quantity | None:
    if isinstance(form, _forms.Extrapolated):  # The slope of the second order is of the third.
        return _quantity(form.form)
    if isinstance(form, _forms.Motion):
        kind = pairs.VELOCITY if isinstance(form, _forms.Velocity) else pairs.ACCELERATION
        return Quantity(kind, _AXES[form.axis], form.z)
    if isinstance(form, _forms.Pressure):
        return Quantity(pairs.PRESSURE, z=form.z, rho=form.rho)
    if isinstance(form, _forms.Slope):
        return Quantity(pairs.SLOPE, _AXES[form.axis])
    return Quantity(pairs.ELEVATION) if isinstance(form, _forms.Elevation) else None


def quantities_of(responses: Sequence[Response]) -> tuple[tuple[Quantity, ...], Array]:
    """The distinct quantities, and the matrix that turns their real gains into the responses'."""
    terms = []
    for row, response in enumerate(responses):
        for factor, form in _forms.summands(_response.form_of(response)):
            quantity = _quantity(form)
            if quantity is None or complex(factor).imag:
                raise ValueError(
                    f"order 2 is not known for {response.name!r}: a linear transfer function does "
                    "not say how a body responds to pairs of waves. It is known for elevation, "
                    "slope, velocity, acceleration and pressure, and for sums of their multiples"
                )
            terms.append((row, quantity, factor))
    columns = {each: i for i, each in enumerate(dict.fromkeys(each for _, each, _ in terms))}
    mixing = np.zeros((len(responses), len(columns)), complex)
    for row, quantity, factor in terms:
        mixing[row, columns[quantity]] += factor * quantity.phase
    return tuple(columns), mixing
