"""Capytaine's NetCDF: SI units, the time factor e^(-iωt), and headings in radians.

WecOptTool saves the same layout in e^(+iωt), and nothing in the file says so.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from wavecore._support import checks
from wavecore._support.findings import Findings
from wavecore._support.types import Array, PathLike
from wavecore.io._formats import coefficients, netcdf_files
from wavecore.io._formats.coefficients import MOTIONS, Coefficients, Mode, PhaseSense, Quantity

if TYPE_CHECKING:
    import xarray as xr

_SAME_GRAVITY = 0.005  # relative; as 9.81 and 9.80665 are
_LONG_WAVES = 3  # The lowest frequencies, as one in so many, by which the time factor is judged.
_DAMPING_MATCH = 2.0  # the factor within which Im F is taken to be ωB
# Without B, a small and steady lead in long waves is taken for the damping's.
_LEAST_LEAD = math.radians(0.5)
_MOST_LEAD = math.radians(45)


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
    path: PathLike,
    mode: str | int | None,
    *,
    quantity: Quantity | None,
    phase: PhaseSense | None,
    rho: float | None,
    g: float | None,
) -> Coefficients:
    """One mode of the quantity, which by default is the exciting force if the file has it."""
    with netcdf_files.as_xarray(path) as data:
        quantity = _chosen_quantity(data, quantity)
        array = _variable(data, quantity)
        freedom_axis = "influenced_dof" if "influenced_dof" in array.coords else "radiating_dof"
        _check_layout(data, array, quantity, freedom_axis)
        names = [str(name) for name in np.atleast_1d(array[freedom_axis].values.astype(str))]
        index = _index_of_mode(names, mode)
        omega, heading, values = _as_rows(array.isel({freedom_axis: index}, missing_dims="ignore"))
        if phase is None:
            _doubt_time_factor(data)
        if phase != "lead":
            values = values.conj()  # This turns the time factor into e^(+iωt).
        scale = _rescaling(data, quantity, rho, g)
    finite = np.isfinite(omega)
    findings = Findings()
    findings.add(coefficients.LIMITS_NOT_READ, np.count_nonzero(~finite))
    freedom = _Freedom.parse(names[index])
    motion = freedom.rigid_motion
    return Coefficients(
        frequency=omega[finite] / math.tau,
        heading=np.degrees(heading[finite]),
        values=values[finite] * scale,
        name=f"{freedom.name} {coefficients.NAME_OF_QUANTITY[quantity]}",
        unit=coefficients.unit_of(quantity, motion),
        motion=motion,
        findings=findings,
    )


def _sources(data: xr.Dataset) -> dict[Quantity, list[str]]:
    """The variables that add up to each quantity that the file has."""
    sources: dict[Quantity, list[str]] = {}
    if "excitation_force" in data:
        sources["force"] = ["excitation_force"]
    elif "Froude_Krylov_force" in data and "diffraction_force" in data:
        sources["force"] = ["Froude_Krylov_force", "diffraction_force"]
    if "RAO" in data:
        sources["motion"] = ["RAO"]
    return sources


def _chosen_quantity(data: xr.Dataset, wanted: Quantity | None) -> Quantity:
    present = list(_sources(data))
    if not present:
        raise ValueError(
            "it has no excitation_force or RAO, as Capytaine writes them; its variables are "
            + ", ".join(map(str, data.data_vars))
        )
    if wanted is not None and wanted not in present:
        raise ValueError(f"quantity is {wanted!r}, but it has only the {present[0]}")
    return wanted or present[0]


def _variable(data: xr.Dataset, quantity: Quantity) -> xr.DataArray:
    first, *others = (_as_complex(data[name]) for name in _sources(data)[quantity])
    return sum(others, first)


def _as_complex(array: xr.DataArray) -> xr.DataArray:
    """From Capytaine's axis of two parts, or from the pairs that netCDF4 and h5netcdf store."""
    checks.memory(4 * array.nbytes, "reading it")
    if "complex" in array.dims:
        return array.sel(complex="re", drop=True) + 1j * array.sel(complex="im", drop=True)
    stored = array.values
    parts = list(stored.dtype.names or ())
    if len(parts) == 2:
        real, imaginary = parts
        return array.copy(data=stored[real] + 1j * stored[imaginary])
    if stored.dtype.kind != "c":
        raise ValueError(f"its {array.name} has no complex values, so it is not Capytaine's")
    return array


def _doubt_time_factor(data: xr.Dataset) -> None:
    if "force" in _sources(data) and _heave_leads(data):
        checks.warn(
            "its heave force in long waves has the sign of e^(+iωt), as WecOptTool saves it, but "
            "is taken in Capytaine's e^(-iωt); say whether a positive angle is a lead (the first) "
            "or a lag (the second) with phase="
        )


def _heave_leads(data: xr.Dataset) -> bool:
    """Whether the first body's heave force, as it is stored, has the angle of a lead.

    In long waves F ≈ C − ω²(m + A) + iωB in e^(+iωt), where the damping B is positive. A body away
    from the origin may have any angle, so Im F must match ωB too, if the file has B.
    """
    force = _variable(data, "force")
    if "influenced_dof" not in force.dims or force["omega"].ndim != 1:
        return False
    motions = [_Freedom.parse(str(name)).rigid_motion for name in force["influenced_dof"].values]
    if "heave" not in motions:
        return False
    force = force.isel(influenced_dof=motions.index("heave"))
    omega = force["omega"].values
    heave = _along_frequency(force)
    usable = np.flatnonzero(np.isfinite(heave) & np.isfinite(omega) & (omega > 0))
    long_waves = usable[np.argsort(omega[usable])][: math.ceil(usable.size / _LONG_WAVES)]
    if not long_waves.size:
        return False
    damping = _own_damping(data, force["influenced_dof"].item())
    if damping is None:
        angle = np.angle(heave[long_waves])
        return bool(angle.min() > 0 and _LEAST_LEAD < angle.max() < _MOST_LEAD)
    expected = (omega * damping)[long_waves]
    found = heave.imag[long_waves]
    matches = (expected / _DAMPING_MATCH < found) & (found < expected * _DAMPING_MATCH)
    return bool(matches.mean() >= 0.5)


def _along_frequency(array: xr.DataArray) -> Array:
    """At the first heading, and the first of anything else."""
    firsts = {axis: 0 for axis in array.dims if axis not in array["omega"].dims}
    return np.asarray(array.isel(firsts))


def _own_damping(data: xr.Dataset, freedom: object) -> Array | None:
    """The radiation damping of a degree of freedom by its own motion, if the file has it."""
    damping = data.get("radiation_damping")
    axes = ("radiating_dof", "influenced_dof")
    if damping is None or any(
        axis not in damping.indexes or freedom not in damping.indexes[axis] for axis in axes
    ):
        return None
    return _along_frequency(damping.sel(dict.fromkeys(axes, freedom)))


def _check_layout(
    data: xr.Dataset, array: xr.DataArray, quantity: Quantity, freedom_axis: str
) -> None:
    for coordinate in (freedom_axis, "omega", "wave_direction"):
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
    wanted = (bodies[mode.body], mode.motion)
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
