"""The Spectrum class."""

from __future__ import annotations

import cmath
import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.constants import DENSITY, GRAVITY
from wavecore._support.types import Array
from wavecore.dispersion import group_velocity
from wavecore.spectra import _estimate, _part, _queries, _shapes, _spreading
from wavecore.spectra._part import Part

_STORED_VERSION = 1
_MOST_SLOW, _SLOWEST_WAVE = 0.1, 0.03  # of the flux, in a first band below this many Hz


@dataclass(frozen=True, eq=False, repr=False)
class Spectrum:
    """A sea state: variance density in m²/Hz against frequency in Hz, and its directions.

    Make one with a function of `wavecore.spectra`, `from_table` or `from_record`. It is immutable,
    and long-crested towards +x until `spread` says otherwise. Spectra add with `+`.

    Attributes:
        name: The model or source that made it.
        time: When it was measured, if that is known.

    Examples:
        >>> sea = Spectrum.from_table([0.08, 0.10, 0.12], [1, 2, 1])
        >>> round(sea.moment(0), 6), round(sea.tm02, 6), sea(0.1)
        (0.08, 9.901475, 2.0)
    """

    _parts: tuple[Part, ...]
    name: str
    """The model, or "table", "record" or "sum"."""
    _parameters: tuple[tuple[str, Any], ...] = ()
    time: Any = field(default=None, kw_only=True)
    """When it was measured, if it comes from a series."""

    @classmethod
    def from_table(
        cls,
        frequency: ArrayLike,
        density: ArrayLike,
        *,
        direction: ArrayLike | None = None,
        band_width: ArrayLike | None = None,
    ) -> Spectrum:
        """A spectrum from bands, which may be uneven and in any order.

        Moments are band sums. A band reaches half-way to its neighbours unless `band_width` (Hz)
        is given, which centres a band of that width on each frequency. Between bands that touch the
        density is interpolated, and outside them it is zero. With `direction` (degrees, travelling
        towards), `density` is (frequencies, directions) in m²/Hz/degree.

        Args:
            frequency: The centre of each band, in Hz.
            density: The variance density in m²/Hz, or in m²/Hz/degree with `direction`.
            direction: The centre of each sector, in degrees.
            band_width: The width of each band, in Hz.

        Returns:
            The spectrum.

        Examples:
            >>> import wavecore as wc
            >>> round(wc.Spectrum.from_table([0.1, 0.2, 0.3], [2, 6, 2]).hm0, 6)
            4.0
        """
        f = checks.series("frequency", frequency, least=2 if band_width is None else 1, low=0)
        values = checks.array("density", density, low=0)
        angles = None if direction is None else checks.series("direction", direction, least=2)
        wanted = f.shape if angles is None else (f.size, angles.size)
        if values.shape != wanted:
            raise ValueError(f"density must have shape {wanted}, got {values.shape}")
        order = np.argsort(f)
        f, values = f[order], values[order]
        if not np.diff(f).all():
            raise ValueError(f"frequency repeats the value {f[np.argmin(np.diff(f))]:g}")
        widths = spreading = None
        if band_width is not None:
            widths = checks.series("band_width", band_width, low=0)
            if widths.shape != f.shape:
                raise ValueError(f"band_width must have shape {f.shape}, got {widths.shape}")
            widths = widths[order]
        if angles is not None:
            values, spreading = _spreading.from_sectors(f, angles, values)
        return cls((Part(_shapes.tabulated(f, values, widths), spreading),), "table")

    @classmethod
    def from_record(
        cls, elevation: ArrayLike, *, dt: float, resolution: float | None = None
    ) -> Spectrum:
        """Welch's estimate, scaled so that Hm0 is four times the record's standard deviation.

        `resolution` is the band width in Hz; by default about 1/24 of the peak frequency.

        Args:
            elevation: The record, in m, with time as its last axis.
            dt: The time step, in s.
            resolution: The width of the spectrum's bands, in Hz.

        Returns:
            The estimated spectrum.

        Examples:
            >>> import wavecore as wc
            >>> sea = wc.spectra.jonswap(hs=4, tp=10)
            >>> eta = wc.synthesize(sea, duration=1800, dt=0.5, seed=1)
            >>> round(wc.Spectrum.from_record(eta, dt=0.5).hm0, 2)
            4.0
        """
        record = checks.series("elevation", elevation, least=16)
        f, density = _estimate.welch(
            [record - record.mean()], checks.positive("dt", dt), resolution
        )
        slow = float(density[0] / f[0] / np.sum(density / f))
        if slow > _MOST_SLOW and f[0] < _SLOWEST_WAVE and resolution is None:
            checks.warn(
                f"periods over {1 / (1.5 * f[0]):.3g} s give {slow:.0%} of the energy flux; "
                "if they are a tide or a drift, analyze takes them out"
            )
        return replace(cls.from_table(f, density), name="record")

    def __call__(self, frequency: ArrayLike) -> Any:
        """The density in m²/Hz.

        Args:
            frequency: In Hz.

        Returns:
            The density in m²/Hz, in the shape of `frequency`.

        Examples:
            >>> import wavecore as wc
            >>> sea = wc.spectra.jonswap(hs=4, tp=10)
            >>> round(float(sea(0.1)), 1)
            31.0
        """
        f = checks.array("frequency", frequency, low=0)
        return checks.unwrap(_queries.density(self, f.reshape(-1)).reshape(f.shape))

    def directional(self, frequency: ArrayLike, direction: ArrayLike) -> Any:
        """The density of a short-crested sea in m²/Hz/degree. The arguments broadcast.

        Args:
            frequency: In Hz.
            direction: Where the waves travel towards, in degrees anticlockwise from +x.

        Returns:
            The density in m²/Hz/degree.

        Examples:
            >>> import wavecore as wc
            >>> sea = wc.spectra.jonswap(hs=4, tp=10)
            >>> round(float(sea.spread(wc.spectra.cos2s(10)).directional(0.1, 0)), 2)
            0.49
        """
        f = checks.array("frequency", frequency, low=0)
        angle = checks.array("direction", direction)
        total = np.zeros(checks.broadcast_shape(frequency=f, direction=angle))
        for part in self._parts:
            if part.spreading is None:
                raise ValueError("a long-crested sea has no density per degree; call spread first")
            share = part.spreading(angle - part.direction, part.relative(f)) * (math.pi / 180)
            total += part(f.reshape(-1)).reshape(f.shape) * share
        return checks.unwrap(total)

    def __add__(self, other: Spectrum) -> Spectrum:
        if not isinstance(other, Spectrum):
            return NotImplemented
        return Spectrum(self._parts + other._parts, "sum")

    def __radd__(self, other: int) -> Spectrum:
        return self if isinstance(other, int) and other == 0 else NotImplemented

    def spread(
        self, spreading: _spreading.Spreading | None = None, *, direction: float = 0.0
    ) -> Spectrum:
        """The same spectrum travelling towards `direction`; long-crested without `spreading`.

        Args:
            spreading: The distribution of directions about the mean, such as `spectra.cos2s(10)`.
            direction: Where the waves travel towards, in degrees anticlockwise from +x.

        Returns:
            A new spectrum.

        Examples:
            >>> import wavecore as wc
            >>> sea = wc.spectra.jonswap(hs=4, tp=10)
            >>> round(sea.spread(wc.spectra.cos2s(10), direction=30).mean_direction)
            30
        """
        if spreading is not None and not isinstance(spreading, _spreading.Law):
            raise TypeError(f"spreading must be a Spreading, got {checks.show(spreading)}")
        angle = checks.finite("direction", direction)
        parts = (replace(part, spreading=spreading, direction=angle) for part in self._parts)
        return replace(self, _parts=tuple(parts))

    def band(self, *, low: float = 0.0, high: float = math.inf) -> Spectrum:
        """The part between two frequencies in Hz. It is not rescaled, so Hm0 falls.

        Args:
            low: The lowest frequency, in Hz.
            high: The highest frequency, in Hz.

        Returns:
            A new spectrum.

        Examples:
            >>> import wavecore as wc
            >>> sea = wc.spectra.jonswap(hs=4, tp=10)
            >>> round(sea.band(high=0.2).hm0, 2)
            3.9
        """
        low, high = checks.within("low", low, 0), checks.positive("high", high, infinite=True)
        if low >= high:
            raise ValueError(f"low must be below high, got {low:g} and {high:g}")
        parts = (replace(p, low=max(p.low, low), high=min(p.high, high)) for p in self._parts)
        return replace(self, _parts=tuple(parts))

    @property
    def parameters(self) -> Mapping[str, Any]:
        """The model's parameters, with those that it worked out, such as `gamma`."""
        return MappingProxyType(dict(self._parameters))

    def moment(self, n: float) -> float:
        """∫ fⁿ S df, in m² Hzⁿ; infinite where the tail makes it diverge, as m4 usually does.

        Args:
            n: The power of the frequency.

        Returns:
            The moment, in m² Hzⁿ.

        Examples:
            >>> import wavecore as wc
            >>> sea = wc.spectra.jonswap(hs=4, tp=10)
            >>> round(sea.moment(0), 6)
            1.0
        """
        order = checks.within("n", n, -10, 10)
        return sum(part.moment(order) for part in self._parts)

    def _ratio(self, above: int, below: int) -> float:
        _queries.require_energy(self)
        return self.moment(above) / self.moment(below)

    @functools.cached_property
    def hm0(self) -> float:
        """Significant height 4√m0, in m."""
        return 4 * math.sqrt(self.moment(0))

    @functools.cached_property
    def tp(self) -> float:
        """The period at which the density is highest, in s."""
        _queries.require_energy(self)
        only, *others = self._parts
        exact = not others and getattr(only.shape, "depth", math.inf) == math.inf
        if exact and only.low <= only.shape.peak <= only.high:
            return 1 / only.shape.peak
        marks = [f for p in self._parts for f in (p.shape.peak, p.low, p.high) if f < math.inf]
        grid = np.unique(np.r_[marks, self._quadrature[0]])
        grid = grid[grid > 0]
        first = best = grid[np.argmax(_queries.density(self, grid))]
        for _ in range(5):
            at = int(np.argmax(_queries.density(self, grid)))
            best = grid[at]
            grid = np.linspace(grid[max(at - 1, 0)], grid[min(at + 1, grid.size - 1)], 65)
        before, after = _queries.density(self, np.array([first, best]))
        return float(1 / (best if after > before * (1 + 1e-13) else first))

    @property
    def te(self) -> float:
        """Energy period m-1/m0, in s."""
        return self._ratio(-1, 0)

    @property
    def tm01(self) -> float:
        """Mean period m0/m1, in s."""
        return self._ratio(0, 1)

    @property
    def tm02(self) -> float:
        """Zero-crossing period √(m0/m2), in s."""
        return math.sqrt(self._ratio(0, 2))

    @property
    def bandwidth(self) -> float:
        """ε = √(1 - m2²/(m0 m4)); 1 where m4 diverges."""
        if self.moment(4) == math.inf:
            return 1.0
        return math.sqrt(max(1 - self._ratio(2, 0) * self._ratio(2, 4), 0))

    @property
    def mean_direction(self) -> float:
        """Towards which the variance travels on the whole, in degrees anticlockwise from +x."""
        return math.degrees(cmath.phase(_queries.mean_heading(self)))

    @property
    def directional_spread(self) -> float:
        """The circular standard deviation √(2(1 - r)) in degrees; 0 for a long-crested sea."""
        if _queries.one_direction(self) is not None:
            return 0.0
        return math.degrees(math.sqrt(2 * max(1 - abs(_queries.mean_heading(self)), 0)))

    def energy_flux(
        self, *, depth: float = math.inf, rho: float = DENSITY, g: float = GRAVITY
    ) -> float:
        """ρ g ∫ cg S df, in W per metre of crest, over all directions.

        Args:
            depth: The water depth, in m.
            rho: The density of the water, in kg/m³.
            g: The acceleration of gravity, in m/s².

        Returns:
            The flux, in W/m.

        Examples:
            >>> import wavecore as wc
            >>> sea = wc.spectra.jonswap(hs=4, tp=10)
            >>> round(sea.energy_flux() / 1000)
            71
        """
        frequency, variance = self._quadrature
        speed = group_velocity(frequency[frequency > 0], checks.depth(depth), g=g)
        return checks.positive("rho", rho) * g * float(speed @ variance[frequency > 0])

    @functools.cached_property
    def _quadrature(self) -> tuple[Array, Array]:
        if len(self._parts) == 1:
            return self._parts[0].quadrature
        frequency, variance = np.concatenate([part.quadrature for part in self._parts], axis=1)
        order = np.argsort(frequency)
        return frequency[order], variance[order]

    def to_dict(self) -> dict[str, Any]:
        """The whole spectrum as JSON data, with a format version.

        Returns:
            A dict that `json.dump` can write and `from_dict` can read.

        Examples:
            >>> import wavecore as wc
            >>> sea = wc.spectra.jonswap(hs=4, tp=10)
            >>> wc.Spectrum.from_dict(sea.to_dict()).tp == sea.tp
            True
        """
        return {
            "version": _STORED_VERSION,
            "name": self.name,
            "parameters": {name: _part.encode(value) for name, value in self._parameters},
            "parts": [_part.encode(part) for part in self._parts],
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Spectrum:
        """The spectrum that `to_dict` described.

        Args:
            data: What `to_dict` returned, in this release or an earlier one.

        Returns:
            The spectrum.

        Examples:
            >>> import wavecore as wc
            >>> sea = wc.spectra.jonswap(hs=4, tp=10)
            >>> round(wc.Spectrum.from_dict(sea.to_dict()).hm0, 6)
            4.0
        """
        try:
            if data["version"] != _STORED_VERSION:
                raise ValueError(f"version {data['version']} needs a newer wavecore")
            parts = tuple(checks.instance("part", _part.decode(p), Part) for p in data["parts"])
            parameters = tuple((k, _part.decode(v)) for k, v in data["parameters"].items())
            sea = cls(parts, str(data["name"]), parameters)
            checks.within("hm0", sea.hm0, 0)
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise ValueError(f"data is not a stored spectrum: {error!r}") from error
        return sea

    def __repr__(self) -> str:
        given = "".join(f", {name}={value:.6g}" for name, value in self._parameters)
        return f"<Spectrum {self.name}{given}: Hm0 {self.hm0:.4g} m>"
