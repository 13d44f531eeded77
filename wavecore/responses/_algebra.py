"""Multiples, sums and products of forms, and the transfer function of one that is linear."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from wavecore._support.types import Array
from wavecore.dispersion._water import Waves
from wavecore.responses._terms import Form, LinearTerm, Summand, Term


@dataclass(frozen=True)
class Scaled(Form):
    factor: complex
    form: Form

    def summands(self) -> list[Summand]:
        return [Summand(self.factor * factor, term) for factor, term in self.form.summands()]

    @property
    def directional(self) -> bool:
        return self.form.directional

    def covers(self, waves: Waves) -> Array | None:
        return self.form.covers(waves)


@dataclass(frozen=True)
class Sum(Form):
    forms: tuple[Form, ...]

    @classmethod
    def of(cls, *forms: Form) -> Sum:
        return cls(_flattened(forms, cls))

    def summands(self) -> list[Summand]:
        return [summand for form in self.forms for summand in form.summands()]

    @property
    def directional(self) -> bool:
        return any(form.directional for form in self.forms)

    def covers(self, waves: Waves) -> Array | None:
        return _joint_cover(self.forms, waves, np.logical_or)


@dataclass(frozen=True)
class Product(LinearTerm):
    """Linear responses, one after the other."""

    forms: tuple[Form, ...]

    @classmethod
    def of(cls, *forms: Form) -> Product:
        return cls(_flattened(forms, cls))

    def gain(self, waves: Waves) -> Array:
        return math.prod((gain_of(form, waves) for form in self.forms), start=np.ones(()))

    @property
    def directional(self) -> bool:
        return any(form.directional for form in self.forms)

    def covers(self, waves: Waves) -> Array | None:
        return _joint_cover(self.forms, waves, np.logical_and)


def _flattened(forms: Iterable[Form], kind: type[Sum | Product]) -> tuple[Form, ...]:
    """The forms, with those of this kind opened up.

    A sum over a thousand strips of a pile would otherwise nest as deep.
    """
    flat: list[Form] = []
    for form in forms:
        flat.extend(form.forms if isinstance(form, kind) else [form])
    return tuple(flat)


def _joint_cover(forms: Iterable[Form], waves: Waves, join: np.ufunc) -> Array | None:
    covers = [form.covers(waves) for form in forms]
    limited = [cover for cover in covers if cover is not None]
    return functools.reduce(join, limited) if limited else None


def form_from(summands: Iterable[Summand]) -> Sum:
    return Sum(tuple(Scaled(factor, term) for factor, term in summands))


def is_linear(form: Form) -> bool:
    return all(isinstance(term, LinearTerm) for _, term in form.summands())


def _as_linear(term: Term) -> LinearTerm:
    if not isinstance(term, LinearTerm):
        raise ValueError(
            f"{term.why_not_linear}, so it has no transfer function; it serves in records, fields, "
            "streams and studies, and in sums"
        )
    return term


def gain_of(form: Form, waves: Waves) -> Array:
    """H of a linear form, in any shape that broadcasts to that of the waves."""
    if isinstance(form, Term):
        return _as_linear(form).gain(waves)
    gains = (factor * _as_linear(term).gain(waves) for factor, term in form.summands())
    return sum(gains, np.zeros(()))


def is_first_harmonic(form: Form) -> bool:
    """Whether its gain in still water is known to be A + B cos θ + C sin θ."""
    return all(term.built_in or not term.directional for _, term in form.summands())
