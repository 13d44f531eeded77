"""The steps of a non-uniform FFT in two dimensions, each on a few rows that fit the cache.

The caller runs `spread_rows`, a complex transform of each row, `turn_rows`, `fold_rows`, a real
transform of each row, and `deconvolve_rows`. The method in one dimension is in `sums`.
"""

from __future__ import annotations

import numpy as np

from wavecore._kernels.jit import kernel
from wavecore._kernels.primitives import SPREAD_WIDTH, add_run
from wavecore._kernels.sums import MARGIN, copy_around_zero
from wavecore._support.types import Array

_ALONG, _ACROSS = range(2)  # the two directions: along a row of the grid, and across the rows


@kernel
def spread_rows(
    strength: Array, cells: Array, weights: Array, below: Array, first: int, rows: Array
) -> None:
    """Fill `rows` with the grid's rows from `first` on. Each is periodic, and row MARGIN is cell 0.

    `strength` is each wave's complex amplitude. `cells` is (2, waves) and `weights` is
    (2, waves · SPREAD_WIDTH), along the rows and then across them. The waves ascend in their cells
    across the rows, and `below[c]` of them lie under cell c.
    """
    size = rows.shape[1]
    padded = np.empty(size + 2 * MARGIN, np.complex128)
    shares = np.empty(2 * strength.size)  # what each wave gives to a row, viewed as reals
    weights_along = weights[_ALONG]
    weights_across = weights[_ACROSS]
    for r in range(rows.shape[0]):
        row = first + r
        padded[:] = 0.0
        for k in range(below[max(row - SPREAD_WIDTH, 0)], below[row]):
            rows_past_first = row - 1 - cells[_ACROSS, k]
            share = strength[k] * weights_across[k * SPREAD_WIDTH + rows_past_first]
            shares[2 * k] = share.real
            shares[2 * k + 1] = share.imag
            add_run(padded, cells[_ALONG, k] + 1, weights_along, shares, k, k + 1)

        for j in range(MARGIN):  # Each margin wraps round to the other end.
            padded[size + j] += padded[j]
            padded[MARGIN + j] += padded[MARGIN + size + j]
        period = padded[MARGIN:]
        out = rows[r]
        for j in range(size):
            out[j] = period[j]


@kernel
def turn_rows(rows: Array, gain: Array, first: int, columns: Array) -> None:
    """Copy the points around zero of periodic rows, times `gain`, into columns from `first` on."""
    half = gain.size // 2
    for i in range(columns.shape[0]):
        from_zero = i - half
        point = np.uint64(from_zero if from_zero >= 0 else from_zero + rows.shape[1])
        scale = gain[i]
        out = columns[i, first:]
        for r in range(rows.shape[0]):
            value = rows[r, point]
            out[r] = complex(value.real * scale, value.imag * scale)


@kernel
def fold_rows(padded: Array, spectra: Array) -> None:
    """Make half-spectra of rows that start MARGIN below 0, and may end early or pass Nyquist.

    What lies past either end is added, conjugated, to its mirror image.
    """
    nyquist = spectra.shape[1] - 1
    for r in range(padded.shape[0]):
        from_zero = padded[r, MARGIN:]
        spectrum = spectra[r]
        count = min(from_zero.size, spectrum.size)
        for j in range(count):
            spectrum[j] = from_zero[j]
        spectrum[count:] = 0.0
        for j in range(MARGIN + 1):
            spectrum[j] += padded[r, MARGIN - j].conjugate()
            if nyquist + j < from_zero.size:
                spectrum[nyquist - j] += from_zero[nyquist + j].conjugate()


@kernel
def deconvolve_rows(rows: Array, gain: Array, out: Array, top: int, left: int, count: int) -> None:
    """Copy the points around zero of `count` periodic rows, times `gain`, to out[top:, left:]."""
    for r in range(count):
        copy_around_zero(rows[r], gain, out[top + r, left : left + gain.size])
