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
from wavecore.prediction._filter.solve import solved
from wavecore.prediction._fitting import carry_over, estimation, learning, steepness, units
from wavecore.prediction._fitting.earlier import Earlier
from wavecore.prediction._fitting.records import Centred, centred, without_tide
from wavecore.prediction._sea_model import SeaModel
from wavecore.prediction._setup import Given, Setup, is_gauge, place
from wavecore.responses import _response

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
    as_before: bool
    """Whether the waves travel as they did in the earlier fit."""

    @property
    def duration(self) -> float:
        samples: int = self.sensors.records.shape[1]
        return samples * self.setup.dt


def fitted(
    setup: Setup, given: Given, history: ArrayLike, observed: ArrayLike | None, memory: float | None
) -> Forecaster:
    """A first forecaster, which chooses its own memory unless one is asked for."""
    fit = _estimated(setup, given, history, observed, earlier=None)
    if fit.targets is None:
        solution = solved_with_memory(fit.model, fit.setup, memory, fit.duration)
        return Forecaster(solution, fit.sensors.levels, _levels_of_gauges(fit))
    return _learned_on(_edges_for_learning(fit, memory), fit, fit.targets)


def refitted(
    setup: Setup, given: Given, history: ArrayLike, observed: ArrayLike | None, before: Forecaster
) -> Forecaster:
    """A later forecaster on the same features, which keeps what these records cannot show."""
    old = before.design
    keeps_learning = old.learned is not None and observed is None
    earlier = Earlier(old.model, old.setup.water, keeps_learning)
    fit = _estimated(setup, given, history, observed, earlier)
    if fit.targets is not None:
        return _learned_on(old.edges, fit, fit.targets)

    design = designed(fit.model, fit.setup, old.edges)
    if keeps_learning and fit.as_before:
        design = carry_over.carried_over(old, design)
    elif keeps_learning:
        checks.warn(
            "the waves no longer travel as they did when the target was observed, so the weights "
            "that were learned give way to theory; to learn them again, refit with observed="
        )
    return Forecaster(solved(design), fit.sensors.levels, _levels_carried_over(fit, before))


def _estimated(
    setup: Setup,
    given: Given,
    history: ArrayLike,
    observed: ArrayLike | None,
    earlier: Earlier | None,
) -> _Fit:
    sensors = centred("history", _setup.as_records("history", history, len(setup.sensors)))
    records = sensors.records
    targets = None
    if observed is not None:
        samples = records.shape[1]
        targets = centred("observed", _setup.as_observed(observed, setup, samples, "history"))
        records = np.vstack([records, targets.records])
    return _Fit(sensors, targets, *_model_of(records, setup, given, earlier))


def _model_of(
    records: Array, setup: Setup, given: Given, earlier: Earlier | None
) -> tuple[SeaModel, Setup, bool]:
    """The model of the sensors' centred records and then any targets', each in its own unit."""
    sensors = len(setup.sensors)
    channels = setup.channels
    # A velocity across the waves reads only its noise, beside which any wander looks like a tide.
    horizontal = [i for i, each in enumerate(channels) if _response.is_directional(each.response)]
    waves, tide = without_tide(records, setup.dt, blind=horizontal)
    stds = waves.std(axis=1)
    observed_gauges = [i for i in range(sensors, len(waves)) if is_gauge(channels[i])]
    scales = np.ones(len(channels))
    if earlier is not None and earlier.model.scales and len(records) == sensors:
        scales[:] = earlier.model.scales  # The sensors alone cannot show the targets' units.
    scales *= units.scales_by_comparison(stds / scales[: stds.size], setup, observed_gauges)

    used = [*range(sensors), *_at_new_places(observed_gauges, setup)]
    in_sea_units = waves[used] / scales[used, None]
    used_channels = [channels[i] for i in used]
    model, water, as_before = estimation.estimate(
        in_sea_units, used_channels, setup, given, earlier
    )
    setup = replace(setup, water=water)
    model = replace(model, noises=model.noises[:sensors], instruments=model.instruments[:sensors])

    scales = units.with_observed_responses(scales, stds, model, setup)
    allowance = steepness.allowance_for(model, setup)
    return replace(model, tide=tide, scales=tuple(scales), allowance=allowance), setup, as_before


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


def _learned_on(edges: Array, fit: _Fit, targets: Centred) -> Forecaster:
    """The filters on these features, corrected by the targets' records."""
    design = designed(fit.model, fit.setup, edges)
    learned = learning.learned(design, fit.sensors.records, targets.records)
    return Forecaster(solved(design.with_learned(learned)), fit.sensors.levels, targets.levels)


def _levels_carried_over(fit: _Fit, before: Forecaster) -> Array:
    """The targets' means on their earlier datum, with the rise of the water since then."""
    if not before.design.model.tide.size:  # A known sea has measured no level.
        return _levels_of_gauges(fit)
    setup = fit.setup
    sensors = len(setup.sensors)
    gains = fit.model.tide_gains(setup.sensors, setup.targets, setup.water.g) * fit.model.scales
    # A gauge shows the level best. Without one, a pressure sensor does.
    showing = np.flatnonzero(list(map(is_gauge, setup.sensors)))
    if not showing.size:
        showing = np.flatnonzero(gains[:sensors])
    rises = (fit.sensors.levels - before.sensor_levels)[showing] / gains[showing]
    rise = rises.mean() if rises.size else 0.0
    levels: Array = before.target_levels + rise * gains[sensors:]
    return levels


def _levels_of_gauges(fit: _Fit) -> Array:
    """The means of targets that were never observed: the gauges' for an elevation, or else 0."""
    gauge_levels = [
        fit.sensors.levels[i] / fit.model.scales[i]
        for i, sensor in enumerate(fit.setup.sensors)
        if is_gauge(sensor)
    ]
    water_level = np.mean(gauge_levels) if gauge_levels else 0.0
    return np.where(list(map(is_gauge, fit.setup.targets)), water_level, 0.0)
