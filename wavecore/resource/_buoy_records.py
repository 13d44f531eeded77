"""The rows, periods, sea states and wind that a station's table gives."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from wavecore._support import checks
from wavecore.spectra import jonswap

if TYPE_CHECKING:
    import pandas as pd

PERIODS = ("mean_period", "energy_period", "peak_period")  # in order of preference


def usual_period(record: pd.DataFrame) -> str | None:
    """The first of the mean, energy and peak periods that is known half as often as any."""
    counts = {name: (record[name] > 0).sum() for name in PERIODS if name in record}
    most = max(counts.values(), default=0)
    if not most:
        return None
    return next(name for name, count in counts.items() if 2 * count >= most)


def jonswap_energy_period(record: pd.DataFrame, period: str) -> pd.Series:
    """Te from the column named `period`, by the ratio that a JONSWAP spectrum has."""
    sea = jonswap(hs=1, tp=1)
    jonswap_periods = {"mean_period": sea.tm02, "energy_period": sea.te, "peak_period": sea.tp}
    return record[period] * sea.te / jonswap_periods[period]


def energy_period(record: pd.DataFrame) -> pd.Series:
    """Te where it is known, and otherwise from the station's usual period by JONSWAP's ratios."""
    period = usual_period(record)
    if period is None:
        return record["wave_height"] * math.nan
    estimated = jonswap_energy_period(record, period)
    if "energy_period" not in record:
        return estimated
    measured = record["energy_period"]
    return measured.where(measured > 0, estimated)


def sea_states(record: pd.DataFrame) -> pd.DataFrame:
    """`hs` and `te` at each time. Both are NaN where either is missing or 0, a buoy's null."""
    import pandas as pd

    for name in ("wave_height", *PERIODS):
        if name in record:
            checks.array(name, record[name], low=0, gaps=True)
    states = pd.DataFrame({"hs": record["wave_height"], "te": energy_period(record)}, dtype=float)
    states.loc[~(states > 0).all(axis=1)] = math.nan
    return states


def hourly_wind(record: pd.DataFrame) -> pd.Series:
    """The first wind of each hour, since γ depends on how often the wind is sampled."""
    wind = record["wind_speed"].dropna()
    dated = hasattr(wind.index, "floor")
    if not dated:
        return wind
    return wind[~wind.index.floor("h").duplicated()]


def _measured_columns(record: pd.DataFrame) -> list[str]:
    """Whichever the station has values of, among wind speed, wave height and its usual period."""
    candidates = ["wind_speed", "wave_height"]
    period = usual_period(record)
    if period is not None:
        candidates.append(period)
    return [name for name in candidates if name in record and (record[name] > 0).any()]


def drop_null_rows(record: pd.DataFrame, columns: Sequence[str] | None = None) -> pd.DataFrame:
    """The paper's joint removal: keep the rows in which all of `columns` are known.

    A height or period of 0 is null too.

    Args:
        record: A station's table, from `wavecore.io.read_buoy`.
        columns: The columns that must be known. By default they are whichever the station has of
            wind speed, wave height and one period.

    Returns:
        The rows that are kept. The count of the others goes into `attrs["report"]`.

    Examples:
        >>> import numpy as np
        >>> import pandas as pd
        >>> import wavecore as wc
        >>> record = pd.DataFrame({"wind_speed": [5, 6, np.nan], "wave_height": [1, 2, 3]})
        >>> len(wc.resource.drop_null_rows(record))
        2
    """
    import pandas as pd

    checks.instance("record", record, pd.DataFrame)
    if columns is None:
        needed = _measured_columns(record)
    elif isinstance(columns, str):
        needed = [columns]
    else:
        needed = list(columns)
    if not needed or not set(needed) <= set(record):
        wanted = " and ".join(needed) or "values of wind_speed or wave_height"
        raise ValueError(f"record needs {wanted}; it has {list(record)}")

    keep = record[needed].notna().all(axis=1)
    for name in {"wave_height", *PERIODS} & set(needed):
        keep &= record[name] != 0
    kept = record[keep].copy()
    # "null rows" is there even when it is 0, beside whatever the reader reported.
    kept.attrs["report"] = {**record.attrs.get("report", {}), "null rows": int((~keep).sum())}
    return kept
