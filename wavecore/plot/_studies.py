"""Pictures of Monte Carlo studies."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from wavecore._support.constants import GRAVITY
from wavecore._support.types import Array, PathLike
from wavecore.dispersion._water import Water
from wavecore.plot import _figure
from wavecore.spectra import Spectrum
from wavecore.studies._extremes import chance_of_crest

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_DOTS = 300  # on a curve, evenly spaced in the logarithm of their rank
_MOST_LABELS = 12  # A longer legend would cover the curves.
_PANELS = "abcdefghijklmnop"


def _curve(panel: Axes, crests: Array, label: str) -> None:
    from scipy.special import betaincinv

    crest, n = np.sort(crests)[::-1], crests.size
    rank = np.unique(np.geomspace(1, n, _MOST_DOTS).round().astype(int))
    label = label or f"{n:,} realisations, with 95% limits"
    (dots,) = panel.semilogy(crest[rank - 1], rank / (n + 1), ".", markersize=4, label=label)
    low, high = (betaincinv(rank, n + 1 - rank, q) for q in (0.025, 0.975))
    panel.fill_between(crest[rank - 1], low, high, color=dots.get_color(), alpha=0.2, linewidth=0)
    panel.set_ylim(0.3 / n, 1.3)


def _theory(panel: Axes, sea: Spectrum, crests: Array, table: pd.DataFrame) -> None:
    level, settings = np.linspace(max(crests.min(), 0), crests.max() * 1.03, 200), table.attrs
    water = Water(float(np.ravel(settings.get("depth", "inf"))[0]), settings.get("g", GRAVITY))
    sea = sea.band(high=0.5 / settings["dt"])
    for order, style, label in (
        (1, "k-", "Rice (linear)"),
        (2, "k--", "Forristall (second order)"),
    ):
        if order == 1 or "current" not in settings:  # His fit knows no current.
            chance = chance_of_crest(sea, level, settings["duration"], order, water)
            panel.semilogy(level, chance, style, linewidth=1, label=label)


def _quantities(table: pd.DataFrame) -> list[tuple[str, str, dict[str, pd.DataFrame]]]:
    """The name and the unit of each quantity in a table, and its rows at each place."""
    if table.attrs.get("combine"):
        return [("combined record", "", {"": table})]
    channels = table.attrs.get("channels") or [{"response": "elevation", "unit": "m"}]
    if "channel" not in table.index.names:
        kinds = {(each["response"], each["unit"]) for each in channels}
        name, unit = kinds.pop() if len(kinds) == 1 else ("response", "")
        return [(name, unit, {"": table})]
    points = len({(each["x"], each["y"]) for each in channels})
    found: dict[int, Any] = {}
    for number, rows in table.groupby(level="channel"):
        each = channels[number]
        place = f"x = {each['x']:g}, y = {each['y']:g}" if points > 1 else ""
        found.setdefault(number // points, (each["response"], each["unit"], {}))[2][place] = rows
    return list(found.values())


def exceedance(
    table: pd.DataFrame,
    sea: Spectrum | None = None,
    *,
    title: str | None = None,
    path: PathLike | None = None,
) -> Figure:
    """The highest crests of a `monte_carlo` table, with a panel for each response.

    Those of the elevation are drawn beside Rice's linear formula for `sea`, and Forristall's
    second-order one.
    """
    quantities = _quantities(table)
    if len(quantities) > len(_PANELS):
        raise ValueError(
            f"table has {len(quantities)} responses, over the limit of {len(_PANELS)} for one "
            "picture; select some of its channels"
        )
    keys = _PANELS[: len(quantities)]
    columns = min(len(keys), 2)
    mosaic = [keys[i : i + columns].ljust(columns, ".") for i in range(0, len(keys), columns)]
    figure, panels = _figure.new(";".join(mosaic), 2 + 5 * columns, 1 + 3.5 * len(mosaic), title)
    for key, (name, unit, places) in zip(keys, quantities, strict=True):
        panel = panels[key]
        for place, rows in places.items():
            several = "state" in rows.index.names
            for state, its in rows.groupby(level="state") if several else [(None, rows)]:
                parts = (f"state {state}" if several else "", place)
                _curve(panel, its["max_crest"].to_numpy(), ", ".join(filter(None, parts)))
        if sea is not None and name == "elevation":
            _theory(
                panel, sea, np.concatenate([rows["max_crest"] for rows in places.values()]), table
            )
        label = "Highest crest" if name == "elevation" else f"Highest {name}"
        label += f" ({unit})" if unit else ""
        panel.set(xlabel=_figure.literal(label), ylabel="Chance of a higher one")
        if len(panel.lines) <= _MOST_LABELS:
            panel.legend(frameon=False)
    return _figure.finish(figure, path)
