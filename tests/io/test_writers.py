import csv
import errno
import json
import os

import numpy as np
import pandas as pd
import pytest
import scipy.io
import xarray
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose

import wavecore as wc
from tests import oracles
from wavecore import io
from wavecore.io._surface import write_surface

GRID = {"duration": 100, "dt": 0.5, "seed": 3}
T = np.arange(200) / 2


@pytest.mark.parametrize("suffix", [".csv", ".npy", ".nc"])
@pytest.mark.parametrize("x", [0, [0, 20]])
def test_a_stream_reads_back_and_regenerates(sea, tmp_path, suffix, x):
    flow, path = wc.stream(sea, dt=1 / 3, x=x, depth=30), tmp_path / f"sea{suffix}"
    io.write_record(path, flow, duration=100, start="2020-01-01T12:00")
    record = io.read_record(path, dt=1 / 3 if suffix == ".npy" else None)
    assert record.dt == 1 / 3
    assert_allclose(record.elevation, flow.read(0, 300), atol=1e-9)
    if suffix != ".npy":
        spectrum = wc.Spectrum.from_dict(record.metadata["spectrum"])
        assert_allclose(
            wc.stream(spectrum, **record.metadata["settings"]).read(0, 300),
            record.elevation,
            atol=1e-9,
        )
        assert record.start == pd.Timestamp("2020-01-01T12:00Z")


@given(arrays(float, (2, 5), elements=st.floats(-1e30, 1e30)))
def test_csv_keeps_ten_digits_at_any_scale(tmp_path, values):
    io.write_record(tmp_path / "a.csv", values, dt=0.1)
    t, *found = np.loadtxt(tmp_path / "a.csv", delimiter=",", skiprows=2).T
    assert t.tolist() == [0, 0.1, 0.2, 0.3, 0.4]
    assert (np.abs(found - values) <= 5.1e-10 * np.abs(values).max(axis=1, keepdims=True)).all()


def test_netcdf_follows_cf(sea, tmp_path):
    eta = wc.synthesize(sea, dtype="float32", **GRID)
    io.write_record(tmp_path / "a.nc", eta, dt=0.5, start="2020-01-01")
    with xarray.open_dataset(tmp_path / "a.nc") as data:
        assert data.elevation.standard_name == "sea_surface_height_above_mean_sea_level"
        assert (
            data.time[2] == np.datetime64("2020-01-01T00:00:01") and (data.elevation == eta).all()
        )


def test_users_text_stays_text(tmp_path):
    path, nasty = tmp_path / "a.csv", '=1+1,"x";\n@cmd'
    io.write_record(
        path, [[1, 2], [3, 4]], dt=1, names=[nasty, "-b"], unit="Pa", metadata={"note": f",{nasty}"}
    )
    for mark in ",;":
        cells = [
            cell
            for row in csv.reader(path.read_text().splitlines()[:2], delimiter=mark)
            for cell in row
        ]
        assert not any(cell.startswith(("=", "@", "+", "-")) for cell in cells)
    record = io.read_record(path)
    assert record.metadata == {"note": f",{nasty}"} and record.unit == "Pa"
    assert record.elevation.tolist() == [[1, 2], [3, 4]] and record.names[1] == "-b"


def test_openfast_elevation(sea, tmp_path):
    eta, path = wc.synthesize(sea, **GRID), tmp_path / "sea.Elev"
    settings = io.write_openfast_elevation(
        path, eta, dt=0.5, metadata={"spectrum": sea, "a": "1\n2 3"}
    )
    assert (settings["WaveMod"], settings["WvKinFile"]) == (5, "sea")
    assert_allclose(oracles.openfast_elevation(path, settings), eta, atol=1e-6)
    assert_allclose(io.read_record(path).elevation, eta, atol=1e-9)
    with pytest.warns(wc.WaveWarning, match="pads a record of 58.* a duration of 30 s"):
        io.write_openfast_elevation(path, np.sin(np.arange(58) * np.pi / 29), dt=0.5)
    with pytest.warns(wc.WaveWarning, match="removes the record's mean, which is 2 m"):
        io.write_openfast_elevation(path, eta + 2, dt=0.5)


def test_openfast_components(sea, tmp_path):
    spread, path = sea.spread(wc.spectra.cos2s(2), direction=170), tmp_path / "sea.Comp"
    field = wc.WaveField.from_spectrum(spread, depth=40, **GRID)
    settings = io.write_openfast_components(path, field, duration=100, dt=0.5)
    eta = wc.synthesize(spread, depth=40, x=9, y=-5, **GRID)
    assert_allclose(
        oracles.openfast_components(path, settings, T[::20], 9, -5), eta[::20], atol=1e-5
    )
    assert_allclose(io.read_field(path).elevation(T, 9, -5), eta, atol=1e-6)
    path.write_text("0.628318531 2 0 90\n")
    assert io.read_field(path).elevation(2.5) == pytest.approx(-1)


@pytest.mark.parametrize(
    ("frequency", "message"),
    [
        ([0.10005], "a multiple"),
        ([0.1, 0.1], "only once"),
        (np.arange(1, 54000) / 10800, "single precision"),
    ],
)
def test_what_openfast_would_reject(tmp_path, frequency, message):
    field = wc.WaveField(frequency=frequency, amplitude=1)
    with pytest.raises(ValueError, match=message):
        io.write_openfast_components(tmp_path / "a.Comp", field, duration=10800, dt=0.1)
    assert not os.listdir(tmp_path)


def test_wecsim(sea, tmp_path):
    def only_variable():
        ((name, table),) = (item for item in scipy.io.loadmat(path).items() if item[0][0] != "_")
        return name, table

    path, eta = tmp_path / "sea.mat", wc.synthesize(sea, **GRID)
    io.write_wecsim_elevation(path, eta, dt=0.5)
    assert only_variable()[0] == "etaData" and (only_variable()[1][:-1] == np.c_[T, eta]).all()
    assert (io.read_record(path).elevation == eta).all()
    for field in (
        wc.WaveField.from_spectrum(sea, **GRID),
        wc.WaveField.from_spectrum(sea, components=50),
    ):
        io.write_wecsim_spectrum(path, field)
        name, table = only_variable()
        assert name == "spectrumData" and table.shape == (field.frequency.size, 3)
        assert_allclose(oracles.wecsim_surface(table, T), field.elevation(T), atol=1e-10)
        assert_allclose(io.read_field(path).elevation(T), field.elevation(T), atol=1e-10)
    with pytest.raises(ValueError, match="one direction"):
        io.write_wecsim_spectrum(
            path, wc.WaveField(frequency=[1, 2], amplitude=1, direction=[0, 9])
        )


@pytest.mark.parametrize("suffix", [".csv", ".npy", ".nc"])
@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(errno.ENOSPC, "disk full")])
def test_a_failed_write_leaves_the_earlier_file(save, suffix, failure):
    def fail(_):
        raise failure

    path = save("earlier", "sea" + suffix)
    with pytest.raises(type(failure)):
        io.write_record(path, [1, 2, 3], dt=1, progress=fail)
    assert path.read_text() == "earlier" and os.listdir(path.parent) == [path.name]


def test_more_than_the_disk_holds_is_refused_at_once(sea, tmp_path):
    with pytest.raises(OSError, match="GiB"):
        io.write_record(tmp_path / "a.npy", wc.stream(sea, dt=0.5), duration=1e15)


def test_a_stream_of_responses_names_its_own_columns(sea, tmp_path):
    load = 2 * wc.responses.acceleration(z=-1)
    wc.io.write_record(
        tmp_path / "a.csv", wc.stream(sea, dt=0.5, response=[None, load]), duration=20
    )
    record = wc.io.read_record(tmp_path / "a.csv")
    assert (record.names, record.units) == (("elevation", load.name), ("m", "m/s2"))


def test_a_surface_holds_the_field_at_each_time_and_place(sea, tmp_path):
    field = wc.WaveField.from_spectrum(sea.spread(wc.spectra.cos2s(4)), components=30, seed=1)
    t, x, y = np.array([3.0, 4.0]), np.array([0.0, 7.0, 30.0, 31.0]), np.array([9.0, 5.0, 1.0])
    keywords = {"order": 2, "cutoff": 0.15, "ramp": 8, "dtype": "float32"}
    path, frames = tmp_path / "a.nc", []
    write_surface(path, field, t, x, y, metadata={"sea": sea}, progress=frames.append, **keywords)
    data = xarray.load_dataset(path, decode_times=False)
    assert data.elevation.dims == ("time", "y", "x") and data.elevation.dtype == np.float32
    assert (data.time == t).all() and (data.x == x).all() and (data.y == y).all()
    expected = field.elevation(t[:, None, None], x, y[:, None], **keywords)
    assert_allclose(data.elevation, expected, atol=1e-5)
    assert wc.Spectrum.from_dict(json.loads(data.wavecore)["metadata"]["sea"]).hm0 == sea.hm0
    assert frames == [1, 1]


def test_a_surface_is_the_file_that_the_command_writes(cli):
    cli.json("surface --hs 4 --tp 10 --seed 1 --size 40,20 --dx 5 --duration 1 --dt 0.5 -o a.nc")
    data = xarray.load_dataset("a.nc", decode_times=False)
    recipe = json.loads(data.wavecore)["metadata"]
    sea = wc.Spectrum.from_dict(recipe["spectrum"])
    field = wc.WaveField.from_spectrum(sea, **recipe["settings"])
    write_surface("b.nc", field, data.time, data.x, data.y, metadata=recipe, **recipe["elevation"])
    assert xarray.load_dataset("b.nc", decode_times=False).identical(data)


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"path": "a.csv"}, "suffix"),
        ({"field": 3}, "field must be a WaveField"),
        ({"t": [0, np.nan]}, "t must be finite"),
        ({"t": []}, "t needs at least 1"),
        ({"x": [[0, 1]]}, "x must be one-dimensional"),
        ({"y": [0, 1, 1]}, "y must be ascending or descending"),
        ({"order": 3}, "order"),
        ({"dtype": int}, "dtype"),
        ({"metadata": "note"}, "metadata"),
        ({"progress": True}, "progress"),
    ],
)
def test_a_refused_surface_leaves_the_earlier_file(save, monkeypatch, wrong, message):
    path = save("earlier", "a.nc")
    monkeypatch.chdir(path.parent)
    field = wc.WaveField(frequency=0.1, amplitude=1)
    with pytest.raises((ValueError, TypeError), match=message):
        write_surface(**{"path": path, "field": field, "t": 0, "x": [0, 1], "y": 0} | wrong)
    assert path.read_text() == "earlier" and os.listdir() == ["a.nc"]
