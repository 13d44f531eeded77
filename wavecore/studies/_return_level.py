"""The level that is passed once in so many years."""

from __future__ import annotations

import math
from bisect import bisect_left
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.studies import _weighted
from wavecore.studies._climate import YEAR, Climate

if TYPE_CHECKING:
    import pandas as pd

_TOP_RECORDS = 20  # of each state, whose mean excess says how fast its tail falls
_MOST_UNSEEN = 0.1  # of the chance, from states whose records all lie below the level
_TOP_CLASS, _MOST_FROM_TOP = 0.95, 0.25  # of the highest Hs, and of the chance


class LongTerm:
    """The chance that a record of the climate reaches each level. Troughs are turned over."""

    def __init__(self, climate: Climate, column: str) -> None:
        self.climate, self.sign = climate, -1.0 if column == "min_trough" else 1.0
        values = self.sign * climate.values
        occurring = np.flatnonzero(climate.mass)
        self.rows = occurring[np.argsort(-values[occurring], kind="stable")]
        self.values, self.mass = values[self.rows], climate.mass[self.rows]
        self.chance = np.cumsum(self.mass)
        by_state = np.argsort(climate.state[self.rows], kind="stable")
        starts = np.flatnonzero(np.diff(climate.state[self.rows][by_state])) + 1
        ends = []
        for rows in np.split(by_state, starts):
            top = self.values[rows[:_TOP_RECORDS]]
            excess = float(np.mean(top[:-1] - top[-1])) if top.size > 1 else 0.0
            ends.append((top[0], self.mass[rows[0]], excess + 1e-300))
        self.ends = np.transpose(ends)

    def unseen(self, level: float) -> float:
        """The chance from states that never reach the level, if their tails are exponential."""
        highest, mass, scale = self.ends[:, self.ends[0] < level]
        return float(mass @ np.exp(-np.minimum(level - highest, 700 * scale) / scale))

    def limits(self, i: int, tail: float) -> tuple[float, float]:
        """Of the chance of reaching the value of rank i."""
        variance = self.climate.variance(self.mass[: i + 1], self.rows[: i + 1])
        heavy = self.mass[: i + 2].max()
        low, high = _weighted.chance_limits(self.chance[i], np.array(variance), heavy, tail)
        return float(low), float(high) + self.unseen(self.values[i])

    def level(self, chance: float, tail: float) -> tuple[float, float, float]:
        """The estimate and its limits."""
        size, middle = self.values.size, int(np.searchsorted(self.chance, chance))
        ranks = range(size)
        below = bisect_left(ranks, True, middle, key=lambda i: self.limits(i, tail)[0] > chance)
        above = bisect_left(ranks, True, 0, middle, key=lambda i: self.limits(i, tail)[1] >= chance)
        low = float(self.values[below]) if below < size else -math.inf
        high = float(self.values[above - 1]) if above else math.inf
        found = np.interp(math.log(chance), np.log(self.chance - self.mass / 2), self.values)
        estimate = min(max(float(found), low), high)
        return (estimate, low, high) if self.sign > 0 else (-estimate, -high, -low)

    def _beyond(self, chance: float) -> slice:
        return slice(int(np.searchsorted(self.chance, chance)) + 1)

    def shares(self, chance: float) -> Array:
        """What part of the chance each state gives."""
        top, climate = self._beyond(chance), self.climate
        sums = np.bincount(climate.state[self.rows[top]], self.mass[top], climate.counts.size)
        return sums / sums.sum()

    def doubts(self, chance: float, years: float) -> list[str]:
        top, climate, found = self._beyond(chance), self.climate, []
        mass, rows = self.mass[top] / self.mass[top].sum(), self.rows[top]
        merged = mass if climate.independent else np.bincount(climate.draw[rows], mass)
        count, what = 1 / float(merged @ merged), f"the {years:g}-year level"
        advice = "use more realisations, or tail sampling that is steered to this quantity"
        if chance < self.mass[0]:
            return [
                f"{what} lies beyond every record, so its estimate is only the highest; {advice}"
            ]
        if count < _weighted.FEWEST:
            found.append(
                f"too few records carry {what}: those beyond it are worth {count:.2g} equal ones "
                f"(under {_weighted.FEWEST}), so even its limits are unsure; {advice}"
            )
        elif self.unseen(self.values[top][-1]) > _MOST_UNSEEN * chance:
            found.append(
                f"{what} may be too low, as common sea states come near it but have too few "
                f"records to reach it; {advice}"
            )
        if climate.heights is not None and climate.counts.size > 1:
            highest = climate.heights[climate.shares > 0].max()
            share = self.shares(chance)[climate.heights >= _TOP_CLASS * highest].sum()
            if share > _MOST_FROM_TOP:
                found.append(
                    f"{what} rests on the highest sea states (Hs or Hm0 {highest:.3g}), "
                    f"which give {share:.0%} of its chance; higher ones that were never observed "
                    "would raise it, so extend the table with a fitted distribution"
                )
        return found


def chance_in(years: float, duration: float) -> float:
    """Of one record passing the level that is passed once in `years`."""
    if not (chance := duration / (years * YEAR)) < 1:
        raise ValueError(f"years must be longer than one record of {duration:g} s, got {years:g}")
    return chance


def return_level(
    table: pd.DataFrame,
    years: ArrayLike = 100,
    column: str = "max_crest",
    *,
    channel: int | None = None,
    confidence: float = 0.95,
    duration: float | None = None,
) -> Any:
    """The level that one sea state's highest value passes once in `years`, on average.

    Args:
        table: A `monte_carlo` study of sea states that have `hours` or `probability`, or that are
            a history in time, whose rows then count equally. Tail sampling's weights are applied.
        years: The return period, or several.
        column: The figure of each record. For `min_trough` the level is a low one.
        channel: Which one, if the study has several.
        confidence: The chance that the limits hold the true value. They cover the scatter of the
            records, and not the uncertainty of the sea states.
        duration: Of each record in s, for a table that was read from a file.

    Returns:
        A Series of `estimate`, `low` and `high`, whose `attrs["share"]` lists the part of the
        chance that each state gives. For several periods it is a DataFrame, with a list for each.

    Examples:
        >>> from wavecore import monte_carlo
        >>> states = {"hs": [2, 4, 6], "tp": [7, 9, 11], "probability": [0.9, 0.0999, 0.0001]}
        >>> tail = {"amplitudes": "rayleigh", "sampling": "tail", "seed": 1}
        >>> table = monte_carlo(states, duration=1800, dt=0.5, realizations=300, **tail)
        >>> round(return_level(table, years=0.05)["estimate"])
        4
    """
    import pandas as pd

    periods, tail = checks.array("years", years), _weighted.tail_share(confidence)
    checks.require("years", periods, periods > 0, "positive")
    curve = LongTerm(Climate(table, column, channel, duration), column)
    rows, shares = [], []
    for period in checks.series("years", np.atleast_1d(periods)):
        chance = chance_in(period, curve.climate.duration)
        rows.append(curve.level(chance, tail))
        shares.append(curve.shares(chance).tolist())
        for doubt in curve.doubts(chance, period):
            checks.warn(doubt)
    index = pd.Index(np.atleast_1d(periods), name="years")
    found = pd.DataFrame(rows, index, ["estimate", "low", "high"])
    result = found if periods.ndim else found.iloc[0].rename(column)
    result.attrs["share"] = shares if periods.ndim else shares[0]
    return result
