"""Periodic records, singly or in batches."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from wavecore import _validity
from wavecore._channels import Channels, Responses
from wavecore._support import checks, threads
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import Array
from wavecore.dispersion._water import Water
from wavecore.nonlinear._order import Order
from wavecore.responses import Response
from wavecore.spectra import Spectrum
from wavecore.synthesis import _ramp
from wavecore.synthesis._harmonic import Recipe, indices
from wavecore.synthesis._maker import Maker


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
    current: ArrayLike = STILL,
    order: int = 1,
    cutoff: float | None = None,
    ramp: float = 0.0,
    amplitudes: str = "fixed",
    sampling: str = "plain",
    steer: int | Response | None = None,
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

    `order=2` adds the bound waves of every pair up to `cutoff` Hz, by default that of
    ω = √(2g/Hs), to the same linear waves. The sea's Hs stays that of the linear waves, so the
    record's is slightly larger. `current` is uniform, (x, y) in m/s; the spectrum is that seen at a
    fixed point. `ramp` is the seconds over which the record rises from still water.

    `sampling` and `steer` make the records of a `monte_carlo` study that was given them.

    Args:
        sea: The sea state, a `Spectrum`.
        duration: The length of a record, in s.
        dt: The time step, in s.
        seed: A whole number that fixes the random sea. Without one, each call differs.
        realizations: How many records to make, or the numbers of those wanted.
        x: Places along x, in m.
        y: Places along y, in m. They broadcast with `x`.
        depth: The water depth, in m.
        current: A uniform current, (x, y) in m/s.
        order: 1 for linear waves, or 2 to add the bound waves of second order.
        cutoff: The highest frequency that forms bound waves at order 2, in Hz.
        ramp: The time over which the sea rises from still water, in s.
        amplitudes: "fixed" gives each wave the spectrum's amplitude, and "rayleigh" a random one.
        sampling: "plain", or "tail" to steer the records towards high values.
        steer: The channel's number, or the response, that tail sampling steers.
        response: What to give in place of elevation: one of `wavecore.responses`, or a list of
            them.
        dtype: "float64" or "float32".
        workers: The number of threads.
        out: An array of the result's shape, to fill in place of a new one.
        g: The acceleration of gravity, in m/s².

    Returns:
        The records, in m or in each response's unit.

    Examples:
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
        water=Water.checked(depth, g, current),
        order=Order.checked(order, cutoff),
        amplitudes=amplitudes,
        dtype=dtype,
        sampling=sampling,
        steer=steer,
    )
    ramp = _ramp.checked(ramp, recipe.n * recipe.dt)
    _validity.warn(recipe.doubts())
    numbers = [0] if realizations is None else indices(realizations)
    leading = () if realizations is None else (len(numbers),)
    out = checks.output(out, (*leading, *recipe.channels.shape, recipe.n), recipe.dtype)
    records = np.asarray(out).reshape(len(numbers), len(recipe.channels), recipe.n)

    def work(rows: range) -> None:
        maker = Maker(recipe)
        for row in rows:
            maker.make(numbers[row], records[row], records.nbytes)

    threads.share(work, len(numbers), workers)
    _ramp.apply(records, 0, recipe.dt, ramp)
    return out
