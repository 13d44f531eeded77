"""The plane waves that stand for a spectrum in a WaveField."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from wavecore import _validity
from wavecore._kernels import random
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Water
from wavecore.spectra import Spectrum, _queries
from wavecore.synthesis import _harmonics

_USUAL_COUNT = 1024
SHARE_KEPT = 0.999  # of the variance of a spectrum with an endless tail
_NEAR_END = 4  # A spectrum that ends within this multiple of that frequency is kept whole.
_FEWEST_SLICES = 8  # over which a band's density is averaged
_ALL_SLICES = 2**15  # in the whole range, at least
_BYTES_A_COMPONENT = 400
_BYTES_A_SAMPLE = 100


class Components(NamedTuple):
    """Frequencies with their RMS amplitudes. Number j takes the j-th random draw of each kind."""

    frequency: Array
    amplitude: Array
    first: int
    """The first that is a wave. A record's bin at 0 Hz only keeps the draws in step."""


def in_bands(
    sea: Spectrum, count: int | None, water: Water, seed: int, realization: int
) -> Components:
    """A random frequency in each of `count` equal bands, with the amplitude of its variance."""
    count = checks.integer("components", _USUAL_COUNT if count is None else count, 1)
    checks.memory(_BYTES_A_COMPONENT * count, f"a field of {count:,} components")
    _validity.warn(_validity.of_height(sea, water))

    low = min(system.low for system in _queries.wave_systems(sea))
    end = _queries.highest_frequency(sea)
    nearly_all = _queries.frequency_quantile(sea, SHARE_KEPT)
    high = end if end <= _NEAR_END * nearly_all else nearly_all
    width = (high - low) / count

    slices = max(_FEWEST_SLICES, _ALL_SLICES // count)
    middles = low + (np.arange(count * slices) + 0.5) * (width / slices)
    variance = _queries.density(sea, middles).reshape(count, slices).mean(axis=1) * width
    place_in_band = random.uniforms(seed, random.FREQUENCY | realization, count)
    frequency = low + (np.arange(count) + place_in_band) * width
    return Components(frequency, np.sqrt(2 * variance), first=0)


def of_record(sea: Spectrum, duration: float | None, dt: float | None, water: Water) -> Components:
    """The harmonics that `synthesize` makes."""
    step = checks.positive("dt", dt)
    samples = checks.samples(duration, step)
    checks.memory(_BYTES_A_SAMPLE * samples, f"a field for {samples:,} samples")
    grid = _validity.FrequencyGrid(samples, step, _harmonics.variance(sea, samples, step))
    doubts = _validity.of_record(sea, (), water, grid)
    doubts.pop("current", None)  # The field says which of its own waves are blocked.
    _validity.warn(doubts)
    amplitude = 2 * _harmonics.half_amplitudes(sea, samples, step)
    return Components(np.arange(amplitude.size) / (samples * step), amplitude, first=1)
