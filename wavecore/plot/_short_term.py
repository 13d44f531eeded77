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
from wavecore.studies._table import TableSettings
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


def draw_sample(panel: Axes, values: Array, weights: Array, column: str, label: str) -> None:
    """The records of one state and one channel, as dots in their confidence band."""
    is_known = ~np.isnan(values)
    if not is_known.any():
        raise ValueError(f"no record has a {column}")
    sign = -1 if column == "min_trough" else 1  # so that the extreme values are the high ones
    extremes = sign * values[is_known]
    if (weights == 1).all():
        curve = _plain_exceedance(extremes)
    else:
        curve = _weighted_exceedance(extremes, weights[is_known])
    shown = curve.probability >= curve.rarest_shown
    level = sign * curve.level[shown]
    label = label or f"{extremes.size:,} realisations, with 95% confidence interval"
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


def draw_theory(
    panel: Axes, sea: Spectrum, response: Response, settings: TableSettings, column: str
) -> None:
    """The formulas for the highest crest, over the levels that the panel already shows.

    A linear record's troughs mirror its crests, so Rice's formula serves for them too.
    """
    if settings.dt is None or settings.duration is None:
        raise ValueError("table has lost its attrs, so no curve can be drawn for sea")
    water = settings.water
    spectrum = sea.band(high=0.5 / settings.dt)  # what the records can hold
    sign = -1 if column == "min_trough" else 1
    is_surface = _response.is_elevation(response) and not water.flows
    formulas = [_RICE, _FORRISTALL] if is_surface and sign > 0 else [_RICE]
    if not is_surface:
        spectrum = response_spectrum(
            spectrum, response, depth=water.depth, current=water.current, g=water.g
        )
    if not spectrum.hm0:
        return
    mildest, most_extreme = sorted(sign * panel.dataLim.intervalx)
    level = np.linspace(max(mildest, 0), most_extreme * 1.03, 200)
    for formula in formulas:
        probability = crest_probability(spectrum, level, settings.duration, formula.order, water)
        panel.semilogy(sign * level, probability, formula.style, linewidth=1, label=formula.label)
