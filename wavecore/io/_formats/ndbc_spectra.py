"""NDBC's spectral files, historical and realtime, with their four directional companions.

A historical file has the band frequencies in its header. A realtime file has none that fits its
rows, and gives each value as "value (frequency)".
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from wavecore._support import checks
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array, PathLike
from wavecore.io._tables import decoding, parsing, reports, timestamps
from wavecore.io._tables.table import Table
from wavecore.spectra import SpectrumSeries
from wavecore.spectra._bands import BandRows
from wavecore.spectra._series import MISSING_SPECTRA

_VALUE_AND_FREQUENCY = re.compile(r"\d[ \t]*\([ \t]*0?[.,]\d+[ \t]*\)")
_HISTORICAL_HEADER = re.compile(r"#?YY(YY)?\s+MM\s+DD\s+hh(\s+mm)?\s+0?\.\d")
_DIRECTIONAL_HEADER = re.compile(r"(?i)\b(alpha[12]|r[12])_1\b")
# Such as 41013w2020.txt, in which the letter w stands for densities.
_HISTORICAL_NAME = re.compile(r"(?P<station>\w{5})(?P<letter>[wdijk])(?P<rest>\d{4}\b.*)")
_STATION_IN_NAME = re.compile(r"(\d{5}|[a-z]{4}\d)[w._]")

_OPENING = 20_000  # characters, which hold several rows of any layout
_HEADER_LENGTH = 2000  # characters, which hold any header
_REALTIME_CLOCK = ("year", "month", "day", "hour", "minute")  # the first columns of a row
_MISSING_MARKS = (999, 9999)
_ROUNDING = 6e-4  # Hz; some files give band frequencies to three decimals, and others to four
# The 47 bands adjoin from 0.01 Hz up, so these widths fix their centres too.
_WIDTHS = np.repeat([0.02, 0.005, 0.01, 0.02], [1, 13, 26, 7])
_CENTRES = 0.01 + np.cumsum(_WIDTHS) - _WIDTHS / 2

_NO_DIRECTIONS = Kind("bands without directions")


class _Companion(NamedTuple):
    """One of the four files that give the directions of a file of densities."""

    historical_letter: str
    realtime_suffix: str
    holds_angles: bool


_COMPANIONS = (
    _Companion("d", ".swdir", holds_angles=True),  # alpha1
    _Companion("i", ".swdir2", holds_angles=True),  # alpha2
    _Companion("j", ".swr1", holds_angles=False),  # r1
    _Companion("k", ".swr2", holds_angles=False),  # r2
)


@dataclass(frozen=True, eq=False)
class Bands:
    """A value for each time and frequency; NaN where it is missing."""

    time: pd.DatetimeIndex
    frequency: Array
    values: Array
    realtime: bool
    findings: Findings


def band_widths(frequency: Array) -> Array | None:
    """NDBC's widths if these are its 47 bands, or the 46 above the first; otherwise None."""
    count = frequency.size
    if count in (46, 47) and np.allclose(frequency, _CENTRES[-count:], rtol=0, atol=_ROUNDING):
        return _WIDTHS[-count:]
    return None


def circular_moments(alpha1: Array, alpha2: Array, r1: Array, r2: Array) -> Array:
    """The means of e^(iθ) and e^(2iθ) over the directions of each band, as (time, 2, band).

    NDBC gives the size r of each, and its nautical direction alpha, so θ = 270° − alpha.
    """
    first = r1 * np.exp(1j * np.radians(270 - alpha1))
    second = r2 * np.exp(2j * np.radians(270 - alpha2))
    return np.stack([first, second], axis=1)


def station_of(path: PathLike) -> str | None:
    """The station that a file of spectra is named for."""
    match = _STATION_IN_NAME.match(Path(path).name.lower())
    return match[1].upper() if match else None


def is_realtime(text: str) -> bool:
    return len(_VALUE_AND_FREQUENCY.findall(text[:_OPENING])) > 3


def is_historical(text: str) -> bool:
    return _HISTORICAL_HEADER.match(text) is not None


def parse(text: str, decimal: str | None) -> Table:
    """The table of either kind of file."""
    if is_realtime(text):
        # The header is blanked, and not removed, so that errors give the right line.
        rows = (line if _VALUE_AND_FREQUENCY.search(line) else "" for line in text.split("\n"))
        text = "\n".join(rows).replace("(", " ").replace(")", " ")
    return parsing.parse(text, decimal)


class _Layout(NamedTuple):
    time_columns: list[int]
    value_columns: range
    frequency: Array


def bands(table: Table, realtime: bool) -> Bands:
    layout = _realtime_layout(table) if realtime else _historical_layout(table)
    frequency = checks.series("the band frequencies", layout.frequency, least=2, low=0)
    ascends = np.diff(frequency, prepend=-1) > 0
    checks.require("the band frequencies", frequency, ascends, "ascending")
    values = np.array([table.numbers(column) for column in layout.value_columns]).T
    for column, band in zip(layout.value_columns, values.T, strict=True):
        table.refuse(band < 0, column, "is negative")
    for mark in _MISSING_MARKS:
        values[values == mark] = np.nan
    time = timestamps.read(table, layout.time_columns, None, None)
    return Bands(time, frequency, values, realtime, table.findings)


def _realtime_layout(table: Table) -> _Layout:
    width = len(table.names)
    clock_width = len(_REALTIME_CLOCK)
    if width < clock_width + 4:
        raise ValueError("a row needs a time and at least two 'value (frequency)' pairs")
    table.keys[:clock_width] = _REALTIME_CLOCK
    # A file of densities has one more column before its pairs, the separation frequency.
    unpaired = (width - clock_width) % 2
    value_columns = range(clock_width + unpaired, width, 2)
    frequency_by_row = np.array([table.numbers(column + 1) for column in value_columns]).T
    frequency = frequency_by_row[0]
    differs = (frequency_by_row != frequency).any(axis=1)
    table.refuse(differs, 0, "starts a row with other frequencies")
    return _Layout(list(range(clock_width)), value_columns, frequency)


def _historical_layout(table: Table) -> _Layout:
    time_columns = timestamps.time_columns(table)
    value_columns = range(max(time_columns) + 1, len(table.names))
    try:
        frequency = [float(table.headers[column].replace(",", ".")) for column in value_columns]
    except ValueError:
        raise ValueError(
            f"it is not a file of spectra: after the time, the header must give each band's "
            f"frequency, but {table.listing()}"
        ) from None
    return _Layout(time_columns, value_columns, np.array(frequency))


def check_is_density(path: PathLike, text: str, values: Array) -> None:
    """Refuse a directional file, which has the same layout as one of densities."""
    if (
        _are_degrees_or_percent(values)
        or _is_named_as_companion(Path(path).name)
        or _DIRECTIONAL_HEADER.search(text[:_HEADER_LENGTH])
    ):
        raise ValueError(
            "it holds directions, not densities; read the density file with directional="
        )


def _are_whole_numbers(values: Array) -> bool:
    return bool((values[~np.isnan(values)] % 1 == 0).all())


def _are_degrees_or_percent(values: Array) -> bool:
    """Many whole numbers, and mostly larger than densities are."""
    known = values[~np.isnan(values)]
    return known.size > 20 and _are_whole_numbers(known) and bool(np.median(known) > 5)


def _is_named_as_companion(name: str) -> bool:
    historical = _HISTORICAL_NAME.fullmatch(name)
    if historical and historical["letter"] != "w":
        return True
    suffix = Path(name.removesuffix(".gz")).suffix
    return any(suffix == companion.realtime_suffix for companion in _COMPANIONS)


def series(
    path: PathLike, density: Bands, directional: bool | Sequence[PathLike]
) -> tuple[SpectrumSeries, Findings]:
    """The whole spectra in time order, with directions from other files if they are asked for."""
    rows, findings = _usable_rows(path, density)
    time = density.time[rows].as_unit("ns")
    values = density.values[rows]
    moments = None
    if directional:
        paths = _companion_paths(Path(path), directional)
        alpha1, alpha2, r1, r2 = (
            _read_companion(file, companion, density.frequency, time)
            for file, companion in zip(paths, _COMPANIONS, strict=True)
        )
        moments = circular_moments(alpha1, alpha2, r1, r2)
        lacks_direction = np.isnan(moments[:, 0]) & (values > 0)
        findings.add(_NO_DIRECTIONS, lacks_direction.sum())
    spectra = BandRows(density.frequency, values, moments, band_widths(density.frequency))
    return SpectrumSeries(time.rename("time"), spectra), findings


def _usable_rows(path: PathLike, density: Bands) -> tuple[Array, Findings]:
    """The first whole row of each time, in time order, and what was left out."""
    findings = Findings(density.findings)
    is_whole = ~np.isnan(density.values).any(axis=1)
    findings.add(MISSING_SPECTRA, (~is_whole).sum())
    if not is_whole.any():
        raise ValueError(f"{path}: every spectrum in it is missing")
    time = density.time[is_whole]
    timestamps.count_disorder(time, findings)
    findings = findings.without(reports.REVERSED)  # Realtime files run newest first by definition.
    _, first_of_each_time = np.unique(time.asi8, return_index=True)
    findings.add(reports.REPEATED_TIMES, len(time) - first_of_each_time.size)
    return np.flatnonzero(is_whole)[first_of_each_time], findings


def _companion_paths(path: Path, directional: bool | Sequence[PathLike]) -> Sequence[PathLike]:
    """The files that the user listed, or else those that lie beside the file of densities."""
    if isinstance(directional, bool):
        return _companions_beside(path)
    if isinstance(directional, str) or len(directional) != len(_COMPANIONS):
        raise ValueError(
            "directional must be True or four files (alpha1, alpha2, r1, r2), "
            f"got {checks.show(directional)}"
        )
    return directional


def _companions_beside(path: Path) -> list[Path]:
    historical = _HISTORICAL_NAME.fullmatch(path.name)
    if historical:
        station, _, rest = historical.groups()
        names = [station + companion.historical_letter + rest for companion in _COMPANIONS]
    else:
        names = [path.name.replace(".data_spec", each.realtime_suffix) for each in _COMPANIONS]
    if path.name in names:
        raise ValueError(
            f"{path}: its name is not NDBC's, so the directional files cannot be found; list them "
            "(alpha1, alpha2, r1, r2) with directional="
        )
    return [path.with_name(name) for name in names]


def _read_companion(
    path: PathLike, companion: _Companion, frequency: Array, time: pd.DatetimeIndex
) -> Array:
    """A directional file's values at the bands and times of the densities."""
    with decoding.about(path):
        text = decoding.read_text(path)
        written = bands(parse(text, None), is_realtime(text))
        same_count = written.frequency.shape == frequency.shape
        if not (same_count and np.allclose(written.frequency, frequency, atol=_ROUNDING)):
            raise ValueError("its bands are not those of the density file")
        frame = pd.DataFrame(_degrees_or_fractions(written, companion), index=written.time)
        if not time.isin(written.time).any():
            raise ValueError("it has no values at the times of the density file")
        return np.asarray(frame[~frame.index.duplicated()].reindex(time))


def _degrees_or_fractions(written: Bands, companion: _Companion) -> Array:
    values = written.values
    if companion.holds_angles:
        largest = 360
        expected = "alpha1 or alpha2"
    else:
        largest = 1
        expected = "r1 or r2"
        if not written.realtime and _are_whole_numbers(values):
            values = values / 100  # Historical files give these in hundredths.
    if (values > largest).any():
        raise ValueError(f"it holds {np.nanmax(written.values):g}, too large for {expected}")
    return values
