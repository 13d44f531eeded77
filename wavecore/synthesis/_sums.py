"""Sums of plane waves at given times and places, by whichever method suits them."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from wavecore import _fft
from wavecore._kernels import harmonic, sums
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.nonlinear._pairs import Interaction
from wavecore.synthesis import _even_grid, _even_times

_POINTS_AT_ONCE = 8192
# In terms of the direct sum, a transform costs about this much to set up and this for each time.
_SET_UP_COST, _SAMPLE_COST = 50_000, 8
_FEWEST_TIMES = 64  # With fewer, spreading a wave onto the grid costs more than summing it.
_FEWEST_PLACES, _SHORTEST_SIDE = 1024, 8  # of a grid that may be worth a transform
# In the same terms: a frame of a grid, each of its waves and each of its places; and a place's
# series of times, and each of its waves.
_FRAME_COSTS, _SERIES_COSTS = (150_000, 200, 20), (25_000, 10)


class Terms(NamedTuple):
    """A line of waves, and the gains of each response to them; None is a gain of 1."""

    frequency: Array
    cycles: tuple[Array, Array]
    amplitude: Array
    turns: Array
    gains: list[Array | None]

    def of_each_response(self) -> list[tuple[Array, Array]]:
        """Amplitudes, and phases in turns."""
        return [
            (self.amplitude, self.turns)
            if gain is None
            else (self.amplitude * np.abs(gain), self.turns + np.angle(gain) / math.tau)
            for gain in self.gains
        ]


def evaluate(terms: Terms, t: Array, x: Array, y: Array, out: Array) -> None:
    """Fill `out`, which has a first axis of responses and then the shape of t, x and y."""
    if x.size * y.size >= _FEWEST_PLACES:
        t, x, y = map(_without_repeats, (t, x, y))
        if by_grid(terms, t, x, y, out):
            return
    if not by_transform(terms, t, x, y, out):
        # Times that proved to be evenly spaced were thereby proved finite.
        by_direct_sum(terms, checks.array("t", t), x, y, out)


def by_direct_sum(terms: Terms, t: Array, x: Array, y: Array, out: Array) -> None:
    several = len(out) > 1
    amplitude, turns = (terms.amplitude, terms.turns) if several else terms.of_each_response()[0]
    waves = np.stack([amplitude, terms.frequency, *terms.cycles, turns], axis=1)
    if several:
        ones = np.ones(amplitude.size)
        gains = np.array([ones if gain is None else gain for gain in terms.gains], np.complex128)
    columns = [np.broadcast_to(values, out.shape[1:]).flat for values in (t, x, y)]
    flat = out.reshape(len(out), -1)
    for start in range(0, flat.shape[1], _POINTS_AT_ONCE):
        ts, xs, ys = (column[start : start + _POINTS_AT_ONCE] for column in columns)
        total = np.zeros((len(out), ts.size))
        if several:
            sums.direct_many(waves, gains, ts, xs, ys, total)
        else:
            sums.direct(waves, ts, xs, ys, total[0])
        flat[:, start : start + ts.size] = total


def _time_axis(t: Array, x: Array, y: Array, components: int) -> int | None:
    """The axis, counted from the last, along which enough times run at fixed places."""
    n = t.size
    few = n < _FEWEST_TIMES or n * components < _SET_UP_COST + _SAMPLE_COST * n
    return None if few else _own_axis(t, x, y)


def by_transform(terms: Terms, t: Array, x: Array, y: Array, out: Array) -> bool:
    """Fill `out` if the same evenly spaced times run along one axis at fixed places."""
    frequency, (u, v) = terms.frequency, terms.cycles
    if (axis := _time_axis(t, x, y, frequency.size)) is None:
        return False
    t, responses = t.reshape(-1), terms.of_each_response()
    found = _even_times.spacing(t, [amplitude for amplitude, _ in responses], frequency)
    if found is None:
        return False
    series = _Series(frequency, t, *found)
    shape = list(out.shape[1:])
    shape[axis] = 1
    places = np.empty(shape, complex)
    places.real, places.imag = x, y
    for index, place in np.ndenumerate(places.swapaxes(axis, -1)[..., 0]):
        delay = u * place.real + v * place.imag
        for rows, (amplitude, turns) in zip(out.swapaxes(axis, -1), responses, strict=True):
            row = rows[index]
            if row.flags.c_contiguous and row.dtype == np.float64:
                series.fill(amplitude, turns - delay, row)
            else:
                row[:] = series.fill(amplitude, turns - delay, np.empty(t.size))
    return True


def _without_repeats(values: Array) -> Array:
    """One slice of each axis along which nothing changes, as in the arrays of `meshgrid`."""
    for axis in range(values.ndim):
        first, last = values.take([0], axis), values.take([-1], axis)
        if (first == last).all() and (values == first).all():
            values = first
    return values


def _own_axis(values: Array, *others: Array) -> int | None:
    """The one axis, counted from the last, along which `values` runs and the others do not."""
    if values.size not in values.shape:
        return None
    axis = values.shape.index(values.size) - values.ndim
    shared = any(other.ndim >= -axis and other.shape[axis] > 1 for other in others)
    return None if shared else axis


def _grid_pays(t: Array, x: Array, y: Array, components: int) -> bool:
    places, (frame, frame_wave, frame_place) = x.size * y.size, _FRAME_COSTS
    other = t.size * components
    if _time_axis(t, x, y, components) is not None:
        other = _SERIES_COSTS[0] + _SERIES_COSTS[1] * components + _SAMPLE_COST * t.size
    return t.size * (frame + frame_wave * components + frame_place * places) < places * other


def by_grid(terms: Terms, t: Array, x: Array, y: Array, out: Array) -> bool:
    """Fill `out` a frame at a time, if x and y are evenly spaced along axes of their own."""
    if min(x.size, y.size) < _SHORTEST_SIDE or not _grid_pays(t, x, y, terms.frequency.size):
        return False
    responses, axes = terms.of_each_response(), {}
    for places, other, cycles in zip((x, y), (y, x), terms.cycles, strict=True):
        if (axis := _own_axis(places, other, t)) is None:
            return False
        line = places.reshape(-1)
        found = _even_times.spacing(line, [amplitude for amplitude, _ in responses], cycles)
        if found is None or found[1]:
            return False
        axes[axis] = _even_grid.Axis(float(line[0]), found[0], line.size, cycles)
    order = sorted(axes)
    transform = _even_grid.EvenGrid(*(axes[axis] for axis in order))
    times = np.moveaxis(np.broadcast_to(checks.array("t", t), out.shape[1:]), order, (-2, -1))
    now = np.empty(terms.frequency.size)
    for frames, (amplitude, turns) in zip(
        np.moveaxis(out, order, (-2, -1)), responses, strict=True
    ):
        for index, time in np.ndenumerate(times[..., 0, 0]):
            harmonic.advance(terms.frequency, time, turns, now)
            frame = frames[index]
            ready = frame.flags.c_contiguous and frame.dtype == np.float64
            made = frame if ready else np.empty(frame.shape)
            transform(amplitude, now, made)
            if not ready:
                frame[...] = made
    return True


class _Series:
    """Sums of waves of fixed frequencies at fixed, evenly spaced times."""

    def __init__(self, frequency: Array, t: Array, dt: float, correct: bool) -> None:
        self.frequency, self.t, self.dt, self.correct = frequency, t, dt, correct
        self.bins = None if correct or t[0] else _even_times.whole_cycles(frequency, dt, t.size)
        if self.bins is None:
            self.transform = _even_times.EvenTimes(frequency, dt, t.size)

    def fill(self, amplitude: Array, turns: Array, out: Array) -> Array:
        if self.bins is not None:
            plan = _fft.plan(_fft.Inverse, out.size)
            plan.source[:] = 0
            np.add.at(plan.source, self.bins, amplitude * harmonic.phasor(turns))
            plan.source[1 : (out.size + 1) // 2] *= 0.5
            return plan.execute(out)
        start = float(self.t[0])
        self.transform(amplitude, turns, start, out)
        if self.correct:
            rate = np.empty(out.size)
            self.transform(math.tau * self.frequency * amplitude, turns + 0.25, start, rate)
            sums.correct_off_grid(self.t, self.dt, rate, out)
        return out


def add_bound_waves(
    interaction: Interaction,
    amplitude: Array,
    mixing: Array,
    t: Array,
    x: Array,
    y: Array,
    out: Array,
) -> None:
    """Add the second order of waves with complex amplitudes to `out`, some pairs at a time."""
    part = np.empty(out.shape)
    for frequency, cycles, product, gains in interaction.bound_waves(amplitude):
        turns = np.angle(product) / math.tau
        evaluate(
            Terms(frequency, cycles, np.abs(product), turns, list(mixing @ gains)), t, x, y, part
        )
        out += part
