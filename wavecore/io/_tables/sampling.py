"""Put measured samples on an even time grid."""

from __future__ import annotations

import numpy as np

from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array
from wavecore.io._tables import reports

_JITTER = 0.2  # of a step: enough for times that were rounded when written
_PLAINLY_EVEN = 1e-3  # of a step; such times need no closer look
_RESAMPLED_SLACK = 1e-3  # of a step: how far resampling may move it, to make it a round number
_MOST_GROWTH = 10  # Gaps may make a record this many times longer,
_MOST_ADDED = 10_000  # or add this many samples to a short one.
_FLOAT_DIGITS = 17  # that write any float exactly
_FEWEST_TO_INTERPOLATE = 3

_RESAMPLED = Kind("uneven samples resampled")


def on_grid(
    time: Array, values: Array, lines: Array, resample: bool, findings: Findings
) -> tuple[Array, float]:
    """Values, (probes, rows), at even steps with NaN where rows are missing; and the step.

    `lines` has each row's line in the file. Uneven times are refused, unless `resample` is true.
    """
    if time.size < 2:
        raise ValueError("it has only one row, so no time step")
    if time[-1] < time[0] and (np.diff(time) < 0).all():
        findings.add(reports.REVERSED, time.size)
        return on_grid(time[::-1], values[:, ::-1], lines[::-1], resample, findings)
    resolution = float(np.spacing(np.abs(time).max()))
    elapsed = time - time[0]
    steps = np.diff(elapsed)
    _require_advance(steps, lines)

    even_step = _step_if_plainly_even(elapsed, steps, resolution)
    if even_step is not None:
        return values, even_step

    usual_step = _usual_step(steps)
    _refuse_huge_gap(elapsed, steps, usual_step, lines)
    grid_steps = np.maximum(np.rint(steps / usual_step), 1)
    sample_numbers = np.r_[0, np.cumsum(grid_steps)].astype(np.int64)
    last_sample = sample_numbers[-1]
    dt = elapsed[-1] / last_sample
    offsets = elapsed - sample_numbers * dt
    jitter = np.abs(offsets - np.median(offsets)).max()
    if jitter <= _JITTER * dt:
        with_gaps = np.full((len(values), last_sample + 1), np.nan)
        with_gaps[:, sample_numbers] = values
        return with_gaps, _round_step(dt, jitter + resolution, last_sample)

    if not resample:
        worst = int(np.argmax(np.abs(steps / usual_step - grid_steps)))
        raise ValueError(
            f"line {lines[worst + 1]}: the sampling is uneven (a step of {steps[worst]:g} s among "
            f"steps of {usual_step:g} s); gaps='interpolate' resamples it"
        )
    findings.add(_RESAMPLED, time.size)
    return _resampled(elapsed, values, usual_step)


def _require_advance(steps: Array, lines: Array) -> None:
    stalled = np.flatnonzero(~(steps > 0))
    if stalled.size:
        row = stalled[0]
        raise ValueError(f"line {lines[row + 1]}: the time does not advance (by {steps[row]:g} s)")


def _step_if_plainly_even(elapsed: Array, steps: Array, resolution: float) -> float | None:
    """The quick way for most records, which have no gap and no jitter to speak of."""
    if steps.max() >= (1 + _PLAINLY_EVEN) * steps.min():
        return None
    dt = elapsed[-1] / steps.size
    jitter = np.ptp(elapsed - np.arange(elapsed.size) * dt) / 2
    if jitter <= _PLAINLY_EVEN * dt:
        return _round_step(dt, jitter + resolution, steps.size)
    return None


def _usual_step(steps: Array) -> float:
    """The mean of the steps near the median, which leaves out gaps and averages out rounding."""
    median = np.quantile(steps, 0.5, method="lower")
    near_median = np.abs(steps - median) <= median / 2
    mean: float = steps[near_median].mean()
    return mean


def _refuse_huge_gap(elapsed: Array, steps: Array, usual_step: float, lines: Array) -> None:
    samples = elapsed[-1] / usual_step
    if not samples < _MOST_GROWTH * elapsed.size + _MOST_ADDED:
        raise ValueError(
            f"line {lines[np.argmax(steps) + 1]}: the time jumps by {steps.max():g} s, far more "
            "than the record holds; split the file there"
        )


def _round_step(dt: float, time_error: float, steps: int) -> float:
    """The roundest step that fits, if the times at both ends may be wrong by `time_error`."""
    return _shortest_decimal(dt, slack=2 * time_error / steps)


def _shortest_decimal(value: float, slack: float) -> float:
    """The number with the fewest digits within `slack` of `value`."""
    roundings = (float(f"{value:.{digits}g}") for digits in range(1, _FLOAT_DIGITS + 1))
    return next(rounded for rounded in roundings if abs(rounded - value) <= slack)


def _resampled(elapsed: Array, values: Array, usual_step: float) -> tuple[Array, float]:
    dt = _shortest_decimal(usual_step, slack=_RESAMPLED_SLACK * usual_step)
    grid = np.arange(int(elapsed[-1] / dt) + 1) * dt
    return np.array([interpolate(elapsed, probe, grid) for probe in values]), dt


def interpolate(time: Array, values: Array, grid: Array) -> Array:
    """Akima's curve through the known values, which does not overshoot in a long gap."""
    from scipy.interpolate import Akima1DInterpolator

    known = ~np.isnan(values)
    if known.sum() < _FEWEST_TO_INTERPOLATE:
        raise ValueError(f"a probe has only {known.sum()} value(s), too few to interpolate")
    known_times = time[known]
    curve = Akima1DInterpolator(known_times, values[known])
    return np.asarray(curve(np.clip(grid, known_times[0], known_times[-1])))
