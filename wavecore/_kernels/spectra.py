"""The peaked spectral shape, and directions drawn from a tabulated spread."""

from __future__ import annotations

from wavecore._kernels.elementary import exp, log
from wavecore._kernels.jit import kernel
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
def invert_rows(cumulative: Array, rows: Array, chance: Array, out: Array) -> None:
    """Where each chance falls in its row of `cumulative`, as a fraction of the row's length."""
    sectors = cumulative.shape[1] - 1
    for i in range(chance.size):
        row = cumulative[rows[i]]
        low, span = 0, sectors
        while span > 1:
            half = span // 2
            low += half * (row[low + half] <= chance[i])
            span -= half
        out[i] = (low + (chance[i] - row[low]) / (row[low + 1] - row[low])) / sectors
