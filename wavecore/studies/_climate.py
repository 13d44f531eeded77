"""A study's table as a climate: records of sea states that each hold a share of the time."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.studies import _weighted

if TYPE_CHECKING:
    import pandas as pd

YEAR = 365.25 * 86400  # s
_HOURS = re.compile(r"hours?([\W_]*(per|a|in)?[\W_]*(year|yr|y|h))?\W*", re.IGNORECASE)
_PROBABILITY = re.compile(r"(prob|probability|occurrences?)(\W*|[\W_]+percent\W*)", re.IGNORECASE)
_WHOLE = 0.02  # how far rounded shares may sum from 1


def occurrence_column(table: pd.DataFrame) -> str | None:
    """The column that says how often each state occurs."""
    for pattern in (_HOURS, _PROBABILITY):
        if found := [name for name in table if pattern.fullmatch(str(name))]:
            return found[0]
    return None


def is_climate(table: pd.DataFrame) -> bool:
    return occurrence_column(table) is not None or bool(table.attrs.get("history"))


def _shares(name: str, values: Array) -> Array:
    total = float(values.sum())
    if not total:
        raise ValueError(f"{name} is 0 for every sea state")
    if _HOURS.fullmatch(name):
        if total * 3600 < (1 - _WHOLE) * YEAR:
            checks.warn(
                f"the states' {name} sum to {total:g}, which is under a year, and are scaled up to "
                "all of the time; if the rest is calm, give their probability instead"
            )
        return values / total
    whole = 100.0 if "%" in name or "percent" in name.lower() else 1.0
    if total < (1 - _WHOLE) * whole:
        checks.warn(f"the states' {name} sums to {total:g}; the rest of the time is taken as calm")
        return values / whole
    if _PROBABILITY.fullmatch(name) and "prob" in name.lower() and total > (1 + _WHOLE) * whole:
        checks.warn(f"the states' {name} sums to {total:g}, and is scaled to {whole:g}")
    return values / total


def _one_channel(rows: pd.DataFrame, channel: int | None) -> pd.DataFrame:
    numbers = rows["channel"].unique().tolist() if "channel" in rows else []
    if channel is None and len(numbers) > 1:
        raise ValueError(f"table has the channels {checks.show(numbers)}; choose with channel=")
    if channel is None or (not numbers and channel == 0):
        return rows
    if channel not in numbers:
        raise ValueError(f"channel must be one of {numbers or [0]}, got {checks.show(channel)}")
    return rows[rows["channel"] == channel]


class Climate:
    """One figure of each record of one channel, with what makes a long-term mean of it."""

    def __init__(
        self, table: pd.DataFrame, column: str, channel: int | None, duration: float | None
    ) -> None:
        import pandas as pd

        settings = checks.instance("table", table, pd.DataFrame).attrs
        self.duration = self._duration(settings.get("duration"), duration)
        rows = _one_channel(table.reset_index(), channel)
        checks.choice("column", column, [str(name) for name in table.select_dtypes("number")])
        self.values = checks.series(column, rows[column])
        # A table that was read from a file has lost its settings.
        weighted = settings.get("sampling") == "tail" if "seed" in settings else "weight" in rows
        self.weights = np.ones(len(rows))
        if weighted:
            self.weights = _weighted.checked(rows["weight"], len(rows))
        labels = rows["state"] if "state" in rows else np.zeros(len(rows), int)
        self.labels, first, self.state = np.unique(labels, return_index=True, return_inverse=True)
        self.states = rows.iloc[first]
        """The first row of each state."""
        self.counts = np.bincount(self.state)
        if (name := occurrence_column(rows)) is not None:
            self.shares = _shares(name, checks.series(name, self.states[name], low=0))
        elif settings.get("history") or first.size == 1:
            self.shares = np.full(first.size, 1 / first.size)
        else:
            raise ValueError(
                "the sea states need a column `hours` or `probability`, or times that make them a "
                f"history; the table has {', '.join(map(str, table))}"
            )
        self.mass = self.weights * (self.shares / self.counts)[self.state]
        """What each record adds to a long-term mean."""
        self.independent = bool(settings.get("independent", "seed" in rows))
        numbers = rows["realization"] if "realization" in rows else rows.groupby(labels).cumcount()
        self.draw = np.unique(numbers, return_inverse=True)[1]
        """Records with the same number here share their random numbers, unless independent."""
        self.heights = self.states["hs"].to_numpy() if "hs" in rows else None
        if self.heights is None and "hm0" in rows:
            self.heights = np.bincount(self.state, rows["hm0"]) / self.counts

    @staticmethod
    def _duration(stored: float | None, given: float | None) -> float:
        if given is None and stored is None:
            raise ValueError("table has lost its attrs; give its records' length with duration=")
        duration = checks.positive("duration", stored if given is None else given)
        if stored is not None and not np.isclose(duration, stored, rtol=1e-3):
            raise ValueError(f"duration is {duration:g} s, but the records are {stored:g} s long")
        return duration

    def variance(self, terms: Array, rows: Array | slice) -> float:
        """Of the sum of `terms`, one for each of `rows`, where the other records add 0."""
        if self.independent:
            sums = np.bincount(self.state[rows], terms, self.counts.size)
            squares, counts = np.bincount(self.state[rows], terms**2, sums.size), self.counts
        else:
            by_draw = np.bincount(self.draw[rows], terms)
            sums, squares, counts = by_draw.sum(), by_draw @ by_draw, self.draw.max() + 1
        # One record cannot show its scatter, so its whole square is counted.
        scatter = (counts * squares - sums**2) / np.maximum(counts - 1, 1)
        return max(float(np.sum(np.where(counts > 1, scatter, squares))), 0.0)
