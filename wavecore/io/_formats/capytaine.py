"""Capytaine's NetCDF: SI units, the time factor e^(-iωt), and headings in radians."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from wavecore._support import checks
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array, PathLike
from wavecore.io._formats import coefficients, gridded
from wavecore.io._formats.coefficients import MOTIONS, Coefficients, Mode, Quantity

if TYPE_CHECKING:
    import xarray as xr

_SAME_GRAVITY = 0.005  # relative; as 9.81 and 9.80665 are

_LIMITS_NOT_READ = Kind("limits of infinite frequency not read")


class _Freedom(NamedTuple):
    """A degree of freedom. Those of several bodies are named like "float__Heave"."""

    body: str
    motion: str

    @classmethod
    def parse(cls, name: str) -> _Freedom:
        body, _, motion = name.rpartition("__")
        return cls(body, motion)

    @property
    def rigid_motion(self) -> str | None:
        """Which of MOTIONS it is, unless it is one of the user's own, such as a bending."""
        return self.motion.lower() if self.motion.lower() in MOTIONS else None

    @property
    def name(self) -> str:
        motion = self.rigid_motion or self.motion
        return f"{motion} of {self.body}" if self.body else motion


def read(
    path: PathLike, mode: str | int | None, rho: float | None, g: float | None
) -> Coefficients:
    """The exciting force of one mode, or its RAO if the file has no forces."""
    with gridded.opened(path) as data:
        array, quantity = _variable(data)
        checks.memory(4 * array.nbytes, "reading it")
        freedom_axis = "influenced_dof" if "influenced_dof" in array.coords else "radiating_dof"
        _check_layout(data, array, quantity, freedom_axis)
        names = [str(name) for name in np.atleast_1d(array[freedom_axis].values.astype(str))]
        index = _index_of_mode(names, mode)
        parts = array.isel({freedom_axis: index}, missing_dims="ignore")
        # The conjugate turns the time factor into e^(+iωt).
        conjugate = parts.sel(complex="re") - 1j * parts.sel(complex="im")
        omega, heading, values = _as_rows(conjugate)
        scale = _rescaling(data, quantity, rho, g)
    finite = np.isfinite(omega)
    findings = Findings()
    findings.add(_LIMITS_NOT_READ, np.count_nonzero(~finite))
    freedom = _Freedom.parse(names[index])
    motion = freedom.rigid_motion
    return Coefficients(
        frequency=omega[finite] / math.tau,
        heading=np.degrees(heading[finite]),
        values=values[finite] * scale,
        name=f"{freedom.name} {quantity}",
        unit="" if motion is None else coefficients.unit_of(quantity, motion),
        motion=motion,
        findings=findings,
    )


def _variable(data: xr.Dataset) -> tuple[xr.DataArray, Quantity]:
    if "excitation_force" in data:
        return data["excitation_force"], "excitation"
    if "Froude_Krylov_force" in data and "diffraction_force" in data:
        return data["Froude_Krylov_force"] + data["diffraction_force"], "excitation"
    if "RAO" in data:
        return data["RAO"], "motion"
    raise ValueError(
        "it has no excitation_force or RAO, as Capytaine writes them; its variables are "
        + ", ".join(map(str, data.data_vars))
    )


def _check_layout(
    data: xr.Dataset, array: xr.DataArray, quantity: Quantity, freedom_axis: str
) -> None:
    for coordinate in (freedom_axis, "complex", "omega", "wave_direction"):
        if coordinate not in array.coords:
            raise ValueError(f"its {quantity} has no {coordinate}, so it is not Capytaine's")
    if "forward_speed" in data.variables and data["forward_speed"].values.any():
        raise ValueError("it was solved at a forward speed, which a response cannot hold")


def _index_of_mode(names: list[str], mode: str | int | None) -> int:
    matches = _matching_modes([name.lower() for name in names], mode)
    if len(matches) != 1:
        lacking = "" if mode is None else f"it has no single mode {mode!r}; "
        raise ValueError(f"{lacking}its modes are {', '.join(names)}; choose one with mode=")
    return matches[0]


def _matching_modes(names: list[str], mode: str | int | None) -> list[int]:
    """Which of the lower-case names the user may mean: by a whole name, a number or a motion."""
    if mode is None:
        return list(range(len(names)))
    text = str(mode).strip().lower()
    if text in names:
        return [names.index(text)]
    freedoms = [_Freedom.parse(name) for name in names]
    if text.isdecimal():
        return _matching_number(freedoms, Mode.parse(mode))
    return [index for index, freedom in enumerate(freedoms) if freedom.motion == text]


def _matching_number(freedoms: list[_Freedom], mode: Mode) -> list[int]:
    """Bodies are numbered in the order of the file."""
    bodies = list(dict.fromkeys(freedom.body for freedom in freedoms))
    if mode.body >= len(bodies):
        return []
    wanted = _Freedom(bodies[mode.body], mode.motion)
    return [index for index, freedom in enumerate(freedoms) if freedom == wanted]


def _as_rows(array: xr.DataArray) -> tuple[Array, Array, Array]:
    """The angular frequency, the heading in radians and the value of each element."""
    grid_axes = {*array["omega"].dims, *array["wave_direction"].dims}
    for axis in array.dims:
        if axis not in grid_axes and array.sizes[axis] > 1:
            raise ValueError(f"it has several values of {axis}; select one, and save it again")
    omega = array["omega"].broadcast_like(array).transpose(*array.dims)
    heading = array["wave_direction"].broadcast_like(array).transpose(*array.dims)
    return omega.values.ravel(), heading.values.ravel(), array.values.ravel()


def _rescaling(data: xr.Dataset, quantity: Quantity, rho: float | None, g: float | None) -> float:
    """What takes a force from the file's ρg to the user's."""
    scale = 1.0
    for name, wanted in (("rho", rho), ("g", g)):
        if wanted is None:
            continue
        if name not in data.variables or quantity == "motion":
            raise ValueError(f"{name} is {wanted:g}, but these values cannot be scaled to it")
        solved_with = data[name].item()
        # Gravity sets the wavelengths too, so a real change of it is more than a factor.
        if name == "g" and abs(wanted / solved_with - 1) > _SAME_GRAVITY:
            raise ValueError(f"g is {wanted:g}, but it was solved with {solved_with:g}")
        scale *= wanted / solved_with
    return scale
