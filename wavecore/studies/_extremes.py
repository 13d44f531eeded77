"""Quantiles of extremes, and what theory expects of them."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from wavecore import _doubts
from wavecore._support import checks
from wavecore._support.constants import GRAVITY
from wavecore._support.types import Array
from wavecore.dispersion._water import Water
from wavecore.spectra import Spectrum, _queries

if TYPE_CHECKING:
    import pandas as pd


def quantiles(
    values: ArrayLike, probability: ArrayLike = (0.5, 0.9, 0.99), *, confidence: float = 0.95
) -> pd.DataFrame:
    """Sample quantiles (`estimate`) with confidence limits (`low`, `high`).

    The limits are order statistics, so they assume no distribution. A limit that the sample is
    too small to give is infinite, and a quantile beyond the sample gives a warning.

    >>> quantiles(range(101), 0.5).to_numpy().tolist()
    [[50.0, 40.0, 60.0]]
    """
    import pandas as pd
    from scipy.stats import binom

    ordered = np.sort(checks.series("values", values))
    p = checks.series("probability", np.atleast_1d(probability))
    checks.require("probability", p, (p > 0) & (p < 1), "between 0 and 1")
    tail = (1 - checks.within("confidence", confidence, 0.01, 1 - 1e-9)) / 2
    ranked = np.r_[-math.inf, ordered, math.inf]
    low, high = (binom.ppf(q, ordered.size, p).astype(int) for q in (tail, 1 - tail))
    columns = {"low": ranked[low], "high": ranked[high + 1]}
    columns = {"estimate": np.clip(np.quantile(ordered, p), *columns.values()), **columns}
    needed = np.ceil(np.round(1 / np.minimum(p, 1 - p), 6))
    if needed.max() > ordered.size:
        checks.warn(
            f"the {p[np.argmax(needed)]:.10g} quantile lies beyond a sample of {ordered.size:,}, "
            f"so its estimate is only the sample's end; it needs {needed.max():,.0f} values"
        )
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
    depth: float = math.inf,
    g: float = GRAVITY,
) -> Any:
    """The chance that the highest crest in `duration` seconds is above `level` metres.

    It is 1 - exp(-N p), for N = duration/Tm02 waves. At order 1, p = exp(-level²/2m0), which gives
    Rice's formula at any depth. At order 2, p is Forristall's distribution for the `depth`, in its
    long-crested or short-crested form as the sea is. With `dt`, only the frequencies that such a
    record holds count.

    >>> from wavecore.spectra import jonswap
    >>> sea = jonswap(hs=4, tp=10)
    >>> [round(crest_exceedance(sea, 4.0, duration=10800, order=n), 3) for n in (1, 2)]
    [0.373, 0.734]
    """
    checks.instance("sea", sea, Spectrum)
    water, order = Water.checked(depth, g), checks.integer("order", order, 1, 2)
    if dt is not None:
        sea = sea.band(high=0.5 / checks.positive("dt", dt))
    if order == 2:
        _doubts.warn(_doubts.of_second_order(sea.hm0, sea.tp, water, 0.0))
    height, duration = checks.array("level", level, low=0), checks.positive("duration", duration)
    return checks.unwrap(np.asarray(chance_of_crest(sea, height, duration, order, water)))
