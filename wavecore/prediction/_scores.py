"""How good a forecast was."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks


class Scores(NamedTuple):
    """How well a forecast met the measurement, as `score` returns it.

    Examples:
        >>> import wavecore as wc
        >>> round(float(wc.prediction.score([1, -1, 1, -1], [2, -2, 2, -2]).error), 6)
        0.5
    """

    error: Any
    """RMS error over the standard deviation of what was observed; 1 is no skill."""
    correlation: Any
    """Pearson's r; 0 for a constant forecast."""
    skill: Any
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
    guess = checks.time_last("forecast", forecast, checks.array("forecast", forecast))
    truth = checks.array("observed", observed, gaps=True)
    if not guess.ndim or guess.shape[-1:] != truth.shape[-1:]:
        raise ValueError(
            f"forecast and observed must be equally long, got {guess.shape} and {truth.shape}"
        )
    checks.broadcast_shape(forecast=guess, observed=truth)
    guess, truth = np.broadcast_arrays(guess, truth)
    known = ~np.isnan(truth)
    if known.sum(axis=-1).min() < 2 or not (variance := truth.var(axis=-1, where=known)).all():
        raise ValueError("observed must have at least 2 different values to score against")
    square = np.mean((guess - truth) ** 2, axis=-1, where=known) / variance
    guess, truth = (v - v.mean(axis=-1, where=known, keepdims=True) for v in (guess, truth))
    spread = np.sqrt(variance * np.mean(guess**2, axis=-1, where=known))
    correlation = np.mean(guess * truth, axis=-1, where=known) / np.where(
        spread > 0, spread, np.inf
    )
    return Scores(*map(checks.unwrap, (np.sqrt(square), correlation, 1 - square / 2)))
