"""The WaveField class."""

from __future__ import annotations

import dataclasses
import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from wavecore import _channels, _fft, _validity
from wavecore._channels import Responses
from wavecore._kernels import random
from wavecore._support import checks
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import Array
from wavecore.dispersion._water import Water, Waves
from wavecore.nonlinear import _order, _pairs, _stretching
from wavecore.nonlinear._order import Order
from wavecore.nonlinear._stretching import Stretching
from wavecore.responses import Response, _response
from wavecore.spectra import Spectrum, _queries
from wavecore.synthesis import _draws, _harmonic, _ramp, _sums

_COMPONENTS = 1024  # by default
_SHARE_KEPT = 0.999  # of the variance of a spectrum with an endless tail
_NEAR_END = 4  # A spectrum that ends within this multiple of that frequency is kept whole.
# A band's variance is the mean over at least this many slices, and the range has this many in all.
_FEWEST_SLICES, _ALL_SLICES = 8, 2**15


@dataclass(frozen=True, eq=False, init=False, repr=False)
class WaveField:
    """A sum of plane waves, η = Σ a cos(2πft - k (x cos θ + y sin θ) + φ).

    `frequency` is in Hz, `amplitude` in m, `phase` in radians and `direction` in degrees. They
    broadcast, and are kept as read-only arrays. Waves that the `current` blocks are left out,
    with a warning. Fields in the same water add with `+`.

    Args:
        frequency: Each wave's frequency, in Hz.
        amplitude: Each wave's amplitude, in m.
        phase: Each wave's phase at the origin at time 0, in radians.
        direction: Where the waves travel towards, in degrees anticlockwise from +x.
        depth: The water depth, in m.
        current: A uniform current, (x, y) in m/s.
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
        if (blocked := travelling.blocked) is not None:
            if blocked.all():
                raise ValueError(f"the current of {water.current} m/s blocks every wave")
            share = _share(waves["frequency"], waves["amplitude"], blocked)
            _validity.warn(_validity.of_blocking(water, share))
            waves = {name: values[~blocked] for name, values in waves.items()}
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
        seed: int | None = None,
        realization: int = 0,
        depth: float = math.inf,
        current: ArrayLike = STILL,
        amplitudes: str = "fixed",
        g: float = GRAVITY,
    ) -> WaveField:
        """A realisation of a sea.

        By default it never repeats: the range that holds 99.9% of the variance (or all of a
        spectrum that ends) is cut into `components` equal bands, 1,024 unless given, and each
        band's variance goes to one wave at a random frequency inside it. With `duration` and `dt`
        instead, the waves are those of `synthesize` with the same arguments.

        Args:
            sea: The sea state, a `Spectrum`.
            components: The number of waves.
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
        seed, realization = checks.seed(seed), _draws.index(realization)
        rayleigh, first, water = _draws.is_rayleigh(amplitudes), 0, Water.checked(depth, g)
        if duration is None and dt is None:
            count = checks.integer(
                "components", _COMPONENTS if components is None else components, 1
            )
            checks.memory(400 * count, f"a field of {count:,} components")
            _validity.warn(_validity.of_height(sea, water))
            frequency, amplitude = _bands(sea, count, seed, realization)
        elif components is None:
            step = checks.positive("dt", dt)
            n, first = checks.samples(duration, step), 1
            checks.memory(100 * n, f"a field for {n:,} samples")
            _validity.warn(_harmonic.record_doubts(sea, (), water, n, step))
            amplitude = 2 * _harmonic.half_amplitudes(sea, n, step)
            frequency = np.arange(amplitude.size) / (n * step)
        else:
            raise ValueError(f"give components ({components}) or duration and dt, not both")
        if rayleigh:
            amplitude *= _draws.rayleigh(seed, realization, amplitude.size)
        field = cls(
            frequency=frequency[first:],
            amplitude=amplitude[first:],
            phase=_draws.phases(seed, realization, amplitude.size)[first:],
            direction=_draws.Directions(sea, frequency).draw(seed, realization)[first:],
            depth=depth,
            current=current,
            g=g,
        )
        return drawn_from(field, sea.hm0)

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
        n, spectrum = record.size, _fft.rfft(record)
        spectrum[1 : (n + 1) // 2] *= 2
        return cls(
            frequency=np.arange(spectrum.size) / (n * checks.positive("dt", dt)),
            amplitude=np.abs(spectrum) / n,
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

    def elevation(
        self,
        t: ArrayLike,
        x: ArrayLike = 0.0,
        y: ArrayLike = 0.0,
        *,
        order: int = 1,
        cutoff: float | None = None,
        ramp: float = 0.0,
        dtype: DTypeLike | None = None,
    ) -> Any:
        """The surface in m at times `t` (s) and places `x`, `y` (m), which broadcast.

        Evenly spaced times, and evenly spaced grids such as `x[:, None]` by `y`, take a transform,
        and anything else a direct sum. Each is within 1e-9 of the sea's standard deviation of the
        exact sum.

        `order`, `cutoff` and `ramp` are as in `synthesize`. The default cut-off comes from the sea
        that the field was drawn from, or else from its own Hm0. The time that the second order
        takes grows as the square of the number of waves below the cut-off.

        Args:
            t: Times, in s.
            x: Places along x, in m.
            y: Places along y, in m. They broadcast with `x`.
            order: 1 for linear waves, or 2 to add the bound waves of second order.
            cutoff: The highest frequency that forms bound waves at order 2, in Hz.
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

    def response(
        self,
        response: Responses,
        t: ArrayLike,
        x: ArrayLike = 0.0,
        y: ArrayLike = 0.0,
        *,
        order: int = 1,
        cutoff: float | None = None,
        ramp: float = 0.0,
        dtype: DTypeLike | None = None,
    ) -> Any:
        """Like `elevation`, for one of `wavecore.responses` or a function of frequency.

        A list of responses adds a first axis.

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
            The response in its own unit, in the shape to which `t`, `x` and `y` broadcast.

        Examples:
            >>> import wavecore as wc
            >>> field = wc.WaveField(frequency=0.1, amplitude=2)
            >>> field.response(wc.responses.velocity(), [0]).round(3).tolist()
            [1.257]
        """
        responses, leading = _channels.as_responses(response)
        wanted, ramp = Order.checked(order, cutoff), _ramp.checked(ramp)
        places = checks.as_floats("t", t), checks.array("x", x), checks.array("y", y)
        shape = checks.broadcast_shape(**dict(zip("txy", places, strict=True)))
        out = checks.output(None, leading + shape, checks.precision(dtype))
        stretching = None
        if any(map(_stretching.is_stretched, responses)):
            reach = wanted.order * float(self.amplitude.sum())
            stretching = Stretching(responses, self._waves.water, self.frequency.max(), reach)
        if stretching is None:
            self._sum(responses, places, wanted, out.reshape(len(responses), *shape))
        else:
            sources = checks.output(None, (len(stretching.sources), *shape))
            self._sum(stretching.sources, places, wanted, sources)
            count = math.prod(shape)
            stretching.assemble(
                sources.reshape(len(sources), count), out.reshape(len(responses), count)
            )
        if ramp:
            out *= _ramp.factor(places[0], ramp)
        return checks.unwrap(out)

    def _sum(
        self,
        responses: Sequence[Response],
        places: tuple[Array, Array, Array],
        order: Order,
        out: Array,
    ) -> None:
        waves = self._waves
        gains = [_channels.response_gain(each, waves) for each in responses]
        for each in responses:
            if (covered := _response.form_of(each).covers(waves)) is not None:
                _validity.warn(
                    _validity.of_coverage(each, _share(self.frequency, self.amplitude, ~covered))
                )
        if out.size:
            turns = self.phase / math.tau
            terms = _sums.Terms(self.frequency, waves.cycles, self.amplitude, turns, gains)
            _sums.evaluate(terms, *places, out)
        if order.order == 2:
            self._add_bound_waves(responses, places, order, out)

    def _add_bound_waves(
        self,
        responses: Sequence[Response],
        places: tuple[Array, Array, Array],
        order: Order,
        out: Array,
    ) -> None:
        quantities, mixing = _order.quantities_of(responses)
        water, f = self._waves.water, self.frequency
        amplitude = np.where(f > 0, self.amplitude, 0.0)
        highest = order.highest(self._sea_height or self.hm0, self.g)
        live = np.flatnonzero((amplitude > _pairs.NEGLIGIBLE * amplitude.max()) & (f <= highest))
        if not (live.size and out.size):
            return
        # A few waves reach their whole height together, which is then more telling than Hm0.
        height = min(self._sea_height or self.hm0, float(amplitude.sum()))
        peak = np.average(f, weights=(amplitude / amplitude.max()) ** 4)
        direction = self.direction[np.argmax(amplitude)]
        _validity.warn(_validity.of_second_order(height, 1 / peak, water, direction))
        live = live[np.argsort(f[live])]
        interaction = _pairs.Interaction(Waves(f[live], self.direction[live], water), quantities)
        complex_amplitude = amplitude[live] * np.exp(1j * self.phase[live])
        _sums.add_bound_waves(interaction, complex_amplitude, mixing, *places, out)

    @functools.cached_property
    def _waves(self) -> Waves:
        waves = Waves(self.frequency, self.direction, Water(self.depth, self.g, self.current))
        waves.wavenumber = self.wavenumber
        return waves

    def __getstate__(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in dataclasses.fields(self)}

    def __add__(self, other: WaveField) -> WaveField:
        """The waves of both fields, which must be in the same water."""
        if not isinstance(other, WaveField):
            return NotImplemented
        for name in ("depth", "g", "current"):
            if (mine := getattr(self, name)) != (theirs := getattr(other, name)):
                shown = (
                    f"{each:g}" if isinstance(each, float) else each for each in (mine, theirs)
                )
                raise ValueError(
                    "fields add only at the same {}, got {} and {}".format(name, *shown)
                )
        names = ("frequency", "amplitude", "phase", "direction")
        joined = {name: np.r_[getattr(self, name), getattr(other, name)] for name in names}
        total = WaveField(**joined, depth=self.depth, current=self.current, g=self.g)
        return drawn_from(total, self._joint_height(other))

    def _joint_height(self, other: WaveField) -> float:
        """The Hs of two seas together; 0 if neither field was drawn from one."""
        if not (self._sea_height or other._sea_height):
            return 0.0
        return math.hypot(self._sea_height or self.hm0, other._sea_height or other.hm0)

    def __radd__(self, other: int) -> WaveField:
        return self if isinstance(other, int) and other == 0 else NotImplemented

    def __repr__(self) -> str:
        count = self.frequency.size
        return f"<WaveField of {count} components: Hm0 {self.hm0:.4g} m, depth {self.depth:g} m>"


def drawn_from(field: WaveField, hs: float) -> WaveField:
    """The field, knowing the height of its sea, which sets its cut-off at second order."""
    vars(field)["_sea_height"] = hs
    return field


def _share(frequency: Array, amplitude: Array, chosen: Array) -> float:
    variance = np.where(frequency > 0, amplitude**2, 0.0)
    return float(variance[chosen].sum() / (variance.sum() or 1.0))


def _bands(sea: Spectrum, count: int, seed: int, realization: int) -> tuple[Array, Array]:
    """A random frequency in each of `count` equal bands, and the amplitude of its variance."""
    low = min(part.low for part in _queries.wave_systems(sea))
    end, most = _queries.highest_frequency(sea), _queries.frequency_quantile(sea, _SHARE_KEPT)
    high = end if end <= _NEAR_END * most else most
    width = (high - low) / count
    inside = random.uniforms(seed, random.FREQUENCY | realization, count)
    slices = max(_FEWEST_SLICES, _ALL_SLICES // count)
    density = _queries.density(sea, low + (np.arange(count * slices) + 0.5) * (width / slices))
    variance = density.reshape(count, slices).mean(axis=1) * width
    return low + (np.arange(count) + inside) * width, np.sqrt(2 * variance)
