"""Fourier coefficients for the inverse transform. Complex arrays arrive viewed as reals.

An `out` may have more bins than there are waves, and the rest are then set to zero.
"""

from __future__ import annotations

import math

import numpy as np

from wavecore._kernels import random
from wavecore._kernels.elementary import cos_sin_turns, cos_sin_within_a_turn, fraction_of_product
from wavecore._kernels.jit import inline, kernel
from wavecore._support.types import Array

_TILE = 1024  # waves whose random words fit the first cache


@inline
def _clear(values: Array) -> None:
    for j in range(values.size):
        values[j] = 0.0


@inline
def _times(re: float, im: float, gain_re: float, gain_im: float) -> tuple[float, float]:
    """The product of two complex numbers."""
    return re * gain_re - im * gain_im, re * gain_im + im * gain_re


@kernel
def multiples(period: float, out: Array) -> None:
    """The frequencies that make whole cycles in `period`."""
    for j in range(out.size):
        out[j] = j / period


@kernel
def scaled_roots(values: Array, scale: float) -> None:
    """Replace each value by √(value · scale), as from a spectral density to an amplitude."""
    for j in range(values.size):
        values[j] = math.sqrt(values[j] * scale)


@kernel
def draw(amplitude: Array, seed: int, realization: int, scatter: bool, out: Array) -> None:
    """out = amplitude · e^(iφ), from random words to coefficients in one pass.

    With `scatter`, each amplitude is multiplied by a Rayleigh variable.
    """
    word_pairs = np.empty(_TILE // 2, np.uint64)
    words = word_pairs.view(np.int32)
    scattered = np.empty(_TILE)
    for start in range(0, amplitude.size, _TILE):
        first_block = start // random.WORDS_PER_BLOCK
        given = amplitude[start : start + _TILE]
        if scatter:
            random.fill(seed, random.AMPLITUDE | realization, first_block, word_pairs)
            for j in range(given.size):
                scattered[j] = given[j] * random.rayleigh(words[j])
        sizes = scattered if scatter else given

        random.fill(seed, random.PHASE | realization, first_block, word_pairs)
        part = out[2 * start :]
        for j in range(given.size):
            cos, sin = cos_sin_within_a_turn(random.turns(words[j]))
            size = sizes[j]
            part[2 * j] = size * cos
            part[2 * j + 1] = size * sin
    _clear(out[2 * amplitude.size :])


@kernel
def shift(source: Array, cycles_x: Array, cycles_y: Array, x: float, y: float, out: Array) -> None:
    """out = source · e^(-i (kx x + ky y)), given kx/2π and ky/2π: the waves at another place."""
    for j in range(cycles_x.size):
        cos, sin = cos_sin_turns(-(cycles_x[j] * x + cycles_y[j] * y))
        out[2 * j], out[2 * j + 1] = _times(source[2 * j], source[2 * j + 1], cos, sin)
    _clear(out[2 * cycles_x.size :])


@kernel
def multiply(source: Array, gain: Array, out: Array) -> None:
    """out = source · gain."""
    for j in range(source.size // 2):
        gain_re = gain[2 * j]
        gain_im = gain[2 * j + 1]
        out[2 * j], out[2 * j + 1] = _times(source[2 * j], source[2 * j + 1], gain_re, gain_im)
    _clear(out[source.size :])


@kernel
def multiply_by_heading(source: Array, gains: Array, direction: Array, out: Array) -> None:
    """out = source · (A + B cos θ + C sin θ), with θ in degrees. `gains` has rows A, B and C."""
    steady = gains[0]
    along_x = gains[1]
    along_y = gains[2]
    for j in range(direction.size):
        cos, sin = cos_sin_turns(direction[j] * (1 / 360))
        gain_re = steady[2 * j] + along_x[2 * j] * cos + along_y[2 * j] * sin
        gain_im = steady[2 * j + 1] + along_x[2 * j + 1] * cos + along_y[2 * j + 1] * sin
        out[2 * j], out[2 * j + 1] = _times(source[2 * j], source[2 * j + 1], gain_re, gain_im)
    _clear(out[source.size :])


@kernel
def advance(frequency: Array, t: float, turns: Array, out: Array) -> None:
    """The phases in turns at a time t, however late, from the phases `turns` at time 0."""
    for j in range(turns.size):
        out[j] = turns[j] + fraction_of_product(frequency[j], t)


@kernel
def phasors(turns: Array, out: Array) -> None:
    """out = e^(2πi·turns)."""
    for j in range(turns.size):
        out[2 * j], out[2 * j + 1] = cos_sin_turns(turns[j])


def phasor(turns: Array) -> Array:
    """e^(2πi·turns), as a complex array of any shape."""
    out = np.empty(turns.shape, np.complex128)
    phasors(np.ascontiguousarray(turns).reshape(-1), out.reshape(-1).view(np.float64))
    return out
