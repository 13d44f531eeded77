"""Forecasts of the samples that arrive on stdin."""

from __future__ import annotations

import collections
import json
import math
import re
import sys
from collections.abc import Iterator
from concurrent.futures import Future

import numpy as np

import wavecore as wc
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.cli import _output
from wavecore.prediction._predictor import forecaster_of

_LONGEST_LINE = 2**16
_REFIT_PERIODS = 200  # peak periods that a refit uses, if so many have come and it is due sooner


def _samples(sensors: int) -> Iterator[list[float]]:
    for number, line in enumerate(iter(lambda: sys.stdin.readline(_LONGEST_LINE), ""), start=1):
        if len(line) == _LONGEST_LINE:
            raise ValueError(f"line {number} is over the limit of {_LONGEST_LINE} characters")
        cells = re.split(r"\s*[,;]\s*|\s+", line.strip().lstrip("\ufeff"))
        try:
            sample = (
                [float(cell or "nan") for cell in cells] if line.strip() else [math.nan] * sensors
            )
        except ValueError:
            sample = []
        if len(sample) != sensors:
            problem = f"line {number}, {line.strip()[:40]!r}, is not {sensors} number(s)"
            if number == 1:
                raise ValueError(f"{problem}, one for each sensor")
            checks.warn(f"{problem}; it is taken as a dropped sample")
            sample = [math.nan] * sensors
        yield sample


class _Refits:
    """Fits the predictor again, in the background, to its latest samples every so often."""

    def __init__(self, predictor: wc.Predictor, seconds: float, dt: float) -> None:
        self.predictor, self.every, self.count = predictor, max(round(seconds / dt), 1), 0
        kept = max(self.every, round(_REFIT_PERIODS * predictor.sea.tp / dt))
        self.recent = collections.deque[list[float]](maxlen=kept)
        self.pending: Future[None] | None = None

    def add(self, sample: list[float]) -> None:
        self.recent.append(sample)
        self.count += 1
        if self.pending is not None and self.pending.done():
            self.finish()
        if self.count >= self.every and self.pending is None:
            history = np.transpose(self.recent)
            self.pending = self.predictor.refit(np.where(np.isinf(history), np.nan, history))
            self.count = 0

    def finish(self) -> None:
        if self.pending is not None and (error := self.pending.exception()):
            checks.warn(f"a refit failed, so the earlier fit stays: {error}")
        self.pending = None


def _listed(values: Array, digits: int) -> str:
    if values.ndim > 1:
        return "[" + ",".join(_listed(row, digits) for row in values) + "]"
    return "[" + ",".join([f"{value:.{digits}g}" for value in values.tolist()]) + "]"


def run(predictor: wc.Predictor, as_json: bool, refit: float | None) -> None:
    setup = forecaster_of(predictor).design.setup
    refits = None if refit is None else _Refits(predictor, refit, setup.dt)
    _output.release_warnings()
    for sample in _samples(len(setup.sensors)):
        forecast = predictor.update(sample)
        text = _listed(forecast.reshape(-1), 7)[1:-1]
        if as_json:
            figures = f'"forecast":{_listed(forecast, 7)},"std":{_listed(predictor.std, 4)}'
            text = f'{{{figures},"degraded":{json.dumps(predictor.degraded)}}}'
        sys.stdout.write(text + "\n")
        sys.stdout.flush()
        if refits is not None:
            refits.add(sample)
        _output.release_warnings()
    if refits is not None:
        refits.finish()
