"""Pictures of buoy stations, after Blackledge et al. (2013)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array, PathLike
from wavecore.plot import _figure, _labels
from wavecore.resource import ScalingLaw, drop_null_rows, fit_levy
from wavecore.resource._levy import Estimator
from wavecore.resource._sliding import Slider
from wavecore.resource._stations import hourly_wind

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def _dated(panel: Axes, time: pd.DatetimeIndex, values: Array, label: str) -> None:
    """A series against time, broken wherever more than two days are missing."""
    from matplotlib.dates import ConciseDateFormatter

    dates = time.tz_localize(None).to_numpy()
    breaks = np.flatnonzero(np.diff(dates) > np.timedelta64(2, "D")) + 1
    panel.plot(
        np.insert(dates, breaks, dates[breaks]), np.insert(values, breaks, np.nan), linewidth=0.5
    )
    panel.xaxis.set_major_formatter(ConciseDateFormatter(panel.xaxis.get_major_locator()))
    panel.set_ylabel(label)


def _distribution(histogram: Axes, probability: Axes, values: Array, label: str) -> None:
    # Bins are whole numbers of the sensor's step, or the histogram would look like a comb.
    step = max(np.median(np.diff(np.unique(values))) if np.ptp(values) else 1, 1e-6)
    width = step * np.ceil(values.max() / 100 / step)
    histogram.hist(values, np.arange(-step / 2, values.max() + width, width))
    histogram.set(xlabel=label, ylabel="Samples")
    chance = (np.arange(values.size) + 0.5) / values.size
    standard, ordered = np.sqrt(-2 * np.log1p(-chance)), np.sort(values)
    probability.plot(standard, ordered, ".", markersize=2, rasterized=True)
    probability.plot(standard, np.polyval(np.polyfit(standard, ordered, 1), standard), linewidth=1)
    probability.set(xlabel="Rayleigh quantile", ylabel=label)


def _levy(spectrum: Axes, sliding: Axes, wind: pd.Series) -> None:
    for method, style in (("least-squares", "C1"), ("orthogonal", "C2--")):
        fit = fit_levy(wind, method=method, dt=3600)
        if not spectrum.lines:
            spectrum.loglog(fit.frequency, fit.power, linewidth=0.4)
            spectrum.set_ylim(fit.power.min(), 30 * fit.power.max())
        line = np.exp(fit.intercept) * fit.frequency**fit.slope
        spectrum.loglog(fit.frequency, line, style, label=f"{method}: γ = {fit.gamma:.2f}")
    spectrum.set(xlabel="Frequency (Hz)", ylabel="Wind spectrum ((m/s)²/Hz)")
    spectrum.legend(frameon=False, loc="lower left")
    window = min(1024, wind.size // 2)
    gamma = np.empty(wind.size - window + 1)
    Slider(Estimator(window, "least-squares", None, 1.0, None, False)).fill(
        np.array(wind), 1, gamma
    )
    _dated(sliding, wind.index[window - 1 :], gamma, f"γ of the last {window} samples")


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
    rows = drop_null_rows(record)
    labels = {"wind_speed": "Wind speed (m/s)", "wave_height": "Wave height (m)"}
    keys = {"wind_speed": "abc", "wave_height": "def"}
    present = [name for name in labels if name in rows and rows[name].count() > 2]
    if not present:
        raise ValueError(f"record has too few values to draw: {len(rows)} whole row(s)")
    wind = hourly_wind(rows) if "wind_speed" in present else rows.iloc[:0]
    indexed = len(wind) >= 32 and wind.nunique() > 1
    mosaic = [keys[name][0] + keys[name] for name in present] + ["hhgg"] * indexed
    figure, panels = _figure.new(";".join(mosaic), 13, 0.4 + 2.9 * len(mosaic), title)
    for name in present:
        series, histogram, probability = (panels[key] for key in keys[name])
        known = rows[name].dropna()
        _dated(series, known.index, known.to_numpy(), labels[name])
        _distribution(histogram, probability, known.to_numpy(), labels[name])
    if indexed:
        _levy(panels["g"], panels["h"], wind)
    stacked = [panels[key] for key in "adh" if key in panels]
    for panel in stacked[1:]:
        panel.sharex(stacked[0])
    stacked[0].autoscale(axis="x")
    stacked[-1].set_xlabel("Time (UTC)")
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
    x, y = checks.series("gamma", gamma), checks.series("energy", energy) / 1000
    if len(names) > x.size:
        raise ValueError(f"there are {len(names)} names for {x.size} stations")
    figure, panels = _figure.new("l", 7, 4.8, title)
    panel, grid = panels["l"], np.linspace(0.95 * x.min(), 1.05 * x.max(), 100)
    middle, low, high = (values / 1000 for values in law.predict(grid))
    panel.fill_between(grid, low, high, color="C1", alpha=0.15, label="95% prediction interval")
    panel.semilogy(grid, middle, "C1", label=f"law fitted to {law.stations} stations")
    panel.semilogy(x, y, "o", label="stations")
    panel.set(xlabel="Lévy index γ", ylabel="Energy of the mean height (kJ/m²)")
    panel.set_ylim(top=min(panel.get_ylim()[1], 30 * y.max()))
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    _labels.name_points(figure, panel, names, np.c_[x, y])
    return _figure.finish(figure, path)
