"""The statistics of sensors and target that a forecast is conditioned on."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wavecore import _channels, _fft
from wavecore._channels import Channel
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Water, Waves
from wavecore.prediction._setup import Setup, is_gauge
from wavecore.spectra import Spectrum, _queries

# Noise below this fraction of the sea would leave the equations singular to rounding.
LEAST_NOISE = 1e-4
_PLAIN_SINGLE, _PLAIN_ARRAY = 8192, 2048  # unknowns solved for without averaging
_COMFORTABLE, _MOST = 1024, 3072  # unknowns aimed at, and allowed, with averaging
# The longest averaged block, in cycles: of the highest audible wave if nothing is to be lost, and
# of the wave that bounds this share of the variance if the unknowns must be cut further.
_LOSSLESS_CYCLES, _TOLERABLE_CYCLES, _TOLERABLE_SHARE = 0.3, 0.4, 0.998
# The newest samples carry the short leads, so this many blocks of them, at most, stay single.
_NEWEST_BLOCKS, _MOST_NEWEST = 8, 128
_FEWEST_FEATURES = 8  # for each sensor, however many sensors there are
_RESOLVING_PERIODS = 40  # peak periods of history resolve JONSWAP's peak, 7% wide
_TRAVEL_MARGIN = 1.5  # on the slowest waves' travel time, as a group spreads on its way
_LEAST_TOP = 1.5  # peak frequencies that count as audible, however noisy the sensors
_SLOWEST_ON_CURRENT = 0.3  # of the speed in still water; slower waves tell little
_CALIBRATED = (0.5, 4.0)  # peak frequencies, beyond which an instrument's response is held
_SCATTER = 2.0  # how far an estimated spectrum may exceed the true one by chance
_MOST_REGAINED = 50  # in an exponent, where the coherence has long been 0


def distances(channels: Sequence[Channel]) -> Array:
    places = np.array([complex(channel.x, channel.y) for channel in channels])
    return np.abs(places[:, None] - places)


class Instrument(NamedTuple):
    """How a sensor departs from what it is said to measure, against u = ln(f/fp)."""

    gain: float = 0.0
    """The logarithm of its gain at the peak."""
    gain_slope: float = 0.0
    phase: float = 0.0
    """In radians."""
    phase_slope: float = 0.0
    stray: float = 0.0
    """Noise with the spectrum of its signal, as a share of that."""
    recorded: Spectrum | None = None
    """Its own spectrum. What the sea cannot account for there is noise as well."""

    def response(self, relative_frequency: Array) -> Array:
        u = np.log(np.clip(relative_frequency, *_CALIBRATED))
        return np.exp(self.gain + 1j * self.phase + (self.gain_slope + 1j * self.phase_slope) * u)


class Reflection(NamedTuple):
    """A second, opposite system that is in part an echo of the first."""

    wall: float
    """How far from the origin the first system turns, along its way, in m."""
    phase: float
    coherence: float

    def cross_spectra(
        self,
        densities: Array,
        f: Array,
        direction: float,
        channels: Sequence[Channel],
        water: Water,
    ) -> Array:
        """What that adds to those of two unrelated systems."""
        waves = Waves(f[:, None], np.array([direction, direction + 180]), water)
        going, coming = _channels.gains(channels, waves).T
        size = self.coherence * np.sqrt(densities[0] * densities[1]) * (f > 0)
        echo = size * np.exp(1j * (self.phase - self.wall * 2 * waves.wavenumber.mean(axis=-1)))
        cross = echo[:, None, None] * coming[:, :, None] * going[:, None, :].conj()
        return cross + cross.conj().transpose(0, 2, 1)


@dataclass(frozen=True)
class Model:
    sea: Spectrum
    noises: tuple[float, ...]
    """Each sensor's white noise, as a fraction of the standard deviation of what it reads."""
    decay: float = 0.0
    """Coherence falls as exp(-decay·k·distance), for what linear theory leaves out."""
    decay_growth: float = 0.0
    """The decay and `local` are those up to the peak. Above, they grow as f to this power."""
    local: float = 0.0
    """The share of the variance at each place that no other place has, however near."""
    reflection: Reflection | None = None
    drift: float = 0.0
    """Below this frequency, what a sensor records is its own drift and not a wave."""
    tide: float = 0.0
    """How far the mean level may move, as a fraction of the sea's standard deviation."""
    tide_rate: float = 0.0
    """The angular frequency at which it does so, in rad/s."""
    scales: tuple[float, ...] = ()
    """What each sensor, and then each target, reads for one of the sea's units; by default 1."""
    instruments: tuple[Instrument | None, ...] = ()
    """For each sensor; None where it reads true."""
    spare_decay: float = 0.0
    """The part of `decay` that only makes the weights robust, and is not expected."""
    phase_error: float = 0.0
    """The radians that steep waves are expected to slip by, for each radian that they travel."""
    target_error: float = 0.0
    """The share of a target's variance that is expected to be its own, unless a sensor is there."""

    @property
    def noise(self) -> float:
        """Of the quietest sensor."""
        return max(min(self.noises), LEAST_NOISE)

    def top(self, dt: float) -> float:
        """The highest frequency that the sensors can tell from their noise."""
        frequency, floor = _queries.quadrature(self.sea)[0], self.noise**2 * self.sea.moment(0)
        audible = frequency[_queries.density(self.sea, frequency) > floor * 2 * dt]
        return min(max(audible.max(initial=0), _LEAST_TOP / self.sea.tp), 0.5 / dt)

    @property
    def is_judged(self) -> bool:
        """Whether the error is expected to differ from what the weights assume."""
        return bool(self.spare_decay or self.phase_error or self.target_error)

    def loss_across(self, distance: float, water: Water) -> float:
        """The share of the variance that two sensors this far apart were found not to share."""
        f, variance = _queries.quadrature(self.sea)
        rate = (self.decay - self.spare_decay) * water.wavenumber(f) * distance
        return float(
            np.average(-np.expm1(-self._growth(f) * (self.local + rate)), weights=variance)
        )

    def _growth(self, f: Array) -> Array:
        return np.maximum(f * self.sea.tp, 1.0) ** self.decay_growth

    def as_read(self, cross: Array, f: Array, k: Array, apart: Array) -> Array:
        """Linear theory's cross-spectra, (frequencies, p, q), as the sensors have them.

        The sensors come first, and `apart` is the distance between each pair of channels.
        """
        if self.decay:
            shared = f**8 / (f**8 + self.drift**8 + 1e-300)
            loss = self._growth(f)[:, None, None] * (
                self.local + self.decay * k[:, None, None] * apart
            )
            coherence = shared[:, None, None] * np.exp(-loss)
            cross = cross * np.where(apart > 0, coherence, 1.0)
        if not any(self.instruments):
            return cross
        gains, stray = np.ones((f.size, len(apart)), complex), np.zeros((f.size, len(apart)))
        for i, instrument in enumerate(self.instruments):
            if instrument is not None:
                gains[:, i] = instrument.response(f * self.sea.tp)
                signal = cross[:, i, i].real * np.abs(gains[:, i]) ** 2
                stray[:, i] = instrument.stray * signal
                if instrument.recorded is not None:
                    excess = _queries.density(instrument.recorded, f) - _SCATTER * signal
                    stray[:, i] = np.maximum(stray[:, i], excess)
        cross = cross * gains[:, :, None] * gains[:, None, :].conj()
        np.einsum("fpp->fp", cross)[:] += stray
        return cross

    def covariance(
        self, setup: Setup, channels: Sequence[Channel], size: int
    ) -> tuple[Array, Array]:
        """E[p(t + lag) q(t)] without white noise, as (p, q, lag), periodic over `size` lags.

        The second array is what to expect of the targets with the sensors, for judging errors.
        """
        dt, sensors = setup.dt, len(setup.sensors)
        f = np.arange(size // 2 + 1) / (size * dt)
        if all(map(is_gauge, channels)):
            # What is left above this is far below the noise.
            end = _queries.frequency_quantile(self.sea, 1 - 1e-3 * min(self.noise, 0.1) ** 2)
            f = f[f <= min(2 * end, _queries.highest_frequency(self.sea))]
        k = setup.water.wavenumber(f)
        cross = _channels.cross_spectra(self.sea, f, channels, setup.water)
        if self.reflection is not None:
            first, _ = systems = _queries.wave_systems(self.sea)
            densities = np.array([system(f) for system in systems])
            cross += self.reflection.cross_spectra(
                densities, f, first.direction, channels, setup.water
            )
        spectra = np.zeros((len(channels), len(channels), size // 2 + 1), np.complex128)
        spectra[..., : f.size] = self.as_read(cross, f, k, distances(channels)).transpose(1, 2, 0)
        spectra *= 0.5 / dt
        travel = np.outer([setup.nearest_sensor(target) for target in setup.targets], k)
        change = self.spare_decay * self._growth(f) * travel - (self.phase_error * travel) ** 2 / 2
        change -= self.target_error / 2 * (travel > 0)
        expected = spectra[sensors : sensors + len(travel), :sensors].copy()
        expected[..., : f.size] *= np.exp(np.minimum(change, _MOST_REGAINED))[:, None]
        return _fft.irfft(spectra, size), _fft.irfft(expected, size)

    def memory(self, setup: Setup) -> float:
        """Seconds of history beyond which little more is learned."""
        return _TRAVEL_MARGIN * self.travel(setup) + _RESOLVING_PERIODS * self.sea.tp

    def travel(self, setup: Setup, share: float | None = None) -> float:
        """The seconds that the slowest waves take: of a share of the variance, or that matter."""
        matter = _queries.frequency_quantile(self.sea, share or 1 - 0.1 * min(self.noise, 1) ** 2)
        speed = setup.water.group_velocity(min(matter, self.top(setup.dt)))
        speed = max(speed - math.hypot(*setup.water.current), _SLOWEST_ON_CURRENT * speed)
        reach = _channels.span(setup.channels)
        if self.reflection is not None:
            way = math.radians(_queries.wave_systems(self.sea)[0].direction)
            passed = setup.sensors[0].x * math.cos(way) + setup.sensors[0].y * math.sin(way)
            reach += 2 * abs(self.reflection.wall - passed)
        return reach / speed


def layout(model: Model, setup: Setup, history: float, learning: bool = False) -> Array:
    """The ages, in samples, that bound each value the predictor takes from a sensor.

    They are single samples, unless that makes too many unknowns. Then all but the newest are
    averaged in blocks, short enough to keep the frequencies that matter.
    """
    count, sensors = max(round(history / setup.dt), 1), len(setup.sensors)
    checks.memory(400.0 * count * (sensors + 1) ** 2, f"a history of {history:g} s")
    toeplitz = (
        sensors == 1 and setup.order == 1 and not learning
    )  # Its solver affords many more unknowns.
    if count * sensors <= (_PLAIN_SINGLE if toeplitz else _PLAIN_ARRAY):
        return np.arange(count + 1)
    lossless = _LOSSLESS_CYCLES / (model.top(setup.dt) * setup.dt)
    tolerable = _TOLERABLE_CYCLES / (
        _queries.frequency_quantile(model.sea, _TOLERABLE_SHARE) * setup.dt
    )
    block = min(math.ceil(count * sensors / _COMFORTABLE), lossless)
    block = int(max(block, min(math.ceil(count * sensors / _MOST), tolerable), 1))
    most = max((_PLAIN_SINGLE if toeplitz and block == 1 else _MOST) // sensors, _FEWEST_FEATURES)
    newest = min(_NEWEST_BLOCKS * block, _MOST_NEWEST, most // 2)
    return np.r_[:newest, newest : count + 1 : block][: most + 1]
