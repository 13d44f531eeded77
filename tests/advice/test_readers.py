"""The advice of the readers of tables, buoys, sea states and spectra, and of their commands."""

import math

import numpy as np
import pandas as pd
import pytest

import wavecore as wc
from tests.advice import advises, command_advises, warns_to
from tests.io import samples
from wavecore.io import read_buoy, read_record, read_sea_states, read_spectra

KNOT = 1852 / 3600
DAYS = ("2024-03-14", "2024-03-15")


def daily(header, first, second):
    return f"{header}\n{DAYS[0]},{first}\n{DAYS[1]},{second}\n"


def heights(path, **options):
    return read_buoy(path, **options)["wave_height"].tolist()


def times(table):
    return [f"{time:%Y-%m-%d %H:%M}" for time in table.index]


# Columns and units


def test_the_time_column(save):
    path = save("hs,serial\n1.5,45365\n2.5,45366\n")
    with advises("as time=1-6 if a date fills six"):
        read_buoy(path)
    assert times(read_buoy(path, columns={"time": "serial"})) == [f"{day} 00:00" for day in DAYS]
    path = save("Tag,Monat,Jahr,Std,Min,Sek,hs\n14,3,2024,9,20,0,1.5\n14,3,2024,9,47,0,2.5\n")
    with advises("as time=1-6 if a date fills six"):
        read_buoy(path)
    buoy = read_buoy(path, columns={"time": "1-6"})
    assert times(buoy) == ["2024-03-14 09:20", "2024-03-14 09:47"]


def test_the_column_of_waves(save):
    path = save(daily("time,Welle (cm)", 150, 250))
    with advises("it has no column of wind speed or wave height"):
        read_buoy(path)
    assert heights(path, columns={"wave_height": "Welle"}) == [1.5, 2.5]


def test_one_of_two_columns(save):
    path = save(daily("time,Hs,Hm0", "1,1.5", "2,2.5"))
    with advises("; choose with columns="):
        read_buoy(path)
    with pytest.warns(wc.WaveWarning, match=r"not read \(Hs\)"):
        assert heights(path, columns={"wave_height": "Hm0"}) == [1.5, 2.5]


def test_the_period_of_sea_states(save):
    path = save("hs,Periode\n1,7\n2,9\n")
    with advises("); name it with columns="):
        read_sea_states(path)
    assert read_sea_states(path, columns={"te": "Periode"})["te"].tolist() == [7, 9]


def test_a_wind_that_may_be_in_knots(save):
    path = save(daily("time,WindSpeed,Gust", "10,15", "20,30"))
    with advises("in knots; give it with units="):
        read_buoy(path)
    first = read_buoy(path, units={"wind_speed": "knots"}).iloc[0]
    assert (first["wind_speed"], first["wind_gust"]) == pytest.approx((10 * KNOT, 15 * KNOT))


@pytest.mark.parametrize(
    ("header", "unit", "metres", "refusal"),
    [
        ("hs", "cm", 0.01, lambda: advises("if it is in cm or mm, say so with units=")),
        ("hs (Zoll)", "in", 0.0254, lambda: advises("); give the right one with units=")),
        ("wave_in", "in", 0.0254, lambda: advises("may be a unit or a word; give the unit")),
    ],
)
def test_the_unit_of_a_height(save, header, unit, metres, refusal):
    path = save(daily(f"time,{header}", 150, 250))
    with refusal():
        read_buoy(path, columns={"wave_height": 2})
    found = heights(path, columns={"wave_height": 2}, units={"wave_height": unit})
    assert found == pytest.approx([150 * metres, 250 * metres])


def test_the_unit_of_a_history(save):
    path = save("time,hs,tp\n0,1,7\n3,2,9\n")
    with warns_to("they need a unit, given with units="):
        read_sea_states(path)
    assert read_sea_states(path, units={"time": "h"}).index.tolist() == [0, 3 * 3600]


# Stations


def test_a_station_in_a_column(save):
    path = save(f"station,time,hs\nA,{DAYS[0]},1.5\nB,{DAYS[0]},2.5\n")
    for station in (None, "C"):
        with advises("; choose one with station="):
            read_buoy(path, station=station)
    assert heights(path, station="B") == [2.5]


def test_stations_under_an_unknown_header(save):
    path = save(f"Mooring,time,hs\nA,{DAYS[0]},1.5\nB,{DAYS[0]},2.5\n")
    with advises("name the station's or the time's column with columns="):
        read_buoy(path)
    assert heights(path, columns={"station": "Mooring"}, station="B") == [2.5]


def test_times_that_lack_their_hour(save):
    rows = "".join(f"{DAYS[0]},{DAYS[0]} 0{hour}:00,{hour}\n" for hour in (1, 2))
    path = save("date,measured,hs\n" + rows)
    with advises("name the station's or the time's column with columns="):
        read_buoy(path)
    with pytest.warns(wc.WaveWarning, match=r"not read \(date\)"):
        buoy = read_buoy(path, columns={"time": "measured"})
    assert times(buoy) == ["2024-03-14 01:00", "2024-03-14 02:00"]


def netcdf(folder, name, values, **coords):
    xr = pytest.importorskip("xarray")
    pytest.importorskip("netCDF4")
    variables = {each: (list(coords), values) for each in name.split()}
    xr.Dataset(variables, coords).to_netcdf(folder / "file.nc")
    return folder / "file.nc"


def test_a_station_in_netcdf(tmp_path):
    path = netcdf(tmp_path, "hs", [[1.0, 2], [3, 4]], time=pd.to_datetime(DAYS), site=["A", "B"])
    with advises("; choose one with station="):
        read_buoy(path)
    assert heights(path, station="B") == [2, 4]


def test_a_point_of_a_grid(tmp_path):
    grid = np.arange(1.0, 13).reshape(2, 2, 3)
    path = netcdf(tmp_path, "hs", grid, time=pd.to_datetime(DAYS), lat=[50, 51], lon=[0, 358, 359])
    with advises("; choose a point with near="):
        read_buoy(path)
    assert heights(path, near=(50.9, -2.1)) == [5, 11]


SWAN = """\
SWAN   1
LOCATIONS
     2
 0.0 0.0
 100.0 0.0
AFREQ
     3
 0.10
 0.11
 0.12
QUANT
     3
VaDens
m2/Hz
 -99
NDIR
degr
 -999
DSPRDEGR
degr
 -9
LOCATION     1
 1.0 270 20
 2.0 270 20
 1.0 270 20
LOCATION     2
 4.0 270 20
 8.0 270 20
 -0.9900E+02 -999.0 -9.0
"""


def test_a_station_of_swan(save):
    path = save(SWAN, "two.sp1")
    with advises("; choose one with station="):
        read_spectra(path)
    with pytest.warns(wc.WaveWarning, match=r"not read \(mean direction, spread\)"):
        sea = read_spectra(path, station=2)[0]
    assert sea.hm0 == pytest.approx(4 * math.sqrt(12 * 0.01))


# Dates


def test_the_order_of_day_and_month(save):
    path = save("date,hs\n01/02/2024,1\n01/03/2024,2\n")
    with advises("first; say which with dayfirst="):
        read_buoy(path)
    assert times(read_buoy(path, dayfirst=True)) == ["2024-02-01 00:00", "2024-03-01 00:00"]
    assert times(read_buoy(path, dayfirst=False)) == ["2024-01-02 00:00", "2024-01-03 00:00"]


def test_dates_in_both_orders(save):
    path = save("date,hs\n13/01/2024,1\n01/14/2024,2\n01/02/2024,3\n")
    with advises("say how to read those that could be either with dayfirst="):
        read_buoy(path)
    with pytest.warns(wc.WaveWarning, match="dates in the other order: 1"):
        buoy = read_buoy(path, dayfirst=True)
    assert times(buoy) == ["2024-01-13 00:00", "2024-01-14 00:00", "2024-02-01 00:00"]


def test_an_ambiguous_zone(save):
    path = save("time,hs\n2024-03-14 12:00 IST,1\n2024-03-14 13:00 IST,2\n")
    with advises("is unknown or ambiguous; give it with timezone="):
        read_buoy(path)
    assert times(read_buoy(path, timezone="+05:30")) == ["2024-03-14 06:30", "2024-03-14 07:30"]


def test_uneven_times(save):
    time = np.cumsum([0, 1, 1, 1.4, 1, 0.6, 1, 1.5, 1, 1])
    path = save("time (s),eta\n" + "".join(f"{t:.1f},{t / 10:.2f}\n" for t in time))
    with advises("gaps='interpolate' resamples it"):
        read_record(path)
    with pytest.warns(wc.WaveWarning, match="resampled"):
        record = read_record(path, gaps="interpolate")
    np.testing.assert_allclose(record.elevation, np.arange(9) * record.dt / 10, atol=1e-9)


# Decimal marks and sheets


def test_one_number_or_two_columns(save):
    path = save("1,25\n2,50\n-1,75\n")
    with advises("could be one number or two columns; say which mark"):
        read_record(path, dt=1)
    assert read_record(path, dt=1, decimal=",").elevation.tolist() == [1.25, 2.5, -1.75]


@pytest.mark.parametrize(
    "text",
    ["hs\ttp\thours\n1\t7\t1,500\n2\t9\t2,250\n", "hours\nHs/Tp;7;9\n1;1,500;0\n2;0;2,250\n"],
    ids=["list", "matrix"],
)
@pytest.mark.parametrize(("decimal", "hours"), [(".", [1500, 2250]), (",", [1.5, 2.25])])
def test_decimals_or_thousands(save, text, decimal, hours):
    path = save(text)
    with advises("could mark decimals or thousands; say which mark"):
        read_sea_states(path)
    assert read_sea_states(path, decimal=decimal)["hours"].tolist() == hours


@pytest.mark.parametrize(("decimal", "hours"), [(",", [1200, 300]), (".", [1.2, 300])])
def test_a_dot_among_the_counts_of_a_matrix(save, decimal, hours):
    path = save("hours\nHs/Tp;7;9\n1;1.200;0\n2;0;300\n")
    with advises("could mark decimals or thousands; say which mark"):
        read_sea_states(path)
    assert read_sea_states(path, decimal=decimal)["hours"].tolist() == hours


def test_thousands_among_decimal_commas(save):
    path = save("hs;tp;hours\n1,5;7;3.000\n2,5;9;800\n")
    with advises("confirm the comma with decimal="):
        read_sea_states(path)
    assert read_sea_states(path, decimal=",")["hours"].tolist() == [3000, 800]


def test_a_sheet(tmp_path):
    pytest.importorskip("openpyxl")
    path = tmp_path / "sites.xlsx"
    with pd.ExcelWriter(path) as book:
        for name, hs in (("North", [1, 2]), ("South", [3, 4])):
            pd.DataFrame({"time": DAYS, "hs": hs}).to_excel(book, sheet_name=name, index=False)
    with advises("choose one that has data with sheet="):
        read_buoy(path)
    assert heights(path, sheet="South") == [3, 4]


def test_the_sides_of_a_matrix(save):
    path = save(",1,2\n7,40,0\n9,0,60\n")
    with advises("as hs=rows and tp=columns, or te or tz"):
        read_sea_states(path)
    states = read_sea_states(path, columns={"hs": "columns", "te": "rows"})
    assert states.to_dict("list") == {"hs": [1, 2], "te": [7, 9], "probability": [0.4, 0.6]}


# Spectra. Densities of 1, 2 and 1 m²/Hz in bands of 0.01 Hz have an Hm0 of 0.8 m.

BANDS = [0.1, 0.11, 0.12]


def test_the_columns_of_a_spectrum(save):
    path = save("a (rad/s),b\n0.60,1\n0.61,2\n0.62,1\n")
    with advises("; name them with columns="):
        read_spectra(path)
    sea = read_spectra(path, columns={"frequency": "a", "density": "b"})[0]
    assert (sea.hm0, sea.tm01) == pytest.approx((0.8, math.tau / 0.61))


def test_the_variable_of_densities(tmp_path):
    path = netcdf(tmp_path, "measured modelled", [1.0, 2, 1], freq=BANDS)
    with advises("in a file, name it with columns="):
        read_spectra(path)
    assert read_spectra(path, columns={"density": "measured"})[0].hm0 == pytest.approx(0.8)


def test_the_unit_of_densities(tmp_path):
    xr = pytest.importorskip("xarray")
    pytest.importorskip("netCDF4")
    density = xr.DataArray([1e4, 2e4, 1e4], {"freq": BANDS}, name="efth", attrs={"units": "?"})
    density.to_netcdf(tmp_path / "sea.nc")
    with advises("set its `units`, or for a file give it with units="):
        read_spectra(tmp_path / "sea.nc")
    sea = read_spectra(tmp_path / "sea.nc", units={"density": "cm2/Hz"})[0]
    assert sea.hm0 == pytest.approx(0.8)


def ndbc_files(save, names):
    """Densities, alpha1, alpha2, r1 and r2 of waves from 210°, which go towards 60°."""
    rows = ("1.00 2.00 1.00", "210 210 210", "210 210 210", "80 80 80", "50 50 50")
    header = "YYYY MM DD hh .100 .110 .120\n2020 01 15 12 "
    return [save(f"{header}{row}\n", name) for name, row in zip(names, rows, strict=True)]


NDBC_NAMES = [f"41013{letter}2020.txt" for letter in "wdijk"]


def test_a_file_of_directions(save):
    density, alpha1, *_ = ndbc_files(save, NDBC_NAMES)
    with advises("read the density file with directional="):
        read_spectra(alpha1)
    sea = read_spectra(density, directional=True)[0]
    assert (sea.hm0, sea.mean_direction) == pytest.approx((0.8, 60), rel=1e-3)


def test_directional_files_with_other_names(save):
    density, *others = ndbc_files(save, ["s.txt", "a1.txt", "a2.txt", "r1.txt", "r2.txt"])
    with advises("(alpha1, alpha2, r1, r2) with directional="):
        read_spectra(density, directional=True)
    sea = read_spectra(density, directional=others)[0]
    assert (sea.hm0, sea.mean_direction) == pytest.approx((0.8, 60), rel=1e-3)


# Models and the resource


def test_the_approximate_normalization():
    with advises("goes with hs and tp, not with fetch"):
        wc.spectra.jonswap(wind_speed=15, fetch=1e5, normalization="approximate")
    sea = wc.spectra.jonswap(hs=4, tp=10, normalization="approximate")
    at_peak = (1 - 0.287 * math.log(3.3)) * 5 / 16 * 4**2 * 10 * math.exp(-1.25) * 3.3
    assert sea(0.1) == pytest.approx(at_peak)


def test_the_bound_at_a_high_cutoff():
    with advises("Hz; pass asymptotic=False"):
        wc.resource.log_energy_bound(2, cutoff=1)
    # At γ = 2 the wave's spectrum is ω, whose integral up to Ω is Ω²/2.
    bound = wc.resource.log_energy_bound(2, cutoff=1, asymptotic=False)
    assert bound == pytest.approx(math.log(math.tau**2 / 2))


def test_a_gap_in_the_wind():
    wind = 50 + np.cumsum(np.random.default_rng(1).normal(size=400))
    wind[200] = (wind[199] + wind[201]) / 2
    with_gap = np.where(np.arange(400) == 200, np.nan, wind)
    with warns_to("bridge short gaps with longest_gap="):
        wc.sliding_levy_index(with_gap, window=256)
    bridged = wc.sliding_levy_index(with_gap, window=256, longest_gap=1)
    np.testing.assert_allclose(bridged, wc.sliding_levy_index(wind, window=256))


# Commands

SYNTH = "synth --duration 120 --dt 0.5 --seed 1 -o sea.npy"
HISTORY = "time (s),hs,tp\n0,2,8\n3600,3,9\n"


def synthesized(cli, words, *more):
    status, _, err = cli(f"{SYNTH} {words}", *more)
    assert status == 0, err
    return np.load("sea.npy")


def assert_follows_history(record, **settings):
    series = wc.SpectrumSeries.from_table([0, 3600], hs=[2, 3], tp=[8, 9])
    expected = wc.stream(series, dt=0.5, seed=1, **settings).read(0, 240)
    np.testing.assert_allclose(record, expected, atol=1e-6)


def test_a_command_without_a_sea(cli, save):
    with command_advises("describe the sea, with --hs and --tp") as lines:
        lines.append(cli.error("spectrum"))
    assert cli.json("spectrum --hs 4 --tp 10")["hm0"] == pytest.approx(4)
    path = save("f,S\n0.10,1\n0.11,2\n0.12,1\n")
    with command_advises("give --spectrum or a model with its parameters") as lines:
        lines.append(cli.error("spectrum --hs 4 --spectrum", path))
    assert cli.json("spectrum --spectrum", path)["hm0"] == pytest.approx(0.8)


@pytest.mark.filterwarnings("ignore::wavecore.WaveWarning")
def test_one_of_many_spectra(cli, save):
    path = save(samples.SPECTRA)
    with command_advises("; choose one with --at") as lines:
        lines.append(cli.error("spectrum --spectrum", path))
    with command_advises("--at and --directional go with --spectrum") as lines:
        lines.append(cli.error("spectrum --hs 4 --tp 10 --at 1996-01-15T13:00"))
    found = cli.json("spectrum --at 1996-01-15T13:00 --spectrum", path)
    assert found["hm0"] == pytest.approx(4 * math.sqrt(8 * 0.02))


def test_measured_or_chosen_directions(cli, save):
    path = ndbc_files(save, NDBC_NAMES)[0]
    with command_advises("--directional cannot go with --direction") as lines:
        lines.append(cli.error("spectrum --directional --direction 10 --spectrum", path))
    for flags, direction in (("--directional", 60), ("--direction 10 --spreading cos2s:8", 10)):
        found = cli.json(f"spectrum {flags} --spectrum", path)
        assert found["mean_direction"] == pytest.approx(direction, abs=0.1)


def test_states_or_spectra(cli, save):
    path = save(HISTORY)
    with command_advises("give --spectrum or --states, not both") as lines:
        lines.append(cli.error(SYNTH, "--states", path, "--spectrum", path))
    assert_follows_history(synthesized(cli, "--states", path))


def test_the_start_of_a_series(cli, save):
    path = save(samples.SPECTRA + "96 01 15 14   3.00   6.00   3.00\n")
    start = "--start 1996-01-15T13:00"
    with command_advises("--start goes with a series of spectra") as lines:
        lines.append(cli.error(f"{SYNTH} {start} --at 1996-01-15T13:00 --spectrum", path))
    with pytest.warns(wc.WaveWarning, match="missing spectra"):
        later = read_spectra(path)[1:]
    expected = wc.stream(later, dt=0.5, seed=1).read(0, 240)
    np.testing.assert_allclose(synthesized(cli, f"{start} --spectrum", path), expected, atol=1e-6)


def test_the_times_of_states(cli, save):
    path = save(HISTORY.replace("time", "since"))
    with command_advises("has no time column") as lines:
        lines.append(cli.error(SYNTH, "--states", path))
    assert lines[0].endswith("name it with --columns")
    assert_follows_history(synthesized(cli, "--columns time=since --states", path))


def test_states_in_one_depth(cli, save):
    path = save("time (s),hs,tp,depth\n0,2,8,20\n3600,3,9,21\n")
    with command_advises("remove the column, and give --depth") as lines:
        lines.append(cli.error(SYNTH, "--states", path))
    record = synthesized(cli, "--x 30 --depth 20.5 --states", save(HISTORY))
    assert_follows_history(record, x=30, depth=20.5)


def test_the_flags_for_the_order_of_dates(cli, save):
    path = save("time,hs,tp\n01/02/2024 00:00,2,8\n01/02/2024 01:00,3,9\n")
    with command_advises("with --dayfirst or --monthfirst") as lines:
        lines.append(cli.error(SYNTH, "--states", path))
    for flags in ("--dayfirst --start 2024-02-01", "--monthfirst --start 2024-01-02"):
        assert_follows_history(synthesized(cli, f"{flags} --states", path))
    with advises("with dayfirst="):
        read_sea_states(path)


@pytest.fixture
def station(save):
    time = pd.date_range("2024-01-01", periods=600, freq="h", name="time")
    wind = 30 + np.cumsum(np.random.default_rng(1).normal(0, 0.3, 600))
    return save(pd.DataFrame({"wspd": wind, "hs": 1.2, "te": 7.0}, time).to_csv())


def test_the_bins_of_a_scatter_table(cli, station):
    with command_advises("goes with --scatter") as lines:
        lines.append(cli.error("buoy --bins 1,2", station))
    assert cli("buoy --bins 1,2 --scatter table.csv", station)[0] == 0
    table = pd.read_csv("table.csv")
    assert table[["hs", "te"]].to_numpy().tolist() == [[1.5, 7]]


def test_the_window_of_a_sliding_index(cli, station):
    with command_advises("goes with --sliding") as lines:
        lines.append(cli.error("buoy --window 512h", station))
    assert cli("buoy --window 512h --sliding index.csv", station)[0] == 0
    last = wc.levy_index(pd.read_csv(station)["wspd"][-512:].to_numpy())
    assert pd.read_csv("index.csv")["gamma"].iloc[-1] == pytest.approx(last, rel=1e-5)
