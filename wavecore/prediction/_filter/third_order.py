"""What third order adds to a linear forecast.

The linear filter also estimates the surface at one sensor, over the recent past and a little way
ahead, as Fourier amplitudes. They are marched to each target, and what that gives beyond linear
propagation is the correction. So gaps, arrays and other measures are the filter's business, and
small waves get the linear forecast.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from wavecore import _channels
from wavecore._channels import Channel
from wavecore._kernels import forecast, harmonic
from wavecore._support.types import Array
from wavecore.dispersion._water import Waves
from wavecore.nonlinear import _dysthe
from wavecore.nonlinear._dysthe import HIGHEST_FREE, Carrier
from wavecore.prediction._sea_model import SeaModel
from wavecore.prediction._setup import Setup, along_and_across, is_gauge
from wavecore.spectra import Spectrum, _queries

_TAPER_PERIODS = 2.0  # at each end of the window, and as many again before the waves matter
_SAMPLES_PER_CYCLE = 2.5  # of the highest free wave, in the window that is transformed
_SLOWEST_SHARE = (
    0.25  # of the carrier's group speed: slower waves, on a current, are not waited for
)
# More than either of these would take over 50 ms for each forecast.
_MOST_MODES = 4096
_MOST_STEPS = 400
_ABREAST = 1e-6  # m; rounding must not decide whether a sensor beside a target is up-wave of it


def mean_frequency(sea: Spectrum) -> float:
    """The frequency of the sea's carrier wave, in Hz."""
    return _dysthe.mean_frequency(*_queries.quadrature(sea))


class Window(NamedTuple):
    """The times at which the surface at the source is estimated."""

    lags: Array
    """In samples from the newest reading; the past is negative."""
    stride: int
    """The samples between them."""
    taper: float
    """The number of lags over which each end fades."""


class Leg(NamedTuple):
    """The way from the source to one target."""

    path: _dysthe.Path
    has_bound_waves: bool
    """Whether the target is an elevation. Other responses are corrected for free waves only."""
    to_leads: Array
    """From the amplitudes there, as pairs of reals, to the target's value at each lead."""


class March:
    """Which waves are marched, from where and to where."""

    def __init__(self, model: SeaModel, setup: Setup) -> None:
        direction = _queries.one_direction(model.sea)
        if direction is None:
            raise ValueError(
                "order 3 is for long-crested seas, but this one's waves go several ways"
            )
        mean = mean_frequency(model.sea)
        source, distances = _source_and_distances(setup, direction)
        self.dt = setup.dt
        self.source = source
        """The elevation at the sensor from which the waves are marched."""
        self.window = _window(setup, Carrier(mean, direction, setup.water), mean, distances)
        self.samples = self.window.lags.size * self.window.stride

        period = self.samples * setup.dt
        if _dysthe.modes_for(mean, period) > _MOST_MODES:
            raise ValueError(
                f"order 3 would need a window of {period * mean:.0f} wave periods; "
                "use a nearer target or a shorter horizon"
            )
        self.equation = _dysthe.Equation(mean, period, direction, setup.water)
        self.legs = _legs(model, setup, self.equation, distances)

        is_sampled = self.equation.frequency < 0.5 / setup.dt
        modes = np.flatnonzero(self.equation.free_band.astype(bool) & is_sampled)
        self.band = slice(modes[0], modes[-1] + 1)
        """The modes that the filter estimates."""
        self.rows = 2 * int(modes[-1] + 1 - modes[0])
        """The rows that they add to the filter: a real and an imaginary part for each."""

    def to_amplitudes(self) -> Array:
        """The matrix from the surface in the window to the rows that the march adds."""
        lags = self.window.lags
        from_start = np.arange(lags.size) + 0.5
        from_nearer_end = np.minimum(from_start, from_start[::-1])
        taper = np.sin(math.pi / 2 * np.minimum(from_nearer_end / self.window.taper, 1)) ** 2
        cycles = np.outer(self.equation.frequency[self.band], lags * self.dt)
        transform = harmonic.phasor(-cycles) * (2 * taper / lags.size)
        return np.stack([transform.real, transform.imag], axis=1).reshape(self.rows, -1)


def _source_and_distances(setup: Setup, direction: float) -> tuple[Channel, Array]:
    """The last sensor that the waves pass before any target, and the targets' distances from it.

    If every sensor is down-wave of a target, it is the first of them.
    """
    sensors, _ = along_and_across(setup.sensors, direction)
    targets, _ = along_and_across(setup.targets, direction)
    to_first_target = targets.min() - sensors
    is_up_wave = to_first_target >= -_ABREAST
    if is_up_wave.any():
        chosen = int(np.argmin(np.where(is_up_wave, to_first_target, np.inf)))
    else:
        chosen = int(np.argmax(to_first_target))
    sensor = setup.sensors[chosen]
    return Channel(sensor.x, sensor.y), targets - sensors[chosen]


def _window(setup: Setup, carrier: Carrier, mean: float, distances: Array) -> Window:
    """A window that holds all the free waves that reach any target within the horizon."""
    dt = setup.dt
    # In deep water the group velocity is inversely proportional to the frequency.
    highest_wave_speed = carrier.group_speed - carrier.cg * (1 - 1 / HIGHEST_FREE)
    slowest = max(highest_wave_speed, _SLOWEST_SHARE * carrier.group_speed)
    delays = np.r_[0.0, distances / slowest]
    margin = 2 * _TAPER_PERIODS / mean
    first = -math.ceil((delays.max() + margin) / dt)
    stop = setup.leads + math.ceil((margin - delays.min()) / dt)
    stride = max(int(1 / (_SAMPLES_PER_CYCLE * HIGHEST_FREE * mean * dt)), 1)
    return Window(np.arange(first, stop, stride), stride, _TAPER_PERIODS / (mean * dt * stride))


def _legs(model: SeaModel, setup: Setup, equation: _dysthe.Equation, distances: Array) -> list[Leg]:
    paths = [equation.path(distance, model.sea.hm0) for distance in distances]
    steps = max(len(path.turns) for path in paths)
    if steps > _MOST_STEPS:
        raise ValueError(
            f"order 3 would need {steps} steps to march {np.abs(distances).max():g} m, "
            f"over the limit of {_MOST_STEPS}; use a nearer target"
        )
    scales = model.scales[len(setup.sensors) :] or (1.0,) * len(setup.targets)
    legs = []
    for target, path, distance, scale in zip(setup.targets, paths, distances, scales, strict=True):
        # The correction fades with the coherence, as the linear forecast does.
        coherence = math.exp(-model.coherence.decay * equation.carrier.k * abs(distance))
        to_leads = scale * _to_leads(setup, equation.waves, target, coherence)
        legs.append(Leg(path, is_gauge(target), to_leads))
    return legs


def _to_leads(setup: Setup, waves: Waves, target: Channel, coherence: float) -> Array:
    is_sampled = (waves.frequency > 0) & (waves.frequency < 0.5 / setup.dt)
    gain = np.where(is_sampled, coherence, 0.0)
    if not is_gauge(target):
        gain = gain * _channels.gains([Channel(0.0, 0.0, target.response)], waves)[0]
    leads = np.arange(setup.leads) * setup.dt
    at_leads = gain * harmonic.phasor(np.outer(leads, waves.frequency))
    # Re(H a) is the dot product of a and conj(H), each taken as a pair of reals.
    as_pairs: Array = np.conj(at_leads).view(float)
    return as_pairs


class Corrector:
    """Carries out a march, in buffers of its own."""

    def __init__(self, march: March) -> None:
        self._legs = march.legs
        self._solver = _dysthe.Solver(march.equation)
        modes = march.equation.modes
        self._estimated = np.zeros(modes, complex)
        self._free_at_source = np.zeros(modes, complex)
        self._all_at_source = np.zeros(modes, complex)
        self._at_target = np.zeros(modes, complex)
        self._bound_at_target = np.zeros(modes, complex)
        self._linear_at_target = np.zeros(modes, complex)
        self._estimated_pairs = self._estimated[march.band].view(float)
        self._at_target_pairs = self._at_target.view(float)

    def correct(self, rows: Array, out: Array) -> None:
        """From all the rows of the filter to the forecast, without allocating an array.

        `out` must not overlap `rows`.
        """
        solver = self._solver
        free = self._free_at_source
        all_waves = self._all_at_source
        at_target = self._at_target

        self._estimated_pairs[:] = rows[out.size :]
        solver.split(self._estimated, free, bound=all_waves)
        np.add(all_waves, free, out=all_waves)

        first = 0
        for path, has_bound_waves, to_leads in self._legs:
            at_target[:] = free
            solver.march(at_target, path)
            if has_bound_waves:
                solver.bound_waves(at_target, self._bound_at_target)
                np.add(at_target, self._bound_at_target, out=at_target)
            # The filter carried the source's bound waves to the target too, as if they were free.
            np.multiply(all_waves, path.whole_turn, out=self._linear_at_target)
            np.subtract(at_target, self._linear_at_target, out=at_target)
            leads = slice(first, first + len(to_leads))
            forecast.multiply(to_leads, self._at_target_pairs, rows[leads], False, out[leads])
            first = leads.stop

    def corrected(self, block: Array) -> Array:
        """The forecasts for many times, from a line of the filter's rows for each."""
        forecast_size = sum(len(leg.to_leads) for leg in self._legs)
        forecasts = np.empty((len(block), forecast_size))
        for rows, out in zip(block, forecasts, strict=True):
            self.correct(rows, out)
        return forecasts
