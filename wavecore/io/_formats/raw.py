"""A record as any format gives it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from wavecore._support import checks
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array
from wavecore.io._tables import marks, si
from wavecore.io._tables.recipes import RecordRecipe

if TYPE_CHECKING:
    import pandas as pd

_MISSING_MARKS = Kind("missing marks")


@dataclass(frozen=True, eq=False)
class Raw:
    """Some or all of a file's rows, before their units and times are checked."""

    values: Array
    """(probes, rows)"""
    names: list[str]
    units: list[str]
    time: Array | None = None
    """Each row's time in s, from any origin."""
    doubt: str = ""
    """Why the times give the order of the rows, but cannot be taken as seconds."""
    dt: float | None = None
    """The step, if the format or the file states one."""
    start: pd.Timestamp | None = None
    """The date of the earliest row."""
    recipe: RecordRecipe | None = None
    """None unless wavecore wrote the file."""
    lines: Array | None = None
    """Each row's line in the file, for messages."""
    rows_before: int = 0
    """The rows of the file before these, if the format can tell."""
    findings: Findings = field(default_factory=Findings)

    def select(self, columns: Sequence[str | int] | None) -> Raw:
        """The probes that a user named, or numbered from 1; or all. Infinities are refused."""
        if columns is None:
            return replace(self, values=checks.array("the record", self.values, gaps=True))
        by_number = {str(i + 1): i for i in range(len(self.names))}
        by_name = {name: i for i, name in enumerate(self.names)}
        known = by_number | by_name
        probes = [known[checks.choice("columns", str(column), known)] for column in columns]
        return replace(
            self,
            values=checks.array("the record", self.values[probes], gaps=True),
            names=[self.names[probe] for probe in probes],
            units=[self.units[probe] for probe in probes],
        )

    def in_metres(self, given_unit: str | None) -> Raw:
        """With NaN for missing marks, and lengths in m. `given_unit` replaces the file's.

        What wavecore wrote has no marks, and may hold other quantities, which stay as they are.
        The values are converted in place, since a copy would double the memory.
        """
        units = []
        for probe, name, unit in zip(self.values, self.names, self.units, strict=True):
            if self.recipe is None:
                marked = marks.in_record(probe)
                probe[marked] = np.nan
                self.findings.add(_MISSING_MARKS, marked.sum())
            if self._is_other_quantity(unit):
                if given_unit is not None:
                    raise ValueError(f"units is {given_unit!r}, but {name!r} is in {unit!r}")
                units.append(unit)
            else:
                probe *= si.factor("length", given_unit or unit, name)
                units.append("m")
        return replace(self, units=units)

    def _is_other_quantity(self, unit: str) -> bool:
        return self.recipe is not None and self.recipe.unit != "m" and unit != "m"
