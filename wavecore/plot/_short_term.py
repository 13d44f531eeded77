"""A study of one sea state: the probability that a record exceeds each level."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from wavecore._support.types import Array, SeaOrder
from wavecore.plot._figure import CONFIDENCE_TAIL
from wavecore.responses import Response, _response
from wavecore.spectra import Spectrum
from wavecore.studies._extremes import crest_probability
from wavecore.studies._response_spectrum import response_spectrum
from wavecore.studies._table import StudyTable, TableSettings
from wavecore.studies._weighted import WeightedSample

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_DOTS = 300  # on a curve
# With a smaller effective sample size beyond a weighted dot, its confidence interval misleads.
_FEWEST_BEYOND = 5
_RAREST_SHOWN = 1e-9  # Tail sampling has too few records below this probability.


class _Exceedance(NamedTuple):
    """Some of a sample's values, from the highest down, and the probability of reaching each."""

    level: Array
    probability: Array
    low: Array
    high: Array
    """With `low`, the confidence interval of the probability."""
    rarest_shown: float


class _Formula(NamedTuple):
    order: SeaOrder
    style: str
    label: str


_RICE = _Formula(1, "k-", "Rice (linear)")
_FORRISTALL = _Formula(2, "k--", "Forristall (second order)")


def draw_sample(panel: Axes, study: StudyTable, column: str, label: str) -> None:
    """The records of one state and one channel, as dots in their confidence band."""
    rows = study.rows.dropna(subset=column)
    if not len(rows):
        raise ValueError(f"no record has a {column}")
    sign = -1 if column == "min_trough" else 1  # so that the extreme values are the high ones
    values = sign * rows[column].to_numpy()
    if study.settings.sampling == "tail":
        curve = _weighted_exceedance(values, rows["weight"].to_numpy())
    else:
        curve = _plain_exceedance(values)
    shown = curve.probability >= curve.rarest_shown
    level = sign * curve.level[shown]
    label = label or f"{len(rows):,} realisations, with 95% limits"
    (dots,) = panel.semilogy(level, curve.probability[shown], ".", markersize=4, label=label)
    colour = dots.get_color()
    panel.fill_between(level, curve.low[shown], curve.high[shown], color=colour, alpha=0.2, lw=0)
    panel.set_ylim(curve.rarest_shown, 1.3)


def _plain_exceedance(values: Array) -> _Exceedance:
    """The probability of exceeding the r-th highest of n values is Beta(r, n + 1 − r).

    The dots are at its mean, r/(n + 1), and are evenly spaced in the logarithm of the rank.
    """
    from scipy.special import betaincinv

    count = values.size
    rank = np.unique(np.geomspace(1, count, _MOST_DOTS).round().astype(int))
    descending = np.sort(values)[::-1]
    return _Exceedance(
        level=descending[rank - 1],
        probability=rank / (count + 1),
        low=betaincinv(rank, count + 1 - rank, CONFIDENCE_TAIL),
        high=betaincinv(rank, count + 1 - rank, 1 - CONFIDENCE_TAIL),
        rarest_shown=0.3 / count,  # a margin under the highest value's dot
    )


def _weighted_exceedance(values: Array, weights: Array) -> _Exceedance:
    """Of a sample by importance sampling, whose own ranks already favour the tail."""
    sample = WeightedSample.of(values, weights)
    ranks = np.unique(np.linspace(0, sample.values.size - 1, _MOST_DOTS).round().astype(int))
    probability = sample.exceedance[ranks]
    low, high = np.transpose([sample.exceedance_interval(rank, CONFIDENCE_TAIL) for rank in ranks])
    in_tail = probability[probability < 0.5]
    poorly_known = [each for each in in_tail if sample.effective_size_beyond(each) < _FEWEST_BEYOND]
    rarest_shown = max(*poorly_known, probability[0], _RAREST_SHOWN)
    return _Exceedance(sample.values[ranks], probability, low, high, rarest_shown)


def draw_theory(panel: Axes, sea: Spectrum, response: Response, settings: TableSettings) -> None:
    """The formulas for the highest crest, over the levels that the panel already shows."""
    if settings.dt is None or settings.duration is None:
        raise ValueError("table has lost its attrs, so no curve can be drawn for sea")
    water = settings.water
    spectrum = sea.band(high=0.5 / settings.dt)  # what the records can hold
    formulas = [_RICE]
    if _response.is_elevation(response) and not water.flows:
        formulas.append(_FORRISTALL)
    else:
        spectrum = response_spectrum(
            spectrum, response, depth=water.depth, current=water.current, g=water.g
        )
    if not spectrum.hm0:
        return
    level = np.linspace(max(panel.dataLim.x0, 0), panel.dataLim.x1 * 1.03, 200)
    for formula in formulas:
        probability = crest_probability(spectrum, level, settings.duration, formula.order, water)
        panel.semilogy(level, probability, formula.style, linewidth=1, label=formula.label)
