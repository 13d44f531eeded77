"""A long text table, a few megabytes at a time."""

from __future__ import annotations

import io
import os
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from wavecore._support.findings import Findings
from wavecore._support.types import PathLike
from wavecore.io._tables import decoding, layouts, parsing
from wavecore.io._tables.parsing import Table

_HEAD, _BLOCK, _TAIL = 2**15, 2**21, 2**12  # bytes; the ends get the careful parser
_FEWEST_LINES = 60  # in the head, to show the layout
_NOT_PLAIN = (b"PK\x03\x04", b"\x1f\x8b", b"{")


def is_long_and_plain(path: PathLike) -> bool:
    with open(path, "rb") as file:
        head = file.read(_HEAD)
    plain = (
        not head.startswith(_NOT_PLAIN) and b"\0" not in head and head.count(b"\n") > _FEWEST_LINES
    )
    return plain and os.path.getsize(path) > _BLOCK


def _of_numbers(block: bytes, like: Table, delimiter: str | None, line: int) -> Table | None:
    """The rows, if they are all numbers and as wide as those before."""
    options = {"sep": delimiter or r"\s+", "decimal": like.decimal, "skip_blank_lines": False}
    try:
        frame = pd.read_csv(io.BytesIO(block), header=None, dtype=float, na_filter=False, **options)
    except ValueError:
        return None
    if frame.shape[1] != len(like.names) or not np.isfinite(frame.to_numpy()).all():
        return None
    copies = {"names": list(like.names), "units": list(like.units), "findings": Findings()}
    lines = np.arange(line, line + len(frame))
    return replace(like, frame=frame, lines=lines, empty_lines=lines[:0], **copies)  # type: ignore[arg-type]


def tables(path: PathLike, decimal: str | None) -> Iterator[Table]:
    size = os.path.getsize(path)
    with open(path, "rb") as file:

        def take(count: int) -> bytes:
            block = file.read(count) + file.readline(decoding.MAX_LINE)
            if not block.endswith(b"\n") and file.tell() < size:
                raise ValueError(f"a line is over the limit of {decoding.MAX_LINE >> 20} MiB")
            return block

        head = take(_HEAD)
        first = parsing.parse(text := decoding.decode(head), decimal)
        like = replace(first, names=list(first.names), units=list(first.units))
        yield first
        above = int(first.lines[0]) - 1
        heading, line = b"".join(head.splitlines(keepends=True)[:above]), head.count(b"\n") + 1
        lines = [each for each in text.split("\n")[above:] if each.strip()]
        delimiter = layouts.detect(lines, like.decimal).delimiter
        while left := size - file.tell():
            block = take(left if left < 2 * _TAIL else min(_BLOCK, left - _TAIL))
            table = _of_numbers(block, like, delimiter, line) if file.tell() < size else None
            if table is None:
                table = parsing.parse(decoding.decode(heading + block), decimal or like.decimal)
                table.lines += line - 1 - above
                table.empty_lines += line - 1 - above
                line += block.count(b"\n") - len(table.frame)
            line += len(table.frame)
            yield table
