"""Write records as CSV, .npy or NetCDF, a block at a time."""

from __future__ import annotations

import datetime
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecore._channels import Channels
from wavecore._support import checks, files
from wavecore._support.types import Array, PathLike
from wavecore.io._formats import delimited, netcdf, npy, probe_names
from wavecore.io._formats.record_header import RecordHeader, checked_metadata
from wavecore.responses._response import is_elevation
from wavecore.synthesis._stream import Stream, describe

if TYPE_CHECKING:
    import pandas as pd

_WRITERS = {".csv": delimited.write_csv, ".npy": npy.write, ".nc": netcdf.write_record}
_BLOCK = 2**18  # samples of an array that are written at once
# For the check that a file will fit on the disk:
_BYTES_PER_CSV_VALUE = 12
_BYTES_PER_TIME = 8


def write_record(
    path: PathLike,
    record: ArrayLike | Stream,
    *,
    dt: float | None = None,
    duration: float | None = None,
    names: Sequence[str] | None = None,
    unit: str | Sequence[str] | None = None,
    start: str | datetime.datetime | np.datetime64 | None = None,
    metadata: Mapping[str, Any] | None = None,
    progress: Callable[[Array], object] | None = None,
) -> None:
    """Write a record, a block at a time.

    Args:
        path: A .csv, .npy or .nc file. An earlier file of that name is replaced only on success.
        record: An array, (samples,) or (probes, samples); or a `Stream`, which is written in
            constant memory.
        dt: The time step of an array, in s.
        duration: How much of a stream to write, in s.
        names: A name for each probe. NetCDF has a record in metres as the sea's `elevation`, unless
            it is of a response or has a name such as "surge".
        unit: One for all the probes, or one for each: by default m, or a stream's own.
        start: The date of the first sample.
        metadata: Further entries for the header of CSV or NetCDF, which may hold a Spectrum. A
            stream adds its own spectrum and settings.
        progress: A function to call with each (probes, samples) block once it is written.

    Examples:
        >>> import wavecore as wc
        >>> sea = wc.spectra.jonswap(hs=4, tp=10)
        >>> wc.io.write_record("sea.csv", wc.stream(sea, dt=0.5, seed=1), duration=600)
        >>> wc.io.read_record("sea.csv").elevation.size
        1200
    """
    suffix = checks.choice("the file's suffix", Path(path).suffix.lower(), _WRITERS)
    metadata = checked_metadata(metadata)
    checks.callback("progress", progress)
    if isinstance(record, Stream):
        source = _of_stream(record, dt, duration, metadata)
    else:
        source = _of_array(record, dt, duration, metadata)
    units = _units(unit, source)
    names = _one_for_each("names", _names(names, units, source), source.probes)
    header = RecordHeader(
        dt=source.dt,
        samples=source.samples,
        dtype=source.dtype,
        names=names,
        units=_one_for_each("unit", units, source.probes),
        start=None if start is None else _utc_date(start),
        metadata=source.metadata,
        is_surface=_is_surface(record, source, names),
    )
    with files.replacing(path, _file_size(suffix, header)) as scratch:
        _WRITERS[suffix](scratch, _as_probes(source.blocks, progress), header)


class _Source(NamedTuple):
    """An array or a stream, as blocks with time on their last axis."""

    blocks: Iterable[Array]
    dt: float
    samples: int
    probes: int
    dtype: np.dtype[Any]
    metadata: Mapping[str, Any]
    channels: Channels | None
    """Those of a stream of responses, which name themselves; None for elevations and arrays."""


def _of_stream(
    stream: Stream, dt: float | None, duration: float | None, metadata: Mapping[str, Any]
) -> _Source:
    if dt not in (None, stream.dt):
        raise ValueError(f"dt is {dt}, but the stream's is {stream.dt}")
    if duration is not None:
        samples = checks.samples(duration, stream.dt)
    elif stream.samples is not None:
        samples = stream.samples
    else:
        raise ValueError("duration must be given for an endless stream")
    description = describe(stream)
    channels = description.channels
    only_elevations = channels is None or all(map(is_elevation, channels.responses))
    return _Source(
        blocks=stream.blocks(count=samples),
        dt=stream.dt,
        samples=samples,
        probes=math.prod(description.shape),
        dtype=description.dtype,
        metadata={**description.recipe, **metadata},
        channels=None if only_elevations else channels,
    )


def _of_array(
    record: ArrayLike, dt: float | None, duration: float | None, metadata: Mapping[str, Any]
) -> _Source:
    if duration is not None:
        raise ValueError(f"duration ({duration}) is for a Stream; an array is written whole")
    step = checks.positive("dt", dt)
    values = checks.array("record", record, gaps=True)
    checks.time_last("record", record, values)
    if values.ndim not in (1, 2) or values.shape[-1] < 2 or not values.size:
        raise ValueError(f"record must be (samples,) or (probes, samples), got {values.shape}")
    probes, samples = np.atleast_2d(values).shape
    single_precision = getattr(record, "dtype", None) == np.float32
    return _Source(
        blocks=(values[..., first : first + _BLOCK] for first in range(0, samples, _BLOCK)),
        dt=step,
        samples=samples,
        probes=probes,
        dtype=np.dtype(np.float32 if single_precision else np.float64),
        metadata=metadata,
        channels=None,
    )


def _units(given: str | Sequence[str] | None, source: _Source) -> list[str]:
    if isinstance(given, str):
        return [given] * source.probes
    if given is not None:
        return list(map(str, given))
    if source.channels is not None:
        return [str(channel.response.unit) for channel in source.channels]
    return ["m"] * source.probes


def _names(given: Sequence[str] | None, units: list[str], source: _Source) -> list[str]:
    if isinstance(given, str):
        return [given]
    if given is not None:
        return list(map(str, given))
    if source.channels is not None:
        return list(source.channels.labels())
    quantity = "elevation" if set(units) == {"m"} else "response"
    if source.probes == 1:
        return [quantity]
    return [f"{quantity} {i + 1}" for i in range(source.probes)]


def _is_surface(record: ArrayLike | Stream, source: _Source, names: list[str]) -> bool | None:
    """A stream knows, and so does the recipe of an array. Otherwise the names may say."""
    if isinstance(record, Stream):
        return source.channels is None
    responses = source.metadata.get("response")
    if isinstance(responses, list):
        return all(name == "elevation" for name in responses)
    return probe_names.are_of_surface(names)


def _one_for_each(argument: str, labels: list[str], probes: int) -> list[str]:
    if len(labels) != probes:
        raise ValueError(
            f"{argument} must have one for each of {probes} probe(s), got {len(labels)}"
        )
    return labels


def _utc_date(date: str | datetime.datetime | np.datetime64) -> pd.Timestamp:
    import pandas as pd  # It takes longer to load than a record takes to make and write.

    return pd.to_datetime(date, utc=True)


def _file_size(suffix: str, header: RecordHeader) -> int:
    """Roughly, in bytes."""
    per_value = _BYTES_PER_CSV_VALUE if suffix == ".csv" else header.dtype.itemsize
    per_time = 0 if suffix == ".npy" else _BYTES_PER_TIME
    return header.samples * (header.probes * per_value + per_time)


def _as_probes(
    blocks: Iterable[Array], progress: Callable[[Array], object] | None
) -> Iterator[Array]:
    """Each block as (probes, samples). `progress` is called when the writer asks for the next."""
    for block in blocks:
        probes = block.reshape(-1, block.shape[-1])
        yield probes
        if progress is not None:
            progress(probes)
