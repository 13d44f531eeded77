"""Instruments' and models' own spectral files, which are recognised and handed to wavespectra."""

from __future__ import annotations

import re
import shutil
import tempfile
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from wavecore._support import extras
from wavecore._support.types import PathLike

if TYPE_CHECKING:
    import xarray as xr

_OPENING = 4000  # characters, in which each format shows itself
# wavespectra's reader for each, and a pattern for the opening of its files.
_FORMATS = {
    "swan": r"\ASWAN\s+1",
    "ww3_station": r"\A\s*'WAVEWATCH III SPECTRA'",
    "triaxys": r"\A\s*TRIAXYS BUOY",
    "spotter": r'\A[^\n]*\bf_0\b|"spotterId"|"frequencyData"',
    "datawell": r"\A(?:\s*[-+.\dEe]+\n){12}\s*[.\d]+(?:,\s*[-+.\dEe]+){5}\s*\n",
    "octopus": r"(?im)^nfreqs?,",
    "awac": r"(?m)^\$PNOR[WEFB]",
    "obscape": r"(?s)\A# .*Columns \[deg\]",
    "funwave": r"\A[\s\d]+- NumFreq",
    "json": r'\A\s*\{\s*"(coords|dims|data_vars)"',
}
_DATAWELL_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\dh\d\dZ")
_NO_TIME = "2000-01-01T00h00Z"
_NETCDF = ({"d2fd"}, {"AC", "SPSIG"}, {"density", "points", "direction"})  # ERA5, WWM, SWAN


def kind_of(text: str) -> str | None:
    return next((k for k, pattern in _FORMATS.items() if re.search(pattern, text[:_OPENING])), None)


def _handed(reader: str, source: object) -> xr.Dataset:
    library = extras.load("wavespectra", "spectra")
    try:
        with warnings.catch_warnings(action="ignore"):
            return getattr(library, f"read_{reader}")(source)
    except Exception as error:  # Its readers raise whatever a damaged file leads to.
        raise ValueError(f"wavespectra's read_{reader} cannot read it ({error!r})") from None


def read(kind: str, path: PathLike, text: str | None) -> xr.Dataset:
    """It is given a clean copy, as it takes a name for a pattern and knows one encoding."""
    when = _DATAWELL_TIME.search(Path(path).name)
    suffix = ".json" if (text or "").lstrip().startswith("{") else {"spotter": ".csv"}.get(kind, "")
    name = (
        f"buoy}}{when[0] if when else _NO_TIME}.spt" if kind == "datawell" else f"spectra{suffix}"
    )
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, name)
        if text is None:
            shutil.copyfile(path, copy)
        else:
            copy.write_text(text)
        data = _handed(kind, str(copy)).load()
    return data.isel(time=0, drop=True) if kind == "datawell" and not when else data


def needs_converting(data: xr.Dataset) -> bool:
    return any(names <= {*data.variables, *data.dims} for names in _NETCDF)


def converted(data: xr.Dataset) -> xr.Dataset:
    """A model's NetCDF whose variables do not say all that they mean."""
    if "d2fd" not in data:
        return _handed("dataset", data)
    with tempfile.TemporaryDirectory() as folder:
        lone = [name for name in ("latitude", "longitude") if name not in data.dims]
        data.expand_dims(lone).drop_encoding().to_netcdf(copy := Path(folder, "spectra.nc"))
        with _handed("era5", str(copy)) as found:
            return found.load()
