"""The random parts of a sea. Component j of realisation i always uses the same words."""

from __future__ import annotations

import math

import numpy as np

from wavecore._kernels import random
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.spectra import Spectrum, _queries


def is_rayleigh(amplitudes: str) -> bool:
    return checks.choice("amplitudes", amplitudes, ("fixed", "rayleigh")) == "rayleigh"


def index(realization: object) -> int:
    return checks.integer("realization", realization, 0, random.LAST_REALIZATION)


def phases(seed: int, realization: int, count: int) -> Array:
    return random.words(seed, random.PHASE | realization, count) * (math.tau * 2.0**-32)


def rayleigh(seed: int, realization: int, count: int) -> Array:
    return np.sqrt(-np.log(random.uniforms(seed, random.AMPLITUDE | realization, count)))


class Directions:
    """One direction for each frequency, drawn from the sea's own distribution there.

    With one direction to a frequency, spreading changes neither the energy nor the record at the
    origin, and no standing patterns form.
    """

    def __init__(self, sea: Spectrum, frequency: Array) -> None:
        self.count, self.systems = frequency.size, _queries.wave_systems(sea)
        self.inverses = [
            None if part.spreading is None else part.spreading.inverse(part.relative(frequency))
            for part in self.systems
        ]
        if len(self.systems) > 1:
            self.densities = np.array([part(frequency) for part in self.systems]) + 1e-300
            self.upper = np.cumsum(self.densities, axis=0)

    def draw(self, seed: int, realization: int) -> Array:
        chance = random.uniforms(seed, random.DIRECTION | realization, self.count)
        if len(self.systems) == 1:
            return self._of_system(0, chance)
        # The chance picks a system by its density, and what is left of it picks the angle.
        chance *= self.upper[-1]
        owner = (chance > self.upper[:-1]).sum(axis=0)
        own = owner, np.arange(self.count)
        chance = 1 - (self.upper[own] - chance) / self.densities[own]
        out = self._of_system(0, chance)
        for i in range(1, len(self.systems)):
            out = np.where(owner == i, self._of_system(i, chance), out)
        return out

    def _of_system(self, index: int, chance: Array) -> Array:
        inverse = self.inverses[index]
        angle = np.zeros(self.count) if inverse is None else inverse(chance)
        angle += self.systems[index].direction
        return angle
