"""NetCDF files that the user's own program holds open, and long ones."""

import sys

import numpy as np
import pytest

import wavecore as wc
from wavecore.io._formats import netcdf_files, netcdf_records

netCDF4 = pytest.importorskip("netCDF4")
pytest.importorskip("xarray")

HELD_OPEN = """
import numpy as np, pandas as pd, xarray as xr, wavecore as wc
coords = {"time": pd.date_range("2021-03-14", periods=2, freq="h"), "station": ["A", "B"]}
waves = {"hs": [[1.0, 2], [3, 4]], "tp": [[7.0, 8], [9, 10]]}
variables = {name: (list(coords), values) for name, values in waves.items()}
xr.Dataset(variables, coords).to_netcdf("buoy.nc")
coords["freq"] = [0.1, 0.2, 0.3]
xr.Dataset({"efth": (list(coords), np.ones((2, 2, 3)))}, coords).to_netcdf("spectra.nc")
held = [xr.open_dataset(name) for name in ("buoy.nc", "spectra.nc")]
for _ in range(4):
    assert wc.io.read_buoy("buoy.nc", station="B")["wave_height"].tolist() == [2, 4]
    assert wc.io.read_sea_states("buoy.nc", station="A")["tp"].tolist() == [7, 9]
    assert len(wc.io.read_spectra("spectra.nc", station="B")) == 2
print(float(held[0].hs.sum()), *xr.load_dataset("spectra.nc").station.values)
"""


def test_a_file_that_the_user_holds_open_is_read_and_stays_usable(python):
    assert python(HELD_OPEN).split() == ["10.0", "A", "B"]


def mapped_kib():
    with open("/proc/self/status") as status:
        fields = dict(line.split(":", 1) for line in status)
    return sum(int(fields[name].split()[0]) for name in ("RssFile", "RssShmem"))


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_pages_that_have_been_read_are_given_back(tmp_path):
    piece = 2**18  # values, which are 2 MiB
    with netCDF4.Dataset(tmp_path / "long.nc", "w") as data:
        data.createDimension("time", 16 * piece)
        data.createVariable("eta", "f8", ("time",))[:] = np.arange(16 * piece)
    with netcdf_files.opened(tmp_path / "long.nc") as file:
        before = mapped_kib()
        for first in range(0, 16 * piece, piece):
            assert file.data["eta"][first : first + piece][-1] == first + piece - 1
            file.release_pages()
        assert mapped_kib() - before < 8 * 1024


@pytest.mark.parametrize("content", [b"", b"CD", b"\x89HDF" + bytes(600), b"time,hs\n0,1\n"])
def test_a_damaged_file_is_refused_by_name(save, content):
    with pytest.raises((OSError, ValueError), match=r"damaged\.nc"):
        wc.io.read_buoy(save(content, "damaged.nc"))


@pytest.mark.skipif(sys.platform == "win32", reason="a mapped file cannot be cut there")
def test_a_file_that_is_cut_between_two_blocks_is_refused(tmp_path):
    path = tmp_path / "long.nc"
    with netCDF4.Dataset(path, "w") as data:
        data.createDimension("time", 4000)
        data.createVariable("eta", "f8", ("time",))[:] = np.cos(np.arange(4000))
    pieces = netcdf_records.pieces(path, None, start=0, piece_values=100)
    next(pieces)
    path.write_bytes(b"")
    with pytest.raises(ValueError, match="cut short or written over"):
        next(pieces)
