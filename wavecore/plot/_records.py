"""The picture of one record and its analysis."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array, PathLike
from wavecore.analysis._analyze import Analysis, examine
from wavecore.analysis._crossings import WaveStatistics
from wavecore.plot import _figure, _spectra
from wavecore.spectra import Spectrum

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_FAULT_COLOURS = {"gap": "0.5", "spike": "C3", "flat": "C1"}
_PERIODS_BESIDE = 6  # mean periods that are shown on each side of the highest wave
_MOST_DOTS = 400  # wave heights, evenly spaced in the logarithm of their rank


def record(
    elevation: ArrayLike,
    *,
    dt: float,
    sea: Spectrum | None = None,
    analysis: Analysis | None = None,
    name: str = "Elevation",
    unit: str = "m",
    title: str | None = None,
    path: PathLike | None = None,
) -> Figure:
    """A record with its faults, its highest wave, its spectrum, and its wave heights.

    Args:
        elevation: The record, in m, with time as its last axis.
        dt: The time step, in s.
        sea: A spectrum to draw beside the record's own.
        analysis: What `analyze` returned for this record, if it was given options.
        name: The quantity, for the axes.
        unit: Its unit.
        title: A title above the picture.
        path: A .png, .svg or .pdf file to save it to.

    Returns:
        A matplotlib Figure.

    Examples:
        >>> import wavecore as wc
        >>> sea = wc.spectra.jonswap(hs=4, tp=10)
        >>> eta = wc.synthesize(sea, duration=1800, dt=0.5, seed=1)
        >>> figure = wc.plot.record(eta, dt=0.5, sea=sea, path="record.png")
    """
    values = checks.series("elevation", elevation, gaps=True)
    if analysis is None:
        analysis, _, too_short = examine(values, dt)
        if too_short:
            checks.warn(too_short)
    checks.instance("analysis", analysis, Analysis)
    if analysis.good.size != values.size:
        raise ValueError(
            f"analysis is of {analysis.good.size} samples, but elevation has {values.size}"
        )
    figure, panels = _figure.new("aaa;zsh", width=12, height=6.2, title=title)
    whole, close_up, spectra, heights = panels.values()
    _draw_trace(whole, values, dt, first_sample=0, linewidth=0.5)
    _draw_left_out(whole, analysis, dt)
    _draw_highest_wave(close_up, values, analysis, dt, unit)
    for panel in (whole, close_up):
        panel.set(xlabel="Time (s)", ylabel=_figure.literal(f"{name} ({unit})"))
    _draw_spectra(spectra, analysis.spectrum, sea, unit)
    _draw_heights(heights, analysis.waves, unit)
    return _figure.finish(figure, path)


def _draw_trace(panel: Axes, values: Array, dt: float, first_sample: int, linewidth: float) -> None:
    shown = _figure.envelope_indices(values)
    panel.plot((first_sample + shown) * dt, values[shown], linewidth=linewidth)
    last_sample = first_sample + values.size - 1
    panel.set_xlim(first_sample * dt, last_sample * dt)


def _draw_left_out(panel: Axes, analysis: Analysis, dt: float) -> None:
    """The tide or drift as a line, and each fault as a band across the panel."""
    if analysis.low:
        shown = _figure.envelope_indices(analysis.level)
        level = np.where(analysis.good, analysis.level, np.nan)
        panel.plot(shown * dt, level[shown], "k", linewidth=1, label="tide or drift")
        panel.legend(loc="upper right", title="Left out")
    for kind, colour in _FAULT_COLOURS.items():
        spans = [(fault.start, fault.duration) for fault in analysis.faults if fault.kind == kind]
        if not spans:
            continue
        panel.broken_barh(
            spans,
            (0, 1),
            transform=panel.get_xaxis_transform(),
            color=colour,
            alpha=0.4,
            label=kind,
            linewidth=1.5,
        )
        panel.legend(loc="upper right", ncols=4, title="Left out")


def _draw_highest_wave(
    panel: Axes, values: Array, analysis: Analysis, dt: float, unit: str
) -> None:
    """The record around its highest wave, or around its highest crest if it has no whole wave."""
    waves = analysis.waves
    about_level = np.where(analysis.good, values - analysis.level, np.nan)
    if waves.count:
        middle_sample = waves.start[np.argmax(waves.height)] / dt
        samples_beside = _PERIODS_BESIDE * waves.tz / dt
        highest = f"wave: {waves.hmax:.3g}"
    else:
        middle_sample = float(np.nanargmax(about_level))
        samples_beside = values.size / 4
        highest = f"crest: {waves.max_crest:.3g}"
    first = max(int(middle_sample - samples_beside), 0)
    stop = int(middle_sample + samples_beside)
    _draw_trace(panel, about_level[first:stop], dt, first_sample=first, linewidth=1.2)
    panel.set_title(f"Highest {highest} {_figure.literal(unit)}", fontsize=10)


def _draw_spectra(panel: Axes, measured: Spectrum, target: Spectrum | None, unit: str) -> None:
    seas = {"record": measured}
    if target is not None:
        seas["target"] = target
    _spectra.draw_densities(panel, seas)
    squared_unit = "m²" if unit == "m" else f"({unit})²"
    panel.set_ylabel(_figure.literal(f"Density ({squared_unit}/Hz)"))


def _draw_heights(panel: Axes, waves: WaveStatistics, unit: str) -> None:
    """The share of the waves above each height H, beside Rayleigh's exp(−2 (H/Hm0)²)."""
    panel.set(xlabel=_figure.literal(f"Height ({unit})"), ylabel="Share that is higher")
    if not waves.count:
        return
    descending = np.sort(waves.height)[::-1]
    count = descending.size
    rank = np.unique(np.geomspace(1, count, _MOST_DOTS).astype(int))
    panel.semilogy(descending[rank - 1], rank / (count + 1), ".", label="waves")
    height = np.linspace(0, descending[0], 100)
    rayleigh = np.exp(-2 * (height / waves.hm0) ** 2)
    panel.semilogy(height, rayleigh, label="Rayleigh")
    panel.set_ylim(0.1 / count, 1.5)
    panel.legend(frameon=False)
