"""The same analysis of many records."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array


class Batch(tuple[Any, ...]):
    """A result for each record. Its attribute is that of each, in an array or a batch."""

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        values = [getattr(result, name) for result in self]
        numbers = all(isinstance(value, int | float | np.number) for value in values)
        nested = isinstance(self[0], Batch) and isinstance(values[0], np.ndarray)
        return np.array(values) if numbers or nested else Batch(values)

    @property
    def count(self) -> Any:  # type: ignore[override]
        return self.__getattr__("count")


def each(one: Callable[[Array], Any], elevation: ArrayLike) -> Any:
    """`one` of a record, or a Batch for each axis before the time."""
    records = checks.time_last("elevation", elevation, checks.as_floats("elevation", elevation))
    if records.ndim < 2 or not len(records):
        return one(records)
    results = []
    for i, record in enumerate(records):
        try:
            results.append(each(one, record))
        except ValueError as error:
            raise ValueError(f"record {i}: {error}") from None
    return Batch(results)
