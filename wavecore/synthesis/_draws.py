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


def directions(sea: Spectrum, frequency: Array, seed: int, realization: int) -> Array:
    """One direction for each frequency, drawn from the sea's own distribution there.

    With one direction to a frequency, spreading changes neither the energy nor the record at the
    origin, and no standing patterns form.
    """
    if (only := _queries.one_direction(sea)) is not None:
        return np.full(frequency.size, only)
    chance = random.uniforms(seed, random.DIRECTION | realization, frequency.size)
    owner = np.zeros(frequency.size, int)
    if len(_queries.wave_systems(sea)) > 1:
        densities = np.array([part(frequency) for part in _queries.wave_systems(sea)]) + 1e-300
        upper = np.cumsum(densities, axis=0)
        chance = chance * upper[-1]
        owner = (chance > upper[:-1]).sum(axis=0)
        own = owner, np.arange(frequency.size)
        chance = 1 - (upper[own] - chance) / densities[own]
    out = np.empty(frequency.size)
    for i, part in enumerate(_queries.wave_systems(sea)):
        mine = owner == i
        out[mine] = part.direction
        if part.spreading is not None:
            out[mine] += part.spreading.draw(part.relative(frequency[mine]), chance[mine])
    return out
