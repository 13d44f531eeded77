"""Records in CF NetCDF files."""

from __future__ import annotations

import bisect
import contextlib
import errno
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import DTypeLike

from wavecore._support import checks, extras
from wavecore._support.findings import Kind
from wavecore._support.types import Array, PathLike
from wavecore._version import VERSION
from wavecore.io._formats.raw import Raw
from wavecore.io._tables import recipes, reports, si

if TYPE_CHECKING:
    import netCDF4
    import pandas as pd

_ELEVATION = "sea_surface_height_above_mean_sea_level"
_SURFACE = ("sea_surface_height", "sea_surface_elevation", "water_surface_height")
_USUAL = re.compile(r"(?i)z?eta|(\w*_)?elev(ation)?|heave|ssh|zs|wse|(xyz)?z_?displacement")
_LABELS = ("probe_name", "probe_unit")
_BYTES_TO_READ = 64.0  # for each value: its copies, masks and times on the way to an even grid

_NO_SUCH_DATE = Kind("start dates that the Gregorian calendar lacks")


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


def _variables(
    data: netCDF4.Dataset, columns: Sequence[str | int] | None
) -> list[netCDF4.Variable]:
    """Those that the user named, or else the one with a CF name or a usual name."""
    if columns and set(columns) <= set(data.variables):
        return [data[str(name)] for name in columns]
    every = data.variables.values()
    for found in (
        [each for each in every if each.name in ("elevation", "response")],
        [each for each in every if getattr(each, "standard_name", "").startswith(_SURFACE)],
        [each for each in every if _USUAL.fullmatch(each.name)],
    ):
        if len(found) == 1:
            return found
    raise ValueError(
        f"it needs a 'time' and one 'elevation' variable, but has {list(data.variables)}; name the "
        "elevation with columns="
    )


def _clock(
    data: netCDF4.Dataset, variable: netCDF4.Variable
) -> tuple[str, netCDF4.Variable | None]:
    """The variable's axis of time, and the times along it if there are any."""
    for each in data.variables.values():
        timed = " since " in getattr(each, "units", "") or each.name.lower() in ("time", "t")
        if timed and each.ndim == 1 and each.dimensions[0] in variable.dimensions:
            return each.dimensions[0], each
    if not variable.ndim:
        raise ValueError(f"{variable.name} is one number, and not a record")
    return variable.dimensions[int(np.argmax(variable.shape))], None


def _rows(variable: netCDF4.Variable, axis: str, part: slice) -> Array:
    if axis not in variable.dimensions or variable.ndim > 2 + variable.shape.count(1):
        raise ValueError(f"{variable.name} runs over {variable.dimensions}, so it is not a record")
    values = variable[tuple(part if name == axis else slice(None) for name in variable.dimensions)]
    values = np.moveaxis(
        checks.as_floats(variable.name, values), variable.dimensions.index(axis), -1
    )
    return values.reshape(-1, values.shape[-1])


def pieces(
    path: PathLike, columns: Sequence[str | int] | None, start: float, size: int | None
) -> Iterator[Raw]:
    """A first piece, which settles the grid, and then those from `start` seconds on."""
    Path(path).stat()  # The library would take a URL too, and go to the network.
    with extras.load("netCDF4", "xarray").Dataset(path) as data:
        variables = _variables(data, columns)
        axis, clock = _clock(data, variables[0])
        count, stored = len(data.dimensions[axis]), recipes.decode(getattr(data, "wavecore", ""))
        if size is None:
            values = sum(each.size for each in variables)
            checks.memory(_BYTES_TO_READ * values, "reading it", "read a part, or in blocks")
        step, *since = re.split(r"\s+since\s+", getattr(clock, "units", ""))
        unit, read = si.factor("time", step or "s", "time"), [each.name for each in variables]
        others = [
            n
            for n, v in data.variables.items()
            if axis in v.dimensions and n not in read and v is not clock
        ]
        first, size = (
            0,
            max((size or count * variables[0].size) * count // max(variables[0].size, 1), 2),
        )
        while first < count:
            part = slice(first, count if count - first < 2 * size else first + size)
            raw = _piece(data, variables, [_rows(each, axis, part) for each in variables], stored)
            raw.select(None if columns and read == list(columns) else columns)
            raw.skipped, raw.lines = first, np.arange(first + 1, part.stop + 1)
            if clock is not None:
                raw.time = checks.series("time", clock[part]) * unit
                if not step and (np.diff(raw.time) == 1).all():
                    raw.doubt = "its time has no unit, and may count the samples"
                if since and not first and (not stored or stored.get("start")):
                    raw.start = _date(
                        raw.time.min(), since[0], getattr(clock, "calendar", "standard")
                    )
                    if raw.start is None:
                        raw.findings.add(_NO_SUCH_DATE)
            if not first:
                raw.findings.add_names(reports.VARIABLES_NOT_READ, others)
            yield raw
            first = part.stop
            if clock is not None and start:
                later = bisect.bisect_left(clock, clock[0] + start / unit, first) - 2
                first = max(first, min(later, count - 2))


def _piece(
    data: netCDF4.Dataset,
    variables: list[netCDF4.Variable],
    rows: list[Array],
    stored: dict[str, Any],
) -> Raw:
    names: list[str] = []
    units: list[str] = []
    for variable, its in zip(variables, rows, strict=True):
        labels, own = _labels(data, stored, len(its))
        ours = variable.name in ("elevation", "response")
        names += (
            labels
            if ours
            else [variable.name]
            if len(its) == 1
            else [f"{variable.name} {i + 1}" for i in range(len(its))]
        )
        units += (
            own if stored.get("unit", "m") != "m" else [getattr(variable, "units", "m")] * len(its)
        )
    return Raw(np.concatenate(rows), names, units, stored=stored)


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
