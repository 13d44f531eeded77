"""The curves that a Spectrum is made of, each with a rule for integrating it."""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass

import numpy as np

from wavecore._kernels import spectra as _kernel
from wavecore._support.constants import GRAVITY
from wavecore._support.types import Array
from wavecore.dispersion import wavenumber

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(10)
# Panel edges in ln(f/fp): fine across the peak, where JONSWAP has a kink, and wide in the tail.
_PANELS = np.exp(
    np.r_[-6:-1:0.25, -1:-0.39:0.1, np.arange(-15, 16) * 0.025, 0.4:1.99:0.1, 2:16.1:0.5]
)
_TOUCHING = 0.25  # of a band's width: a gap this small comes from rounded frequencies
_THINNEST = 1e-12  # of the highest frequency, so that a band of no width has a place
_SAME_WIDTH = 1e-6


def _nodes(edges: Array) -> tuple[Array, Array]:
    """Gauss's nodes in the panels between `edges`, and the width that each stands for."""
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + _NODES)).ravel(), (half * _WEIGHTS).ravel()


_WHOLE_CURVE = _nodes(_PANELS)


class Shape:
    """A one-sided density in m²/Hz."""

    def __call__(self, frequency: Array) -> Array:
        raise NotImplementedError

    @property
    def peak(self) -> float:
        """The nominal peak frequency."""
        raise NotImplementedError

    @property
    def top(self) -> float:
        """The frequency above which the density is zero."""
        return math.inf

    @property
    def decay(self) -> float:
        """The density falls as f^-decay."""
        return math.inf

    def _edges(self) -> Array:
        return self.peak * _PANELS

    def quadrature(self, low: float, high: float) -> tuple[Array, Array]:
        """Frequencies and variances that stand for the curve in an integral over a band."""
        frequency, width = _nodes(np.unique(np.clip(self._edges(), low, high)))
        return frequency, self(frequency) * width

    def tail(self, order: float) -> float:
        """The part of a moment that lies above the last node."""
        if self.decay == math.inf:
            return 0.0
        if order >= self.decay - 1:
            return math.inf
        end = self._edges()[-1:]
        return float(self(end)[0] * end[0] ** (order + 1) / (self.decay - 1 - order))


@dataclass(frozen=True)
class Peak(Shape):
    """level · x^-n exp((n/m)(1 - x^-m)) · γ^r, times the TMA factor if the depth is finite."""

    level: float
    fp: float
    n: float = 5.0
    m: float = 4.0
    gamma: float = 1.0
    depth: float = math.inf
    g: float = GRAVITY

    @property
    def peak(self) -> float:
        return self.fp

    @property
    def decay(self) -> float:
        return self.n

    def quadrature(self, low: float, high: float) -> tuple[Array, Array]:
        if low > 0 or high < math.inf:
            return super().quadrature(low, high)
        frequency = self.fp * _WHOLE_CURVE[0]
        return frequency, self(frequency) * (self.fp * _WHOLE_CURVE[1])

    def __call__(self, frequency: Array) -> Array:
        out = np.empty(frequency.size)
        _kernel.peak(frequency, self.fp, self.level, self.n, self.m, math.log(self.gamma), out)
        if self.depth < math.inf:
            kh = np.clip(wavenumber(frequency, self.depth, g=self.g) * self.depth, 1e-100, 40)
            out *= np.tanh(kh) ** 2 / (1 + 2 * kh / np.sinh(2 * kh))
        return out


@dataclass(frozen=True)
class Scott(Shape):
    """Scott's curve, which is defined between 0.26 rad/s below its peak and 1.65 above."""

    level: float
    fp: float

    @property
    def peak(self) -> float:
        return self.fp

    @property
    def top(self) -> float:
        return self.fp + 1.65 / math.tau

    def _edges(self) -> Array:
        offsets = np.r_[np.linspace(-0.26, 0, 27), np.linspace(0, 1.65, 34)]
        return self.fp + offsets / math.tau

    def __call__(self, frequency: Array) -> Array:
        offset = math.tau * (frequency - self.fp)
        inside = (offset > -0.26) & (offset < 1.65) & (frequency > 0)
        offset = np.where(inside, offset, 0.0)
        return inside * self.level * np.exp(-np.abs(offset) / np.sqrt(0.065 * (offset + 0.26)))


@dataclass(frozen=True)
class Saturation(Shape):
    """level · (f/cutoff)^-5 from the cut-off up."""

    level: float
    cutoff: float

    @property
    def peak(self) -> float:
        return self.cutoff

    @property
    def decay(self) -> float:
        return 5.0

    def __call__(self, frequency: Array) -> Array:
        ratio = np.maximum(frequency / self.cutoff, 1.0)
        return (frequency >= self.cutoff) * self.level * ratio**-5.0


@dataclass(frozen=True, eq=False)
class Table(Shape):
    """Bands. Moments are band sums; the curve joins the values and holds the same variance."""

    frequency: Array
    density: Array
    band_width: Array | None = None

    @functools.cached_property
    def bounds(self) -> Array:
        f = self.frequency
        low, high = max(1.5 * f[0] - f[1] / 2, 0), 1.5 * f[-1] - f[-2] / 2
        return np.concatenate([[low], (f[1:] + f[:-1]) / 2, [high]])

    @functools.cached_property
    def _gain(self) -> float:
        """What makes the curve's area equal the band sum when the widths are the user's own."""
        if self.band_width is None:
            return 1.0
        area = self.density @ np.diff(self.bounds)
        return self.density @ self.band_width / area if area else 1.0

    @property
    def peak(self) -> float:
        return float(self.frequency[np.argmax(np.where(self.frequency > 0, self.density, -1))])

    @property
    def top(self) -> float:
        return float(self.bounds[-1])

    def __call__(self, frequency: Array) -> Array:
        density = np.interp(frequency, self.frequency, self.density)
        density[(frequency < self.bounds[0]) | (frequency > self.bounds[-1])] = 0.0
        return density if self._gain == 1 else self._gain * density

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
        f, width = self.frequency, np.maximum(self.band_width, _THINNEST * self.frequency[-1])
        low, high = np.maximum(f - width / 2, 0), f + width / 2
        gap, slack = low[1:] - high[:-1], _TOUCHING * np.minimum(width[1:], width[:-1])
        touches = gap <= slack
        if (gap < -slack).any():
            return self.bounds[:-1], self.bounds[1:], np.ones_like(touches)
        meeting = f[:-1] + np.diff(f) * width[:-1] / (width[:-1] + width[1:])
        high[:-1][touches] = low[1:][touches] = meeting[touches]
        return low, high, touches

    @functools.cached_property
    def _knots(self) -> tuple[Array, Array]:
        (low, high, touches), f = self._reach, self.frequency
        level = self.density * self.band_width / (high - low)
        above, below = (high - f)[:-1], (f - low)[1:]
        shared = (above * level[:-1] + below * level[1:]) / (above + below)
        at_low, at_high = level.copy(), level.copy()
        at_high[:-1][touches] = at_low[1:][touches] = shared[touches]
        return np.c_[low, f, high].ravel(), np.c_[at_low, level, at_high].ravel()

    @property
    def top(self) -> float:
        return float(self._reach[1][-1])

    def __call__(self, frequency: Array) -> Array:
        low, high, _ = self._reach
        band = np.maximum(np.searchsorted(low, frequency, side="right") - 1, 0)
        inside = (frequency >= low[0]) & (frequency <= high[band])
        return inside * np.interp(frequency, *self._knots)

    def quadrature(self, low: float, high: float) -> tuple[Array, Array]:
        below, above, _ = self._reach
        kept = (np.clip(above, low, high) - np.clip(below, low, high)) / (above - below)
        return self.frequency, self.density * self.band_width * kept


def tabulated(frequency: Array, density: Array, band_width: Array | None) -> Table:
    """The curve of ascending bands. Widths that reach half-way to each neighbour add nothing."""
    plain = Table(frequency, density, band_width)
    if band_width is None or (
        frequency.size > 1
        and np.allclose(band_width, np.diff(plain.bounds), rtol=_SAME_WIDTH, atol=0)
    ):
        return plain
    return Bands(frequency, density, band_width)


def variance(shape: Shape) -> float:
    return float(shape.quadrature(0.0, math.inf)[1].sum()) + shape.tail(0)
