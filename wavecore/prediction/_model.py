"""The statistics of sensors and target that a forecast is conditioned on."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from wavecore import _channels, _fft
from wavecore._channels import Channel
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Water
from wavecore.responses import _response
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


@dataclass(frozen=True)
class Setup:
    """Where and when: everything about a predictor that is not the sea."""

    dt: float
    sensors: tuple[Channel, ...]
    target: Channel
    leads: int
    water: Water

    @property
    def channels(self) -> tuple[Channel, ...]:
        return (*self.sensors, self.target)


@dataclass(frozen=True)
class Model:
    sea: Spectrum
    noise: float
    """White sensor noise, as a fraction of the sea's standard deviation."""
    decay: float = 0.0
    """Coherence falls as exp(-decay·k·distance), for what linear theory leaves out."""
    drift: float = 0.0
    """Below this frequency, what a sensor records is its own drift and not a wave."""
    tide: float = 0.0
    """How far the mean level may move, as a fraction of the sea's standard deviation."""
    tide_rate: float = 0.0
    """The angular frequency at which it does so, in rad/s."""
    scales: tuple[float, ...] = ()
    """What each sensor, and then the target, reads for one of the sea's units; by default 1."""

    @property
    def noise_variance(self) -> float:
        return max(self.noise, LEAST_NOISE) ** 2 * self.sea.moment(0)

    def top(self, dt: float) -> float:
        """The highest frequency that the sensors can tell from their noise."""
        frequency = _queries.quadrature(self.sea)[0]
        audible = frequency[_queries.density(self.sea, frequency) > self.noise_variance * 2 * dt]
        return min(max(audible.max(initial=0), _LEAST_TOP / self.sea.tp), 0.5 / dt)

    def cross_spectra(self, f: Array, channels: tuple[Channel, ...], setup: Setup) -> Array:
        """The channels' cross-spectra without noise, as (frequencies, channels, channels)."""
        cross = _channels.cross_spectra(self.sea, f, channels, setup.water)
        if self.decay:
            places = np.array([complex(channel.x, channel.y) for channel in channels])
            k = setup.water.wavenumber(f)
            apart = np.abs(places[:, None] - places)
            shared = f**8 / (f**8 + self.drift**8 + 1e-300)
            coherence = shared[:, None, None] * np.exp(-self.decay * k[:, None, None] * apart)
            cross *= np.where(apart > 0, coherence, 1.0)
        return cross

    def covariance(self, setup: Setup, size: int) -> Array:
        """E[p(t + lag) q(t)] without noise, as (p, q, lag), periodic over `size` lags."""
        channels, dt = setup.channels, setup.dt
        f = np.arange(size // 2 + 1) / (size * dt)
        if _response.is_elevation(setup.target.response):
            # What is left above this is far below the noise.
            end = _queries.frequency_quantile(
                self.sea, 1 - 1e-3 * min(max(self.noise, LEAST_NOISE), 0.1) ** 2
            )
            f = f[f <= min(2 * end, _queries.highest_frequency(self.sea))]
        cross = self.cross_spectra(f, channels, setup)
        spectra = np.zeros((len(channels), len(channels), size // 2 + 1), np.complex128)
        spectra[..., : f.size] = cross.transpose(1, 2, 0) * (0.5 / dt)
        return _fft.irfft(spectra, size)

    def memory(self, setup: Setup) -> float:
        """Seconds of history beyond which little more is learned.

        That is the travel time of the slowest waves that matter, and enough peak periods to
        resolve the spectrum.
        """
        matter = _queries.frequency_quantile(
            self.sea, 1 - 0.1 * min(max(self.noise, LEAST_NOISE), 1) ** 2
        )
        speed = setup.water.group_velocity(min(matter, self.top(setup.dt)))
        return (
            _TRAVEL_MARGIN * _channels.span(setup.channels) / speed
            + _RESOLVING_PERIODS * self.sea.tp
        )


def layout(model: Model, setup: Setup, history: float, learning: bool = False) -> Array:
    """The ages, in samples, that bound each value the predictor takes from a sensor.

    They are single samples, unless that makes too many unknowns. Then all but the newest are
    averaged in blocks, short enough to keep the frequencies that matter.
    """
    count, sensors = max(round(history / setup.dt), 1), len(setup.sensors)
    checks.memory(400.0 * count * (sensors + 1) ** 2, f"a history of {history:g} s")
    toeplitz = sensors == 1 and not learning  # Its solver affords many more unknowns.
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
