"""Read spectra from any supported file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.findings import Findings
from wavecore._support.types import PathLike
from wavecore.io._formats import (
    band_rows,
    foreign_spectra,
    gridded,
    matlab,
    ndbc_spectra,
    spectrum_table,
    wecsim,
    xarray_spectra,
)
from wavecore.io._formats.gridded import Place
from wavecore.io._tables import decoding, parsing, reports, timestamps
from wavecore.spectra import Spectrum, SpectrumSeries, _queries

if TYPE_CHECKING:
    import xarray as xr

Found = Spectrum | SpectrumSeries | ndbc_spectra.Bands


def _from_dataset(
    data: xr.Dataset, place: Place, given: dict[str, Any], directional: bool, findings: Findings
) -> Found:
    columns, units = given["columns"] or {}, given["units"] or {}
    for name in (*columns, *units):
        checks.choice("a key of columns or units", name, ("density", "frequency"))
    foreign = foreign_spectra.needs_converting(data)
    name = None if foreign else xarray_spectra.density_name(data, columns.get("density"))
    axes = data.dims if name is None else data[name].dims
    data = gridded.at_one_place(data, list(map(str, axes)), place, findings)
    if name is None:
        lone = [axis for axis in ("points", "nbstation") if axis in axes and axis not in data.dims]
        data, name = foreign_spectra.converted(data.expand_dims(lone)), "efth"
    array = data[name]
    checks.memory(4 * array.nbytes, "reading it")
    if "frequency" in columns:
        array = array.rename({checks.choice("frequency", columns["frequency"], array.dims): "freq"})
    array = xarray_spectra.with_units(array, units)
    if directional and xarray_spectra.has_moments(data):
        return xarray_spectra.with_moments(array, data, findings)
    return xarray_spectra.spectra_of(array, findings)


def _from_matlab(path: PathLike, place: Place, given: dict[str, Any], findings: Findings) -> Found:
    names = matlab.names(path)
    if {"spec2d", "td", "fd", "thetad"} <= set(names):
        return _from_dataset(
            foreign_spectra.read("xwaves", path, None), place, given, False, findings
        )
    reports.refuse_unused("a .mat file", **place._asdict())
    if not wecsim.holds_one_table(path):
        table = matlab.table(path)[0]
        sea = spectrum_table.read(table, given["columns"] or {}, given["units"])
        findings.extend(table.findings)
        return sea
    reports.refuse_unused("a .mat file", columns=given["columns"], units=given["units"])
    return Spectrum.from_table(*wecsim.load(path, "spectrumData", (2, 3))[:2])


def _from_text(path: PathLike, place: Place, given: dict[str, Any], findings: Findings) -> Found:
    text = decoding.read_text(path, given["sheet"], tables_only=False)
    kind, tabular = foreign_spectra.kind_of(text), {n: given[n] for n in ("columns", "units")}
    if kind == "swan" and band_rows.is_swan_without_directions(text):
        reports.refuse_unused("a SWAN file", decimal=given["decimal"], **tabular)
        return band_rows.from_swan(text, place, findings)
    if kind == "spotter" and text[0] != "{" and "a1_0" not in text.partition("\n")[0]:
        reports.refuse_unused("a table of bands", **place._asdict(), **tabular)
        return band_rows.from_wide_table(parsing.parse(text, given["decimal"]), findings)
    if kind is not None:
        reports.refuse_unused(f"a {kind} file", decimal=given["decimal"])
        return _from_dataset(foreign_spectra.read(kind, path, text), place, given, False, findings)
    reports.refuse_unused("a table", **place._asdict())
    text = decoding.as_table(text)
    table, realtime = ndbc_spectra.parse(text, given["decimal"]), ndbc_spectra.is_realtime(text)
    if realtime or timestamps.part_columns(table):
        reports.refuse_unused("an NDBC file", **tabular)
        bands = ndbc_spectra.bands(table, realtime)
        ndbc_spectra.check_is_density(path, text, bands.values)
        return bands
    sea = spectrum_table.read(table, given["columns"] or {}, given["units"])
    findings.extend(table.findings)
    return sea


def spectra_and_findings(
    path: PathLike,
    place: Place,
    *,
    directional: bool | Sequence[PathLike] = False,
    columns: Mapping[str, str | int] | None,
    units: Mapping[str, str] | None,
    decimal: str | None,
    sheet: str | None,
) -> tuple[SpectrumSeries, Findings]:
    """`read_spectra`, with findings that have not been reported or warned of."""
    given = {"columns": columns, "units": units, "decimal": decimal, "sheet": sheet}
    findings = Findings()
    findings.add(reports.MISSING_SPECTRA, 0)  # This leads the report, though it is found last.
    with decoding.about(path):
        if (netcdf := gridded.is_netcdf(path)) or Path(path).suffix.lower() == ".mat":
            reports.refuse_unused("a binary file", decimal=decimal, sheet=sheet)
        if netcdf:
            with gridded.opened(path) as data:
                found = _from_dataset(data, place, given, bool(directional), findings)
        elif Path(path).suffix.lower() == ".mat":
            found = _from_matlab(path, place, given, findings)
        else:
            found = _from_text(path, place, given, findings)
        if not isinstance(found, ndbc_spectra.Bands):
            found = (
                found if isinstance(found, SpectrumSeries) else SpectrumSeries(np.zeros(1), [found])
            )
            spread = _queries.one_direction(found[0]) is None
            if directional and not (directional is True and spread):
                raise ValueError("directional is for NDBC's files, and this is not one")
    if isinstance(found, ndbc_spectra.Bands):
        return ndbc_spectra.series(path, found, directional)
    return found, findings


def read_spectra(
    path: PathLike,
    *,
    directional: bool | Sequence[PathLike] = False,
    station: str | int | None = None,
    near: ArrayLike | None = None,
    columns: Mapping[str, str | int] | None = None,
    units: Mapping[str, str] | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> SpectrumSeries:
    r"""The spectra in a file, in time order. Missing ones are left out, with a warning.

    Args:
        path: NDBC's files, NetCDF, a table of frequency and density, or a .mat file. With the
            `spectra` extra, also those of SWAN, WAVEWATCH III, ERA5, Spotter, Triaxys, Datawell
            and the others that wavespectra reads.
        directional: Add NDBC's directions, from its NetCDF or from the four files that lie beside
            this one. Or list those files, as alpha1, alpha2, r1 and r2. Other formats always give
            the directions that they have.
        station: Which of several, by name or number.
        near: A latitude and a longitude in degrees, to take the nearest point of a grid.
        columns: The column or variable of the "frequency", the "density" or the "band_width".
        units: The unit of any of those, where the file has none or a wrong one.
        decimal: The decimal mark, if the file leaves it in doubt.
        sheet: The sheet of a workbook.

    Returns:
        A series. A lone spectrum is at time 0.

    Examples:
        >>> _ = Path("spectrum.csv").write_text("f,S\n0.10,1\n0.11,2\n0.12,1\n")
        >>> round(read_spectra("spectrum.csv")[0].hm0, 6)
        0.8
    """
    series, findings = spectra_and_findings(
        path,
        Place(station, near),
        directional=directional,
        columns=columns,
        units=units,
        decimal=decimal,
        sheet=sheet,
    )
    series.report = findings.announce(path)
    return series
