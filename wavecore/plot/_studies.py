"""Pictures of Monte Carlo studies."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from wavecore._channels import Responses, as_responses
from wavecore._support import checks
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import PathLike
from wavecore.dispersion._water import Water
from wavecore.nonlinear import _stretching
from wavecore.plot import _figure, _long_term
from wavecore.responses import Response, _response
from wavecore.spectra import Spectrum
from wavecore.studies import _climate, _weighted
from wavecore.studies._extremes import chance_of_crest
from wavecore.studies._response_spectrum import response_spectrum
from wavecore.studies._return_level import chance_in

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_DOTS = 300  # on a curve, evenly spaced in the logarithm of their rank
_MOST_LABELS = 12  # A longer legend would cover the curves.
_MOST_STATES = 6  # that are each given a curve
_TAIL = 0.025  # beyond each of the limits
_FEWEST_SHOWN = 5  # records' worth beyond a weighted dot; with fewer, its limits mislead
_RAREST_SHOWN = 1e-9  # Tail sampling has too few records below this.
_PANELS = "abcdefghijklmnop"


def _curve(panel: Axes, rows: pd.DataFrame, column: str, label: str) -> None:
    from scipy.special import betaincinv

    rows = rows.dropna(subset=column)
    n, sign = len(rows), -1 if column == "min_trough" else 1
    if not n:
        raise ValueError(f"no record has a {column}")
    values = sign * rows[column].to_numpy()
    if "sampling" in rows.attrs:
        sample = _weighted.Sample(values, rows["weight"].to_numpy())
        i = np.unique(np.linspace(0, sample.values.size - 1, _MOST_DOTS).round().astype(int))
        values, chance = sample.values[i], sample.chance[i]
        low, high = np.transpose([sample.limits(each, _TAIL) for each in i])
        thin = [
            each for each in chance[chance < 0.5] if sample.records_beyond(each) < _FEWEST_SHOWN
        ]
        floor = max(*thin, chance[0], _RAREST_SHOWN)
    else:
        rank = np.unique(np.geomspace(1, n, _MOST_DOTS).round().astype(int))
        values, chance, floor = np.sort(values)[::-1][rank - 1], rank / (n + 1), 0.3 / n
        low, high = (betaincinv(rank, n + 1 - rank, q) for q in (_TAIL, 1 - _TAIL))
    label = label or f"{n:,} realisations, with 95% limits"
    level, shown = sign * values, chance >= floor
    (dots,) = panel.semilogy(level[shown], chance[shown], ".", markersize=4, label=label)
    panel.fill_between(
        level[shown], low[shown], high[shown], color=dots.get_color(), alpha=0.2, lw=0
    )
    panel.set_ylim(floor, 1.3)


def _theory(panel: Axes, sea: Spectrum, response: Response, settings: dict[Any, Any]) -> None:
    level = np.linspace(max(panel.dataLim.x0, 0), panel.dataLim.x1 * 1.03, 200)
    water = Water(float(np.ravel(settings.get("depth", "inf"))[0]), settings.get("g", GRAVITY))
    sea, curves = sea.band(high=0.5 / settings["dt"]), [(1, "k-", "Rice (linear)")]
    if _response.is_elevation(response) and "current" not in settings:
        curves.append((2, "k--", "Forristall (second order)"))
    else:
        current = settings.get("current", STILL)
        sea = response_spectrum(sea, response, depth=water.depth, current=current, g=water.g)
    for order, style, label in curves if sea.hm0 else ():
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
        rows.attrs = table.attrs
        found.setdefault(number // points, (each["response"], each["unit"], {}))[2][place] = rows
    return list(found.values())


def _label(column: str, name: str, unit: str) -> str:
    own = {"max_crest": "Highest crest", "min_trough": "Deepest trough", "hmax": "Highest wave"}
    other = {"max_crest": "Highest", "min_trough": "Lowest", "hmax": "Largest range of"}
    if column not in own:
        known = {"hm0": f"Hm0 ({unit})", "h13": f"H1/3 ({unit})", "tz": "Tz (s)"}
        return _figure.literal(known.get(column, column).removesuffix(" ()"))
    label = own[column] if name == "elevation" else f"{other[column]} {name}"
    return _figure.literal(label + (f" ({unit})" if unit else ""))


def _panels(count: int, title: str | None) -> tuple[Figure, list[Axes]]:
    if count > len(_PANELS):
        raise ValueError(
            f"table needs {count} panels, over the limit of {len(_PANELS)} for one picture; "
            "select some of its channels"
        )
    keys, columns = _PANELS[:count], min(count, 2)
    mosaic = [keys[i : i + columns].ljust(columns, ".") for i in range(0, count, columns)]
    figure, panels = _figure.new(";".join(mosaic), 2 + 5 * columns, 1 + 3.5 * len(mosaic), title)
    return figure, [panels[key] for key in keys]


def _over_states(table: pd.DataFrame, column: str, years: float, title: str | None) -> Figure:
    channels = [
        (_label(column, name, unit), place, rows)
        for name, unit, places in _quantities(table)
        for place, rows in places.items()
    ]
    figure, panels = _panels(2 * len(channels), title)
    for i, (label, place, rows) in enumerate(channels):
        _long_term.draw(panels[2 * i], panels[2 * i + 1], rows, column, years, label, place)
    return figure


def exceedance(
    table: pd.DataFrame,
    sea: Spectrum | None = None,
    *,
    column: str = "max_crest",
    response: Responses = None,
    years: float | None = None,
    title: str | None = None,
    path: PathLike | None = None,
) -> Figure:
    """The chance of each extreme in a study, with 95% limits and with its weights applied.

    Args:
        table: From `monte_carlo`. One sea, or a few, give a panel for each response. More, or
            states that have hours, give a matrix of the states and the long-term curve.
        sea: The study's, to draw Rice's and Forristall's formulas beside its crests.
        column: The figure of each record.
        response: The study's, to draw Rice's formula for that too.
        years: The return period to mark on the long-term curve, by default 100.
        title: Above the picture.
        path: Where to save it.

    Returns:
        The matplotlib Figure.

    Examples:
        >>> from wavecore import monte_carlo, spectra
        >>> sea = spectra.jonswap(hs=4, tp=10)
        >>> table = monte_carlo(sea, duration=600, dt=0.5, realizations=20, seed=1)
        >>> exceedance(table, sea).axes[0].get_xlabel()
        'Highest crest (m)'
    """
    checks.choice("column", column, [str(name) for name in table])
    several = "state" in table.index.names
    states = table.index.get_level_values("state").nunique() if several else 1
    if states > _MOST_STATES or (states > 1 and (years or _climate.is_climate(table))):
        if sea is not None:
            checks.warn("the picture is of many sea states, so no curve is drawn for sea")
        period = 100.0 if years is None else checks.positive("years", years)
        return _figure.finish(_over_states(table, column, period, title), path)
    linear = [each for each in as_responses(response)[0] if not _stretching.is_stretched(each)]
    known = {each.name: each for each in (_response.ELEVATION, *linear)}
    quantities = _quantities(table)
    figure, panels = _panels(len(quantities), title)
    for panel, (name, unit, places) in zip(panels, quantities, strict=True):
        for place, rows in places.items():
            for state, its in rows.groupby(level="state") if several else [(None, rows)]:
                its.attrs, parts = table.attrs, (f"state {state}" if several else "", place)
                _curve(panel, its, column, ", ".join(filter(None, parts)))
        if sea is not None and name in known and column == "max_crest":
            _theory(panel, sea, known[name], table.attrs)
        if years is not None:
            chance = chance_in(checks.positive("years", years), table.attrs["duration"])
            panel.axhline(chance, color="grey", linestyle=":", label=f"Once in {years:g} years")
        beyond = "lower" if column == "min_trough" else "higher"
        panel.set(xlabel=_label(column, name, unit), ylabel=f"Chance of a {beyond} one")
        if len(panel.lines) <= _MOST_LABELS:
            panel.legend(frameon=False)
    return _figure.finish(figure, path)
