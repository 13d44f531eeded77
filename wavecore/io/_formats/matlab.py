"""The vectors in any MATLAB file, as a table."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from wavecore._support.types import Array, PathLike
from wavecore.io._tables import decoding, parsing, reports

_RATES, _STEPS = ("fs", "samplerate", "samplingrate", "samplingfrequency"), ("dt", "timestep")
_MOST_COLUMNS = 256  # of a matrix; a wider one is no set of probes


def _numbers(group: Mapping[str, Any]) -> Iterator[tuple[str, Array]]:
    """Each real array, with the fields of structures under their own names."""
    for name, value in group.items():
        if isinstance(value, Mapping):
            yield from _numbers(value)
        elif isinstance(value, np.ndarray | float | int) and np.asarray(value).dtype.kind in "fiu":
            yield name, np.asarray(value, float)


def names(path: PathLike) -> list[str]:
    """Of the variables; empty if the file is damaged."""
    from scipy.io import whosmat

    with open(path, "rb") as file:
        try:
            return [name for name, _, _ in whosmat(file)]
        except Exception:  # Whoever reads it then says why.
            return []


def table(path: PathLike) -> tuple[parsing.Table, float | None]:
    """The arrays of the commonest length, and the time step if a number gives it."""
    from scipy.io import loadmat, whosmat

    with open(path, "rb") as file:
        try:
            size = sum(8 * np.prod(shape, dtype=float) for _, shape, _ in whosmat(file))
            file.seek(0)
            found = {} if size > decoding.MAX_FILE else loadmat(file, simplify_cells=True)
        except Exception as error:  # SciPy raises many kinds for a damaged file.
            raise ValueError(
                f"it is not a whole MATLAB file of version 7 or older ({error})"
            ) from None
    arrays, step = dict(_numbers(found)), None
    for name, value in arrays.items():
        if not value.ndim and value > 0 and parsing.key(name) in (*_RATES, *_STEPS):
            step = float(1 / value if parsing.key(name) in _RATES else value)
    usable = {
        n: v for n, v in arrays.items() if v.size > 1 and v.size <= _MOST_COLUMNS * max(v.shape)
    }
    if not usable:
        limit = decoding.MAX_FILE >> 20
        raise ValueError(f"it holds no vectors of real numbers within the limit of {limit} MiB")
    lengths = Counter(max(value.shape) for value in usable.values())
    length = max(lengths, key=lambda n: (lengths[n], n))
    columns: dict[str, Array] = {}
    for name, value in usable.items():
        if max(value.shape) == length:
            rows = np.moveaxis(value, value.shape.index(length), -1).reshape(-1, length)
            columns |= {
                name if len(rows) == 1 else f"{name} {i + 1}": row for i, row in enumerate(rows)
            }
    result = parsing.of_columns(columns)
    left = [name for name, value in arrays.items() if value.size > 1 and length not in value.shape]
    result.findings.add_names(reports.VARIABLES_NOT_READ, left)
    return result, step
