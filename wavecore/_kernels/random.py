"""Philox4x32-10 (Salmon et al. 2011): any draw is a function of the seed and its address.

The key is the 64-bit seed. The counter is a 64-bit block number, then a 64-bit stream number.
Word j of a stream is word j % 4 of block j // 4.
"""

from __future__ import annotations

import math

import numpy as np

from wavecore._kernels.elementary import cos_sin_within_a_turn, log
from wavecore._kernels.jit import inline, kernel
from wavecore._support.types import Array

_LOW = np.uint64(0xFFFFFFFF)
_HALF = np.uint64(32)
_MULTIPLIERS = np.uint64(0xD2511F53), np.uint64(0xCD9E8D57)
_KEY_STEPS = np.uint64(0x9E3779B9), np.uint64(0xBB67AE85)

# The top byte of the stream number says what the draws are for; the rest is the realisation.
PHASE, AMPLITUDE, DIRECTION, FREQUENCY, NOISE, WIND, TAIL, STATE = (i << 56 for i in range(8))
LAST_REALIZATION = 2**53


def key(seed: int) -> int:
    """An unsigned 64-bit seed as the signed integer that the kernels take."""
    return seed - 2**64 if seed >= 2**63 else seed


@inline
def _halves(value: int) -> tuple[np.uint64, np.uint64]:
    return np.uint64(value & 0xFFFFFFFF), np.uint64((value >> 32) & 0xFFFFFFFF)


@inline
def fill(seed: int, stream: int, first_block: int, pairs: Array) -> None:
    """Fill the uint64 array `pairs` with two words each, starting at a block."""
    for i in range(pairs.size // 2):
        a, b = _halves(first_block + i)
        c, d = _halves(stream)
        key0, key1 = _halves(seed)
        for _ in range(10):
            first, second = (a & _LOW) * _MULTIPLIERS[0], (c & _LOW) * _MULTIPLIERS[1]
            a, b, c, d = (second >> _HALF) ^ b ^ key0, second, (first >> _HALF) ^ d ^ key1, first
            key0, key1 = key0 + _KEY_STEPS[0], key1 + _KEY_STEPS[1]
        pairs[2 * i] = (a & _LOW) | (b << _HALF)
        pairs[2 * i + 1] = (c & _LOW) | (d << _HALF)


@inline
def turns(word: int) -> float:
    """A signed word as an angle in turns."""
    return word * 2.0**-32


@inline
def uniform(word: int) -> float:
    """A signed word as a number strictly between 0 and 1."""
    return word * 2.0**-32 + (0.5 + 2.0**-33)


@inline
def rayleigh(word: int) -> float:
    """A signed word as a Rayleigh variable of unit mean square."""
    return math.sqrt(-log(uniform(word)))


@kernel
def fill_words(seed: int, stream: int, first_block: int, pairs: Array) -> None:
    fill(seed, stream, first_block, pairs)


def words(seed: int, stream: int, count: int, first_block: int = 0) -> Array:
    """`count` signed 32-bit words of a stream."""
    pairs = np.empty(2 * -(-count // 4), np.uint64)
    fill_words(key(seed), stream, first_block, pairs)
    return pairs.view(np.int32)[:count]


@kernel
def _as_uniforms(drawn: Array, out: Array) -> None:
    for j in range(out.size):
        out[j] = uniform(drawn[j])


def uniforms(seed: int, stream: int, count: int) -> Array:
    out = np.empty(count)
    _as_uniforms(words(seed, stream, count), out)
    return out


@kernel
def normals(seed: int, stream: int, first_block: int, out: Array) -> None:
    """Standard normals by Box–Muller, four to a block, from words 2j and 2j + 1."""
    pairs = np.empty(512, np.uint64)
    drawn = pairs.view(np.int32)
    for start in range(0, out.size, 1024):
        fill(seed, stream, first_block + start // 4, pairs)
        part = out[start : start + 1024]
        for j in range(part.size // 2):
            part[2 * j] = math.sqrt(2.0) * rayleigh(drawn[2 * j])
            part[2 * j + 1] = turns(drawn[2 * j + 1])
        for j in range(part.size // 2):
            radius = part[2 * j]
            cos, sin = cos_sin_within_a_turn(np.float64(part[2 * j + 1]))
            part[2 * j], part[2 * j + 1] = radius * cos, radius * sin
