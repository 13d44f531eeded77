"""The same analysis of many records."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Protocol, TypeVar

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array, Scalar

Result = TypeVar("Result")
Results = TypeVar("Results", bound="Batch[Any]")


class SupportsArray(Protocol):
    """An array of NumPy's, pandas' or xarray's."""

    def __array__(self) -> Array: ...


# A type checker cannot see how many axes an array has, so it takes an array for one record.
OneRecord = Sequence[Scalar] | SupportsArray
SeveralRecords = Sequence[OneRecord]


class Batch(tuple[Result, ...]):
    """A result for each record.

    Its attributes are those of the results, gathered: numbers in an array, and others in a batch.
    """

    def __getattr__(self, name: str) -> Array | Batch[Any]:
        if name.startswith("_"):
            raise AttributeError(name)
        values = [getattr(result, name) for result in self]
        are_numbers = all(isinstance(value, int | float | np.number) for value in values)
        are_gathered_numbers = isinstance(self[0], Batch) and isinstance(values[0], np.ndarray)
        if are_numbers or are_gathered_numbers:
            return np.array(values)
        return Batch(values)

    @property
    def count(self) -> Array | Batch[Any]:  # type: ignore[override]
        """The results' own `count`, which the tuple's method of that name would hide."""
        return self.__getattr__("count")


def each(
    analyze_one: Callable[[Array], Result],
    elevation: OneRecord | SeveralRecords,
    batch: type[Results],
) -> Result | Results:
    """The result for one record, or a `batch` of them for each axis before the time."""
    records = checks.as_floats("elevation", elevation)
    checks.time_last("elevation", elevation, records)
    if records.ndim < 2 or not len(records):
        return analyze_one(records)
    results = []
    for number, record in enumerate(records):
        try:
            results.append(each(analyze_one, record, batch))
        except ValueError as error:
            raise ValueError(f"record {number}: {error}") from None
    return batch(results)
