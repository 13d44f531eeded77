"""Datawell Waverider .raw files: status, heave, north and west in cm, with no header."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from wavecore._support.types import PathLike
from wavecore.io._formats.raw import Raw
from wavecore.io._tables.parsing import Table

_NAMES = ("status", "heave", "north", "west")
_STEP = 1 / 1.28  # s
_MOSTLY_GOOD = 0.8  # the share of rows with status 0 that marks a renamed file as a Datawell's


def is_raw(table: Table, path: PathLike) -> bool:
    if any(table.headers) or len(table.names) != 4:
        return False
    if ".raw" in Path(path).name.lower():
        return True
    whole = all(table.frame[i].dtype.kind == "i" for i in range(4))
    return whole and (table.frame[0] == 0).mean() > _MOSTLY_GOOD


def read(table: Table, columns: Sequence[str | int] | None) -> Raw:
    """The heave, or the `columns` asked for, with NaN where the status is not 0."""
    table.headers[:] = table.names[:] = table.keys[:] = _NAMES
    probes = [table.index(column) for column in (["heave"] if columns is None else columns)]
    values = np.array([table.numbers(i) for i in probes])
    values[:, table.numbers(0) != 0] = np.nan
    return Raw(
        values, [_NAMES[i] for i in probes], ["cm"] * len(probes), dt=_STEP, lines=table.lines
    )
