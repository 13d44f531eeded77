"""How well a hypothesis fits the records of an array."""

from __future__ import annotations

import functools
import math
from collections import OrderedDict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wavecore import _channels, _fft
from wavecore._support.types import Array
from wavecore.prediction._fitting.array_model import ArrayModel, travelling
from wavecore.prediction._fitting.hypothesis import Calibration, Hypothesis
from wavecore.prediction._sea_model import LEAST_NOISE, SeaModel
from wavecore.spectra import _queries

# The frequencies that are judged lie between these shares of the variance.
_LOWEST_SHARE = 0.005
_HIGHEST_SHARE = 0.98
_SEGMENT_PERIODS = 16  # peak periods in a segment at least, to resolve the peak
_SEGMENT_CROSSINGS = 6  # of the array by the slowest waves, so that its sensors share most of them
_MOST_SEGMENT_CYCLES = 400  # of the highest frequency, which bounds the number of bins
_EMPHASIS = 0.5  # the power of the density by which each frequency is weighted
_FINE_PER_BIN = 3  # frequencies at which the model is evaluated
_LEAKAGE_BINS = 4  # that the taper leaks across
_SYSTEMS_KEPT = 16


class Measurements(NamedTuple):
    """The centred records of an array's sensors."""

    records: Array
    noise: Array
    """The standard deviation of each one's white noise."""
    dt: float

    def of(self, sensors: Sequence[int]) -> Measurements:
        return Measurements(self.records[sensors], self.noise[sensors], self.dt)


class Whittle:
    """Whittle's likelihood of cross-spectra, against the expected tapered periodogram."""

    def __init__(self, measurements: Measurements, array: ArrayModel, lengthening: int) -> None:
        """`lengthening` multiplies the usual length of the periodogram's segments."""
        records, noise, dt = measurements
        sea = array.base.sea
        low = _queries.frequency_quantile(sea, _LOWEST_SHARE)
        high = _queries.frequency_quantile(sea, _HIGHEST_SHARE)
        length = int(min(records.shape[1], lengthening * _segment_seconds(array, high) / dt))
        self.segment_seconds = length * dt

        taper = np.sin(math.pi * (np.arange(length) + 0.5) / length)
        first_bin = max(int(low * length * dt), 1)
        stop_bin = min(int(high * length * dt) + 2, length // 2)
        bins = np.arange(first_bin, stop_bin)
        self._measured = _cross_periodogram(records, taper, bins, dt)

        first_fine = max(_FINE_PER_BIN * (bins[0] - _LEAKAGE_BINS), 1)
        last_fine = _FINE_PER_BIN * (bins[-1] + _LEAKAGE_BINS)
        fine = np.arange(first_fine, last_fine + 1)
        self.frequency: Array = fine / (_FINE_PER_BIN * length * dt)
        """Where a model's cross-spectra are needed, in Hz."""
        self._leakage = _leakage(taper, bins, fine)

        noise_std = np.maximum(noise, LEAST_NOISE * records.std(axis=1))
        self._noise_density = 2 * dt * np.diag(noise_std**2)
        # The frequencies that hold the variance are those that a forecast must get right.
        weights = _queries.density(sea, bins / self.segment_seconds) ** _EMPHASIS
        self._weights = weights / (weights.sum() * (len(records) - 1))

    def cost(self, cross: Array) -> float:
        """The negative log-likelihood, for each frequency and each sensor after the first.

        For n sensors with the expected and measured cross-spectra E and M, it is the mean of
        n ln tr(E⁻¹ M) + ln det E. This leaves each frequency's level free, so that only phases and
        coherences are judged. A fall of ln 2 halves the misfit.
        """
        sensors = len(self._noise_density)
        # The leakage is real, so the product is taken on real and imaginary parts alike.
        as_reals = np.ascontiguousarray(cross).view(float).reshape(len(cross), -1)
        expected = (self._leakage @ as_reals).view(complex).reshape(-1, sensors, sensors)
        expected += self._noise_density
        trace = np.einsum("fpp->f", np.linalg.solve(expected, self._measured)).real
        _, log_determinant = np.linalg.slogdet(expected)
        return float(self._weights @ (sensors * np.log(trace) + log_determinant))


def _segment_seconds(array: ArrayModel, highest_frequency: float) -> float:
    slowest = float(array.water.group_velocity(highest_frequency))
    crossing = _channels.span(array.channels) / slowest
    wanted = max(_SEGMENT_PERIODS * array.base.sea.tp, _SEGMENT_CROSSINGS * crossing)
    return min(wanted, _MOST_SEGMENT_CYCLES / highest_frequency)


def _cross_periodogram(records: Array, taper: Array, bins: Array, dt: float) -> Array:
    """Welch's estimate, (bins, p, q), from segments that overlap by at least a half."""
    length = taper.size
    last_start = records.shape[1] - length
    segments = 1 + math.ceil(2 * last_start / length)
    starts = np.linspace(0, last_start, segments).astype(int)
    transforms = np.array(
        [_fft.rfft(records[:, start : start + length] * taper)[:, bins] for start in starts]
    )
    cross: Array = np.einsum("spf,sqf->fpq", transforms, transforms.conj()) / segments
    cross *= 2 * dt / (taper @ taper)
    return cross


def _leakage(taper: Array, bins: Array, fine: Array) -> Array:
    """The share that each bin takes of the density at each fine frequency."""
    size = _FINE_PER_BIN * taper.size
    spectral_window = np.abs(_fft.rfft(taper, size)) ** 2 / (size * (taper @ taper))
    offset = np.abs(_FINE_PER_BIN * bins[:, None] - fine)
    leakage: Array = spectral_window[np.minimum(offset, spectral_window.size - 1)]
    return leakage


class Cost:
    """The function of a hypothesis that a search minimises."""

    def __init__(self, measurements: Measurements, array: ArrayModel, lengthening: int = 1) -> None:
        self.measurements = measurements
        self.array = array
        self.whittle = Whittle(measurements, array, lengthening)
        self._frequency = self.whittle.frequency
        self._wavenumber = array.water.wavenumber(self._frequency)
        self._density = _queries.density(array.base.sea, self._frequency)
        self._stds = measurements.records.std(axis=1)
        self._systems: OrderedDict[tuple[object, ...], Array] = OrderedDict()

    def __call__(self, hypothesis: Hypothesis) -> float:
        model = self.array.without_directions(hypothesis)
        linear = self._linear_cross_spectra(hypothesis)
        apart = self.array.geometry.apart
        return self.whittle.cost(
            model.as_measured(linear, self._frequency, self._wavenumber, apart)
        )

    def first_calibrations(self, hypothesis: Hypothesis) -> tuple[Calibration, ...]:
        """For each kind of instrument, the gain that the size of its records suggests."""
        calibrations = []
        for unit in self.array.calibrated_units:
            of_unit = [channel.response.unit == unit for channel in self.array.channels]
            cross = self._whole_sea_towards(hypothesis.direction, hypothesis)
            summed_density = np.einsum("fpp->p", cross).real[of_unit].sum()
            modelled = summed_density * (self._frequency[1] - self._frequency[0])
            measured = np.sum(self._stds[of_unit] ** 2)
            calibrations.append(Calibration(gain=math.log(measured / (modelled + 1e-300)) / 2))
        return tuple(calibrations)

    def _linear_cross_spectra(self, hypothesis: Hypothesis) -> Array:
        first = self._whole_sea_towards(hypothesis.direction, hypothesis)
        if hypothesis.second is None:
            return first
        array = self.array
        second = self._whole_sea_towards(hypothesis.second.direction, hypothesis)
        share = hypothesis.second.share(self._frequency * array.base.sea.tp)
        cross: Array = first + share[:, None, None] * (second - first)
        reflection = array.reflection(hypothesis)
        if reflection is not None:
            densities = self._density * np.array([1 - share, share])
            water = array.water_with_current(hypothesis)
            cross += reflection.cross_spectra(
                densities, self._frequency, hypothesis.direction, array.channels, water
            )
        return cross

    @functools.cached_property
    def _as_before(self) -> Array:
        """The cross-spectra if the waves travel as they did in the earlier fit."""
        array = self.array
        earlier = array.earlier
        assert earlier is not None
        sea = earlier.travelling(array.base.sea)
        model = SeaModel(sea, noises=(), reflection=earlier.model.reflection)
        return model.cross_spectra(self._frequency, array.channels, earlier.water)

    def _whole_sea_towards(self, direction: float, hypothesis: Hypothesis) -> Array:
        """The cross-spectra if the whole sea were one system, with the same spread and current.

        They take most of the time, and most variables leave them alone, so the latest are kept.
        """
        if hypothesis.as_before:
            return self._as_before
        water = self.array.water_with_current(hypothesis)
        key = (direction, hypothesis.spread, water.current)
        if key not in self._systems:
            if len(self._systems) >= _SYSTEMS_KEPT:
                self._systems.popitem(last=False)
            sea = travelling(self.array.base.sea, direction, hypothesis.spread)
            channels = self.array.channels
            self._systems[key] = _channels.cross_spectra(sea, self._frequency, channels, water)
        self._systems.move_to_end(key)
        return self._systems[key]
