"""A sea model's covariances at each lag of the time step."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wavecore import _fft
from wavecore._channels import Channel
from wavecore._support.types import Array
from wavecore.dispersion._water import Waves
from wavecore.prediction._filter import travel
from wavecore.prediction._filter.third_order import March
from wavecore.prediction._sea_model import LEAST_NOISE, SeaModel
from wavecore.prediction._setup import Setup, is_gauge
from wavecore.responses import _response
from wavecore.spectra import Spectrum, _queries

_FEWEST_LAGS = 2048
_WRAP_MARGIN = 3  # times the lags that matter, so that the periodic covariance hardly wraps round
_MOST_OVERREACH = 8  # times the lags that are used, however long the sea's own memory is
_NEGLIGIBLE = 1e-3  # of the noise's variance: the tail of the spectrum that may be left out
_UNFELT = 0.01  # of the variance that a sensor could read: the least that its noise is a part of


class Covariances(NamedTuple):
    """E[p(t + lag) q(t)] as (p, q, lag). They are periodic, so negative lags lie at the end."""

    assumed: Array
    """What the weights are solved for: of the sensors, the targets and any source of a march."""
    expected: Array
    """What is expected of each target with each sensor, from which `std` is worked out."""

    @property
    def variances(self) -> Array:
        """That of each channel."""
        return np.diagonal(self.assumed[..., 0])


def of_waves(model: SeaModel, setup: Setup, channels: Sequence[Channel], lags: int) -> Covariances:
    """The covariances without white noise, tide or units. `channels` start with the setup's."""
    frequency = np.arange(lags // 2 + 1) / (lags * setup.dt)
    spectra = np.zeros((len(channels), len(channels), frequency.size), np.complex128)
    if all(map(is_gauge, channels)):  # Other responses may amplify the spectrum's tail.
        frequency = frequency[frequency <= _end_of_spectrum(model)]
    cross = model.cross_spectra(frequency, channels, setup.water)
    spectra[..., : frequency.size] = cross.transpose(1, 2, 0)
    spectra *= 0.5 / setup.dt

    sensors = len(setup.sensors)
    expected = spectra[sensors : len(setup.channels), :sensors].copy()
    ratio = model.expected_over_assumed(setup.distances_to_targets(), frequency, setup.water)
    expected[..., : frequency.size] *= ratio[:, None]
    return Covariances(_fft.irfft(spectra, lags), _fft.irfft(expected, lags))


def of_readings(model: SeaModel, setup: Setup, span: int, march: March | None) -> Covariances:
    """The covariances of what is read and forecast, for a history of `span` samples."""
    channels = setup.channels
    lags_ahead = setup.leads
    if march is not None:
        channels = (*channels, march.source)
        lags_ahead += march.samples
    lags = _lag_count(model, setup, span, lags_ahead)
    assumed, expected = of_waves(model, setup, channels, lags)

    for i, sensor in enumerate(setup.sensors):
        signal = _variance_that_sets_noise(model.sea, sensor, setup, assumed[i, i, 0])
        assumed[i, i, 0] += max(model.noises[i], LEAST_NOISE) ** 2 * signal

    # The source of a march has no tide, and is in the sea's own unit.
    sensors = len(setup.sensors)
    read_or_forecast = len(setup.channels)
    tide = _of_tide(model, setup, lags)
    assumed[:read_or_forecast, :read_or_forecast] += tide
    expected += tide[sensors:, :sensors]

    scales = np.ones(len(channels))
    scales[: len(model.scales)] = model.scales
    units = np.outer(scales, scales)[..., None]
    return Covariances(assumed * units, expected * units[sensors:read_or_forecast, :sensors])


def _end_of_spectrum(model: SeaModel) -> float:
    """A frequency above which what is left of the sea is far below the noise."""
    share = 1 - _NEGLIGIBLE * min(model.lowest_noise, 0.1) ** 2
    end = 2 * _queries.frequency_quantile(model.sea, share)
    return min(end, _queries.highest_frequency(model.sea))


def _lag_count(model: SeaModel, setup: Setup, span: int, lags_ahead: int) -> int:
    """The period of the covariances, in samples: a power of two."""
    used = span + lags_ahead
    correlated = max(span, travel.useful_memory(model, setup) / setup.dt) + lags_ahead
    fewest = max(_WRAP_MARGIN * min(correlated, _MOST_OVERREACH * used), _FEWEST_LAGS)
    return 1 << math.ceil(math.log2(fewest))


def _of_tide(model: SeaModel, setup: Setup, lags: int) -> Array:
    lag_seconds = np.minimum(np.arange(lags), lags - np.arange(lags)) * setup.dt
    stds = model.tide_stds(setup.sensors, setup.targets, setup.water.g)
    covariance: Array = np.outer(stds, stds)[..., None] * np.cos(model.tide.rate * lag_seconds)
    return covariance


def _variance_that_sets_noise(sea: Spectrum, sensor: Channel, setup: Setup, read: float) -> float:
    """The variance that a sensor's noise is a fraction of, given the variance that it reads."""
    if is_gauge(sensor):
        return sea.moment(0)
    # A sensor that the waves pass unfelt, such as one across them, still has its noise.
    return max(read, _UNFELT * _strongest_variance(sea, sensor, setup))


def _strongest_variance(sea: Spectrum, sensor: Channel, setup: Setup) -> float:
    """What a sensor would read if the waves came along the axis that suits it better."""
    frequency, variance = _queries.quadrature(sea)
    sampled = (frequency > 0) & (frequency < 0.5 / setup.dt)
    along_x_and_y = Waves(frequency[sampled], np.array([[0.0], [90.0]]), setup.water)
    gain = np.abs(_response.gain(sensor.response, along_x_and_y))
    read = np.broadcast_to(gain, along_x_and_y.shape) ** 2 @ variance[sampled]
    return float(read.max()) or 1.0
