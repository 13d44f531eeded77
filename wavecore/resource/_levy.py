"""The Lévy index of a series, from the slope of its periodogram: P ∝ f^(-2/γ)."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from wavecore import _fft
from wavecore._kernels import levy
from wavecore._support import checks
from wavecore._support.types import Array

SHORTEST = 16


class Estimator:
    """The regression for windows of one length, shared by the plain and the sliding index."""

    def __init__(
        self,
        n: int,
        method: str,
        band: tuple[float, float] | None,
        dt: float,
        taper: str | None,
        detrend: bool,
    ) -> None:
        checks.memory(120.0 * n, f"a window of {n:,} samples")
        self.n, self.detrend = n, bool(detrend)
        methods = ("least-squares", "orthogonal")
        self.orthogonal = checks.choice("method", method, methods) == "orthogonal"
        self.tapered = taper is not None and bool(checks.choice("taper", taper, ("hann",)))
        self.taper = np.hanning(n + 1)[:-1] if self.tapered else np.ones(n)
        self.bins = np.arange(1, (n + 1) // 2)
        self.frequency = self.bins / (n * checks.positive("dt", dt))
        if band is not None:
            limits = checks.as_floats("band", band)
            if limits.shape != (2,) or not 0 <= limits[0] < limits[1]:
                raise ValueError(f"band must be (low, high) in Hz, got {checks.show(band)}")
            inside = (self.frequency >= limits[0]) & (self.frequency <= limits[1])
            if inside.sum() < 4:
                raise ValueError(
                    f"band {band} holds {inside.sum()} of the frequencies, which run from "
                    f"{self.frequency[0]:g} to {self.frequency[-1]:g} Hz; at least 4 are needed"
                )
            self.bins, self.frequency = self.bins[inside], self.frequency[inside]
        centred = np.log(self.bins) - np.log(self.bins).mean()
        self.weights = centred / (centred @ centred)
        self.rows = max(min(2**16 // n, 64), 1)

    def __call__(self, x: Array, step: int, out: Array, rows: int = 0) -> tuple[Array, float]:
        """Fill `out` with γ of successive windows; give the last one's scaled DFT and its scale."""
        rows = rows or self.rows
        plan, sizes = _fft.plan(_fft.Forward, self.n, rows=rows), np.empty(rows)
        spectra, first = plan.target.view(np.float64), int(self.bins[0])
        for start in range(0, out.size, rows):
            part = out[start : start + rows]
            if part.size < rows:
                sizes = sizes[: part.size]
            levy.load(x[start * step :], step, plan.source, sizes)
            if self.tapered or self.detrend:
                levy.condition(plan.source, self.taper, self.detrend, sizes)
            plan.execute()
            levy.regress(spectra, first, self.weights, self.orthogonal, sizes, part)
        return plan.target[sizes.size - 1, first : first + self.bins.size].copy(), sizes[-1]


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
        return 0 < self.gamma <= 2


def _without_gaps(wind: Array, rule: str) -> Array:
    known = np.flatnonzero(~np.isnan(wind))
    if rule == "raise":
        checks.array("wind", wind)
    if known.size < SHORTEST:
        raise ValueError(
            f"wind needs at least {SHORTEST} values that are not NaN, got {known.size}"
        )
    if rule == "interpolate":
        return np.interp(np.arange(known[0], known[-1] + 1), known, wind[known])
    return wind[known]


def fit_levy(
    wind: ArrayLike,
    *,
    method: str = "least-squares",
    band: tuple[float, float] | None = None,
    dt: float = 1.0,
    taper: str | None = None,
    detrend: bool = False,
    gaps: str = "close",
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
    x = _without_gaps(given, checks.choice("gaps", gaps, ("close", "interpolate", "raise")))
    estimator, gamma = Estimator(x.size, method, band, dt, taper, detrend), np.empty(1)
    spectrum, size = estimator(x, 1, gamma)
    if math.isnan(size):
        raise ValueError(f"wind is constant or a straight line (from {x[0]:g}), so it has no index")
    slope = -2 / float(gamma[0])
    log_f = np.log(estimator.frequency)
    log_p = np.log(np.abs(spectrum) ** 2 + levy.FLOOR) + 2 * math.log(size)
    log_p += math.log(2 * dt / (estimator.taper @ estimator.taper))
    intercept = float(np.mean(log_p - slope * log_f))
    scatter = float(np.sum((log_p - intercept - slope * log_f) ** 2))
    # A Hann taper makes neighbouring bins alike, which multiplies the slope's variance by 1.65.
    slope_variance = scatter / (log_f.size - 2) * (estimator.weights @ estimator.weights)
    slope_variance *= 1.65 if estimator.tapered else 1.0
    if estimator.orthogonal:  # A rough, cautious scaling: the steeper line is less certain.
        slope_variance *= (slope / (estimator.weights @ log_p)) ** 2
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        return LevyFit(
            gamma=float(gamma[0]),
            stderr=float(gamma[0] ** 2 / 2 * math.sqrt(slope_variance)),
            slope=slope,
            intercept=intercept,
            r_squared=float(1 - scatter / (log_p.size * log_p.var())),
            samples=x.size,
            missing=int(np.isnan(given).sum()),
            frequency=estimator.frequency,
            power=np.exp(log_p),
        )


def levy_index(
    wind: ArrayLike,
    *,
    method: str = "least-squares",
    band: tuple[float, float] | None = None,
    dt: float = 1.0,
    taper: str | None = None,
    detrend: bool = False,
    gaps: str = "close",
) -> float:
    """γ = -2/slope of the log–log periodogram, over every frequency between 0 and Nyquist.

    `method="orthogonal"` is the regression of Blackledge et al. (2013), which is strongly biased.
    `band` limits the fit to (low, high) in Hz, for samples `dt` s apart. `taper` may be "hann".
    The mean is always removed, and `detrend` removes a straight line too.

    NaNs are closed up with a warning, as the paper does; `gaps` may instead be "interpolate" or
    "raise". A result outside (0, 2] is returned as it is, with a warning.

    Args:
        wind: Evenly sampled wind speeds, in m/s.
        method: The regression, "least-squares" or "orthogonal".
        band: The lowest and highest frequency to fit, in Hz.
        dt: The time step, in s.
        taper: "hann", or None for no taper.
        detrend: Whether to remove a straight line as well as the mean.
        gaps: What to do with NaNs: "close" them up, "interpolate" or "raise".

    Returns:
        The index γ, which has no unit.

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
