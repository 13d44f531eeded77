"""The gains of pair terms for all the pairs of a line of waves.

Pairs are named in runs. A run (i, first, count) pairs wave i with `count` waves from `first` on.
A sign of 1 stands for the sum of a pair's frequencies, and -1 for their difference.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from wavecore._support.types import Array
from wavecore.dispersion._water import Waves

SUM = 1
DIFFERENCE = -1
_PAIRS_AT_ONCE = 2**16
_NEGLIGIBLE = 1e-8  # of the largest amplitude; a smaller wave's pairs are far below the tolerance


def interacting(frequency: Array, amplitude: Array, highest: float) -> Array:
    """The numbers of the waves that are worth pairing."""
    return np.flatnonzero((amplitude > _NEGLIGIBLE * amplitude.max()) & (frequency <= highest))


class PairSpectra(NamedTuple):
    """The complex amplitudes that pairs of evenly spaced waves make, with bins as the last axis."""

    sums: Array
    """Bin j + i, where the first wave is number 0."""
    differences: Array
    """Bin j - i."""


class PairGains(Protocol):
    def of_runs(self, runs: Array, sign: int) -> Array:
        """The gains, as (terms, pairs)."""

    def of_harmonics(self, amplitude: Array) -> PairSpectra:
        """(terms, points, bins), from complex amplitudes (points, waves) of evenly spaced waves."""


class Pairs(NamedTuple):
    """Some pairs, both as runs and as the numbers of their two waves."""

    runs: Array
    lower: Array
    upper: Array

    @classmethod
    def of(cls, runs: Array) -> Pairs:
        wave, first, count = runs.T
        pairs_before = np.cumsum(count) - count
        upper = np.repeat(first - pairs_before, count) + np.arange(count.sum())
        return cls(runs, np.repeat(wave, count), upper)

    def combined(self, values: Array, sign: int) -> Array:
        """The sum or the difference of each pair's values, such as their frequencies."""
        combined: Array = values[self.upper] + sign * values[self.lower]
        return combined

    def products(self, amplitude: Array, sign: int) -> Array:
        """(2 - δij) Aj Ai for sums, and (2 - δij) Aj conj(Ai) for differences."""
        lower = amplitude[..., self.lower]
        if sign == DIFFERENCE:
            lower = lower.conj()
        orderings = np.where(self.lower == self.upper, 1, 2)
        products: Array = amplitude[..., self.upper] * lower * orderings
        return products


def every_pair(count: int) -> Iterator[Pairs]:
    """Each of `count` waves with itself and with every later one, some pairs at a time."""
    waves_at_once = max(_PAIRS_AT_ONCE // count, 1)
    for start in range(0, count, waves_at_once):
        lower = np.arange(start, min(start + waves_at_once, count))
        yield Pairs.of(np.c_[lower, lower, count - lower])


class TermByTerm:
    """The PairGains of terms that share no work, from each one's own function."""

    def __init__(
        self, functions: Sequence[Callable[[Waves, Waves, int], Array]], waves: Waves
    ) -> None:
        self.functions = functions
        self.waves = waves

    def _take(self, numbers: Array) -> Waves:
        direction = np.broadcast_to(self.waves.direction, self.waves.shape)
        return Waves(self.waves.frequency[numbers], direction[numbers], self.waves.water)

    def of_runs(self, runs: Array, sign: int) -> Array:
        pairs = Pairs.of(runs)
        lower = self._take(pairs.lower)
        upper = self._take(pairs.upper)
        gains = np.empty((len(self.functions), pairs.lower.size), complex)
        for row, function in zip(gains, self.functions, strict=True):
            row[:] = function(lower, upper, sign)
        return gains

    def of_harmonics(self, amplitude: Array) -> PairSpectra:
        points, count = amplitude.shape
        sums = np.zeros((len(self.functions), points, 2 * count - 1), complex)
        differences = np.zeros((len(self.functions), points, count), complex)
        for pairs in every_pair(count):
            for sign, spectra in ((SUM, sums), (DIFFERENCE, differences)):
                made = self.of_runs(pairs.runs, sign)[:, None] * pairs.products(amplitude, sign)
                bins = pairs.combined(np.arange(count), sign)
                for term, point in np.ndindex(made.shape[:2]):
                    np.add.at(spectra[term, point], bins, made[term, point])
        return PairSpectra(sums, differences)
