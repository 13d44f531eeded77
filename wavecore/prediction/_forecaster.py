"""A design with its mean levels: from features to a forecast."""

from __future__ import annotations

import bisect
import math
from collections.abc import Callable

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.prediction._design import Design, Filter
from wavecore.prediction._model import Model, layout
from wavecore.prediction._setup import Setup

_FIRST_TRY, _MOST_WAVES = 1000, 0.9  # unknowns, and the share of the variance that they must span


def design_for(
    model: Model,
    setup: Setup,
    memory: float | None,
    longest: float = math.inf,
    learning: bool = False,
) -> Design:
    """A design with the memory asked for, or else the shortest that loses next to nothing."""
    seconds = min(model.memory(setup), longest)
    if memory is not None:
        seconds = checks.positive("memory", memory)
    edges = layout(model, setup, seconds, learning)
    fewer = edges[: _FIRST_TRY // len(setup.sensors) + 1]
    if memory is None and model.local and not model.reflection and fewer.size < edges.size:
        # A measured sea is soon forgotten, so a part of the unknowns is usually enough.
        design = Design(model, setup, fewer)
        rungs = len(design.lengths)
        design.trim()
        if len(design.lengths) < rungs and fewer[-1] * setup.dt > model.travel(setup, _MOST_WAVES):
            return design
    design = Design(model, setup, edges)
    if memory is None:
        design.trim()
    return design


class Forecaster:
    def __init__(self, design: Design, level: Array, target_level: Array) -> None:
        self.design, self.level, self.target_level = design, level, target_level
        self.ladder = design.ladder()
        self.whole, self.steep = self.ladder[-1], design.steep
        self.levels = np.tile(level, self.whole.length)
        self.offset = np.zeros(len(self.whole.weights))
        """For each row of the filter."""
        self.offset[: design.setup.rows] = np.repeat(target_level, design.setup.leads)
        self.raw = np.zeros(self.offset.size)
        """Room for those rows, where they are not yet the forecast."""
        self._needs = [int(design.edges[each.length]) for each in self.ladder]
        design.expect_gaps()

    def filter(self, seen: int) -> Filter:
        """The longest filter that `seen` samples can feed."""
        return self.ladder[bisect.bisect_right(self._needs, seen) - 1]

    def around_gaps(self, features: Array, seen: int) -> tuple[Array, Callable[[], Array]]:
        """The filter's rows from features that may hold NaN, and a function for the error."""
        values, std = self.design.around_gaps(features, self.filter(seen).length)
        return values + self.offset, std

    def finish(self, raw: Array, out: Array) -> None:
        """From the filter's rows to the forecast."""
        if self.steep is None:
            out[:] = raw
        else:
            self.steep.correct(raw, out)
