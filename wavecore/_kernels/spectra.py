"""The peaked spectral shape, and draws from and sums over a tabulated spread."""

from __future__ import annotations

import numpy as np

from wavecore._kernels.elementary import cos_sin_turns, exp, log
from wavecore._kernels.jit import kernel, reduction
from wavecore._support.types import Array


@kernel
def peak(
    frequency: Array, fp: float, level: float, n: float, m: float, log_gamma: float, out: Array
) -> None:
    """level · x^-n · exp((n/m)(1 - x^-m)) · γ^r, with x = f/fp and JONSWAP's r."""
    for start in range(0, frequency.size, 512):
        f, part = frequency[start : start + 512], out[start : start + 512]
        near = 0  # Beyond twice the peak frequency r is below 1e-26.
        for i in range(f.size):
            near += f[i] < 2 * fp
        if not near and n == 5.0 and m == 4.0:  # The usual tail needs no logarithm.
            for i in range(f.size):
                ratio = fp / f[i]
                fourth = (ratio * ratio) * (ratio * ratio)
                part[i] = level * fourth * ratio * exp(1.25 - 1.25 * fourth)
            continue
        for i in range(f.size):
            part[i] = log(min(max(f[i] * (1 / fp), 1e-30), 1e300))
        for i in range(f.size):
            part[i] = n / m * (1.0 - exp(min(-m * part[i], 600.0))) - n * part[i]
        for i in range(f.size if near and log_gamma else 0):
            offset = f[i] * (1 / fp) - 1.0
            narrowness = 0.5 / 0.07**2 if offset <= 0.0 else 0.5 / 0.09**2
            part[i] += log_gamma * exp(max(-offset * offset * narrowness, -60.0))
        for i in range(f.size):
            part[i] = level * exp(part[i])


@kernel
def invert_rows(
    cumulative: Array, guide: Array, edges: Array, rows: Array, chance: Array, out: Array
) -> None:
    """The angle at which each chance falls in its row of `cumulative`, given at `edges`.

    A row of `guide` has the sector that each of evenly spaced chances falls in.
    """
    one, steps = np.uint64(1), guide.shape[1]
    for i in range(chance.size):
        row, p = np.uint64(rows[i]), min(max(chance[i], 0.0), 1 - 1e-12)
        low = np.uint64(guide[row, np.uint64(np.int64(p * steps))])
        low += np.uint64(cumulative[row, low + one] <= p)  # Mostly enough, and it has no branch.
        while cumulative[row, low + one] <= p:
            low += one
        below, above = cumulative[row, low], cumulative[row, low + one]
        out[i] = edges[low] + (p - below) / (above - below) * (edges[low + one] - edges[low])


@reduction
def coherence(cycles: Array, paths: Array, even: Array, odd: Array, out: Array) -> None:
    """Σ even cos φ - i odd sin φ over directions, with φ = 2π cycles·path, as (cycles, lags).

    `paths` is (lags, directions). The weights have a row for each of `cycles`, or one for all.
    """
    for i in range(cycles.size):
        row = min(i, even.shape[0] - 1)
        on_cos, on_sin = even[row], odd[row]
        for lag in range(paths.shape[0]):
            path, k, re, im = paths[lag], cycles[i], 0.0, 0.0
            for j in range(path.size):
                cos, sin = cos_sin_turns(k * path[j])
                re, im = re + on_cos[j] * cos, im - on_sin[j] * sin
            out[i, lag] = complex(re, im)
