"""Read records of elevation."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wavecore._support import checks
from wavecore._support.types import Array, PathLike
from wavecore.io._formats import netcdf, npy, probe_table, wecsim
from wavecore.io._formats.raw import Raw
from wavecore.io._tables import decoding, parsing, recipes, reports, sampling

_BINARY = {".npy": npy.read, ".nc": netcdf.read, ".mat": wecsim.read_elevation}
_SEA_STATE_STEP = 300  # s; rows this far apart cannot be samples of waves
_SAME_STEP = 0.01  # how far a dt that is given may be from the file's, as times are rounded


@dataclass(frozen=True, eq=False)
class Record:
    """Evenly sampled probes."""

    elevation: Array = field(repr=False)
    """In m; (probes, samples) if there are several. NaN marks a gap."""
    dt: float
    names: tuple[str, ...]
    unit: str
    """Metres, unless wavecore wrote the file from other responses; "mixed" if they differ."""
    start: pd.Timestamp | None
    """The UTC time of the first sample, if the file has dates."""
    report: dict[str, int]
    """What was dropped, repaired or left unread. It is also given as a warning."""
    metadata: dict[str, Any] = field(repr=False)
    """What was stored with a record that wavecore wrote."""
    units: tuple[str, ...] = ()
    """The unit of each probe."""


def _on_grid(raw: Raw, dt: float | None, gaps: str, report: Counter[str]) -> tuple[Array, float]:
    values, step = raw.values, raw.dt
    if raw.doubt and dt is None:
        raise ValueError(f"{raw.doubt}; give the step with dt=")
    if raw.time is not None:
        lines = np.arange(1, raw.time.size + 1) if raw.lines is None else raw.lines
        values, step = sampling.on_grid(raw.time, values, lines, gaps == "interpolate", report)
    if raw.doubt:
        step = None
    written = raw.stored.get("dt")
    if isinstance(written, float) and step is not None and abs(written - step) < 1e-6 * step:
        step = written
    if raw.stored.get("repeats_first") and np.array_equal(values[:, 0], values[:, -1]):
        values = values[:, :-1]
    if step is not None and step >= _SEA_STATE_STEP and not raw.stored:
        raise ValueError(f"its rows are {step:g} s apart, so they are sea states and not waves")
    if dt is None and step is None:
        raise ValueError("it has no times, so the step must be given with dt=")
    counts_rows = raw.time is not None and step == 1 and raw.time[0] in (0, 1)
    if (
        dt is not None
        and step is not None
        and abs(dt - step) > _SAME_STEP * step
        and not counts_rows
    ):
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
    if wanted is not None and not len(wanted):
        raise ValueError(f"columns must name at least one probe, got {checks.show(columns)}")
    if units is not None:
        checks.instance("units", units, str)
    report = Counter[str]()
    with decoding.about(path):
        suffix = Path(path).suffix.lower()
        if suffix in _BINARY:
            unused = {"time": time, "dayfirst": dayfirst, "timezone": timezone, "sheet": sheet}
            reports.refuse_unused(f"a {suffix} file", decimal=decimal, **unused)
            raw = _BINARY[suffix](path)
            raw.select(wanted)
        else:
            table = parsing.parse(decoding.read_text(path, sheet), decimal)
            options = probe_table.Options(wanted, time, units, dayfirst, timezone)
            raw = probe_table.read(table, path, options)
            report += table.report
        raw.to_metres(units)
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
                values = np.array([sampling.interpolate(grid, row, grid) for row in values])
            report["missing samples " + ("left as NaN" if gaps == "keep" else "interpolated")] = (
                count
            )
    stated = raw.stored.get("start")
    return Record(
        elevation=values[0] if len(values) == 1 else values,
        dt=step,
        names=tuple(raw.names),
        unit=recipes.shared_unit(raw.units),
        units=tuple(raw.units),
        start=raw.start or (pd.Timestamp(stated) if isinstance(stated, str) else None),
        report=reports.announce(path, report + raw.report),
        metadata=raw.stored.get("metadata", {}),
    )
