"""How a linear response is applied to a record's coefficients, by the cheapest way that serves it.

Coefficients are complex numbers viewed as pairs of reals. Bins past their end become 0.
"""

from __future__ import annotations

from typing import Any, Protocol

import numpy as np

from wavecore import _channels
from wavecore._kernels import harmonic
from wavecore._support.types import Array
from wavecore.dispersion._water import Water
from wavecore.responses import Response, _algebra, _response
from wavecore.synthesis._harmonics import Harmonics

# No record passes this many times the sum of its half-amplitudes, even with Rayleigh factors.
_HEADROOM = 20


class Gain(Protocol):
    """A response's gain for each wave of one realisation."""

    def apply(self, coefficients: Array, direction: Array, out: Array) -> None: ...


class GainRule(Protocol):
    """A response's gain for any realisation."""

    def of(self, harmonics: Harmonics) -> Gain: ...


class Unity:
    """The gain of the elevation, which is 1."""

    def of(self, harmonics: Harmonics) -> Gain:
        return self

    def apply(self, coefficients: Array, direction: Array, out: Array) -> None:
        if coefficients is not out:
            out[: coefficients.size] = coefficients
            out[coefficients.size :] = 0.0


class Fixed:
    """A gain that does not depend on the directions that are drawn."""

    def __init__(self, gain: Array) -> None:
        self.gain = gain.view(np.float64)

    def of(self, harmonics: Harmonics) -> Gain:
        return self

    def apply(self, coefficients: Array, direction: Array, out: Array) -> None:
        harmonic.multiply(coefficients, self.gain, out)


class FirstHarmonic:
    """A gain A + B cos θ + C sin θ, of which only the directions are new in each realisation."""

    def __init__(self, response: Response, harmonics: Harmonics, dtype: np.dtype[Any]) -> None:
        def towards(direction: float) -> Array:
            turned = harmonics.turned(np.array(direction))
            values = _response.gain(response, turned.live_waves)
            return _in_range(turned.in_every_bin(values), response, turned, dtype)

        along_x = towards(0.0)
        steady = (towards(180.0) + along_x) / 2
        self.parts = np.array([steady, along_x - steady, towards(90.0) - steady]).view(np.float64)

    def of(self, harmonics: Harmonics) -> Gain:
        return self

    def apply(self, coefficients: Array, direction: Array, out: Array) -> None:
        harmonic.multiply_by_heading(coefficients, self.parts, direction, out)


class Recomputed:
    """A gain that is worked out afresh for each realisation's directions."""

    def __init__(self, response: Response, dtype: np.dtype[Any]) -> None:
        self.response = response
        self.dtype = dtype

    def of(self, harmonics: Harmonics) -> Unity | Fixed:
        values = _channels.response_gain(self.response, harmonics.live_waves)
        if values is None:
            return Unity()
        return Fixed(
            _in_range(harmonics.in_every_bin(values), self.response, harmonics, self.dtype)
        )


def _in_range(gain: Array, response: Response, harmonics: Harmonics, dtype: np.dtype[Any]) -> Array:
    reach = _HEADROOM * float(harmonics.half @ np.abs(gain))
    if not reach < float(np.finfo(dtype).max):
        raise ValueError(f"{response.name} may reach {reach:.1g}, too large for {dtype}")
    return gain


def depends_on_direction(response: Response, water: Water) -> bool:
    """On a current every response does, as the wavenumber and the blocking do."""
    return water.flows or _response.is_directional(response)


def rule_for(
    response: Response, harmonics: Harmonics, short_crested: bool, dtype: np.dtype[Any]
) -> GainRule:
    water = harmonics.waves.water
    if not (short_crested and depends_on_direction(response, water)):
        return Recomputed(response, dtype).of(harmonics)
    if not water.flows and _algebra.is_first_harmonic(_response.form_of(response)):
        return FirstHarmonic(response, harmonics, dtype)
    return Recomputed(response, dtype)
