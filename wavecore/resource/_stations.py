"""One station's figures, as in Tables I and II of Blackledge et al. (2013)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from wavecore._support import checks
from wavecore._support.constants import DENSITY, GRAVITY
from wavecore.resource import _energy
from wavecore.resource._levy import fit_levy
from wavecore.spectra import jonswap

if TYPE_CHECKING:
    import pandas as pd

_FEWEST_FOR_GAMMA = 32
_PERIODS = ("mean_period", "energy_period", "peak_period")
_FIGURES = (
    *("wind_speed", "wave_height", "period", "gamma", "gamma_stderr", "gamma_orthogonal"),
    *("energy_of_mean_height", "power_of_mean_height", "flux_of_mean_height"),
    *("mean_energy", "mean_power", "mean_flux", "sea_state_energy", "sea_state_flux"),
    *("te_over_tm02", "flux_error_from_tm02"),
)


def _period_column(record: pd.DataFrame) -> str | None:
    """The first of the mean, energy and peak periods that is known half as often as any."""
    counts = {name: (record[name] > 0).sum() for name in _PERIODS if name in record}
    most = max(counts.values(), default=0)
    return next((name for name, count in counts.items() if most and 2 * count >= most), None)


def drop_null_rows(record: pd.DataFrame, columns: Sequence[str] | None = None) -> pd.DataFrame:
    """The paper's joint removal: keep the rows in which all of `columns` are known.

    By default those are whichever the station has of wind speed, wave height and one period. A
    height or period of 0 is null too. The count goes into `attrs["report"]`.

    Args:
        record: A station's table, from `wavecore.io.read_buoy`.
        columns: The columns that must be known.

    Returns:
        The rows that are kept.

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
        usual = ("wind_speed", "wave_height", _period_column(record))
        columns = [name for name in usual if name and name in record and (record[name] > 0).any()]
    columns = [columns] if isinstance(columns, str) else list(columns)
    if not columns or not set(columns) <= set(record):
        wanted = " and ".join(columns) or "values of wind_speed or wave_height"
        raise ValueError(f"record needs {wanted}; it has {list(record)}")
    keep = record[columns].notna().all(axis=1)
    for name in {"wave_height", *_PERIODS} & set(columns):
        keep &= record[name] != 0
    kept = record[keep].copy()
    kept.attrs["report"] = {**record.attrs.get("report", {}), "null rows": int((~keep).sum())}
    return kept


def hourly_wind(record: pd.DataFrame) -> pd.Series:
    """The first wind of each hour, since γ depends on how often the wind is sampled."""
    wind = record["wind_speed"].dropna()
    return wind[~wind.index.floor("h").duplicated()] if hasattr(wind.index, "floor") else wind


def energy_period(rows: pd.DataFrame) -> pd.Series:
    """Te where it is known, and otherwise from the station's usual period by JONSWAP's ratios."""
    if (used := _period_column(rows)) is None:
        return rows["wave_height"] * math.nan
    sea = jonswap(hs=1, tp=1)
    te = rows[used] * sea.te / dict(zip(_PERIODS, (sea.tm02, sea.te, sea.tp), strict=True))[used]
    return (
        rows["energy_period"].where(rows["energy_period"] > 0, te)
        if "energy_period" in rows
        else te
    )


def station_summary(
    record: pd.DataFrame,
    *,
    depth: float = math.inf,
    rho: float = DENSITY,
    g: float = GRAVITY,
    rounded: bool = False,
) -> dict[str, Any]:
    """Means, Lévy indices and energies of a `read_buoy` record after `drop_null_rows`, in SI.

    `*_of_mean_height` apply equations 1 to 3 to the mean height and period, as Table I does;
    `mean_*` average them over the samples, and are larger. `sea_state_*` are the means a resource
    engineer expects, with Te from `energy_period` where it is known, and otherwise from the period
    named in `period_used` by JONSWAP's ratios.
    Where both Te and Tm02 were measured, `te_over_tm02` is their mean ratio, and
    `flux_error_from_tm02` the share by which the flux would err with JONSWAP's ratio of 1.16.
    γ is from hourly wind with gaps closed up. What the station does not measure is NaN.

    Args:
        record: A station's table, from `wavecore.io.read_buoy`.
        depth: The water depth, in m.
        rho: The density of the water, in kg/m³.
        g: The acceleration of gravity, in m/s².
        rounded: Whether to use the paper's rounded constants.

    Returns:
        The figures by name, with energies in J/m² and fluxes in W/m.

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
    rows, depth = drop_null_rows(record), checks.depth(depth)
    if rows.empty:
        raise ValueError("no row of the record has wind, wave height and period together")
    period_used = _period_column(rows)
    summary: dict[str, Any] = {"samples": len(rows), "period_used": period_used}
    summary |= dict.fromkeys(_FIGURES, math.nan)
    if "wind_speed" in rows and rows["wind_speed"].notna().all():
        summary["wind_speed"] = float(rows["wind_speed"].mean())
        if (wind := hourly_wind(rows)).size >= _FEWEST_FOR_GAMMA and wind.nunique() > 1:
            fit = fit_levy(wind)
            summary |= {"gamma": fit.gamma, "gamma_stderr": fit.stderr}
            summary["gamma_orthogonal"] = fit_levy(wind, method="orthogonal").gamma
    if "wave_height" not in rows or not (rows["wave_height"] > 0).all():
        return summary
    water: dict[str, Any] = {"rho": rho, "g": g}
    paper = {**water, "rounded": rounded}
    height = rows["wave_height"].to_numpy()
    summary["wave_height"] = mean_height = float(height.mean())
    summary["energy_of_mean_height"] = _energy.energy_density(mean_height, **paper)
    summary["mean_energy"] = float(_energy.energy_density(height, **paper).mean())
    summary["sea_state_energy"] = float(_energy.sea_state_energy(height, **water).mean())
    if period_used is not None:
        period = rows[period_used].to_numpy()
        summary["period"] = mean_period = float(period.mean())
        for name, formula in (("power", _energy.power_density), ("flux", _energy.energy_flux)):
            summary[f"{name}_of_mean_height"] = formula(mean_height, mean_period, **paper)
            summary[f"mean_{name}"] = float(formula(height, period, **paper).mean())
        flux = _energy.sea_state_flux(height, energy_period(rows), depth=depth, **water)
        summary["sea_state_flux"] = float(flux.mean())
    if (
        period_used == "mean_period"
        and "energy_period" in rows
        and (rows["energy_period"] > 0).any()
    ):
        both = rows[rows["energy_period"] > 0]
        guessed = energy_period(both.drop(columns="energy_period"))
        fluxes = [
            _energy.sea_state_flux(both["wave_height"], te, depth=depth, **water).mean()
            for te in (guessed, both["energy_period"])
        ]
        summary["te_over_tm02"] = float((both["energy_period"] / both["mean_period"]).mean())
        summary["flux_error_from_tm02"] = float(fluxes[0] / fluxes[1] - 1)
    return summary
