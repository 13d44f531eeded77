"""Welch's estimate of a spectrum from measured stretches of a record."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from wavecore import _fft
from wavecore._support import checks
from wavecore._support.types import Array


def _average(stretches: Sequence[Array], length: int) -> Array:
    """The mean periodogram of Hann segments that overlap by half or more and use every sample."""
    window = np.hanning(length + 1)[:-1]
    power = np.zeros(length // 2 + 1)
    for stretch in stretches:
        if stretch.size < length:
            continue
        count = 1 + -(-(stretch.size - length) // (length // 2))
        for start in np.linspace(0, stretch.size - length, count).astype(int):
            power += np.abs(_fft.rfft(stretch[start : start + length] * window)) ** 2
    power[[0, -1]] /= 2
    power[1] += power[0]
    return power[1:]


def welch(stretches: Sequence[Array], dt: float, resolution: float | None) -> tuple[Array, Array]:
    """Frequencies and densities whose band sum is the variance of the stretches."""
    stretches = [stretch - stretch.mean() for stretch in stretches]
    count = sum(stretch.size for stretch in stretches)
    longest = max(stretch.size for stretch in stretches)
    variance = sum(stretch @ stretch for stretch in stretches) / count
    if not any(np.ptp(stretch) for stretch in stretches):
        raise ValueError("elevation is constant, so it has no spectrum")
    pilot = max(longest // 8, 4) * 2
    period = pilot / (1 + np.argmax(_average(stretches, pilot)))  # in samples
    if count < 10 * period:
        checks.warn(
            f"the record of {count * dt:g} s is under 10 times its peak period (about "
            f"{period * dt:.3g} s), too short to resolve the peak"
        )
    if resolution is None:
        length = int(max(min(24 * period, longest / 2), 8))
    else:
        length = round(1 / (checks.positive("resolution", resolution) * dt))
        if not 4 <= length <= longest:
            raise ValueError(
                f"resolution must be between {1 / (longest * dt):g} and {0.25 / dt:g} Hz "
                f"for this record, got {resolution:g}"
            )
    length -= length % 2
    power = _average(stretches, length)
    step = 1 / (length * dt)
    return step * np.arange(1, power.size + 1), power * (variance / (power.sum() * step))
