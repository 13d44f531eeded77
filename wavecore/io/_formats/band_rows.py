"""Spectra without directions, in SWAN's and Spotter's layouts.

wavespectra reads these layouts only if they have directions.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array
from wavecore.io._formats.gridded import Place
from wavecore.io._tables import reports, timestamps
from wavecore.io._tables.table import Table
from wavecore.spectra import Spectrum, SpectrumSeries
from wavecore.spectra._series import MISSING_SPECTRA

_SWAN_RHO_G = 1025 * 9.81  # SWAN's own, by which its energy density exceeds the variance density
_SWAN_DIRECTIONS = re.compile(r"(?m)^[NC]DIR")
_SWAN_TIME = re.compile(r"\d{8}\.\d{6}")

_EXCEPTIONS = Kind("bands with the exception value, taken as empty")


def is_spotter_without_directions(text: str) -> bool:
    is_json = text.startswith("{")
    header = text.partition("\n")[0]
    return not is_json and "a1_0" not in header


def from_wide_table(table: Table, findings: Findings) -> SpectrumSeries:
    """A row for each time, with columns f_0, ..., varianceDensity_0, ... and perhaps df_0, ...."""
    frequency = _numbered_columns(table, "f")
    density = _numbered_columns(table, "variancedensity")
    width = _numbered_columns(table, "df")
    time_columns = timestamps.time_columns(table) if frequency.shape == density.shape else []
    if not time_columns:
        raise ValueError("it needs a time, and a varianceDensity column for each f column")
    has_widths = width.shape == density.shape
    seas = [
        _spectrum_if_whole(frequency[row], density[row], width[row] if has_widths else None)
        for row in range(len(density))
    ]
    return _series(timestamps.read(table, time_columns, None, None), seas, findings)


def _numbered_columns(table: Table, prefix: str) -> Array:
    """The columns whose keys are the prefix and a number, as (time, band)."""
    columns = [i for i, key in enumerate(table.keys) if re.fullmatch(rf"{prefix}\d+", key)]
    return np.transpose([table.numbers(column) for column in columns])


class _SwanFile(NamedTuple):
    frequency: Array
    station_count: int
    densities: list[Array]
    """In m²/Hz, for each station at the first time, then at the next. NaN if there is no data."""
    times: list[str]
    """As written. A stationary run has none."""


def is_swan_without_directions(text: str) -> bool:
    """After QUANT, the word NDIR only names a column of mean directions, and not an axis."""
    axes, *_ = re.split(r"(?m)^QUANT", text, maxsplit=1)
    return not _SWAN_DIRECTIONS.search(axes)


def from_swan(text: str, place: Place, findings: Findings) -> SpectrumSeries:
    """The spectra of one station, which is chosen by its number from 1."""
    reports.refuse_unused("a SWAN file without directions", near=place.near)
    try:
        swan = _parse_swan(text)
    except (IndexError, ValueError):
        raise ValueError("it starts as a SWAN spectral file, but is damaged or cut short") from None
    if _SWAN_DIRECTIONS.search(text):
        findings.add_names(reports.VARIABLES_NOT_READ, ["mean direction", "spread"])
    first = _station_index(place.station, swan.station_count)
    written = swan.densities[first :: swan.station_count]
    densities = [_without_exceptions(density, findings) for density in written]
    seas = [_spectrum_if_whole(swan.frequency, density) for density in densities]
    if swan.times:
        time = pd.to_datetime(swan.times, format="%Y%m%d.%H%M%S", utc=True)
    else:
        time = pd.Index([0.0])
    if len(time) != len(seas):
        raise ValueError(f"it has {len(seas)} spectra for {len(time)} times, so it is cut short")
    return _series(time, seas, findings)


def _parse_swan(text: str) -> _SwanFile:
    """Only the first word of each line is needed: a keyword, a count, a frequency or a density."""
    lines = [line for line in text.splitlines() if line.strip() and not line.startswith("$")]
    words = [line.split()[0] for line in lines]
    frequency_line = _line_of(words, ("AFREQ", "RFREQ"))
    band_count = int(words[frequency_line + 1])
    station_count = int(words[_line_of(words, ("LOCATIONS", "LONLAT")) + 1])
    first_quantity = words[words.index("QUANT") + 2]
    rho_g = _SWAN_RHO_G if first_quantity == "EnDens" else 1.0

    def bands_from(line: int) -> Array:
        return np.array(words[line : line + band_count], float)

    frequency = bands_from(frequency_line + 2)
    densities = []
    for line in range(frequency_line, len(words)):
        if words[line] == "LOCATION":
            densities.append(bands_from(line + 1) / rho_g)
        elif words[line] == "NODATA":
            densities.append(np.full(frequency.size, np.nan))
    times = [word for word in words if _SWAN_TIME.fullmatch(word)]
    return _SwanFile(frequency, station_count, densities, times)


def _without_exceptions(density: Array, findings: Findings) -> Array:
    """A band with SWAN's negative "exception value" is empty, unless the whole spectrum is so."""
    is_exception = density < 0
    if is_exception.all():
        return density
    findings.add(_EXCEPTIONS, is_exception.sum())
    return np.where(is_exception, 0, density)


def _line_of(words: list[str], keywords: Collection[str]) -> int:
    """The first line that starts with one of the keywords. A ValueError if there is none."""
    return [word in keywords for word in words].index(True)


def _station_index(station: str | int | None, count: int) -> int:
    if station is None and count == 1:
        return 0
    numbers = [str(number) for number in range(1, count + 1)]
    if str(station) not in numbers:
        raise ValueError(f"its stations are 1 to {len(numbers)}; choose one with station=")
    return numbers.index(str(station))


def _spectrum_if_whole(
    frequency: Array, density: Array, width: Array | None = None
) -> Spectrum | None:
    """None if a density is missing, which a file shows by NaN or by a negative value."""
    if not (density >= 0).all():
        return None
    return Spectrum.from_table(frequency, density, band_width=width)


def _series(time: pd.Index, seas: Sequence[Spectrum | None], findings: Findings) -> SpectrumSeries:
    """The spectra that are not missing, in time order."""
    whole = {row: sea for row, sea in enumerate(seas) if sea is not None}
    if not whole:
        raise ValueError("every spectrum in it is missing")
    findings.add(MISSING_SPECTRA, len(seas) - len(whole))
    rows = [row for row in np.argsort(time) if row in whole]
    return SpectrumSeries(time[rows], [whole[row] for row in rows])
