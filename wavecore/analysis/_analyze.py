"""The sea state and the waves of a measured record, as it comes."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.constants import GRAVITY
from wavecore._support.types import Array
from wavecore.analysis import _batch, _noise, _screening, _slow
from wavecore.analysis._crossings import WaveStatistics, measure_waves
from wavecore.analysis._gaps import bridged_by_cubics, runs
from wavecore.spectra import Spectrum, _estimate

_SHORTEST_STRETCH = 16  # samples; fewer cannot hold a resolved wave
_LONGEST_BRIDGE = 1 / 8  # of the peak period, over which a cubic is within about 1% of a wave
_HIGHEST_SEA = 30.0  # m; the highest Hm0 that has been measured is 19 m
_STEEPEST = 1 / 7  # Hm0 over the peak's wavelength in deep water; no single wave is steeper
_MOST_LISTED = 3
_PLAIN_SECONDS = 300.0  # In a shorter record, the spectrum cannot rule a drift out.


class Fault(NamedTuple):
    kind: str
    """One of "gap", "spike" and "flat"."""
    start: float
    duration: float


@dataclass(frozen=True, eq=False)
class Analysis:
    """The result of `analyze`.

    Examples:
        >>> import wavecore as wc
        >>> sea = wc.spectra.jonswap(hs=4, tp=10)
        >>> eta = wc.synthesize(sea, duration=1800, dt=0.5, seed=1)
        >>> wc.analyze(eta, dt=0.5).faults
        ()
    """

    spectrum: Spectrum
    waves: WaveStatistics
    faults: tuple[Fault, ...]
    good: Array = field(repr=False)
    """Which samples were used."""
    level: Array = field(repr=False, default_factory=lambda: np.zeros(0))
    """What the waves are measured from at each sample, in m: the mean, or the tide or drift."""
    low: float = 0.0
    """The frequency in Hz below which the record went into `level`; 0 if only its mean did."""
    noise: float = 0.0
    """The standard deviation of the sensor's noise in m, if the spectrum shows its floor."""
    threshold: float = 0.0
    """How far past the level a crossing had to go, in m."""
    report: dict[str, int] = field(default_factory=dict)
    """What was left out, bridged or taken out."""


def _join(parts: list[WaveStatistics], starts: Array, hm0: float) -> WaveStatistics:
    arrays = {
        name: np.concatenate([getattr(part, name) for part in parts])
        for name in ("period", "height", "crest", "trough")
    }
    height = np.sort(arrays["height"]) if arrays["height"].size else np.array([math.nan])
    return WaveStatistics(
        hm0=hm0,
        max_crest=max(part.max_crest for part in parts),
        min_trough=min(part.min_trough for part in parts),
        hmax=float(height[-1]),
        h13=float(height[-max(height.size // 3, 1) :].mean()),
        tz=float(arrays["period"].mean()) if arrays["period"].size else math.nan,
        start=np.concatenate([part.start + at for part, at in zip(parts, starts, strict=True)]),
        **arrays,
    )


def _repaired(x: Array, flags: dict[str, Array], dt: float) -> tuple[Array, float]:
    """The record with short faults bridged and NaN for the rest, and its peak period in samples."""
    x = np.where(np.any(list(flags.values()), axis=0), np.nan, x)
    period = 0.0
    if np.count_nonzero(~np.isnan(x)) >= _SHORTEST_STRETCH:
        period = _slow.peak_period(x, dt)
        x = bridged_by_cubics(x, max(int(_LONGEST_BRIDGE * period), 1))
    for start, stop in runs(~np.isnan(x)):
        if stop - start < _SHORTEST_STRETCH:
            x[start:stop] = np.nan
    if np.isnan(x).all():
        kinds = " and ".join(kind for kind, flagged in sorted(flags.items()) if flagged.any())
        raise ValueError(
            f"elevation has no {_SHORTEST_STRETCH} good samples in a row (faults: {kinds})"
        )
    return x, period


def _if_plain(
    x: Array, dt: float, crossing: str, resolution: float | None, threshold: float | None
) -> Analysis | None:
    """The analysis of a record with no fault, tide or noise to take out; None if it may have."""
    if threshold or x.size * dt < _PLAIN_SECONDS or not _screening.is_plainly_clean(x):
        return None
    mean = x.mean()
    centred = x - mean
    frequency, density = _estimate.welch([centred], dt, resolution)
    noise = _noise.find(frequency, density, dt)
    if _slow.may_matter(frequency, density) or noise.high < math.inf:
        return None
    if noise.deviation and _noise.threshold(noise, [centred], dt):
        return None
    sea = replace(Spectrum.from_table(frequency, density), name="record")
    waves = replace(measure_waves(centred, dt, crossing), hm0=sea.hm0)
    return Analysis(
        sea, waves, (), np.ones(x.size, bool), np.full(x.size, mean), noise=noise.deviation
    )


def examine(
    elevation: ArrayLike,
    dt: float,
    crossing: str = "up",
    resolution: float | None = None,
    screen: bool = True,
    low: float | None = None,
    threshold: float | None = None,
) -> Analysis:
    """`analyze` without its warnings, for a record of any quantity."""
    given, dt = checks.series("elevation", elevation, gaps=True), checks.positive("dt", dt)
    if (count := np.count_nonzero(~np.isnan(given))) < _SHORTEST_STRETCH:
        raise ValueError(
            f"elevation needs at least {_SHORTEST_STRETCH} values that are not NaN, got {count}"
        )
    low = None if low is None else checks.within("low", low, 0, 0.25 / dt)
    checks.instance("screen", screen, bool)
    if not low and (plain := _if_plain(given, dt, crossing, resolution, threshold)) is not None:
        return plain
    found = _screening.screen(given, dt)
    flags = {"gap": np.isnan(given)}
    if screen:
        flags |= {"spike": found.spike, "flat": found.flat}
    x, period = _repaired(given, flags, dt)
    used, faulty = ~np.isnan(x), np.any(list(flags.values()), axis=0)
    solitary = found.solitary & used if (used & ~found.solitary).any() else np.zeros_like(used)
    besides = float(np.sum((x[solitary] - np.nanmedian(x)) ** 2)) if solitary.any() else 0.0
    slow = _slow.slow_part(np.where(solitary, np.nan, x), dt, period, low, besides)
    spans = runs(used)
    stretches = [x[start:stop] - slow.level[start:stop] for start, stop in spans]
    frequency, density = _estimate.welch(stretches, dt, resolution)
    noise = _noise.find(frequency, density, dt)
    sea = Spectrum.from_table(frequency, _noise.without(noise, frequency, density, dt))
    smoothed = _noise.filtered(noise, stretches, dt)
    threshold = _noise.threshold(noise, smoothed, dt) if threshold is None else threshold
    parts = [measure_waves(each, dt, crossing, threshold=threshold) for each in smoothed]
    waves = _join(parts, spans[:, 0] * dt, sea.hm0)

    report = Counter({f"samples in {kind}s": flags[kind].sum() for kind in flags})
    report["of those bridged"] = np.sum(used & faulty)
    report["samples in stretches too short to use"] = np.sum(~used & ~faulty)
    if slow.low:
        swing = np.ptp(slow.level[used])
        report[f"samples less a level below {slow.low:.2g} Hz that moves by {swing:.3g}"] = (
            used.sum()
        )
    if noise.high < math.inf:
        report[f"samples less noise of {noise.deviation:.2g} above {noise.high:.2g} Hz"] = (
            used.sum()
        )
    if threshold:
        every = sum(measure_waves(each, dt, crossing).count for each in smoothed)
        report[f"waves within {threshold:.2g} of the level, not counted"] = every - waves.count
    faults = (
        Fault(kind, float(start * dt), float((stop - start) * dt))
        for kind, flagged in flags.items()
        for start, stop in runs(flagged)
    )
    return Analysis(
        spectrum=replace(sea, name="record"),
        waves=waves,
        faults=tuple(sorted(faults, key=lambda fault: fault.start)),
        good=used & ~faulty,
        level=slow.level,
        low=slow.low,
        noise=noise.deviation,
        threshold=float(threshold),
        report={what.replace("flats", "flat stretches"): int(n) for what, n in report.items() if n},
    )


def warn_of(found: Analysis, *, in_metres: bool = True) -> None:
    """Say what was taken out of a record, and whether what is left can be a sea."""
    if found.report:
        text = "analyze: " + ", ".join(f"{what}: {count}" for what, count in found.report.items())
        if spikes := [f"{fault.start:g}" for fault in found.faults if fault.kind == "spike"]:
            times = ", ".join(spikes[:_MOST_LISTED]) + ", ..." * (len(spikes) > _MOST_LISTED)
            text += f"; if the spikes at {times} s are waves, keep them with screen=False"
        checks.warn(text)
    if not found.waves.count:
        checks.warn("the record holds no whole wave, so its hmax, h13 and tz are NaN")
    hm0, tp = found.spectrum.hm0, found.spectrum.tp
    if in_metres and hm0 > min(_HIGHEST_SEA, _STEEPEST * GRAVITY * tp**2 / math.tau):
        checks.warn(
            f"no sea has Hm0 {hm0:.4g} m with Tp {tp:.3g} s: check that the record is an elevation "
            "in metres, and that dt is in seconds"
        )


def analyze(
    elevation: ArrayLike,
    *,
    dt: float,
    crossing: str = "up",
    resolution: float | None = None,
    screen: bool = True,
    low: float | None = None,
    threshold: float | None = None,
) -> Any:
    """The spectrum and the waves of a measured record. What it takes out is warned of.

    A gap is NaN. A stretch is flat if it does not change for half a mean period. A spike is 8
    robust standard deviations from the local level, or 20 in curvature, and is not shaped like a
    wave. `screen=False` keeps spikes and flat stretches. Faults of up to an eighth of the peak
    period are bridged, and longer ones are left out.

    The waves are measured from the mean, or from the tide or drift if there is one. `low` sets the
    frequency in Hz that parts them, and 0 keeps all but the mean. Where the spectrum ends in a
    floor of noise, that is taken out, and a crossing must go beyond a `threshold` in m that the
    noise does not reach; give one to choose it. `resolution` is the band width in Hz.

    It returns an `Analysis`. Several records, with time as the last axis, give a tuple of them.

    Args:
        elevation: The record, in m, with time as its last axis.
        dt: The time step, in s.
        crossing: Whether a wave starts at an "up" or a "down" crossing.
        resolution: The width of the spectrum's bands, in Hz.
        screen: Whether to look for spikes and flat stretches.
        low: The frequency below which the record is tide or drift, in Hz.
        threshold: How far beyond the level the record must go for a crossing to count, in m.

    Returns:
        An `Analysis`, or a tuple of them for several records.

    Examples:
        >>> t = np.arange(4000) / 4
        >>> result = analyze(np.cos(t) + 3, dt=0.25)
        >>> round(result.waves.hmax, 2), round(result.waves.tz, 2), result.faults
        (2.0, 6.28, ())
    """

    def one(record: Array) -> Analysis:
        found = examine(record, dt, crossing, resolution, screen, low, threshold)
        warn_of(found)
        return found

    return _batch.each(one, elevation)
