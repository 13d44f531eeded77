"""Options for how files are read, and for where the results go."""

from __future__ import annotations

from typing import Literal, NamedTuple, TypedDict

import click

from wavecore.cli import _parsing
from wavecore.cli._command import group, option

DecimalMark = Literal[".", ","]
Gaps = Literal["keep", "interpolate", "raise"]

DATE_FLAGS = ("--dayfirst", "--timezone")
READING_FLAGS = ("--columns", "--units", *DATE_FLAGS, "--decimal", "--sheet")


def output_option(purpose: str) -> str | None:
    """Declare --output, whose help each command words for itself."""
    declared: str | None = option("-o", "--output", metavar="FILE", help=purpose)
    return declared


class ResultOptions(NamedTuple):
    plot: str | None = option("--plot", metavar="FILE", help="Save a picture (.png, .svg or .pdf).")
    as_json: bool = option("--json", is_flag=True, help="Print the results as JSON, in SI units.")


class StationKeywords(TypedDict):
    station: str | None
    near: list[float] | None


NEAR = option("--near", metavar="LAT,LON", help="Take the point of a grid nearest to this.")


class StationOptions(NamedTuple):
    """Which place to take from a file of several."""

    name: str | None = option(
        "--station", metavar="NAME", help="The station to take from a file of several."
    )
    near: str | None = NEAR

    def keywords(self) -> StationKeywords:
        near = None if self.near is None else _parsing.numbers("--near", self.near)
        return {"station": self.name, "near": near}


class TableKeywords(TypedDict, total=False):
    columns: dict[str, str]
    units: dict[str, str]
    decimal: DecimalMark | None
    sheet: str | None


class DatedTableKeywords(TableKeywords):
    dayfirst: bool | None
    timezone: str | None


class ReadingOptions(NamedTuple):
    """What a table's file leaves open."""

    columns: tuple[str, ...] = option(
        "--columns",
        multiple=True,
        metavar="[ROLE=]COLUMN",
        help="Which column to read, by name or number [found].",
    )
    units: tuple[str, ...] = option(
        "--units",
        multiple=True,
        metavar="[ROLE=]UNIT",
        help="A column's unit [the header's, or SI].",
    )
    dayfirst: bool | None = option(
        "--dayfirst/--monthfirst", default=None, help="How to read 01/02/2024 [found]."
    )
    timezone: str | None = option(
        "--timezone", metavar="ZONE", help="The zone of times that name none [UTC]."
    )
    decimal: DecimalMark | None = option(
        "--decimal", type=click.Choice([".", ","]), help="The decimal mark [found]."
    )
    sheet: str | None = option("--sheet", metavar="NAME", help="The sheet of a workbook.")

    def table_keywords(self) -> TableKeywords:
        """For a reader whose columns have roles, as in --columns hs=WVHT."""
        return {
            "columns": _parsing.pairs("--columns", self.columns),
            "units": _parsing.pairs("--units", self.units),
            "decimal": self.decimal,
            "sheet": self.sheet,
        }

    def dated_table_keywords(self) -> DatedTableKeywords:
        """For such a reader that also reads dates."""
        return {**self.table_keywords(), "dayfirst": self.dayfirst, "timezone": self.timezone}


class RecordKeywords(TypedDict):
    dt: float | None
    time: str | None
    gaps: Gaps
    columns: list[str] | None
    units: str | None
    dayfirst: bool | None
    timezone: str | None
    decimal: DecimalMark | None
    sheet: str | None


class RecordOptions(NamedTuple):
    """How to read a measured record."""

    dt: float | None = option(
        "--dt", type=_parsing.DURATION, help="The time step, if the file has no times."
    )
    time: str | None = option(
        "--time", metavar="COLUMN", help="The time column's name or number [found]."
    )
    gaps: Gaps = option(
        "--gaps",
        type=click.Choice(["keep", "interpolate", "raise"]),
        default="keep",
        help="What to do with missing samples and uneven times [keep].",
    )
    reading: ReadingOptions = group(ReadingOptions)

    def keywords(self) -> RecordKeywords:
        """For `read_record` and `record_blocks`, whose columns are probes and have no roles."""
        reading = self.reading
        if len(reading.units) > 1:
            raise click.UsageError(f"a record takes one --units, got {len(reading.units)}")
        return {
            "dt": self.dt,
            "time": self.time,
            "gaps": self.gaps,
            "columns": list(reading.columns) or None,
            "units": reading.units[0] if reading.units else None,
            "dayfirst": reading.dayfirst,
            "timezone": reading.timezone,
            "decimal": reading.decimal,
            "sheet": reading.sheet,
        }
