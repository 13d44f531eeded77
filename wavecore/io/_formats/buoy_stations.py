"""Which station a buoy's rows are from: by a column of the table, or by the file's name."""

from __future__ import annotations

import re
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from wavecore._support.types import Array, PathLike
from wavecore.io._formats import buoy_table
from wavecore.io._tables.table import Table

_STATION_KEY = re.compile(r"(station|stn|buoy|site|location|platform)(id|name|code)?|stno")
# Such as 44005h2009.txt for a year, 4400512024.txt for a month, and 44013.txt for realtime data.
_NDBC_FILE_NAME = re.compile(
    r"(?P<station>\d[0-9a-z]{2}\d\d|[a-z]{4}\d)(?P<span>h\d{4}|[1-9abc]\d{4}|[._])"
)
# The Irish logger exports use WMO numbers for the buoys that ERDDAP calls M2 to M6.
_IRISH_NAMES = {"62091": "M2", "62092": "M3", "62093": "M4", "62094": "M5", "62095": "M6"}
_MOST_LISTED = 20  # stations in an error


class StationColumn(NamedTuple):
    column: int
    names: Array
    """The station of each row."""


def find_column(table: Table, chosen: str | int | None) -> StationColumn | None:
    """The column that the user chose, or else the one that tells most stations apart."""
    if chosen is None:
        candidates = [i for i, key in enumerate(table.keys) if _STATION_KEY.fullmatch(key)]
    else:
        candidates = [table.index(chosen)]
    for column in sorted(candidates, key=lambda i: -table.frame[i].nunique()):
        # A station's number may have been read as a float.
        names = table.text(column).str.removesuffix(".0").replace(_IRISH_NAMES)
        if names.notna().any():
            table.refuse(names.isna(), column, "does not say which station the row is from")
            return StationColumn(column, names.to_numpy(object))
    return None


def from_file_name(path: PathLike, table: Table) -> str | None:
    """The NDBC station that a file is named for."""
    match = _NDBC_FILE_NAME.match(Path(path).name.lower())
    if match is None:
        return None
    # A name of letters, as in "part1.csv", may only look like a station's.
    is_numbered = match["station"][0].isdigit()
    is_historical = match["span"].startswith("h")
    if is_numbered or is_historical or buoy_table.is_ndbc(table):
        return match["station"].upper()
    return None


def name_of(station: str | int) -> str:
    """A station as tables name it. An Irish buoy may be given by its number."""
    return _IRISH_NAMES.get(str(station), str(station))


def choose(named: Collection[str], station: str | int | None) -> str | None:
    """The station to read: the user's, or else the only one that the files name, if any."""
    wanted = "" if station is None else name_of(station)
    listing = ", ".join(sorted(named)[:_MOST_LISTED])
    if not wanted:
        if len(named) > 1:
            raise ValueError(f"the stations are {listing}; choose one with station=")
        return next(iter(named), None)
    if named and wanted not in named:
        raise ValueError(f"the stations are {listing}, not {wanted}; choose one with station=")
    return wanted
