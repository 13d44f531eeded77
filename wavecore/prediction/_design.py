"""Weights that give the conditional mean of the target, from whatever history is there."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from wavecore import _fft
from wavecore._channels import Channel
from wavecore._kernels import forecast
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Waves
from wavecore.prediction._model import LEAST_NOISE, Model
from wavecore.prediction._setup import Setup, is_gauge
from wavecore.prediction._steep import Steep
from wavecore.responses import _forms, _response
from wavecore.spectra import Spectrum, _queries

# Up to this many missing values of a sensor are inferred; its history is cut where there are more.
_MOST_INFERRED = 96
_MOST_INVERTED = 3072  # the longest history whose covariance is inverted to do so
_MOST_KEPT = 8  # such inverses
_RUNG = 1.4  # times the history of the filter before, while the history fills
_UNFELT = 0.01  # of the variance that a sensor could read: the least that its noise is a part of


@dataclass(frozen=True)
class Filter:
    """Weights on the newest `length` features of some sensors, newest first, and their error."""

    length: int
    weights: Array
    variance: Array

    @functools.cached_property
    def std(self) -> Array:
        return checks.frozen(np.sqrt(self.variance))


def _strongest_variance(sea: Spectrum, sensor: Channel, setup: Setup) -> float:
    """What a sensor would read if the waves came along the axis that suits it better."""
    frequency, variance = _queries.quadrature(sea)
    kept = (frequency > 0) & (frequency < 0.5 / setup.dt)
    waves = Waves(frequency[kept], np.array([[0.0], [90.0]]), setup.water)
    size = np.broadcast_to(np.abs(_response.gain(sensor.response, waves)), waves.shape)
    return float((size**2 @ variance[kept]).max()) or 1.0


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

    def __init__(
        self,
        model: Model,
        setup: Setup,
        edges: Array,
        covariances: tuple[Array, Array] | None = None,
    ) -> None:
        """`covariances` are those of an earlier design, whose `stored` gave them."""
        self.model, self.setup, self.edges = model, setup, edges
        self.sensors, targets = len(setup.sensors), len(setup.targets)
        unknowns = (edges.size - 1) * self.sensors
        checks.memory(64.0 * unknowns * setup.rows, f"a forecast of {setup.leads:,} leads")
        self.steep = Steep(model, setup) if setup.order == 3 else None
        self.scales = np.array(model.scales or np.ones(self.sensors + targets))
        self._lagged, self._expected = covariances or self._covariances()
        own = np.diagonal(self._lagged[..., 0])[self.sensors :][:targets]
        self.prior = np.repeat(own, setup.leads)
        """The error variance of a forecast of zero, for each lead of each target."""
        tides = self._tides()[self.sensors :] * self.scales[self.sensors :]
        self.own_variance = np.maximum(own - tides**2, 0.0)
        self.toeplitz = self.sensors == 1 and edges[-1] == edges.size - 1 and self.steep is None
        self.lengths = sorted({round((edges.size - 1) / _RUNG**i) for i in range(40)} - {0})
        self._ladders: dict[tuple[int, ...], list[Filter]] = {}
        self._precisions: dict[tuple[tuple[int, ...], int], Array] = {}
        self._factor: Array | None = None
        self.adopted: tuple[Array, Array] | None = None

    def _tides(self) -> Array:
        """How far the mean of each sensor and target may move."""
        setup, sensors = self.setup, self.sensors
        gains = np.array([is_gauge(each) for each in setup.channels], float)
        for i, sensor in enumerate(setup.sensors if self.model.tide else ()):
            if isinstance(form := _response.form_of(sensor.response), _forms.Pressure):
                gains[i] = form.rho * setup.water.g
        for i, instrument in enumerate(self.model.instruments[:sensors]):
            gains[i] *= 1.0 if instrument is None else math.exp(instrument.gain)
        return gains * (self.model.tide * math.sqrt(self.model.sea.moment(0)))

    def _covariances(self) -> tuple[Array, Array]:
        model, setup, sensors, span = self.model, self.setup, self.sensors, int(self.edges[-1])
        channels, further = setup.channels, setup.leads
        if self.steep is not None:
            channels, further = (*channels, self.steep.source), further + self.steep.samples
        reach = max(span, model.memory(setup) / setup.dt) + further
        size = 2 ** math.ceil(math.log2(max(3 * min(reach, 8 * (span + further)), 2048)))
        lagged, expected = model.covariance(setup, channels, size)
        variances = np.diagonal(lagged[..., 0]).copy()
        for i, sensor in enumerate(setup.sensors):
            # A sensor that the waves pass unfelt, such as one across them, still has its noise.
            signal = model.sea.moment(0)
            if not is_gauge(sensor):
                signal = max(variances[i], _UNFELT * _strongest_variance(model.sea, sensor, setup))
            lagged[i, i, 0] += max(model.noises[i], LEAST_NOISE) ** 2 * signal
        seconds = np.minimum(np.arange(size), size - np.arange(size)) * setup.dt
        tides, count = self._tides(), len(setup.channels)
        tide = np.outer(tides, tides)[..., None] * np.cos(model.tide_rate * seconds)
        lagged[:count, :count] += tide
        expected += tide[sensors:, :sensors]
        scales = np.r_[self.scales, np.ones(len(channels) - count)]
        units = np.outer(scales, scales)[..., None]
        return lagged * units, expected * units[sensors:count, :sensors]

    def stored(self) -> tuple[Array, Array]:
        return self._lagged, self._expected

    def matrix(self, sensors: tuple[int, ...], length: int) -> Array:
        """The covariance of the newest features, which run over these sensors and then ages."""
        matrix, edges = np.empty((length, len(sensors)) * 2), self.edges[: length + 1]
        for i, j in np.ndindex(len(sensors), len(sensors)):
            matrix[:, i, :, j] = _block_covariance(self._lagged[sensors[i], sensors[j]], edges)
        return matrix.reshape(length * len(sensors), -1)

    def _with_features(self, lagged: Array, lags: Array) -> Array:
        """The covariance of a channel at ascending lags with each feature, from (sensors, lags)."""
        reach = np.arange(lags[0], lags[-1] + self.edges[-1])
        total = np.zeros((reach.size + 1, self.sensors))
        np.cumsum(lagged[:, reach].T, axis=0, out=total[1:])
        sums = np.diff(total[(lags - lags[0])[:, None] + self.edges], axis=1)
        return (sums / np.diff(self.edges)[:, None]).reshape(lags.size, -1)

    def _of_targets(self, lagged: Array) -> Array:
        leads = np.arange(self.setup.leads)
        return np.concatenate([self._with_features(each, leads) for each in lagged])

    @functools.cached_property
    def cross(self) -> Array:
        """The covariance of each row of the filter with each feature.

        The rows are each target's leads and then, at order 3, the waves that are to be marched.
        """
        sensors, targets = self.sensors, len(self.setup.targets)
        cross = self._of_targets(self._lagged[sensors : sensors + targets, :sensors])
        if self.steep is None:
            return cross
        source = self._with_features(self._lagged[-1, :sensors], self.steep.lags)
        return np.r_[cross, self.steep.analysis() @ source]

    @functools.cached_property
    def _judging(self) -> Array:
        """Weights times this is the variance that they are expected to explain."""
        assumed = self.cross[: self.setup.rows]
        if self.adopted is not None or not self.model.is_judged:
            return assumed
        return 2 * self._of_targets(self._expected) - assumed

    def _filter(self, length: int, weights: Array, judging: Array) -> Filter:
        variance = self.prior - np.einsum("ij,ij->i", weights[: len(judging)], judging)
        least = 1e-14 * np.repeat(self.own_variance, self.setup.leads)
        return Filter(length, weights, np.maximum(variance, least))

    def _solve_toeplitz(self) -> Iterator[Filter]:
        auto, leads = self._lagged[0, 0], self.setup.leads
        for length in self.lengths:
            weights = _fft.aligned((self.setup.rows, length))
            for target, rows in enumerate(weights.reshape(-1, leads, length), start=1):
                forecast.shifted_toeplitz(auto, self._lagged[target, 0], rows)
            judging = 2 * self._expected[:, 0] - self._lagged[1:, 0]
            shifted = np.lib.stride_tricks.sliding_window_view(judging, length, axis=1)[:, :leads]
            yield self._filter(length, weights, shifted.reshape(-1, length))

    def _solve(self, sensors: tuple[int, ...]) -> Iterator[Filter]:
        count = self.edges.size - 1
        rows = self.setup.rows + (0 if self.steep is None else self.steep.rows)
        yield Filter(0, np.zeros((rows, 0)), self.prior)
        if self.toeplitz:
            yield from self._solve_toeplitz()
            return
        from scipy.linalg import cholesky, solve_triangular

        def of_sensors(table: Array) -> Array:
            return table.reshape(len(table), count, -1)[..., sensors].reshape(len(table), -1)

        # The factor of a shorter history is the leading block of that of a longer one.
        matrix = self.matrix(sensors, count).T
        lower = cholesky(matrix, lower=True, overwrite_a=True, check_finite=False)
        if len(sensors) == self.sensors:
            self._factor = lower
        judging = of_sensors(self._judging)
        whitened = solve_triangular(lower, of_sensors(self.cross).T, lower=True, check_finite=False)
        for length in self.lengths:
            n = length * len(sensors)
            weights = _fft.aligned((rows, n))
            weights.T[:] = solve_triangular(
                lower[:n, :n], whitened[:n], lower=True, trans="T", check_finite=False
            )
            yield self._filter(length, weights, judging[:, :n])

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
        assumed = [each.variance for each in ladder]
        if self.model.is_judged:  # It is these that the weights lessen.
            cross = self.cross[: self.setup.rows]
            assumed = [
                self._filter(0, f.weights, cross[:, : f.weights.shape[1]]).variance for f in ladder
            ]
        enough = assumed[-1] * (1 + loss) ** 2
        keep = next(i for i, variance in enumerate(assumed) if i and (variance <= enough).all())
        del ladder[keep + 1 :]
        self.edges, self.lengths = self.edges[: ladder[-1].length + 1], self.lengths[:keep]
        vars(self).pop("cross", None), vars(self).pop("_judging", None)

    def adopt(self, weights: Array, variance: Array) -> None:
        """Take these weights and this error as the truth for a whole history."""
        self.adopted = weights, variance
        self.cross = weights @ self.matrix(tuple(range(self.sensors)), self.edges.size - 1)
        self.prior = variance + np.einsum("ij,ij->i", weights, self.cross)[: variance.size]
        self.toeplitz = False
        self._ladders.clear()
        vars(self).pop("_judging", None)

    def _inverse(self, sensors: tuple[int, ...], length: int) -> Array:
        if self.toeplitz:
            first, inverse = np.empty((1, length)), np.empty((length, length))
            forecast.shifted_toeplitz(self._lagged[0, 0], np.eye(1, length)[0], first)
            forecast.toeplitz_inverse(first[0], inverse)
            return inverse
        from scipy.linalg import cholesky
        from scipy.linalg.lapack import dpotri

        n = length * len(sensors)
        if len(sensors) == self.sensors and self._factor is not None:
            lower, self._factor = self._factor[:n, :n], None
        else:
            lower = cholesky(self.matrix(sensors, length), lower=True)
        half = dpotri(lower, lower=True)[0]
        inverse = np.add(half, half.T, order="C")
        np.fill_diagonal(inverse, np.diagonal(half))
        return inverse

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

    lost = used.weights[: used.variance.size, gaps]
    return np.sqrt(used.variance + np.einsum("ij,ji->i", lost, dposv(precision, lost.T)[1]))
