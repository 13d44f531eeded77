"""What every writer of a record knows before the first sample."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from wavecore._support import checks
from wavecore.io._tables import recipes

if TYPE_CHECKING:
    import pandas as pd


def checked_metadata(metadata: Mapping[str, Any] | None) -> Mapping[str, Any]:
    """A user's entries for a recipe, which can be read back only if they are a mapping."""
    if metadata is None:
        return {}
    if not isinstance(metadata, Mapping):
        raise TypeError(f"metadata must be a Mapping, got {checks.show(metadata)}")
    return metadata


class RecordHeader(NamedTuple):
    dt: float
    samples: int
    dtype: np.dtype[Any]
    names: list[str]
    units: list[str]
    start: pd.Timestamp | None
    metadata: Mapping[str, Any]
    is_surface: bool | None
    """Whether the record is of the sea's surface; None if nothing says."""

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
