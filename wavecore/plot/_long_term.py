"""A study of many sea states: a matrix of them, and the level against its return period."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from wavecore._support.types import Array
from wavecore.plot._figure import CONFIDENCE_TAIL
from wavecore.studies._climate import WaveClimate
from wavecore.studies._occurrence import YEAR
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
    """Whether states that share a cell add up. Otherwise the cell shows the most extreme."""
    sign: int = 1
    """−1 if the low values are the extreme ones."""

    @property
    def colours(self) -> str:
        """A colour map in which the extreme values are dark."""
        return "viridis_r" if self.sign > 0 else "viridis"


def draw(
    matrix_panel: Axes,
    curve_panel: Axes,
    climate: WaveClimate,
    column: str,
    years: float,
    label: str,
) -> None:
    """Without hours, the states count equally and the matrix shows each one's median."""
    study = climate.records.study
    distribution = LongTermDistribution.of(climate, column)
    probability = exceedance_probability(years, climate.duration)
    if study.is_climate:
        percent = 100 * distribution.shares(probability)
        by_state = _ByState(percent, f"Share of the {years:g}-year level (%)", additive=True)
        curve_name = "Long term"
    else:
        sign = -1 if distribution.is_trough else 1
        medians = sign * _medians(climate, sign)
        by_state = _ByState(medians, f"{label}, median", additive=False, sign=sign)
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


def _medians(climate: WaveClimate, sign: int) -> Array:
    samples = (
        WeightedSample.of(sign * climate.values[rows], climate.weights[rows])
        for rows in climate.records.rows_by_state()
    )
    return np.array([sample.level(0.5) for sample in samples])


def _has_places(states: StudyTable) -> bool:
    """Whether every state with waves has an Hs and a period, as those of joined studies may not."""
    if states.period_column is None or "hs" not in states.rows:
        return False
    with_waves = states.rows[states.rows["hs"] != 0]
    return len(with_waves) > 0 and bool(
        with_waves[["hs", states.period_column]].notna().all(axis=None)
    )


def _draw_states(panel: Axes, states: StudyTable, by_state: _ByState) -> None:
    """The values by period and Hs; or by the number of the state, if the table lacks those."""
    if states.period_column is None or not _has_places(states):
        panel.plot(by_state.values, ".")
        panel.set(xlabel="Sea state", ylabel=by_state.label)
        return
    period = states.rows[states.period_column].to_numpy(float)
    hs = states.rows["hs"].to_numpy(float)
    has_place = (hs > 0) & (period > 0)  # A calm has no period.
    period = period[has_place]
    hs = hs[has_place]
    by_state = by_state._replace(values=by_state.values[has_place])
    is_grid = max(np.unique(period).size, np.unique(hs).size) <= _MOST_CELLS
    draw_values = _draw_cells if is_grid else _draw_dots
    colours = draw_values(panel, period, hs, by_state)
    panel.grid(False)
    panel.set(xlabel=_PERIOD_LABELS[states.period_column], ylabel="Hs (m)")
    panel.figure.colorbar(colours, ax=panel, label=by_state.label)


def _draw_dots(panel: Axes, period: Array, hs: Array, by_state: _ByState) -> ScalarMappable:
    order = np.argsort(by_state.sign * by_state.values)  # The most extreme are drawn on top.
    return panel.scatter(
        period[order], hs[order], c=by_state.values[order], s=12, cmap=by_state.colours
    )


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
        np.maximum.at(grid, (row, column), by_state.sign * by_state.values)
        grid *= by_state.sign
    return panel.pcolormesh(
        period_edges, hs_edges, grid, cmap=by_state.colours, edgecolors="white", lw=0.3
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
    panel.semilogx(return_period, estimate, label=f"{name}, with 95% confidence interval")
    # A confidence interval without an end is drawn to just past the finite values.
    finite = levels[np.isfinite(levels)]
    margin = np.ptp(finite) / 20
    bottom = np.maximum(low, finite.min() - margin)
    top = np.minimum(high, finite.max() + margin)
    panel.fill_between(return_period, bottom, top, alpha=0.2, linewidth=0)
