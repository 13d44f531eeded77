"""Records in NumPy's .npy files."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np

from wavecore._support.types import Array, PathLike
from wavecore.io._formats.raw import Raw
from wavecore.io._formats.record_header import RecordHeader


def write(path: Path, blocks: Iterable[Array], header: RecordHeader) -> None:
    """Several probes are stored in Fortran order, so that time can be written as it comes."""
    several = header.probes > 1
    shape = (header.probes, header.samples) if several else (header.samples,)
    description = {"descr": header.dtype.str, "fortran_order": several, "shape": shape}
    with open(path, "wb") as file:
        np.lib.format.write_array_header_1_0(file, description)
        for block in blocks:
            file.write(np.ascontiguousarray(block.T, header.dtype).data)


def _mapped(path: PathLike) -> Array:
    """The file as (probes, samples), mapped and not yet read."""
    try:
        stored: Array = np.lib.format.open_memmap(path, mode="r")
    except OSError:
        raise
    except Exception as error:  # A damaged header fails in the tokenizer, among other places.
        raise ValueError(f"it is not a whole .npy file of numbers ({error})") from None
    if stored.ndim not in (1, 2) or stored.dtype.kind not in "fiu" or not stored.size:
        raise ValueError(f"it holds {stored.dtype} of shape {stored.shape}, not a record")
    if stored.ndim == 2 and stored.shape[0] > stored.shape[1]:
        raise ValueError(f"its shape is {stored.shape}, but a record is (probes, samples)")
    return np.atleast_2d(stored)


def pieces(path: PathLike, first_sample: int, piece_values: int | None) -> Iterator[Raw]:
    """From `first_sample` on, in pieces of about that many values; in one piece for None."""
    probes, samples = _mapped(path).shape
    names = [f"probe {i + 1}" for i in range(probes)]
    length = samples if piece_values is None else max(piece_values // probes, 2)
    # A start beyond the end still gives the last sample, which shows how long the record is.
    for first in range(min(first_sample, samples - 1), samples, length):
        # Each piece is mapped afresh, so that what has been read leaves memory.
        values = np.array(_mapped(path)[:, first : first + length], np.float64, order="C")
        yield Raw(values, names, units=["m"] * probes, rows_before=first)


def count_values(path: PathLike) -> int:
    return _mapped(path).size
