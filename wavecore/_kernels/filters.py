"""The inner loops of streams: mixing sources, changing the sampling rate, and blending."""

from __future__ import annotations

import math

import numpy as np

from wavecore._kernels.jit import kernel
from wavecore._support.types import Array

RATE_TAPS = 20  # coarse samples that the filter for a change of rate spans
MIX_TILE = 128  # bins, for which all the sources fit the first cache

_TILE = 256  # coarse samples that are filtered at once
_REAL, _IMAGINARY = range(2)
_TINY = 1e-300  # keeps a calm sea from giving 0/0


@kernel
def tile(values: Array, out: Array, row: int, source: int) -> None:
    """Put a complex spectrum, viewed as reals, into out[:, row, source], as `mix` takes it."""
    for t in range(out.shape[0]):
        part = values[2 * MIX_TILE * t : 2 * MIX_TILE * (t + 1)]
        out_re = out[t, row, source, _REAL]
        out_im = out[t, row, source, _IMAGINARY]
        for j in range(part.size // 2):
            re = part[2 * j]
            im = part[2 * j + 1]
            out_re[j] = re
            out_im[j] = im


@kernel
def mix(gains: Array, noise: Array, out: Array) -> None:
    """out[block, channel] = Σ gain[channel, source] · noise[block, source], in each bin.

    The bins are split into tiles, so that the gains are read in order and once for all blocks:

        gains   (tiles, channels, sources, 2, MIX_TILE), with real and imaginary parts apart
        noise   (tiles, blocks, sources, 2, MIX_TILE)
        out     (blocks, channels, 2 · bins), complex viewed as reals
    """
    tiles, channels, sources, _, width = gains.shape
    total_re = np.empty(width, gains.dtype)
    total_im = np.empty(width, gains.dtype)
    for t in range(tiles):
        for channel in range(channels):
            for block in range(out.shape[0]):
                for j in range(width):
                    total_re[j] = total_im[j] = 0.0
                for source in range(sources):
                    for j in range(width):
                        noise_re = noise[t, block, source, _REAL, j]
                        noise_im = noise[t, block, source, _IMAGINARY, j]
                        gain_re = gains[t, channel, source, _REAL, j]
                        gain_im = gains[t, channel, source, _IMAGINARY, j]
                        total_re[j] += noise_re * gain_re - noise_im * gain_im
                        total_im[j] += noise_re * gain_im + noise_im * gain_re
                part = out[block, channel, 2 * MIX_TILE * t : 2 * MIX_TILE * (t + 1)]
                for j in range(part.size // 2):
                    re = total_re[j]
                    im = total_im[j]
                    part[2 * j] = re
                    part[2 * j + 1] = im


@kernel
def decimate(fine: Array, weights: Array, out: Array) -> None:
    """Low-pass and thin a record by a polyphase filter, whose `weights` are (factor, RATE_TAPS).

    out[m] = Σ weights[phase, tap] · fine[(m + tap)·factor + phase]
    """
    factor = weights.shape[0]
    contiguous = np.empty(_TILE + RATE_TAPS)
    for start in range(0, out.size, _TILE):
        total = out[start : start + _TILE]
        total[:] = 0.0
        for phase in range(factor):
            taps = weights[phase]
            strided = fine[start * factor + phase :: factor]
            for m in range(total.size + RATE_TAPS - 1):
                contiguous[m] = strided[m]
            for m in range(total.size):
                value = total[m]
                for tap in range(RATE_TAPS):
                    value += taps[tap] * contiguous[m + tap]
                total[m] = value


@kernel
def interpolate(coarse: Array, weights: Array, out: Array) -> None:
    """Raise a record's rate by a polyphase filter, whose `weights` are (factor, RATE_TAPS).

    out[m, phase] = Σ weights[phase, tap] · coarse[m + tap]
    """
    contiguous = np.empty(_TILE)
    taps = np.empty(RATE_TAPS)
    for start in range(0, out.shape[0], _TILE):
        part = out[start : start + _TILE]
        near = coarse[start:]
        for phase in range(weights.shape[0]):
            taps[:] = weights[phase]  # A copy cannot overlap the results, so it stays in registers.
            for m in range(part.shape[0]):
                value = 0.0
                for tap in range(RATE_TAPS):
                    value += taps[tap] * near[m + tap]
                contiguous[m] = value
            for m in range(part.shape[0]):
                part[m, phase] = contiguous[m]


@kernel
def blend(parts: Array, elapsed: float, span: float, variances: Array, out: Array) -> None:
    """Pass from the record parts[0] to parts[1], with any parts[2] greatest in between.

    Sample i has the weight w = (elapsed + i)/span, and the blend is

        (1 - w) parts[0] + w parts[1] + √(w(1 - w)) parts[2].

    `variances` are those of the two ends, and what their blend lacks over w(1 - w). A gain makes up
    for that, so that the variance passes from one end to the other in a straight line.
    """
    variance_before = variances[0]
    variance_after = variances[1]
    shortfall = variances[2]
    before = parts[0]
    after = parts[1]
    between = parts[-1]
    has_between = parts.shape[0] > 2
    weight_per_sample = 1 / span
    for i in range(out.size):
        weight = (elapsed + i) * weight_per_sample
        overlap = weight * (1 - weight)
        value = before[i] + weight * (after[i] - before[i])
        if has_between:
            value += math.sqrt(max(overlap, 0.0)) * between[i]
        wanted_variance = variance_before + weight * (variance_after - variance_before)
        blended_variance = max(wanted_variance - overlap * shortfall, _TINY)
        out[i] = value * math.sqrt(max(wanted_variance, 0.0) / blended_variance)
