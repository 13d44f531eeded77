"""The vectors in any MATLAB file, as a table."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from wavecore._support.types import Array, PathLike
from wavecore.io._formats import mat_damage
from wavecore.io._tables import decoding, reports
from wavecore.io._tables.table import Table, of_columns

_MOST_COLUMNS = 256  # of a matrix; a wider one is no set of probes
_BYTES_PER_VALUE = 8


class Variables(NamedTuple):
    """What a file holds, by name. A field has its own, or "run.eta" where that is not unique."""

    arrays: dict[str, Array]
    numbers: dict[str, float]
    texts: dict[str, str]


def names(path: PathLike) -> list[str]:
    """The names of the variables; empty if the file is damaged."""
    from scipy.io import whosmat

    with open(path, "rb") as file:
        try:
            return [name for name, _, _ in whosmat(file)]
        except Exception:  # Whoever reads it then says why.
            return []


def table(path: PathLike) -> Table:
    """The arrays of the commonest length."""
    found = variables(path)
    return table_of_length(found, _commonest_length(possible_columns(found)))


def variables(path: PathLike) -> Variables:
    """The real arrays, real numbers and texts, wherever they lie in structures and cells."""
    leaves = list(_leaves(_load(path)))
    uses = Counter(place[-1] for place, _ in leaves)
    found = Variables(arrays={}, numbers={}, texts={})
    for place, value in leaves:
        name = place[-1] if uses[place[-1]] == 1 else ".".join(place)
        if isinstance(value, str):
            found.texts[name] = value
        elif isinstance(value, np.ndarray | float | int) and np.asarray(value).dtype.kind in "fiu":
            array = np.asarray(value, float)
            if array.size == 1:
                found.numbers[name] = array.item()
            elif array.size:
                found.arrays[name] = array
    return found


def possible_columns(found: Variables) -> dict[str, Array]:
    """The vectors, and the matrices that are narrow enough to be sets of vectors."""
    usable = {name: array for name, array in found.arrays.items() if _could_be_columns(array)}
    if not usable:
        limit = decoding.MAX_FILE >> 20
        raise ValueError(f"it holds no vectors of real numbers within the limit of {limit} MiB")
    return usable


def table_of_length(found: Variables, length: int) -> Table:
    """The arrays whose longest side has this length. Its findings name the others."""
    columns: dict[str, Array] = {}
    unread = []
    for name, array in found.arrays.items():
        if _could_be_columns(array) and max(array.shape) == length:
            columns |= _as_columns(name, array, length)
        else:
            unread.append(name)
    result = of_columns(columns)
    result.findings.add_names(reports.VARIABLES_NOT_READ, unread)
    return result


def _load(path: PathLike) -> Mapping[str, object]:
    """The variables; none if they would be over the size limit once unpacked."""
    from scipy.io import loadmat, whosmat

    with open(path, "rb") as file, mat_damage.refused():
        values = sum(np.prod(shape, dtype=float) for _, shape, _ in whosmat(file))
        if _BYTES_PER_VALUE * values > decoding.MAX_FILE:
            return {}
        file.seek(0)
        return dict(loadmat(file, simplify_cells=True))


def _leaves(
    fields: Mapping[str, object], within: tuple[str, ...] = ()
) -> Iterator[tuple[tuple[str, ...], object]]:
    """Each value that holds no others, with the names that lead to it. Cells are numbered."""
    for name, value in fields.items():
        if isinstance(value, Mapping):
            yield from _leaves(value, (*within, name))
        elif isinstance(value, list) or (isinstance(value, np.ndarray) and value.dtype == object):
            cells = value if isinstance(value, list) else value.ravel()
            numbered = {f"{name} {i + 1}": cell for i, cell in enumerate(cells)}
            yield from _leaves(numbered, within)
        else:
            yield (*within, name), value


def _could_be_columns(array: Array) -> bool:
    return array.size <= _MOST_COLUMNS * int(max(array.shape))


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
