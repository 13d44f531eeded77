"""A history of sea states, binned into a scatter diagram."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks

if TYPE_CHECKING:
    import pandas as pd

_ON_EDGE = 1e-9  # of a bin, so that a height of 0.3 is not put below 3 × 0.1


def scatter_diagram(
    states: pd.DataFrame | Mapping[str, ArrayLike], bins: ArrayLike = (0.5, 1.0)
) -> pd.DataFrame:
    """Sea states gathered into bins of height and period, with the share of the time in each.

    Args:
        states: Rows that each count equally, with `hs` (m) and one of `tp`, `te` and `tz` (s).
            Those with a value missing are left out, with a warning, and a height of 0 is calm.
        bins: The width of a bin in m and in s.

    Returns:
        A row for each bin that has any: `hs` and the period at its centre, its `probability` and
        its `count` of rows. It serves as the sea states of `monte_carlo`.

    Examples:
        >>> scatter_diagram({"hs": [1.1, 1.4, 2.2], "tp": [7.2, 7.9, 9.5]})["count"].tolist()
        [2, 1]
    """
    import pandas as pd

    table, widths = pd.DataFrame(states), checks.array("bins", bins)
    if widths.shape != (2,) or not (widths > 0).all():
        raise ValueError(f"bins must be two positive widths, in m and s; got {checks.show(bins)}")
    period = next((name for name in ("tp", "te", "tz") if name in table), None)
    if period is None or "hs" not in table:
        raise ValueError(f"states must have hs, and tp, te or tz; got {list(table)}")
    if already := {"hours", "probability"} & {str(name).lower() for name in table}:
        raise ValueError(f"states has {already.pop()}, so it is a scatter diagram already")
    values = np.array([checks.array(n, table[n], low=0, gaps=True) for n in ("hs", period)]).T
    calm = values[:, 0] == 0
    whole = np.isfinite(values).all(axis=1) & ~calm
    if not whole.any():
        raise ValueError(f"no row of states has both a height and {period}")
    settings = {"depth", "direction", "gamma"} & {str(name).lower() for name in table}
    report = {f"columns not kept ({', '.join(sorted(settings))})": len(settings)}
    checks.reported("states", report | {"rows with a value missing": (~whole & ~calm).sum()})
    cells, count = np.unique(
        np.floor(values[whole] / widths + _ON_EDGE), axis=0, return_counts=True
    )
    hs, periods = np.round((cells + 0.5) * widths, 12).T
    share = count / (whole.sum() + calm.sum())
    return pd.DataFrame({"hs": hs, period: periods, "probability": share, "count": count})
