"""Read a long text table a few megabytes at a time.

The head of the file shows the layout. A later block that holds only numbers goes straight to
pandas. Any other block is parsed with care, under a copy of the heading.
"""

from __future__ import annotations

import io
import os
from collections.abc import Iterator
from dataclasses import replace
from typing import BinaryIO, NamedTuple

import numpy as np
import pandas as pd

from wavecore._support.findings import Findings
from wavecore._support.types import PathLike
from wavecore.io._tables import decoding, layouts, parsing
from wavecore.io._tables.table import Table

_HEAD_BYTES = 2**15
_BLOCK_BYTES = 2**21
_TAIL_BYTES = 2**12  # These are always parsed with care, for a footer or a cut last line.
_FEWEST_LINES = 60  # in the head, to show the layout
_NOT_PLAIN_TEXT = (decoding.ZIP_SIGNATURE, decoding.GZIP_SIGNATURE, b"{")


def is_long_and_plain(path: PathLike) -> bool:
    """Whether a file is worth reading in blocks, and can be cut into them at its newlines."""
    with open(path, "rb") as file:
        head = file.read(_HEAD_BYTES)
    if head.startswith(_NOT_PLAIN_TEXT) or b"\0" in head:
        return False
    return head.count(b"\n") > _FEWEST_LINES and os.path.getsize(path) > _BLOCK_BYTES


class _Head(NamedTuple):
    """What the start of a file shows about the rest."""

    table: Table
    heading: bytes
    """The lines above the first row."""
    heading_lines: int
    delimiter: str | None

    def read_numbers(self, block: bytes, first_line: int) -> Table | None:
        """The rows of a block, if they are all numbers and as wide as those before."""
        try:
            frame = pd.read_csv(
                io.BytesIO(block),
                sep=self.delimiter or r"\s+",
                decimal=self.table.decimal,
                header=None,
                dtype=float,
                na_filter=False,
                skip_blank_lines=False,
            )
        except ValueError:
            return None
        if frame.shape[1] != self.table.width or not np.isfinite(frame.to_numpy()).all():
            return None
        return replace(
            self.table,
            frame=frame,
            lines=np.arange(first_line, first_line + len(frame)),
            empty_lines=np.zeros(0, int),
            findings=Findings(),
        )

    def parse(self, block: bytes, first_line: int) -> Table:
        """The rows of any block, with their lines numbered as in the whole file."""
        table = parsing.parse(decoding.decode(self.heading + block), self.table.decimal)
        shift = first_line - 1 - self.heading_lines
        return replace(table, lines=table.lines + shift, empty_lines=table.empty_lines + shift)


def _read_head(block: bytes, decimal: str | None) -> _Head:
    text = decoding.decode(block)
    table = parsing.parse(text, decimal)
    heading_lines = int(table.lines[0]) - 1
    heading = b"".join(block.splitlines(keepends=True)[:heading_lines])
    rows = [line for line in text.split("\n")[heading_lines:] if line.strip()]
    return _Head(table, heading, heading_lines, layouts.detect(rows, table.decimal).delimiter)


def _read_whole_lines(file: BinaryIO, count: int, file_size: int) -> bytes:
    """`count` bytes, and the rest of the line in which they end."""
    block = file.read(count) + file.readline(decoding.MAX_LINE)
    if not block.endswith(b"\n") and file.tell() < file_size:
        raise ValueError(f"a line is over the limit of {decoding.MAX_LINE >> 20} MiB")
    return block


def _block_size(bytes_left: int) -> int:
    if bytes_left < 2 * _TAIL_BYTES:
        return bytes_left
    return min(_BLOCK_BYTES, bytes_left - _TAIL_BYTES)


def tables(path: PathLike, decimal: str | None) -> Iterator[Table]:
    """A table for each block. They share their lists of names and units, so do not change those."""
    file_size = os.path.getsize(path)
    with open(path, "rb") as file:
        block = _read_whole_lines(file, _HEAD_BYTES, file_size)
        head = _read_head(block, decimal)
        yield head.table
        line = block.count(b"\n") + 1
        while file.tell() < file_size:
            block = _read_whole_lines(file, _block_size(file_size - file.tell()), file_size)
            is_tail = file.tell() >= file_size
            table = None if is_tail else head.read_numbers(block, line)
            if table is None:
                table = head.parse(block, line)
                line += block.count(b"\n")
            else:
                line += len(table.frame)
            yield table
