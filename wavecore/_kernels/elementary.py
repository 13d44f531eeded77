"""Branch-free sine, cosine, exponential and logarithm, which vectorise where libm cannot.

Angles are in turns (1 turn = 2π), because a whole number of turns is removed without error.
"""

from __future__ import annotations

import math

import numpy as np

from wavecore._kernels.jit import inline
from wavecore._kernels.primitives import bits_of, fma, from_bits, horner

# Chebyshev interpolants, constant term first.
# fmt: off
# sin(πx)/x and 2 cos(πx), in x², for |x| ≤ 1/2
_SIN = (
    3.1415926535897927, -5.1677127800497855, 2.5501640398618677,
    -0.599264528825224, 0.08214587881631043, -0.0073703643265304155,
    0.0004659870158043378, -2.113362735205297e-05,
)
_TWICE_COS = (
    2.0, -9.869604401089353, 8.117424252832993,
    -2.670525537686894, 0.4706612602590657, -0.051613777474004405,
    0.0038591125449634264, -0.00020913310677497476, 8.299128707885171e-06,
)
# (eˣ - 1)/x for |x| ≤ ln(2)/2
_EXPM1 = (
    1.0, 0.5000000000000006, 0.16666666666666669,
    0.04166666666657298, 0.00833333333332722, 0.0013888888932545287,
    0.0001984126987193745, 2.4801504275101126e-05, 2.755725848039064e-06,
    2.762638716136876e-07, 2.5104079151760163e-08,
)
# 2 artanh(x)/x, in x², for |x| ≤ 3 - 2√2
_ATANH = (
    2.0, 0.6666666666666765, 0.3999999999930234,
    0.2857142876064168, 0.22222197056726048, 0.18183631680229329,
    0.1531252814836419, 0.14809710360655276,
)
_ATANH_SHORT = (
    2.0000000000083595, 0.6666666524748752, 0.4000038467237519,
    0.2853505103781631, 0.23616359099145984,
)
# fmt: on

_LN2 = math.log(2)
_LN2_LOW = 2.3190468138462996e-17  # ln 2 minus its nearest float
_SQRT2 = math.sqrt(2)
_ATANH_IN_OCTAVES = tuple(term / _LN2 for term in _ATANH_SHORT)
_ROUNDER = 1.5 * 2.0**52  # Adding it leaves the nearest integer in the low bits.

# The x for which eˣ is a normal float.
_LEAST_EXPONENT = -708.0
_LARGEST_EXPONENT = 709.0
_NEGLIGIBLE_EXPONENT = -50.0  # Below it, eˣ - 1 is -1 to rounding.

# A float is a sign bit, 11 bits of exponent with a bias, and 52 bits of mantissa.
_BIAS = 1023
_EXPONENT_MASK = 0x7FF
_MANTISSA_MASK = 2**52 - 1
_BITS_OF_SQRT_HALF = 0x3FE6A09E667F3BCD
_BITS_OF_ONE = 0x3FF0000000000000
_BITS_OF_2_TO_11 = 0x40A0000000000000
_BITS_OF_2_TO_52 = 0x4330000000000000

OCTAVES_AT_ONE = 2**11 + _BIAS - 0.5


@inline
def fraction_of_product(a: float, b: float) -> float:
    """a·b less its nearest integer, exact however large the product is."""
    return fma(a, b, -np.rint(a * b))


@inline
def cos_turns(turns: float) -> float:
    """cos(2π·turns), within 1e-15."""
    # For |t| ≤ 1/2, cos 2πt = sin πx with x = 1/2 - 2|t|.
    x: float = 0.5 - 2.0 * abs(turns - np.rint(turns))
    return x * horner(x * x, _SIN)


@inline
def cos_sin_within_a_turn(turns: float) -> tuple[float, float]:
    """cos(2π·turns) and sin(2π·turns) for |turns| ≤ 1/2, from the half angle, within 3e-15."""
    square = turns * turns
    half_sin = turns * horner(square, _SIN)
    cos = 1.0 - (half_sin + half_sin) * half_sin
    sin = half_sin * horner(square, _TWICE_COS)
    return cos, sin


@inline
def cos_sin_turns(turns: float) -> tuple[float, float]:
    """cos(2π·turns) and sin(2π·turns), within 3e-15."""
    return cos_sin_within_a_turn(turns - np.rint(turns))


@inline
def _exp_parts(x: float) -> tuple[float, float]:
    """2ⁿ and eʳ - 1, where x = n ln 2 + r and n is the nearest whole number."""
    n_in_low_bits = x * (1 / _LN2) + _ROUNDER
    n = n_in_low_bits - _ROUNDER
    remainder = fma(n, -_LN2, x) - n * _LN2_LOW
    power_of_two = from_bits((bits_of(n_in_low_bits) + _BIAS) << 52)
    return power_of_two, remainder * horner(remainder, _EXPM1)


@inline
def exp(x: float) -> float:
    """eˣ to 3e-16 relative; 0 below -708, and held at e^709 above 709."""
    power_of_two, excess = _exp_parts(min(max(x, _LEAST_EXPONENT), _LARGEST_EXPONENT))
    return power_of_two + power_of_two * excess if x > _LEAST_EXPONENT else 0.0


@inline
def expm1(x: float) -> float:
    """eˣ - 1 for x ≤ 0, to 6e-16 relative."""
    power_of_two, excess = _exp_parts(max(x, _NEGLIGIBLE_EXPONENT))
    return (power_of_two - 1.0) + power_of_two * excess


@inline
def log(x: float) -> float:
    """ln x for a positive normal float, to 6e-16 relative.

    With x = 2ⁿ m and m between √½ and √2, ln x = n ln 2 + 2 artanh((m - 1)/(m + 1)).
    """
    # The offset carries into the exponent just where the mantissa passes √2.
    bits = bits_of(x) + (_BITS_OF_ONE - _BITS_OF_SQRT_HALF)
    mantissa = from_bits((bits & _MANTISSA_MASK) + _BITS_OF_SQRT_HALF)
    ratio = (mantissa - 1.0) / (mantissa + 1.0)
    # An integer becomes a float in the low bits of 2⁵², as AVX2 has no vector conversion for it.
    biased_exponent = (bits >> 52) & _EXPONENT_MASK
    exponent = from_bits(biased_exponent | _BITS_OF_2_TO_52) - (2.0**52 + _BIAS)
    return exponent * _LN2 + ratio * horner(ratio * ratio, _ATANH)


@inline
def octaves(x: float) -> float:
    """log2(x) + OCTAVES_AT_ONE for a positive normal float, within 3e-12: the cheapest form.

    With x = 2ⁿ m and m between 1 and 2, log2 x = n + ½ + 2 artanh((m - √2)/(m + √2))/ln 2.
    """
    bits = bits_of(x)
    mantissa = from_bits((bits & _MANTISSA_MASK) | _BITS_OF_ONE)
    ratio = (mantissa - _SQRT2) / (mantissa + _SQRT2)
    # Bit 41 of the float 2¹¹ is worth 1, so the biased exponent is added to it by moving it there.
    exponent_bits = (bits >> 11) & (_EXPONENT_MASK << 41)
    offset_exponent = from_bits(exponent_bits | _BITS_OF_2_TO_11)
    return offset_exponent + ratio * horner(ratio * ratio, _ATANH_IN_OCTAVES)
