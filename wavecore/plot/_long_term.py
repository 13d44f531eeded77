"""A study of many sea states: a matrix of them, and the level against its return period."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from wavecore._support.types import Array
from wavecore.studies import _climate, _weighted
from wavecore.studies._climate import YEAR, Climate
from wavecore.studies._return_level import LongTerm, chance_in

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_PERIODS = {"tp": "Tp (s)", "te": "Te (s)", "state_tz": "Tz (s)"}
_MOST_CELLS = 40  # along a side; more values than this are a history, not a grid
_POINTS, _DECADES, _TAIL = 40, (4, 2), 0.025  # on the curve, below and above the period asked for


def _edges(centres: Array) -> Array:
    step = np.diff(centres).min() if centres.size > 1 else 1.0
    return np.unique(np.round(np.r_[centres - step / 2, centres + step / 2], 9))


def _matrix(panel: Axes, states: pd.DataFrame, values: Array, label: str, join: np.ufunc) -> None:
    period = next((name for name in _PERIODS if name in states), None)
    if period is None or "hs" not in states:
        panel.plot(values, ".")
        panel.set(xlabel="Sea state", ylabel=label)
        return
    x, y = states[period].to_numpy(float), states["hs"].to_numpy(float)
    if max(np.unique(x).size, np.unique(y).size) > _MOST_CELLS:
        order = np.argsort(values)
        drawn = panel.scatter(x[order], y[order], c=values[order], s=12, cmap="viridis_r")
    else:
        across, up = _edges(np.unique(x)), _edges(np.unique(y))
        cells = np.searchsorted(up, y) - 1, np.searchsorted(across, x) - 1
        grid = np.full((up.size - 1, across.size - 1), np.nan)
        grid[cells] = 0.0 if join is np.add else -np.inf
        join.at(grid, cells, values)
        drawn = panel.pcolormesh(across, up, grid, cmap="viridis_r", edgecolors="white", lw=0.3)
    panel.grid(False)
    panel.set(xlabel=_PERIODS[period], ylabel="Hs (m)")
    panel.figure.colorbar(drawn, ax=panel, label=label)


def _medians(climate: Climate) -> Array:
    rows = np.split(np.argsort(climate.state, kind="stable"), np.cumsum(climate.counts)[:-1])
    samples = (_weighted.Sample(climate.values[its], climate.weights[its]) for its in rows)
    return np.array([sample.level(np.array(0.5)) for sample in samples])


def draw(
    left: Axes, right: Axes, rows: pd.DataFrame, column: str, years: float, label: str, place: str
) -> None:
    """Without hours, the states count equally and the matrix shows each one's median."""
    known = _climate.is_climate(rows)
    rows = rows.copy(deep=False)
    rows.attrs = rows.attrs | {"history": True}
    climate = Climate(rows, column, None, None)
    curve, chance = LongTerm(climate, column), chance_in(years, climate.duration)
    if known:
        shares = 100 * curve.shares(chance)
        _matrix(left, climate.states, shares, f"Share of the {years:g}-year level (%)", np.add)
    else:
        _matrix(left, climate.states, _medians(climate), f"{label}, median", np.maximum)
    rarest = max(chance / 10 ** _DECADES[1], curve.mass[0])
    commonest = min(rarest * 10 ** sum(_DECADES), 0.5 * curve.chance[-1])
    chances = np.geomspace(rarest, commonest, _POINTS)
    estimate, low, high = np.transpose([curve.level(each, _TAIL) for each in chances])
    periods = climate.duration / YEAR / chances
    name = "Long term" if known else "All states equally often"
    right.semilogx(periods, estimate, label=f"{name}, with 95% limits")
    finite = np.array([each for each in (*estimate, *low, *high) if np.isfinite(each)])
    bottom, top = finite.min() - np.ptp(finite) / 20, finite.max() + np.ptp(finite) / 20
    right.fill_between(periods, low.clip(bottom), high.clip(None, top), alpha=0.2, linewidth=0)
    if known and chance >= rarest:
        level = curve.level(chance, _TAIL)[0]
        right.plot(years, level, "ko", label=f"{years:g} years: {level:.4g}")
    right.set(xlabel="Return period (years)", ylabel=label, title=place)
    right.margins(y=0)
    right.legend(frameon=False)
