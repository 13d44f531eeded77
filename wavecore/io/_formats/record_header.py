"""What every writer of a record knows before the first sample."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from wavecore.io._tables import recipes

if TYPE_CHECKING:
    import pandas as pd


class RecordHeader(NamedTuple):
    dt: float
    samples: int
    dtype: np.dtype[Any]
    names: list[str]
    units: list[str]
    start: pd.Timestamp | None
    metadata: Mapping[str, Any]

    @property
    def probes(self) -> int:
        return len(self.names)

    @property
    def unit(self) -> str:
        return recipes.shared_unit(self.units)

    @property
    def has_mixed_units(self) -> bool:
        return len(set(self.units)) > 1

    def recipe(self) -> str:
        """The JSON that goes into the file, which `recipes.of_record` reads back."""
        entries = {"dt": self.dt, "unit": self.unit, "names": self.names, "start": self.start}
        if self.has_mixed_units:
            entries["units"] = self.units
        return recipes.encode(self.metadata, **entries)
