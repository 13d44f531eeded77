"""Wave input for OpenFAST's SeaState module."""

from __future__ import annotations

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wavecore import _fft
from wavecore._support import checks, files
from wavecore._support.constants import GRAVITY
from wavecore._support.types import PathLike
from wavecore.io._formats import delimited
from wavecore.io._tables import decoding, parsing, recipes
from wavecore.synthesis._field import WaveField


def _named(path: PathLike, suffix: str) -> Path:
    if Path(path).suffix != suffix:
        raise ValueError(f"OpenFAST needs the name to end in {suffix}, got {Path(path).name!r}")
    return Path(path)


def _is_padded(n: int) -> bool:
    rest = n // 2
    for prime in (2, 3, 5, 7, 11, 13, 17, 19, 23):
        while rest % prime == 0:
            rest //= prime
    return n % 2 == 1 or rest > 1


def _settings(mode: int, file: str, duration: float, dt: float) -> dict[str, Any]:
    if _is_padded(n := round(duration / dt)):
        checks.warn(
            f"OpenFAST pads a record of {n} steps with zeros, as it needs an even number "
            f"with no prime factor above 23; a duration of {_fft.fast_size(n) * dt:.10g} s has that"
        )
    return {
        "WaveMod": mode,
        "WvKinFile": file,
        "WaveTMax": float(f"{duration:.12g}"),
        "WaveDT": dt,
        "WvLowCOff": 0.0,
        "WvHiCOff": float(math.ceil(math.pi / dt) + 1),
    }


def write_openfast_elevation(
    path: PathLike, elevation: ArrayLike, *, dt: float, metadata: Mapping[str, Any] | None = None
) -> dict[str, Any]:
    """Write NAME.Elev for WaveMod 5, and return the SeaState settings to enter.

    OpenFAST takes the record as periodic, so the first sample is repeated at WaveTMax.
    """
    target, dt = _named(path, ".Elev"), checks.positive("dt", dt)
    record = checks.series("elevation", elevation, least=4)
    settings = _settings(5, target.stem, record.size * dt, dt)
    stored = recipes.encode(metadata, dt=dt, repeats_first=True, openfast=settings)
    with files.replacing(target) as scratch, open(scratch, "wb") as file:
        file.write((recipes.as_comments(stored) + "Time(s) Elevation(m)\n").encode())
        delimited.write_rows(file, [np.r_[record, record[0]][None]], dt, record.size + 1, " ")
    return settings


def write_openfast_components(
    path: PathLike,
    field: WaveField,
    *,
    duration: float,
    dt: float,
    metadata: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    """Write NAME.Comp for WaveMod 7, and return the SeaState settings to enter.

    Each frequency must be a different multiple of 1/`duration` below Nyquist, as those of
    `WaveField.from_spectrum(sea, duration=..., dt=...)` are. Waves of no height are left out.
    """
    target, field = _named(path, ".Comp"), checks.instance("field", field, WaveField)
    duration, dt = checks.positive("duration", duration), checks.positive("dt", dt)
    live = np.flatnonzero(field.amplitude > 1e-30)  # Less would underflow in single precision.
    live = live[np.argsort(field.frequency[live])]
    f = field.frequency[live]
    if not f.size:
        raise ValueError("field has no wave with any height")
    bins = np.rint(f * duration)
    multiple = (np.abs(f * duration - bins) < 1e-4) & (bins > 0) & (f <= 0.5 / dt)
    allowed = f"a multiple of 1/duration = {1 / duration:g} Hz, above 0 and up to {0.5 / dt:g} Hz"
    checks.require("each frequency", f, multiple, allowed)
    checks.require("each frequency", f, np.diff(bins, prepend=0) > 0, "used only once")
    omega = np.array([float(f"{w:.9g}") for w in bins * (math.tau / duration)])
    as_read = omega.astype(np.float32) / (np.float32(math.tau) / np.float32(duration))
    if (rejected := np.flatnonzero(np.abs(as_read - bins) > 0.001)).size:
        raise ValueError(
            f"OpenFAST would reject {f[rejected[0]]:g} Hz (bin {bins[rejected[0]]:.0f}), which "
            "single precision cannot place within 0.001 of a bin; use a shorter duration, or cut "
            f"the spectrum at {f[max(rejected[0] - 1, 0)] * 0.999:.3g} Hz with high="
        )
    settings = _settings(7, target.name, duration, dt)
    depth = field.depth
    stored = recipes.encode(metadata, depth=depth, g=field.g, openfast=settings)
    heading = 180 - (180 - field.direction[live]) % 360
    rows = np.c_[omega, 2 * field.amplitude[live], heading, np.degrees(field.phase[live]) % 360]
    with files.replacing(target) as scratch, open(scratch, "w", newline="\n") as file:
        file.write(recipes.as_comments(stored))
        file.write("Frequency(rad/s) Height(m) Direction(deg) Phase(deg)\n")
        np.savetxt(file, rows, fmt="%.9g")
    return settings | ({"WtrDpth": depth} if depth < math.inf else {})


def read_components(path: PathLike, depth: float | None, g: float | None) -> WaveField:
    table = parsing.parse(decoding.read_text(path), ".")
    if len(table.names) != 4 or table.report:
        raise ValueError("every row needs four numbers: frequency, height, direction and phase")
    omega, height, direction, phase = map(table.numbers, range(4))
    return WaveField(
        frequency=omega / math.tau,
        amplitude=height / 2,
        phase=np.radians(phase),
        direction=direction,
        depth=float(str(table.metadata.get("depth", "inf"))) if depth is None else depth,
        g=float(str(table.metadata.get("g", GRAVITY))) if g is None else g,
    )
