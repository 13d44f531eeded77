"""A measured record with its short faults bridged, and its long ones left out."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array
from wavecore.analysis import _clipping, _screening, _slow, _still_water
from wavecore.analysis._gaps import bridged_by_cubics, runs

FaultKind = Literal["gap", "spike", "flat"]

SHORTEST_STRETCH = 16  # samples; fewer cannot hold a resolved wave
_LONGEST_BRIDGE = 1 / 8  # of the peak period, over which a cubic is within about 1% of a wave

_FAULTY_SAMPLES: dict[FaultKind, Kind] = {
    "gap": Kind("samples in gaps"),
    "spike": Kind("samples in spikes"),
    "flat": Kind("samples in flat stretches"),
}
_BRIDGED_SAMPLES = Kind("of those bridged")
STILL_WATER = Kind("samples of still water left out")
_STRANDED_SAMPLES = Kind("samples in stretches too short to use")


@dataclass(frozen=True, eq=False)
class RepairedRecord:
    elevation: Array
    """It is NaN wherever the record is not used."""
    peak_period: float
    """In samples."""
    faults: dict[FaultKind, Array]
    """A mask of the samples with each kind of fault."""
    faulty: Array
    """A mask of the samples with any fault."""
    used: Array
    """A mask of the samples that are analysed, the bridged ones among them."""
    solitary: Array
    """A mask of the samples in waves that have no trough, and in spikes that are kept as waves."""
    still: Array
    """A mask of the samples that were left out as still water."""
    clipped: Findings

    def findings(self) -> Findings:
        findings = Findings()
        for kind, flagged in self.faults.items():
            findings.add(_FAULTY_SAMPLES[kind], np.count_nonzero(flagged))
        findings.add(_BRIDGED_SAMPLES, np.count_nonzero(self.used & self.faulty))
        left_out = ~self.used & ~self.faulty
        findings.add(STILL_WATER, np.count_nonzero(left_out & self.still))
        findings.add(_STRANDED_SAMPLES, np.count_nonzero(left_out & ~self.still))
        findings.extend(self.clipped)
        return findings


def repair(record: Array, dt: float, screen: bool) -> RepairedRecord:
    """Without `screen`, only gaps are faults: spikes, flat stretches and still water stay in."""
    screening = _screening.screen(record, dt)
    faults: dict[FaultKind, Array] = {"gap": np.isnan(record)}
    if screen:
        faults["spike"] = screening.spike
        faults["flat"] = screening.flat
    faulty = np.any(list(faults.values()), axis=0)
    if np.count_nonzero(~faulty) < SHORTEST_STRETCH:
        raise _nothing_to_analyse(faults)

    sound = np.where(faulty, np.nan, record)
    peak_period = _slow.peak_period(sound, dt)
    elevation = bridged_by_cubics(sound, max(int(_LONGEST_BRIDGE * peak_period), 1))
    still = np.zeros(record.size, bool)
    # The ripples after a solitary wave are no sea, however long they last.
    if screen and not _peaks_in(screening.solitary, sound):
        still = _still_water.beside_a_sea(elevation, peak_period)
    elevation[still] = np.nan
    for start, stop in runs(~np.isnan(elevation)):
        if stop - start < SHORTEST_STRETCH:
            elevation[start:stop] = np.nan
    used = ~np.isnan(elevation)
    if not used.any():
        raise _nothing_to_analyse(faults)
    kept_spikes = screening.spike & ~faulty
    measured = record[~(faulty | screening.spike)]
    return RepairedRecord(
        elevation=elevation,
        peak_period=peak_period,
        faults=faults,
        faulty=faulty,
        used=used,
        solitary=(screening.solitary | kept_spikes) & used,
        still=still,
        clipped=_clipping.find(measured, highest=measured.max(), lowest=measured.min()),
    )


def _peaks_in(solitary: Array, record: Array) -> bool:
    """Whether a record's largest excursion is solitary. A sea's first crest may look so too."""
    if not solitary.any():
        return False
    return bool(solitary[np.nanargmax(np.abs(record - np.nanmedian(record)))])


def _nothing_to_analyse(faults: dict[FaultKind, Array]) -> ValueError:
    kinds = " and ".join(sorted(kind for kind, flagged in faults.items() if flagged.any()))
    return ValueError(
        f"elevation has no {SHORTEST_STRETCH} good samples in a row (faults: {kinds})"
    )
