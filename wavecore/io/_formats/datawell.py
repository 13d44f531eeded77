"""Datawell Waverider .raw files: status, heave, north and west in cm, with no header."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from wavecore._support.types import PathLike
from wavecore.io._formats.raw import Raw
from wavecore.io._tables.table import Table

_NAMES = ("status", "heave", "north", "west")
_STATUS = _NAMES.index("status")
_GOOD = 0  # the status of a sample that was received without error
_SAMPLE_RATE = 1.28  # Hz
_MOSTLY_GOOD = 0.8  # the share of good rows that marks a renamed file as a Datawell's


def is_raw(table: Table, path: PathLike) -> bool:
    if any(table.headers) or table.width != len(_NAMES):
        return False
    if ".raw" in Path(path).name.lower():
        return True
    all_integers = all(dtype.kind == "i" for dtype in table.frame.dtypes)
    return all_integers and bool((table.frame[_STATUS] == _GOOD).mean() > _MOSTLY_GOOD)


def read(table: Table, columns: Sequence[str | int] | None) -> Raw:
    """The heave, or the `columns` asked for, with NaN where the status is not good."""
    named = replace(table, headers=list(_NAMES), names=list(_NAMES), keys=list(_NAMES))
    wanted = ["heave"] if columns is None else columns
    probes = [named.index(column) for column in wanted]
    values = np.array([named.numbers(column) for column in probes])
    values[:, named.numbers(_STATUS) != _GOOD] = np.nan
    return Raw(
        values,
        names=[_NAMES[column] for column in probes],
        units=["cm"] * len(probes),
        dt=1 / _SAMPLE_RATE,
        lines=table.lines,
        findings=table.findings,
    )
