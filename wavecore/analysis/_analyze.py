"""The sea state and the waves of a measured record, as it comes."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.constants import GRAVITY
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array
from wavecore.analysis import _batch, _clipping, _noise, _screening, _slow, _still_water
from wavecore.analysis._batch import Batch, OneRecord, SeveralRecords
from wavecore.analysis._crossings import (
    Crossing,
    WaveStatistics,
    WaveStatisticsBatch,
    joined,
    measure_waves,
    only,
)
from wavecore.analysis._gaps import runs
from wavecore.analysis._repair import SHORTEST_STRETCH, FaultKind, RepairedRecord, repair
from wavecore.spectra import Spectrum, _estimate

_SHORTEST_PLAIN = 300.0  # s; in a shorter record, the spectrum cannot rule a drift out
_HIGHEST_SEA = 30.0  # m; the highest Hm0 that has been measured is 19 m
_STEEPEST_SEA = 1 / 7  # Hm0 over the peak's wavelength in deep water; no single wave is steeper
_MOST_SPIKES_LISTED = 3  # so that the warning stays readable

_LEVEL_REMOVED = Kind("samples less a level below {}")
_NOISE_REMOVED = Kind("samples less noise of {}")
_WAVES_NOT_COUNTED = Kind("waves within {} of the level, not counted")
_NOISE_NOT_COUNTED = Kind("waves of noise in still water, not counted")


class Fault(NamedTuple):
    """A run of faulty samples. Its times are in s, with the record's first sample at 0."""

    kind: FaultKind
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
    """What was left out, bridged, taken out or found clipped."""


class Examination(NamedTuple):
    """An analysis, with what is still to be said of it."""

    analysis: Analysis
    findings: Findings
    """Those of its `report`."""
    too_short: str
    """A warning that the record cannot resolve its peak, or "" if it can."""


class AnalysisBatch(Batch[Analysis]):
    """The `Analysis` of several records, with the types of their gathered attributes."""

    spectrum: Batch[Spectrum]
    faults: Batch[tuple[Fault, ...]]
    good: Batch[Array]
    level: Batch[Array]
    low: Array
    noise: Array
    threshold: Array
    report: Batch[dict[str, int]]

    @property
    def waves(self) -> WaveStatisticsBatch:
        return WaveStatisticsBatch(analysis.waves for analysis in self)


@overload
def analyze(
    elevation: OneRecord,
    *,
    dt: float,
    crossing: Crossing = "up",
    resolution: float | None = None,
    screen: bool = True,
    low: float | None = None,
    threshold: float | None = None,
) -> Analysis: ...
@overload
def analyze(
    elevation: SeveralRecords,
    *,
    dt: float,
    crossing: Crossing = "up",
    resolution: float | None = None,
    screen: bool = True,
    low: float | None = None,
    threshold: float | None = None,
) -> AnalysisBatch: ...
def analyze(
    elevation: OneRecord | SeveralRecords,
    *,
    dt: float,
    crossing: Crossing = "up",
    resolution: float | None = None,
    screen: bool = True,
    low: float | None = None,
    threshold: float | None = None,
) -> Analysis | AnalysisBatch:
    """The spectrum and the waves of a measured record. What it takes out is warned of.

    A gap is NaN. A stretch is flat if it does not change for half a mean period. A spike is 8
    robust standard deviations from the local level, or 20 in curvature, and is not shaped like a
    wave. Faults of up to an eighth of the peak period are bridged, and longer ones are left out.
    So is still water before, between or after runs of waves. Crests or troughs that the gauge's
    range has clipped are warned of.

    The waves are measured from the mean, or from the tide or drift if there is one. Where the
    spectrum ends in a floor of noise, that is taken out.

    Args:
        elevation: The record, in m, or several with time as the last axis. A type checker takes
            any array for one record, and a list of arrays for several.
        dt: The time step, in s.
        crossing: Whether a wave starts at an "up" or a "down" crossing.
        resolution: The width of the spectrum's bands, in Hz.
        screen: Whether to leave out spikes, flat stretches and still water. False keeps them.
        low: The frequency below which the record is tide or drift, in Hz. By default it is found
            from the record, and 0 keeps all but the mean.
        threshold: How far beyond the level the record must go for a crossing to count, in m. By
            default it is a distance that the noise does not reach.

    Returns:
        An `Analysis`, or a tuple of them for several records.

    Examples:
        >>> t = np.arange(4000) / 4
        >>> result = analyze(np.cos(t) + 3, dt=0.25)
        >>> round(result.waves.hmax, 2), round(result.waves.tz, 2), result.faults
        (2.0, 6.28, ())
    """

    def of_one(record: Array) -> Analysis:
        examination = examine(record, dt, crossing, resolution, screen, low, threshold)
        warn_of(examination)
        return examination.analysis

    return _batch.each(of_one, elevation, AnalysisBatch)


def examine(
    elevation: ArrayLike,
    dt: float,
    crossing: Crossing = "up",
    resolution: float | None = None,
    screen: bool = True,
    low: float | None = None,
    threshold: float | None = None,
) -> Examination:
    """`analyze` without its warnings, for one record of any quantity."""
    record = checks.series("elevation", elevation, gaps=True)
    dt = checks.positive("dt", dt)
    known_count = np.count_nonzero(~np.isnan(record))
    if known_count < SHORTEST_STRETCH:
        raise ValueError(
            f"elevation needs at least {SHORTEST_STRETCH} values that are not NaN, "
            f"got {known_count}"
        )
    if low is not None:
        low = checks.within("low", low, 0, 0.25 / dt)
    checks.instance("screen", screen, bool)

    if not low and not threshold:
        plain = _if_plain(record, dt, crossing, resolution)
        if plain is not None:
            return plain
    return _in_full(repair(record, dt, screen), dt, crossing, resolution, low, threshold)


def _if_plain(
    record: Array, dt: float, crossing: Crossing, resolution: float | None
) -> Examination | None:
    """The quick way for a record with no fault, tide, noise or still water; else None."""
    if record.size * dt < _SHORTEST_PLAIN or not _screening.is_plainly_clean(record):
        return None
    mean = record.mean()
    centred = record - mean
    frequency, density, too_short = _estimate.estimate([centred], dt, resolution)
    noise = _noise.find(frequency, density, dt)
    if _slow.may_matter(frequency, density) or noise.worth_removing:
        return None
    if noise.deviation and _noise.crossing_threshold(noise, [centred], dt):
        return None
    waves = measure_waves(centred, dt, crossing)
    if _still_water.may_be_in(centred, waves):
        return None
    if _clipping.find(centred, highest=waves.max_crest, lowest=waves.min_trough):
        return None
    spectrum = _record_spectrum(frequency, density)
    analysis = Analysis(
        spectrum=spectrum,
        waves=replace(waves, hm0=spectrum.hm0),
        faults=(),
        good=np.ones(record.size, bool),
        level=np.full(record.size, mean),
        noise=noise.deviation,
    )
    return Examination(analysis, Findings(), too_short)


def _in_full(
    record: RepairedRecord,
    dt: float,
    crossing: Crossing,
    resolution: float | None,
    low: float | None,
    threshold: float | None,
) -> Examination:
    """Take out the level and then the noise, and measure the stretches that are left."""
    findings = record.findings()
    used_count = np.count_nonzero(record.used)

    slow = _level_under(record, dt, low)
    spans = runs(record.used)
    stretches = [record.elevation[start:stop] - slow.level[start:stop] for start, stop in spans]
    if slow.low:
        swing = np.ptp(slow.level[record.used])
        findings.add(_LEVEL_REMOVED, used_count, f"{slow.low:.2g} Hz that moves by {swing:.3g}")

    frequency, density, too_short = _estimate.estimate(stretches, dt, resolution)
    noise = _noise.find(frequency, density, dt)
    spectrum = _record_spectrum(frequency, _noise.wave_density(noise, frequency, density, dt))
    filtered = _noise.filtered(noise, stretches, dt)
    if noise.worth_removing:
        detail = f"{noise.deviation:.2g} above {noise.cutoff:.2g} Hz"
        findings.add(_NOISE_REMOVED, used_count, detail)

    def waves_beyond(distance: float) -> WaveStatistics:
        parts = [measure_waves(stretch, dt, crossing, threshold=distance) for stretch in filtered]
        return joined(parts, offsets=spans[:, 0] * dt, hm0=spectrum.hm0)

    if threshold is None:
        beyond_floor = _noise.crossing_threshold(noise, filtered, dt)
        waves, threshold = _without_noise(waves_beyond, beyond_floor, record.peak_period * dt)
    else:
        waves = waves_beyond(threshold)
    every_wave = sum(measure_waves(stretch, dt, crossing).count for stretch in filtered)
    not_counted = every_wave - waves.count
    if threshold:
        findings.add(_WAVES_NOT_COUNTED, not_counted, f"{threshold:.2g}")
    else:
        findings.add(_NOISE_NOT_COUNTED, not_counted)

    analysis = Analysis(
        spectrum=spectrum,
        waves=waves,
        faults=_faults_in_order(record, dt),
        good=record.used & ~record.faulty,
        level=slow.level,
        low=slow.low,
        noise=noise.deviation,
        threshold=float(threshold),
        report=findings.report(),
    )
    return Examination(analysis, findings, too_short)


def _without_noise(
    waves_beyond: Callable[[float], WaveStatistics], threshold: float, peak_period: float
) -> tuple[WaveStatistics, float]:
    """The waves beyond a threshold, less any that noise still makes; and the threshold used."""
    waves = waves_beyond(threshold)
    is_noise = _still_water.waves_of_noise(waves, peak_period)
    higher_threshold = _still_water.threshold_for_event(waves, is_noise)
    if higher_threshold <= threshold:
        return only(waves, ~is_noise), threshold
    clear_waves = waves_beyond(higher_threshold)
    if waves.crest.max() in clear_waves.crest:
        return clear_waves, higher_threshold
    # A solitary wave has no trough, so only the crossings of the ripples mark its start and end.
    return only(waves, _still_water.amplitude(waves) > higher_threshold), threshold


def _record_spectrum(frequency: Array, density: Array) -> Spectrum:
    return replace(Spectrum.from_table(frequency, density), name="record")


def _level_under(record: RepairedRecord, dt: float, low: float | None) -> _slow.Slow:
    """The mean, tide or drift. Solitary waves would raise it, so it is found without them."""
    elevation = record.elevation
    has_other_water = (record.used & ~record.solitary).any()
    if not (record.solitary.any() and has_other_water):
        return _slow.slow_part(elevation, dt, record.peak_period, low)
    solitary_squares = float(np.sum((elevation[record.solitary] - np.nanmedian(elevation)) ** 2))
    other_water = np.where(record.solitary, np.nan, elevation)
    return _slow.slow_part(other_water, dt, record.peak_period, low, besides=solitary_squares)


def _faults_in_order(record: RepairedRecord, dt: float) -> tuple[Fault, ...]:
    faults = [
        Fault(kind, start=float(start * dt), duration=float((stop - start) * dt))
        for kind, flagged in record.faults.items()
        for start, stop in runs(flagged)
    ]
    return tuple(sorted(faults, key=lambda fault: fault.start))


def warn_of(examination: Examination, *, in_metres: bool = True) -> None:
    """Say what was taken out of a record, and whether what is left can be a sea."""
    analysis = examination.analysis
    if examination.too_short:
        checks.warn(examination.too_short)
    if analysis.report:
        taken_out = ", ".join(f"{what}: {count}" for what, count in analysis.report.items())
        checks.warn(f"analyze: {taken_out}{_advice_on_spikes(analysis.faults)}")
    if not analysis.waves.count:
        checks.warn("the record holds no whole wave, so its hmax, h13 and tz are NaN")
    elif analysis.waves.max_crest > analysis.waves.hmax:
        checks.warn(
            f"the highest crest, of {analysis.waves.max_crest:.3g} m, is in no whole wave, so hmax "
            "and h13 leave it out"
        )
    impossible = why_no_sea(analysis.spectrum.hm0, analysis.spectrum.tp)
    if in_metres and impossible:
        checks.warn(impossible)


def why_no_sea(hm0: float, tp: float) -> str:
    """A warning that a sea state is too high or too steep to exist, or "" if it is not."""
    peak_wavelength = GRAVITY * tp**2 / math.tau
    if hm0 <= min(_HIGHEST_SEA, _STEEPEST_SEA * peak_wavelength):
        return ""
    return (
        f"no sea has Hm0 {hm0:.4g} m with Tp {tp:.3g} s: check that the record is an elevation "
        "in metres, and that dt is in seconds"
    )


def _advice_on_spikes(faults: tuple[Fault, ...]) -> str:
    times = [f"{fault.start:g}" for fault in faults if fault.kind == "spike"]
    if not times:
        return ""
    if len(times) > _MOST_SPIKES_LISTED:
        times[_MOST_SPIKES_LISTED:] = ["..."]
    return f"; if the spikes at {', '.join(times)} s are waves, keep them with screen=False"
