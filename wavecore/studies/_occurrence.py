"""How often each sea state occurs: the column that says so, and each state's share of the time."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array

if TYPE_CHECKING:
    import pandas as pd

YEAR = 365.25 * 86400  # s
_HOUR = 3600  # s
_HOURS_A_DAY = 24
_ROUNDING = 0.02  # how far the rounded shares of a published table may sum from the whole
_FEWEST_TICKS = 4  # Fewer evenly spaced values, such as 1, 2 and 3, may well be durations.

# Such as "hours", "hours per year" and "Hours (h)".
_HOURS = re.compile(r"hours?([\W_]*(per|a|in)?[\W_]*(year|yr|y|h))?\W*", re.IGNORECASE)
# Such as "prob", "probability (%)" and "occurrence_percent".
_PROBABILITY = re.compile(r"(prob|probability|occurrences?)(\W*|[\W_]+percent\W*)", re.IGNORECASE)


class Occurrence(NamedTuple):
    """The column that says how often each sea state occurs."""

    column: str
    in_hours: bool
    """Whether it holds hours a year. Otherwise it holds probabilities or counts."""

    @property
    def whole(self) -> float:
        """What the column sums to when the states fill all of the time, unless it holds counts."""
        if self.in_hours:
            return YEAR / _HOUR
        in_percent = "%" in self.column or "percent" in self.column.lower()
        return 100.0 if in_percent else 1.0

    @property
    def may_be_counts(self) -> bool:
        """Hours and occurrences may sum to anything, whereas probabilities should not pass 1."""
        return "prob" not in self.column.lower()


def is_named_as_occurrence(name: object) -> bool:
    return bool(_HOURS.fullmatch(str(name)) or _PROBABILITY.fullmatch(str(name)))


def _is_a_clock(column: pd.Series, is_history: bool) -> bool:
    """Whether a column named for hours says when a state was, and not how long it lasts."""
    import pandas as pd

    name = str(column.name).lower()
    if "y" in name:  # It says "a year".
        return False
    hours = np.unique(pd.to_numeric(column, errors="coerce").dropna().to_numpy(float))
    if "hours" not in name:
        return is_history or bool((hours <= _HOURS_A_DAY).all())
    steps = np.diff(hours)
    ticks_evenly = hours.size >= _FEWEST_TICKS and np.allclose(steps, steps[0])
    return is_history and bool(ticks_evenly or 0 in hours)


def occurrence_in(table: pd.DataFrame, is_history: bool) -> Occurrence | None:
    """Of a study or of a table of sea states. Hours are preferred to a probability."""
    for name in table:
        if _HOURS.fullmatch(str(name)) and not _is_a_clock(table[name], is_history):
            return Occurrence(name, in_hours=True)
    for name in table:
        if _PROBABILITY.fullmatch(str(name)):
            return Occurrence(name, in_hours=False)
    return None


def time_shares(states: pd.DataFrame, is_history: bool) -> Array:
    """The share of the time that each sea state holds. `states` has a row for each."""
    occurrence = occurrence_in(states, is_history)
    if occurrence is None:
        return _equal_shares(states, is_history)
    name = occurrence.column
    amounts = checks.series(name, states[name], low=0)
    if not amounts.any():
        raise ValueError(f"{name} is 0 for every sea state")

    total = float(amounts.sum())
    falls_short = total < (1 - _ROUNDING) * occurrence.whole
    overshoots = total > (1 + _ROUNDING) * occurrence.whole
    if falls_short and not occurrence.in_hours:
        checks.warn(f"the states' {name} sums to {total:g}; the rest of the time is taken as calm")
        return amounts / occurrence.whole
    if falls_short:
        checks.warn(
            f"the states' {name} sum to {total:g}, which is under a year, and are scaled up to "
            "all of the time; if the rest is calm, give their probability instead"
        )
    elif overshoots and occurrence.may_be_counts:
        _warn_of_missing_states(states)
    elif overshoots:
        checks.warn(f"the states' {name} sums to {total:g}, and is scaled to {occurrence.whole:g}")
    return amounts / total


def _equal_shares(states: pd.DataFrame, is_history: bool) -> Array:
    if len(states) == 1:
        return np.ones(1)
    if not is_history:
        raise ValueError(
            "the sea states need a column `hours` or `probability`, or times that make them a "
            "history; if they are one that lost its attrs, give each the same `probability`; the "
            f"table has {', '.join(map(str, states))}"
        )
    for name in map(str, states):
        if _HOURS.fullmatch(name) and "hours" in name.lower():
            checks.warn(
                f"the history's {name} run like a clock, so its states count equally; if that "
                "column says how long each lasts, rename it `occurrences`"
            )
    _warn_of_missing_states(states)
    return np.full(len(states), 1 / len(states))


def _warn_of_missing_states(states: pd.DataFrame) -> None:
    """For shares that are scaled to fill the time, where their sum cannot show what is missing."""
    if "state" not in states or states["state"].dtype.kind != "i":
        return
    numbers = np.unique(states["state"])
    missing = int(numbers[-1]) + 1 - numbers.size
    if missing > 0:
        checks.warn(
            f"{missing:,} of the sea states numbered 0 to {numbers[-1]} are not in the table, and "
            "the others are scaled up to all of the time; if the rest is calm, give their "
            "probability instead"
        )
