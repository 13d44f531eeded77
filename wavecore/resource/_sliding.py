"""The Lévy index of a moving window."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wavecore import _fft
from wavecore._kernels import levy
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.resource._levy import SHORTEST, Estimator

_LARGEST_SLIDE = 12  # Past this step a fresh transform is cheaper.
_LONGEST_RUN = 16384  # samples moved before the DFT is taken afresh


class Slider:
    """A sliding DFT that is re-anchored by a transform whenever its own error bound asks."""

    def __init__(self, estimator: Estimator) -> None:
        self.estimator = e = estimator
        self.slides = not (e.orthogonal or e.tapered or e.detrend)
        # Padded to whole vectors with copies of the last bin, which have no weight.
        self.source = np.minimum(np.arange(-(-e.bins.size // 32) * 32), e.bins.size - 1)
        self.bins = _fft.aligned((5, self.source.size))
        angle = e.bins[self.source] * (math.tau / e.n)
        self.bins[2], self.bins[3] = np.cos(angle), np.sin(angle)
        self.bins[4, : e.bins.size] = e.weights
        self.state = np.array([math.inf, 0.0, 0.0, np.abs(e.weights).max()])

    def anchor(self, x: Array, step: int, out: Array) -> None:
        spectrum, size = self.estimator(x, step, out, rows=1 if out.size == 1 else 0)
        if out.size == 1 and abs(out[0]) > 40:
            # So flat a spectrum magnifies rounding; take the very plan that levy_index does.
            spectrum, size = self.estimator(x, step, out)
        self.state[0] = math.inf
        if size < 1e100:
            window = x[(out.size - 1) * step :][: self.estimator.n]
            spectrum = spectrum[self.source] * size
            self.bins[0], self.bins[1] = spectrum.real, spectrum.imag
            level = window.mean()
            self.state[:3] = 0.0, np.dot(window - level, window - level), level

    def advance(self, x: Array, step: int, out: Array) -> int:
        """Slide on from the window at the start of `x`; return how many of `out` were filled."""
        if self.state[0] >= _LONGEST_RUN:
            return 0
        most = -(-int(_LONGEST_RUN - self.state[0]) // step)
        return levy.slide(x, self.estimator.n, step, self.bins, self.state, out[:most])

    def fill(self, x: Array, step: int, out: Array) -> None:
        if not self.slides:
            self.estimator(x, step, out)
            return
        done, batch = 0, 1
        while done < out.size:
            if (gap := levy.last_gap(x[done * step :][: self.estimator.n])) >= 0:
                out[done : done + gap // step + 1] = np.nan
                done += gap // step + 1
                continue
            self.anchor(x[done * step :], step, out[done : done + batch])
            done += batch
            slid = self.advance(x[(done - 1) * step :], step, out[done:])
            done += slid
            batch = 1 if slid > 8 else self.estimator.rows


def _bridged(wind: Array, longest: int) -> Array:
    known, holes = np.flatnonzero(~np.isnan(wind)), np.flatnonzero(np.isnan(wind))
    length = np.r_[np.inf, np.diff(known) - 1, np.inf][np.searchsorted(known, holes)]
    short, bridged = holes[length <= longest], wind.copy()
    if short.size:
        bridged[short] = np.interp(short, known, wind[known])
    return bridged


def sliding_levy_index(
    wind: ArrayLike,
    *,
    window: int = 1024,
    step: int = 1,
    method: str = "least-squares",
    band: tuple[float, float] | None = None,
    dt: float = 1.0,
    taper: str | None = None,
    detrend: bool = False,
    longest_gap: int = 0,
) -> Array:
    """`levy_index` of each full window along the last axis; value i starts at sample i·step.

    Gaps of up to `longest_gap` samples are bridged by straight lines. A window with a longer one
    or with constant wind gives NaN. Warnings count those windows, and the values outside (0, 2].

    Args:
        wind: Evenly sampled wind speeds, in m/s.
        window: The number of samples in each window.
        step: The number of samples from one window to the next.
        method: The regression, "least-squares" or "orthogonal".
        band: The lowest and highest frequency to fit, in Hz.
        dt: The time step, in s.
        taper: "hann", or None for no taper.
        detrend: Whether to remove a straight line as well as the mean.
        longest_gap: The most missing samples in a row that are bridged.

    Returns:
        The index γ of each window, along the last axis.

    Examples:
        >>> from wavecore.resource import wind_model
        >>> sliding_levy_index(wind_model(gamma=1.2, samples=2048, seed=1).velocity, step=256).shape
        (5,)
    """
    x = checks.time_last("wind", wind, checks.as_floats("wind", wind))
    window, step = checks.integer("window", window, SHORTEST), checks.integer("step", step, 1)
    if not x.ndim or x.shape[-1] < window:
        raise ValueError(f"wind of shape {x.shape} is shorter than one window of {window} samples")
    longest_gap = checks.integer("longest_gap", longest_gap)
    estimator = Estimator(window, method, band, dt, taper, detrend)
    fill = estimator if step > _LARGEST_SLIDE else Slider(estimator).fill
    out = checks.output(None, (*x.shape[:-1], (x.shape[-1] - window) // step + 1))
    for index in np.ndindex(x.shape[:-1]):
        fill(_bridged(x[index], longest_gap) if longest_gap else x[index], step, out[index])
    pieces = [out.reshape(-1)[i : i + 2**15] for i in range(0, out.size, 2**15)]
    if unknown := sum(np.count_nonzero(np.isnan(piece)) for piece in pieces):
        checks.array("wind", x, gaps=True)  # An infinity is an error, not a gap.
        gaps = np.count_nonzero(np.isnan(x))
        cause = "the wind is constant in them"
        if gaps:
            cause = f"wind has {gaps} missing value(s); bridge short gaps with longest_gap="
        checks.warn(f"γ is NaN in {unknown} of {out.size} windows, since {cause}")
    if outside := sum(np.count_nonzero((piece <= 0) | (piece > 2)) for piece in pieces):
        checks.warn(f"γ is outside (0, 2] in {outside} of {out.size} windows")
    return out


class LevyTracker:
    """`wavecore.sliding_levy_index` for samples that arrive one at a time.

    Args:
        window: The number of samples in each window.
        method: The regression, "least-squares" or "orthogonal".
        band: The lowest and highest frequency to fit, in Hz.
        dt: The time step, in s.
        taper: "hann", or None for no taper.
        detrend: Whether to remove a straight line as well as the mean.

    Examples:
        >>> tracker = LevyTracker(window=64)
        >>> tracker.update(7.5)
        nan
    """

    def __init__(
        self,
        *,
        window: int = 1024,
        method: str = "least-squares",
        band: tuple[float, float] | None = None,
        dt: float = 1.0,
        taper: str | None = None,
        detrend: bool = False,
    ) -> None:
        self._window = checks.integer("window", window, SHORTEST)
        self._estimator = Estimator(self._window, method, band, dt, taper, detrend)
        self._sliders: list[Slider] = []
        self._stop = self._window
        self._flagged = False

    def update(self, sample: ArrayLike) -> Any:
        """Take the newest value of one series or of several, and give γ of the latest window.

        It is NaN until the window is full, and while it holds a NaN. The first value outside
        (0, 2] gives a warning.

        Args:
            sample: The newest wind speed of each series, in m/s.

        Returns:
            The index γ of each series.

        Examples:
            >>> import numpy as np
            >>> import wavecore as wc
            >>> bool(np.isnan(wc.resource.LevyTracker(window=64).update(7.5)))
            True
        """
        values, n = checks.array("sample", sample, gaps=True), self._window
        if not self._sliders:
            self._shape = values.shape
            self._sliders = [Slider(self._estimator) for _ in range(values.size)]
            self._buffer = np.full((values.size, 2 * n), np.nan)
        if values.shape != self._shape:
            raise ValueError(f"sample must keep the shape {self._shape}, got {values.shape}")
        if self._stop == 2 * n:
            self._buffer[:, :n], self._stop = self._buffer[:, n:], n
        self._buffer[:, self._stop] = values.reshape(-1)
        self._stop += 1
        out = np.empty((values.size, 1))
        for slider, row, gamma in zip(self._sliders, self._buffer, out, strict=True):
            x = row[self._stop - n - 1 : self._stop]
            if not (slider.slides and slider.advance(x, 1, gamma)):
                slider.anchor(x[1:], 1, gamma)
            if not self._flagged and (gamma[0] <= 0 or gamma[0] > 2):
                self._flagged = True
                checks.warn(f"γ = {gamma[0]:.4g} is outside (0, 2]; later cases are not reported")
        return checks.unwrap(out.reshape(self._shape))
