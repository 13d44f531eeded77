"""Pictures of spectra."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from wavecore._support import checks
from wavecore._support.types import PathLike
from wavecore.plot import _figure
from wavecore.spectra import Spectrum, _queries

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_VARIANCE_SHOWN = 0.99
_MARGIN = 1.2  # times the frequency below which that share of the variance lies
_MOST_PEAK_FREQUENCIES = 8  # Otherwise a long tail would squeeze the peak against the axis.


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
    if isinstance(sea, Spectrum) and _is_short_crested(sea):
        figure, panels = _figure.new("sd", width=11, height=4, title=title)
        draw_densities(panels["s"], seas)
        _draw_directions(figure, panels["d"], sea, highest_frequency=panels["s"].get_xlim()[1])
    else:
        figure, panels = _figure.new("s", width=7, height=4, title=title)
        draw_densities(panels["s"], seas)
    return _figure.finish(figure, path)


def draw_densities(panel: Axes, seas: Mapping[str, Spectrum]) -> None:
    """Spectral densities against frequency, with a legend if they have labels."""
    highest = max(_highest_frequency_shown(sea) for sea in seas.values())
    frequency = np.linspace(0, highest, 800)
    lines = [panel.plot(frequency, sea(frequency))[0] for sea in seas.values()]
    panel.set(xlabel="Frequency (Hz)", ylabel="Density (m²/Hz)", xlim=(0, highest), ylim=0)
    if any(seas):
        # The space keeps matplotlib from hiding a label that starts with an underscore.
        labels = [" " + _figure.literal(label) for label in seas]
        panel.legend(lines, labels, frameon=False)


def _is_short_crested(sea: Spectrum) -> bool:
    return all(system.spreading for system in _queries.wave_systems(sea))


def _highest_frequency_shown(sea: Spectrum) -> float:
    tail_end = _queries.frequency_quantile(sea, _VARIANCE_SHOWN)
    return min(_MARGIN * tail_end, _MOST_PEAK_FREQUENCIES / sea.tp)


def _draw_directions(figure: Figure, panel: Axes, sea: Spectrum, highest_frequency: float) -> None:
    frequency = np.linspace(0, highest_frequency, 300)
    direction = np.arange(-180.0, 181.0)
    density = sea.directional(frequency, direction[:, None])
    travel_along_x = np.cos(np.radians(direction)) @ density.sum(axis=1)
    if travel_along_x < 0:
        # The peak would be cut in two at ±180°, so the axis runs from 0° to 360°.
        direction = direction + 180
        density = sea.directional(frequency, direction[:, None])
    mesh = panel.pcolormesh(frequency, direction, density, cmap="Blues", rasterized=True)
    panel.set(xlabel="Frequency (Hz)", ylabel="Direction of travel (degrees from +x)")
    panel.set_yticks(direction[::90])
    figure.colorbar(mesh, label="Density (m²/Hz/degree)")
