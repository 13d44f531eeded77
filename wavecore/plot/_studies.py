"""The picture of a Monte Carlo study: short-term curves for a few sea states, or the long term."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from wavecore._channels import Responses, as_responses
from wavecore._support import checks
from wavecore._support.types import Array, PathLike
from wavecore.plot import _figure, _long_term, _short_term, _study_channels
from wavecore.plot._study_channels import Quantity
from wavecore.responses import Response, _response
from wavecore.spectra import Spectrum
from wavecore.studies._climate import WaveClimate
from wavecore.studies._records import Records
from wavecore.studies._return_level import exceedance_probability
from wavecore.studies._table import StudyTable

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MOST_LABELS = 12  # A longer legend would cover the curves.
_MOST_STATES = 6  # that are each given a curve
_USUAL_RETURN_PERIOD = 100.0  # years
_PANELS = "abcdefghijklmnop"


class _Panel(NamedTuple):
    """One response, with its records at each place."""

    quantity: Quantity
    records: dict[str, Records]


class _Sample(NamedTuple):
    """The records of one sea state at one place."""

    values: Array
    weights: Array
    label: str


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
    """The probability of each extreme in a study, weighted, with its 95% confidence interval.

    Args:
        table: From `monte_carlo`. One sea, or a few, give a panel for each response. More, or
            states that have hours, give a matrix of the states and the long-term curve.
        sea: The study's, to draw Rice's and Forristall's formulas beside its crests, or Rice's
            beside its troughs.
        column: The statistic of each record.
        response: The study's, to draw Rice's formula for that too.
        years: The return period to mark on the long-term curve, by default 100.
        title: A title above the picture.
        path: A .png, .svg or .pdf file to save it to.

    Returns:
        A matplotlib Figure.

    Examples:
        >>> from wavecore import monte_carlo, spectra
        >>> sea = spectra.jonswap(hs=4, tp=10)
        >>> table = monte_carlo(sea, duration=600, dt=0.5, realizations=20, seed=1)
        >>> exceedance(table, sea).axes[0].get_xlabel()
        'Highest crest (m)'
    """
    study = StudyTable.read(table).indexed()
    checks.choice("column", column, [str(name) for name in study.rows.select_dtypes("number")])
    contents = [
        _Panel(quantity, {place: Records.of(each) for place, each in quantity.by_place.items()})
        for quantity in _study_channels.quantities(study)
    ]
    if _is_long_term(study, contents, years):
        if sea is not None:
            checks.warn("the picture is of many sea states, so no curve is drawn for sea")
        return_period = _USUAL_RETURN_PERIOD if years is None else checks.positive("years", years)
        figure = _long_term_figure(contents, column, return_period, _duration(study), title)
    else:
        figure = _short_term_figure(study, contents, column, sea, response, years, title)
    return _figure.finish(figure, path)


def _is_long_term(study: StudyTable, contents: list[_Panel], years: float | None) -> bool:
    state_count = max(each.counts.size for _, records in contents for each in records.values())
    if state_count > _MOST_STATES:
        return True
    return state_count > 1 and (bool(years) or study.is_climate)


def _duration(study: StudyTable) -> float:
    if study.settings.duration is None:
        raise ValueError(
            "table has lost its attrs, and a return period needs the length of its records; "
            "set table.attrs['duration'] to that, in s"
        )
    return study.record_duration()


def _long_term_figure(
    contents: list[_Panel], column: str, years: float, duration: float, title: str | None
) -> Figure:
    """A row for each channel."""
    channels = [
        (quantity, place, records)
        for quantity, by_place in contents
        for place, records in by_place.items()
    ]
    figure, panels = _two_columns(2 * len(channels), title)
    for row, (quantity, place, records) in enumerate(channels):
        matrix_panel, curve_panel = panels[2 * row : 2 * row + 2]
        # States that do not say how often they occur count equally, as those of a history do.
        is_history = records.study.is_history or not records.study.is_climate
        climate = WaveClimate.of_records(records, column, duration, is_history)
        label = quantity.axis_label(column)
        _long_term.draw(matrix_panel, curve_panel, climate, column, years, label)
        curve_panel.set_title(place)
    return figure


def _short_term_figure(
    study: StudyTable,
    contents: list[_Panel],
    column: str,
    sea: Spectrum | None,
    response: Responses,
    years: float | None,
    title: str | None,
) -> Figure:
    """A panel for each response, with a curve for each of its places and sea states."""
    linear = _linear_responses(response)
    figure, panels = _two_columns(len(contents), title)
    beyond = "lower" if column == "min_trough" else "higher"
    for panel, (quantity, by_place) in zip(panels, contents, strict=True):
        for sample in _samples(by_place, column):
            _short_term.draw_sample(panel, sample.values, sample.weights, column, sample.label)
        if sea is not None and quantity.name in linear and column in ("max_crest", "min_trough"):
            _short_term.draw_theory(panel, sea, linear[quantity.name], study.settings, column)
        if years is not None:
            _mark_return_period(panel, checks.positive("years", years), _duration(study))
        panel.set(xlabel=quantity.axis_label(column), ylabel=f"Probability of a {beyond} one")
        if len(panel.lines) <= _MOST_LABELS:
            panel.legend(frameon=False)
    return figure


def _linear_responses(response: Responses) -> dict[str, Response]:
    """Those that Rice's formula holds for, by name."""
    responses, _ = as_responses(response)
    linear = [each for each in responses if _response.is_linear(each)]
    return {each.name: each for each in (_response.ELEVATION, *linear)}


def _samples(by_place: dict[str, Records], column: str) -> Iterator[_Sample]:
    for place, records in by_place.items():
        values = records.study.rows[column].to_numpy(float)
        names = _state_names(records)
        for name, rows in zip(names, records.rows_by_state(), strict=True):
            is_calm_without_value = len(names) > 1 and np.isnan(values[rows]).all()
            if not is_calm_without_value:
                label = ", ".join(filter(None, [name, place]))
                yield _Sample(values[rows], records.weights[rows], label)


def _state_names(records: Records) -> list[str]:
    """By the table's own numbers, unless it joins studies that each counted from 0."""
    states = records.states
    if "state" in states and states["state"].is_unique:
        return [f"state {number}" for number in states["state"]]
    return [""] if len(states) == 1 else [f"state {number}" for number in range(len(states))]


def _mark_return_period(panel: Axes, years: float, duration: float) -> None:
    probability = exceedance_probability(years, duration)
    panel.axhline(probability, color="grey", linestyle=":", label=f"Once in {years:g} years")


def _two_columns(count: int, title: str | None) -> tuple[Figure, list[Axes]]:
    """So many panels, two to a row."""
    if count > len(_PANELS):
        raise ValueError(
            f"table needs {count} panels, over the limit of {len(_PANELS)} for one picture; "
            "select some of its channels"
        )
    letters = _PANELS[:count]
    columns = min(count, 2)
    # A dot leaves the last place of a mosaic empty.
    rows = [letters[at : at + columns].ljust(columns, ".") for at in range(0, count, columns)]
    width = 2 + 5 * columns
    height = 1 + 3.5 * len(rows)
    figure, panels = _figure.new(";".join(rows), width=width, height=height, title=title)
    return figure, [panels[letter] for letter in letters]
