"""A running predictor as what it was made from: its settings, its fits and its history.

Both a pickle and a saved file hold this. It names no class of the predictor's own, so those stay
free to change; its keys are a stored format, and do not. The filters are solved again from it.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from wavecore._channels import Channel
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Water
from wavecore.prediction._filter.covariances import Covariances
from wavecore.prediction._filter.design import Learned, designed
from wavecore.prediction._filter.forecaster import Forecaster
from wavecore.prediction._filter.solve import solved
from wavecore.prediction._live import CrossFade, LiveRun
from wavecore.prediction._sea_model import (
    Coherence,
    ErrorAllowance,
    Instrument,
    Reflection,
    SeaModel,
    Tide,
)
from wavecore.prediction._setup import Given, Setup, checked_order
from wavecore.spectra import Spectrum


class Snapshot(NamedTuple):
    settings: dict[str, Any]
    """What JSON could hold, but that its spectra and responses are the objects themselves.

    `fits` has the one in use as `now`, a pending one as `next` and an outgoing one as `before`.
    """
    arrays: Mapping[str, Array]
    """The history's, and each fit's under a name that starts with the fit's."""


def taken(live: LiveRun) -> Snapshot:
    history = live.history
    arrays = {"ring": history.ring, "state": history.state, "features": history.features}
    counts = {"seen": history.seen, "fade": 0, "fade_steps": 0}
    counts["degraded"] = live.gap_error is not None
    forecasters = {"now": live.forecaster, "next": live.pending, "before": None}
    if live.fade is not None:
        forecasters["before"] = live.fade.outgoing
        counts |= {"fade": live.fade.steps_left, "fade_steps": live.fade.steps}

    fits = dict.fromkeys(forecasters)
    for name, forecaster in forecasters.items():
        if forecaster is not None:
            fits[name] = _fit_settings(forecaster)
            arrays |= {f"{name}_{key}": array for key, array in _fit_arrays(forecaster).items()}
    settings = {
        "setup": _setup_settings(live.setup),
        "known": {"direction": live.given.direction, "current": live.given.current},
        "fits": fits,
        "counts": counts,
    }
    return Snapshot(settings, arrays)


def restored(snapshot: Snapshot) -> LiveRun:
    """The run that goes on from a snapshot. It is checked, as a file may be damaged."""
    settings, arrays = snapshot
    setup = _setup_from(settings["setup"])
    fits = {name: _fit_from(snapshot, name, setup) for name in ("now", "next", "before")}
    counts = settings["counts"]
    seen = checks.integer("seen", counts["seen"])
    fade_steps_left = checks.integer("fade", counts["fade"])
    fade_steps = checks.integer("fade_steps", counts["fade_steps"])

    forecaster = checks.instance("the fit", fits["now"], Forecaster)
    live = LiveRun(setup, Given(**settings["known"]), forecaster)
    live.pending = fits["next"]
    if fade_steps_left and fits["before"] is not None:
        live.fade = CrossFade(fits["before"], fade_steps, fade_steps_left)
    live.history.restore(arrays["ring"], arrays["state"], arrays["features"], seen)
    if counts["degraded"]:
        _, live.gap_error = forecaster.around_gaps(live.history.features, seen)
    return live


def _setup_settings(setup: Setup) -> dict[str, Any]:
    water = setup.water
    return {
        "dt": setup.dt,
        "target_shape": setup.target_shape,
        "leads": setup.leads,
        "order": setup.order,
        "sensors": [[sensor.x, sensor.y, sensor.response] for sensor in setup.sensors],
        "targets": [[target.x, target.y, target.response] for target in setup.targets],
        "depth": water.depth if water.depth < math.inf else "inf",
        "g": water.g,
        "current": water.current,
    }


def _setup_from(stored: Mapping[str, Any]) -> Setup:
    def channels(name: str) -> tuple[Channel, ...]:
        return tuple(Channel(float(x), float(y), response) for x, y, response in stored[name])

    setup = Setup(
        sensors=channels("sensors"),
        targets=channels("targets"),
        water=Water.checked(float(stored["depth"]), stored["g"], stored["current"]),
        dt=checks.positive("dt", stored["dt"]),
        leads=checks.integer("leads", stored["leads"], 1),
        target_shape=tuple(stored["target_shape"]),
        order=checked_order(stored["order"]),
    )
    if math.prod(setup.target_shape) != len(setup.targets):
        raise ValueError("its targets do not fit their shape")
    return setup


def _model_settings(model: SeaModel) -> dict[str, Any]:
    return {
        "sea": model.sea,
        "noises": model.noises,
        "decay": model.coherence.decay,
        "decay_growth": model.coherence.growth,
        "local": model.coherence.local,
        "reflection": None if model.reflection is None else tuple(model.reflection),
        "drift": model.coherence.drift,
        "tide": model.tide.size,
        "tide_rate": model.tide.rate,
        "scales": model.scales,
        "instruments": [None if each is None else each._asdict() for each in model.instruments],
        "spare_decay": model.allowance.spare_decay,
        "phase_error": model.allowance.phase_error,
        "target_error": model.allowance.target_error,
    }


def _model_from(
    *,
    sea: Spectrum,
    noises: Sequence[float],
    decay: float = 0.0,
    decay_growth: float = 0.0,
    local: float = 0.0,
    reflection: Sequence[float] | None = None,
    drift: float = 0.0,
    tide: float = 0.0,
    tide_rate: float = 0.0,
    scales: Sequence[float] = (),
    instruments: Sequence[Mapping[str, Any] | None] = (),
    spare_decay: float = 0.0,
    phase_error: float = 0.0,
    target_error: float = 0.0,
) -> SeaModel:
    """The model whose `_model_settings` are these keywords."""
    return SeaModel(
        sea=sea,
        noises=tuple(noises),
        coherence=Coherence(decay, decay_growth, local, drift),
        reflection=None if reflection is None else Reflection(*reflection),
        tide=Tide(tide, tide_rate),
        scales=tuple(scales),
        instruments=tuple(None if each is None else Instrument(**each) for each in instruments),
        allowance=ErrorAllowance(spare_decay, phase_error, target_error),
    )


def _fit_settings(forecaster: Forecaster) -> dict[str, Any]:
    design = forecaster.design
    return {
        "model": _model_settings(design.model),
        "current": design.setup.water.current,
        "lengths": design.lengths,
        "toeplitz": design.toeplitz,
    }


def _fit_arrays(forecaster: Forecaster) -> dict[str, Array]:
    design = forecaster.design
    arrays = {
        "covariance": design.covariances.assumed,
        "expected": design.covariances.expected,
        "edges": design.edges,
        "level": forecaster.sensor_levels,
        "target_level": forecaster.target_levels,
    }
    if design.learned is not None:
        arrays |= {"weights": design.learned.weights, "variance": design.learned.variance}
    return arrays


def _fit_from(snapshot: Snapshot, name: str, setup: Setup) -> Forecaster | None:
    stored = snapshot.settings["fits"][name]
    if stored is None:
        return None

    def array(key: str) -> Array:
        return snapshot.arrays[f"{name}_{key}"]

    water = Water.checked(setup.water.depth, setup.water.g, stored["current"])
    edges = array("edges").astype(np.int64)
    lengths = tuple(map(int, stored["lengths"]))
    covariances = Covariances(checks.array("covariance", array("covariance")), array("expected"))
    sensor_levels = array("level")
    target_levels = array("target_level")
    consistent = (
        _is_layout(edges, lengths)
        and _covers(covariances, setup, span=edges[-1])
        and sensor_levels.shape == (len(setup.sensors),)
        and target_levels.shape == (len(setup.targets),)
    )
    if not consistent:
        raise ValueError("its arrays do not fit each other")

    model = _model_from(**stored["model"])
    design = designed(model, replace(setup, water=water), edges, covariances)
    # A design that was shortened has the lengths and the solver of the longer one.
    toeplitz = design.toeplitz and bool(stored["toeplitz"])
    design = replace(design, lengths=lengths, toeplitz=toeplitz)
    if f"{name}_weights" in snapshot.arrays:
        design = design.with_learned(Learned(array("weights"), array("variance")))
    return Forecaster(solved(design), sensor_levels, target_levels)


def _is_layout(edges: Array, lengths: tuple[int, ...]) -> bool:
    edges_ascend = edges[0] == 0 and np.diff(edges).min() > 0
    lengths_ascend = np.diff([0, *lengths]).min() > 0
    return bool(edges_ascend and lengths_ascend and lengths[-1] == edges.size - 1)


def _covers(covariances: Covariances, setup: Setup, span: int) -> bool:
    """Whether there is a covariance for each pair of channels, at each lag that is needed."""
    channels = len(setup.channels)
    if setup.order == 3:
        channels += 1  # the source of the march
    shape = covariances.assumed.shape
    return bool(shape[:2] == (channels, channels) and shape[2] > span + setup.leads)
