"""Quantiles of extremes, and what theory expects of them."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore.spectra import Spectrum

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


def crest_exceedance(
    sea: Spectrum, level: ArrayLike, *, duration: float, dt: float | None = None
) -> Any:
    """The chance that the highest crest in `duration` seconds is above `level` metres.

    It is 1 - exp(-N), where N = (duration/Tm02) exp(-level²/2m0) is Rice's number of
    up-crossings. With `dt`, only the frequencies that such a record holds count.

    >>> from wavecore.spectra import jonswap
    >>> round(crest_exceedance(jonswap(hs=4, tp=10), 4.0, duration=10800), 3)
    0.373
    """
    checks.instance("sea", sea, Spectrum)
    if dt is not None:
        sea = sea.band(high=0.5 / checks.positive("dt", dt))
    waves = checks.positive("duration", duration) / sea.tm02
    height = checks.array("level", level, low=0)
    return checks.unwrap(-np.expm1(-waves * np.exp(-(height**2) / (2 * sea.moment(0)))))
