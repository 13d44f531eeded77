"""Fatigue over a structure's life."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.studies import _short_records, _weighted
from wavecore.studies._climate import WaveClimate
from wavecore.studies._occurrence import YEAR
from wavecore.studies._table import StudyTable

if TYPE_CHECKING:
    import pandas as pd

# A sample must be worth more than one record, beyond rounding, to show its scatter.
_ONE_RECORD = 1 + 1e-9


class _LifetimeDamage(NamedTuple):
    total: float
    shares: Array
    """The part of the total that each sea state gives."""
    relative_error: float
    """The standard error, over the total."""
    effective_size: float
    """The effective sample size of a sea state, averaged over the damage that they do."""

    def margin(self, tail: float) -> float:
        """Half the width of the confidence interval, from Student's t distribution."""
        from scipy.special import stdtrit

        if not self.effective_size > _ONE_RECORD:
            return math.inf
        t_quantile = float(stdtrit(self.effective_size - 1, 1 - tail))
        return self.total * t_quantile * self.relative_error


def _lifetime_damage(climate: WaveClimate, years: float) -> _LifetimeDamage:
    """D = N Σ p d: a life has N records, and a state has a share p of them with mean damage d."""
    state = climate.state_of_row
    records_in_life = years * YEAR / climate.duration
    records_in_state = records_in_life * climate.time_shares

    # Damage is no rare event, so weights that sum to 1 in each state give it far less scatter.
    weights = climate.weights / climate.sum_by_state(climate.weights)[state]
    mean_damage = climate.sum_by_state(weights * climate.values)
    state_damage = records_in_state * mean_damage
    total = float(state_damage.sum())

    # The errors are taken relative to the total, as the square of a damage might overflow.
    scale = total or 1.0
    deviations = records_in_state[state] * weights * (climate.values - mean_damage[state])
    # The scatter is judged between draws, and pooled studies have fewer of those than records.
    effective_sizes = np.minimum(1 / climate.sum_by_state(weights**2), climate.draw_counts.sum())
    return _LifetimeDamage(
        total=total,
        shares=state_damage / scale,
        relative_error=math.sqrt(climate.variance_of_sum(deviations / scale)),
        effective_size=float(np.average(effective_sizes, weights=state_damage + _weighted.TINY)),
    )


def lifetime_fatigue(
    table: pd.DataFrame,
    years: float,
    *,
    cycles: float = 1e7,
    channel: int | None = None,
    confidence: float = 0.95,
    duration: float | None = None,
    fatigue: float | None = None,
) -> pd.DataFrame:
    """The damage of a study's sea states summed over a life, and its equivalent range.

    Args:
        table: A `monte_carlo` study with `fatigue=`, of one sea or of states as in `return_level`.
        years: The life.
        cycles: How many cycles of the equivalent range do the same damage. For a 1 Hz equivalent,
            give the seconds of the life.
        channel: Which one, if the study has several.
        confidence: The probability that the confidence interval holds the true value.
        duration: Of each record in s, for a table that was read from a file.
        fatigue: The study's S–N slope m, likewise.

    Returns:
        `estimate`, `low` and `high` of the `damage`, Σ count × range^m, and of the
        `equivalent_range` in the channel's unit. Miner's sum for an S–N curve N = a/range^m is the
        damage over a. `attrs["share"]` lists the part that each state gives.

    Examples:
        >>> from wavecore import monte_carlo, spectra
        >>> sea = spectra.jonswap(hs=2, tp=8)
        >>> table = monte_carlo(sea, duration=1800, dt=0.25, realizations=20, seed=1, fatigue=3)
        >>> print(lifetime_fatigue(table, years=25)["estimate"]["equivalent_range"].round(1))
        3.6
    """
    import pandas as pd

    study = StudyTable.read(table)
    slope = study.fatigue_slope(fatigue)
    climate = WaveClimate.of(study, "damage", channel, duration)
    tail = _weighted.tail_probability(confidence)

    life = _lifetime_damage(climate, checks.positive("years", years))
    _short_records.check_damage(climate, life.shares, slope)
    margin = life.margin(tail)
    damage = np.array([life.total, max(life.total - margin, 0.0), life.total + margin])
    equivalent_range = (damage / checks.positive("cycles", cycles)) ** (1 / slope)

    index = pd.Index(["damage", "equivalent_range"], name="figure")
    result = pd.DataFrame([damage, equivalent_range], index, ["estimate", "low", "high"])
    result.attrs["share"] = life.shares.tolist()
    return result
