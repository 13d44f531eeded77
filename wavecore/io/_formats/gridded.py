"""NetCDF from buoys and wave models: choosing one place, and its variables as a table."""

from __future__ import annotations

import re
from collections.abc import Hashable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array, PathLike
from wavecore.io._formats import netcdf_files
from wavecore.io._tables import reports
from wavecore.io._tables.table import Table, of_columns

if TYPE_CHECKING:
    import xarray as xr

_SIGNATURES = (b"CDF\x01", b"CDF\x02", b"CDF\x05", b"\x89HDF")  # the first bytes of a file
_STATION_AXIS = re.compile(r"(n|nb)?(station|site|point|buoy|location|node|gid)s?", re.IGNORECASE)
_SPECTRAL_AXIS = re.compile("freq|dir", re.IGNORECASE)
_LARGEST_DEGREES = {"latitude": 90, "longitude": 720}
_EARTH_RADIUS = 6371.0  # km
_FAR = 50.0  # km; a nearest point beyond this is reported, as it may have another sea
_MOST_LISTED = 20  # stations in an error

# The keys under which the table readers know a quantity, by its CF standard name.
_MEAN_PERIOD = "sea_surface_wave_mean_period_from_variance_spectral_density"
_KEY_OF_STANDARD_NAME = {
    "sea_surface_wave_significant_height": "hs",
    "significant_height_of_wind_and_swell_waves": "hs",
    "sea_surface_wave_period_at_variance_spectral_density_maximum": "tp",
    f"{_MEAN_PERIOD}_second_frequency_moment": "tm02",
    f"{_MEAN_PERIOD}_inverse_frequency_moment": "te",
    "sea_surface_wave_zero_upcrossing_period": "tz",
    "sea_surface_wave_maximum_height": "hmax",
    "sea_surface_wave_from_direction": "mwd",
    "wind_speed": "wspd",
    "wind_from_direction": "wdir",
}
# The same, by the names that some models and archives give their variables.
_KEY_OF_MODEL_NAME = {"pp1d": "tp", "mp2": "tm02", "t0m1": "te", "wavehs": "hs", "wavetp": "tp"}

_FAR_FROM_NEAR = Kind("km from near to the nearest point", additive=False)
_LEVELS_NOT_READ = Kind("other levels of {} not read", additive=False)


class Place(NamedTuple):
    """Which of a file's places to read."""

    station: str | int | None = None
    near: ArrayLike | None = None


def is_netcdf(path: PathLike) -> bool:
    with open(path, "rb") as file:
        return file.read(4) in _SIGNATURES or Path(path).suffix.lower() == ".nc"


def at_one_place(data: xr.Dataset, axes: list[str], place: Place, findings: Findings) -> xr.Dataset:
    """The data at the user's place, or at the only one that there is.

    `axes` are those of the wanted variable that may stand for places.
    """
    if place.near is not None:
        if place.station is not None:
            raise ValueError("give station or near, not both")
        return _nearest(data, axes, place.near, findings)
    station_axis = next(filter(_STATION_AXIS.fullmatch, axes), None)
    if station_axis is not None:
        namings = _station_namings(data, station_axis)
        for names in namings:
            if str(place.station) in names:
                return data.isel({station_axis: names.index(str(place.station))})
        if place.station is not None or data.sizes[station_axis] > 1:
            listing = ", ".join(namings[0][:_MOST_LISTED])
            raise ValueError(f"its stations are {listing}; choose one with station=")
    if place.station is not None:
        raise ValueError(f"station is {place.station!r}, but it has no stations")
    _refuse_grid(data, axes)
    return data


def _station_namings(data: xr.Dataset, axis: str) -> list[list[str]]:
    """Each way of naming the stations: by text, by their coordinate, or else by number from 1."""
    variables = [
        variable
        for variable in data.variables.values()
        if variable.dims[:1] == (axis,) and variable.dtype.kind in "SUO"
    ]
    if axis in data.variables:
        variables.append(data[axis])
    if not variables:
        return [[str(number) for number in range(1, data.sizes[axis] + 1)]]
    return [[_as_text(name) for name in variable.values] for variable in variables]


def _as_text(name: ArrayLike) -> str:
    """Older files hold a name as a row of single characters."""
    return "".join(np.ravel(name).astype(str)).strip()


def _refuse_grid(data: xr.Dataset, axes: list[str]) -> None:
    latitude = _coordinate(data, "latitude", axes)
    longitude = _coordinate(data, "longitude", axes)
    if latitude is None or longitude is None:
        return
    grid_axes = {*latitude.dims, *longitude.dims} & set(axes)
    if any(data.sizes[axis] > 1 for axis in grid_axes):
        raise ValueError(
            f"it covers latitudes {latitude.min():g} to {latitude.max():g} and longitudes "
            f"{longitude.min():g} to {longitude.max():g}; choose a point with near="
        )


def _coordinate(data: xr.Dataset, name: str, axes: list[str]) -> xr.DataArray | None:
    """The "latitude" or the "longitude" of each place; the first known, if the platform drifts."""
    short_name = name[:3]
    for key, variable in data.variables.items():
        if variable.attrs.get("standard_name") == name or str(key).lower() in (name, short_name):
            written = data[key].astype(float)
            degrees = written.where(abs(written) <= _LARGEST_DEGREES[name])  # not a fill value
            for axis in variable.dims:
                if axis not in axes or "time" in str(axis).lower():
                    first_known = degrees.notnull().argmax(axis)
                    degrees = degrees.isel({axis: first_known}, drop=True)
            return degrees.reset_coords(drop=True)
    return None


def _nearest(data: xr.Dataset, axes: list[str], near: ArrayLike, findings: Findings) -> xr.Dataset:
    wanted = checks.array("near", near)
    if wanted.shape != (2,) or abs(wanted[0]) > 90:
        raise ValueError(f"near must be a latitude and a longitude, got {checks.show(near)}")
    latitude = _coordinate(data, "latitude", axes)
    longitude = _coordinate(data, "longitude", axes)
    if latitude is None or longitude is None:
        raise ValueError(f"near is {checks.show(near)}, but it has no latitude and longitude")
    distance = _great_circle_distance(latitude, longitude, wanted)
    if distance.isnull().all():
        raise ValueError(f"near is {checks.show(near)}, but all of its positions are missing")
    least = float(distance.min())
    if least > _FAR:
        findings.add(_FAR_FROM_NEAR, round(least))
    nearest = np.unravel_index(np.nanargmin(distance.to_numpy()), distance.shape)
    return data.isel(dict(zip(distance.dims, nearest, strict=True)))


def _great_circle_distance(
    latitude: xr.DataArray, longitude: xr.DataArray, origin: Array
) -> xr.DataArray:
    """In km from the origin's latitude and longitude, by the haversine formula.

    sin²(d/2R) = sin²((φ − φ₀)/2) + cos φ cos φ₀ sin²((λ − λ₀)/2)
    """
    north = np.radians(latitude)
    east = np.radians(longitude)
    origin_north, origin_east = np.radians(origin)
    along_meridian = np.sin((north - origin_north) / 2) ** 2
    along_parallel = np.cos(north) * np.cos(origin_north) * np.sin((east - origin_east) / 2) ** 2
    haversine = (along_meridian + along_parallel).clip(0, 1)  # Rounding can pass 1 at the antipode.
    return 2 * _EARTH_RADIUS * np.arcsin(np.sqrt(haversine))


class _Column(NamedTuple):
    name: str
    values: Array
    unit: str = ""
    standard_key: str = ""
    """The key that its CF standard name gives it, if any."""


def table(path: PathLike, place: Place) -> Table:
    """The variables that run in time at one place. Of several levels, each has its fullest."""
    findings = Findings()
    with netcdf_files.as_xarray(path) as data:
        clock = _clock_name(data)
        time_axis = data[clock].dims[0]
        names = _numbers_along(data, time_axis)
        local = at_one_place(data, _other_axes(data, names, time_axis), place, findings)
        columns = [_Column("time", _dates_as_text(local[clock].values))]
        not_read = []
        for name in names:
            if _is_time_series(local[name]):
                columns.append(_read_column(local[name], time_axis, findings))
            else:
                not_read.append(str(name))
    findings.add_names(reports.VARIABLES_NOT_READ, not_read)
    return _as_table(columns, findings)


def _clock_name(data: xr.Dataset) -> Hashable:
    """The variable of times. Of several, an axis is preferred, and then that of the waves."""
    clocks = [
        name
        for name, variable in data.variables.items()
        if variable.ndim == 1 and (variable.dtype.kind == "M" or "calendar" in variable.encoding)
    ]
    if not clocks:
        raise ValueError(f"it has no times; its variables are {list(data.variables)}")
    clock: Hashable = max(clocks, key=lambda name: (name in data.dims, "wave" in str(name).lower()))
    return clock


def _numbers_along(data: xr.Dataset, axis: Hashable) -> list[Hashable]:
    """The names of the variables of real numbers that have this axis."""
    return [
        name
        for name, variable in data.data_vars.items()
        if axis in variable.dims and variable.dtype.kind in "fiu"
    ]


def _other_axes(data: xr.Dataset, names: list[Hashable], time_axis: Hashable) -> list[str]:
    axes = [str(axis) for name in names for axis in data[name].dims if axis != time_axis]
    return list(dict.fromkeys(axes))


def _dates_as_text(dates: Array) -> Array:
    if dates.dtype == object:  # of a model's own calendar
        return np.array([date.isoformat() for date in dates])
    nearest_second = (dates + np.timedelta64(500, "ms")).astype("M8[s]")
    return np.datetime_as_string(nearest_second)


def _is_time_series(variable: xr.DataArray) -> bool:
    """As opposed to a spectrum, or to a property of the times themselves."""
    is_spectral = any(_SPECTRAL_AXIS.search(str(axis)) for axis in variable.dims)
    return not is_spectral and not str(variable.name).lower().startswith("time")


def _read_column(variable: xr.DataArray, time_axis: Hashable, findings: Findings) -> _Column:
    """The level of a variable, such as a depth or a height, that has the most values."""
    name = str(variable.name)
    checks.memory(3 * variable.nbytes, f"reading {name}")
    by_level = variable.transpose(time_axis, ...).values.reshape(variable.sizes[time_axis], -1)
    value_counts = np.isfinite(by_level).sum(axis=0)
    levels_with_values = int(np.count_nonzero(value_counts))
    findings.add(_LEVELS_NOT_READ, max(levels_with_values - 1, 0), name)
    return _Column(
        name,
        by_level[:, np.argmax(value_counts)].astype(float),
        unit=str(variable.attrs.get("units", "")),
        standard_key=_KEY_OF_STANDARD_NAME.get(variable.attrs.get("standard_name", ""), ""),
    )


def _as_table(columns: list[_Column], findings: Findings) -> Table:
    values = {column.name: column.values for column in columns}
    result = of_columns(values, [column.unit for column in columns])
    standard_keys = [column.standard_key for column in columns]
    for place, standard_key in enumerate(standard_keys):
        usual_key = _KEY_OF_MODEL_NAME.get(result.keys[place], result.keys[place])
        if usual_key in standard_keys:
            # A variable with the standard name goes before one that only has the usual name.
            usual_key += "other"
        result.keys[place] = standard_key or usual_key
    result.findings.extend(findings)
    return result
