"""Dates and times as tables spell them, in UTC."""

from __future__ import annotations

import datetime
import re
import zoneinfo

import numpy as np
import pandas as pd

from wavecore._support.types import Array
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
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
# Abbreviations with one meaning. CST, IST and BST have several.
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "ut": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "eet": 2}
_ZONES |= {"eest": 3, "edt": -4, "mdt": -6, "pdt": -7, "hst": -10, "jst": 9, "est": -5, "pst": -8}
_STAMP = re.compile(
    r"^(?P<date>.*?)[ T,_]*(?:(?<![\d:+])(?P<hour>\d{1,2}):(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d(?:[.,]\d+)?))? ?(?P<half>[AaPp]\.?[Mm]\.?)? ?(?P<zone>\S*))?$"
)
# Numbers in these ranges can be dates: a spreadsheet's days of 1954 to 2119, and Unix seconds of
# 1973 to 2128.
SPREADSHEET_DAYS, UNIX_SECONDS = (20_000, 80_000), (1e8, 5e9)
SPREADSHEET_EPOCH = 25569  # its day number for 1970-01-01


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


def _to_utc(naive: Array, name: str, timezone: str | None) -> pd.DatetimeIndex:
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


def _dates(dates: pd.Series, dayfirst: bool | None) -> Array:
    codes, distinct = pd.factorize(dates.fillna(""))
    fields = [_fields(date) or (0, 0, 0, "") for date in distinct]
    year, first, second = (np.array([each[i] for each in fields]) for i in range(3))
    loose = np.array([bool(each[3]) for each in fields])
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
    swap = loose & bool(dayfirst)
    return _days(year, np.where(swap, second, first), np.where(swap, first, second))[codes]


def _from_text(
    table: Table, column: int, cells: pd.Series, dayfirst: bool | None, timezone: str | None
) -> pd.DatetimeIndex:
    cells = cells.str[:80].str.replace(r"^(\d{8})T(\d\d)(\d\d)(\d\d)", r"\1 \2:\3:\4", regex=True)
    parts = cells.astype(object).str.extract(_STAMP).fillna("")
    hour, minute, second = (
        pd.to_numeric(parts[name].str.replace(",", "."), errors="coerce").fillna(0).to_numpy(float)
        for name in ("hour", "minute", "second")
    )
    half = parts["half"].str[:1].str.lower().to_numpy()
    hour = np.where(half == "", hour, hour % 12 + 12 * (half == "p"))
    naive = _add_clock(_dates(parts["date"], dayfirst), hour, minute, second)
    table.refuse(np.isnat(naive), column, "is not a date and time")
    header = table.units[column]
    header = "" if re.search("(?i)yy|hh|iso|dd", header) else header
    for zone, rows in parts.groupby("zone").indices.items():
        naive[rows] = _to_utc(naive[rows], zone or header, timezone).tz_localize(None)
    return pd.DatetimeIndex(naive, tz="UTC")


def _from_numbers(table: Table, column: int, timezone: str | None) -> pd.DatetimeIndex:
    """Unix seconds or milliseconds, YYYYMMDDhh[mm[ss]], or a spreadsheet's day number."""
    values = table.numbers(column)
    table.refuse(np.isnan(values), column, "is not a date and time")
    for clock in (6, 4, 2, 0):
        date, rest = np.divmod(values, 10.0**clock)
        days = _days(date // 10000, date // 100 % 100, date % 100)
        if (date > 19e6).all() and not np.isnat(days).any() and "epoch" not in table.keys[column]:
            rest *= 10.0 ** (6 - clock)
            naive = _add_clock(days, rest // 10000, rest // 100 % 100, rest % 100)
            if not np.isnat(naive).any():
                return _to_utc(naive, "", timezone)
    if ((values > SPREADSHEET_DAYS[0]) & (values < SPREADSHEET_DAYS[1])).all() and table.units[
        column
    ] != "s":
        return _to_utc(np.rint((values - SPREADSHEET_EPOCH) * 86400).astype("M8[s]"), "", timezone)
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


def time_columns(table: Table, chosen: str | int | None = None) -> list[int]:
    """The column of times, a pair of date and clock, or the parts; empty if there is none."""
    if chosen is not None:
        return [table.index(chosen)]
    if parts := part_columns(table):
        return list(parts.values())
    date = table.find("date", ("date",))
    stamp = table.find(
        "time", _STAMP_KEYS | {key(n) for n in table.names if n.lower().startswith("time")}
    )
    found = [column for column in (date, stamp) if column is not None]
    if len(found) == 2 and not re.match(r"\s*\d{1,2}:", str(table.frame[stamp].iloc[0])):
        if table.is_numeric(found[1]):
            raise ValueError(f"{table.label(found[1])!r} beside a date must be a clock like 08:30")
        return found[1:]
    if not found and re.search(r"\d:\d\d|\d[-/]\d+[-/]\d", str(table.frame[0].iloc[0])):
        clock = len(table.names) > 1 and re.match(r"\d{1,2}:", str(table.frame[1].iloc[0]))
        return [0, 1] if clock else [0]
    return found


def read(
    table: Table, columns: list[int], dayfirst: bool | None, timezone: str | None
) -> pd.DatetimeIndex:
    """The UTC time of each row."""
    if len(columns) > 2:
        parts = {part: table.numbers(column) for part, column in part_columns(table).items()}
        days = _days(parts["year"], parts["month"], parts["day"])
        naive = _add_clock(days, *(parts.get(part, 0) for part in ("hour", "minute", "second")))
        table.refuse(np.isnat(naive), columns[0], "does not start a valid date and time")
        return _to_utc(naive, "", timezone)
    if len(columns) == 1 and table.is_numeric(columns[0]):
        return _from_numbers(table, columns[0], timezone)
    cells = table.text(columns[-1])
    if len(columns) == 2:
        cells = table.text(columns[0]).str.removesuffix(" 00:00:00") + " " + cells
    return _from_text(table, columns[-1], cells.fillna(""), dayfirst, timezone)
