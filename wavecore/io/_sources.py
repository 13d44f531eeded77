"""Choose the format of a file, and read it as a table or as the raw pieces of a record."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from wavecore._support import checks
from wavecore._support.types import PathLike
from wavecore.io._formats import (
    gridded,
    matlab,
    matlab_records,
    netcdf_records,
    npy,
    probe_table,
    wecsim,
)
from wavecore.io._formats.gridded import Place
from wavecore.io._formats.raw import Raw
from wavecore.io._formats.record_request import RecordRequest
from wavecore.io._tables import blocks, decoding, parsing, reports
from wavecore.io._tables.table import Table

_PIECE_VALUES = 2**19  # in a piece of a binary file
_BYTES_TO_READ = 20.0  # for each value of a .npy file: the pieces, the whole, and their masks


def _suffix(path: PathLike) -> str:
    return Path(path).suffix.lower()


def is_binary(path: PathLike) -> bool:
    return gridded.is_netcdf(path) or _suffix(path) == ".mat"


def _text_table(path: PathLike, decimal: str | None, sheet: str | None) -> Table:
    return parsing.parse(decoding.read_text(path, sheet), decimal)


def table_of(path: PathLike, place: Place, decimal: str | None, sheet: str | None) -> Table:
    """Only NetCDF is cut down to the place's station here; other tables name theirs in a column."""
    if is_binary(path):
        reports.refuse_unused("a binary file", decimal=decimal, sheet=sheet)
    if gridded.is_netcdf(path):
        return gridded.table(path, place)
    reports.refuse_unused("a table", near=place.near)
    if _suffix(path) == ".mat":
        return matlab.table(path)
    return _text_table(path, decimal, sheet)


def check_record_fits_memory(path: PathLike) -> None:
    """Refuse at once a .npy file that is too large to read whole."""
    if _suffix(path) == ".npy":
        size = _BYTES_TO_READ * npy.count_values(path)
        checks.memory(size, "reading it", "read a part, or in blocks")


def raw_pieces(path: PathLike, request: RecordRequest, in_one_piece: bool) -> Iterator[Raw]:
    """A record's rows, in order. Pieces that end before the request's start may be left out."""
    suffix = _suffix(path)
    piece_values = None if in_one_piece else _PIECE_VALUES
    if suffix == ".npy":
        _refuse_table_options(suffix, request)
        for raw in npy.pieces(path, _sample_before_start(request), piece_values):
            yield raw.select(request.columns)
    elif suffix == ".mat" and wecsim.holds_elevation(path, time_is_chosen=request.time is not None):
        _refuse_table_options(suffix, request)
        yield wecsim.read_elevation(path).select(request.columns)
    elif gridded.is_netcdf(path):
        _refuse_table_options(suffix, request)
        yield from netcdf_records.pieces(path, request.columns, request.start, piece_values)
    elif suffix == ".mat":
        reports.refuse_unused("a .mat file", decimal=request.decimal, sheet=request.sheet)
        yield matlab_records.read(path, request)
    elif not in_one_piece and _can_read_in_blocks(path, request):
        for table in blocks.tables(path, request.decimal):
            yield _on_unix_clock(probe_table.read(table, path, request))
    else:
        yield probe_table.read(_text_table(path, request.decimal, request.sheet), path, request)


def _refuse_table_options(suffix: str, request: RecordRequest) -> None:
    reports.refuse_unused(
        f"a {suffix} file",
        decimal=request.decimal,
        sheet=request.sheet,
        time=request.time,
        dayfirst=request.dayfirst,
        timezone=request.timezone,
    )


def _sample_before_start(request: RecordRequest) -> int:
    """One sample early, so that rounding cannot lose the first that is wanted."""
    if request.dt is None:
        return 0
    return max(int(request.start / request.dt) - 1, 0)


def _can_read_in_blocks(path: PathLike, request: RecordRequest) -> bool:
    # The last row of OpenFAST's .Elev may repeat the first, which only the whole file shows.
    return request.sheet is None and _suffix(path) != ".elev" and blocks.is_long_and_plain(path)


def _on_unix_clock(raw: Raw) -> Raw:
    """Dated rows are timed from the start of their own block, but blocks need a common origin."""
    if raw.start is None or raw.time is None:
        return raw
    return replace(raw, time=raw.time - raw.time.min() + raw.start.timestamp())
