"""Second-order terms pair by pair, for waves of any frequencies and directions."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wavecore._kernels import pairs
from wavecore._support.types import Array
from wavecore.dispersion._water import Waves
from wavecore.nonlinear._order import Quantity
from wavecore.responses import _forms

_PAIRS_AT_ONCE = 2**16
NEGLIGIBLE = 1e-8  # of the largest amplitude; a smaller wave's pairs are far below the tolerance


class BoundWaves(NamedTuple):
    frequency: Array
    cycles: tuple[Array, Array]
    amplitude: Array
    """Complex, and to be multiplied by each quantity's row of `gains`."""
    gains: Array


class Interaction:
    """A line of waves above 0 Hz, laid out for the kernels."""

    def __init__(self, waves: Waves, quantities: Sequence[Quantity]) -> None:
        water, k, sigma = waves.water, waves.wavenumber, waves.sigma
        kx, ky = (math.tau * each for each in waves.cycles)
        speed, forcing = water.g / sigma, ((water.g * k) ** 2 - sigma**4) / sigma
        self.waves, self.count = waves, sigma.size
        self.table = np.array([sigma, kx, ky, speed * kx, speed * ky, forcing])
        self.flows = np.zeros((len(quantities), 3, sigma.size))
        for flow, (kind, _, z, rho) in zip(self.flows, quantities, strict=True):
            if kind == pairs.PRESSURE:
                u, v, w = (_forms.Velocity(axis, z).gain(waves) for axis in "xyz")
                flow[:] = math.sqrt(rho) / 2 * np.array([u.real, v.real, w.imag])
        self.settings = np.array(quantities, float), min(water.depth, pairs.DEEPEST), water.g

    def transfer(self, runs: Array, sign: int) -> Array:
        """The real gains, (quantities, pairs), of j + sign·i for each run (i, first j, count)."""
        out = np.empty((len(self.flows), runs[:, 2].sum()))
        pairs.transfer(self.table, self.flows, runs, float(sign), *self.settings, out)
        return out

    def of_harmonics(self, amplitude: Array) -> tuple[Array, Array]:
        """The sums and the differences, by j + i and j - i, of evenly spaced waves.

        `amplitude` is complex, (points, waves), and each result is (quantities, points, bins).
        """
        parts = np.stack([amplitude.real, amplitude.imag], axis=1)
        shape = len(self.flows), len(parts), 2
        sums, differences = np.zeros((*shape, 2 * self.count - 1)), np.zeros((*shape, self.count))
        quantities, *water = self.settings
        if shape == (1, 1, 2) and quantities[0, 0] == pairs.ELEVATION:
            pairs.surface_harmonics(self.table, parts[0], *water, sums[0, 0], differences[0, 0])
        else:
            for sign, out in ((1.0, sums), (-1.0, differences)):
                pairs.harmonics(self.table, self.flows, parts, sign, *self.settings, out)
        sums, differences = (
            2 * (each[:, :, 0] + 1j * each[:, :, 1]) for each in (sums, differences)
        )
        return sums, differences

    def bound_waves(self, amplitude: Array) -> Iterator[BoundWaves]:
        """Every pair's sum and difference, some at a time. The frequencies must ascend."""
        rows = max(_PAIRS_AT_ONCE // self.count, 1)
        f, (u, v) = self.waves.frequency, self.waves.cycles
        for start in range(0, self.count, rows):
            lower = np.arange(start, min(start + rows, self.count))
            runs = np.c_[lower, lower, self.count - lower]
            i = np.repeat(lower, runs[:, 2])
            j = np.concatenate([np.arange(each, self.count) for each in lower])
            for sign, other in ((1, amplitude[i]), (-1, amplitude[i].conj())):
                product = amplitude[j] * other * np.where(i == j, 1, 2)
                cycles = u[j] + sign * u[i], v[j] + sign * v[i]
                yield BoundWaves(f[j] + sign * f[i], cycles, product, self.transfer(runs, sign))
