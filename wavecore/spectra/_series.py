"""Spectra in time order."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.constants import DENSITY, GRAVITY
from wavecore._support.types import Array
from wavecore.spectra import _queries, _statistics_table
from wavecore.spectra._bands import BandRows
from wavecore.spectra._models import jonswap
from wavecore.spectra._spectrum import Spectrum
from wavecore.spectra._state_model import StateModel

if TYPE_CHECKING:
    import pandas as pd

_MOSTLY_WHOLE = 0.75  # With fewer whole rows, the usual step may itself span a missing one.


def _as_times(name: str, time: Any) -> Any:
    """Seconds as floats, or dates as a UTC DatetimeIndex; a date without a zone is UTC."""
    import pandas as pd

    index = pd.Index(time)
    if index.dtype.kind == "m":
        index = index.total_seconds()
    if index.dtype.kind in "fiu":
        return checks.series(name, index.to_numpy())
    try:
        dates = pd.DatetimeIndex(pd.to_datetime(index, utc=True, format="ISO8601"))
        if dates.hasnans:
            raise ValueError
    except (ValueError, TypeError):
        shown = checks.show(index[0] if len(index) == 1 else time)
        raise ValueError(
            f"{name} must be seconds or dates such as 1996-01-15T12:00, got {shown}"
        ) from None
    return dates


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

    def __init__(self, time: ArrayLike, spectra: Sequence[Spectrum]) -> None:
        self.time = _as_times("time", time)
        self.report: dict[str, int] = {}
        self._spectra = spectra
        if not len(spectra) == len(self.time) > 0:
            raise ValueError(
                "time and spectra must have the same length, at least 1; "
                f"got {len(self.time)} and {len(spectra)}"
            )
        checks.instance("each of spectra", spectra[0], Spectrum)
        if (backwards := np.flatnonzero(np.diff(elapsed(self)) <= 0)).size:
            before, after = self.time[backwards[0] : backwards[0] + 2]
            raise ValueError(f"time must ascend, but {after} follows {before}")

    @classmethod
    def from_table(
        cls,
        time: ArrayLike,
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
        times = _as_times("time", time)
        columns = {name: checks.array(name, v, gaps=True) for name, v in parameters.items()}
        for name, column in columns.items():
            if column.shape not in ((), (len(times),)):
                raise ValueError(f"{name} must have one value or {len(times)}, got {column.shape}")
        table = np.array([np.broadcast_to(c, len(times)) for c in columns.values()], ndmin=2).T
        whole = np.isfinite(table).all(axis=1)
        if not whole.any():
            raise ValueError(f"no row has all of {', '.join(columns) or 'the parameters'}")
        state_model = StateModel.of(model)
        spectra = []
        for when, row in zip(times[whole], table[whole], strict=True):
            try:
                given = dict(zip(columns, row.tolist(), strict=True))
                spectra.append(state_model.spectrum(given))
            except ValueError as error:
                raise ValueError(f"at time {when}: {error}") from None
        series = cls(times[whole], spectra)
        series.report = {} if whole.all() else {"missing spectra": int((~whole).sum())}
        if not (whole[0] and whole[-1]) or whole.mean() <= _MOSTLY_WHOLE:
            checks.reported("the table", series.report)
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
        sea = checks.instance("each of spectra", self._spectra[index], Spectrum)
        return replace(sea, time=time)

    def at(self, time: Any) -> Spectrum:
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
        water = checks.depth(depth), checks.positive("rho", rho), checks.positive("g", g)
        return _statistics_table.table(self._spectra, self.time, *water)

    def __repr__(self) -> str:
        return f"<SpectrumSeries of {len(self)} from {self.time[0]} to {self.time[-1]}>"


def elapsed(series: SpectrumSeries) -> Array:
    """Each spectrum's time in seconds from the first."""
    since = series.time - series.time[0]
    return since if isinstance(since, np.ndarray) else since.total_seconds().to_numpy()


def highest_frequency(series: SpectrumSeries) -> float:
    """The frequency above which every one of the spectra is zero."""
    spectra = series._spectra  # noqa: SLF001
    seas = spectra[:1] if isinstance(spectra, BandRows) else spectra
    checked = (checks.instance("each of spectra", sea, Spectrum) for sea in seas)
    return max(map(_queries.highest_frequency, checked))


def locate(series: SpectrumSeries, time: Any) -> int:
    """The index of the spectrum at exactly this time."""
    when = _as_times("time", [time])
    if type(when) is not type(series.time):
        raise ValueError(f"time must be like {series.time[0]}, got {checks.show(time)}")
    nearest = int(np.argmin(abs(series.time - when[0])))
    if series.time[nearest] != when[0]:
        raise ValueError(
            f"there is no spectrum at {when[0]}; the nearest is at {series.time[nearest]} "
            f"(the series runs from {series.time[0]} to {series.time[-1]})"
        )
    return nearest


def starting(series: SpectrumSeries, time: Any) -> SpectrumSeries:
    """The series from this time on. Between two spectra it starts with their blend."""
    when = _as_times("time", [time])
    inside = type(when) is type(series.time) and series.time[0] < when[0] < series.time[-1]
    if not inside or when[0] in series.time:
        return series[locate(series, time) :]
    after = int(np.searchsorted(series.time, when[0]))
    w = float((when[0] - series.time[after - 1]) / (series.time[after] - series.time[after - 1]))
    blend = _queries.scaled(series[after - 1], 1 - w) + _queries.scaled(series[after], w)
    rest = series[after:]
    return SpectrumSeries([when[0], *rest.time], [blend, *rest])
