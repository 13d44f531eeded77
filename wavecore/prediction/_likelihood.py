"""How well a model's cross-spectra fit the records of an array."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from wavecore import _channels, _fft
from wavecore._channels import Channel
from wavecore._support.types import Array
from wavecore.prediction._setup import Setup
from wavecore.spectra import Spectrum, _queries

_BAND = 0.005, 0.98  # the shares of the variance between which frequencies are judged
_PERIODS, _CROSSINGS, _MOST_CYCLES = 16, 6, 400  # in a segment: of the peak, the array and the top
_EMPHASIS = 0.5
_FINE, _LEAK_BINS = 3, 4  # model frequencies to a bin, and bins that the taper leaks across


class Likelihood:
    """Whittle's, against the expected tapered periodogram."""

    def __init__(
        self,
        records: Array,
        channels: Sequence[Channel],
        noise: Array,
        sea: Spectrum,
        setup: Setup,
        stretch: int,
    ) -> None:
        """`noise` is the standard deviation of each channel's white noise."""
        dt, n = setup.dt, records.shape[1]
        low, high = (_queries.frequency_quantile(sea, share) for share in _BAND)
        travel = _channels.span(channels) / setup.water.group_velocity(high)
        seconds = min(max(_PERIODS * sea.tp, _CROSSINGS * travel), _MOST_CYCLES / high)
        length = int(min(n, stretch * seconds / dt))
        window = np.sin(math.pi * (np.arange(length) + 0.5) / length)
        bins = np.arange(
            max(int(low * length * dt), 1), min(int(high * length * dt) + 2, length // 2)
        )
        starts = np.linspace(0, n - length, 1 + -(-2 * (n - length) // length)).astype(int)
        z = np.array([_fft.rfft(records[:, s : s + length] * window)[:, bins] for s in starts])
        self.measured = np.einsum("spf,sqf->fpq", z, z.conj()) / len(starts)
        self.measured *= 2 * dt / (window @ window)
        fine = np.arange(
            max(_FINE * (bins[0] - _LEAK_BINS), 1), _FINE * (bins[-1] + _LEAK_BINS) + 1
        )
        self.frequency = fine / (_FINE * length * dt)
        leak = np.abs(_fft.rfft(window, _FINE * length)) ** 2 / (_FINE * length * (window @ window))
        self.leak = leak[np.minimum(np.abs(_FINE * bins[:, None] - fine), leak.size - 1)]
        self.noise = 2 * dt * np.diag(noise**2)
        self.seconds = length * dt
        # The frequencies that hold the variance are those that a forecast must get right.
        weights = _queries.density(sea, bins / self.seconds) ** _EMPHASIS
        self.weights = weights / (weights.sum() * (len(channels) - 1))

    def __call__(self, cross: Array) -> float:
        """The cost for each frequency and further channel; a fall of ln 2 halves the misfit."""
        size, parts = len(self.noise), np.ascontiguousarray(cross).view(float)
        expected = (self.leak @ parts.reshape(len(parts), -1)).view(complex).reshape(-1, size, size)
        expected += self.noise
        # Each frequency's level is left free, so only phases and coherences are judged.
        misfit = np.einsum("fpp->f", np.linalg.solve(expected, self.measured)).real
        return float(self.weights @ (size * np.log(misfit) + np.linalg.slogdet(expected)[1]))
