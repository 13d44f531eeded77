"""Periodic records, singly or in batches."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from wavecore import _validity
from wavecore._channels import Responses
from wavecore._support import checks, threads
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import Amplitudes, Array, Integer, Sampling, SeaOrder
from wavecore.responses import Response
from wavecore.spectra import Spectrum
from wavecore.synthesis import _draws
from wavecore.synthesis._record_backend import Realizations
from wavecore.synthesis._request import RecordRequest
from wavecore.synthesis._settings import Settings


def synthesize(
    sea: Spectrum,
    *,
    duration: float,
    dt: float,
    seed: Integer | None = None,
    realizations: int | ArrayLike | None = None,
    x: ArrayLike = 0.0,
    y: ArrayLike = 0.0,
    depth: float = math.inf,
    current: ArrayLike = STILL,
    order: SeaOrder = 1,
    cutoff: float | None = None,
    ramp: float = 0.0,
    amplitudes: Amplitudes = "fixed",
    sampling: Sampling = "plain",
    steer: int | Response | None = None,
    response: Responses = None,
    dtype: DTypeLike | None = None,
    workers: int = 1,
    out: Array | None = None,
    g: float = GRAVITY,
) -> Array:
    """A record of the sea at times 0, dt, ..., which repeats only after `duration` seconds.

    It is Σ a cos(2πft - k·x + φ) over every multiple of 1/duration below Nyquist, with
    a = √(2 S Δf). The sea is drawn once for all the responses and points.

    Args:
        sea: The sea state, a `Spectrum`.
        duration: The length of a record, in s.
        dt: The time step, in s.
        seed: A whole number that fixes the random sea. Without one, each call differs.
        realizations: How many records to make, or the numbers of those wanted. Without it,
            realisation 0 is made.
        x: Places along x, in m.
        y: Places along y, in m. They broadcast with `x` to the shape of the points.
        depth: The water depth, in m.
        current: A uniform current, (x, y) in m/s. The spectrum is that seen at a fixed point.
        order: 1 for linear waves, or 2 to add the bound waves of second order to the same linear
            waves. The sea's Hs stays that of the linear waves, so the record's is slightly larger.
        cutoff: The highest frequency that forms bound waves at order 2, in Hz. The default is that
            of ω = √(2g/Hs).
        ramp: The time over which the sea rises from still water, in s.
        amplitudes: "fixed" gives each wave the spectrum's amplitude, and "rayleigh" multiplies that
            by a Rayleigh variable.
        sampling: "plain", or "tail" to make the records of a `monte_carlo` study that was steered
            towards high values.
        steer: The channel's number, or the response, that tail sampling steers.
        response: What to give in place of elevation: one of `wavecore.responses`, or a list of
            them.
        dtype: "float64" or "float32". The default is that of `out`, or else float64.
        workers: The number of threads that share the realisations.
        out: An array of the result's shape, to fill in place of a new one.
        g: The acceleration of gravity, in m/s².

    Returns:
        The records, (realisations, responses, *points, samples), in m or in each response's unit.
        The first axis is there only with `realizations`, and the second only for a list.

    Examples:
        >>> from wavecore.spectra import jonswap
        >>> eta = synthesize(jonswap(hs=4, tp=10), duration=1800, dt=0.25, seed=1)
        >>> eta.shape, round(4 * float(eta.std()), 3)
        ((7200,), 4.0)
    """
    if dtype is None and isinstance(out, np.ndarray):
        dtype = out.dtype
    settings = Settings.checked(
        dt=dt,
        seed=seed,
        response=response,
        x=x,
        y=y,
        depth=depth,
        current=current,
        g=g,
        order=order,
        cutoff=cutoff,
        dtype=dtype,
        ramp=ramp,
    ).for_records(duration=duration, amplitudes=amplitudes, sampling=sampling, steer=steer)
    request = RecordRequest(sea, settings)
    numbers = [0] if realizations is None else _draws.checked_realizations(realizations)
    leading = () if realizations is None else (len(numbers),)
    thread_count = threads.needed(len(numbers), workers)
    kept = len(numbers) if out is None else 0
    shape = (*leading, *settings.channels.shape, settings.samples)
    if kept:
        checks.result_fits(shape, settings.dtype)
    request.require_memory(kept, thread_count)
    out = checks.output(out, shape, settings.dtype)
    _validity.warn(request.doubts(in_turn=math.ceil(len(numbers) / thread_count)))
    records = np.asarray(out).reshape(len(numbers), len(settings.channels), settings.samples)

    def work(rows: range) -> None:
        realizations = Realizations(request)
        for row in rows:
            realizations.make(numbers[row], records[row], records.nbytes)

    threads.share(work, len(numbers), workers)
    return out
