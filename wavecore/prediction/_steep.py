"""What third order adds to a linear forecast.

The linear filter also estimates the surface at one sensor, over the recent past and a little way
ahead, as Fourier amplitudes. They are marched to each target, and what that gives beyond linear
propagation is the correction. So gaps, arrays and other measures are the filter's business, and
small waves get the linear forecast.
"""

from __future__ import annotations

import cmath
import math

import numpy as np

from wavecore import _channels
from wavecore._channels import Channel
from wavecore._kernels import forecast, harmonic
from wavecore._support.types import Array
from wavecore.nonlinear import _envelope
from wavecore.nonlinear._envelope import HIGHEST, Carrier, Envelope
from wavecore.prediction._model import Model
from wavecore.prediction._setup import Setup, is_gauge
from wavecore.spectra import Spectrum, _queries

_TAPER = 2.0  # mean periods at each end of the window, and as many again before they matter
_SAMPLES_A_CYCLE = 2.5  # of the highest free wave, in the window that is transformed
_MOST_MODES, _MOST_STEPS = 4096, 400  # More would take over 50 ms for each forecast.


def mean_frequency(sea: Spectrum) -> float:
    return _envelope.mean_frequency(*_queries.quadrature(sea))


def _direction(sea: Spectrum) -> float:
    if (direction := _queries.one_direction(sea)) is None:
        raise ValueError("order 3 is for long-crested seas, but this one's waves go several ways")
    return direction


class Steep:
    def __init__(self, model: Model, setup: Setup) -> None:
        sea, dt, self.setup = model.sea, setup.dt, setup
        direction, mean = _direction(sea), mean_frequency(sea)
        heading = cmath.rect(1, math.radians(direction))
        sensors, targets = (
            np.array([(complex(x, y) / heading).real for x, y, _ in channels])
            for channels in (setup.sensors, setup.targets)
        )
        # The last sensor that the waves pass before they reach the targets.
        ahead = targets.min() - sensors
        chosen = setup.sensors[int(np.argmin(np.where(ahead >= 0, ahead, 1e9 - ahead)))]
        self.source = Channel(chosen.x, chosen.y)
        distances = targets - (complex(chosen.x, chosen.y) / heading).real
        carrier = Carrier(mean, direction, setup.water)
        slowest = max(carrier.speed - carrier.cg * (1 - 1 / HIGHEST), carrier.speed / 4)
        margin, delays = 2 * _TAPER / mean, np.r_[0.0, distances / slowest]
        stride = max(int(1 / (_SAMPLES_A_CYCLE * HIGHEST * mean * dt)), 1)
        first = -math.ceil((delays.max() + margin) / dt)
        last = setup.leads + math.ceil((margin - delays.min()) / dt)
        self.lags = np.arange(first, last, stride)
        self.samples = self.lags.size * stride
        self._taper = _TAPER / (mean * dt * stride)
        if _envelope.modes_for(mean, self.samples * dt) > _MOST_MODES:
            raise ValueError(
                f"order 3 would need a window of {self.samples * dt * mean:.0f} wave periods; "
                "use a nearer target or a shorter horizon"
            )
        self.equation = equation = Envelope(mean, self.samples * dt, direction, setup.water)
        self.paths = [equation.path(distance, sea.hm0) for distance in distances]
        if (steps := max(len(path.turns) for path in self.paths)) > _MOST_STEPS:
            raise ValueError(
                f"order 3 would need {steps} steps to march {np.abs(distances).max():g} m, "
                f"over the limit of {_MOST_STEPS}; use a nearer target"
            )
        live = np.flatnonzero(equation.free * (equation.frequency < 0.5 / dt))
        self._band = slice(live[0], live[-1] + 1)
        self.rows = 2 * (live[-1] + 1 - live[0])
        scales = model.scales[len(setup.sensors) :] or [1.0] * len(targets)
        self._synthesis = [
            scale * self._to_leads(target, math.exp(-model.decay * carrier.k * abs(distance)))
            for target, distance, scale in zip(setup.targets, distances, scales, strict=True)
        ]
        self._measured, self._free, self._bound, self._moved, self._made, self._plain = np.zeros(
            (6, equation.n), complex
        )
        self._views = self._measured[self._band].view(float), self._moved.view(float)

    def analysis(self) -> Array:
        """From the surface at `lags` to the real and imaginary parts of its amplitudes."""
        place = np.arange(self.lags.size) + 0.5
        taper = np.sin(math.pi / 2 * np.minimum(np.minimum(place, place[::-1]) / self._taper, 1))
        turns = np.outer(self.equation.frequency[self._band], self.lags * self.setup.dt)
        rows = harmonic.phasor(-turns) * (2 * taper**2 / self.lags.size)
        return np.stack([rows.real, rows.imag], axis=1).reshape(self.rows, -1)

    def _to_leads(self, target: Channel, trust: float) -> Array:
        """From amplitudes, as reals, to the target's response at each lead."""
        waves, leads = self.equation.waves, np.arange(self.setup.leads) * self.setup.dt
        gain = trust * (waves.frequency < 0.5 / self.setup.dt) * (waves.frequency > 0)
        if not is_gauge(target):
            gain = gain * _channels.gains([Channel(0.0, 0.0, target.response)], waves)[0]
        return np.conj(gain * harmonic.phasor(np.outer(leads, waves.frequency))).view(float)

    def correct(self, raw: Array, out: Array) -> None:
        """From all the rows of the filter to the forecast, without allocating an array."""
        equation, leads, (measured, change) = self.equation, self.setup.leads, self._views
        moved, made, plain = self._moved, self._made, self._plain
        measured[:] = raw[self.setup.rows :]
        equation.split(self._measured, self._free, self._bound)
        # The filter carried the sensor's bound waves to the target as if they were free.
        np.add(self._bound, self._free, out=self._bound)
        for i, (target, path) in enumerate(zip(self.setup.targets, self.paths, strict=True)):
            moved[:] = self._free
            equation.march(moved, path)
            if is_gauge(target):
                equation.bound(moved, made)
                np.add(moved, made, out=moved)
            np.multiply(self._bound, path.linear, out=plain)
            np.subtract(moved, plain, out=moved)
            rows = slice(i * leads, (i + 1) * leads)
            forecast.multiply(self._synthesis[i], change, raw[rows], False, out[rows])

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        self._views = self._measured[self._band].view(float), self._moved.view(float)
