"""The sliding Lévy index of samples that arrive one at a time."""

from __future__ import annotations

import math
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from wavecore._old_pickles import measurements
from wavecore._support import checks
from wavecore._support.types import Array, Scalar
from wavecore.resource._levy_regression import (
    HIGHEST_INDEX,
    SHORTEST_WINDOW,
    FitOptions,
    LevyRegression,
    Method,
    Taper,
)
from wavecore.resource._sliding_dft import SlidingDFT


class _Windows:
    """The latest window of each series that is tracked, with its sliding DFT."""

    def __init__(self, regression: LevyRegression, latest: Array) -> None:
        """`latest` has the shape of one sample, and then an axis as long as the window."""
        self.sample_shape = latest.shape[:-1]
        self._window = regression.window
        series_count = math.prod(self.sample_shape)
        self._dfts = [SlidingDFT(regression) for _ in range(series_count)]
        # The buffer has room for two windows, so that its samples seldom have to be moved back.
        self._buffer = np.empty((series_count, 2 * self._window))
        self._buffer[:, : self._window] = latest.reshape(series_count, self._window)
        self._filled = self._window

    def latest(self) -> Array:
        windows = self._buffer[:, self._filled - self._window : self._filled]
        return windows.reshape(*self.sample_shape, self._window)

    def append(self, sample: Array) -> Array:
        """Move each window on by its value in `sample`, and give their γ in one line."""
        if self._filled == 2 * self._window:
            self._buffer[:, : self._window] = self._buffer[:, self._window :]
            self._filled = self._window
        self._buffer[:, self._filled] = sample.reshape(-1)
        self._filled += 1

        oldest = self._filled - self._window - 1  # the sample that has just left the window
        gamma = np.empty(len(self._dfts))
        for row, dft in enumerate(self._dfts):
            dft.move_on(self._buffer[row, oldest : self._filled], gamma[row : row + 1])
        return gamma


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
        method: Method = "least-squares",
        band: tuple[float, float] | None = None,
        dt: float = 1.0,
        taper: Taper | None = None,
        detrend: bool = False,
    ) -> None:
        window = checks.integer("window", window, SHORTEST_WINDOW)
        self._regression = LevyRegression(window, FitOptions(method, band, dt, taper, detrend))
        self._windows: _Windows | None = None  # The first sample says how many series there are.
        self._has_warned = False

    @overload
    def update(self, sample: Scalar) -> float: ...
    @overload
    def update(self, sample: ArrayLike) -> Array: ...
    def update(self, sample: ArrayLike) -> float | Array:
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
        values = checks.array("sample", sample, gaps=True)
        if self._windows is None:
            unknown = np.full((*values.shape, self._regression.window), np.nan)
            self._windows = _Windows(self._regression, unknown)
        shape = self._windows.sample_shape
        if values.shape != shape:
            raise ValueError(f"sample must keep the shape {shape}, got {values.shape}")
        gamma = self._windows.append(values)
        if not self._has_warned:
            self._warn_of_first_outside(gamma)
        return checks.unwrap(gamma.reshape(shape))

    def _warn_of_first_outside(self, gamma: Array) -> None:
        for value in gamma.tolist():
            if value <= 0 or value > HIGHEST_INDEX:
                self._has_warned = True
                checks.warn(f"γ = {value:.4g} is outside (0, 2]; later cases are not reported")
                return

    def __getstate__(self) -> dict[str, Any]:
        """What it was made from, and the latest samples. Their DFTs are taken afresh."""
        return {
            "window": self._regression.window,
            "options": self._regression.options._asdict(),
            "latest": None if self._windows is None else self._windows.latest(),
            "has_warned": self._has_warned,
        }

    def __setstate__(self, pickled: dict[str, Any]) -> None:
        state = measurements.tracker_state(pickled)
        self._regression = LevyRegression(state["window"], FitOptions(**state["options"]))
        latest = state["latest"]
        self._windows = None if latest is None else _Windows(self._regression, latest)
        self._has_warned = state["has_warned"]
