"""The forms in which the parametric models are published, each as a `Peak`.

A density in ω becomes one in f by S(f) = 2π S(ω). As in `Peak`, x = f/fp.
"""

from __future__ import annotations

import math
from dataclasses import replace

from wavecore.spectra._part import Part
from wavecore.spectra._shapes import Peak, Shape
from wavecore.spectra._spectrum import Spectrum


def with_height(shape: Peak, hs: float) -> Peak:
    """The shape scaled so that its Hm0 is exactly `hs`, and so its variance Hs²/16."""
    return replace(shape, level=shape.level * hs**2 / 16 / shape.variance())


def of_height(hs: float, tp: float, *, n: float = 5.0, gamma: float = 1.0) -> Peak:
    """S ∝ x^-n exp(-(n/4) x^-4) γ^r, with Hm0 exactly `hs`."""
    return with_height(Peak(level=1.0, fp=1 / tp, n=n, gamma=gamma), hs)


def power_law(a: float, b: float, *, n: float = 5.0, m: float = 4.0) -> Peak:
    """S(ω) = a ω^-n exp(-b ω^-m), which has its peak where ω^m = b m/n."""
    peak_omega = (b * m / n) ** (1 / m)
    level = math.tau * a * peak_omega**-n * math.exp(-n / m)
    return Peak(level, fp=peak_omega / math.tau, n=n, m=m)


def saturation_level(alpha: float, period: float, g: float) -> float:
    """The density of the saturation range S(ω) = α g² ω^-5 at one period, in m²/Hz."""
    return math.tau * alpha * g**2 * (period / math.tau) ** 5


def saturated(alpha: float, tp: float, g: float, *, n: float = 5.0) -> Peak:
    """S(ω) = α g² ω^-5 x^(5-n) exp(-(n/4) x^-4)."""
    level = saturation_level(alpha, tp, g) * math.exp(-n / 4)
    return Peak(level, fp=1 / tp, n=n)


def model_spectrum(name: str, *shapes: Shape, **parameters: float) -> Spectrum:
    """A long-crested sea with a wave system for each shape, which remembers its `parameters`."""
    return Spectrum(tuple(Part(shape) for shape in shapes), name, tuple(parameters.items()))
