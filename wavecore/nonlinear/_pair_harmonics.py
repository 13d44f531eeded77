"""Pair terms in a sea whose free waves are the harmonics of a record.

The sum and the difference of two harmonics are harmonics too, so the pairs add up in the record's
own bins.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence

import numpy as np

from wavecore._support.types import Array
from wavecore.dispersion._water import Water, Waves
from wavecore.nonlinear import _low_rank
from wavecore.responses import Response, _response
from wavecore.responses._pair_gains import DIFFERENCE, PairSpectra, interacting
from wavecore.responses._terms import PairTerm, gains_of

_FEWEST_FOR_LOW_RANK = 256  # waves; the pairs of fewer cost less than the transforms
_CLOSE = 1e-3  # of a bin: two waves this near show the limit of their difference
_TERMS_AT_ONCE = 8  # whose sampled gains are held while their factors are made
_NO_WEIGHT = 1e-300  # keeps 0/0 out of a source that has none of the terms
_BYTES_AT_ONCE = 2**26  # for the pair spectra of the points that are made together
_BYTES_A_BIN = (
    128  # for each wave, at each point: a term's or a source's spectra, with their copies
)
_BYTES_TO_SAMPLE = 2000  # for each wave, while the low-rank factors are made ...
_BYTES_TO_SAMPLE_A_TERM = 1500  # ... and more for each term
# Roughly, on one core, where every pair is summed:
_SECONDS_A_PAIR = 6e-9  # for each term's gains
_SECONDS_A_PRODUCT = 1.2e-9  # for each term at each point


def bytes_a_point(waves: int, terms: int, sources: int) -> int:
    return _BYTES_A_BIN * max(waves, 1) * (terms + sources)


def scratch_bytes(waves: int, terms: int, sources: int, long_crested: bool) -> int:
    """The most memory that the pairs of so many waves take, however many the points."""
    to_sum = bytes_a_point(waves, terms, sources)
    to_factor = waves * (_BYTES_TO_SAMPLE + _BYTES_TO_SAMPLE_A_TERM * min(terms, _TERMS_AT_ONCE))
    return max(to_sum, to_factor if long_crested else 0)


def seconds_pair_by_pair(waves: int, terms: int, points: int) -> float:
    return waves**2 / 2 * terms * (_SECONDS_A_PAIR + _SECONDS_A_PRODUCT * points)


def _unblocked(amplitude: Array, waves: Waves) -> Array:
    return amplitude if waves.blocked is None else np.where(waves.blocked, 0, amplitude)


class PairHarmonics:
    """What every realisation shares: the harmonics that interact, and any low-rank factors."""

    def __init__(
        self,
        terms: Sequence[PairTerm],
        mixing: Array,
        linear: Sequence[Response],
        *,
        amplitude: Array,
        period: float,
        highest: float,
        water: Water,
        direction: float | None,
    ) -> None:
        """Choose the harmonics, and factor the gains if that pays.

        Args:
            terms: Pair terms of one class.
            mixing: The matrix, (sources, terms), of their factors in each source.
            linear: The linear part of each source, whose size sets the tolerance.
            amplitude: Each harmonic's RMS amplitude, from 0 Hz.
            period: The record's duration, in s.
            highest: The highest frequency that interacts, in Hz.
            water: The water.
            direction: That of a long-crested sea, or None if the waves' directions differ.
        """
        self.terms = terms
        self.mixing = mixing
        self.period = period
        self.water = water
        self.direction = direction
        waves = self._waves(np.arange(amplitude.size) / period)
        unblocked = amplitude if direction is None else _unblocked(amplitude, waves)
        live = interacting(waves.frequency, unblocked, highest)
        self.bins = slice(int(live[0]), int(live[-1]) + 1) if live.size else slice(0, 0)
        """The harmonics that interact."""
        self.frequency = waves.frequency[self.bins]
        self.mean_square = amplitude[self.bins] ** 2
        self.factors = self._low_rank_factors(linear, waves, unblocked)

    @property
    def points_at_once(self) -> int:
        """How many points' spectra to ask for together. They share each pair's gain."""
        sources, terms = self.mixing.shape
        return max(_BYTES_AT_ONCE // bytes_a_point(self.frequency.size, terms, sources), 1)

    def _waves(self, frequency: Array) -> Waves:
        return Waves(frequency, self.direction or 0.0, self.water)

    def _low_rank_factors(
        self, linear: Sequence[Response], waves: Waves, amplitude: Array
    ) -> list[_low_rank.Factors] | None:
        """Each term's factors; None if the pairs must be summed one by one."""
        count = self.frequency.size
        if self.direction is None or count < _FEWEST_FOR_LOW_RANK or not self.terms[0].smooth:
            return None
        # Twice as many waves are sampled, so that a difference from any that interacts is defined.
        sampled = self._waves((self.bins.start + np.arange(2 * count)) / self.period)
        if sampled.blocked is not None:
            return None
        variance = amplitude[self.bins] ** 2 / 2
        deviations = self._deviations(linear, waves, amplitude)
        found = []
        for start in range(0, len(self.terms), _TERMS_AT_ONCE):
            some = slice(start, start + _TERMS_AT_ONCE)
            gains = gains_of(self.terms[some], sampled)
            sample = _low_rank.SampledGains(gains, self.bins.start, variance)
            for term, deviation in enumerate(deviations[some]):
                factors = sample.factors(term, deviation)
                if factors is None:
                    return None
                found.append(factors)
        return found

    def _deviations(self, linear: Sequence[Response], waves: Waves, amplitude: Array) -> Array:
        """The standard deviation against which each term's error is measured.

        A source shares its own between the terms that it is the sum of, and a term must satisfy
        every source that it is part of.
        """
        of_sources = np.empty(len(linear))
        for row, response in enumerate(linear):
            heights = np.abs(_response.gain(response, waves) * amplitude)
            of_sources[row] = math.sqrt(np.sum(heights**2) / 2)
        shares = of_sources / (np.abs(self.mixing).sum(axis=1) + _NO_WEIGHT)
        strictest: Array = np.where(self.mixing != 0, shares[:, None], np.inf).min(axis=0)
        return strictest

    def _gains_with_a_neighbour(self, gap: float) -> Array:
        """The gains, (terms, waves), of each wave's difference with one `gap` Hz above it."""
        count = self.frequency.size
        waves = self._waves(np.r_[self.frequency, self.frequency + gap])
        each = np.arange(count)
        runs = np.c_[each, count + each, np.ones(count, int)]
        return gains_of(self.terms, waves).of_runs(runs, DIFFERENCE)

    @functools.cached_property
    def _mean_gains(self) -> Array:
        """What each wave adds to the mean. Of bound waves, only Bernoulli's term adds anything."""
        return self._gains_with_a_neighbour(0.0)

    @functools.cached_property
    def set_down(self) -> Array:
        """What the constant terms that are left out would add to each source's mean.

        It is (sources, waves), for each wave's squared amplitude, in a long-crested sea.
        """
        left_out = self._gains_with_a_neighbour(_CLOSE / self.period) - self._mean_gains
        set_down: Array = (self.mixing @ left_out).real
        return set_down

    def _by_low_rank(self, factors: list[_low_rank.Factors], amplitude: Array) -> PairSpectra:
        points, count = amplitude.shape
        sums = np.empty((len(factors), points, 2 * count - 1), complex)
        differences = np.empty((len(factors), points, count), complex)
        for term, point in np.ndindex(len(factors), points):
            spectra = _low_rank.of_harmonics(factors[term], amplitude[point])
            sums[term, point] = spectra.sums
            differences[term, point] = spectra.differences
        differences[..., 0] = self._mean_gains @ (np.abs(amplitude) ** 2).T
        return PairSpectra(sums, differences)

    def _pair_by_pair(self, amplitude: Array, direction: Array | float) -> PairSpectra:
        waves = Waves(self.frequency, direction, self.water)
        return gains_of(self.terms, waves).of_harmonics(_unblocked(amplitude, waves))

    def half_spectra(self, amplitude: Array, direction: Array | float, samples: int) -> Array:
        """The coefficients, (sources, points, bins), for a record's inverse transform.

        `amplitude` is complex, (points, waves), and `direction` is the waves' own. Both are for
        `bins`. Sums past the Nyquist frequency of so many samples are left out.
        """
        size = min(max(2 * self.bins.stop - 1, 1), (samples + 1) // 2)
        spectra = np.zeros((len(self.terms), len(amplitude), size), complex)
        if self.frequency.size:
            if self.factors is None:
                sums, differences = self._pair_by_pair(amplitude, direction)
            else:
                sums, differences = self._by_low_rank(self.factors, amplitude)
            spectra[..., : differences.shape[-1]] = differences
            spectra[..., 0] *= 2  # The mean has no conjugate bin to share with.
            lowest_sum = 2 * self.bins.start
            spectra[..., lowest_sum:] += sums[..., : max(size - lowest_sum, 0)]
        halved: Array = np.einsum("st,tpb->spb", self.mixing / 2, spectra)
        return halved
