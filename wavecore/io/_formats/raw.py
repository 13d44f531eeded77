"""A record as any format gives it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from wavecore._support import checks
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array
from wavecore.io._tables import marks, si

if TYPE_CHECKING:
    import pandas as pd

_MISSING_MARKS = Kind("missing marks")


@dataclass
class Raw:
    """Probes as a file holds them, (probes, rows), before their units and times are checked."""

    values: Array
    names: list[str]
    units: list[str]
    time: Array | None = None
    dt: float | None = None
    start: pd.Timestamp | None = None
    stored: dict[str, Any] = field(default_factory=dict)
    lines: Array | None = None
    doubt: str = ""
    """Why the times give the order of the rows, but cannot be taken as seconds."""
    skipped: int = 0
    """The rows before these, in a file without times."""
    findings: Findings = field(default_factory=Findings)

    def select(self, columns: Sequence[str | int] | None) -> None:
        if columns is not None:
            numbered = {str(i + 1): i for i in range(len(self.names))}
            known = numbered | {name: i for i, name in enumerate(self.names)}
            rows = [known[checks.choice("columns", str(c), known)] for c in columns]
            self.values, self.names = self.values[rows], [self.names[i] for i in rows]
            self.units = [self.units[i] for i in rows]
        self.values = checks.array("the record", self.values, gaps=True)

    def to_metres(self, unit: str | None) -> None:
        """Blank the missing marks and convert the lengths; `unit` takes the place of the file's.

        What wavecore wrote has no marks, and may hold other quantities, which stay as they are.
        """
        for i, (row, name) in enumerate(zip(self.values, self.names, strict=True)):
            if not self.stored:
                marked = marks.in_record(row)
                row[marked] = np.nan
                self.findings.add(_MISSING_MARKS, marked.sum())
            if self.stored and self.units[i] != "m" and self.stored.get("unit", "m") != "m":
                if unit is not None:
                    raise ValueError(f"units is {unit!r}, but {name!r} is in {self.units[i]!r}")
                continue
            row *= si.factor("length", unit or self.units[i], name)
            self.units[i] = "m"
