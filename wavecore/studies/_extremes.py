"""Quantiles of extremes, and what theory expects of them."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from wavecore import _validity
from wavecore._support import checks
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import Array, Scalar, SeaOrder
from wavecore.dispersion._water import Water
from wavecore.responses import _response
from wavecore.responses._response import ResponseLike
from wavecore.spectra import Spectrum, _queries
from wavecore.studies import _short_records, _weighted
from wavecore.studies._response_spectrum import response_spectrum
from wavecore.studies._table import TableSettings
from wavecore.studies._weighted import LEAST_EFFECTIVE_SIZE, WeightedSample

if TYPE_CHECKING:
    import pandas as pd


class _Quantiles(NamedTuple):
    """An estimate and a confidence interval for each probability."""

    estimate: Array
    low: Array
    high: Array


def _plain_quantiles(values: Array, probability: Array, tail: float) -> _Quantiles:
    """The number of values below a true quantile is binomial, so two of them bound it."""
    from scipy.stats import binom

    ascending = np.sort(values)
    count = ascending.size
    fewest_below = binom.ppf(tail, count, probability).astype(int)
    most_below = binom.ppf(1 - tail, count, probability).astype(int)
    # Element i is the i-th smallest value, counting from 1, and is infinite outside the sample.
    order_statistics = np.concatenate([[-math.inf], ascending, [math.inf]])

    # The rounding keeps 1/(1 - 0.9) from asking for 11 values.
    rarer_side = np.minimum(probability, 1 - probability)
    needed = np.ceil(np.round(1 / rarer_side, 6))
    if needed.max() > count:
        checks.warn(
            f"the {probability[np.argmax(needed)]:.10g} quantile lies beyond a sample of "
            f"{count:,}, so its estimate is only the sample's end; it needs {needed.max():,.0f} "
            "values"
        )
    return _Quantiles(
        estimate=np.quantile(ascending, probability),
        low=order_statistics[fewest_below],
        high=order_statistics[most_below + 1],
    )


def _weighted_quantiles(sample: WeightedSample, probability: Array, tail: float) -> _Quantiles:
    exceedance = 1 - probability
    low, high = np.transpose([sample.level_interval(each, tail) for each in exceedance])
    sizes = [sample.effective_size_beyond(each) for each in exceedance]
    if min(sizes) < LEAST_EFFECTIVE_SIZE:
        checks.warn(
            f"too few records carry the {probability[np.argmin(sizes)]:.10g} quantile: those "
            f"beyond it are worth {min(sizes):.2g} equal ones (under {LEAST_EFFECTIVE_SIZE}), so "
            "even its confidence interval is unsure; use more records, or steer towards this "
            "quantity"
        )
    return _Quantiles(sample.level(exceedance), low, high)


def _warn_of_sampling(column: pd.Series, probability: Array) -> None:
    """For a column without weights. It inherits the `attrs` of its study's table."""
    settings = TableSettings.read(column.attrs)
    if settings.sampling == "tail":
        checks.warn("values come from tail sampling, so they are far too high without weights=")
    long_group = min(settings.long_groups, default=0.0)
    if long_group and settings.duration and column.name in _short_records.EXTREMES:
        rarest = float(np.minimum(probability, 1 - probability).min())
        subject = f"the {column.name} that is passed with a probability of {rarest:.3g}"
        _short_records.check_quantile(subject, settings.duration / long_group, rarest)


def _aligned(weights: ArrayLike, values: ArrayLike) -> ArrayLike:
    """The weights in the order of the values, where both are columns and one has been sorted."""
    import pandas as pd

    if isinstance(weights, pd.Series) and isinstance(values, pd.Series):
        return _in_order_of(values.index, weights)
    return weights


def _in_order_of(index: pd.Index, weights: pd.Series) -> Array:
    has_same_rows = len(weights) == len(index) and index.isin(weights.index).all()
    if weights.index.equals(index) or not has_same_rows:
        return np.asarray(weights)
    if not weights.index.is_unique:
        raise ValueError(
            "values and weights are in different orders, and their index repeats; take both from "
            "the table after it is sorted"
        )
    return np.asarray(weights.reindex(index))


def quantiles(
    values: ArrayLike,
    probability: ArrayLike = (0.5, 0.9, 0.99),
    *,
    weights: ArrayLike | None = None,
    confidence: float = 0.95,
) -> pd.DataFrame:
    """Sample quantiles, with confidence intervals that assume no distribution.

    Args:
        values: One statistic of each record, such as a study's `max_crest`.
        probability: The probabilities of not being exceeded. A deep `min_trough` has a small one.
        weights: The `weight` of each record, from tail sampling. Only their ratios count.
        confidence: The probability that an interval holds the true value.

    Returns:
        `estimate`, `low` and `high` for each probability. An end that the sample is too small to
        give is infinite, and a quantile that too few records carry gives a warning.

    Examples:
        >>> quantiles(range(101), 0.5).to_numpy().tolist()
        [[50.0, 40.0, 60.0]]
    """
    import pandas as pd

    given = checks.series("values", values)
    probabilities = checks.series("probability", np.atleast_1d(probability))
    is_inside = (probabilities > 0) & (probabilities < 1)
    checks.require("probability", probabilities, is_inside, "between 0 and 1")
    tail = _weighted.tail_probability(confidence)

    if weights is None:
        if isinstance(values, pd.Series):
            _warn_of_sampling(values, probabilities)
        found = _plain_quantiles(given, probabilities, tail)
    else:
        sample = WeightedSample.of(given, _weighted.checked(_aligned(weights, values), given.size))
        found = _weighted_quantiles(sample, probabilities, tail)

    estimate = np.clip(found.estimate, found.low, found.high)
    columns = {"estimate": estimate, "low": found.low, "high": found.high}
    return pd.DataFrame(columns, index=pd.Index(probabilities, name="probability"))


class _CrestDistribution(NamedTuple):
    """The Weibull distribution of one wave's crest: P(crest > c) = exp(-(c/(α Hm0))^β)."""

    alpha: float
    beta: float


# The crests of a linear sea have P = exp(-c²/2m₀), and Hm0² is 16 m₀.
_RAYLEIGH = _CrestDistribution(alpha=math.sqrt(1 / 8), beta=2.0)


def _forristall(sea: Spectrum, water: Water) -> _CrestDistribution:
    """Forristall's (2000) fit to second-order crests, for long-crested or short-crested seas.

    It depends on the steepness 2π Hm0/(g Tm01²), and on the Ursell number Hm0/(k² h³) with the
    wavenumber k of the period Tm01.
    """
    mean_period = sea.tm01
    wavenumber = water.wavenumber(1 / mean_period)
    steepness = math.tau * sea.hm0 / (water.g * mean_period**2)
    ursell = sea.hm0 / (wavenumber**2 * water.depth**3)
    is_long_crested = _queries.one_direction(sea) is not None
    if is_long_crested:
        return _CrestDistribution(
            alpha=0.3536 + 0.2892 * steepness + 0.1060 * ursell,
            beta=2 - 2.1597 * steepness + 0.0968 * ursell**2,
        )
    return _CrestDistribution(
        alpha=0.3536 + 0.2568 * steepness + 0.0800 * ursell,
        beta=2 - 1.7912 * steepness - 0.5302 * ursell + 0.284 * ursell**2,
    )


def crest_probability(
    sea: Spectrum, level: Array, duration: float, order: int, water: Water
) -> Array:
    """`crest_exceedance` of checked arguments, without its warnings."""
    crests = _forristall(sea, water) if order == 2 else _RAYLEIGH
    relative_level = level / (crests.alpha * sea.hm0)
    probability_per_wave = np.exp(-(relative_level**crests.beta))
    wave_count = duration / sea.tm02
    return np.asarray(-np.expm1(-wave_count * probability_per_wave))


@overload
def crest_exceedance(
    sea: Spectrum,
    level: Scalar,
    *,
    duration: float,
    dt: float | None = ...,
    order: SeaOrder = ...,
    response: ResponseLike = ...,
    depth: float = ...,
    current: ArrayLike = ...,
    g: float = ...,
) -> float: ...
@overload
def crest_exceedance(
    sea: Spectrum,
    level: ArrayLike,
    *,
    duration: float,
    dt: float | None = ...,
    order: SeaOrder = ...,
    response: ResponseLike = ...,
    depth: float = ...,
    current: ArrayLike = ...,
    g: float = ...,
) -> Array: ...
def crest_exceedance(
    sea: Spectrum,
    level: ArrayLike,
    *,
    duration: float,
    dt: float | None = None,
    order: SeaOrder = 1,
    response: ResponseLike = None,
    depth: float = math.inf,
    current: ArrayLike = STILL,
    g: float = GRAVITY,
) -> float | Array:
    """The probability that the highest crest of a record is above a level.

    It is 1 - exp(-N p), for N = duration/Tm02 waves that each pass the level with probability p.

    Args:
        sea: The sea state, a `Spectrum`.
        level: The height of the crest, in m or in the response's unit.
        duration: The length of a record, in s.
        dt: The time step, in s. With it, only the frequencies that such a record holds count.
        order: 1 for p = exp(-level²/2m0), which gives Rice's formula at any depth. 2 for
            Forristall's distribution, in its long-crested or short-crested form as the sea is.
        response: One of `wavecore.responses`, in place of elevation. The result is then Rice's
            formula for the `response_spectrum`.
        depth: The water depth, in m.
        current: A uniform current, (x, y) in m/s. It too gives Rice's formula for the
            `response_spectrum`.
        g: The acceleration of gravity, in m/s².

    Returns:
        The probability, in the shape of `level`.

    Examples:
        >>> from wavecore.spectra import jonswap
        >>> sea = jonswap(hs=4, tp=10)
        >>> [round(crest_exceedance(sea, 4.0, duration=10800, order=n), 3) for n in (1, 2)]
        [0.373, 0.734]
    """
    checks.instance("sea", sea, Spectrum)
    water = Water.checked(depth, g, current)
    is_second_order = checks.integer("order", order, 1, 2) == 2
    spectrum = sea
    if dt is not None:
        spectrum = spectrum.band(high=0.5 / checks.positive("dt", dt))

    if water.flows or not _response.is_elevation(_response.as_response(response)):
        if is_second_order:
            raise ValueError("Forristall's law, at order 2, is for the elevation in still water")
        spectrum = response_spectrum(spectrum, response, depth=depth, current=current, g=g)
        if not spectrum.hm0:
            # A response that the waves do not move has no crests.
            return checks.unwrap(np.zeros_like(checks.array("level", level, low=0)))
    if is_second_order:
        _validity.warn(_validity.of_second_order_sea(spectrum, water))
    if sea.hm0:
        _validity.warn(_validity.of_height(sea, water))

    levels = checks.array("level", level, low=0)
    duration = checks.positive("duration", duration)
    return checks.unwrap(crest_probability(spectrum, levels, duration, order, water))
