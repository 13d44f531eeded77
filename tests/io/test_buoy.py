import json
import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import wavecore as wc
from tests.io.samples import ERDDAP, LOGGER, NDBC, OLD_NDBC, REALTIME_NDBC
from wavecore.io import read_buoy, read_buoys, read_sea_states

NAN, KNOT = np.nan, 1852 / 3600
HEADER, UNITS, *ROWS = NDBC.splitlines(keepends=True)


@pytest.mark.parametrize(
    "text",
    [
        NDBC,
        OLD_NDBC,
        REALTIME_NDBC,
        NDBC.replace("#", ""),
        NDBC.replace(UNITS, ""),
        NDBC.replace("#YY ", "YYYY").replace(UNITS, ""),
        re.sub(" +", ",", NDBC),
    ],
)
def test_ndbc_layouts(save, text):
    record = read_buoy(save(text, "44005h1999.txt"))
    assert record.index.equals(pd.date_range("1998-12-31 23:00", periods=3, freq="h", tz="UTC"))
    names = [
        "wind_speed",
        "wave_height",
        "mean_period",
        "peak_period",
        "wind_direction",
        "pressure",
    ]
    expected = [
        [5, 1.5, 5, 8, 171, 99900],
        [7.5, NAN, NAN, NAN, 0, NAN],
        [NAN, 2.25, 6, 9, NAN, 101000],
    ]
    assert_allclose(record[names], expected)
    assert record.attrs == {"station": "44005", "report": {}}


def test_rows_that_gain_a_field_but_not_a_row_that_loses_one(save):
    late = [row.replace("1999", "2000") for row in ROWS[1:]]
    early = [row.removesuffix(" 99.00\n") + "\n" for row in ROWS]
    assert len(read_buoy(save("".join([HEADER, *early, *late])))) == 5
    with pytest.raises(ValueError, match="line 3 has 17 fields"):
        read_buoy(save("".join([HEADER, ROWS[0], ROWS[1].replace(" 7.5", ""), ROWS[2], *late])))


def test_repairs_are_counted_and_files_join(save):
    calm = ROWS[2].replace("2.25  9.00", "0.00  0.00").replace("01 01 01", "01 01 02")
    first = save("".join([HEADER, ROWS[1], ROWS[0], ROWS[0], calm]), "44005h1998.txt")
    with pytest.warns(wc.WaveWarning, match="steps back in time: 1, repeated times: 3"):
        record = read_buoy([first, save(NDBC, "44005h1999.txt")])
    assert record.index.is_monotonic_increasing and len(record) == 4
    assert record.attrs["report"] == {
        "peak_period values of 0": 1,
        "steps back in time": 1,
        "repeated times": 3,
        "wave heights of 0, kept": 1,
    }
    with pytest.raises(ValueError, match="42040, 44005"):
        read_buoy([first, save(NDBC, "42040h1999.txt")])


def test_irish_layouts(save):
    record = read_buoy(save(ERDDAP), station="M2")
    assert_allclose(record.iloc[:, :3], [[10 * KNOT, 1.5, 5], [18 * KNOT, NAN, NAN]])
    names, units, *rows = (line.split(",") for line in ERDDAP.splitlines())
    rows = [row[:3] + [None if v == "NaN" else float(v) for v in row[3:]] for row in rows]
    table = {"columnNames": names, "columnUnits": [u or None for u in units], "rows": rows}
    assert_frame_equal(read_buoy(save(json.dumps({"table": table})), station="M2"), record)
    with pytest.warns(wc.WaveWarning, match=r"columns not read \(qc_ind, windsp_1\)"):
        logger = read_buoy(save(LOGGER))
    assert_frame_equal(logger.iloc[:, :2], record.iloc[:, :2])
    assert logger.attrs["station"] == "M2" and logger["peak_period"].iloc[0] == 7


def test_sea_states(save):
    assert read_sea_states(save("Hs (cm),Tp,hours\n99,8,100\n")).iloc[0].tolist() == [0.99, 8, 100]
    assert read_sea_states(save("time (h),Hs,Tp\n1,2,8\n0,1,7\n"))["hs"].to_dict() == {
        0: 1,
        3600: 2,
    }


@pytest.mark.filterwarnings("ignore::wavecore.WaveWarning")
def test_every_real_file_against_its_index_entry(data):
    entries = pd.read_csv(data / "INDEX.tsv", sep="\t", index_col="file")["description"]
    checked = 0
    for name, text in entries.items():
        counts = re.search(r"valid WSPD=(\d+) WVHT=(\d+)|'windsp': (\d+), 'hm0': (\d+)", text)
        if counts and not re.search(r"[1-9]\d* duplicate", text):
            found = read_buoy(data / name)[["wind_speed", "wave_height"]].count()
            assert found.tolist() == [int(n) for n in counts.groups() if n], name
            checked += 1
    assert checked >= 25
    with pytest.raises(ValueError, match="continuous-winds"):
        read_buoy(data / "ndbc/46002c2016.txt")


@pytest.mark.filterwarnings("ignore::wavecore.WaveWarning")
def test_real_erddap_forms_agree(data):
    (dump,), (book,) = data.glob("irish/*.json"), data.glob("irish/*.xlsx")
    whole = read_buoy(data / "irish/IWBNetwork_5_years.csv")["wind_speed"]
    for part in (read_buoy(dump, station="M2"), read_buoy(book)):
        assert_allclose(part["wind_speed"], whole[part.index], atol=1e-3)


def test_every_station_of_several_files_is_read_at_once(save):
    early = save("station,time,WVHT\nB,2020-01-01T00:00,2.5\nA,2020-01-01T00:00,1.5\n", "early.csv")
    late = save("station,time,WVHT\nB,2020-01-01T01:00,2.7\n", "late.csv")
    unnamed = save("time,WVHT\n2020-01-01T02:00,0.5\n", "pier.csv")
    steps = []
    stations = read_buoys([late, early, unnamed], progress=steps.append)
    heights = [(name, table["wave_height"].tolist()) for name, table in stations.items()]
    assert heights == [("A", [1.5]), ("B", [2.5, 2.7]), ("pier", [0.5])]
    assert steps == [1, 1, 1]
    assert_frame_equal(stations["A"], read_buoy(early, station="A"))
    assert stations["A"].attrs == {"station": "A", "report": {}}
    only = read_buoys([early, unnamed], station="B")
    assert list(only) == ["B"] and only["B"]["wave_height"].tolist() == [2.5, 0.5]
    with pytest.raises(ValueError, match="the stations are A, B, not C"):
        read_buoys(early, station="C")


def test_a_bad_file_or_station_stops_the_others_only_without_on_error(save):
    rows = "A,2020-01-01T00:00,1.5\nB,2020-01-01T00:00,2.5\nB,2020-01-01T00:00,3.5\n"
    clashing = save("station,time,WVHT\n" + rows, "clashing.csv")
    bad = save("a,b\n1,2\n", "bad.csv")
    with pytest.raises(ValueError, match="bad.csv: it has no column of wind"):
        read_buoys([bad, clashing])
    failed = {}
    assert list(read_buoys([bad, clashing], on_error=failed.__setitem__)) == ["A"]
    assert list(failed) == [str(bad), "B"]
    assert str(failed["B"]).startswith("station B: 1 of its 1 times")
