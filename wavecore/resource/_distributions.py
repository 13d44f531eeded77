"""The distribution checks of Blackledge et al. (2013), through SciPy."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array

if TYPE_CHECKING:
    import pandas as pd

_FEWEST_VALUES = 8
_VALUES_PER_CELL = 5  # the fewest that the chi-square test should expect in each
_FEWEST_CELLS = 4  # which leave it one degree of freedom
_MOST_CELLS = 100
_FITTED_PARAMETERS = 2  # the mean and the standard deviation
_SIMULATIONS = 999  # so that the smallest p-value is 0.001


class _Outcome(NamedTuple):
    statistic: float
    p_value: float


def _chi_square(sample: Array) -> _Outcome:
    """Pearson's test, in cells that are equally likely under the fitted normal distribution."""
    from scipy import stats

    cell_count = int(np.clip(sample.size // _VALUES_PER_CELL, _FEWEST_CELLS, _MOST_CELLS))
    probability = stats.norm.cdf(sample, sample.mean(), sample.std(ddof=1))
    cell = np.minimum(probability * cell_count, cell_count - 1).astype(int)
    observed = np.bincount(cell, minlength=cell_count)
    return _Outcome(*stats.chisquare(observed, ddof=_FITTED_PARAMETERS))


def _lilliefors(sample: Array) -> _Outcome:
    """The Kolmogorov–Smirnov test of a fitted normal distribution, by seeded simulation."""
    from scipy import stats

    result = stats.goodness_of_fit(
        stats.norm,
        sample,
        statistic="ks",
        n_mc_samples=_SIMULATIONS,
        random_state=np.random.default_rng(0),
    )
    return _Outcome(result.statistic, result.pvalue)


def _rayleigh_plot(sample: Array) -> _Outcome:
    from scipy import stats

    _points, (_slope, _intercept, correlation) = stats.probplot(sample, dist="rayleigh")
    return _Outcome(correlation, p_value=np.nan)


def distribution_checks(values: ArrayLike, *, paired: ArrayLike | None = None) -> pd.DataFrame:
    """The `statistic` and `p_value` of each check, leaving out NaNs.

    "chi_square", "jarque_bera" and "lilliefors" (by 999 seeded simulations) test for a normal
    distribution. "rayleigh_plot" is the correlation of the Rayleigh probability plot, and has no
    p-value. All assume independent values; hourly data are not, so their p-values are too
    small.

    Args:
        values: The sample, in any unit.
        paired: A second sample of the same size and unit. It adds "signed_rank", Wilcoxon's test
            that the differences centre on zero.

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
    sample = given[~np.isnan(given)]
    if sample.size < _FEWEST_VALUES or not np.ptp(sample):
        raise ValueError(
            f"values needs at least {_FEWEST_VALUES} numbers that are not all equal, "
            f"got {sample.size}"
        )
    outcomes = {
        "chi_square": _chi_square(sample),
        "jarque_bera": _Outcome(*stats.jarque_bera(sample)),
        "lilliefors": _lilliefors(sample),
        "rayleigh_plot": _rayleigh_plot(sample),
    }
    if paired is not None:
        other = checks.series("paired", paired, gaps=True)
        if other.size != given.size:
            raise ValueError(f"paired must have {given.size} values, got {other.size}")
        outcomes["signed_rank"] = _Outcome(*stats.wilcoxon(given, other, nan_policy="omit"))
    return pd.DataFrame.from_dict(outcomes, orient="index", columns=list(_Outcome._fields))
