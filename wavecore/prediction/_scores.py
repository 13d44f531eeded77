"""How good a forecast was."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array


class Scores(NamedTuple):
    """How well a forecast met the measurement, as `score` returns it.

    Examples:
        >>> import wavecore as wc
        >>> round(float(wc.prediction.score([1, -1, 1, -1], [2, -2, 2, -2]).error), 6)
        0.5
    """

    error: float | Array
    """RMS error over the standard deviation of what was observed; 1 is no skill."""
    correlation: float | Array
    """Pearson's r; 0 for a constant forecast."""
    skill: float | Array
    """The SWIFT papers' 1 - MSE/(2·variance). Forecasting zero scores 0.5."""


def score(forecast: ArrayLike, observed: ArrayLike) -> Scores:
    """Scores along the last axis, over the samples at which `observed` is not NaN.

    The two must refer to the same times: row l of `Predictor.run` is l samples ahead of its column.

    Args:
        forecast: The forecast values, with time as the last axis.
        observed: The measured values, in the same unit.

    Returns:
        `Scores`, which have no unit.

    Examples:
        >>> score([0, 0, 0, 0], [1, -1, 1, -1])
        Scores(error=1.0, correlation=0.0, skill=0.5)
    """
    predicted = checks.time_last("forecast", forecast, checks.array("forecast", forecast))
    measured = checks.array("observed", observed, gaps=True)
    if not predicted.ndim or predicted.shape[-1:] != measured.shape[-1:]:
        raise ValueError(
            "forecast and observed must be equally long, "
            f"got {predicted.shape} and {measured.shape}"
        )
    checks.broadcast_shape(forecast=predicted, observed=measured)
    predicted, measured = np.broadcast_arrays(predicted, measured)
    known = ~np.isnan(measured)
    variance = _variance_to_explain(measured, known)

    relative_square_error = np.mean((predicted - measured) ** 2, axis=-1, where=known) / variance
    predicted_anomaly = predicted - predicted.mean(axis=-1, where=known, keepdims=True)
    measured_anomaly = measured - measured.mean(axis=-1, where=known, keepdims=True)
    covariance = np.mean(predicted_anomaly * measured_anomaly, axis=-1, where=known)
    std_product = np.sqrt(variance * np.mean(predicted_anomaly**2, axis=-1, where=known))
    correlation = covariance / np.where(std_product > 0, std_product, np.inf)
    return Scores(
        error=checks.unwrap(np.sqrt(relative_square_error)),
        correlation=checks.unwrap(correlation),
        skill=checks.unwrap(1 - relative_square_error / 2),
    )


def _variance_to_explain(measured: Array, known: Array) -> Array:
    if known.sum(axis=-1).min() >= 2:
        variance: Array = measured.var(axis=-1, where=known)
        if variance.all():
            return variance
    raise ValueError("observed must have at least 2 different values to score against")
