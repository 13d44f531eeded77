"""A sea that follows a series of spectra."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from wavecore import _doubts
from wavecore._channels import Channel
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Water
from wavecore.spectra import Spectrum, SpectrumSeries, _queries, _series
from wavecore.synthesis import _filters
from wavecore.synthesis._filters import NoiseFilter

_PIECE = 2**18  # samples blended at once
_TRIM = 1e-6  # of the variance, from each end of a filter: 0.1% of the standard deviation
_GAP = 1.5  # usual steps between spectra; more than this and one is missing
_MOST_CANCELLED = 0.01  # of a channel's variance in mid-blend, before a turn gets its own noise
_SAME_GAIN = 0.02  # of Hm0, which is less than it scatters by from one hour to the next
_CROSSING_SOURCE = 2**15  # the number of that noise's first source, clear of the sea's own
_FAINT = 1e-200  # m²/Hz; the gains at a density below this have lost their digits


class _State(NamedTuple):
    sea: Spectrum
    gain: Array
    """(channels, sources, frequencies)"""
    filter: NoiseFilter | None
    """None for a flat calm."""


def _product(first: Array, second: Array) -> Array:
    """For each channel, the covariance of the same noise through two sets of gains, unscaled."""
    shared = min(first.shape[1], second.shape[1])
    return np.einsum("csf,csf->c", first[:, :shared], second[:, :shared].conj()).real[:, None]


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
            for sea, gain, _ in (first, second)
        )
        f = np.arange(bins) / (n * flow.dt)
        densities = [_queries.density(state.sea, f) for state in (first, second)]
        own = _Variances.of(before, after)
        self.crossing: NoiseFilter | None = None
        if first.filter and second.filter and _turns(first.sea, second.sea):
            change = _change_of_gains(before, after, *densities)
            lost = _product(change, change)
            if (lost / 4 > _MOST_CANCELLED * (own.first + own.second) / 2).any():
                self.crossing = NoiseFilter(change, flow.dt, _TRIM, _CROSSING_SOURCE)
                own = own._replace(cancelled=own.cancelled - lost)
        # One gain for all keeps the channels in proportion, so it serves wherever it nearly can.
        shared = _Variances.of(*(np.sqrt(density)[None, None] for density in densities))
        w = np.linspace(0, 1, 9)[1:-1]
        near = np.abs(shared.gain(w) - own.gain(w)).max(axis=1, keepdims=True) <= _SAME_GAIN
        self.variances = shared if near.all() else _Variances(*np.where(near, shared, own))

    def make(self, seed: int, realization: int, start: int, w: Array, channels: int) -> Array:
        ends = np.zeros((2, channels, w.size))
        for shaped, noise_filter in zip(ends, self.filters, strict=True):
            if noise_filter is not None:
                noise_filter.apply(seed, realization, start, shaped)
        blended = ends[0] + w * (ends[1] - ends[0])
        if self.crossing is not None:
            self.crossing.apply(seed, realization, start, ends[0])
            blended += np.sqrt(np.maximum(w * (1 - w), 0)) * ends[0]
        return blended * self.variances.gain(w)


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
        return _filters.design(sea, self.dt, self.channels, self.water, n)

    def _state(self, index: int) -> _State:
        recent = self._recent
        if (state := recent.get(index)) is None:
            sea = self.series[index]
            gain = self.design(sea)
            state = _State(sea, gain, NoiseFilter(gain, self.dt, _TRIM) if sea.hm0 > 0 else None)
            near = {i: kept for i, kept in recent.items() if abs(i - index) <= 1}
            self._recent = {**near, index: state}  # Replaced whole, as threads may share it.
            if state.filter and not self._warned and (doubts := _doubts.of_height(sea, self.water)):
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
            w = (np.arange(here, here + count) - self.knots[i]) / np.diff(self.knots[i : i + 2])
            blend = self._blend_after(i)
            out[:, done : done + count] = blend.make(seed, realization, here, w, len(out))
            done += count
