"""The keywords that the readers of buoys, sea states and spectra share, as one value."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from wavecore._support import checks
from wavecore.io._formats.gridded import Place


@dataclass(frozen=True)
class ReadOptions:
    """What a user says to settle what a file leaves open. None is an option that was not given."""

    place: Place
    columns: Mapping[str, str | int] | None = None
    units: Mapping[str, str] | None = None
    dayfirst: bool | None = None
    timezone: str | None = None
    decimal: str | None = None
    sheet: str | None = None

    def chosen_columns(self) -> Mapping[str, str | int]:
        """The name or number of the column that the user chose for each role."""
        columns = self.columns or {}
        checks.instance("columns", columns, Mapping)  # type: ignore[type-abstract]
        return columns
