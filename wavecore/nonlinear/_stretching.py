"""Kinematics up to the moving surface, from records of the surface and of fixed levels."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wavecore._kernels import levels
from wavecore._support.types import Array
from wavecore.dispersion._water import Water
from wavecore.responses import Response, _forms, _response

_TOLERANCE = 1e-6  # of Wheeler's interpolation between levels, over the values at the surface
_FEWEST_LEVELS = 6
REACH = 4  # times Hm0: further than the surface of a random sea ever goes


class _Term(NamedTuple):
    row: int
    factor: float
    sources: Array
    """The rows of the sources that it is made from: one, or Wheeler's levels."""
    z: float | None
    """The level, above which it is 0; None if it is not stretched."""


def is_stretched(response: Response) -> bool:
    terms = _forms.summands(_response.form_of(response))
    return any(isinstance(form, _forms.Stretched) for _, form in terms)


class Stretching:
    """The responses of fixed levels that some stretched ones need, and how to make those of them.

    Wheeler's level changes with every sample. Each wave decays as an exponential of it, which is
    smooth in the logarithm of the distance below the surface, whatever the wavenumber. So a few
    dozen levels, shared by all the heights asked for, give it by Chebyshev interpolation.
    """

    def __init__(
        self, responses: Sequence[Response], water: Water, highest: float, reach: float
    ) -> None:
        """No wave is above `highest` Hz, and the surface stays within `reach` m of still water."""
        self.depth, self.count = water.depth, len(responses)
        self._sources = {_response.form_of(_response.ELEVATION): _response.ELEVATION}
        summands = [_forms.summands(_response.form_of(each)) for each in responses]
        stretched = [f for terms in summands for _, f in terms if isinstance(f, _forms.Stretched)]
        if (lowest := min(each.form.z for each in stretched)) < -water.depth:
            raise ValueError(f"z = {lowest:g} m is below the sea bed at depth {water.depth:g} m")
        if heights := [each.form.z for each in stretched if each.method == "wheeler"]:
            self._choose_levels(heights, 1 / water.wavenumber(highest or 1.0), reach)
        self.terms = [
            self._term(row, response, factor, form)
            for row, (response, terms) in enumerate(zip(responses, summands, strict=True))
            for factor, form in terms
        ]
        self.sources = list(self._sources.values())
        """The elevation first."""

    def _choose_levels(self, heights: list[float], scale: float, reach: float) -> None:
        top, bottom = min(max(heights) + reach, 0.0), max(min(min(heights), 0) - reach, -self.depth)
        self.scale, self.ends = scale, (math.log(scale - top), math.log(scale - bottom))
        half = max((self.ends[1] - self.ends[0]) / 2, _TOLERANCE)
        # An exponential is bounded up to π/2 from the real axis of that logarithm.
        count = math.ceil(-math.log(_TOLERANCE) / math.asinh(math.pi / 2 / half)) + 1
        angle = np.linspace(0, math.pi, max(count, _FEWEST_LEVELS))
        self.nodes = self.ends[0] + half * (1 - np.cos(angle))
        self.levels = np.clip(scale - np.exp(self.nodes), -self.depth, 0).tolist()

    def _rows(self, like: Response, forms: Sequence[_forms.Form]) -> Array:
        for form in forms:
            self._sources.setdefault(form, Response(like.name, like.unit, form))
        order = {form: row for row, form in enumerate(self._sources)}
        return np.array([order[form] for form in forms])

    def _term(self, row: int, response: Response, factor: complex, form: _forms.Form) -> _Term:
        if not isinstance(form, _forms.Stretched):
            whole = form if factor == 1 else _forms.Scaled(factor, form)
            return _Term(row, 1.0, self._rows(response, [whole]), None)
        if complex(factor).imag:
            raise ValueError(f"{response.name!r} is stretched, so its factor must be real")
        z, forms = form.form.z, list[_forms.Form]()
        if form.method == "wheeler":
            forms += [replace(form.form, z=level) for level in self.levels]
        elif form.method == "extrapolation" and z > 0:
            forms.append(_forms.Extrapolated(replace(form.form, z=0.0), z))
        else:
            forms.append(replace(form.form, z=min(z, 0.0)))
        return _Term(row, complex(factor).real, self._rows(response, forms), z)

    def _wheeler(self, sources: Array, term: _Term, z: float) -> Array:
        eta, values = sources[0], np.empty(sources.shape[1])
        level = z - eta
        if self.depth < math.inf:
            level = level * self.depth / np.maximum(self.depth + eta, _TOLERANCE * self.depth)
        place = np.clip(np.log(self.scale - np.minimum(level, 0), dtype=float), *self.ends)
        levels.interpolate(sources, term.sources, self.nodes, place, values)
        return values

    def assemble(self, sources: Array, out: Array) -> None:
        """Fill `out`, (responses, values), from the same values of each of the `sources`."""
        out[...] = 0.0
        for term in self.terms:
            if term.z is None:
                out[term.row] += sources[term.sources[0]]
                continue
            several = term.sources.size > 1
            values = self._wheeler(sources, term, term.z) if several else sources[term.sources[0]]
            out[term.row] += term.factor * np.where(sources[0] >= term.z, values, 0.0)


def plan(
    responses: Sequence[Response], water: Water, highest: float, reach: float
) -> Stretching | None:
    """The stretching of these responses, if any has it."""
    return (
        Stretching(responses, water, highest, reach) if any(map(is_stretched, responses)) else None
    )
