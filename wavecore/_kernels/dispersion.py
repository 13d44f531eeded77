"""Roots of ω² = g k tanh(kh)."""

from __future__ import annotations

import math

import numpy as np

from wavecore._kernels.elementary import expm1
from wavecore._kernels.jit import inline, kernel
from wavecore._kernels.primitives import horner
from wavecore._support.types import Array

# tanh(kh) is 1 to rounding beyond this depth, in units of 1/k.
DEEP = 20.0
# Hunt (1979): (kh)² = y² + y / polynomial(y), with y = ω²h/g.
_HUNT = (1.0, 2 / 3, 16 / 45, 152 / 945, 0.06321, 0.02175, 0.00654, 0.00171, 0.00039, 0.00011)
TILE = 256


@inline
def _hunt(y: float) -> float:
    return math.sqrt(y * y + y / horner(y, _HUNT))


@inline
def _newton(kh: float, sinh: float, cosh: float, y: float) -> tuple[float, float]:
    """Newton's step on kh·tanh(kh) = y, as a fraction, given any multiple of sinh and cosh."""
    return cosh * (y * cosh - kh * sinh), sinh * cosh + kh * (cosh * cosh - sinh * sinh)


@inline
def _refine(kh: float, sinh: float, y: float, depth: float) -> float:
    """k after two Newton steps, which share one exponential: `sinh` is 1 - e^(-2kh).

    Hunt's guess is within 1e-4, so the addition formula gives the second tanh to rounding.
    """
    cosh = 2.0 - sinh
    above, below = _newton(kh, sinh, cosh, y)
    step = above / below
    tanh = step - step * step * step * (1 / 3)
    above, below = _newton(kh + step, sinh + cosh * tanh, cosh + sinh * tanh, y)
    return ((kh + step) * below + above) / (below * depth)


@kernel
def wavenumber(frequency: Array, depth: Array, g: float, out: Array) -> int:
    """Fill `out`, and count the inputs that are not valid. `depth` has a value each, or one tile.

    Short passes over a tile keep more divisions in flight than one long formula does.
    """
    scale = math.tau**2 / g
    invalid, sinh = 0, np.empty(TILE)
    for start in range(0, frequency.size, TILE):
        f, k = frequency[start : start + TILE], out[start : start + TILE]
        h = depth[start : start + TILE] if depth.size >= frequency.size else depth[: f.size]
        for i in range(f.size):
            invalid += not ((f[i] >= 0.0) & (f[i] < 1e308) & (h[i] > 1e-308))
            k[i] = _hunt(min(scale * f[i] * f[i] * h[i], DEEP))
        for i in range(f.size):
            sinh[i] = -expm1(-2.0 * k[i])
        for i in range(f.size):
            deep = scale * f[i] * f[i]
            y = deep * h[i]
            finite = _refine(k[i], sinh[i], y, h[i])
            k[i] = finite if (y > 0.0) & (y < DEEP) else deep
    return invalid


_MOST_STEPS = 80  # Newton halves its error at each step beside the blocking frequency.
_CONVERGED = 1e-14


@kernel
def on_current(frequency: Array, along: Array, depth: Array, g: float, k: Array) -> None:
    """Move still-water wavenumbers `k` to the first root of ω = σ(k) + k·along; NaN if blocked.

    σ is concave, so Newton's steps rise to the root, or pass the top of the curve if there is none.
    """
    for start in range(0, k.size, TILE):
        f, u, h = frequency[start:][:TILE], along[start:][:TILE], depth[start:][:TILE]
        root = k[start:][:TILE]
        for _ in range(_MOST_STEPS):
            moving = 0
            for i in range(root.size):
                kh = min(root[i] * h[i], DEEP)
                excess = -expm1(-2.0 * kh)
                tanh = excess / (2.0 - excess)
                sigma = math.sqrt(g * root[i] * tanh)
                speed = 0.5 * g * (tanh + kh * (1.0 - tanh * tanh)) / sigma + u[i]
                step = (math.tau * f[i] - sigma - root[i] * u[i]) / speed
                step = 0.0 if f[i] == 0.0 else step if speed > 0.0 else math.nan
                moving += abs(step) > _CONVERGED * root[i]
                root[i] += step
            if not moving:
                break
