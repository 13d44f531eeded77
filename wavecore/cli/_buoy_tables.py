"""The further tables of `wavecore buoy`, each of one station's record."""

from __future__ import annotations

import numpy as np
import pandas as pd

import wavecore as wc
from wavecore.resource import _stations


def _waves(record: pd.DataFrame) -> pd.DataFrame:
    states = pd.DataFrame({"hs": record["wave_height"], "te": _stations.energy_period(record)})
    return states[(states > 0).all(axis=1)]


def scatter(record: pd.DataFrame, bins: list[float]) -> pd.DataFrame | None:
    states = _waves(record)
    return wc.resource.scatter_diagram(states, bins).set_index("hs") if len(states) else None


def monthly(record: pd.DataFrame, depth: float) -> pd.DataFrame:
    states = _waves(record)
    flux = wc.resource.sea_state_flux(states["hs"], states["te"], depth=depth)
    rows = states.assign(flux=np.asarray(flux)).join(record["wind_speed"], how="outer")
    months = rows.groupby(rows.index.strftime("%Y-%m").rename("month"))
    names = {
        "hs": "hs (m)",
        "te": "te (s)",
        "flux": "energy_flux (W/m)",
        "wind_speed": "wind_speed (m/s)",
    }
    return months.mean().rename(columns=names).assign(samples=months["hs"].count())


def sliding(record: pd.DataFrame, window: int) -> pd.DataFrame | None:
    """Of hourly wind with its gaps closed up, by the time of each window's last value."""
    wind = _stations.hourly_wind(record)
    if wind.size < window:
        return None
    return pd.DataFrame(
        {"gamma": wc.sliding_levy_index(wind, window=window)}, wind.index[window - 1 :]
    )
