"""Pictures of long records: sea states against time, and a whole record in outline."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from wavecore._support.types import Array, PathLike
from wavecore.plot import _figure

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SECONDS_IN = {"days": 86400, "h": 3600, "min": 60, "s": 1}  # from the longest unit down
_FEWEST_UNITS = 3  # along the time axis, so that its ticks are whole numbers
_MOST_MARKED = 100  # points on a line; more would hide it


class _Quantity(NamedTuple):
    """The columns of a table of sea states that share a panel."""

    label: str
    legend_by_column: dict[str, str]
    divisor: float = 1.0
    """From the table's unit to the label's."""


def sea_states(
    table: pd.DataFrame, *, unit: str = "m", title: str | None = None, path: PathLike | None = None
) -> Figure:
    """Heights, periods and energy flux against time.

    Args:
        table: From `analyze_blocks` or `SpectrumSeries.figures`.
        unit: Of the heights.
        title: A title above the picture.
        path: A .png, .svg or .pdf file to save it to.

    Returns:
        A matplotlib Figure.

    Examples:
        >>> from wavecore import SpectrumSeries
        >>> table = SpectrumSeries.from_table([0, 3600], hs=[2, 3], tp=[8, 9]).figures()
        >>> sea_states(table).axes[0].get_ylabel()
        'Height (m)'
    """
    quantities = [
        _Quantity(f"Height ({unit})", {"hmax": "Highest wave", "hm0": "Hm0"}),
        _Quantity("Period (s)", {"tp": "Tp", "te": "Te", "tm02": "Tm02"}),
        _Quantity("Energy flux (kW/m)", {"energy_flux": "Flux"}, divisor=1000),
    ]
    present = [each for each in quantities if set(each.legend_by_column) & set(table)]
    if not present:
        raise ValueError(f"table has none of hm0, tp, te and energy_flux, but {list(table)}")
    figure, panels = _stacked_panels(len(present), title)
    time = _set_time_axis(panels[-1], table.index)
    for panel, quantity in zip(panels, present, strict=True):
        _draw_quantity(panel, time, table, quantity)
    return _figure.finish(figure, path)


def overview(spans: Array, name: str, unit: str, title: str, path: PathLike) -> Figure:
    """A record too long to keep, from the time, lowest, highest and Hm0 of each of its spans."""
    seconds, lowest, highest, hm0 = spans
    figure, (extremes_panel, hm0_panel) = _stacked_panels(2, title)
    time = _set_time_axis(hm0_panel, seconds)
    extremes_panel.fill_between(time, lowest, highest, linewidth=0)
    extremes_panel.set(ylabel=_figure.literal(f"{name}, lowest to highest ({unit})"))
    hm0_panel.plot(time, hm0, linewidth=0.8)
    top = 1.1 * hm0.max() or 1  # A calm record still needs an axis.
    hm0_panel.set(ylabel=_figure.literal(f"Hm0 ({unit})"), ylim=(0, top))
    for panel in (extremes_panel, hm0_panel):
        panel.margins(x=0)
    return _figure.finish(figure, path)


def _stacked_panels(count: int, title: str | None) -> tuple[Figure, list[Axes]]:
    """Panels one above another, which share the time axis of the lowest."""
    mosaic = ";".join("abc"[:count])
    figure, by_letter = _figure.new(mosaic, width=11, height=1 + 2.3 * count, title=title)
    panels = list(by_letter.values())
    for panel in panels[:-1]:
        panel.sharex(panels[-1])
        panel.tick_params(labelbottom=False)
    return figure, panels


def _set_time_axis(panel: Axes, time: pd.Index | Array) -> pd.Index | Array:
    """Label the axis for these dates or seconds, and return them in its unit."""
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter

    is_dates = hasattr(time, "tz")
    if is_dates:
        panel.xaxis.set_major_formatter(ConciseDateFormatter(AutoDateLocator()))
        panel.set_xlabel("Time (UTC)")
        return time
    unit = _time_unit(time[-1])
    panel.set_xlabel(f"Time ({unit})")
    return np.asarray(time) / _SECONDS_IN[unit]


def _time_unit(duration: float) -> str:
    for unit, seconds in _SECONDS_IN.items():
        if duration >= _FEWEST_UNITS * seconds:
            return unit
    return "s"


def _draw_quantity(
    panel: Axes, time: pd.Index | Array, table: pd.DataFrame, quantity: _Quantity
) -> None:
    style = ".-" if len(table) <= _MOST_MARKED else "-"
    for column, legend in quantity.legend_by_column.items():
        if column in table:
            panel.plot(time, table[column] / quantity.divisor, style, linewidth=0.8, label=legend)
    panel.set(ylabel=_figure.literal(quantity.label), ylim=0)
    if len(panel.lines) > 1:
        panel.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
