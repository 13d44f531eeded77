"""The predictor's step: store a sample, gather the features of the history, and weigh them.

The history is two arrays, which saved predictors hold too:

    ring    (2·length + 1, sensors). The last `length` samples, newest first from row
            state[POSITION] on. Each is stored twice, `length` rows apart, so that they can be read
            in one run. The last row keeps the latest readings as they came, stuck or not.
    state   The integers named below, and then for each sensor the number of times that it has
            stood still while another sensor moved.

Feature j·sensors + s is the mean of sensor s over the ages edges[j] to edges[j + 1], in samples,
less the sensor's level. `level` has a value for each feature.
"""

from __future__ import annotations

import math

import numpy as np

from wavecore._kernels.jit import inline, kernel, reduction
from wavecore._support.types import Array

POSITION = 0  # the ring's row of the newest sample
SEEN = 1  # samples taken so far
CLEAN = 2  # samples taken since the last missing or stuck reading
STUCK_AFTER = 3  # the number of unchanged readings at which a sensor counts as stuck
STATE_SIZE = 4

_LARGEST_READING = 1e100  # Anything larger is taken as missing, so that sums cannot overflow.


@inline
def _push(sample: Array, ring: Array, state: Array) -> None:
    """Make `sample` the newest row of the ring.

    A sensor that stands still while another moves has stuck, and its readings since it stopped
    become NaN. If all stand still, the sea may simply be calm.
    """
    length = ring.shape[0] // 2
    latest = 2 * length
    sensors = ring.shape[1]
    newest = state[POSITION] - 1 if state[POSITION] else length - 1
    state[POSITION] = newest
    state[SEEN] += 1
    state[CLEAN] += 1

    any_moved = False
    for sensor in range(sensors):
        any_moved |= abs(sample[sensor] - ring[latest, sensor]) > 0.0

    for sensor in range(sensors):
        reading = sample[sensor]
        unchanged = state[STATE_SIZE + sensor]
        if reading != ring[latest, sensor]:
            unchanged = 0
        elif any_moved:
            unchanged += 1
        state[STATE_SIZE + sensor] = unchanged
        ring[newest, sensor] = ring[newest + length, sensor] = ring[latest, sensor] = reading

        if unchanged < state[STUCK_AFTER] and abs(reading) < _LARGEST_READING:
            continue
        state[CLEAN] = 0
        newly_stuck = any_moved and unchanged == state[STUCK_AFTER]
        spoiled = min(unchanged, length) if newly_stuck else 1
        for age in range(spoiled):
            row = (newest + age) % length
            ring[row, sensor] = ring[row + length, sensor] = math.nan


@inline
def _gather(ring: Array, state: Array, edges: Array, level: Array, features: Array) -> None:
    """Fill in the features of the history as it stands."""
    sensors = ring.shape[1]
    spans = edges.size - 1
    history = ring[state[POSITION] :].reshape(-1)
    if edges[spans] == spans:  # Each span is a single sample.
        for i in range(spans * sensors):
            features[i] = history[i] - level[i]
        return
    for j in range(spans):
        width = edges[j + 1] - edges[j]
        span = history[edges[j] * sensors : edges[j + 1] * sensors]
        for sensor in range(sensors):
            total = 0.0
            for age in range(width):
                total += span[np.uint64(age * sensors + sensor)]
            features[j * sensors + sensor] = total / width - level[sensor]


@reduction
def multiply(weights: Array, features: Array, offset: Array, backwards: bool, out: Array) -> None:
    """out = weights @ features + offset, four rows at a time so that they share each feature.

    Alternate calls run `backwards`, so each starts on the rows that are still in the cache.
    """
    last_row = weights.shape[0] - 1
    last_group = last_row // 4
    for done in range(last_group + 1):
        group = last_group - done if backwards else done
        # A group that is not full repeats the last row.
        row0 = 4 * group
        row1 = min(row0 + 1, last_row)
        row2 = min(row0 + 2, last_row)
        row3 = min(row0 + 3, last_row)
        weights0 = weights[row0]
        weights1 = weights[row1]
        weights2 = weights[row2]
        weights3 = weights[row3]
        total0 = total1 = total2 = total3 = 0.0
        for column in range(weights.shape[1]):
            feature = features[column]
            total0 += weights0[column] * feature
            total1 += weights1[column] * feature
            total2 += weights2[column] * feature
            total3 += weights3[column] * feature
        out[row3] = total3 + offset[row3]
        out[row2] = total2 + offset[row2]
        out[row1] = total1 + offset[row1]
        out[row0] = total0 + offset[row0]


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
    length = edges[edges.size - 1]
    if state[CLEAN] < min(state[SEEN], length):
        return False
    backwards = state[SEEN] % 2 == 1
    multiply(weights, features, offset, backwards, out)
    return True


@kernel
def feature_rows(
    samples: Array, ring: Array, state: Array, edges: Array, level: Array, out: Array
) -> None:
    """Take each row of `samples` in turn, and put the features that follow it in a row of `out`."""
    for i in range(samples.shape[0]):
        _push(samples[i], ring, state)
        _gather(ring, state, edges, level, out[i])
