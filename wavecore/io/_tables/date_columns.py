"""A date and its clock in columns that no header names, such as "03 14 2021 01 15 00"."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np
import pandas as pd

from wavecore._support.types import Array
from wavecore.io._tables import dates
from wavecore.io._tables.table import Table

DATE_PARTS = 3
MOST_PARTS = 6
_YEARS = (1900, 2100)
_MONTHS = (1, 12)
_DAYS = (1, 31)
# The year is first or last, and must have four digits to show which.
_ORDERS = ((_YEARS, _MONTHS, _DAYS), (_DAYS, _DAYS, _YEARS))
_CLOCK_RANGES = ((0, 24), (0, 59), (0, 61))
_CLOCK_SECONDS = (3600, 60, 1)


def find(table: Table, first: int, taken: Collection[int]) -> list[int]:
    """The columns of a date that starts in `first`, and of its clock; empty if there is none."""
    date = list(range(first, first + DATE_PARTS))
    if not _holds_date(table, date) or not set(date).isdisjoint(taken):
        return []
    return date + _clock_after(table, date, taken)


def _holds_date(table: Table, columns: list[int]) -> bool:
    return any(
        all(_lies_within(table, *each) for each in zip(columns, order, strict=True))
        for order in _ORDERS
    )


def _lies_within(table: Table, column: int, limits: tuple[int, int], whole: bool = True) -> bool:
    """Whether a column holds such numbers. A missing one is refused later, with its line."""
    if column >= table.width or table.frame[column].dtype.kind not in "fiu":
        return False
    values = table.frame[column].dropna()
    if values.empty or not values.between(*limits).all():
        return False
    return not (whole and (values % 1).any())


def _clock_after(table: Table, date: list[int], taken: Collection[int]) -> list[int]:
    """The hour, minute and second, as far as they go.

    A measurement such as a wind in whole knots has the range of a minute too. But it neither tells
    apart rows of the same time, nor keeps the steps between the rows as regular as they were.
    """
    day, _ = pd.MultiIndex.from_frame(table.frame[date]).factorize()
    seconds = day * 86_400.0
    first = date[-1] + 1
    count = 0
    for place, (limits, unit) in enumerate(zip(_CLOCK_RANGES, _CLOCK_SECONDS, strict=True)):
        column = first + place
        if column in taken or not _lies_within(table, column, limits, whole=unit > 1):
            break
        finer = seconds + unit * table.numbers(column)
        tells_rows_apart = np.unique(finer).size > np.unique(seconds).size
        if tells_rows_apart or _kinds_of_step(finer) <= _kinds_of_step(seconds):
            count = place + 1
        seconds = finer
    return list(range(first, first + count))


def _kinds_of_step(seconds: Array) -> int:
    return np.unique(np.diff(np.unique(seconds))).size


def read(table: Table, columns: list[int], dayfirst: bool | None) -> Array:
    """The local time of each row; NaT where there is none."""
    date = columns[:DATE_PARTS]
    if not _holds_date(table, date):
        raise ValueError(
            f"columns {date[0] + 1} to {date[-1] + 1} are not a date whose year, of four digits, "
            "comes first or last"
        )
    for column in columns:
        table.refuse(np.isnan(table.numbers(column)), column, "is not part of a date and time")
    date_of_row, distinct = pd.MultiIndex.from_frame(table.frame[date]).factorize()
    written = np.array(["/".join(f"{part:.0f}" for part in parts) for parts in distinct], object)
    days = dates.days_from_text(pd.Series(written[date_of_row]), dayfirst, table.findings)
    clock: list[Array | int] = [table.numbers(column) for column in columns[DATE_PARTS:]]
    clock += [0] * (MOST_PARTS - len(columns))
    return dates.with_clock(days, *clock)
