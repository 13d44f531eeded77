"""Records among other variables, or with their times stated in other ways."""

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from wavecore.io import read_record, record_blocks

pytestmark = pytest.mark.filterwarnings("ignore::wavecore.WaveWarning")

TIME = np.arange(300) / 4
PROBES = np.cos(TIME - np.arange(3)[:, None]).round(4)
PLACES = {"x": [0.0, 1, 2], "y": [0.0, 0, 1], "probe_gain": [1.0, 1, 1]}


@pytest.fixture
def mat(tmp_path):
    def write(**variables):
        savemat(tmp_path / "run.mat", variables)
        return tmp_path / "run.mat"

    return write


@pytest.mark.parametrize("columns", [None, "name"])
@pytest.mark.parametrize("name", ["eta", "data"])
@pytest.mark.parametrize("values", [PROBES, PROBES.T])
@pytest.mark.parametrize("clock", [{"fs": 4}, {"t": TIME}, {"dt": 0.25, "SampleRate": 4}])
def test_probes_beside_their_places(mat, columns, name, values, clock):
    path = mat(**{name: values}, **PLACES, **clock)
    record = read_record(path, columns=columns and name)
    assert record.dt == 0.25 and np.array_equal(record.elevation, PROBES)
    assert np.array_equal(read_record(path, columns=f"{name} 2").elevation, PROBES[1])
    assert np.array_equal(next(record_blocks(path, 10)).elevation, PROBES[:, :40])


def test_a_record_beside_longer_arrays(mat):
    path = mat(eta=PROBES[0], f=np.arange(513.0), S=np.ones(513), paddle=np.sin(TIME[:99]), fs=4)
    record = read_record(path)
    assert np.array_equal(record.elevation, PROBES[0])
    assert record.report == {"variables not read (f, S, paddle)": 3}
    assert np.array_equal(read_record(path, columns="paddle").elevation, np.sin(TIME[:99]))


def test_a_matrix_that_holds_its_own_time_and_a_unit_in_words(mat):
    record = read_record(mat(data=np.c_[TIME, 100 * PROBES.T], units="cm"), columns="data")
    assert record.dt == 0.25 and record.elevation == pytest.approx(PROBES)


def test_fields_of_the_same_name_are_all_read(mat):
    path = mat(fore={"eta": PROBES[0], "fs": 4}, aft={"eta": PROBES[1], "fs": 4})
    assert np.array_equal(read_record(path).elevation, PROBES[:2])
    assert np.array_equal(read_record(path, columns="aft.eta").elevation, PROBES[1])


def test_probes_in_cells_and_in_an_array_of_structures(mat):
    cells = np.empty(3, object)
    cells[:] = list(PROBES)
    assert np.array_equal(read_record(mat(eta=cells, fs=4), columns="eta").elevation, PROBES)
    gauges = np.array([(probe, 1.0) for probe in PROBES], [("eta", object), ("x", object)])
    assert np.array_equal(read_record(mat(gauge=gauges, fs=4)).elevation, PROBES)


@pytest.mark.parametrize(
    ("stated", "words"),
    [
        ({"fs": np.inf}, "'fs' is inf"),
        ({"fs": 0}, "'fs' is 0"),
        ({"dt": np.nan}, "'dt' is nan"),
        ({"fs": 4, "dt": 0.1}, "different time steps"),
    ],
)
def test_a_rate_that_gives_no_step(mat, stated, words):
    path = mat(eta=PROBES[0], **stated)
    with pytest.raises(ValueError, match=words):
        read_record(path)
    assert read_record(path, dt=0.25).dt == 0.25


def table(times, header="t,g1\n"):
    return header + "".join(f"{t},{eta}\n" for t, eta in zip(times, PROBES[0], strict=True))


DATES = pd.Timestamp("2021-03-04 09:00", tz="UTC") + pd.to_timedelta(np.arange(300), "s")


@pytest.mark.parametrize("blank", [slice(280, None), slice(0, 5), slice(100, 103), slice(1, None)])
@pytest.mark.parametrize(("times", "dt"), [(TIME, 0.25), (DATES.strftime("%Y-%m-%d %X"), 1)])
def test_rows_without_a_time(save, blank, times, dt):
    cells = np.array(times, object)
    cells[blank] = ""
    record = read_record(save(table(cells)), dt=dt)
    assert np.array_equal(record.elevation, PROBES[0])
    assert list(record.report.values()) == [len(cells[blank])]
    assert record.start == (DATES[0] if dt == 1 else None)


def test_rows_without_a_time_in_a_gap_or_at_another_step_are_refused(save):
    cells = np.array(TIME + 10 * (TIME > 25), object)
    cells[100:103] = ""
    with pytest.raises(ValueError, match="line 102: .* do not show what it was"):
        read_record(save(table(cells)), dt=0.25)
    with pytest.raises(ValueError, match="0.25 s apart, but dt is 0.5"):
        read_record(save(table([*TIME[:-9], *[""] * 9])), dt=0.5)


@pytest.mark.parametrize(
    ("layout", "header"),
    [
        ("{0.year}-{0.month}-{0.day} {0.hour}:{0.minute}:{0.second}", "time,eta\n"),
        ("{0.hour}:{0.minute}:{0.second}", "time,eta\n"),
        ("{0:%Y,%m,%d,%H,%M,%S}", ""),
        ("{0:%m,%d,%Y,%H,%M,%S}", ""),
    ],
)
def test_dates_in_other_layouts(save, layout, header):
    record = read_record(save(table(map(layout.format, DATES), header)))
    assert record.dt == 1 and np.array_equal(record.elevation, PROBES[0])


@pytest.mark.parametrize("time", [1, "1-6"])
def test_a_date_in_parts_can_be_named(save, time):
    record = read_record(save(table(DATES.strftime("%Y,%m,%d,%H,%M,%S"), "")), time=time)
    assert record.start == DATES[0] and np.array_equal(record.elevation, PROBES[0])


def test_a_buoys_displacements_with_a_rate_and_a_start(tmp_path):
    xr = pytest.importorskip("xarray")
    variables = {
        "xyzZDisplacement": ("xyzCount", PROBES[0], {"units": "meter"}),
        "xyzSampleRate": ((), np.float32(1.28), {"units": "hertz"}),
        "acmSampleRate": ((), 0.01),
        "xyzStartTime": ((), 1_600_000_000, {"units": "seconds since 1970-01-01 00:00:00 UTC"}),
        "xyzFilterDelay": ((), np.float32(133.3), {"units": "second"}),
    }
    xr.Dataset(variables).to_netcdf(tmp_path / "buoy.nc")
    record = read_record(tmp_path / "buoy.nc", start=25)
    assert record.dt == 0.78125 and np.array_equal(record.elevation, PROBES[0, 32:])
    assert record.start.timestamp() == pytest.approx(1_600_000_000 - 133.3 + 25, abs=1e-3)


def test_a_rate_in_an_attribute(tmp_path):
    xr = pytest.importorskip("xarray")
    eta = ("n", 100 * PROBES[0], {"units": "centimeters"})
    xr.Dataset({"eta": eta}, attrs={"sampling_frequency": 4}).to_netcdf(tmp_path / "a.nc")
    record = read_record(tmp_path / "a.nc")
    assert record.dt == 0.25 and record.elevation == pytest.approx(PROBES[0])


@pytest.mark.parametrize("header", ["t,g1\n", ""])
def test_times_that_run_out_in_a_file_that_is_read_in_pieces(save, monkeypatch, header):
    for name, size in (("_HEAD_BYTES", 800), ("_BLOCK_BYTES", 400), ("_TAIL_BYTES", 100)):
        monkeypatch.setattr(f"wavecore.io._tables.blocks.{name}", size)
    record = read_record(save(table([*TIME[:100], *[""] * 200], header)), dt=0.25)
    assert np.array_equal(record.elevation, PROBES[0])


@pytest.mark.parametrize("count", [2, 3])
def test_a_lone_matrix_of_probes_as_narrow_as_wec_sim_s(mat, count):
    probes = np.cos(TIME + np.arange(count)[:, None])
    assert np.array_equal(read_record(mat(eta=probes.T), dt=0.25).elevation, probes)
