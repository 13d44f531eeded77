"""Wave input for WEC-Sim: .mat files that hold one variable and nothing else."""

from __future__ import annotations

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks, files
from wavecore._support.constants import GRAVITY
from wavecore._support.types import Array, PathLike
from wavecore.dispersion._water import Water
from wavecore.io._formats import simulators
from wavecore.io._formats.raw import Raw
from wavecore.io._tables.decoding import MAX_FILE
from wavecore.spectra import Spectrum
from wavecore.synthesis._field import WaveField

T = TypeVar("T")

# A .mat file starts with free text. Ours says there that its last row only closes the period.
_CLOSED = b"MATLAB 5.0 MAT-file, wavecore etaData 1: the last row repeats the first"
_DESCRIPTION_BYTES = 116


def _save(path: PathLike, name: str, columns: Array, description: bytes = b"") -> None:
    from scipy.io import savemat

    if columns.nbytes > MAX_FILE:
        raise ValueError(f"{len(columns):,} rows are over the .mat limit of {MAX_FILE >> 20} MiB")
    with files.replacing(path, columns.nbytes) as scratch, open(scratch, "wb") as file:
        savemat(file, {name: columns})
        if description:
            file.seek(0)
            file.write(description.ljust(_DESCRIPTION_BYTES))


def _settings(direction: float, water: Water) -> dict[str, Any]:
    depth = water.depth if water.depth < math.inf else "infinite"
    return {
        "direction": float(simulators.heading(direction)),
        "waterDepth": depth,
        "gravity": water.g,
    }


def write_wecsim_elevation(
    path: PathLike,
    elevation: ArrayLike,
    *,
    dt: float,
    direction: float = 0.0,
    depth: float = math.inf,
    g: float = GRAVITY,
) -> dict[str, Any]:
    """Write `etaData`, time and elevation, and return the WEC-Sim settings to enter.

    The first sample is repeated at the end, so that a run may last the record's whole duration.
    The file has no `direction` (degrees), `depth` (m) or `g`, so they are among the settings.

    Args:
        path: The file.
        elevation: The record, in m, with time as its last axis.
        dt: The time step, in s.
        direction: Where the waves travel towards, in degrees anticlockwise from +x.
        depth: The water depth, in m.
        g: The acceleration of gravity, in m/s².

    Returns:
        The settings, by WEC-Sim's names.

    Examples:
        >>> import wavecore as wc
        >>> sea = wc.spectra.jonswap(hs=4, tp=10)
        >>> eta = wc.synthesize(sea, duration=1800, dt=0.5, seed=1)
        >>> settings = wc.io.write_wecsim_elevation("sea.mat", eta, dt=0.5)
    """
    record, dt = checks.series("elevation", elevation, least=2), checks.positive("dt", dt)
    settings = _settings(checks.finite("direction", direction), Water.checked(depth, g))
    time = np.arange(record.size + 1) * dt
    # A simulator's clock may be a rounding error past the duration that it was given.
    time[-1] = max(time[-1], end := float(f"{time[-1]:.12g}"))
    _save(path, "etaData", np.c_[time, np.r_[record, record[0]]], _CLOSED)
    entries = {"waveClass": "elevationImport", "elevationFile": Path(path).name}
    return entries | settings | {"endTime": end}


def write_wecsim_spectrum(path: PathLike, field: WaveField) -> dict[str, Any]:
    """Write `spectrumData`, which rebuilds these very waves, and return the settings to enter.

    The file has no directions, so the field must be long-crested. WEC-Sim drops the rows outside
    a body's BEM frequencies: to lose under 0.1% of the standard deviation, they must span
    `bemRange`, in rad/s.

    Args:
        path: The file.
        field: The waves, a `WaveField`.

    Returns:
        The settings, by WEC-Sim's names.

    Examples:
        >>> import wavecore as wc
        >>> sea = wc.spectra.jonswap(hs=4, tp=10)
        >>> field = wc.WaveField.from_spectrum(sea, duration=600, dt=0.5, seed=1)
        >>> settings = wc.io.write_wecsim_spectrum("waves.mat", field)
    """
    order = simulators.moving(field, "WEC-Sim")
    if any(field.current):
        raise ValueError(
            f"the field has a current of {field.current} m/s, but WEC-Sim's waves feel none"
        )
    f = checks.series("the field's frequency", field.frequency[order], least=2)
    checks.require("each frequency", f, np.diff(f, prepend=0) > 0, "used only once")
    if np.ptp(field.direction):
        raise ValueError(
            f"WEC-Sim's spectrum file has one direction, but the field's run from "
            f"{field.direction.min():g} to {field.direction.max():g} degrees"
        )
    variance = field.amplitude[order] ** 2 / 2
    _save(path, "spectrumData", np.c_[f, variance / np.gradient(f), field.phase[order] % math.tau])
    lost = simulators.NEGLIGIBLE**2 / 2 * variance.sum()
    first, last = np.searchsorted(np.cumsum(variance), [lost, variance.sum() - lost])
    # One more row at each end keeps WEC-Sim's centred band widths as they were.
    low, high = math.tau * f[np.clip([first - 1, last + 1], 0, f.size - 1)]
    entries = {"waveClass": "spectrumImport", "spectrumFile": Path(path).name}
    settings = _settings(field.direction[0], Water(field.depth, field.g))
    return (
        entries
        | settings
        | {"bemRange": [math.floor(low * 1e3) / 1e3, math.ceil(high * 1e3) / 1e3]}
    )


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
    if name == "spectrumData":  # A table that was allotted too many rows ends in rows of zeros.
        values = values[: np.flatnonzero(np.r_[True, values.any(axis=1)])[-1] or None]
    return checks.array(name, values).T


def holds_one_table(path: PathLike) -> bool:
    """Whether it is laid out for WEC-Sim, or is too damaged to tell."""
    from scipy.io import whosmat

    with open(path, "rb") as file:
        try:
            (name, shape, kind), *others = whosmat(file)
        except Exception:  # `load` then says why.
            return True
    ours = name in ("etaData", "spectrumData")
    return ours or not (others or kind == "struct" or shape[1:] not in ((2,), (3,)))


def read_elevation(path: PathLike) -> Raw:
    seconds, eta = load(path, "etaData", (2,))
    with open(path, "rb") as file:
        count = eta.size - (file.read(len(_CLOSED)) == _CLOSED)
    time = checks.series("the times", seconds[:count])
    return Raw(np.array([eta[:count]]), ["elevation"], ["m"], time=time)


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


def read_spectrum(path: PathLike) -> Spectrum:
    return Spectrum.from_table(*load(path, "spectrumData", (2, 3))[:2])
