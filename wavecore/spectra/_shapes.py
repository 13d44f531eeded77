"""The curves that a Spectrum is made of, each with a rule for integrating it.

The names of these classes and of their fields are stored, in pickles and by `Spectrum.to_dict`.
"""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass, replace

import numpy as np

from wavecore._kernels import spectra as _kernel
from wavecore._support.constants import GRAVITY
from wavecore._support.types import Array
from wavecore.dispersion import wavenumber

_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(10)

# The edges of the panels in which a curve is integrated, as ln(f/fp).
_LOG_PANEL_EDGES = [
    np.arange(-6, -1, 0.25),
    np.arange(-1, -0.39, 0.1),
    np.arange(-15, 16) * 0.025,  # fine across the peak, where JONSWAP has a kink
    np.arange(0.4, 1.99, 0.1),
    np.arange(2, 16.1, 0.5),  # wide in the tail
]
_PANEL_EDGES: Array = np.exp(np.concatenate(_LOG_PANEL_EDGES))

# Between these values of kh the TMA factor neither is 0/0 nor overflows. At the top it is 1.
_SHALLOWEST_KH = 1e-100
_DEEPEST_KH = 40

# Scott's curve is defined from this far below its peak to this far above it, in rad/s.
_SCOTT_BELOW = 0.26
_SCOTT_ABOVE = 1.65

_TOUCHING = 0.25  # of a band's width: a gap this small comes from rounded frequencies
_THINNEST = 1e-12  # of the highest frequency, so that a band of no width has a place
_SAME_WIDTH = 1e-6  # Widths that differ by less than this share differ only by rounding.


def _gauss_rule(edges: Array) -> tuple[Array, Array]:
    """Gauss's nodes in the panels between `edges`, and the width that each stands for."""
    half_width = np.diff(edges)[:, None] / 2
    nodes = edges[:-1, None] + half_width * (1 + _GAUSS_NODES)
    widths = half_width * _GAUSS_WEIGHTS
    return nodes.ravel(), widths.ravel()


# The rule for a whole curve with its peak at 1 Hz.
_UNIT_NODES, _UNIT_WIDTHS = _gauss_rule(_PANEL_EDGES)


class Shape:
    """A one-sided density in m²/Hz."""

    def __call__(self, frequency: Array) -> Array:
        """The density at a line of frequencies, in a new array."""
        raise NotImplementedError

    def scaled(self, factor: float) -> Shape:
        """The curve with `factor` times the density."""
        raise NotImplementedError

    @property
    def peak(self) -> float:
        """The nominal peak frequency."""
        raise NotImplementedError

    @property
    def peak_is_exact(self) -> bool:
        """Whether the density is highest at the nominal peak."""
        return True

    @property
    def top(self) -> float:
        """The frequency above which the density is zero."""
        return math.inf

    @property
    def decay(self) -> float:
        """The density falls as f^-decay. It is infinite for a curve that ends."""
        return math.inf

    def _panel_edges(self) -> Array:
        return self.peak * _PANEL_EDGES

    def quadrature(self, low: float, high: float) -> tuple[Array, Array]:
        """Frequencies and variances that stand for the curve in an integral over a band."""
        edges = np.unique(np.clip(self._panel_edges(), low, high))
        frequency, width = _gauss_rule(edges)
        return frequency, self(frequency) * width

    def tail(self, order: float) -> float:
        """The part of a moment that lies above the last panel, where the curve is a power law.

        From the frequency F up, ∫ fⁿ S df = S(F) F^(n+1)/(decay - 1 - n), unless it diverges.
        """
        if self.decay == math.inf:
            return 0.0
        if order >= self.decay - 1:
            return math.inf
        end = self._panel_edges()[-1]
        density_at_end = self(np.array([end]))[0]
        return float(density_at_end * end ** (order + 1) / (self.decay - 1 - order))

    def variance(self) -> float:
        """The area under the whole curve, in m²."""
        _, variances = self.quadrature(0.0, math.inf)
        return float(variances.sum()) + self.tail(0)


@dataclass(frozen=True)
class Peak(Shape):
    """level · x^-n exp((n/m)(1 - x^-m)) · γ^r, with x = f/fp and JONSWAP's r.

    If the depth is finite, it is multiplied by the TMA factor tanh²(kh)/(1 + 2kh/sinh 2kh).
    """

    level: float
    """The density at the peak in m²/Hz, before γ and the depth."""
    fp: float
    n: float = 5.0
    """The power by which the tail falls."""
    m: float = 4.0
    """The power that sets how sharply the curve rises to its peak."""
    gamma: float = 1.0
    depth: float = math.inf
    g: float = GRAVITY

    def __call__(self, frequency: Array) -> Array:
        density = np.empty(frequency.size)
        _kernel.peak(frequency, self.fp, self.level, self.n, self.m, math.log(self.gamma), density)
        if self.depth < math.inf:
            density *= self._tma_factor(frequency)
        return density

    def _tma_factor(self, frequency: Array) -> Array:
        k = wavenumber(frequency, self.depth, g=self.g)
        kh = np.clip(k * self.depth, _SHALLOWEST_KH, _DEEPEST_KH)
        factor: Array = np.tanh(kh) ** 2 / (1 + 2 * kh / np.sinh(2 * kh))
        return factor

    def scaled(self, factor: float) -> Peak:
        return replace(self, level=factor * self.level)

    @property
    def peak(self) -> float:
        return self.fp

    @property
    def peak_is_exact(self) -> bool:
        # The TMA factor rises with frequency, and so moves the peak.
        return self.depth == math.inf

    @property
    def decay(self) -> float:
        return self.n

    def quadrature(self, low: float, high: float) -> tuple[Array, Array]:
        if low > 0 or high < math.inf:
            return super().quadrature(low, high)
        # Every model integrates its whole curve when it is made, so that rule is kept ready.
        frequency = self.fp * _UNIT_NODES
        width = self.fp * _UNIT_WIDTHS
        return frequency, self(frequency) * width


@dataclass(frozen=True)
class Scott(Shape):
    """level · exp(-√(d²/(0.065 (d + 0.26)))), for -0.26 < d < 1.65, with d = ω - ωp in rad/s."""

    level: float
    fp: float

    def __call__(self, frequency: Array) -> Array:
        offset = math.tau * (frequency - self.fp)
        inside = (offset > -_SCOTT_BELOW) & (offset < _SCOTT_ABOVE) & (frequency > 0)
        width = np.sqrt(0.065 * (offset[inside] + _SCOTT_BELOW))
        density = np.zeros(frequency.shape)
        density[inside] = self.level * np.exp(-np.abs(offset[inside]) / width)
        return density

    def scaled(self, factor: float) -> Scott:
        return replace(self, level=factor * self.level)

    @property
    def peak(self) -> float:
        return self.fp

    @property
    def top(self) -> float:
        return self.fp + _SCOTT_ABOVE / math.tau

    def _panel_edges(self) -> Array:
        # The curve has a cusp at its peak, so each side has its own panels.
        below = np.linspace(-_SCOTT_BELOW, 0, 27)
        above = np.linspace(0, _SCOTT_ABOVE, 34)
        return self.fp + np.concatenate([below, above]) / math.tau


@dataclass(frozen=True)
class Saturation(Shape):
    """level · (f/cutoff)^-5 from the cut-off up."""

    level: float
    cutoff: float

    def __call__(self, frequency: Array) -> Array:
        ratio = np.maximum(frequency / self.cutoff, 1.0)
        return np.where(frequency >= self.cutoff, self.level * ratio**-self.decay, 0.0)

    def scaled(self, factor: float) -> Saturation:
        return replace(self, level=factor * self.level)

    @property
    def peak(self) -> float:
        return self.cutoff

    @property
    def decay(self) -> float:
        return 5.0


@dataclass(frozen=True, eq=False)
class Table(Shape):
    """Bands. Moments are band sums; the curve joins the values and holds the same variance."""

    frequency: Array
    density: Array
    band_width: Array | None = None

    @functools.cached_property
    def bounds(self) -> Array:
        """The edges of bands that reach half-way to their neighbours, and as far at each end."""
        centres = self.frequency
        lowest = max(1.5 * centres[0] - centres[1] / 2, 0)
        between = (centres[1:] + centres[:-1]) / 2
        highest = 1.5 * centres[-1] - centres[-2] / 2
        return np.concatenate([[lowest], between, [highest]])

    @functools.cached_property
    def _gain(self) -> float:
        """What makes the curve's area equal the band sum when the widths are the user's own."""
        if self.band_width is None:
            return 1.0
        area = self.density @ np.diff(self.bounds)
        band_sum = self.density @ self.band_width
        return float(band_sum / area) if area else 1.0

    def __call__(self, frequency: Array) -> Array:
        density: Array = np.interp(frequency, self.frequency, self.density)
        outside = (frequency < self.bounds[0]) | (frequency > self.bounds[-1])
        density[outside] = 0.0
        if self._gain != 1:
            density *= self._gain
        return density

    def scaled(self, factor: float) -> Table:
        return replace(self, density=factor * self.density)

    @property
    def peak(self) -> float:
        # A band at 0 Hz has no period, so it is never the peak.
        wave_density = np.where(self.frequency > 0, self.density, -1)
        return float(self.frequency[np.argmax(wave_density)])

    @property
    def top(self) -> float:
        return float(self.bounds[-1])

    def quadrature(self, low: float, high: float) -> tuple[Array, Array]:
        width = np.diff(np.clip(self.bounds, low, high))
        if self.band_width is not None:
            width *= self.band_width / np.diff(self.bounds)
        return self.frequency, self.density * width


@dataclass(frozen=True, eq=False)
class Bands(Table):
    """A table whose widths say where each band lies, and not only what it weighs.

    Bands that touch meet in the ratio of their widths, at the density that keeps their variance.
    Between those that do not, there is none. Bands that would overlap reach half-way instead.
    A `Table` with widths is what release 0.1.0 stored, and it keeps the curve that it had.
    """

    band_width: Array

    @functools.cached_property
    def _reach(self) -> tuple[Array, Array, Array]:
        """Each band's lower and upper edge, and whether it touches the next."""
        centres = self.frequency
        width = np.maximum(self.band_width, _THINNEST * centres[-1])
        lower = np.maximum(centres - width / 2, 0)
        upper = centres + width / 2

        gap = lower[1:] - upper[:-1]
        slack = _TOUCHING * np.minimum(width[1:], width[:-1])
        if (gap < -slack).any():
            return self.bounds[:-1], self.bounds[1:], np.ones(gap.size, bool)

        touches = gap <= slack
        meeting = centres[:-1] + np.diff(centres) * width[:-1] / (width[:-1] + width[1:])
        upper[:-1][touches] = meeting[touches]
        lower[1:][touches] = meeting[touches]
        return lower, upper, touches

    @functools.cached_property
    def _knots(self) -> tuple[Array, Array]:
        """The frequency and the density at each band's lower edge, centre and upper edge."""
        lower, upper, touches = self._reach
        centres = self.frequency
        at_centre = self.density * self.band_width / (upper - lower)

        # With this density where two bands meet, one gains the variance that the other loses.
        before_edge = (upper - centres)[:-1]
        after_edge = (centres - lower)[1:]
        between_centres = before_edge * at_centre[:-1] + after_edge * at_centre[1:]
        at_meeting = between_centres / (before_edge + after_edge)

        at_lower = at_centre.copy()
        at_upper = at_centre.copy()
        at_lower[1:][touches] = at_meeting[touches]
        at_upper[:-1][touches] = at_meeting[touches]
        frequency = np.column_stack([lower, centres, upper]).ravel()
        density = np.column_stack([at_lower, at_centre, at_upper]).ravel()
        return frequency, density

    def __call__(self, frequency: Array) -> Array:
        lower, upper, _ = self._reach
        band = np.maximum(np.searchsorted(lower, frequency, side="right") - 1, 0)
        inside = (frequency >= lower[0]) & (frequency <= upper[band])
        return np.where(inside, np.interp(frequency, *self._knots), 0.0)

    @property
    def top(self) -> float:
        _, upper, _ = self._reach
        return float(upper[-1])

    def quadrature(self, low: float, high: float) -> tuple[Array, Array]:
        lower, upper, _ = self._reach
        width_kept = np.clip(upper, low, high) - np.clip(lower, low, high)
        share_kept = width_kept / (upper - lower)
        return self.frequency, self.density * self.band_width * share_kept


def tabulated(frequency: Array, density: Array, band_width: Array | None) -> Table:
    """The curve of ascending bands. Widths that reach half-way to each neighbour add nothing."""
    plain = Table(frequency, density, band_width)
    if band_width is None:
        return plain
    if frequency.size > 1:
        half_way_width = np.diff(plain.bounds)
        if np.allclose(band_width, half_way_width, rtol=_SAME_WIDTH, atol=0):
            return plain
    return Bands(frequency, density, band_width)
