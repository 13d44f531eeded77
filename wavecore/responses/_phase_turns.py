"""How the phase of a table turns from each node to the next, as far as its neighbours show it.

Between the values a and b, at a share s of the way, the response is taken as

    H = e^(iτs) [(1 − s) a + s b e^(−iτ)]

for a turn τ. If τ is the whole angle from a to b, the amplitude and the phase are each linear. If
it leaves half a circle over, H changes sign through a null. With τ = 0 it is a straight line.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from wavecore._support.types import Array

_RIGHT_ANGLE = math.pi / 2
_ON_TREND = math.radians(30)  # A turn this near to what the nodes before it predict is believed.
_EXPECTED = math.radians(45)  # The same, for the rougher estimate from the steps on both sides.
_STILL = math.radians(10)
_REVERSAL = math.radians(155)  # A null turns the phase by half a circle, less the drift beside it.
_ROUNDING = math.radians(0.1)
_FAINT = 0.1  # The phase of a value under this share of the next one's says little of the step.
# Amplitudes that are carried on into a step from both sides reach 1 times its own if they are
# level, and -1 times if they run straight through a null.
_DIP = 0.5
_PEAK = 1.2


class Steps(NamedTuple):
    """For each step between two nodes, as (steps, lines)."""

    turn: Array
    """τ, in radians."""
    doubtful: Array
    """Whether the nodes are too far apart to tell a turn from a null or a resonance."""
    bend: Array
    """How far a curve through the amplitudes passes from the chord's middle, as a share of it."""


def wrapped(angle: Array) -> Array:
    """The same angle, from -π to π."""
    within_half_turn: Array = angle - math.tau * np.rint(angle / math.tau)
    return within_half_turn


def is_faint(amplitude: Array, other: Array) -> Array:
    """Whether one of two amplitudes is so much the smaller that it is as good as a null."""
    faint: Array = np.minimum(amplitude, other) <= _FAINT * np.maximum(amplitude, other)
    return faint


def between(start: Array, end: Array, turn: Array, share: Array) -> Array:
    """H of the module's equation."""
    end_turned_back = end * np.exp(-1j * turn)
    value: Array = np.exp(1j * turn * share) * (start + share * (end_turned_back - start))
    return value


def _neighbours(of_step: Array, closed: bool) -> Array:
    """That of the step before and that of the step after each, with NaN beyond an open end."""
    both = np.array([np.roll(of_step, 1, axis=0), np.roll(of_step, -1, axis=0)], float)
    if not closed:
        both[0, 0] = both[1, -1] = np.nan
    return both


def _ratio(top: Array, bottom: Array, otherwise: float) -> Array:
    quotient: Array = np.divide(top, bottom, out=np.full(top.shape, otherwise), where=bottom > 0)
    return quotient


def _amplitude_outlook(amplitude: Array, width: Array, closed: bool) -> Array:
    """What the slopes on both sides make of a step's amplitudes, as a multiple of the true ones."""
    start, end = amplitude[:-1], amplitude[1:]
    slope_before, slope_after = _neighbours((end - start) / width, closed)
    carried_on = np.array([start + slope_before * width, end - slope_after * width])
    reached = np.where(np.isnan(carried_on), 0, [end, start])
    return _ratio(np.nansum(carried_on, axis=0), reached.sum(axis=0), otherwise=1.0)


def _changes_sign(angle: Array, faint: Array, resonates: Array, closed: bool) -> Array:
    """Where the phase jumps by half a circle, though it stands still close by."""
    beside = _neighbours(np.where(faint, np.nan, np.abs(angle)), closed)
    still_beside = (beside < _STILL).any(axis=0) | np.isnan(beside).all(axis=0)
    reverses = np.abs(angle) > _REVERSAL
    changes: Array = reverses & still_beside & ~resonates
    return changes


def _follow_trend(nodes: Array, angle: Array, dips: Array) -> tuple[Array, Array]:
    """The turns, unwrapped upwards in frequency, and which of them the trend predicted.

    The phase of a body at x is about -kx, which is quadratic in frequency. So its rate of turning,
    carried on in a straight line, can follow it past half a circle for each step.
    """
    width = np.diff(nodes)
    middle = nodes[:-1] + width / 2
    turn = angle.copy()
    predicted = np.zeros(angle.shape, bool)
    if width.size > 1:
        # With one step behind it, the rate is taken to grow from 0 as it does in deep water.
        second_turn = angle[0] * (width[1] * middle[1]) / (width[0] * middle[0])
        predicted[1] = np.abs(angle[1] - second_turn) < _ON_TREND
    for step in range(2, width.size):
        earlier_rate = turn[step - 2] / width[step - 2]
        last_rate = turn[step - 1] / width[step - 1]
        reach = (middle[step] - middle[step - 1]) / (middle[step - 1] - middle[step - 2])
        expected = (last_rate + (last_rate - earlier_rate) * reach) * width[step]
        miss = wrapped(angle[step] - expected)
        through_null = dips[step] & predicted[step - 1] & (np.abs(miss) > _RIGHT_ANGLE)
        miss = np.where(through_null, wrapped(miss - math.pi), miss)
        # One match may be chance, so it takes a second to go past half a circle.
        credible = predicted[step - 1] | (np.abs(expected + miss) <= math.pi)
        predicted[step] = credible & (np.abs(miss) < _ON_TREND)
        turn[step] = np.where(predicted[step], expected + miss, angle[step])
    return turn, predicted


def _turn_from_neighbours(turn: Array, usable: Array, width: Array, closed: bool) -> Array:
    """At the mean rate of the usable steps on either side, or 0 if there are none."""
    rates = _neighbours(np.where(usable, turn / width, np.nan), closed)
    count = np.isfinite(rates).sum(axis=0)
    estimate: Array = width * _ratio(np.nansum(rates, axis=0), count, otherwise=0.0)
    return estimate


def _is_like_a_neighbour(angle: Array, faint: Array, width: Array, closed: bool) -> Array:
    rates = _neighbours(np.where(faint, np.nan, angle / width), closed)
    alike = np.abs(wrapped(angle - rates * width)) < _RIGHT_ANGLE
    return np.asarray(alike.any(axis=0))


def _steps(nodes: Array, values: Array, *, closed: bool, in_frequency: bool) -> Steps:
    width = np.diff(nodes)[:, None]
    amplitude = np.abs(values)
    angle = wrapped(np.diff(np.angle(values), axis=0))
    is_large = np.abs(angle) > _RIGHT_ANGLE
    faint = is_faint(amplitude[:-1], amplitude[1:])
    outlook = _amplitude_outlook(amplitude, width, closed)
    dips = outlook < _DIP
    resonates = in_frequency & (outlook > _PEAK)
    is_real = (faint | (np.abs(np.sin(angle)) < _ROUNDING)).all(axis=0)  # but for one phase
    changes_sign = np.where(is_real, is_large, _changes_sign(angle, faint, resonates, closed))

    turn, predicted = angle, np.zeros(angle.shape, bool)
    if in_frequency:
        turn, predicted = _follow_trend(nodes, angle, dips)
    is_steady = ~is_large | (~dips & _is_like_a_neighbour(angle, faint, width, closed))
    usable = (predicted | is_steady) & ~faint & ~changes_sign
    expected = _turn_from_neighbours(turn, usable, width, closed)
    surprise = np.abs(wrapped(angle - expected))
    is_null = faint | (dips & ~predicted & (surprise > _RIGHT_ANGLE))

    is_explained = np.where(changes_sign, dips, predicted | is_null | (surprise < _EXPECTED))
    # A parabola leaves its chord by an eighth of its second difference.
    bend = np.abs(outlook - 1) / 8
    return Steps(
        turn=np.select([is_real | changes_sign, is_null], [0.0, expected], turn),
        doubtful=is_large & ~is_explained & ~faint,
        bend=np.where(is_large & (is_null | changes_sign) & ~faint, 0.0, bend),
    )


def along_frequency(frequency: Array, values: Array) -> Steps:
    """The steps down each column of (frequencies, headings)."""
    return _steps(frequency, values, closed=False, in_frequency=True)


def along_heading(heading: Array, values: Array) -> Steps:
    """The steps along each row of (frequencies, headings), as (frequencies, steps)."""
    is_circle = math.isclose(heading[-1] - heading[0], 360)
    steps = _steps(heading, values.T, closed=is_circle, in_frequency=False)
    return Steps(*(each.T.copy() for each in steps))
