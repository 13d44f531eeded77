"""Pictures of buoy stations, after Blackledge et al. (2013)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array, PathLike
from wavecore.plot import _figure, _labels
from wavecore.resource import ScalingLaw, drop_null_rows, fit_levy
from wavecore.resource._buoy_records import hourly_wind
from wavecore.resource._sliding_index import quiet_sliding_index

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_FEWEST_VALUES = 3  # of a quantity, to draw it
_FEWEST_HOURS = 32  # of wind, to fit a Lévy index
_LONGEST_WINDOW = 1024  # hours, of the sliding Lévy index
_LONGEST_JOINED = np.timedelta64(2, "D")  # A line is broken across a longer gap.
_MOST_BINS = 100
_FINEST_STEP = 1e-6  # of a sensor's readings


class _Row(NamedTuple):
    """A quantity of a buoy's table, and the letters of its panels."""

    column: str
    label: str
    series: str
    histogram: str
    rayleigh: str

    @property
    def mosaic(self) -> str:
        return 2 * self.series + self.histogram + self.rayleigh


_WIND = _Row("wind_speed", "Wind speed (m/s)", series="a", histogram="b", rayleigh="c")
_WAVES = _Row("wave_height", "Wave height (m)", series="d", histogram="e", rayleigh="f")
_WIND_SPECTRUM = "g"
_SLIDING_INDEX = "h"


def station(
    record: pd.DataFrame, *, title: str | None = None, path: PathLike | None = None
) -> Figure:
    """A `read_buoy` record: series, histograms, Rayleigh plots and the wind's Lévy index.

    Args:
        record: A station's table, from `wavecore.io.read_buoy`.
        title: A title above the picture.
        path: A .png, .svg or .pdf file to save it to.

    Returns:
        A matplotlib Figure.

    Examples:
        >>> import numpy as np
        >>> import pandas as pd
        >>> import wavecore as wc
        >>> hours = pd.date_range("2020", periods=500, freq="h", tz="UTC")
        >>> heights = np.random.default_rng(1).rayleigh(1.5, 500)
        >>> figure = wc.plot.station(pd.DataFrame({"wave_height": heights}, hours))
    """
    table = drop_null_rows(record)
    rows = [row for row in (_WIND, _WAVES) if _can_draw(table, row.column)]
    if not rows:
        raise ValueError(f"record has too few values to draw: {len(table)} whole row(s)")
    wind = _wind_for_levy_index(table)
    mosaic = [row.mosaic for row in rows]
    if wind is not None:
        mosaic.append(2 * _SLIDING_INDEX + 2 * _WIND_SPECTRUM)
    height = 0.4 + 2.9 * len(mosaic)
    figure, panels = _figure.new(";".join(mosaic), width=13, height=height, title=title)
    against_time = [panels[row.series] for row in rows]
    for row in rows:
        known = table[row.column].dropna()
        values = known.to_numpy()
        _draw_series(panels[row.series], known.index, values, row.label)
        _draw_histogram(panels[row.histogram], values, row.label)
        _draw_rayleigh_plot(panels[row.rayleigh], values, row.label)
    if wind is not None:
        _draw_wind_spectrum(panels[_WIND_SPECTRUM], wind)
        _draw_sliding_index(panels[_SLIDING_INDEX], wind)
        against_time.append(panels[_SLIDING_INDEX])
    _share_time_axis(against_time)
    return _figure.finish(figure, path)


def scaling_law(
    gamma: ArrayLike,
    energy: ArrayLike,
    law: ScalingLaw,
    *,
    names: Sequence[str] = (),
    title: str | None = None,
    path: PathLike | None = None,
) -> Figure:
    """Stations' energies (J/m²) against their Lévy indices, with a law and its 95% interval.

    Args:
        gamma: The Lévy index of each station's wind.
        energy: Each station's wave energy, in J/m².
        law: The `ScalingLaw` to draw.
        names: A label for each station.
        title: A title above the picture.
        path: A .png, .svg or .pdf file to save it to.

    Returns:
        A matplotlib Figure.

    Examples:
        >>> import wavecore as wc
        >>> gamma, energy = [1.2, 1.3, 1.4, 1.5, 1.6], [2000, 3100, 3900, 6200, 8000]
        >>> law = wc.resource.ScalingLaw.fit(gamma, energy)
        >>> figure = wc.plot.scaling_law(gamma, energy, law, names=list("ABCDE"))
    """
    indices = checks.series("gamma", gamma)
    kilojoules = checks.series("energy", energy) / 1000
    if len(names) > indices.size:
        raise ValueError(f"there are {len(names)} names for {indices.size} stations")
    figure, panels = _figure.new("l", width=7, height=4.8, title=title)
    panel = panels["l"]
    grid = np.linspace(0.95 * indices.min(), 1.05 * indices.max(), 100)
    estimate, low, high = (joules / 1000 for joules in law.predict(grid))
    panel.fill_between(grid, low, high, color="C1", alpha=0.15, label="95% prediction interval")
    panel.semilogy(grid, estimate, "C1", label=f"law fitted to {law.stations} stations")
    panel.semilogy(indices, kilojoules, "o", label="stations")
    panel.set(xlabel="Lévy index γ", ylabel="Energy of the mean height (kJ/m²)")
    # A very wide interval would otherwise press the stations against the foot of the panel.
    panel.set_ylim(top=min(panel.get_ylim()[1], 30 * kilojoules.max()))
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    _labels.name_points(figure, panel, names, np.column_stack([indices, kilojoules]))
    return _figure.finish(figure, path)


def _can_draw(table: pd.DataFrame, column: str) -> bool:
    return column in table and table[column].count() >= _FEWEST_VALUES


def _wind_for_levy_index(table: pd.DataFrame) -> pd.Series | None:
    """The hourly wind, if there is enough of it and it varies."""
    if not _can_draw(table, _WIND.column):
        return None
    wind = hourly_wind(table)
    if len(wind) < _FEWEST_HOURS or wind.nunique() == 1:
        return None
    return wind


def _share_time_axis(panels: list[Axes]) -> None:
    for panel in panels[1:]:
        panel.sharex(panels[0])
    panels[0].autoscale(axis="x")
    panels[-1].set_xlabel("Time (UTC)")


def _draw_series(panel: Axes, time: pd.DatetimeIndex, values: Array, label: str) -> None:
    from matplotlib.dates import ConciseDateFormatter

    dates = time.tz_localize(None).to_numpy()
    after_gap = np.flatnonzero(np.diff(dates) > _LONGEST_JOINED) + 1
    # matplotlib lifts the pen at a NaN.
    broken_dates = np.insert(dates, after_gap, dates[after_gap])
    broken_values = np.insert(values, after_gap, np.nan)
    panel.plot(broken_dates, broken_values, linewidth=0.5)
    panel.xaxis.set_major_formatter(ConciseDateFormatter(panel.xaxis.get_major_locator()))
    panel.set_ylabel(label)


def _draw_histogram(panel: Axes, values: Array, label: str) -> None:
    # Each bin holds a whole number of the sensor's steps, or the histogram would look like a comb.
    step = _sensor_step(values)
    bin_width = step * np.ceil(values.max() / _MOST_BINS / step)
    edges = np.arange(-step / 2, values.max() + bin_width, bin_width)
    panel.hist(values, edges)
    panel.set(xlabel=label, ylabel="Samples")


def _sensor_step(values: Array) -> float:
    """The usual difference between one reading and the next that is possible."""
    distinct = np.unique(values)
    if distinct.size == 1:
        return 1.0
    return max(float(np.median(np.diff(distinct))), _FINEST_STEP)


def _draw_rayleigh_plot(panel: Axes, values: Array, label: str) -> None:
    """Sorted values against the quantile √(−2 ln(1 − p)), where a Rayleigh sample is a line."""
    probability = (np.arange(values.size) + 0.5) / values.size
    quantile = np.sqrt(-2 * np.log1p(-probability))
    ascending = np.sort(values)
    line = np.polyfit(quantile, ascending, deg=1)
    panel.plot(quantile, ascending, ".", markersize=2, rasterized=True)
    panel.plot(quantile, np.polyval(line, quantile), linewidth=1)
    panel.set(xlabel="Rayleigh quantile", ylabel=label)


def _draw_wind_spectrum(panel: Axes, wind: pd.Series) -> None:
    """The spectrum, with the power law that each regression fits to it."""
    least_squares = fit_levy(wind, method="least-squares", dt=3600)
    orthogonal = fit_levy(wind, method="orthogonal", dt=3600)
    power = least_squares.power
    panel.loglog(least_squares.frequency, power, linewidth=0.4)
    panel.set_ylim(power.min(), 30 * power.max())
    for method, fit, style in (
        ("least-squares", least_squares, "C1"),
        ("orthogonal", orthogonal, "C2--"),
    ):
        power_law = np.exp(fit.intercept) * fit.frequency**fit.slope
        panel.loglog(fit.frequency, power_law, style, label=f"{method}: γ = {fit.gamma:.2f}")
    panel.set(xlabel="Frequency (Hz)", ylabel="Wind spectrum ((m/s)²/Hz)")
    panel.legend(frameon=False, loc="lower left")


def _draw_sliding_index(panel: Axes, wind: pd.Series) -> None:
    window = min(_LONGEST_WINDOW, wind.size // 2)
    gamma = quiet_sliding_index(np.array(wind), window)
    window_ends = wind.index[window - 1 :]
    _draw_series(panel, window_ends, gamma, f"γ of the last {window} samples")
