"""Burg's autoregressive model of a record."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from wavecore import _fft
from wavecore._kernels import toeplitz
from wavecore._support.types import Array

_SPANNED_PERIODS = 8  # peak periods that a model of waves may span, and that a record must
_LOWEST_ORDER_TRIED = 32  # at least this far, however coarsely the waves are sampled
_HIGHEST_ORDER_TRIED = 2048  # and no further, however finely
_SAMPLES_PER_COEFFICIENT = 3  # the fewest
_STABLE_REFLECTION = 1 - 1e-12


class Autoregression(NamedTuple):
    """The model Σ coefficients[j] x[t - j] = e[t], in which e is white noise."""

    coefficients: Array
    """The prediction-error filter, which starts with 1."""
    error_variance: float

    def density(self, dt: float, size: int) -> Array:
        """The one-sided spectrum at the frequencies of a transform of `size` points."""
        power_gain = np.abs(_fft.rfft(self.coefficients, size)) ** 2
        density: Array = 2 * dt * self.error_variance / np.maximum(power_gain, 1e-300)
        return density

    def forecast_weights(self, leads: int) -> Array:
        """Weights on the newest samples, newest first, that forecast 0, 1, ... samples ahead."""
        weights = np.zeros((leads, self.coefficients.size - 1))
        weights[0, 0] = 1.0
        for lead in range(1, leads):
            # The weights of the lead before, a sample later, with the newest sample forecast too.
            previous = weights[lead - 1]
            weights[lead] = np.r_[previous[1:], 0.0] - previous[0] * self.coefficients[1:]
        return weights


def fit(records: Array, highest_order: int) -> Autoregression:
    """The model whose order Akaike's criterion picks. The rows have zero mean, and share it."""
    orders_tried = max(min(highest_order, records.shape[1] // _SAMPLES_PER_COEFFICIENT), 1)
    reflections = np.empty(orders_tried)
    toeplitz.burg(np.ascontiguousarray(records), reflections)
    reflections = np.clip(np.nan_to_num(reflections), -_STABLE_REFLECTION, _STABLE_REFLECTION)

    variance = records.var()
    error_variances = variance * np.cumprod(1 - reflections**2)
    orders = np.arange(1, orders_tried + 1)
    penalty = 2 * orders / (records.size - orders - 1)
    criterion = np.log(np.maximum(error_variances, 1e-16 * variance)) + penalty
    order = int(np.argmin(criterion)) + 1

    coefficients = np.ones(1)
    for reflection in reflections[:order]:  # Levinson's recursion
        coefficients = np.r_[coefficients, 0.0]
        coefficients += reflection * coefficients[::-1]
    return Autoregression(coefficients, float(error_variances[order - 1]))


def fit_to_waves(records: Array, dt: float, period: float) -> Autoregression:
    """A model of centred records whose peak period in samples is `period`."""
    samples = records.shape[1]
    span = _SPANNED_PERIODS * period
    if samples < span:
        raise ValueError(
            f"history of {samples * dt:g} s is too short: a fit needs at least "
            f"{_SPANNED_PERIODS} peak periods, and the peak period is about {period * dt:.3g} s"
        )
    return fit(records, int(min(max(span, _LOWEST_ORDER_TRIED), _HIGHEST_ORDER_TRIED)))
