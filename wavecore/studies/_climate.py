"""A study as a wave climate: records of sea states that each hold a share of the time."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.studies._table import Occurrence, StudyTable, occurrence_in

if TYPE_CHECKING:
    import pandas as pd

YEAR = 365.25 * 86400  # s
_HOUR = 3600  # s
_ROUNDING = 0.02  # how far the rounded shares of a published table may sum from the whole


def _shares_from_hours(name: str, hours: Array) -> Array:
    total = float(hours.sum())
    if total * _HOUR < (1 - _ROUNDING) * YEAR:
        checks.warn(
            f"the states' {name} sum to {total:g}, which is under a year, and are scaled up to "
            "all of the time; if the rest is calm, give their probability instead"
        )
    return hours / total


def _shares_from_probabilities(occurrence: Occurrence, probabilities: Array) -> Array:
    name = occurrence.column
    total = float(probabilities.sum())
    whole = 100.0 if occurrence.in_percent else 1.0
    if total < (1 - _ROUNDING) * whole:
        checks.warn(f"the states' {name} sums to {total:g}; the rest of the time is taken as calm")
        return probabilities / whole
    if total > (1 + _ROUNDING) * whole and not occurrence.may_be_counts:
        checks.warn(f"the states' {name} sums to {total:g}, and is scaled to {whole:g}")
    return probabilities / total


def _time_shares(study: StudyTable, states: pd.DataFrame) -> Array:
    """The share of the time that each sea state holds. `states` has a row for each."""
    occurrence = occurrence_in(states)
    if occurrence is None:
        if study.settings.history or len(states) == 1:
            return np.full(len(states), 1 / len(states))
        raise ValueError(
            "the sea states need a column `hours` or `probability`, or times that make them a "
            f"history; the table has {', '.join(map(str, study.rows))}"
        )
    amounts = checks.series(occurrence.column, states[occurrence.column], low=0)
    if not amounts.any():
        raise ValueError(f"{occurrence.column} is 0 for every sea state")
    if occurrence.in_hours:
        return _shares_from_hours(occurrence.column, amounts)
    return _shares_from_probabilities(occurrence, amounts)


def _significant_heights(
    rows: pd.DataFrame, states: pd.DataFrame, state_of_row: Array
) -> Array | None:
    """Each state's own `hs`, or else the mean Hm0 of its records."""
    if "hs" in states:
        return np.asarray(states["hs"])
    if "hm0" in rows:
        return np.bincount(state_of_row, rows["hm0"]) / np.bincount(state_of_row)
    return None


def _variance_of_sums(
    sums: Array | float, sums_of_squares: Array | float, counts: Array | int
) -> float:
    """The total variance of several sums, each of n independent terms x.

    That of one sum is n s² = (n Σx² - (Σx)²)/(n - 1).
    """
    from_scatter = (counts * sums_of_squares - sums**2) / np.maximum(counts - 1, 1)
    # One term cannot show its scatter, so its whole square is counted.
    variances = np.where(counts > 1, from_scatter, sums_of_squares)
    return max(float(variances.sum()), 0.0)


@dataclass(frozen=True, eq=False)
class WaveClimate:
    """One statistic of each record of one channel, with what makes a long-term mean of it."""

    duration: float
    """Of each record, in s."""
    independent: bool
    """Whether each sea state has its own random numbers."""

    values: Array
    """The statistic of each record."""
    weights: Array
    """The importance-sampling weight of each record."""
    state_of_row: Array
    """The sea state of each record, numbered from 0."""
    draw_of_row: Array
    """Records with the same number here share their random numbers, unless `independent`."""

    states: pd.DataFrame
    """The first row of each sea state."""
    record_counts: Array
    """How many records each sea state has."""
    time_shares: Array
    """The share of the time that each sea state holds."""
    heights: Array | None
    """The significant height of each sea state, if the table has one."""

    @classmethod
    def of(
        cls,
        study: StudyTable,
        column: str,
        channel: int | None = None,
        duration: float | None = None,
    ) -> WaveClimate:
        """`column`, `channel` and `duration` are the user's, and are checked here."""
        record_duration = study.record_duration(duration)
        records = study.of_channel(channel)
        checks.choice("column", column, [str(name) for name in study.rows.select_dtypes("number")])
        values = checks.series(column, records.rows[column])
        weights = records.weights()

        _, first_rows, state_of_row = np.unique(
            records.state_labels(), return_index=True, return_inverse=True
        )
        _, draw_of_row = np.unique(records.realization_numbers(), return_inverse=True)
        states = records.rows.iloc[first_rows]
        return cls(
            duration=record_duration,
            independent=records.is_independent,
            values=values,
            weights=weights,
            state_of_row=state_of_row,
            draw_of_row=draw_of_row,
            states=states,
            record_counts=np.bincount(state_of_row),
            time_shares=_time_shares(study, states),
            heights=_significant_heights(records.rows, states, state_of_row),
        )

    @property
    def state_count(self) -> int:
        return self.record_counts.size

    def record_mass(self) -> Array:
        """The long-term probability that each record stands for."""
        share_per_record = self.time_shares / self.record_counts
        mass: Array = self.weights * share_per_record[self.state_of_row]
        return mass

    def sum_by_state(self, terms: Array, rows: Array | slice = slice(None)) -> Array:
        """The sum in each sea state of `terms`, which has one for each of `rows`."""
        return np.bincount(self.state_of_row[rows], terms, self.state_count)

    def variance_of_sum(self, terms: Array, rows: Array | slice = slice(None)) -> float:
        """The sampling variance of the sum of `terms`, where records outside `rows` add 0."""
        if self.independent:
            sums = self.sum_by_state(terms, rows)
            sums_of_squares = self.sum_by_state(terms**2, rows)
            return _variance_of_sums(sums, sums_of_squares, self.record_counts)

        # Records that share their random numbers rise and fall together, so they make one term.
        by_draw = np.bincount(self.draw_of_row[rows], terms)
        draw_count = int(self.draw_of_row.max()) + 1
        return _variance_of_sums(float(by_draw.sum()), float(by_draw @ by_draw), draw_count)
