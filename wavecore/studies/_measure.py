"""What a study makes of one realisation's channels: records, and a row of figures for each."""

from __future__ import annotations

import inspect
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from wavecore._kernels import crossings, cycles
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.analysis import _rainflow

_STEEPEST_CURVE = 30  # S–N slopes end near 14, and a far larger power of a force overflows

Statistic = Callable[[Array], object]
Combine = Callable[..., ArrayLike]


def _takes_rows(combine: Combine, shape: tuple[int, ...]) -> bool:
    """Whether the function wants an argument for each row of the channels, not the one array."""
    try:
        parameters = list(inspect.signature(combine).parameters.values())
    except (TypeError, ValueError):
        parameters = []
    positional = [p for p in parameters if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    needed = getattr(combine, "nin", sum(p.default is p.empty for p in positional))
    starred = not positional and any(p.kind is p.VAR_POSITIONAL for p in parameters)
    rows = shape[0] if shape else 1
    if needed > 1 and not needed <= rows <= max(len(positional), needed):
        raise ValueError(
            f"combine takes {needed} arguments, but the channels have shape {shape}; it must take "
            "one argument, or one for each row"
        )
    return bool(shape) and (needed > 1 or starred)


@dataclass(frozen=True)
class Measure:
    shape: tuple[int, ...]
    """Of the channels."""
    combine: Combine | None
    takes_rows: bool
    statistic: Statistic | None
    interpolated: bool
    fatigue: float | None
    weighted: bool
    names: tuple[str, ...] = ()
    """Of the statistic's figures."""

    @classmethod
    def checked(
        cls,
        shape: tuple[int, ...],
        combine: Combine | None,
        statistic: Statistic | None,
        *,
        peaks: str,
        fatigue: float | None,
        weighted: bool,
    ) -> Measure:
        if combine is not None and not callable(combine):
            raise TypeError(f"combine must be a function of channels, got {checks.show(combine)}")
        if statistic is not None and not callable(statistic):
            raise TypeError(
                f"statistic must be a function of a record, got {checks.show(statistic)}"
            )
        interpolated = checks.choice("peaks", peaks, ("sampled", "interpolated")) == "interpolated"
        if fatigue is not None:
            fatigue = checks.within("fatigue, the S–N slope,", fatigue, 1, _STEEPEST_CURVE)
        takes_rows = combine is not None and _takes_rows(combine, shape)
        return cls(shape, combine, takes_rows, statistic, interpolated, fatigue, weighted)

    def named_by(self, channels: Array) -> Measure:
        """The measure that knows its statistic's names, from a first realisation."""
        return replace(self, names=tuple(self._own_figures(self._records(channels)[0])))

    @property
    def rows(self) -> int:
        """How many rows of the table a realisation has."""
        return math.prod(self.shape) if self.combine is None else 1

    @property
    def own_columns(self) -> list[str]:
        """Those that do not come from the statistic."""
        return [
            *crossings.STATISTICS,
            *["damage"] * bool(self.fatigue),
            *["weight"] * self.weighted,
        ]

    @property
    def columns(self) -> list[str]:
        return [*self.own_columns, *self.names]

    def keywords(self) -> dict[str, object]:
        """Those that differ from their defaults."""
        peaks: dict[str, object] = {"peaks": "interpolated"} if self.interpolated else {}
        return peaks | ({"fatigue": self.fatigue} if self.fatigue else {})

    def _records(self, channels: Array) -> Array:
        if self.combine is None:
            return channels
        n = channels.shape[1]
        given = channels.reshape(*self.shape, n)
        result = self.combine(*given) if self.takes_rows else self.combine(given)
        record = checks.array("the result of combine", result)
        if record.size != n or record.shape[-1] != n:
            raise ValueError(
                f"combine must return one record of {n} samples, got shape {record.shape}"
            )
        return record.reshape(1, n)

    def _own_figures(self, record: Array) -> dict[str, float]:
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

    def fill(self, channels: Array, dt: float, weight: float, space: Array, rows: Array) -> None:
        """Fill a realisation's `rows`. `space` is (6, samples // 2 + 1), to work in."""
        n, own = channels.shape[1], len(self.own_columns)
        waves, raised = space[:4], space[4:].reshape(-1)[:n]
        for row, record in zip(rows, self._records(channels), strict=True):
            row[0] = 4 * math.sqrt(crossings.mean_and_variance(record)[1])
            if self.interpolated:
                cycles.raise_peaks(record, raised)
            peaked = raised if self.interpolated else record
            crossings.analyse(peaked, dt, waves, row)
            if self.fatigue:
                damage = _rainflow.damage(peaked, self.fatigue, waves.reshape(-1))
                row[len(crossings.STATISTICS)] = damage
            if self.weighted:
                row[own - 1] = weight
            if self.statistic is None:
                continue
            figures = self._own_figures(record)
            if set(figures) != set(self.names):
                raise ValueError(
                    f"statistic returned {list(figures)} for a later record, "
                    f"but {list(self.names)} for the first"
                )
            row[own:] = [figures[name] for name in self.names]
