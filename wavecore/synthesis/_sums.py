"""Sums of plane waves at given times and places, by whichever method suits them."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from wavecore._kernels import harmonic, sums
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.synthesis import _even_times
from wavecore.synthesis._even_grid import Axis, EvenGrid

_POINTS_AT_ONCE = 8192
_FEWEST_TIMES = 64  # With fewer, spreading a wave onto the grid costs more than summing it.
_FEWEST_PLACES = 1024  # in a grid that may be worth a transform
_SHORTEST_SIDE = 8  # of such a grid

# Measured costs. The unit is one term of the direct sum: one wave at one time and place.
_TIMES_SET_UP_COST = 50_000  # of the transform along even times
_SERIES_COST = 25_000  # of that transform at each place
_SERIES_WAVE_COST = 10
_SERIES_SAMPLE_COST = 8
_FRAME_COST = 150_000  # of the transform over a grid, at each time
_FRAME_WAVE_COST = 200
_FRAME_PLACE_COST = 20
_SECONDS_A_TERM = 2e-9  # that unit, roughly, on one core


class Places(NamedTuple):
    """Times and places that broadcast. The times are checked by whichever method takes them."""

    t: Array
    x: Array
    y: Array


class Phasors(NamedTuple):
    amplitude: Array
    turns: Array
    """The phase, in turns."""


class Cosines(NamedTuple):
    """A line of plane waves, and each response's gain for them."""

    frequency: Array
    cycles: tuple[Array, Array]
    """The wavenumber along x and y, in cycles per metre."""
    amplitude: Array
    turns: Array
    gains: list[Array | None]
    """None is a gain of 1."""

    def of_each_response(self) -> list[Phasors]:
        return [self._times(gain) for gain in self.gains]

    def _times(self, gain: Array | None) -> Phasors:
        if gain is None:
            return Phasors(self.amplitude, self.turns)
        return Phasors(self.amplitude * np.abs(gain), self.turns + np.angle(gain) / math.tau)


def evaluate(cosines: Cosines, places: Places, out: Array) -> None:
    """Fill `out`, which has an axis of responses and then the shape of the places."""
    if places.x.size * places.y.size >= _FEWEST_PLACES:
        places = Places(*map(_without_repeats, places))
        if by_grid(cosines, places, out):
            return
    if not by_transform(cosines, places, out):
        by_direct_sum(cosines, places, out)


def seconds_a_wave(places: Places, values: int) -> float:
    """Roughly what each of very many waves adds to the time of so many values, at best."""
    places = Places(*map(_without_repeats, places))
    times = places.t.size
    cost = float(values)
    if times >= _FEWEST_TIMES and _own_axis(places.t, places.x, places.y) is not None:
        cost = _SERIES_WAVE_COST * values / times
    is_grid = _own_axis(places.x, places.y, places.t) and _own_axis(places.y, places.x, places.t)
    if is_grid and min(places.x.size, places.y.size) >= _SHORTEST_SIDE:
        cost = min(cost, _FRAME_WAVE_COST * times)
    return cost * _SECONDS_A_TERM


def _without_repeats(values: Array) -> Array:
    """One slice of each axis along which nothing changes, as in the arrays of `meshgrid`."""
    for axis in range(values.ndim):
        first = values.take([0], axis)
        # Comparing the ends first rejects nearly every axis without reading the whole array.
        if (values.take([-1], axis) == first).all() and (values == first).all():
            values = first
    return values


def _own_axis(values: Array, *others: Array) -> int | None:
    """The one axis, counted from the last, along which `values` runs and the others do not."""
    if values.size not in values.shape:
        return None
    axis = values.shape.index(values.size) - values.ndim
    shared = any(other.ndim >= -axis and other.shape[axis] > 1 for other in others)
    return None if shared else axis


def _is_writable_in_place(values: Array) -> bool:
    """Whether the transforms can write straight into it."""
    return values.flags.c_contiguous and values.dtype == np.float64


def by_direct_sum(cosines: Cosines, places: Places, out: Array) -> None:
    """Sum every wave at every point. Several responses share each sine and cosine."""
    checks.array("t", places.t)
    several = len(out) > 1
    if several:
        phasors = Phasors(cosines.amplitude, cosines.turns)
        unity = np.ones(cosines.amplitude.size)
        gains = np.array([unity if each is None else each for each in cosines.gains], np.complex128)
    else:
        phasors = cosines.of_each_response()[0]
    waves = np.stack([phasors.amplitude, cosines.frequency, *cosines.cycles, phasors.turns], axis=1)
    lines = [np.broadcast_to(values, out.shape[1:]).flat for values in places]
    flat = out.reshape(len(out), -1)
    for start in range(0, flat.shape[1], _POINTS_AT_ONCE):
        t, x, y = (line[start : start + _POINTS_AT_ONCE] for line in lines)
        total = np.zeros((len(out), t.size))
        if several:
            sums.direct_many(waves, gains, t, x, y, total)
        else:
            sums.direct(waves, t, x, y, total[0])
        flat[:, start : start + t.size] = total


def _time_axis(places: Places, waves: int) -> int | None:
    """The axis, counted from the last, along which enough times run at fixed places."""
    times = places.t.size
    transform_cost = _TIMES_SET_UP_COST + _SERIES_SAMPLE_COST * times
    if times < _FEWEST_TIMES or times * waves < transform_cost:
        return None
    return _own_axis(places.t, places.x, places.y)


def by_transform(cosines: Cosines, places: Places, out: Array) -> bool:
    """Fill `out` if the same evenly spaced times run along one axis at fixed places."""
    axis = _time_axis(places, cosines.frequency.size)
    if axis is None:
        return False
    t = places.t.reshape(-1)
    responses = cosines.of_each_response()
    # Times that prove to be evenly spaced are thereby proved finite.
    spacing = _even_times.spacing(t, [each.amplitude for each in responses], cosines.frequency)
    if spacing is None:
        return False
    series = _even_times.series(cosines.frequency, t, spacing)

    shape = list(out.shape[1:])
    shape[axis] = 1
    points = np.empty((2, *shape))
    points[0] = places.x
    points[1] = places.y
    x, y = points.swapaxes(axis, -1)[..., 0]
    cycles_x, cycles_y = cosines.cycles
    for index in np.ndindex(x.shape):
        lag = cycles_x * x[index] + cycles_y * y[index]
        for records, (amplitude, turns) in zip(out.swapaxes(axis, -1), responses, strict=True):
            record = records[index]
            made = record if _is_writable_in_place(record) else np.empty(t.size)
            series.fill(amplitude, turns - lag, made)
            if made is not record:
                record[:] = made
    return True


def _grid_pays(places: Places, waves: int) -> bool:
    times = places.t.size
    points = places.x.size * places.y.size
    frame_cost = _FRAME_COST + _FRAME_WAVE_COST * waves + _FRAME_PLACE_COST * points
    if _time_axis(places, waves) is None:
        point_cost = times * waves
    else:
        point_cost = _SERIES_COST + _SERIES_WAVE_COST * waves + _SERIES_SAMPLE_COST * times
    return times * frame_cost < points * point_cost


def _grid_axes(cosines: Cosines, places: Places, amplitudes: list[Array]) -> dict[int, Axis] | None:
    """The sides of the grid, by the axis of the result along which each runs; None if no grid."""
    axes = {}
    sides = ((places.x, places.y), (places.y, places.x))
    for (side, other_side), cycles in zip(sides, cosines.cycles, strict=True):
        axis = _own_axis(side, other_side, places.t)
        if axis is None:
            return None
        line = side.reshape(-1)
        spacing = _even_times.spacing(line, amplitudes, cycles)
        if spacing is None or spacing.needs_correction:
            return None
        axes[axis] = Axis(float(line[0]), spacing.step, line.size, cycles)
    return axes


def by_grid(cosines: Cosines, places: Places, out: Array) -> bool:
    """Fill `out` a frame at a time, if x and y are evenly spaced along axes of their own."""
    if min(places.x.size, places.y.size) < _SHORTEST_SIDE:
        return False
    if not _grid_pays(places, cosines.frequency.size):
        return False
    responses = cosines.of_each_response()
    axes = _grid_axes(cosines, places, [each.amplitude for each in responses])
    if axes is None:
        return False
    outer, inner = sorted(axes)
    grid = EvenGrid(axes[outer], axes[inner])

    def frames_last(values: Array) -> Array:
        return np.moveaxis(values, (outer, inner), (-2, -1))

    times = frames_last(np.broadcast_to(checks.array("t", places.t), out.shape[1:]))[..., 0, 0]
    turns_now = np.empty(cosines.frequency.size)
    for frames, (amplitude, turns) in zip(frames_last(out), responses, strict=True):
        for index, time in np.ndenumerate(times):
            harmonic.advance(cosines.frequency, time, turns, turns_now)
            frame = frames[index]
            made = frame if _is_writable_in_place(frame) else np.empty(frame.shape)
            grid.fill(amplitude, turns_now, made)
            if made is not frame:
                frame[...] = made
    return True
