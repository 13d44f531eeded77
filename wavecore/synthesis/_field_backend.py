"""The records of a fixed set of plane waves, at any times and places."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from wavecore import _channels, _coarse_tables, _validity, _wave_systems
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore._wave_systems import Peak
from wavecore.dispersion._water import Waves
from wavecore.responses import _pair_gains, _response
from wavecore.responses._pair_gains import DIFFERENCE, SUM
from wavecore.responses._terms import gains_of
from wavecore.spectra import Spectrum
from wavecore.synthesis import _sums
from wavecore.synthesis._pipeline import PairGroup, Pipeline
from wavecore.synthesis._sums import Cosines, Places

_SECONDS_A_PAIR = 1e-7  # to make its sum or its difference into a plane wave, on one core
_QUICK = 1e9  # terms of a direct sum, which are not worth an estimate of their time


def require_memory(
    pipeline: Pipeline, shape: tuple[int, ...], values: int, dtype: np.dtype[Any]
) -> None:
    """Refuse a result, with so many `values` for each response, that has no room to be made."""
    if pipeline.is_linear:
        return
    scratch = pipeline.sample_bytes(values)
    if pipeline.pairs:
        scratch += len(pipeline.linear) * values * np.dtype(float).itemsize
    checks.memory(
        math.prod(shape) * dtype.itemsize + scratch,
        f"a result of shape {shape}, with the room to make it,",
        "ask for fewer times or places at once",
    )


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

    def has_pairs(self, pipeline: Pipeline) -> bool:
        return any(self._interacting(group).size for group in pipeline.pairs)

    def wait_doubts(self, pipeline: Pipeline, places: Places, values: int) -> _validity.Doubts:
        """Whether so many values of each source will take long."""
        # Each of the n²/2 pairs makes two waves.
        bound = sum(self._interacting(group).size ** 2 for group in pipeline.pairs)
        waves = self.amplitude.size + bound
        if not values or (not bound and waves * values < _QUICK):
            return {}
        summing = waves * _sums.seconds_a_wave(places, values)
        return _validity.of_wait(
            len(pipeline.linear) * (bound * _SECONDS_A_PAIR + summing),
            f"the field sums {waves:.2g} waves",
            "fewer waves or places are quicker" + (", and so is a lower cutoff" if bound else ""),
        )

    @functools.cached_property
    def _bands(self) -> list[Array]:
        """Which waves belong to each distinct peak, if there are several."""
        frequency = self.waves.frequency
        ascending = np.argsort(frequency)
        bands = _wave_systems.bands_of_peaks(frequency[ascending], self.amplitude[ascending] ** 2)
        return [(frequency > low) & (frequency <= high) for low, high in bands]

    def coverage_doubts(self, pipeline: Pipeline, seas: Sequence[Spectrum]) -> _validity.Doubts:
        """Whether tables reach the waves, and each system of the `seas` that they came from."""
        found = []
        for response in pipeline.linear:
            covered = _response.form_of(response).covers(self.waves)
            if covered is None:
                continue
            missed = variance_share(self.waves.frequency, self.amplitude, ~covered)
            found.append(_validity.of_coverage(response, missed))
            found.append(_coarse_tables.of_waves(response, self.waves, self.amplitude**2))
            if len(seas) > 1 or any(map(_wave_systems.within, seas)):
                found += [_validity.of_reach(sea, response, self.waves.water) for sea in seas]
        return _validity.first_of_each_kind(found)

    def _peak(self, amplitude: Array, hs: float) -> Peak:
        # A few waves reach their whole height together, which is then more telling than Hm0.
        height = min(hs, float(amplitude.sum()))
        peak_frequency = float(np.average(self.waves.frequency, weights=peak_weights(amplitude)))
        return Peak(height, 1 / peak_frequency, float(self.waves.direction[np.argmax(amplitude)]))

    def whole_peak(self, hs: float) -> list[Peak]:
        """That of all the waves, whose significant height is `hs`; none for a flat calm."""
        amplitude = self._moving_amplitude()
        return [self._peak(amplitude, hs)] if amplitude.any() else []

    def peaks(self, hs: float) -> list[Peak]:
        """That of all the waves, and those of their distinct systems."""
        peaks = self.whole_peak(hs)
        for band in self._bands:
            amplitude = np.where(band, self.amplitude, 0.0)
            share = variance_share(self.waves.frequency, self.amplitude, band)
            if share:
                peaks.append(self._peak(amplitude, hs * math.sqrt(share)))
        return peaks
