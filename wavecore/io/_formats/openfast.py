"""Wave input for OpenFAST's SeaState module."""

from __future__ import annotations

import cmath
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NotRequired, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks, files
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import Array, PathLike, SeaOrder
from wavecore.dispersion._water import Water, Waves
from wavecore.io._formats import delimited, openfast_limits, simulators
from wavecore.io._formats.record_header import checked_metadata
from wavecore.io._tables import decoding, parsing, recipes
from wavecore.synthesis._field import WaveField, sea_height
from wavecore.synthesis._settings import Order

# The values of WaveMod.
_FROM_ELEVATION = 5
_FROM_COMPONENTS = 7

# OpenFAST rounds up its count of steps, and holds the file's last time in single precision. These
# two factors keep the settings on the safe side of both.
_JUST_UNDER = 1 - 1e-7  # for WaveTMax, with a file of elevations
_JUST_OVER = 1 + 1e-6  # for WaveDT, with a file of components
_SEA_FORMAT = "source: SEAFileGenerator.exe"  # the first line of WaveMod 7's other layout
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
    CurrMod: int
    WvCrntMod: int
    # At second order.
    WvLowCOffD: NotRequired[float]
    WvHiCOffD: NotRequired[float]
    WvLowCOffS: NotRequired[float]
    WvHiCOffS: NotRequired[float]
    # With a current.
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
        order: 1, or 2 for OpenFAST to add its own second order, which it cannot on a current.
            It has no cutoff, so waves above wavecore's give a warning.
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
    water = Water.checked(depth, g, current)
    return write_elevation(
        path, elevation, dt, direction, water, Order.checked(order, None), metadata
    )


def write_elevation(
    path: PathLike,
    elevation: ArrayLike,
    dt: float,
    direction: float,
    water: Water,
    order: Order,
    metadata: Mapping[str, Any] | None,
) -> SeaStateSettings:
    """`write_openfast_elevation`, for an order with any cutoff."""
    target = _with_suffix(path, ".Elev")
    dt = checks.positive("dt", dt)
    record = checks.series("elevation", elevation, least=4)
    direction = checks.finite("direction", direction)
    metadata = checked_metadata(metadata)
    openfast_limits.check_order(order.order, water)
    openfast_limits.check_opposing_current(record.size, dt, direction, water)

    openfast_limits.warn_of_changes(record, dt)
    if water.flows:
        frequency, amplitude = openfast_limits.harmonics(record, dt)
        openfast_limits.warn_of_blocked_waves(Waves(frequency, direction, water), amplitude)
    if order.order == 2:
        frequency, amplitude = openfast_limits.harmonics(record, dt)
        cutoff = order.highest(4 * record.std(), water.g)
        openfast_limits.warn_of_waves_above_cutoff(frequency, amplitude, cutoff)

    duration = record.size * dt * _JUST_UNDER
    settings = _settings(_FROM_ELEVATION, target.stem, duration, dt, water, order.order)
    settings["WaveDir"] = float(_heading(direction))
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
            Waves of no height are left out, and so is a mean level. On a current they must all
            travel one way.
        duration: The length of a record, in s.
        dt: The time step, in s.
        order: 1, or 2 for OpenFAST to add its own second order, which it cannot on a current.
            It has no cutoff, so waves above wavecore's give a warning.
        metadata: Further entries for the file's header.

    Returns:
        The settings, by OpenFAST's names.

    Examples:
        >>> import wavecore as wc
        >>> field = wc.WaveField(frequency=[0.1, 0.2], amplitude=[1.0, 0.5])
        >>> wc.io.write_openfast_components("sea.Comp", field, duration=100, dt=0.5)["WaveMod"]
        7
    """
    return write_components(path, field, duration, dt, Order.checked(order, None), metadata)


def write_components(
    path: PathLike,
    field: WaveField,
    duration: float,
    dt: float,
    order: Order,
    metadata: Mapping[str, Any] | None,
) -> SeaStateSettings:
    """`write_openfast_components`, for an order with any cutoff."""
    target = _with_suffix(path, ".Comp")
    checks.instance("field", field, WaveField)
    duration = checks.positive("duration", duration)
    dt = checks.positive("dt", dt)
    metadata = checked_metadata(metadata)
    water = Water(field.depth, field.g, field.current)
    waves = _waves_with_height(field)
    frequency = field.frequency[waves]
    amplitude = field.amplitude[waves]
    heading = _heading(field.direction[waves])
    openfast_limits.check_order(order.order, water)
    openfast_limits.check_headings(heading, water)
    bins = openfast_limits.frequency_bins(frequency, duration, dt)
    step = dt * _JUST_OVER
    settings = _settings(_FROM_COMPONENTS, target.name, duration, step, water, order.order)
    if order.order == 2:
        settings["WvHiCOffS"] = _just_below_nyquist(duration, dt)
    omega = openfast_limits.angular_frequencies(bins, settings["WaveTMax"])

    openfast_limits.warn_of_interpolation(duration, dt)
    openfast_limits.warn_of_nyquist_wave(frequency, amplitude, dt)
    if order.order == 2:
        cutoff = order.highest(sea_height(field), water.g)
        openfast_limits.warn_of_waves_above_cutoff(frequency, amplitude, cutoff)

    recipe = recipes.encode(
        metadata, depth=water.depth, g=water.g, current=water.current, openfast=settings
    )
    height = 2 * amplitude
    phase = np.degrees(field.phase[waves]) % 360
    with files.replacing(target) as scratch, open(scratch, "w", newline="\n") as file:
        file.write(recipes.as_comments(recipe))
        file.write("Frequency(rad/s) Height(m) Direction(deg) Phase(deg)\n")
        np.savetxt(file, np.column_stack([omega, height, heading, phase]), fmt="%.9g")
    return settings


def read_components(path: PathLike, depth: float | None, g: float | None) -> WaveField:
    """The waves of a .Comp file, by default in the water that its header stores."""
    text = decoding.read_text(path)
    if text.startswith(_SEA_FORMAT):
        raise ValueError(
            "it is in the .SEA layout, in Hz, amplitudes and radians, which is not read; "
            "give its columns to WaveField instead"
        )
    table = parsing.parse(text, ".")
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


def _heading(direction: Array | float) -> Array:
    """Degrees above -180 and up to 180, which they must still be in single precision."""
    wrapped = 180 - (180 - np.asarray(direction)) % 360
    return np.where(wrapped.astype(np.float32) == -180, 180.0, wrapped)


def _settings(
    wave_mod: int, file_name: str, duration: float, step: float, water: Water, order: SeaOrder
) -> SeaStateSettings:
    is_second_order = order == 2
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
        CurrMod=int(water.flows),
        WvCrntMod=int(water.flows),
    )
    if is_second_order:
        settings["WvLowCOffD"] = 0.0
        settings["WvHiCOffD"] = above_nyquist
        settings["WvLowCOffS"] = 0.0
        settings["WvHiCOffS"] = above_nyquist
    if water.flows:
        # Of OpenFAST's three currents, only the depth-independent one is used.
        current = complex(*water.current)
        settings["CurrSSV0"] = 0.0
        settings["CurrNSV0"] = 0.0
        settings["CurrDIV"] = abs(current)
        settings["CurrDIDir"] = float(_heading(math.degrees(cmath.phase(current))))
    if water.depth < math.inf:
        settings["WtrDpth"] = water.depth
    return settings


def _just_below_nyquist(duration: float, dt: float) -> float:
    """In rad/s: above a record's last harmonic, whether its count of steps is odd or even.

    A record has no bound waves from its Nyquist frequency up. OpenFAST sums components on half the
    step, and so would have them, unless they are cut off here.
    """
    bin_width = math.tau / duration
    return float(f"{math.pi / dt - bin_width / 4:.9g}")


def _waves_with_height(field: WaveField) -> Array:
    """The indices of the waves to write, by ascending frequency."""
    waves = simulators.waves_by_frequency(field, "OpenFAST")
    with_height: Array = waves[field.amplitude[waves] > _SMALLEST_AMPLITUDE]
    if not with_height.size:
        raise ValueError("field has no wave with any height")
    return with_height
