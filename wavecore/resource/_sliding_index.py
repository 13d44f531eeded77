"""The Lévy index of each window of a series."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.analysis._gaps import bridged_by_lines
from wavecore.resource._levy_regression import (
    HIGHEST_INDEX,
    SHORTEST_WINDOW,
    FitOptions,
    LevyRegression,
    Method,
    Taper,
)
from wavecore.resource._sliding_dft import SlidingDFT

_COUNTED_AT_ONCE = 2**15  # values, so that their masks stay in the cache


def sliding_levy_index(
    wind: ArrayLike,
    *,
    window: int = 1024,
    step: int = 1,
    method: Method = "least-squares",
    band: tuple[float, float] | None = None,
    dt: float = 1.0,
    taper: Taper | None = None,
    detrend: bool = False,
    longest_gap: int = 0,
) -> Array:
    """`levy_index` of each full window along the last axis; value i starts at sample i·step.

    A window with a gap or with constant wind gives NaN. Warnings count those windows, and the
    values outside (0, 2].

    Args:
        wind: Evenly sampled wind speeds, in m/s.
        window: The number of samples in each window.
        step: The number of samples from one window to the next.
        method: The regression, "least-squares" or "orthogonal".
        band: The lowest and highest frequency to fit, in Hz.
        dt: The time step, in s.
        taper: "hann", or None for no taper.
        detrend: Whether to remove a straight line as well as the mean.
        longest_gap: The most missing samples in a row that are bridged by a straight line.

    Returns:
        The index γ of each window, along the last axis.

    Examples:
        >>> from wavecore.resource import wind_model
        >>> sliding_levy_index(wind_model(gamma=1.2, samples=2048, seed=1).velocity, step=256).shape
        (5,)
    """
    values = checks.time_last("wind", wind, checks.as_floats("wind", wind))
    window = checks.integer("window", window, SHORTEST_WINDOW)
    step = checks.integer("step", step, 1)
    if not values.ndim or values.shape[-1] < window:
        raise ValueError(
            f"wind of shape {values.shape} is shorter than one window of {window} samples"
        )
    longest_gap = checks.integer("longest_gap", longest_gap)
    dft = SlidingDFT(LevyRegression(window, FitOptions(method, band, dt, taper, detrend)))

    series_shape = values.shape[:-1]
    window_count = (values.shape[-1] - window) // step + 1
    gamma = checks.output(None, (*series_shape, window_count))
    for index in np.ndindex(series_shape):
        series = bridged_by_lines(values[index], longest_gap) if longest_gap else values[index]
        dft.fill(series, step, gamma[index])
    _warn_of_bad_windows(gamma.reshape(-1), values)
    return gamma


def quiet_sliding_index(wind: Array, window: int) -> Array:
    """The default `sliding_levy_index` of one contiguous series, without checks or warnings."""
    gamma = np.empty(wind.size - window + 1)
    SlidingDFT(LevyRegression(window, FitOptions())).fill(wind, 1, gamma)
    return gamma


def _warn_of_bad_windows(gamma: Array, wind: Array) -> None:
    unknown = 0
    outside = 0
    for start in range(0, gamma.size, _COUNTED_AT_ONCE):
        piece = gamma[start : start + _COUNTED_AT_ONCE]
        unknown += int(np.count_nonzero(np.isnan(piece)))
        outside += int(np.count_nonzero((piece <= 0) | (piece > HIGHEST_INDEX)))
    if unknown:
        checks.array("wind", wind, gaps=True)  # An infinity is an error, not a gap.
        checks.warn(f"γ is NaN in {unknown} of {gamma.size} windows, since {_cause_of_nan(wind)}")
    if outside:
        checks.warn(f"γ is outside (0, 2] in {outside} of {gamma.size} windows")


def _cause_of_nan(wind: Array) -> str:
    missing = np.count_nonzero(np.isnan(wind))
    if missing:
        return f"wind has {missing} missing value(s); bridge short gaps with longest_gap="
    return "the wind is constant in them"
