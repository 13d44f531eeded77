"""Capytaine's NetCDF: SI units, the time factor e^(-iωt), and headings in radians."""

from __future__ import annotations

import math
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from wavecore._support import checks, extras
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import PathLike
from wavecore.io._formats import coefficients
from wavecore.io._formats.coefficients import MODES, Coefficients

if TYPE_CHECKING:
    import xarray as xr

_PARTS = ("Froude_Krylov_force", "diffraction_force")
_SAME_GRAVITY = 0.005  # as 9.81 and 9.80665 are

_LIMITS_NOT_READ = Kind("limits of infinite frequency not read")


def _degree_of_freedom(names: list[str], mode: str | int | None) -> int:
    """Several bodies' are named like "float__Heave"."""
    lower, text = [name.lower() for name in names], str(mode).strip().lower()
    if mode is None:
        found = list(range(len(names)))
    elif text in lower:
        found = [lower.index(text)]
    elif text.isdecimal():
        number = coefficients.mode_number(mode)
        bodies = list(dict.fromkeys(name.rpartition("__")[0] for name in lower))
        body = bodies[(number - 1) // len(MODES) :][:1]
        wanted = [(each, coefficients.motion_of(number)) for each in body]
        found = [i for i, name in enumerate(lower) if name.rpartition("__")[::2] in wanted]
    else:
        found = [i for i, name in enumerate(lower) if name.rpartition("__")[2] == text]
    if len(found) != 1:
        lacking = "" if mode is None else f"it has no single mode {mode!r}; "
        raise ValueError(f"{lacking}its modes are {', '.join(names)}; choose one with mode=")
    return found[0]


def _quantity(data: xr.Dataset) -> tuple[xr.DataArray, str]:
    if "excitation_force" in data:
        return data["excitation_force"], "excitation"
    if all(name in data for name in _PARTS):
        return data[_PARTS[0]] + data[_PARTS[1]], "excitation"
    if "RAO" in data:
        return data["RAO"], "motion"
    raise ValueError(
        "it has no excitation_force or RAO, as Capytaine writes them; its variables are "
        + ", ".join(map(str, data.data_vars))
    )


def _rescaling(data: xr.Dataset, kind: str, rho: float | None, g: float | None) -> float:
    scale = 1.0
    for name, wanted in (("rho", rho), ("g", g)):
        if wanted is None:
            continue
        if name not in data.variables or kind == "motion":
            raise ValueError(f"{name} is {wanted:g}, but these values cannot be scaled to it")
        if name == "g" and abs(wanted / data[name].item() - 1) > _SAME_GRAVITY:
            raise ValueError(f"g is {wanted:g}, but it was solved with {data[name].item():g}")
        scale *= wanted / data[name].item()
    return scale


def read(
    path: PathLike, mode: str | int | None, rho: float | None, g: float | None
) -> Coefficients:
    Path(path).stat()  # The library would take a URL too, and go to the network.
    extras.load("netCDF4", "xarray")
    with extras.load("xarray", "xarray").open_dataset(path, engine="netcdf4") as data:
        found, kind = _quantity(data)
        checks.memory(4 * found.nbytes, "reading it")
        axis = "influenced_dof" if "influenced_dof" in found.coords else "radiating_dof"
        if lacking := {axis, "complex", "omega", "wave_direction"} - set(found.coords):
            raise ValueError(f"its {kind} has no {lacking.pop()}, so it is not Capytaine's")
        if "forward_speed" in data.variables and data["forward_speed"].values.any():
            raise ValueError("it was solved at a forward speed, which a response cannot hold")
        names = [str(name) for name in np.atleast_1d(found[axis].values.astype(str))]
        index = _degree_of_freedom(names, mode)
        found = found.isel({axis: index}, missing_dims="ignore")
        found = found.sel(complex="re") - 1j * found.sel(complex="im")
        grid = {*found["omega"].dims, *found["wave_direction"].dims}
        if cases := [name for name in found.dims if name not in grid and found.sizes[name] > 1]:
            raise ValueError(f"it has several values of {cases[0]}; select one, and save it again")
        omega, heading = (
            found[name].broadcast_like(found).transpose(*found.dims).values.ravel()
            for name in ("omega", "wave_direction")
        )
        values = found.values.ravel() * _rescaling(data, kind, rho, g)
    body, _, last = names[index].rpartition("__")
    motion = last.lower() if last.lower() in MODES else None
    units = ("m", "rad") if kind == "motion" else ("N", "N m")
    unit = "" if motion is None else units[coefficients.is_rotation(motion)]
    kept = np.isfinite(omega)
    findings = Findings()
    findings.add(_LIMITS_NOT_READ, np.count_nonzero(~kept))
    name = f"{motion or last}{' of ' * bool(body)}{body} {kind}"
    frequency = omega[kept] / math.tau
    return Coefficients(
        frequency, np.degrees(heading[kept]), values[kept], name, unit, motion, findings
    )
