"""The records of a fixed set of plane waves, at any times and places."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from wavecore import _channels, _coarse_tables, _validity
from wavecore._support.types import Array
from wavecore.dispersion._water import Waves
from wavecore.responses import _pair_gains, _response
from wavecore.responses._pair_gains import DIFFERENCE, SUM
from wavecore.responses._terms import gains_of
from wavecore.synthesis import _sums
from wavecore.synthesis._pipeline import PairGroup, Pipeline
from wavecore.synthesis._sums import Cosines, Places


def variance_share(frequency: Array, amplitude: Array, chosen: Array) -> float:
    """The share of the moving waves' variance that the chosen ones hold."""
    variance = np.where(frequency > 0, amplitude**2, 0.0)
    return float(variance[chosen].sum() / (variance.sum() or 1.0))


def peak_weights(amplitude: Array) -> Array:
    """Weights that pick out the peak, without the jumps of taking the one highest wave."""
    weights: Array = (amplitude / amplitude.max()) ** 4
    return weights


@dataclass(frozen=True)
class FieldBackend:
    waves: Waves
    amplitude: Array
    phase: Array

    def fill(self, pipeline: Pipeline, places: Places, out: Array) -> None:
        """Fill `out`, which has an axis of sources and then the shape of the places."""
        gains = [_channels.response_gain(response, self.waves) for response in pipeline.linear]
        if not out.size:
            return
        turns = self.phase / math.tau
        linear = Cosines(self.waves.frequency, self.waves.cycles, self.amplitude, turns, gains)
        _sums.evaluate(linear, places, out)
        for group in pipeline.pairs:
            part = np.empty(out.shape)
            for cosines in self._pair_cosines(group):
                _sums.evaluate(cosines, places, part)
                out += part

    def _moving_amplitude(self) -> Array:
        """A record's mean, which a field holds at 0 Hz, is no wave."""
        return np.where(self.waves.frequency > 0, self.amplitude, 0.0)

    def _interacting(self, group: PairGroup) -> Array:
        frequency = self.waves.frequency
        return _pair_gains.interacting(frequency, self._moving_amplitude(), group.highest)

    def _pair_cosines(self, group: PairGroup) -> Iterator[Cosines]:
        """Every pair's sum and difference as a plane wave of its own, some at a time."""
        chosen = self._interacting(group)
        if not chosen.size:
            return
        chosen = chosen[np.argsort(self.waves.frequency[chosen])]
        waves = Waves(self.waves.frequency[chosen], self.waves.direction[chosen], self.waves.water)
        amplitude = self.amplitude[chosen] * np.exp(1j * self.phase[chosen])
        gains = gains_of(group.terms, waves)
        cycles_x, cycles_y = waves.cycles
        for pairs in _pair_gains.every_pair(chosen.size):
            for sign in (SUM, DIFFERENCE):
                product = pairs.products(amplitude, sign)
                yield Cosines(
                    frequency=pairs.combined(waves.frequency, sign),
                    cycles=(pairs.combined(cycles_x, sign), pairs.combined(cycles_y, sign)),
                    amplitude=np.abs(product),
                    turns=np.angle(product) / math.tau,
                    gains=list(group.mixing @ gains.of_runs(pairs.runs, sign)),
                )

    def coverage_doubts(self, pipeline: Pipeline) -> _validity.Doubts:
        doubts: _validity.Doubts = {}
        for response in pipeline.linear:
            covered = _response.form_of(response).covers(self.waves)
            if covered is not None:
                missed = variance_share(self.waves.frequency, self.amplitude, ~covered)
                doubts |= _validity.of_coverage(response, missed)
                doubts |= _coarse_tables.of_waves(response, self.waves, self.amplitude**2)
        return doubts

    def second_order_doubts(self, pipeline: Pipeline, hs: float) -> _validity.Doubts:
        if not any(self._interacting(group).size for group in pipeline.pairs):
            return {}
        amplitude = self._moving_amplitude()
        # A few waves reach their whole height together, which is then more telling than Hm0.
        height = min(hs, float(amplitude.sum()))
        peak_frequency = float(np.average(self.waves.frequency, weights=peak_weights(amplitude)))
        direction = float(self.waves.direction[np.argmax(amplitude)])
        return _validity.of_second_order(height, 1 / peak_frequency, self.waves.water, direction)
