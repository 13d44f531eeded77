"""The options of `wavecore buoy`."""

from __future__ import annotations

from typing import NamedTuple

from wavecore.cli._command import argument, group, option
from wavecore.cli._parsing import DURATION
from wavecore.cli._shared import water
from wavecore.cli._shared.files import NEAR, ReadingOptions, ResultOptions, output_option


class TableOptions(NamedTuple):
    """The further tables, each of which has many rows for a station."""

    scatter: str | None = option(
        "--scatter", metavar="FILE", help="Save a scatter diagram of Hs and Te as CSV."
    )
    bins: str = option(
        "--bins", default="0.5,1", metavar="HS,T", help="Its bins, in m and s [0.5,1]."
    )
    monthly: str | None = option(
        "--monthly", metavar="FILE", help="Save each month's means as CSV."
    )
    sliding: str | None = option(
        "--sliding", metavar="FILE", help="Save the sliding Lévy index as CSV."
    )
    window: float = option(
        "--window", type=DURATION, default="1024h", help="Of that index [1024h]."
    )


class BuoyOptions(NamedTuple):
    files: tuple[str, ...] = argument("files", nargs=-1, required=True)
    station: str | None = option(
        "--station",
        metavar="NAME",
        help="Only this station; also the name of files that have none.",
    )
    paper: bool = option(
        "--paper", is_flag=True, help="Use the paper's rounded constants, 1.23 and 0.5."
    )
    near: str | None = NEAR
    tables: TableOptions = group(TableOptions)
    depth: float = water.DEPTH
    output: str | None = output_option("Save a row for each station as CSV, in SI units.")
    results: ResultOptions = group(ResultOptions)
    reading: ReadingOptions = group(ReadingOptions)
