"""Turning points: their heights between samples, and the rainflow count of ASTM E1049."""

from __future__ import annotations

import numpy as np

from wavecore._kernels.elementary import exp, log
from wavecore._kernels.jit import inline, kernel, reduction
from wavecore._kernels.primitives import bits_of
from wavecore._support.types import Array

_REACH = 3  # samples on each side of a peak that its polynomial passes through
_TINY = 1e-300  # a range whose logarithm is still that of a normal float


@inline
def _rise(o1: float, o2: float, o3: float, e1: float, e2: float, e3: float) -> float:
    """How far the polynomial through seven samples goes beyond the middle one, a turning point.

    o and e are the differences and the sums of the samples 1, 2 and 3 away, less the middle one.
    """
    c1 = o1 * (3 / 4) - o2 * (3 / 20) + o3 * (1 / 60)
    c2 = e1 * (3 / 4) - e2 * (3 / 40) + e3 * (1 / 180)
    c3 = o2 * (1 / 6) - o1 * (13 / 48) - o3 * (1 / 48)
    c4 = e2 * (1 / 12) - e1 * (13 / 48) - e3 * (1 / 144)
    c5 = o1 * (1 / 48) - o2 * (1 / 60) + o3 * (1 / 240)
    c6 = e1 * (1 / 48) - e2 * (1 / 120) + e3 * (1 / 720)
    at = -0.5 * o1 / e1  # the parabola's peak, which one Newton step improves
    slope = c1 + at * (2 * c2 + at * (3 * c3 + at * (4 * c4 + at * 5 * c5)))
    at = min(max(at - slope / (2 * c2 + at * (6 * c3 + at * 12 * c4)), -1.0), 1.0)
    return at * (c1 + at * (c2 + at * (c3 + at * (c4 + at * (c5 + at * c6)))))


@kernel
def raise_peaks(x: Array, out: Array) -> None:
    """Copy a record, with each turning point moved to the height that it has between samples.

    Near a sample of exactly 0 nothing is moved: a stretched response jumps there, out of the water.
    """
    for i in range(min(_REACH, x.size)):
        out[i], out[x.size - 1 - i] = x[i], x[x.size - 1 - i]
    for i in range(x.size - 2 * _REACH):
        middle = np.float64(x[i + 3])
        a, b, c = x[i + 2] - middle, x[i + 1] - middle, x[i] - middle
        d, e, f = x[i + 4] - middle, x[i + 5] - middle, x[i + 6] - middle
        rise = _rise(d - a, e - b, f - c, d + a, e + b, f + c)
        crest, trough = (a < 0) & (d <= 0) & (rise > 0), (a > 0) & (d >= 0) & (rise < 0)
        wet = (x[i] * x[i + 1]) * (x[i + 2] * middle) * (x[i + 4] * x[i + 5] * x[i + 6]) != 0
        out[i + 3] = middle + (rise if (crest | trough) & wet else 0.0)


@inline
def _not_monotonic(near: Array) -> np.uint64:
    """A bit for each inner sample, of up to 64, at which the record does not simply go on."""
    mask = np.uint64(0)
    for j in range(near.size - 2):
        a, b, c = near[j], near[j + 1], near[j + 2]
        mask |= np.uint64((((a < b) & (b < c)) | ((a > b) & (b > c))) == 0) << np.uint64(j)
    return mask


@kernel
def turning_points(x: Array, out: Array) -> int:
    """The first and last samples and each reversal between them, counting a plateau once.

    It returns their number, or 0 if a sample is not finite.
    """
    one = np.uint64(1)
    out[0], count = x[0], one
    for start in range(0, x.size - 2, 64):
        near = x[start : start + 66]
        mask = _not_monotonic(near)
        while mask:
            rest = mask & (mask - one)
            lowest_bit = (bits_of(np.float64(mask ^ rest)) >> 52) - 1023
            out[count], count, mask = near[np.uint64(lowest_bit + 1)], count + one, rest
    out[count] = x[x.size - 1]
    kept, last, way, finite = one, out[0], 0, abs(out[0]) < np.inf
    for i in range(1, np.int64(count) + 1):
        value = out[i]
        finite &= abs(value) < np.inf
        step = int(value > last) - int(value < last)
        out[kept] = last
        kept += np.uint64(step * way < 0)
        way, last = step if step else way, value
    out[kept] = last
    return int(np.int64(kept)) + 1 if finite else 0


@kernel
def count(points: Array, cycles: Array) -> int:
    """Fill rows of `cycles` with range, mean and count, using `points` up as the stack."""
    found = bottom = top = 0
    for i in range(points.size):
        newest = points[i]
        while top - bottom >= 2:
            older, old = points[top - 2], points[top - 1]
            if abs(newest - old) < abs(old - older):
                break
            cycles[0, found], cycles[1, found] = abs(old - older), 0.5 * (old + older)
            if top - bottom == 2:  # The range holds the starting point, which moves on.
                cycles[2, found], bottom = 0.5, bottom + 1
            else:
                cycles[2, found], top = 1.0, top - 2
            found += 1
        points[top] = newest
        top += 1
    for i in range(bottom, top - 1):
        cycles[0, found] = abs(points[i + 1] - points[i])
        cycles[1, found], cycles[2, found] = 0.5 * (points[i + 1] + points[i]), 0.5
        found += 1
    return found


@reduction
def damage(ranges: Array, counts: Array, slope: float) -> float:
    """Σ count · range^slope."""
    total = 0.0
    for i in range(ranges.size):
        size = exp(slope * log(max(ranges[i], _TINY)))
        total += counts[i] * size if ranges[i] > 0 else 0.0
    return total
