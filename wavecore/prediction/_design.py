"""Weights that give the conditional mean of the target, from whatever history is there."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from wavecore import _fft
from wavecore._kernels import forecast
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.prediction._model import Model, Setup
from wavecore.responses import _response

# Up to this many missing values of a sensor are inferred; its history is cut where there are more.
_MOST_INFERRED = 96
_MOST_INVERTED = 3072  # the longest history whose covariance is inverted to do so
_MOST_KEPT = 8  # such inverses


@dataclass(frozen=True)
class Filter:
    """Weights on the newest `length` features of some sensors, newest first, and their error."""

    length: int
    weights: Array
    variance: Array

    @functools.cached_property
    def std(self) -> Array:
        return checks.frozen(np.sqrt(self.variance))


def _lengths(longest: int) -> Iterator[int]:
    """Ascending history lengths, each about 1.4 times the one before."""
    return iter(sorted({round(longest / 1.4**i) for i in range(40)} - {0}))


def _block_covariance(covariance: Array, edges: Array) -> Array:
    """The covariance of two sensors' features, from that of their samples at each lag."""
    span, width = edges[-1], np.diff(edges)
    lagged = covariance[np.arange(-span, span + 1)]
    if span == width.size:
        return np.lib.stride_tricks.sliding_window_view(lagged[1:-1], span)[::-1]
    twice = np.r_[0.0, np.cumsum(np.cumsum(lagged))][edges - edges[:, None] + span]
    return -np.diff(np.diff(twice, axis=0), axis=1) / np.outer(width, width)


class Design:
    """The covariances of features and target, and filters for each length of history."""

    def __init__(self, model: Model, setup: Setup, edges: Array) -> None:
        self.model, self.setup, self.edges = model, setup, edges
        self.sensors = len(setup.sensors)
        unknowns = (edges.size - 1) * self.sensors
        checks.memory(64.0 * unknowns * setup.leads, f"a forecast of {setup.leads:,} leads")
        reach = max(edges[-1], model.memory(setup) / setup.dt) + setup.leads
        size = 2 ** math.ceil(math.log2(max(3 * min(reach, 8 * (edges[-1] + setup.leads)), 2048)))
        self._lagged = model.covariance(setup, size)
        for sensor in range(self.sensors):
            self._lagged[sensor, sensor, 0] += model.noise_variance
        self.scales = np.array(model.scales or np.ones(self.sensors + 1))
        self.own_variance = float(self._lagged[-1, -1, 0] * self.scales[-1] ** 2)
        surface = np.array([_response.is_elevation(each.response) for each in setup.channels])
        seconds = np.minimum(np.arange(size), size - np.arange(size)) * setup.dt
        tide = model.tide**2 * model.sea.moment(0) * np.cos(model.tide_rate * seconds)
        self._lagged += np.outer(surface, surface)[..., None] * tide
        self._lagged *= np.outer(self.scales, self.scales)[..., None]
        self.prior = np.full(setup.leads, self._lagged[-1, -1, 0])
        """The error variance at each lead of a forecast of zero."""
        self._toeplitz = self.sensors == 1 and edges[-1] == edges.size - 1
        self._ladders: dict[tuple[int, ...], list[Filter]] = {}
        self._precisions: dict[tuple[tuple[int, ...], int], Array] = {}

    def matrix(self, sensors: tuple[int, ...], length: int) -> Array:
        """The covariance of the newest features, which run over these sensors and then ages."""
        matrix, edges = np.empty((length, len(sensors)) * 2), self.edges[: length + 1]
        for i, j in np.ndindex(len(sensors), len(sensors)):
            matrix[:, i, :, j] = _block_covariance(self._lagged[sensors[i], sensors[j]], edges)
        return matrix.reshape(length * len(sensors), -1)

    @functools.cached_property
    def cross(self) -> Array:
        """The covariance of the target at each lead with each feature."""
        leads, edges = self.setup.leads, self.edges
        total = np.zeros((leads + edges[-1], self.sensors))
        np.cumsum(self._lagged[-1, :-1, : len(total) - 1].T, axis=0, out=total[1:])
        sums = np.diff(total[np.arange(leads)[:, None] + edges], axis=1)
        return (sums / np.diff(edges)[:, None]).reshape(leads, -1)

    def _filter(self, length: int, weights: Array, cross: Array) -> Filter:
        variance = self.prior - np.einsum("ij,ij->i", weights, cross)
        return Filter(length, weights, np.maximum(variance, 1e-14 * self.own_variance))

    def _solve(self, sensors: tuple[int, ...]) -> Iterator[Filter]:
        count, leads = self.edges.size - 1, self.setup.leads
        yield Filter(0, np.zeros((leads, 0)), self.prior)
        if self._toeplitz:
            auto, cross = self._lagged[0, 0], self._lagged[1, 0]
            for length in _lengths(count):
                weights = _fft.aligned((leads, length))
                forecast.shifted_toeplitz(auto, cross, weights)
                shifted = np.lib.stride_tricks.sliding_window_view(cross, length)[:leads]
                yield self._filter(length, weights, shifted)
            return
        from scipy.linalg import cholesky, solve_triangular

        # The factor of a shorter history is the leading block of that of a longer one.
        lower = cholesky(self.matrix(sensors, count).T, lower=True, overwrite_a=True)
        cross = self.cross.reshape(leads, count, -1)[..., sensors].reshape(leads, -1)
        whitened = solve_triangular(lower, cross.T, lower=True, check_finite=False)
        for length in _lengths(count):
            n = length * len(sensors)
            weights = _fft.aligned((leads, n))
            weights.T[:] = solve_triangular(
                lower[:n, :n], whitened[:n], lower=True, trans="T", check_finite=False
            )
            yield self._filter(length, weights, cross[:, :n])

    def ladder(self, sensors: tuple[int, ...] | None = None) -> list[Filter]:
        """Filters of ascending length, from none of the history to all of it."""
        sensors = tuple(range(self.sensors)) if sensors is None else sensors
        if sensors not in self._ladders:
            if len(self._ladders) > 4:
                self._ladders.popitem()
            self._ladders[sensors] = list(self._solve(sensors))
        return self._ladders[sensors]

    def trim(self, loss: float = 0.02) -> None:
        """Shorten the history as far as raises no lead's error by more than `loss`."""
        ladder = self.ladder()
        enough = ladder[-1].variance * (1 + loss) ** 2
        keep = next(i for i, f in enumerate(ladder) if i and (f.variance <= enough).all())
        del ladder[keep + 1 :]
        self.edges = self.edges[: ladder[-1].length + 1]
        vars(self).pop("cross", None)

    def adopt(self, weights: Array, variance: Array) -> None:
        """Take these weights and this error as the truth for a whole history."""
        self.cross = weights @ self.matrix(tuple(range(self.sensors)), self.edges.size - 1)
        self.prior = variance + np.einsum("ij,ij->i", weights, self.cross)
        self._toeplitz = False
        self._ladders.clear()

    def _inverse(self, sensors: tuple[int, ...], length: int) -> Array:
        if self._toeplitz:
            first, inverse = np.empty((1, length)), np.empty((length, length))
            forecast.shifted_toeplitz(self._lagged[0, 0], np.eye(1, length)[0], first)
            forecast.toeplitz_inverse(first[0], inverse)
            return inverse
        from scipy.linalg import cho_factor, cho_solve

        matrix = self.matrix(sensors, length)
        return cho_solve(cho_factor(matrix), np.eye(len(matrix))).T

    def _precision(self, sensors: tuple[int, ...], length: int) -> Array:
        if (sensors, length) not in self._precisions:
            if len(self._precisions) > _MOST_KEPT:
                self._precisions.popitem()  # the newest, so that the first and usual one stays
            self._precisions[sensors, length] = self._inverse(sensors, length)
        return self._precisions[sensors, length]

    def expect_gaps(self) -> None:
        """Do now what the first dropped sample in a whole history would otherwise wait for."""
        length = max(each.length for each in self.ladder() if each.length <= _MOST_INVERTED)
        self._precision(tuple(range(self.sensors)), length)

    def around_gaps(self, features: Array, length: int) -> tuple[Array, Callable[[], Array]]:
        """The conditional mean given the features that are not NaN, and a function for its error.

        It takes the sensors and the length that keep the most readings, and replaces what is
        still missing by its own conditional mean.
        """
        from scipy.linalg.lapack import dposv

        table = features[: length * self.sensors].reshape(length, self.sensors)
        missing = np.zeros((length + 1, self.sensors), int)
        np.cumsum(np.isnan(table), axis=0, out=missing[1:])
        usable = (missing[1:] <= _MOST_INFERRED).sum(axis=0)
        order = np.argsort(-usable * (length + 1) + missing[-1], kind="stable")
        kept = [k * usable[order[k - 1]] - missing[usable[order[k - 1]], order[:k]].sum()
                for k in range(1, self.sensors + 1)]  # fmt: skip
        chosen = order[: np.argmax(kept) + 1]
        sensors = tuple(sorted(chosen.tolist()))
        limit = min(usable[chosen[-1]], _MOST_INVERTED) if max(kept) else 0
        best = next(f for f in reversed(self.ladder(sensors)) if f.length <= limit)
        values = table[: best.length, sensors].ravel()
        gaps = np.flatnonzero(np.isnan(values))
        if not gaps.size:
            return best.weights @ values, functools.partial(_std_with_gaps, best, gaps, gaps)
        values[gaps] = 0.0
        rows = self._precision(sensors, best.length)[gaps]
        values[gaps] = -dposv(rows[:, gaps], rows @ values)[1]
        return best.weights @ values, functools.partial(_std_with_gaps, best, gaps, rows[:, gaps])


def _std_with_gaps(used: Filter, gaps: Array, precision: Array) -> Array:
    if not gaps.size:
        return used.std
    from scipy.linalg.lapack import dposv

    lost = used.weights[:, gaps]
    return np.sqrt(used.variance + np.einsum("ij,ji->i", lost, dposv(precision, lost.T)[1]))
