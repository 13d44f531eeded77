"""The WaveField class."""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from wavecore import _channels, _fft, responses
from wavecore._kernels import harmonic, random, sums
from wavecore._support import checks
from wavecore._support.constants import GRAVITY
from wavecore._support.types import Array
from wavecore.dispersion import wavenumber
from wavecore.spectra import Spectrum, _queries
from wavecore.synthesis import _draws, _even_times, _harmonic

_POINTS_AT_ONCE = 8192


@dataclass(frozen=True, eq=False, init=False, repr=False)
class WaveField:
    """A sum of plane waves, η = Σ a cos(2πft - k (x cos θ + y sin θ) + φ).

    `frequency` is in Hz, `amplitude` in m, `phase` in radians and `direction` in degrees. They
    broadcast, and are kept as read-only arrays.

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

    def __init__(
        self,
        *,
        frequency: ArrayLike,
        amplitude: ArrayLike,
        phase: ArrayLike = 0.0,
        direction: ArrayLike = 0.0,
        depth: float = math.inf,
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
        depth, g = checks.depth(depth), checks.positive("g", g)
        waves["wavenumber"] = wavenumber(waves["frequency"], depth, g=g)
        vars(self).update({name: checks.frozen(v) for name, v in waves.items()}, depth=depth, g=g)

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
        amplitudes: str = "fixed",
        g: float = GRAVITY,
    ) -> WaveField:
        """A realisation of a sea.

        By default it never repeats: the range that holds 99.9% of the variance (or all of a
        spectrum that ends) is cut into `components` equal bands, 1,024 unless given, and each
        band's variance goes to one wave at a random frequency inside it. With `duration` and `dt`
        instead, the waves are those of `synthesize` with the same arguments.
        """
        _queries.require_energy(checks.instance("sea", sea, Spectrum))
        seed, realization = checks.seed(seed), _draws.index(realization)
        rayleigh, first = _draws.is_rayleigh(amplitudes), 0
        if duration is None and dt is None:
            count = checks.integer("components", 1024 if components is None else components, 1)
            checks.memory(400 * count, f"a field of {count:,} components")
            frequency, amplitude = _bands(sea, count, seed, realization)
        elif components is None:
            step = checks.positive("dt", dt)
            n, first = checks.samples(duration, step), 1
            checks.memory(100 * n, f"a field for {n:,} samples")
            _harmonic.check_record(sea, n * step, step)
            amplitude = 2 * _harmonic.half_amplitudes(sea, n, step)
            frequency = np.arange(amplitude.size) / (n * step)
        else:
            raise ValueError(f"give components ({components}) or duration and dt, not both")
        if rayleigh:
            amplitude *= _draws.rayleigh(seed, realization, amplitude.size)
        return cls(
            frequency=frequency[first:],
            amplitude=amplitude[first:],
            phase=_draws.phases(seed, realization, amplitude.size)[first:],
            direction=_draws.directions(sea, frequency, seed, realization)[first:],
            depth=depth,
            g=g,
        )

    @classmethod
    def from_record(
        cls,
        elevation: ArrayLike,
        *,
        dt: float,
        direction: float = 0.0,
        depth: float = math.inf,
        g: float = GRAVITY,
    ) -> WaveField:
        """The Fourier components of a record taken at the origin from time 0, with its mean.

        The field gives the record back exactly, and then repeats it.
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
        dtype: DTypeLike | None = None,
    ) -> Any:
        """The surface in m at times `t` (s) and places `x`, `y` (m), which broadcast.

        Times that are evenly spaced along the last axis take a transform, and anything else a
        direct sum. Either is within 1e-9 of the sea's standard deviation of the exact sum.
        """
        return self.response(None, t, x, y, dtype=dtype)

    def response(
        self,
        response: Any,
        t: ArrayLike,
        x: ArrayLike = 0.0,
        y: ArrayLike = 0.0,
        *,
        dtype: DTypeLike | None = None,
    ) -> Any:
        """Like `elevation`, for one of `wavecore.responses` or a function of frequency."""
        times, xs, ys = checks.as_floats("t", t), checks.array("x", x), checks.array("y", y)
        shape = checks.broadcast_shape(t=times, x=xs, y=ys)
        out = checks.output(None, shape, checks.precision(dtype))
        amplitude, turns = self.amplitude, self.phase / math.tau
        if (response := responses._coerce(response)) is not responses.elevation():
            gain = response(self.frequency, self.direction, depth=self.depth, g=self.g)
            amplitude, turns = amplitude * np.abs(gain), turns + np.angle(gain) / math.tau
        waves = amplitude, self.frequency, *self._cycles, turns
        if out.size and not _by_transform(waves, times, xs, ys, out):
            # Times that proved to be evenly spaced were thereby proved finite.
            _by_direct_sum(np.stack(waves, axis=1), checks.array("t", times), xs, ys, out)
        return checks.unwrap(out)

    @functools.cached_property
    def _cycles(self) -> tuple[Array, Array]:
        return _channels.cycles_per_metre(self.wavenumber, self.direction)

    def __repr__(self) -> str:
        count = self.frequency.size
        return f"<WaveField of {count} components: Hm0 {self.hm0:.4g} m, depth {self.depth:g} m>"


def _bands(sea: Spectrum, count: int, seed: int, realization: int) -> tuple[Array, Array]:
    """A random frequency in each of `count` equal bands, and the amplitude of its variance."""
    low = min(part.low for part in _queries.wave_systems(sea))
    high = (
        _queries.highest_frequency(sea)
        if _queries.highest_frequency(sea) <= 4 * _queries.frequency_quantile(sea, 0.999)
        else _queries.frequency_quantile(sea, 0.999)
    )
    width = (high - low) / count
    inside = random.uniforms(seed, random.FREQUENCY | realization, count)
    slices = max(8, 2**15 // count)
    density = _queries.density(sea, low + (np.arange(count * slices) + 0.5) * (width / slices))
    variance = density.reshape(count, slices).mean(axis=1) * width
    return low + (np.arange(count) + inside) * width, np.sqrt(2 * variance)


def _by_direct_sum(waves: Array, t: Array, x: Array, y: Array, out: Array) -> None:
    columns = [np.broadcast_to(values, out.shape).flat for values in (t, x, y)]
    flat, total = out.reshape(-1), np.empty(min(out.size, _POINTS_AT_ONCE))
    for start in range(0, out.size, _POINTS_AT_ONCE):
        ts, xs, ys = (column[start : start + _POINTS_AT_ONCE] for column in columns)
        sums.direct(waves, ts, xs, ys, total[: ts.size])
        flat[start : start + ts.size] = total[: ts.size]


def _by_transform(waves: tuple[Array, ...], t: Array, x: Array, y: Array, out: Array) -> bool:
    """Fill `out` if the same evenly spaced times run along one axis at fixed places."""
    amplitude, frequency, u, v, turns = waves
    n = t.size
    if n < 64 or n * frequency.size < 50_000 + 8 * n or n not in t.shape:
        return False
    axis = t.shape.index(n) - t.ndim
    if any(place.ndim >= -axis and place.shape[axis] > 1 for place in (x, y)):
        return False
    t = t.reshape(-1)
    if (found := _even_times.spacing(t, amplitude, frequency)) is None:
        return False
    dt, correct = found
    bins = None if correct or t[0] else _even_times.whole_cycles(frequency, dt, n)
    evaluate = _even_times.EvenTimes(frequency, dt, n) if bins is None else None
    rows, places = (
        out.swapaxes(axis, -1),
        np.empty((*out.shape[:axis], 1, *out.shape[axis:][1:]), complex),
    )
    places.real, places.imag = x, y
    for index, place in np.ndenumerate(places.swapaxes(axis, -1)[..., 0]):
        row = rows[index]
        values = row if row.flags.c_contiguous and row.dtype == np.float64 else np.empty(n)
        here = turns - u * place.real - v * place.imag
        if evaluate is None:
            _sum_harmonics(bins, amplitude * harmonic.phasor(here), values)
        else:
            evaluate(amplitude, here, float(t[0]), values)
            if correct:
                rate = np.empty(n)
                evaluate(math.tau * frequency * amplitude, here + 0.25, float(t[0]), rate)
                sums.correct_off_grid(t, dt, rate, values)
        if values is not row:
            row[:] = values
    return True


def _sum_harmonics(bins: Any, coefficients: Array, out: Array) -> None:
    plan = _fft.plan(_fft.Inverse, out.size)
    plan.source[:] = 0
    np.add.at(plan.source, bins, coefficients)
    plan.source[1 : (out.size + 1) // 2] *= 0.5
    plan.execute(out)
