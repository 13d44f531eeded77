"""The predictor's history, its matrix-vector step, and Toeplitz solvers."""

from __future__ import annotations

import math

import numpy as np

from wavecore._kernels.jit import inline, kernel, reduction
from wavecore._support.types import Array

# Entries of the integer `state`. After them comes a count of unchanged readings for each sensor.
POSITION, SEEN, CLEAN, STUCK_AFTER, STATE_SIZE = range(5)


@inline
def _push(sample: Array, ring: Array, state: Array) -> None:
    """Make `sample` the newest row of the ring, which is stored twice so that it reads in one run.

    Its last row keeps the previous readings. A sensor that stands still while another moves has
    stuck, and the readings since it stopped become NaN.
    """
    length, sensors = ring.shape[0] // 2, ring.shape[1]
    at = state[POSITION] - 1 if state[POSITION] else length - 1
    state[POSITION] = at
    state[SEEN] += 1
    state[CLEAN] += 1
    moved = False
    for s in range(sensors):
        moved |= abs(sample[s] - ring[2 * length, s]) > 0.0
    for s in range(sensors):
        still = state[STATE_SIZE + s] + moved if sample[s] == ring[2 * length, s] else 0
        newly_stuck = still == state[STUCK_AFTER] and moved
        state[STATE_SIZE + s] = still
        ring[at, s] = ring[at + length, s] = ring[2 * length, s] = sample[s]
        if still >= state[STUCK_AFTER] or not abs(sample[s]) < 1e100:
            state[CLEAN] = 0
            for age in range(min(still, length) if newly_stuck else 1):
                row = (at + age) % length
                ring[row, s] = ring[row + length, s] = math.nan


@inline
def _gather(ring: Array, state: Array, edges: Array, level: Array, features: Array) -> None:
    """Features, newest first: each sensor's mean over ages edges[j] to edges[j + 1], less level."""
    sensors, count = ring.shape[1], edges.size - 1
    window = ring[state[POSITION] :].reshape(-1)
    if edges[count] == count:
        for i in range(count * sensors):
            features[i] = window[i] - level[i]
        return
    for j in range(count):
        block = window[edges[j] * sensors : edges[j + 1] * sensors]
        for s in range(sensors):
            total = 0.0
            for age in range(edges[j + 1] - edges[j]):
                total += block[np.uint64(age * sensors + s)]
            features[j * sensors + s] = total / (edges[j + 1] - edges[j]) - level[s]


@reduction
def multiply(weights: Array, features: Array, offset: Array, backwards: bool, out: Array) -> None:
    """out = weights @ features + offset, four rows at a time.

    Alternate calls run `backwards`, so each starts on the rows that are still in the cache.
    """
    last = weights.shape[0] - 1
    for group in range(last // 4 + 1):
        i = 4 * (last // 4 - group if backwards else group)
        j, k, m = min(i + 1, last), min(i + 2, last), min(i + 3, last)
        a, b, c, d = weights[i], weights[j], weights[k], weights[m]
        ta = tb = tc = td = 0.0
        for column in range(weights.shape[1]):
            x = features[column]
            ta += a[column] * x
            tb += b[column] * x
            tc += c[column] * x
            td += d[column] * x
        out[m], out[k] = td + offset[m], tc + offset[k]
        out[j], out[i] = tb + offset[j], ta + offset[i]


@kernel
def step(
    sample: Array,
    ring: Array,
    state: Array,
    edges: Array,
    level: Array,
    features: Array,
    weights: Array,
    offset: Array,
    out: Array,
) -> bool:
    """Take a sample and forecast. False, with `out` unset, if the history has a gap."""
    _push(sample, ring, state)
    _gather(ring, state, edges, level, features)
    if state[CLEAN] < min(state[SEEN], edges[edges.size - 1]):
        return False
    multiply(weights, features, offset, state[SEEN] % 2 == 1, out)
    return True


@kernel
def feature_rows(
    samples: Array, ring: Array, state: Array, edges: Array, level: Array, out: Array
) -> None:
    """Take each row of `samples` in turn, and give the features that follow it."""
    for i in range(samples.shape[0]):
        _push(samples[i], ring, state)
        _gather(ring, state, edges, level, out[i])


@reduction
def _dot(a: Array, b: Array) -> float:
    total = 0.0
    for i in range(b.size):
        total += a[i] * b[i]
    return total


@inline
def _add_multiple(out: Array, first: Array, factor: float, second: Array) -> None:
    for i in range(out.size):
        out[i] = first[i] + factor * second[i]


@kernel
def shifted_toeplitz(auto: Array, cross: Array, weights: Array) -> None:
    """Solve T·weights[l] = cross[l : l + n] for every l, where T[i, j] = auto[|i - j|].

    Levinson's recursion solves the first. Each later right-hand side is the one before, shifted,
    so its solution follows in O(n): drop the newest sample, then add an oldest.
    """
    leads, n = weights.shape
    reverse = np.empty(n)
    for i in range(n):
        reverse[i] = auto[n - 1 - i]
    forward, backward, solution = np.zeros(n + 1), np.zeros(n + 1), np.zeros(n + 1)
    forward[0] = backward[n - 1] = 1.0  # The backward filter grows leftwards.
    error = auto[0]
    solution[0] = cross[0] / error
    for m in range(1, n):
        row, back = reverse[n - 1 - m : n - 1], backward[n - 1 - m : n]
        reflection = -_dot(forward, row) / error
        for i in range(m + 1):
            ahead, behind = forward[i], back[i]
            forward[i], back[i] = ahead + reflection * behind, behind + reflection * ahead
        error *= 1.0 - reflection * reflection
        gain = (cross[m] - _dot(solution, row)) / error
        for i in range(m + 1):
            solution[i] += gain * back[i]
    shorter = np.zeros(n)
    _add_multiple(weights[0], solution, 0.0, solution)
    for lead in range(1, leads):
        previous = weights[lead - 1]
        _add_multiple(shorter[: n - 1], previous[1:], -previous[0], forward[1:])
        gain = (cross[lead + n - 1] - _dot(shorter, reverse[: n - 1])) / error
        _add_multiple(weights[lead], shorter, gain, backward)


@kernel
def toeplitz_inverse(first: Array, out: Array) -> None:
    """The inverse of a symmetric Toeplitz matrix from its `first` row, by Trench's recursion.

    The lower half is the upper half turned round.
    """
    n = first.size
    ahead, behind = first[1:].copy(), first[:0:-1].copy()
    _add_multiple(out[0], first, 0.0, first)
    for i in range(1, (n + 1) // 2):
        row, above = out[i], out[i - 1]
        a, b = ahead[i - 1] / first[0], behind[i - 1] / first[0]
        row[0] = first[i]
        for j in range(n - 1):
            row[j + 1] = above[j] + a * ahead[j] - b * behind[j]
    for i in range(n // 2):
        row, mirror = out[n - 1 - i], out[i]
        for j in range(n):
            row[j] = mirror[n - 1 - j]


@reduction
def burg(records: Array, reflections: Array) -> None:
    """Burg's reflection coefficients, pooled over the rows of `records`."""
    forward, backward = records.copy(), records.copy()
    n = records.shape[1]
    for order in range(reflections.size):
        together = apart = 0.0
        for row in range(records.shape[0]):
            f, b = forward[row][order + 1 :], backward[row][: n - order - 1]
            for i in range(f.size):
                together += f[i] * b[i]
                apart += f[i] * f[i] + b[i] * b[i]
        k = -2.0 * together / apart
        reflections[order] = k
        for row in range(records.shape[0]):
            f, b = forward[row][order + 1 :], backward[row][: n - order - 1]
            for i in range(f.size):
                f[i], b[i] = f[i] + k * b[i], b[i] + k * f[i]
