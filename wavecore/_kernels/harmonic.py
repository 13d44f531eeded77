"""Fourier coefficients for the inverse transform. Complex arrays arrive viewed as reals."""

from __future__ import annotations

import math

import numpy as np

from wavecore._kernels import random
from wavecore._kernels.elementary import cos_sin_turns, cos_sin_within_a_turn, fraction_of_product
from wavecore._kernels.jit import kernel
from wavecore._support.types import Array

_TILE = 1024


@kernel
def multiples(period: float, out: Array) -> None:
    """The frequencies that make whole cycles in `period`."""
    for j in range(out.size):
        out[j] = j / period


@kernel
def scaled_roots(values: Array, scale: float) -> None:
    for j in range(values.size):
        values[j] = math.sqrt(values[j] * scale)


@kernel
def draw(amplitude: Array, seed: int, realization: int, scatter: bool, out: Array) -> None:
    """From random words to amplitude·e^(iφ) in one pass; bins past `amplitude` are zero.

    With `scatter`, each amplitude is multiplied by a Rayleigh variable.
    """
    pairs = np.empty(_TILE // 2, np.uint64)
    drawn = pairs.view(np.int32)
    scattered = np.empty(_TILE)
    for start in range(0, amplitude.size, _TILE):
        size = given = amplitude[start : start + _TILE]
        if scatter:
            random.fill(seed, random.AMPLITUDE | realization, start // 4, pairs)
            for j in range(given.size):
                scattered[j] = given[j] * random.rayleigh(drawn[j])
            size = scattered
        random.fill(seed, random.PHASE | realization, start // 4, pairs)
        part = out[2 * start :]
        for j in range(given.size):
            cos, sin = cos_sin_within_a_turn(random.turns(drawn[j]))
            part[2 * j], part[2 * j + 1] = size[j] * cos, size[j] * sin
    rest = out[2 * amplitude.size :]
    for j in range(rest.size):
        rest[j] = 0.0


@kernel
def shift(source: Array, u: Array, v: Array, x: float, y: float, out: Array) -> None:
    """out = source · e^(-2πi (u x + v y)), with u and v in cycles per unit; the rest is zero."""
    for j in range(u.size):
        cos, sin = cos_sin_turns(-(u[j] * x + v[j] * y))
        re, im = source[2 * j], source[2 * j + 1]
        out[2 * j], out[2 * j + 1] = re * cos - im * sin, re * sin + im * cos
    rest = out[2 * u.size :]
    for j in range(rest.size):
        rest[j] = 0.0


@kernel
def multiply(source: Array, gain: Array, out: Array) -> None:
    """out = source · gain; the rest is zero."""
    for j in range(source.size // 2):
        re, im, gain_re, gain_im = source[2 * j], source[2 * j + 1], gain[2 * j], gain[2 * j + 1]
        out[2 * j], out[2 * j + 1] = re * gain_re - im * gain_im, re * gain_im + im * gain_re
    rest = out[source.size :]
    for j in range(rest.size):
        rest[j] = 0.0


@kernel
def steer(source: Array, gains: Array, direction: Array, out: Array) -> None:
    """`multiply` by the gain A + B cos θ + C sin θ, where the rows of `gains` are A, B and C."""
    steady, along, across = gains[0], gains[1], gains[2]
    for j in range(direction.size):
        cos, sin = cos_sin_turns(direction[j] * (1 / 360))
        gain_re = steady[2 * j] + along[2 * j] * cos + across[2 * j] * sin
        gain_im = steady[2 * j + 1] + along[2 * j + 1] * cos + across[2 * j + 1] * sin
        re, im = source[2 * j], source[2 * j + 1]
        out[2 * j], out[2 * j + 1] = re * gain_re - im * gain_im, re * gain_im + im * gain_re
    rest = out[source.size :]
    for j in range(rest.size):
        rest[j] = 0.0


@kernel
def advance(frequency: Array, t: float, turns: Array, out: Array) -> None:
    """The phases in turns at a time t, however late."""
    for j in range(turns.size):
        out[j] = turns[j] + fraction_of_product(frequency[j], t)


@kernel
def phasors(turns: Array, out: Array) -> None:
    """out = e^(2πi·turns)."""
    for j in range(turns.size):
        out[2 * j], out[2 * j + 1] = cos_sin_turns(turns[j])


def phasor(turns: Array) -> Array:
    """e^(2πi·turns), of any shape."""
    out = np.empty(turns.shape, np.complex128)
    phasors(np.ascontiguousarray(turns).reshape(-1), out.reshape(-1).view(np.float64))
    return out
