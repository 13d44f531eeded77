"""Wave input for OpenFAST's SeaState module."""

from __future__ import annotations

import cmath
import itertools
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NotRequired, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks, files
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import Array, PathLike, SeaOrder
from wavecore.dispersion._water import Water
from wavecore.io._formats import delimited, simulators
from wavecore.io._tables import decoding, parsing, recipes
from wavecore.synthesis._field import WaveField

# The values of WaveMod.
_FROM_ELEVATION = 5
_FROM_COMPONENTS = 7

_SMALL_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23)  # of the lengths that OpenFAST transforms
# OpenFAST rounds up its count of steps, and holds the file's last time in single precision. These
# two factors keep the settings on the safe side of both.
_JUST_UNDER = 1 - 1e-7  # for WaveTMax, with a file of elevations
_JUST_OVER = 1 + 1e-6  # for WaveDT, with a file of components
_BIN_TOLERANCE = 0.001  # OpenFAST's own
_NEARLY_WHOLE = 1e-4  # A count of cycles or steps this near a whole number is one.
_SMALLEST_AMPLITUDE = 1e-30  # m; less would underflow in single precision


class SeaStateSettings(TypedDict):
    """What to enter in OpenFAST's input files, by its own names."""

    WaveMod: int
    WvKinFile: str
    WaveTMax: float
    WaveDT: float
    WvLowCOff: float
    WvHiCOff: float
    WaveDirMod: int
    Gravity: float
    WvDiffQTF: bool
    WvSumQTF: bool
    # At second order.
    WvLowCOffD: NotRequired[float]
    WvHiCOffD: NotRequired[float]
    WvLowCOffS: NotRequired[float]
    WvHiCOffS: NotRequired[float]
    # With a current.
    CurrMod: NotRequired[int]
    WvCrntMod: NotRequired[int]
    CurrSSV0: NotRequired[float]
    CurrNSV0: NotRequired[float]
    CurrDIV: NotRequired[float]
    CurrDIDir: NotRequired[float]
    # In water of finite depth.
    WtrDpth: NotRequired[float]
    # With a file of elevations.
    WaveDir: NotRequired[float]


def write_openfast_elevation(
    path: PathLike,
    elevation: ArrayLike,
    *,
    dt: float,
    direction: float = 0.0,
    depth: float = math.inf,
    current: ArrayLike = STILL,
    order: SeaOrder = 1,
    metadata: Mapping[str, Any] | None = None,
    g: float = GRAVITY,
) -> SeaStateSettings:
    """Write NAME.Elev for WaveMod 5, and return the SeaState settings to enter.

    OpenFAST takes the record as periodic, so the first sample is repeated at its end. The sea is
    long-crested. The file holds neither its direction nor the water, which are among the settings.

    Args:
        path: The file.
        elevation: The linear elevation, in m, with time as its last axis.
        dt: The time step, in s.
        direction: Where the waves travel towards, in degrees anticlockwise from +x.
        depth: The water depth, in m.
        current: A uniform current, (x, y) in m/s.
        order: 1, or 2 for OpenFAST to add its own second order.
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
    target = _with_suffix(path, ".Elev")
    dt = checks.positive("dt", dt)
    record = checks.series("elevation", elevation, least=4)
    water = Water.checked(depth, g, current)
    duration = record.size * dt * _JUST_UNDER
    settings = _settings(_FROM_ELEVATION, target.stem, duration, dt, water, order)
    settings["WaveDir"] = float(simulators.heading(checks.finite("direction", direction)))
    _warn_of_changes(record, dt)
    recipe = recipes.encode(metadata, dt=dt, repeats_first=True, openfast=settings)
    header = recipes.as_comments(recipe) + "Time(s) Elevation(m)\n"
    closed = np.append(record, record[0])
    with files.replacing(target) as scratch, open(scratch, "wb") as file:
        file.write(header.encode())
        delimited.write_rows(file, [closed[None]], dt, closed.size, " ")
    return settings


def write_openfast_components(
    path: PathLike,
    field: WaveField,
    *,
    duration: float,
    dt: float,
    order: SeaOrder = 1,
    metadata: Mapping[str, Any] | None = None,
) -> SeaStateSettings:
    """Write NAME.Comp for WaveMod 7, and return the SeaState settings to enter.

    Args:
        path: The file.
        field: The waves, a `WaveField`. Each frequency must be a different multiple of 1/`duration`
            below Nyquist, as those of `WaveField.from_spectrum(sea, duration=..., dt=...)` are.
            Waves of no height are left out, and so is a mean level.
        duration: The length of a record, in s.
        dt: The time step, in s.
        order: 1, or 2 for OpenFAST to add its own second order.
        metadata: Further entries for the file's header.

    Returns:
        The settings, by OpenFAST's names.

    Examples:
        >>> import wavecore as wc
        >>> field = wc.WaveField(frequency=[0.1, 0.2], amplitude=[1.0, 0.5])
        >>> wc.io.write_openfast_components("sea.Comp", field, duration=100, dt=0.5)["WaveMod"]
        7
    """
    target = _with_suffix(path, ".Comp")
    checks.instance("field", field, WaveField)
    duration = checks.positive("duration", duration)
    dt = checks.positive("dt", dt)
    waves = _waves_with_height(field)
    bins = _frequency_bins(field.frequency[waves], duration, dt)
    water = Water(field.depth, field.g, field.current)
    settings = _settings(_FROM_COMPONENTS, target.name, duration, dt * _JUST_OVER, water, order)
    omega = _angular_frequencies(bins, settings["WaveTMax"])
    _warn_of_interpolation(duration, dt)
    recipe = recipes.encode(
        metadata, depth=water.depth, g=water.g, current=water.current, openfast=settings
    )
    height = 2 * field.amplitude[waves]
    heading = simulators.heading(field.direction[waves])
    phase = np.degrees(field.phase[waves]) % 360
    with files.replacing(target) as scratch, open(scratch, "w", newline="\n") as file:
        file.write(recipes.as_comments(recipe))
        file.write("Frequency(rad/s) Height(m) Direction(deg) Phase(deg)\n")
        np.savetxt(file, np.column_stack([omega, height, heading, phase]), fmt="%.9g")
    return settings


def read_components(path: PathLike, depth: float | None, g: float | None) -> WaveField:
    """The waves of a .Comp file, by default in the water that its header stores."""
    table = parsing.parse(decoding.read_text(path), ".")
    if len(table.names) != 4 or table.findings:
        raise ValueError("every row needs four numbers: frequency, height, direction and phase")
    omega, height, direction, phase = map(table.numbers, range(4))
    if depth is None:
        depth = float(str(table.metadata.get("depth", "inf")))
    if g is None:
        g = float(str(table.metadata.get("g", GRAVITY)))
    return WaveField(
        frequency=omega / math.tau,
        amplitude=height / 2,
        phase=np.radians(phase),
        direction=direction,
        current=table.metadata.get("current", STILL),
        depth=depth,
        g=g,
    )


def _with_suffix(path: PathLike, suffix: str) -> Path:
    if Path(path).suffix != suffix:
        raise ValueError(f"OpenFAST needs the name to end in {suffix}, got {Path(path).name!r}")
    return Path(path)


def _settings(
    wave_mod: int, file_name: str, duration: float, step: float, water: Water, order: SeaOrder
) -> SeaStateSettings:
    is_second_order = checks.integer("order", order, 1, 2) == 2
    above_nyquist = float(math.ceil(math.pi / step) + 1)  # rad/s, so that no wave is cut off
    settings = SeaStateSettings(
        WaveMod=wave_mod,
        WvKinFile=file_name,
        WaveTMax=float(f"{duration:.12g}"),
        WaveDT=float(f"{step:.12g}"),
        WvLowCOff=0.0,
        WvHiCOff=above_nyquist,
        WaveDirMod=0,
        Gravity=water.g,
        WvDiffQTF=is_second_order,
        WvSumQTF=is_second_order,
    )
    if is_second_order:
        settings["WvLowCOffD"] = 0.0
        settings["WvHiCOffD"] = above_nyquist
        settings["WvLowCOffS"] = 0.0
        settings["WvHiCOffS"] = above_nyquist
    if water.flows:
        # Of OpenFAST's three currents, only the depth-independent one is used.
        current = complex(*water.current)
        settings["CurrMod"] = 1
        settings["WvCrntMod"] = 1
        settings["CurrSSV0"] = 0.0
        settings["CurrNSV0"] = 0.0
        settings["CurrDIV"] = abs(current)
        settings["CurrDIDir"] = math.degrees(cmath.phase(current))
    if water.depth < math.inf:
        settings["WtrDpth"] = water.depth
    return settings


def _has_small_factors(number: int) -> bool:
    for prime in _SMALL_PRIMES:
        while number % prime == 0:
            number //= prime
    return number == 1


def _advice_on_duration(steps: int, dt: float) -> str:
    """The shortest duration from so many steps up that OpenFAST takes as it is."""
    half = next(filter(_has_small_factors, itertools.count((steps + 1) // 2)))
    return f"a duration of {2 * half * dt:.10g} s has that"


def _warn_of_changes(record: Array, dt: float) -> None:
    """Of what OpenFAST adds to a record of elevations, or takes from it."""
    steps = record.size
    is_even = steps % 2 == 0
    if not (is_even and _has_small_factors(steps)):
        checks.warn(
            f"OpenFAST pads a record of {steps} steps with zeros, as it needs an even number "
            f"with no prime factor above 23; {_advice_on_duration(steps, dt)}"
        )
    removed = {"mean": record.mean()}
    if is_even:
        removed["wave at the Nyquist frequency"] = abs(record[::2].mean() - record[1::2].mean()) / 2
    for what, size in removed.items():
        if abs(size) > simulators.NEGLIGIBLE * record.std():
            checks.warn(f"OpenFAST removes the record's {what}, which is {size:.3g} m")


def _warn_of_interpolation(duration: float, dt: float) -> None:
    steps = round(duration / dt)
    if abs(duration / dt - steps) > _NEARLY_WHOLE or not _has_small_factors(steps):
        checks.warn(
            f"OpenFAST will interpolate between steps of its own, as {duration / dt:.10g} steps "
            "are not a whole number with no prime factor above 23; "
            f"{_advice_on_duration(steps, dt)}"
        )


def _waves_with_height(field: WaveField) -> Array:
    """The indices of the waves to write, by ascending frequency."""
    waves = simulators.waves_by_frequency(field, "OpenFAST")
    with_height: Array = waves[field.amplitude[waves] > _SMALLEST_AMPLITUDE]
    if not with_height.size:
        raise ValueError("field has no wave with any height")
    return with_height


def _frequency_bins(frequency: Array, duration: float, dt: float) -> Array:
    """The whole number of cycles that each wave makes in the duration."""
    cycles = frequency * duration
    bins: Array = np.rint(cycles)
    nyquist = 0.5 / dt
    is_harmonic = (np.abs(cycles - bins) < _NEARLY_WHOLE) & (bins > 0) & (frequency <= nyquist)
    allowed = f"a multiple of 1/duration = {1 / duration:g} Hz, above 0 and up to {nyquist:g} Hz"
    checks.require("each frequency", frequency, is_harmonic, allowed)
    checks.require("each frequency", frequency, np.diff(bins, prepend=0) > 0, "used only once")
    return bins


def _angular_frequencies(bins: Array, duration: float) -> Array:
    """As written, to 9 digits, once each has passed OpenFAST's check in single precision."""
    bin_width = math.tau / duration
    omega = np.array([float(f"{exact:.9g}") for exact in bins * bin_width])
    bins_as_read = omega.astype(np.float32) / np.float32(bin_width)
    rejected = bins[np.abs(bins_as_read - bins) > _BIN_TOLERANCE]
    if rejected.size:
        first = rejected[0]
        highest_safe = _rounded_down((first - 1) / duration, digits=4)
        raise ValueError(
            f"OpenFAST would reject {first / duration:g} Hz (bin {first:.0f}), which single "
            f"precision cannot place within {_BIN_TOLERANCE} of a bin; use a shorter duration, or "
            f"cut the spectrum at {highest_safe:.4g} Hz with high="
        )
    return omega


def _rounded_down(value: float, digits: int) -> float:
    """To so many significant digits."""
    last_place = 10.0 ** (math.floor(math.log10(value)) - (digits - 1))
    return math.floor(value / last_place) * last_place
