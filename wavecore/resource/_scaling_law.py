"""Equation 9 of Blackledge et al. (2013): ln(1 + ln E) = a + b ln γ, with E in kJ/m².

The left side is called the ordinate here.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array, Scalar

_KILOJOULE = 1000.0  # J. The law takes E in kJ/m², and covers only stations with 1 or more.
_LINE_PARAMETERS = 2  # the intercept and the slope, which each take a degree of freedom
_FEWEST_TO_FIT = _LINE_PARAMETERS + 1  # stations, so that some scatter is left
_PUBLISHED_STATIONS = 125
_PUBLISHED_RESIDUAL_NORM = 3.5562  # the root of the sum of the squared residuals
_LOWEST_CONFIDENCE = 0.01
_HIGHEST_CONFIDENCE = 1 - 1e-9  # Certainty would need an infinite interval.

Energy = TypeVar("Energy", float, Array)


class Estimate(NamedTuple, Generic[Energy]):
    """Energy in J/m², with the ends of its prediction interval.

    Examples:
        >>> import wavecore as wc
        >>> gamma, energy = [1.2, 1.3, 1.4, 1.5, 1.6], [2000, 3100, 3900, 6200, 8000]
        >>> law = wc.resource.ScalingLaw.fit(gamma, energy)
        >>> guess = law.predict(1.4)
        >>> bool(guess.low < guess.energy < guess.high)
        True
    """

    energy: Energy
    low: Energy
    high: Energy


class _Line(NamedTuple):
    intercept: float
    slope: float

    @classmethod
    def through(cls, x: Array, y: Array) -> _Line:
        """By least squares; level if x does not vary."""
        slope = np.mean((x - x.mean()) * y) / x.var() if np.ptp(x) else 0.0
        return cls(intercept=float(y.mean() - slope * x.mean()), slope=float(slope))


def _ordinate_of(energy: Array) -> Array:
    """ln(1 + ln E), from an energy in J/m²."""
    ordinate: Array = np.log1p(np.log(energy / _KILOJOULE))
    return ordinate


def _energy_of(ordinate: Array) -> Array:
    """The inverse of `_ordinate_of`. The top of a wide interval may be infinite."""
    with np.errstate(over="ignore"):
        energy: Array = _KILOJOULE * np.exp(np.expm1(ordinate))
    return energy


def _usable_stations(fewest: int, energy: ArrayLike, **predictors: ArrayLike) -> dict[str, Array]:
    """Each argument by its name, at the stations that have every value and E ≥ 1 kJ/m²."""
    given = {"energy": energy, **predictors}
    columns = {name: checks.series(name, values, gaps=True) for name, values in given.items()}
    if len({column.size for column in columns.values()}) > 1:
        sizes = ", ".join(f"{name} {column.size}" for name, column in columns.items())
        raise ValueError(f"each needs one value for each station, got {sizes}")

    usable = columns["energy"] >= _KILOJOULE
    for name in predictors:
        missing = np.isnan(columns[name])
        checks.require(name, columns[name], (columns[name] > 0) | missing, "positive")
        usable &= ~missing
    if usable.sum() < fewest:
        raise ValueError(
            f"at least {fewest} stations with wind and an energy of 1,000 J/m² or more are needed, "
            f"got {usable.sum()}"
        )
    return {name: column[usable] for name, column in columns.items()}


@dataclass(frozen=True, kw_only=True)
class ScalingLaw:
    """Wave energy from the wind's Lévy index. Energy is `energy_of_mean_height`, in J/m².

    Examples:
        >>> law = ScalingLaw.fit([1.3, 1.4, 1.5, 1.6], [5200, 3900, 3300, 2400])
        >>> round(law.predict(1.45).energy, -2)
        3500.0
    """

    intercept: float
    slope: float
    residual_std: float
    stations: int
    mean_log_gamma: float
    log_gamma_spread: float
    """The sum of squares of ln γ about its mean; infinite where it is not known."""

    @classmethod
    def published(cls) -> ScalingLaw:
        """The paper's fit to 125 buoys, with a warning about its limits.

        Returns:
            The law.

        Examples:
            >>> import warnings
            >>> import wavecore as wc
            >>> with warnings.catch_warnings(action="ignore", category=wc.WaveWarning):
            ...     law = wc.resource.ScalingLaw.published()
            >>> law.stations
            125
        """
        checks.warn(
            "the published law is weakly supported: it covers only energies above 1 kJ/m², its "
            "Lévy indices could not be reproduced, and mean wind speed predicts energy as well"
        )
        return cls(
            intercept=1.0236,
            slope=-0.42699,
            residual_std=_PUBLISHED_RESIDUAL_NORM
            / math.sqrt(_PUBLISHED_STATIONS - _LINE_PARAMETERS),
            stations=_PUBLISHED_STATIONS,
            mean_log_gamma=0.0,
            log_gamma_spread=math.inf,
        )

    @classmethod
    def fit(cls, gamma: ArrayLike, energy: ArrayLike) -> ScalingLaw:
        """Least squares over your stations, leaving out those under 1 kJ/m² as the paper does.

        Args:
            gamma: The Lévy index of each station's wind.
            energy: Each station's wave energy, in J/m².

        Returns:
            The law.

        Examples:
            >>> import wavecore as wc
            >>> gamma, energy = [1.2, 1.3, 1.4, 1.5, 1.6], [2000, 3100, 3900, 6200, 8000]
            >>> law = wc.resource.ScalingLaw.fit(gamma, energy)
            >>> law.stations
            5
        """
        stations = _usable_stations(_FEWEST_TO_FIT, energy, gamma=gamma)
        ordinate = _ordinate_of(stations["energy"])
        log_gamma = np.log(stations["gamma"])
        if not np.ptp(log_gamma):
            raise ValueError(
                f"gamma is {stations['gamma'][0]:g} at every station, so there is no slope"
            )
        line = _Line.through(log_gamma, ordinate)
        residuals = ordinate - line.intercept - line.slope * log_gamma
        return cls(
            intercept=line.intercept,
            slope=line.slope,
            residual_std=math.sqrt(np.sum(residuals**2) / (residuals.size - _LINE_PARAMETERS)),
            stations=log_gamma.size,
            mean_log_gamma=float(log_gamma.mean()),
            log_gamma_spread=float(log_gamma.size * log_gamma.var()),
        )

    @overload
    def predict(self, gamma: Scalar, *, confidence: float = ...) -> Estimate[float]: ...
    @overload
    def predict(self, gamma: ArrayLike, *, confidence: float = ...) -> Estimate[Array]: ...
    def predict(
        self, gamma: ArrayLike, *, confidence: float = 0.95
    ) -> Estimate[float] | Estimate[Array]:
        """The energy at a new site, with Student's prediction interval.

        In ln(1 + ln E) the interval is ± t s √(1 + 1/n + (ln γ - mean)²/spread), for n stations
        with the residual standard deviation s.

        Args:
            gamma: The Lévy index of the wind.
            confidence: The probability that the interval holds the site's energy.

        Returns:
            An `Estimate`, in J/m².

        Examples:
            >>> import wavecore as wc
            >>> gamma, energy = [1.2, 1.3, 1.4, 1.5, 1.6], [2000, 3100, 3900, 6200, 8000]
            >>> law = wc.resource.ScalingLaw.fit(gamma, energy)
            >>> round(float(law.predict(1.4).energy), -2)
            4000.0
        """
        from scipy.special import stdtrit

        index = checks.array("gamma", gamma)
        checks.require("gamma", index, index > 0, "positive")
        confidence = checks.within(
            "confidence", confidence, _LOWEST_CONFIDENCE, _HIGHEST_CONFIDENCE
        )

        log_gamma = np.log(index)
        ordinate = self.intercept + self.slope * log_gamma
        student_t = stdtrit(self.stations - _LINE_PARAMETERS, (1 + confidence) / 2)
        from_centre = log_gamma - self.mean_log_gamma
        leverage = 1 / self.stations + from_centre**2 / self.log_gamma_spread
        margin = student_t * self.residual_std * np.sqrt(1 + leverage)

        energy = _energy_of(ordinate)
        low = _energy_of(ordinate - margin)
        high = _energy_of(ordinate + margin)
        if index.ndim == 0:
            return Estimate(float(energy), float(low), float(high))
        return Estimate(energy, low, high)


def _left_out_error(predictor: Array, ordinate: Array) -> float:
    """The RMS error in ln E of each station, on the line through all the others."""
    predicted = np.empty(ordinate.size)
    for station in range(ordinate.size):
        line = _Line.through(np.delete(predictor, station), np.delete(ordinate, station))
        predicted[station] = line.intercept + line.slope * predictor[station]
    log_energy_error = np.exp(predicted) - np.exp(ordinate)  # as exp(ordinate) = 1 + ln E
    return math.sqrt(np.mean(log_energy_error**2))


def leave_one_out(
    gamma: ArrayLike, energy: ArrayLike, *, wind_speed: ArrayLike
) -> dict[str, float]:
    """The RMS error in ln E when each station is predicted from the others.

    "gamma" is the law, "wind_speed" is the same form with the mean wind in place of γ, and
    "constant" uses no predictor. An error of 0.69 is a factor of two.

    Args:
        gamma: The Lévy index of each station's wind.
        energy: Each station's wave energy, in J/m².
        wind_speed: Each station's mean wind speed, in m/s.

    Returns:
        The error of each predictor, by its name.

    Examples:
        >>> import wavecore as wc
        >>> gamma, energy = [1.2, 1.3, 1.4, 1.5, 1.6], [2000, 3100, 3900, 6200, 8000]
        >>> errors = wc.resource.leave_one_out(gamma, energy, wind_speed=[6, 8, 5, 9, 7])
        >>> bool(errors["gamma"] < errors["constant"])
        True
    """
    stations = _usable_stations(_FEWEST_TO_FIT + 1, energy, gamma=gamma, wind_speed=wind_speed)
    ordinate = _ordinate_of(stations["energy"])
    return {
        "gamma": _left_out_error(np.log(stations["gamma"]), ordinate),
        "wind_speed": _left_out_error(np.log(stations["wind_speed"]), ordinate),
        "constant": _left_out_error(np.zeros(ordinate.size), ordinate),
    }
