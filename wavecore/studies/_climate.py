"""A study as a wave climate: records of sea states that each hold a share of the time."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.studies._occurrence import time_shares
from wavecore.studies._records import Records
from wavecore.studies._table import StudyTable

if TYPE_CHECKING:
    import pandas as pd


def _significant_heights(
    rows: pd.DataFrame, states: pd.DataFrame, state_of_row: Array
) -> Array | None:
    """Each state's own `hs`, or else the mean Hm0 of its records."""
    if "hs" in states:
        return np.asarray(states["hs"])
    if "hm0" in rows:
        return np.bincount(state_of_row, rows["hm0"]) / np.bincount(state_of_row)
    return None


def _variance_of_sums(sums: Array, sums_of_squares: Array, counts: Array) -> float:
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
    records: Records
    values: Array
    """The statistic of each record."""

    states: pd.DataFrame
    """The first row of each sea state."""
    record_counts: Array
    """How many records each sea state has."""
    draw_counts: Array
    """How many draws each seed has."""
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
        checks.choice("column", column, [str(name) for name in study.rows.select_dtypes("number")])
        return cls.of_records(Records.of(study, channel), column, record_duration, study.is_history)

    @classmethod
    def of_records(
        cls, records: Records, column: str, duration: float, is_history: bool
    ) -> WaveClimate:
        rows = records.study.rows
        states = records.states
        return cls(
            duration=duration,
            records=records,
            values=checks.series(column, rows[column]),
            states=states,
            record_counts=records.counts,
            draw_counts=np.bincount(records.seed_of_draw),
            time_shares=time_shares(states, is_history),
            heights=_significant_heights(rows, states, records.state_of_row),
        )

    @property
    def weights(self) -> Array:
        return self.records.weights

    @property
    def state_of_row(self) -> Array:
        return self.records.state_of_row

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

    def mean_by_state(self, terms: Array) -> Array:
        """The unweighted mean in each sea state of `terms`, which has one for each record."""
        means: Array = self.sum_by_state(terms) / self.record_counts
        return means

    def by_draw(self, terms: Array, rows: Array | slice) -> tuple[Array, Array]:
        """The sums of `terms` that are independent of each other, and the seed of each.

        Records that share their random numbers rise and fall together, so they make one sum.
        """
        draws = self.records.draw_of_row[rows]
        seed_of_draw = self.records.seed_of_draw
        if seed_of_draw.size == self.values.size:  # No two records share a draw.
            return terms, seed_of_draw[draws]
        return np.bincount(draws, terms, seed_of_draw.size), seed_of_draw

    def variance_of_sum(self, terms: Array, rows: Array | slice = slice(None)) -> float:
        """The sampling variance of the sum of `terms`, where records outside `rows` add 0."""
        independent_terms, seeds = self.by_draw(terms, rows)
        seed_count = self.draw_counts.size
        sums = np.bincount(seeds, independent_terms, seed_count)
        sums_of_squares = np.bincount(seeds, independent_terms**2, seed_count)
        return _variance_of_sums(sums, sums_of_squares, self.draw_counts)
