"""Numbers as text."""

from __future__ import annotations

import numpy as np

from wavecore._kernels.jit import kernel
from wavecore._support.types import Array

WIDEST = 24  # bytes for a value and its separator


@kernel
def delimited(columns: Array, decimals: Array, separator: int, out: Array) -> int:
    """Write a line for each sample of `columns` into bytes; return how many bytes that took.

    Each column has its own number of decimals, and must be below 9e18 when scaled by them.
    """
    at, ten = 0, np.uint64(10)
    digits = np.empty(WIDEST, np.uint8)
    scale = 10.0**decimals
    for i in range(columns.shape[1]):
        for c in range(columns.shape[0]):
            value = np.rint(columns[c, i] * scale[c])
            if value != value:
                out[at], out[at + 1], out[at + 2] = 78, 97, 78  # NaN
                at += 3
            else:
                out[at] = 45  # a minus sign, which stays only if it is needed
                at += value < 0
                whole, count = np.uint64(abs(value)), 0
                while whole or count <= decimals[c]:
                    digits[count] = np.uint8(48) + np.uint8(whole % ten)
                    whole //= ten
                    count += 1
                for place in range(count - 1, -1, -1):
                    out[at] = digits[place]
                    out[at + 1] = 46
                    at += 2 if place == decimals[c] and place else 1
            out[at] = separator
            at += 1
        out[at - 1] = 10
    return at
