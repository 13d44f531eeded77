"""Lengths that FFTW transforms quickly."""

from __future__ import annotations

_ODD_FACTORS = tuple(3**threes * 5**fives for threes in range(4) for fives in range(4))
_ODD_COMPLEX_FACTORS = tuple(seven * 5**fives for seven in (1, 7) for fives in range(2, 6))


def _doubled_up_to(least: int, factor: int, fewest_doublings: int) -> int:
    """`factor`, doubled until it is at least `least`."""
    multiple = (least + factor - 1) // factor
    doublings = (multiple - 1).bit_length()
    return factor << max(doublings, fewest_doublings)


def fast_size(least: int) -> int:
    """The smallest even number from `least` up that is 2ⁱ 3ʲ 5ᵏ, with j and k at most 3."""
    return min(_doubled_up_to(least, factor, 1) for factor in _ODD_FACTORS)


def fast_complex_size(least: int) -> int:
    """A size from `least` up that is a multiple of 100, for which FFTW estimates good plans."""
    return min(_doubled_up_to(least, factor, 2) for factor in _ODD_COMPLEX_FACTORS)
