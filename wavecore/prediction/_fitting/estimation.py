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
from wavecore.prediction._fitting.earlier import Earlier
from wavecore.prediction._fitting.geometry import encloses_area, wrapped
from wavecore.prediction._fitting.hypothesis import Hypothesis
from wavecore.prediction._fitting.likelihood import Cost, Measurements
from wavecore.prediction._fitting.search import Search
from wavecore.prediction._sea_model import LEAST_NOISE, Instrument, SeaModel
from wavecore.prediction._setup import Given, Setup, along_and_across, is_gauge
from wavecore.responses import _response
from wavecore.spectra import Spectrum, Spreading, _queries, cos2s

_POINTS_PER_PEAK_FREQUENCY = 256  # in a recorded spectrum, between these sizes of transform:
_SMALLEST_TRANSFORM = 4096
_LARGEST_TRANSFORM = 2**19
_NOISE_SHARE = 0.9  # of a spectrum's lowest level, so that what is left for the sea is positive
_LEAST_FLOOR = 1e-11  # of a spectrum's peak; no instrument is so quiet
_VARIANCE_TOLERANCE = 0.02  # between a spectrum and the records that it was fitted to
_ROUGH_ORDER = 32  # of an autoregression that is only asked for its lowest level
_GAIN_POINTS = 400  # frequencies at which a mean gain is found
_LEAST_POWER_GAIN = 0.003  # of a sensor's at its peak; where it is less, the sensor shows nothing
_TAIL_POWER = 5  # A wind sea's spectrum falls as f⁻⁵.
_SAME_DIRECTION = 10  # degrees; a mirror image that is nearer is not worth a warning
_SAME_DISTANCE = 0.01  # peak wavelengths, likewise


class _Recorded(NamedTuple):
    """The autoregressive spectrum of some records, as a signal above a floor of white noise."""

    frequency: Array
    signal: Array
    floor: float

    @classmethod
    def of(cls, records: Array, dt: float) -> _Recorded:
        period = _slow.weighted_peak_period(records)
        wanted = max(_SMALLEST_TRANSFORM, _POINTS_PER_PEAK_FREQUENCY * period)
        size = 2 ** math.ceil(math.log2(min(wanted, _LARGEST_TRANSFORM)))
        density = autoregression.fit_to_waves(records, dt, period).density(dt, size)
        if _is_spurious(density, records, dt):
            noise = (
                LEAST_NOISE * records.std() * np.random.default_rng(0).normal(size=records.shape)
            )
            density = autoregression.fit_to_waves(records + noise, dt, period).density(dt, size)
        floor = _NOISE_SHARE * density.min()
        return cls(np.arange(density.size) / (size * dt), density - floor, floor)

    def spectrum(self) -> Spectrum:
        return Spectrum.from_table(self.frequency, self.signal)


def _is_spurious(density: Array, records: Array, dt: float) -> bool:
    """Whether a spectrum has false peaks, as a model of records with no noise at all may have.

    A simulated sea can be empty outside its band, which no autoregression can follow.
    """
    is_noiseless = density.min() < _LEAST_FLOOR * density.max()
    variance = density.mean() / (2 * dt)
    return bool(is_noiseless and abs(variance / records.var() - 1) > _VARIANCE_TOLERANCE)


class Estimate(NamedTuple):
    model: SeaModel
    water: Water
    """With the current that was found."""
    as_before: bool
    """Whether the waves travel as they did in the earlier fit."""


def estimate(
    records: Array, channels: Sequence[Channel], setup: Setup, given: Given, earlier: Earlier | None
) -> Estimate:
    """The model of centred `records`, measured at `channels`."""
    reference = _reference_sensors(channels)
    reference_channels = [channels[i] for i in reference]
    recorded = _Recorded.of(records[reference], setup.dt)
    noise = _noise_stds(records, reference, recorded.floor, setup.dt)
    instruments = _uncalibrated_instruments(records, reference, setup.dt)

    as_read = recorded.spectrum()
    signal_stds = np.where(list(map(is_gauge, channels)), as_read.hm0 / 4, records.std(axis=1))
    of_true_sensors = _as_if_true(recorded, reference[0], earlier)
    first_guess = _first_guess(as_read, len(channels), given, earlier)
    sea = _sea_behind(of_true_sensors, reference_channels, first_guess, setup.water)
    if earlier is not None and earlier.instrument(reference[0]) is not None:
        # Sensors of one kind share a calibration, but each has its own spectrum: a velocity across
        # the waves reads far less than one along them.
        instruments = tuple(
            each or earlier.instrument_in(sea, reference[0], _own_spectrum(record, setup.dt))
            for each, record in zip(instruments, records, strict=True)
        )
    base = SeaModel(sea, tuple(noise / signal_stds), instruments=instruments)

    array = ArrayModel(channels, base, setup.water, earlier, reference)
    measurements = Measurements(records, noise, setup.dt)
    hypothesis = _best_hypothesis(array, measurements, reference, given, setup)
    model = array.sea_model(hypothesis, sea)
    water = array.water_with_current(hypothesis)
    if not is_gauge(reference_channels[0]):
        # Such sensors' gains depend on the directions and the current, which are now known.
        directions = array.sea_model(hypothesis, as_read).sea if hypothesis.as_before else model.sea
        corrected = _sea_behind(
            of_true_sensors, reference_channels, directions, water, exactly=hypothesis.as_before
        )
        model = array.sea_model(hypothesis, corrected)
    if earlier is not None and hypothesis.as_before:
        model = earlier.with_unseen_coherence(model, array.geometry)
    return Estimate(model, water, hypothesis.as_before)


def _as_if_true(recorded: _Recorded, sensor: int, earlier: Earlier | None) -> _Recorded:
    """A reference sensor's spectrum, less any calibration that observed elevations once gave it."""
    instrument = None if earlier is None else earlier.instrument(sensor)
    if earlier is None or instrument is None:
        return recorded
    power_gain = instrument.power_gain(recorded.frequency * earlier.model.sea.tp)
    return recorded._replace(signal=recorded.signal / power_gain)


def _first_guess(
    as_read: Spectrum, sensors: int, given: Given, earlier: Earlier | None
) -> Spectrum:
    """How the waves are taken to travel until the search has shown it."""
    if earlier is not None and sensors == 1:
        return earlier.travelling(as_read)
    if given.direction is None and sensors > 1:
        return as_read.spread(cos2s(0))  # The waves may come from anywhere.
    return as_read.spread(direction=given.direction or 0.0)


def _reference_sensors(channels: Sequence[Channel]) -> list[int]:
    """The channels that are taken to read true: the gauges, or else those like the first."""
    gauges = [i for i, channel in enumerate(channels) if is_gauge(channel)]
    first_unit = channels[0].response.unit
    like_first = [i for i, channel in enumerate(channels) if channel.response.unit == first_unit]
    return gauges or like_first


def _noise_stds(records: Array, reference: list[int], reference_floor: float, dt: float) -> Array:
    """Each sensor's white noise: the reference sensors' floor, scaled by rough floors of each."""
    rough_floors = np.array([reference_floor])
    if len(records) > 1:
        rough_floors = np.array([_rough_floor(record, dt) for record in records])
    # A rough floor is too high, unless it is that of a noiseless record, and so means nothing.
    densities = rough_floors * min(reference_floor / rough_floors[reference].mean(), 1.0)
    stds: Array = np.sqrt(densities / (2 * dt))
    return stds


def _rough_floor(record: Array, dt: float) -> float:
    model = autoregression.fit(record[None], _ROUGH_ORDER)
    return float(model.density(dt, 16 * _ROUGH_ORDER).min())


def _own_spectrum(record: Array, dt: float) -> Spectrum:
    return _Recorded.of(record[None], dt).spectrum()


def _uncalibrated_instruments(
    records: Array, reference: list[int], dt: float
) -> tuple[Instrument | None, ...]:
    return tuple(
        None if i in reference else Instrument(recorded=_own_spectrum(record, dt))
        for i, record in enumerate(records)
    )


def _sea_behind(
    recorded: _Recorded,
    channels: Sequence[Channel],
    directions: Spectrum,
    water: Water,
    *,
    exactly: bool = False,
) -> Spectrum:
    """The surface's spectrum, from what the channels read of waves that travel as `directions`.

    Unless they are known `exactly`, the first system stands for all, with one width.
    """
    if is_gauge(channels[0]):
        return replace(recorded.spectrum(), name="record")
    frequency = recorded.frequency
    if not exactly:
        directions = _white_with_one_width(directions, frequency[-1])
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


def _white_with_one_width(directions: Spectrum, highest: float) -> Spectrum:
    """A flat spectrum that travels as the first system of `directions` does."""
    system = _queries.wave_systems(directions)[0]
    law: Spreading | None = system.spreading
    if law is not None:
        # One width serves for all frequencies. A fitted law's `s` is that of the peak, where it is
        # narrowest, so half is taken. A law that has no `s` is taken as isotropic.
        law = cos2s(getattr(law, "s", 0) / 2)
    return Spectrum.from_table([0, highest], [1, 1]).spread(law, direction=system.direction)


def _mean_power_gain(
    frequency: Array, channels: Sequence[Channel], sea: Spectrum, water: Water
) -> Array:
    """The channels' mean |H|², in a sea that has waves of every frequency."""
    coarse = np.geomspace(frequency[1], frequency[-1], _GAIN_POINTS)
    at_origin = [Channel(0, 0, channel.response) for channel in channels]
    cross = _channels.cross_spectra(sea, coarse, at_origin, water)
    density = np.maximum(_queries.density(sea, coarse), 1e-300)
    coarse_gain = np.einsum("fpp->f", cross).real / (len(channels) * density)
    gain: Array = np.exp(np.interp(frequency, coarse, np.log(coarse_gain + 1e-300)))
    return gain


def _warn_of_unseen_side(
    search: Search, array: ArrayModel, found: Hypothesis, setup: Setup
) -> None:
    """Warn if the sensors would read another sea alike, in which the targets would differ."""
    line = array.geometry.line
    if line is None:
        images = [each.direction for each in search.look_alikes(found)]
        others = [each for each in images if _differ(found.direction, each, setup, array)]
        if others:
            checks.warn(
                f"these sensors cannot tell waves towards {wrapped(found.direction):.0f}° from "
                f"waves towards {wrapped(others[0]):.0f}°, so the first is a guess; pass direction="
            )
    elif any(map(line.misses, setup.targets)):
        checks.warn(
            "the sensors lie on one line, so they cannot tell which side of it the waves come "
            "from, and the target is off that line; pass direction="
        )


def _differ(direction: float, other: float, setup: Setup, array: ArrayModel) -> bool:
    """Whether waves towards two directions would give the targets different forecasts."""
    if abs(wrapped(direction - other)) < _SAME_DIRECTION:
        return False
    if any(_response.is_directional(target.response) for target in setup.targets):
        return True
    along, _ = along_and_across(setup.channels, direction)
    along_other, _ = along_and_across(setup.channels, other)
    return bool(np.ptp(along - along_other) > _SAME_DISTANCE * array.wavelength)


def _best_hypothesis(
    array: ArrayModel, measurements: Measurements, reference: list[int], given: Given, setup: Setup
) -> Hypothesis:
    if not (array.geometry.shows_direction or array.calibrated_units):
        return Hypothesis(given.direction or 0.0, as_before=array.earlier is not None)
    search = Search(Cost(measurements, array), given, setup.order)
    reference_channels = [array.channels[i] for i in reference]
    if not (array.calibrated_units and encloses_area(reference_channels)):
        best = search.best()
        if given.direction is None and array.earlier is None:
            _warn_of_unseen_side(search, array, best, setup)
        return best
    # Phases between places give surer directions than instruments of unknown gain and phase.
    base = replace(array.base, instruments=tuple(array.base.instruments[i] for i in reference))
    reference_array = ArrayModel(
        reference_channels, base, array.water, array.earlier, range(len(reference))
    )
    reference_cost = Cost(measurements.of(reference), reference_array)
    return search.calibrated_in(Search(reference_cost, given, setup.order).best())
