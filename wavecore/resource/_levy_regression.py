"""The Lévy index γ of windows of a series, from the slope of each one's periodogram.

The periodogram is taken to fall as P ∝ f^(-2/γ) (Blackledge et al. 2013), so γ = -2/slope of ln P
against ln f. By least squares that slope is Σ w ln P, with w = (ln f - mean)/Σ (ln f - mean)².
"""

from __future__ import annotations

from typing import Literal, NamedTuple, get_args

import numpy as np

from wavecore import _fft
from wavecore._kernels import levy
from wavecore._support import checks
from wavecore._support.types import Array

Method = Literal["least-squares", "orthogonal"]
Taper = Literal["hann"]

SHORTEST_WINDOW = 16  # samples, which give 7 frequencies
HIGHEST_INDEX = 2  # of a Lévy process; it is that of Brownian motion

_FEWEST_FREQUENCIES = 4  # two for the line, and two for the scatter about it
_BYTES_PER_SAMPLE = 120.0  # of a window, for its plan, taper and weights
_BATCH_SAMPLES = 2**16  # that are transformed at once, so that they stay in the cache
_MOST_BATCHED = 64  # windows


class FitOptions(NamedTuple):
    """The arguments that every form of the index shares. `LevyRegression` checks them."""

    method: Method = "least-squares"
    band: tuple[float, float] | None = None
    dt: float = 1.0
    taper: Taper | None = None
    detrend: bool = False


class ScaledDFT(NamedTuple):
    """A window's DFT at the fitted harmonics is `values` times `scale`, which cannot overflow."""

    values: Array
    scale: float
    """It is NaN if the window has a gap or does not vary."""


class LevyRegression:
    """The regression for windows of one length, shared by the plain and the sliding index."""

    def __init__(self, window: int, options: FitOptions) -> None:
        checks.memory(_BYTES_PER_SAMPLE * window, f"a window of {window:,} samples")
        checks.choice("method", options.method, get_args(Method))
        if options.taper is not None:
            checks.choice("taper", options.taper, get_args(Taper))
        duration = window * checks.positive("dt", options.dt)

        self.window = window
        self.options = options
        self.orthogonal = options.method == "orthogonal"
        self.tapered = options.taper is not None
        self.detrended = bool(options.detrend)
        self.taper = np.hanning(window + 1)[:-1] if self.tapered else np.ones(window)
        self.harmonics = _harmonics_in_band(window, duration, options.band)
        self.frequency = self.harmonics / duration
        log_harmonics = np.log(self.harmonics)
        centred = log_harmonics - log_harmonics.mean()
        self.weights = centred / (centred @ centred)
        self.batch = max(min(_BATCH_SAMPLES // window, _MOST_BATCHED), 1)

    def fill(self, series: Array, step: int, out: Array, batch: int | None = None) -> ScaledDFT:
        """Fill `out` with γ of windows `step` samples apart, and give the last one's DFT.

        `batch` is how many windows are transformed at once, if not the usual number.
        """
        batch = batch or self.batch
        plan = _fft.plan(_fft.Forward, self.window, rows=batch)
        spectra = plan.target.view(np.float64)
        lowest = int(self.harmonics[0])
        scales = np.empty(batch)
        for start in range(0, out.size, batch):
            gamma = out[start : start + batch]
            if gamma.size < batch:
                scales = scales[: gamma.size]
            levy.load(series[start * step :], step, plan.source, scales)
            if self.tapered or self.detrended:
                levy.condition(plan.source, self.taper, self.detrended, scales)
            plan.execute()
            levy.regress(spectra, lowest, self.weights, self.orthogonal, scales, gamma)
        last_spectrum = plan.target[scales.size - 1]
        return ScaledDFT(last_spectrum[lowest : lowest + self.harmonics.size].copy(), scales[-1])


def _harmonics_in_band(window: int, duration: float, band: tuple[float, float] | None) -> Array:
    """The numbers of the harmonics to fit. The mean and the Nyquist frequency never are."""
    harmonics = np.arange(1, (window + 1) // 2)
    if band is None:
        return harmonics
    edges = checks.as_floats("band", band)
    if edges.shape != (2,) or not 0 <= edges[0] < edges[1]:
        raise ValueError(f"band must be (low, high) in Hz, got {checks.show(band)}")
    low, high = edges
    frequency = harmonics / duration
    inside: Array = harmonics[(frequency >= low) & (frequency <= high)]
    if inside.size < _FEWEST_FREQUENCIES:
        raise ValueError(
            f"band {band} holds {inside.size} of the frequencies, which run from "
            f"{frequency[0]:g} to {frequency[-1]:g} Hz; at least {_FEWEST_FREQUENCIES} are needed"
        )
    return inside
