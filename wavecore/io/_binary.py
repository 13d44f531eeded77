"""Records in .npy and CF NetCDF files."""

from __future__ import annotations

import errno
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from wavecore._support import checks, extras
from wavecore._support.types import Array, PathLike
from wavecore._version import VERSION
from wavecore.io import _metadata, _units

_ELEVATION = "sea_surface_height_above_mean_sea_level"


@dataclass
class Raw:
    """Probes as a file holds them, (probes, rows), before their times are checked."""

    values: Array
    names: list[str]
    time: Array | None = None
    dt: float | None = None
    start: Any = None
    stored: dict[str, Any] = field(default_factory=dict)
    lines: Array | None = None

    def select(self, columns: Sequence[str | int] | None, unit: str | None) -> None:
        if columns is not None:
            numbered = {str(i + 1): i for i in range(len(self.names))}
            known = numbered | {name: i for i, name in enumerate(self.names)}
            rows = [known[checks.choice("columns", str(c), known)] for c in columns]
            self.values, self.names = self.values[rows], [self.names[i] for i in rows]
        self.values = checks.array("the record", self.values, gaps=True)
        if unit is not None:
            self.values = self.values * _units.factor("length", unit, "elevation")


def write_npy(path: Path, blocks: Iterable[Array], probes: int, samples: int, dtype: Any) -> None:
    """Several probes are stored in Fortran order, so that time can be written as it comes."""
    shape = (samples,) if probes == 1 else (probes, samples)
    header = {"descr": np.dtype(dtype).str, "fortran_order": probes > 1, "shape": shape}
    with open(path, "wb") as file:
        np.lib.format.write_array_header_1_0(file, header)
        for block in blocks:
            file.write(np.ascontiguousarray(block.T, dtype).data)


def read_npy(path: PathLike) -> Raw:
    try:
        stored = np.lib.format.open_memmap(path, mode="r")
    except OSError:
        raise
    except Exception as error:  # A damaged header fails in the tokenizer, among other places.
        raise ValueError(f"it is not a whole .npy file of numbers ({error})") from None
    if stored.ndim not in (1, 2) or stored.dtype.kind not in "fiu" or not stored.size:
        raise ValueError(f"it holds {stored.dtype} of shape {stored.shape}, not a record")
    if stored.ndim == 2 and stored.shape[0] > stored.shape[1]:
        raise ValueError(f"its shape is {stored.shape}, but a record is (probes, samples)")
    checks.memory(12.0 * stored.size, "reading it", "use numpy.load with mmap_mode")
    values = np.array(stored, np.float64, order="C", ndmin=2)
    return Raw(values, [f"probe {i + 1}" for i in range(len(values))])


def write_netcdf(
    path: Path,
    blocks: Iterable[Array],
    names: Sequence[str],
    samples: int,
    dtype: Any,
    dt: float,
    unit: str,
    start: Any,
    stored: str,
) -> None:
    netcdf = extras.load("netCDF4", "xarray")
    try:
        with netcdf.Dataset(path, "w") as data:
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
            dimensions: tuple[str, ...] = ("time",)
            if len(names) > 1:
                dimensions = data.createDimension("probe", len(names)).name, "time"
                data.createVariable("probe_name", str, ("probe",))[:] = np.array(names, object)
            values = data.createVariable(
                "elevation" if unit == "m" else "response", dtype, dimensions
            )
            values.setncatts(
                {"units": unit, "long_name": names[0] if len(names) == 1 else values.name}
            )
            if unit == "m":
                values.standard_name = _ELEVATION
            if len(names) > 1:
                values.coordinates = "probe_name"
            done = 0
            for block in blocks:
                stop = done + block.shape[1]
                time[done:stop] = np.arange(done, stop) * dt
                values[..., done:stop] = block if len(names) > 1 else block[0]
                done = stop
    except RuntimeError as error:  # how the library reports a full disk
        raise OSError(errno.EIO, f"could not be written ({error})") from None


def read_netcdf(path: PathLike) -> Raw:
    import pandas as pd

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
        checks.memory(64.0 * variable.size, "reading it", "open it lazily with xarray")
        stored = _metadata.decode(getattr(data, "wavecore", ""))
        values = np.moveaxis(
            checks.as_floats("elevation", variable[:]), variable.dimensions.index("time"), -1
        )
        values = values.reshape(-1, clock.size)
        if stored.get("unit", "m") == "m":
            values = values * _units.factor(
                "length", getattr(variable, "units", "m"), variable.name
            )
        step, *since = re.split(r"\s+since\s+", getattr(clock, "units", "s"))
        time = checks.series("time", clock[:]) * _units.factor("time", step, "time")
        start = None
        if since and (not stored or stored.get("start")):
            start = pd.to_datetime(since[0], utc=True) + pd.Timedelta(seconds=time[0])
        names = stored.get("names") or [f"probe {i + 1}" for i in range(len(values))]
        return Raw(values, names, time=time, start=start, stored=stored)
