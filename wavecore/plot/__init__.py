"""Pictures. Each function returns a matplotlib Figure, and saves it too if given a `path`."""

from wavecore.plot._forecasts import backtest, forecast
from wavecore.plot._histories import sea_states
from wavecore.plot._records import record
from wavecore.plot._spectra import spectrum
from wavecore.plot._stations import scaling_law, station
from wavecore.plot._studies import exceedance
from wavecore.plot._surface import surface

__all__ = [
    "backtest",
    "exceedance",
    "forecast",
    "record",
    "scaling_law",
    "sea_states",
    "spectrum",
    "station",
    "surface",
]
