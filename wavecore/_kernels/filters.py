"""The inner loops of streams: mixing sources, changing the sampling rate, and blending."""

from __future__ import annotations

import math

import numpy as np

from wavecore._kernels.jit import kernel
from wavecore._support.types import Array

RATE_TAPS = 20  # coarse samples that the filter for a change of rate spans
MIX_TILE = 128  # bins, for which all the sources fit the first cache
_TILE = 256


@kernel
def tile(values: Array, out: Array, row: int, source: int) -> None:
    """Put a complex line, viewed as reals, into out[:, row, source], as `mix` takes it."""
    for t in range(out.shape[0]):
        pairs = values[2 * MIX_TILE * t : 2 * MIX_TILE * (t + 1)]
        re, im = out[t, row, source, 0], out[t, row, source, 1]
        for j in range(pairs.size // 2):
            re[j], im[j] = pairs[2 * j], pairs[2 * j + 1]


@kernel
def mix(gains: Array, noise: Array, out: Array) -> None:
    """out[b, c] = Σ gain[c, s] · noise[b, s] over the sources s, for each block b.

    `gains` is (tiles, channels, sources, 2, MIX_TILE), so that it is read in order and once for all
    blocks. `noise` is (tiles, blocks, sources, 2, MIX_TILE), and `out` is complex viewed as reals.
    """
    width = gains.shape[4]
    total_re, total_im = np.empty(width, gains.dtype), np.empty(width, gains.dtype)
    for t in range(gains.shape[0]):
        for c in range(gains.shape[1]):
            for b in range(out.shape[0]):
                for j in range(width):
                    total_re[j] = total_im[j] = 0.0
                for s in range(gains.shape[2]):
                    for j in range(width):
                        re, im = noise[t, b, s, 0, j], noise[t, b, s, 1, j]
                        gain_re, gain_im = gains[t, c, s, 0, j], gains[t, c, s, 1, j]
                        total_re[j] += re * gain_re - im * gain_im
                        total_im[j] += re * gain_im + im * gain_re
                pairs = out[b, c, 2 * MIX_TILE * t : 2 * MIX_TILE * (t + 1)]
                for j in range(pairs.size // 2):
                    pairs[2 * j], pairs[2 * j + 1] = total_re[j], total_im[j]


@kernel
def decimate(fine: Array, weights: Array, out: Array) -> None:
    """out[m] = Σ weights[p, j] · fine[(m + j)·factor + p]; `weights` is (factor, RATE_TAPS)."""
    factor, line = weights.shape[0], np.empty(_TILE + RATE_TAPS)
    for start in range(0, out.size, _TILE):
        total = out[start : start + _TILE]
        total[:] = 0.0
        for p in range(factor):
            row, phase = weights[p], fine[start * factor + p :: factor]
            for m in range(total.size + RATE_TAPS - 1):
                line[m] = phase[m]
            for m in range(total.size):
                value = total[m]
                for j in range(RATE_TAPS):
                    value += row[j] * line[m + j]
                total[m] = value


@kernel
def interpolate(coarse: Array, weights: Array, out: Array) -> None:
    """out[m, p] = Σ weights[p, j] · coarse[m + j]; `weights` is (factor, RATE_TAPS)."""
    line, row = np.empty(_TILE), np.empty(RATE_TAPS)
    for start in range(0, out.shape[0], _TILE):
        part, near = out[start : start + _TILE], coarse[start:]
        for p in range(weights.shape[0]):
            row[:] = weights[p]  # A copy cannot overlap the results, so it stays in registers.
            for m in range(part.shape[0]):
                value = 0.0
                for j in range(RATE_TAPS):
                    value += row[j] * near[m + j]
                line[m] = value
            for m in range(part.shape[0]):
                part[m, p] = line[m]


@kernel
def blend(parts: Array, elapsed: float, span: float, variances: Array, out: Array) -> None:
    """Pass from the first of `parts` to the second, with a third that is greatest in between.

    Sample i has the weight w = (elapsed + i)/span. `variances` are those of the two ends, and what
    their blend lacks over w(1 - w); a gain makes up for that.
    """
    first, second, cancelled = variances[0], variances[1], variances[2]
    before, after, crossing = parts[0], parts[1], parts[-1]
    crossed, rate = parts.shape[0] > 2, 1 / span
    for i in range(out.size):
        w = (elapsed + i) * rate
        value = before[i] + w * (after[i] - before[i])
        if crossed:
            value += math.sqrt(max(w * (1 - w), 0.0)) * crossing[i]
        wanted = first + w * (second - first)
        present = max(wanted - w * (1 - w) * cancelled, 1e-300)
        out[i] = value * math.sqrt(max(wanted, 0.0) / present)
