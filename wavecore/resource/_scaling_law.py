"""Equation 9 of Blackledge et al. (2013): ln(1 + ln E) = a + b ln γ, with E in kJ/m²."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array

_KILO = 1000.0


class Estimate(NamedTuple):
    """Energy in J/m², with the limits of its prediction interval.

    Examples:
        >>> import wavecore as wc
        >>> gamma, energy = [1.2, 1.3, 1.4, 1.5, 1.6], [2000, 3100, 3900, 6200, 8000]
        >>> law = wc.resource.ScalingLaw.fit(gamma, energy)
        >>> guess = law.predict(1.4)
        >>> bool(guess.low < guess.energy < guess.high)
        True
    """

    energy: Any
    low: Any
    high: Any


def _usable(least: int, energy: ArrayLike, **others: ArrayLike) -> list[Array]:
    """ln(1 + ln E) and the logarithms of the others, for whole stations with E ≥ 1 kJ/m²."""
    given = {"energy": energy, **others}
    columns = {name: checks.series(name, v, gaps=True) for name, v in given.items()}
    if len({column.size for column in columns.values()}) > 1:
        sizes = ", ".join(f"{name} {column.size}" for name, column in columns.items())
        raise ValueError(f"each needs one value for each station, got {sizes}")
    for name in others:
        checks.require(name, columns[name], ~(columns[name] <= 0), "positive")
    table = np.array(list(columns.values()))
    table = table[:, (table[0] >= _KILO) & np.isfinite(table).all(axis=0)]
    if table.shape[1] < least:
        raise ValueError(
            f"at least {least} stations with wind and an energy of 1,000 J/m² or more are needed, "
            f"got {table.shape[1]}"
        )
    return [np.log1p(np.log(table[0] / _KILO)), *np.log(table[1:])]


def _line(x: Array, y: Array) -> tuple[float, float]:
    """The least-squares intercept and slope; level if x does not vary."""
    slope = np.mean((x - x.mean()) * y) / x.var() if np.ptp(x) else 0.0
    return float(y.mean() - slope * x.mean()), float(slope)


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
            residual_std=3.5562 / math.sqrt(125 - 2),
            stations=125,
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
        y, x = _usable(3, energy, gamma=gamma)
        if not np.ptp(x):
            raise ValueError(f"gamma is {math.exp(x[0]):g} at every station, so there is no slope")
        intercept, slope = _line(x, y)
        return cls(
            intercept=intercept,
            slope=slope,
            residual_std=math.sqrt(np.sum((y - intercept - slope * x) ** 2) / (x.size - 2)),
            stations=x.size,
            mean_log_gamma=float(x.mean()),
            log_gamma_spread=float(x.size * x.var()),
        )

    def predict(self, gamma: ArrayLike, *, confidence: float = 0.95) -> Estimate:
        """The energy at a new site, with Student's prediction interval.

        Args:
            gamma: The Lévy index of the wind.
            confidence: The chance that the interval holds the site's energy.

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
        chance = (1 + checks.within("confidence", confidence, 0.01, 1 - 1e-9)) / 2
        x = np.log(index)
        leverage = 1 / self.stations + (x - self.mean_log_gamma) ** 2 / self.log_gamma_spread
        margin = stdtrit(self.stations - 2, chance) * self.residual_std * np.sqrt(1 + leverage)
        y = self.intercept + self.slope * x
        with np.errstate(over="ignore"):
            energies = [_KILO * np.exp(np.expm1(each)) for each in (y, y - margin, y + margin)]
        return Estimate(*map(checks.unwrap, energies))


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
    y, index, wind = _usable(4, energy, gamma=gamma, wind_speed=wind_speed)
    errors = {}
    for name, x in (("gamma", index), ("wind_speed", wind), ("constant", np.zeros(y.size))):
        lines = np.array([_line(np.delete(x, i), np.delete(y, i)) for i in range(y.size)])
        misses = np.exp(lines[:, 0] + lines[:, 1] * x) - np.exp(y)
        errors[name] = math.sqrt(np.mean(misses**2))
    return errors
