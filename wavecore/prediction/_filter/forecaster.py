"""One fit in use: from features to a forecast."""

from __future__ import annotations

import bisect

import numpy as np

from wavecore._kernels import forecast
from wavecore._support.types import Array
from wavecore.prediction._filter.gaps import ErrorWithGaps, GapSolver
from wavecore.prediction._filter.history import History, samples_until_stuck
from wavecore.prediction._filter.solve import Filter, Solution
from wavecore.prediction._filter.third_order import Corrector


class Forecaster:
    """A design's filters, with the mean levels of the sensors and the targets."""

    def __init__(self, solution: Solution, sensor_levels: Array, target_levels: Array) -> None:
        design = solution.design
        self.design = design
        self.sensor_levels = sensor_levels
        self.target_levels = target_levels
        self.feature_levels = np.tile(sensor_levels, design.length)
        self.row_levels = np.zeros(design.rows)
        self.row_levels[: design.setup.forecast_size] = np.repeat(target_levels, design.setup.leads)

        self.whole = solution.filters[-1]
        """The filter for a whole history."""
        self._filters = solution.filters
        self._samples_needed = [int(design.edges[each.length]) for each in solution.filters]
        self._gaps = GapSolver(solution)
        self.corrector = None if design.march is None else Corrector(design.march)

        # Work space, so that a live forecast allocates nothing.
        self.row_buffer = np.zeros(design.rows)
        self._feature_buffer = np.zeros(self.feature_levels.size)
        self._forecast_buffer = np.zeros(design.setup.forecast_size)

    def filter_for(self, seen: int) -> Filter:
        """The longest filter that `seen` samples can feed."""
        return self._filters[bisect.bisect_right(self._samples_needed, seen) - 1]

    def empty_history(self) -> History:
        design = self.design
        stuck_after = samples_until_stuck(design.model.sea.tp, design.setup.dt)
        return History(design.edges, len(design.setup.sensors), stuck_after)

    def unexplained_share(self) -> Array:
        """The share of each target's variance that a whole history leaves, at each lead."""
        variance = self.design.wave_variance[:, None]
        left = self.whole.variance.reshape(len(variance), -1)
        share: Array = np.divide(left, variance, out=np.zeros(left.shape), where=variance > 0)
        return share

    def around_gaps(self, features: Array, seen: int) -> tuple[Array, ErrorWithGaps]:
        """The filter's rows from features that may hold NaN, and their error."""
        rows, error = self._gaps.apply(features, self.filter_for(seen).length)
        return rows + self.row_levels, error

    def forecast_beside(self, other: Forecaster, history: History, has_gaps: bool) -> Array:
        """The forecast from the features that `other` has just used, which are less its levels.

        The result is this forecaster's work space, which the next call overwrites.
        """
        features = self._feature_buffer
        np.subtract(other.feature_levels, self.feature_levels, out=features)
        features += history.features
        rows = self.row_buffer
        if has_gaps:
            rows[:], _ = self.around_gaps(features, history.seen)
        else:
            weights = self.filter_for(history.seen).weights
            forecast.multiply(weights, features, self.row_levels, False, rows)
        if self.corrector is None:
            return rows
        self.corrector.correct(rows, self._forecast_buffer)
        return self._forecast_buffer

    def forecast_records(self, records: Array, history: History, out: Array) -> int:
        """Fill each column of `out` with the forecast that follows that sample of `records`.

        `history` starts empty. The result is the number of forecasts that lacked readings.
        """
        degraded = 0
        for start, features in history.take(records, self.feature_levels):
            with_gaps = np.flatnonzero(np.isnan(features.sum(axis=1))).tolist()
            rows = self._rows_of_block(features, start)
            for j in with_gaps:
                rows[j], _ = self.around_gaps(features[j], start + j + 1)
            forecasts = rows if self.corrector is None else self.corrector.corrected(rows)
            out[:, start : start + len(forecasts)] = forecasts.T
            degraded += len(with_gaps)
        return degraded

    def _rows_of_block(self, features: Array, start: int) -> Array:
        """The filter's rows for each row of features, the first of which follows sample `start`."""
        rows: Array = features @ self.whole.weights.T + self.row_levels
        before_history_is_whole = min(self.design.span - 1 - start, len(features))
        for j in range(before_history_is_whole):
            weights = self.filter_for(start + j + 1).weights
            rows[j] = weights @ features[j, : weights.shape[1]] + self.row_levels
        return rows
