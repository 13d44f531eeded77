"""A user's function that makes one record of a realisation's channels."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import NamedTuple

from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array

CombineFunction = Callable[..., ArrayLike]


class _Arity(NamedTuple):
    """How many positional arguments a function takes."""

    fewest: int
    most: int
    only_starred: bool
    """Whether it is like `lambda *rows: ...`."""

    @classmethod
    def of(cls, function: CombineFunction) -> _Arity:
        try:
            parameters = list(inspect.signature(function).parameters.values())
        except (TypeError, ValueError):  # Some compiled functions do not say.
            parameters = []
        kinds = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)
        positional = [each for each in parameters if each.kind in kinds]
        required = [each for each in positional if each.default is each.empty]
        fewest = getattr(function, "nin", len(required))  # A ufunc has `nin`.
        starred = any(each.kind is each.VAR_POSITIONAL for each in parameters)
        return cls(fewest, max(len(positional), fewest), starred and not positional)


class Combine(NamedTuple):
    function: CombineFunction
    shape: tuple[int, ...]
    """Of the channels, without their time axis."""
    takes_rows: bool
    """Whether it wants an argument for each row of the channels, and not the one array."""

    @classmethod
    def checked(cls, function: CombineFunction, shape: tuple[int, ...]) -> Combine:
        if not callable(function):
            raise TypeError(f"combine must be a function of channels, got {checks.show(function)}")
        arity = _Arity.of(function)
        rows = shape[0] if shape else 1
        several = arity.fewest > 1
        if several and not arity.fewest <= rows <= arity.most:
            raise ValueError(
                f"combine takes {arity.fewest} arguments, but the channels have shape {shape}; it "
                "must take one argument, or one for each row"
            )
        return cls(function, shape, takes_rows=bool(shape) and (several or arity.only_starred))

    def record(self, channels: Array) -> Array:
        """(1, samples), from (channels, samples)."""
        samples = channels.shape[1]
        given = channels.reshape(*self.shape, samples)
        result = self.function(*given) if self.takes_rows else self.function(given)
        record = checks.array("the result of combine", result)
        if record.size != samples or record.shape[-1] != samples:
            raise ValueError(
                f"combine must return one record of {samples} samples, got shape {record.shape}"
            )
        return record.reshape(1, samples)
