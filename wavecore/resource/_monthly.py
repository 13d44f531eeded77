"""A station's wave resource and wind, month by month."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from wavecore._support import checks
from wavecore._support.constants import DENSITY, GRAVITY
from wavecore.resource._buoy_records import PERIODS, sea_states
from wavecore.resource._energy import sea_state_flux

if TYPE_CHECKING:
    import pandas as pd

_MEASURED = ["wave_height", "wind_speed"]


def _months(record: pd.DataFrame) -> pd.Index:
    """The month of each row in UTC, such as "2020-01"."""
    import pandas as pd

    times = record.index
    if not isinstance(times, pd.DatetimeIndex):
        raise TypeError(f"record must be indexed by dates, got an index of {times.dtype}")
    if times.hasnans:
        raise ValueError(f"record must have a date in every row; {times.isna().sum()} have none")
    if times.tz is not None:
        times = times.tz_convert("UTC")
    return times.strftime("%Y-%m").rename("month")


def monthly_means(
    record: pd.DataFrame, *, depth: float = math.inf, rho: float = DENSITY, g: float = GRAVITY
) -> pd.DataFrame:
    """The mean sea state, energy flux and wind speed in each month of a station's record.

    The waves' means are over the rows that have both a height and a period; 0 counts as missing.
    Where Te was not measured, it comes from the mean or peak period by JONSWAP's ratios. The flux
    is the mean of each row's `sea_state_flux`. The wind's mean is over all the rows that have it.

    Args:
        record: A station's table, from `wavecore.io.read_buoy`. One of your own needs an index of
            dates, and `wind_speed` (m/s), or `wave_height` (m) with `mean_period`,
            `energy_period` or `peak_period` (s).
        depth: The water depth, in m.
        rho: The density of the water, in kg/m³.
        g: The acceleration of gravity, in m/s².

    Returns:
        A row for each month (in UTC) that the record has, by a label such as "2020-01". It has
        `hs` (m), `te` (s), `energy_flux` (W/m), `wind_speed` (m/s), and the number of `samples`
        behind the waves' means. What was not measured in a month is NaN.

    Examples:
        >>> import pandas as pd
        >>> import wavecore as wc
        >>> days = pd.to_datetime(["2020-01-10", "2020-01-20", "2020-02-10"])
        >>> record = pd.DataFrame({"wave_height": [1, 3, 4], "energy_period": [6, 8, 9]}, days)
        >>> wc.resource.monthly_means(record)["energy_flux"].round().to_dict()
        {'2020-01': 19121.0, '2020-02': 70599.0}
    """
    import pandas as pd

    checks.instance("record", record, pd.DataFrame)
    if not any(name in record for name in _MEASURED):
        raise ValueError(f"record needs wind_speed or wave_height; it has {list(record)}")
    has_heights = "wave_height" in record and record["wave_height"].notna().any()
    if has_heights and not any(name in record for name in PERIODS):
        raise ValueError(
            f"record has wave heights, so it needs {' or '.join(PERIODS)}; it has {list(record)}"
        )
    months = _months(record)
    complete = record.assign(**{name: math.nan for name in _MEASURED if name not in record})

    rows = sea_states(complete)
    rows["energy_flux"] = sea_state_flux(rows["hs"], rows["te"], depth=depth, rho=rho, g=g)
    rows["wind_speed"] = checks.array("wind_speed", complete["wind_speed"], low=0, gaps=True)
    by_month = rows.groupby(months)
    return by_month.mean().assign(samples=by_month["hs"].count())
