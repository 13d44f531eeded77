"""Wave-by-wave analysis."""

from __future__ import annotations

import math

import numpy as np

from wavecore._kernels.jit import inline, kernel, reduction
from wavecore._kernels.primitives import bits_of, from_bits
from wavecore._support.types import Array

STATISTICS = ("hm0", "max_crest", "min_trough", "hmax", "h13", "tz")
_RUN = np.uint64(4)  # samples passed at once while they keep to one side


@reduction
def mean_and_variance(x: Array) -> tuple[float, float]:
    origin = np.float64(x[0])
    total = squares = 0.0
    for i in range(x.size):
        total += x[i] - origin
        squares += (x[i] - origin) * (x[i] - origin)
    mean = total / x.size
    return origin + mean, max(squares / x.size - mean * mean, 0.0)


@inline
def _range_of_run(x: Array, i: np.uint64) -> tuple[float, float]:
    a, b, c, d = x[i], x[i + np.uint64(1)], x[i + np.uint64(2)], x[i + np.uint64(3)]
    return min(min(a, b), min(c, d)), max(max(a, b), max(c, d))


@inline
def _split(x: Array, times: Array, crests: Array, troughs: Array) -> tuple[int, float, float]:
    """Up-crossings and the extremes that follow each; also the record's own extremes.

    A sample at exactly zero stays on the side that the record was on.
    """
    count, i, n = 0, np.uint64(0), np.uint64(x.size)
    one = np.uint64(1)
    highest = lowest = crest = 0.0
    while True:
        while i + _RUN <= n:
            low, high = _range_of_run(x, i)
            if low < 0.0:
                break
            crest, i = max(crest, high), i + _RUN
        while i < n and not x[i] < 0.0:
            crest = max(crest, x[i])
            i += one
        trough = 0.0
        while i + _RUN <= n:
            low, high = _range_of_run(x, i)
            if high > 0.0:
                break
            trough, i = min(trough, low), i + _RUN
        while i < n and x[i] <= 0.0:
            trough = min(trough, x[i])
            i += one
        highest, lowest = max(highest, crest), min(lowest, trough)
        if i == n:
            break
        if count:
            crests[count - 1], troughs[count - 1] = crest, trough
        after, before = np.float64(x[i]), np.float64(x[i - one])
        times[count] = np.float64(i) - after / (after - before)
        count += 1
        crest = 0.0
    if not (highest > 0.0 > lowest):  # The record keeps to one side.
        highest = lowest = x[0] * 1.0
        for value in x:
            highest, lowest = max(highest, value), min(lowest, value)
    return count, highest, lowest


@inline
def _mean_of_largest(values: Array, count: int) -> float:
    """The mean of the `count` largest values, which are moved to the front by quickselect."""
    low, high = 0, values.size
    while high - low > 1:
        pivot = values[(low + high) // 2]
        larger = low
        for i in range(low, high):
            value = values[i]
            values[i], values[larger] = values[larger], value
            larger += value > pivot
        if larger >= count:
            high = larger
            continue
        equal = larger
        for i in range(larger, high):
            if values[i] == pivot:
                values[i], values[equal] = values[equal], pivot
                equal += 1
        if equal >= count:
            break
        low = equal
    total = 0.0
    for i in range(count):
        total += values[i]
    return total / count


@kernel
def analyse(x: Array, dt: float, waves: Array, figures: Array) -> int:
    """Fill `figures` after its first entry, and return the number of up-crossings.

    The rows of `waves` receive crossing times (in samples), crests and troughs; the fourth is
    scratch. Each needs x.size // 2 + 1 entries.
    """
    times, crests, troughs = waves[0], waves[1], waves[2]
    crossings, figures[1], figures[2] = _split(x, times, crests, troughs)
    figures[3] = figures[4] = figures[5] = math.nan
    if crossings > 1:
        heights = waves[3][: crossings - 1]
        highest = 0.0
        for i in range(heights.size):
            heights[i] = crests[i] - troughs[i]
            highest = max(highest, heights[i])
        figures[3] = highest
        figures[4] = _mean_of_largest(heights, max(heights.size // 3, 1))
        figures[5] = dt * (times[crossings - 1] - times[0]) / heights.size
    return crossings


@reduction
def calm_figures(x: Array) -> tuple[float, float, int]:
    """How far the values, and the second differences, reach over their mean size; and how many
    runs of four samples are all equal. NaN gives NaN."""
    mean = total = bends = 0.0
    for i in range(x.size):
        mean += x[i]
    mean /= x.size
    furthest = sharpest = still = 0
    for i in range(x.size - 3):
        size, bend = abs(x[i] - mean), abs(x[i] - 2 * x[i + 1] + x[i + 2])
        total, bends = total + size, bends + bend
        # Floats that are not negative order as their bits do, and those comparisons vectorise.
        furthest, sharpest = max(furthest, bits_of(size)), max(sharpest, bits_of(bend))
        still += (x[i] == x[i + 1]) & (x[i] == x[i + 2]) & (x[i] == x[i + 3])
    last = max(abs(x[-1] - mean), abs(x[-2] - mean), abs(x[-3] - mean))
    sharpest = max(sharpest, bits_of(abs(x[-3] - 2 * x[-2] + x[-1])))
    return (
        max(from_bits(furthest), last) * x.size / total,
        from_bits(sharpest) * x.size / bends,
        still,
    )


@kernel
def add_power(pairs: Array, power: Array) -> None:
    for j in range(power.size):
        power[j] += pairs[2 * j] * pairs[2 * j] + pairs[2 * j + 1] * pairs[2 * j + 1]
