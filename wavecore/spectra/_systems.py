"""Sums over the wave systems of a sea. `Spectrum` and `_queries` both stand on these.

Arguments are taken as checked: frequencies are a float64 line in Hz.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from wavecore._support.types import Array
from wavecore.spectra._part import Part

_HEADING_SECTORS = 720  # half a degree each

# The search for a peak narrows to the two steps around its best point, so by 32 times a round.
_SEARCH_POINTS = 65
_SEARCH_ROUNDS = 5
_ROUNDING = 1e-13  # A density that is higher by less than this share is no higher.


def density(systems: Sequence[Part], frequency: Array) -> Array:
    """The density in m²/Hz, in a new array."""
    total = systems[0](frequency)
    for system in systems[1:]:
        total += system(frequency)
    return total


def quadrature(systems: Sequence[Part]) -> tuple[Array, Array]:
    """Ascending frequencies, and the variance that each stands for in an integral."""
    if len(systems) == 1:
        return systems[0].quadrature
    frequency, variance = np.concatenate([system.quadrature for system in systems], axis=1)
    order = np.argsort(frequency)
    return frequency[order], variance[order]


def require_energy(frequency: Array, variance: Array) -> None:
    """Refuse a sea whose quadrature has no variance above 0 Hz."""
    first_wave = np.searchsorted(frequency, 0.0, side="right")
    if not variance[first_wave:].any():
        raise ValueError("the spectrum holds no wave energy (Hm0 is 0)")


def peak_frequency(systems: Sequence[Part], nodes: Array) -> float:
    """Where the density is highest. `nodes` are the frequencies of the sea's quadrature."""
    if len(systems) == 1:
        (only,) = systems
        if only.shape.peak_is_exact and only.low <= only.shape.peak <= only.high:
            return only.shape.peak

    # A peak often lies exactly at that of one system, or at the edge of its band.
    marks = [(system.shape.peak, system.low, system.high) for system in systems]
    candidates = np.unique(np.append(marks, nodes))
    return _search_for_peak(systems, candidates[(candidates > 0) & (candidates < math.inf)])


def _search_for_peak(systems: Sequence[Part], candidates: Array) -> float:
    """Narrow down on the highest density, from the best of some ascending frequencies."""
    grid = candidates
    best_of_round = []
    for _ in range(_SEARCH_ROUNDS):
        highest = int(np.argmax(density(systems, grid)))
        best_of_round.append(float(grid[highest]))
        below = grid[max(highest - 1, 0)]
        above = grid[min(highest + 1, grid.size - 1)]
        grid = np.linspace(below, above, _SEARCH_POINTS)

    # The first candidate may be exact, so it stands unless the search found a higher density.
    coarse = best_of_round[0]
    refined = best_of_round[-1]
    at_coarse, at_refined = density(systems, np.array([coarse, refined]))
    return refined if at_refined > at_coarse * (1 + _ROUNDING) else coarse


def one_direction(systems: Sequence[Part]) -> float | None:
    """The direction of a long-crested sea; None if its waves go more than one way."""
    direction = systems[0].direction
    for system in systems:
        if system.spreading is not None or system.direction != direction:
            return None
    return direction


def mean_heading(systems: Sequence[Part]) -> complex:
    """The mean of e^(iθ) over the variance of a sea that has some."""
    sector_headings = np.exp(2j * np.pi * np.arange(_HEADING_SECTORS) / _HEADING_SECTORS)
    weighted_sum = 0j
    total_variance = 0.0
    for system in systems:
        frequency, variance = system.quadrature
        # The mean heading at each frequency, from the system's own direction.
        if system.spreading is None:
            relative_heading = np.ones(frequency.size)
        else:
            shares = system.spreading.sector_shares(system.relative(frequency), _HEADING_SECTORS)
            relative_heading = shares @ sector_headings
        weighted_sum += (variance @ relative_heading) * np.exp(1j * np.radians(system.direction))
        total_variance += variance.sum()
    return complex(weighted_sum / total_variance)
