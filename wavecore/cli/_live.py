"""Forecasts of the samples that arrive on stdin."""

from __future__ import annotations

import json
import math
import re
import sys
from collections.abc import Iterator

import wavecore as wc
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.cli import _output
from wavecore.prediction._periodic_refit import PeriodicRefit
from wavecore.prediction._predictor import forecaster_of

_LONGEST_LINE = 2**16  # characters; input with no line ends must not fill the memory
_SEPARATOR = re.compile(r"\s*[,;]\s*|\s+")
_BYTE_ORDER_MARK = "\ufeff"
_FORECAST_DIGITS = 7  # finer than any sensor
_STD_DIGITS = 4  # as it is only an estimate


def run(predictor: wc.Predictor, *, as_json: bool, refit_interval: float | None) -> None:
    """Print a line of forecasts for each line of samples, until the input ends."""
    setup = forecaster_of(predictor).design.setup
    refit = None if refit_interval is None else PeriodicRefit(predictor, refit_interval, setup.dt)
    # A live run may never end, so its warnings cannot wait for that.
    _output.release_warnings()
    for sample in _samples(len(setup.sensors)):
        forecast = predictor.update(sample)
        if as_json:
            line = _json_line(predictor, forecast)
        else:
            line = _with_commas(forecast.reshape(-1), _FORECAST_DIGITS)
        sys.stdout.write(line + "\n")
        sys.stdout.flush()
        if refit is not None:
            refit.add(sample)
        _output.release_warnings()
    if refit is not None:
        refit.finish()


def _samples(sensors: int) -> Iterator[list[float]]:
    """The sensors' readings on each line of stdin. A dropped sample is NaN."""
    dropped = [math.nan] * sensors
    lines = iter(lambda: sys.stdin.readline(_LONGEST_LINE), "")
    for number, line in enumerate(lines, start=1):
        if len(line) == _LONGEST_LINE:
            raise ValueError(f"line {number} is over the limit of {_LONGEST_LINE} characters")
        text = line.strip()
        sample = _readings(text) if text else dropped
        if len(sample) == sensors:
            yield sample
            continue
        problem = f"line {number}, {text[:40]!r}, is not {sensors} number(s)"
        if number == 1:  # The wrong input is more likely than a glitch.
            raise ValueError(f"{problem}, one for each sensor")
        checks.warn(f"{problem}; it is taken as a dropped sample")
        yield dropped


def _readings(text: str) -> list[float]:
    """The numbers of a line, with NaN for an empty cell; none if any cell is not a number."""
    cells = _SEPARATOR.split(text.lstrip(_BYTE_ORDER_MARK))
    try:
        return [float(cell or "nan") for cell in cells]
    except ValueError:
        return []


def _with_commas(values: Array, digits: int) -> str:
    return ",".join([f"{value:.{digits}g}" for value in values.tolist()])


def _json_array(values: Array, digits: int) -> str:
    """Written here because `json` cannot round, and would print 17 digits of each number."""
    if values.ndim > 1:
        return "[" + ",".join(_json_array(row, digits) for row in values) + "]"
    return "[" + _with_commas(values, digits) + "]"


def _json_line(predictor: wc.Predictor, forecast: Array) -> str:
    mean = _json_array(forecast, _FORECAST_DIGITS)
    std = _json_array(predictor.std, _STD_DIGITS)
    return f'{{"forecast":{mean},"std":{std},"degraded":{json.dumps(predictor.degraded)}}}'
