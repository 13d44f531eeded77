"""Pictures of long records."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from wavecore._support.types import Array, PathLike
from wavecore.plot import _figure

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_UNITS = (("days", 86400), ("h", 3600), ("min", 60), ("s", 1))
_FEWEST_UNITS = 3  # along the axis
_MOST_MARKED = 100  # points on a line


def _stacked(time: Any, keys: str, title: str | None) -> tuple[Figure, list[Axes], Any]:
    """Panels that share a time axis, and the times in its unit."""
    figure, found = _figure.new(";".join(keys), 11, 1 + 2.3 * len(keys), title)
    panels = list(found.values())
    for panel in panels[:-1]:
        panel.sharex(panels[-1])
        panel.tick_params(labelbottom=False)
    if hasattr(time, "tz"):
        from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

        panels[-1].xaxis.set_major_formatter(ConciseDateFormatter(AutoDateLocator()))
        panels[-1].set_xlabel("Time (UTC)")
        return figure, panels, time
    unit, size = next((u for u in _UNITS if time[-1] >= _FEWEST_UNITS * u[1]), _UNITS[-1])
    panels[-1].set_xlabel(f"Time ({unit})")
    return figure, panels, np.asarray(time) / size


def sea_states(
    table: pd.DataFrame, *, unit: str = "m", title: str | None = None, path: PathLike | None = None
) -> Figure:
    """Heights, periods and energy flux against time.

    Args:
        table: From `analyze_blocks` or `SpectrumSeries.figures`.
        unit: Of the heights.
        title: Above the picture.
        path: Where to save it.

    Returns:
        The matplotlib Figure.

    Examples:
        >>> from wavecore import SpectrumSeries
        >>> table = SpectrumSeries.from_table([0, 3600], hs=[2, 3], tp=[8, 9]).figures()
        >>> sea_states(table).axes[0].get_ylabel()
        'Height (m)'
    """
    groups = [
        (f"Height ({unit})", 1, {"hmax": "Highest wave", "hm0": "Hm0"}),
        ("Period (s)", 1, {"tp": "Tp", "te": "Te", "tm02": "Tm02"}),
        ("Energy flux (kW/m)", 1e3, {"energy_flux": "Flux"}),
    ]
    groups = [group for group in groups if set(group[2]) & set(table)]
    if not groups:
        raise ValueError(f"table has none of hm0, tp, te and energy_flux, but {list(table)}")
    figure, panels, time = _stacked(table.index, "abc"[: len(groups)], title)
    for panel, (label, scale, names) in zip(panels, groups, strict=True):
        for name in (name for name in names if name in table):
            style = ".-" if len(table) <= _MOST_MARKED else "-"
            panel.plot(time, table[name] / scale, style, linewidth=0.8, label=names[name])
        panel.set(ylabel=_figure.literal(label), ylim=0)
        if len(panel.lines) > 1:
            panel.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    return _figure.finish(figure, path)


def overview(spans: Array, name: str, unit: str, title: str, path: PathLike) -> Figure:
    """A whole record from the rows of `spans`: their time, lowest, highest and Hm0."""
    figure, (upper, lower), time = _stacked(spans[0], "ab", title)
    upper.fill_between(time, spans[1], spans[2], linewidth=0)
    upper.set(ylabel=_figure.literal(f"{name}, lowest to highest ({unit})"))
    lower.plot(time, spans[3], linewidth=0.8)
    lower.set(ylabel=_figure.literal(f"Hm0 ({unit})"), ylim=(0, 1.1 * spans[3].max() or 1))
    for panel in (upper, lower):
        panel.margins(x=0)
    return _figure.finish(figure, path)
