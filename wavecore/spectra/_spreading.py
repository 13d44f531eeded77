"""How a sea's energy is shared between directions."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wavecore._kernels import spectra as _kernel
from wavecore._support import checks
from wavecore._support.types import Array

_SECTORS = 1440
_GUIDE_STEPS = 2048  # chances whose sectors are listed, so that a search takes a step or two
# For drawing directions, a law is tabulated at these multiples of the peak frequency.
_STEPS_PER_OCTAVE, _LOWEST_OCTAVE, _HIGHEST_OCTAVE = 32, -2, 6


class Spreading:
    """A directional distribution, from `cos2s`, `mitsuyasu_spreading` or `donelan_banner`.

    Examples:
        >>> import wavecore as wc
        >>> isinstance(wc.spectra.cos2s(10), wc.spectra.Spreading)
        True
    """

    def __call__(self, angle: ArrayLike, relative_frequency: ArrayLike = 1.0) -> Any:
        """Density per radian, at an angle in degrees from the mean direction, and at f/fp.

        Args:
            angle: From the mean direction, in degrees.
            relative_frequency: The frequency over that of the peak.

        Returns:
            The density, per radian.

        Examples:
            >>> import wavecore as wc
            >>> round(float(wc.spectra.cos2s(1)(0)), 4)  # 1/π
            0.3183
        """
        degrees = checks.array("angle", angle)
        x = checks.array("relative_frequency", relative_frequency, low=0)
        shape = checks.broadcast_shape(angle=degrees, relative_frequency=x)
        density = self._density(np.radians((degrees + 180) % 360 - 180), x)
        return checks.unwrap(np.broadcast_to(density, shape).copy())

    def _density(self, angle: Array, x: Array) -> Array:
        raise NotImplementedError


class Law(Spreading):
    """A Spreading, with what synthesis and prediction ask of it."""

    def fewest_directions(self) -> int:
        """How many evenly spaced directions resolve the law at its narrowest."""
        return 64

    def sector_shares(self, x: Array, count: int, first: float = 0.0) -> Array:
        """The share of the energy at each of `count` evenly spaced angles, for each x."""
        angle = np.radians((first + np.arange(count) * (360 / count) + 180) % 360 - 180)
        density = self._density(angle, x[:, None])
        return np.broadcast_to(density / density.sum(axis=-1, keepdims=True), (x.size, count))

    def sector_densities(self, x: Array) -> Array:
        """The density in fine sectors from -180°: a row for each x, or one that serves all."""
        angle = (np.arange(_SECTORS) + 0.5) * (math.tau / _SECTORS) - math.pi
        return np.atleast_2d(self._density(angle, x[:, None]))

    def inverse(self, x: Array) -> Callable[[Array], Array]:
        """What turns a chance for each x into an angle in degrees."""
        table = _tabulated(self)
        octave = np.log2(np.maximum(x, 1e-9)) - _LOWEST_OCTAVE
        rows = np.clip(np.rint(octave * _STEPS_PER_OCTAVE), 0, len(table.cumulative) - 1)
        return functools.partial(table.invert, rows.astype(np.int32))


class _Distribution:
    """Rows of a cumulative distribution at angles in degrees, laid out to be inverted."""

    def __init__(self, cumulative: Array, edges: Array) -> None:
        self.cumulative, self.edges = cumulative, edges
        chances = np.arange(_GUIDE_STEPS) / _GUIDE_STEPS
        sectors = [np.searchsorted(row, chances, side="right") - 1 for row in cumulative]
        self.guide = np.array(sectors, np.int32)

    def invert(self, rows: Array, chance: Array) -> Array:
        out = np.empty(chance.size)
        _kernel.invert_rows(self.cumulative, self.guide, self.edges, rows, chance, out)
        return out


def _accumulate(shares: Array) -> Array:
    total = np.zeros((shares.shape[0], shares.shape[1] + 1))
    np.cumsum(shares, axis=1, out=total[:, 1:])
    return total / total[:, -1:]


@functools.lru_cache(maxsize=8)
def _tabulated(law: Law) -> _Distribution:
    steps = np.arange(_LOWEST_OCTAVE * _STEPS_PER_OCTAVE, _HIGHEST_OCTAVE * _STEPS_PER_OCTAVE + 1)
    cumulative = _accumulate(law.sector_densities(2.0 ** (steps / _STEPS_PER_OCTAVE)))
    return _Distribution(cumulative, np.linspace(-180, 180, _SECTORS + 1))


def _cosine_power(angle: Array, s: Array | float) -> Array:
    from scipy.special import gammaln

    scale = np.exp(gammaln(s + 1) - gammaln(s + 0.5)) / (2 * math.sqrt(math.pi))
    return scale * np.abs(np.cos(angle / 2)) ** (2 * s)


@dataclass(frozen=True)
class Cos2s(Law):
    s: float

    def _density(self, angle: Array, x: Array) -> Array:
        return _cosine_power(angle, self.s)

    def fewest_directions(self) -> int:
        return 48 + math.ceil(5 * math.sqrt(self.s))


@dataclass(frozen=True)
class Mitsuyasu(Cos2s):
    def _density(self, angle: Array, x: Array) -> Array:
        return _cosine_power(angle, self.s * np.minimum(x, 1) ** 5 * np.maximum(x, 1) ** -2.5)


@dataclass(frozen=True)
class DonelanBanner(Law):
    def _density(self, angle: Array, x: Array) -> Array:
        x = np.maximum(x, 0.56)
        far = 10 ** (-0.4 + 0.8393 * np.exp(-0.567 * np.log(x**2)))
        b = np.where(x < 0.95, 2.61 * x**1.3, np.where(x <= 1.6, 2.28 * x**-1.3, far))
        return b / np.cosh(b * angle) ** 2 / (2 * np.tanh(math.pi * b))


@dataclass(frozen=True, eq=False)
class Measured(Law):
    """Shares of the energy in sectors, one row for each band. Here x is the frequency in Hz."""

    frequency: Array
    edges: Array  # in degrees, ascending, 360 from first to last
    shares: Array

    @functools.cached_property
    def _table(self) -> Array:
        return _accumulate(self.shares)

    def _rows(self, x: Array) -> Array:
        return np.searchsorted((self.frequency[1:] + self.frequency[:-1]) / 2, x)

    def _sector(self, degrees: Array) -> Array:
        wrapped = (degrees - self.edges[0]) % 360 + self.edges[0]
        return np.searchsorted(self.edges[1:-1], wrapped, side="right")

    def _density(self, angle: Array, x: Array) -> Array:
        density = self.shares / np.radians(np.diff(self.edges))
        return density[self._rows(x), self._sector(np.degrees(angle))]

    def fewest_directions(self) -> int:
        return 180

    def sector_shares(self, x: Array, count: int, first: float = 0.0) -> Array:
        bounds = first + (np.arange(count + 1) - 0.5) * (360 / count)
        laps, rest = np.divmod(bounds - self.edges[0], 360)
        rows, back = np.unique(self._rows(x), return_inverse=True)
        below = [np.interp(rest + self.edges[0], self.edges, self._table[row]) for row in rows]
        return np.maximum(np.diff(np.array(below) + laps), 0)[back]

    @functools.cached_property
    def _distribution(self) -> _Distribution:
        return _Distribution(self._table, self.edges)

    def inverse(self, x: Array) -> Callable[[Array], Array]:
        return functools.partial(self._distribution.invert, self._rows(x).astype(np.int32))


def from_sectors(frequency: Array, direction: Array, density: Array) -> tuple[Array, Measured]:
    """Split a table in m²/Hz/degree into the 1-D density and its spreading.

    Each direction reaches half-way to its neighbours. If the table covers only an arc, there is
    no energy outside it. A direction repeated after a full turn (0 and 360) counts once.
    """
    if abs(np.ptp(direction) - 360) < 1e-6:
        keep = direction != direction.max()
        direction, density = direction[keep], density[:, keep]
    order = np.argsort(direction % 360)
    gaps = np.diff(direction[order] % 360, append=direction[order[0]] % 360 + 360)
    if gaps.min() < 1e-6:
        raise ValueError(f"direction repeats the value {direction[order[np.argmin(gaps)]]:g}")
    start = int(np.argmax(gaps)) + 1
    order, gaps = np.roll(order, -start), np.roll(gaps, -start)
    centres = direction[order[0]] % 360 + np.r_[0, np.cumsum(gaps[:-1])]
    arc = gaps.size > 1 and gaps[-1] > 2.5 * gaps[:-1].max()
    before, after = (gaps[0], gaps[-2]) if arc else (gaps[-1], gaps[-1])
    edges = np.r_[centres[0] - before / 2, centres[:-1] + gaps[:-1] / 2, centres[-1] + after / 2]
    energy = density[:, order] * np.diff(edges)
    if arc:
        edges, energy = np.r_[edges, edges[0] + 360], np.pad(energy, ((0, 0), (0, 1)))
    total = energy.sum(axis=1)
    live = total > 0
    shares = np.tile(np.diff(edges) / 360, (frequency.size, 1))
    shares[live] = energy[live] / total[live, None]
    return total, Measured(frequency, edges, _borrow(shares, live))


def _borrow(shares: Array, known: Array) -> Array:
    """Give each band without directions those of the nearest band that has them."""
    if not known.any():
        return shares
    have = np.flatnonzero(known)
    return shares[have[np.searchsorted((have[1:] + have[:-1]) / 2, np.arange(known.size))]]


def from_moments(frequency: Array, first: Array, second: Array) -> Measured:
    """The maximum-entropy spread (Lygre and Krogstad 1986) with these circular moments.

    The moments are the means of e^(iθ) and e^(2iθ), or NaN. Unlike their truncated Fourier series
    the result is never negative. With no known band the spread is uniform.
    """
    known = np.isfinite(first)
    c1 = np.where(known, first, 0)
    c1 *= 0.99 / np.maximum(np.abs(c1), 0.99)
    c2 = np.where(known & np.isfinite(second), second, c1**2)
    # Rounded moments may describe no distribution at all; the nearest possible ones are used.
    phi2 = (c2 - c1**2) / (1 - np.abs(c1) ** 2)
    phi2 *= 0.95 / np.maximum(np.abs(phi2), 0.95)
    phi1 = c1 - phi2 * c1.conj()
    turn = np.exp(-1j * np.radians(np.arange(720) / 2 - 0.25))
    fine = np.abs(1 - phi1[:, None] * turn - phi2[:, None] * turn**2) ** -2
    shares = fine.reshape(-1, 360, 2).sum(axis=2) / fine.sum(axis=1, keepdims=True)
    return Measured(frequency, np.arange(361) - 0.5, _borrow(shares, known))


def cos2s(s: float) -> Spreading:
    """D ∝ cos^2s(Δθ/2) over the whole circle, the same at every frequency.

    Args:
        s: The exponent. A larger one gives a narrower spread.

    Returns:
        A `Spreading`, for `Spectrum.spread`.

    Examples:
        >>> round(cos2s(s=10)(0), 6)
        0.903278
    """
    return Cos2s(checks.within("s", s, 0, 1e5))


def mitsuyasu_spreading(s_max: float) -> Spreading:
    """cos-2s with s = s_max·(f/fp)^5 below the peak and s_max·(f/fp)^-2.5 above it.

    Args:
        s_max: The exponent at the peak: about 10 for a wind sea, and 25 to 75 for swell.

    Returns:
        A `Spreading`, for `Spectrum.spread`.

    Examples:
        >>> import wavecore as wc
        >>> sea = wc.spectra.jonswap(hs=4, tp=10)
        >>> round(sea.spread(wc.spectra.mitsuyasu_spreading(25)).directional_spread)
        23
    """
    return Mitsuyasu(checks.within("s_max", s_max, 0, 1e5))


def donelan_banner() -> Spreading:
    """D ∝ sech²(bΔθ), with Donelan's b up to 1.6 fp and Banner's above.

    Returns:
        A `Spreading`, for `Spectrum.spread`.

    Examples:
        >>> import wavecore as wc
        >>> sea = wc.spectra.jonswap(hs=4, tp=10)
        >>> round(sea.spread(wc.spectra.donelan_banner()).directional_spread)
        29
    """
    return DonelanBanner()
