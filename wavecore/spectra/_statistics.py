"""A sea state's height, periods and energy flux, from the moments or the bands of its spectrum.

The moment mₙ is ∫ fⁿ S df, with f in Hz. A moment may be one number, or an array with one for
each of many spectra. Arguments are taken as checked.
"""

from __future__ import annotations

import math
from typing import NamedTuple, TypeVar

import numpy as np

from wavecore._support.types import Array
from wavecore.dispersion import group_velocity

Value = TypeVar("Value", float, Array)


def _square_root(value: Value) -> Value:
    if isinstance(value, np.ndarray):
        roots: Array = np.sqrt(value)
        return roots
    return math.sqrt(value)


def significant_height(m0: Value) -> Value:
    """Hm0 = 4 √m₀, in m."""
    return 4 * _square_root(m0)


def energy_period(m_minus1: Value, m0: Value) -> Value:
    """Te = m₋₁/m₀, in s."""
    return m_minus1 / m0


def mean_period(m0: Value, m1: Value) -> Value:
    """Tm01 = m₀/m₁, in s."""
    return m0 / m1


def zero_crossing_period(m0: Value, m2: Value) -> Value:
    """Tm02 = √(m₀/m₂), in s."""
    return _square_root(m0 / m2)


def wave_periods(frequency: Array) -> Array:
    """1/f, but 0 at 0 Hz. Variance there is a mean level, which adds nothing to m₋₁."""
    periods = np.zeros(frequency.size)
    np.divide(1.0, frequency, out=periods, where=frequency > 0)
    return periods


def flux_per_variance(frequency: Array, depth: float, rho: float, g: float) -> Array:
    """ρ g cg: the energy flux in W/m that 1 m² of variance carries at each frequency.

    The flux of a sea is the sum of this times each band's variance. None is carried at 0 Hz.
    """
    if depth == math.inf:
        # In deep water cg = g T/4π, so the dispersion relation need not be solved.
        speed = g / (4 * math.pi) * wave_periods(frequency)
    else:
        is_wave = frequency > 0
        speed = np.zeros(frequency.size)
        speed[is_wave] = group_velocity(frequency[is_wave], depth, g=g)
    return rho * g * speed


class SeaStatistics(NamedTuple):
    """The integral statistics of one sea state."""

    hm0: float
    te: float
    tm01: float
    tm02: float
    energy_flux: float


def of_bands(
    frequency: Array, variance: Array, depth: float, rho: float, g: float
) -> SeaStatistics:
    """The statistics of bands that each hold a `variance` in m², and together some wave energy."""
    m0 = float(variance.sum())
    m_minus1 = float(variance @ wave_periods(frequency))
    m1 = float(variance @ frequency)
    m2 = float(variance @ (frequency * frequency))
    return SeaStatistics(
        hm0=significant_height(m0),
        te=energy_period(m_minus1, m0),
        tm01=mean_period(m0, m1),
        tm02=zero_crossing_period(m0, m2),
        energy_flux=float(variance @ flux_per_variance(frequency, depth, rho, g)),
    )
