"""NDBC's spectral files, historical and realtime, with their four directional companions."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from wavecore._support import checks
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array, PathLike
from wavecore.io._tables import decoding, parsing, reports, timestamps
from wavecore.io._tables.parsing import Table
from wavecore.spectra import SpectrumSeries
from wavecore.spectra._bands import BandRows

_PAIR = re.compile(r"\d[ \t]*\([ \t]*0?[.,]\d+[ \t]*\)")
_HISTORICAL_NAME = re.compile(r"(\w{5})([wdijk])(\d{4}\b.*)")
_ROUNDING = 6e-4  # Hz; some files give band frequencies to three decimals, and others to four
_OPENING = 20_000  # characters, which hold several rows of any layout
# The 47 bands adjoin from 0.01 Hz up, so these widths fix their centres too.
_WIDTHS = np.repeat([0.02, 0.005, 0.01, 0.02], [1, 13, 26, 7])
_CENTRES = 0.01 + np.cumsum(_WIDTHS) - _WIDTHS / 2
_COMPANIONS = {"d": ".swdir", "i": ".swdir2", "j": ".swr1", "k": ".swr2"}

_NO_DIRECTIONS = Kind("bands without directions")


@dataclass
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
    ours = count in (46, 47) and np.allclose(frequency, _CENTRES[-count:], rtol=0, atol=_ROUNDING)
    return _WIDTHS[-count:] if ours else None


def is_realtime(text: str) -> bool:
    return len(_PAIR.findall(text[:_OPENING])) > 3


def parse(text: str, decimal: str | None) -> Table:
    """The table of either kind of file. A realtime file's header does not match its rows."""
    if is_realtime(text):
        rows = (line if _PAIR.search(line) else "" for line in text.split("\n"))
        text = "\n".join(rows).replace("(", " ").replace(")", " ")
    return parsing.parse(text, decimal)


def bands(table: Table, realtime: bool) -> Bands:
    width = len(table.names)
    if realtime:
        if width < 9:
            raise ValueError("a row needs a time and at least two 'value (frequency)' pairs")
        table.keys[:5] = "year", "month", "day", "hour", "minute"
        when, columns = list(range(5)), range(5 + (width - 5) % 2, width, 2)
        stated = np.array([table.numbers(column + 1) for column in columns]).T
        table.refuse((stated != stated[0]).any(axis=1), 0, "starts a row with other frequencies")
        frequency = stated[0]
    else:
        when = timestamps.time_columns(table)
        columns = range(max(when) + 1, width)
        try:
            frequency = np.array([float(table.headers[i].replace(",", ".")) for i in columns])
        except ValueError:
            raise ValueError(
                f"it is not a file of spectra: after the time, the header must give each band's "
                f"frequency, but {table.listing()}"
            ) from None
    checks.series("the band frequencies", frequency, least=2, low=0)
    checks.require(
        "the band frequencies", frequency, np.diff(frequency, prepend=-1) > 0, "ascending"
    )
    values = np.array([table.numbers(column) for column in columns]).T
    for column, each in zip(columns, values.T, strict=True):
        table.refuse(each < 0, column, "is negative")
    values[(values == 999) | (values == 9999)] = np.nan
    return Bands(
        timestamps.read(table, when, None, None), frequency, values, realtime, table.findings
    )


def _companions(path: Path) -> list[Path]:
    found = _HISTORICAL_NAME.fullmatch(path.name)
    names = [
        f"{found[1]}{letter}{found[3]}" if found else path.name.replace(".data_spec", suffix)
        for letter, suffix in _COMPANIONS.items()
    ]
    if path.name in names:
        raise ValueError(
            f"{path}: its name is not NDBC's, so the directional files cannot be found; list them "
            "(alpha1, alpha2, r1, r2) with directional="
        )
    return [path.with_name(name) for name in names]


def _aligned(path: PathLike, density: Bands, time: pd.DatetimeIndex, angle: bool) -> Array:
    """One directional file's values at the given times, in degrees or as a fraction."""
    with decoding.about(path):
        text = decoding.read_text(path)
        given = bands(parse(text, None), is_realtime(text))
        same = given.frequency.shape == density.frequency.shape
        if not same or not np.allclose(given.frequency, density.frequency, atol=_ROUNDING):
            raise ValueError("its bands are not those of the density file")
        values = given.values
        if not angle and not given.realtime and (values % 1 == 0)[~np.isnan(values)].all():
            values = values / 100
        if (values > (360 if angle else 1)).any():
            expected = "alpha1 or alpha2" if angle else "r1 or r2"
            raise ValueError(f"it holds {np.nanmax(given.values):g}, too large for {expected}")
        frame = pd.DataFrame(values, index=given.time)
        aligned = frame[~frame.index.duplicated()].reindex(time).to_numpy()
        if not time.isin(given.time).any():
            raise ValueError("it has no values at the times of the density file")
        return aligned


def check_is_density(path: PathLike, text: str, values: Array) -> None:
    known = values[~np.isnan(values)]
    whole = known.size > 20 and (known % 1 == 0).all() and np.median(known) > 5
    named = (found := _HISTORICAL_NAME.fullmatch(Path(path).name)) and found[2] != "w"
    suffix = Path(Path(path).name.removesuffix(".gz")).suffix in _COMPANIONS.values()
    if whole or named or suffix or re.search(r"(?i)\b(alpha[12]|r[12])_1\b", text[:2000]):
        raise ValueError(
            "it holds directions, not densities; read the density file with directional="
        )


def series(
    path: PathLike, density: Bands, directional: bool | Sequence[PathLike]
) -> tuple[SpectrumSeries, Findings]:
    findings = Findings(density.findings)
    whole = ~np.isnan(density.values).any(axis=1)
    findings.add(reports.MISSING_SPECTRA, (~whole).sum())
    if not whole.any():
        raise ValueError(f"{path}: every spectrum in it is missing")
    timestamps.count_disorder(density.time[whole], findings)
    findings = findings.without(reports.REVERSED)  # Realtime files run newest first by definition.
    _, first = np.unique(density.time[whole].asi8, return_index=True)
    rows = np.flatnonzero(whole)[first]
    findings.add(reports.REPEATED_TIMES, whole.sum() - rows.size)
    time, values, moments = density.time[rows].as_unit("ns"), density.values[rows], None
    if directional:
        paths = _companions(Path(path)) if directional is True else directional
        if isinstance(paths, str) or len(paths) != 4:
            raise ValueError(
                "directional must be True or four files (alpha1, alpha2, r1, r2), "
                f"got {checks.show(directional)}"
            )
        alpha1, alpha2, r1, r2 = (_aligned(p, density, time, i < 2) for i, p in enumerate(paths))
        first_moment = r1 * np.exp(1j * np.radians(270 - alpha1))
        moments = np.stack([first_moment, r2 * np.exp(2j * np.radians(270 - alpha2))], axis=1)
        findings.add(_NO_DIRECTIONS, (np.isnan(first_moment) & (values > 0)).sum())
    spectra = BandRows(density.frequency, values, moments, band_widths(density.frequency))
    return SpectrumSeries(time.rename("time"), spectra), findings
