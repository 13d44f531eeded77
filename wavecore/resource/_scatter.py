"""A history of sea states, binned into a scatter diagram."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array
from wavecore.resource._buoy_records import sea_states

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS_NOT_KEPT = Kind("columns not kept ({})")
_INCOMPLETE_ROWS = Kind("rows with a value missing")

_PERIODS = ("tp", "te", "tz")  # in order of preference
_WEIGHTS = {"hours", "probability"}  # columns that only a scatter diagram has
_SETTINGS = {"depth", "direction", "gamma"}  # columns that a study would use, and binning loses
_ON_EDGE = 1e-9  # of a bin, so that a height of 0.3 is not put below 3 × 0.1
_CENTRE_DECIMALS = 12  # so that a bin's centre is 0.35 and not 0.35000000000000003


def _period_column(table: pd.DataFrame) -> str:
    periods = [name for name in _PERIODS if name in table]
    if not periods or "hs" not in table:
        raise ValueError(f"states must have hs, and tp, te or tz; got {list(table)}")
    return periods[0]


def _columns_among(names: set[str], table: pd.DataFrame) -> list[str]:
    """Those of `names` that the table has, in any case."""
    return sorted(names & {str(column).lower() for column in table})


def _occupied_bins(states: Array, widths: Array) -> tuple[Array, Array]:
    """The centre of each bin that holds any of the rows of `states`, and how many it holds."""
    bin_numbers = np.floor(states / widths + _ON_EDGE)
    occupied, counts = np.unique(bin_numbers, axis=0, return_counts=True)
    centres = np.round((occupied + 0.5) * widths, _CENTRE_DECIMALS)
    return centres, counts


def scatter_diagram(
    states: pd.DataFrame | Mapping[str, ArrayLike], bins: ArrayLike = (0.5, 1.0)
) -> pd.DataFrame:
    """Sea states gathered into bins of height and period, with the share of the time in each.

    Args:
        states: Rows that each count equally, with `hs` (m) and one of `tp`, `te` and `tz` (s).
            Those with a value missing are left out, with a warning, and a height of 0 is calm.
            It may also be a station's table from `wavecore.io.read_buoy`, whose height and Te
            are taken as `monthly_means` takes them; there a 0 is a missing value.
        bins: The width of a bin in m and in s.

    Returns:
        A row for each bin that has any: `hs` and the period at its centre, its `probability` and
        its `count` of rows. It serves as the sea states of `monte_carlo`.

    Examples:
        >>> scatter_diagram({"hs": [1.1, 1.4, 2.2], "tp": [7.2, 7.9, 9.5]})["count"].tolist()
        [2, 1]
    """
    import pandas as pd

    table = pd.DataFrame(states)
    widths = checks.array("bins", bins)
    if widths.shape != (2,) or not (widths > 0).all():
        raise ValueError(f"bins must be two positive widths, in m and s; got {checks.show(bins)}")
    weights = _columns_among(_WEIGHTS, table)
    settings = _columns_among(_SETTINGS, table)
    if "wave_height" in table and "hs" not in table:
        table = sea_states(table)
    period_name = _period_column(table)
    if weights:
        raise ValueError(f"states has {weights[0]}, so it is a scatter diagram already")

    height = checks.array("hs", table["hs"], low=0, gaps=True)
    period = checks.array(period_name, table[period_name], low=0, gaps=True)
    calm = height == 0
    binned = np.isfinite(height) & np.isfinite(period) & ~calm
    if not binned.any():
        raise ValueError(f"no row of states has both a height and {period_name}")

    findings = Findings()
    findings.add_names(_COLUMNS_NOT_KEPT, settings)
    findings.add(_INCOMPLETE_ROWS, np.count_nonzero(~binned & ~calm))
    findings.announce("states")

    centres, counts = _occupied_bins(np.column_stack([height, period])[binned], widths)
    probability = counts / np.count_nonzero(binned | calm)
    return pd.DataFrame(
        {
            "hs": centres[:, 0],
            period_name: centres[:, 1],
            "probability": probability,
            "count": counts,
        }
    )
