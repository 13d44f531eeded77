"""The forecast from a history in which readings are missing.

With the precision matrix P of the features, which is the inverse of their covariance, the missing
ones m have the conditional mean -P[m, m]⁻¹ P[m, k] x[k] given the known ones k, and the covariance
P[m, m]⁻¹. The usual weights on the history, filled with that mean, give the best forecast.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from wavecore._kernels import toeplitz
from wavecore._support.types import Array
from wavecore.prediction._filter.design import Design
from wavecore.prediction._filter.solve import Filter, Solution, solved

_MOST_INFERRED = 96  # missing features of a sensor; its history is cut where there are more
_LONGEST_INVERTED = 3072  # the longest history whose covariance is inverted to infer them
_MOST_PRECISIONS_KEPT = 9
_MOST_SENSOR_SETS_KEPT = 5


class ErrorWithGaps(NamedTuple):
    """The error of a forecast around gaps. It is worked out only if it is asked for."""

    used: Filter
    missing: Array
    """The places, among that filter's features, of those that were inferred."""
    precision: Array
    """P[m, m]."""

    def std(self) -> Array:
        if not self.missing.size:
            return self.used.std
        from scipy.linalg.lapack import dposv

        weights = self.used.weights[: self.used.variance.size, self.missing]
        _, covariance_times_weights, _ = dposv(self.precision, weights.T)
        added_variance = np.einsum("ij,ji->i", weights, covariance_times_weights)
        std: Array = np.sqrt(self.used.variance + added_variance)
        return std


class GapSolver:
    """Forecasts around gaps. It keeps the filters and precision matrices that this has needed."""

    def __init__(self, solution: Solution) -> None:
        design = solution.design
        self._design = design
        self._filters = {design.all_sensors: solution.filters}
        # The first dropped sample in a whole history should not have to wait for an inverse.
        length = _longest_within(solution.filters, _LONGEST_INVERTED).length
        usual = _precision(design, design.all_sensors, length, solution.cholesky)
        self._precisions = {(design.all_sensors, length): usual}

    def apply(self, features: Array, length: int) -> tuple[Array, ErrorWithGaps]:
        """The filter's rows from those of the newest `length` features that are not NaN."""
        from scipy.linalg.lapack import dposv

        sensor_count = len(self._design.setup.sensors)
        by_age = features[: length * sensor_count].reshape(length, sensor_count)
        sensors, usable_length = _most_readings(np.isnan(by_age))
        used = _longest_within(self._filters_of(sensors), min(usable_length, _LONGEST_INVERTED))

        values = by_age[: used.length, sensors].ravel()
        missing = np.flatnonzero(np.isnan(values))
        if not missing.size:
            return used.weights @ values, ErrorWithGaps(used, missing, np.empty((0, 0)))
        values[missing] = 0.0
        precision_rows = self._precision_of(sensors, used.length)[missing]
        among_missing = precision_rows[:, missing]
        _, correction, _ = dposv(among_missing, precision_rows @ values)
        values[missing] = -correction
        return used.weights @ values, ErrorWithGaps(used, missing, among_missing)

    def _filters_of(self, sensors: tuple[int, ...]) -> tuple[Filter, ...]:
        if sensors not in self._filters:
            if len(self._filters) >= _MOST_SENSOR_SETS_KEPT:
                self._filters.popitem()  # The newest goes, so that the first and usual one stays.
            self._filters[sensors] = solved(self._design, sensors).filters
        return self._filters[sensors]

    def _precision_of(self, sensors: tuple[int, ...], length: int) -> Array:
        if (sensors, length) not in self._precisions:
            if len(self._precisions) >= _MOST_PRECISIONS_KEPT:
                self._precisions.popitem()
            self._precisions[sensors, length] = _precision(self._design, sensors, length)
        return self._precisions[sensors, length]


def _longest_within(filters: tuple[Filter, ...], length: int) -> Filter:
    return next(each for each in reversed(filters) if each.length <= length)


def _most_readings(is_missing: Array) -> tuple[tuple[int, ...], int]:
    """The sensors and the length that keep the most readings, from a mask of (ages, sensors).

    A sensor is usable back to the age at which it has missed too much, and the sensors that are
    chosen share the shortest of their usable lengths. So they are added in turn, the best first.
    """
    length, sensor_count = is_missing.shape
    missing_within = np.zeros((length + 1, sensor_count), int)  # for each length and sensor
    np.cumsum(is_missing, axis=0, out=missing_within[1:])
    usable_lengths = np.count_nonzero(missing_within[1:] <= _MOST_INFERRED, axis=0)
    # By longest usable length, and then by fewest missing.
    ranked = np.lexsort((missing_within[-1], -usable_lengths))

    chosen = ranked[:1]
    chosen_length = 0
    most_kept = 0
    for count in range(1, sensor_count + 1):
        candidates = ranked[:count]
        shared_length = int(usable_lengths[candidates[-1]])
        kept = count * shared_length - missing_within[shared_length, candidates].sum()
        if kept > most_kept:
            chosen = candidates
            chosen_length = shared_length
            most_kept = kept
    return tuple(sorted(chosen.tolist())), chosen_length


def _precision(
    design: Design, sensors: tuple[int, ...], length: int, cholesky_factor: Array | None = None
) -> Array:
    """The inverse covariance of the newest features. The factor may be of a longer history."""
    if design.toeplitz:
        return _toeplitz_inverse(design.covariances.assumed[0, 0], length)
    from scipy.linalg import cholesky
    from scipy.linalg.lapack import dpotri

    if cholesky_factor is None:
        cholesky_factor = cholesky(design.feature_covariance(sensors, length), lower=True)
    size = length * len(sensors)
    lower_triangle, _ = dpotri(cholesky_factor[:size, :size], lower=True)
    inverse: Array = np.add(lower_triangle, lower_triangle.T, order="C")
    np.fill_diagonal(inverse, np.diagonal(lower_triangle))
    return inverse


def _toeplitz_inverse(autocovariance: Array, size: int) -> Array:
    first_row = np.empty((1, size))
    toeplitz.shifted_toeplitz(autocovariance, np.eye(1, size)[0], first_row)
    inverse = np.empty((size, size))
    toeplitz.toeplitz_inverse(first_row[0], inverse)
    return inverse
