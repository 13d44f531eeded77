"""Forecasts of the samples that arrive on stdin."""

from __future__ import annotations

import io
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
from wavecore.prediction._wild_readings import SensorWatch, watches_for

_LONGEST_LINE = 2**16  # characters; input with no line ends must not fill the memory
_CUT_MARK = "..."
_LONGEST_BANNER = 50  # unreadable lines before the first sample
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
    watches = watches_for(predictor)
    for number, readings in enumerate(_samples(len(setup.sensors)), start=1):
        sample = _screened(readings, watches, number)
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


def _lines() -> Iterator[str]:
    """The lines of stdin. One that is too long is cut short, and can then be no number."""
    if isinstance(sys.stdin, io.TextIOWrapper):
        # Noise on a serial line gives any bytes, and they must spoil only their own line.
        sys.stdin.reconfigure(encoding="utf-8", errors="replace")
    is_rest_of_line = False
    while piece := sys.stdin.readline(_LONGEST_LINE):
        is_cut = len(piece) == _LONGEST_LINE and not piece.endswith("\n")
        if not is_rest_of_line:
            yield piece + _CUT_MARK if is_cut else piece
        is_rest_of_line = is_cut


def _samples(sensors: int) -> Iterator[list[float]]:
    """The sensors' readings on each line of stdin. A dropped sample is NaN.

    A stream may be joined in the middle of a line, or start with a banner. But one that starts
    with too many numbers, or never has the right count, is the wrong input.
    """
    dropped = [math.nan] * sensors
    has_had_sample = False
    first_problems = []
    for number, line in enumerate(_lines(), start=1):
        text = line.strip()
        sample = _readings(text)
        if not text:
            yield dropped
            continue
        if len(sample) == sensors:
            has_had_sample = True
            yield sample
            continue
        problem = f"line {number}, {text[:40]!r}, is not {sensors} number(s)"
        if not has_had_sample:
            first_problems.append(problem)
        if (number == 1 and len(sample) > sensors) or len(first_problems) > _LONGEST_BANNER:
            break
        checks.warn(f"{problem}; it is taken as a dropped sample")
        yield dropped
    if first_problems and not has_had_sample:
        raise ValueError(f"{first_problems[0]}, one for each sensor")


def _screened(sample: list[float], watches: list[SensorWatch], line: int) -> list[float]:
    """The sample with NaN for each wild reading. A run of them gives one warning."""
    screened = list(sample)
    for sensor, (reading, watch) in enumerate(zip(sample, watches, strict=True)):
        was_refusing = watch.is_refusing
        if watch.accepts(reading):
            continue
        screened[sensor] = math.nan
        if not was_refusing:
            checks.warn(
                f"line {line} has {reading:g} for sensor {sensor + 1}, which is far beyond its "
                "waves; it is taken as a dropped sample, as are any like it that follow"
            )
    return screened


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
