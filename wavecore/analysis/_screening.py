"""Find the spikes and flat stretches of a measured record, and tell them from high waves.

Periods and lengths are in samples here. A "scale" is a robust standard deviation.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from wavecore._kernels import crossings
from wavecore._support.types import Array
from wavecore.analysis import _excursions
from wavecore.analysis._excursions import Background, Excursion
from wavecore.analysis._gaps import bridged_by_cubics, bridged_by_lines, run_lengths, runs

# The ordinary sea, against which a sample is judged.
_STEADY_PERIODS = 200  # mean periods over which the sea is taken as steady
_STEADY_SECONDS = 30  # at least, since the mean period of a fast record may be that of its noise
_LEVEL_BLOCK_SECONDS = 120  # in which a tide moves little
_LEVEL_BLOCK_SAMPLES = 100  # in which several waves pass
_SCALE_QUANTILE = 0.8  # of the distances; coarse rounding could make their median zero
_GAUSSIAN_AT_QUANTILE = 1.2816  # standard deviations, within which that share of a Gaussian lies
_ARITHMETIC_ROUNDING = 1e-9  # of the largest value: less is not the sensor's own rounding

# Flat stretches.
_SHORTEST_FLAT = 5  # equal steps; a coarsely rounded record has shorter runs by chance
_GENTLE_SHARE = 0.002  # of the record's range: how gently still water is left, unlike a stuck value
_GENTLE_STEPS = 1.5  # of the sensor's rounding, so that one step of it is gentle too
_MIDDLE_QUANTILES = (0.2, 0.8)  # of the record, between which the water was at rest before a run

# Abrupt samples. The bend is the second difference.
_ABRUPT_BEND = 20.0  # scales
_NEIGHBOURS = 6  # samples on each side, among which a steep wave's front does not stand out
_MOST_BENT_TOGETHER = 4  # samples that a short spike bends
_ISOLATED_BEND = 8.0  # times the bend of the other neighbours
_JAGGED_BEND = 0.7  # of the neighbours' range
_SPIKE_SAMPLES = 3  # that one wild value makes abrupt
_SLIGHT_BEND = 0.05  # of a solitary wave's height

# Large excursions.
_LARGE_EXCURSION = 8.0  # scales; the steepest crests on record stand about 6.5 above the mean
_ORDINARY_EXCURSION = 3.0  # scales
_SETTLING_PERIODS = 2  # An excursion lasts until the record has stayed ordinary for so long.
_MOST_WILD_VALUES = 2  # samples; a longer spike also disturbs the record around it
_PASSES = 3  # Each judges against a sea with fewer artefacts in it.

# A record in which a lone crest has only ripples around it, and no sea.
_HIGHEST_RIPPLES = 0.005  # m, as a scale
_FEWEST_SEA_PERIODS = 50  # mean periods
_FEWEST_AT_REST = 16  # samples before the crest
_AT_REST = 0.25  # scales, within which the water stays before the crest arrives,
_SHARE_AT_REST = 2 / 3  # for this share of the time; the remainder holds the crest's own foot

# A plainly clean record, in mean absolute deviations. A Gaussian's standard deviation is 1.25.
_PLAIN_EXCURSION = 7.0
_PLAIN_BEND = 12.0
_PLAIN_PARTS = 8  # so that a sea which grows is judged against its own size


class Screening(NamedTuple):
    """Masks of a record's samples."""

    spike: Array
    flat: Array
    solitary: Array
    """The samples of waves that have no trough, and so must not count towards the mean level."""


def is_plainly_clean(record: Array) -> bool:
    """Whether the record is so far inside every limit that `screen` would find nothing."""
    long = record.size > _PLAIN_PARTS * _LEVEL_BLOCK_SAMPLES
    parts = _PLAIN_PARTS if long else 1
    for number in range(parts):
        part = record[number * record.size // parts : (number + 1) * record.size // parts]
        excursion, bend, flat_runs = crossings.outlier_ratios(part)
        # A gap gives NaN, which fails both comparisons.
        if flat_runs or not (excursion < _PLAIN_EXCURSION and bend < _PLAIN_BEND):
            return False
    return True


def screen(record: Array, dt: float) -> Screening:
    """The spikes, flat stretches and solitary waves of a record with gaps."""
    mean_period = _mean_period(record, dt)
    period = math.ceil(mean_period)
    flat = _flat_stretches(record, period)
    moving = np.where(flat, np.nan, record)
    abrupt = _abrupt_samples(moving, period)
    spike = abrupt.copy()
    solitary = np.zeros(record.size, bool)

    remaining = bridged_by_cubics(np.where(spike, np.nan, moving), _SPIKE_SAMPLES)
    for _ in range(_PASSES):
        new_spike, new_solitary = _large_excursions(remaining, mean_period, dt)
        solitary |= new_solitary
        if not new_spike.any():
            break
        spike |= new_spike
        remaining[new_spike] = np.nan
    if solitary.any():
        spike &= ~(abrupt & _slight_beside(solitary, remaining, moving))
    return Screening(spike=spike & ~np.isnan(moving), flat=flat, solitary=solitary & ~spike)


def _mean_period(record: Array, dt: float) -> float:
    """In samples, from the crossings of a level that follows any tide."""
    known = record[~np.isnan(record)]
    block_length = max(_LEVEL_BLOCK_SECONDS / dt, _LEVEL_BLOCK_SAMPLES)
    blocks = np.array_split(known, max(int(known.size / block_length), 1))
    side = np.concatenate([np.sign(block - np.median(block)) for block in blocks])
    crossing_count = int(np.count_nonzero(np.diff(side[side != 0])))
    return 2 * known.size / max(crossing_count, 2)


def _offset_and_scale(values: Array, block_length: int) -> tuple[Array, Array]:
    """Each sample's height above a robust line through its block, and that block's scale.

    A missing sample has an offset of 0 and an infinite scale, so that it never stands out.
    """
    offset = np.zeros(values.size)
    scale = np.full(values.size, math.inf)
    known = np.flatnonzero(~np.isnan(values))
    if known.size < 2:
        return offset, scale
    block_count = max(known.size // block_length, 1)
    for block in np.array_split(known, block_count):
        early, late = np.array_split(block, 2)
        rise = np.median(values[late]) - np.median(values[early])
        slope = rise / (late.mean() - early.mean())
        detrended = values[block] - slope * (block - block[0])
        offset[block] = detrended - np.median(detrended)
        scale[block] = _robust_scale(np.abs(offset[block]))
    return offset, scale


def _robust_scale(distance: Array) -> float:
    """The standard deviation that distances from a level imply, but at least one rounding step."""
    measurable = distance[distance > _ARITHMETIC_ROUNDING * distance.max()]
    rounding_step = measurable.min(initial=math.inf)
    deviation = np.quantile(distance, _SCALE_QUANTILE) / _GAUSSIAN_AT_QUANTILE
    return float(max(deviation, rounding_step))


def _flat_stretches(record: Array, period: int) -> Array:
    """The samples that do not change for half a period, unless they are still water.

    Still water is entered and left gently. It lies at the record's median level, or somewhere in
    the middle of its values if the record begins or ends with it.
    """
    flat = np.zeros(record.size, bool)
    steps = np.abs(np.diff(record))
    unchanging = runs(steps == 0)
    long_runs = unchanging[run_lengths(unchanging) >= max(period // 2, _SHORTEST_FLAT)]
    if not long_runs.size:
        return flat

    rounding_step = steps[steps > 0].min(initial=math.inf)
    record_range = np.nanmax(record) - np.nanmin(record)
    gentle = max(_GENTLE_SHARE * record_range, _GENTLE_STEPS * rounding_step)
    level = np.nanmedian(record)
    lower, upper = np.nanquantile(record, _MIDDLE_QUANTILES)
    # Step i joins the samples i and i + 1, so a run of steps stops at its last sample.
    for first, last in long_runs:
        beside = np.r_[record[max(first - 2, 0) : first], record[last + 1 : last + 3]]
        value = record[first]
        is_gentle = beside.size > 0 and (np.abs(beside - value) <= gentle).all()
        at_an_end = first == 0 or last == record.size - 1
        at_rest = abs(value - level) <= gentle or (at_an_end and lower <= value <= upper)
        still_water = is_gentle and at_rest
        flat[first : last + 1] = not still_water
    return flat


def _abrupt_samples(record: Array, period: int) -> Array:
    """The samples that bend far more than the sea does, unless they do so as a wave would.

    A spike bends far more than its neighbours, or by much of their range. A steep wave's front
    does neither.
    """
    second_difference = np.r_[np.nan, np.diff(record, 2), np.nan]
    offset, scale = _offset_and_scale(second_difference, _STEADY_PERIODS * period)
    bend = np.abs(offset)
    suspects = np.flatnonzero(bend > _ABRUPT_BEND * scale)
    window = np.arange(-_NEIGHBOURS, _NEIGHBOURS + 1)
    neighbours = np.clip(suspects[:, None] + window, 0, record.size - 1)

    bend_of_others = np.sort(bend[neighbours], axis=1)[:, -_MOST_BENT_TOGETHER - 1]
    isolated = bend[suspects] > _ISOLATED_BEND * bend_of_others
    highest = np.fmax.reduce(record[neighbours], axis=1)
    lowest = np.fmin.reduce(record[neighbours], axis=1)
    jagged = bend[suspects] > _JAGGED_BEND * (highest - lowest)

    abrupt = np.zeros(record.size, bool)
    abrupt[suspects] = isolated | jagged
    return abrupt


def _slight_beside(solitary: Array, without_spikes: Array, record: Array) -> Array:
    """The samples whose bend is nothing to a solitary wave, however it stands out from ripples."""
    height = np.nanmax(np.abs(without_spikes[solitary] - np.nanmedian(record)), initial=0)
    bend = np.abs(np.r_[0, np.diff(record, 2), 0])
    # A spike's neighbours are bent half as much as it is, and must go with it.
    sharp = np.convolve(bend > _SLIGHT_BEND * height, np.ones(_SPIKE_SAMPLES), "same") > 0
    return ~sharp


def _large_excursions(record: Array, mean_period: float, dt: float) -> tuple[Array, Array]:
    """Masks of the spikes, and of the solitary waves, that stand far from the local level."""
    spike = np.zeros(record.size, bool)
    solitary = np.zeros(record.size, bool)
    period = math.ceil(mean_period)
    steady_length = max(_STEADY_PERIODS * period, round(_STEADY_SECONDS / dt))
    offset, scale = _offset_and_scale(record, steady_length)
    distance = np.abs(offset) / scale
    if not (distance > _LARGE_EXCURSION).any():
        return spike, solitary

    unbroken_offset = bridged_by_lines(np.where(np.isnan(record), np.nan, offset))
    unusual = np.flatnonzero(distance > _ORDINARY_EXCURSION)
    settled = np.diff(unusual) > _SETTLING_PERIODS * period
    began_at_rest = False
    for samples in np.split(unusual, np.flatnonzero(settled) + 1):
        if distance[samples].max() <= _LARGE_EXCURSION:
            continue
        span = slice(samples[0], samples[-1] + 1)
        surroundings = slice(max(span.start - period, 0), span.stop + period)
        shape = unbroken_offset[surroundings]
        local_scale = scale[samples].min()
        # The crests that follow one which came out of still water are its reflections.
        began_at_rest = began_at_rest or _is_at_rest(record[: span.start], local_scale)
        is_sea = local_scale > _HIGHEST_RIPPLES and record.size > _FEWEST_SEA_PERIODS * mean_period
        background = Background(local_scale, mean_period, is_sea, began_at_rest)
        kind = _excursions.classify(shape, background, dt)
        if kind is Excursion.SOLITARY_WAVE:
            foot = samples.size // 2  # It is too low to be unusual, but would raise the level.
            solitary[max(span.start - foot, 0) : span.stop + foot] = True
        elif kind is Excursion.SPIKE:
            spike[surroundings if samples.size > _MOST_WILD_VALUES else span] = True
    return spike, solitary


def _is_at_rest(stretch: Array, scale: float) -> bool:
    """Whether a stretch is far stiller than the record as a whole, which has this scale."""
    known = stretch[~np.isnan(stretch)]
    if known.size < _FEWEST_AT_REST:
        return False
    motion = np.abs(known - np.median(known))
    return bool(np.quantile(motion, _SHARE_AT_REST) < _AT_REST * scale)
