"""Which column of a table of probes is the time, and what its values mean."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from wavecore._support.findings import Kind
from wavecore._support.types import Array
from wavecore.io._formats.record_request import RecordRequest
from wavecore.io._tables import si, timestamps, zones
from wavecore.io._tables.dates import AmbiguousDates
from wavecore.io._tables.table import LABEL, Table
from wavecore.io._tables.timestamps import EARLIEST_UNIX_TIME, LATEST_UNIX_TIME, SECONDS_PER_DAY

_ELAPSED_KEYS = ("s", "sec", "seconds", "ms", "elapsed", "elapsedtime")
_SPOTTER_TIME = "gpsepochtime"  # Its files also have "millis", which is the logger's own clock.
_NEVER_TIME = re.compile(r"[xyz]|dist.*|pos.*|freq.*|f|depth|chainage")
_CLOCK = r"\d{1,4}:\d\d?:\d\d?([.,]\d+)?"
_STEADY = 0.9  # This share of a column's steps go the same way, if it is a time and not a wave.
# Numbers without a unit are not seconds if their step is outside these.
_SLOWEST_STEP = 20.0  # Waves are not sampled so slowly,
_FASTEST_STEP = 5e-4  # nor so fast by a clock that does not start at 0.
_UNIX_TICKS_PER_SECOND = (1e3, 1e6, 1e9)
_OFF_STEP = 0.4  # steps; the times on both sides of rows without any must agree within this

_TIMED_BY_STEP = Kind("rows without a time, taken to follow at the same step")


class Times(NamedTuple):
    seconds: Array | None
    """Of each row, from any origin; None if the table has no times."""
    start: pd.Timestamp | None = None
    """The earliest date, if they are dates."""
    doubt: str = ""
    """Why they give the order of the rows, but cannot be taken as seconds."""


def find(table: Table, taken: Collection[int]) -> list[int]:
    """The columns of the time: by name, by unit, or the first if it only ever rises or falls."""
    if _SPOTTER_TIME in table.keys:
        return [table.keys.index(_SPOTTER_TIME)]
    named = timestamps.time_columns(table, taken=taken)
    if named:
        return named
    free = [column for column in range(table.width) if column not in taken]
    for column in free:
        if si.normal(table.units[column] or table.keys[column]) in _ELAPSED_KEYS:
            return [column]
    steady = [column for column in free[:2] if column < 2 and _runs_like_time(table, column)]
    if 0 not in steady:
        return []
    counter_then_time = 1 in steady and table.counts_rows(0)
    return [1] if counter_then_time else [0]


def _runs_like_time(table: Table, column: int) -> bool:
    """Whether a column rises or falls steadily, and has a probe after it."""
    if column == table.width - 1 or not table.is_numeric(column):
        return False
    values = table.numbers(column)
    steps = np.diff(values[~np.isnan(values)])
    unit = table.units[column]
    has_other_unit = bool(unit) and not si.is_kind(unit, "time")
    if has_other_unit or _NEVER_TIME.fullmatch(table.keys[column]) or not steps.size:
        return False
    return bool(max((steps > 0).mean(), (steps < 0).mean()) >= _STEADY)


def read(table: Table, columns: list[int], request: RecordRequest) -> Times:
    """The times in the columns that `find` gave, or that the user chose."""
    untimed = table.frame[columns].isna().all(axis=1).to_numpy()
    if not untimed.any():
        return _of_every_row(table, columns, request)
    if request.dt is None:
        advice = "is not a time; if the rows go on evenly, give their step with dt="
        table.refuse(untimed, columns[0], advice)
    table.findings.add(_TIMED_BY_STEP, np.count_nonzero(untimed))
    if untimed.all():
        return Times(seconds=None)
    timed_rows = table.frame[~untimed].reset_index(drop=True)
    timed = replace(table, frame=timed_rows, lines=table.lines[~untimed])
    times = _of_every_row(timed, columns, request)
    if len(timed_rows) == 1:  # It shows no step, but it may date the record.
        assert request.dt is not None
        before = pd.Timedelta(seconds=np.argmin(untimed) * request.dt)
        return Times(seconds=None, start=None if times.start is None else times.start - before)
    return _continued(times, untimed, table, columns[0])


def _continued(times: Times, untimed: Array, table: Table, column: int) -> Times:
    """The times of some rows, carried on at their own step through the `untimed` ones."""
    assert times.seconds is not None
    # A row of empty cells is not in the table, but it takes a step too.
    place = np.arange(untimed.size) + np.searchsorted(table.empty_lines, table.lines)
    known_place = place[~untimed]
    steps = np.diff(times.seconds) / np.diff(known_place)
    # The mean averages out the rounding of the times, and the median keeps gaps out of it.
    usual_step = np.quantile(steps, 0.5, method="lower")
    step = steps[np.abs(steps - usual_step) <= abs(usual_step) / 2].mean()

    timed_so_far = np.cumsum(~untimed)
    before = np.maximum(timed_so_far - 1, 0)
    after = np.minimum(timed_so_far, known_place.size - 1)
    from_before = times.seconds[before] + step * (place - known_place[before])
    from_after = times.seconds[after] + step * (place - known_place[after])
    in_doubt = untimed & (np.abs(from_after - from_before) > _OFF_STEP * abs(step))
    table.refuse(in_doubt, column, "is not a time, and those around it do not show what it was")

    if times.start is None:
        return times._replace(seconds=from_before)
    earlier_by = pd.Timedelta(seconds=times.seconds.min() - from_before.min())
    return times._replace(seconds=from_before, start=times.start - earlier_by.round("us"))


def _of_every_row(table: Table, columns: list[int], request: RecordRequest) -> Times:
    if len(columns) == 1:
        (column,) = columns
        if table.is_numeric(column):
            is_named = request.time is not None or _is_named_as_time(table, column)
            return _from_numbers(table, column, is_named, request.timezone)
        cells = table.text(column)
        if cells.str.fullmatch(_CLOCK).fillna(False).all():
            return _from_clock(cells)
    return _from_dates(table, columns, request.dayfirst, request.timezone)


def _is_named_as_time(table: Table, column: int) -> bool:
    if si.is_kind(table.units[column], "time") or table.keys[column] in _ELAPSED_KEYS:
        return True
    return column in timestamps.time_columns(table)


def _from_clock(cells: pd.Series) -> Times:
    """Times of day without a date, which may run through midnight."""
    since_midnight = pd.to_timedelta(cells.str.replace(",", ".")).dt.total_seconds().to_numpy()
    return Times(np.unwrap(since_midnight, period=SECONDS_PER_DAY))


def _from_dates(
    table: Table, columns: list[int], dayfirst: bool | None, timezone: str | None
) -> Times:
    try:
        dates = timestamps.read(table, columns, dayfirst, timezone)
    except AmbiguousDates:
        # If both orders give the same steps, only the start date is lost.
        day_first = timestamps.read(table, columns, True, timezone)
        month_first = timestamps.read(table, columns, False, timezone)
        if (day_first - month_first).nunique() > 1:
            raise
        return Times(_elapsed(day_first))
    return Times(_elapsed(dates), start=dates.min())


def _elapsed(dates: pd.DatetimeIndex) -> Array:
    return np.asarray((dates - dates[0]).total_seconds().to_numpy())


def _from_numbers(table: Table, column: int, is_named: bool, timezone: str | None) -> Times:
    """Unix times, day numbers, or elapsed times."""
    unit = _unit_of_time(table, column)
    values = table.numbers(column)
    table.refuse(np.isnan(values), column, "is not a time")
    seconds = values * si.factor("time", unit or "s", table.label(column))
    unix_times = _as_unix_times(seconds, table.keys[column])
    if unix_times is not None:
        return unix_times
    if unit:
        return Times(seconds)
    day_numbers = _as_day_numbers(values, table.keys[column], timezone)
    if day_numbers is not None:
        return day_numbers
    return Times(seconds, doubt=_why_not_seconds(table, column, values, is_named))


def _unit_of_time(table: Table, column: int) -> str:
    unit = table.units[column]
    if unit and si.normal(unit) not in ("utc", "gmt"):
        return unit
    return "ms" if table.keys[column] == "ms" else ""


def _unix_date(seconds: float) -> pd.Timestamp:
    return pd.Timestamp(round(seconds * 1e3), unit="ms", tz="UTC")


def _as_unix_times(values: Array, name: str) -> Times | None:
    """Milliseconds and finer are known by their size. Seconds need a fitting name as well."""
    earliest = values.min()
    for ticks in _UNIX_TICKS_PER_SECOND:
        if EARLIEST_UNIX_TIME < earliest / ticks < LATEST_UNIX_TIME:
            return Times(values / ticks, start=_unix_date(earliest / ticks))
    if re.search("epoch|unix|stamp|date", name) and (
        EARLIEST_UNIX_TIME < earliest < LATEST_UNIX_TIME
    ):
        return Times(values, start=_unix_date(earliest))
    return None


def _mean_step(values: Array) -> float:
    return float(np.ptp(values)) / max(values.size - 1, 1)


def _as_day_numbers(values: Array, name: str, timezone: str | None) -> Times | None:
    """A spreadsheet's or MATLAB's dates, which rise too slowly to be seconds."""
    epoch = timestamps.unix_epoch_in_days(values)
    if epoch is None or _mean_step(values) >= _FASTEST_STEP or not re.search("date|stamp", name):
        return None
    earliest = values.min()
    milliseconds = round((earliest - epoch) * (SECONDS_PER_DAY * 1e3))
    start = zones.to_utc(np.array([milliseconds], "datetime64[ms]"), timezone)[0]
    return Times((values - earliest) * SECONDS_PER_DAY, start=start)


def _why_not_seconds(table: Table, column: int, values: Array, is_named: bool) -> str:
    """The doubt about numbers without a unit; "" if they can be taken as seconds."""
    label = table.label(column)
    step = _mean_step(values)
    if step < _FASTEST_STEP and values.min() >= 1:
        return f"{label!r} has no unit, and rises by only {step:.3g} a row"
    if not is_named and ((values % 1 == 0).all() or LABEL.fullmatch(table.keys[column])):
        return f"{label!r} may count the rows and not the seconds"
    # One long gap raises the mean step, but not the median.
    if step > _SLOWEST_STEP and np.median(np.abs(np.diff(values))) > _SLOWEST_STEP:
        return f"{label!r} has no unit, and rises by {step:.3g} a row"
    return ""
