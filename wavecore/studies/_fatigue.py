"""Fatigue over a structure's life."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from wavecore._support import checks
from wavecore.studies import _weighted
from wavecore.studies._climate import YEAR, Climate

if TYPE_CHECKING:
    import pandas as pd


def _slope(table: pd.DataFrame, given: float | None) -> float:
    stored = table.attrs.get("fatigue")
    if "damage" not in table:
        raise ValueError("table has no damage; give monte_carlo the S–N slope with fatigue=")
    if stored is None and given is None:
        raise ValueError("table has lost its attrs; give the slope of its damage with fatigue=")
    if None not in (stored, given) and stored != given:
        raise ValueError(f"fatigue is {given}, but the damage was summed with {stored:g}")
    return checks.positive("fatigue", stored or given)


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
        confidence: The chance that the limits hold the true value.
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
    from scipy.special import stdtrit

    slope = _slope(checks.instance("table", table, pd.DataFrame), fatigue)
    climate, tail = Climate(table, "damage", channel, duration), _weighted.tail_share(confidence)
    records = checks.positive("years", years) * YEAR / climate.duration
    # Damage is no rare event, so weights that sum to 1 in each state give it far less scatter.
    state, weights = climate.state, climate.weights
    weights = weights / np.bincount(state, weights)[state]
    means = np.bincount(state, weights * climate.values)
    parts = records * climate.shares * means
    terms = records * climate.shares[state] * weights * (climate.values - means[state])
    total, spread = float(parts.sum()), math.inf
    worth = 1 / np.bincount(state, weights**2)
    if (draws := float(np.average(worth, weights=parts + 1e-300))) > 1 + 1e-9:
        scatter = math.sqrt(climate.variance(terms / (total or 1.0), slice(None)))
        spread = total * stdtrit(draws - 1, 1 - tail) * scatter
    damage = np.array([total, max(total - spread, 0.0), total + spread])
    ranges = (damage / checks.positive("cycles", cycles)) ** (1 / slope)
    index = pd.Index(["damage", "equivalent_range"], name="figure")
    result = pd.DataFrame([damage, ranges], index, ["estimate", "low", "high"])
    result.attrs["share"] = (parts / (total or 1.0)).tolist()
    return result
