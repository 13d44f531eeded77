"""A study of many sea states: a matrix of them, and the level against its return period."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from wavecore._support.types import Array
from wavecore.plot._figure import CONFIDENCE_TAIL
from wavecore.studies._climate import YEAR, WaveClimate
from wavecore.studies._return_level import LongTermDistribution, exceedance_probability
from wavecore.studies._table import StudyTable
from wavecore.studies._weighted import WeightedSample

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.cm import ScalarMappable

_PERIOD_LABELS = {"tp": "Tp (s)", "te": "Te (s)", "state_tz": "Tz (s)"}
_MOST_CELLS = 40  # along a side; more values than this are a history, not a grid
_CURVE_POINTS = 40
_DECADES_SHOWN = 6  # of the return period
_DECADES_BEYOND = 2  # of those, above the return period that was asked for


class _ByState(NamedTuple):
    """A value for each sea state."""

    values: Array
    label: str
    additive: bool
    """Whether states that share a cell add up. Otherwise the cell shows the largest."""


def draw(
    matrix_panel: Axes, curve_panel: Axes, study: StudyTable, column: str, years: float, label: str
) -> None:
    """Without hours, the states count equally and the matrix shows each one's median."""
    climate = WaveClimate.of(study.as_history(), column)
    distribution = LongTermDistribution.of(climate, column)
    probability = exceedance_probability(years, climate.duration)
    if study.is_climate:
        percent = 100 * distribution.shares(probability)
        by_state = _ByState(percent, f"Share of the {years:g}-year level (%)", additive=True)
        curve_name = "Long term"
    else:
        by_state = _ByState(_medians(climate), f"{label}, median", additive=False)
        curve_name = "All states equally often"
    _draw_states(matrix_panel, study.with_rows(climate.states), by_state)

    probabilities = _probabilities_shown(distribution, probability)
    _draw_return_levels(curve_panel, distribution, probabilities, curve_name)
    if study.is_climate and probability >= probabilities[0]:
        level, _, _ = distribution.level(probability, CONFIDENCE_TAIL)
        curve_panel.plot(years, level, "ko", label=f"{years:g} years: {level:.4g}")
    curve_panel.set(xlabel="Return period (years)", ylabel=label)
    curve_panel.margins(y=0)
    curve_panel.legend(frameon=False)


def _medians(climate: WaveClimate) -> Array:
    in_state_order = np.argsort(climate.state_of_row, kind="stable")
    rows_of_states = np.split(in_state_order, np.cumsum(climate.record_counts)[:-1])
    samples = (
        WeightedSample.of(climate.values[rows], climate.weights[rows]) for rows in rows_of_states
    )
    return np.array([sample.level(0.5) for sample in samples])


def _draw_states(panel: Axes, states: StudyTable, by_state: _ByState) -> None:
    """The values by period and Hs; or by the number of the state, if the table lacks those."""
    if states.period_column is None or "hs" not in states.rows:
        panel.plot(by_state.values, ".")
        panel.set(xlabel="Sea state", ylabel=by_state.label)
        return
    period = states.rows[states.period_column].to_numpy(float)
    hs = states.rows["hs"].to_numpy(float)
    is_grid = max(np.unique(period).size, np.unique(hs).size) <= _MOST_CELLS
    draw_values = _draw_cells if is_grid else _draw_dots
    colours = draw_values(panel, period, hs, by_state)
    panel.grid(False)
    panel.set(xlabel=_PERIOD_LABELS[states.period_column], ylabel="Hs (m)")
    panel.figure.colorbar(colours, ax=panel, label=by_state.label)


def _draw_dots(panel: Axes, period: Array, hs: Array, by_state: _ByState) -> ScalarMappable:
    order = np.argsort(by_state.values)  # The largest are drawn last, and so on top.
    return panel.scatter(period[order], hs[order], c=by_state.values[order], s=12, cmap="viridis_r")


def _draw_cells(panel: Axes, period: Array, hs: Array, by_state: _ByState) -> ScalarMappable:
    period_edges = _cell_edges(np.unique(period))
    hs_edges = _cell_edges(np.unique(hs))
    row = np.searchsorted(hs_edges, hs) - 1
    column = np.searchsorted(period_edges, period) - 1
    grid = np.full((hs_edges.size - 1, period_edges.size - 1), np.nan)
    if by_state.additive:
        grid[row, column] = 0.0
        np.add.at(grid, (row, column), by_state.values)
    else:
        grid[row, column] = -np.inf
        np.maximum.at(grid, (row, column), by_state.values)
    return panel.pcolormesh(
        period_edges, hs_edges, grid, cmap="viridis_r", edgecolors="white", lw=0.3
    )


def _cell_edges(centres: Array) -> Array:
    """Of cells that are all as wide as the closest two centres are apart."""
    width = np.diff(centres).min() if centres.size > 1 else 1.0
    edges = np.concatenate([centres - width / 2, centres + width / 2])
    return np.unique(np.round(edges, 9))  # Rounding merges the edges that two cells share.


def _probabilities_shown(distribution: LongTermDistribution, wanted: float) -> Array:
    """From the rarest up, around the wanted one, as far as the records reach."""
    rarest = max(wanted / 10**_DECADES_BEYOND, distribution.mass[0])
    commonest = min(rarest * 10**_DECADES_SHOWN, 0.5 * distribution.exceedance[-1])
    return np.geomspace(rarest, commonest, _CURVE_POINTS)


def _draw_return_levels(
    panel: Axes, distribution: LongTermDistribution, probabilities: Array, name: str
) -> None:
    levels = np.array([distribution.level(each, CONFIDENCE_TAIL) for each in probabilities])
    estimate, low, high = levels.T
    return_period = distribution.climate.duration / YEAR / probabilities
    panel.semilogx(return_period, estimate, label=f"{name}, with 95% limits")
    # A confidence interval without an end is drawn to just past the finite values.
    finite = levels[np.isfinite(levels)]
    margin = np.ptp(finite) / 20
    bottom = np.maximum(low, finite.min() - margin)
    top = np.minimum(high, finite.max() + margin)
    panel.fill_between(return_period, bottom, top, alpha=0.2, linewidth=0)
