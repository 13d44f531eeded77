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
# The name of wavespectra's reader for each format, and a pattern for the opening of its files.
_OPENING_OF_KIND = {
    "swan": r"\ASWAN\s+1",
    "ww3_station": r"\A\s*'WAVEWATCH III SPECTRA'",
    "triaxys": r"\A\s*TRIAXYS BUOY",
    "spotter": r'\A[^\n]*\bf_0\b|"spotterId"|"frequencyData"',
    # Twelve lines of one number, and then a row of six.
    "datawell": r"\A(?:\s*[-+.\dEe]+\n){12}\s*[.\d]+(?:,\s*[-+.\dEe]+){5}\s*\n",
    "octopus": r"(?im)^nfreqs?,",
    "awac": r"(?m)^\$PNOR[WEFB]",
    "obscape": r"(?s)\A# .*Columns \[deg\]",
    "funwave": r"\A[\s\d]+- NumFreq",
    "json": r'\A\s*\{\s*"(coords|dims|data_vars)"',
}
ERA5_DENSITY = "d2fd"

_DATAWELL_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\dh\d\dZ")  # in a file's name
_STAND_IN_TIME = "2000-01-01T00h00Z"


def kind_of(text: str) -> str | None:
    opening = text[:_OPENING]
    for kind, pattern in _OPENING_OF_KIND.items():
        if re.search(pattern, opening):
            return kind
    return None


def read(kind: str, path: PathLike, text: str | None) -> xr.Dataset:
    """The spectra of a file, whose decoded `text` is None if it is binary.

    wavespectra is given a clean copy, as it takes a name for a pattern and knows one encoding.
    """
    if kind == "datawell":
        return _read_datawell(path, text)
    if text is not None and text.lstrip().startswith("{"):
        name = "spectra.json"
    elif kind == "spotter":
        name = "spectra.csv"
    else:
        name = "spectra"
    return _read_copy(kind, path, text, name)


def _read_datawell(path: PathLike, text: str | None) -> xr.Dataset:
    """The time is only in the file's name, where wavespectra must find one after a brace."""
    time_in_name = _DATAWELL_TIME.search(Path(path).name)
    time = time_in_name[0] if time_in_name else _STAND_IN_TIME
    data = _read_copy("datawell", path, text, name="buoy}" + time + ".spt")
    return data if time_in_name else data.isel(time=0, drop=True)


def _read_copy(kind: str, path: PathLike, text: str | None, name: str) -> xr.Dataset:
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, name)
        if text is None:
            shutil.copyfile(path, copy)
        else:
            copy.write_text(text)
        return _relabelled(_call_wavespectra(kind, str(copy)).load())


def is_era5(data: xr.Dataset) -> bool:
    return ERA5_DENSITY in data.variables


def from_era5(data: xr.Dataset) -> xr.Dataset:
    """In wavespectra's layout. ERA5 only numbers its frequencies and directions."""
    # The reader of ERA5 takes only a file, which must still have the axes of a grid.
    removed_axes = [name for name in ("latitude", "longitude") if name not in data.dims]
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "spectra.nc")
        data.expand_dims(removed_axes).drop_encoding().to_netcdf(copy)
        with _call_wavespectra("era5", str(copy)) as spectra:
            return _relabelled(spectra.load())


def _relabelled(data: xr.Dataset) -> xr.Dataset:
    """wavespectra converts the axes to Hz and degrees from, but may leave the file's labels on."""
    for axis, unit in (("freq", "Hz"), ("dir", "degree")):
        if axis in data.coords:
            data[axis].attrs = {"units": unit}
    return data


def _call_wavespectra(reader: str, source: str) -> xr.Dataset:
    wavespectra = extras.load("wavespectra", "spectra")
    try:
        with warnings.catch_warnings(action="ignore"):
            return getattr(wavespectra, f"read_{reader}")(source)
    except Exception as error:  # Its readers raise whatever a damaged file leads to.
        raise ValueError(f"wavespectra's read_{reader} cannot read it ({error!r})") from None
