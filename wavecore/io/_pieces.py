"""A record's file as pieces on one even grid, so that a long one need not be held at once."""

from __future__ import annotations

import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wavecore._support import checks
from wavecore._support.findings import Findings
from wavecore._support.types import Array, PathLike
from wavecore.io._formats import gridded, matlab, netcdf, npy, probe_table, wecsim
from wavecore.io._formats.raw import Raw
from wavecore.io._tables import blocks, decoding, parsing, reports, sampling

_VALUES = 2**19  # in a piece of a binary file
_SEA_STATE_STEP = 300  # s; rows this far apart cannot be samples of waves
_SAME_STEP = 0.01  # how far a dt that is given may be from the file's, as times are rounded
_BYTES_TO_READ = 20.0  # for each value: the pieces, the whole, and the masks of its checks
_MOST_MISSING = 10  # times the samples so far, in one gap


class Irregular(ValueError):
    """The pieces of a file do not follow each other."""


class Request(NamedTuple):
    """The keywords of `read_record` that say how to read a file."""

    table: probe_table.Options
    dt: float | None
    gaps: str
    decimal: str | None
    sheet: str | None


def _of_table(table: parsing.Table, path: PathLike, request: Request) -> Raw:
    raw = probe_table.read(table, path, request.table)
    raw.findings.extend(table.findings)
    return raw


def _raw(path: PathLike, request: Request, start: float, whole: bool) -> Iterator[Raw]:
    """With `whole`, there is only one."""
    suffix, options = Path(path).suffix.lower(), request.table
    simple = suffix == ".npy" or (suffix == ".mat" and wecsim.holds_one_table(path))
    if simple or gridded.is_netcdf(path):
        unused = {name: getattr(options, name) for name in ("time", "dayfirst", "timezone")}
        reports.refuse_unused(
            f"a {suffix} file", decimal=request.decimal, sheet=request.sheet, **unused
        )
    if suffix == ".npy":
        first = max(int(start / (request.dt or math.inf)) - 1, 0)
        for raw in npy.pieces(path, first, npy.size(path) if whole else _VALUES):
            raw.select(options.columns)
            yield raw
    elif simple:
        raw = wecsim.read_elevation(path)
        raw.select(options.columns)
        yield raw
    elif gridded.is_netcdf(path):
        yield from netcdf.pieces(path, options.columns, start, None if whole else _VALUES)
    elif suffix == ".mat":
        reports.refuse_unused("a .mat file", decimal=request.decimal, sheet=request.sheet)
        table, step = matlab.table(path)
        raw = _of_table(table, path, request)
        raw.dt = step
        yield raw
    elif (
        whole
        or request.sheet is not None
        or suffix == ".elev"
        or not blocks.is_long_and_plain(path)
    ):
        yield _of_table(
            parsing.parse(decoding.read_text(path, request.sheet), request.decimal), path, request
        )
    else:
        for table in blocks.tables(path, request.decimal):
            raw = _of_table(table, path, request)
            if raw.start is not None and raw.time is not None:
                raw.time = raw.time - raw.time.min() + raw.start.timestamp()
            yield raw


def _on_grid(raw: Raw, dt: float | None, gaps: str, findings: Findings) -> tuple[Array, float]:
    values, step = raw.values, raw.dt
    if raw.doubt and dt is None:
        raise ValueError(f"{raw.doubt}; give the step with dt=")
    if raw.time is not None:
        lines = np.arange(1, raw.time.size + 1) if raw.lines is None else raw.lines
        values, step = sampling.on_grid(raw.time, values, lines, gaps == "interpolate", findings)
    if raw.doubt:
        step = None
    written = raw.stored.get("dt")
    if isinstance(written, float) and step is not None and abs(written - step) < 1e-6 * step:
        step = written
    if raw.stored.get("repeats_first") and np.array_equal(values[:, 0], values[:, -1]):
        values = values[:, :-1]
    if step is not None and step >= _SEA_STATE_STEP and not raw.stored:
        raise ValueError(f"its rows are {step:g} s apart, so they are sea states and not waves")
    if dt is None and step is None:
        raise ValueError("it has no times, so the step must be given with dt=")
    counts_rows = raw.time is not None and step == 1 and raw.time[0] in (0, 1)
    if (
        dt is not None
        and step is not None
        and abs(dt - step) > _SAME_STEP * step
        and not counts_rows
    ):
        raise ValueError(f"its times are {step:g} s apart, but dt is {dt:g}")
    return values, dt or step or 0.0


class Piece(NamedTuple):
    first: int
    """The number of its first sample in the whole record."""
    values: Array
    dt: float
    raw: Raw


def pieces(
    path: PathLike, request: Request, start: float = 0.0, whole: bool = False
) -> Iterator[Piece]:
    """In order. Those that end before `start` seconds may be left out."""
    following, step, origin = 0, 0.0, 0.0
    for raw in _raw(path, request, start, whole):
        raw.to_metres(request.table.units)
        values, own = _on_grid(raw, request.dt, request.gaps, raw.findings)
        first = max(following, raw.skipped)
        if raw.time is not None and not raw.doubt:
            begins, ends = float(raw.time.min()), float(raw.time.max())
            spacing = (ends - begins) / max(values.shape[1] - 1, 1)
            if step:
                first = following - 1 + round((begins - origin) / spacing)
                where = f"line {raw.lines[0]}" if raw.lines is not None else "in it"
                if first < following or abs(own / step - 1) > _SAME_STEP:
                    raise Irregular(f"{where}: the time does not go on in steps of {step:g} s")
                if first - max(following, raw.skipped) > _MOST_MISSING * max(
                    following, raw.skipped
                ):
                    raise ValueError(
                        f"{where}: the time jumps by {begins - origin:g} s; split the file there"
                    )
            origin = ends
        step, following = step or own, first + values.shape[1]
        yield Piece(first, values, step, raw)


def check_size(path: PathLike) -> None:
    if Path(path).suffix.lower() == ".npy":
        checks.memory(_BYTES_TO_READ * npy.size(path), "reading it", "read a part, or in blocks")
