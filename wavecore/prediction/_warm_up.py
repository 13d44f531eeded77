"""Load, once, all that a control loop may call, so that nothing compiles or imports in it."""

from __future__ import annotations

import functools
import importlib

import numpy as np

from wavecore import _fft
from wavecore._channels import ORIGIN, Channel, cross_spectra
from wavecore._kernels import crossings, forecast, harmonic, toeplitz
from wavecore._support.constants import GRAVITY, STILL
from wavecore.dispersion import wavenumber
from wavecore.dispersion._water import Water
from wavecore.nonlinear import _dysthe
from wavecore.prediction._filter.history import History
from wavecore.prediction._setup import ForecastOrder
from wavecore.spectra import Spectrum, cos2s

# For dropped samples, and for a fit in the background.
_MODULES = (
    "scipy.linalg",
    "scipy.optimize",
    "scipy.interpolate",
    "scipy.special",
    "numpy.ma",
    "numpy.random",
)


def for_order(order: ForecastOrder) -> None:
    _load_filter()
    _load_refit()
    if order == 3:
        _load_march()


@functools.cache
def _load_filter() -> None:
    """Call each kernel once, on arrays of one element."""
    vector = np.ones(1)
    matrix = np.ones((1, 1))
    history = History(np.arange(2), sensors=1, stuck_after=2)
    ring_state_edges = (history.ring, history.state, history.edges)
    forecast.step(vector, *ring_state_edges, vector, vector.copy(), matrix, vector, vector.copy())
    forecast.feature_rows(matrix, *ring_state_edges, vector, matrix.copy())
    forecast.multiply(matrix, vector, vector, False, vector.copy())
    toeplitz.shifted_toeplitz(vector, vector, matrix.copy())
    toeplitz.toeplitz_inverse(vector, matrix.copy())


@functools.cache
def _load_refit() -> None:
    for name in _MODULES:
        importlib.import_module(name)
    vector = np.ones(1)
    toeplitz.burg(np.ones((1, 2)), vector.copy())
    harmonic.phasor(vector)
    crossings.add_power(np.ones(2), vector.copy())
    wavenumber(vector)
    _fft.rfft(np.ones(4))
    # A refit may find a spread sea, or a current.
    spread_sea = Spectrum.from_table([1, 2], [1, 1]).spread(cos2s(1))
    two_gauges = [ORIGIN, Channel(1.0, 0.0)]
    for current in (STILL, (0.1, 0.0)):
        cross_spectra(spread_sea, vector, two_gauges, Water(1.0, GRAVITY, current))


@functools.cache
def _load_march() -> None:
    equation = _dysthe.Equation(mean=1.0, period=4.0, direction=0.0, water=Water(np.inf, GRAVITY))
    solver = _dysthe.Solver(equation)
    free = np.zeros(equation.modes, complex)
    solver.bound_waves(free, np.zeros_like(free))
    solver.march(free, equation.path(distance=1.0, hm0=0.1))
