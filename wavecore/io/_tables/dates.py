"""Dates and times of day, from their parts or from text. They have no time zone yet."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NO_DATE = np.datetime64("NaT", "D")
_CENTURY_TURNS_AT = 50  # The year 49 is 2049, and 50 is 1950.
_FIRST_YEAR = 1678  # pandas' nanoseconds reach no further back,
_LAST_YEAR = 2261  # and no further on.
_LONGEST_STAMP = 80  # characters, which bounds the time that the patterns can take

_STAMP = re.compile(
    r"^(?P<date>.*?)[ T,_]*"
    r"(?:(?<![\d:+])(?P<hour>\d{1,2}):(?P<minute>\d\d?)(?::(?P<second>\d\d?(?:[.,]\d+)?))?"
    r" ?(?P<am_pm>[AaPp]\.?[Mm]\.?)? ?(?P<zone>\S*))?$"
)
# Clocks that are written without a colon, and how to give them one.
_RESPELLINGS = (
    (r"^(\d{8})T(\d\d)(\d\d)(\d\d)", r"\1 \2:\3:\4"),  # 20240312T083000
    (r"^(\d{4}-\d\d?-\d\d?)[-_ T](\d\d?)$", r"\1 \2:00"),  # 2024-03-12-08
    (r"^(\d{4}-\d\d?-\d\d?)[-_](\d\d?)[-:](\d\d?)$", r"\1 \2:\3"),  # 2024-03-12_08-30
    (r"^(\d+[-/.]\d+[-/.]\d+)[-_ T](\d\d?)[-.](\d\d?)[-.](\d\d?)$", r"\1 \2:\3:\4"),  # ... 8.30.00
)

_OTHER_ORDER = Kind("dates in the other order")


class AmbiguousDates(ValueError):
    """Every date reads both day first and month first."""


def midnights(year: Array, month: Array, day: Array) -> Array:
    """The start of each date; NaT where there is no such date."""
    full_year = np.select([year < _CENTURY_TURNS_AT, year < 100], [year + 2000, year + 1900], year)
    valid = (
        _is_whole_between(full_year, _FIRST_YEAR, _LAST_YEAR)
        & _is_whole_between(month, 1, 12)
        & _is_whole_between(day, 1, 31)
    )
    months_since_1970 = np.where(valid, (full_year - 1970) * 12 + month - 1, 0).astype(np.int64)
    days_into_month = np.where(valid, day - 1, 0).astype(np.int64)
    months = months_since_1970.astype("datetime64[M]")
    days = months.astype("datetime64[D]") + days_into_month
    stays_in_month = days.astype("datetime64[M]") == months  # 30 February does not.
    return np.where(valid & stays_in_month, days, _NO_DATE)


def _is_whole_between(values: Array, lowest: int, highest: int) -> Array:
    return np.asarray((values >= lowest) & (values <= highest) & (values % 1 == 0))


def with_clock(days: Array, hour: Array | int, minute: Array | int, second: Array | int) -> Array:
    """Each day at its time; NaT where there is no such time. 24:00 and a leap second pass."""
    valid_hour = (hour >= 0) & (hour <= 24)
    valid_minute = (minute >= 0) & (minute < 60)
    valid_second = (second >= 0) & (second < 61)
    valid = valid_hour & valid_minute & valid_second
    seconds = np.where(valid, hour * 3600 + minute * 60 + second, 0)
    since_midnight = np.rint(seconds * 1e6).astype("timedelta64[us]")
    return np.where(valid, days.astype("datetime64[us]") + since_midnight, _NO_DATE)


class LocalTimes(NamedTuple):
    times: Array
    """NaT where a cell is not a date and time."""
    zones: pd.Series
    """The time zone that each cell names, or ""."""


def from_text(cells: pd.Series, dayfirst: bool | None, findings: Findings) -> LocalTimes:
    """Cells that hold a date, and perhaps a clock and a time zone."""
    stamps = cells.str[:_LONGEST_STAMP]
    for spelling, with_colons in _RESPELLINGS:
        stamps = stamps.str.replace(spelling, with_colons, regex=True)
    parts = stamps.astype(object).str.extract(_STAMP).fillna("")
    hour = _on_24_hour_clock(_clock_numbers(parts["hour"]), parts["am_pm"])
    minute = _clock_numbers(parts["minute"])
    second = _clock_numbers(parts["second"])
    days = days_from_text(parts["date"], dayfirst, findings)
    return LocalTimes(with_clock(days, hour, minute, second), parts["zone"])


def _clock_numbers(cells: pd.Series) -> Array:
    numbers = pd.to_numeric(cells.str.replace(",", "."), errors="coerce")
    return np.asarray(numbers.fillna(0), float)


def _on_24_hour_clock(hour: Array, am_pm: pd.Series) -> Array:
    letter = am_pm.str[:1].str.lower().to_numpy()
    hours_before = np.where(letter == "p", 12, 0)
    return np.where(letter == "", hour, hours_before + hour % 12)


class _WrittenDate(NamedTuple):
    """The numbers in a date. If their order is certain, the month is `first` and the day next."""

    year: int
    first: int
    second: int
    order_is_open: bool = False
    """Whether the spelling leaves it open which of the two is the day, as 01/02/2024 does."""


_NOT_A_DATE = _WrittenDate(year=0, first=0, second=0)


def _split_date(date: str) -> _WrittenDate:
    month_names = [word[:3] for word in re.findall("[a-z]+", date.lower()) if word[:3] in _MONTHS]
    digits = re.findall("[0-9]+", date)
    if len(digits) == 1 and len(digits[0]) == len("YYYYMMDD"):
        digits = [digits[0][:4], digits[0][4:6], digits[0][6:]]
    if len(digits) + len(month_names) != 3 or len(month_names) > 1 or max(map(len, digits)) > 4:
        return _NOT_A_DATE
    numbers = list(map(int, digits))
    year_leads = len(digits[0]) == 4
    if month_names:
        year, day = numbers if year_leads else reversed(numbers)
        return _WrittenDate(year, _MONTHS.index(month_names[0]) + 1, day)
    if year_leads:
        year, month, day = numbers
        return _WrittenDate(year, month, day)
    first, second, year = numbers
    return _WrittenDate(year, first, second, order_is_open=True)


class _DistinctDates(NamedTuple):
    """Each different date of a column once, as arrays of the fields of `_WrittenDate`."""

    text: pd.Index
    year: Array
    first: Array
    second: Array
    order_is_open: Array

    @property
    def must_be_day_first(self) -> Array:
        return self.order_is_open & (self.first > 12)

    @property
    def must_be_month_first(self) -> Array:
        return self.order_is_open & (self.second > 12)

    def example(self, among: Array) -> str:
        return str(self.text[np.argmax(among)])


def days_from_text(cells: pd.Series, dayfirst: bool | None, findings: Findings) -> Array:
    """The midnight of each date. Many rows share a date, so each is read only once."""
    date_of_row, texts = pd.factorize(cells.fillna(""))
    fields = zip(*map(_split_date, texts), strict=True)
    dates = _DistinctDates(texts, *map(np.array, fields))
    if dates.must_be_day_first.any() and dates.must_be_month_first.any():
        day_leads = _day_leads_in_mixed_dates(dates, dayfirst)
        exceptions = dates.must_be_month_first if dayfirst else dates.must_be_day_first
        findings.add(_OTHER_ORDER, exceptions[date_of_row].sum())
    elif dayfirst is None:
        day_leads = dates.order_is_open & _infer_dayfirst(dates)
    else:
        day_leads = dates.order_is_open & bool(dayfirst)
    month = np.where(day_leads, dates.second, dates.first)
    day = np.where(day_leads, dates.first, dates.second)
    return np.asarray(midnights(dates.year, month, day)[date_of_row])


def _day_leads_in_mixed_dates(dates: _DistinctDates, dayfirst: bool | None) -> Array:
    """A date that reads only one way is read so, and the others as the user says."""
    if dayfirst is None:
        raise ValueError(
            f"its dates mix two orders, as in {dates.example(dates.must_be_day_first)!r} and "
            f"{dates.example(dates.must_be_month_first)!r}; say how to read those that could be "
            "either with dayfirst="
        )
    if not dayfirst:
        return dates.must_be_day_first
    return dates.must_be_day_first | (dates.order_is_open & ~dates.must_be_month_first)


def _infer_dayfirst(dates: _DistinctDates) -> bool:
    if dates.must_be_day_first.any():
        return True
    if dates.must_be_month_first.any():
        return False
    # Those who write dates with dots put the day first.
    all_dotted = all("." in text for text in dates.text[dates.order_is_open])
    order_matters = dates.order_is_open & (dates.first != dates.second)
    if order_matters.any() and not all_dotted:
        raise AmbiguousDates(
            f"dates such as {dates.example(order_matters)!r} could have the day or the month "
            "first; say which with dayfirst="
        )
    return True
