"""Tables of probes against time: which columns are which, and what their times mean."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from wavecore._support.types import Array, PathLike
from wavecore.io._formats import datawell
from wavecore.io._formats.raw import Raw
from wavecore.io._tables import decoding, recipes, si, timestamps
from wavecore.io._tables.parsing import Table

_NOT_PROBES = re.compile(
    r"index|idx|row|rowid|id|no|nr|n|samples?|count|record|unnamed\d*|.*(status|flag)|qc.*"
    r"|millis|outx|outy"
)
_VERTICAL = ("heave", "z", "outz", "up", "vertical")
_SIDEWAYS = ("north", "west", "east", "x", "y", "outx", "outy", "surge", "sway")
_MARKS = (99.0, 99.9, 99.99, 999.0, 999.9, 999.99, 9999.0, 99999.0, 32768.0)


class Options(NamedTuple):
    """The keywords of `read_record` that say how to read a table."""

    columns: Sequence[str | int] | None
    time: str | int | None
    units: str | None
    dayfirst: bool | None
    timezone: str | None


def _time_columns(table: Table) -> list[int]:
    if "gpsepochtime" in table.keys:
        return [table.keys.index("gpsepochtime")]
    if found := timestamps.time_columns(table):
        return found
    for column in range(len(table.names)):
        if si.normal(table.units[column] or table.keys[column]) in (
            "s",
            "sec",
            "seconds",
            "ms",
        ):
            return [column]
    if len(table.names) > 1 and table.is_numeric(0) and not _NOT_PROBES.fullmatch(table.keys[0]):
        rising = np.diff(table.numbers(0)) > 0
        if rising.size and not 0.02 < rising.mean() < 0.9 and np.ptp(table.numbers(0)):
            return [0]
    return []


def _probe_columns(table: Table, taken: list[int]) -> list[int]:
    if set(table.keys) & set(_SIDEWAYS) and (up := table.find("elevation", _VERTICAL)) is not None:
        return [up]
    probes = []
    for column, (name, unit) in enumerate(zip(table.keys, table.units, strict=True)):
        unnamed = not table.headers[column] and any(table.headers)
        length = si.normal(unit) in si.FACTORS["length"]
        other = si.is_known(unit) and not length
        label = (unnamed or other or _NOT_PROBES.fullmatch(name)) and not table.metadata
        if column not in taken and not label and (length or table.is_numeric(column)):
            probes.append(column)
    if not probes:
        raise ValueError(
            f"it has no column of elevation ({table.listing()}); name it with columns="
        )
    return probes


def _numbered_seconds(table: Table, column: int) -> tuple[Array, pd.Timestamp | None]:
    name, unit = table.keys[column], table.units[column]
    if si.normal(unit) in ("utc", "gmt"):
        unit = table.units[column] = ""
    seconds = table.si(column, "time", "ms" if name == "ms" else "s")
    table.refuse(np.isnan(seconds), column, "is not a time")
    first, step = seconds.min(), np.ptp(seconds) / seconds.size
    if not unit and 20_000 < first < 80_000 and step < 5e-4:
        if not re.search("date|stamp", name):
            raise ValueError(
                f"{table.label(column)!r} could be seconds or a spreadsheet's dates; put the "
                "unit in its header, as in 'time (s)' or 'time (days)'"
            )
        seconds = (seconds - 25569) * 86400
    elif 1e11 < first < 5e12:  # Unix time in milliseconds
        seconds = seconds / 1000
    elif not (re.search("epoch|unix|stamp|date", name) and 1e8 < first < 5e9):
        return seconds, None
    return seconds, pd.Timestamp(round(seconds.min() * 1e3), unit="ms", tz="UTC")


def _seconds(
    table: Table, columns: list[int], dayfirst: bool | None, timezone: str | None
) -> tuple[Array, pd.Timestamp | None]:
    """Each row's time in seconds, and the first date if there is one."""
    column = columns[0]
    if len(columns) == 1 and table.is_numeric(column):
        return _numbered_seconds(table, column)
    cells = table.text(column)
    if (
        len(columns) == 1
        and cells.str.fullmatch(r"\d{1,4}:\d\d:\d\d([.,]\d+)?").fillna(False).all()
    ):
        seconds = pd.to_timedelta(cells.str.replace(",", ".")).dt.total_seconds().to_numpy()
        return np.unwrap(seconds, period=86400), None
    try:
        dates = timestamps.read(table, columns, dayfirst, timezone)
    except timestamps.AmbiguousDates:
        dates = timestamps.read(table, columns, True, timezone)
        if (dates - timestamps.read(table, columns, False, timezone)).nunique() > 1:
            raise
        return (dates - dates[0]).total_seconds().to_numpy(), None  # Either way, the same steps.
    return (dates - dates[0]).total_seconds().to_numpy(), dates.min()


def _probe(table: Table, column: int, unit: str) -> Array:
    values = table.numbers(column)
    if (marked := np.isin(np.abs(values), _MARKS)).any():
        others = values[~marked & ~np.isnan(values)]
        if others.size and not table.metadata:
            values[marked & (np.abs(values - np.median(others)) > 5 * np.ptp(others))] = np.nan
    return values * si.factor("length", unit, table.label(column))


def _restore_names(table: Table) -> dict[int, str]:
    """Give the columns that wavecore wrote their own names back, and return their units."""
    written = recipes.probes(table.metadata)
    titles = {decoding.plain(recipes.title(*probe)): probe for probe in written}
    units = {}
    for column, header in enumerate(table.headers):
        if header in titles:
            table.names[column], table.units[column] = titles[header]
        # A column that was renamed since is still no length, if the record was none.
        if header in titles or table.metadata.get("unit", "m") != "m":
            units[column] = table.units[column]
    return units


def read(table: Table, path: PathLike, options: Options) -> Raw:
    if datawell.is_raw(table, path) and options.columns is None:
        heave = _probe(table, 1, options.units or "cm")
        heave[table.numbers(0) != 0] = np.nan
        return Raw(heave[None], ["heave"], ["m"], dt=datawell.STEP)
    chosen, written = options.time, _restore_names(table)
    when = _time_columns(table) if chosen is None else [table.index(chosen)]
    if options.columns is None:
        probes = _probe_columns(table, when)
    else:
        probes = [table.index(column) for column in options.columns]
    named = {table.units[column] for column in probes} - {""}
    default = named.pop() if len(named) == 1 else "m"
    units = [written.get(i, "m") for i in probes]
    values = [
        _probe(table, i, options.units or table.units[i] or default)
        if unit == "m"
        else table.numbers(i)
        for i, unit in zip(probes, units, strict=True)
    ]
    names = [table.names[i] or f"column {i + 1}" for i in probes]
    raw = Raw(np.array(values), names, units, stored=table.metadata, lines=table.lines)
    if when:
        raw.time, raw.start = _seconds(table, when, options.dayfirst, options.timezone)
    return raw
