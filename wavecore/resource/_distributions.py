"""The distribution checks of Blackledge et al. (2013), through SciPy."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks

if TYPE_CHECKING:
    import pandas as pd


def distribution_checks(values: ArrayLike, *, paired: ArrayLike | None = None) -> pd.DataFrame:
    """The `statistic` and `p_value` of each check, leaving out NaNs.

    "chi_square", "jarque_bera" and "lilliefors" (by 999 seeded simulations) test for a normal
    distribution. "rayleigh_plot" is the correlation of the Rayleigh probability plot, and has no
    p-value. With `paired`, "signed_rank" is Wilcoxon's test that the differences centre on zero.
    All assume independent values; hourly data are not, so their p-values are too small.

    Args:
        values: The sample, in any unit.
        paired: A second sample of the same size and unit.

    Returns:
        A table with a row for each check.

    Examples:
        >>> import numpy as np
        >>> import wavecore as wc
        >>> values = np.random.default_rng(1).exponential(size=200)
        >>> bool(wc.resource.distribution_checks(values).loc["jarque_bera", "p_value"] < 0.01)
        True
    """
    import pandas as pd
    from scipy import stats

    given = checks.series("values", values, gaps=True)
    x = given[~np.isnan(given)]
    if x.size < 8 or not np.ptp(x):
        raise ValueError(f"values needs at least 8 numbers that are not all equal, got {x.size}")
    cells = int(np.clip(x.size // 5, 4, 100))
    cell = np.minimum(stats.norm.cdf(x, x.mean(), x.std(ddof=1)) * cells, cells - 1).astype(int)
    rows = {
        "chi_square": tuple(stats.chisquare(np.bincount(cell, minlength=cells), ddof=2)),
        "jarque_bera": tuple(stats.jarque_bera(x)),
    }
    simulated = stats.goodness_of_fit(
        stats.norm, x, statistic="ks", n_mc_samples=999, random_state=np.random.default_rng(0)
    )
    rows["lilliefors"] = simulated.statistic, simulated.pvalue
    rows["rayleigh_plot"] = stats.probplot(x, dist="rayleigh")[1][2], np.nan
    if paired is not None:
        other = checks.series("paired", paired, gaps=True)
        if other.size != given.size:
            raise ValueError(f"paired must have {given.size} values, got {other.size}")
        rows["signed_rank"] = tuple(stats.wilcoxon(given, other, nan_policy="omit"))
    return pd.DataFrame.from_dict(rows, orient="index", columns=["statistic", "p_value"])
