"""Pictures of spectra, records and forecasts."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array, PathLike
from wavecore.analysis._analyze import Analysis, examine
from wavecore.analysis._crossings import WaveStatistics
from wavecore.plot import _figure
from wavecore.spectra import Spectrum, _queries

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_FAULT_COLOURS = {"gap": "0.5", "spike": "C3", "flat": "C1"}


def _densities(panel: Axes, seas: Mapping[str, Spectrum]) -> None:
    top = max(
        min(1.2 * _queries.frequency_quantile(sea, 0.99), 8 / sea.tp) for sea in seas.values()
    )
    f = np.linspace(0, top, 800)
    lines = [panel.plot(f, sea(f))[0] for sea in seas.values()]
    panel.set(xlabel="Frequency (Hz)", ylabel="Density (m²/Hz)", xlim=(0, top), ylim=0)
    if any(seas):
        panel.legend(lines, [" " + _figure.literal(name) for name in seas], frameon=False)


def spectrum(
    sea: Spectrum | Mapping[str, Spectrum],
    *,
    title: str | None = None,
    path: PathLike | None = None,
) -> Figure:
    """One spectrum, with its directions if it is short-crested; or several, by label.

    Args:
        sea: A `Spectrum`, or a dict of them by label.
        title: A title above the picture.
        path: A .png, .svg or .pdf file to save it to.

    Returns:
        A matplotlib Figure.

    Examples:
        >>> import wavecore as wc
        >>> sea = wc.spectra.jonswap(hs=4, tp=10)
        >>> figure = wc.plot.spectrum(sea, path="spectrum.png")
    """
    seas = sea if isinstance(sea, Mapping) else {"": checks.instance("sea", sea, Spectrum)}
    spread = isinstance(sea, Spectrum) and all(
        part.spreading for part in _queries.wave_systems(sea)
    )
    figure, panels = _figure.new("sd" if spread else "s", 11 if spread else 7, 4, title)
    _densities(panels["s"], seas)
    if spread:
        f, angle = np.linspace(0, panels["s"].get_xlim()[1], 300), np.arange(-180.0, 181.0)
        density = seas[""].directional(f, angle[:, None])
        if np.cos(np.radians(angle)) @ density.sum(axis=1) < 0:  # Keep the peak off the edge.
            angle, density = angle + 180, seas[""].directional(f, angle[:, None] + 180)
        mesh = panels["d"].pcolormesh(f, angle, density, cmap="Blues", rasterized=True)
        panels["d"].set(xlabel="Frequency (Hz)", ylabel="Direction of travel (degrees from +x)")
        panels["d"].set_yticks(angle[::90])
        figure.colorbar(mesh, label="Density (m²/Hz/degree)")
    return _figure.finish(figure, path)


def _trace(panel: Axes, values: Array, dt: float, first: int, label: str, width: float) -> None:
    shown = _figure.envelope_indices(values)
    panel.plot((first + shown) * dt, values[shown], linewidth=width)
    panel.set(xlabel="Time (s)", ylabel=_figure.literal(label))
    panel.set_xlim(first * dt, (first + values.size - 1) * dt)


def _heights(panel: Axes, waves: WaveStatistics) -> None:
    height = np.sort(waves.height)[::-1]
    shown = np.unique(np.geomspace(1, height.size, 400).astype(int))
    panel.semilogy(height[shown - 1], shown / (height.size + 1), ".", label="waves")
    grid = np.linspace(0, height[0], 100)
    panel.semilogy(grid, np.exp(-2 * (grid / waves.hm0) ** 2), label="Rayleigh")
    panel.set_ylim(0.1 / height.size, 1.5)
    panel.legend(frameon=False)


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
    """A record with its faults, its highest wave, its spectrum beside `sea`, and wave heights.

    `analysis` is the record's `analyze`, if that was given options.

    Args:
        elevation: The record, in m, with time as its last axis.
        dt: The time step, in s.
        sea: A spectrum to draw beside the record's own.
        analysis: What `analyze` returned for this record.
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
    x = checks.series("elevation", elevation, gaps=True)
    found = examine(x, dt) if analysis is None else checks.instance("analysis", analysis, Analysis)
    if found.good.size != x.size:
        raise ValueError(f"analysis is of {found.good.size} samples, but elevation has {x.size}")
    waves, label = found.waves, f"{name} ({unit})"
    figure, panels = _figure.new("aaa;zsh", 12, 6.2, title)
    _trace(panels["a"], x, dt, 0, label, 0.5)
    if found.low:
        shown = _figure.envelope_indices(found.level)
        level = np.where(found.good, found.level, np.nan)
        panels["a"].plot(shown * dt, level[shown], "k", linewidth=1, label="tide or drift")
        panels["a"].legend(loc="upper right", title="Left out")
    for kind, colour in _FAULT_COLOURS.items():
        if spans := [fault[1:] for fault in found.faults if fault.kind == kind]:
            style = {"color": colour, "alpha": 0.4, "label": kind, "linewidth": 1.5}
            panels["a"].broken_barh(
                spans, (0, 1), transform=panels["a"].get_xaxis_transform(), **style
            )
            panels["a"].legend(loc="upper right", ncols=4, title="Left out")
    own = np.where(found.good, x - found.level, np.nan)
    middle, reach = float(np.nanargmax(own)), x.size / 4
    if waves.count:
        middle, reach = waves.start[np.argmax(waves.height)] / dt, 6 * waves.tz / dt
    first = max(int(middle - reach), 0)
    _trace(
        panels["z"],
        own[first : int(middle + reach)],
        dt,
        first,
        label,
        1.2,
    )
    highest = f"wave: {waves.hmax:.3g}" if waves.count else f"crest: {waves.max_crest:.3g}"
    panels["z"].set_title(f"Highest {highest} {_figure.literal(unit)}", fontsize=10)
    _densities(panels["s"], {"record": found.spectrum} | ({} if sea is None else {"target": sea}))
    panels["s"].set_ylabel(_figure.literal(f"Density ({unit if unit == 'm' else f'({unit})'}²/Hz)"))
    panels["h"].set(xlabel=_figure.literal(f"Height ({unit})"), ylabel="Share that is higher")
    if waves.count:
        _heights(panels["h"], waves)
    return _figure.finish(figure, path)
