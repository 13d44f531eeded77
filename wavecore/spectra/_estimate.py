"""Welch's estimate of a spectrum from the unbroken stretches of a measured record."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wavecore import _fft
from wavecore._kernels import crossings
from wavecore._support import checks
from wavecore._support.types import Array

_PERIODS_A_SEGMENT = 24  # which resolves JONSWAP's peak with three bands
_FEWEST_PERIODS = 10  # A record with fewer peak periods cannot resolve its peak.
_MOSTLY_LONG = 0.8  # If whole segments hold less of a record than this, the rest are used too.
_SHORTEST_SEGMENT = 4  # samples, which give two bands
_SHORTEST_CHOSEN_SEGMENT = 8  # samples, where the user has not asked for a resolution
_MOST_PADDING = 8  # times the length of the longest stretch


class Estimate(NamedTuple):
    frequency: Array
    density: Array
    too_short: str
    """A warning that the record cannot resolve its peak, or "" if it can."""


@functools.lru_cache(maxsize=16)
def _hann(length: int) -> Array:
    """The periodic Hann window."""
    return np.hanning(length + 1)[:-1]


def _add_segments(stretch: Array, length: int, power: Array) -> None:
    """Add the power of the fewest segments that cover the stretch and overlap by half or more."""
    window = _hann(length)
    last_start = stretch.size - length
    count = 1 + math.ceil(last_start / (length // 2))
    plan = _fft.plan(_fft.Forward, length)
    segment = plan.source[0]
    real_and_imaginary = plan.target[0].view(float)
    for start in np.linspace(0, last_start, count).astype(int).tolist():
        np.multiply(stretch[start : start + length], window, out=segment)
        plan.execute()
        crossings.add_power(real_and_imaginary, power)


def periodogram(stretches: Sequence[Array], length: int) -> Array:
    """The summed power of Hann segments of `length` samples, from the first harmonic up."""
    samples = sum(stretch.size for stretch in stretches)
    samples_in_segments = sum(stretch.size for stretch in stretches if stretch.size >= length)
    needs_short_stretches = samples_in_segments < _MOSTLY_LONG * samples

    power = np.zeros(length // 2 + 1)
    for stretch in stretches:
        if stretch.size >= length:
            _add_segments(stretch, length, power)
        elif needs_short_stretches:
            padded_transform = _fft.rfft(stretch * np.hanning(stretch.size), length)
            power += np.abs(padded_transform) ** 2

    # The bands at 0 Hz and at Nyquist are half as wide as the others.
    power[0] /= 2
    power[-1] /= 2
    # What is slower than a segment is counted in the first band, so that no variance is lost.
    power[1] += power[0]
    return power[1:]


def _longest_segment(stretches: Sequence[Array], samples: int) -> int:
    longest_stretch = max(stretch.size for stretch in stretches)
    if longest_stretch < samples / 4:
        # Many short stretches are padded, to a length that suits them all.
        return min(samples, _MOST_PADDING * longest_stretch)
    return longest_stretch


def _rough_peak_period(stretches: Sequence[Array], longest_segment: int) -> float:
    """In samples, from a first estimate whose segments are a quarter of the longest."""
    length = max(_even(longest_segment // 4), _SHORTEST_CHOSEN_SEGMENT)
    peak_harmonic = 1 + int(np.argmax(periodogram(stretches, length)))
    return length / peak_harmonic


def _segment_of_resolution(resolution: float, dt: float, longest_segment: int) -> int:
    length = round(1 / (checks.positive("resolution", resolution) * dt))
    if not _SHORTEST_SEGMENT <= length <= longest_segment:
        finest = 1 / (longest_segment * dt)
        coarsest = 1 / (_SHORTEST_SEGMENT * dt)
        raise ValueError(
            f"resolution must be between {finest:g} and {coarsest:g} Hz "
            f"for this record, got {resolution:g}"
        )
    return length


def _even(length: int) -> int:
    return length - length % 2


def _why_too_short(duration: float, peak_period: float) -> str:
    if duration >= _FEWEST_PERIODS * peak_period:
        return ""
    return (
        f"the record of {duration:g} s is under {_FEWEST_PERIODS} times its peak period "
        f"(about {peak_period:.3g} s), too short to resolve the peak"
    )


def _segment_length(
    peak_period: float, longest_segment: int, dt: float, resolution: float | None
) -> int:
    """How many samples a segment has: enough for `resolution`, or else to resolve the peak."""
    if resolution is not None:
        return _even(_segment_of_resolution(resolution, dt, longest_segment))
    # Half of the longest leaves three overlapping segments to average.
    length = int(min(_PERIODS_A_SEGMENT * peak_period, longest_segment / 2))
    return _even(max(length, _SHORTEST_CHOSEN_SEGMENT))


def welch(stretches: Sequence[Array], dt: float, resolution: float | None) -> tuple[Array, Array]:
    """Frequencies and densities whose band sum is the mean square of centred stretches."""
    frequency, density, too_short = estimate(stretches, dt, resolution)
    if too_short:
        checks.warn(too_short)
    return frequency, density


def estimate(stretches: Sequence[Array], dt: float, resolution: float | None) -> Estimate:
    """`welch`, with its warning left to the caller."""
    if not any(np.ptp(stretch) for stretch in stretches):
        raise ValueError("elevation is constant, so it has no spectrum")
    samples = sum(stretch.size for stretch in stretches)
    variance = sum(stretch @ stretch for stretch in stretches) / samples

    longest_segment = _longest_segment(stretches, samples)
    peak_period = _rough_peak_period(stretches, longest_segment)
    length = _segment_length(peak_period, longest_segment, dt, resolution)
    power = periodogram(stretches, length)
    band_width = 1 / (length * dt)
    frequency = band_width * np.arange(1, power.size + 1)
    density = power * (variance / (power.sum() * band_width))
    return Estimate(frequency, density, _why_too_short(samples * dt, peak_period * dt))
