"""The linear filter as plain weights on the readings, for another program."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from wavecore._support import checks, files
from wavecore._support.types import Array, PathLike
from wavecore.prediction._forecaster import Forecaster
from wavecore.prediction._setup import Setup

SUFFIXES = (".csv", ".mat")
_VERSION = 1


def on_samples(forecaster: Forecaster) -> tuple[Array, Array]:
    """Weights, (rows, sensors, ages), and offsets that include the sensors' mean levels."""
    if forecaster.steep is not None:
        raise ValueError(
            "a predictor of order 3 is no linear filter; build one of order 1 to export"
        )
    whole, widths = forecaster.whole.weights, np.diff(forecaster.design.edges)
    by_block = whole.reshape(len(whole), widths.size, -1).transpose(0, 2, 1)
    weights = np.repeat(by_block / widths, widths, axis=-1)
    return np.ascontiguousarray(weights), forecaster.offset - whole @ forecaster.levels


def write(path: PathLike, weights: Array, offset: Array, setup: Setup) -> None:
    suffix = checks.choice("the suffix of the weights' file", Path(path).suffix.lower(), SUFFIXES)
    target, lead = np.divmod(np.arange(setup.rows), setup.leads)
    table = weights.reshape(setup.rows, -1)
    with files.replacing(path) as scratch, open(scratch, "wb") as file:
        if suffix == ".mat":
            from scipy.io import savemat

            columns = {"offset": offset, "lead": lead * setup.dt, "target": target}
            scalars = {"dt": setup.dt, "sensors": len(setup.sensors), "version": _VERSION}
            savemat(file, {"weights": table, **columns, **scalars}, oned_as="column")
            return
        names = [f"s{sensor}_age{age}" for sensor, age in np.ndindex(weights.shape[1:])]
        header = f"# wavecore filter, version {_VERSION}, dt {setup.dt!r} s\n"
        header += ",".join(["target", "lead", "offset", *names])
        rows = np.c_[target, np.round(lead * setup.dt, 12), offset, table]
        np.savetxt(file, rows, "%.17g", ",", header=header, comments="")
