"""Turning points: their heights between samples, and the rainflow count of ASTM E1049."""

from __future__ import annotations

import numpy as np

from wavecore._kernels.elementary import exp, log
from wavecore._kernels.jit import inline, kernel, reduction
from wavecore._kernels.primitives import bits_of
from wavecore._support.types import Array

_RANGE, _MEAN, _COUNT = range(3)  # the rows of a table of cycles

_REACH = 3  # samples on each side of a peak that its polynomial passes through
_SMOOTH = 3.0  # the sixth difference over the second, in a wave of under five samples
_MASK_BITS = 64  # samples that are marked at once
_ONE = np.uint64(1)
_TINY = 1e-300  # a range whose logarithm is still that of a normal float


@inline
def _rise(odd1: float, odd2: float, odd3: float, even1: float, even2: float, even3: float) -> float:
    """How far the polynomial through seven samples goes beyond the middle one, a turning point.

    With y measured from the middle sample, odd_n is y(n) - y(-n) and even_n is y(n) + y(-n). The
    polynomial is y(t) = c1 t + c2 t² + ... + c6 t⁶, with t in samples.
    """
    c1 = odd1 * (3 / 4) - odd2 * (3 / 20) + odd3 * (1 / 60)
    c2 = even1 * (3 / 4) - even2 * (3 / 40) + even3 * (1 / 180)
    c3 = odd2 * (1 / 6) - odd1 * (13 / 48) - odd3 * (1 / 48)
    c4 = even2 * (1 / 12) - even1 * (13 / 48) - even3 * (1 / 144)
    c5 = odd1 * (1 / 48) - odd2 * (1 / 60) + odd3 * (1 / 240)
    c6 = even1 * (1 / 48) - even2 * (1 / 120) + even3 * (1 / 720)

    # The peak of the parabola through three samples is improved by one of Newton's steps.
    t = -0.5 * odd1 / even1
    slope = c1 + t * (2 * c2 + t * (3 * c3 + t * (4 * c4 + t * 5 * c5)))
    curvature = 2 * c2 + t * (6 * c3 + t * 12 * c4)
    t = min(max(t - slope / curvature, -1.0), 1.0)
    return t * (c1 + t * (c2 + t * (c3 + t * (c4 + t * (c5 + t * c6)))))


@kernel
def raise_peaks(x: Array, out: Array) -> None:
    """Copy a record, with each turning point moved to the height that it has between samples.

    The record is taken to be smooth. If it may not be, `limit_peaks` must follow.
    """
    for i in range(min(_REACH, x.size)):
        out[i] = x[i]
        out[x.size - 1 - i] = x[x.size - 1 - i]
    for i in range(x.size - 2 * _REACH):
        middle = np.float64(x[i + 3])
        before3 = x[i] - middle
        before2 = x[i + 1] - middle
        before1 = x[i + 2] - middle
        after1 = x[i + 4] - middle
        after2 = x[i + 5] - middle
        after3 = x[i + 6] - middle
        rise = _rise(
            after1 - before1,
            after2 - before2,
            after3 - before3,
            after1 + before1,
            after2 + before2,
            after3 + before3,
        )
        is_crest = (before1 < 0) & (after1 <= 0) & (rise > 0)
        is_trough = (before1 > 0) & (after1 >= 0) & (rise < 0)
        moves = is_crest | is_trough
        out[i + 3] = middle + (rise if moves else 0.0)


@inline
def _limited_rise(before2: float, before1: float, after1: float, after2: float) -> float:
    """The rise of a parabola with the least of the curvatures at a turning point and beside it.

    The samples are measured from the turning point. Beside a jump the curvatures differ in sign,
    and at a corner one is near 0, so that nothing is added.
    """
    curvature = before1 + after1
    share_before = (before2 - 2 * before1) / curvature
    share_after = (after2 - 2 * after1) / curvature
    share = max(min(share_before, share_after, 1.0), 0.0)
    return -share * (after1 - before1) ** 2 / (8 * curvature)


@kernel
def limit_peaks(x: Array, roughness: float, floor: float, ceiling: float, peaked: Array) -> None:
    """Take back what `raise_peaks` made of the turning points near which x is not smooth.

    A jump adds up to ten times its height to the sixth difference, and a corner six times its
    second difference. Short waves may add `roughness`. Equal neighbours show a dry spell or a stop.
    """
    for i in range(_REACH, x.size - _REACH):
        middle = np.float64(x[i])
        if peaked[i] == middle:
            continue
        before3 = x[i - 3] - middle
        before2 = x[i - 2] - middle
        before1 = x[i - 1] - middle
        after1 = x[i + 1] - middle
        after2 = x[i + 2] - middle
        after3 = x[i + 3] - middle
        second = before1 + after1
        sixth = (before3 + after3) - 6 * (before2 + after2) + 15 * second
        rests_before = before3 == before2 or before2 == before1
        rests_after = after1 == 0 or after1 == after2 or after2 == after3
        value = peaked[i]
        if rests_before or rests_after:
            value = middle
        elif abs(sixth) > _SMOOTH * abs(second) + roughness:
            value = middle + _limited_rise(before2, before1, after1, after2)
        peaked[i] = min(max(value, floor), ceiling)


@inline
def _mark_possible_turns(near: Array) -> np.uint64:
    """Bit j is set unless the record rises, or falls, straight through near[j + 1]."""
    mask = np.uint64(0)
    for j in range(near.size - 2):
        before = near[j]
        here = near[j + 1]
        after = near[j + 2]
        rises = (before < here) & (here < after)
        falls = (before > here) & (here > after)
        mask |= np.uint64(not (rises | falls)) << np.uint64(j)
    return mask


@inline
def _log2(power_of_two: np.uint64) -> int:
    """Which one bit is set, read from the exponent of the number as a float."""
    return (bits_of(np.float64(power_of_two)) >> 52) - 1023


@inline
def _copy_possible_turns(x: Array, out: Array) -> int:
    """Copy the first sample, those at which x may turn, and the last; return their number."""
    out[0] = x[0]
    count = _ONE
    for start in range(0, x.size - 2, _MASK_BITS):
        near = x[start : start + _MASK_BITS + 2]
        mask = _mark_possible_turns(near)
        while mask:
            without_lowest = mask & (mask - _ONE)
            lowest_bit = _log2(mask ^ without_lowest)
            out[count] = near[np.uint64(lowest_bit + 1)]
            count += _ONE
            mask = without_lowest
    out[count] = x[x.size - 1]
    return int(np.int64(count)) + 1


@inline
def _sign_of_change(before: float, after: float) -> int:
    rise = 1 if after > before else 0
    fall = 1 if after < before else 0
    return rise - fall


@kernel
def turning_points(x: Array, out: Array) -> int:
    """Copy the first and last samples and each reversal between them, counting a plateau once.

    It returns their number, or 0 if a sample is not finite.
    """
    candidates = _copy_possible_turns(x, out)
    kept = _ONE
    previous = out[0]
    finite = abs(previous) < np.inf
    trend = 0  # the sign of the last change that was not 0
    for i in range(1, candidates):
        value = out[i]
        finite &= abs(value) < np.inf
        change = _sign_of_change(previous, value)
        out[kept] = previous  # It is overwritten unless the record reverses here.
        if change * trend < 0:
            kept += _ONE
        if change:
            trend = change
        previous = value
    out[kept] = previous
    return int(np.int64(kept)) + 1 if finite else 0


@kernel
def count(points: Array, cycles: Array) -> int:
    """Count the cycles of some turning points, and return how many columns of `cycles` they fill.

    The rows of `cycles` are the range, the mean and the count, which is 1 or 0.5. `points` is used
    up: points[bottom:top] is the stack of those whose cycles are still open.
    """
    found = 0
    bottom = 0
    top = 0
    for i in range(points.size):
        newest = points[i]
        while top - bottom >= 2:
            start = points[top - 2]
            end = points[top - 1]
            if abs(newest - end) < abs(end - start):
                break
            cycles[_RANGE, found] = abs(end - start)
            cycles[_MEAN, found] = 0.5 * (end + start)
            if top - bottom == 2:  # The range holds the starting point, which moves on.
                cycles[_COUNT, found] = 0.5
                bottom += 1
            else:
                cycles[_COUNT, found] = 1.0
                top -= 2
            found += 1
        points[top] = newest
        top += 1

    for i in range(bottom, top - 1):  # Each range that never closed is half a cycle.
        start = points[i]
        end = points[i + 1]
        cycles[_RANGE, found] = abs(end - start)
        cycles[_MEAN, found] = 0.5 * (end + start)
        cycles[_COUNT, found] = 0.5
        found += 1
    return found


@reduction
def damage(ranges: Array, counts: Array, slope: float) -> float:
    """Σ count · range^slope, where `slope` is that of the S–N curve."""
    total = 0.0
    for i in range(ranges.size):
        per_cycle = exp(slope * log(max(ranges[i], _TINY)))
        total += counts[i] * per_cycle if ranges[i] > 0 else 0.0
    return total
