"""The Spectrum class."""

from __future__ import annotations

import cmath
import functools
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, overload

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.constants import DENSITY, GRAVITY
from wavecore._support.types import Array, Scalar
from wavecore.spectra import _estimate, _measured_spreading, _shapes, _statistics, _stored, _systems
from wavecore.spectra._part import Part
from wavecore.spectra._spreading import Law, Spreading
from wavecore.spectra._stored import StoredSpectrum

if TYPE_CHECKING:
    import pandas as pd

_SHORTEST_RECORD = 16  # samples, which give three overlapping segments of the shortest length
# A record's first band is probably a tide or a drift if it is this slow, and has this much flux.
_SLOWEST_WAVE = 0.03  # Hz
_MOST_SLOW_SHARE = 0.1


@dataclass(frozen=True, eq=False, repr=False)
class Spectrum:
    """A sea state: variance density in m²/Hz against frequency in Hz, and its directions.

    Make one with a function of `wavecore.spectra`, `from_table` or `from_record`. It is immutable,
    and long-crested towards +x until `spread` says otherwise. Spectra add with `+`.

    Attributes:
        name: The model that made it, or "table", "record" or "sum".
        time: When it was measured, in s or as a UTC date, if it comes from a series.

    Examples:
        >>> sea = Spectrum.from_table([0.08, 0.10, 0.12], [1, 2, 1])
        >>> round(sea.moment(0), 6), round(sea.tm02, 6), sea(0.1)
        (0.08, 9.901475, 2.0)
    """

    _parts: tuple[Part, ...]
    name: str
    _parameters: tuple[tuple[str, float], ...] = ()
    time: float | pd.Timestamp | None = field(default=None, kw_only=True)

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

        Moments are band sums. Between bands that touch the density is interpolated, and outside
        them it is zero.

        Args:
            frequency: The centre of each band, in Hz.
            density: The variance density in m²/Hz. With `direction` it is in m²/Hz/degree, and its
                shape is (frequencies, directions).
            direction: The centre of each sector, in degrees, as the way that the waves travel.
            band_width: The width of each band, in Hz, centred on its frequency. By default a band
                reaches half-way to its neighbours.

        Returns:
            The spectrum.

        Examples:
            >>> import wavecore as wc
            >>> round(wc.Spectrum.from_table([0.1, 0.2, 0.3], [2, 6, 2]).hm0, 6)
            4.0
        """
        fewest_bands = 2 if band_width is None else 1
        given_frequency = checks.series("frequency", frequency, least=fewest_bands, low=0)
        given_density = checks.array("density", density, low=0)
        angles = None if direction is None else checks.series("direction", direction, least=2)
        band_count = given_frequency.size
        density_shape = (band_count,) if angles is None else (band_count, angles.size)
        _require_shape("density", given_density, density_shape)

        order = np.argsort(given_frequency)
        centres = given_frequency[order]
        steps = np.diff(centres)
        if not steps.all():
            raise ValueError(f"frequency repeats the value {centres[np.argmin(steps)]:g}")
        widths = None
        if band_width is not None:
            given_widths = checks.series("band_width", band_width, low=0)
            _require_shape("band_width", given_widths, (band_count,))
            widths = given_widths[order]

        rows = given_density[order]
        if angles is None:
            return cls((Part(_shapes.tabulated(centres, rows, widths)),), "table")
        total_density, spreading = _measured_spreading.from_sectors(centres, angles, rows)
        return cls((Part(_shapes.tabulated(centres, total_density, widths), spreading),), "table")

    @classmethod
    def from_record(
        cls, elevation: ArrayLike, *, dt: float, resolution: float | None = None
    ) -> Spectrum:
        """Welch's estimate, scaled so that Hm0 is four times the record's standard deviation.

        Args:
            elevation: The record, in m, with time as its last axis.
            dt: The time step, in s.
            resolution: The width of the spectrum's bands, in Hz. By default it is about 1/24 of
                the peak frequency.

        Returns:
            The estimated spectrum.

        Examples:
            >>> import wavecore as wc
            >>> sea = wc.spectra.jonswap(hs=4, tp=10)
            >>> eta = wc.synthesize(sea, duration=1800, dt=0.5, seed=1)
            >>> round(wc.Spectrum.from_record(eta, dt=0.5).hm0, 2)
            4.0
        """
        record = checks.series("elevation", elevation, least=_SHORTEST_RECORD)
        dt = checks.positive("dt", dt)
        frequency, density = _estimate.welch([record - record.mean()], dt, resolution)
        if resolution is None:
            _warn_of_slow_flux(frequency, density)
        return replace(cls.from_table(frequency, density), name="record")

    @overload
    def __call__(self, frequency: Scalar) -> float: ...
    @overload
    def __call__(self, frequency: ArrayLike) -> Array: ...
    def __call__(self, frequency: ArrayLike) -> float | Array:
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
        frequencies = checks.array("frequency", frequency, low=0)
        density = _systems.density(self._parts, frequencies.reshape(-1))
        return checks.unwrap(density.reshape(frequencies.shape))

    @overload
    def directional(self, frequency: Scalar, direction: Scalar) -> float: ...
    @overload
    def directional(self, frequency: ArrayLike, direction: ArrayLike) -> Array: ...
    def directional(self, frequency: ArrayLike, direction: ArrayLike) -> float | Array:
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
        frequencies = checks.array("frequency", frequency, low=0)
        angles = checks.array("direction", direction)
        total = np.zeros(checks.broadcast_shape(frequency=frequencies, direction=angles))
        for part in self._parts:
            if part.spreading is None:
                raise ValueError("a long-crested sea has no density per degree; call spread first")
            per_radian = part.spreading(angles - part.direction, part.relative(frequencies))
            per_degree = per_radian * (math.pi / 180)
            density = part(frequencies.reshape(-1)).reshape(frequencies.shape)
            total += density * per_degree
        return checks.unwrap(total)

    def __add__(self, other: Spectrum) -> Spectrum:
        if not isinstance(other, Spectrum):
            return NotImplemented
        return Spectrum(self._parts + other._parts, "sum")

    def __radd__(self, other: int) -> Spectrum:
        # The built-in `sum` starts from 0.
        if isinstance(other, int) and other == 0:
            return self
        return NotImplemented

    def spread(self, spreading: Spreading | None = None, *, direction: float = 0.0) -> Spectrum:
        """The same spectrum with other directions.

        Args:
            spreading: The distribution of directions about the mean, such as `spectra.cos2s(10)`.
                Without one the sea is long-crested.
            direction: Where the waves travel towards, in degrees anticlockwise from +x.

        Returns:
            A new spectrum.

        Examples:
            >>> import wavecore as wc
            >>> sea = wc.spectra.jonswap(hs=4, tp=10)
            >>> round(sea.spread(wc.spectra.cos2s(10), direction=30).mean_direction)
            30
        """
        if spreading is not None and not isinstance(spreading, Law):
            raise TypeError(f"spreading must be a Spreading, got {checks.show(spreading)}")
        angle = checks.finite("direction", direction)
        parts = (replace(part, spreading=spreading, direction=angle) for part in self._parts)
        return replace(self, _parts=tuple(parts))

    def band(self, *, low: float = 0.0, high: float = math.inf) -> Spectrum:
        """The part between two frequencies. It is not rescaled, so Hm0 falls.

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
        low = checks.within("low", low, 0)
        high = checks.positive("high", high, infinite=True)
        if low >= high:
            raise ValueError(f"low must be below high, got {low:g} and {high:g}")
        parts = (
            replace(part, low=max(part.low, low), high=min(part.high, high)) for part in self._parts
        )
        return replace(self, _parts=tuple(parts))

    @property
    def parameters(self) -> Mapping[str, float]:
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

    @functools.cached_property
    def hm0(self) -> float:
        """Significant height 4√m0, in m."""
        return _statistics.significant_height(self.moment(0))

    @functools.cached_property
    def tp(self) -> float:
        """The period at which the density is highest, in s."""
        self._require_energy()
        nodes, _ = self._quadrature
        return 1 / _systems.peak_frequency(self._parts, nodes)

    @property
    def te(self) -> float:
        """Energy period m-1/m0, in s."""
        self._require_energy()
        return _statistics.energy_period(self.moment(-1), self.moment(0))

    @property
    def tm01(self) -> float:
        """Mean period m0/m1, in s."""
        self._require_energy()
        return _statistics.mean_period(self.moment(0), self.moment(1))

    @property
    def tm02(self) -> float:
        """Zero-crossing period √(m0/m2), in s."""
        self._require_energy()
        return _statistics.zero_crossing_period(self.moment(0), self.moment(2))

    @property
    def bandwidth(self) -> float:
        """ε = √(1 - m2²/(m0 m4)); 1 where m4 diverges."""
        m4 = self.moment(4)
        if m4 == math.inf:
            return 1.0
        self._require_energy()
        m0 = self.moment(0)
        m2 = self.moment(2)
        narrowness = (m2 / m0) * (m2 / m4)
        return math.sqrt(max(1 - narrowness, 0))

    @property
    def mean_direction(self) -> float:
        """Towards which the variance travels on the whole, in degrees anticlockwise from +x."""
        self._require_energy()
        return math.degrees(cmath.phase(_systems.mean_heading(self._parts)))

    @property
    def directional_spread(self) -> float:
        """The circular standard deviation √(2(1 - r)) in degrees; 0 for a long-crested sea."""
        if _systems.one_direction(self._parts) is not None:
            return 0.0
        self._require_energy()
        resultant_length = abs(_systems.mean_heading(self._parts))
        return math.degrees(math.sqrt(2 * max(1 - resultant_length, 0)))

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
        depth = checks.depth(depth)
        g = checks.positive("g", g)
        rho = checks.positive("rho", rho)
        frequency, variance = self._quadrature
        return float(variance @ _statistics.flux_per_variance(frequency, depth, rho, g))

    @functools.cached_property
    def _quadrature(self) -> tuple[Array, Array]:
        return _systems.quadrature(self._parts)

    def _require_energy(self) -> None:
        _systems.require_energy(*self._quadrature)

    def to_dict(self) -> StoredSpectrum:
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
            "version": _stored.VERSION,
            "name": self.name,
            "parameters": {name: _stored.encode_number(value) for name, value in self._parameters},
            "parts": [_stored.encode_object(part) for part in self._parts],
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
            if data["version"] != _stored.VERSION:
                raise ValueError(f"version {data['version']} needs a newer wavecore")
            parts = [checks.instance("part", _stored.decode(part), Part) for part in data["parts"]]
            parameters = {name: _stored.decode(value) for name, value in data["parameters"].items()}
            sea = cls(tuple(parts), str(data["name"]), tuple(parameters.items()))
            # Integrating the curves shows whether their fields make sense.
            checks.within("hm0", sea.hm0, 0)
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise ValueError(f"data is not a stored spectrum: {error!r}") from error
        return sea

    def __repr__(self) -> str:
        given = "".join(f", {name}={value:.6g}" for name, value in self._parameters)
        return f"<Spectrum {self.name}{given}: Hm0 {self.hm0:.4g} m>"


def _require_shape(name: str, values: Array, shape: tuple[int, ...]) -> None:
    if values.shape != shape:
        raise ValueError(f"{name} must have shape {shape}, got {values.shape}")


def _warn_of_slow_flux(frequency: Array, density: Array) -> None:
    """Warn if the first of a record's even bands is too slow for waves, and yet matters."""
    # In deep water a band's flux is in proportion to its variance times its period.
    flux = density / frequency
    slow_share = float(flux[0] / flux.sum())
    if slow_share > _MOST_SLOW_SHARE and frequency[0] < _SLOWEST_WAVE:
        upper_edge = 1.5 * frequency[0]
        checks.warn(
            f"periods over {1 / upper_edge:.3g} s give {slow_share:.0%} of the energy flux; "
            "if they are a tide or a drift, analyze takes them out"
        )
