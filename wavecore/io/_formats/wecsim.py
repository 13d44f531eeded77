"""Wave input for WEC-Sim: .mat files that hold one variable and nothing else."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import BinaryIO, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks, files
from wavecore._support.types import Array, PathLike
from wavecore.io._tables.decoding import MAX_FILE
from wavecore.synthesis._field import WaveField

T = TypeVar("T")


def _save(path: PathLike, name: str, columns: Array) -> None:
    from scipy.io import savemat

    if columns.nbytes > MAX_FILE:
        raise ValueError(f"{len(columns):,} rows are over the .mat limit of {MAX_FILE >> 20} MiB")
    with files.replacing(path, columns.nbytes) as scratch, open(scratch, "wb") as file:
        savemat(file, {name: columns})


def write_wecsim_elevation(path: PathLike, elevation: ArrayLike, *, dt: float) -> None:
    """Write `etaData`, time and elevation, for `waveClass('elevationImport')`."""
    record = checks.series("elevation", elevation, least=2)
    _save(path, "etaData", np.c_[np.arange(record.size) * checks.positive("dt", dt), record])


def write_wecsim_spectrum(path: PathLike, field: WaveField) -> None:
    """Write `spectrumData` for `waveClass('spectrumImport')`, which rebuilds these very waves.

    The file has no directions, so the field must be long-crested; give WEC-Sim its direction.
    """
    order = np.argsort(checks.instance("field", field, WaveField).frequency)
    f = checks.series("the field's frequency", field.frequency[order], least=2)
    checks.require("each frequency", f, np.diff(f, prepend=0) > 0, "positive and used only once")
    if np.ptp(field.direction):
        raise ValueError(
            f"WEC-Sim's spectrum file has one direction, but the field's run from "
            f"{field.direction.min():g} to {field.direction.max():g} degrees"
        )
    density = field.amplitude[order] ** 2 / (2 * np.gradient(f))
    _save(path, "spectrumData", np.c_[f, density, field.phase[order] % math.tau])


def load(path: PathLike, name: str, widths: tuple[int, ...]) -> Array:
    """The columns of the file's one variable, which is expected to be `name`."""
    from scipy.io import loadmat, whosmat

    def attempt(read: Callable[[BinaryIO], T]) -> T:
        try:
            file.seek(0)
            return read(file)
        except Exception as error:  # SciPy raises many kinds for a damaged file.
            raise ValueError(
                f"it is not a whole MATLAB file of version 7 or older ({error})"
            ) from None

    with open(path, "rb") as file:
        found = attempt(whosmat)
        other = {"etaData", "spectrumData"} - {name}
        if len(found) != 1 or found[0][0] in other or found[0][1][1:] not in [(w,) for w in widths]:
            raise ValueError(f"it must hold only {name}, n by {widths[-1]}, but has {found[:5]}")
        if found[0][2] not in ("double", "single") or 8 * math.prod(found[0][1]) > MAX_FILE:
            raise ValueError(f"{found[0]} is not floats within the limit of {MAX_FILE >> 20} MiB")
        values = attempt(loadmat)[found[0][0]]
    if values.dtype.kind == "c":
        raise ValueError(f"{name} is complex")
    return checks.array(name, values).T


def read_field(path: PathLike, depth: float, g: float) -> WaveField:
    f, density, phase = load(path, "spectrumData", (3,))
    checks.require(
        "frequency",
        f,
        np.diff(checks.series("frequency", f, least=2), prepend=-1) > 0,
        "ascending",
    )
    amplitude = np.sqrt(2 * checks.array("density", density, low=0) * np.gradient(f))
    return WaveField(frequency=f, amplitude=amplitude, phase=phase, depth=depth, g=g)
