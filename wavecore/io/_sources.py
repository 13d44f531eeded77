"""A table from a file of any kind."""

from __future__ import annotations

from pathlib import Path

from wavecore._support.types import PathLike
from wavecore.io._formats import gridded, matlab
from wavecore.io._formats.gridded import Place
from wavecore.io._tables import decoding, parsing, reports


def is_binary(path: PathLike) -> bool:
    return gridded.is_netcdf(path) or Path(path).suffix.lower() == ".mat"


def table_of(path: PathLike, place: Place, decimal: str | None, sheet: str | None) -> parsing.Table:
    """Only NetCDF is cut down to the place's station here; other tables name theirs in a column."""
    if is_binary(path):
        reports.refuse_unused("a binary file", decimal=decimal, sheet=sheet)
    if gridded.is_netcdf(path):
        return gridded.table(path, place)
    reports.refuse_unused("a table", near=place.near)
    if is_binary(path):
        return matlab.table(path)[0]
    return parsing.parse(decoding.read_text(path, sheet), decimal)
