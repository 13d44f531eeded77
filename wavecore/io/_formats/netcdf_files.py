"""Open NetCDF files to read, whether or not the user's program also has them open.

HDF5, on which NetCDF-4 stands, shares one set of objects among all the handles to a file. Closing
one handle leaves the others' variables of strings pointing at freed memory, and the next use
crashes the process (https://github.com/HDFGroup/hdf5/issues/5359). So the library is handed a
memory map of the file, which it takes for a file of its own.
"""

from __future__ import annotations

import contextlib
import errno
import mmap
import os
import threading
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from wavecore._support import extras
from wavecore._support.types import PathLike

if TYPE_CHECKING:
    import netCDF4
    import xarray as xr

_CLASSIC_SIGNATURE = b"CDF"  # These formats do not use HDF5.
_ONE_AT_A_TIME = threading.RLock()  # The library releases the GIL, but is not safe across threads.


class OpenFile(NamedTuple):
    data: netCDF4.Dataset
    image: mmap.mmap | None
    """The map through which it is read, if there is one."""

    def release_pages(self) -> None:
        """Give back the memory of what has been read. Call it after each piece of a long file."""
        if self.image is not None and hasattr(mmap, "MADV_DONTNEED"):
            self.image.madvise(mmap.MADV_DONTNEED)

    def refuse_if_cut(self) -> None:
        """Call it before reading on after a pause: to read a map past its file's end is fatal."""
        if self.image is not None and self.image.size() < len(self.image):
            raise ValueError("it was cut short or written over while it was being read")


@contextlib.contextmanager
def opened(path: PathLike) -> Iterator[OpenFile]:
    """The file as netCDF4 gives it. Only what is read takes up memory."""
    with _mapped(path) as image:
        library = extras.load("netCDF4", "xarray")
        with _ONE_AT_A_TIME:
            data = library.Dataset(os.fspath(path), memory=image)
        try:
            yield OpenFile(data, image)
        finally:
            with _ONE_AT_A_TIME:
                data.close()


@contextlib.contextmanager
def as_xarray(path: PathLike) -> Iterator[xr.Dataset]:
    """The file as a lazy dataset. Load what is wanted inside the block, and do not close it."""
    with _ONE_AT_A_TIME, opened(path) as file:
        xarray = extras.load("xarray", "xarray")
        store = xarray.backends.NetCDF4DataStore(file.data)
        yield xarray.open_dataset(store, decode_timedelta=False)


@contextlib.contextmanager
def _mapped(path: PathLike) -> Iterator[mmap.mmap | None]:
    image = _map(path)
    try:
        yield image
    finally:
        if image is not None:
            # netCDF4 never lets go of a map that it has failed to open.
            with contextlib.suppress(BufferError):
                image.close()


def _map(path: PathLike) -> mmap.mmap | None:
    """None for a file that needs no map, or that cannot have one."""
    with open(path, "rb") as file:  # This also refuses a URL, which the library would fetch.
        start = file.read(len(_CLASSIC_SIGNATURE))
        if start in (b"", _CLASSIC_SIGNATURE):
            return None
        try:
            return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        except OSError as error:
            # `ulimit -v` may leave no room for a map, and some file systems offer none.
            if error.errno not in (errno.ENOMEM, errno.ENODEV):
                raise
    return None
