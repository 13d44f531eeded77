"""The steps of a non-uniform FFT in two dimensions, each on a few rows that fit the cache."""

from __future__ import annotations

import numpy as np

from wavecore._kernels.jit import kernel
from wavecore._kernels.primitives import SPREAD_WIDTH, add_run
from wavecore._kernels.sums import MARGIN
from wavecore._support.types import Array


@kernel
def spread_rows(
    strength: Array, cells: Array, weights: Array, below: Array, first: int, rows: Array
) -> None:
    """Fill the rows of the grid from `first` on. Each is periodic, and row MARGIN is cell 0.

    `cells` and `weights` are those along a row and then those across the rows. The waves ascend in
    the latter, and `below[c]` of them lie under cell c.
    """
    size = rows.shape[1]
    line, pairs = np.empty(size + 2 * MARGIN, np.complex128), np.empty(2 * strength.size)
    along, across = weights[0], weights[1]
    for r in range(rows.shape[0]):
        row, out = first + r, rows[r]
        line[:] = 0.0
        for k in range(below[max(row - SPREAD_WIDTH, 0)], below[row]):
            value = strength[k] * across[k * SPREAD_WIDTH + row - 1 - cells[1, k]]
            pairs[2 * k], pairs[2 * k + 1] = value.real, value.imag
            add_run(line, cells[0, k] + 1, along, pairs, k, k + 1)
        for j in range(MARGIN):
            line[size + j] += line[j]
            line[MARGIN + j] += line[MARGIN + size + j]
        middle = line[MARGIN:]
        for j in range(size):
            out[j] = middle[j]


@kernel
def turn_rows(rows: Array, gain: Array, first: int, columns: Array) -> None:
    """Copy the points around zero of periodic rows, times `gain`, into columns from `first` on."""
    half = gain.size // 2
    for i in range(columns.shape[0]):
        point = np.uint64(i - half if i >= half else i - half + rows.shape[1])
        out, scale = columns[i, first:], gain[i]
        for r in range(rows.shape[0]):
            value = rows[r, point]
            out[r] = complex(value.real * scale, value.imag * scale)


@kernel
def fold_rows(padded: Array, spectra: Array) -> None:
    """Make half-spectra of rows that overhang 0 by MARGIN, and may end early or pass Nyquist."""
    nyquist = spectra.shape[1] - 1
    for r in range(padded.shape[0]):
        line, out = padded[r, MARGIN:], spectra[r]
        count = min(line.size, out.size)
        for j in range(count):
            out[j] = line[j]
        out[count:] = 0.0
        for j in range(MARGIN + 1):
            out[j] += padded[r, MARGIN - j].conjugate()
            if nyquist + j < line.size:
                out[nyquist - j] += line[nyquist + j].conjugate()


@kernel
def deconvolve_rows(rows: Array, gain: Array, out: Array, top: int, left: int, count: int) -> None:
    """Copy the points around zero of `count` periodic rows, times `gain`, to a corner of `out`."""
    half = gain.size // 2
    for r in range(count):
        row, line = rows[r], out[top + r, left : left + gain.size]
        before = row[row.size - half :]
        for i in range(min(half, line.size)):
            line[i] = before[i] * gain[i]
        after, later_gain = line[half:], gain[half:]
        for i in range(after.size):
            after[i] = row[i] * later_gain[i]
