"""Read spectra from any supported file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.findings import Findings
from wavecore._support.types import PathLike
from wavecore.io import _sources
from wavecore.io._formats import (
    band_rows,
    foreign_spectra,
    gridded,
    matlab,
    ndbc_spectra,
    netcdf_files,
    spectrum_table,
    wave_models,
    wecsim,
    xarray_spectra,
)
from wavecore.io._formats.gridded import Place
from wavecore.io._read_options import ReadOptions
from wavecore.io._tables import decoding, parsing, reports, timestamps
from wavecore.io._tables.table import Table
from wavecore.spectra import Spectrum, SpectrumSeries, _queries
from wavecore.spectra._series import MISSING_SPECTRA

if TYPE_CHECKING:
    import xarray as xr

# NDBC's bands are not yet spectra, since their directions are in other files.
_Contents = Spectrum | SpectrumSeries | ndbc_spectra.Bands

_XWAVES_VARIABLES = {"spec2d", "td", "fd", "thetad"}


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
            `spectra` extra, also the text files of SWAN and WAVEWATCH III, and those of ERA5,
            Spotter, Triaxys, Datawell and the others that wavespectra reads.
        directional: Add NDBC's directions, from its NetCDF or from the four files that lie beside
            this one. Or list those files, as alpha1, alpha2, r1 and r2. Other formats always give
            the directions that they have.
        station: Which of several, by name or number.
        near: A latitude and a longitude in degrees, to take the nearest point of a grid.
        columns: The column or variable of the "frequency", the "density" or the "band_width".
        units: The unit of any of those, or of NetCDF's "direction", where the file has none or a
            wrong one.
        decimal: The decimal mark, if the file leaves it in doubt.
        sheet: The sheet of a workbook.

    Returns:
        A series. A lone spectrum is at time 0.

    Examples:
        >>> from pathlib import Path
        >>> _ = Path("spectrum.csv").write_text("f,S\n0.10,1\n0.11,2\n0.12,1\n")
        >>> round(read_spectra("spectrum.csv")[0].hm0, 6)
        0.8
    """
    options = ReadOptions(Place(station, near), columns, units, decimal=decimal, sheet=sheet)
    series, findings = spectra_and_findings(path, options, directional)
    series.report = findings.announce(path)
    return series


def spectra_and_findings(
    path: PathLike, options: ReadOptions, directional: bool | Sequence[PathLike] = False
) -> tuple[SpectrumSeries, Findings]:
    """`read_spectra`, with findings that have not been reported or warned of."""
    findings = Findings()
    findings.add(MISSING_SPECTRA, 0)  # This leads the report, though it is found last.
    with decoding.about(path):
        contents = _read_contents(path, options, bool(directional), findings)
        if not isinstance(contents, ndbc_spectra.Bands):
            return _as_series(contents, directional), findings
    # An error in a directional file names that file, and not this one.
    return ndbc_spectra.series(path, contents, directional)


def holds_spectra(path: PathLike, sheet: str | None) -> bool:
    """Whether a file looks like one of spectra in time."""
    if gridded.is_netcdf(path):
        with netcdf_files.as_xarray(path) as data:
            return any("freq" in str(axis).lower() for axis in data.dims)
    if _sources.is_binary(path):
        return False
    text = decoding.read_text(path, sheet, tables_only=False)
    return (
        foreign_spectra.kind_of(text) is not None
        or ndbc_spectra.is_realtime(text)
        or ndbc_spectra.is_historical(text)
    )


def _read_contents(
    path: PathLike, options: ReadOptions, directional: bool, findings: Findings
) -> _Contents:
    if not _sources.is_binary(path):
        return _from_text(path, options, findings)
    reports.refuse_unused("a binary file", decimal=options.decimal, sheet=options.sheet)
    if gridded.is_netcdf(path):
        with netcdf_files.as_xarray(path) as data:
            return _from_dataset(data, options, findings, directional=directional)
    return _from_matlab(path, options, findings)


def _as_series(
    contents: Spectrum | SpectrumSeries, directional: bool | Sequence[PathLike]
) -> SpectrumSeries:
    """Of a file that has no directional companions, and so must hold any directions itself."""
    series = SpectrumSeries(np.zeros(1), [contents]) if isinstance(contents, Spectrum) else contents
    has_directions = _queries.one_direction(series[0]) is None
    if directional and not (directional is True and has_directions):
        raise ValueError("directional is for NDBC's files, and this is not one")
    return series


def _from_dataset(
    data: xr.Dataset, options: ReadOptions, findings: Findings, *, directional: bool = False
) -> Spectrum | SpectrumSeries:
    columns = options.columns or {}
    units = options.units or {}
    for role in columns:
        checks.choice("a key of columns", role, ("density", "frequency"))
    for role in units:
        checks.choice("a key of units", role, ("density", "frequency", "direction"))
    local, density = _density_at_one_place(data, columns.get("density"), options.place, findings)
    if "frequency" in columns:
        frequency_axis = checks.choice("frequency", columns["frequency"], density.dims)
        density = density.rename({frequency_axis: "freq"})
    density = xarray_spectra.with_units(density, units)
    if directional and xarray_spectra.has_moments(local):
        return xarray_spectra.with_moments(density, local, findings)
    return xarray_spectra.spectra_of(density, findings)


def _density_at_one_place(
    data: xr.Dataset, chosen: object, place: Place, findings: Findings
) -> tuple[xr.Dataset, xr.DataArray]:
    """All the variables at the user's place, and the densities with true labels."""
    if chosen is None and foreign_spectra.is_era5(data):
        chosen = foreign_spectra.ERA5_DENSITY
    elif chosen is None and wave_models.is_wwm(data):
        chosen = wave_models.WWM_DENSITY
    name = xarray_spectra.density_name(data, chosen)
    axes = [str(axis) for axis in data[name].dims]
    local = gridded.at_one_place(data, axes, place, findings)
    checks.memory(4 * local[name].nbytes, "reading it")
    if name == foreign_spectra.ERA5_DENSITY:
        return local, foreign_spectra.from_era5(local)["efth"]
    if name == wave_models.WWM_DENSITY and wave_models.is_wwm(data):
        return local, wave_models.wwm_density(local)
    return local, wave_models.density(local, name)


def _from_matlab(
    path: PathLike, options: ReadOptions, findings: Findings
) -> Spectrum | SpectrumSeries:
    if set(matlab.names(path)) >= _XWAVES_VARIABLES:
        return _from_dataset(foreign_spectra.read("xwaves", path, None), options, findings)
    reports.refuse_unused("a .mat file", **options.place._asdict())
    if not wecsim.holds_one_table(path):
        return _from_table(matlab.table(path), options, findings)
    _refuse_columns("a .mat file", options)
    return wecsim.read_spectrum(path)


def _from_text(path: PathLike, options: ReadOptions, findings: Findings) -> _Contents:
    text = decoding.read_text(path, options.sheet, tables_only=False)
    kind = foreign_spectra.kind_of(text)
    if kind is not None:
        return _from_foreign_text(path, kind, text, options, findings)
    reports.refuse_unused("a table", **options.place._asdict())
    text = decoding.as_table(text)
    table = ndbc_spectra.parse(text, options.decimal)
    realtime = ndbc_spectra.is_realtime(text)
    if not (realtime or timestamps.part_columns(table)):
        return _from_table(table, options, findings)
    _refuse_columns("an NDBC file", options)
    bands = ndbc_spectra.bands(table, realtime)
    ndbc_spectra.check_is_density(path, text, bands.values)
    return bands


def _from_foreign_text(
    path: PathLike, kind: str, text: str, options: ReadOptions, findings: Findings
) -> Spectrum | SpectrumSeries:
    """An instrument's or a model's own file, which wavespectra reads if it has directions."""
    if kind == "swan" and band_rows.is_swan_without_directions(text):
        reports.refuse_unused("a SWAN file", decimal=options.decimal)
        _refuse_columns("a SWAN file", options)
        return band_rows.from_swan(text, options.place, findings)
    if kind == "spotter" and band_rows.is_spotter_without_directions(text):
        reports.refuse_unused("a table of bands", **options.place._asdict())
        _refuse_columns("a table of bands", options)
        return band_rows.from_wide_table(parsing.parse(text, options.decimal), findings)
    reports.refuse_unused(f"a {kind} file", decimal=options.decimal)
    return _from_dataset(foreign_spectra.read(kind, path, text), options, findings)


def _from_table(table: Table, options: ReadOptions, findings: Findings) -> Spectrum:
    sea = spectrum_table.read(table, options.columns or {}, options.units)
    findings.extend(table.findings)
    return sea


def _refuse_columns(kind: str, options: ReadOptions) -> None:
    """A format with a fixed layout leaves no column or unit to choose."""
    reports.refuse_unused(kind, columns=options.columns, units=options.units)
