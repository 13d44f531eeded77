"""The random parts of a sea. Component j of realisation i always uses the same words."""

from __future__ import annotations

import math
from collections.abc import Collection
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from wavecore._kernels import random
from wavecore._support import checks
from wavecore._support.types import Amplitudes, Array
from wavecore.spectra import Spectrum, _queries

_RADIANS_PER_UNIT = math.tau * 2.0**-32  # of a signed 32-bit word
_NO_DENSITY = 1e-300  # m²/Hz; it keeps 0/0 out of the frequencies at which the sea has no energy


def checked_amplitudes(amplitudes: object) -> Amplitudes:
    checked: Amplitudes = checks.choice("amplitudes", amplitudes, get_args(Amplitudes))
    return checked


def checked_realization(realization: object) -> int:
    return checks.integer("realization", realization, 0, random.LAST_REALIZATION)


def checked_realizations(realizations: int | ArrayLike) -> range | list[int]:
    """The realisations asked for by a count, or by their numbers."""
    if isinstance(realizations, range) and len(realizations):
        # A range may be too long to list, and its ends vouch for the rest.
        checked_realization(realizations[0])
        checked_realization(realizations[-1])
        return realizations
    if np.ndim(realizations) == 0 or not isinstance(realizations, Collection):
        return range(checks.integer("realizations", realizations, 1, random.LAST_REALIZATION))
    if not len(realizations):
        raise ValueError(f"realizations must name at least one, got {checks.show(realizations)}")
    return [checked_realization(number) for number in realizations]


def phases(seed: int, realization: int, count: int) -> Array:
    return random.words(seed, random.PHASE | realization, count) * _RADIANS_PER_UNIT


def rayleigh_factors(seed: int, realization: int, count: int) -> Array:
    """√(-ln u), whose mean square is 1."""
    uniform = random.uniforms(seed, random.AMPLITUDE | realization, count)
    factors: Array = np.sqrt(-np.log(uniform))
    return factors


class Directions:
    """One direction for each frequency, drawn from the sea's own distribution there.

    With one direction to a frequency, spreading changes neither the energy nor the record at the
    origin, and no standing patterns form.
    """

    def __init__(self, sea: Spectrum, frequency: Array) -> None:
        self.count = frequency.size
        self.systems = _queries.wave_systems(sea)
        self.quantile_functions = [
            None if each.spreading is None else each.spreading.inverse(each.relative(frequency))
            for each in self.systems
        ]
        self.densities = np.empty((0, self.count))
        """Of each system, if there are several to choose between."""
        if len(self.systems) > 1:
            self.densities = np.array([each(frequency) for each in self.systems]) + _NO_DENSITY
        self.cumulative = np.cumsum(self.densities, axis=0)

    def draw(self, seed: int, realization: int) -> Array:
        """The directions in degrees."""
        uniform = random.uniforms(seed, random.DIRECTION | realization, self.count)
        if len(self.systems) == 1:
            return self._of_system(0, uniform)
        # One random number picks a system by its density, and its place within that system's share
        # then picks the angle.
        picked = uniform * self.cumulative[-1]
        system = (picked > self.cumulative[:-1]).sum(axis=0)
        each_wave = np.arange(self.count)
        short_of_top = self.cumulative[system, each_wave] - picked
        probability = 1 - short_of_top / self.densities[system, each_wave]
        direction = self._of_system(0, probability)
        for other in range(1, len(self.systems)):
            direction = np.where(system == other, self._of_system(other, probability), direction)
        return direction

    def _of_system(self, index: int, probability: Array) -> Array:
        quantile = self.quantile_functions[index]
        angle = np.zeros(self.count) if quantile is None else quantile(probability)
        angle += self.systems[index].direction
        return angle
