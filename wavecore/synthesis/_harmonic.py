"""Records made of whole cycles, by one inverse transform each."""

from __future__ import annotations

import functools
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from wavecore import _channels, _fft, responses
from wavecore._kernels import harmonic, random
from wavecore._support import checks, threads
from wavecore._support.constants import GRAVITY
from wavecore._support.types import Array
from wavecore.dispersion import wavenumber
from wavecore.spectra import Spectrum, _queries
from wavecore.synthesis import _draws

_LARGEST_REMEMBERED = 2**20


def check_record(sea: Spectrum, duration: float, dt: float) -> None:
    """Warn if a record of this length and step does not do justice to the sea."""
    _queries.require_energy(sea)
    _channels.check_step(sea, dt)
    if duration < 5 * sea.tp:
        checks.warn(
            f"a record of {duration:g} s is under 5 peak periods ({sea.tp:.3g} s each), so its "
            f"frequency step of {1 / duration:.3g} Hz cannot resolve the peak and Hm0 will be off"
        )


def _half_amplitudes(sea: Spectrum, n: int, dt: float) -> Array:
    """√(2 S Δf)/2 for each bin up to the last with energy; none at 0 Hz or at Nyquist."""
    period = n * dt
    bins = int(min((n + 1) // 2, _queries.highest_frequency(sea) * period + 2))
    frequency = np.arange(bins, dtype=np.float64)
    half = _queries.density(sea, np.divide(frequency, period, out=frequency))
    half[0] = 0.0
    half *= 0.5 / period
    return np.sqrt(half, out=half)


_remembered = functools.lru_cache(maxsize=4)(_half_amplitudes)


def half_amplitudes(sea: Spectrum, n: int, dt: float) -> Array:
    return (_remembered if n <= _LARGEST_REMEMBERED else _half_amplitudes)(sea, n, dt)


class Recipe:
    """Checked settings of harmonic records, and the means to make any realisation of them."""

    def __init__(
        self,
        sea: Spectrum,
        *,
        duration: float,
        dt: float,
        seed: int | None,
        x: ArrayLike,
        y: ArrayLike,
        depth: float,
        amplitudes: str,
        response: Any,
        dtype: DTypeLike | None,
        g: float,
    ) -> None:
        self.sea = checks.instance("sea", sea, Spectrum)
        self.dt = checks.positive("dt", dt)
        self.n = checks.samples(duration, self.dt)
        self.seed = checks.seed(seed)
        xs, ys = checks.array("x", x), checks.array("y", y)
        self.shape = checks.broadcast_shape(x=xs, y=ys)
        self.x, self.y = checks.flatten(xs, self.shape), checks.flatten(ys, self.shape)
        self.depth, self.g = checks.depth(depth), checks.positive("g", g)
        self.rayleigh = _draws.is_rayleigh(amplitudes)
        self.response = responses._coerce(response)
        self.dtype = checks.precision(dtype)
        checks.memory(
            40.0 * self.n,
            f"a record of {self.n:,} samples (duration {duration:g} s at dt {dt:g} s)",
            "wavecore.stream makes long records in pieces",
        )
        check_record(sea, self.n * self.dt, self.dt)


class Maker:
    """Makes the records of a Recipe, in one thread."""

    def __init__(self, recipe: Recipe) -> None:
        self.recipe = r = recipe
        self.half = half_amplitudes(r.sea, r.n, r.dt)
        self.plan = _fft.plan(_fft.Inverse, r.n, r.dtype)
        self.moved = bool(r.x.any() or r.y.any())
        self.plain = not self.moved and r.response is responses.elevation()
        if self.plain:
            return
        self.frequency = np.arange(self.half.size) / (r.n * r.dt)
        self.k = wavenumber(self.frequency, r.depth, g=r.g)
        self.coefficients = np.empty(self.half.size, np.complex128)
        only = _queries.one_direction(r.sea)
        self.redraw = only is None and (self.moved or r.response._directional)
        if not self.redraw:
            self._face(np.full(self.half.size, only or 0.0))

    def _face(self, direction: Array) -> None:
        r = self.recipe
        self.u, self.v = _channels.cycles_per_metre(self.k, direction)
        self.gain = None
        if r.response is not responses.elevation():
            live = self.half > 0
            self.gain = np.zeros(self.half.size, np.complex128)
            self.gain[live] = r.response(
                self.frequency[live], direction[live], depth=r.depth, g=r.g
            )
            if not (reach := 20 * float(self.half @ np.abs(self.gain))) < float(
                np.finfo(r.dtype).max
            ):
                raise ValueError(
                    f"{r.response.name} may reach {reach:.1g}, too large for {r.dtype}"
                )

    def make(self, realization: int, out: Array, whole: int = 0) -> None:
        """Fill `out`, which is (points, samples) of a result of `whole` bytes."""
        r, key = self.recipe, random.key(self.recipe.seed)
        if self.plain:
            for row in out:
                harmonic.draw(self.half, key, realization, r.rayleigh, self.plan.pairs)
                self.plan.execute(row, whole)
            return
        if self.redraw:
            self._face(_draws.directions(r.sea, self.frequency, r.seed, realization))
        pairs = self.coefficients.view(np.float64)
        harmonic.draw(self.half, key, realization, r.rayleigh, pairs)
        if self.gain is not None:
            self.coefficients *= self.gain
        for row, x, y in zip(out, r.x, r.y, strict=True):
            harmonic.shift(pairs, self.u, self.v, x, y, self.plan.pairs)
            self.plan.execute(row, whole)


def indices(realizations: Any) -> range | list[int]:
    """The realisations asked for by a count, or by their numbers."""
    if isinstance(realizations, range) and len(realizations):
        _draws.index(realizations[0]), _draws.index(realizations[-1])
        return realizations
    if np.ndim(realizations) == 0:
        return range(checks.integer("realizations", realizations, 1, random.LAST_REALIZATION))
    if not len(realizations):
        raise ValueError(f"realizations must name at least one, got {checks.show(realizations)}")
    return [_draws.index(i) for i in realizations]


def synthesize(
    sea: Spectrum,
    *,
    duration: float,
    dt: float,
    seed: int | None = None,
    realizations: int | ArrayLike | None = None,
    x: ArrayLike = 0.0,
    y: ArrayLike = 0.0,
    depth: float = math.inf,
    amplitudes: str = "fixed",
    response: Any = None,
    dtype: DTypeLike | None = None,
    workers: int = 1,
    out: Array | None = None,
    g: float = GRAVITY,
) -> Array:
    """A record of the sea at times 0, dt, ..., which repeats only after `duration` seconds.

    It is Σ a cos(2πft - k·x + φ) over every multiple of 1/duration below Nyquist, with
    a = √(2 S Δf), times a Rayleigh variable if `amplitudes="rayleigh"`.

    The result has shape (realisations, *points, samples). `realizations` is a count, or the
    numbers of the ones wanted; without it that axis is left out and realisation 0 is made. `x` and
    `y` (m) broadcast to the shape of the points. `response` is one of `wavecore.responses`.
    `dtype` is float64 or float32, by default that of `out`. `workers` threads share the
    realisations.

    >>> from wavecore.spectra import jonswap
    >>> eta = synthesize(jonswap(hs=4, tp=10), duration=1800, dt=0.25, seed=1)
    >>> eta.shape, round(4 * float(eta.std()), 3)
    ((7200,), 4.0)
    """
    if dtype is None and isinstance(out, np.ndarray):
        dtype = out.dtype
    recipe = Recipe(
        sea,
        duration=duration,
        dt=dt,
        seed=seed,
        x=x,
        y=y,
        depth=depth,
        amplitudes=amplitudes,
        response=response,
        dtype=dtype,
        g=g,
    )
    numbers = [0] if realizations is None else indices(realizations)
    leading = () if realizations is None else (len(numbers),)
    out = checks.output(out, (*leading, *recipe.shape, recipe.n), recipe.dtype)
    records = np.asarray(out).reshape(len(numbers), recipe.x.size, recipe.n)

    def work(rows: range) -> None:
        maker = Maker(recipe)
        for row in rows:
            maker.make(numbers[row], records[row], records.nbytes)

    threads.share(work, len(numbers), workers)
    return out
