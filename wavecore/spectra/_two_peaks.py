"""Parametric spectra of wind sea and swell together."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from wavecore._support import checks
from wavecore._support.constants import GRAVITY
from wavecore.spectra._peaks import model, positives, unit_peak, with_period
from wavecore.spectra._spectrum import Spectrum


def torsethaugen(
    *,
    hs: float,
    tp: float | None = None,
    te: float | None = None,
    tz: float | None = None,
    g: float = GRAVITY,
) -> Spectrum:
    """The simplified two-peak spectrum of Torsethaugen and Haver (2004).

    Each peak is normalised exactly, so Hm0 is `hs`. `parameters` has the two peaks.

    Args:
        hs: The significant wave height, in m.
        tp: The peak period, in s.
        te: The energy period in s, in place of `tp`.
        tz: The mean zero-crossing period Tm02 in s, in place of `tp`.
        g: The acceleration of gravity, in m/s².

    Returns:
        The `Spectrum`.

    Examples:
        >>> round(torsethaugen(hs=6, tp=8).parameters["hs1"], 4)
        4.7069
    """
    if tp is None or te is not None or tz is not None:
        return with_period(partial(torsethaugen, hs=hs, g=g), tp=tp, te=te, tz=tz)
    hs, tp, g = positives(hs=hs, tp=tp, g=g)
    developed = 6.6 * hs ** (1 / 3)
    wind_sea = tp <= developed
    span = developed - 2 * math.sqrt(hs) if wind_sea else 25 - developed
    excess = min(abs(tp - developed) / span, 1.0) if span > 0 else 1.0
    floor, scale = (0.7, 0.5) if wind_sea else (0.6, 0.3)
    share = floor + (1 - floor) * math.exp(-((excess / scale) ** 2))
    hs1, hs2 = share * hs, math.sqrt(1 - share**2) * hs
    if wind_sea:
        gamma = 35 * (math.tau * hs1 / (g * tp**2)) ** (6 / 7)
        tp2 = developed + 2
    else:
        gamma = 35 * (math.tau * hs / (g * developed**2)) ** (6 / 7) * (1 + 6 * excess)
        tp2 = 6.6 * hs2 ** (1 / 3)
    gamma = max(gamma, 1.0)
    shapes = [unit_peak(hs1, tp, 4.0, gamma=gamma)]
    if hs2 > 0:
        shapes.append(unit_peak(hs2, tp2, 4.0))
    return model("torsethaugen", *shapes, hs=hs, tp=tp, hs1=hs1, gamma=gamma, hs2=hs2, tp2=tp2)


def ochi_hubble(
    *,
    hs: float | Sequence[float],
    tp: Sequence[float] | None = None,
    shape: Sequence[float] | None = None,
) -> Spectrum:
    """Two peaks, each ∝ x^-(4λ+1) exp(-(λ + 1/4) x^-4).

    Give a pair each of `hs`, `tp` and `shape` (λ). One `hs` alone gives the most probable member
    of the family, whose rounded constants make Hm0 0.9986 `hs`.

    Args:
        hs: The significant height of the sea, or of each peak, in m.
        tp: The period of each peak, in s.
        shape: The sharpness λ of each peak.

    Returns:
        The `Spectrum`.

    Examples:
        >>> round(ochi_hubble(hs=(3, 4), tp=(14, 7), shape=(3, 1)).hm0, 9)
        5.0
    """
    if tp is None and shape is None and np.ndim(hs) == 0:
        total = checks.within("hs", checks.positive("hs", hs), 0, 40)
        hs = 0.84 * total, 0.54 * total
        tp = math.tau / 0.70 * math.exp(0.046 * total), math.tau / 1.15 * math.exp(0.039 * total)
        shape = 3.0, 1.54 * math.exp(-0.062 * total)
    parameters: dict[str, float] = {}
    for name, pair in {"hs": hs, "tp": tp, "shape": shape}.items():
        if pair is None or np.shape(pair) != (2,):
            raise ValueError(
                "ochi_hubble takes one hs alone, or a pair each of hs, tp and shape; "
                f"got {name}={checks.show(pair)}"
            )
        named = {f"{name}{i}": value for i, value in enumerate(np.asarray(pair), start=1)}
        parameters.update(zip(named, positives(**named), strict=True))
    shapes = []
    for i in "12":
        decay = 4 * checks.within("shape", parameters["shape" + i], 0.125, 50) + 1
        shapes.append(unit_peak(parameters["hs" + i], parameters["tp" + i], decay))
    return model("ochi_hubble", *shapes, **parameters)
