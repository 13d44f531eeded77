"""Write records as CSV, .npy or NetCDF, a block at a time."""

from __future__ import annotations

import datetime
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wavecore._channels import Channels
from wavecore._support import checks, files
from wavecore._support.types import Array, PathLike
from wavecore.io._formats import delimited, netcdf, npy
from wavecore.io._tables import recipes
from wavecore.responses._response import is_elevation
from wavecore.synthesis._stream import Stream, describe

SUFFIXES = (".csv", ".npy", ".nc")
_BLOCK = 2**18  # samples of an array that are written at once


def _watched(
    blocks: Iterable[Array], progress: Callable[[Array], object] | None
) -> Iterator[Array]:
    for block in blocks:
        rows = block.reshape(-1, block.shape[-1])
        yield rows
        if progress is not None:
            progress(rows)


def _labels(
    names: Sequence[str] | None,
    unit: str | Sequence[str] | None,
    probes: int,
    channels: Channels | None,
) -> tuple[list[str], list[str]]:
    """A name and a unit for each probe."""
    if channels is not None and not all(map(is_elevation, channels.responses)):
        unit = [each.response.unit for each in channels] if unit is None else unit
        names = channels.labels() if names is None else names
    unit = "m" if unit is None else unit
    units = [unit] * probes if isinstance(unit, str) else [str(each) for each in unit]
    if names is None:
        base = "elevation" if set(units) == {"m"} else "response"
        names = [base] if probes == 1 else [f"{base} {i + 1}" for i in range(probes)]
    names = [names] if isinstance(names, str) else [str(name) for name in names]
    for argument, given in (("names", names), ("unit", units)):
        if len(given) != probes:
            raise ValueError(
                f"{argument} must have one for each of {probes} probe(s), got {len(given)}"
            )
    return names, units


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
    """Write a .csv, .npy or .nc file. An earlier file of that name is replaced only on success.

    `record` is an array, (samples,) or (probes, samples), with its `dt`; or a Stream, of which
    `duration` seconds are written in constant memory. `start` is the date of the first sample.
    `unit` is one for all the probes or one for each: by default m, or a Stream's own.
    CSV and NetCDF keep `metadata`, which may hold a Spectrum; a Stream adds its own spectrum and
    settings. `progress` is called with each (probes, samples) block once it is written.

    Args:
        path: The file.
        record: An array or a `Stream`.
        dt: The time step, in s.
        duration: How much of a stream to write, in s.
        names: A name for each probe.
        unit: The unit of all the probes, or of each.
        start: The date of the first sample.
        metadata: Further entries for the file's header.
        progress: A function to call with each block that has been written.

    Examples:
        >>> import wavecore as wc
        >>> sea = wc.spectra.jonswap(hs=4, tp=10)
        >>> wc.io.write_record("sea.csv", wc.stream(sea, dt=0.5, seed=1), duration=600)
        >>> wc.io.read_record("sea.csv").elevation.size
        1200
    """
    suffix = checks.choice("the file's suffix", Path(path).suffix.lower(), SUFFIXES)
    blocks: Iterable[Array]
    channels = None
    if isinstance(record, Stream):
        if dt not in (None, record.dt):
            raise ValueError(f"dt is {dt}, but the stream's is {record.dt}")
        if duration is None and record.samples is None:
            raise ValueError("duration must be given for an endless stream")
        flow = describe(record)
        channels = flow.channels
        step, dtype, probes = record.dt, flow.dtype, math.prod(flow.shape)
        samples = record.samples or 0 if duration is None else checks.samples(duration, step)
        blocks, metadata = record.blocks(count=samples), {**flow.recipe, **(metadata or {})}
    else:
        if duration is not None:
            raise ValueError(f"duration ({duration}) is for a Stream; an array is written whole")
        step, values = checks.positive("dt", dt), checks.array("record", record, gaps=True)
        checks.time_last("record", record, values)
        if values.ndim not in (1, 2) or values.shape[-1] < 2 or not values.size:
            raise ValueError(f"record must be (samples,) or (probes, samples), got {values.shape}")
        dtype = np.dtype(np.float32 if getattr(record, "dtype", None) == np.float32 else np.float64)
        probes, samples = np.atleast_2d(values).shape
        blocks = (values[..., i : i + _BLOCK] for i in range(0, samples, _BLOCK))
    names, units = _labels(names, unit, probes, channels)
    if start is not None:
        import pandas as pd

        start = pd.to_datetime(start, utc=True)
    about = {"dt": step, "unit": recipes.shared_unit(units), "names": names, "start": start}
    stored = recipes.encode(metadata, **about, **({"units": units} if len(set(units)) > 1 else {}))
    each = {".csv": 12 * probes + 8, ".npy": dtype.itemsize * probes}
    blocks = _watched(blocks, progress)
    with files.replacing(path, samples * each.get(suffix, dtype.itemsize * probes + 8)) as scratch:
        if suffix == ".csv":
            delimited.write_csv(scratch, blocks, names, units, step, samples, stored)
        elif suffix == ".npy":
            npy.write(scratch, blocks, probes, samples, dtype)
        else:
            netcdf.write(scratch, blocks, names, samples, dtype, step, units, start, stored)
