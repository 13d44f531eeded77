"""Datawell Waverider .raw files: status, heave, north and west in cm, with no header."""

from __future__ import annotations

from pathlib import Path

from wavecore._support.types import PathLike
from wavecore.io._tables.parsing import Table

STEP = 1 / 1.28  # s
_MOSTLY_GOOD = 0.8  # the share of rows with status 0 that marks a renamed file as a Datawell's


def is_raw(table: Table, path: PathLike) -> bool:
    if any(table.headers) or len(table.names) != 4:
        return False
    if ".raw" in Path(path).name.lower():
        return True
    whole = all(table.frame[i].dtype.kind == "i" for i in range(4))
    return whole and (table.frame[0] == 0).mean() > _MOSTLY_GOOD
