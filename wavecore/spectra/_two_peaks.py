"""Parametric spectra of wind sea and swell together. What `_models` says of sources holds here."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wavecore._support import checks
from wavecore._support.constants import GRAVITY
from wavecore.spectra import _peaks
from wavecore.spectra._parameters import positive, require_period, solves_for_tp
from wavecore.spectra._peaks import model_spectrum
from wavecore.spectra._shapes import Peak
from wavecore.spectra._spectrum import Spectrum

_LONGEST_SWELL = 25  # s, the top of Torsethaugen's range of peak periods
_HIGHEST_OCHI_HUBBLE_SEA = 40  # m, far beyond any real sea
_OCHI_HUBBLE_SHAPES = (0.125, 50)  # the least and the most λ: tails of f^-1.5 and f^-201


class _TorsethaugenPeaks(NamedTuple):
    """The primary peak, which lies at the sea's Tp, and the secondary one."""

    hs1: float
    gamma: float
    hs2: float
    tp2: float


def _fully_developed_period(hs: float) -> float:
    """Tf = 6.6 Hs^(1/3), in s and m."""
    return 6.6 * math.pow(hs, 1 / 3)


def _departure(distance: float, span: float) -> float:
    """How far Tp is from fully developed, as a share of the span to the end of its range."""
    return min(distance / span, 1.0) if span > 0 else 1.0


def _split_height(
    hs: float, departure: float, least_ratio: float, width: float
) -> tuple[float, float]:
    """H1 = R Hs and H2 = Hs √(1 - R²), where R falls from 1 in a fully developed sea."""
    ratio = least_ratio + (1 - least_ratio) * math.exp(-((departure / width) ** 2))
    return ratio * hs, math.sqrt(1 - ratio**2) * hs


def _enhancement(hs: float, tp: float, g: float) -> float:
    """γ = 35 s^(6/7), for the steepness s = 2π Hs/(g Tp²)."""
    steepness = math.tau * hs / (g * tp**2)
    return 35 * math.pow(steepness, 6 / 7)


def _wind_dominated(hs: float, tp: float, g: float) -> _TorsethaugenPeaks:
    """A wind sea, with a swell 2 s longer than a fully developed sea."""
    developed_period = _fully_developed_period(hs)
    shortest_period = 2 * math.sqrt(hs)
    departure = _departure(developed_period - tp, developed_period - shortest_period)
    hs1, hs2 = _split_height(hs, departure, least_ratio=0.7, width=0.5)
    gamma = _enhancement(hs1, tp, g)
    return _TorsethaugenPeaks(hs1, max(gamma, 1.0), hs2, tp2=developed_period + 2)


def _swell_dominated(hs: float, tp: float, g: float) -> _TorsethaugenPeaks:
    """A swell, with a wind sea that is fully developed."""
    developed_period = _fully_developed_period(hs)
    departure = _departure(tp - developed_period, _LONGEST_SWELL - developed_period)
    hs1, hs2 = _split_height(hs, departure, least_ratio=0.6, width=0.3)
    gamma = _enhancement(hs, developed_period, g) * (1 + 6 * departure)
    return _TorsethaugenPeaks(hs1, max(gamma, 1.0), hs2, tp2=_fully_developed_period(hs2))


@solves_for_tp()
def torsethaugen(
    *,
    hs: float,
    tp: float | None = None,
    te: float | None = None,
    tz: float | None = None,
    g: float = GRAVITY,
) -> Spectrum:
    """The simplified two-peak spectrum of Torsethaugen and Haver (2004).

    Each peak is ∝ x^-4 exp(-x^-4), with x the frequency over its own peak's, and the primary one
    is enhanced as JONSWAP's is. That one is a wind sea if Tp is at most 6.6 Hs^(1/3), and otherwise
    a swell. Each is normalised exactly, so Hm0 is `hs`. `parameters` has the two peaks.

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
    require_period("torsethaugen", tp)
    hs = positive("hs", hs)
    tp = positive("tp", tp)
    g = positive("g", g)
    if tp <= _fully_developed_period(hs):
        peaks = _wind_dominated(hs, tp, g)
    else:
        peaks = _swell_dominated(hs, tp, g)

    shapes = [_peaks.of_height(peaks.hs1, tp, n=4.0, gamma=peaks.gamma)]
    if peaks.hs2 > 0:
        shapes.append(_peaks.of_height(peaks.hs2, peaks.tp2, n=4.0))
    return model_spectrum("torsethaugen", *shapes, hs=hs, tp=tp, **peaks._asdict())


def _pair(name: str, given: float | Sequence[float] | None) -> tuple[float, float]:
    """A parameter of Ochi and Hubble's first peak, and of their second."""
    if given is None or np.shape(given) != (2,):
        raise ValueError(
            "ochi_hubble takes one hs alone, or a pair each of hs, tp and shape; "
            f"got {name}={checks.show(given)}"
        )
    first, second = np.asarray(given)
    return positive(f"{name}1", first), positive(f"{name}2", second)


def _ochi_hubble_peak(hs: float, tp: float, shape: float) -> Peak:
    tail_power = 4 * checks.within("shape", shape, *_OCHI_HUBBLE_SHAPES) + 1
    return _peaks.of_height(hs, tp, n=tail_power)


def _most_probable_ochi_hubble(hs: float) -> Spectrum:
    """The swell has ωp = 0.70 exp(-0.046 Hs), and the wind sea ωp = 1.15 exp(-0.039 Hs)."""
    swell_period = math.tau / 0.70 * math.exp(0.046 * hs)
    wind_sea_period = math.tau / 1.15 * math.exp(0.039 * hs)
    wind_sea_shape = 1.54 * math.exp(-0.062 * hs)
    return ochi_hubble(
        hs=(0.84 * hs, 0.54 * hs), tp=(swell_period, wind_sea_period), shape=(3.0, wind_sea_shape)
    )


def ochi_hubble(
    *,
    hs: float | Sequence[float],
    tp: Sequence[float] | None = None,
    shape: Sequence[float] | None = None,
) -> Spectrum:
    """The six-parameter spectrum of Ochi and Hubble (1976).

    It has two peaks, each ∝ x^-(4λ+1) exp(-(λ + 1/4) x^-4), with x the frequency over its own
    peak's.

    Args:
        hs: The significant height of each peak, in m. One height alone gives the most probable
            member of the family, whose rounded constants make Hm0 0.9986 `hs`.
        tp: The period of each peak, in s.
        shape: The sharpness λ of each peak.

    Returns:
        The `Spectrum`.

    Examples:
        >>> round(ochi_hubble(hs=(3, 4), tp=(14, 7), shape=(3, 1)).hm0, 9)
        5.0
    """
    if tp is None and shape is None and np.ndim(hs) == 0:
        sea_height = checks.within("hs", checks.positive("hs", hs), 0, _HIGHEST_OCHI_HUBBLE_SEA)
        return _most_probable_ochi_hubble(sea_height)
    hs1, hs2 = _pair("hs", hs)
    tp1, tp2 = _pair("tp", tp)
    shape1, shape2 = _pair("shape", shape)
    return model_spectrum(
        "ochi_hubble",
        _ochi_hubble_peak(hs1, tp1, shape1),
        _ochi_hubble_peak(hs2, tp2, shape2),
        hs1=hs1,
        hs2=hs2,
        tp1=tp1,
        tp2=tp2,
        shape1=shape1,
        shape2=shape2,
    )
