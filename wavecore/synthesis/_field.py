"""The WaveField class."""

from __future__ import annotations

import dataclasses
import functools
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from wavecore import _channels, _fft, _validity, _wave_systems
from wavecore._channels import Responses
from wavecore._support import checks
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import Amplitudes, Array, Integer, Scalar, SeaOrder
from wavecore._wave_systems import Peak
from wavecore.dispersion._water import Water, Waves
from wavecore.responses._response import ResponseLike
from wavecore.responses._terms import Extent
from wavecore.spectra import Spectrum, _queries
from wavecore.synthesis import _components, _draws, _field_backend, _pipeline
from wavecore.synthesis._field_backend import FieldBackend
from wavecore.synthesis._ramp import Instants
from wavecore.synthesis._settings import Order
from wavecore.synthesis._sums import Places


@dataclass(frozen=True, eq=False, init=False, repr=False)
class WaveField:
    """A sum of plane waves, η = Σ a cos(2πft - k (x cos θ + y sin θ) + φ).

    The four arrays broadcast, and are kept read-only. Fields in the same water add with `+`.

    Args:
        frequency: Each wave's frequency, in Hz.
        amplitude: Each wave's amplitude, in m.
        phase: Each wave's phase at the origin at time 0, in radians.
        direction: Where the waves travel towards, in degrees anticlockwise from +x.
        depth: The water depth, in m.
        current: A uniform current, (x, y) in m/s. Waves that it blocks are left out, with a
            warning.
        g: The acceleration of gravity, in m/s².

    Examples:
        >>> field = WaveField(frequency=0.1, amplitude=2.0, phase=0.0)
        >>> round(field.elevation(5.0), 9)
        -2.0
    """

    frequency: Array
    amplitude: Array
    phase: Array
    direction: Array
    wavenumber: Array
    depth: float
    g: float
    current: tuple[float, float] = STILL
    _sea_height: float = 0.0
    """The Hs of the sea that it was drawn from, or 0."""
    _seas: tuple[Spectrum, ...] = ()
    """The seas of which it holds a realisation, whose wave systems its warnings go by."""
    _peaks: tuple[tuple[float, float, float], ...] = ()
    """The `Peak` of each field that was added to make it, or of the design wave that it holds."""

    def __init__(
        self,
        *,
        frequency: ArrayLike,
        amplitude: ArrayLike,
        phase: ArrayLike = 0.0,
        direction: ArrayLike = 0.0,
        depth: float = math.inf,
        current: ArrayLike = STILL,
        g: float = GRAVITY,
    ) -> None:
        waves = {
            "frequency": checks.array("frequency", frequency, low=0),
            "amplitude": checks.array("amplitude", amplitude, low=0),
            "phase": checks.array("phase", phase),
            "direction": checks.array("direction", direction),
        }
        shape = checks.broadcast_shape(**waves)
        if not math.prod(shape):
            raise ValueError(f"a WaveField needs at least one component, got shape {shape}")
        waves = {name: checks.flatten(values, shape) for name, values in waves.items()}
        water = Water.checked(depth, g, current)
        travelling = Waves(waves["frequency"], waves["direction"], water)
        waves["wavenumber"] = travelling.wavenumber
        blocked = travelling.blocked
        if blocked is not None:
            if blocked.all():
                raise ValueError(f"the current of {water.current} m/s blocks every wave")
            share = _field_backend.variance_share(waves["frequency"], waves["amplitude"], blocked)
            _validity.warn(_validity.of_blocking(water, share))
            waves = {name: values[~blocked] for name, values in waves.items()}
        # The class is frozen, so its fields are set past __setattr__.
        vars(self).update({name: checks.frozen(values) for name, values in waves.items()})
        vars(self).update(depth=water.depth, g=water.g, current=water.current)

    @classmethod
    def from_spectrum(
        cls,
        sea: Spectrum,
        *,
        components: int | None = None,
        duration: float | None = None,
        dt: float | None = None,
        seed: Integer | None = None,
        realization: Integer = 0,
        depth: float = math.inf,
        current: ArrayLike = STILL,
        amplitudes: Amplitudes = "fixed",
        g: float = GRAVITY,
    ) -> WaveField:
        """A realisation of a sea.

        By default it never repeats: the range that holds 99.9% of the variance (or all of a
        spectrum that ends) is cut into equal bands, and each band's variance goes to one wave at a
        random frequency inside it. With `duration` and `dt` instead, the waves are those of
        `synthesize` with the same arguments.

        Args:
            sea: The sea state, a `Spectrum`.
            components: The number of bands, and so of waves. The default is 1,024.
            duration: The length of a record, in s.
            dt: The time step, in s.
            seed: A whole number that fixes the random sea. Without one, each call differs.
            realization: The number of the realisation wanted, of those that the seed gives.
            depth: The water depth, in m.
            current: A uniform current, (x, y) in m/s.
            amplitudes: "fixed" gives each wave the spectrum's amplitude, and "rayleigh" a random
                one.
            g: The acceleration of gravity, in m/s².

        Returns:
            The field.

        Examples:
            >>> import wavecore as wc
            >>> sea = wc.spectra.jonswap(hs=4, tp=10)
            >>> wc.WaveField.from_spectrum(sea, components=500, seed=1).frequency.size
            500
        """
        _queries.require_energy(checks.instance("sea", sea, Spectrum))
        seed = checks.seed(seed)
        realization = _draws.checked_realization(realization)
        amplitudes = _draws.checked_amplitudes(amplitudes)
        water = Water.checked(depth, g, current)
        if duration is None and dt is None:
            waves = _components.in_bands(sea, components, water, seed, realization)
        elif components is None:
            waves = _components.of_record(sea, duration, dt, water)
        else:
            raise ValueError(f"give components ({components}) or duration and dt, not both")
        amplitude = waves.amplitude
        if amplitudes == "rayleigh":
            amplitude = amplitude * _draws.rayleigh_factors(seed, realization, amplitude.size)
        phase = _draws.phases(seed, realization, amplitude.size)
        direction = _draws.Directions(sea, waves.frequency).draw(seed, realization)
        field = cls(
            frequency=waves.frequency[waves.first :],
            amplitude=amplitude[waves.first :],
            phase=phase[waves.first :],
            direction=direction[waves.first :],
            depth=depth,
            current=current,
            g=g,
        )
        if water.flows and _wave_systems.within(sea):
            # The field has warned if it lost much, but a small system may lose more of its own.
            lost = 1 - np.sum(field.amplitude**2) / (np.sum(amplitude**2) or 1.0)
            if not _validity.of_blocking(water, lost):
                never_held = 0.0 if dt else 1 - _components.SHARE_KEPT
                _validity.warn(_validity.of_current(sea, water, dt or 0.0, spared=never_held))
        return drawn_from(field, sea.hm0, seas=[sea])

    @classmethod
    def from_record(
        cls,
        elevation: ArrayLike,
        *,
        dt: float,
        direction: float = 0.0,
        depth: float = math.inf,
        current: ArrayLike = STILL,
        g: float = GRAVITY,
    ) -> WaveField:
        """The Fourier components of a record taken at the origin from time 0, with its mean.

        The field gives the record back exactly, and then repeats it.

        Args:
            elevation: The record, in m, with time as its last axis.
            dt: The time step, in s.
            direction: Where the waves travel towards, in degrees anticlockwise from +x.
            depth: The water depth, in m.
            current: A uniform current, (x, y) in m/s.
            g: The acceleration of gravity, in m/s².

        Returns:
            The field.

        Examples:
            >>> import numpy as np
            >>> import wavecore as wc
            >>> sea = wc.spectra.jonswap(hs=4, tp=10)
            >>> eta = wc.synthesize(sea, duration=1800, dt=0.5, seed=1)
            >>> np.allclose(wc.WaveField.from_record(eta, dt=0.5).elevation([0, 0.5]), eta[:2])
            True
        """
        record = checks.series("elevation", elevation, least=2)
        spectrum = _fft.rfft(record)
        # Every bin has a conjugate, but for those at 0 Hz and at Nyquist.
        spectrum[1 : (record.size + 1) // 2] *= 2
        return cls(
            frequency=np.arange(spectrum.size) / (record.size * checks.positive("dt", dt)),
            amplitude=np.abs(spectrum) / record.size,
            phase=np.angle(spectrum),
            direction=checks.finite("direction", direction),
            depth=depth,
            current=current,
            g=g,
        )

    @property
    def hm0(self) -> float:
        """4 √(Σ a²/2) over the waves that move, in m."""
        return 4 * math.sqrt(np.sum(self.amplitude[self.frequency > 0] ** 2) / 2)

    @overload
    def elevation(
        self,
        t: Scalar,
        x: Scalar = ...,
        y: Scalar = ...,
        *,
        order: SeaOrder = ...,
        cutoff: float | None = ...,
        ramp: float = ...,
        dtype: DTypeLike | None = ...,
    ) -> float: ...

    @overload
    def elevation(
        self,
        t: ArrayLike,
        x: ArrayLike = ...,
        y: ArrayLike = ...,
        *,
        order: SeaOrder = ...,
        cutoff: float | None = ...,
        ramp: float = ...,
        dtype: DTypeLike | None = ...,
    ) -> Array: ...

    def elevation(
        self,
        t: ArrayLike,
        x: ArrayLike = 0.0,
        y: ArrayLike = 0.0,
        *,
        order: SeaOrder = 1,
        cutoff: float | None = None,
        ramp: float = 0.0,
        dtype: DTypeLike | None = None,
    ) -> Array | float:
        """The surface at any times and places, which broadcast.

        Evenly spaced times, and evenly spaced grids such as `x[:, None]` by `y`, take a transform,
        and anything else a direct sum. Each is within 1e-9 of the sea's standard deviation of the
        exact sum.

        Args:
            t: Times, in s.
            x: Places along x, in m.
            y: Places along y, in m. They broadcast with `x`.
            order: 1 for linear waves, or 2 to add the bound waves of second order. Their time grows
                as the square of the number of waves below the cut-off.
            cutoff: The highest frequency that forms bound waves at order 2, in Hz. The default is
                as in `synthesize`, for the sea that the field was drawn from or else its own Hm0.
            ramp: The time over which the sea rises from still water, in s.
            dtype: "float64" or "float32".

        Returns:
            The elevation in m, in the shape to which `t`, `x` and `y` broadcast.

        Examples:
            >>> import wavecore as wc
            >>> wc.WaveField(frequency=0.1, amplitude=2).elevation([0, 5]).round(6).tolist()
            [2.0, -2.0]
        """
        return self.response(None, t, x, y, order=order, cutoff=cutoff, ramp=ramp, dtype=dtype)

    @overload
    def response(
        self,
        response: ResponseLike,
        t: Scalar,
        x: Scalar = ...,
        y: Scalar = ...,
        *,
        order: SeaOrder = ...,
        cutoff: float | None = ...,
        ramp: float = ...,
        dtype: DTypeLike | None = ...,
    ) -> float: ...

    @overload
    def response(
        self,
        response: Responses,
        t: ArrayLike,
        x: ArrayLike = ...,
        y: ArrayLike = ...,
        *,
        order: SeaOrder = ...,
        cutoff: float | None = ...,
        ramp: float = ...,
        dtype: DTypeLike | None = ...,
    ) -> Array: ...

    def response(
        self,
        response: Responses,
        t: ArrayLike,
        x: ArrayLike = 0.0,
        y: ArrayLike = 0.0,
        *,
        order: SeaOrder = 1,
        cutoff: float | None = None,
        ramp: float = 0.0,
        dtype: DTypeLike | None = None,
    ) -> Array | float:
        """Like `elevation`, for one of `wavecore.responses` or a function of frequency.

        Args:
            response: What to give in place of elevation: one of `wavecore.responses`, or a list of
                them.
            t: Times, in s.
            x: Places along x, in m.
            y: Places along y, in m. They broadcast with `x`.
            order: 1 for linear waves, or 2 to add the bound waves of second order.
            cutoff: The highest frequency that forms bound waves at order 2, in Hz.
            ramp: The time over which the sea rises from still water, in s.
            dtype: "float64" or "float32".

        Returns:
            The response in its own unit, in the shape to which `t`, `x` and `y` broadcast. A list
            of responses adds a first axis.

        Examples:
            >>> import wavecore as wc
            >>> field = wc.WaveField(frequency=0.1, amplitude=2)
            >>> field.response(wc.responses.velocity(), [0]).round(3).tolist()
            [1.257]
        """
        responses, leading = _channels.as_responses(response)
        interaction = Order.checked(order, cutoff)
        ramp = checks.within("ramp", ramp, 0)
        places = Places(checks.as_floats("t", t), checks.array("x", x), checks.array("y", y))
        shape = checks.broadcast_shape(**places._asdict())
        precision = checks.precision(dtype)

        extent = self._linear_extent
        # Bound waves are smaller than the linear ones, so at order 2 the reach at most doubles.
        extent = extent._replace(reach=interaction.order * extent.reach)
        pipeline = interaction.compile(responses, extent, self._height, ramp)
        _field_backend.require_memory(pipeline, leading + shape, math.prod(shape), precision)
        out = checks.output(None, leading + shape, precision)
        _validity.warn(self._backend.wait_doubts(pipeline, places, math.prod(shape)))
        backend = functools.partial(self._backend.fill, pipeline, places)
        _pipeline.run(pipeline, backend, Instants(places.t), out.reshape(len(responses), *shape))

        _validity.warn(self._backend.coverage_doubts(pipeline, self._seas))
        if interaction.order == 2 and out.size and self._backend.has_pairs(pipeline):
            _validity.warn(self._second_order_doubts)
        return checks.unwrap(out)

    @functools.cached_property
    def _second_order_doubts(self) -> _validity.Doubts:
        water = self._backend.waves.water
        peaks = [*self._backend.peaks(self._height), *map(Peak._make, self._peaks)]
        of_seas = [_validity.of_second_order_sea(sea, water) for sea in self._seas]
        of_peaks = [_validity.of_second_order(peak, water) for peak in peaks]
        return _validity.first_of_each_kind(of_seas + of_peaks)

    @functools.cached_property
    def _backend(self) -> FieldBackend:
        waves = Waves(self.frequency, self.direction, Water(self.depth, self.g, self.current))
        waves.wavenumber = self.wavenumber
        return FieldBackend(waves, self.amplitude, self.phase)

    @functools.cached_property
    def _linear_extent(self) -> Extent:
        water = self._backend.waves.water
        return Extent(water, float(self.frequency.max()), float(self.amplitude.sum()))

    @functools.cached_property
    def _height(self) -> float:
        """The Hs that the second order's cut-off and warnings go by."""
        return self._sea_height or self.hm0

    def __getstate__(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in dataclasses.fields(self)}

    def __add__(self, other: WaveField) -> WaveField:
        """The waves of both fields, which must be in the same water."""
        if not isinstance(other, WaveField):
            return NotImplemented
        for name in ("depth", "g", "current"):
            mine = getattr(self, name)
            theirs = getattr(other, name)
            if mine != theirs:
                raise ValueError(
                    f"fields add only at the same {name}, got {_shown(mine)} and {_shown(theirs)}"
                )
        total = WaveField(
            frequency=np.r_[self.frequency, other.frequency],
            amplitude=np.r_[self.amplitude, other.amplitude],
            phase=np.r_[self.phase, other.phase],
            direction=np.r_[self.direction, other.direction],
            depth=self.depth,
            current=self.current,
            g=self.g,
        )
        is_drawn = self._sea_height or other._sea_height
        hs = math.hypot(self._height, other._height) if is_drawn else 0.0
        peaks = [*self._peaks, *other._peaks]
        for each in (self, other):
            peaks += each._backend.whole_peak(each._height)
        return drawn_from(total, hs, self._seas + other._seas, peaks)

    def __radd__(self, other: int) -> WaveField:
        """The built-in `sum` starts from 0."""
        return self if isinstance(other, int) and other == 0 else NotImplemented

    def __repr__(self) -> str:
        count = self.frequency.size
        return f"<WaveField of {count} components: Hm0 {self.hm0:.4g} m, depth {self.depth:g} m>"


def drawn_from(
    field: WaveField,
    hs: float,
    seas: Iterable[Spectrum] = (),
    peaks: Iterable[tuple[float, float, float]] = (),
) -> WaveField:
    """A field that has just been made, knowing what it came from. `hs` sets its cut-off."""
    # Plain tuples keep the name of a private class out of pickles.
    vars(field).update(_sea_height=hs, _seas=tuple(seas), _peaks=tuple(map(tuple, peaks)))
    return field


def sea_height(field: WaveField) -> float:
    """The Hs that the field's default cut-off goes by."""
    return field._height  # noqa: SLF001


def _shown(value: float | tuple[float, float]) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)
