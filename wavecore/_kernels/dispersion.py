"""Roots of the dispersion relation, ω² = g k tanh(kh).

In still water it is solved as kh·tanh(kh) = k₀h, where k₀ = ω²/g is the wavenumber in deep water.
Here `sinh` and `cosh` are those of kh times any one factor. The factor 2e^(-kh) makes them
1 - e^(-2kh) and 1 + e^(-2kh), which cannot overflow.
"""

from __future__ import annotations

import math

import numpy as np

from wavecore._kernels.elementary import expm1
from wavecore._kernels.jit import inline, kernel
from wavecore._kernels.primitives import horner
from wavecore._support.types import Array

DEEP = 20.0  # the kh beyond which tanh(kh) is 1 to rounding
TILE = 256  # waves whose intermediate values fit the first cache

_HUNT = (1.0, 2 / 3, 16 / 45, 152 / 945, 0.06321, 0.02175, 0.00654, 0.00171, 0.00039, 0.00011)
_HIGHEST_FREQUENCY = 1e308  # Hz, in effect the largest float
_LEAST_DEPTH = 1e-308  # m, in effect the smallest
_MOST_STEPS = 80  # Beside the blocking frequency, each of Newton's steps only halves the error.
_CONVERGED = 1e-14  # a step, as a share of the wavenumber


@inline
def _hunt(k0h: float) -> float:
    """Hunt's (1979) guess at kh, within 1e-4: (kh)² = (k₀h)² + k₀h / polynomial(k₀h)."""
    return math.sqrt(k0h * k0h + k0h / horner(k0h, _HUNT))


@inline
def _newton_step(kh: float, sinh: float, cosh: float, k0h: float) -> tuple[float, float]:
    """The numerator and the denominator of (k₀h - kh tanh kh) / (tanh kh + kh sech² kh)."""
    residual = cosh * (k0h * cosh - kh * sinh)
    derivative = sinh * cosh + kh * (cosh * cosh - sinh * sinh)
    return residual, derivative


@inline
def _refine(guess: float, sinh: float, k0h: float, depth: float) -> float:
    """k after two of Newton's steps from a `guess` at kh, for which `sinh` is 1 - e^(-2kh)."""
    cosh = 2.0 - sinh
    residual, derivative = _newton_step(guess, sinh, cosh, k0h)
    step = residual / derivative
    kh = guess + step

    # The step is so small that the addition formulas save a second exponential.
    tanh_step = step - step * step * step * (1 / 3)
    next_sinh = sinh + cosh * tanh_step
    next_cosh = cosh + sinh * tanh_step
    residual, derivative = _newton_step(kh, next_sinh, next_cosh, k0h)
    return (kh * derivative + residual) / (derivative * depth)


@kernel
def wavenumber(frequency: Array, depth: Array, g: float, out: Array) -> int:
    """Fill `out` with the wavenumbers in still water, and count the inputs that are not valid.

    `depth` has a value for each frequency, or else one `TILE` of values that every tile shares.
    Short passes over a tile keep more divisions in flight than one long formula does.
    """
    k0_at_1_hz = math.tau**2 / g
    invalid = 0
    sinh = np.empty(TILE)
    for start in range(0, frequency.size, TILE):
        f = frequency[start : start + TILE]
        h = depth[start : start + TILE] if depth.size >= frequency.size else depth[: f.size]
        k = out[start : start + TILE]
        guess = k  # The guesses at kh borrow the memory of the result.
        for i in range(f.size):
            valid = (f[i] >= 0.0) & (f[i] < _HIGHEST_FREQUENCY) & (h[i] > _LEAST_DEPTH)
            if not valid:
                invalid += 1
            k0 = k0_at_1_hz * f[i] * f[i]
            guess[i] = _hunt(min(k0 * h[i], DEEP))
        for i in range(f.size):
            sinh[i] = -expm1(-2.0 * guess[i])
        for i in range(f.size):
            k0 = k0_at_1_hz * f[i] * f[i]
            k0h = k0 * h[i]
            refined = _refine(guess[i], sinh[i], k0h, h[i])
            feels_the_bed = (k0h > 0.0) & (k0h < DEEP)
            k[i] = refined if feels_the_bed else k0
    return invalid


@inline
def _step_on_current(k: float, frequency: float, current: float, depth: float, g: float) -> float:
    """Newton's step in k on ω = σ + k U, whose slope is the group velocity over the ground.

    σ = √(g k tanh kh)        cg = g (tanh kh + kh sech² kh) / 2σ
    """
    kh = min(k * depth, DEEP)
    sinh = -expm1(-2.0 * kh)
    tanh = sinh / (2.0 - sinh)
    sigma = math.sqrt(g * k * tanh)
    group_velocity = 0.5 * g * (tanh + kh * (1.0 - tanh * tanh)) / sigma
    over_ground = group_velocity + current
    step = (math.tau * frequency - sigma - k * current) / over_ground
    if not over_ground > 0.0:  # The current blocks the wave.
        step = math.nan
    if frequency == 0.0:  # k is 0, and stays so.
        step = 0.0
    return step


@kernel
def on_current(frequency: Array, along: Array, depth: Array, g: float, k: Array) -> None:
    """Move still-water wavenumbers `k` to the first root of ω = σ(k) + k·along; NaN if blocked.

    σ is concave, so Newton's steps rise to the root, or pass the top of the curve if there is none.
    """
    for start in range(0, k.size, TILE):
        f = frequency[start:][:TILE]
        current = along[start:][:TILE]
        h = depth[start:][:TILE]
        root = k[start:][:TILE]
        for _ in range(_MOST_STEPS):
            moving = 0
            for i in range(root.size):
                step = _step_on_current(root[i], f[i], current[i], h[i], g)
                if abs(step) > _CONVERGED * root[i]:
                    moving += 1
                root[i] += step
            if not moving:
                break
