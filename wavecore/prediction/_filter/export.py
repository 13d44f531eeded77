"""The linear filter as plain weights on the readings, for another program."""

from __future__ import annotations

from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from wavecore._support import checks, files
from wavecore._support.types import Array, PathLike
from wavecore.prediction._filter.forecaster import Forecaster
from wavecore.prediction._setup import Setup

_SUFFIXES = (".csv", ".mat")
_VERSION = 1


class PlainFilter(NamedTuple):
    """The forecast is the offset plus the sum of weights × readings."""

    weights: Array
    """(each lead of each target, sensors, ages), where age 0 is the newest reading."""
    offset: Array
    """It includes the sensors' mean levels."""


def on_samples(forecaster: Forecaster) -> PlainFilter:
    """The filter for a whole history, with each block's weight shared among its samples."""
    design = forecaster.design
    if design.march is not None:
        raise ValueError(
            "a predictor of order 3 is no linear filter; build one of order 1 to export"
        )
    on_features = forecaster.whole.weights
    on_blocks = on_features.reshape(design.rows, design.length, -1).transpose(0, 2, 1)
    widths = np.diff(design.edges)
    weights = np.repeat(on_blocks / widths, widths, axis=-1)
    offset = forecaster.row_levels - on_features @ forecaster.feature_levels
    return PlainFilter(np.ascontiguousarray(weights), offset)


def write(path: PathLike, plain: PlainFilter, setup: Setup) -> None:
    suffix = checks.choice("the suffix of the weights' file", Path(path).suffix.lower(), _SUFFIXES)
    with files.replacing(path) as scratch, open(scratch, "wb") as file:
        if suffix == ".mat":
            _write_mat(file, plain, setup)
        else:
            _write_csv(file, plain, setup)


def _targets_and_leads(setup: Setup) -> tuple[Array, Array]:
    """The number of the target, and the lead in s, that each row of weights forecasts."""
    target, samples_ahead = np.divmod(np.arange(setup.forecast_size), setup.leads)
    return target, samples_ahead * setup.dt


def _write_mat(file: BinaryIO, plain: PlainFilter, setup: Setup) -> None:
    from scipy.io import savemat

    target, lead = _targets_and_leads(setup)
    variables = {
        "weights": plain.weights.reshape(setup.forecast_size, -1),
        "offset": plain.offset,
        "lead": lead,
        "target": target,
        "dt": setup.dt,
        "sensors": len(setup.sensors),
        "version": _VERSION,
    }
    savemat(file, variables, oned_as="column")


def _write_csv(file: BinaryIO, plain: PlainFilter, setup: Setup) -> None:
    target, lead = _targets_and_leads(setup)
    weight_names = [f"s{sensor}_age{age}" for sensor, age in np.ndindex(plain.weights.shape[1:])]
    title = f"# wavecore filter, version {_VERSION}, dt {setup.dt!r} s"
    names = ",".join(["target", "lead", "offset", *weight_names])
    weights = plain.weights.reshape(setup.forecast_size, -1)
    table = np.column_stack([target, np.round(lead, 12), plain.offset, weights])
    np.savetxt(file, table, "%.17g", ",", header=f"{title}\n{names}", comments="")
