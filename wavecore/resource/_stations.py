"""One station's statistics, as in Tables I and II of Blackledge et al. (2013)."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, TypedDict

from wavecore._support import checks
from wavecore._support.constants import DENSITY, GRAVITY
from wavecore.resource import _buoy_records, _energy
from wavecore.resource._levy_index import fit_levy

if TYPE_CHECKING:
    import pandas as pd

_FEWEST_FOR_GAMMA = 32  # hours of wind


class StationSummary(TypedDict):
    """The result of `station_summary`, whose docstring explains the keys."""

    samples: int
    period_used: str | None
    wind_speed: float
    wave_height: float
    period: float
    gamma: float
    gamma_stderr: float
    gamma_orthogonal: float
    energy_of_mean_height: float
    power_of_mean_height: float
    flux_of_mean_height: float
    mean_energy: float
    mean_power: float
    mean_flux: float
    sea_state_energy: float
    sea_state_flux: float
    te_over_tm02: float
    flux_error_from_tm02: float


def _nothing_measured(samples: int, period_used: str | None) -> StationSummary:
    return StationSummary(
        samples=samples,
        period_used=period_used,
        wind_speed=math.nan,
        wave_height=math.nan,
        period=math.nan,
        gamma=math.nan,
        gamma_stderr=math.nan,
        gamma_orthogonal=math.nan,
        energy_of_mean_height=math.nan,
        power_of_mean_height=math.nan,
        flux_of_mean_height=math.nan,
        mean_energy=math.nan,
        mean_power=math.nan,
        mean_flux=math.nan,
        sea_state_energy=math.nan,
        sea_state_flux=math.nan,
        te_over_tm02=math.nan,
        flux_error_from_tm02=math.nan,
    )


def _add_wind(summary: StationSummary, rows: pd.DataFrame) -> None:
    summary["wind_speed"] = float(rows["wind_speed"].mean())
    wind = _buoy_records.hourly_wind(rows)
    if wind.size < _FEWEST_FOR_GAMMA or wind.nunique() == 1:
        return
    fit = fit_levy(wind)
    summary["gamma"] = fit.gamma
    summary["gamma_stderr"] = fit.stderr
    summary["gamma_orthogonal"] = fit_levy(wind, method="orthogonal").gamma


def _add_energy(
    summary: StationSummary, rows: pd.DataFrame, rho: float, g: float, rounded: bool
) -> None:
    """What follows from the wave height alone."""
    height = checks.as_floats("height", rows["wave_height"])
    mean_height = float(height.mean())
    energy = _energy.energy_density(height, rho=rho, g=g, rounded=rounded)
    summary["wave_height"] = mean_height
    summary["energy_of_mean_height"] = _energy.energy_density(
        mean_height, rho=rho, g=g, rounded=rounded
    )
    summary["mean_energy"] = float(energy.mean())
    summary["sea_state_energy"] = float(_energy.sea_state_energy(height, rho=rho, g=g).mean())


def _add_power(
    summary: StationSummary, rows: pd.DataFrame, rho: float, g: float, rounded: bool
) -> None:
    """Equations 2 and 3, which need the period too."""
    height = checks.as_floats("height", rows["wave_height"])
    period = checks.as_floats("period", rows[summary["period_used"]])
    mean_height = float(height.mean())
    mean_period = float(period.mean())
    summary["period"] = mean_period
    summary["power_of_mean_height"] = _energy.power_density(
        mean_height, mean_period, rho=rho, g=g, rounded=rounded
    )
    summary["flux_of_mean_height"] = _energy.energy_flux(
        mean_height, mean_period, rho=rho, g=g, rounded=rounded
    )
    power = _energy.power_density(height, period, rho=rho, g=g, rounded=rounded)
    flux = _energy.energy_flux(height, period, rho=rho, g=g, rounded=rounded)
    summary["mean_power"] = float(power.mean())
    summary["mean_flux"] = float(flux.mean())


def _mean_flux(rows: pd.DataFrame, te: pd.Series, depth: float, rho: float, g: float) -> float:
    height = checks.as_floats("hm0", rows["wave_height"])
    period = checks.as_floats("te", te)
    return float(_energy.sea_state_flux(height, period, depth=depth, rho=rho, g=g).mean())


def _add_period_ratio(
    summary: StationSummary, rows: pd.DataFrame, depth: float, rho: float, g: float
) -> None:
    """How well JONSWAP's ratio of Te to Tm02 serves, in the rows that have measured both."""
    both = rows[rows["energy_period"] > 0]
    if both.empty:
        return
    measured_te = both["energy_period"]
    jonswap_te = _buoy_records.jonswap_energy_period(both, "mean_period")
    measured_flux = _mean_flux(both, measured_te, depth, rho, g)
    jonswap_flux = _mean_flux(both, jonswap_te, depth, rho, g)
    summary["te_over_tm02"] = float((measured_te / both["mean_period"]).mean())
    summary["flux_error_from_tm02"] = jonswap_flux / measured_flux - 1


def station_summary(
    record: pd.DataFrame,
    *,
    depth: float = math.inf,
    rho: float = DENSITY,
    g: float = GRAVITY,
    rounded: bool = False,
) -> StationSummary:
    """Means, Lévy indices and energies of a station's record after `drop_null_rows`, in SI units.

    The result has these entries:

    - `samples` counts the rows. `wind_speed`, `wave_height` and `period` are their means, the
      last of the column named in `period_used`.
    - `gamma`, `gamma_stderr` and `gamma_orthogonal` are from hourly wind with gaps closed up.
    - `*_of_mean_height` apply equations 1 to 3 to the mean height and period, as Table I does.
      `mean_*` average them over the samples, and are larger.
    - `sea_state_*` are the means that a resource engineer expects. Te is `energy_period` where
      that is known, and otherwise comes from `period_used` by JONSWAP's ratios.
    - Where both Te and Tm02 were measured, `te_over_tm02` is their mean ratio, and
      `flux_error_from_tm02` the share by which the flux would err with JONSWAP's ratio of 1.16.

    Args:
        record: A station's table, from `wavecore.io.read_buoy`.
        depth: The water depth, in m.
        rho: The density of the water, in kg/m³.
        g: The acceleration of gravity, in m/s².
        rounded: Whether to use the paper's rounded constants.

    Returns:
        A dictionary of statistics, with energies in J/m² and fluxes in W/m. What the station does
        not measure is NaN.

    Examples:
        >>> import pandas as pd
        >>> import wavecore as wc
        >>> wind = wc.resource.wind_model(gamma=1.4, samples=1024, seed=1).velocity
        >>> hours = pd.date_range("2020", periods=wind.size, freq="h", tz="UTC")
        >>> columns = {"wind_speed": wind - wind.min() + 1, "wave_height": 2.0, "mean_period": 6.0}
        >>> summary = wc.resource.station_summary(pd.DataFrame(columns, hours))
        >>> round(summary["energy_of_mean_height"])
        5026
    """
    rows = _buoy_records.drop_null_rows(record)
    depth = checks.depth(depth)
    if rows.empty:
        raise ValueError("no row of the record has wind, wave height and period together")
    period_used = _buoy_records.usual_period(rows)
    has_wind = "wind_speed" in rows and rows["wind_speed"].notna().all()
    has_waves = "wave_height" in rows and (rows["wave_height"] > 0).all()

    summary = _nothing_measured(len(rows), period_used)
    if has_wind:
        _add_wind(summary, rows)
    if has_waves:
        _add_energy(summary, rows, rho, g, rounded)
    if has_waves and period_used is not None:
        _add_power(summary, rows, rho, g, rounded)
        te = _buoy_records.energy_period(rows)
        summary["sea_state_flux"] = _mean_flux(rows, te, depth, rho, g)
    if has_waves and period_used == "mean_period" and "energy_period" in rows:
        _add_period_ratio(summary, rows, depth, rho, g)
    return summary
