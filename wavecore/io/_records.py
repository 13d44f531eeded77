"""Read records of elevation."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from wavecore._support import checks
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array, PathLike
from wavecore.io import _pieces
from wavecore.io._formats import probe_table
from wavecore.io._pieces import Piece, Request
from wavecore.io._tables import decoding, recipes, sampling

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
    names: tuple[str, ...]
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


def _request(
    dt: float | None = None,
    columns: str | int | Sequence[str | int] | None = None,
    time: str | int | None = None,
    units: str | None = None,
    gaps: str = "keep",
    dayfirst: bool | None = None,
    timezone: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Request:
    dt = None if dt is None else checks.positive("dt", dt)
    gaps = checks.choice("gaps", gaps, ("keep", "interpolate", "raise"))
    wanted = [columns] if isinstance(columns, str | int) else columns
    if wanted is not None and not len(wanted):
        raise ValueError(f"columns must name at least one probe, got {checks.show(columns)}")
    if units is not None:
        checks.instance("units", units, str)
    return Request(
        probe_table.Options(wanted, time, units, dayfirst, timezone), dt, gaps, decimal, sheet
    )


class _Cutter:
    """Cuts records from a file's pieces, which it takes only as far as it must."""

    def __init__(self, source: Iterator[Piece], gaps: str) -> None:
        self.source, self.gaps, self.findings = source, gaps, Findings()
        self.head = head = next(source)
        self.held, self.end, self.ended = (
            [(head.first, head.values)],
            head.first + head.values.shape[1],
            False,
        )
        self.findings.extend(head.raw.findings)

    def sample(self, seconds: float) -> float:
        return seconds if seconds == math.inf else round(seconds / self.head.dt)

    def _values(self, first: int, stop: float) -> Array:
        while self.end < stop and not self.ended:
            self.held = [(at, rows) for at, rows in self.held if at + rows.shape[1] > first]
            if (piece := next(self.source, None)) is None:
                self.ended = True
                break
            self.held.append((piece.first, piece.values))
            self.end = piece.first + piece.values.shape[1]
            self.findings.extend(piece.raw.findings)
        last = int(min(stop, self.end))
        if len(self.held) == 1 and self.held[0][0] == first and last == self.end:
            return self.held.pop()[1]
        values = checks.output(None, (len(self.head.values), max(last - first, 0)))
        values[:] = np.nan
        for at, rows in self.held:
            low, high = max(at, first), min(at + rows.shape[1], last)
            if low < high:
                values[:, low - first : high - first] = rows[:, low - at : high - at]
        return values

    def cut(self, first: int, stop: float) -> tuple[Record, Findings] | None:
        """A record and its findings, not yet warned of. None if the file ends before it."""
        values, step, raw = self._values(first, stop), self.head.dt, self.head.raw
        if not values.size:
            return None
        findings, self.findings, missing = self.findings, Findings(), np.isnan(values)
        if count := int(np.count_nonzero(missing)):
            if self.gaps == "raise":
                when = (first + np.argmax(missing.any(axis=0))) * step
                raise ValueError(f"{count} sample(s) are missing, the first at {when:g} s")
            if filled := self.gaps == "interpolate" and count < missing.size:
                grid = np.arange(values.shape[1], dtype=np.float64)
                values = np.array([sampling.interpolate(grid, row, grid) for row in values])
            findings.add(_INTERPOLATED if filled else _LEFT_AS_NAN, count)
        stated = raw.stored.get("start")
        start = raw.start or (pd.Timestamp(stated) if isinstance(stated, str) else None)
        record = Record(
            elevation=values[0] if len(values) == 1 else values,
            dt=step,
            names=tuple(raw.names),
            unit=recipes.shared_unit(raw.units),
            units=tuple(raw.units),
            start=start and start + pd.Timedelta(microseconds=round(first * step * 1e6)),
            report=findings.report(),
            metadata=raw.stored.get("metadata", {}),
            offset=first * step,
        )
        return record, findings


def _span(start: float, duration: float | None) -> tuple[float, float]:
    length = math.inf if duration is None else checks.positive("duration", duration)
    return checks.within("start", start, 0), length


def _too_short(cutter: _Cutter, start: float) -> ValueError:
    return ValueError(f"start is {start:g} s, but it lasts only {cutter.end * cutter.head.dt:g} s")


def _part(
    path: PathLike, request: Request, start: float, length: float, whole: bool
) -> tuple[Record, Findings]:
    cutter = _Cutter(_pieces.pieces(path, request, start, whole), request.gaps)
    first, count = int(cutter.sample(start)), max(cutter.sample(length), 1)
    if (cut := cutter.cut(first, first + count)) is None:
        raise _too_short(cutter, start)
    record, findings = cut
    if record.elevation.shape[-1] < count < math.inf:
        findings.add(_BEYOND_END, count - record.elevation.shape[-1])
    return record, findings


def read_record(
    path: PathLike,
    *,
    start: float = 0.0,
    duration: float | None = None,
    dt: float | None = None,
    columns: str | int | Sequence[str | int] | None = None,
    time: str | int | None = None,
    units: str | None = None,
    gaps: str = "keep",
    dayfirst: bool | None = None,
    timezone: str | None = None,
    decimal: str | None = None,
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
    request = _request(dt, columns, time, units, gaps, dayfirst, timezone, decimal, sheet)
    start, length = _span(start, duration)
    with decoding.about(path):
        everything = not start and duration is None
        if everything:
            _pieces.check_size(path)
        try:
            record, findings = _part(
                path, request, start, length, everything and gaps == "interpolate"
            )
        except _pieces.Irregular:
            # What cannot be followed in pieces, such as a file that runs backwards, is taken whole.
            record, findings = _part(path, request, start, length, True)
        if np.isnan(record.elevation).all():
            raise ValueError("it holds no elevations")
    return replace(record, report=findings.announce(path))


def record_blocks(
    path: PathLike,
    window: float,
    *,
    start: float = 0.0,
    duration: float | None = None,
    **options: Any,
) -> Iterator[Record]:
    """A file's record in consecutive blocks, in memory that does not grow with the file.

    Args:
        path: As in `read_record`. Long .npy, NetCDF and plain text files are never held whole.
        window: The seconds in each block; the last may be shorter.
        start: The seconds to pass over first.
        duration: The seconds to read in all; by default to the end.
        **options: The other keywords of `read_record`.

    Returns:
        An iterator of Records, each with its `offset` and `report`. One warning at the end sums
        the reports up.

    Examples:
        >>> np.save("sea.npy", np.arange(100.0) / 50)
        >>> [block.offset for block in record_blocks("sea.npy", 20, dt=0.5)]
        [0.0, 20.0, 40.0]
    """
    return _blocks(
        path, _request(**options), checks.positive("window", window), *_span(start, duration)
    )


def _blocks(
    path: PathLike, request: Request, window: float, start: float, length: float
) -> Iterator[Record]:
    total = Findings()
    with decoding.about(path):
        cutter = _Cutter(_pieces.pieces(path, request, start), request.gaps)
        first, size = int(cutter.sample(start)), max(int(cutter.sample(window)), 1)
        begin, stop = first, first + cutter.sample(length)
        while first < stop and (cut := cutter.cut(first, min(first + size, stop))) is not None:
            block, findings = cut
            total.extend(findings)
            yield block
            first += size
        if first == begin:
            raise _too_short(cutter, start)
    total.announce(path)
