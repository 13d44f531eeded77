"""Old pickles of predictors.

Releases 0.1.0 and 0.2.0 pickled a predictor's working parts. They are read here as the settings
and arrays of a snapshot, which `prediction/_snapshot.py` describes.
"""

from __future__ import annotations

from typing import Any

from wavecore._old_pickles.relic import Gone, Relic

GONE: Gone = {
    "nonlinear._envelope": {"Carrier": None, "Envelope": None, "Path": None},
    "prediction._array": {"Known": "prediction._setup.Given"},
    "prediction._design": {"Design": None, "Filter": None, "_std_with_gaps": None},
    "prediction._forecaster": {"Forecaster": None},
    "prediction._history": {"History": None},
    "prediction._model": {
        "Instrument": "prediction._sea_model.Instrument",
        "Model": None,
        "Reflection": "prediction._sea_model.Reflection",
        "Setup": None,
    },
    "prediction._steep": {"Steep": None},
}

# The attributes that either release gave a predictor. Any others are a user's own.
_WORKING_PARTS = frozenset(
    {"_setup", "_known", "_direction", "_edges", "_span", "_shape", "_lead"}
    | {"_now", "_next", "_before", "_fade", "_fade_steps", "_spare"}
    | {"_history", "_ring", "_state", "_seen", "_sample", "_features", "_doubt"}
)
_STILL = (0.0, 0.0)

_Data = dict[str, Any]


def upgraded(state: _Data) -> _Data:
    """A pickled predictor's state in the present layout, whichever release made it."""
    if "_now" not in state:
        return state
    if "_known" in state:
        setup = _setup_of_0_2(state["_setup"])
        known = state["_known"]._asdict()
        fit_of = _fit_of_0_2
    else:
        setup = _setup_of_0_1(state["_setup"])
        known = {"direction": state["_direction"], "current": False}
        fit_of = _fit_of_0_1

    arrays = {"ring": state["_ring"], "state": state["_state"], "features": state["_features"]}
    forecasters = {
        "now": state["_now"],
        "next": state["_next"],
        "before": state["_before"] if state["_fade"] else None,
    }
    fits = dict.fromkeys(forecasters)
    for name, forecaster in forecasters.items():
        if forecaster is not None:
            fits[name], fit_arrays = fit_of(forecaster)
            arrays |= {f"{name}_{key}": array for key, array in fit_arrays.items()}

    counts = {
        "seen": state["_seen"],
        "fade": state["_fade"],
        "fade_steps": state.get("_fade_steps", 0),
        "degraded": state["_doubt"] is not None,
    }
    return {
        "settings": {"setup": setup, "known": known, "fits": fits, "counts": counts},
        "arrays": arrays,
        "attributes": {name: state[name] for name in state.keys() - _WORKING_PARTS},
    }


def _setup_of_0_2(setup: Relic) -> _Data:
    return {
        "dt": setup.dt,
        "target_shape": setup.target_shape,
        "leads": setup.leads,
        "order": setup.order,
        "sensors": setup.sensors,
        "targets": setup.targets,
        "depth": setup.water.depth,
        "g": setup.water.g,
        "current": setup.water.current,
    }


def _fit_of_0_2(forecaster: Relic) -> tuple[_Data, _Data]:
    design = forecaster.design
    model = {name: value for name, value in vars(design.model).items() if name != "fields"}
    instruments = [None if each is None else each._asdict() for each in model["instruments"]]
    settings = {
        "model": model | {"instruments": instruments},
        "current": design.setup.water.current,
        "lengths": design.lengths,
        "toeplitz": design.toeplitz,
    }
    arrays = {
        "covariance": vars(design)["_lagged"],
        "expected": vars(design)["_expected"],
        "edges": design.edges,
        "level": forecaster.level,
        "target_level": forecaster.target_level,
    }
    if design.adopted is not None:
        arrays["weights"], arrays["variance"] = design.adopted
    return settings, arrays


def _setup_of_0_1(setup: Relic) -> _Data:
    """It had one target, order 1 and no current."""
    return {
        "dt": setup.dt,
        "target_shape": (),
        "leads": setup.leads,
        "order": 1,
        "sensors": setup.sensors,
        "targets": [setup.target],
        "depth": setup.depth,
        "g": setup.g,
        "current": _STILL,
    }


def _fit_of_0_1(forecaster: Relic) -> tuple[_Data, _Data]:
    """Its sensors shared one noise, and it expected the covariances that it assumed."""
    import numpy as np

    design = forecaster.design
    model = design.model
    sensors = design.sensors
    covariance = vars(design)["_lagged"]
    settings = {
        "model": {
            "sea": model.sea,
            "noises": (model.noise,) * sensors,
            "decay": model.decay,
            "drift": model.drift,
            "tide": model.tide,
        },
        "current": _STILL,
        "lengths": [each.length for each in forecaster.ladder[1:]],
        "toeplitz": vars(design)["_toeplitz"],
    }
    arrays = {
        "covariance": covariance,
        "expected": covariance[sensors:, :sensors],
        "edges": design.edges,
        "level": forecaster.levels[:sensors],
        "target_level": np.array([forecaster.offset]),
    }
    # Learning left no mark but this: the prior was no longer the target's own variance.
    if (design.prior != covariance[-1, -1, 0]).any():
        arrays |= {"weights": forecaster.whole.weights, "variance": forecaster.whole.variance}
    return settings, arrays
