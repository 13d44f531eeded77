"""Building blocks that the parametric models share."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial

import numpy as np

from wavecore._support import checks
from wavecore._support.constants import GRAVITY
from wavecore.spectra._part import Part
from wavecore.spectra._shapes import Peak, Shape, variance
from wavecore.spectra._spectrum import Spectrum
from wavecore.spectra._state_model import StateModel

_SAME_PERIOD = 1e-12
_PEAK_RATIOS = np.geomspace(0.4, 5, 80)  # of Tp to Te or Tz, among which a solution is looked for


def positives(**values: float | None) -> list[float]:
    """The values, each checked to be positive and of a size that does not overflow."""
    checked = [checks.positive(name, value) for name, value in values.items()]
    return [checks.within(name, v, 1e-12, 1e12) for name, v in zip(values, checked, strict=True)]


def form(model: str, given: dict[str, object], *forms: tuple[str, ...]) -> tuple[str, ...]:
    """Which of a model's alternative sets of parameters was given."""
    names = tuple(name for name, value in given.items() if value is not None)
    for candidate in forms:
        if set(candidate) == set(names):
            return candidate
    allowed = ", or ".join(" and ".join(candidate) for candidate in forms)
    got = ", ".join(f"{name}={given[name]}" for name in names) or "none of them"
    raise ValueError(f"{model} takes {allowed}; got {got}")


def with_height(shape: Peak, hs: float) -> Peak:
    """The shape scaled so that its Hm0 is exactly `hs`."""
    return replace(shape, level=shape.level * hs**2 / 16 / variance(shape))


def unit_peak(hs: float, tp: float, n: float = 5.0, m: float = 4.0, gamma: float = 1.0) -> Peak:
    return with_height(Peak(1.0, 1 / tp, n, m, gamma), hs)


def power_law(a: float, b: float, n: float = 5.0, m: float = 4.0) -> Peak:
    """The shape of S(ω) = a ω^-n exp(-b ω^-m)."""
    omega = (b * m / n) ** (1 / m)
    return Peak(math.tau * a * omega**-n * math.exp(-n / m), omega / math.tau, n, m)


def saturated(alpha: float, tp: float, g: float = GRAVITY, n: float = 5.0) -> Peak:
    """The shape of S(ω) = α g² ω^-5 x^(5-n) exp(-(n/4) x^-4)."""
    return Peak(math.tau * alpha * g**2 * (tp / math.tau) ** 5 * math.exp(-n / 4), 1 / tp, n)


def model(name: str, *shapes: Shape, **parameters: float) -> Spectrum:
    return Spectrum(tuple(Part(shape) for shape in shapes), name, tuple(parameters.items()))


def _period(sea: Spectrum, name: str) -> float:
    return sea.te if name == "te" else sea.tm02


def with_period(make: partial[Spectrum], **periods: float | None) -> Spectrum:
    """The spectrum `make(tp=...)` that has the `te` or the `tz` among the periods."""
    (name,) = form(make.func.__name__, dict(periods), *((each,) for each in periods))
    (wanted,) = positives(**{name: periods[name]})
    # Most shapes only stretch with the period.
    scaled = wanted**2 / _period(make(tp=wanted), name)
    with contextlib.suppress(ValueError):
        if abs(_period(sea := make(tp=scaled), name) / wanted - 1) < _SAME_PERIOD:
            return sea
    from scipy.optimize import brentq

    def excess(tp: float) -> float:
        try:
            return _period(make(tp=tp), name) - wanted
        except ValueError:  # The model does not reach this period.
            return math.nan

    tried = wanted * _PEAK_RATIOS
    signs = np.sign([excess(tp) for tp in tried])
    found = [brentq(excess, *tried[i : i + 2]) for i in np.flatnonzero(signs[1:] * signs[:-1] < 0)]
    if len(found) != 1:
        which = "tp = " + " and ".join(f"{tp:.4g}" for tp in found) if found else "no tp"
        raise ValueError(f"this model has {name} = {wanted:g} s at {which}; give tp instead")
    return make(tp=found[0])


def spare_periods(model: Callable[..., Spectrum], columns: Collection[str]) -> list[str]:  # ALIAS
    return StateModel.of(model).spare_periods(columns)
