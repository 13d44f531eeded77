"""NetCDF from buoys and wave models: choosing one place, and its variables as a table."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks, extras
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array, PathLike
from wavecore.io._tables import parsing, reports

if TYPE_CHECKING:
    import xarray as xr

_SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")
_STATION = re.compile(r"(n|nb)?(station|site|point|buoy|location|node|gid)s?", re.IGNORECASE)
_EARTH_RADIUS, _FAR = 6371.0, 50.0  # km
_PERIOD_OF = "sea_surface_wave_mean_period_from_variance_spectral_density"
# CF standard names, and the keys under which the table readers know those quantities.
_KEYS = {
    "sea_surface_wave_significant_height": "hs",
    "significant_height_of_wind_and_swell_waves": "hs",
    "sea_surface_wave_period_at_variance_spectral_density_maximum": "tp",
    f"{_PERIOD_OF}_second_frequency_moment": "tm02",
    f"{_PERIOD_OF}_inverse_frequency_moment": "te",
    "sea_surface_wave_zero_upcrossing_period": "tz",
    "sea_surface_wave_maximum_height": "hmax",
    "sea_surface_wave_from_direction": "mwd",
    "wind_speed": "wspd",
    "wind_from_direction": "wdir",
}
_MODEL_NAMES = {"pp1d": "tp", "mp2": "tm02", "t0m1": "te", "wavehs": "hs", "wavetp": "tp"}

_FAR_FROM_NEAR = Kind("km from near to the nearest point", additive=False)
_LEVELS_NOT_READ = Kind("other levels of {} not read", additive=False)


class Place(NamedTuple):
    """Which of a file's places to read."""

    station: str | int | None = None
    near: ArrayLike | None = None


def is_netcdf(path: PathLike) -> bool:
    with open(path, "rb") as file:
        return file.read(4) in _SIGNATURES or Path(path).suffix.lower() == ".nc"


@contextlib.contextmanager
def opened(path: PathLike) -> Iterator[xr.Dataset]:
    Path(path).stat()  # The library would take a URL too, and go to the network.
    extras.load("netCDF4", "xarray")
    library = extras.load("xarray", "xarray")
    with library.open_dataset(path, engine="netcdf4", decode_timedelta=False) as data:
        yield data


def _coordinate(data: xr.Dataset, name: str) -> xr.DataArray | None:
    for key, variable in data.variables.items():
        if variable.attrs.get("standard_name") == name or str(key).lower() in (name, name[:3]):
            return data[key].isel({d: 0 for d in variable.dims if "time" in str(d).lower()})
    return None


def _labels(data: xr.Dataset, axis: str) -> list[list[str]]:
    """Each way of naming the stations: by text, by their coordinate, or by number from 1."""
    texts = [v for v in data.variables.values() if v.dims[:1] == (axis,) and v.dtype.kind in "SUO"]
    own = [data[axis]] if axis in data.variables else []
    named = [["".join(np.ravel(row).astype(str)).strip() for row in v.values] for v in texts + own]
    return named or [[str(i + 1) for i in range(data.sizes[axis])]]


def _nearest(data: xr.Dataset, near: ArrayLike, findings: Findings) -> xr.Dataset:
    wanted = checks.array("near", near)
    if wanted.shape != (2,) or abs(wanted[0]) > 90:
        raise ValueError(f"near must be a latitude and a longitude, got {checks.show(near)}")
    north, east = _coordinate(data, "latitude"), _coordinate(data, "longitude")
    if north is None or east is None:
        raise ValueError(f"near is {checks.show(near)}, but it has no latitude and longitude")
    north, east, (to_north, to_east) = np.radians(north), np.radians(east), np.radians(wanted)
    across = np.cos(north) * np.cos(to_north) * np.sin((east - to_east) / 2) ** 2
    distance = 2 * _EARTH_RADIUS * np.arcsin(np.sqrt(np.sin((north - to_north) / 2) ** 2 + across))
    if (least := float(distance.min())) > _FAR:
        findings.add(_FAR_FROM_NEAR, round(least))
    return data.isel(distance.argmin(...)) if distance.ndim else data


def at_one_place(data: xr.Dataset, axes: list[str], place: Place, findings: Findings) -> xr.Dataset:
    """`axes` are those of the wanted variable that may stand for places."""
    if place.near is not None:
        if place.station is not None:
            raise ValueError("give station or near, not both")
        return _nearest(data, place.near, findings)
    stations = [axis for axis in axes if _STATION.fullmatch(axis)]
    for axis in stations[:1]:
        ways = _labels(data, axis)
        for labels in ways:
            if str(place.station) in labels:
                return data.isel({axis: labels.index(str(place.station))})
        if place.station is not None or data.sizes[axis] > 1:
            raise ValueError(
                f"its stations are {', '.join(ways[0][:20])}; choose one with station="
            )
    if place.station is not None:
        raise ValueError(f"station is {place.station!r}, but it has no stations")
    north, east = _coordinate(data, "latitude"), _coordinate(data, "longitude")
    if north is not None and east is not None:
        grid = {*north.dims, *east.dims} & set(axes)
        if any(data.sizes[axis] > 1 for axis in grid):
            raise ValueError(
                f"it covers latitudes {north.min():g} to {north.max():g} and longitudes "
                f"{east.min():g} to {east.max():g}; choose a point with near="
            )
    return data


def _dates(values: Array) -> Array:
    if values.dtype == object:  # of a model's own calendar
        return np.array([each.isoformat() for each in values])
    return np.datetime_as_string((values + np.timedelta64(500, "ms")).astype("M8[s]"))


def table(path: PathLike, place: Place) -> parsing.Table:
    """The variables that run in time at one place. Of several levels, each has its fullest."""
    with opened(path) as data:
        clocks = [
            name
            for name, each in data.variables.items()
            if each.ndim == 1 and (each.dtype.kind == "M" or "calendar" in each.encoding)
        ]
        if not clocks:
            raise ValueError(f"it has no times; its variables are {list(data.variables)}")
        clock = max(clocks, key=lambda name: (name in data.dims, "wave" in str(name).lower()))
        axis, findings = data[clock].dims[0], Findings()
        names = [n for n, v in data.data_vars.items() if axis in v.dims and v.dtype.kind in "fiu"]
        others = list(dict.fromkeys(str(d) for name in names for d in data[name].dims if d != axis))
        data = at_one_place(data, others, place, findings)
        columns, units, keys = {"time": _dates(data[clock].values)}, [""], [""]
        left: list[str] = []
        for name in names:
            variable = data[name]
            spectral = any(re.search("freq|dir", str(d).lower()) for d in variable.dims)
            if spectral or str(name).lower().startswith("time"):
                left.append(str(name))
                continue
            checks.memory(3 * variable.nbytes, f"reading {name}")
            levels = variable.transpose(axis, ...).values.reshape(data.sizes[axis], -1)
            counts = np.isfinite(levels).sum(axis=0)
            findings.add(_LEVELS_NOT_READ, max(int(np.count_nonzero(counts)) - 1, 0), str(name))
            columns[str(name)] = levels[:, np.argmax(counts)].astype(float)
            units.append(str(variable.attrs.get("units", "")))
            keys.append(_KEYS.get(variable.attrs.get("standard_name", ""), ""))
    found = parsing.of_columns(columns, units)
    # A standard name goes before a usual one.
    for i, key in enumerate(keys):
        usual = _MODEL_NAMES.get(found.keys[i], found.keys[i])
        found.keys[i] = key or (usual + "other" * (usual in keys))
    found.findings.extend(findings)
    found.findings.add_names(reports.VARIABLES_NOT_READ, left)
    return found
