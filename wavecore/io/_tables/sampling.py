"""Put measured samples on an even time grid."""

from __future__ import annotations

import numpy as np

from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array
from wavecore.io._tables import reports

_JITTER = 0.2  # of a step: enough for times that were rounded when written
# Gaps may make a record this many times longer, or add this many samples to a short one.
_MOST_GROWTH, _MOST_ADDED = 10, 10_000
_PLAINLY_EVEN = 1e-3  # of a step; such times need no closer look
_RESAMPLED_SLACK = 1e-3  # how far the step of a resampled record may move to be a round number

_RESAMPLED = Kind("uneven samples resampled")


def _tidy(dt: float, slack: float) -> float:
    """The shortest decimal within `slack` of `dt`."""
    candidates = (float(f"{dt:.{digits}g}") for digits in range(1, 18))
    return next(tidy for tidy in candidates if abs(tidy - dt) <= slack)


def on_grid(
    time: Array, values: Array, lines: Array, resample: bool, findings: Findings
) -> tuple[Array, float]:
    """Values, (probes, rows), at even steps with NaN where rows are missing; and the step."""
    if time.size < 2:
        raise ValueError("it has only one row, so no time step")
    if time[-1] < time[0] and (np.diff(time) < 0).all():
        time, values, lines = time[::-1], values[:, ::-1], lines[::-1]
        findings.add(reports.REVERSED, time.size)
    rounding = float(np.spacing(np.abs(time).max()))
    time = time - time[0]
    steps = np.diff(time)
    if (back := np.flatnonzero(~(steps > 0))).size:
        step = steps[back[0]]
        raise ValueError(f"line {lines[back[0] + 1]}: the time does not advance (by {step:g} s)")
    if steps.max() < (1 + _PLAINLY_EVEN) * steps.min():
        dt = time[-1] / steps.size
        error = np.ptp(time - np.arange(time.size) * dt) / 2
        if error <= _PLAINLY_EVEN * dt:
            return values, _tidy(dt, 2 * (error + rounding) / steps.size)
    usual = np.quantile(steps, 0.5, method="lower")
    usual = steps[np.abs(steps - usual) <= usual / 2].mean()
    if not time[-1] / usual < _MOST_GROWTH * time.size + _MOST_ADDED:
        raise ValueError(
            f"line {lines[np.argmax(steps) + 1]}: the time jumps by {steps.max():g} s, far more "
            "than the record holds; split the file there"
        )
    index = np.r_[0, np.cumsum(np.maximum(np.rint(steps / usual), 1))].astype(np.int64)
    dt = time[-1] / index[-1]
    error = time - index * dt
    error = np.abs(error - np.median(error))
    if error.max() <= _JITTER * dt:
        even = np.full((len(values), index[-1] + 1), np.nan)
        even[:, index] = values
        return even, _tidy(dt, 2 * (error.max() + rounding) / index[-1])
    if not resample:
        worst = int(np.argmax(np.abs(steps / usual - np.diff(index))))
        raise ValueError(
            f"line {lines[worst + 1]}: the sampling is uneven (a step of {steps[worst]:g} s among "
            f"steps of {usual:g} s); gaps='interpolate' resamples it"
        )
    dt = _tidy(usual, _RESAMPLED_SLACK * usual)
    grid = np.arange(int(time[-1] / dt) + 1) * dt
    findings.add(_RESAMPLED, time.size)
    return np.array([interpolate(time, row, grid) for row in values]), dt


def interpolate(time: Array, values: Array, grid: Array) -> Array:
    """Akima's curve through the known values, which does not overshoot in a long gap."""
    from scipy.interpolate import Akima1DInterpolator

    known = ~np.isnan(values)
    if known.sum() < 3:
        raise ValueError(f"a probe has only {known.sum()} value(s), too few to interpolate")
    time = time[known]
    return Akima1DInterpolator(time, values[known])(np.clip(grid, time[0], time[-1]))
