"""What a Response may stand for: Airy's waves, a user's function, sums and products."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Waves


class Form:
    """A complex transfer function from elevation."""

    built_in = False
    """Whether it is one of Airy's, which are smooth and which a response's name describes."""

    @property
    def directional(self) -> bool:
        """Whether it depends on the way that a wave travels."""
        return False

    def gain(self, waves: Waves) -> Array:
        """H, in any shape that broadcasts to that of the waves."""
        raise NotImplementedError

    def covers(self, waves: Waves) -> Array | None:
        """Which waves a table has values for; None if the form is not limited."""
        return None


def wrap(direction: Array) -> Array:
    """Degrees above -180 and up to 180. Those that already are so keep every bit."""
    inside = (direction > -180) & (direction <= 180)
    return np.where(inside, direction, 180 - (180 - direction) % 360)


def _attenuation(waves: Waves, z: float, sign: int) -> Array:
    """cosh k(z + h), or sinh for sign -1, over cosh kh, without overflow."""
    k, depth = waves.wavenumber, waves.water.depth
    if z < -depth:
        raise ValueError(f"z = {z:g} m is below the sea bed at depth {depth:g} m")
    if depth == math.inf:
        return np.exp(k * z)
    return np.exp(k * z) * (1 + sign * np.exp(-2 * k * (z + depth))) / (1 + np.exp(-2 * k * depth))


@dataclass(frozen=True)
class Elevation(Form):
    built_in = True

    def gain(self, waves: Waves) -> Array:
        return np.ones(())


@dataclass(frozen=True)
class Slope(Form):
    axis: str
    built_in = True

    @property
    def directional(self) -> bool:
        return True

    def gain(self, waves: Waves) -> Array:
        return -1j * (waves.wavenumber * waves.along(self.axis))


@dataclass(frozen=True)
class Motion(Form):
    """The water's motion along an axis, at a level."""

    axis: str
    z: float
    built_in = True

    @property
    def directional(self) -> bool:
        return self.axis != "z"

    def _acceleration(self, waves: Waves) -> Array:
        scale = waves.water.g * waves.wavenumber
        if self.axis == "z":
            return -scale * _attenuation(waves, self.z, -1)
        return 1j * (scale * _attenuation(waves, self.z, 1) * waves.along(self.axis))


class Acceleration(Motion):
    def gain(self, waves: Waves) -> Array:
        return self._acceleration(waves)


class Velocity(Motion):
    def gain(self, waves: Waves) -> Array:
        return self._acceleration(waves) * (-1j / np.where(waves.frequency > 0, waves.sigma, 1.0))


@dataclass(frozen=True)
class Pressure(Form):
    z: float
    rho: float
    built_in = True

    def gain(self, waves: Waves) -> Array:
        return self.rho * waves.water.g * _attenuation(waves, self.z, 1)


@dataclass(frozen=True)
class Extrapolated(Form):
    """A quantity at still water, carried up to `height` along its slope there."""

    form: Motion | Pressure
    height: float
    built_in = True

    @property
    def directional(self) -> bool:
        return self.form.directional

    def gain(self, waves: Waves) -> Array:
        k = np.where(waves.wavenumber > 0, waves.wavenumber, 1.0)
        tanh = np.tanh(k * waves.water.depth)
        vertical = isinstance(self.form, Motion) and self.form.axis == "z"
        slope = waves.wavenumber * (1 / tanh if vertical else tanh)
        return self.form.gain(waves) * (1 + self.height * slope)


@dataclass(frozen=True)
class Stretched(Form):
    """A quantity at any level, up to the moving surface. It is made from records of others."""

    form: Motion | Pressure
    method: str
    built_in = True

    def gain(self, waves: Waves) -> Array:
        raise ValueError(
            f"with {self.method} stretching a response depends on the surface, so it has no "
            "transfer function; it serves in records, fields, streams and studies, and in sums"
        )


@dataclass(frozen=True, eq=False)
class Function(Form):
    """A user's function of frequency, and perhaps of direction. It is given copies."""

    function: Callable[..., ArrayLike]
    takes_direction: bool

    @property
    def directional(self) -> bool:
        return self.takes_direction

    def gain(self, waves: Waves) -> Array:
        arguments = [waves.frequency]
        if self.takes_direction:
            arguments = list(np.broadcast_arrays(waves.frequency, wrap(waves.direction)))
        given = self.function(*(np.array(argument) for argument in arguments))
        try:
            return np.broadcast_to(
                np.asarray(checks.unmasked(given), np.complex128), arguments[0].shape
            )
        except (TypeError, ValueError):
            raise ValueError(
                f"a response must give a complex number for each of {arguments[0].shape} "
                f"frequencies, got {checks.show(given)}"
            ) from None


@dataclass(frozen=True)
class Scaled(Form):
    factor: complex
    form: Form

    @property
    def directional(self) -> bool:
        return self.form.directional

    def gain(self, waves: Waves) -> Array:
        return self.factor * self.form.gain(waves)

    def covers(self, waves: Waves) -> Array | None:
        return self.form.covers(waves)


@dataclass(frozen=True)
class Combination(Form):
    forms: tuple[Form, ...]

    @property
    def directional(self) -> bool:
        return any(form.directional for form in self.forms)

    @classmethod
    def of(cls, *forms: Form) -> Combination:
        """Kept flat, so that a sum over a thousand strips of a pile does not nest as deep."""
        groups = [form.forms if isinstance(form, cls) else (form,) for form in forms]
        return cls(tuple(form for group in groups for form in group))

    def _covers(self, join: np.ufunc, waves: Waves) -> Array | None:
        masks = [mask for form in self.forms if (mask := form.covers(waves)) is not None]
        return functools.reduce(join, masks) if masks else None


class Sum(Combination):
    def gain(self, waves: Waves) -> Array:
        return sum((form.gain(waves) for form in self.forms), np.zeros(()))

    def covers(self, waves: Waves) -> Array | None:
        return self._covers(np.logical_or, waves)


class Product(Combination):
    def gain(self, waves: Waves) -> Array:
        return math.prod((form.gain(waves) for form in self.forms), start=np.ones(()))

    def covers(self, waves: Waves) -> Array | None:
        return self._covers(np.logical_and, waves)


def summands(form: Form, factor: complex = 1) -> list[tuple[complex, Form]]:
    """The form as a sum of others, each with its factor."""
    if isinstance(form, Scaled):
        return summands(form.form, factor * form.factor)
    if isinstance(form, Sum):
        return [term for each in form.forms for term in summands(each, factor)]
    return [(factor, form)]


def unstretched(form: Form) -> Form:
    """The linear form that is most like it: what is stretched stays at or below still water."""
    terms = summands(form)
    if not any(isinstance(each, Stretched) for _, each in terms):
        return form
    linear = []
    for factor, each in terms:
        if isinstance(each, Stretched):
            each = replace(each.form, z=min(each.form.z, 0.0))
        linear.append(Scaled(factor, each))
    return Sum.of(*linear)


def is_first_harmonic(form: Form) -> bool:
    """Whether its gain in still water is known to be A + B cos θ + C sin θ."""
    return all(each.built_in or not each.directional for _, each in summands(form))
