"""The times of a table's rows: which columns hold them, their values in UTC, and their order."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array
from wavecore.io._tables import date_columns, dates, reports, si, zones
from wavecore.io._tables.table import CELLS_TO_JUDGE, Table, key

_TIME_KEYS = {
    *("time", "t", "datetime", "timestamp", "datetimestamp", "dateandtime", "datum", "zeit"),
    *("validtime", "observationtime", "epoch", "epochtime", "unixtime", "utctime", "utc"),
}
# The keys of a time that has a column for each part. "mm" may be the month or the minute.
_PART_KEYS = {
    "year": ("yy", "yyyy", "yr", "year"),
    "month": ("mm", "mo", "mon", "month"),
    "day": ("dd", "dy", "day"),
    "hour": ("hh", "hr", "hour"),
    "minute": ("mm", "mi", "mn", "min", "minute"),
    "second": ("ss", "sec", "second"),
}
_CLOCK_PARTS = ("hour", "minute", "second")

_DATE_OR_CLOCK = re.compile(r"\d:\d|\d[-/]\d+[-/]\d")
_DATE = re.compile(r"\w+[-/. ]+\w+[-/. ,]+\d|\d{8}( |$)|\d{5}( |$)")  # 5 digits are a day number.
_CLOCK_NOT_MIDNIGHT = re.compile(r"(?<![\d:+-])(?!0?0:00?\b)\d\d?:\d")
_RANGE_OF_COLUMNS = re.compile(r"(?P<first>\d+)-(?P<last>\d+)")
_FORMAT_OF_DATES = re.compile("(?i)yy|hh|iso|dd")  # as in the header "time (yyyy-mm-dd)"

SECONDS_PER_DAY = 86_400
# Numbers between these, which are in 1973 and 2128, can be Unix seconds.
EARLIEST_UNIX_TIME = 1e8
LATEST_UNIX_TIME = 5e9
_EARLIEST_COMPACT_DATE = 1900_00_00


class _DayCount(NamedTuple):
    """A way to number the days, by its numbers for 1970-01-01 and for the years 1954 and 2119."""

    unix_epoch: int
    earliest: int
    latest: int


_SPREADSHEET_DAYS = _DayCount(unix_epoch=25_569, earliest=20_000, latest=80_000)
_MATLAB_DAYS = _DayCount(unix_epoch=719_529, earliest=713_960, latest=773_960)

_CLASHING_TIMES = Kind("repeated times with other values, of which the first was kept")
_STEPS_BACK = Kind("steps back in time")


def time_columns(
    table: Table, chosen: str | int | None = None, taken: Collection[int] = ()
) -> list[int]:
    """The column of times, a date and its clock, or the parts; empty if there is none.

    The user may have `chosen` a column, or parts such as "1-6". Those `taken` have another use.
    """
    if chosen is not None:
        return _chosen_columns(table, chosen, taken)
    parts = part_columns(table)
    if parts:
        return list(parts.values())
    date = table.find("date", ("date",))
    time = table.find("time", _time_keys(table, taken, has_date=date is not None))
    if date is not None and time is not None:
        return _date_and_time(table, date, time)
    if date is not None:
        return _with_clock_parts(table, date)
    if time is not None:
        return _with_clock_parts(table, time)
    return _unnamed_time_columns(table, taken)


def _chosen_columns(table: Table, chosen: str | int, taken: Collection[int]) -> list[int]:
    """A column that is only a part of a date stands for all the parts."""
    ends = None if chosen in table.headers else _RANGE_OF_COLUMNS.fullmatch(str(chosen))
    if ends:
        columns = list(range(table.index(ends["first"]), table.index(ends["last"]) + 1))
        if not date_columns.DATE_PARTS <= len(columns) <= date_columns.MOST_PARTS:
            raise ValueError(f"the time is in columns {chosen}, but a date and clock have 3 to 6")
        return columns
    column = table.index(chosen)
    named_parts = list(part_columns(table).values())
    if column in named_parts[: date_columns.DATE_PARTS]:
        return named_parts
    return date_columns.find(table, column, taken) or _with_clock_parts(table, column)


def part_columns(table: Table) -> dict[str, int]:
    """The columns of a time that is split into year, month, ...; empty if it is not."""
    found: dict[str, int] = {}
    keys = list(table.keys)
    for column in range(1, len(keys)):
        if keys[column] == "mm" and keys[column - 1] in _PART_KEYS["hour"] and keys.count("mm") > 1:
            keys[column] = "minute"
    for part, aliases in _PART_KEYS.items():
        for column, name in enumerate(keys):
            if name in aliases and column not in found.values():
                found[part] = column
                break
    return found if {"year", "month", "day"} <= set(found) else {}


def _time_keys(table: Table, taken: Collection[int], has_date: bool) -> set[str]:
    """The keys that can mean the time in this table."""
    keys = _TIME_KEYS | {key(name) for name in table.names if name.lower().startswith("time")}
    keys -= {"timezone", "timestep"}
    keys -= {table.keys[column] for column in taken}
    if has_date or len(keys & set(table.keys)) > 1:
        keys -= {"t"}  # Beside a plainer name, T is a period or a temperature.
    return keys


def _first_cell(table: Table, column: int) -> str:
    return str(table.frame[column].iloc[0])


def _date_and_time(table: Table, date: int, time: int) -> list[int]:
    """Both columns if the time is a clock, or the time alone if it holds its own date."""
    if re.match(r"\s*\d{1,2}:", _first_cell(table, time)):
        return [date, time]
    if table.is_numeric(time):
        raise ValueError(f"{table.label(time)!r} beside a date must be a clock like 08:30")
    return [time]


def _unnamed_time_columns(table: Table, taken: Collection[int]) -> list[int]:
    """The first column, if it looks like times, and a clock beside it; or a date's first parts."""
    if not _DATE_OR_CLOCK.search(_first_cell(table, 0)):
        return [] if any(table.headers) else date_columns.find(table, 0, taken)
    if table.width > 1 and re.match(r"\d{1,2}:", _first_cell(table, 1)):
        return [0, 1]
    return _with_clock_parts(table, 0)


def _clock_columns(table: Table) -> list[int | None]:
    """The columns of the hour, the minute and the second."""
    return [table.find(part, _PART_KEYS[part]) for part in _CLOCK_PARTS]


def _with_clock_parts(table: Table, column: int) -> list[int]:
    """A column of dates, and after it the columns of the hour and so on if it has no clock."""
    hour, minute, second = _clock_columns(table)
    if hour is None or hour == column:
        return [column]
    sample = " ".join(table.text(column).dropna()[:CELLS_TO_JUDGE])
    if not _DATE.match(sample) or _CLOCK_NOT_MIDNIGHT.search(sample):
        return [column]
    return [each for each in (column, hour, minute, second) if each is not None]


def read(
    table: Table, columns: list[int], dayfirst: bool | None, timezone: str | None
) -> pd.DatetimeIndex:
    """The UTC time of each row, from the columns that `time_columns` gave."""
    if len(columns) == 1:
        (column,) = columns
        if table.is_numeric(column):
            return _from_numbers(table, column, timezone)
        return _from_text(table, column, table.text(column), dayfirst, timezone)
    date, clock = columns[:2]
    if table.keys[clock] in _PART_KEYS["hour"] and table.is_numeric(clock):
        return _from_date_and_hour(table, date, clock, dayfirst, timezone)
    if len(columns) > 2:
        return _from_parts(table, columns, dayfirst, timezone)
    # A workbook gives a date as its midnight.
    stamps = table.text(date).str.removesuffix(" 00:00:00") + " " + table.text(clock)
    return _from_text(table, clock, stamps, dayfirst, timezone)


def _from_date_and_hour(
    table: Table, date: int, hour: int, dayfirst: bool | None, timezone: str | None
) -> pd.DatetimeIndex:
    days = read(table, [date], dayfirst, "utc").tz_localize(None).to_numpy()
    clock: list[Array | int] = [
        0 if column is None else table.numbers(column) for column in _clock_columns(table)
    ]
    local = dates.with_clock(days, *clock)
    table.refuse(np.isnat(local), hour, "does not start a valid time of day")
    return zones.to_utc(local, timezone)


def _from_parts(
    table: Table, columns: list[int], dayfirst: bool | None, timezone: str | None
) -> pd.DatetimeIndex:
    named = part_columns(table)
    if set(named.values()) == set(columns):
        parts = {part: table.numbers(column) for part, column in named.items()}
        days = dates.midnights(parts["year"], parts["month"], parts["day"])
        local = dates.with_clock(days, *(parts.get(part, 0) for part in _CLOCK_PARTS))
    else:
        local = date_columns.read(table, columns, dayfirst)
    table.refuse(np.isnat(local), columns[0], "does not start a valid date and time")
    return zones.to_utc(local, timezone)


def _from_text(
    table: Table, column: int, cells: pd.Series, dayfirst: bool | None, timezone: str | None
) -> pd.DatetimeIndex:
    """Each cell is in the zone that it names, or else in that of a header like "time (CET)"."""
    local, zone_of_row = dates.from_text(cells.fillna(""), dayfirst, table.findings)
    table.refuse(np.isnat(local), column, "is not a date and time")
    in_brackets = table.units[column]
    header_zone = "" if _FORMAT_OF_DATES.search(in_brackets) else in_brackets
    utc = np.empty_like(local)
    for zone, rows in zone_of_row.groupby(zone_of_row).indices.items():
        utc[rows] = zones.to_utc(local[rows], timezone, zone or header_zone).tz_localize(None)
    return pd.DatetimeIndex(utc, tz="UTC")


def _from_numbers(table: Table, column: int, timezone: str | None) -> pd.DatetimeIndex:
    """Compact dates, day numbers, or Unix seconds or milliseconds."""
    values = table.numbers(column)
    table.refuse(np.isnan(values), column, "is not a date and time")
    compact = None if "epoch" in table.keys[column] else compact_dates(values)
    if compact is not None:
        return zones.to_utc(compact, timezone)

    unit = table.units[column]
    could_be_days = not si.is_kind(unit, "time") or unit.lower().startswith("d")
    epoch = unix_epoch_in_days(values)
    if could_be_days and epoch is not None:
        local = np.rint((values - epoch) * SECONDS_PER_DAY).astype("datetime64[s]")
        return zones.to_utc(local, timezone)

    in_milliseconds = values.min() > 1000 * EARLIEST_UNIX_TIME
    seconds = values / 1000 if in_milliseconds else values
    out_of_range = (seconds < EARLIEST_UNIX_TIME) | (seconds > LATEST_UNIX_TIME)
    table.refuse(out_of_range, column, "is not a date and time")
    return pd.DatetimeIndex(np.rint(seconds * 1e6).astype("datetime64[us]"), tz="UTC")


def _split_digits(number: Array) -> tuple[Array, Array, Array]:
    """The three parts of YYYYMMDD or of hhmmss."""
    return number // 10_000, number // 100 % 100, number % 100


def compact_dates(values: Array) -> Array | None:
    """The times of numbers written YYYYMMDD[hh[mm[ss]]] or YYYYMMDD.hhmmss; None if not so."""
    for clock_digits in (6, 4, 2, 0):
        date, clock = np.divmod(values, 10.0**clock_digits)
        days = dates.midnights(*_split_digits(date))
        if not (date > _EARLIEST_COMPACT_DATE).all() or np.isnat(days).any():
            continue
        # Only a clock that is written to its seconds can have a fraction of one.
        decimals = 3 if clock_digits == 6 else 0
        hhmmss = np.round(clock * 10.0 ** (6 - clock_digits), decimals)
        times = dates.with_clock(days, *_split_digits(hhmmss))
        if not np.isnat(times).any():
            return times
    return None


def unix_epoch_in_days(values: Array) -> int | None:
    """The number of 1970-01-01, if these could be a spreadsheet's or MATLAB's day numbers."""
    for count in (_SPREADSHEET_DAYS, _MATLAB_DAYS):
        if count.earliest < values.min() and values.max() < count.latest:
            return count.unix_epoch
    return None


def without_repeats(frame: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """The rows in time order. Of those with the same time, each column keeps its first value.

    If most times have rows that differ, the table holds more than one series, and is refused.
    """
    if frame.index.is_unique:
        return frame.sort_index()
    findings.add(reports.REPEATED_TIMES, frame.index.duplicated().sum())
    by_time = frame.groupby(level=0)
    clashes = (by_time.nunique() > 1).any(axis=1)
    if clashes.sum() > len(clashes) / 2:
        raise ValueError(
            f"{clashes.sum()} of its {len(clashes)} times have several rows that differ, the first "
            f"at {clashes.idxmax()}, so it holds several stations or its times lack their hour; "
            "name the station's or the time's column with columns="
        )
    findings.add(_CLASHING_TIMES, clashes.sum())
    return by_time.first()


def count_disorder(time: pd.Index, findings: Findings) -> None:
    """Count the steps that go against the rest, and the rows of a table that runs newest first."""
    steps_back = np.count_nonzero(time[1:] < time[:-1])
    steps_forward = np.count_nonzero(time[1:] > time[:-1])
    findings.add(_STEPS_BACK, min(steps_back, steps_forward))
    if steps_back > steps_forward:
        findings.add(reports.REVERSED, len(time))
