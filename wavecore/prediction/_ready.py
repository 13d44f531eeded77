"""Load, once, all that a control loop may call: nothing compiles or imports after that."""

from __future__ import annotations

import functools
import importlib

import numpy as np

from wavecore import _fft
from wavecore._channels import ORIGIN, Channel, cross_spectra
from wavecore._kernels import crossings, forecast, harmonic
from wavecore._support.constants import GRAVITY, STILL
from wavecore.dispersion import wavenumber
from wavecore.dispersion._water import Water
from wavecore.nonlinear._envelope import Envelope
from wavecore.prediction._history import History
from wavecore.prediction._setup import Setup
from wavecore.spectra import Spectrum, cos2s

# For dropped samples, and for a fit in the background.
_MODULES = ("scipy.linalg", "scipy.optimize", "scipy.interpolate", "scipy.special", "numpy.ma")


@functools.cache
def _load_common() -> None:
    for name in _MODULES:
        importlib.import_module(name)
    line, table = np.ones(1), np.ones((1, 1))
    history = History(np.arange(2), 1, 2)
    state = history.ring, history.state, history.edges
    forecast.step(line, *state, line, line.copy(), table, line, line.copy())
    forecast.feature_rows(table, *state, line, table.copy())
    forecast.multiply(table, line, line, False, line.copy())
    forecast.shifted_toeplitz(line, line, table.copy())
    forecast.toeplitz_inverse(line, table.copy())
    forecast.burg(np.ones((1, 2)), line.copy())
    harmonic.phasor(line)
    crossings.add_power(np.ones(2), line.copy())
    wavenumber(line)
    # A refit may find a spread sea, or a current.
    sea, pair = Spectrum.from_table([1, 2], [1, 1]).spread(cos2s(1)), [ORIGIN, Channel(1.0, 0.0)]
    for current in (STILL, (0.1, 0.0)):
        cross_spectra(sea, line, pair, Water(1.0, GRAVITY, current))
    _fft.rfft(np.ones(4))


@functools.cache
def _load_march() -> None:
    equation = Envelope(1.0, 4.0, 0.0, Water(np.inf, GRAVITY))
    free, bound = np.zeros((2, equation.n), complex)
    equation.bound(free, bound)
    equation.march(free, equation.path(1.0, 0.1))


def load(setup: Setup) -> None:
    _load_common()
    if setup.order == 3:
        _load_march()
