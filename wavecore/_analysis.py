"""Screen a measured record for faults, and analyse what is left."""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.crossings import WaveStatistics, _measure
from wavecore.spectra import Spectrum, _estimate

# In robust standard deviations. The steepest crests on record stand about 6.5 above the mean.
_FAR, _SETTLED, _ABRUPT = 8.0, 3.0, 20.0
_NEIGHBOURHOOD = 200  # mean periods over which the sea is taken as steady


class Fault(NamedTuple):
    kind: str
    """One of "gap", "spike" and "flat"."""
    start: float
    duration: float


@dataclass(frozen=True, eq=False)
class Analysis:
    spectrum: Spectrum
    waves: WaveStatistics
    faults: tuple[Fault, ...]
    good: Array = field(repr=False)
    """Which samples were used."""


def _runs(flags: Array) -> Array:
    """The start and the stop of each run of true values."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def _deviation(x: Array, length: int) -> Array:
    """Each sample's distance from the median of its block, in robust standard deviations."""
    out = np.zeros(x.size)
    known = np.flatnonzero(~np.isnan(x))
    for block in np.array_split(known, max(known.size // length, 1)) if known.size else ():
        distance = np.abs(x[block] - np.median(x[block]))
        # The 80th percentile, not the median, so that coarse rounding does not make it zero.
        out[block] = distance / (np.quantile(distance, 0.8) / 1.2816 or math.inf)
    return out


def _screen(x: Array) -> dict[str, Array]:
    known = x[~np.isnan(x)]
    side = np.sign(known - np.median(known))
    crossings = int(np.count_nonzero(np.diff(side[side != 0])))
    period = math.ceil(2 * known.size / max(crossings, 2))
    flat, spike = np.zeros(x.size, bool), np.zeros(x.size, bool)
    still = _runs(np.diff(x) == 0)
    for start, stop in still[np.diff(still)[:, 0] >= max(period // 2, 5)]:
        flat[start : stop + 1] = True
    x = np.where(flat, np.nan, x)
    for _ in range(3):  # Each pass judges against a sea with fewer artefacts in it.
        deviation = _deviation(np.where(spike, np.nan, x), _NEIGHBOURHOOD * period)
        # A large excursion lasts until the record has stayed ordinary for two periods.
        unsettled = np.flatnonzero(deviation > _SETTLED)
        for group in np.split(unsettled, np.flatnonzero(np.diff(unsettled) > 2 * period) + 1):
            if group.size and deviation[group].max() > _FAR:
                margin = period if group.size > 2 else 0
                spike[max(group[0] - margin, 0) : group[-1] + margin + 1] = True
    spike[1:-1] |= _deviation(np.diff(x, 2), _NEIGHBOURHOOD * period) > _ABRUPT
    return {"gap": np.isnan(x) & ~flat, "spike": spike & ~np.isnan(x), "flat": flat}


def _join(parts: list[WaveStatistics], starts: list[float], hm0: float) -> WaveStatistics:
    arrays = {
        name: np.concatenate([getattr(part, name) for part in parts])
        for name in ("period", "height", "crest", "trough")
    }
    height = np.sort(arrays["height"])
    if not height.size:
        raise ValueError("elevation holds no whole wave")
    return WaveStatistics(
        hm0=hm0,
        max_crest=max(part.max_crest for part in parts),
        min_trough=min(part.min_trough for part in parts),
        hmax=float(height[-1]),
        h13=float(height[-max(height.size // 3, 1) :].mean()),
        tz=float(arrays["period"].mean()),
        start=np.concatenate([part.start + at for part, at in zip(parts, starts, strict=True)]),
        **arrays,
    )


def analyze(
    elevation: ArrayLike, *, dt: float, crossing: str = "up", resolution: float | None = None
) -> Analysis:
    """The spectrum and the waves of a measured record, from the stretches that have no fault.

    A gap is NaN. A stretch is flat if it does not change for half a mean period. A spike is 8
    robust standard deviations from the local level, or 20 in curvature; look at each, since a true
    freak wave could be one. Each good stretch is measured from its own mean.

    >>> x = np.cos(np.arange(4000) / 5)
    >>> x[1000] = 50
    >>> result = analyze(x, dt=0.25)
    >>> result.faults[0].kind, round(result.waves.hmax, 2)
    ('spike', 2.0)
    """
    x, dt = checks.series("elevation", elevation, gaps=True), checks.positive("dt", dt)
    if (count := np.count_nonzero(~np.isnan(x))) < 16:
        raise ValueError(f"elevation needs at least 16 values that are not NaN, got {count}")
    flags = _screen(x)
    faults = [
        Fault(kind, float(start * dt), float((stop - start) * dt))
        for kind, flagged in flags.items()
        for start, stop in _runs(flagged)
    ]
    good = ~np.any(list(flags.values()), axis=0)
    for start, stop in _runs(good):
        good[start:stop] = stop - start >= 16
    if not good.any():
        kinds = " and ".join(sorted({fault.kind for fault in faults}))
        raise ValueError(f"elevation has no 16 good samples in a row (faults: {kinds})")
    stretches = [x[start:stop] - x[start:stop].mean() for start, stop in _runs(good)]
    sea = replace(Spectrum.from_table(*_estimate.welch(stretches, dt, resolution)), name="record")
    parts = [_measure(stretch, dt, crossing)[0] for stretch in stretches]
    waves = _join(parts, list(_runs(good)[:, 0] * dt), sea.hm0)
    return Analysis(sea, waves, tuple(sorted(faults, key=lambda fault: fault.start)), good)
