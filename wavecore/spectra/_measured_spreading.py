"""A measured spreading, from a table of directions or from a buoy's circular moments."""

from __future__ import annotations

import numpy as np

from wavecore._support.types import Array
from wavecore.spectra._spreading import Measured

_SAME_DIRECTION = 1e-6  # degrees
# A gap between directions that is this many times any other is taken to be outside the table.
_GAP_OF_AN_ARC = 2.5

# A coefficient of size 1 gives a spike, and a larger one no distribution at all. Rounded moments
# may ask for either, so the nearest that stay within these sizes are used.
_LARGEST_FIRST_MOMENT = 0.99
_LARGEST_SECOND_COEFFICIENT = 0.95


def from_sectors(frequency: Array, direction: Array, density: Array) -> tuple[Array, Measured]:
    """Split a table in m²/Hz/degree into the density in m²/Hz and its spreading.

    Each direction reaches half-way to its neighbours. If the table covers only an arc, there is
    no energy outside it. A direction repeated after a full turn (0 and 360) counts once.
    """
    columns, gaps = _round_the_circle(direction)
    is_arc = gaps.size > 1 and bool(gaps[-1] > _GAP_OF_AN_ARC * gaps[:-1].max())
    edges = _sector_edges(direction[columns[0]] % 360, gaps, is_arc)
    energy = density[:, columns] * np.diff(edges)
    if is_arc:
        # One more sector, which is empty, closes the circle.
        edges = np.append(edges, edges[0] + 360)
        energy = np.pad(energy, ((0, 0), (0, 1)))

    total = energy.sum(axis=1)
    has_energy = total > 0
    uniform_shares = np.diff(edges) / 360
    shares = np.tile(uniform_shares, (frequency.size, 1))
    shares[has_energy] = energy[has_energy] / total[has_energy, None]
    return total, Measured(frequency, edges, _fill_unknown_bands(shares, has_energy))


def _round_the_circle(direction: Array) -> tuple[Array, Array]:
    """The table's columns anticlockwise, and the gap after each. The widest gap comes last."""
    distinct = np.arange(direction.size)
    if abs(np.ptp(direction) - 360) < _SAME_DIRECTION:
        distinct = np.flatnonzero(direction != direction.max())
    columns = distinct[np.argsort(direction[distinct] % 360)]
    angles = direction[columns] % 360
    gaps = np.diff(angles, append=angles[0] + 360)
    if gaps.min() < _SAME_DIRECTION:
        raise ValueError(f"direction repeats the value {direction[columns[np.argmin(gaps)]]:g}")
    after_widest = int(np.argmax(gaps)) + 1
    return np.roll(columns, -after_widest), np.roll(gaps, -after_widest)


def _sector_edges(first_centre: float, gaps: Array, is_arc: bool) -> Array:
    """Ascending edges in degrees, half-way between centres that are `gaps` apart."""
    inner_gaps = gaps[:-1]
    centres = first_centre + np.append(0, np.cumsum(inner_gaps))
    # An arc's end sectors reach as far outwards as inwards. On a circle they share the last gap.
    gap_before = inner_gaps[0] if is_arc else gaps[-1]
    gap_after = inner_gaps[-1] if is_arc else gaps[-1]
    first_edge = centres[0] - gap_before / 2
    last_edge = centres[-1] + gap_after / 2
    return np.concatenate([[first_edge], centres[:-1] + inner_gaps / 2, [last_edge]])


def _fill_unknown_bands(shares: Array, known: Array) -> Array:
    """Give each band without directions those of the nearest band that has them."""
    if not known.any():
        return shares
    known_bands = np.flatnonzero(known)
    half_way = (known_bands[1:] + known_bands[:-1]) / 2
    nearest = known_bands[np.searchsorted(half_way, np.arange(known.size))]
    return shares[nearest]


def _limited(values: Array, largest: float) -> Array:
    """Complex values, with those that are too large shrunk towards 0."""
    shrinkage: Array = largest / np.maximum(np.abs(values), largest)
    return values * shrinkage


def from_moments(frequency: Array, first: Array, second: Array) -> Measured:
    """The maximum-entropy spreading (Lygre and Krogstad 1986) with these circular moments.

    The moments c₁ and c₂ are the means of e^(iθ) and e^(2iθ) in each band, or NaN. Then

        D(θ) ∝ 1/|1 - φ₁ e^(-iθ) - φ₂ e^(-2iθ)|²
        φ₂ = (c₂ - c₁²)/(1 - |c₁|²)
        φ₁ = c₁ - φ₂ conj(c₁)

    Unlike the truncated Fourier series of the moments, this is never negative. With no known band
    the spreading is uniform.
    """
    known = np.isfinite(first)
    c1 = _limited(np.where(known, first, 0), _LARGEST_FIRST_MOMENT)
    # An unknown second moment is given the value that makes φ₂ = 0.
    c2 = np.where(known & np.isfinite(second), second, c1**2)
    phi2 = _limited((c2 - c1**2) / (1 - np.abs(c1) ** 2), _LARGEST_SECOND_COEFFICIENT)
    phi1 = c1 - phi2 * c1.conj()

    # The sectors are centred on whole degrees, and each is sampled in the middle of both halves.
    edges = np.arange(361) - 0.5
    sampled_angles = np.arange(720) / 2 - 0.25
    phasor = np.exp(-1j * np.radians(sampled_angles))
    density = np.abs(1 - phi1[:, None] * phasor - phi2[:, None] * phasor**2) ** -2
    sector_sums = density.reshape(-1, 360, 2).sum(axis=2)
    shares = sector_sums / density.sum(axis=1, keepdims=True)
    return Measured(frequency, edges, _fill_unknown_bands(shares, known))
