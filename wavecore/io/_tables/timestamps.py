"""Dates and times as tables spell them, in UTC."""

from __future__ import annotations

import datetime
import re
import zoneinfo
from collections.abc import Collection

import numpy as np
import pandas as pd

from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array
from wavecore.io._tables import reports, si
from wavecore.io._tables.parsing import Table, key

_STAMP_KEYS = {
    *("time", "t", "datetime", "timestamp", "datetimestamp", "dateandtime", "datum", "zeit"),
    *("validtime", "observationtime", "epoch", "epochtime", "unixtime", "utctime", "utc"),
}
_PARTS = {
    "year": ("yy", "yyyy", "yr", "year"),
    "month": ("mm", "mo", "month"),
    "day": ("dd", "dy", "day"),
    "hour": ("hh", "hr", "hour"),
    "minute": ("mm", "mn", "min", "minute"),
    "second": ("ss", "sec", "second"),
}
_CLOCK = ("hour", "minute", "second")
_CELLS_TO_JUDGE = 200  # enough of a column to tell whether its dates have a clock
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
# Abbreviations with one meaning. CST, IST and BST have several.
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "ut": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2}
_ZONES |= {"eest": 3, "edt": -4, "mdt": -6, "pdt": -7, "hst": -10, "jst": 9, "est": -5, "pst": -8}
_STAMP = re.compile(
    r"^(?P<date>.*?)[ T,_]*(?:(?<![\d:+])(?P<hour>\d{1,2}):(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d(?:[.,]\d+)?))? ?(?P<half>[AaPp]\.?[Mm]\.?)? ?(?P<zone>\S*))?$"
)
# Numbers in these ranges can be dates: Unix seconds of 1973 to 2128, and the days of 1954 to 2119
# as a spreadsheet and as MATLAB count them, each under its number for 1970-01-01.
UNIX_SECONDS = 1e8, 5e9
_DAY_NUMBERS = {25_569: (20_000, 80_000), 719_529: (713_960, 773_960)}

_OTHER_ORDER = Kind("dates in the other order")
_CLASHING_TIMES = Kind("repeated times with other values, of which the first was kept")
_STEPS_BACK = Kind("steps back in time")


class AmbiguousDates(ValueError):
    """Every date reads both day first and month first."""


def _zone(name: str) -> datetime.tzinfo | None:
    if (hours := _ZONES.get(name.lower())) is not None:
        return datetime.timezone(datetime.timedelta(hours=hours))
    if found := re.fullmatch(r"(?i:utc|gmt)? ?([-+])([01]?\d)(?::?([0-5]\d))?", name):
        minutes = 60 * int(found[2]) + int(found[3] or 0)
        return datetime.timezone(datetime.timedelta(minutes=int(found[1] + str(minutes))))
    try:
        return zoneinfo.ZoneInfo(name) if "/" in name else None
    except (KeyError, ValueError, OSError):
        return None


def to_utc(naive: Array, name: str, timezone: str | None) -> pd.DatetimeIndex:
    """Wall-clock times in the zone that the file names, or else in the user's, or else in UTC."""
    times = pd.DatetimeIndex(naive)
    if timezone is not None and _zone(timezone) is None:
        raise ValueError(f"timezone {timezone!r} is not an offset (+01:00) or a name (Europe/Oslo)")
    zone = _zone(name) or _zone(timezone or ("" if name else "utc"))
    if zone is None:
        raise ValueError(f"the time zone {name!r} is unknown or ambiguous; give it with timezone=")
    try:
        return times.tz_localize(zone, ambiguous="infer").tz_convert("UTC")
    except Exception as error:  # pandas raises its time-zone library's own kinds
        raise ValueError(f"a local time is skipped or repeated in {zone} ({error})") from None


def _fields(date: str) -> tuple[int, int, int, str] | None:
    """Year, month and day, with "" if the order is certain, or else the separator."""
    words = [word for word in re.findall("[a-z]+", date.lower()) if word[:3] in _MONTHS]
    digits = re.findall("[0-9]+", date)
    if len(digits) == 1 and len(digits[0]) == 8:
        digits = [digits[0][:4], digits[0][4:6], digits[0][6:]]
    if len(digits) + len(words) != 3 or len(words) > 1 or any(len(d) > 4 for d in digits):
        return None
    numbers = [int(d) for d in digits]
    if words:
        day, year = numbers[::-1] if len(digits[0]) == 4 else numbers
        return year, _MONTHS.index(words[0][:3]) + 1, day, ""
    if len(digits[0]) == 4:
        return numbers[0], numbers[1], numbers[2], ""
    return numbers[2], numbers[0], numbers[1], "." if "." in date else "/"


def _full_year(year: Array) -> Array:
    return np.where(year < 50, year + 2000, np.where(year < 100, year + 1900, year))


def _days(year: Array, month: Array, day: Array) -> Array:
    """Midnight of each date; NaT where there is no such date."""
    year = _full_year(year)
    good = (year > 1677) & (year < 2262) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= 31)
    good &= (year % 1 == 0) & (month % 1 == 0) & (day % 1 == 0)
    months = np.where(good, (year - 1970) * 12 + month - 1, 0).astype(np.int64).astype("M8[M]")
    days = months.astype("M8[D]") + np.where(good, day - 1, 0).astype(np.int64)
    return np.where(good & (days.astype("M8[M]") == months), days, np.datetime64("NaT"))


def _add_clock(days: Array, hour: Array | int, minute: Array | int, second: Array | int) -> Array:
    good = (
        (hour >= 0) & (hour <= 24) & (minute >= 0) & (minute < 60) & (second >= 0) & (second < 61)
    )
    micro = np.rint(np.where(good, hour * 3600 + minute * 60 + second, 0) * 1e6).astype("m8[us]")
    return np.where(good, days.astype("M8[us]") + micro, np.datetime64("NaT"))


def _dates(dates: pd.Series, dayfirst: bool | None, findings: Findings) -> Array:
    codes, distinct = pd.factorize(dates.fillna(""))
    fields = [_fields(date) or (0, 0, 0, "") for date in distinct]
    year, first, second = (np.array([each[i] for each in fields]) for i in range(3))
    loose = np.array([bool(each[3]) for each in fields])
    day_first, month_first = loose & (first > 12), loose & (second > 12)
    if mixed := day_first.any() and month_first.any():
        if dayfirst is None:
            raise ValueError(
                f"its dates mix two orders, as in {distinct[np.argmax(day_first)]!r} and "
                f"{distinct[np.argmax(month_first)]!r}; say how to read those that could be either "
                "with dayfirst="
            )
        findings.add(_OTHER_ORDER, (month_first if dayfirst else day_first)[codes].sum())
    if dayfirst is None and loose.any():
        dotted = all(each[3] != "/" for each in fields)
        dayfirst = bool((first[loose] > 12).any())
        if not dayfirst and not (second[loose] > 12).any():
            if not dotted and (first != second)[loose].any():
                example = distinct[np.argmax(loose & (first != second))]
                raise AmbiguousDates(
                    f"dates such as {example!r} could have the day or the month first; "
                    "say which with dayfirst="
                )
            dayfirst = True
    swap = (loose & bool(dayfirst) & ~month_first) | day_first if mixed else loose & bool(dayfirst)
    return _days(year, np.where(swap, second, first), np.where(swap, first, second))[codes]


def _from_text(
    table: Table, column: int, cells: pd.Series, dayfirst: bool | None, timezone: str | None
) -> pd.DatetimeIndex:
    cells = cells.str[:80].str.replace(r"^(\d{8})T(\d\d)(\d\d)(\d\d)", r"\1 \2:\3:\4", regex=True)
    cells = cells.str.replace(r"^(\d{4}-\d\d-\d\d)[-_ T](\d\d)$", r"\1 \2:00", regex=True)
    cells = cells.str.replace(r"^(\d{4}-\d\d-\d\d)[-_](\d\d)[-:](\d\d)$", r"\1 \2:\3", regex=True)
    parts = cells.astype(object).str.extract(_STAMP).fillna("")
    hour, minute, second = (
        pd.to_numeric(parts[name].str.replace(",", "."), errors="coerce").fillna(0).to_numpy(float)
        for name in ("hour", "minute", "second")
    )
    half = parts["half"].str[:1].str.lower().to_numpy()
    hour = np.where(half == "", hour, hour % 12 + 12 * (half == "p"))
    naive = _add_clock(_dates(parts["date"], dayfirst, table.findings), hour, minute, second)
    table.refuse(np.isnat(naive), column, "is not a date and time")
    header = table.units[column]
    header = "" if re.search("(?i)yy|hh|iso|dd", header) else header
    for zone, rows in parts.groupby("zone").indices.items():
        naive[rows] = to_utc(naive[rows], zone or header, timezone).tz_localize(None)
    return pd.DatetimeIndex(naive, tz="UTC")


def compact_dates(values: Array) -> Array | None:
    """The times of numbers written YYYYMMDD[hh[mm[ss]]] or YYYYMMDD.hhmmss; None if not so."""
    for clock in (6, 4, 2, 0):
        date, rest = np.divmod(values, 10.0**clock)
        days = _days(date // 10000, date // 100 % 100, date % 100)
        if (date > 19e6).all() and not np.isnat(days).any():
            rest = np.round(rest * 10.0 ** (6 - clock), 3 if clock == 6 else 0)
            naive = _add_clock(days, rest // 10000, rest // 100 % 100, rest % 100)
            if not np.isnat(naive).any():
                return naive
    return None


def day_zero(values: Array) -> int | None:
    """The number of 1970-01-01, if these could be a spreadsheet's or MATLAB's day numbers."""
    for zero, (earliest, latest) in _DAY_NUMBERS.items():
        if earliest < values.min() and values.max() < latest:
            return zero
    return None


def _from_numbers(table: Table, column: int, timezone: str | None) -> pd.DatetimeIndex:
    """Compact dates, day numbers, or Unix seconds or milliseconds."""
    values = table.numbers(column)
    table.refuse(np.isnan(values), column, "is not a date and time")
    if "epoch" not in table.keys[column] and (naive := compact_dates(values)) is not None:
        return to_utc(naive, "", timezone)
    in_days = not si.is_kind(unit := table.units[column], "time") or unit.lower()[0] == "d"
    if in_days and (zero := day_zero(values)) is not None:
        return to_utc(np.rint((values - zero) * 86400).astype("M8[s]"), "", timezone)
    earliest, latest = UNIX_SECONDS
    seconds = values / 1000 if values.min() > 1000 * earliest else values
    table.refuse((seconds < earliest) | (seconds > latest), column, "is not a date and time")
    return pd.DatetimeIndex(np.rint(seconds * 1e6).astype("M8[us]"), tz="UTC")


def part_columns(table: Table) -> dict[str, int]:
    """The columns of a time that is split into year, month, ...; empty if it is not."""
    found: dict[str, int] = {}
    for part, aliases in _PARTS.items():
        free = (i for i, k in enumerate(table.keys) if k in aliases and i not in found.values())
        if (column := next(free, None)) is not None:
            found[part] = column
    return found if {"year", "month", "day"} <= set(found) else {}


def _with_hours(table: Table, column: int) -> list[int]:
    """A column of dates, and after it the columns of the hour and so on if it has no clock."""
    clock = [table.find(part, _PARTS[part]) for part in _CLOCK]
    if clock[0] in (None, column):
        return [column]
    cells = " ".join(table.text(column).dropna()[:_CELLS_TO_JUDGE])
    dated = re.match(r"\w+[-/. ]+\w+[-/. ,]+\d|\d{8}( |$)|\d{5}( |$)", cells)
    has_clock = re.search(r"(?<![\d:+-])(?!0?0:00)\d\d?:\d\d", cells)
    if has_clock or not dated:
        return [column]
    return [column, *(each for each in clock if each is not None)]


def time_columns(
    table: Table, chosen: str | int | None = None, taken: Collection[int] = ()
) -> list[int]:
    """The column of times, a date and its clock, or the parts; empty if there is none.

    Columns that are `taken` have another use.
    """
    if chosen is not None:
        return _with_hours(table, table.index(chosen))
    if parts := part_columns(table):
        return list(parts.values())
    date = table.find("date", ("date",))
    keys = _STAMP_KEYS | {key(n) for n in table.names if n.lower().startswith("time")}
    keys -= {"timezone", "timestep", *(table.keys[column] for column in taken)}
    if date is not None or len(keys & set(table.keys)) > 1:
        keys -= {"t"}  # Beside a plainer name, T is a period or a temperature.
    stamp = table.find("time", keys)
    found = [column for column in (date, stamp) if column is not None]
    if len(found) == 2 and not re.match(r"\s*\d{1,2}:", str(table.frame[stamp].iloc[0])):
        if table.is_numeric(found[1]):
            raise ValueError(f"{table.label(found[1])!r} beside a date must be a clock like 08:30")
        return found[1:]
    if not found and re.search(r"\d:\d\d|\d[-/]\d+[-/]\d", str(table.frame[0].iloc[0])):
        clock = len(table.names) > 1 and re.match(r"\d{1,2}:", str(table.frame[1].iloc[0]))
        found = [0, 1] if clock else [0]
    return _with_hours(table, found[0]) if len(found) == 1 else found


def read(
    table: Table, columns: list[int], dayfirst: bool | None, timezone: str | None
) -> pd.DatetimeIndex:
    """The UTC time of each row."""
    if (
        len(columns) > 1
        and table.keys[columns[1]] in _PARTS["hour"]
        and table.is_numeric(columns[1])
    ):
        days = read(table, columns[:1], dayfirst, "utc").tz_localize(None).to_numpy()
        found = (table.find(part, _PARTS[part]) for part in _CLOCK)
        naive = _add_clock(days, *(0 if i is None else table.numbers(i) for i in found))
        table.refuse(np.isnat(naive), columns[1], "does not start a valid time of day")
        return to_utc(naive, "", timezone)
    if len(columns) > 2:
        parts = {part: table.numbers(column) for part, column in part_columns(table).items()}
        days = _days(parts["year"], parts["month"], parts["day"])
        naive = _add_clock(days, *(parts.get(part, 0) for part in _CLOCK))
        table.refuse(np.isnat(naive), columns[0], "does not start a valid date and time")
        return to_utc(naive, "", timezone)
    if len(columns) == 1 and table.is_numeric(columns[0]):
        return _from_numbers(table, columns[0], timezone)
    cells = table.text(columns[-1])
    if len(columns) == 2:
        cells = table.text(columns[0]).str.removesuffix(" 00:00:00") + " " + cells
    return _from_text(table, columns[-1], cells.fillna(""), dayfirst, timezone)


def without_repeats(frame: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """The rows in time order. Of those with the same time, each column keeps its first value.

    If that would be the fate of most, the table holds more than one series, and is refused.
    """
    if frame.index.is_unique:
        return frame.sort_index()
    findings.add(reports.REPEATED_TIMES, frame.index.duplicated().sum())
    by_time = frame.groupby(level=0)
    clashes = (by_time.nunique() > 1).any(axis=1)
    if 2 * clashes.sum() > len(clashes):
        raise ValueError(
            f"{clashes.sum()} of its {len(clashes)} times have several rows that differ, the first "
            f"at {clashes.idxmax()}, so it holds several stations or its times lack their hour; "
            "name the station's or the time's column with columns="
        )
    findings.add(_CLASHING_TIMES, clashes.sum())
    return by_time.first()


def count_disorder(time: pd.Index, findings: Findings) -> None:
    """Report the steps that go against the rest, and a table that runs newest first."""
    back, forward = int((time[1:] < time[:-1]).sum()), int((time[1:] > time[:-1]).sum())
    findings.add(_STEPS_BACK, min(back, forward))
    if back > forward:
        findings.add(reports.REVERSED, len(time))
