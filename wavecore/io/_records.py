"""Read records of elevation."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from wavecore._support import checks
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array, PathLike
from wavecore.io import _pieces, _sources
from wavecore.io._formats.raw import Raw
from wavecore.io._formats.record_request import Gaps, RecordRequest
from wavecore.io._pieces import Piece, PieceBuffer
from wavecore.io._tables import decoding, recipes, sampling
from wavecore.io._tables.separators import DecimalMark

_INTERPOLATED = Kind("missing samples interpolated")
_LEFT_AS_NAN = Kind("missing samples left as NaN")
_BEYOND_END = Kind("samples asked for beyond its end")


@dataclass(frozen=True, eq=False)
class Record:
    """Evenly sampled probes.

    Examples:
        >>> import wavecore as wc
        >>> wc.io.write_record("gauge.csv", [0.1, 0.3, -0.2, -0.1], dt=0.5)
        >>> wc.io.read_record("gauge.csv").dt
        0.5
    """

    elevation: Array = field(repr=False)
    """In m; (probes, samples) if there are several. NaN marks a gap."""
    dt: float
    """The time step, in s."""
    names: tuple[str, ...]
    """The name of each probe."""
    unit: str
    """Metres, unless wavecore wrote the file from other responses; "mixed" if they differ."""
    start: pd.Timestamp | None
    """The UTC time of the first sample, if the file has dates."""
    report: dict[str, int]
    """What was dropped, repaired or left unread. It is also given as a warning."""
    metadata: dict[str, Any] = field(repr=False)
    """What was stored with a record that wavecore wrote."""
    units: tuple[str, ...] = ()
    """The unit of each probe."""
    offset: float = 0.0
    """The seconds from the file's first sample to this record's."""


def read_record(
    path: PathLike,
    *,
    start: float = 0.0,
    duration: float | None = None,
    dt: float | None = None,
    columns: str | int | Sequence[str | int] | None = None,
    time: str | int | None = None,
    units: str | None = None,
    gaps: Gaps = "keep",
    dayfirst: bool | None = None,
    timezone: str | None = None,
    decimal: DecimalMark | None = None,
    sheet: str | None = None,
) -> Record:
    """The probes in a file, on an even grid of times and in metres.

    Args:
        path: A table, a Datawell or Spotter file, .npy, NetCDF or .mat.
        start: The seconds to pass over, from the file's first sample.
        duration: The seconds to read; by default all. Memory grows only with this.
        dt: The time step in s, if the file has no times.
        columns: The probes or variables to read, by name or by number from 1.
        time: The column of times, likewise.
        units: The probes' unit, if the file has none (it is then taken as m) or a wrong one.
        gaps: Missing samples are kept as NaN with a warning ("keep"), refused ("raise"), or
            filled ("interpolate"), which also resamples uneven times.
        dayfirst: Whether 01/02/2024 is in February.
        timezone: Of dates that name none; by default UTC.
        decimal: The decimal mark, if the file leaves it in doubt.
        sheet: The sheet of a workbook.

    Returns:
        The Record.

    Examples:
        >>> np.save("sea.npy", np.arange(100.0) / 50)
        >>> read_record("sea.npy", dt=0.5, start=10, duration=1.5).elevation.tolist()
        [0.4, 0.42, 0.44]
    """
    request = RecordRequest.checked(
        start=start,
        duration=duration,
        dt=dt,
        columns=columns,
        time=time,
        units=units,
        gaps=gaps,
        dayfirst=dayfirst,
        timezone=timezone,
        decimal=decimal,
        sheet=sheet,
    )
    with decoding.about(path):
        if request.is_for_whole_record:
            _sources.check_record_fits_memory(path)
        # Pieces that were resampled one by one would not share a grid.
        may_resample = request.is_for_whole_record and request.gaps == "interpolate"
        try:
            stretch = _read_stretch(path, request, in_one_piece=may_resample)
        except _pieces.Irregular:
            # What cannot be followed in pieces, such as a file that runs backwards, is taken whole.
            stretch = _read_stretch(path, request, in_one_piece=True)
        if np.isnan(stretch.values).all():
            raise ValueError("it holds no elevations")
        record = _as_record(stretch)
    stretch.findings.announce(path)
    return record


def record_blocks(
    path: PathLike,
    window: float,
    *,
    start: float = 0.0,
    duration: float | None = None,
    dt: float | None = None,
    columns: str | int | Sequence[str | int] | None = None,
    time: str | int | None = None,
    units: str | None = None,
    gaps: Gaps = "keep",
    dayfirst: bool | None = None,
    timezone: str | None = None,
    decimal: DecimalMark | None = None,
    sheet: str | None = None,
) -> Iterator[Record]:
    """A file's record in consecutive blocks, in memory that does not grow with the file.

    Args:
        path: As in `read_record`. Long .npy, NetCDF and plain text files are never held whole.
        window: The seconds in each block; the last may be shorter.
        start: The seconds to pass over first.
        duration: The seconds to read in all; by default to the end.
        dt: The time step in s, if the file has no times.
        columns: The probes or variables to read, by name or by number from 1.
        time: The column of times, likewise.
        units: The probes' unit, if the file has none (it is then taken as m) or a wrong one.
        gaps: Missing samples are kept as NaN with a warning ("keep"), refused ("raise"), or
            filled ("interpolate"), which also resamples uneven times.
        dayfirst: Whether 01/02/2024 is in February.
        timezone: Of dates that name none; by default UTC.
        decimal: The decimal mark, if the file leaves it in doubt.
        sheet: The sheet of a workbook.

    Returns:
        An iterator of Records, each with its `offset` and `report`. One warning at the end sums
        the reports up.

    Examples:
        >>> np.save("sea.npy", np.arange(100.0) / 50)
        >>> [block.offset for block in record_blocks("sea.npy", 20, dt=0.5)]
        [0.0, 20.0, 40.0]
    """
    request = RecordRequest.checked(
        start=start,
        duration=duration,
        dt=dt,
        columns=columns,
        time=time,
        units=units,
        gaps=gaps,
        dayfirst=dayfirst,
        timezone=timezone,
        decimal=decimal,
        sheet=sheet,
    )
    return _blocks(path, request, checks.positive("window", window))


class _Stretch(NamedTuple):
    """Some consecutive samples of a record."""

    head: Piece
    """The first piece of the file."""
    first: int
    values: Array
    findings: Findings


def _open(path: PathLike, request: RecordRequest, in_one_piece: bool) -> PieceBuffer:
    raw_pieces = _sources.raw_pieces(path, request, in_one_piece)
    return PieceBuffer(_pieces.on_one_grid(raw_pieces, request))


def _samples_in(duration: float, dt: float) -> float:
    """A whole number, or infinity."""
    return math.inf if duration == math.inf else round(duration / dt)


def _starts_too_late(request: RecordRequest, buffer: PieceBuffer) -> ValueError:
    length = buffer.samples_seen * buffer.head.dt
    return ValueError(f"start is {request.start:g} s, but it lasts only {length:g} s")


def _read_stretch(path: PathLike, request: RecordRequest, in_one_piece: bool) -> _Stretch:
    buffer = _open(path, request, in_one_piece)
    first = round(request.start / buffer.head.dt)
    wanted = max(_samples_in(request.duration, buffer.head.dt), 1)
    stretch = _cut(buffer, first, first + wanted, request.gaps)
    if stretch is None:
        raise _starts_too_late(request, buffer)
    if wanted < math.inf:
        stretch.findings.add(_BEYOND_END, wanted - stretch.values.shape[1])
    return stretch


def _blocks(path: PathLike, request: RecordRequest, window: float) -> Iterator[Record]:
    """A generator apart from `record_blocks`, so that bad arguments are refused at the call."""
    all_findings = Findings()
    with decoding.about(path):
        buffer = _open(path, request, in_one_piece=False)
        block_length = max(round(window / buffer.head.dt), 1)
        begin = round(request.start / buffer.head.dt)
        end = begin + _samples_in(request.duration, buffer.head.dt)
        first = begin
        while first < end:
            stretch = _cut(buffer, first, min(first + block_length, end), request.gaps)
            if stretch is None:
                break
            all_findings.extend(stretch.findings)
            yield _as_record(stretch)
            first += block_length
        if first == begin:
            raise _starts_too_late(request, buffer)
    all_findings.announce(path)


def _cut(buffer: PieceBuffer, first: int, stop: float, gaps: Gaps) -> _Stretch | None:
    """The next samples, with their gaps treated as asked. None if the file ends before them."""
    values, findings = buffer.take(first, stop)
    if not values.size:
        return None
    missing = np.isnan(values)
    missing_count = np.count_nonzero(missing)
    if missing_count and gaps == "raise":
        when = (first + np.argmax(missing.any(axis=0))) * buffer.head.dt
        raise ValueError(f"{missing_count} sample(s) are missing, the first at {when:g} s")
    if gaps == "interpolate" and 0 < missing_count < missing.size:
        grid = np.arange(values.shape[1], dtype=np.float64)
        values = np.array([sampling.interpolate(grid, probe, grid) for probe in values])
        findings.add(_INTERPOLATED, missing_count)
    else:
        findings.add(_LEFT_AS_NAN, missing_count)
    return _Stretch(buffer.head, first, values, findings)


def _as_record(stretch: _Stretch) -> Record:
    raw = stretch.head.raw
    offset = stretch.first * stretch.head.dt
    return Record(
        elevation=stretch.values[0] if len(stretch.values) == 1 else stretch.values,
        dt=stretch.head.dt,
        names=tuple(raw.names),
        unit=recipes.shared_unit(raw.units),
        units=tuple(raw.units),
        start=_date_at(offset, raw),
        report=stretch.findings.report(),
        metadata={} if raw.recipe is None else raw.recipe.metadata,
        offset=offset,
    )


def _date_at(offset: float, head: Raw) -> pd.Timestamp | None:
    """The date `offset` seconds into a file, if its rows or its recipe have one."""
    if head.start is not None:
        start = head.start
    elif head.recipe is not None and head.recipe.start is not None:
        start = pd.Timestamp(head.recipe.start)
    else:
        return None
    return start + pd.Timedelta(microseconds=round(offset * 1e6))
