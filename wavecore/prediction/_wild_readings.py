"""The watch for readings that no sea could give, such as a logger's 9999, in a live stream.

`Predictor.update` does not keep this watch. It is a linear filter, which a program may feed in any
unit and on any datum, and must give what `run` and the exported weights give.
"""

from __future__ import annotations

import math
from collections import deque

import numpy as np

from wavecore._support.types import Array
from wavecore.prediction._filter.history import samples_until_stuck
from wavecore.prediction._predictor import Predictor, forecaster_of, recent_readings

_WILD_STDS = 12  # from the level; the highest crests ever measured are about 6
_WILD_EXCURSIONS = 4  # times the largest recent one, so that the limit follows a rising sea
_FOLLOWED_PERIODS = 10  # peak periods over which the level and that excursion are remembered
_FEWEST_VALUES = 8  # A logger has a code or two for a fault, where waves give ever new values.


class SensorWatch:
    """Judges one sensor's readings against its waves, and against what it has read lately."""

    def __init__(self, level: float, std: float, samples_per_period: int) -> None:
        self._level = level
        self._least_limit = _WILD_STDS * std
        self._excursion = 0.0
        self._forgetting = 1 / (_FOLLOWED_PERIODS * samples_per_period)
        self._refused: deque[float] = deque(maxlen=samples_per_period)

    @property
    def is_refusing(self) -> bool:
        """Whether the latest reading was wild."""
        return bool(self._refused)

    def start_from(self, readings: Array) -> None:
        """Take the level and the excursion from readings that are believed."""
        self._level = float(readings.mean())
        self._excursion = float(np.abs(readings - self._level).max())

    def accepts(self, reading: float) -> bool:
        """Take a reading, and say whether to believe it. One that is missing needs no judging."""
        if not math.isfinite(reading):
            return True
        departure = reading - self._level
        if abs(departure) <= max(self._least_limit, _WILD_EXCURSIONS * self._excursion):
            self._level += self._forgetting * departure
            self._excursion = max(abs(departure), (1 - self._forgetting) * self._excursion)
        else:
            self._refused.append(reading)
            has_lasted = len(self._refused) == self._refused.maxlen
            if not (has_lasted and len(set(self._refused)) >= _FEWEST_VALUES):
                return False
            # A whole period of them that keep changing are waves, about a level that has moved.
            self.start_from(np.array(self._refused))
        self._refused.clear()
        return True


def watches_for(predictor: Predictor) -> list[SensorWatch]:
    """A watch for each sensor, which goes on from the predictor's history."""
    forecaster = forecaster_of(predictor)
    design = forecaster.design
    period = samples_until_stuck(design.model.sea.tp, design.setup.dt)
    watches = []
    for sensor, readings in enumerate(recent_readings(predictor).T):
        std = math.sqrt(design.variance_without_tide[sensor])
        watch = SensorWatch(float(forecaster.sensor_levels[sensor]), std, period)
        known = readings[~np.isnan(readings)]
        if known.size:
            watch.start_from(known)
        watches.append(watch)
    return watches
