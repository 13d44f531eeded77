"""The chance of a higher value, and its limits, from a weighted sample."""

from __future__ import annotations

import math
from bisect import bisect_left

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array

FEWEST = 10  # records' worth beyond a level; with fewer, the scatter itself is poorly known
_NEAR = 0.04  # of the records, on each side


def checked(weights: ArrayLike, size: int) -> Array:
    found = checks.series("weights", weights, low=0)
    if found.size != size or not found.any():
        raise ValueError(
            f"weights must have one for each of {size:,} values, and not all 0; "
            f"got {found.size:,} with a sum of {found.sum():g}"
        )
    return found


def tail_share(confidence: float) -> float:
    return (1 - checks.within("confidence", confidence, 0.01, 1 - 1e-9)) / 2


def _gamma_quantile(mean: Array, variance: Array, probability: float) -> Array:
    from scipy.special import gammaincinv

    count = np.maximum(mean**2 / np.maximum(variance, 1e-12 * mean**2 + 1e-320), 1e-300)
    return mean / count * gammaincinv(count, probability)


def chance_limits(
    chance: Array, variance: Array, heavy: ArrayLike, tail: float
) -> tuple[Array, Array]:
    """Those of a weighted count that may have missed one `heavy` record (Fay and Feuer 1997)."""
    rare = np.clip(np.minimum(chance, 1 - chance), 0, None)
    low = _gamma_quantile(rare, variance, tail)
    high = _gamma_quantile(rare + heavy, variance + np.square(heavy), 1 - tail)
    common = chance > 0.5
    return np.where(common, 1 - high, low), np.where(common, 1 - low, high)


def heaviest_at(values: Array, mass: Array, i: int) -> float:
    """The largest mass that a record at rank i might have, judged by the records around it.

    Where the weights have little to do with the values, a rare heavy record decides the chance,
    and a sample without one would otherwise claim to know it well.
    """
    reach = max(FEWEST, int(_NEAR * mass.size))
    near = slice(max(i - reach, 0), i + 1 + reach)
    offset, size = values[near] - values[max(i, 0)], np.log(mass[near] + 1e-300)
    centred = offset - offset.mean()
    slope = centred @ size / (centred @ centred or 1.0)
    return float(min(np.exp((size - slope * offset).max()), mass[near].max()))


class Sample:
    """Values from the highest down, and the chance of reaching each. Weights are relative."""

    def __init__(self, values: Array, weights: Array) -> None:
        order = np.argsort(-values[weights > 0], kind="stable")
        self.values = values[weights > 0][order]
        self.mass = weights[weights > 0][order] / weights.max()
        self.mass /= self.mass.sum()
        self.chance = np.minimum(np.cumsum(self.mass), 1.0)
        above = np.cumsum(self.mass**2)
        below = np.r_[np.cumsum(self.mass[::-1] ** 2)[-2::-1], 0.0]
        self.variance = above * (1 - self.chance) ** 2 + below * self.chance**2

    def level(self, chance: Array) -> Array:
        return np.interp(np.log(chance), np.log(self.chance - self.mass / 2), self.values)

    def records_beyond(self, chance: float) -> float:
        """How many records of equal weight the rarer side of this chance is worth."""
        count = int(np.searchsorted(self.chance, chance, side="right"))
        mass = self.mass[:count] if chance <= 0.5 else self.mass[count + 1 :]
        return float(1 / np.sum((mass / mass.sum()) ** 2)) if mass.size else 0.0

    def limits(self, i: int, tail: float) -> tuple[Array, Array]:
        """Of the chance of reaching the value of rank i."""
        heavy = heaviest_at(self.values, self.mass, i)
        return chance_limits(self.chance[i], self.variance[i], heavy, tail)

    def level_limits(self, chance: float, tail: float) -> tuple[float, float]:
        """The nearest values on each side of the estimate whose own chance is surely another."""

        size, middle = self.values.size, int(np.searchsorted(self.chance, chance))
        surely_more = bisect_left(
            range(size - 1),
            True,
            min(middle, size - 1),
            key=lambda i: bool(self.limits(i, tail)[0] > chance),
        )
        maybe = bisect_left(
            range(size), True, 0, middle, key=lambda i: bool(self.limits(i, tail)[1] >= chance)
        )
        low = self.values[surely_more] if surely_more < size - 1 else -math.inf
        return float(low), float(self.values[maybe]) if maybe else math.inf
