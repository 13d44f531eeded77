"""Write records and surfaces as CF NetCDF."""

from __future__ import annotations

import contextlib
import errno
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import DTypeLike

from wavecore._support import extras
from wavecore._support.types import Array
from wavecore._version import VERSION
from wavecore.io._formats.record_header import RecordHeader

if TYPE_CHECKING:
    import netCDF4
    import pandas as pd

# The names in wavecore's own files.
RECIPE = "wavecore"
ELEVATION = "elevation"
RESPONSE = "response"
PROBE_NAMES = "probe_name"
PROBE_UNITS = "probe_unit"

_CF_ELEVATION = "sea_surface_height_above_mean_sea_level"
_MOST_NAMED = 6  # probes in a title, which is enough for a body's modes
_NO_DATE = "1970-01-01 00:00:00"  # CF needs an origin even for times that have none.


@contextlib.contextmanager
def _new_file(
    path: Path, samples: int, start: pd.Timestamp | None, recipe: str, title: str
) -> Iterator[netCDF4.Dataset]:
    """A CF file with a recipe, and a time axis to be filled."""
    library = extras.load("netCDF4", "xarray")
    origin = _NO_DATE if start is None else start.tz_localize(None).isoformat(" ")
    try:
        with library.Dataset(path, "w") as data:
            data.set_fill_off()  # Every value will be written, so filling would double the work.
            data.Conventions = "CF-1.10"
            data.title = title
            data.source = f"wavecore {VERSION}"
            # Without the usual date, so that the same request gives the same file.
            data.history = f"Written by wavecore {VERSION}"
            data.setncattr(RECIPE, recipe)
            data.createDimension("time", samples)
            time = data.createVariable("time", "f8", ("time",))
            time.setncatts(
                {"standard_name": "time", "units": f"seconds since {origin}", "axis": "T"}
            )
            if start is None:
                time.comment = "The record has no date; its times count from its first sample."
            yield data
    except RuntimeError as error:  # This is how the library reports a full disk.
        raise OSError(errno.EIO, f"could not be written ({error})") from None


def write_surface(
    path: Path, frames: Iterable[Array], t: Array, x: Array, y: Array, dtype: DTypeLike, recipe: str
) -> None:
    """Elevation as (time, y, x), a frame at a time."""
    with _new_file(path, t.size, None, recipe, "Sea surface elevation over an area") as data:
        data["time"][:] = t
        data["time"].comment = "The sea has no date; these are its own times."
        _add_horizontal_axis(data, "y", y)
        _add_horizontal_axis(data, "x", x)
        elevation = data.createVariable(ELEVATION, dtype, ("time", "y", "x"), contiguous=True)
        elevation.setncatts({"standard_name": _CF_ELEVATION, "long_name": ELEVATION, "units": "m"})
        for index, frame in enumerate(frames):
            elevation[index] = frame


def _add_horizontal_axis(data: netCDF4.Dataset, name: str, places: Array) -> None:
    data.createDimension(name, places.size)
    coordinate = data.createVariable(name, "f8", (name,))
    coordinate.setncatts({"standard_name": f"projection_{name}_coordinate", "units": "m"})
    coordinate.axis = name.upper()
    coordinate[:] = places


def write_record(path: Path, blocks: Iterable[Array], header: RecordHeader) -> None:
    """One variable over (time) or (probe, time), a block at a time."""
    title = f"Time series of {_quantities(header)}"
    with _new_file(path, header.samples, header.start, header.recipe(), title) as data:
        variable = _add_record_variable(data, header)
        written = 0
        for block in blocks:
            stop = written + block.shape[1]
            data["time"][written:stop] = np.arange(written, stop) * header.dt
            variable[..., written:stop] = block if header.probes > 1 else block[0]
            written = stop


def _is_known_as_surface(header: RecordHeader) -> bool:
    return header.unit == "m" and header.is_surface is True


def _quantities(header: RecordHeader) -> str:
    """What the record is of, in a few words."""
    if _is_known_as_surface(header):
        return "sea surface elevation"
    named = ", ".join(header.names[:_MOST_NAMED])
    others = header.probes - _MOST_NAMED
    return f"{named} and {others} more" if others > 0 else named


def _add_record_variable(data: netCDF4.Dataset, header: RecordHeader) -> netCDF4.Variable:
    # Lengths of an unknown kind are taken for elevations, but CF's name is given only if certain.
    is_elevation = header.unit == "m" and header.is_surface is not False
    name = ELEVATION if is_elevation else RESPONSE
    labels = []
    if header.probes > 1:
        data.createDimension("probe", header.probes)
        labels.append(_add_labels(data, PROBE_NAMES, header.names))
        variable = data.createVariable(name, header.dtype, ("probe", "time"))
        variable.long_name = name if is_elevation else _quantities(header)
    else:
        variable = data.createVariable(name, header.dtype, ("time",))
        variable.long_name = header.names[0]
    if header.has_mixed_units:
        labels.append(_add_labels(data, PROBE_UNITS, header.units))
    else:
        variable.units = header.unit
    if _is_known_as_surface(header):
        variable.standard_name = _CF_ELEVATION
    if labels:
        variable.coordinates = " ".join(label.name for label in labels)
    return variable


def _add_labels(data: netCDF4.Dataset, name: str, texts: list[str]) -> netCDF4.Variable:
    labels = data.createVariable(name, str, ("probe",))
    labels[:] = np.array(texts, object)
    return labels
