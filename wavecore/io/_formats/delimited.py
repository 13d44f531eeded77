"""Write columns of numbers as text, quickly."""

from __future__ import annotations

import math
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

import numpy as np

from wavecore._kernels import text
from wavecore._support.types import Array
from wavecore.io._formats.record_header import RecordHeader
from wavecore.io._tables import recipes

_ROWS = 2**16  # formatted at once, which bounds the text held in memory
_DIGITS = 10  # of a column's largest value: finer than any sensor, and than float32
_FLOAT_DIGITS = 15  # that a float64 always holds
_MOST_DECIMALS = 19  # that the kernel's 64-bit integers hold


def _time_decimals(dt: float, duration: float) -> int:
    """The fewest decimals that write the step exactly, or else all that the last time has."""
    whole_digits = math.ceil(math.log10(max(duration, 1.0)))
    most = max(_FLOAT_DIGITS - whole_digits, 0)
    for decimals in range(most):
        if abs(round(dt, decimals) - dt) < 10.0**-_FLOAT_DIGITS * dt:
            return decimals
    return most


def _write_columns(file: BinaryIO, columns: Array, time_decimals: int, mark: str) -> None:
    """The times, which are `columns[0]`, and the probes, with fixed decimals where those serve."""
    largest = np.nan_to_num(np.fmax.reduce(np.abs(columns), axis=1))
    leading_power = np.floor(np.log10(np.where(largest > 0, largest, 1))).astype(np.int64)
    decimals = _DIGITS - 1 - leading_power
    decimals[0] = time_decimals
    last_time = largest[0]
    needs_exponents = (
        decimals.min() < 0 or decimals.max() > _MOST_DECIMALS or last_time > 10**_FLOAT_DIGITS
    )
    if needs_exponents:
        np.savetxt(file, columns.T, fmt=f"%.{_FLOAT_DIGITS}g", delimiter=mark)
        return
    buffer = np.empty(columns.size * text.WIDEST + 1, np.uint8)
    length = text.delimited(columns, decimals, ord(mark), buffer)
    file.write(buffer[:length].data)


def write_rows(file: BinaryIO, blocks: Iterable[Array], dt: float, samples: int, mark: str) -> None:
    """A line for each sample: the time, then each probe to 10 digits of its largest value."""
    time_decimals = _time_decimals(dt, samples * dt)
    written = 0
    for block in blocks:
        for first in range(0, block.shape[1], _ROWS):
            probes = block[:, first : first + _ROWS]
            times = np.arange(written, written + probes.shape[1]) * dt
            _write_columns(file, np.vstack([times, probes]), time_decimals, mark)
            written += times.size


def write_csv(path: Path, blocks: Iterable[Array], header: RecordHeader) -> None:
    """A record as CSV: its recipe in comments, a line of titles, then the rows."""
    titles = ["time (s)", *map(recipes.title, header.names, header.units)]
    with open(path, "wb") as file:
        file.write(recipes.as_comments(header.recipe()).encode())
        file.write(f"{','.join(titles)}\n".encode())
        write_rows(file, blocks, header.dt, header.samples, ",")
