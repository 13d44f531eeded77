"""Records made of whole cycles, by one inverse transform each."""

from __future__ import annotations

import functools
import math
from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from wavecore import _channels, _doubts, _fft
from wavecore._channels import Channels, Responses
from wavecore._kernels import harmonic, random
from wavecore._support import checks, threads
from wavecore._support.constants import GRAVITY
from wavecore._support.types import Array
from wavecore.dispersion._water import Water, Waves
from wavecore.responses import Response, _response
from wavecore.spectra import Spectrum, _queries
from wavecore.synthesis import _draws

_LARGEST_REMEMBERED = 2**20  # samples; the amplitudes of longer records are not worth keeping
_BYTES_TO_MAKE = 40.0  # for each sample: amplitudes, coefficients and the plan's buffers
_HEADROOM = 20  # times the sum of half-amplitudes bounds a record, Rayleigh factors included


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


def record_doubts(
    sea: Spectrum, responses: Sequence[Response], water: Water, n: int, dt: float
) -> _doubts.Doubts:
    half = half_amplitudes(sea, n, dt)
    return _doubts.of_record(sea, responses, water, n, dt, 2 * float(half @ half))


class Recipe:
    """Checked settings of harmonic records, and the means to make any realisation of them."""

    def __init__(
        self,
        sea: Spectrum,
        *,
        duration: float,
        dt: float,
        seed: int | None,
        channels: Channels,
        water: Water,
        amplitudes: str,
        dtype: DTypeLike | None,
    ) -> None:
        self.sea = checks.instance("sea", sea, Spectrum)
        self.dt = checks.positive("dt", dt)
        self.n = checks.samples(duration, self.dt)
        self.seed = checks.seed(seed)
        self.channels, self.water = channels, water
        self.rayleigh = _draws.is_rayleigh(amplitudes)
        self.dtype = checks.precision(dtype)
        checks.memory(
            _BYTES_TO_MAKE * self.n,
            f"a record of {self.n:,} samples (duration {duration:g} s at dt {dt:g} s)",
            "wavecore.stream makes long records in pieces",
        )
        _queries.require_energy(sea)

    def doubts(self) -> _doubts.Doubts:
        return record_doubts(self.sea, self.channels.responses, self.water, self.n, self.dt)


class Maker:
    """Makes the records of a Recipe, in one thread."""

    def __init__(self, recipe: Recipe) -> None:
        self.recipe = r = recipe
        self.half = half_amplitudes(r.sea, r.n, r.dt)
        self.plan = _fft.plan(_fft.Inverse, r.n, r.dtype)
        responses = r.channels.responses
        self.moved = bool(r.channels.x.any() or r.channels.y.any())
        self.plain = not self.moved and all(map(_response.is_elevation, responses))
        if self.plain:
            return
        only = _queries.one_direction(r.sea)
        frequency = np.arange(self.half.size) / (r.n * r.dt)
        self.waves = Waves(frequency, only or 0.0, r.water)
        # A user's function is asked only about waves that have some height.
        self.live = np.flatnonzero(self.half)
        self.live_waves = Waves(frequency[self.live], only or 0.0, r.water)
        self.at_origin, self.at_point = np.empty((2, 2 * self.half.size))
        self.turning = [only is None and _response.is_directional(each) for each in responses]
        self.redraw = only is None and (self.moved or any(self.turning))
        self.gains = [
            None if turning else self._gain(response)
            for response, turning in zip(responses, self.turning, strict=True)
        ]

    def _gain(self, response: Response) -> Array | None:
        """The response's gain for each bin, as pairs of reals; None for elevation."""
        if (values := _channels.response_gain(response, self.live_waves)) is None:
            return None
        gain = np.zeros(self.half.size, np.complex128)
        gain[self.live] = values
        reach, dtype = _HEADROOM * float(self.half @ np.abs(gain)), self.recipe.dtype
        if not reach < float(np.finfo(dtype).max):
            raise ValueError(f"{response.name} may reach {reach:.1g}, too large for {dtype}")
        return gain.view(np.float64)

    def _draw_directions(self, realization: int) -> None:
        r = self.recipe
        direction = _draws.directions(r.sea, self.waves.frequency, r.seed, realization)
        if self.moved:
            self.waves = self.waves.turned(direction)
        if any(self.turning):
            self.live_waves = self.live_waves.turned(direction[self.live])
        for i in np.flatnonzero(self.turning):
            self.gains[i] = self._gain(r.channels.responses[i])

    def make(self, realization: int, out: Array, whole: int = 0) -> None:
        """Fill `out`, which is (channels, samples) of a result of `whole` bytes."""
        r, key, plan = self.recipe, random.key(self.recipe.seed), self.plan
        if self.plain:
            if len(out):
                harmonic.draw(self.half, key, realization, r.rayleigh, plan.pairs)
                plan.execute(out[0], whole)
                out[1:] = out[0]
            return
        if self.redraw:
            self._draw_directions(realization)
        harmonic.draw(self.half, key, realization, r.rayleigh, self.at_origin)
        for point, (x, y) in enumerate(zip(r.channels.x, r.channels.y, strict=True)):
            rows = out[point :: r.channels.x.size]
            if len(rows) == 1 and self.gains[0] is None:  # The shift can write to the plan itself.
                harmonic.shift(self.at_origin, *self.waves.cycles, x, y, plan.pairs)
                plan.execute(rows[0], whole)
                continue
            here = self.at_point if x or y else self.at_origin
            if x or y:
                harmonic.shift(self.at_origin, *self.waves.cycles, x, y, here)
            for row, gain in zip(rows, self.gains, strict=True):
                if gain is None:
                    plan.pairs[: here.size], plan.pairs[here.size :] = here, 0.0
                else:
                    harmonic.multiply(here, gain, plan.pairs)
                plan.execute(row, whole)


def indices(realizations: int | ArrayLike) -> range | list[int]:
    """The realisations asked for by a count, or by their numbers."""
    if isinstance(realizations, range) and len(realizations):
        _draws.index(realizations[0]), _draws.index(realizations[-1])
        return realizations
    if np.ndim(realizations) == 0 or not isinstance(realizations, Collection):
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
    response: Responses = None,
    dtype: DTypeLike | None = None,
    workers: int = 1,
    out: Array | None = None,
    g: float = GRAVITY,
) -> Array:
    """A record of the sea at times 0, dt, ..., which repeats only after `duration` seconds.

    It is Σ a cos(2πft - k·x + φ) over every multiple of 1/duration below Nyquist, with
    a = √(2 S Δf), times a Rayleigh variable if `amplitudes="rayleigh"`.

    The result has shape (realisations, responses, *points, samples). `realizations` is a count, or
    the numbers of the ones wanted; without it that axis is left out and realisation 0 is made.
    `response` is one of `wavecore.responses`, or a list of them, which adds its axis; the sea is
    drawn once for all. `x` and `y` (m) broadcast to the shape of the points.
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
        channels=Channels(response, x, y),
        water=Water.checked(depth, g),
        amplitudes=amplitudes,
        dtype=dtype,
    )
    _doubts.warn(recipe.doubts())
    numbers = [0] if realizations is None else indices(realizations)
    leading = () if realizations is None else (len(numbers),)
    out = checks.output(out, (*leading, *recipe.channels.shape, recipe.n), recipe.dtype)
    records = np.asarray(out).reshape(len(numbers), len(recipe.channels), recipe.n)

    def work(rows: range) -> None:
        maker = Maker(recipe)
        for row in rows:
            maker.make(numbers[row], records[row], records.nbytes)

    threads.share(work, len(numbers), workers)
    return out
