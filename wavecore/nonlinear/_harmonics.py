"""The bound waves of a sea whose free waves are the harmonics of a record."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence

import numpy as np

from wavecore._support.types import Array
from wavecore.dispersion._water import Water, Waves
from wavecore.nonlinear import _low_rank, _order
from wavecore.nonlinear._pairs import NEGLIGIBLE, Interaction
from wavecore.responses import Response, _response

_FEWEST_FOR_LOW_RANK = 256  # waves; the pairs of fewer cost less than the transforms
_CLOSE = 1e-3  # of a bin: two waves this near show the limit of their difference
_QUANTITIES_AT_ONCE = 8  # whose samples are held while their factors are made


class BoundHarmonics:
    """What every realisation shares: the harmonics that interact, and any low-rank factors."""

    def __init__(
        self,
        responses: Sequence[Response],
        amplitude: Array,
        period: float,
        highest: float,
        water: Water,
        direction: float | None,
    ) -> None:
        """`amplitude` is each harmonic's RMS one from 0 Hz, and `direction` None if they differ."""
        self.quantities, self.mixing = _order.quantities_of(responses)
        self.period, self.water, self.direction = period, water, direction
        frequency = np.arange(amplitude.size) / period
        if direction is not None:
            waves = Waves(frequency, direction, water)
            amplitude = amplitude if waves.blocked is None else amplitude * ~waves.blocked
        live = np.flatnonzero((amplitude > NEGLIGIBLE * amplitude.max()) & (frequency <= highest))
        self.bins = slice(live[0], live[-1] + 1) if live.size else slice(0, 0)
        """The harmonics that interact."""
        self.frequency = frequency[self.bins]
        self.factors: list[_low_rank.Factors] | None = None
        if direction is not None and self.frequency.size >= _FEWEST_FOR_LOW_RANK:
            deviations = [
                math.sqrt(np.sum(np.abs(_response.gain(each, waves) * amplitude) ** 2) / 2)
                for each in responses
            ]
            self.factors = self._factored(amplitude[self.bins] ** 2 / 2, np.array(deviations))

    def _factored(self, variance: Array, deviations: Array) -> list[_low_rank.Factors] | None:
        """Each quantity's factors; None if the pairs must be summed after all."""
        first = self.bins.start
        frequency = (first + np.arange(2 * variance.size)) / self.period
        waves = Waves(frequency, self.direction or 0.0, self.water)
        if waves.blocked is not None:
            return None
        # A response shares its tolerance between the quantities that it is the sum of.
        reach = np.abs(self.mixing).sum(axis=1)
        allowed = np.where(self.mixing != 0, (deviations / (reach + 1e-300))[:, None], np.inf)
        found = []
        for start in range(0, len(self.quantities), _QUANTITIES_AT_ONCE):
            some = self.quantities[start : start + _QUANTITIES_AT_ONCE]
            sample = _low_rank.Sample(Interaction(waves, some), first, variance)
            for q in range(len(some)):
                if (factors := sample.factors(q, allowed[:, start + q].min())) is None:
                    return None
                found.append(factors)
        return found

    def _self_gains(self, gap: float) -> Array:
        """The gains, (quantities, waves), of each wave's difference with one `gap` Hz above it."""
        f, n = self.frequency, self.frequency.size
        waves = Waves(np.r_[f, f + gap], self.direction or 0.0, self.water)
        runs = np.c_[np.arange(n), n + np.arange(n), np.ones(n, int)]
        return Interaction(waves, self.quantities).transfer(runs, -1)

    @functools.cached_property
    def _steady(self) -> Array:
        """What each wave adds to the mean: nothing, but for Bernoulli's term in a pressure."""
        return self._self_gains(0.0)

    @functools.cached_property
    def set_down(self) -> Array:
        """What the constant terms that are left out would add to each response's mean.

        It is (responses, waves), for each wave's squared amplitude, in a long-crested sea.
        """
        return (self.mixing @ (self._self_gains(_CLOSE / self.period) - self._steady)).real

    def _terms(self, amplitude: Array, direction: Array | float) -> tuple[Array, Array]:
        if self.factors is None:
            waves = Waves(self.frequency, direction, self.water)
            if waves.blocked is not None:
                amplitude = amplitude * ~waves.blocked
            return Interaction(waves, self.quantities).of_harmonics(amplitude)
        found = [
            [_low_rank.of_harmonics(each, line) for line in amplitude] for each in self.factors
        ]
        sums, differences = (np.array([[pair[i] for pair in row] for row in found]) for i in (0, 1))
        differences[..., 0] = self._steady @ (np.abs(amplitude) ** 2).T
        return sums, differences

    def coefficients(self, amplitude: Array, direction: Array | float, samples: int) -> Array:
        """The bound waves' half-spectra, (responses, points, bins), without those past Nyquist.

        `amplitude` is complex, (points, waves), and `direction` the waves' own, both for `bins`.
        """
        size = min(max(2 * self.bins.stop - 1, 1), (samples + 1) // 2)
        out = np.zeros((len(self.quantities), len(amplitude), size), complex)
        if self.frequency.size:
            sums, differences = self._terms(amplitude, direction)
            out[..., : differences.shape[-1]] = differences
            out[..., 0] *= 2  # The mean has no conjugate bin to share with.
            first = 2 * self.bins.start
            out[..., first:] += sums[..., : max(size - first, 0)]
        return np.einsum("rq,qpb->rpb", self.mixing / 2, out)
