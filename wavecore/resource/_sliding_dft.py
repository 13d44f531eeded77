"""The Lévy index of a moving window, without a transform for each place of it.

When a window of n samples moves on by one, harmonic k of its DFT becomes
(X + new sample - old sample) exp(2πi k/n). Rounding builds up that way, so the kernel keeps a bound
on it and stops when that nears the tolerance. The DFT is then anchored again by a fresh transform.
"""

from __future__ import annotations

import math

import numpy as np

from wavecore import _fft
from wavecore._kernels import levy
from wavecore._support.types import Array
from wavecore.resource._levy_regression import LevyRegression, ScaledDFT

_LARGEST_SLIDE = 12  # samples; past this step a fresh transform is cheaper
_LONGEST_RUN = 16384  # samples moved before the DFT is taken afresh
_SHORT_RUN = 8  # windows; where sliding stops so soon, a batch of transforms is cheaper
_FLAT_SPECTRUM = 40  # |γ|, for a slope of 0.05
_LARGEST_SCALE = 1e100  # of a window that may slide, so that its squares cannot overflow
_VECTOR = 32  # harmonics that the kernel's loop takes at once


class SlidingDFT:
    """The DFT of one series' latest window, and the bound on its error."""

    def __init__(self, regression: LevyRegression) -> None:
        self._regression = regression
        # A taper or a trend does not move with the window, and the kernel knows only least squares.
        self._can_slide = not (regression.orthogonal or regression.tapered or regression.detrended)

        # The kernel's table has a column for each harmonic. It is padded to whole vectors with
        # copies of the last, which have no weight.
        count = regression.harmonics.size
        columns = math.ceil(count / _VECTOR) * _VECTOR
        self._padded = np.minimum(np.arange(columns), count - 1)
        turn = regression.harmonics[self._padded] * (math.tau / regression.window)
        self._table = _fft.aligned((levy.WEIGHTS + 1, columns))
        self._table[levy.COS] = np.cos(turn)
        self._table[levy.SIN] = np.sin(turn)
        self._table[levy.WEIGHTS, :count] = regression.weights

        self._bound = np.zeros(levy.LARGEST_WEIGHT + 1)
        self._bound[levy.MOVED] = math.inf  # There is no anchor to slide from.
        self._bound[levy.LARGEST_WEIGHT] = np.abs(regression.weights).max()

    def fill(self, series: Array, step: int, out: Array) -> None:
        """Fill `out` with γ of windows `step` samples apart; NaN where one holds a gap."""
        if not self._can_slide or step > _LARGEST_SLIDE:
            self._regression.fill(series, step, out)
            return
        done = 0
        batch = 1
        while done < out.size:
            ahead = series[done * step :]
            last_gap = levy.last_gap(ahead[: self._regression.window])
            if last_gap >= 0:
                spoiled = last_gap // step + 1
                out[done : done + spoiled] = np.nan
                done += spoiled
                continue
            self._anchor(ahead, step, out[done : done + batch])
            done += batch
            slid = self._slide(series[(done - 1) * step :], step, out[done:])
            done += slid
            batch = 1 if slid > _SHORT_RUN else self._regression.batch

    def move_on(self, samples: Array, out: Array) -> None:
        """Put γ of the next window in `out`. `samples` are the last window and one more."""
        slid = self._can_slide and self._slide(samples, 1, out)
        if not slid:
            self._anchor(samples[1:], 1, out)

    def _anchor(self, series: Array, step: int, out: Array) -> None:
        """Fill `out` by fresh transforms, and keep the last of them to slide from."""
        dft = self._transform(series, step, out)
        usable = dft.scale < _LARGEST_SCALE  # The NaN of a gap or a calm fails this too.
        if not usable:
            self._bound[levy.MOVED] = math.inf
            return
        spectrum = dft.values[self._padded] * dft.scale
        self._table[levy.REAL] = spectrum.real
        self._table[levy.IMAGINARY] = spectrum.imag

        last_start = (out.size - 1) * step
        last_window = series[last_start : last_start + self._regression.window]
        level = last_window.mean()
        centred = last_window - level
        self._bound[levy.MOVED] = 0.0
        self._bound[levy.ENERGY] = np.dot(centred, centred)
        self._bound[levy.LEVEL] = level

    def _transform(self, series: Array, step: int, out: Array) -> ScaledDFT:
        if out.size > 1:
            return self._regression.fill(series, step, out)
        dft = self._regression.fill(series, step, out, batch=1)
        if abs(out[0]) > _FLAT_SPECTRUM:
            # So flat a spectrum magnifies rounding; take the very plan that levy_index does.
            return self._regression.fill(series, step, out)
        return dft

    def _slide(self, series: Array, step: int, out: Array) -> int:
        """Slide on from the window at the start of `series`, and say how many of `out` it did."""
        samples_left = _LONGEST_RUN - self._bound[levy.MOVED]
        if samples_left <= 0:
            return 0
        allowed = out[: math.ceil(samples_left / step)]
        return levy.slide(series, self._regression.window, step, self._table, self._bound, allowed)
