"""Wave input for OpenFAST's SeaState module."""

from __future__ import annotations

import cmath
import itertools
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks, files
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import Array, PathLike
from wavecore.dispersion._water import Water
from wavecore.io._formats import delimited, simulators
from wavecore.io._tables import decoding, parsing, recipes
from wavecore.synthesis._field import WaveField

_SMALL_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23)  # of the lengths that OpenFAST transforms
# OpenFAST rounds up its count of steps, and holds the file's last time in single precision. These
# keep WaveTMax (WaveMod 5) and WaveDT (WaveMod 7) on the safe side of both.
_JUST_UNDER, _JUST_OVER = 1 - 1e-7, 1 + 1e-6
_BIN_TOLERANCE = 0.001  # OpenFAST's own
_WHOLE = 1e-4  # A count of cycles or steps this near a whole number is one.
_SMALLEST = 1e-30  # m; less would underflow in single precision


def _named(path: PathLike, suffix: str) -> Path:
    if Path(path).suffix != suffix:
        raise ValueError(f"OpenFAST needs the name to end in {suffix}, got {Path(path).name!r}")
    return Path(path)


def _has_small_factors(n: int) -> bool:
    for prime in _SMALL_PRIMES:
        while n % prime == 0:
            n //= prime
    return n == 1


def _advice(n: int, dt: float) -> str:
    """The shortest duration from n steps up that OpenFAST takes as it is."""
    half = next(each for each in itertools.count((n + 1) // 2) if _has_small_factors(each))
    return f"a duration of {2 * half * dt:.10g} s has that"


def _settings(
    mode: int, file: str, duration: float, step: float, water: Water, order: int
) -> dict[str, Any]:
    settings: dict[str, Any] = {
        "WaveMod": mode,
        "WvKinFile": file,
        "WaveTMax": float(f"{duration:.12g}"),
        "WaveDT": float(f"{step:.12g}"),
        "WvLowCOff": 0.0,
        "WvHiCOff": float(math.ceil(math.pi / step) + 1),
        "WaveDirMod": 0,
        "Gravity": water.g,
    }
    second = checks.integer("order", order, 1, 2) == 2
    settings |= {"WvDiffQTF": second, "WvSumQTF": second}
    if second:
        settings |= {"WvLowCOffD": 0.0, "WvHiCOffD": settings["WvHiCOff"]}
        settings |= {"WvLowCOffS": 0.0, "WvHiCOffS": settings["WvHiCOff"]}
    if water.flows:
        current = complex(*water.current)
        settings |= {"CurrMod": 1, "WvCrntMod": 1, "CurrSSV0": 0.0, "CurrNSV0": 0.0}
        settings |= {"CurrDIV": abs(current), "CurrDIDir": math.degrees(cmath.phase(current))}
    return settings | ({"WtrDpth": water.depth} if water.depth < math.inf else {})


def _warn_of_losses(record: Array, dt: float) -> None:
    n = record.size
    if n % 2 or not _has_small_factors(n // 2):
        checks.warn(
            f"OpenFAST pads a record of {n} steps with zeros, as it needs an even number "
            f"with no prime factor above 23; {_advice(n, dt)}"
        )
    alternating = abs(record[::2].mean() - record[1::2].mean()) / 2 if n % 2 == 0 else 0.0
    for what, size in (("mean", record.mean()), ("wave at the Nyquist frequency", alternating)):
        if abs(size) > simulators.NEGLIGIBLE * record.std():
            checks.warn(f"OpenFAST removes the record's {what}, which is {size:.3g} m")


def write_openfast_elevation(
    path: PathLike,
    elevation: ArrayLike,
    *,
    dt: float,
    direction: float = 0.0,
    depth: float = math.inf,
    current: ArrayLike = STILL,
    order: int = 1,
    metadata: Mapping[str, Any] | None = None,
    g: float = GRAVITY,
) -> dict[str, Any]:
    """Write NAME.Elev for WaveMod 5, and return the SeaState settings to enter.

    OpenFAST takes the record as periodic, so the first sample is repeated at its end. The file has
    no `direction` (degrees), `depth` (m), `current` or `g`, so they are among the settings. The sea
    is long-crested. Give the linear elevation: `order=2` has OpenFAST add its own second order.

    Args:
        path: The file.
        elevation: The record, in m, with time as its last axis.
        dt: The time step, in s.
        direction: Where the waves travel towards, in degrees anticlockwise from +x.
        depth: The water depth, in m.
        current: A uniform current, (x, y) in m/s.
        order: 1, or 2 for OpenFAST to add its second order.
        metadata: Further entries for the file's header.
        g: The acceleration of gravity, in m/s².

    Returns:
        The settings, by OpenFAST's names.

    Examples:
        >>> import wavecore as wc
        >>> sea = wc.spectra.jonswap(hs=4, tp=10)
        >>> eta = wc.synthesize(sea, duration=1800, dt=0.5, seed=1)
        >>> wc.io.write_openfast_elevation("sea.Elev", eta, dt=0.5)["WaveMod"]
        5
    """
    target, dt = _named(path, ".Elev"), checks.positive("dt", dt)
    record = checks.series("elevation", elevation, least=4)
    duration, water = record.size * dt * _JUST_UNDER, Water.checked(depth, g, current)
    settings = _settings(5, target.stem, duration, dt, water, order)
    settings["WaveDir"] = float(simulators.heading(checks.finite("direction", direction)))
    _warn_of_losses(record, dt)
    stored = recipes.encode(metadata, dt=dt, repeats_first=True, openfast=settings)
    with files.replacing(target) as scratch, open(scratch, "wb") as file:
        file.write((recipes.as_comments(stored) + "Time(s) Elevation(m)\n").encode())
        delimited.write_rows(file, [np.r_[record, record[0]][None]], dt, record.size + 1, " ")
    return settings


def _as_written(bins: Array, duration: float) -> Array:
    """Angular frequencies to 9 digits, once each has passed OpenFAST's single-precision check."""
    omega = np.array([float(f"{w:.9g}") for w in bins * (math.tau / duration)])
    as_read = omega.astype(np.float32) / np.float32(math.tau / duration)
    if (rejected := np.flatnonzero(np.abs(as_read - bins) > _BIN_TOLERANCE)).size:
        first = bins[rejected[0]]
        below = (first - 1) / duration
        digit = 10.0 ** (math.floor(math.log10(below)) - 3)
        raise ValueError(
            f"OpenFAST would reject {first / duration:g} Hz (bin {first:.0f}), which single "
            f"precision cannot place within {_BIN_TOLERANCE} of a bin; use a shorter duration, or "
            f"cut the spectrum at {math.floor(below / digit) * digit:.4g} Hz with high="
        )
    return omega


def write_openfast_components(
    path: PathLike,
    field: WaveField,
    *,
    duration: float,
    dt: float,
    order: int = 1,
    metadata: Mapping[str, Any] | None = None,
) -> dict[str, Any]:
    """Write NAME.Comp for WaveMod 7, and return the SeaState settings to enter.

    Each frequency must be a different multiple of 1/`duration` below Nyquist, as those of
    `WaveField.from_spectrum(sea, duration=..., dt=...)` are. Waves of no height are left out,
    and so is a mean level. `order=2` has OpenFAST add its own second order.

    Args:
        path: The file.
        field: The waves, a `WaveField`.
        duration: The length of a record, in s.
        dt: The time step, in s.
        order: 1, or 2 for OpenFAST to add its second order.
        metadata: Further entries for the file's header.

    Returns:
        The settings, by OpenFAST's names.

    Examples:
        >>> import wavecore as wc
        >>> field = wc.WaveField(frequency=[0.1, 0.2], amplitude=[1.0, 0.5])
        >>> wc.io.write_openfast_components("sea.Comp", field, duration=100, dt=0.5)["WaveMod"]
        7
    """
    target, field = _named(path, ".Comp"), checks.instance("field", field, WaveField)
    duration, dt = checks.positive("duration", duration), checks.positive("dt", dt)
    live = simulators.moving(field, "OpenFAST")
    live = live[field.amplitude[live] > _SMALLEST]
    f = field.frequency[live]
    if not f.size:
        raise ValueError("field has no wave with any height")
    bins = np.rint(f * duration)
    multiple = (np.abs(f * duration - bins) < _WHOLE) & (bins > 0) & (f <= 0.5 / dt)
    allowed = f"a multiple of 1/duration = {1 / duration:g} Hz, above 0 and up to {0.5 / dt:g} Hz"
    checks.require("each frequency", f, multiple, allowed)
    checks.require("each frequency", f, np.diff(bins, prepend=0) > 0, "used only once")
    water = Water(field.depth, field.g, field.current)
    settings = _settings(7, target.name, duration, dt * _JUST_OVER, water, order)
    omega = _as_written(bins, settings["WaveTMax"])
    steps = round(duration / dt)
    if abs(duration / dt - steps) > _WHOLE or not _has_small_factors(steps):
        checks.warn(
            f"OpenFAST will interpolate between steps of its own, as {duration / dt:.10g} steps "
            f"are not a whole number with no prime factor above 23; {_advice(steps, dt)}"
        )
    stored = recipes.encode(
        metadata, depth=water.depth, g=water.g, current=water.current, openfast=settings
    )
    heading = simulators.heading(field.direction[live])
    rows = np.c_[omega, 2 * field.amplitude[live], heading, np.degrees(field.phase[live]) % 360]
    with files.replacing(target) as scratch, open(scratch, "w", newline="\n") as file:
        file.write(recipes.as_comments(stored))
        file.write("Frequency(rad/s) Height(m) Direction(deg) Phase(deg)\n")
        np.savetxt(file, rows, fmt="%.9g")
    return settings


def read_components(path: PathLike, depth: float | None, g: float | None) -> WaveField:
    table = parsing.parse(decoding.read_text(path), ".")
    if len(table.names) != 4 or table.findings:
        raise ValueError("every row needs four numbers: frequency, height, direction and phase")
    omega, height, direction, phase = map(table.numbers, range(4))
    return WaveField(
        frequency=omega / math.tau,
        amplitude=height / 2,
        phase=np.radians(phase),
        direction=direction,
        current=table.metadata.get("current", STILL),
        depth=float(str(table.metadata.get("depth", "inf"))) if depth is None else depth,
        g=float(str(table.metadata.get("g", GRAVITY))) if g is None else g,
    )
