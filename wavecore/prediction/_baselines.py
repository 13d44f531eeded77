"""The simpler forecasts that a back-test sets beside the predictor's, each as weights on a record.

The weights are (leads, ages), where age 0 is the newest sample.
"""

from __future__ import annotations

import numpy as np

from wavecore import _channels, _fft
from wavecore._channels import Channel
from wavecore._support.types import Array
from wavecore.analysis import _slow
from wavecore.dispersion._water import Waves
from wavecore.prediction._filter.design import Design
from wavecore.prediction._fitting import autoregression
from wavecore.prediction._fitting.records import without_tide
from wavecore.prediction._setup import Setup, along_and_across, is_gauge

_LEAST_GAIN = 0.03  # of a sensor's largest, below which the FFT method does not divide by it
# The FFT method's window holds at least this many peak periods, and this many samples.
_FFT_PERIODS = 30
_FFT_SAMPLES = 1024


def fft_sensor(design: Design, target: Channel) -> int:
    """The sensor for the FFT method: a gauge if any, up-wave if any, and most nearly in line."""
    sensors = design.setup.sensors
    along, across = along_and_across([*sensors, target], design.model.direction)

    def unsuitability(number: int) -> tuple[bool, bool, float]:
        is_down_wave = along[number] > along[-1]
        return not is_gauge(sensors[number]), is_down_wave, abs(across[number] - across[-1])

    return min(design.all_sensors, key=unsuitability)


def fft_weights(design: Design, sensor: Channel, target: Channel, longest: int) -> Array:
    """Halliday et al. (2011): shift the phases of a window of at most `longest` samples.

    It takes the window for periodic, so its impulse response wraps round.
    """
    setup = design.setup
    wanted = max(round(_FFT_PERIODS * design.model.sea.tp / setup.dt), _FFT_SAMPLES)
    window = min(wanted, longest)
    frequency = np.arange(1, window // 2 + 1) / (window * setup.dt)
    waves = Waves(frequency, design.model.direction, setup.water)
    target_gain, sensor_gain = _channels.gains([target, sensor], waves)
    is_felt = np.abs(sensor_gain) > _LEAST_GAIN * np.abs(sensor_gain).max()
    transfer = np.divide(target_gain, sensor_gain, out=np.zeros_like(target_gain), where=is_felt)
    gain_of_mean = 1.0 if is_gauge(target) and is_gauge(sensor) else 0.0
    impulse_response = _fft.irfft(np.r_[gain_of_mean, transfer], window)
    lags = np.arange(setup.leads)[:, None] + np.arange(window)
    weights: Array = impulse_response[lags % window]
    return weights


def autoregressive_weights(centred_record: Array, setup: Setup) -> Array:
    """The extrapolation of a target's own past."""
    waves, _ = without_tide(centred_record[None], setup.dt)
    model = autoregression.fit_to_waves(waves, setup.dt, _slow.weighted_peak_period(waves))
    return model.forecast_weights(setup.leads)
