"""The recursions of linear prediction for a stationary series: Levinson's, Trench's and Burg's.

T is the symmetric Toeplitz matrix of the autocovariance, T[i, j] = auto[|i - j|]. The forward
filter f has f[0] = 1 and solves T f = (error, 0, ..., 0), where `error` is the variance of a
forecast one step ahead. The backward filter is f reversed, and solves T b = (0, ..., 0, error).
"""

from __future__ import annotations

import numpy as np

from wavecore._kernels.jit import inline, kernel, reduction
from wavecore._support.types import Array


@reduction
def _dot(a: Array, b: Array) -> float:
    """Over the length of `b`; `a` may be longer."""
    total = 0.0
    for i in range(b.size):
        total += a[i] * b[i]
    return total


@inline
def _copy(out: Array, source: Array) -> None:
    """Over the length of `out`. numba compiles a loop far sooner than an assignment to a slice."""
    for i in range(out.size):
        out[i] = source[i]


@inline
def _add_multiple(out: Array, first: Array, factor: float, second: Array) -> None:
    """out = first + factor · second, over the length of `out`."""
    for i in range(out.size):
        out[i] = first[i] + factor * second[i]


@inline
def _reflect(forward: Array, backward: Array, reflection: float) -> None:
    """A stage of the lattice: each gains `reflection` times the other, over `backward`'s length."""
    for i in range(backward.size):
        ahead = forward[i]
        behind = backward[i]
        forward[i] = ahead + reflection * behind
        backward[i] = behind + reflection * ahead


@kernel
def shifted_toeplitz(auto: Array, cross: Array, weights: Array) -> None:
    """Solve T·weights[lead] = cross[lead : lead + n] for every row of `weights`.

    Levinson's recursion solves the first. Each later right-hand side is the one before, shifted,
    so its solution follows in O(n): drop the newest sample, then add an oldest.
    """
    leads, n = weights.shape
    reversed_auto = np.empty(n)
    for i in range(n):
        reversed_auto[i] = auto[n - 1 - i]

    # Levinson's recursion takes in one more row and column of T at each order.
    forward = np.zeros(n + 1)
    forward[0] = 1.0
    backward = np.zeros(n + 1)
    backward[n - 1] = 1.0  # It grows leftwards, so that it never has to be moved.
    error = auto[0]
    solution = np.zeros(n + 1)
    solution[0] = cross[0] / error
    for order in range(1, n):
        new_row = reversed_auto[n - 1 - order : n - 1]
        backward_so_far = backward[n - 1 - order : n]
        reflection = -_dot(forward, new_row) / error
        _reflect(forward, backward_so_far, reflection)
        error *= 1.0 - reflection * reflection
        gain = (cross[order] - _dot(solution, new_row)) / error
        for i in range(order + 1):
            solution[i] += gain * backward_so_far[i]
    _copy(weights[0], solution)

    last_row = reversed_auto[: n - 1]
    without_newest = np.zeros(n)
    for lead in range(1, leads):
        previous = weights[lead - 1]
        _add_multiple(without_newest[: n - 1], previous[1:], -previous[0], forward[1:])
        gain = (cross[lead + n - 1] - _dot(without_newest, last_row)) / error
        _add_multiple(weights[lead], without_newest, gain, backward)


@kernel
def toeplitz_inverse(first: Array, out: Array) -> None:
    """The whole inverse of T from the inverse's `first` row, by Trench's recursion.

    out[i, j] = out[i - 1, j - 1] + (first[i] first[j] - first[n - i] first[n - j]) / first[0]
    """
    n = first.size
    forward = first[1:].copy()
    backward = first[:0:-1].copy()
    _copy(out[0], first)
    for i in range(1, (n + 1) // 2):
        row = out[i]
        above = out[i - 1]
        forward_gain = forward[i - 1] / first[0]
        backward_gain = backward[i - 1] / first[0]
        row[0] = first[i]
        for j in range(n - 1):
            row[j + 1] = above[j] + forward_gain * forward[j] - backward_gain * backward[j]

    # The lower half is the upper half turned round.
    for i in range(n // 2):
        upper = out[i]
        lower = out[n - 1 - i]
        for j in range(n):
            lower[j] = upper[n - 1 - j]


@reduction
def burg(records: Array, reflections: Array) -> None:
    """Burg's reflection coefficients, pooled over the rows of `records`.

    With f and b the errors of the forward and backward forecasts of the order before,

        reflection = -2 Σ f b / Σ (f² + b²).
    """
    rows, n = records.shape
    forward_errors = records.copy()
    backward_errors = records.copy()
    for order in range(1, reflections.size + 1):
        products = 0.0
        squares = 0.0
        for row in range(rows):
            forward = forward_errors[row][order:]
            backward = backward_errors[row][: n - order]
            for i in range(forward.size):
                products += forward[i] * backward[i]
                squares += forward[i] * forward[i] + backward[i] * backward[i]
        reflection = -2.0 * products / squares
        reflections[order - 1] = reflection
        for row in range(rows):
            forward = forward_errors[row][order:]
            _reflect(forward, backward_errors[row][: forward.size], reflection)
