"""Correct a theoretical filter with the targets' own records, by ridge regression.

Each fifth of the record is forecast by weights learned on the rest. Those errors choose the
penalty, and become the expected error. If no penalty helps, the theory is left alone.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wavecore._support.types import Array
from wavecore.prediction._filter.design import Design, Learned
from wavecore.prediction._filter.history import History
from wavecore.prediction._filter.solve import solved
from wavecore.prediction._filter.third_order import Corrector

_FOLDS = 5
_PENALTIES = 10.0 ** np.arange(-6.0, 2.0)  # times the features' own sum of squares
_MOST_FORECASTS = {1: 40_000, 3: 8000}  # to learn from, at each order; a march is slow
_FEWEST_FORECASTS = 50
_FEWEST_PERIODS = 3  # peak periods of forecasts to learn from


class _Sums(NamedTuple):
    """The sums of products of the features X, and of the errors E that theory leaves."""

    gram: Array
    """XᵀX, for each fold."""
    moment: Array
    """XᵀE, for each fold."""
    square_error: Array
    """The diagonal of EᵀE, over all the folds."""
    forecasts: int


def learned(design: Design, records: Array, observed: Array) -> Learned:
    """Weights from the sensors' centred `records` to the targets' centred, `observed` ones."""
    _require_enough(design, records.shape[1])
    theory = solved(design).filters[-1].weights
    sums = _sums(design, theory, records, observed)
    regression = _Ridge(design, sums)

    best_penalty = None
    best_ratio = 1.0
    square_error = sums.square_error
    for penalty in _PENALTIES:
        held_out = regression.cross_validated_square_error(penalty)
        ratio = float(np.mean(held_out / (sums.square_error + 1e-300)))
        if ratio < best_ratio:
            best_penalty = penalty
            best_ratio = ratio
            square_error = held_out

    weights = theory.copy()
    if best_penalty is not None:
        weights[: design.setup.forecast_size] += regression.correction(best_penalty).T
    return Learned(weights, np.maximum(square_error, 0) / sums.forecasts)


def _require_enough(design: Design, samples: int) -> None:
    setup = design.setup
    forecasts = max(_FEWEST_FORECASTS, round(_FEWEST_PERIODS * design.model.sea.tp / setup.dt))
    needed = design.span + setup.leads + forecasts
    if samples < needed:
        raise ValueError(
            f"history of {samples} samples is too short to learn from observed; this memory and "
            f"horizon need at least {needed}"
        )


def _examples(
    design: Design, records: Array, observed: Array
) -> Iterator[tuple[int, Array, Array]]:
    """Batches of forecasts to learn from: a fold, rows of features, and what followed each."""
    setup = design.setup
    samples = observed.shape[1]
    first = design.span - 1  # the first sample that has a whole history
    stop = samples - setup.leads + 1
    stride = math.ceil((stop - first) / _MOST_FORECASTS[setup.order])
    ahead = np.lib.stride_tricks.sliding_window_view(observed.T, setup.leads, axis=0)

    sensors = len(setup.sensors)
    history = History(design.edges, sensors, stuck_after=samples + 1)  # None is taken for stuck.
    no_levels = np.zeros(design.length * sensors)
    for start, features in history.take(records[:, :stop], no_levels):
        times = np.arange(start, start + len(features))
        is_used = (times >= first) & (times % stride == 0)
        folds = (times - first) * _FOLDS // (stop - first)
        for fold in np.unique(folds[is_used]):
            chosen = is_used & (folds == fold)
            yield fold, features[chosen], ahead[times[chosen]].reshape(-1, setup.forecast_size)


def _sums(design: Design, theory: Array, records: Array, observed: Array) -> _Sums:
    feature_count = theory.shape[1]
    forecast_size = design.setup.forecast_size
    corrector = None if design.march is None else Corrector(design.march)
    gram = np.zeros((_FOLDS, feature_count, feature_count))
    moment = np.zeros((_FOLDS, feature_count, forecast_size))
    square_error = np.zeros(forecast_size)
    forecasts = 0
    for fold, features, outcomes in _examples(design, records, observed):
        rows = features @ theory.T
        by_theory = rows if corrector is None else corrector.corrected(rows)
        errors = outcomes - by_theory
        gram[fold] += features.T @ features
        moment[fold] += features.T @ errors
        square_error += (errors**2).sum(axis=0)
        forecasts += len(features)
    return _Sums(gram, moment, square_error, forecasts)


class _Ridge:
    """The correction (XᵀX + penalty R)⁻¹ XᵀE to the theory's weights."""

    def __init__(self, design: Design, sums: _Sums) -> None:
        self._sums = sums
        self._gram = sums.gram.sum(axis=0)
        self._moment = sums.moment.sum(axis=0)
        # R is diagonal and follows each sensor's variance, so that units do not matter.
        sensor_variances = design.covariances.variances[: len(design.setup.sensors)]
        variances = np.tile(sensor_variances, design.length)
        self._ridge = np.diag(variances * np.mean(np.diag(self._gram) / variances))

    def correction(self, penalty: float) -> Array:
        """From all the folds."""
        return self._solved(self._gram, self._moment, penalty)

    def cross_validated_square_error(self, penalty: float) -> Array:
        """The sum of (E - X w)² over the folds, where each fold's w is learned on the others."""
        square_error = self._sums.square_error.copy()
        for gram, moment in zip(self._sums.gram, self._sums.moment, strict=True):
            correction = self._solved(self._gram - gram, self._moment - moment, penalty)
            square_error += np.einsum("fl,fl->l", correction, gram @ correction - 2 * moment)
        return square_error

    def _solved(self, gram: Array, moment: Array, penalty: float) -> Array:
        from scipy.linalg import cho_factor, cho_solve

        factor = cho_factor(gram + penalty * self._ridge, overwrite_a=True)
        correction: Array = cho_solve(factor, moment)
        return correction
