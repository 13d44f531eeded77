"""Read spectra from any supported file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from wavecore._support import checks, extras
from wavecore._support.types import PathLike
from wavecore.io._formats import ndbc_spectra, spectrum_table, wecsim, xarray_spectra
from wavecore.io._tables import decoding, reports, timestamps
from wavecore.spectra import Spectrum, SpectrumSeries


def read_spectra(
    path: PathLike,
    *,
    directional: bool | Sequence[PathLike] = False,
    columns: Mapping[str, str | int] | None = None,
    units: Mapping[str, str] | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> SpectrumSeries:
    """The spectra in a file, in time order, without those that are missing, which it warns of.

    It reads NDBC's historical and realtime files, NetCDF that `from_xarray` accepts, and one
    spectrum (at time 0) from a table of frequency and density or a WEC-Sim spectrum file.

    `directional=True` adds the four NDBC directional files that lie beside it; or list them, as
    alpha1, alpha2, r1, r2. For a table, `columns` and `units` may name the "frequency", the
    "density" and the "band_width".
    """
    found: Spectrum | SpectrumSeries | ndbc_spectra.Bands
    with decoding.about(path):
        suffix = Path(path).suffix.lower()
        if suffix in (".mat", ".nc"):
            unused = {"columns": columns, "units": units, "decimal": decimal, "sheet": sheet}
            reports.refuse_unused(f"a {suffix} file", **unused)
        if suffix == ".mat":
            found = Spectrum.from_table(*wecsim.load(path, "spectrumData", (2, 3))[:2])
        elif suffix == ".nc":
            extras.load("netCDF4", "xarray")
            with extras.load("xarray", "xarray").open_dataset(path, engine="netcdf4") as data:
                checks.memory(4 * data.nbytes, "reading it")
                found = xarray_spectra.from_xarray(data)
        else:
            text = decoding.read_text(path, sheet)
            table, realtime = ndbc_spectra.parse(text, decimal), ndbc_spectra.is_realtime(text)
            if realtime or timestamps.part_columns(table):
                reports.refuse_unused("an NDBC file", columns=columns, units=units)
                found = ndbc_spectra.bands(table, realtime)
                ndbc_spectra.check_is_density(path, text, found.values)
            else:
                found = spectrum_table.read(table, columns or {}, units)
                found = SpectrumSeries(np.zeros(1), [found])
                found.report = reports.announce(path, table.report)
        if directional and not isinstance(found, ndbc_spectra.Bands):
            raise ValueError("directional is for NDBC's files, and this is not one")
    if isinstance(found, ndbc_spectra.Bands):
        return ndbc_spectra.series(path, found, directional)
    return found if isinstance(found, SpectrumSeries) else SpectrumSeries(np.zeros(1), [found])
