"""The spectra in SWAN's and WWM's own NetCDF, whose labels do not say all that they mean."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from wavecore._support import extras
from wavecore._support.types import Array

if TYPE_CHECKING:
    import xarray as xr

WWM_DENSITY = "AC"
_PER_RADIAN = "m2 Hz-1 rad-1"


def is_wwm(data: xr.Dataset) -> bool:
    return {WWM_DENSITY, "SPSIG", "SPDIR"} <= set(data.variables)


def wwm_density(data: xr.Dataset) -> xr.DataArray:
    """E(f, θ) = 2π σ N(σ, θ), from the action density N at each angular frequency σ."""
    sigma = data["SPSIG"]
    energy = math.tau * sigma * data[WWM_DENSITY]
    axes = {sigma.dims[0]: "freq", data["SPDIR"].dims[0]: "dir", "ocean_time": "time"}
    library = extras.load("xarray", "xarray")
    coords = {
        "freq": ("freq", sigma.to_numpy() / math.tau, {"units": "Hz"}),
        "dir": _nautical_axis("dir", data["SPDIR"].to_numpy()),
    }
    if "ocean_time" in energy.coords:
        time = energy["ocean_time"]
        coords["time"] = (("time",) * time.ndim, time.to_numpy(), {})
    dims = [axes.get(axis, axis) for axis in energy.dims]
    return library.DataArray(energy.to_numpy(), coords, dims, attrs={"units": _PER_RADIAN})


def density(data: xr.Dataset, name: str) -> xr.DataArray:
    """A variable of densities, with what SWAN says of it elsewhere in the file applied."""
    array = data[name]
    if f"scale_{name}" in data:  # SWAN packs each spectrum into integers, with a scale of its own.
        array = (array * data[f"scale_{name}"]).assign_attrs(array.attrs)
    if name != "density" or "direction" not in array.dims:
        return array
    angles = array["direction"]
    is_unlabelled = "units" not in array.attrs and "units" not in angles.attrs
    if is_unlabelled and np.ptp(angles.to_numpy()) < math.tau:
        array = array.assign_attrs(units=_PER_RADIAN)
    if data.attrs.get("Directional_convention") == "cartesian":
        in_radians = not str(angles.attrs.get("units")).startswith("deg")
        radians = angles.to_numpy() if in_radians else np.radians(angles.to_numpy())
        array = array.assign_coords(direction=_nautical_axis("direction", radians))
    return array


def _nautical_axis(name: str, cartesian: Array) -> tuple[object, Array, dict[str, str]]:
    """The bearings that waves come from, given where they go in radians anticlockwise from east."""
    return name, (270 - np.degrees(cartesian)) % 360, {"units": "degree"}
