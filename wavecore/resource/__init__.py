"""Wave energy from buoy records, and its relation to the wind, after Blackledge et al. (2013).

`levy_index` and `sliding_levy_index` are exported by `wavecore`.
"""

from wavecore.resource._buoy_records import drop_null_rows
from wavecore.resource._distributions import distribution_checks
from wavecore.resource._energy import (
    energy_density,
    energy_flux,
    power_density,
    sea_state_energy,
    sea_state_flux,
)
from wavecore.resource._levy_index import LevyFit, fit_levy
from wavecore.resource._monthly import monthly_means
from wavecore.resource._scaling_law import Estimate, ScalingLaw, leave_one_out
from wavecore.resource._scatter import scatter_diagram
from wavecore.resource._stations import station_summary
from wavecore.resource._tracker import LevyTracker
from wavecore.resource._wind_model import WindModel, log_energy_bound, wind_model

__all__ = [
    "Estimate",
    "LevyFit",
    "LevyTracker",
    "ScalingLaw",
    "WindModel",
    "distribution_checks",
    "drop_null_rows",
    "energy_density",
    "energy_flux",
    "fit_levy",
    "leave_one_out",
    "log_energy_bound",
    "monthly_means",
    "power_density",
    "scatter_diagram",
    "sea_state_energy",
    "sea_state_flux",
    "station_summary",
    "wind_model",
]
