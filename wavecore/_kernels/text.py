"""Numbers as text."""

from __future__ import annotations

import math

import numpy as np

from wavecore._kernels.jit import inline, kernel
from wavecore._support.types import Array

WIDEST = 24  # bytes for a value and its separator

_NAN = tuple(b"NaN")
_MINUS = ord("-")
_POINT = ord(".")
_NEWLINE = ord("\n")
_ZERO = np.uint8(ord("0"))
_TEN = np.uint64(10)


@inline
def _write_number(scaled: float, decimals: int, digits: Array, out: Array, at: int) -> int:
    """Write the whole number `scaled`, over 10^decimals, at out[at]; return where it ends.

    `digits` is scratch, which receives the digits from the last to the first.
    """
    out[at] = _MINUS  # It is overwritten unless it is needed, which is quicker than a branch.
    if scaled < 0:
        at += 1

    rest = np.uint64(abs(scaled))
    count = 0
    while rest or count <= decimals:
        digits[np.uint64(count)] = _ZERO + np.uint8(rest % _TEN)
        rest //= _TEN
        count += 1

    for place in range(count - 1, -1, -1):
        out[np.uint64(at)] = digits[np.uint64(place)]
        at += 1
        if place == decimals and decimals > 0:
            out[np.uint64(at)] = _POINT
            at += 1
    return at


@kernel
def delimited(columns: Array, decimals: Array, separator: int, out: Array) -> int:
    """Write a line for each sample of `columns` into bytes; return how many bytes that took.

    `columns` is (columns, samples). Each has its own number of decimals, and must be below 9e18
    when it is scaled by them.
    """
    digits = np.empty(WIDEST, np.uint8)
    scale = 10.0**decimals
    at = 0
    for sample in range(columns.shape[1]):
        for column in range(columns.shape[0]):
            scaled = np.rint(columns[column, sample] * scale[column])
            if math.isnan(scaled):
                out[at], out[at + 1], out[at + 2] = _NAN
                at += len(_NAN)
            else:
                at = _write_number(scaled, decimals[column], digits, out, at)
            out[at] = separator
            at += 1
        out[at - 1] = _NEWLINE
    return at
