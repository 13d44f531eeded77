"""A sea that follows a series of spectra."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from wavecore import _validity
from wavecore._channels import Channel
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Water
from wavecore.spectra import SpectrumSeries, _series
from wavecore.synthesis import _multirate
from wavecore.synthesis._blend import Blend, Designer, State
from wavecore.synthesis._noise_filter import Realization

_PIECE = 2**18  # samples blended at once
_GAP = 1.5  # usual steps between spectra; more than this and one is missing


class Schedule(NamedTuple):
    """When a series has its spectra."""

    series: SpectrumSeries
    steps: Array
    """The seconds from each spectrum to the next."""
    usual_step: float

    @classmethod
    def of(cls, series: SpectrumSeries) -> Schedule:
        if len(series) < 2:
            raise ValueError(f"a changing sea needs at least 2 spectra, got {len(series)}")
        steps = np.diff(_series.elapsed(series))
        return cls(series, steps, float(np.quantile(steps, 0.5, method="lower")))

    @property
    def before_gaps(self) -> Array:
        """The numbers of the spectra after which some are missing."""
        return np.flatnonzero(self.steps > _GAP * self.usual_step)

    def gaps(self) -> tuple[tuple[Any, Any], ...]:
        return tuple((self.series.time[i], self.series.time[i + 1]) for i in self.before_gaps)

    def doubts(self) -> _validity.Doubts:
        if not self.before_gaps.size:
            return {}
        hours = (self.steps[self.before_gaps] - self.usual_step).sum() / 3600
        before_longest = self.series.time[int(np.argmax(self.steps))]
        return {
            "gaps": f"the series has {self.before_gaps.size} gap(s), {hours:g} h in all, the "
            f"longest after {before_longest}; the sea blends linearly across each"
        }


class ChangingSea:
    """Makes any stretch of the channels. It designs each state's filters when it reaches them."""

    def __init__(
        self,
        series: SpectrumSeries,
        dt: float,
        channels: Sequence[Channel],
        water: Water,
        least_size: int,
    ) -> None:
        self.series = series
        self.schedule = Schedule.of(series)
        self.knots = _series.elapsed(series) / dt
        """The time of each spectrum, in samples."""
        # The factor keeps a last sample that rounding has put just past the last spectrum.
        self.samples = math.floor(self.knots[-1] * (1 + 1e-14)) + 1
        factor = _multirate.decimation_factor(_series.highest_frequency(series), dt)
        usual_read = min(math.ceil(self.schedule.usual_step / dt), _PIECE)
        self.designer = Designer(dt, channels, water, factor, usual_read, least_size)
        # Threads may share these two caches, so each is only ever replaced whole.
        self._states: dict[int, State] = {}
        self._blends: dict[int, Blend] = {}
        self._has_warned_of_height = False

    def _state(self, index: int) -> State:
        states = self._states
        if index in states:
            return states[index]
        state = self.designer.state(self.series[index])
        neighbours = {i: kept for i, kept in states.items() if abs(i - index) <= 1}
        self._states = {**neighbours, index: state}
        self._warn_once_of_height(state)
        return state

    def _warn_once_of_height(self, state: State) -> None:
        if state.filter is None or self._has_warned_of_height:
            return
        for message in _validity.of_height(state.sea, self.designer.water).values():
            self._has_warned_of_height = True
            checks.warn(f"at {state.sea.time}, and perhaps later, {message}")

    def _blend_after(self, index: int) -> Blend:
        blend = self._blends.get(index)
        if blend is None:
            blend = Blend(self._state(index), self._state(index + 1), self.designer)
            self._blends = {index: blend}
        return blend

    def fill(self, realization: Realization, start: int, out: Array) -> None:
        """Fill `out`, (channels, samples), from sample `start` on."""
        stop = start + out.shape[1]
        last_blend = self.knots.size - 2
        here = start
        while here < stop:
            index = min(int(np.searchsorted(self.knots, here, side="right")) - 1, last_blend)
            knot, next_knot = self.knots[index : index + 2]
            blend_end = self.samples if index == last_blend else math.ceil(next_knot)
            end = min(blend_end, stop, here + _PIECE)
            piece = out[:, here - start : end - start]
            self._blend_after(index).fill(realization, here, here - knot, next_knot - knot, piece)
            here = end
