"""The bound waves of second-order theory, as pair terms. `_kernels/pairs.py` has the formulas."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from wavecore._kernels import pairs
from wavecore._support.types import Array
from wavecore.dispersion._water import Waves
from wavecore.responses._pair_gains import DIFFERENCE, SUM, PairSpectra
from wavecore.responses._terms import LinearTerm, PairTerm

AXES = {"x": pairs.X, "y": pairs.Y, "z": pairs.Z}


@dataclass(frozen=True)
class BoundWaves(PairTerm):
    """What the bound waves add to one of Airy's quantities."""

    kind: int
    """The kernels' code for the quantity."""
    axis: int = pairs.X
    z: float = 0.0
    rho: float = 0.0
    flow: tuple[LinearTerm, ...] = ()
    """For a pressure, the linear velocities along x, y and z, which make Bernoulli's -½ρ|u|²."""

    smooth: ClassVar[bool] = True

    @property
    def highest(self) -> float:
        """The theory itself has no end. A request's `cutoff` gives it one."""
        return math.inf

    @property
    def phase(self) -> complex:
        return 1j if (self.kind, self.axis) in pairs.QUARTER_TURN else 1

    @classmethod
    def gains(cls, terms: Sequence[BoundWaves], waves: Waves) -> BoundWaveGains:
        return BoundWaveGains(terms, waves)


def _wave_table(waves: Waves) -> Array:
    """The rows that the kernels need of each wave."""
    g = waves.water.g
    sigma = waves.sigma
    kx = math.tau * waves.cycles[0]
    ky = math.tau * waves.cycles[1]
    potential = g / sigma  # of a wave of unit amplitude, at still water
    forcing = ((g * waves.wavenumber) ** 2 - sigma**4) / sigma
    return np.array([sigma, kx, ky, potential * kx, potential * ky, forcing])


def _flow_table(term: BoundWaves, waves: Waves) -> Array:
    """Each wave's three velocities times √ρ/2, or zeros if the term has no Bernoulli part."""
    if not term.flow:
        return np.zeros((3, *waves.shape))
    u, v, w = (velocity.gain(waves) for velocity in term.flow)
    # The horizontal velocities are in phase with the surface, and the vertical one leads by 90°.
    velocities: Array = np.array([u.real, v.real, w.imag])
    return math.sqrt(term.rho) / 2 * velocities


def _as_complex(parts: Array) -> Array:
    """From (terms, points, real and imaginary, bins)."""
    values: Array = parts[:, :, 0] + 1j * parts[:, :, 1]
    return values


class BoundWaveGains:
    """The PairGains of bound waves, for a line of waves above 0 Hz. All are real.

    The terms share each pair's potential and height, which is most of the work.
    """

    def __init__(self, terms: Sequence[BoundWaves], waves: Waves) -> None:
        self.waves = _wave_table(waves)
        self.flows = np.array([_flow_table(term, waves) for term in terms])
        self.quantities = np.array([(t.kind, t.axis, t.z, t.rho) for t in terms], float)
        self.only_elevation = [term.kind for term in terms] == [pairs.ELEVATION]
        self.depth = min(waves.water.depth, pairs.DEEPEST)
        self.g = waves.water.g

    def of_runs(self, runs: Array, sign: int) -> Array:
        pair_count = runs[:, 2].sum()
        gains = np.empty((len(self.quantities), pair_count))
        pairs.transfer(
            self.waves, self.flows, runs, float(sign), self.quantities, self.depth, self.g, gains
        )
        return gains

    def of_harmonics(self, amplitude: Array) -> PairSpectra:
        points, count = amplitude.shape
        parts = np.stack([amplitude.real, amplitude.imag], axis=1)
        sums = np.zeros((len(self.quantities), points, 2, 2 * count - 1))
        differences = np.zeros((len(self.quantities), points, 2, count))
        if self.only_elevation and points == 1:
            pairs.surface_harmonics(
                self.waves, parts[0], self.depth, self.g, sums[0, 0], differences[0, 0]
            )
        else:
            self._add_harmonics(parts, SUM, sums)
            self._add_harmonics(parts, DIFFERENCE, differences)
        # The kernels take each pair once, and it counts in both orders.
        return PairSpectra(2 * _as_complex(sums), 2 * _as_complex(differences))

    def _add_harmonics(self, parts: Array, sign: int, out: Array) -> None:
        pairs.harmonics(
            self.waves, self.flows, parts, float(sign), self.quantities, self.depth, self.g, out
        )
