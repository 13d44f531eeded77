"""Solve a design's normal equations, for each length of history."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wavecore import _fft
from wavecore._kernels import toeplitz
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.prediction._filter.design import Design

_ROUNDING = 1e-14  # of a target's variance: the least error variance that can be claimed


@dataclass(frozen=True)
class Filter:
    """Weights on the newest `length` features of some sensors, and the variance of their error."""

    length: int
    weights: Array
    variance: Array

    @functools.cached_property
    def std(self) -> Array:
        return checks.frozen(np.sqrt(self.variance))


class Solution(NamedTuple):
    """A design with its filters."""

    design: Design
    filters: tuple[Filter, ...]
    """Of ascending length, from none of the history to all of it."""
    cholesky: Array | None
    """The lower factor of the features' covariance, if the solver made one."""

    def shortened(self, length: int) -> Solution:
        """The solution whose longest filter is the one of this length."""
        filters = tuple(each for each in self.filters if each.length <= length)
        return Solution(self.design.shortened(length), filters, self.cholesky)


def solved(design: Design, sensors: tuple[int, ...] | None = None) -> Solution:
    """The filters on some of the sensors; by default on all."""
    from_nothing = Filter(0, np.zeros((design.rows, 0)), design.prior_variance)
    if design.toeplitz:
        return Solution(design, (from_nothing, *_by_levinson(design)), None)
    from scipy.linalg import cholesky

    if sensors is None:
        sensors = design.all_sensors
    # The matrix is symmetric, and its transpose has the layout that LAPACK factors in place.
    matrix = design.feature_covariance(sensors, design.length).T
    lower = cholesky(matrix, lower=True, overwrite_a=True, check_finite=False)
    return Solution(design, (from_nothing, *_by_cholesky(design, sensors, lower)), lower)


def error_variance(design: Design, weights: Array, explaining: Array) -> Array:
    """What weights leave of the targets' variance. See `Design.explaining_covariance`."""
    explained = np.einsum("ij,ij->i", weights[: len(explaining)], explaining)
    least = _ROUNDING * np.repeat(design.wave_variance, design.setup.leads)
    variance: Array = np.maximum(design.prior_variance - explained, least)
    return variance


def _by_levinson(design: Design) -> Iterator[Filter]:
    """For single samples of one sensor, whose covariance is a Toeplitz matrix."""
    leads = design.setup.leads
    assumed, expected = design.covariances
    autocovariance = assumed[0, 0]
    of_targets = assumed[1:, 0]
    explaining_by_lag = 2 * expected[:, 0] - of_targets
    for length in design.lengths:
        weights = _fft.aligned((design.rows, length))
        for of_target, rows in zip(of_targets, weights.reshape(-1, leads, length), strict=True):
            toeplitz.shifted_toeplitz(autocovariance, of_target, rows)
        windows = np.lib.stride_tricks.sliding_window_view(explaining_by_lag, length, axis=1)
        explaining = windows[:, :leads].reshape(-1, length)
        yield Filter(length, weights, error_variance(design, weights, explaining))


def _by_cholesky(design: Design, sensors: tuple[int, ...], lower: Array) -> Iterator[Filter]:
    """The factor of a shorter history is the leading block of `lower`, so all share it."""
    from scipy.linalg import solve_triangular

    def of_these_sensors(table: Array) -> Array:
        by_age = table.reshape(len(table), design.length, -1)
        return by_age[..., sensors].reshape(len(table), -1)

    explaining = of_these_sensors(design.explaining_covariance)
    right_sides = of_these_sensors(design.row_covariance).T
    whitened = solve_triangular(lower, right_sides, lower=True, check_finite=False)
    for length in design.lengths:
        size = length * len(sensors)
        weights = _fft.aligned((design.rows, size))
        weights.T[:] = solve_triangular(
            lower[:size, :size], whitened[:size], lower=True, trans="T", check_finite=False
        )
        yield Filter(length, weights, error_variance(design, weights, explaining[:, :size]))
