"""A stream as a lazy xarray, whose chunks dask makes where they are needed."""

from __future__ import annotations

import uuid
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from wavecore._channels import Channels
from wavecore._support import extras
from wavecore._support.types import Array
from wavecore.synthesis._settings import Settings

if TYPE_CHECKING:
    import xarray

_MOST_CHUNKS = 10**6  # beyond which dask's own graph is too large


class Readable(Protocol):
    def read(self, start: int, count: int) -> Array: ...


def _read(stream: Readable, start: int, count: int) -> Array:
    return stream.read(start, count)


def _lazy_values(stream: Readable, settings: Settings, count: int, chunk: int) -> Any:
    name = f"wavecore-{uuid.uuid4().hex}"
    shape = settings.channels.shape
    starts = range(0, count, chunk)
    sizes = tuple(min(chunk, count - start) for start in starts)
    # The stream is a node of its own, so that it goes to each worker once.
    stream_key = f"{name}-stream"
    graph: dict[object, object] = {stream_key: stream}
    all_channels = (0,) * len(shape)
    for number, (start, size) in enumerate(zip(starts, sizes, strict=True)):
        graph[name, *all_channels, number] = (_read, stream_key, start, size)
    chunks = (*((length,) for length in shape), sizes)
    example = np.empty((0,) * len(chunks), settings.dtype)
    return extras.load("dask.array", "dask").Array(graph, name, chunks, meta=example)


def _point_axes(channels: Channels) -> list[str]:
    count = len(channels.point_shape)
    return ["point"] if count == 1 else [f"point_{axis}" for axis in range(count)]


def as_xarray(stream: Readable, settings: Settings, count: int, chunk: int) -> xarray.DataArray:
    library = extras.load("xarray", "xarray")
    dask_array = extras.load("dask.array", "dask")
    if count > _MOST_CHUNKS * chunk:
        raise ValueError(f"{count:,} samples are over {_MOST_CHUNKS:,} chunks; give a larger chunk")
    channels = settings.channels
    points = _point_axes(channels)
    time = dask_array.arange(count, chunks=chunk) * settings.dt
    coordinates: dict[str, object] = {
        "time": ("time", time, {"units": "s"}),
        "x": (points, channels.x.reshape(channels.point_shape), {"units": "m"}),
        "y": (points, channels.y.reshape(channels.point_shape), {"units": "m"}),
    }
    attributes: dict[str, object] = {"dt": settings.dt, "seed": settings.seed}
    values = _lazy_values(stream, settings, count, chunk)

    def labelled(axes: list[str], name: str) -> xarray.DataArray:
        # An index of the times would have to compute them all.
        unindexed = library.Coordinates(coordinates, indexes={})
        return library.DataArray(values, unindexed, [*axes, "time"], name, attributes)

    if not channels.response_shape:
        attributes["units"] = channels.responses[0].unit
        return labelled(points, channels.responses[0].name)
    coordinates["unit"] = ("response", [response.unit for response in channels.responses])
    names = [response.name for response in channels.responses]
    return labelled(["response", *points], "sea").assign_coords(response=names)
