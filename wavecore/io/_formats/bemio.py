"""BEMIO's HDF5, which WEC-Sim reads: exciting forces over ρg, with WAMIT's e^(+iωt)."""

from __future__ import annotations

import itertools
import math
from typing import TYPE_CHECKING

import numpy as np

from wavecore._support import checks
from wavecore._support.constants import DENSITY, GRAVITY
from wavecore._support.findings import Findings
from wavecore._support.types import Array, PathLike
from wavecore.io._formats import coefficients, netcdf_files
from wavecore.io._formats.coefficients import Coefficients, Mode

if TYPE_CHECKING:
    import netCDF4

SUFFIXES = (".h5", ".hdf5")

_SETTINGS = "simulation_parameters"


def read(
    path: PathLike, mode: str | int | None, rho: float | None, g: float | None
) -> Coefficients:
    """The exciting force of one mode. Modes are numbered through all the bodies."""
    with netcdf_files.opened(path) as file:
        data = file.data
        omega = _numbers(data, f"{_SETTINGS}/w").ravel()
        # These are degrees, even in the old files that label them as radians.
        heading = _numbers(data, f"{_SETTINGS}/wave_dir").ravel()
        places = _places_of_modes(data)
        chosen = coefficients.choose(list(places), mode)
        group, index = places[chosen]
        forces = _numbers(data, f"{group}/re") + 1j * _numbers(data, f"{group}/im")
        scale = _scale(data, rho, g)
    if forces[index].size != heading.size * omega.size or forces.shape[-1] != omega.size:
        raise ValueError(
            f"{group} has the shape {forces.shape}, but BEMIO's is (modes, {heading.size} "
            f"headings, {omega.size} frequencies)"
        )
    finite = np.isfinite(omega)
    values = forces[index].reshape(heading.size, omega.size)[:, finite]
    findings = Findings()
    findings.add(coefficients.LIMITS_NOT_READ, heading.size * np.count_nonzero(~finite))
    return Coefficients(
        frequency=np.tile(omega[finite] / math.tau, heading.size),
        heading=np.repeat(heading, values.shape[1]),
        values=scale * values.ravel(),
        name=f"{chosen.name} excitation",
        unit=coefficients.unit_of("force", chosen.motion),
        motion=chosen.motion,
        findings=findings,
    )


def _variable(data: netCDF4.Dataset, name: str) -> netCDF4.Variable:
    try:
        variable: netCDF4.Variable = data[name]
    except (KeyError, IndexError):
        raise ValueError(f"it has no {name}, so it is not BEMIO's") from None
    return variable


def _numbers(data: netCDF4.Dataset, name: str) -> Array:
    variable = _variable(data, name)
    checks.memory(32.0 * math.prod(variable.shape), "reading it")
    return np.ma.filled(np.ma.asarray(variable[...], float), np.nan)


def _places_of_modes(data: netCDF4.Dataset) -> dict[Mode, tuple[str, int]]:
    """The group that holds each mode's force, and its index there."""
    places: dict[Mode, tuple[str, int]] = {}
    for body in itertools.count(1):
        if body > 1 and f"body{body}" not in data.groups:
            break
        group = f"body{body}/hydro_coeffs/excitation"
        count = _variable(data, f"{group}/re").shape[0]
        modes = coefficients.modes_of_body(body - 1, count, first=len(places) + 1)
        places |= {mode: (group, index) for index, mode in enumerate(modes)}
    return places


def _scale(data: netCDF4.Dataset, rho: float | None, g: float | None) -> float:
    """What takes the file's forces to newtons. Older files do not hold ρ and g."""
    settings = data[_SETTINGS].variables
    own = {
        name: float(_numbers(data, f"{_SETTINGS}/{name}").ravel()[0])
        for name in ("rho", "g")
        if name in settings
    }
    rho_g = (rho or own.get("rho", DENSITY)) * (g or own.get("g", GRAVITY))
    flag = str(np.ravel(settings["scaled"][...])[0]) if "scaled" in settings else "false"
    if flag.lower() not in ("true", "1", "1.0"):
        return rho_g
    # BEMIO for Python could store the forces in newtons already.
    if (rho and "rho" not in own) or (g and "g" not in own):
        raise ValueError("its forces are already scaled, by a density and gravity that it omits")
    return rho_g / (own.get("rho", DENSITY) * own.get("g", GRAVITY))
