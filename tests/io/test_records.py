import netCDF4
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import wavecore as wc
from tests.io.samples import DATAWELL, NDBC, RECORD, SPOTTER
from wavecore.io import read_record


def test_probes(save):
    record = read_record(save(RECORD))
    assert (record.names, record.dt, record.elevation.shape) == (("fore", "aft"), 0.25, (2, 12))
    assert read_record(save(RECORD), columns="aft", units="cm").elevation[0] == -0.015
    with pytest.raises(ValueError, match="0.25 s apart, but dt is 0.5"):
        read_record(save(RECORD), dt=0.5)


@pytest.mark.parametrize(
    "text",
    [
        "0.05 1\n0.55 -2\n1.05 3\n",
        "time (s)  surface elevation (m)\n0,0  1,0\n0,5  -2,0\n1,0  3,0\n",
        "t (ms),status,eta\n1000,0,3\n500,0,-2\n0,0,1\n",
        ",Time,eta\n0,23:59:59.5,1\n1,00:00:00.0,-2\n2,00:00:00.5,3\n",
        "time eta\n2024-01-02 10:00:00 1\n2024-01-02 10:00:00.5 -2\n2024-01-02 10:00:01 3\n",
        "stamp,eta\n01/02/2024 10:00:00,1\n01/02/2024 10:00:00.5,-2\n01/02/2024 10:00:01,3\n",
        "timestamp,eta\n1700000000000,1\n1700000000500,-2\n1700000001000,3\n",
    ],
)
def test_kinds_of_time(save, text):
    record = read_record(save(text))
    assert (record.dt, record.elevation.tolist()) == (0.5, [1, -2, 3])


def test_no_times(save):
    with pytest.raises(ValueError, match="dt="):
        read_record(save("1.5\n-2\n3\n"))
    assert read_record(save("eta (cm)\n1,5\n-2,0\n"), dt=2).elevation.tolist() == [0.015, -0.02]


def test_datawell_and_spotter(save):
    record = read_record(save(DATAWELL, "buoy.raw"))
    assert (record.dt, record.elevation.tolist()) == (1 / 1.28, [-0.67, 0.12, 1.5])
    with pytest.warns(wc.WaveWarning, match="cut last line: 1, missing samples left as NaN: 2"):
        record = read_record(save(SPOTTER))
    assert_allclose(record.elevation, [0.1, -0.2, 0.3, np.nan, np.nan, 0.05, 0.025])
    assert (record.dt, record.start) == (0.4, pd.Timestamp(1700000000, unit="s", tz="UTC"))
    with pytest.raises(ValueError, match="2 sample.* first at 1.2 s"):
        read_record(save(SPOTTER), gaps="raise")


def test_a_buoy_file_is_no_record(save):
    with pytest.raises(ValueError, match="sea states and not waves"):
        read_record(save(NDBC))


def test_netcdf_without_rows_is_refused(tmp_path):
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as data:
        data.createDimension("time", None)
        data.createVariable("elevation", "f8", ("time",))
    with pytest.raises(ValueError, match="holds no elevations"):
        read_record(tmp_path / "a.nc", dt=1)


def test_a_missing_mark_is_no_wave(save):
    with pytest.warns(wc.WaveWarning, match="NaN: 1"):
        assert np.isnan(read_record(save("t,eta\n0,1\n1,-999\n2,-1\n")).elevation[1])


def test_uneven_times(save):
    t = np.cumsum(np.random.default_rng(1).uniform(0.05, 0.15, 300))
    path = save("t,eta\n" + "".join(f"{each},{np.sin(each)}\n" for each in t))
    with pytest.raises(ValueError, match="uneven.*interpolate"):
        read_record(path)
    with pytest.warns(wc.WaveWarning, match="resampled"):
        record = read_record(path, gaps="interpolate")
    assert_allclose(
        record.elevation, np.sin(t[0] + record.dt * np.arange(record.elevation.size)), atol=1e-3
    )
    for text, message in (
        ("0,1\n1,1\n1,2\n", "line 4: .*not advance"),
        ("0,1\n1,1\n2,1\n1e12,1\n", "jumps"),
    ):
        with pytest.raises(ValueError, match=message):
            read_record(save("t,eta\n" + text))


@pytest.mark.filterwarnings("ignore::wavecore.WaveWarning")
def test_real_records(data):
    record = read_record(data / "records/sea.dat")
    found = wc.analyze(record.elevation, dt=record.dt)
    assert (found.spectrum.hm0, found.spectrum.tm02) == pytest.approx((1.9, 4.0), rel=0.03)
    with pytest.warns(wc.WaveWarning, match="missing"):
        spotter = read_record(data / "records/spotter_0002_FLT.csv")
    cleaned = wc.analyze(spotter.elevation, dt=spotter.dt)
    assert not found.faults and not cleaned.good[np.abs(spotter.elevation) > 1].any()
    assert cleaned.spectrum.hm0 < 0.5 and cleaned.good.mean() > 0.8
