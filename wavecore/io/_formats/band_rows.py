"""Spectra without directions, in two layouts that wavespectra reads only with them."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from wavecore._support.findings import Findings
from wavecore._support.types import Array
from wavecore.io._formats.gridded import Place
from wavecore.io._tables import reports, timestamps
from wavecore.io._tables.parsing import Table
from wavecore.spectra import Spectrum, SpectrumSeries

_SWAN_WEIGHT = 1025 * 9.81  # SWAN's own ρg, by which its energy density exceeds the variance's


def _series(time: pd.Index, seas: list[Spectrum | None], findings: Findings) -> SpectrumSeries:
    rows = [i for i in np.argsort(time) if seas[i] is not None]
    if not rows:
        raise ValueError("every spectrum in it is missing")
    findings.add(reports.MISSING_SPECTRA, len(seas) - len(rows))
    return SpectrumSeries(time[rows], [sea for i in rows if (sea := seas[i]) is not None])


def _whole(frequency: Array, density: Array, width: Array | None = None) -> Spectrum | None:
    known = (density >= 0).all()
    return Spectrum.from_table(frequency, density, band_width=width) if known else None


def from_wide_table(table: Table, findings: Findings) -> SpectrumSeries:
    """A row for each time, with columns f_0, ..., varianceDensity_0, ... and perhaps df_0, ...."""

    def bands(prefix: str) -> Array:
        found = [i for i, key in enumerate(table.keys) if re.fullmatch(rf"{prefix}\d+", key)]
        return np.transpose([table.numbers(i) for i in found])

    frequency, density, width = bands("f"), bands("variancedensity"), bands("df")
    if frequency.shape != density.shape or not (when := timestamps.time_columns(table)):
        raise ValueError("it needs a time, and a varianceDensity column for each f column")
    widths = width if width.shape == density.shape else [None] * len(density)
    seas = [_whole(*row) for row in zip(frequency, density, widths, strict=True)]
    return _series(timestamps.read(table, when, None, None), seas, findings)


def is_swan_without_directions(text: str) -> bool:
    return not re.search(r"(?m)^[NC]DIR", text)


def from_swan(text: str, place: Place, findings: Findings) -> SpectrumSeries:
    """The first quantity of each frequency is its density."""
    reports.refuse_unused("a SWAN file without directions", near=place.near)
    rows = [line.split() for line in text.splitlines() if line.strip() and line[0] != "$"]
    words = [row[0] for row in rows]
    try:
        at = next(i for i, word in enumerate(words) if word in ("AFREQ", "RFREQ"))
        count, places = (
            int(words[at + 1]),
            next(i for i, w in enumerate(words) if w in ("LOCATIONS", "LONLAT")),
        )
        frequency = np.array(words[at + 2 : at + 2 + count], float)
        weight = _SWAN_WEIGHT if words[words.index("QUANT") + 2] == "EnDens" else 1.0
        stations = [str(i + 1) for i in range(int(words[places + 1]))]
        starts = [i for i in range(at, len(words)) if words[i] in ("LOCATION", "NODATA")]
        densities = [
            np.array(words[i + 1 : i + 1 + count], float) if words[i] == "LOCATION" else -frequency
            for i in starts
        ]
        stamps = [word for word in words if re.fullmatch(r"\d{8}\.\d{6}", word)]
    except (StopIteration, IndexError, ValueError):
        raise ValueError("it starts as a SWAN spectral file, but is damaged or cut short") from None
    wanted = "1" if place.station is None and len(stations) == 1 else str(place.station)
    if wanted not in stations:
        raise ValueError(f"its stations are 1 to {len(stations)}; choose one with station=")
    seas = [
        _whole(frequency, each / weight) for each in densities[int(wanted) - 1 :: len(stations)]
    ]
    time = pd.to_datetime(stamps, format="%Y%m%d.%H%M%S", utc=True) if stamps else pd.Index([0.0])
    if len(time) != len(seas):
        raise ValueError(f"it has {len(seas)} spectra for {len(time)} times, so it is cut short")
    return _series(time, seas, findings)
