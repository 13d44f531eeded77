"""Welch's estimate of a spectrum from measured stretches of a record."""

from __future__ import annotations

import functools
from collections.abc import Sequence

import numpy as np

from wavecore import _fft
from wavecore._kernels import crossings
from wavecore._support import checks
from wavecore._support.types import Array

_PERIODS_A_SEGMENT = 24  # which resolves JONSWAP's peak with three bands
_FEWEST_PERIODS = 10
_MOSTLY_LONG = 0.8  # If whole segments hold less of a record than this, the rest are used too.


@functools.lru_cache(maxsize=16)
def _hann(length: int) -> Array:
    return np.hanning(length + 1)[:-1]


def periodogram(stretches: Sequence[Array], length: int) -> Array:
    """The summed power of Hann segments that overlap by half or more, from the first harmonic."""
    window = _hann(length)
    power = np.zeros(length // 2 + 1)
    long = sum(stretch.size for stretch in stretches if stretch.size >= length)
    broken = long < _MOSTLY_LONG * sum(stretch.size for stretch in stretches)
    for stretch in stretches:
        if stretch.size >= length:
            count = 1 + -(-(stretch.size - length) // (length // 2))
            plan = _fft.plan(_fft.Forward, length)
            segment, pairs = plan.source[0], plan.target[0].view(float)
            for start in np.linspace(0, stretch.size - length, count).astype(int).tolist():
                np.multiply(stretch[start : start + length], window, out=segment)
                plan.execute()
                crossings.add_power(pairs, power)
        elif broken:
            power += np.abs(_fft.rfft(stretch * np.hanning(stretch.size), length)) ** 2
    power[[0, -1]] /= 2
    power[1] += power[0]
    return power[1:]


def welch(stretches: Sequence[Array], dt: float, resolution: float | None) -> tuple[Array, Array]:
    """Frequencies and densities whose band sum is the mean square of centred stretches."""
    count = sum(stretch.size for stretch in stretches)
    longest = max(stretch.size for stretch in stretches)
    variance = sum(stretch @ stretch for stretch in stretches) / count
    if not any(np.ptp(stretch) for stretch in stretches):
        raise ValueError("elevation is constant, so it has no spectrum")
    if longest < count / 4:  # Many short stretches are padded, to a length that suits them all.
        longest = min(count, 8 * longest)
    pilot = max(longest // 8, 4) * 2
    period = pilot / (1 + np.argmax(periodogram(stretches, pilot)))  # in samples
    if count < _FEWEST_PERIODS * period:
        checks.warn(
            f"the record of {count * dt:g} s is under {_FEWEST_PERIODS} times its peak period "
            f"(about {period * dt:.3g} s), too short to resolve the peak"
        )
    if resolution is None:
        length = int(max(min(_PERIODS_A_SEGMENT * period, longest / 2), 8))
    else:
        length = round(1 / (checks.positive("resolution", resolution) * dt))
        if not 4 <= length <= longest:
            raise ValueError(
                f"resolution must be between {1 / (longest * dt):g} and {0.25 / dt:g} Hz "
                f"for this record, got {resolution:g}"
            )
    length -= length % 2
    power = periodogram(stretches, length)
    step = 1 / (length * dt)
    return step * np.arange(1, power.size + 1), power * (variance / (power.sum() * step))
