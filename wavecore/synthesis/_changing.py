"""A sea that follows a series of spectra."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from wavecore import _validity
from wavecore._channels import Channel
from wavecore._kernels import filters
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Water
from wavecore.spectra import Spectrum, SpectrumSeries, _queries, _series
from wavecore.synthesis import _filters, _narrow
from wavecore.synthesis._filters import NoiseFilter
from wavecore.synthesis._narrow import NarrowFilter

_PIECE = 2**18  # samples blended at once
_TRIM = 1e-6  # of the variance, from each end of a filter: 0.1% of the standard deviation
_GAP = 1.5  # usual steps between spectra; more than this and one is missing
_MOST_CANCELLED = 0.01  # of a channel's variance in mid-blend, before a turn gets its own noise
_SAME_GAIN = 0.02  # of Hm0, which is less than it scatters by from one hour to the next
_WEIGHTS = np.arange(1, 8) / 8  # at which the gains are compared
_CROSSING_SOURCE = 2**15  # the number of that noise's first source, clear of the sea's own
_FAINT = 1e-200  # m²/Hz; the gains at a density below this have lost their digits


class _State(NamedTuple):
    sea: Spectrum
    density: Array
    gain: Array
    """(channels, sources, frequencies)"""
    filter: NoiseFilter | None
    """None for a flat calm."""


def _product(first: Array, second: Array) -> Array:
    """For each channel, the covariance of the same noise through two sets of gains, unscaled."""
    shared = min(first.shape[1], second.shape[1])
    return np.vecdot(first[:, :shared], second[:, :shared]).real.sum(axis=1, keepdims=True)


class _Variances(NamedTuple):
    """Each channel's variance at the ends of a blend, and what it lacks at w, over w(1 - w)."""

    first: Array
    second: Array
    cancelled: Array

    @classmethod
    def of(cls, before: Array, after: Array) -> _Variances:
        first, second = _product(before, before), _product(after, after)
        return cls(first, second, first + second - 2 * _product(before, after))

    def gain(self, w: Array) -> Array:
        """What makes the variance linear in the weight w."""
        wanted = self.first + w * (self.second - self.first)
        present = wanted - w * (1 - w) * self.cancelled
        return np.sqrt(np.maximum(wanted, 0) / np.maximum(present, 1e-300))


class _Blend:
    """The passage from one state to the next."""

    def __init__(self, first: _State, second: _State, flow: ChangingSea) -> None:
        self.filters = first.filter, second.filter
        bins = max(first.gain.shape[-1], second.gain.shape[-1])
        n = 2 * (bins - 1)
        before, after = (
            gain if gain.shape[-1] == bins else flow.design(sea, n)
            for sea, _, gain, _ in (first, second)
        )
        densities = [
            state.density if state.density.size == bins else flow.density(state.sea, n)
            for state in (first, second)
        ]
        own = _Variances.of(before, after)
        self.crossing: NoiseFilter | None = None
        if first.filter and second.filter and _turns(first.sea, second.sea):
            change = _change_of_gains(before, after, *densities)
            lost = _product(change, change)
            if (lost / 4 > _MOST_CANCELLED * (own.first + own.second) / 2).any():
                self.crossing = flow.filter(change, _CROSSING_SOURCE)
                own = own._replace(cancelled=own.cancelled - lost)
        # One gain for all keeps the channels in proportion, so it serves wherever it nearly can.
        shared = _Variances.of(*(np.sqrt(density)[None, None] for density in densities))
        apart = np.abs(shared.gain(_WEIGHTS) - own.gain(_WEIGHTS))
        near = apart.max(axis=1, keepdims=True) <= _SAME_GAIN
        self.variances = np.where(near, np.hstack(shared), np.hstack(own))

    def fill(
        self, seed: int, realization: int, start: int, knots: tuple[float, float], out: Array
    ) -> None:
        """Fill `out` from sample `start`, which lies between the samples `knots` of the states."""
        shapers = self.filters if self.crossing is None else (*self.filters, self.crossing)
        parts = np.empty((len(out), len(shapers), out.shape[1]))
        for i, shaper in enumerate(shapers):
            if shaper is None:
                parts[:, i] = 0.0
            else:
                shaper.apply(seed, realization, start, parts[:, i])
        for its, own, row in zip(parts, self.variances, out, strict=True):
            filters.blend(its, start - knots[0], knots[1] - knots[0], own, row)


def _turns(first: Spectrum, second: Spectrum) -> bool:
    direction = _queries.one_direction(first)
    return direction is None or direction != _queries.one_direction(second)


def _change_of_gains(before: Array, after: Array, first: Array, second: Array) -> Array:
    """The gains' difference at equal density, weighted by the geometric mean of two densities."""
    both = (first > _FAINT) & (second > _FAINT)
    ratio = np.divide(second**0.25, first**0.25, out=np.ones(first.size), where=both)
    change = np.zeros((len(before), max(before.shape[1], after.shape[1]), first.size), complex)
    change[:, : before.shape[1]] = before * ratio
    change[:, : after.shape[1]] -= after / ratio
    return change * both


class ChangingSea:
    """The same noise through each spectrum's filter, blended linearly between their times.

    Where the sea turns, its two ends reach a point with different phases and partly cancel. Noise
    of its own, through the difference of the filters, restores the spectra and coherence of two
    crossing seas. Unlike spectra cancel a little too, so a gain for each channel keeps its variance
    linear in time.
    """

    factor = 1
    """The filters work on every so many samples."""
    usual_read = _PIECE

    def __init__(
        self, series: SpectrumSeries, dt: float, channels: Sequence[Channel], water: Water
    ) -> None:
        if len(series) < 2:
            raise ValueError(f"a changing sea needs at least 2 spectra, got {len(series)}")
        self.series, self.dt, self.channels, self.water = series, dt, channels, water
        seconds = _series.elapsed(series)
        self.knots = seconds / dt
        self.samples = math.floor(self.knots[-1] * (1 + 1e-14)) + 1
        steps = np.diff(seconds)
        usual = float(np.quantile(steps, 0.5, method="lower"))
        self.factor = _narrow.factor_for(_series.highest_frequency(series), dt)
        self.usual_read = min(math.ceil(usual / dt), _PIECE)
        long = np.flatnonzero(steps > _GAP * usual)
        self.gaps = tuple((series.time[i], series.time[i + 1]) for i in long)
        if self.gaps:
            worst = int(np.argmax(steps))
            checks.warn(
                f"the series has {long.size} gap(s), {(steps[long] - usual).sum() / 3600:g} h in "
                f"all, the longest after {series.time[worst]}; the sea blends linearly across each"
            )
        self._recent: dict[int, _State] = {}
        self._blend: tuple[int, _Blend] | None = None
        self._warned = False

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "design" in state:  # Release 0.1.0 kept these as the keywords of a partial function.
            given = state.pop("design").keywords
            state |= {"channels": given["channels"], "water": Water(given["depth"], given["g"])}
        vars(self).update(state, _recent={}, _blend=None, _warned=False)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_recent": {}, "_blend": None}

    def design(self, sea: Spectrum, n: int | None = None) -> Array:
        if not sea.hm0 > 0:
            return np.zeros((len(self.channels), 1, (n or 2) // 2 + 1), complex)
        n = n or _filters.design_size(sea, self.dt, self.channels, self.water) // self.factor
        return _filters.design(sea, self.factor * self.dt, self.channels, self.water, n)

    def density(self, sea: Spectrum, n: int) -> Array:
        return _queries.density(sea, np.arange(n // 2 + 1) / (n * self.factor * self.dt))

    def filter(self, gain: Array, first_source: int = 0) -> NoiseFilter:
        settings = gain, self.factor * self.dt, _TRIM, first_source, self.usual_read // self.factor
        return NoiseFilter(*settings) if self.factor == 1 else NarrowFilter(*settings, self.factor)

    def _state(self, index: int) -> _State:
        recent = self._recent
        if (state := recent.get(index)) is None:
            sea = self.series[index]
            gain = self.design(sea)
            density = self.density(sea, 2 * (gain.shape[-1] - 1))
            state = _State(sea, density, gain, self.filter(gain) if sea.hm0 > 0 else None)
            near = {i: kept for i, kept in recent.items() if abs(i - index) <= 1}
            self._recent = {**near, index: state}  # Replaced whole, as threads may share it.
            if (
                state.filter
                and not self._warned
                and (doubts := _validity.of_height(sea, self.water))
            ):
                self._warned = True
                checks.warn(f"at {sea.time}, and perhaps later, {doubts['height']}")
        return state

    def _blend_after(self, index: int) -> _Blend:
        kept = self._blend
        if kept is None or kept[0] != index:
            kept = self._blend = index, _Blend(self._state(index), self._state(index + 1), self)
        return kept[1]

    def apply(self, seed: int, realization: int, start: int, out: Array) -> None:
        done = 0
        while done < out.shape[1]:
            here = start + done
            i = min(int(np.searchsorted(self.knots, here, side="right")), self.knots.size - 1) - 1
            end = self.samples if i == self.knots.size - 2 else math.ceil(self.knots[i + 1])
            count = min(end - here, out.shape[1] - done, _PIECE)
            knots, piece = (self.knots[i], self.knots[i + 1]), out[:, done : done + count]
            self._blend_after(i).fill(seed, realization, here, knots, piece)
            done += count
