"""The picture of a Monte Carlo study: short-term curves for a few sea states, or the long term."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from wavecore._channels import Responses, as_responses
from wavecore._support import checks
from wavecore._support.types import PathLike
from wavecore.plot import _figure, _long_term, _short_term, _study_channels
from wavecore.plot._study_channels import Quantity
from wavecore.responses import Response, _response
from wavecore.spectra import Spectrum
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
        sea: The study's, to draw Rice's and Forristall's formulas beside its crests.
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
    study = StudyTable.read(table)
    checks.choice("column", column, [str(name) for name in table])
    if _is_long_term(study, years):
        if sea is not None:
            checks.warn("the picture is of many sea states, so no curve is drawn for sea")
        return_period = _USUAL_RETURN_PERIOD if years is None else checks.positive("years", years)
        figure = _long_term_figure(study, column, return_period, title)
    else:
        figure = _short_term_figure(study, column, sea, response, years, title)
    return _figure.finish(figure, path)


def _is_long_term(study: StudyTable, years: float | None) -> bool:
    if study.state_count > _MOST_STATES:
        return True
    return study.state_count > 1 and (bool(years) or study.is_climate)


def _long_term_figure(study: StudyTable, column: str, years: float, title: str | None) -> Figure:
    """A row for each channel."""
    channels = [
        (quantity, place)
        for quantity in _study_channels.quantities(study)
        for place in quantity.by_place
    ]
    figure, panels = _two_columns(2 * len(channels), title)
    for row, (quantity, place) in enumerate(channels):
        matrix_panel, curve_panel = panels[2 * row : 2 * row + 2]
        label = quantity.axis_label(column)
        _long_term.draw(matrix_panel, curve_panel, quantity.by_place[place], column, years, label)
        curve_panel.set_title(place)
    return figure


def _short_term_figure(
    study: StudyTable,
    column: str,
    sea: Spectrum | None,
    response: Responses,
    years: float | None,
    title: str | None,
) -> Figure:
    """A panel for each response, with a curve for each of its places and sea states."""
    linear = _linear_responses(response)
    quantities = _study_channels.quantities(study)
    figure, panels = _two_columns(len(quantities), title)
    beyond = "lower" if column == "min_trough" else "higher"
    for panel, quantity in zip(panels, quantities, strict=True):
        for label, sample in _samples(quantity):
            _short_term.draw_sample(panel, sample, column, label)
        if sea is not None and quantity.name in linear and column == "max_crest":
            _short_term.draw_theory(panel, sea, linear[quantity.name], study.settings)
        if years is not None:
            _mark_return_period(panel, checks.positive("years", years), study.record_duration())
        panel.set(xlabel=quantity.axis_label(column), ylabel=f"Chance of a {beyond} one")
        if len(panel.lines) <= _MOST_LABELS:
            panel.legend(frameon=False)
    return figure


def _linear_responses(response: Responses) -> dict[str, Response]:
    """Those that Rice's formula holds for, by name."""
    responses, _ = as_responses(response)
    linear = [each for each in responses if _response.is_linear(each)]
    return {each.name: each for each in (_response.ELEVATION, *linear)}


def _samples(quantity: Quantity) -> Iterator[tuple[str, StudyTable]]:
    """The records at each place in each sea state, with their label in the legend."""
    for place, study in quantity.by_place.items():
        if not study.has_states:
            yield place, study
            continue
        for state, rows in study.rows.groupby(level="state"):
            label = f"state {state}, {place}" if place else f"state {state}"
            yield label, study.with_rows(rows)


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
