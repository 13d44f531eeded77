# ALIAS: the whole module. When it goes, list it in `_old_pickles.measurements.GONE`.
"""Names that other modules and old pickles reach by this path."""

from wavecore.resource._levy_index import LevyFit, levy_index
from wavecore.resource._levy_regression import FitOptions, LevyRegression, Method, Taper

__all__ = ["Estimator", "LevyFit", "levy_index"]


class Estimator(LevyRegression):
    def __init__(
        self,
        n: int,
        method: Method,
        band: tuple[float, float] | None,
        dt: float,
        taper: Taper | None,
        detrend: bool,
    ) -> None:
        super().__init__(n, FitOptions(method, band, dt, taper, detrend))
