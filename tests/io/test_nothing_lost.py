"""Nothing is dropped, merged or guessed unseen, and every option is honoured or refused."""

import warnings

import netCDF4
import numpy as np
import pandas as pd
import pytest
import xarray
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import wavecore as wc
from tests.io.samples import BUOY, DATAWELL, RECORD, SPECTRA
from wavecore.io import from_xarray, read_buoy, read_record, read_sea_states, read_spectra

ETA = np.round(np.sin(np.arange(40.0)), 4)


def warns(text):
    return pytest.warns(wc.WaveWarning, match=text)


def table(header, *columns):
    rows = zip(*columns, strict=True)
    return header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


def hourly(header, *rows):
    times = pd.date_range("2024-01-13", periods=len(rows), freq="h")
    return table("time," + header, times, rows)


@given(st.lists(st.integers(0, 30), min_size=8, max_size=20))
def test_rows_in_equal_rows_out_plus_rows_reported(save, hours):
    times = pd.Timestamp("2024-01-13") + pd.to_timedelta(hours, "h")
    path = save(table("time,Hs,Tp", times, [1 + h / 10 for h in hours], [9] * len(hours)))
    for read in (read_buoy, read_sea_states):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            found = read(path)
        repeated = found.attrs["report"].get("repeated times", 0)
        assert len(found) + repeated == len(hours) and (caught or not repeated)
        assert hours == sorted(hours) or found.attrs["report"]


@given(
    st.sampled_from(
        [("m", 1), ("cm", 100), ("mm", 1000), ("ft", 1 / 0.3048), ("inch", 1 / 0.0254)]
    ),
    st.sampled_from(
        [("s", 1), ("ms", 1000), ("min", 1 / 60), ("h", 1 / 3600), ("days", 1 / 86400)]
    ),
    st.sampled_from(["{} ({})", "{}_{}", "{} [{}]", "{} in {}"]),
)
def test_a_change_of_unit_changes_nothing(save, length, time, style):
    header = f"{style.format('time', time[0])},{style.format('eta', length[0])}"
    record = read_record(save(table(header, np.arange(40) / 4 * time[1], ETA * length[1])))
    assert record.dt == pytest.approx(0.25, rel=1e-9)
    assert_allclose(record.elevation, ETA, atol=1e-12)


@pytest.mark.parametrize("header", ["TimeMs,EtaCm", "t_ms,wg_cm_2", "elapsed_ms,eta (cm) fore"])
def test_units_inside_names(save, header):
    record = read_record(save(table(header, np.arange(40) * 250, ETA * 100)))
    assert record.dt == 0.25 and record.elevation == pytest.approx(ETA)


@pytest.mark.parametrize(
    ("header", "time", "scale", "message", "option"),
    [
        (",eta", np.arange(40), 1, "may count the rows.*dt=", {"dt": 0.25}),
        ("frame,eta", np.arange(500, 540), 1, "may count the rows.*dt=", {"dt": 0.25}),
        ("time,eta", np.arange(40) * 250, 1, "no unit.*dt=", {"dt": 0.25}),
        ("t,eta", 739000 + np.arange(40) / 345600, 1, "no unit.*dt=", {"dt": 0.25}),
        ("x (m),eta", np.arange(40) / 8, 1, "dt=", {"dt": 0.25, "columns": "eta"}),
        ("t,eta_in", np.arange(40) / 4, 1 / 0.0254, "unit or a word.*units=", {"units": "in"}),
    ],
)
def test_a_guess_is_a_question_with_an_answer(save, header, time, scale, message, option):
    path = save(table(header, time, ETA * scale))
    with pytest.raises(ValueError, match=message):
        read_record(path)
    record = read_record(path, **option)
    assert record.dt == 0.25 and record.elevation == pytest.approx(ETA)


def test_a_matlab_datenum(save):
    record = read_record(save(table("datenum,eta", 739000 + np.arange(40) / 345600, ETA)))
    assert (record.dt, record.start) == (0.25, pd.Timestamp("2023-04-24", tz="UTC"))


def test_a_model_s_motion_is_not_the_wave(save):
    columns = np.arange(40) / 4, ETA, ETA / 3, ETA / 9
    with warns(r"not read \(Surge\[m\], Heave\[m\]\)"):
        record = read_record(save(table("time[s],WaveA[m],Surge[m],Heave[m]", *columns)))
    assert record.names == ("WaveA",)
    with pytest.raises(ValueError, match="body's motions.*columns="):
        read_record(save(table("time[s],Pitch[deg],Surge[m],Heave[m]", *columns)))
    with warns(r"not read \(temperature, battery\)"):
        assert read_record(save(table("t,fore,temperature,battery", *columns))).names == ("fore",)


@pytest.mark.parametrize("mark", [-9999.9, -999.999, -99, -32767, 65535, 9.96921e36])
@pytest.mark.parametrize("suffix", [".csv", ".npy"])
def test_missing_marks_in_records(save, mark, suffix):
    values = np.where(np.arange(40) == 7, mark, ETA)
    path = save(table("eta", values), "a" + suffix)
    if suffix == ".npy":
        np.save(path, values.astype(np.float32))
    with warns("missing marks: 1"):
        assert np.flatnonzero(np.isnan(read_record(path, dt=1).elevation)).tolist() == [7]


def test_a_wave_of_nines_is_no_mark(save):
    assert read_record(save(table("eta", [*ETA * 4, 9.9])), dt=1).elevation[-1] == 9.9


def test_missing_marks_in_other_units(save):
    with warns("missing marks in wind_speed: 1, missing marks in wave_height: 1"):
        found = read_buoy(save(hourly("WVHT (ft),WSPD (mph)", "3.3,10", "99.00,99.0", "3.6,12")))
    assert found.iloc[1].isna().all()


@pytest.mark.parametrize("probes", [1, 2])
def test_empty_rows_keep_their_place_without_times(save, probes):
    lines = [",".join([str(value)] * probes) for value in ETA]
    lines[5:8] = ["," * (probes - 1)] * 3
    with warns(f"left as NaN: {3 * probes}"):
        record = read_record(save("\n".join([",".join("ab"[:probes]), *lines, ""])), dt=1)
    assert np.atleast_2d(record.elevation)[0, 8:] == pytest.approx(ETA[8:])


def test_rows_that_are_commented_out_are_counted(save):
    with warns("rows commented out: 1"):
        read_record(save(RECORD.replace("0.50,", "# 0.50,", 1)))


def test_hours_of_occurrence_are_no_time(save):
    with warns("not as times, as they do not ascend"):
        states = read_sea_states(save("Hs,Tp,Time (h)\n1,6,900\n3,8,10\n4,9,10\n8,13,10\n"))
    assert states.to_numpy().tolist() == [[1, 6, 900], [3, 8, 10], [4, 9, 10], [8, 13, 10]]
    states = read_sea_states(save("Hs,T\n2,9\n1,6\n3,9\n1.5,6\n"), columns={"tp": "T"})
    assert states["hs"].tolist() == [2, 1, 3, 1.5]


def test_elapsed_times_of_states(save):
    rows = "\n0,1,6\n3,2,7\n6,5,10\n"
    assert read_sea_states(save("time_h,Hs,Tp" + rows)).index.tolist() == [0, 10800, 21600]
    with warns("need a unit, given with units="):
        read_sea_states(path := save("time,Hs,Tp" + rows))
    assert read_sea_states(path, units={"time": "h"}).index[-1] == 21600
    path = save(
        "% Time hs tp\n% [ ] [m] [sec]\n20210301.000000 1 8\n"
        "20210301.060000 2 9\n20210302.000000 3 10\n"
    )
    for units in (None, {"time": "s"}):
        assert np.ptp(read_sea_states(path, units=units).index) == pd.Timedelta(hours=24)


@pytest.mark.parametrize("read", [read_buoy, read_sea_states])
def test_rows_that_share_a_date(save, read):
    rows = "".join(f"2024-01-{d},{h},{1 + h / 4},9\n" for d in (13, 14) for h in range(24))
    assert len(read(save("Date,Hour,Hs,Tp\n" + rows))) == 48
    with pytest.raises(ValueError, match="2 of its 2 times have several rows that differ"):
        read(path := save("Date,Mooring,Hs,Tp\n" + rows))
    with pytest.raises(ValueError, match="the stations are 0, 1, 10.*station="):
        read(path, columns={"station": "Mooring"})
    assert read(path, columns={"station": "Mooring"}, station="4").iloc[0].dropna().tolist() == [
        2,
        9,
    ]


def test_thousands_among_decimal_commas(save):
    path = save("Hs (m);Tp (s);hours\n0,5;6,0;3.000\n1,0;6,5;2.770\n1,5;7,0;470\n")
    with pytest.raises(ValueError, match="'3.000'.*decimal="):
        read_sea_states(path)
    assert read_sea_states(path, decimal=",")["hours"].tolist() == [3000, 2770, 470]


def test_depth_and_direction_of_states(save):
    states = read_sea_states(save("Hs,Tp,Water depth (ft),Direction (degT)\n1,8,100,180\n"))
    assert states[["depth", "direction"]].iloc[0].tolist() == pytest.approx([30.48, 90])
    assert wc.monte_carlo(states, duration=99, dt=0.5, realizations=1).attrs["depth"] == 30.48


def test_longer_names_and_columns_left_unread(save):
    header = "10m wind speed,Significant wave height,Wave peak period,Swell peak period"
    with warns(r"not read \(Swell peak period\)"):
        found = read_buoy(save(hourly(header, "8,2,9,14")))
    assert found.iloc[0].dropna().tolist() == [8, 2, 9]
    with warns(r"not read \(WSPD\)"):
        assert read_buoy(save(hourly("VCAR,WSPD,WSPD", "2,6,6.2"))).iloc[0, :2].tolist() == [6, 2]


def test_other_kinds_of_period(save):
    path = save(hourly("hs,fp", "2,0.1", "2,0.125"))
    for columns in (None, {"tp": "fp"}):
        assert read_sea_states(path, columns=columns)["tp"].tolist() == [10, 8]
    with warns("too steep to exist"):
        read_sea_states(save(hourly("hs,tp", "2,0.1")))
    path = save(hourly("significant_wave_height_0,energy_period_0", "2,10", "2,10"))
    flux = wc.resource.station_summary(read_buoy(path))["sea_state_flux"]
    assert flux == pytest.approx(19_611, abs=1)
    with warns("values of energy_period taken as peak_period"):
        read_sea_states(path, columns={"tp": "energy_period_0"})


def test_files_are_not_merged_by_their_names(cli, tmp_path):
    for site, hs in (("north", 1), ("south", 5)):
        (tmp_path / site).mkdir()
        (tmp_path / site / "part1.csv").write_text(hourly("Hs,Tp", f"{hs},8", f"{hs},9"))
    stations = cli.json("buoy north/part1.csv south/part1.csv")["stations"]
    assert [each["wave_height"] for each in stations] == [1, 5]
    (tmp_path / "part2.csv").write_text(hourly("Hs,Tp", "1,8").replace("13", "14"))
    assert len(read_buoy(["north/part1.csv", "part2.csv"])) == 3


def test_probes_keep_their_identity(save, tmp_path):
    names, values = ["x", "z", "gauge (fore)"], np.outer([1, 2, 3], ETA)
    for suffix in ("csv", "nc"):
        wc.io.write_record(tmp_path / f"a.{suffix}", values, dt=0.25, names=names)
        assert list(read_record(tmp_path / f"a.{suffix}").names) == names
    with xarray.open_dataset(tmp_path / "a.nc") as data:
        data.isel(probe=[2, 0]).to_netcdf(tmp_path / "b.nc")
        data.isel(probe=1).to_netcdf(tmp_path / "c.nc")
    assert read_record(tmp_path / "b.nc", columns="x").elevation == pytest.approx(ETA)
    assert read_record(tmp_path / "c.nc").names == ("z",)
    assert read_record(save(DATAWELL, "a.raw"), columns=2).elevation.tolist() == [-0.67, 0.12, 1.5]


@pytest.mark.parametrize(
    ("first", "step", "units", "calendar", "start"),
    [
        (738000, 1 / 345600, "days since 0001-01-01", "standard", "2021-07-28"),
        (20000, 1 / 345600, "days since 1950-01-01", "noleap", "2004-10-18"),
        (0, 25e7, "nanoseconds since 2024-01-01", "proleptic_gregorian", "2024-01-01"),
    ],
)
def test_netcdf_times_and_units(tmp_path, first, step, units, calendar, start):
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as data:
        data.createDimension("time", 40)
        time, eta = (data.createVariable(name, "f8", ("time",)) for name in ("time", "elevation"))
        time.units, time.calendar, eta.units = units, calendar, "cm"
        time[:], eta[:] = first + np.arange(40) * step, ETA
    record = read_record(tmp_path / "a.nc", units="mm")
    assert (record.dt, record.start) == (0.25, pd.Timestamp(start, tz="UTC"))
    assert record.elevation == pytest.approx(ETA / 1000)


def test_units_of_a_labelled_spectrum(sea):
    array = wc.io.to_xarray(sea.spread(wc.spectra.cos2s(10)))
    line, hm0 = array.sum("dir") * 5, from_xarray(array).hm0
    for unit, scale in (("cm2/Hz", 1e4), ("ft^2 s", 0.3048**-2), ("(meter * meter)/Hz", 1)):
        assert from_xarray((line * scale).assign_attrs(units=unit)).hm0 == pytest.approx(hm0)
    radians = (array * 180 / np.pi).assign_coords(dir=np.radians(array.dir.values))
    assert from_xarray(radians.assign_attrs(units="m2 s rad-1")).hm0 == pytest.approx(hm0)
    for doubtful, message in (
        (radians.assign_attrs(units="m2 s"), "radians or degrees"),
        (line.assign_attrs(units="dB(m2 s)"), "not a known one"),
        (line.assign_attrs(units="m2 s degree-1"), "has no directions"),
    ):
        with pytest.raises(ValueError, match=message):
            from_xarray(doubtful)


def test_a_table_s_own_band_widths_and_missing_spectra(save):
    assert read_spectra(save("f,S,df\n0.1,1,0.01\n0.12,1,0.03\n"))[0].tm01 == pytest.approx(
        8.695652
    )
    with warns("missing spectra: 1"):
        read_spectra(save(SPECTRA))


def test_options_that_a_file_has_no_use_for(save, tmp_path):
    np.save(tmp_path / "a.npy", ETA)
    wc.io.write_record(tmp_path / "force.csv", ETA, dt=1, unit="N")
    for call, message in (
        (lambda: read_record(tmp_path / "a.npy", dt=1, time="t"), "time is 't', but a .npy"),
        (lambda: read_record(tmp_path / "force.csv", units="cm"), "is in 'N'"),
        (lambda: read_buoy(save(BUOY), sheet="Data"), "not a workbook"),
        (lambda: read_spectra(save(SPECTRA), units={"density": "cm2/Hz"}), "an NDBC file"),
        (lambda: read_sea_states(save("hs,tp\n1,8\n"), station="M2"), "no column names"),
    ):
        with pytest.raises(ValueError, match=message):
            call()


def test_real_users_files(data):
    with warns("columns not read"):
        basin = read_record(data / "users/model_test_data.dat")
    assert 4 * basin.elevation.std(axis=1) == pytest.approx([2.31307, 3.48945, 2.76894], abs=1e-5)
    summary = wc.resource.station_summary(read_buoy(data / "users/wpto_multiparm.csv"))
    assert summary["sea_state_flux"] == pytest.approx(37_340, abs=10)
