"""The Lévy index of a whole series, with its line and its standard error."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from wavecore._kernels import levy
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.analysis._gaps import bridged_by_lines
from wavecore.resource._levy_regression import (
    HIGHEST_INDEX,
    SHORTEST_WINDOW,
    FitOptions,
    LevyRegression,
    Method,
    ScaledDFT,
    Taper,
)

GapRule = Literal["close", "interpolate", "raise"]

# A Hann taper makes neighbouring harmonics alike. Their ln P correlate at 0.308, and at 0.017 two
# apart, which multiplies the variance of the slope by 1 + 2 (0.308 + 0.017).
_HANN_VARIANCE_FACTOR = 1.65


@dataclass(frozen=True, eq=False)
class LevyFit:
    """The line ln P = intercept + slope·ln f through a periodogram, and γ = -2/slope.

    Examples:
        >>> import numpy as np
        >>> import wavecore as wc
        >>> wind = wc.resource.wind_model(gamma=1.4, samples=1024, seed=1).velocity
        >>> fit = wc.resource.fit_levy(wind)
        >>> bool(np.isclose(fit.gamma, -2 / fit.slope))
        True
    """

    gamma: float
    stderr: float
    """The standard error of γ, from the scatter about the line. It says nothing of bias."""
    slope: float
    intercept: float
    r_squared: float
    """The share of the variance of ln P that the line explains; an orthogonal one may give < 0."""
    samples: int
    missing: int
    frequency: Array = field(repr=False)
    power: Array = field(repr=False)

    @property
    def valid(self) -> bool:
        """Whether γ is in (0, 2], the range of a Lévy process."""
        return 0 < self.gamma <= HIGHEST_INDEX


def _without_gaps(wind: Array, rule: GapRule) -> Array:
    if rule == "raise":
        checks.array("wind", wind)
    known = np.flatnonzero(~np.isnan(wind))
    if known.size < SHORTEST_WINDOW:
        raise ValueError(
            f"wind needs at least {SHORTEST_WINDOW} values that are not NaN, got {known.size}"
        )
    if rule == "interpolate":
        return bridged_by_lines(wind[known[0] : known[-1] + 1])
    return wind[known]


def _log_periodogram(regression: LevyRegression, dft: ScaledDFT) -> Array:
    """ln P, with the one-sided density P = 2 dt |DFT|²/Σ taper²."""
    log_scaled_power = np.log(np.abs(dft.values) ** 2 + levy.FLOOR)
    density_factor = 2 * regression.options.dt / (regression.taper @ regression.taper)
    log_power: Array = log_scaled_power + 2 * math.log(dft.scale) + math.log(density_factor)
    return log_power


def _slope_variance(
    regression: LevyRegression, log_power: Array, slope: float, residual_squares: float
) -> float:
    """s² Σ w² for the slope Σ w ln P, where s² is the variance of ln P about the line."""
    residual_variance = residual_squares / (log_power.size - 2)
    variance = residual_variance * (regression.weights @ regression.weights)
    if regression.tapered:
        variance *= _HANN_VARIANCE_FACTOR
    if regression.orthogonal:
        # A rough, cautious scaling: the steeper line is less certain.
        least_squares_slope = regression.weights @ log_power
        variance *= (slope / least_squares_slope) ** 2
    return float(variance)


def fit_levy(
    wind: ArrayLike,
    *,
    method: Method = "least-squares",
    band: tuple[float, float] | None = None,
    dt: float = 1.0,
    taper: Taper | None = None,
    detrend: bool = False,
    gaps: GapRule = "close",
) -> LevyFit:
    """`wavecore.levy_index` with its line, error and spectrum. It flags only by `valid`.

    Args:
        wind: Evenly sampled wind speeds, in m/s.
        method: The regression, "least-squares" or "orthogonal".
        band: The lowest and highest frequency to fit, in Hz.
        dt: The time step, in s.
        taper: "hann", or None for no taper.
        detrend: Whether to remove a straight line as well as the mean.
        gaps: What to do with NaNs: "close" them up, "interpolate" or "raise".

    Returns:
        A `LevyFit`.

    Examples:
        >>> import wavecore as wc
        >>> wind = wc.resource.wind_model(gamma=1.4, samples=1024, seed=1).velocity
        >>> round(wc.resource.fit_levy(wind).gamma, 1)
        1.4
    """
    given = checks.series("wind", wind, gaps=True)
    checks.choice("gaps", gaps, get_args(GapRule))
    series = _without_gaps(given, gaps)
    regression = LevyRegression(series.size, FitOptions(method, band, dt, taper, detrend))
    out = np.empty(1)
    dft = regression.fill(series, 1, out)
    if math.isnan(dft.scale):
        raise ValueError(
            f"wind is constant or a straight line (from {series[0]:g}), so it has no index"
        )
    gamma = out[0]

    slope = -2 / float(gamma)
    log_frequency = np.log(regression.frequency)
    log_power = _log_periodogram(regression, dft)
    intercept = float(np.mean(log_power - slope * log_frequency))
    residual_squares = float(np.sum((log_power - intercept - slope * log_frequency) ** 2))
    slope_error = math.sqrt(_slope_variance(regression, log_power, slope, residual_squares))
    # A level periodogram has an infinite index, and a huge series an infinite power.
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        total_squares = log_power.size * log_power.var()
        return LevyFit(
            gamma=float(gamma),
            stderr=float(gamma**2 / 2 * slope_error),  # as dγ/d(slope) = γ²/2
            slope=slope,
            intercept=intercept,
            r_squared=float(1 - residual_squares / total_squares),
            samples=series.size,
            missing=int(np.isnan(given).sum()),
            frequency=regression.frequency,
            power=np.exp(log_power),
        )


def levy_index(
    wind: ArrayLike,
    *,
    method: Method = "least-squares",
    band: tuple[float, float] | None = None,
    dt: float = 1.0,
    taper: Taper | None = None,
    detrend: bool = False,
    gaps: GapRule = "close",
) -> float:
    """γ = -2/slope of the log–log periodogram, over every frequency between 0 and Nyquist.

    Args:
        wind: Evenly sampled wind speeds, in m/s.
        method: The regression, "least-squares" or "orthogonal". The second is that of Blackledge
            et al. (2013), and is strongly biased.
        band: The lowest and highest frequency to fit, in Hz.
        dt: The time step, in s.
        taper: "hann", or None for no taper.
        detrend: Whether to remove a straight line as well as the mean, which always is.
        gaps: What to do with NaNs: "close" them up with a warning, as the paper does,
            "interpolate" or "raise".

    Returns:
        The index γ, which has no unit. One outside (0, 2] is returned as it is, with a warning.

    Examples:
        >>> from wavecore.resource import wind_model
        >>> round(levy_index(wind_model(gamma=1.5, samples=65536, seed=1).velocity), 1)
        1.5
    """
    fit = fit_levy(wind, method=method, band=band, dt=dt, taper=taper, detrend=detrend, gaps=gaps)
    if fit.missing and gaps == "close":
        checks.warn(f"{fit.missing} missing value(s) of wind were closed up, which shifts γ")
    if not fit.valid:
        checks.warn(f"γ = {fit.gamma:.4g} is outside (0, 2], so it is not that of a Lévy process")
    return fit.gamma
