"""Records in NumPy's .npy files."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from numpy.typing import DTypeLike

from wavecore._support.types import Array, PathLike
from wavecore.io._formats.raw import Raw


def write(path: Path, blocks: Iterable[Array], probes: int, samples: int, dtype: DTypeLike) -> None:
    """Several probes are stored in Fortran order, so that time can be written as it comes."""
    shape = (samples,) if probes == 1 else (probes, samples)
    header = {"descr": np.dtype(dtype).str, "fortran_order": probes > 1, "shape": shape}
    with open(path, "wb") as file:
        np.lib.format.write_array_header_1_0(file, header)
        for block in blocks:
            file.write(np.ascontiguousarray(block.T, dtype).data)


def _mapped(path: PathLike) -> Array:
    try:
        stored = np.lib.format.open_memmap(path, mode="r")
    except OSError:
        raise
    except Exception as error:  # A damaged header fails in the tokenizer, among other places.
        raise ValueError(f"it is not a whole .npy file of numbers ({error})") from None
    if stored.ndim not in (1, 2) or stored.dtype.kind not in "fiu" or not stored.size:
        raise ValueError(f"it holds {stored.dtype} of shape {stored.shape}, not a record")
    if stored.ndim == 2 and stored.shape[0] > stored.shape[1]:
        raise ValueError(f"its shape is {stored.shape}, but a record is (probes, samples)")
    return np.atleast_2d(stored)


def pieces(path: PathLike, first: int, size: int) -> Iterator[Raw]:
    """From sample `first` on. Each is mapped afresh, so that what has been read leaves memory."""
    probes, samples = _mapped(path).shape
    names, size = [f"probe {i + 1}" for i in range(probes)], max(size // probes, 2)
    for start in range(min(first, samples - 1), samples, size):
        values = np.array(_mapped(path)[:, start : start + size], np.float64, order="C")
        yield Raw(values, names, ["m"] * probes, skipped=start)


def size(path: PathLike) -> int:
    return _mapped(path).size
