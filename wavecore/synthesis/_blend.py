"""The passage of a stream from one sea state to the next.

The same noise goes through both states' filters, and the two records are blended linearly. Where
the sea turns, they reach a point with different phases and partly cancel. Noise of its own, through
the difference of the filters, then restores the spectra and coherence of two crossing seas. Unlike
spectra cancel a little too, so a gain for each channel keeps its variance linear in time.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wavecore._channels import Channel
from wavecore._kernels import filters
from wavecore._support.types import Array
from wavecore.dispersion._water import Water
from wavecore.spectra import Spectrum, _queries
from wavecore.synthesis import _filter_design
from wavecore.synthesis._multirate import MultirateFilter
from wavecore.synthesis._noise_filter import WHITE, Filters, NoiseFilter, Realization

_TRIM = 1e-6  # of the variance, from each end of a filter: 0.1% of the standard deviation
_MOST_CANCELLED = 0.01  # of a channel's variance in mid-blend, before a turn gets its own noise
_SAME_GAIN = 0.02  # of Hm0, which is less than it scatters by from one hour to the next
_WEIGHTS = np.arange(1, 8) / 8  # of the blend, at which the gains are compared
_CROSSING_SOURCE = 2**15  # the number of a turn's first source of noise, clear of the sea's own
_FAINT = 1e-200  # m²/Hz; the gains at a density below this have lost their digits
_SILENT = 1e-300  # keeps 0/0 out of a channel that is always 0

Filter = NoiseFilter | MultirateFilter


class Design(NamedTuple):
    """A sea state on the frequencies of one transform."""

    density: Array
    gain: Array
    """(channels, sources, frequencies)"""


class State(NamedTuple):
    sea: Spectrum
    design: Design
    filter: Filter | None
    """None for a flat calm."""


@dataclass(frozen=True)
class Designer:
    """Makes the filters of any sea state, for one stream."""

    dt: float
    channels: Sequence[Channel]
    water: Water
    factor: int
    """The filters work on every so many samples."""
    usual_read: int
    least_size: int
    """Of a filter at the full rate, where a response rings for longer than the waves do."""

    def design(self, sea: Spectrum, size: int) -> Design:
        coarse_dt = self.factor * self.dt
        density = _queries.density(sea, np.arange(size // 2 + 1) / (size * coarse_dt))
        if not sea.hm0 > 0:
            return Design(density, np.zeros((len(self.channels), 1, density.size), complex))
        gain = _filter_design.design(sea, coarse_dt, self.channels, self.water, size)
        return Design(density, gain)

    def filter(self, gain: Array, first_source: int = 0) -> Filter:
        coarse_dt = self.factor * self.dt
        coarse_read = self.usual_read // self.factor
        if self.factor > 1:
            return MultirateFilter(gain, coarse_dt, _TRIM, coarse_read, first_source, self.factor)
        designed = Filters.of(gain, coarse_dt, _TRIM, WHITE.alignment, coarse_read)
        return NoiseFilter(designed, first_source=first_source)

    def state(self, sea: Spectrum) -> State:
        if not sea.hm0 > 0:
            return State(sea, self.design(sea, size=2), None)
        size = _filter_design.design_size(sea, self.dt, self.channels, self.water)
        design = self.design(sea, max(size, self.least_size) // self.factor)
        return State(sea, design, self.filter(design.gain))

    def on_bins(self, state: State, bins: int) -> Design:
        if state.design.density.size == bins:
            return state.design
        return self.design(state.sea, size=2 * (bins - 1))


def _covariance(first: Array, second: Array) -> Array:
    """For each channel, that of the same noise through two sets of gains, unscaled."""
    shared_sources = min(first.shape[1], second.shape[1])
    by_source = np.vecdot(first[:, :shared_sources], second[:, :shared_sources]).real
    covariance: Array = by_source.sum(axis=1, keepdims=True)
    return covariance


class _Variances(NamedTuple):
    """The terms of each channel's variance in a blend with the weight w:

    (1 - w) first + w second - w (1 - w) cancelled.
    """

    first: Array
    second: Array
    cancelled: Array

    @classmethod
    def of(cls, before: Array, after: Array) -> _Variances:
        first = _covariance(before, before)
        second = _covariance(after, after)
        return cls(first, second, first + second - 2 * _covariance(before, after))

    def gain(self, weight: Array) -> Array:
        """What makes the variance linear in the weight w."""
        wanted = self.first + weight * (self.second - self.first)
        present = wanted - weight * (1 - weight) * self.cancelled
        gain: Array = np.sqrt(np.maximum(wanted, 0) / np.maximum(present, _SILENT))
        return gain


def _turns(first: State, second: State) -> bool:
    if first.filter is None or second.filter is None:
        return False
    direction = _queries.one_direction(first.sea)
    return direction is None or direction != _queries.one_direction(second.sea)


def _change_of_gains(before: Design, after: Design) -> Array:
    """The gains' difference at equal density, weighted by the geometric mean of the densities."""
    both = (before.density > _FAINT) & (after.density > _FAINT)
    ratio = np.divide(after.density**0.25, before.density**0.25, out=np.ones(both.size), where=both)
    channels, sources_before, bins = before.gain.shape
    sources_after = after.gain.shape[1]
    change = np.zeros((channels, max(sources_before, sources_after), bins), complex)
    change[:, :sources_before] = before.gain * ratio
    change[:, :sources_after] -= after.gain / ratio
    change *= both
    return change


def _shared_where_near(own: _Variances, before: Design, after: Design) -> Array:
    """The variances that set each channel's gain, as (channels, 3).

    One gain for all keeps the channels in proportion, so the elevation's serves wherever it nearly
    can.
    """
    shared = _Variances.of(np.sqrt(before.density)[None, None], np.sqrt(after.density)[None, None])
    apart = np.abs(shared.gain(_WEIGHTS) - own.gain(_WEIGHTS))
    near = apart.max(axis=1, keepdims=True) <= _SAME_GAIN
    return np.where(near, np.hstack(shared), np.hstack(own))


class Blend:
    def __init__(self, first: State, second: State, designer: Designer) -> None:
        bins = max(first.design.density.size, second.design.density.size)
        before = designer.on_bins(first, bins)
        after = designer.on_bins(second, bins)
        variances = _Variances.of(before.gain, after.gain)
        self.filters = [first.filter, second.filter]
        if _turns(first, second):
            change = _change_of_gains(before, after)
            lost = _covariance(change, change)
            # Half-way through, w(1 - w) is a quarter.
            if (lost / 4 > _MOST_CANCELLED * (variances.first + variances.second) / 2).any():
                self.filters.append(designer.filter(change, _CROSSING_SOURCE))
                variances = variances._replace(cancelled=variances.cancelled - lost)
        self.variances = _shared_where_near(variances, before, after)

    def fill(
        self, realization: Realization, start: int, elapsed: float, span: float, out: Array
    ) -> None:
        """Fill `out` from sample `start`, which is `elapsed` samples into a blend of `span`."""
        parts = np.empty((len(out), len(self.filters), out.shape[1]))
        for part, noise_filter in enumerate(self.filters):
            if noise_filter is None:
                parts[:, part] = 0.0
            else:
                noise_filter.fill(realization, start, parts[:, part])
        for channel, row in enumerate(out):
            filters.blend(parts[channel], elapsed, span, self.variances[channel], row)
