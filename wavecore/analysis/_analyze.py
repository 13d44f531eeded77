"""Screen a measured record for faults, and analyse what is left."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.analysis._crossings import WaveStatistics, measure_waves
from wavecore.analysis._screening import runs, screen
from wavecore.spectra import Spectrum, _estimate

_SHORTEST_STRETCH = 16  # samples; fewer cannot hold a resolved wave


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
    if (count := np.count_nonzero(~np.isnan(x))) < _SHORTEST_STRETCH:
        raise ValueError(
            f"elevation needs at least {_SHORTEST_STRETCH} values that are not NaN, got {count}"
        )
    flags = screen(x)
    faults = [
        Fault(kind, float(start * dt), float((stop - start) * dt))
        for kind, flagged in flags.items()
        for start, stop in runs(flagged)
    ]
    good = ~np.any(list(flags.values()), axis=0)
    for start, stop in runs(good):
        good[start:stop] = stop - start >= _SHORTEST_STRETCH
    if not good.any():
        kinds = " and ".join(sorted({fault.kind for fault in faults}))
        raise ValueError(
            f"elevation has no {_SHORTEST_STRETCH} good samples in a row (faults: {kinds})"
        )
    stretches = [x[start:stop] - x[start:stop].mean() for start, stop in runs(good)]
    sea = replace(Spectrum.from_table(*_estimate.welch(stretches, dt, resolution)), name="record")
    parts = [measure_waves(stretch, dt, crossing)[0] for stretch in stretches]
    waves = _join(parts, list(runs(good)[:, 0] * dt), sea.hm0)
    return Analysis(sea, waves, tuple(sorted(faults, key=lambda fault: fault.start)), good)
