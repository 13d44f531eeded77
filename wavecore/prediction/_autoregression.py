"""Burg's autoregressive model of a record."""

from __future__ import annotations

import numpy as np

from wavecore import _fft
from wavecore._kernels import forecast
from wavecore._support.types import Array


def fit(records: Array, most: int) -> tuple[Array, float]:
    """The prediction-error filter that Akaike's criterion picks, and its error variance.

    The rows of `records` have zero mean and share one model.
    """
    reflections = np.empty(max(min(most, records.shape[1] // 3), 1))
    forecast.burg(np.ascontiguousarray(records), reflections)
    reflections = np.clip(np.nan_to_num(reflections), -1 + 1e-12, 1 - 1e-12)
    error = records.var() * np.cumprod(1 - reflections**2)
    orders = np.arange(1, reflections.size + 1)
    penalty = 2 * orders / (records.size - orders - 1)
    order = int(np.argmin(np.log(np.maximum(error, 1e-16 * records.var())) + penalty)) + 1
    coefficients = np.ones(1)
    for reflection in reflections[:order]:
        coefficients = np.r_[coefficients, 0.0]
        coefficients += reflection * coefficients[::-1]
    return coefficients, float(error[order - 1])


def density(coefficients: Array, error: float, dt: float, size: int) -> Array:
    """The model's one-sided spectrum at the frequencies of a transform of `size` points."""
    return 2 * dt * error / np.maximum(np.abs(_fft.rfft(coefficients, size)) ** 2, 1e-300)


def weights(coefficients: Array, leads: int) -> Array:
    """Weights on the newest samples, newest first, that forecast 0, 1, ... samples ahead."""
    rows = np.zeros((leads, coefficients.size - 1))
    rows[0, 0] = 1.0
    for lead in range(1, leads):
        rows[lead] = np.r_[rows[lead - 1, 1:], 0.0] - rows[lead - 1, 0] * coefficients[1:]
    return rows
