"""Load, once, all that a control loop may call: nothing compiles or imports after that."""

from __future__ import annotations

import functools
import importlib

import numpy as np

from wavecore import _fft
from wavecore._kernels import forecast, harmonic
from wavecore.dispersion import wavenumber
from wavecore.prediction._history import History

# For dropped samples, and for a fit in the background.
_MODULES = ("scipy.linalg", "scipy.optimize", "scipy.interpolate", "scipy.special", "numpy.ma")


@functools.cache
def load() -> None:
    for name in _MODULES:
        importlib.import_module(name)
    line, table = np.ones(1), np.ones((1, 1))
    history = History(np.arange(2), 1, 2)
    state = history.ring, history.state, history.edges
    forecast.step(line, *state, line, line.copy(), table, 0.0, line.copy())
    forecast.feature_rows(table, *state, line, table.copy())
    forecast.multiply(table, line, 0.0, False, line.copy())
    forecast.shifted_toeplitz(line, line, table.copy())
    forecast.toeplitz_inverse(line, table.copy())
    forecast.burg(np.ones((1, 2)), line.copy())
    harmonic.phasor(line)
    wavenumber(line)
    _fft.rfft(np.ones(4))
