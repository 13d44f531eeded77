"""What a study makes of one realisation's channels: a row of statistics for each record."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, get_args

import numpy as np

from wavecore._kernels import crossings, cycles
from wavecore._support import checks
from wavecore._support.types import Array, Peaks
from wavecore.analysis import _rainflow
from wavecore.responses import _response
from wavecore.studies import _peaks
from wavecore.studies._combine import Combine, CombineFunction
from wavecore.studies._peaks import Stops
from wavecore.synthesis._settings import RecordSettings

_STEEPEST_CURVE = 30  # S–N slopes end near 14, and a far larger power of a force overflows
_HM0 = crossings.STATISTICS.index("hm0")
_HEIGHTS = [crossings.STATISTICS.index(name) for name in ("hmax", "h13")]
_DAMAGE = len(crossings.STATISTICS)

Statistic = Callable[[Array], object]


class Workspace(NamedTuple):
    """Room to analyse one record."""

    waves: Array
    """Four values for each wave. The rainflow count uses it afterwards."""
    peaked: Array
    """The record with its turning points raised to their heights between the samples."""

    @classmethod
    def for_record(cls, samples: int) -> Workspace:
        most_waves = samples // 2 + 1
        return cls(np.empty((4, most_waves)), np.empty(samples))


@dataclass(frozen=True)
class Statistics:
    """Which statistics a study keeps."""

    channel_count: int
    combine: Combine | None
    peaks: Peaks
    fatigue: float | None
    weighted: bool
    statistic: Statistic | None
    """The user's own."""
    smooth: tuple[bool, ...]
    """For each row, whether its record is a sum of waves, which can have no jump and no stop."""
    stops: Stops = Stops()  # noqa: RUF009 (it is immutable)
    """Those of `combine`, as far as they are known."""
    names: tuple[str, ...] = ()
    """Of the values that `statistic` returns."""

    @classmethod
    def checked(
        cls,
        settings: RecordSettings,
        *,
        combine: CombineFunction | None,
        statistic: Statistic | None,
        peaks: Peaks,
        fatigue: float | None,
    ) -> Statistics:
        if statistic is not None and not callable(statistic):
            raise TypeError(
                f"statistic must be a function of a record, got {checks.show(statistic)}"
            )
        if fatigue is not None:
            fatigue = checks.within("fatigue, the S–N slope,", fatigue, 1, _STEEPEST_CURVE)
        linear = tuple(_response.is_linear(each.response) for each in settings.channels)
        return cls(
            channel_count=len(settings.channels),
            combine=None if combine is None else Combine.checked(combine, settings.channels.shape),
            peaks=checks.choice("peaks", peaks, get_args(Peaks)),
            fatigue=fatigue,
            weighted=settings.steer is not None,
            statistic=statistic,
            smooth=linear if combine is None else (False,),
        )

    def named_by(self, channels: Array) -> Statistics:
        """With the names of the user's statistics, which only a first realisation can show."""
        first_record = self._records(channels)[0]
        return replace(self, names=tuple(self._users_statistics(first_record)))

    @property
    def rows(self) -> int:
        """How many rows of the table a realisation has."""
        return self.channel_count if self.combine is None else 1

    @property
    def own_columns(self) -> list[str]:
        """Those that do not come from the user's statistic."""
        columns = list(crossings.STATISTICS)
        if self.fatigue:
            columns.append("damage")
        if self.weighted:
            columns.append("weight")
        return columns

    @property
    def columns(self) -> list[str]:
        return [*self.own_columns, *self.names]

    def keywords(self) -> dict[str, object]:
        """Those that differ from their defaults. A function can only be said to be there."""
        keywords: dict[str, object] = {}
        if self.peaks != "sampled":
            keywords["peaks"] = self.peaks
        if self.fatigue:
            keywords["fatigue"] = self.fatigue
        if self.combine is not None:
            keywords["combine"] = True
        return keywords

    def _records(self, channels: Array) -> Array:
        return channels if self.combine is None else self.combine.record(channels)

    def _users_statistics(self, record: Array) -> dict[str, float]:
        if self.statistic is None:
            return {}
        result = self.statistic(record)
        named = result if isinstance(result, Mapping) else {"statistic": result}
        try:
            return {
                str(name): float(np.asarray(checks.unmasked(value)).item())
                for name, value in named.items()
            }
        except (TypeError, ValueError):
            raise TypeError(
                f"statistic must return a number or a dict of numbers, got {checks.show(result)}"
            ) from None

    def _users_values(self, record: Array) -> list[float]:
        values = self._users_statistics(record)
        if set(values) != set(self.names):
            raise ValueError(
                f"statistic returned {list(values)} for a later record, "
                f"but {list(self.names)} for the first"
            )
        return [values[name] for name in self.names]

    def of_calm(self, channels: Array, dt: float) -> Array:
        """The rows of a realisation without waves, which have no height and no period."""
        rows = np.empty((self.rows, len(self.columns)))
        self.fill(channels, dt, 1.0, Workspace.for_record(channels.shape[1]), rows)
        rows[:, _HEIGHTS] = np.nan_to_num(rows[:, _HEIGHTS])
        return rows

    def fill(
        self, channels: Array, dt: float, weight: float, workspace: Workspace, rows: Array
    ) -> None:
        """Fill a realisation's `rows` from its (channels, samples)."""
        own_count = rows.shape[1] - len(self.names)
        for row, record, is_smooth in zip(rows, self._records(channels), self.smooth, strict=True):
            _, variance = crossings.mean_and_variance(record)
            row[_HM0] = 4 * math.sqrt(variance)
            peaked = record
            if self.peaks == "interpolated":
                peaked = workspace.peaked
                if is_smooth:
                    cycles.raise_peaks(record, peaked)
                else:
                    _peaks.raise_with_care(record, self.stops, peaked)
            crossings.analyse(peaked, dt, workspace.waves, row)
            if self.fatigue:
                row[_DAMAGE] = _rainflow.damage(peaked, self.fatigue, workspace.waves.reshape(-1))
            if self.weighted:
                row[own_count - 1] = weight
            if self.statistic is not None:
                row[own_count:] = self._users_values(record)
