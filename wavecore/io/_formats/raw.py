"""A record as any format gives it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.io._tables import si


@dataclass
class Raw:
    """Probes as a file holds them, (probes, rows), before their times are checked."""

    values: Array
    names: list[str]
    units: list[str]
    time: Array | None = None
    dt: float | None = None
    start: pd.Timestamp | None = None
    stored: dict[str, Any] = field(default_factory=dict)
    lines: Array | None = None

    def select(self, columns: Sequence[str | int] | None, unit: str | None) -> None:
        if columns is not None:
            numbered = {str(i + 1): i for i in range(len(self.names))}
            known = numbered | {name: i for i, name in enumerate(self.names)}
            rows = [known[checks.choice("columns", str(c), known)] for c in columns]
            self.values, self.names = self.values[rows], [self.names[i] for i in rows]
            self.units = [self.units[i] for i in rows]
        self.values = checks.array("the record", self.values, gaps=True)
        if unit is not None:
            self.values = self.values * si.factor("length", unit, "elevation")
