"""The scaling law over a network of stations, and the energy of those that have only wind.

The stations are a table with a row from `station_summary` for each.
"""

from __future__ import annotations

from typing import NamedTuple

import pandas as pd

from wavecore.resource._scaling_law import ScalingLaw, leave_one_out

_FEWEST_STATIONS = 5  # With fewer, the published law is used.
_FEWEST_SAMPLES = 1000  # With fewer, γ is too uncertain for a station to take part in the refit.
_LEAST_ENERGY = 1000  # J/m²; the law's fit leaves out calmer stations


class NetworkLaw(NamedTuple):
    law: ScalingLaw
    left_out_errors: dict[str, float] | None = None
    """Those of `leave_one_out` if the law was fitted to these stations; None if published."""


def _usable_gamma(stations: pd.DataFrame) -> pd.Series:
    return stations["gamma"].where(stations["gamma"] > 0)


def has_only_wind(stations: pd.DataFrame) -> pd.Series:
    """Which stations have a Lévy index but no wave energy."""
    return stations["energy_of_mean_height"].isna() & _usable_gamma(stations).notna()


def refit_law(stations: pd.DataFrame) -> NetworkLaw | None:
    """The law of these stations; None if too few have long records of both wind and waves."""
    gamma = _usable_gamma(stations)
    energy = stations["energy_of_mean_height"].where(stations["samples"] >= _FEWEST_SAMPLES)
    takes_part = (energy >= _LEAST_ENERGY) & gamma.notna()
    if takes_part.sum() < _FEWEST_STATIONS:
        return None
    law = ScalingLaw.fit(gamma, energy)
    return NetworkLaw(law, leave_one_out(gamma, energy, wind_speed=stations["wind_speed"]))


def with_estimates(stations: pd.DataFrame, law: ScalingLaw) -> pd.DataFrame:
    """The table with the law's energy and prediction interval for any stations with only wind."""
    only_wind = has_only_wind(stations)
    if not only_wind.any():
        return stations
    estimated = stations.copy()
    for name, values in law.predict(stations["gamma"][only_wind])._asdict().items():
        estimated.loc[only_wind, f"estimated_{name}"] = values
    return estimated
