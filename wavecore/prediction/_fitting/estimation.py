"""Estimate a sea model from centred records: the spectrum, the noise, and what an array shows."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wavecore import _channels
from wavecore._channels import Channel
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.analysis import _slow
from wavecore.dispersion._water import Water
from wavecore.prediction._fitting import autoregression
from wavecore.prediction._fitting.array_model import ArrayModel
from wavecore.prediction._fitting.geometry import encloses_area
from wavecore.prediction._fitting.hypothesis import Hypothesis
from wavecore.prediction._fitting.likelihood import Cost, Measurements
from wavecore.prediction._fitting.search import Search
from wavecore.prediction._sea_model import Instrument, SeaModel
from wavecore.prediction._setup import Given, Setup, is_gauge
from wavecore.spectra import Spectrum, Spreading, _queries, cos2s

_POINTS_PER_PEAK_FREQUENCY = 256  # in a recorded spectrum, between these sizes of transform:
_SMALLEST_TRANSFORM = 4096
_LARGEST_TRANSFORM = 2**19
_NOISE_SHARE = 0.9  # of a spectrum's lowest level, so that what is left for the sea is positive
_ROUGH_ORDER = 32  # of an autoregression that is only asked for its lowest level
_GAIN_POINTS = 400  # frequencies at which a mean gain is found
_LEAST_POWER_GAIN = 0.003  # of a sensor's at its peak; where it is less, the sensor shows nothing
_TAIL_POWER = 5  # A wind sea's spectrum falls as f⁻⁵.


class _Recorded(NamedTuple):
    """The autoregressive spectrum of some records, as a signal above a floor of white noise."""

    frequency: Array
    signal: Array
    floor: float

    @classmethod
    def of(cls, records: Array, dt: float) -> _Recorded:
        period = _slow.weighted_peak_period(records)
        model = autoregression.fit_to_waves(records, dt, period)
        wanted = max(_SMALLEST_TRANSFORM, _POINTS_PER_PEAK_FREQUENCY * period)
        size = 2 ** math.ceil(math.log2(min(wanted, _LARGEST_TRANSFORM)))
        density = model.density(dt, size)
        floor = _NOISE_SHARE * density.min()
        return cls(np.arange(density.size) / (size * dt), density - floor, floor)

    def spectrum(self) -> Spectrum:
        return Spectrum.from_table(self.frequency, self.signal)


def estimate(
    records: Array, channels: Sequence[Channel], setup: Setup, given: Given
) -> tuple[SeaModel, Water]:
    """The model of centred `records`, measured at `channels`, and the water with its current."""
    reference = _reference_sensors(channels)
    reference_channels = [channels[i] for i in reference]
    recorded = _Recorded.of(records[reference], setup.dt)
    noise = _noise_stds(records, reference, recorded.floor, setup.dt)
    instruments = _uncalibrated_instruments(records, reference, setup.dt)

    as_read = recorded.spectrum()
    signal_stds = np.where(list(map(is_gauge, channels)), as_read.hm0 / 4, records.std(axis=1))
    if given.direction is None and len(channels) > 1:
        first_guess = as_read.spread(cos2s(0))  # The waves may come from anywhere.
    else:
        first_guess = as_read.spread(direction=given.direction or 0.0)
    sea = _sea_behind(recorded, reference_channels, first_guess, setup.water)
    base = SeaModel(sea, tuple(noise / signal_stds), instruments=instruments)

    array = ArrayModel(channels, base, setup.water)
    _warn_of_unseen_side(array, setup, given)
    measurements = Measurements(records, noise, setup.dt)
    hypothesis = _best_hypothesis(array, measurements, reference, given, setup)
    model = array.sea_model(hypothesis, sea)
    if not is_gauge(reference_channels[0]):
        # Such sensors' gains depend on the directions, which are now known.
        corrected = _sea_behind(recorded, reference_channels, model.sea, setup.water)
        model = array.sea_model(hypothesis, corrected)
    return model, array.water_with_current(hypothesis)


def _reference_sensors(channels: Sequence[Channel]) -> list[int]:
    """The channels that are taken to read true: the gauges, or else those like the first."""
    gauges = [i for i, channel in enumerate(channels) if is_gauge(channel)]
    first_unit = channels[0].response.unit
    like_first = [i for i, channel in enumerate(channels) if channel.response.unit == first_unit]
    return gauges or like_first


def _noise_stds(records: Array, reference: list[int], reference_floor: float, dt: float) -> Array:
    """Each sensor's white noise: the reference sensors' floor, scaled by rough floors of each."""
    rough_floors = np.ones(1)
    if len(records) > 1:
        rough_floors = np.array([_rough_floor(record, dt) for record in records])
    densities = rough_floors * reference_floor / rough_floors[reference].mean()
    stds: Array = np.sqrt(densities / (2 * dt))
    return stds


def _rough_floor(record: Array, dt: float) -> float:
    model = autoregression.fit(record[None], _ROUGH_ORDER)
    return float(model.density(dt, 16 * _ROUGH_ORDER).min())


def _uncalibrated_instruments(
    records: Array, reference: list[int], dt: float
) -> tuple[Instrument | None, ...]:
    return tuple(
        None if i in reference else Instrument(recorded=_Recorded.of(record[None], dt).spectrum())
        for i, record in enumerate(records)
    )


def _sea_behind(
    recorded: _Recorded, channels: Sequence[Channel], directions: Spectrum, water: Water
) -> Spectrum:
    """The surface's spectrum, from what the channels read of waves that travel as `directions`."""
    if is_gauge(channels[0]):
        return replace(recorded.spectrum(), name="record")
    frequency = recorded.frequency
    power_gain = _mean_power_gain(frequency, channels, directions, water)
    peak = int(np.argmax(recorded.signal))
    if not power_gain[peak] > 1e-200:
        raise ValueError(
            f"the sensors read most at {frequency[peak]:.3g} Hz, where measures gives them 0"
        )
    felt = np.flatnonzero(power_gain > _LEAST_POWER_GAIN * power_gain[peak])
    density = np.zeros(frequency.size)
    density[felt] = recorded.signal[felt] / power_gain[felt]
    last = felt[-1]
    density[last:] = density[last] * (frequency[last] / frequency[last:]) ** _TAIL_POWER
    return replace(Spectrum.from_table(frequency, density), name="record")


def _mean_power_gain(
    frequency: Array, channels: Sequence[Channel], directions: Spectrum, water: Water
) -> Array:
    """The channels' mean |H|², for waves that travel as the first system of `directions` does."""
    system = _queries.wave_systems(directions)[0]
    law: Spreading | None = system.spreading
    if law is not None:
        # One width serves for all frequencies. A fitted law's `s` is that of the peak, where it is
        # narrowest, so half is taken. A law that has no `s` is taken as isotropic.
        law = cos2s(getattr(law, "s", 0) / 2)
    white = Spectrum.from_table([0, frequency[-1]], [1, 1]).spread(law, direction=system.direction)

    coarse = np.geomspace(frequency[1], frequency[-1], _GAIN_POINTS)
    at_origin = [Channel(0, 0, channel.response) for channel in channels]
    cross = _channels.cross_spectra(white, coarse, at_origin, water)
    coarse_gain = np.einsum("fpp->f", cross).real / len(channels)
    gain: Array = np.exp(np.interp(frequency, coarse, np.log(coarse_gain + 1e-300)))
    return gain


def _warn_of_unseen_side(array: ArrayModel, setup: Setup, given: Given) -> None:
    line = array.geometry.line
    if line is not None and given.direction is None and any(map(line.misses, setup.targets)):
        checks.warn(
            "the sensors lie on one line, so they cannot tell which side of it the waves come "
            "from, and the target is off that line; pass direction="
        )


def _best_hypothesis(
    array: ArrayModel, measurements: Measurements, reference: list[int], given: Given, setup: Setup
) -> Hypothesis:
    if not (array.geometry.shows_direction or array.calibrated_units):
        return Hypothesis(given.direction or 0.0)
    search = Search(Cost(measurements, array), given, setup.order)
    reference_channels = [array.channels[i] for i in reference]
    if not (array.calibrated_units and encloses_area(reference_channels)):
        return search.best()
    # Phases between places give surer directions than instruments of unknown gain and phase.
    reading_true = replace(array.base, instruments=(None,) * len(reference))
    reference_array = ArrayModel(reference_channels, reading_true, array.water)
    reference_cost = Cost(measurements.of(reference), reference_array)
    return search.calibrated_in(Search(reference_cost, given, setup.order).best())
