"""Statistics of a record: its variance, its waves between zero up-crossings, and its outliers."""

from __future__ import annotations

import math

import numpy as np

from wavecore._kernels.jit import inline, kernel, reduction
from wavecore._kernels.primitives import bits_of, from_bits
from wavecore._support.types import Array

# The entries of a row of statistics.
STATISTICS = ("hm0", "max_crest", "min_trough", "hmax", "h13", "tz")
_HM0, _MAX_CREST, _MIN_TROUGH, _HMAX, _H13, _TZ = range(len(STATISTICS))

_ONE = np.uint64(1)
_RUN = np.uint64(4)  # samples passed at once while they keep to one side of zero


@reduction
def mean_and_variance(x: Array) -> tuple[float, float]:
    """Both in one pass, which measures from the first sample so that a datum costs no digits."""
    origin = np.float64(x[0])
    total = 0.0
    squares = 0.0
    for i in range(x.size):
        offset = x[i] - origin
        total += offset
        squares += offset * offset
    mean_offset = total / x.size
    variance = squares / x.size - mean_offset * mean_offset
    return origin + mean_offset, max(variance, 0.0)


@inline
def _range_of_run(x: Array, i: np.uint64) -> tuple[float, float]:
    """The lowest and the highest of the `_RUN` samples from i on."""
    first = x[i]
    second = x[i + _ONE]
    third = x[i + np.uint64(2)]
    fourth = x[i + np.uint64(3)]
    lowest = min(min(first, second), min(third, fourth))
    highest = max(max(first, second), max(third, fourth))
    return lowest, highest


@inline
def _pass_crest(x: Array, i: np.uint64) -> tuple[np.uint64, float]:
    """The first sample from i on that is below zero, or the end; and the highest value passed."""
    end = np.uint64(x.size)
    crest = 0.0
    while i + _RUN <= end:
        lowest, highest = _range_of_run(x, i)
        if lowest < 0.0:
            break
        crest = max(crest, highest)
        i += _RUN
    while i < end and not x[i] < 0.0:  # NaN is passed too, so that the search always moves on.
        crest = max(crest, x[i])
        i += _ONE
    return i, crest


@inline
def _pass_trough(x: Array, i: np.uint64) -> tuple[np.uint64, float]:
    """The first sample from i on that is above zero, or the end; and the lowest value passed."""
    end = np.uint64(x.size)
    trough = 0.0
    while i + _RUN <= end:
        lowest, highest = _range_of_run(x, i)
        if highest > 0.0:
            break
        trough = min(trough, lowest)
        i += _RUN
    while i < end and x[i] <= 0.0:
        trough = min(trough, x[i])
        i += _ONE
    return i, trough


@inline
def _extremes(x: Array) -> tuple[float, float]:
    highest = lowest = np.float64(x[0])
    for value in x:
        highest = max(highest, value)
        lowest = min(lowest, value)
    return highest, lowest


@inline
def _split_into_waves(
    x: Array, times: Array, crests: Array, troughs: Array
) -> tuple[int, float, float]:
    """Fill in the time of each up-crossing, and the crest and trough of each whole wave.

    It returns the number of up-crossings, and the record's highest and lowest values. A sample at
    exactly zero stays on the side that the record was on.
    """
    crossings = 0
    highest = 0.0
    lowest = 0.0
    i = np.uint64(0)
    while True:
        i, crest = _pass_crest(x, i)
        i, trough = _pass_trough(x, i)
        highest = max(highest, crest)
        lowest = min(lowest, trough)
        if i == np.uint64(x.size):
            break
        if crossings:  # What comes before the first up-crossing is not a whole wave.
            crests[crossings - 1] = crest
            troughs[crossings - 1] = trough
        before = np.float64(x[i - _ONE])
        after = np.float64(x[i])
        times[crossings] = np.float64(i) - after / (after - before)
        crossings += 1
    if not highest > 0.0 > lowest:  # The record keeps to one side, so 0 may not be in its range.
        highest, lowest = _extremes(x)
    return crossings, highest, lowest


@inline
def _move_larger_forward(values: Array, start: int, stop: int, pivot: float) -> int:
    """Move those of values[start:stop] that exceed `pivot` to its front; return where they end."""
    end = start
    for i in range(start, stop):
        # Swapping every value is cheaper than a branch that the processor cannot predict.
        value = values[i]
        values[i] = values[end]
        values[end] = value
        if value > pivot:
            end += 1
    return end


@inline
def _move_equal_forward(values: Array, start: int, stop: int, pivot: float) -> int:
    """Move those of values[start:stop] that equal `pivot` to its front; return where they end."""
    end = start
    for i in range(start, stop):
        if values[i] == pivot:
            values[i] = values[end]
            values[end] = pivot
            end += 1
    return end


@inline
def _mean_of_largest(values: Array, count: int) -> float:
    """The mean of the `count` largest values, which are moved to the front by quickselect."""
    start = 0
    stop = values.size
    while stop - start > 1:
        pivot = values[(start + stop) // 2]
        larger_end = _move_larger_forward(values, start, stop, pivot)
        if larger_end >= count:
            stop = larger_end
            continue
        equal_end = _move_equal_forward(values, larger_end, stop, pivot)
        if equal_end >= count:
            break
        start = equal_end
    total = 0.0
    for i in range(count):
        total += values[i]
    return total / count


@kernel
def analyse(x: Array, dt: float, waves: Array, statistics: Array) -> int:
    """Fill in all of `STATISTICS` but Hm0, and return the number of zero up-crossings.

    `waves` is (4, x.size // 2 + 1). Its first rows receive the times of the crossings (in samples),
    the crests and the troughs, and the last is scratch. n up-crossings make n - 1 waves.
    """
    times = waves[0]
    crests = waves[1]
    troughs = waves[2]
    crossings, highest, lowest = _split_into_waves(x, times, crests, troughs)
    statistics[_MAX_CREST] = highest
    statistics[_MIN_TROUGH] = lowest
    count = crossings - 1
    if count < 1:
        statistics[_HMAX] = statistics[_H13] = statistics[_TZ] = math.nan
        return crossings

    heights = waves[3][:count]
    hmax = 0.0
    for i in range(count):
        heights[i] = crests[i] - troughs[i]
        hmax = max(hmax, heights[i])
    statistics[_HMAX] = hmax
    statistics[_H13] = _mean_of_largest(heights, max(count // 3, 1))
    statistics[_TZ] = dt * (times[count] - times[0]) / count
    return crossings


@reduction
def outlier_ratios(x: Array) -> tuple[float, float, int]:
    """Three quick signs of a spike or a stuck gauge. A NaN in the record makes the first two NaN.

    They are the largest deviation from the mean, over the mean deviation; the same ratio for the
    second differences; and the number of runs of four equal samples.
    """
    total = 0.0
    for i in range(x.size):
        total += x[i]
    mean = total / x.size

    deviations = 0.0
    bends = 0.0
    flat_runs = 0
    # Floats that are not negative order as their bits do, and those comparisons vectorise.
    deviation_bits = 0
    bend_bits = 0
    for i in range(x.size - 3):
        deviation = abs(x[i] - mean)
        deviations += deviation
        deviation_bits = max(deviation_bits, bits_of(deviation))
        bend = abs(x[i] - 2 * x[i + 1] + x[i + 2])
        bends += bend
        bend_bits = max(bend_bits, bits_of(bend))
        if (x[i] == x[i + 1]) & (x[i] == x[i + 2]) & (x[i] == x[i + 3]):
            flat_runs += 1

    # The loop stops three samples short of the end.
    last_deviation = max(abs(x[-1] - mean), abs(x[-2] - mean), abs(x[-3] - mean))
    last_bend = abs(x[-3] - 2 * x[-2] + x[-1])
    largest_deviation = max(from_bits(deviation_bits), last_deviation)
    largest_bend = from_bits(max(bend_bits, bits_of(last_bend)))
    return largest_deviation * x.size / deviations, largest_bend * x.size / bends, flat_runs


@kernel
def add_power(spectrum: Array, power: Array) -> None:
    """Add |spectrum|² to `power`. The spectrum is complex, viewed as reals."""
    for j in range(power.size):
        re = spectrum[2 * j]
        im = spectrum[2 * j + 1]
        power[j] += re * re + im * im
