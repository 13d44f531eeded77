"""The records of a study's table: the sea state and the random numbers that each row is of.

A table may have been joined to others, sorted, filtered or saved since `monte_carlo` made it. Every
study numbers its states from 0, so a number alone does not name a state. The rows are put in one
order here, and a table that is no longer a fair sample of its states is refused.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.studies import _fair_sample
from wavecore.studies._table import StudyTable

if TYPE_CHECKING:
    import pandas as pd

# A state's labels that differ by less than this are the same, as a file may keep only six digits.
_SAVED_ROUNDING = 1e-5


@dataclass(frozen=True, eq=False)
class Records:
    """The rows of one channel, in the order of their state, seed and realisation."""

    study: StudyTable
    state_of_row: Array
    """Numbered from 0, in the order of the study's own numbers unless those repeat."""
    draw_of_row: Array
    """Records with the same number here may share their random numbers."""
    seed_of_draw: Array
    """Numbered from 0. Draws of different seeds are independent."""
    weights: Array
    """Those of importance sampling, which are 1 in a plain study."""

    @classmethod
    def of(cls, whole: StudyTable, channel: int | None = None) -> Records:
        """`channel` is the user's argument."""
        study = whole.of_channel(channel)
        if study.rows.empty:
            raise ValueError("table has no rows")
        state = _states(study)
        seed = _codes(study.rows, ["seed"] if study.has_own_seeds else [])
        realization = _realizations(study, state)
        state = _with_repeated_states(study, state, _combined(state, seed, realization))
        run = _combined(state, seed)
        _fair_sample.check_sample(study, run, realization, _combined(run, realization))

        order = np.lexsort((realization, seed, state))
        study = study.with_rows(study.rows.iloc[order])
        state = state[order]
        seed = seed[order]
        realization = realization[order]

        draw = _combined(seed, realization)
        seed_of_draw = np.empty(draw.max() + 1, int)
        seed_of_draw[draw] = seed
        return cls(study, state, draw, seed_of_draw, _fair_sample.weights(study, state))

    @property
    def counts(self) -> Array:
        """How many records each sea state has."""
        return np.bincount(self.state_of_row)

    @property
    def states(self) -> pd.DataFrame:
        """The first row of each sea state."""
        counts = self.counts
        return self.study.rows.iloc[np.cumsum(counts) - counts]

    def rows_by_state(self) -> list[Array]:
        """The places of each sea state's rows."""
        return np.split(np.arange(self.state_of_row.size), np.cumsum(self.counts)[:-1])


def _combined(*keys: Array) -> Array:
    """A number from 0 for each combination of some keys, which ascends as they do."""
    codes = np.zeros(keys[0].size, int)
    for key in keys:
        values, ranks = np.unique(key, return_inverse=True)
        _, codes = np.unique(codes * values.size + ranks, return_inverse=True)
    return codes


def _codes(rows: pd.DataFrame, names: list[str]) -> Array:
    """The same for some columns of any type, where a missing value is a value too."""
    if not names:
        return np.zeros(len(rows), int)
    return np.asarray(rows.groupby(names, dropna=False, observed=True).ngroup())


def _split_by_label(state: Array, label: pd.Series) -> Array:
    """The states again, with rows that differ in this label set apart."""
    if label.dtype.kind not in "fiu" or label.name == "time":
        return _combined(state, label.astype(str).factorize()[0])
    values = label.to_numpy(float, na_value=np.nan)
    order = np.lexsort((values, state))
    ascending = values[order]
    is_alike = np.isclose(ascending[1:], ascending[:-1], _SAVED_ROUNDING, atol=0, equal_nan=True)
    starts_a_state = ~is_alike | (np.diff(state[order]) != 0)
    split = np.empty_like(state)
    split[order] = np.append(0, np.cumsum(starts_a_state))
    return split


def _states(study: StudyTable) -> Array:
    """The sea state of each row, which is known by its number and its labels together."""
    rows = study.rows
    numbered = _codes(rows, ["state"] if "state" in rows else [])
    fewest_states = _fewest_states(study, numbered)
    state = numbered
    for name in study.label_columns:
        split = _split_by_label(state, rows[name])
        # A statistic of the user's own may be named as a label is, such as `tp` or `time`.
        count = split.max() + 1
        varies_by_record = count > max(state.max() + 1, len(rows) / 2, fewest_states)
        if study.is_of_states(name) or not varies_by_record:
            state = split
        elif study.occurrence is not None and name == study.occurrence.column:
            raise ValueError(
                f"{name} differs between the records of a sea state, so it cannot say how often "
                "the state occurs; rename that column"
            )
    if "state" not in rows and state.any() and study.has_own_seeds:
        state = _combined(state, _codes(rows, ["seed"]))
    if state.max() == numbered.max():
        return numbered
    return _in_order_of_rows(state)


def _fewest_states(study: StudyTable, numbered: Array) -> int:
    """How many sea states the rows show by repeating a realisation, as each has it only once."""
    may_be_seeds = study.settings.are_lost and study.occurrence is None
    if may_be_seeds or "realization" not in study.rows:
        return 0
    repeats = study.rows.groupby([numbered, "realization"]).size()
    return int(repeats.groupby(level=0).max().sum())


def _in_order_of_rows(state: Array) -> Array:
    """The states, numbered in the order in which they first appear."""
    _, first_rows = np.unique(state, return_index=True)
    return _combined(first_rows[state])


def _with_repeated_states(study: StudyTable, state: Array, record: Array) -> Array:
    """The states again, with those set apart that the parts of a history have in common."""
    has_repeats = record.max() + 1 < record.size
    if not has_repeats or not _fair_sample.repeats_are_other_states(study, record):
        return state
    turn = np.asarray(study.rows.groupby(record).cumcount())
    return _in_order_of_rows(_combined(state, turn))


def _realizations(study: StudyTable, state: Array) -> Array:
    """The number of each row's realisation, or else its place in its state."""
    if "realization" in study.rows:
        return checks.series("realization", study.rows["realization"])
    _fair_sample.check_unnumbered(study, state)
    return np.asarray(study.rows.groupby(state).cumcount())
