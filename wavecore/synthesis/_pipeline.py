"""A request's responses as linear, pair and sample terms, and the one way in which they are run.

Records, fields and streams are back ends. Each fills the records of a pipeline's *sources*, which
are sums of linear and pair terms. `run` does the rest for all of them.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.responses import Response, _algebra, _response
from wavecore.responses._terms import (
    Extent,
    Form,
    Inputs,
    LinearTerm,
    PairTerm,
    Sampler,
    SampleTerm,
    Summand,
)
from wavecore.synthesis._ramp import Times

REACH = 4  # times Hm0: further than the surface of a random sea ever goes
_BYTES_TO_SAMPLE = 48  # for each value: the few arrays that a sample term holds while it is made

Backend = Callable[[Array], None]
"""It fills an array (sources, ...) with each source's linear and pair terms."""
AnyTerm = TypeVar("AnyTerm")


class PairPart(NamedTuple):
    """A multiple of a pair term, which is part of a source."""

    source: int
    factor: float
    term: PairTerm


@dataclass(frozen=True)
class PairGroup:
    """Pair terms of one class and one band, which are evaluated together."""

    parts: tuple[PairPart, ...]
    source_count: int
    highest: float
    """The highest frequency that takes part, in Hz."""

    @functools.cached_property
    def terms(self) -> tuple[PairTerm, ...]:
        return tuple(dict.fromkeys(part.term for part in self.parts))

    @functools.cached_property
    def mixing(self) -> Array:
        """The matrix, (sources, terms), that turns the terms' gains into the sources'."""
        columns = {term: column for column, term in enumerate(self.terms)}
        mixing = np.zeros((self.source_count, len(columns)), complex)
        for source, factor, term in self.parts:
            mixing[source, columns[term]] += factor * term.phase
        return mixing


class SampleStep(NamedTuple):
    """What one term adds to a response, once the sources are made."""

    response: int
    factor: float
    make: Callable[[Inputs], Array]
    sources: Array
    """The numbers of the sources that it is made from."""


@dataclass(frozen=True)
class Pipeline:
    linear: tuple[Response, ...]
    """The linear part of each source."""
    pairs: tuple[PairGroup, ...]
    samples: tuple[SampleStep, ...]
    """Empty if the sources are the responses themselves."""
    ramp: float
    """The seconds over which the records rise from rest."""

    @property
    def is_linear(self) -> bool:
        return not (self.pairs or self.samples)

    def sample_bytes(self, values: int, itemsize: int = 8) -> int:
        """The scratch memory of the sample stage, where each response has so many values."""
        if not self.samples:
            return 0
        return values * (len(self.linear) * itemsize + _BYTES_TO_SAMPLE)


def run(
    pipeline: Pipeline, backend: Backend, times: Times, out: Array, workspace: Array | None = None
) -> None:
    """Fill `out`, which is (responses, ...), by every stage in turn.

    Sample terms need room for the sources. That is `workspace`, or else a new array.
    """
    sources = out
    if pipeline.samples:
        shape = (len(pipeline.linear), *out.shape[1:])
        sources = checks.output(None, shape) if workspace is None else workspace
    backend(sources)
    # It is the sea that rises, so sample terms must see the surface as the ramp leaves it.
    if pipeline.ramp:
        times.ramp(sources, pipeline.ramp)
    if pipeline.samples:
        _make_sample_terms(pipeline.samples, sources, out)


def _make_sample_terms(steps: Iterable[SampleStep], sources: Array, out: Array) -> None:
    shape = out.shape[1:]
    records = sources.reshape(len(sources), math.prod(shape))
    out[...] = 0.0
    for step in steps:
        record = step.make(Inputs(records, step.sources))
        out[step.response] += step.factor * record.reshape(shape)


def compile_responses(
    responses: Sequence[Response], extent: Extent, cutoff: float | None, ramp: float
) -> Pipeline:
    """Sort the responses' terms into the three stages.

    `cutoff` is the highest frequency that forms bound waves, or None for a linear sea.
    """
    sources, samples = _sample_stage(responses, extent)
    linear = tuple(map(_linear_part, sources))
    return Pipeline(linear, _pair_stage(sources, cutoff), samples, ramp)


def _summands(response: Response) -> list[Summand]:
    return _response.form_of(response).summands()


def _by_class(terms: Iterable[AnyTerm]) -> dict[type[AnyTerm], list[AnyTerm]]:
    groups: dict[type[AnyTerm], list[AnyTerm]] = {}
    for term in dict.fromkeys(terms):
        groups.setdefault(type(term), []).append(term)
    return groups


def _real_factor(response: Response, factor: complex) -> float:
    """A complex factor shifts the phase of each wave, so it has a meaning only in a linear term."""
    if complex(factor).imag:
        raise ValueError(
            f"{response.name!r} is stretched or otherwise not linear, so its factor must be real"
        )
    return complex(factor).real


def _as_it_is(inputs: Inputs) -> Array:
    return inputs.record(0)


class _Sources:
    """The distinct forms that the sample stage needs records of, numbered as they are asked for.

    A short-crested stream draws noise for each source, so their order is part of what a seed means.
    """

    def __init__(self) -> None:
        self.responses = [_response.ELEVATION]
        self._numbers = {_response.form_of(_response.ELEVATION): 0}

    def numbers(self, forms: Sequence[Form], named_as: Response) -> Array:
        for form in forms:
            if form not in self._numbers:
                self._numbers[form] = len(self.responses)
                self.responses.append(Response(named_as.name, named_as.unit, form))
        return np.array([self._numbers[form] for form in forms], np.int64)


def _sample_stage(
    responses: Sequence[Response], extent: Extent
) -> tuple[Sequence[Response], tuple[SampleStep, ...]]:
    """The sources, and the steps that make the responses of them."""
    summands = [_summands(response) for response in responses]
    terms = [term for each in summands for _, term in each if isinstance(term, SampleTerm)]
    if not terms:
        return responses, ()
    samplers: dict[SampleTerm, Sampler] = {}
    for kind, group in _by_class(terms).items():
        samplers.update(zip(group, kind.samplers(group, extent), strict=True))

    sources = _Sources()
    steps = []
    for row, response in enumerate(responses):
        for factor, term in summands[row]:
            if isinstance(term, SampleTerm):
                inputs, make = samplers[term]
                numbers = sources.numbers(inputs, named_as=response)
                steps.append(SampleStep(row, _real_factor(response, factor), make, numbers))
            else:
                form = term if factor == 1 else _algebra.Scaled(factor, term)
                numbers = sources.numbers([form], named_as=response)
                steps.append(SampleStep(row, 1.0, _as_it_is, numbers))
    return sources.responses, tuple(steps)


def _linear_part(source: Response) -> Response:
    if _response.is_linear(source):
        return source
    linear = [each for each in _summands(source) if isinstance(each.term, LinearTerm)]
    return Response(source.name, source.unit, _algebra.form_from(linear))


def _bound_waves(source: Response, factor: complex, term: LinearTerm) -> PairTerm:
    bound = term.second_order()
    if bound is None or complex(factor).imag:
        raise ValueError(
            f"order 2 is not known for {source.name!r}: a linear transfer function does "
            "not say how a body responds to pairs of waves. It is known for elevation, "
            "slope, velocity, acceleration and pressure, and for sums of their multiples"
        )
    return bound


def _pair_stage(sources: Sequence[Response], cutoff: float | None) -> tuple[PairGroup, ...]:
    """The sources' own pair terms, and at order 2 the bound waves of their linear terms."""
    groups: dict[tuple[type[PairTerm], float], list[PairPart]] = {}
    for row, source in enumerate(sources):
        for factor, term in _summands(source):
            if isinstance(term, PairTerm):
                pair_term = term
                highest = term.highest
            elif isinstance(term, LinearTerm) and cutoff is not None:
                pair_term = _bound_waves(source, factor, term)
                highest = min(pair_term.highest, cutoff)
            else:
                continue
            part = PairPart(row, _real_factor(source, factor), pair_term)
            groups.setdefault((type(pair_term), highest), []).append(part)
    return tuple(
        PairGroup(tuple(parts), len(sources), highest) for (_, highest), parts in groups.items()
    )
