"""Write columns of numbers as text, quickly."""

from __future__ import annotations

import math
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

import numpy as np

from wavecore._kernels import text
from wavecore._support.types import Array
from wavecore.io._tables import recipes

_ROWS = 2**16  # formatted at once, which bounds the text held in memory
_DIGITS = 10  # of a column's largest value: finer than any sensor, and than float32
_FLOAT_DIGITS = 15  # that a float64 always holds
_MOST_DECIMALS = 19  # that the kernel's 64-bit integers hold


def _time_decimals(dt: float, last: float) -> int:
    most = max(_FLOAT_DIGITS - math.ceil(math.log10(max(last, 1.0))), 0)
    return next((d for d in range(most) if abs(round(dt, d) - dt) < 1e-15 * dt), most)


def write_rows(file: BinaryIO, blocks: Iterable[Array], dt: float, samples: int, mark: str) -> None:
    """A line for each sample: the time, then each probe to 10 digits of its largest value."""
    done = 0
    for whole in blocks:
        for first in range(0, whole.shape[1], _ROWS):
            block = whole[:, first : first + _ROWS]
            columns = np.vstack([np.arange(done, done + block.shape[1]) * dt, block])
            done += block.shape[1]
            largest = np.nan_to_num(np.fmax.reduce(np.abs(columns), axis=1))
            decimals = (
                _DIGITS - 1 - np.floor(np.log10(np.where(largest > 0, largest, 1))).astype(np.int64)
            )
            decimals[0] = _time_decimals(dt, samples * dt)
            if (
                decimals.min() < 0
                or decimals.max() > _MOST_DECIMALS
                or largest[0] > 10**_FLOAT_DIGITS
            ):
                np.savetxt(file, columns.T, fmt="%.15g", delimiter=mark)
                continue
            out = np.empty(columns.size * text.WIDEST + 1, np.uint8)
            file.write(out[: text.delimited(columns, decimals, ord(mark), out)].data)


def write_csv(
    path: Path,
    blocks: Iterable[Array],
    names: list[str],
    units: list[str],
    dt: float,
    samples: int,
    stored: str,
) -> None:
    """A record as CSV: its recipe in comments, a header, then the rows."""
    titles = map(recipes.title, names, units)
    header = ",".join(["time (s)", *titles]) + "\n"
    with open(path, "wb") as file:
        file.write((recipes.as_comments(stored) + header).encode())
        write_rows(file, blocks, dt, samples, ",")
