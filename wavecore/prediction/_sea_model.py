"""The statistics of the sea, and of the sensors that read it, that a forecast is conditioned on.

It is linear theory's cross-spectra, with what real water and real instruments do to them. Nothing
here knows of a time step or a filter.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from wavecore import _channels
from wavecore._channels import Channel
from wavecore._support.types import Array
from wavecore.dispersion._water import Water, Waves
from wavecore.prediction._setup import is_gauge
from wavecore.responses import _airy, _response
from wavecore.spectra import Spectrum, _queries

# Noise below this fraction of the sea would leave the equations singular to rounding.
LEAST_NOISE = 1e-4

# An instrument's gain and phase are fitted between these multiples of the peak frequency, and are
# held constant beyond them.
_LOWEST_CALIBRATED = 0.5
_HIGHEST_CALIBRATED = 4.0
_SPECTRAL_SCATTER = 2.0  # how far an estimated spectrum may exceed the true one at random
_LARGEST_EXPONENT = 50  # This prevents overflow where the coherence has long been 0.


def distances(channels: Sequence[Channel]) -> Array:
    """The distance between each pair of channels, in m."""
    places = np.array([complex(channel.x, channel.y) for channel in channels])
    apart: Array = np.abs(places[:, None] - places)
    return apart


class Coherence(NamedTuple):
    """The loss of coherence between two places, for what linear theory leaves out.

    Waves of frequency f and wavenumber k, at places d apart, have the coherence

        f⁸/(f⁸ + drift⁸) exp(-max(f/fp, 1)^growth (local + decay k d)).
    """

    decay: float = 0.0
    """The loss for each radian that the waves travel. If it is 0, nothing at all is lost."""
    growth: float = 0.0
    """The power of the frequency with which the losses grow above the peak."""
    local: float = 0.0
    """The share of the variance at each place that no other place has, however near."""
    drift: float = 0.0
    """Below this frequency, in Hz, what a sensor records is its own drift and not a wave."""

    def growth_factor(self, frequency: Array, tp: float) -> Array:
        factor: Array = np.maximum(frequency * tp, 1.0) ** self.growth
        return factor

    def between(self, apart: Array, frequency: Array, wavenumber: Array, tp: float) -> Array:
        """The coherence, (frequencies, p, q), of channels that are `apart` by (p, q) metres."""
        wave_share = frequency**8 / (frequency**8 + self.drift**8 + 1e-300)
        loss_at_peak = self.local + self.decay * wavenumber[:, None, None] * apart
        loss = self.growth_factor(frequency, tp)[:, None, None] * loss_at_peak
        return np.where(apart > 0, wave_share[:, None, None] * np.exp(-loss), 1.0)


class Reflection(NamedTuple):
    """A second, opposite wave system that is in part an echo of the first."""

    wall: float
    """How far from the origin the first system turns, along its way, in m."""
    phase: float
    """What the wall adds to the echo's phase, in radians."""
    coherence: float
    """Between the first system and the second."""

    def cross_spectra(
        self,
        densities: Array,
        frequency: Array,
        direction: float,
        channels: Sequence[Channel],
        water: Water,
    ) -> Array:
        """What the echo adds to the cross-spectra of two unrelated systems of these densities."""
        both_ways = Waves(frequency[:, None], np.array([direction, direction + 180]), water)
        incident, reflected = _channels.gains(channels, both_ways).T
        shared = np.where(frequency > 0, self.coherence * np.sqrt(densities[0] * densities[1]), 0.0)
        round_trip = self.wall * 2 * both_ways.wavenumber.mean(axis=-1)
        echo = shared * np.exp(1j * (self.phase - round_trip))
        one_sided = echo[:, None, None] * reflected[:, :, None] * incident[:, None, :].conj()
        hermitian: Array = one_sided + one_sided.conj().transpose(0, 2, 1)
        return hermitian


class Tide(NamedTuple):
    """A slow change of the mean level, with the covariance (size σ)² cos(rate · lag)."""

    size: float = 0.0
    """As a fraction of the sea's standard deviation σ."""
    rate: float = 0.0
    """In rad/s."""


class Instrument(NamedTuple):
    """How a sensor departs from what it is said to measure.

    With u = ln(f/fp), its response is exp(gain + gain_slope u + i (phase + phase_slope u)).
    """

    gain: float = 0.0
    gain_slope: float = 0.0
    phase: float = 0.0
    phase_slope: float = 0.0
    stray: float = 0.0
    """Noise with the spectrum of its signal, as a share of that."""
    recorded: Spectrum | None = None
    """Its own spectrum. What the sea cannot account for there is noise as well."""

    def response(self, relative_frequency: Array) -> Array:
        u = np.log(np.clip(relative_frequency, _LOWEST_CALIBRATED, _HIGHEST_CALIBRATED))
        at_peak = self.gain + 1j * self.phase
        slope = self.gain_slope + 1j * self.phase_slope
        response: Array = np.exp(at_peak + slope * u)
        return response

    def power_gain(self, relative_frequency: Array) -> Array:
        """The density that it reads, with its stray noise, over that which a true one would."""
        gain: Array = np.abs(self.response(relative_frequency)) ** 2 * (1 + self.stray)
        return gain

    def about_peak(self, peak_ratio: float) -> Instrument:
        """The same instrument, in a sea whose peak frequency is `peak_ratio` times as high."""
        shift = math.log(peak_ratio)
        return self._replace(
            gain=self.gain + self.gain_slope * shift, phase=self.phase + self.phase_slope * shift
        )

    def in_higher_sea(self, growth: float) -> Instrument:
        """The same instrument, in a sea of the same shape and `growth` times the variance."""
        if self.recorded is None:
            return self
        return self._replace(recorded=_queries.scaled(self.recorded, growth))

    def noise_density(self, frequency: Array, signal_density: Array) -> Array:
        """The spectrum of the noise that it adds to a signal of this density."""
        stray = self.stray * signal_density
        if self.recorded is None:
            return stray
        recorded = _queries.density(self.recorded, frequency)
        noise: Array = np.maximum(stray, recorded - _SPECTRAL_SCATTER * signal_density)
        return noise


class ErrorAllowance(NamedTuple):
    """How the targets are expected to differ from what the weights assume, for `std` alone."""

    spare_decay: float = 0.0
    """The part of the coherence's decay that only makes the weights robust, and is not expected."""
    phase_error: float = 0.0
    """The radians that steep waves are expected to slip by, for each radian that they travel."""
    target_error: float = 0.0
    """The share of a target's variance that is expected to be its own, unless a sensor is there."""


@dataclass(frozen=True)
class SeaModel:
    """The sea and its sensors. Wherever channels are listed, the sensors come first."""

    sea: Spectrum
    noises: tuple[float, ...]
    """Each sensor's white noise, as a fraction of the standard deviation of what it reads."""
    coherence: Coherence = field(default_factory=Coherence)
    reflection: Reflection | None = None
    tide: Tide = field(default_factory=Tide)
    scales: tuple[float, ...] = ()
    """What each sensor, and then each target, reads for one of the sea's units; by default 1."""
    instruments: tuple[Instrument | None, ...] = ()
    """For each sensor; None where it reads true."""
    allowance: ErrorAllowance = field(default_factory=ErrorAllowance)

    @property
    def lowest_noise(self) -> float:
        """That of the quietest sensor."""
        return max(min(self.noises), LEAST_NOISE)

    @property
    def has_allowance(self) -> bool:
        """Whether the error is expected to differ from what the weights assume."""
        return any(self.allowance)

    @property
    def direction(self) -> float:
        """Towards which the first wave system travels, in degrees."""
        return _queries.wave_systems(self.sea)[0].direction

    def cross_spectra(self, frequency: Array, channels: Sequence[Channel], water: Water) -> Array:
        """The channels' cross-spectra, (frequencies, p, q), but for white noise, tide and units."""
        linear = _channels.cross_spectra(self.sea, frequency, channels, water)
        if self.reflection is not None:
            incident, reflected = _queries.wave_systems(self.sea)
            densities = np.array([incident(frequency), reflected(frequency)])
            linear += self.reflection.cross_spectra(
                densities, frequency, incident.direction, channels, water
            )
        return self.as_measured(linear, frequency, water.wavenumber(frequency), distances(channels))

    def as_measured(
        self, linear: Array, frequency: Array, wavenumber: Array, apart: Array
    ) -> Array:
        """Linear theory's cross-spectra, after the loss of coherence and the instruments.

        `apart` is the distance between each pair of channels.
        """
        cross = linear
        if self.coherence.decay:
            cross = cross * self.coherence.between(apart, frequency, wavenumber, self.sea.tp)
        if any(self.instruments):
            cross = self._through_instruments(cross, frequency)
        return cross

    def _through_instruments(self, cross: Array, frequency: Array) -> Array:
        gains = np.ones(cross.shape[:2], complex)
        noise = np.zeros(cross.shape[:2])
        for i, instrument in enumerate(self.instruments):
            if instrument is not None:
                gains[:, i] = instrument.response(frequency * self.sea.tp)
                signal = cross[:, i, i].real * np.abs(gains[:, i]) ** 2
                noise[:, i] = instrument.noise_density(frequency, signal)
        measured: Array = cross * gains[:, :, None] * gains[:, None, :].conj()
        diagonal = np.einsum("fpp->fp", measured)
        diagonal += noise
        return measured

    def expected_over_assumed(
        self, distance: Sequence[float], frequency: Array, water: Water
    ) -> Array:
        """What the allowance multiplies a target's cross-spectra with the sensors by.

        The result is (targets, frequencies), for targets at each `distance` from a sensor.
        """
        allowance = self.allowance
        radians = np.outer(distance, water.wavenumber(frequency))
        growth = self.coherence.growth_factor(frequency, self.sea.tp)
        regained = allowance.spare_decay * growth * radians
        lost_to_slip = (allowance.phase_error * radians) ** 2 / 2
        lost_at_target = np.where(radians > 0, allowance.target_error / 2, 0.0)
        exponent = regained - lost_to_slip - lost_at_target
        ratio: Array = np.exp(np.minimum(exponent, _LARGEST_EXPONENT))
        return ratio

    def unshared_variance(self, distance: float, water: Water) -> float:
        """The share of the variance that two sensors this far apart were found not to share."""
        frequency, variance = _queries.quadrature(self.sea)
        expected_decay = self.coherence.decay - self.allowance.spare_decay
        decayed = expected_decay * water.wavenumber(frequency) * distance
        growth = self.coherence.growth_factor(frequency, self.sea.tp)
        unshared = -np.expm1(-growth * (self.coherence.local + decayed))
        return float(np.average(unshared, weights=variance))

    def tide_stds(self, sensors: Sequence[Channel], targets: Sequence[Channel], g: float) -> Array:
        """How far the tide may move the mean of each sensor and then each target."""
        tide_std = self.tide.size * math.sqrt(self.sea.moment(0))
        return self.tide_gains(sensors, targets, g) * tide_std

    def tide_gains(self, sensors: Sequence[Channel], targets: Sequence[Channel], g: float) -> Array:
        """How much each sensor and then each target rises with the water level, but for units."""
        gains = np.array([is_gauge(channel) for channel in (*sensors, *targets)], float)
        for i, sensor in enumerate(sensors):
            form = _response.form_of(sensor.response)
            if isinstance(form, _airy.Pressure):
                gains[i] = form.rho * g  # A tide's pressure is hydrostatic, at any depth.
        for i, instrument in enumerate(self.instruments[: len(sensors)]):
            if instrument is not None:
                gains[i] *= math.exp(instrument.gain)
        return gains
