"""The wave systems that a sea is judged by, so that a swell cannot hide a fault of a wind sea."""

from __future__ import annotations

import cmath
import functools
import itertools
import math
from typing import NamedTuple

import numpy as np

from wavecore._support.types import Array
from wavecore.dispersion._water import Water, Waves
from wavecore.spectra import Spectrum, _queries
from wavecore.spectra._part import Part
from wavecore.spectra._shapes import Table

_MOST_COMBINED = 6  # systems; of more, only each one and the whole are judged
_NEGLIGIBLE = 1e-4  # of the variance, and so 1% of Hm0
# A system that the user did not add, but that a model or a measurement holds, is minor below this
# share of the variance. Its own tail or resolution is then no reason to doubt a record.
_MINOR = 0.1
_LEAST_PEAK = 0.02  # of the variance; a smaller hump of a measured spectrum is no system
_BINS_AN_OCTAVE = 8  # wide enough to average out the scatter of a measured spectrum
_DEEP_VALLEY = 0.5  # of the lower of the two peaks that it parts
_SECTORS = 180  # over which a mean direction is taken


class Peak(NamedTuple):
    """All that the limits of wave theory ask about some waves."""

    height: float
    """The significant height, in m."""
    period: float
    direction: float

    def wavenumber(self, water: Water) -> float:
        """In rad/m, on the current."""
        if not water.flows:
            return water.wavenumber(1 / self.period)
        return float(Waves(np.array(1 / self.period), self.direction, water).wavenumber)

    def miche_length(self, water: Water) -> float:
        """L tanh kh in m, to which the height of a breaking wave is proportional."""
        k = self.wavenumber(water)
        return math.tau / k * math.tanh(k * water.depth)


class System(NamedTuple):
    sea: Spectrum
    label: str = ""
    """The start of a message about it. The whole sea has none."""
    is_minor: bool = False
    is_band: bool = False
    """Whether it was cut from a table at a valley, so that its edges are not the sea's own."""

    @property
    def is_partial_sum(self) -> bool:
        """Whether it is several of the sea's systems, but not all."""
        return bool(self.label) and len(_queries.wave_systems(self.sea)) > 1


def peak_of(sea: Spectrum, water: Water) -> Peak:
    """Its direction is worked out only on a current, as it matters nowhere else."""
    return Peak(sea.hm0, sea.tp, _direction_at_peak(sea) if water.flows else 0.0)


def _direction_at_peak(sea: Spectrum) -> float:
    frequency = np.array([1 / sea.tp])
    strongest = max(_queries.wave_systems(sea), key=lambda part: float(part(frequency)[0]))
    if strongest.spreading is None:
        return strongest.direction
    shares = strongest.spreading.sector_shares(strongest.relative(frequency), _SECTORS)[0]
    mean_heading = shares @ np.exp(1j * math.tau * np.arange(_SECTORS) / _SECTORS)
    return strongest.direction + math.degrees(cmath.phase(mean_heading))


def _binned(frequency: Array, variance: Array) -> tuple[Array, Array]:
    """The edges of bins that are even in the logarithm of frequency, and each one's variance."""
    octaves = math.log2(frequency[-1] / frequency[0])
    steps = np.arange(-0.5, octaves * _BINS_AN_OCTAVE + 1)
    edges = frequency[0] * 2 ** (steps / _BINS_AN_OCTAVE)
    # Each value's variance is spread half-way to its neighbours, so that no bin falls between two.
    bounds = np.r_[edges[0], (frequency[:-1] + frequency[1:]) / 2, edges[-1]]
    below_edges = np.interp(edges, bounds, np.r_[0.0, np.cumsum(variance)])
    return edges, np.diff(below_edges)


def _deepest_valley(density: Array, variance: Array, least: float) -> int | None:
    """The bin that best parts two peaks with at least so much variance each, if any does."""
    peak_below = np.maximum.accumulate(density)
    peak_above = np.maximum.accumulate(density[::-1])[::-1]
    lower_peak = np.minimum(peak_below, peak_above)
    below = np.cumsum(variance) - variance
    above = variance.sum() - below - variance
    parts_two = (density < _DEEP_VALLEY * lower_peak) & (np.minimum(below, above) >= least)
    candidates = np.flatnonzero(parts_two)
    if not candidates.size:
        return None
    return int(candidates[np.argmin(density[candidates] / lower_peak[candidates])])


def bands_of_peaks(frequency: Array, variance: Array) -> list[tuple[float, float]]:
    """The band in Hz of each distinct peak, or none if there is but one. Frequencies ascend."""
    moving = frequency > 0
    if np.count_nonzero(variance[moving]) < 2:
        return []
    edges, binned = _binned(frequency[moving], variance[moving])
    density = binned / np.diff(edges)
    least = _LEAST_PEAK * binned.sum()

    def valleys(first: int, stop: int) -> list[int]:
        found = _deepest_valley(density[first:stop], binned[first:stop], least)
        if found is None:
            return []
        valley = first + found
        return [*valleys(first, valley), valley, *valleys(valley + 1, stop)]

    cuts = [math.sqrt(edges[each] * edges[each + 1]) for each in valleys(0, binned.size)]
    return list(itertools.pairwise([0.0, *cuts, math.inf])) if cuts else []


def _labelled(sea: Spectrum, *, is_minor: bool, is_band: bool = False) -> System:
    label = f"for its waves of Hm0 {sea.hm0:.3g} m and Tp {sea.tp:.3g} s alone, "
    return System(sea, label, is_minor, is_band)


def _peaks_of_table(part: Part) -> list[System]:
    if not isinstance(part.shape, Table):
        return []
    table = Spectrum((part,), "table")
    bands = [table.band(low=low, high=high) for low, high in bands_of_peaks(*part.quadrature)]
    minor = _MINOR * table.moment(0)
    return [
        _labelled(band, is_minor=band.moment(0) < minor, is_band=True) for band in bands if band.hm0
    ]


def _partial_sums(sea: Spectrum) -> list[System]:
    """Every sea that `+` could have made this one from, which is each run of its systems."""
    parts = _queries.wave_systems(sea)
    longest = len(parts) - 1 if len(parts) <= _MOST_COMBINED else 1
    systems = []
    for length in range(1, longest + 1):
        for first in range(len(parts) - length + 1):
            run = Spectrum(parts[first : first + length], "sum")
            if run.moment(0) > _NEGLIGIBLE * sea.moment(0):
                is_minor = sea.name != "sum" and run.moment(0) < _MINOR * sea.moment(0)
                systems.append(_labelled(run, is_minor=is_minor))
    return systems


@functools.lru_cache(maxsize=8)
def within(sea: Spectrum) -> tuple[System, ...]:
    """The systems that were added to make a sea, and the distinct peaks of its tables."""
    peaks = [peak for part in _queries.wave_systems(sea) for peak in _peaks_of_table(part)]
    return (*_partial_sums(sea), *peaks)


def whole_and_each(sea: Spectrum) -> tuple[System, ...]:
    return (System(sea), *within(sea))


@functools.lru_cache(maxsize=8)
def whole_and_major(sea: Spectrum) -> tuple[System, ...]:
    return tuple(system for system in whole_and_each(sea) if not system.is_minor)


@functools.lru_cache(maxsize=8)
def whole_and_added(sea: Spectrum) -> tuple[System, ...]:
    """The seas that the user made, by which the loss of a tail is judged.

    The upper peak of a measurement or of a model holds the whole tail, so its share of any loss
    is several times the sea's, although the record is no worse for having two peaks.
    """
    added = _partial_sums(sea) if sea.name == "sum" else []
    return (System(sea), *added)
