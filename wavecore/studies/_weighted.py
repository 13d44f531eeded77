"""Probabilities of exceedance, and their confidence intervals, from importance sampling.

Each record has a weight. Its *mass* is the probability that it stands for, and its *rank* is its
place among the records from the highest value down, counting from 0. `tail` is the probability
that a confidence interval leaves out on each side.
"""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array

# With a smaller effective sample size beyond a level, the scatter itself is poorly known.
LEAST_EFFECTIVE_SIZE = 10
# Added to what may be 0, before a logarithm or a division.
TINY = 1e-300

# The share of the records, on each side of one, that show how heavy it might have been.
_NEIGHBOURING_SHARE = 0.04
_FEWEST_NEIGHBOURS = 10
# A gamma distribution needs some variance, so it is given at least this much of its squared mean.
_LEAST_RELATIVE_VARIANCE = 1e-12
_LEAST_VARIANCE = 1e-320


class Interval(NamedTuple):
    """A confidence interval."""

    low: float
    high: float


def checked(weights: ArrayLike, size: int) -> Array:
    """A user's weights for `size` values."""
    found = checks.series("weights", weights, low=0)
    if found.size != size or not found.any():
        raise ValueError(
            f"weights must have one for each of {size:,} values, and not all 0; "
            f"got {found.size:,} with a sum of {found.sum():g}"
        )
    return found


def tail_probability(confidence: float) -> float:
    """What an interval of the user's `confidence` leaves out on each side."""
    return (1 - checks.within("confidence", confidence, 0.01, 1 - 1e-9)) / 2


def effective_size(shares: Array) -> float:
    """How many records of equal weight are worth as much as these, whose `shares` sum to 1."""
    return 1 / float(shares @ shares)


class PlausibleRanks(NamedTuple):
    """The ranks in [start, stop), whose confidence intervals hold some probability."""

    start: int
    stop: int

    @classmethod
    def of(
        cls, probability: float, exceedance: Array, interval_at: Callable[[int], Interval]
    ) -> PlausibleRanks:
        """By bisection, on each side of the rank whose `exceedance` is the probability."""

        def may_be_as_common(rank: int) -> bool:
            return interval_at(rank).high >= probability

        def is_surely_commoner(rank: int) -> bool:
            return interval_at(rank).low > probability

        ranks = range(exceedance.size)
        middle = int(np.searchsorted(exceedance, probability))
        return cls(
            start=bisect_left(ranks, True, hi=middle, key=may_be_as_common),
            stop=bisect_left(ranks, True, lo=middle, key=is_surely_commoner),
        )


def ranking(values: Array, mass: Array) -> Array:
    """The records from the highest down. Ties go by mass, so that their order never matters."""
    return np.lexsort((mass, -values))


def level_at(probability: ArrayLike, values: Array, mass: Array, exceedance: Array) -> Array:
    """The level that is exceeded with each probability, between records ranked from the highest.

    A record stands at the middle of its own mass. A tail is nearly straight against the logarithm
    of the probability, so that is the scale of the interpolation.
    """
    plotting_position = exceedance - mass / 2
    return np.asarray(np.interp(np.log(probability), np.log(plotting_position), values))


def _gamma_quantile(mean: float, variance: float, probability: float) -> float:
    """A quantile of the gamma distribution that has this mean and variance."""
    from scipy.special import gammaincinv

    least_variance = _LEAST_RELATIVE_VARIANCE * mean**2 + _LEAST_VARIANCE
    shape = max(mean**2 / max(variance, least_variance), TINY)
    scale = mean / shape
    return float(scale * gammaincinv(shape, probability))


def probability_interval(
    probability: float, variance: float, missed_mass: float, tail: float
) -> Interval:
    """The gamma interval of a probability that is a sum of masses (Fay and Feuer 1997).

    Its upper end allows for one more record of `missed_mass`, which the sample may have missed.
    The method is for rare events, so above one half it is applied to the complement.
    """
    rare = max(min(probability, 1 - probability), 0.0)
    low = _gamma_quantile(rare, variance, tail)
    high = _gamma_quantile(rare + missed_mass, variance + missed_mass**2, 1 - tail)
    if probability > 0.5:
        return Interval(1 - high, 1 - low)
    return Interval(low, high)


@dataclass(frozen=True, eq=False)
class WeightedSample:
    """The records that have any weight, ranked from the highest value down."""

    values: Array
    mass: Array
    """The weights, scaled to sum to 1."""
    exceedance: Array
    """The probability of reaching each value."""
    variance: Array
    """Of the estimate of that probability."""

    @classmethod
    def of(cls, values: Array, weights: Array) -> WeightedSample:
        """Only the ratios of the weights count."""
        counted = np.flatnonzero(weights > 0)
        ranked = counted[ranking(values[counted], weights[counted])]
        relative_weights = weights[ranked] / weights.max()  # so that their sum cannot overflow
        mass = relative_weights / relative_weights.sum()
        exceedance = np.minimum(np.cumsum(mass), 1.0)

        # The variance of P = Σ m I is Σ m² (I - P)², where I is 1 down to the rank and then 0.
        squares = mass**2
        squares_down_to = np.cumsum(squares)
        squares_from = np.cumsum(squares[::-1])[::-1]
        squares_below = np.append(squares_from[1:], 0.0)
        variance = squares_down_to * (1 - exceedance) ** 2 + squares_below * exceedance**2
        return cls(values[ranked], mass, exceedance, variance)

    def level(self, probability: ArrayLike) -> Array:
        """The level that is exceeded with each probability."""
        return level_at(probability, self.values, self.mass, self.exceedance)

    def effective_size_beyond(self, probability: float) -> float:
        """The effective sample size on the rarer side of the level that has this probability."""
        rank = int(np.searchsorted(self.exceedance, probability, side="right"))
        mass = self.mass[:rank] if probability <= 0.5 else self.mass[rank + 1 :]
        if not mass.size:
            return 0.0
        return effective_size(mass / mass.sum())

    def exceedance_interval(self, rank: int, tail: float) -> Interval:
        """The confidence interval of the probability of reaching the value of this rank."""
        missed_mass = self._heaviest_likely_mass(rank)
        return probability_interval(self.exceedance[rank], self.variance[rank], missed_mass, tail)

    def level_interval(self, probability: float, tail: float) -> Interval:
        """The confidence interval of the level that is exceeded with this probability.

        The estimate of the probability changes only at a record, so the interval ends at records.
        An end that lies beyond the sample is infinite.
        """
        # The lowest record is left out: all the mass reaches it, whatever its true probability.
        last = self.values.size - 1
        ranks = PlausibleRanks.of(
            probability, self.exceedance[:last], lambda rank: self.exceedance_interval(rank, tail)
        )
        return Interval(
            low=float(self.values[ranks.stop]) if ranks.stop < last else -math.inf,
            high=float(self.values[ranks.start]) if ranks.start > 0 else math.inf,
        )

    def _heaviest_likely_mass(self, rank: int) -> float:
        """The largest mass that a record at this rank might have, judged by its neighbours.

        Where the weights have little to do with the values, a rare heavy record decides the
        probability, and a sample without one would otherwise claim to know it well.
        """
        reach = max(_FEWEST_NEIGHBOURS, int(_NEIGHBOURING_SHARE * self.mass.size))
        neighbours = slice(max(rank - reach, 0), rank + 1 + reach)
        offset = self.values[neighbours] - self.values[rank]
        log_mass = np.log(self.mass[neighbours] + TINY)

        # The trend of the mass with the value, by least squares, carries each neighbour to here.
        centred_offset = offset - offset.mean()
        sum_of_squares = centred_offset @ centred_offset
        slope = centred_offset @ log_mass / (sum_of_squares or 1.0)
        log_mass_here = log_mass - slope * offset
        return float(min(np.exp(log_mass_here.max()), self.mass[neighbours].max()))
