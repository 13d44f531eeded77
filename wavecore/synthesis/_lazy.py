"""A stream as a dask array."""

from __future__ import annotations

import uuid
from typing import TYPE_CHECKING, Any

import numpy as np

from wavecore._support import extras
from wavecore._support.types import Array

if TYPE_CHECKING:
    import xarray

    from wavecore.synthesis._stream import Description, Stream

_MOST_CHUNKS = 10**6  # beyond which dask's own graph is too large


def _read(flow: Stream, start: int, count: int) -> Array:
    return flow.read(start, count)


def as_xarray(flow: Stream, about: Description, count: int, chunk: int) -> xarray.DataArray:
    library, arrays = extras.load("xarray", "xarray"), extras.load("dask.array", "dask")
    if count > _MOST_CHUNKS * chunk:
        raise ValueError(f"{count:,} samples are over {_MOST_CHUNKS:,} chunks; give a larger chunk")
    name, starts = f"wavecore-{uuid.uuid4().hex}", range(0, count, chunk)
    sizes = tuple(min(chunk, count - start) for start in starts)
    # The stream is a node of its own, so that it goes to each worker once.
    graph: dict[Any, Any] = {f"{name}-stream": flow}
    for i, (start, size) in enumerate(zip(starts, sizes, strict=True)):
        graph[name, *[0] * len(about.shape), i] = _read, f"{name}-stream", start, size
    chunks = (*((n,) for n in about.shape), sizes)
    values = arrays.Array(graph, name, chunks, meta=np.empty((0,) * len(chunks), about.dtype))
    time = arrays.arange(count, chunks=chunk) * flow.dt
    coordinates: dict[str, Any] = {"time": ("time", time, {"units": "s"})}
    axes, attributes = (
        [f"axis_{i}" for i in range(len(about.shape))],
        {"dt": flow.dt, "seed": flow.seed},
    )
    if (channels := about.channels) is not None:
        places = len(channels.point_shape)
        points = ["point"] if places == 1 else [f"point_{i}" for i in range(places)]
        axes = ["response"] * len(channels.response_shape) + points
        for axis in ("x", "y"):
            coordinates[axis] = (
                points,
                getattr(channels, axis).reshape(channels.point_shape),
                {"units": "m"},
            )
        if channels.response_shape:
            coordinates["unit"] = "response", [each.unit for each in channels.responses]
        else:
            attributes["units"] = channels.responses[0].unit  # type: ignore[assignment]
    coords = library.Coordinates(coordinates, indexes={})
    array = library.DataArray(values, coords, [*axes, "time"], "elevation", attributes)
    if channels is None:
        return array
    names = [each.name for each in channels.responses]
    return (
        array.assign_coords(response=names).rename("sea")
        if channels.response_shape
        else array.rename(names[0])
    )
