"""Read a record from NetCDF, whether wavecore or another program wrote it, a piece at a time."""

from __future__ import annotations

import bisect
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from wavecore._support import checks, extras
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array, PathLike
from wavecore.io._formats import netcdf, netcdf_files, stated_step
from wavecore.io._formats.raw import Raw
from wavecore.io._tables import recipes, reports, si
from wavecore.io._tables.recipes import RecordRecipe

if TYPE_CHECKING:
    import netCDF4

_OWN_NAMES = (netcdf.ELEVATION, netcdf.RESPONSE)
_CF_SURFACE = ("sea_surface_height", "sea_surface_elevation", "water_surface_height")
_USUAL_NAME = re.compile(r"(?i)z?eta|(\w*_)?elev(ation)?|heave|ssh|zs|wse|(xyz)?z_?displacement")
_BYTES_TO_READ = 64.0  # for each value: its copies, masks and times on the way to an even grid
_FEWEST_ROWS = 2  # in a piece, so that it shows the time step

_NO_SUCH_DATE = Kind("start dates that the Gregorian calendar lacks")


def pieces(
    path: PathLike, columns: Sequence[str | int] | None, start: float, piece_values: int | None
) -> Iterator[Raw]:
    """A first piece, which settles the grid, and then those from `start` seconds on.

    Each has about `piece_values` values. For None, the first holds the whole record.
    """
    with netcdf_files.opened(path) as file:
        record = _StoredRecord.find(file.data, columns)
        if piece_values is None:
            values = sum(variable.size for variable in record.variables)
            checks.memory(_BYTES_TO_READ * values, "reading it", "read a part, or in blocks")
        length = record.rows_in(piece_values)
        first = 0
        while first < record.rows:
            # The last piece takes the remainder too, which might be too short to stand alone.
            is_last = record.rows - first < 2 * length
            stop = record.rows if is_last else first + length
            raw = record.read(first, stop)
            file.release_pages()
            yield raw
            file.refuse_if_cut()
            first = stop
            if start and record.clock is not None:
                first = record.clock.row_to_resume_at(start, earliest=stop)


class _Clock(NamedTuple):
    """A variable of times, whose CF `units` are such as "seconds since 2020-01-01"."""

    variable: netCDF4.Variable
    unit: str
    """Empty if the file names none."""
    origin: str | None

    @classmethod
    def find(cls, data: netCDF4.Dataset, record: netCDF4.Variable) -> _Clock | None:
        """The times along one of a record's dimensions, if there are any."""
        for variable in data.variables.values():
            units = getattr(variable, "units", "")
            is_time = " since " in units or variable.name.lower() in ("time", "t")
            if is_time and variable.ndim == 1 and variable.dimensions[0] in record.dimensions:
                return cls.of(variable)
        return None

    @classmethod
    def of(cls, variable: netCDF4.Variable) -> _Clock:
        unit, *origins = re.split(r"\s+since\s+", getattr(variable, "units", ""))
        return cls(variable, unit, origins[0] if origins else None)

    @property
    def seconds_per_unit(self) -> float:
        return si.factor("time", self.unit or "s", "time")

    def seconds(self, first: int, stop: int) -> Array:
        return checks.series("time", self.variable[first:stop]) * self.seconds_per_unit

    def row_to_resume_at(self, start: float, earliest: int) -> int:
        """A row shortly before `start` seconds, found without reading all the times."""
        wanted = self.variable[0] + start / self.seconds_per_unit
        row = bisect.bisect_left(self.variable, wanted, earliest)
        return max(earliest, row - _FEWEST_ROWS)

    def date(self, seconds: float) -> pd.Timestamp | None:
        """The date of a time, as the file's calendar writes it; None for such as 30 February."""
        library = extras.load("netCDF4", "xarray")
        calendar = getattr(self.variable, "calendar", "standard")
        date = library.num2date(round(seconds * 1e3), f"milliseconds since {self.origin}", calendar)
        try:
            return pd.Timestamp(date.isoformat(), tz="UTC")
        except ValueError:
            return None


@dataclass(frozen=True)
class _StoredRecord:
    """Where a record is in an open file."""

    data: netCDF4.Dataset
    variables: list[netCDF4.Variable]
    chosen_probes: Sequence[str | int] | None
    """Which of the variables' probes to keep, or None for all."""
    axis: str
    """The dimension along which time runs."""
    clock: _Clock | None
    recipe: RecordRecipe | None

    @classmethod
    def find(cls, data: netCDF4.Dataset, columns: Sequence[str | int] | None) -> _StoredRecord:
        """`columns` name either variables, or probes of the usual variable."""
        if columns and set(columns) <= set(data.variables):
            variables = [data[str(name)] for name in columns]
            chosen_probes = None
        else:
            variables = [_usual_variable(data)]
            chosen_probes = columns
        clock = _Clock.find(data, variables[0])
        axis = _longest_axis(variables[0]) if clock is None else clock.variable.dimensions[0]
        recipe = recipes.of_record(recipes.decode(getattr(data, netcdf.RECIPE, "")))
        return cls(data, variables, chosen_probes, axis, clock, recipe)

    @property
    def rows(self) -> int:
        return len(self.data.dimensions[self.axis])

    def rows_in(self, values: int | None) -> int:
        """The rows that hold that many values of the first variable; all for None."""
        if values is None:
            return self.rows
        return max(values * self.rows // max(int(self.variables[0].size), 1), _FEWEST_ROWS)

    def read(self, first: int, stop: int) -> Raw:
        """Some rows. The piece that starts the file has its date, and names what is not read."""
        raw = self._probes(first, stop).select(self.chosen_probes)
        if self.clock is not None:
            time = self.clock.seconds(first, stop)
            start = self._start_date(self.clock, time, raw.findings) if first == 0 else None
            raw = replace(raw, time=time, start=start, doubt=_doubt(self.clock, time))
        else:
            step = stated_step.among(self._rates_and_steps())
            start = self._stated_start(raw.findings) if first == 0 else None
            raw = replace(raw, dt=step.dt, doubt=step.doubt, start=start)
        if first == 0:
            raw.findings.add_names(reports.VARIABLES_NOT_READ, self._unread_variables())
        return raw

    def _rates_and_steps(self) -> dict[str, float]:
        """Those in the attributes and the single numbers of a file without times, in Hz and s."""
        found = {}
        for holder in (self.data, self.variables[0]):
            for name in filter(stated_step.is_rate_or_step, holder.ncattrs()):
                value = np.asarray(holder.getncattr(name))
                if value.size == 1 and value.dtype.kind in "fiu":
                    found[name] = _as_typed(value)
        for name, variable in self.data.variables.items():
            if variable.size == 1 and stated_step.is_rate_or_step(name):
                kind, usual = ("frequency", "Hz") if stated_step.is_rate(name) else ("time", "s")
                unit = getattr(variable, "units", "") or usual
                found[name] = _as_typed(variable[...]) * si.factor(kind, unit, name)
        # CDIP's files have a rate for each instrument, which shares the prefix of its variables.
        own_rate = f"{self._instrument}SampleRate"
        return {own_rate: found[own_rate]} if own_rate in found else found

    @property
    def _instrument(self) -> str:
        """The "xyz" of CDIP's xyzZDisplacement."""
        return re.split(r"[^a-z]", self.variables[0].name)[0]

    def _stated_start(self, findings: Findings) -> pd.Timestamp | None:
        """CDIP's first sample is at its start time, less the delay of the buoy's filter."""
        start = self.data.variables.get(f"{self._instrument}StartTime")
        if start is None or start.size != 1:
            return None
        clock = _Clock.of(start)
        seconds = _as_typed(start[...]) * clock.seconds_per_unit
        delay = self.data.variables.get(f"{self._instrument}FilterDelay")
        if delay is not None and delay.size == 1:
            seconds -= np.nan_to_num(_as_typed(delay[...]))
        if np.isnan(seconds):
            return None
        return self._start_date(clock, np.array([seconds]), findings)

    def _probes(self, first: int, stop: int) -> Raw:
        values = []
        names: list[str] = []
        units: list[str] = []
        for variable in self.variables:
            probes = _as_probes(variable, self.axis, slice(first, stop))
            values.append(probes)
            names += self._names(variable, len(probes))
            units += self._units(variable, len(probes))
        return Raw(
            np.concatenate(values),
            names,
            units,
            recipe=self.recipe,
            lines=np.arange(first + 1, stop + 1),
            rows_before=first,
        )

    def _names(self, variable: netCDF4.Variable, probes: int) -> list[str]:
        if variable.name not in _OWN_NAMES:
            if probes == 1:
                return [variable.name]
            return [f"{variable.name} {i + 1}" for i in range(probes)]
        labels = self._labels(netcdf.PROBE_NAMES, probes)
        if labels:
            return labels
        if probes == 1 and self.recipe is not None and len(self.recipe.names) == 1:
            return self.recipe.names
        return [f"probe {i + 1}" for i in range(probes)]

    def _units(self, variable: netCDF4.Variable, probes: int) -> list[str]:
        if self.recipe is None or self.recipe.unit == "m":
            return [getattr(variable, "units", "m")] * probes
        return self._labels(netcdf.PROBE_UNITS, probes) or [self.recipe.unit] * probes

    def _labels(self, name: str, probes: int) -> list[str]:
        """A text for each probe, or none. Unlike the recipe, these hold for a subset by xarray."""
        if name not in self.data.variables or self.data[name].size != probes:
            return []
        return [str(label) for label in np.ravel(self.data[name][...])]

    def _start_date(self, clock: _Clock, time: Array, findings: Findings) -> pd.Timestamp | None:
        written_without_date = self.recipe is not None and not self.recipe.start
        if clock.origin is None or written_without_date:
            return None
        date = clock.date(time.min())
        if date is None:
            findings.add(_NO_SUCH_DATE)
        return date

    def _unread_variables(self) -> list[str]:
        read = [variable.name for variable in self.variables]
        if self.clock is not None:
            read.append(self.clock.variable.name)
        return [
            name
            for name, variable in self.data.variables.items()
            if self.axis in variable.dimensions and name not in read
        ]


def _as_typed(number: Array) -> float:
    """A single number, or NaN if it is masked. A 1.28 in single precision is still 1.28."""
    if np.ma.is_masked(number):
        return np.nan
    return float(str(np.ravel(number)[0]))


def _doubt(clock: _Clock, time: Array) -> str:
    if not clock.unit and (np.diff(time) == 1).all():
        return "its time has no unit, and may count the samples"
    return ""


def _usual_variable(data: netCDF4.Dataset) -> netCDF4.Variable:
    """The only one with wavecore's name, or else with a CF name, or else with a usual name."""
    every = data.variables.values()
    ours = [each for each in every if each.name in _OWN_NAMES]
    by_cf = [each for each in every if getattr(each, "standard_name", "").startswith(_CF_SURFACE)]
    usual = [each for each in every if _USUAL_NAME.fullmatch(each.name)]
    for found in (ours, by_cf, usual):
        if len(found) == 1:
            return found[0]
    raise ValueError(
        f"it needs a 'time' and one 'elevation' variable, but has {list(data.variables)}; name the "
        "elevation with columns="
    )


def _longest_axis(variable: netCDF4.Variable) -> str:
    if not variable.ndim:
        raise ValueError(f"{variable.name} is one number, and not a record")
    return str(variable.dimensions[int(np.argmax(variable.shape))])


def _as_probes(variable: netCDF4.Variable, time_axis: str, rows: slice) -> Array:
    """Some rows of a variable as (probes, rows). Dimensions of length 1 do not count."""
    long_dimensions = variable.ndim - variable.shape.count(1)
    if time_axis not in variable.dimensions or long_dimensions > 2:
        raise ValueError(f"{variable.name} runs over {variable.dimensions}, so it is not a record")
    part = tuple(rows if axis == time_axis else slice(None) for axis in variable.dimensions)
    values = checks.as_floats(variable.name, variable[part])
    time_last = np.moveaxis(values, variable.dimensions.index(time_axis), -1)
    return time_last.reshape(-1, time_last.shape[-1])
