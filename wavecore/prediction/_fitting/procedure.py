"""The steps from measurements to a forecaster."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.prediction import _setup
from wavecore.prediction._filter.design import designed
from wavecore.prediction._filter.forecaster import Forecaster
from wavecore.prediction._filter.memory import (
    block_edges,
    solved_with_least_memory,
    solved_with_memory,
)
from wavecore.prediction._filter.solve import Solution, solved
from wavecore.prediction._fitting import estimation, learning, steepness, units
from wavecore.prediction._fitting.records import Centred, centred, without_tide
from wavecore.prediction._sea_model import SeaModel
from wavecore.prediction._setup import Given, Setup, is_gauge, place

_NEGLIGIBLE_DECAY = 1e-4
_LEARNED_MEMORY = 0.25  # of the records at most, so that enough forecasts are left to learn from


class _Fit(NamedTuple):
    """Records, with the model that was estimated from them."""

    sensors: Centred
    targets: Centred | None
    """If they were observed."""
    model: SeaModel
    setup: Setup
    """With the current that was found."""

    @property
    def duration(self) -> float:
        samples: int = self.sensors.records.shape[1]
        return samples * self.setup.dt


def fitted(
    setup: Setup, given: Given, history: ArrayLike, observed: ArrayLike | None, memory: float | None
) -> Forecaster:
    """A first forecaster, which chooses its own memory unless one is asked for."""
    fit = _estimated(setup, given, history, observed)
    if fit.targets is None:
        return _forecaster(fit, solved_with_memory(fit.model, fit.setup, memory, fit.duration))
    return _forecaster(fit, _solved_on(_edges_for_learning(fit, memory), fit))


def refitted(
    setup: Setup, given: Given, history: ArrayLike, observed: ArrayLike | None, edges: Array
) -> Forecaster:
    """A later forecaster, which takes the same features as the first."""
    fit = _estimated(setup, given, history, observed)
    return _forecaster(fit, _solved_on(edges, fit))


def _estimated(setup: Setup, given: Given, history: ArrayLike, observed: ArrayLike | None) -> _Fit:
    sensors = centred("history", _setup.as_records("history", history, len(setup.sensors)))
    records = sensors.records
    targets = None
    if observed is not None:
        samples = records.shape[1]
        targets = centred("observed", _setup.as_observed(observed, setup, samples, "history"))
        records = np.vstack([records, targets.records])
    return _Fit(sensors, targets, *_model_of(records, setup, given))


def _model_of(records: Array, setup: Setup, given: Given) -> tuple[SeaModel, Setup]:
    """The model of the sensors' centred records and then any targets', each in its own unit."""
    sensors = len(setup.sensors)
    channels = setup.channels
    waves, tide = without_tide(records, setup.dt)
    stds = waves.std(axis=1)
    observed_gauges = [i for i in range(sensors, len(waves)) if is_gauge(channels[i])]
    scales = units.scales_by_comparison(stds, setup, observed_gauges)

    used = [*range(sensors), *_at_new_places(observed_gauges, setup)]
    in_sea_units = waves[used] / scales[used, None]
    model, water = estimation.estimate(in_sea_units, [channels[i] for i in used], setup, given)
    setup = replace(setup, water=water)
    model = replace(model, noises=model.noises[:sensors], instruments=model.instruments[:sensors])

    scales = units.with_observed_responses(scales, stds, model, setup)
    allowance = steepness.allowance_for(model, setup)
    return replace(model, tide=tide, scales=tuple(scales), allowance=allowance), setup


def _at_new_places(observed_gauges: list[int], setup: Setup) -> list[int]:
    """The observed elevations that add to the array, as no gauge among the sensors is there."""
    gauged = [place(sensor) for sensor in setup.sensors if is_gauge(sensor)]
    return [i for i in observed_gauges if place(setup.channels[i]) not in gauged]


def _edges_for_learning(fit: _Fit, memory: float | None) -> Array:
    """What looks like a loss of coherence may be a misplaced gauge, which learning corrects. So
    the memory is that which a coherent sea would repay."""
    model = fit.model
    if memory is not None:
        return block_edges(model, fit.setup, checks.positive("memory", memory), learning=True)
    coherent = replace(
        model,
        coherence=model.coherence._replace(decay=min(model.coherence.decay, _NEGLIGIBLE_DECAY)),
        allowance=model.allowance._replace(spare_decay=0.0, phase_error=0.0),
    )
    longest = _LEARNED_MEMORY * fit.duration
    return solved_with_least_memory(coherent, fit.setup, longest, learning=True).design.edges


def _solved_on(edges: Array, fit: _Fit) -> Solution:
    """The filters on these features, corrected by the targets' records if there are any."""
    design = designed(fit.model, fit.setup, edges)
    if fit.targets is not None:
        learned = learning.learned(design, fit.sensors.records, fit.targets.records)
        design = design.with_learned(learned)
    return solved(design)


def _forecaster(fit: _Fit, solution: Solution) -> Forecaster:
    return Forecaster(solution, fit.sensors.levels, _target_levels(fit))


def _target_levels(fit: _Fit) -> Array:
    """The targets' own means if observed. Otherwise the gauges' for an elevation, or else 0."""
    if fit.targets is not None:
        return fit.targets.levels
    gauge_levels = [
        fit.sensors.levels[i] / fit.model.scales[i]
        for i, sensor in enumerate(fit.setup.sensors)
        if is_gauge(sensor)
    ]
    water_level = np.mean(gauge_levels) if gauge_levels else 0.0
    return np.where(list(map(is_gauge, fit.setup.targets)), water_level, 0.0)
