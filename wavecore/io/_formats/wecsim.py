"""Wave input for WEC-Sim: .mat files that hold one variable and nothing else.

`etaData` has the columns time and elevation. `spectrumData` has frequency in Hz, density, and
perhaps phase in radians.
"""

from __future__ import annotations

import math
from pathlib import Path
from typing import Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks, files
from wavecore._support.constants import GRAVITY
from wavecore._support.types import Array, PathLike
from wavecore.dispersion._water import Water
from wavecore.io._formats import mat_damage, simulators
from wavecore.io._formats.raw import Raw
from wavecore.io._tables.decoding import MAX_FILE
from wavecore.spectra import Spectrum
from wavecore.synthesis._field import WaveField

_ELEVATION = "etaData"
_SPECTRUM = "spectrumData"
_VARIABLES = (_ELEVATION, _SPECTRUM)
_MOST_STEPS_BACK = 0.1  # of a column of times, however faulty; a probe falls half of the time

# A .mat file starts with free text. Ours says there that its last row only closes the period.
_CLOSED = b"MATLAB 5.0 MAT-file, wavecore etaData 1: the last row repeats the first"
_DESCRIPTION_BYTES = 116
_SAME_DIRECTION = 1e-9  # degrees, for rounding


class _SeaSettings(TypedDict):
    """What neither file holds, by WEC-Sim's names."""

    direction: float
    """As it was given. It must lie within the BEM data's headings, which WEC-Sim does not wrap."""
    waterDepth: float
    gravity: float
    rampTime: float
    """0, since WEC-Sim would otherwise raise the waves from still water over 100 s."""


class ElevationSettings(_SeaSettings):
    """What to enter in WEC-Sim with a file of elevations."""

    waveClass: Literal["elevationImport"]
    elevationFile: str
    endTime: float


class SpectrumSettings(_SeaSettings):
    """What to enter in WEC-Sim with a file of a spectrum."""

    waveClass: Literal["spectrumImport"]
    spectrumFile: str
    bemRange: list[float]


def write_wecsim_elevation(
    path: PathLike,
    elevation: ArrayLike,
    *,
    dt: float,
    direction: float = 0.0,
    depth: float = math.inf,
    g: float = GRAVITY,
) -> ElevationSettings:
    """Write `etaData`, time and elevation, and return the WEC-Sim settings to enter.

    The first sample is repeated at the end, so that a run may last the record's whole duration.
    The file holds neither the waves' direction nor the water, which are among the settings.

    Args:
        path: The file.
        elevation: The record, in m, with time as its last axis.
        dt: The time step, in s.
        direction: Where the waves travel towards, in degrees anticlockwise from +x.
        depth: The water depth, in m.
        g: The acceleration of gravity, in m/s².

    Returns:
        The settings, by WEC-Sim's names. Its `direction` must lie within the BEM data's headings.

    Examples:
        >>> import wavecore as wc
        >>> sea = wc.spectra.jonswap(hs=4, tp=10)
        >>> eta = wc.synthesize(sea, duration=1800, dt=0.5, seed=1)
        >>> settings = wc.io.write_wecsim_elevation("sea.mat", eta, dt=0.5)
    """
    record = checks.series("elevation", elevation, least=2)
    dt = checks.positive("dt", dt)
    sea_settings = _sea_settings(checks.finite("direction", direction), Water.checked(depth, g))
    closed = np.append(record, record[0])
    time = np.arange(closed.size) * dt
    end_time = float(f"{time[-1]:.12g}")
    # The file must last until the time that is entered, which rounding may have made later.
    time[-1] = max(time[-1], end_time)
    _save(path, _ELEVATION, np.column_stack([time, closed]), description=_CLOSED)
    return {
        "waveClass": "elevationImport",
        "elevationFile": Path(path).name,
        **sea_settings,
        "endTime": end_time,
    }


def write_wecsim_spectrum(path: PathLike, field: WaveField) -> SpectrumSettings:
    """Write `spectrumData`, which rebuilds these very waves, and return the settings to enter.

    Args:
        path: The file.
        field: The waves, a `WaveField`. It must be long-crested, as the file has no directions.

    Returns:
        The settings, by WEC-Sim's names. WEC-Sim drops the rows outside a body's BEM frequencies:
        to lose under 0.1% of the standard deviation, they must span `bemRange`, in rad/s.

    Examples:
        >>> import wavecore as wc
        >>> sea = wc.spectra.jonswap(hs=4, tp=10)
        >>> field = wc.WaveField.from_spectrum(sea, duration=600, dt=0.5, seed=1)
        >>> settings = wc.io.write_wecsim_spectrum("waves.mat", field)
    """
    waves = simulators.waves_by_frequency(field, "WEC-Sim")
    if any(field.current):
        raise ValueError(
            f"the field has a current of {field.current} m/s, but WEC-Sim's waves feel none"
        )
    frequency = checks.series("the field's frequency", field.frequency[waves], least=2)
    simulators.require_distinct(frequency, np.diff(frequency, prepend=0) == 0, "WEC-Sim")
    variance = field.amplitude[waves] ** 2 / 2
    if not variance.any():
        raise ValueError("field has no wave with any height")
    direction = _only_direction(field.direction[waves][variance > 0])
    density = variance / _band_widths(frequency)
    phase = field.phase[waves] % math.tau
    _save(path, _SPECTRUM, np.column_stack([frequency, density, phase]))
    return {
        "waveClass": "spectrumImport",
        "spectrumFile": Path(path).name,
        **_sea_settings(direction, Water(field.depth, field.g)),
        "bemRange": _bem_range(frequency, variance),
    }


def _sea_settings(direction: float, water: Water) -> _SeaSettings:
    return {
        "direction": _heading(float(direction)),
        "waterDepth": water.depth,
        "gravity": water.g,
        "rampTime": 0.0,
    }


def _heading(direction: float) -> float:
    """BEM data run from 0 to 360 degrees or from -180 to 180, so the user's choice is kept."""
    return direction if -180 <= direction < 360 else direction % 360


def _only_direction(direction: Array) -> float:
    turn_from_first = (direction - direction[0] + 180) % 360 - 180
    if np.abs(turn_from_first).max() > _SAME_DIRECTION:
        raise ValueError(
            f"WEC-Sim's spectrum file has one direction, but the field's run from "
            f"{direction.min():g} to {direction.max():g} degrees"
        )
    return float(direction[0])


def _band_widths(frequency: Array) -> Array:
    """WEC-Sim's own, which are centred differences."""
    return np.asarray(np.gradient(frequency))


def _bem_range(frequency: Array, variance: Array) -> list[float]:
    """The angular frequencies outside which the waves are negligible, rounded outwards."""
    total = variance.sum()
    lost_at_each_end = simulators.NEGLIGIBLE**2 / 2 * total
    first, last = np.searchsorted(np.cumsum(variance), [lost_at_each_end, total - lost_at_each_end])
    # One more row at each end keeps WEC-Sim's band widths as they were.
    lowest = math.tau * frequency[max(first - 1, 0)]
    highest = math.tau * frequency[min(last + 1, frequency.size - 1)]
    return [math.floor(lowest * 1e3) / 1e3, math.ceil(highest * 1e3) / 1e3]


def _save(path: PathLike, name: str, matrix: Array, description: bytes = b"") -> None:
    from scipy.io import savemat

    if matrix.nbytes > MAX_FILE:
        raise ValueError(f"{len(matrix):,} rows are over the .mat limit of {MAX_FILE >> 20} MiB")
    with files.replacing(path, matrix.nbytes) as scratch, open(scratch, "wb") as file:
        savemat(file, {name: matrix})
        if description:
            file.seek(0)
            file.write(description.ljust(_DESCRIPTION_BYTES))


def holds_one_table(path: PathLike) -> bool:
    """Whether it is laid out for WEC-Sim, or is too damaged to tell."""
    from scipy.io import whosmat

    with open(path, "rb") as file:
        try:
            (name, shape, matlab_class), *others = whosmat(file)
        except Exception:  # Whoever reads it then says why.
            return True
    if name in _VARIABLES:
        return True
    return not others and matlab_class != "struct" and _has_width(shape, (2, 3))


def holds_elevation(path: PathLike, *, time_is_chosen: bool) -> bool:
    """Whether a record is to be read as WEC-Sim's, and not as a matrix of two or three probes."""
    from scipy.io import whosmat

    if not holds_one_table(path):
        return False
    try:
        with open(path, "rb") as file, mat_damage.refused():
            if any(name in _VARIABLES for name, _, _ in whosmat(file)):
                return True
        first, *others = _load_columns(path, _ELEVATION, widths=(2, 3))
    except ValueError:  # `read_elevation` then says why.
        return True
    starts_with_axis = np.count_nonzero(np.diff(first) < 0) <= _MOST_STEPS_BACK * first.size
    if time_is_chosen or not starts_with_axis:
        return False
    if len(others) > 1:
        raise ValueError(
            "its three columns could be a spectrum with phases; if they are a time and two "
            "probes, say so with time=1"
        )
    return True


def read_elevation(path: PathLike) -> Raw:
    time, elevation = _load_columns(path, _ELEVATION, widths=(2,))
    with open(path, "rb") as file:
        last_row_repeats_first = file.read(len(_CLOSED)) == _CLOSED
    rows = slice(-1) if last_row_repeats_first else slice(None)
    seconds = checks.series("the times", time[rows])
    return Raw(np.array([elevation[rows]]), ["elevation"], ["m"], time=seconds)


def read_spectrum(path: PathLike) -> Spectrum:
    frequency, density, *_ = _load_columns(path, _SPECTRUM, widths=(2, 3))
    return Spectrum.from_table(frequency, density)


def read_field(path: PathLike, depth: float, g: float) -> WaveField:
    """The waves that WEC-Sim makes of a spectrum with phases: a = √(2 S Δf)."""
    frequency, density, phase = _load_columns(path, _SPECTRUM, widths=(3,))
    checks.series("frequency", frequency, least=2)
    checks.require("frequency", frequency, np.diff(frequency, prepend=-1) > 0, "ascending")
    checks.array("density", density, low=0)
    amplitude = np.sqrt(2 * density * _band_widths(frequency))
    return WaveField(frequency=frequency, amplitude=amplitude, phase=phase, depth=depth, g=g)


def _load_columns(path: PathLike, expected: str, widths: tuple[int, ...]) -> Array:
    """The columns of the file's one variable, which may have any name but WEC-Sim's other."""
    from scipy.io import loadmat, whosmat

    with open(path, "rb") as file:
        with mat_damage.refused():
            variables = whosmat(file)
        name = _only_variable(variables, expected, widths)
        with mat_damage.refused():
            file.seek(0)
            contents = loadmat(file)
    matrix = contents[name]
    if matrix.dtype.kind == "c":
        raise ValueError(f"{expected} is complex")
    if expected == _SPECTRUM:
        matrix = _without_unused_rows(matrix)
    return checks.array(expected, matrix).T


def _only_variable(
    variables: list[tuple[str, tuple[int, ...], str]], expected: str, widths: tuple[int, ...]
) -> str:
    """The name of the one variable that SciPy lists, once it is known to be fit to load."""
    refusal = f"it must hold only {expected}, n by {widths[-1]}, but has {variables[:5]}"
    if len(variables) != 1:
        raise ValueError(refusal)
    name, shape, matlab_class = variables[0]
    is_other_kind = name in _VARIABLES and name != expected
    if is_other_kind or not _has_width(shape, widths):
        raise ValueError(refusal)
    if matlab_class not in ("double", "single") or 8 * math.prod(shape) > MAX_FILE:
        raise ValueError(f"{variables[0]} is not floats within the limit of {MAX_FILE >> 20} MiB")
    return name


def _has_width(shape: tuple[int, ...], widths: tuple[int, ...]) -> bool:
    return len(shape) == 2 and shape[1] in widths


def _without_unused_rows(matrix: Array) -> Array:
    """A table that was allotted too many rows ends in rows of zeros."""
    used = np.flatnonzero(matrix.any(axis=1))
    return matrix[: used[-1] + 1] if used.size else matrix
