"""Which column of a table of probes is the time, and what its values mean."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from wavecore._support.types import Array
from wavecore.io._tables import parsing, si, timestamps
from wavecore.io._tables.parsing import Table

_SECONDS = ("s", "sec", "seconds", "ms", "elapsed", "elapsedtime")
_NEVER_TIME = re.compile(r"[xyz]|dist.*|pos.*|freq.*|f|depth|chainage")
_STEADY = 0.9  # of the steps of a column go the same way, if it is a time and not a wave
# Without a unit, steps outside these are not seconds: waves are not sampled so slowly, and nor so
# fast by a clock that does not start at 0.
_SLOWEST_STEP, _FASTEST_STEP = 20.0, 5e-4


class Times(NamedTuple):
    seconds: Array
    start: pd.Timestamp | None = None
    doubt: str = ""
    """Why they give the order of the rows, but cannot be taken as seconds."""


def _is_named(table: Table, column: int) -> bool:
    known = si.is_kind(table.units[column], "time") or table.keys[column] in _SECONDS
    return known or column in timestamps.time_columns(table)


def find(table: Table, taken: Collection[int]) -> list[int]:
    """The columns of the time: by name, by unit, or the first if it only ever rises or falls."""
    if "gpsepochtime" in table.keys:
        return [table.keys.index("gpsepochtime")]
    if found := timestamps.time_columns(table, taken=taken):
        return found
    free = [column for column in range(len(table.names)) if column not in taken]
    for column in free:
        if si.normal(table.units[column] or table.keys[column]) in _SECONDS:
            return [column]
    numeric = [column for column in free[:2] if column < 2 and table.is_numeric(column)]
    steady = [c for c in numeric if len(table.names) > c + 1 and _is_steady(table, c)]
    if 0 not in steady:
        return []
    return steady[-1:] if table.counts_rows(0) else [0]  # A counter may stand before the time.


def _is_steady(table: Table, column: int) -> bool:
    unit, values = table.units[column], table.numbers(column)
    if _NEVER_TIME.fullmatch(table.keys[column]) or (unit and not si.is_kind(unit, "time")):
        return False
    steps = np.diff(values)
    return bool(steps.size) and max((steps > 0).mean(), (steps < 0).mean()) >= _STEADY


def _date(seconds: float) -> pd.Timestamp:
    return pd.Timestamp(round(seconds * 1e3), unit="ms", tz="UTC")


def _numbered(table: Table, column: int, named: bool, timezone: str | None) -> Times:
    name, label = table.keys[column], table.label(column)
    if si.normal(table.units[column]) in ("utc", "gmt"):
        table.units[column] = ""
    unit, values = table.units[column] or ("ms" if name == "ms" else ""), table.numbers(column)
    table.refuse(np.isnan(values), column, "is not a time")
    seconds = values * si.factor("time", unit or "s", label)
    first, step = seconds.min(), np.ptp(seconds) / max(seconds.size - 1, 1)
    earliest, latest = timestamps.UNIX_SECONDS
    for scale in (1e3, 1e6, 1e9):
        if earliest < first / scale < latest:
            return Times(seconds / scale, _date(first / scale))
    if re.search("epoch|unix|stamp|date", name) and earliest < first < latest:
        return Times(seconds, _date(first))
    if unit:
        return Times(seconds)
    zero = timestamps.day_zero(values)
    if zero is not None and step < _FASTEST_STEP and re.search("date|stamp", name):
        local = np.array([round((first - zero) * 86400e3)], "M8[ms]")
        return Times((values - first) * 86400, timestamps.to_utc(local, "", timezone)[0])
    if step < _FASTEST_STEP and first >= 1:
        return Times(seconds, doubt=f"{label!r} has no unit, and rises by only {step:.3g} a row")
    if not named and (not (values % 1).any() or parsing.LABEL.fullmatch(name)):
        return Times(seconds, doubt=f"{label!r} may count the rows and not the seconds")
    if step > _SLOWEST_STEP and np.median(np.abs(np.diff(seconds))) > _SLOWEST_STEP:
        return Times(seconds, doubt=f"{label!r} has no unit, and rises by {step:.3g} a row")
    return Times(seconds)


def read(
    table: Table, columns: list[int], chosen: bool, dayfirst: bool | None, timezone: str | None
) -> Times:
    """Each row's time in seconds, and the first date if there is one."""
    column = columns[0]
    if len(columns) == 1 and table.is_numeric(column):
        return _numbered(table, column, chosen or _is_named(table, column), timezone)
    cells = table.text(column)
    if (
        len(columns) == 1
        and cells.str.fullmatch(r"\d{1,4}:\d\d:\d\d([.,]\d+)?").fillna(False).all()
    ):
        seconds = pd.to_timedelta(cells.str.replace(",", ".")).dt.total_seconds().to_numpy()
        return Times(np.unwrap(seconds, period=86400))
    try:
        dates = timestamps.read(table, columns, dayfirst, timezone)
    except timestamps.AmbiguousDates:
        dates = timestamps.read(table, columns, True, timezone)
        if (dates - timestamps.read(table, columns, False, timezone)).nunique() > 1:
            raise
        return Times((dates - dates[0]).total_seconds().to_numpy())  # Either way, the same steps.
    return Times((dates - dates[0]).total_seconds().to_numpy(), dates.min())
