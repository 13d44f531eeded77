"""Read records of elevation."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wavecore._support import checks
from wavecore._support.types import Array, PathLike
from wavecore.io import _binary, _sampling, _table, _text, _times, _units, _wecsim
from wavecore.io._binary import Raw
from wavecore.io._table import Table

_DATAWELL_STEP = 1 / 1.28
_NOT_PROBES = re.compile(
    r"index|idx|row|rowid|id|no|nr|n|samples?|count|record|unnamed\d*|.*(status|flag)|qc.*"
    r"|millis|outx|outy"
)
_VERTICAL = ("heave", "z", "outz", "up", "vertical")
_SIDEWAYS = ("north", "west", "east", "x", "y", "outx", "outy", "surge", "sway")
_MARKS = (99.0, 99.9, 99.99, 999.0, 999.9, 999.99, 9999.0, 99999.0, 32768.0)


@dataclass(frozen=True, eq=False)
class Record:
    """Evenly sampled probes."""

    elevation: Array = field(repr=False)
    """In m; (probes, samples) if there are several. NaN marks a gap."""
    dt: float
    names: tuple[str, ...]
    unit: str
    """Metres, unless wavecore wrote the file from another response."""
    start: pd.Timestamp | None
    """The UTC time of the first sample, if the file has dates."""
    report: dict[str, int]
    """What was dropped or repaired."""
    metadata: dict[str, Any] = field(repr=False)
    """What was stored with a record that wavecore wrote."""


def _is_datawell(table: Table, path: PathLike) -> bool:
    if any(table.headers) or len(table.names) != 4:
        return False
    if ".raw" in Path(path).name.lower():
        return True
    whole = all(table.frame[i].dtype.kind == "i" for i in range(4))
    return whole and (table.frame[0] == 0).mean() > 0.8


def _time_columns(table: Table) -> list[int]:
    if "gpsepochtime" in table.keys:
        return [table.keys.index("gpsepochtime")]
    if found := _times.time_columns(table):
        return found
    for column in range(len(table.names)):
        if _units.normal(table.units[column] or table.keys[column]) in (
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
        length = _units.normal(unit) in _units.FACTORS["length"]
        other = _units.is_known(unit) and not length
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
    if _units.normal(unit) in ("utc", "gmt"):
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
        dates = _times.read(table, columns, dayfirst, timezone)
    except _times.AmbiguousDates:
        dates = _times.read(table, columns, True, timezone)
        if (dates - _times.read(table, columns, False, timezone)).nunique() > 1:
            raise
        return (dates - dates[0]).total_seconds().to_numpy(), None  # Either way, the same steps.
    return (dates - dates[0]).total_seconds().to_numpy(), dates.min()


def _probe(table: Table, column: int, unit: str) -> Array:
    values = table.numbers(column)
    if (marked := np.isin(np.abs(values), _MARKS)).any():
        others = values[~marked & ~np.isnan(values)]
        if others.size and not table.metadata:
            values[marked & (np.abs(values - np.median(others)) > 5 * np.ptp(others))] = np.nan
    return values * _units.factor("length", unit, table.label(column))


def _from_text(table: Table, path: PathLike, options: dict[str, Any]) -> Raw:
    if _is_datawell(table, path) and options["columns"] is None:
        heave = _probe(table, 1, options["units"] or "cm")
        heave[table.numbers(0) != 0] = np.nan
        return Raw(heave[None], ["heave"], dt=_DATAWELL_STEP)
    chosen, unit = options["time"], table.metadata.get("unit", "m")
    when = _time_columns(table) if chosen is None else [table.index(chosen)]
    if options["columns"] is None:
        probes = _probe_columns(table, when)
    else:
        probes = [table.index(column) for column in options["columns"]]
    named = {table.units[column] for column in probes} - {""}
    default = named.pop() if len(named) == 1 else "m"
    raw = Raw(
        np.array(
            [
                _probe(table, i, options["units"] or table.units[i] or default)
                if unit == "m"
                else table.numbers(i)
                for i in probes
            ]
        ),
        [table.names[i] or f"column {i + 1}" for i in probes],
        stored=table.metadata,
        lines=table.lines,
    )
    if when:
        raw.time, raw.start = _seconds(table, when, options["dayfirst"], options["timezone"])
    return raw


def _on_grid(raw: Raw, dt: float | None, gaps: str, report: Counter[str]) -> tuple[Array, float]:
    values, step = raw.values, raw.dt
    if raw.time is not None:
        lines = np.arange(1, raw.time.size + 1) if raw.lines is None else raw.lines
        values, step = _sampling.on_grid(raw.time, values, lines, gaps == "interpolate", report)
    written = raw.stored.get("dt")
    if isinstance(written, float) and step is not None and abs(written - step) < 1e-6 * step:
        step = written
    if raw.stored.get("repeats_first") and np.array_equal(values[:, 0], values[:, -1]):
        values = values[:, :-1]
    if step is not None and step >= 300 and not raw.stored:
        raise ValueError(f"its rows are {step:g} s apart, so they are sea states and not waves")
    if dt is None and step is None:
        raise ValueError("it has no times, so the step must be given with dt=")
    counts_rows = raw.time is not None and step == 1 and raw.time[0] in (0, 1)
    if dt is not None and step is not None and abs(dt - step) > 0.01 * step and not counts_rows:
        raise ValueError(f"its times are {step:g} s apart, but dt is {dt:g}")
    return values, dt or step or 0.0


def read_record(
    path: PathLike,
    *,
    dt: float | None = None,
    columns: str | int | Sequence[str | int] | None = None,
    time: str | int | None = None,
    units: str | None = None,
    gaps: str = "keep",
    dayfirst: bool | None = None,
    timezone: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> Record:
    """The probes in a table, a Datawell or Spotter file, or any record that wavecore writes.

    `dt` is needed only if the file has no times. `columns` picks probes and `time` the time
    column, by name or by number from 1. `units` is the probes' unit, if the header has none (it is
    then taken as m) or a wrong one. Missing samples become NaN with a warning; `gaps` may instead
    be "raise", or "interpolate", which also resamples uneven times. The rest is as in `read_buoy`.
    """
    dt = None if dt is None else checks.positive("dt", dt)
    gaps = checks.choice("gaps", gaps, ("keep", "interpolate", "raise"))
    wanted = [columns] if isinstance(columns, str | int) else columns
    if units is not None:
        checks.instance("units", units, str)
    report = Counter[str]()
    with _text.about(path):
        suffix = Path(path).suffix.lower()
        if suffix in (".npy", ".nc", ".mat"):
            if suffix == ".mat":
                seconds, eta = _wecsim.load(path, "etaData", (2,))
                raw = Raw(eta[None], ["elevation"], time=checks.series("the times", seconds))
            else:
                raw = _binary.read_npy(path) if suffix == ".npy" else _binary.read_netcdf(path)
            raw.select(wanted, units)
        else:
            table = _table.parse(_text.read_text(path, sheet), decimal)
            options = {"columns": wanted, "time": time, "units": units}
            raw = _from_text(table, path, options | {"dayfirst": dayfirst, "timezone": timezone})
            report += table.report
        values, step = _on_grid(raw, dt, gaps, report)
        missing = np.isnan(values)
        if missing.all():
            raise ValueError("it holds no elevations")
        if count := int(missing.sum()):
            if gaps == "raise":
                first = np.argmax(missing.any(axis=0)) * step
                raise ValueError(f"{count} sample(s) are missing, the first at {first:g} s")
            if gaps == "interpolate":
                grid = np.arange(values.shape[1], dtype=np.float64)
                values = np.array([_sampling.interpolate(grid, row, grid) for row in values])
            report["missing samples " + ("left as NaN" if gaps == "keep" else "interpolated")] = (
                count
            )
    stated = raw.stored.get("start")
    if report:
        checks.warn(f"{path}: " + ", ".join(f"{what}: {n}" for what, n in report.items()))
    return Record(
        elevation=values[0] if len(values) == 1 else values,
        dt=step,
        names=tuple(raw.names),
        unit=str(raw.stored.get("unit", "m")),
        start=raw.start or (pd.Timestamp(stated) if isinstance(stated, str) else None),
        report=dict(report),
        metadata=raw.stored.get("metadata", {}),
    )
