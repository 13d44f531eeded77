"""Checks that a table's rows are still a fair sample of each sea state, made with one setting."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.studies._table import StudyTable

if TYPE_CHECKING:
    import pandas as pd

# A fair sample is refused by a statistical test with about this probability.
_FALSE_ALARM = 1e-7
_STANDARD_ERRORS = 5.5  # the same, for a normal distribution
# Fewer evenly spaced numbers may be what a filter happened to leave.
_SHORTEST_RUN = 5
# A gap in the numbers is taken to lie between two studies if it and both of them are this long.
_SHORTEST_BLOCK = 10
# Rows without numbers may look alike by rounding, but not this share of them.
_MOST_ALIKE = 0.05
# Half the steps between shuffled rows rise, to within this. Nearly all do in a sorted table.
_MOST_TREND = 0.25
_MOST_CHANNELS = 64  # that are looked for in rows without numbers
# Statistics that differ by less than this differ only by rounding, in single precision or a file.
_ROUNDING = 1e-5
# One record in seven is not steered, so a weight is at most 7. Its mean is 1.
_WEIGHT_VARIANCE = 6.0

_KEEP_THE_INDEX = "keep the index when you save or join a study, or call reset_index() first"


def _with_waves(rows: pd.DataFrame) -> Array:
    """Which rows can be told apart by their statistics, as calm ones cannot."""
    if "hm0" not in rows:
        return np.zeros(len(rows), bool)
    return np.asarray(rows["hm0"] > 0)


def _copies(study: StudyTable, key: Array) -> int:
    """How many rows repeat an earlier one of the same key, but for rounding."""
    values = study.rows[study.statistic_columns].to_numpy(float)
    if not values.size:
        return 0
    # Copies come together in the order of their sums. Hm0 alone may be the same for all.
    order = np.lexsort((np.nansum(values, axis=1), key))
    ranked = values[order]
    is_alike = np.isclose(ranked[1:], ranked[:-1], _ROUNDING, atol=0, equal_nan=True).all(axis=1)
    is_copy = is_alike & (np.diff(key[order]) == 0) & _with_waves(study.rows)[order[1:]]
    return int(is_copy.sum())


def check_unnumbered(study: StudyTable, state: Array) -> None:
    """Rows without `realization` serve only where nothing suggests that they have been mixed."""
    rows = study.rows
    counts = np.bincount(state)
    made = study.settings.realizations
    states_are_whole = np.count_nonzero(np.diff(state)) == state.max()
    if state.any() and not ("state" in rows and states_are_whole):
        doubt = "its sea states cannot be told apart, nor their records paired"
    elif made is not None and (counts != len(made)).any():
        doubt = f"its {len(rows):,} rows are not the {len(made):,} records of each sea state"
    elif _copies(study, state) > _MOST_ALIKE * len(rows):
        doubt = "its rows repeat, as those of several states or channels may"
    elif not state.any() and _follows_a_pattern(rows):
        doubt = "its rows are sorted, or are of several states or channels"
    else:
        return
    raise ValueError(f"table has lost its index, and {doubt}; {_KEEP_THE_INDEX}")


def _follows_a_pattern(rows: pd.DataFrame) -> bool:
    """Whether Hm0 is correlated from row to row, as it is not in one sea's independent records."""
    if "hm0" not in rows or np.ptp(rows["hm0"]) <= _ROUNDING * rows["hm0"].max():
        return False
    centred = np.asarray(rows["hm0"].rank()) - (len(rows) + 1) / 2
    lags = range(1, min(len(rows) // 2, _MOST_CHANNELS) + 1)
    correlation = np.array([centred[lag:] @ centred[:-lag] for lag in lags]) / (centred @ centred)
    return bool(np.abs(correlation).max() > _STANDARD_ERRORS / math.sqrt(len(rows)))


def repeats_are_other_states(study: StudyTable, record: Array) -> bool:
    """Whether rows with the same `record` are of a history that was run in parts.

    A history's rows need not hold their times, and a buoy often reports the same state again.
    """
    rows = study.rows
    settings = study.settings
    if not settings.history or "time" in rows or "state" not in rows:
        return False
    channel_is_known = "channel" in rows or settings.combined or len(settings.channels) == 1
    # Each part numbers its states from 0, so no number has more rows than the one before it.
    counts = rows.groupby("state").size()
    are_whole_parts = counts.index[0] == 0 and counts.is_monotonic_decreasing
    if not (channel_is_known and are_whole_parts):
        return False
    if _are_all_copies(study, record):
        # If nothing is there only once, the table was joined to itself.
        return bool(np.bincount(record).min() == 1)
    # The same parameters give the same records, whereas spectra have no labels to compare.
    return not study.label_columns


def _is_a_bootstrap(study: StudyTable, record: Array) -> bool:
    """Whether the rows look drawn with replacement: in no order, some once and some again.

    Rows that were drawn without it cannot be told from those of a filter that were then shuffled.
    """
    times_drawn = np.bincount(record)
    if times_drawn.min() > 1 or times_drawn.max() == 1:
        return False
    share_of_rises = np.mean(np.diff(record) > 0)
    is_shuffled = abs(share_of_rises - 0.5) < _MOST_TREND
    return bool(is_shuffled and _are_all_copies(study, record))


def _are_all_copies(study: StudyTable, record: Array) -> bool:
    """Whether every row that repeats a `record` has the same statistics."""
    is_repeat = np.asarray(study.rows.groupby(record).cumcount() > 0) & _with_waves(study.rows)
    return bool(_copies(study, record) == is_repeat.sum())


def _check_repeats(study: StudyTable, record: Array) -> None:
    """Rows with the same `record`, which is a state's realisation, can only be of other seeds."""
    repeats = record.size - (int(record.max()) + 1)
    if not repeats:
        return
    copies = _copies(study, record)
    if copies:
        raise ValueError(
            f"table holds {copies:,} of its records twice; if they are copies, drop them with "
            "reset_index().drop_duplicates(), and if they are of other sea states, give each "
            "state its own number in `state`"
        )
    differing = _differing_statistic(study, record)
    if differing or not study.settings.are_lost:
        sign = f" (their {differing} differs)" if differing else ""
        raise ValueError(
            f"{repeats:,} rows of table repeat the realisations of a sea state with another sea, "
            f"channel or setting{sign}; take the studies one at a time, or if they are of other "
            "sea states, give each state its own number in `state`"
        )
    checks.warn(
        f"{repeats:,} rows of table repeat the realisations of a sea state, and are taken as more "
        "records of it, which is right only if the studies differ in nothing but their seed; "
        "if so, give each study's rows their seed in a last column `seed`"
    )


def _differing_statistic(study: StudyTable, record: Array) -> str | None:
    """One whose mean differs between two joined studies, by Student's test of their pairs."""
    from scipy.special import stdtrit

    turn = np.asarray(study.rows.groupby(record).cumcount())
    _, first_rows = np.unique(record, return_index=True)
    later = np.flatnonzero((turn == 1) & _with_waves(study.rows))
    earlier = first_rows[record[later]]
    # Once the rows are sorted, the earlier of a pair is no longer that of the first study.
    if not later.size or earlier.max() > later.min():
        return None
    for name in study.statistic_columns:
        size = np.abs(study.rows[name].to_numpy(float))
        is_known = (size[earlier] > 0) & (size[later] > 0)
        change = np.log(size[later][is_known] / size[earlier][is_known])
        if change.size < 2:
            continue
        standard_error = change.std(ddof=1) / math.sqrt(change.size)
        allowed = -stdtrit(change.size - 1, _FALSE_ALARM) * standard_error + _ROUNDING
        if abs(change.mean()) > allowed:
            return name
    return None


def check_sample(study: StudyTable, run: Array, realization: Array, record: Array) -> None:
    """Refuse copies, and realisations that look chosen by their values and not by their numbers.

    `run` numbers each seed of each sea state, and `record` each realisation of a run.
    """
    is_complete = _is_complete(study, run, realization)
    if not is_complete and _is_a_bootstrap(study, record):
        checks.warn(
            "table's rows seem drawn with replacement, as in a bootstrap; the design value is "
            "right only if they were drawn blindly from the whole study"
        )
        return
    _check_repeats(study, record)
    if not is_complete:
        raise ValueError(
            "table lacks some realisations of a sea state, and records that were chosen by "
            "their values give a wrong design value; use the whole table, or if they were "
            "chosen blindly, number them again from 0 in `realization`"
        )


def _is_complete(study: StudyTable, run: Array, realization: Array) -> bool:
    """Whether each run has all the realisations that were made, or a regular part of them."""
    made = study.settings.realizations
    if made is not None and np.isin(realization, made).all():
        realization = np.searchsorted(np.sort(made), realization)
    order = np.lexsort((realization, run))
    runs = np.split(realization[order], np.flatnonzero(np.diff(run[order])) + 1)
    distinct = {numbers.tobytes(): numbers for numbers in runs}
    all_agree = len(runs) > 1 and len(distinct) == 1
    return all(
        _is_regular(np.unique(numbers), all_agree, may_be_joined=made is None)
        for numbers in distinct.values()
    )


def _is_regular(numbers: Array, all_agree: bool, may_be_joined: bool) -> bool:
    """Whether ascending numbers are evenly spaced, or are the long ranges of several studies."""
    steps = np.diff(numbers)
    if (steps == steps[:1]).all():
        is_the_first_few = numbers[-1] == numbers.size - 1
        return bool(is_the_first_few or all_agree or numbers.size >= _SHORTEST_RUN)
    gaps = np.flatnonzero(steps > 1)
    block_sizes = np.diff([-1, *gaps, steps.size])
    gap_sizes = steps[gaps] - 1
    return may_be_joined and min(*block_sizes, *gap_sizes, _SHORTEST_BLOCK) == _SHORTEST_BLOCK


def weights(study: StudyTable, state: Array) -> Array:
    """The importance-sampling weight of each row, which is 1 in a plain study."""
    if not _is_weighted(study, state):
        return np.ones(state.size)
    if "weight" not in study.rows:
        raise ValueError("table is from tail sampling, but has lost its column `weight`")
    if study.rows["weight"].isna().any():
        raise ValueError(
            "table has rows without a weight; if it joins a plain study to one of tail sampling, "
            "give the plain rows a `weight` of 1"
        )
    found = checks.series("weight", study.rows["weight"], low=0)
    if not found.all():
        raise ValueError(
            f"weight is 0 in {np.count_nonzero(found == 0):,} rows, as when a file keeps too few "
            "decimals; the highest records have the least weight, so save it in full"
        )
    counts = np.bincount(state)
    means = np.bincount(state, found) / counts
    is_off = np.abs(means - 1) > _STANDARD_ERRORS * np.sqrt(_WEIGHT_VARIANCE / counts)
    if is_off.any():
        raise ValueError(
            f"weight averages {means[is_off][0]:.3g} in a sea state, where tail sampling gives 1, "
            "so rows were chosen by their values or the weights were scaled; if the column is "
            "your own, rename it"
        )
    return found


def _is_weighted(study: StudyTable, state: Array) -> bool:
    if not study.settings.are_lost:
        return study.settings.sampling == "tail"
    if "weight" not in study.rows:
        return False
    # A state's own column of that name is the same in all its records.
    by_state = study.rows["weight"].groupby(state)
    spread = by_state.max() - by_state.min()
    varies = bool((spread > _ROUNDING * by_state.max()).any())
    can_vary = (np.bincount(state, _with_waves(study.rows)) > 1).any()
    return varies or not (can_vary or study.is_of_states("weight"))
