"""Write the sea surface over an area to NetCDF, a frame at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from wavecore._support import checks, files
from wavecore._support.types import Array, PathLike, SeaOrder
from wavecore.io._formats import netcdf
from wavecore.io._formats.record_header import checked_metadata
from wavecore.io._tables import recipes
from wavecore.synthesis._field import WaveField


def _coordinate(name: str, value: ArrayLike) -> Array:
    """The values along one axis. CF requires them to be in order, with none repeated."""
    values = checks.series(name, np.atleast_1d(checks.as_floats(name, value)))
    steps = np.diff(values)
    if not ((steps > 0).all() or (steps < 0).all()):
        raise ValueError(f"{name} must be ascending or descending, got {checks.show(value)}")
    return values


def write_surface(
    path: PathLike,
    field: WaveField,
    t: ArrayLike,
    x: ArrayLike,
    y: ArrayLike,
    *,
    order: SeaOrder = 1,
    cutoff: float | None = None,
    ramp: float = 0.0,
    dtype: DTypeLike | None = None,
    metadata: Mapping[str, Any] | None = None,
    progress: Callable[[int], object] | None = None,
) -> None:
    """Write a field's elevation to CF NetCDF, as `elevation` over (`time`, `y`, `x`).

    Only one frame is in memory at a time. Each of `t`, `x` and `y` is a number, or a list that
    ascends or descends. Evenly spaced places are much the fastest.

    Args:
        path: A .nc file. An earlier file of that name is replaced only on success.
        field: The waves, a `WaveField`.
        t: The times of the frames, in s.
        x: Places along x, in m.
        y: Places along y, in m.
        order: 1 for linear waves, or 2 to add the bound waves of second order.
        cutoff: The highest frequency that forms bound waves at order 2, in Hz.
        ramp: The time over which the sea rises from still water, in s.
        dtype: "float64" or "float32".
        metadata: Entries to keep as JSON in the file's `wavecore` attribute. They may hold a
            Spectrum.
        progress: A function to call with 1 after each frame.

    Examples:
        >>> import xarray
        >>> field = WaveField(frequency=0.1, amplitude=2.0)
        >>> write_surface("sea.nc", field, t=[0, 5], x=[0, 10, 20], y=[0, 10])
        >>> elevation = xarray.load_dataset("sea.nc").elevation
        >>> elevation.shape, elevation[:, 0, 0].values.round(6).tolist()
        ((2, 2, 3), [2.0, -2.0])
    """
    checks.choice("the file's suffix", Path(path).suffix.lower(), (".nc",))
    checks.instance("field", field, WaveField)
    times = _coordinate("t", t)
    xs = _coordinate("x", x)
    ys = _coordinate("y", y)
    precision = checks.precision(dtype)
    metadata = checked_metadata(metadata)
    checks.callback("progress", progress)

    def frames() -> Iterator[Array]:
        for time in times:
            yield field.elevation(
                time, xs, ys[:, None], order=order, cutoff=cutoff, ramp=ramp, dtype=precision
            )
            if progress is not None:
                progress(1)

    file_size = times.size * ys.size * xs.size * precision.itemsize
    with files.replacing(path, file_size) as scratch:
        netcdf.write_surface(scratch, frames(), times, xs, ys, precision, recipes.encode(metadata))
