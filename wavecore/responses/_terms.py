"""The three kinds of term that every response is a sum of.

A new kind of response is a frozen dataclass under `LinearTerm`, `PairTerm` or `SampleTerm`.
Records, fields, streams and studies know only these three, so it then works in all of them.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import ClassVar, NamedTuple, Self

from wavecore._support.types import Array
from wavecore.dispersion._water import Water, Waves
from wavecore.responses._pair_gains import PairGains, TermByTerm


class Form:
    """What a Response stands for: one term, or a sum of multiples of terms."""

    built_in: ClassVar[bool] = False
    """Whether it is a quantity of wave theory itself, such as a velocity, stretched or not.

    That promises three things, and False is always safe. A response's name describes it wholly, so
    a checkpoint needs no digest of it. It is smooth and in known units, so it needs no check for a
    resonance or for a table's reach. And its gain varies with direction as A + B cos θ + C sin θ.
    """

    def summands(self) -> list[Summand]:
        """The terms that add up to it, each with its factor."""
        raise NotImplementedError

    @property
    def directional(self) -> bool:
        """Whether it depends on the way that a wave travels."""
        return False

    def covers(self, waves: Waves) -> Array | None:
        """Which waves a table has values for; None if the form is not limited."""
        return None


class Term(Form):
    """A form that is neither a sum nor a multiple."""

    def summands(self) -> list[Summand]:
        return [Summand(1, self)]

    @property
    def why_not_linear(self) -> str:
        """The start of the message that refuses it where a transfer function is needed."""
        return "this response is not linear in the waves"

    def linear_stand_in(self) -> LinearTerm | None:
        """The linear term that is most like it, which tail sampling steers; None if none is."""
        return None


class Summand(NamedTuple):
    factor: complex
    term: Term


class LinearTerm(Term):
    """It knows its gain for each wave."""

    def gain(self, waves: Waves) -> Array:
        """The complex H, in any shape that broadcasts to that of the waves."""
        raise NotImplementedError

    def second_order(self) -> PairTerm | None:
        """What the sea's bound waves add to it at order 2; None if that is not known."""
        return None

    def linear_stand_in(self) -> LinearTerm:
        return self


class PairTerm(Term):
    """It knows its gain for each pair of waves, at their sum and their difference frequency.

    For complex amplitudes A, its record is the real part of

        Σ (2 - δij) Aj [Ai H₊ e^(i(ωj + ωi)t) + conj(Ai) H₋ e^(i(ωj - ωi)t)]

    over the pairs in which wave j has at least the frequency of wave i.
    """

    smooth: ClassVar[bool] = False
    """Whether its gains are real and vary smoothly, so that a few products can stand for them."""

    @property
    def highest(self) -> float:
        """The frequency in Hz above which a wave adds nothing to it."""
        raise NotImplementedError

    @property
    def phase(self) -> complex:
        """A factor on all its gains, so that those of a smooth term can be real."""
        return 1

    def pair_gain(self, lower: Waves, upper: Waves, sign: int) -> Array:
        """H₊ for a sign of 1 and H₋ for -1. The two lines of waves are paired one by one."""
        raise NotImplementedError

    @classmethod
    def gains(cls, terms: Sequence[Self], waves: Waves) -> PairGains:
        """The gains of several terms for a line of waves. Override it if they can share work."""
        return TermByTerm([term.pair_gain for term in terms], waves)


def gains_of(terms: Sequence[PairTerm], waves: Waves) -> PairGains:
    """Those of pair terms that are all of one class."""
    return type(terms[0]).gains(terms, waves)


class Extent(NamedTuple):
    """How far a request's sea can go, which a sample term must allow for."""

    water: Water
    highest: float
    """No wave has a higher frequency, in Hz."""
    reach: float
    """The surface stays within this many metres of still water."""


class Inputs(NamedTuple):
    """The records that a Sampler asked for, as rows of a larger array that is not copied."""

    records: Array
    """(sources, samples)"""
    rows: Array

    def record(self, number: int) -> Array:
        """That of the sampler's input with this number."""
        record: Array = self.records[self.rows[number]]
        return record


class Sampler(NamedTuple):
    """How a sample term is made."""

    inputs: Sequence[LinearTerm | PairTerm]
    """What it needs records of. At order 2 those of linear terms include their bound waves."""
    make: Callable[[Inputs], Array]
    """Its own record. Each sample may depend only on the same sample of the inputs."""


class SampleTerm(Term):
    """It knows how to make its record from records that are already made."""

    def sampler(self, extent: Extent) -> Sampler:
        raise NotImplementedError

    @classmethod
    def samplers(cls, terms: Sequence[Self], extent: Extent) -> list[Sampler]:
        """One for each of a request's terms. Override it if they can agree on their inputs."""
        return [term.sampler(extent) for term in terms]
