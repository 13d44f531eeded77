"""What a user asks of a record's file."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

from wavecore._support import checks

Gaps = Literal["keep", "interpolate", "raise"]


@dataclass(frozen=True, kw_only=True)
class RecordRequest:
    """The keywords of `read_record` and `record_blocks`, which explain them."""

    start: float
    duration: float
    """Infinite, to read to the end."""
    dt: float | None
    columns: Sequence[str | int] | None
    time: str | int | None
    units: str | None
    gaps: Gaps
    dayfirst: bool | None
    timezone: str | None
    decimal: str | None
    sheet: str | None

    @classmethod
    def checked(
        cls,
        *,
        start: float,
        duration: float | None,
        dt: float | None,
        columns: str | int | Sequence[str | int] | None,
        time: str | int | None,
        units: str | None,
        gaps: Gaps,
        dayfirst: bool | None,
        timezone: str | None,
        decimal: str | None,
        sheet: str | None,
    ) -> RecordRequest:
        """From a user's arguments. Those for tables are checked later, against the table."""
        return cls(
            dt=None if dt is None else checks.positive("dt", dt),
            gaps=checks.choice("gaps", gaps, get_args(Gaps)),
            columns=_probes(columns),
            units=None if units is None else checks.instance("units", units, str),
            duration=math.inf if duration is None else checks.positive("duration", duration),
            start=checks.within("start", start, 0),
            time=time,
            dayfirst=dayfirst,
            timezone=timezone,
            decimal=decimal,
            sheet=sheet,
        )

    @property
    def is_for_whole_record(self) -> bool:
        return self.start == 0 and self.duration == math.inf


def _probes(columns: str | int | Sequence[str | int] | None) -> Sequence[str | int] | None:
    if isinstance(columns, str | int):
        return [columns]
    if columns is not None and len(columns) == 0:
        raise ValueError(f"columns must name at least one probe, got {checks.show(columns)}")
    return columns
