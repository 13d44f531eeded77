"""Files in and out. A reader refuses what is ambiguous; a writer never leaves half a file."""

from wavecore.io._buoy import read_buoy
from wavecore.io._fields import read_field
from wavecore.io._formats.openfast import write_openfast_components, write_openfast_elevation
from wavecore.io._formats.wecsim import write_wecsim_elevation, write_wecsim_spectrum
from wavecore.io._formats.xarray_spectra import from_xarray, to_xarray
from wavecore.io._records import Record, read_record
from wavecore.io._spectra import read_spectra
from wavecore.io._states import read_sea_states
from wavecore.io._write import write_record

__all__ = [
    "Record",
    "from_xarray",
    "read_buoy",
    "read_field",
    "read_record",
    "read_sea_states",
    "read_spectra",
    "to_xarray",
    "write_openfast_components",
    "write_openfast_elevation",
    "write_record",
    "write_wecsim_elevation",
    "write_wecsim_spectrum",
]
