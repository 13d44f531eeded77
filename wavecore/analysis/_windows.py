"""A long record as a table of sea states, one for each window of it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from wavecore._support import checks
from wavecore._support.constants import DENSITY, GRAVITY
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array
from wavecore.analysis._analyze import Analysis, examine, why_no_sea
from wavecore.analysis._clipping import CLIPPED
from wavecore.analysis._crossings import Crossing
from wavecore.analysis._repair import STILL_WATER
from wavecore.dispersion._water import Water
from wavecore.spectra import _queries, _statistics

if TYPE_CHECKING:
    import pandas as pd

_LEAST_USED = 0.5  # of a window, for its statistics to be those of its sea state

_FAILED = Kind("windows with no figures, the first {}")
_TOO_SHORT = Kind("windows too short for their waves")
_UNDER_HALF_FILLED = Kind("windows under half filled")
_FAULTS_LEFT_OUT = Kind("windows with faults left out")
_STILL_WATER_LEFT_OUT = Kind("windows with still water left out")
_CLIPPED = Kind("windows with clipped crests or troughs, whose heights are too small")
_NO_WHOLE_WAVE = Kind("windows without a whole wave")
_IMPOSSIBLE = Kind("windows that cannot be a sea (the first {})")
_LEVEL_REMOVED = Kind("windows with a tide or drift taken out")
_NOISE_REMOVED = Kind("windows with noise taken out")


class Block(Protocol):
    """What is needed of a `wavecore.io.Record`, whose package lies above this one."""

    @property
    def elevation(self) -> Array: ...
    @property
    def dt(self) -> float: ...
    @property
    def names(self) -> Sequence[str]: ...
    @property
    def start(self) -> object: ...
    @property
    def offset(self) -> float: ...


class _Row(NamedTuple):
    """One window's line of the table. That of a window which cannot be analysed is all NaN."""

    hm0: float = math.nan
    tp: float = math.nan
    te: float = math.nan
    tm02: float = math.nan
    energy_flux: float = math.nan
    tz: float = math.nan
    h13: float = math.nan
    hmax: float = math.nan
    max_crest: float = math.nan
    min_trough: float = math.nan
    waves: float = math.nan
    seconds_used: float = math.nan
    spikes: float = math.nan


def _row(analysis: Analysis, dt: float, water: Water, rho: float) -> _Row:
    frequency, variance = _queries.quadrature(analysis.spectrum)
    sea = _statistics.of_bands(frequency, variance, water.depth, rho, water.g)
    waves = analysis.waves
    return _Row(
        hm0=sea.hm0,
        tp=1 / frequency[np.argmax(variance)],
        te=sea.te,
        tm02=sea.tm02,
        energy_flux=sea.energy_flux,
        tz=waves.tz,
        h13=waves.h13,
        hmax=waves.hmax,
        max_crest=waves.max_crest,
        min_trough=waves.min_trough,
        waves=waves.count,
        seconds_used=int(np.count_nonzero(analysis.good)) * dt,
        spikes=sum(1 for fault in analysis.faults if fault.kind == "spike"),
    )


def _time_of(block: Block) -> object:
    """The date at which a block starts, or its second if the record has no dates."""
    return block.offset if block.start is None else block.start


def _is_in_metres(block: Block) -> bool:
    """A record of a force or a speed says so. A block of the user's own need not name a unit."""
    units = getattr(block, "units", ())
    return not units or units[0] == "m"


def analyze_blocks(
    blocks: Iterable[Block],
    *,
    depth: float = math.inf,
    crossing: Crossing = "up",
    resolution: float | None = None,
    screen: bool = True,
    low: float | None = None,
    threshold: float | None = None,
    rho: float = DENSITY,
    g: float = GRAVITY,
) -> pd.DataFrame:
    """The sea state of each block of a long record.

    Args:
        blocks: From `wavecore.io.record_blocks`, with one probe.
        depth: In m, for the energy flux.
        crossing: Whether a wave starts at an "up" or a "down" crossing.
        resolution: The width of the spectrum's bands, in Hz.
        screen: Whether to leave out spikes, flat stretches and still water, as `analyze` does.
        low: The frequency below which the record is tide or drift, in Hz.
        threshold: How far beyond the level the record must go for a crossing to count, in m.
        rho: The density of the water, in kg/m³.
        g: The acceleration of gravity, in m/s².

    Returns:
        A row for each block, by the date or the second of its start. It has the spectrum's `hm0`
        (m), `tp`, `te`, `tm02` (s) and `energy_flux` (W/m); the waves' `tz`, `h13`, `hmax`,
        `max_crest` and `min_trough`; and the counts `waves`, `seconds_used` and `spikes`. A block
        that cannot be analysed has NaN. One warning sums up what was left out or is doubtful.

    Examples:
        >>> from wavecore import io, spectra, synthesize
        >>> sea = spectra.jonswap(hs=4, tp=10)
        >>> np.save("sea.npy", synthesize(sea, duration=3600, dt=0.5, seed=1))
        >>> analyze_blocks(io.record_blocks("sea.npy", 1800, dt=0.5))["hm0"].round().tolist()
        [4.0, 4.0]
    """
    import pandas as pd

    water = Water.checked(depth, g)
    rho = checks.positive("rho", rho)
    times = []
    rows = []
    findings = Findings()
    first_failure = None
    first_impossible = None
    window_length = 0  # The first and the last block may be shorter than the others.
    for block in blocks:
        if block.elevation.ndim > 1:
            raise ValueError(f"the record has the probes {block.names}; choose one with columns=")
        times.append(_time_of(block))
        window_length = max(window_length, block.elevation.size)
        try:
            analysis, found, too_short = examine(
                block.elevation, block.dt, crossing, resolution, screen, low, threshold
            )
        except ValueError as error:
            first_failure = first_failure or f"at {_time_of(block)}: {error}"
            findings.add(_FAILED, detail=first_failure)
            rows.append(_Row())
            continue
        row = _row(analysis, block.dt, water, rho)
        rows.append(row)
        impossible = why_no_sea(row.hm0, row.tp)
        if impossible and _is_in_metres(block):
            first_impossible = first_impossible or f"at {_time_of(block)}: {impossible}"
            findings.add(_IMPOSSIBLE, detail=first_impossible)
        if found:
            findings.add(_CLIPPED, found.count(CLIPPED) > 0)
            findings.add(_STILL_WATER_LEFT_OUT, found.count(STILL_WATER) > 0)
        findings.add(_NO_WHOLE_WAVE, not row.waves)
        least_seconds = _LEAST_USED * window_length * block.dt
        findings.add(_TOO_SHORT, bool(too_short))
        findings.add(_UNDER_HALF_FILLED, row.seconds_used < least_seconds)
        findings.add(_FAULTS_LEFT_OUT, bool(analysis.faults))
        findings.add(_LEVEL_REMOVED, analysis.low > 0)
        findings.add(_NOISE_REMOVED, threshold is None and analysis.threshold > 0)

    if all(math.isnan(row.hm0) for row in rows):
        raise ValueError(f"no window could be analysed; {first_failure or 'there are none'}")
    table = pd.DataFrame(np.array(rows), index=pd.Index(times, name="time"), columns=_Row._fields)
    table.attrs["report"] = findings.announce("analyze")
    return table
