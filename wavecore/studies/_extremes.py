"""Quantiles of extremes, and what theory expects of them."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from wavecore import _validity
from wavecore._support import checks
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import Array
from wavecore.dispersion._water import Water
from wavecore.responses import _response
from wavecore.responses._response import ResponseLike
from wavecore.spectra import Spectrum, _queries
from wavecore.studies import _weighted
from wavecore.studies._response_spectrum import response_spectrum

if TYPE_CHECKING:
    import pandas as pd


def _plain_quantiles(values: Array, p: Array, tail: float) -> dict[str, Array]:
    from scipy.stats import binom

    ordered = np.sort(values)
    ranked = np.r_[-math.inf, ordered, math.inf]
    low, high = (binom.ppf(q, ordered.size, p).astype(int) for q in (tail, 1 - tail))
    needed = np.ceil(np.round(1 / np.minimum(p, 1 - p), 6))
    if needed.max() > ordered.size:
        checks.warn(
            f"the {p[np.argmax(needed)]:.10g} quantile lies beyond a sample of {ordered.size:,}, "
            f"so its estimate is only the sample's end; it needs {needed.max():,.0f} values"
        )
    return {"estimate": np.quantile(ordered, p), "low": ranked[low], "high": ranked[high + 1]}


def _weighted_quantiles(sample: _weighted.Sample, p: Array, tail: float) -> dict[str, Array]:
    low, high = np.transpose([sample.level_limits(chance, tail) for chance in 1 - p])
    counts = [sample.records_beyond(chance) for chance in 1 - p]
    if min(counts) < _weighted.FEWEST:
        checks.warn(
            f"too few records carry the {p[np.argmin(counts)]:.10g} quantile: those beyond it "
            f"are worth {min(counts):.2g} equal ones (under {_weighted.FEWEST}), so even its "
            "limits are unsure; use more records, or steer towards this quantity"
        )
    return {"estimate": sample.level(1 - p), "low": low, "high": high}


def quantiles(
    values: ArrayLike,
    probability: ArrayLike = (0.5, 0.9, 0.99),
    *,
    weights: ArrayLike | None = None,
    confidence: float = 0.95,
) -> pd.DataFrame:
    """Sample quantiles, with confidence limits that assume no distribution.

    Args:
        values: One figure of each record, such as a study's `max_crest`.
        probability: The chances of not being exceeded.
        weights: The `weight` of each record, from tail sampling. Only their ratios count.
        confidence: The chance that the limits hold the true value.

    Returns:
        `estimate`, `low` and `high` for each probability. A limit that the sample is too small to
        give is infinite, and a quantile that too few records carry gives a warning.

    Examples:
        >>> quantiles(range(101), 0.5).to_numpy().tolist()
        [[50.0, 40.0, 60.0]]
    """
    import pandas as pd

    given = checks.series("values", values)
    p = checks.series("probability", np.atleast_1d(probability))
    checks.require("probability", p, (p > 0) & (p < 1), "between 0 and 1")
    tail = _weighted.tail_share(confidence)
    if weights is None:
        if isinstance(values, pd.Series) and values.attrs.get("sampling") == "tail":
            checks.warn("values come from tail sampling, so they are far too high without weights=")
        columns = _plain_quantiles(given, p, tail)
    else:
        sample = _weighted.Sample(given, _weighted.checked(weights, given.size))
        columns = _weighted_quantiles(sample, p, tail)
    columns["estimate"] = np.clip(columns["estimate"], columns["low"], columns["high"])
    return pd.DataFrame(columns, index=pd.Index(p, name="probability"))


def _forristall(sea: Spectrum, water: Water) -> tuple[float, float]:
    """α and β of Forristall's (2000) Weibull law, in its long-crested or its short-crested fit."""
    steepness = math.tau * sea.hm0 / (water.g * sea.tm01**2)
    ursell = sea.hm0 / (water.wavenumber(1 / sea.tm01) ** 2 * water.depth**3)
    if _queries.one_direction(sea) is not None:
        alpha = 0.3536 + 0.2892 * steepness + 0.1060 * ursell
        return alpha, 2 - 2.1597 * steepness + 0.0968 * ursell**2
    alpha = 0.3536 + 0.2568 * steepness + 0.0800 * ursell
    return alpha, 2 - 1.7912 * steepness - 0.5302 * ursell + 0.284 * ursell**2


def chance_of_crest(
    sea: Spectrum, level: Array, duration: float, order: int, water: Water
) -> Array:
    """`crest_exceedance` of checked arguments, without its warnings."""
    alpha, beta = _forristall(sea, water) if order == 2 else (math.sqrt(1 / 8), 2.0)
    each = np.exp(-((level / (alpha * sea.hm0)) ** beta))
    return -np.expm1(-duration / sea.tm02 * each)


def crest_exceedance(
    sea: Spectrum,
    level: ArrayLike,
    *,
    duration: float,
    dt: float | None = None,
    order: int = 1,
    response: ResponseLike = None,
    depth: float = math.inf,
    current: ArrayLike = STILL,
    g: float = GRAVITY,
) -> Any:
    """The chance that the highest crest in `duration` seconds is above `level` metres.

    It is 1 - exp(-N p), for N = duration/Tm02 waves. At order 1, p = exp(-level²/2m0), which gives
    Rice's formula at any depth. At order 2, p is Forristall's distribution for the `depth`, in its
    long-crested or short-crested form as the sea is. With `dt`, only the frequencies that such a
    record holds count. With a `response` or a `current` it is Rice's formula for the
    `response_spectrum`, and `level` is in the response's unit.

    Args:
        sea: The sea state, a `Spectrum`.
        level: The height of the crest, in m or in the response's unit.
        duration: The length of a record, in s.
        dt: The time step, in s.
        order: 1 for Rice's formula, or 2 for Forristall's.
        response: One of `wavecore.responses`, in place of elevation.
        depth: The water depth, in m.
        current: A uniform current, (x, y) in m/s.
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
    water, order = Water.checked(depth, g, current), checks.integer("order", order, 1, 2)
    if dt is not None:
        sea = sea.band(high=0.5 / checks.positive("dt", dt))
    if water.flows or not _response.is_elevation(_response.as_response(response)):
        if order == 2:
            raise ValueError("Forristall's law, at order 2, is for the elevation in still water")
        sea = response_spectrum(sea, response, depth=depth, current=current, g=g)
        if not sea.hm0:
            return checks.unwrap(0 * checks.array("level", level, low=0))
    if order == 2:
        _validity.warn(_validity.of_second_order(sea.hm0, sea.tp, water, 0.0))
    height, duration = checks.array("level", level, low=0), checks.positive("duration", duration)
    return checks.unwrap(np.asarray(chance_of_crest(sea, height, duration, order, water)))
