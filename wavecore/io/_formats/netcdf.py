"""Records in CF NetCDF files."""

from __future__ import annotations

import contextlib
import errno
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import DTypeLike

from wavecore._support import checks, extras
from wavecore._support.types import Array, PathLike
from wavecore._version import VERSION
from wavecore.io._formats.raw import Raw
from wavecore.io._tables import recipes, reports, si

if TYPE_CHECKING:
    import netCDF4
    import pandas as pd

_ELEVATION = "sea_surface_height_above_mean_sea_level"
_LABELS = ("probe_name", "probe_unit")
_BYTES_TO_READ = 64.0  # for each value: its copies, masks and times on the way to an even grid


@contextlib.contextmanager
def _new_file(
    path: Path, samples: int, start: pd.Timestamp | None, stored: str
) -> Iterator[netCDF4.Dataset]:
    """A CF file with a recipe, and a time axis to be filled."""
    try:
        with extras.load("netCDF4", "xarray").Dataset(path, "w") as data:
            data.set_fill_off()
            data.setncatts({"Conventions": "CF-1.10", "source": f"wavecore {VERSION}"})
            data.setncattr("wavecore", stored)
            data.createDimension("time", samples)
            time = data.createVariable("time", "f8", ("time",))
            since = (
                "1970-01-01 00:00:00" if start is None else start.tz_localize(None).isoformat(" ")
            )
            time.setncatts(
                {"standard_name": "time", "units": f"seconds since {since}", "axis": "T"}
            )
            if start is None:
                time.comment = "The record has no date; its times count from its first sample."
            yield data
    except RuntimeError as error:  # how the library reports a full disk
        raise OSError(errno.EIO, f"could not be written ({error})") from None


def write_surface(
    path: Path, frames: Iterable[Array], t: Array, x: Array, y: Array, dtype: DTypeLike, stored: str
) -> None:
    """Elevation as (time, y, x), a frame at a time."""
    with _new_file(path, t.size, None, stored) as data:
        data["time"][:] = t
        data["time"].comment = "The sea has no date; these are its own times."
        for name, places in (("y", y), ("x", x)):
            data.createDimension(name, places.size)
            axis = data.createVariable(name, "f8", (name,))
            axis.setncatts({"standard_name": f"projection_{name}_coordinate", "units": "m"})
            axis.axis, axis[:] = name.upper(), places
        values = data.createVariable("elevation", dtype, ("time", "y", "x"), contiguous=True)
        values.setncatts({"standard_name": _ELEVATION, "long_name": "elevation", "units": "m"})
        for i, frame in enumerate(frames):
            values[i] = frame


def write(
    path: Path,
    blocks: Iterable[Array],
    names: Sequence[str],
    samples: int,
    dtype: DTypeLike,
    dt: float,
    units: Sequence[str],
    start: pd.Timestamp | None,
    stored: str,
) -> None:
    unit = recipes.shared_unit(units)
    with _new_file(path, samples, start, stored) as data:
        dimensions: tuple[str, ...] = ("time",)
        if len(names) > 1:
            dimensions = data.createDimension("probe", len(names)).name, "time"
            data.createVariable("probe_name", str, ("probe",))[:] = np.array(names, object)
        values = data.createVariable("elevation" if unit == "m" else "response", dtype, dimensions)
        values.long_name = names[0] if len(names) == 1 else values.name
        if len(set(units)) > 1:
            data.createVariable("probe_unit", str, ("probe",))[:] = np.array(units, object)
        else:
            values.units = unit
        if unit == "m":
            values.standard_name = _ELEVATION
        if len(names) > 1:
            values.coordinates = " ".join(n for n in _LABELS if n in data.variables)
        done = 0
        for block in blocks:
            stop = done + block.shape[1]
            data["time"][done:stop] = np.arange(done, stop) * dt
            values[..., done:stop] = block if len(names) > 1 else block[0]
            done = stop


def read(path: PathLike) -> Raw:
    Path(path).stat()  # The library would take a URL too, and go to the network.
    with extras.load("netCDF4", "xarray").Dataset(path) as data:
        found = [
            variable
            for name, variable in data.variables.items()
            if name in ("elevation", "response")
            or getattr(variable, "standard_name", "") == _ELEVATION
        ]
        if len(found) != 1 or "time" not in data.variables or "time" not in found[0].dimensions:
            raise ValueError(
                f"it needs a 'time' and one 'elevation' variable, but has {list(data.variables)}"
            )
        variable, clock = found[0], data["time"]
        checks.memory(_BYTES_TO_READ * variable.size, "reading it", "open it lazily with xarray")
        stored = recipes.decode(getattr(data, "wavecore", ""))
        values = np.moveaxis(
            checks.as_floats("elevation", variable[:]), variable.dimensions.index("time"), -1
        )
        values = values.reshape(-1, clock.size)
        time = checks.series("time", clock[:])
        step, *since = re.split(r"\s+since\s+", getattr(clock, "units", ""))
        seconds = time * si.factor("time", step or "s", "time")
        names, units = _labels(data, stored, len(values))
        if stored.get("unit", "m") == "m":
            units = [getattr(variable, "units", "m")] * len(values)
        raw = Raw(values, names, units, time=seconds, stored=stored)
        if not step and (np.diff(time) == 1).all():
            raw.doubt = "its time has no unit, and may count the samples"
        if since and (not stored or stored.get("start")):
            raw.start = _date(seconds.min(), since[0], getattr(clock, "calendar", "standard"))
            raw.report["start dates that the Gregorian calendar lacks"] += raw.start is None
        others = [
            name
            for name, each in data.variables.items()
            if "time" in each.dimensions and name not in ("time", variable.name)
        ]
        raw.report.update(reports.naming("variables not read", others))
        return raw


def _date(seconds: float, since: str, calendar: str) -> pd.Timestamp | None:
    """The date that a CF time stands for, as its own calendar writes it."""
    from pandas import Timestamp

    library = extras.load("netCDF4", "xarray")
    date = library.num2date(round(seconds * 1e3), f"milliseconds since {since}", calendar)
    try:
        return Timestamp(date.isoformat(), tz="UTC")
    except ValueError:
        return None


def _labels(
    data: netCDF4.Dataset, stored: dict[str, Any], probes: int
) -> tuple[list[str], list[str]]:
    """The probes' names and units. Their own variables still hold after xarray takes a subset."""
    names = [f"probe {i + 1}" for i in range(probes)]
    if probes == len(stored.get("names", ())) == 1:
        names = [str(stored["names"][0])]
    labels = [names, [str(stored.get("unit", "m"))] * probes]
    for i, variable in enumerate(_LABELS):
        if variable in data.variables and data[variable].size == probes:
            labels[i] = [str(each) for each in np.ravel(data[variable][...])]
    return labels[0], labels[1]
