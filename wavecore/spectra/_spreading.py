"""How a sea's energy is shared between directions.

A law's `x` is the frequency over that of the peak, or for a measured law the frequency in Hz.
The names of these classes and of their fields are stored, in pickles and by `Spectrum.to_dict`.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, overload

import numpy as np
from numpy.typing import ArrayLike

from wavecore._kernels import spectra as _kernel
from wavecore._support import checks
from wavecore._support.types import Array, Scalar

_LARGEST_EXPONENT = 1e5  # of cos-2s, whose spread is then as narrow as one of the sectors below

# For drawing directions, a law is tabulated in sectors, at frequencies in octaves from the peak.
_SECTORS = 1440
_STEPS_PER_OCTAVE = 32
_LOWEST_OCTAVE = -2
_HIGHEST_OCTAVE = 6
_GUIDE_STEPS = 2048  # probabilities whose sectors are listed, so that a search takes a step or two


def _wrapped_radians(degrees: Array) -> Array:
    """Angles in degrees as radians from -π to π."""
    radians: Array = np.radians((degrees + 180) % 360 - 180)
    return radians


class Spreading:
    """A directional distribution, from `cos2s`, `mitsuyasu_spreading` or `donelan_banner`.

    Examples:
        >>> import wavecore as wc
        >>> isinstance(wc.spectra.cos2s(10), wc.spectra.Spreading)
        True
    """

    @overload
    def __call__(self, angle: Scalar, relative_frequency: Scalar = ...) -> float: ...
    @overload
    def __call__(self, angle: ArrayLike, relative_frequency: ArrayLike = ...) -> Array: ...
    def __call__(self, angle: ArrayLike, relative_frequency: ArrayLike = 1.0) -> float | Array:
        """The density of the distribution. The arguments broadcast.

        Args:
            angle: From the mean direction, in degrees.
            relative_frequency: The frequency over that of the peak, f/fp.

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
        density = self._density(_wrapped_radians(degrees), x)
        return checks.unwrap(np.broadcast_to(density, shape).copy())

    def _density(self, angle: Array, x: Array) -> Array:
        """Per radian, at angles from -π to π. A law that ignores `x` need not take its shape."""
        raise NotImplementedError


class Law(Spreading):
    """A Spreading, with what synthesis and prediction ask of it."""

    takes_hertz: ClassVar[bool] = False
    """Whether `x` is the frequency itself."""

    def fewest_directions(self) -> int:
        """How many evenly spaced directions resolve the law at its narrowest."""
        return 64

    def sector_shares(self, x: Array, count: int, first: float = 0.0) -> Array:
        """The share of the energy at `count` even angles from `first` degrees, for each x."""
        degrees = first + np.arange(count) * (360 / count)
        density = self._density(_wrapped_radians(degrees), x[:, None])
        shares = density / density.sum(axis=-1, keepdims=True)
        return np.broadcast_to(shares, (x.size, count))

    def sector_densities(self, x: Array) -> Array:
        """The density in fine sectors from -180°: a row for each x, or one that serves all."""
        centres = (np.arange(_SECTORS) + 0.5) * (math.tau / _SECTORS) - math.pi
        return np.atleast_2d(self._density(centres, x[:, None]))

    def inverse(self, x: Array) -> Callable[[Array], Array]:
        """The function that turns a probability for each x into an angle in degrees."""
        table = _tabulated(self)
        octave = np.log2(np.maximum(x, 2.0**_LOWEST_OCTAVE))
        nearest_row = np.rint((octave - _LOWEST_OCTAVE) * _STEPS_PER_OCTAVE)
        rows = np.clip(nearest_row, 0, len(table.cumulative) - 1)
        return functools.partial(table.invert, rows.astype(np.int32))


class _Distribution:
    """Rows of a cumulative distribution at `edges` in degrees, laid out to be inverted."""

    def __init__(self, cumulative: Array, edges: Array) -> None:
        self.cumulative = cumulative
        self.edges = edges
        probabilities = np.arange(_GUIDE_STEPS) / _GUIDE_STEPS
        sectors = [np.searchsorted(row, probabilities, side="right") - 1 for row in cumulative]
        self.guide = np.array(sectors, np.int32)

    def invert(self, rows: Array, probability: Array) -> Array:
        """The angle in degrees at which each probability is reached, in its own row."""
        angles = np.empty(probability.size)
        _kernel.invert_rows(self.cumulative, self.guide, self.edges, rows, probability, angles)
        return angles


def _cumulative(shares: Array) -> Array:
    """For each row of sectors, the share that lies below each edge: from 0 to exactly 1."""
    rows, sectors = shares.shape
    below = np.zeros((rows, sectors + 1))
    np.cumsum(shares, axis=1, out=below[:, 1:])
    return below / below[:, -1:]


@functools.lru_cache(maxsize=8)
def _tabulated(law: Law) -> _Distribution:
    steps = np.arange(_LOWEST_OCTAVE * _STEPS_PER_OCTAVE, _HIGHEST_OCTAVE * _STEPS_PER_OCTAVE + 1)
    x = 2.0 ** (steps / _STEPS_PER_OCTAVE)
    edges = np.linspace(-180, 180, _SECTORS + 1)
    return _Distribution(_cumulative(law.sector_densities(x)), edges)


def _cosine_power(angle: Array, s: Array | float) -> Array:
    """D = Γ(s + 1)/(2 √π Γ(s + ½)) cos^2s(θ/2), which integrates to 1 over the circle."""
    from scipy.special import gammaln

    gamma_ratio = np.exp(gammaln(s + 1) - gammaln(s + 0.5))
    peak_density = gamma_ratio / (2 * math.sqrt(math.pi))
    density: Array = peak_density * np.abs(np.cos(angle / 2)) ** (2 * s)
    return density


@dataclass(frozen=True)
class Cos2s(Law):
    """cos^2s(θ/2), the same at every frequency."""

    s: float

    def _density(self, angle: Array, x: Array) -> Array:
        return _cosine_power(angle, self.s)

    def fewest_directions(self) -> int:
        # The law's width falls as 1/√s.
        return 48 + math.ceil(5 * math.sqrt(self.s))


@dataclass(frozen=True)
class Mitsuyasu(Cos2s):
    """cos-2s whose exponent is `s` at the peak, and falls on either side."""

    def _density(self, angle: Array, x: Array) -> Array:
        fall_below_peak = np.minimum(x, 1) ** 5
        fall_above_peak = np.maximum(x, 1) ** -2.5
        return _cosine_power(angle, self.s * fall_below_peak * fall_above_peak)


@dataclass(frozen=True)
class DonelanBanner(Law):
    """D = b sech²(bθ)/(2 tanh πb), where a larger b is narrower."""

    def _density(self, angle: Array, x: Array) -> Array:
        # The fit starts at 0.56 fp, and b keeps that value below it.
        held_x = np.maximum(x, 0.56)
        donelan_below_peak = 2.61 * held_x**1.3
        donelan_above_peak = 2.28 * held_x**-1.3
        banner = 10 ** (-0.4 + 0.8393 * np.exp(-0.567 * np.log(held_x**2)))
        donelan = np.where(held_x < 0.95, donelan_below_peak, donelan_above_peak)
        b = np.where(held_x <= 1.6, donelan, banner)
        density: Array = b / np.cosh(b * angle) ** 2 / (2 * np.tanh(math.pi * b))
        return density


@dataclass(frozen=True, eq=False)
class Measured(Law):
    """Shares of the energy in sectors, for each band of a measured spectrum."""

    takes_hertz: ClassVar[bool] = True

    frequency: Array
    """The centre of each band, in Hz."""
    edges: Array
    """Of the sectors, in degrees. They ascend by 360 from the first to the last."""
    shares: Array
    """(bands, sectors). Each row sums to 1."""

    @functools.cached_property
    def _cumulative_shares(self) -> Array:
        return _cumulative(self.shares)

    @functools.cached_property
    def _distribution(self) -> _Distribution:
        return _Distribution(self._cumulative_shares, self.edges)

    def _nearest_band(self, frequency: Array) -> Array:
        half_way = (self.frequency[1:] + self.frequency[:-1]) / 2
        return np.searchsorted(half_way, frequency)

    def _sector(self, degrees: Array) -> Array:
        wrapped = (degrees - self.edges[0]) % 360 + self.edges[0]
        sector: Array = np.searchsorted(self.edges[1:-1], wrapped, side="right")
        return sector

    def _density(self, angle: Array, x: Array) -> Array:
        density: Array = self.shares / np.radians(np.diff(self.edges))
        return density[self._nearest_band(x), self._sector(np.degrees(angle))]

    def fewest_directions(self) -> int:
        return 180

    def sector_shares(self, x: Array, count: int, first: float = 0.0) -> Array:
        # The energy is integrated over each new sector, as sampling could miss a narrow old one.
        new_edges = first + (np.arange(count + 1) - 0.5) * (360 / count)
        whole_turns, past_first_edge = np.divmod(new_edges - self.edges[0], 360)
        wrapped_edges = past_first_edge + self.edges[0]
        bands, band_of_x = np.unique(self._nearest_band(x), return_inverse=True)
        below = [np.interp(wrapped_edges, self.edges, self._cumulative_shares[i]) for i in bands]
        # Each whole turn holds all of the energy once.
        shares = np.maximum(np.diff(np.array(below) + whole_turns), 0)
        return np.take(shares, band_of_x, axis=0)

    def inverse(self, x: Array) -> Callable[[Array], Array]:
        return functools.partial(self._distribution.invert, self._nearest_band(x).astype(np.int32))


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
    return Cos2s(checks.within("s", s, 0, _LARGEST_EXPONENT))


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
    return Mitsuyasu(checks.within("s_max", s_max, 0, _LARGEST_EXPONENT))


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
