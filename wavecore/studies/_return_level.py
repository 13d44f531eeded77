"""The level that is passed once in so many years.

The words mass, rank and tail are used as in `_weighted`.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array, Scalar
from wavecore.studies import _short_records, _weighted
from wavecore.studies._climate import WaveClimate
from wavecore.studies._occurrence import YEAR
from wavecore.studies._table import StudyTable
from wavecore.studies._weighted import LEAST_EFFECTIVE_SIZE, Interval, PlausibleRanks

if TYPE_CHECKING:
    import pandas as pd

# The mean excess of this many of a state's highest records says how fast its tail falls.
_TOP_RECORDS = 20
# Beyond this, exp(-x) underflows.
_LARGEST_EXPONENT = 700
# A level is in doubt if more of its probability may come from states whose records all lie below.
_MOST_UNSAMPLED_SHARE = 0.1
# States with this much of the greatest significant height count as the highest.
_HIGHEST_CLASS = 0.95
# A level is in doubt if the highest states give more of its probability than this.
_MOST_SHARE_FROM_HIGHEST = 0.25

_ADVICE = "use more realisations, or tail sampling that is steered to this quantity"


class Estimate(NamedTuple):
    """A level, and its confidence interval."""

    estimate: float
    low: float
    high: float


class _StateTails(NamedTuple):
    """Each sea state's distribution beyond its highest record, taken to be exponential."""

    highest: Array
    mass: Array
    """Of the highest record."""
    scale: Array
    """The rise in level over which the probability falls by a factor of e."""

    @classmethod
    def of(cls, values: Array, mass: Array, state: Array) -> _StateTails:
        """From the value, mass and state of each record, ranked from the highest down."""
        by_state = np.argsort(state, kind="stable")
        state_starts = np.flatnonzero(np.diff(state[by_state])) + 1
        top_ranks = []
        mean_excesses = []
        for ranks in np.split(by_state, state_starts):
            top_values = values[ranks[:_TOP_RECORDS]]
            excesses = top_values[:-1] - top_values[-1]
            top_ranks.append(ranks[0])
            mean_excesses.append(excesses.mean() if excesses.size else 0.0)
        return cls(values[top_ranks], mass[top_ranks], np.array(mean_excesses) + _weighted.TINY)

    def unsampled_probability(self, level: float) -> float:
        """The probability of the level that comes from states whose records never reach it."""
        below = self.highest < level
        scale = self.scale[below]
        shortfall = np.minimum(level - self.highest[below], _LARGEST_EXPONENT * scale)
        return float(self.mass[below] @ np.exp(-shortfall / scale))


@dataclass(frozen=True, eq=False)
class LongTermDistribution:
    """The probability that a record of a wave climate reaches each level.

    The arrays hold the records that can occur, ranked from the most extreme.
    """

    climate: WaveClimate
    is_trough: bool
    """Whether low values are the extreme ones, so that `values` have their sign changed."""
    rows: Array
    """The place of each record in the climate."""
    values: Array
    mass: Array
    exceedance: Array
    """The probability of reaching each value."""
    state_tails: _StateTails

    @classmethod
    def of(cls, climate: WaveClimate, column: str) -> LongTermDistribution:
        is_trough = column == "min_trough"
        all_values = -climate.values if is_trough else climate.values
        all_mass = climate.record_mass()
        occurring = np.flatnonzero(all_mass)
        rows = occurring[_weighted.ranking(all_values[occurring], all_mass[occurring])]
        values = all_values[rows]
        mass = all_mass[rows]
        state_tails = _StateTails.of(values, mass, climate.state_of_row[rows])
        return cls(climate, is_trough, rows, values, mass, np.cumsum(mass), state_tails)

    def level(self, probability: float, tail: float) -> Estimate:
        """The level that a record passes with this probability."""
        low, high = self._level_interval(probability, tail)
        interpolated = _weighted.level_at(probability, self.values, self.mass, self.exceedance)
        estimate = min(max(float(interpolated), low), high)
        if self.is_trough:
            return Estimate(-estimate, low=-high, high=-low)
        return Estimate(estimate, low, high)

    def shares(self, probability: float) -> Array:
        """The part of this probability that each sea state gives."""
        beyond = self._ranks_beyond(probability)
        by_state = self.climate.sum_by_state(self.mass[beyond], self.rows[beyond])
        shares: Array = by_state / by_state.sum()
        return shares

    def effective_size_beyond(self, probability: float) -> float:
        """The effective sample size of the records beyond the level that has this probability."""
        beyond = self._ranks_beyond(probability)
        shares = self.mass[beyond] / self.mass[beyond].sum()
        independent_shares, _ = self.climate.by_draw(shares, self.rows[beyond])
        return _weighted.effective_size(independent_shares)

    def unsampled_probability(self, probability: float) -> float:
        """What might be added to this probability by states whose records never reach its level."""
        level = self.values[self._ranks_beyond(probability)][-1]
        return self.state_tails.unsampled_probability(level)

    def _ranks_beyond(self, probability: float) -> slice:
        """The most extreme records, as many as make up this probability."""
        return slice(int(np.searchsorted(self.exceedance, probability)) + 1)

    def _exceedance_interval(self, rank: int, tail: float) -> Interval:
        """The confidence interval of the probability of reaching the value of this rank."""
        reaching = slice(rank + 1)
        variance = self.climate.variance_of_sum(self.mass[reaching], self.rows[reaching])
        # The sample may have missed a record as heavy as any of these, or as the next one down.
        missed_mass = self.mass[: rank + 2].max()
        sampled = _weighted.probability_interval(self.exceedance[rank], variance, missed_mass, tail)
        unsampled = self.state_tails.unsampled_probability(self.values[rank])
        return Interval(sampled.low, sampled.high + unsampled)

    def _level_interval(self, probability: float, tail: float) -> Interval:
        """The nearest value on each side whose own probability is surely not this one.

        That is one record higher than in `WeightedSample.level_interval`. What unsampled states may
        add falls smoothly with the level, so the interval may end anywhere between two records.
        """
        ranks = PlausibleRanks.of(
            probability, self.exceedance, lambda rank: self._exceedance_interval(rank, tail)
        )
        return Interval(
            low=float(self.values[ranks.stop]) if ranks.stop < self.values.size else -math.inf,
            high=float(self.values[ranks.start - 1]) if ranks.start > 0 else math.inf,
        )


def exceedance_probability(years: float, duration: float) -> float:
    """The probability that one record passes the level that is passed once in `years`."""
    probability = duration / (years * YEAR)
    if not probability < 1:
        raise ValueError(f"years must be longer than one record of {duration:g} s, got {years:g}")
    return probability


def _warn_of_doubts(
    distribution: LongTermDistribution, probability: float, years: float, column: str
) -> None:
    level_name = f"the {years:g}-year level"
    if probability < distribution.mass[0]:
        checks.warn(
            f"{level_name} lies beyond every record, so its estimate is only the highest; {_ADVICE}"
        )
        return
    _warn_of_few_records(distribution, probability, level_name)
    _warn_of_highest_states(distribution, probability, level_name)
    if column in _short_records.EXTREMES:
        shares = distribution.shares(probability)
        _short_records.check_level(distribution.climate, level_name, shares, probability)


def _warn_of_few_records(
    distribution: LongTermDistribution, probability: float, level_name: str
) -> None:
    size = distribution.effective_size_beyond(probability)
    if size < LEAST_EFFECTIVE_SIZE:
        checks.warn(
            f"too few records carry {level_name}: those beyond it are worth {size:.2g} equal ones "
            f"(under {LEAST_EFFECTIVE_SIZE}), so even its confidence interval is unsure; "
            f"{_ADVICE}"
        )
    elif distribution.unsampled_probability(probability) > _MOST_UNSAMPLED_SHARE * probability:
        checks.warn(
            f"{level_name} may be too low, as common sea states come near it but have too few "
            f"records to reach it; {_ADVICE}"
        )


def _warn_of_highest_states(
    distribution: LongTermDistribution, probability: float, level_name: str
) -> None:
    climate = distribution.climate
    if climate.heights is None or climate.state_count == 1:
        return
    highest = climate.heights[climate.time_shares > 0].max()
    in_highest_class = climate.heights >= _HIGHEST_CLASS * highest
    share = distribution.shares(probability)[in_highest_class].sum()
    if share > _MOST_SHARE_FROM_HIGHEST:
        checks.warn(
            f"{level_name} rests on the highest sea states (Hs or Hm0 {highest:.3g}), "
            f"which give {share:.0%} of its probability; higher ones that were never "
            "observed would raise it, so extend the table with a fitted distribution"
        )


@overload
def return_level(
    table: pd.DataFrame,
    years: Scalar = ...,
    column: str = ...,
    *,
    channel: int | None = ...,
    confidence: float = ...,
    duration: float | None = ...,
) -> pd.Series: ...
@overload
def return_level(
    table: pd.DataFrame,
    years: ArrayLike,
    column: str = ...,
    *,
    channel: int | None = ...,
    confidence: float = ...,
    duration: float | None = ...,
) -> pd.DataFrame: ...
def return_level(
    table: pd.DataFrame,
    years: ArrayLike = 100,
    column: str = "max_crest",
    *,
    channel: int | None = None,
    confidence: float = 0.95,
    duration: float | None = None,
) -> pd.Series | pd.DataFrame:
    """The level that one sea state's highest value passes once in `years`, on average.

    Args:
        table: A `monte_carlo` study of sea states that have `hours` or `probability`, or that are
            a history in time, whose rows then count equally. Tail sampling's weights are applied.
            It may be several studies joined by `pd.concat`, with their index.
        years: The return period, or several.
        column: The statistic of each record. For `min_trough` the level is a low one.
        channel: Which one, if the study has several.
        confidence: The probability that the confidence interval holds the true value. It covers
            the scatter of the records, and not the uncertainty of the sea states.
        duration: Of each record in s, for a table that was read from a file.

    Returns:
        A Series of `estimate`, `low` and `high`, whose `attrs["share"]` lists the part of the
        probability that each state gives. For several periods it is a DataFrame, with a list for
        each.

    Examples:
        >>> from wavecore import monte_carlo
        >>> states = {"hs": [2, 4, 6], "tp": [7, 9, 11], "probability": [0.9, 0.0999, 0.0001]}
        >>> tail = {"amplitudes": "rayleigh", "sampling": "tail", "seed": 1}
        >>> table = monte_carlo(states, duration=1800, dt=0.5, realizations=300, **tail)
        >>> round(return_level(table, years=0.05)["estimate"])
        4
    """
    import pandas as pd

    given_years = checks.array("years", years)
    tail = _weighted.tail_probability(confidence)
    checks.require("years", given_years, given_years > 0, "positive")
    climate = WaveClimate.of(StudyTable.read(table), column, channel, duration)
    distribution = LongTermDistribution.of(climate, column)
    periods = checks.series("years", np.atleast_1d(given_years))

    estimates = []
    shares = []
    for period in periods:
        probability = exceedance_probability(period, climate.duration)
        estimates.append(distribution.level(probability, tail))
        shares.append(distribution.shares(probability).tolist())
        _warn_of_doubts(distribution, probability, period, column)

    levels = pd.DataFrame(estimates, pd.Index(periods, name="years"), list(Estimate._fields))
    if given_years.ndim == 0:
        level = levels.iloc[0].rename(column)
        level.attrs["share"] = shares[0]
        return level
    levels.attrs["share"] = shares
    return levels
