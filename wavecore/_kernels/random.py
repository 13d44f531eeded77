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

# The top byte of the stream number says what the draws are for; the rest is the realisation.
PHASE = 0 << 56
AMPLITUDE = 1 << 56
DIRECTION = 2 << 56
FREQUENCY = 3 << 56
NOISE = 4 << 56
WIND = 5 << 56
TAIL = 6 << 56
STATE = 7 << 56
LAST_REALIZATION = 2**53
WORDS_PER_BLOCK = 4

# The constants that define the generator.
_ROUNDS = 10
_MULTIPLIERS = np.uint64(0xD2511F53), np.uint64(0xCD9E8D57)
_KEY_STEPS = np.uint64(0x9E3779B9), np.uint64(0xBB67AE85)

_WORD_BITS = np.uint64(32)
_LOW_WORD = np.uint64(0xFFFFFFFF)
_TILE = 1024  # words that fit the first cache


def key(seed: int) -> int:
    """An unsigned 64-bit seed as the signed integer that the kernels take."""
    return seed - 2**64 if seed >= 2**63 else seed


@inline
def _low_and_high(value: int) -> tuple[np.uint64, np.uint64]:
    return np.uint64(value & 0xFFFFFFFF), np.uint64((value >> 32) & 0xFFFFFFFF)


@inline
def fill(seed: int, stream: int, first_block: int, pairs: Array) -> None:
    """Fill the uint64 array `pairs` with two words each, starting at a block.

    Each word is the low half of a 64-bit integer. The high half is ignored until it is shifted out.
    """
    for block in range(pairs.size // 2):
        word0, word1 = _low_and_high(first_block + block)
        word2, word3 = _low_and_high(stream)
        key0, key1 = _low_and_high(seed)
        for _ in range(_ROUNDS):
            product0 = (word0 & _LOW_WORD) * _MULTIPLIERS[0]
            product2 = (word2 & _LOW_WORD) * _MULTIPLIERS[1]
            word0 = (product2 >> _WORD_BITS) ^ word1 ^ key0
            word1 = product2
            word2 = (product0 >> _WORD_BITS) ^ word3 ^ key1
            word3 = product0
            key0 += _KEY_STEPS[0]
            key1 += _KEY_STEPS[1]
        pairs[2 * block] = (word0 & _LOW_WORD) | (word1 << _WORD_BITS)
        pairs[2 * block + 1] = (word2 & _LOW_WORD) | (word3 << _WORD_BITS)


@inline
def turns(word: int) -> float:
    """A signed word as an angle in turns."""
    return word * 2.0**-32


@inline
def uniform(word: int) -> float:
    """A signed word as a number strictly between 0 and 1: (word + 2³¹ + ½)/2³²."""
    return word * 2.0**-32 + (0.5 + 2.0**-33)


@inline
def rayleigh(word: int) -> float:
    """A signed word as a Rayleigh variable of unit mean square."""
    return math.sqrt(-log(uniform(word)))


@kernel
def fill_words(seed: int, stream: int, first_block: int, pairs: Array) -> None:
    """`fill`, for a caller in Python."""
    fill(seed, stream, first_block, pairs)


def words(seed: int, stream: int, count: int, first_block: int = 0) -> Array:
    """`count` signed 32-bit words of a stream."""
    blocks = (count + WORDS_PER_BLOCK - 1) // WORDS_PER_BLOCK
    pairs = np.empty(2 * blocks, np.uint64)
    fill_words(key(seed), stream, first_block, pairs)
    return pairs.view(np.int32)[:count]


@kernel
def _as_uniforms(drawn: Array, out: Array) -> None:
    for j in range(out.size):
        out[j] = uniform(drawn[j])


def uniforms(seed: int, stream: int, count: int) -> Array:
    """The first `count` words of a stream, as numbers strictly between 0 and 1."""
    out = np.empty(count)
    _as_uniforms(words(seed, stream, count), out)
    return out


@kernel
def normals(seed: int, stream: int, first_block: int, out: Array) -> None:
    """Standard normals by Box–Muller: word 2j gives a radius, and word 2j + 1 an angle."""
    pairs = np.empty(_TILE // 2, np.uint64)
    drawn = pairs.view(np.int32)
    for start in range(0, out.size, _TILE):
        fill(seed, stream, first_block + start // WORDS_PER_BLOCK, pairs)
        part = out[start : start + _TILE]
        polar = part  # The radii and angles borrow the memory of the result.
        for j in range(part.size // 2):
            polar[2 * j] = math.sqrt(2.0) * rayleigh(drawn[2 * j])
            polar[2 * j + 1] = turns(drawn[2 * j + 1])
        for j in range(part.size // 2):
            radius = polar[2 * j]
            cos, sin = cos_sin_within_a_turn(np.float64(polar[2 * j + 1]))
            part[2 * j] = radius * cos
            part[2 * j + 1] = radius * sin
