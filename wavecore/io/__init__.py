"""Files in and out. A reader refuses what is ambiguous; a writer never leaves half a file."""

import typing as _typing

from wavecore._support import lazy as _lazy

if _typing.TYPE_CHECKING:
    from wavecore.io._buoy import read_buoy, read_buoys
    from wavecore.io._fields import read_field
    from wavecore.io._formats.openfast import write_openfast_components, write_openfast_elevation
    from wavecore.io._formats.wecsim import write_wecsim_elevation, write_wecsim_spectrum
    from wavecore.io._formats.xarray_export import to_xarray
    from wavecore.io._formats.xarray_spectra import from_xarray
    from wavecore.io._records import Record, read_record, record_blocks
    from wavecore.io._responses import read_response
    from wavecore.io._spectra import read_spectra
    from wavecore.io._states import read_sea_states
    from wavecore.io._surface import write_surface
    from wavecore.io._write import write_record

# The module that defines each name, which is imported when the name is first used. The readers
# load pandas, and that takes longer than making and writing a record.
_HOMES = {
    "Record": "_records",
    "from_xarray": "_formats.xarray_spectra",
    "read_buoy": "_buoy",
    "read_buoys": "_buoy",
    "read_field": "_fields",
    "read_record": "_records",
    "read_response": "_responses",
    "read_sea_states": "_states",
    "read_spectra": "_spectra",
    "record_blocks": "_records",
    "to_xarray": "_formats.xarray_export",
    "write_openfast_components": "_formats.openfast",
    "write_openfast_elevation": "_formats.openfast",
    "write_record": "_write",
    "write_surface": "_surface",
    "write_wecsim_elevation": "_formats.wecsim",
    "write_wecsim_spectrum": "_formats.wecsim",
}

__all__ = [
    "Record",
    "from_xarray",
    "read_buoy",
    "read_buoys",
    "read_field",
    "read_record",
    "read_response",
    "read_sea_states",
    "read_spectra",
    "record_blocks",
    "to_xarray",
    "write_openfast_components",
    "write_openfast_elevation",
    "write_record",
    "write_surface",
    "write_wecsim_elevation",
    "write_wecsim_spectrum",
]


def __dir__() -> list[str]:
    return list(__all__)


if not _typing.TYPE_CHECKING:
    __getattr__ = _lazy.loader(__name__, _HOMES)
