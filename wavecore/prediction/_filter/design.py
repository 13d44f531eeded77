"""The normal equations of a forecast: the covariances of the features, and of the targets."""

from __future__ import annotations

import functools
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.prediction._filter import covariances as _covariances
from wavecore.prediction._filter.covariances import Covariances
from wavecore.prediction._filter.third_order import March
from wavecore.prediction._sea_model import SeaModel
from wavecore.prediction._setup import Setup

_LENGTH_RATIO = 1.4  # of each filter to the one before, while the history fills
_MOST_LENGTHS = 40  # enough to step down from any history to a single feature
_BYTES_PER_WEIGHT = 64.0  # with the shorter filters and the solver's work space


class Learned(NamedTuple):
    """Weights for a whole history that were learned from the targets' own records."""

    weights: Array
    variance: Array
    """Of their error, by cross-validation."""


@dataclass(frozen=True, eq=False)
class Design:
    """All that the filters are solved from. `designed` makes one."""

    model: SeaModel
    setup: Setup
    edges: Array
    lengths: tuple[int, ...]
    """Those of the filters, ascending to the whole history."""
    covariances: Covariances
    march: March | None
    """What order 3 adds; None at order 1."""
    toeplitz: bool
    """Whether Levinson's recursion solves it, in place of Cholesky's factorisation."""
    learned: Learned | None = None

    @property
    def span(self) -> int:
        """The samples in a whole history."""
        return int(self.edges[-1])

    @property
    def length(self) -> int:
        """The features of each sensor in a whole history."""
        return self.edges.size - 1

    @property
    def all_sensors(self) -> tuple[int, ...]:
        return tuple(range(len(self.setup.sensors)))

    @property
    def rows(self) -> int:
        marched = 0 if self.march is None else self.march.rows
        return self.setup.forecast_size + marched

    def shortened(self, length: int) -> Design:
        """The design whose whole history has `length` features, which is one of `lengths`."""
        lengths = tuple(each for each in self.lengths if each <= length)
        return replace(self, edges=self.edges[: length + 1], lengths=lengths)

    def with_learned(self, learned: Learned) -> Design:
        """The design whose solution for a whole history is these weights, with their error.

        Filters for short histories and for gaps then follow from it, as they do from theory.
        """
        return replace(self, learned=learned, toeplitz=False)

    @property
    def _targets(self) -> slice:
        """Where the targets lie among the channels."""
        return slice(len(self.setup.sensors), len(self.setup.channels))

    @functools.cached_property
    def variance_without_tide(self) -> Array:
        """That of each sensor and then each target."""
        setup = self.setup
        tide = self.model.tide_stds(setup.sensors, setup.targets, setup.water.g)
        if self.model.scales:
            tide = tide * self.model.scales
        variance: Array = np.maximum(self.covariances.variances[: tide.size] - tide**2, 0.0)
        return variance

    @property
    def wave_variance(self) -> Array:
        """The variance of each target, without its tide."""
        return self.variance_without_tide[self._targets]

    @functools.cached_property
    def prior_variance(self) -> Array:
        """The error variance of a forecast of zero, for each lead of each target."""
        if self.learned is None:
            return np.repeat(self.covariances.variances[self._targets], self.setup.leads)
        weights, left = self.learned
        explained = np.einsum("ij,ij->i", weights, self.row_covariance)[: left.size]
        prior: Array = left + explained
        return prior

    def feature_covariance(self, sensors: tuple[int, ...], length: int) -> Array:
        """The covariance matrix of the newest `length` features of these sensors."""
        edges = self.edges[: length + 1]
        matrix = np.empty((length, len(sensors), length, len(sensors)))
        for i, one in enumerate(sensors):
            for j, other in enumerate(sensors):
                matrix[:, i, :, j] = _between_blocks(self.covariances.assumed[one, other], edges)
        return matrix.reshape(length * len(sensors), -1)

    @functools.cached_property
    def row_covariance(self) -> Array:
        """The covariance of each row of the filter with each feature."""
        if self.learned is not None:
            implied: Array = self.learned.weights @ self.feature_covariance(
                self.all_sensors, self.length
            )
            return implied
        with_sensors = self.covariances.assumed[:, : len(self.setup.sensors)]
        of_targets = self._of_targets(with_sensors[self._targets])
        if self.march is None:
            return of_targets
        of_source = _with_blocks(with_sensors[-1], self.march.window.lags, self.edges)
        return np.concatenate([of_targets, self.march.to_amplitudes() @ of_source])

    @functools.cached_property
    def explaining_covariance(self) -> Array:
        """What the weights are multiplied by to give the variance that they should explain.

        Weights w = C⁻¹c, solved for the assumed covariance c, leave the error variance
        prior - 2 w·e + w·C w = prior - w·(2e - c) if the true covariance is the expected one, e.
        """
        assumed = self.row_covariance[: self.setup.forecast_size]
        if self.learned is not None or not self.model.has_allowance:
            return assumed
        explaining: Array = 2 * self._of_targets(self.covariances.expected) - assumed
        return explaining

    def _of_targets(self, with_sensors: Array) -> Array:
        """From (targets, sensors, lags) to the covariance of each lead with each feature."""
        leads = np.arange(self.setup.leads)
        return np.concatenate([_with_blocks(target, leads, self.edges) for target in with_sensors])


def designed(
    model: SeaModel, setup: Setup, edges: Array, covariances: Covariances | None = None
) -> Design:
    """The design for a history with these edges. `covariances` are those of a saved one."""
    sensors = len(setup.sensors)
    length = edges.size - 1
    span = int(edges[-1])
    weights = length * sensors * setup.forecast_size
    checks.memory(_BYTES_PER_WEIGHT * weights, f"a forecast of {setup.leads:,} leads")

    march = March(model, setup) if setup.order == 3 else None
    if covariances is None:
        covariances = _covariances.of_readings(model, setup, span, march)
    lengths = {round(length / _LENGTH_RATIO**step) for step in range(_MOST_LENGTHS)} - {0}
    toeplitz = sensors == 1 and span == length and march is None
    return Design(model, setup, edges, tuple(sorted(lengths)), covariances, march, toeplitz)


def _between_blocks(covariance: Array, edges: Array) -> Array:
    """The covariance of two sensors' features, from that of their samples at each lag.

    Entry (i, j) is the mean of covariance[b - a] over the ages a in block i and b in block j. A
    double sum over a rectangle is a second difference of the twice-cumulated covariance.
    """
    span = edges[-1]
    widths = np.diff(edges)
    by_lag = covariance[np.arange(-span, span + 1)]
    if span == widths.size:  # Every block is one sample.
        return np.lib.stride_tricks.sliding_window_view(by_lag[1:-1], span)[::-1]
    twice_cumulated = np.r_[0.0, np.cumsum(np.cumsum(by_lag))]
    at_corners = twice_cumulated[edges - edges[:, None] + span]
    sums = -np.diff(np.diff(at_corners, axis=0), axis=1)
    means: Array = sums / np.outer(widths, widths)
    return means


def _with_blocks(covariance: Array, leads: Array, edges: Array) -> Array:
    """The covariance of a channel, at ascending `leads` in samples, with each feature.

    `covariance` is that of the channel with the sensors' samples, as (sensors, lags).
    """
    lags = np.arange(leads[0], leads[-1] + edges[-1])
    cumulated = np.zeros((lags.size + 1, len(covariance)))
    np.cumsum(covariance[:, lags].T, axis=0, out=cumulated[1:])
    at_edges = cumulated[(leads - leads[0])[:, None] + edges]
    means: Array = np.diff(at_edges, axis=1) / np.diff(edges)[:, None]
    return means.reshape(leads.size, -1)
