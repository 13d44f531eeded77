"""Spectra in time order."""

from __future__ import annotations

import datetime
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.constants import DENSITY, GRAVITY
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array, Scalar
from wavecore.spectra import _queries, _statistics_table
from wavecore.spectra._bands import BandRows
from wavecore.spectra._models import jonswap
from wavecore.spectra._spectrum import Spectrum
from wavecore.spectra._state_model import StateModel

if TYPE_CHECKING:
    import pandas as pd

    Times: TypeAlias = Array | pd.DatetimeIndex
    """Seconds, or UTC dates."""

TimeLike = Scalar | str | datetime.date | datetime.timedelta | np.datetime64 | np.timedelta64

MISSING_SPECTRA = Kind("missing spectra")

_MOSTLY_COMPLETE = 0.75  # With fewer complete rows, the usual step may itself span a missing one.


def _as_times(time: ArrayLike | Sequence[TimeLike]) -> Times:
    """A user's times as seconds or as UTC dates. A date without a zone is UTC."""
    import pandas as pd

    index = pd.Index(time)
    if index.dtype.kind == "m":  # spans of time
        index = index.total_seconds()
    if index.dtype.kind in "fiu":
        return checks.series("time", index.to_numpy())
    try:
        dates = pd.DatetimeIndex(pd.to_datetime(index, utc=True, format="ISO8601"))
    except (ValueError, TypeError):
        dates = None
    if dates is None or dates.hasnans:
        shown = checks.show(index[0] if len(index) == 1 else time)
        raise ValueError(f"time must be seconds or dates such as 1996-01-15T12:00, got {shown}")
    return dates


def _parameter_rows(parameters: Mapping[str, ArrayLike], count: int) -> Array:
    """A user's columns, or single values, as a table of (count, parameters). NaN is allowed."""
    columns = {name: checks.array(name, given, gaps=True) for name, given in parameters.items()}
    rows = np.empty((count, len(columns)))
    for position, (name, column) in enumerate(columns.items()):
        if column.shape not in ((), (count,)):
            raise ValueError(f"{name} must have one value or {count}, got {column.shape}")
        rows[:, position] = column
    return rows


def _report_of_missing_rows(is_complete: Array) -> dict[str, int]:
    """Count the rows that are left out, and warn unless they leave gaps that a stream will see."""
    findings = Findings()
    findings.add(MISSING_SPECTRA, np.count_nonzero(~is_complete))
    has_both_ends = is_complete[0] and is_complete[-1]
    if has_both_ends and is_complete.mean() > _MOSTLY_COMPLETE:
        return findings.report()
    return findings.announce("the table")


def _checked_spectrum(sea: object) -> Spectrum:
    """A series checks each spectrum as it is used, since they may be made on demand."""
    return checks.instance("each of spectra", sea, Spectrum)


class SpectrumSeries(Sequence[Spectrum]):
    """A sequence of Spectrum with ascending `time`, in seconds or as UTC dates.

    `wavecore.stream` follows one as a changing sea. `report` counts what a reader left out.

    Args:
        time: The time of each spectrum, in s or as dates.
        spectra: A `Spectrum` for each time.

    Examples:
        >>> series = SpectrumSeries.from_table([0, 3600], hs=[2, 3], tp=[8, 9])
        >>> round(series.at(3600).hm0, 6)
        3.0
    """

    def __init__(self, time: ArrayLike | Sequence[TimeLike], spectra: Sequence[Spectrum]) -> None:
        self.time: Times = _as_times(time)
        self.report: dict[str, int] = {}
        self._spectra = spectra
        if len(spectra) != len(self.time) or len(spectra) == 0:
            raise ValueError(
                "time and spectra must have the same length, at least 1; "
                f"got {len(self.time)} and {len(spectra)}"
            )
        _checked_spectrum(spectra[0])
        backward_steps = np.flatnonzero(np.diff(elapsed(self)) <= 0)
        if backward_steps.size:
            before = self.time[backward_steps[0]]
            after = self.time[backward_steps[0] + 1]
            raise ValueError(f"time must ascend, but {after} follows {before}")

    @classmethod
    def from_table(
        cls,
        time: ArrayLike | Sequence[TimeLike],
        *,
        model: Callable[..., Spectrum] = jonswap,
        **parameters: ArrayLike,
    ) -> SpectrumSeries:
        """A model's spectra for columns of parameters, such as `hs` and `tp`, and `direction`.

        A row with a NaN is left out, and counted in `report`. A stream warns of the gap that it
        leaves; where there would be none to see, as at either end, the warning comes from here.

        Args:
            time: The time of each row, in s or as dates.
            model: The function of `wavecore.spectra` that makes each spectrum.
            **parameters: A column, or one value, for each of the model's parameters, in its units.

        Returns:
            The series.

        Examples:
            >>> import wavecore as wc
            >>> len(wc.SpectrumSeries.from_table([0, 3600], hs=[2, 5], tp=[7, 10]))
            2
        """
        times = _as_times(time)
        rows = _parameter_rows(parameters, len(times))
        is_complete = np.asarray(np.isfinite(rows).all(axis=1))
        if not parameters or not is_complete.any():
            raise ValueError(f"no row has all of {', '.join(parameters) or 'the parameters'}")

        state_model = StateModel.of(model)
        spectra = []
        for when, row in zip(times[is_complete], rows[is_complete].tolist(), strict=True):
            try:
                spectra.append(state_model.spectrum(dict(zip(parameters, row, strict=True))))
            except ValueError as error:
                raise ValueError(f"at time {when}: {error}") from None
        series = cls(times[is_complete], spectra)
        series.report = _report_of_missing_rows(is_complete)
        return series

    def __len__(self) -> int:
        return len(self.time)

    @overload
    def __getitem__(self, index: int) -> Spectrum: ...
    @overload
    def __getitem__(self, index: slice) -> SpectrumSeries: ...
    def __getitem__(self, index: int | slice) -> Spectrum | SpectrumSeries:
        if isinstance(index, slice):
            return SpectrumSeries(self.time[index], self._spectra[index])
        time = self.time[index]
        return replace(_checked_spectrum(self._spectra[index]), time=time)

    def at(self, time: TimeLike) -> Spectrum:
        """The spectrum at exactly this time. The error for any other names the nearest.

        Args:
            time: In s or as a date, as the series' own times are.

        Returns:
            The spectrum.

        Examples:
            >>> import wavecore as wc
            >>> storm = wc.SpectrumSeries.from_table([0, 3600], hs=[2, 5], tp=[7, 10])
            >>> round(storm.at(3600).hm0, 6)
            5.0
        """
        return self[locate(self, time)]

    def figures(
        self, *, depth: float = math.inf, rho: float = DENSITY, g: float = GRAVITY
    ) -> pd.DataFrame:
        """Each spectrum's `hm0` (m), `te`, `tm01`, `tm02` (s) and `energy_flux` (W/m), by time.

        Args:
            depth: The water depth, in m.
            rho: The density of the water, in kg/m³.
            g: The acceleration of gravity, in m/s².

        Returns:
            A table with a row for each spectrum.

        Examples:
            >>> series = SpectrumSeries.from_table([0, 3600], hs=[2, 3], tp=[8, 9])
            >>> series.figures()["hm0"].round(6).tolist()
            [2.0, 3.0]
        """
        depth = checks.depth(depth)
        rho = checks.positive("rho", rho)
        g = checks.positive("g", g)
        return _statistics_table.table(self._spectra, self.time, depth, rho, g)

    def __repr__(self) -> str:
        return f"<SpectrumSeries of {len(self)} from {self.time[0]} to {self.time[-1]}>"


def elapsed(series: SpectrumSeries) -> Array:
    """Each spectrum's time in seconds from the first."""
    since_first = series.time - series.time[0]
    if isinstance(since_first, np.ndarray):
        return since_first
    return np.asarray(since_first.total_seconds())


def highest_frequency(series: SpectrumSeries) -> float:
    """The frequency above which every one of the spectra is zero."""
    spectra = series._spectra  # noqa: SLF001
    if isinstance(spectra, BandRows):
        # They all have the same bands.
        return _queries.highest_frequency(spectra[0])
    return max(_queries.highest_frequency(_checked_spectrum(sea)) for sea in spectra)


def _as_time_of(series: SpectrumSeries, time: TimeLike) -> float | pd.Timestamp:
    """A user's time, which must be in seconds or a date as the series' own times are."""
    times = _as_times([time])
    if type(times) is not type(series.time):
        raise ValueError(f"time must be like {series.time[0]}, got {checks.show(time)}")
    return times[0]


def locate(series: SpectrumSeries, time: TimeLike) -> int:
    """The index of the spectrum at exactly this time."""
    when = _as_time_of(series, time)
    nearest = int(np.argmin(abs(series.time - when)))
    if series.time[nearest] != when:
        raise ValueError(
            f"there is no spectrum at {when}; the nearest is at {series.time[nearest]} "
            f"(the series runs from {series.time[0]} to {series.time[-1]})"
        )
    return nearest


def starting(series: SpectrumSeries, time: TimeLike) -> SpectrumSeries:
    """The series from this time on. Between two spectra it starts with their blend."""
    times = series.time
    when = _as_time_of(series, time)
    is_between_spectra = times[0] < when < times[-1] and when not in times
    if not is_between_spectra:
        return series[locate(series, time) :]

    after = int(np.searchsorted(times, when))
    before = after - 1
    fraction = float((when - times[before]) / (times[after] - times[before]))
    blend = _queries.scaled(series[before], 1 - fraction) + _queries.scaled(series[after], fraction)
    rest = series[after:]
    return SpectrumSeries([when, *rest.time], [blend, *rest])
