"""The vectors in any MATLAB file, as a table."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np

from wavecore._support.types import Array, PathLike
from wavecore.io._formats import mat_damage
from wavecore.io._tables import decoding, reports
from wavecore.io._tables.table import Table, key, of_columns

_RATE_KEYS = ("fs", "samplerate", "samplingrate", "samplingfrequency")
_STEP_KEYS = ("dt", "timestep")
_MOST_COLUMNS = 256  # of a matrix; a wider one is no set of probes
_BYTES_PER_VALUE = 8


def names(path: PathLike) -> list[str]:
    """The names of the variables; empty if the file is damaged."""
    from scipy.io import whosmat

    with open(path, "rb") as file:
        try:
            return [name for name, _, _ in whosmat(file)]
        except Exception:  # Whoever reads it then says why.
            return []


def table(path: PathLike) -> tuple[Table, float | None]:
    """The arrays of the commonest length, and the time step if a number gives it."""
    arrays = dict(_real_arrays(_load(path)))
    usable = {name: array for name, array in arrays.items() if _could_be_columns(array)}
    if not usable:
        limit = decoding.MAX_FILE >> 20
        raise ValueError(f"it holds no vectors of real numbers within the limit of {limit} MiB")
    length = _commonest_length(usable)
    columns: dict[str, Array] = {}
    for name, array in usable.items():
        if max(array.shape) == length:
            columns |= _as_columns(name, array, length)
    found = of_columns(columns)
    unread = [
        name for name, array in arrays.items() if array.size > 1 and length not in array.shape
    ]
    found.findings.add_names(reports.VARIABLES_NOT_READ, unread)
    return found, _stated_step(arrays)


def _load(path: PathLike) -> Mapping[str, object]:
    """The variables; none if they would be over the size limit once unpacked."""
    from scipy.io import loadmat, whosmat

    with open(path, "rb") as file, mat_damage.refused():
        values = sum(np.prod(shape, dtype=float) for _, shape, _ in whosmat(file))
        if _BYTES_PER_VALUE * values > decoding.MAX_FILE:
            return {}
        file.seek(0)
        return dict(loadmat(file, simplify_cells=True))


def _real_arrays(variables: Mapping[str, object]) -> Iterator[tuple[str, Array]]:
    """Each real array or number, with the fields of structures under their own names."""
    for name, value in variables.items():
        if isinstance(value, Mapping):
            yield from _real_arrays(value)
        elif isinstance(value, np.ndarray | float | int) and np.asarray(value).dtype.kind in "fiu":
            yield name, np.asarray(value, float)


def _stated_step(arrays: Mapping[str, Array]) -> float | None:
    """From the last number that is named as a sampling rate or a time step."""
    step = None
    for name, value in arrays.items():
        if value.ndim == 0 and value > 0:
            if key(name) in _RATE_KEYS:
                step = float(1 / value)
            elif key(name) in _STEP_KEYS:
                step = float(value)
    return step


def _could_be_columns(array: Array) -> bool:
    return array.size > 1 and array.size <= _MOST_COLUMNS * max(array.shape)


def _commonest_length(arrays: Mapping[str, Array]) -> int:
    """Of lengths that are equally common, the longest."""
    counts = Counter(int(max(array.shape)) for array in arrays.values())
    return max(counts, key=lambda length: (counts[length], length))


def _as_columns(name: str, array: Array, length: int) -> dict[str, Array]:
    """A vector under its name, or a matrix's vectors under "name 1", "name 2" and so on."""
    vectors = np.moveaxis(array, array.shape.index(length), -1).reshape(-1, length)
    if len(vectors) == 1:
        return {name: vectors[0]}
    return {f"{name} {i + 1}": vector for i, vector in enumerate(vectors)}
