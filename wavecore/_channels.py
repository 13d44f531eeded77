"""Channels, each a response at a point, and the cross-spectra between them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wavecore import responses
from wavecore._kernels.harmonic import phasor
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion import wavenumber
from wavecore.responses import Response
from wavecore.spectra import Spectrum, _queries

_MOST_DIRECTIONS = 720
_WORK = 2**18  # complex values held at once


class Channel(NamedTuple):
    x: float
    y: float
    response: Response = responses.elevation()


def cycles_per_metre(k: Array, direction: Array | float) -> tuple[Array, Array]:
    """The x and y parts of a wavenumber, in cycles."""
    heading = phasor(np.asarray(direction) / 360) / math.tau
    return k * heading.real, k * heading.imag


def span(channels: Sequence[Channel]) -> float:
    """An upper bound, within √2, on the distance between any two channels."""
    return math.hypot(*np.ptp([channel[:2] for channel in channels], axis=0))


def gains(
    channels: Sequence[Channel], frequency: Array, direction: Array, depth: float, g: float
) -> Array:
    """Each channel's complex gain, as (frequencies, channels, directions)."""
    f = frequency[:, None]
    u, v = cycles_per_metre(wavenumber(f, depth, g=g), direction)
    out = np.empty((f.size, len(channels), direction.size), np.complex128)
    for i, (x, y, response) in enumerate(channels):
        out[:, i] = phasor(u * -x - v * y) if x or y else 1.0
        if response is not responses.elevation():
            out[:, i] *= response(f, direction if response._directional else 0.0, depth=depth, g=g)
    return out


def cross_spectra(
    sea: Spectrum, frequency: Array, channels: Sequence[Channel], depth: float, g: float
) -> Array:
    """∫ S D Hp Hq* dθ for each pair of channels, as (frequencies, channels, channels)."""
    size = len(channels)
    checks.memory(48 * frequency.size * size**2, f"the cross-spectra of {size} channels")
    total = np.zeros((frequency.size, size, size), np.complex128)
    reach = span(channels)
    one_way = reach == 0 and not any(channel.response._directional for channel in channels)
    for part in _queries.wave_systems(sea):
        density = part(frequency)
        live = np.flatnonzero((density > 0) & (frequency > 0))
        law = None if one_way else part.spreading
        step = max(_WORK // (size * (_MOST_DIRECTIONS if law else 1)), 1)
        for start in range(0, live.size, step):
            rows = live[start : start + step]
            f, weight, count = frequency[rows], density[rows, None], 1
            if law is not None:
                # The phase across the array changes by up to k·reach for each radian of direction.
                turns = 1.1 * wavenumber(f[-1], depth, g=g) * reach
                count = law.fewest_directions() + int(min(turns, _MOST_DIRECTIONS))
                weight = weight * law.sector_shares(part.relative(f), count)
            gain = gains(channels, f, part.direction + np.arange(count) * (360 / count), depth, g)
            total[rows] += (gain * weight[:, None, :]) @ gain.conj().transpose(0, 2, 1)
    return total


def check_step(sea: Spectrum, dt: float) -> None:
    """Warn if samples `dt` apart cannot carry 99% of the sea's variance."""
    frequency, variance = _queries.quadrature(sea)
    lost = variance[np.searchsorted(frequency, 0.5 / dt) :].sum()
    if lost > 0.01 * (total := variance.sum()):
        checks.warn(
            f"dt = {dt:g} s resolves frequencies up to {0.5 / dt:g} Hz, which cuts off "
            f"{lost / total:.1%} of the variance (over 1%); "
            f"use dt below {0.5 / _queries.frequency_quantile(sea, 0.992):.2g} s"
        )
