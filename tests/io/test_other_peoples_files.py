import ast
import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

import wavecore as wc
from wavecore.io import read_buoy, read_record, read_sea_states, read_spectra

xr = pytest.importorskip("xarray")
pytestmark = pytest.mark.filterwarnings("ignore::wavecore.WaveWarning")
F, S = np.array([0.1, 0.11, 0.12]), np.array([1.0, 2, 1])  # Hm0 is 0.8 m
TIME = pd.date_range("2021-03-01", periods=2, freq="h")
WAVE = np.sin(np.arange(400) * np.pi / 10 + 0.3)
SWAN = "SWAN 1\nLOCATIONS\n2\n0 0\n5 5\nAFREQ\n3\n0.1\n0.11\n0.12\nQUANT\n1\nVaDens\nm2/Hz\n-99\n"
SWAN += "LOCATION 1\n1\n2\n1\nLOCATION 2\n4\n8\n4\n"
SPT = "\n".join(["1", "80", "9", "2.0E+0", "20", "15", "6", "0.1", "0.2", "0.3", "90", "60"])
SPT += (
    "".join(f"\n{f:.3f},{s / 2:.4E},250.0,30.0,0.1,2.0" for f, s in zip(F, S, strict=True)) + "\n"
)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    at, axes = {"time": TIME, "frequency": F}, ("time", "frequency", "latitude", "longitude")
    grid = S[None, :, None, None] * np.array([[1, 4], [9, 16]]) * np.ones((2, 1, 1, 1))
    xr.Dataset(
        {"ef": (axes, grid)}, at | {"latitude": [50, 51], "longitude": [350, 351]}
    ).to_netcdf("grid.nc")
    sites = {
        "efth": (("time", "site", "frequency"), [[S, 4 * S]] * 2),
        "name": ("site", ["A", "B"]),
    }
    xr.Dataset(sites, at).to_netcdf("sites.nc")
    two = {"a": (axes[:2], [S, S]), "b": (axes[:2], [4 * S, S], {"units": "furlongs"})}
    xr.Dataset(two, at).to_netcdf("unnamed.nc")
    logs = (
        np.log10(np.ones((3, 4)) * S[:, None] / (2 * np.pi)),
        {"units": "log10(m2 s rad-1 +1E-12)"},
    )
    around = {"frequency": F, "direction": [0.0, 90, 180, 270]}
    xr.Dataset({"efth": (tuple(around), *logs)}, around).to_netcdf("log.nc")
    height = {"units": "cm", "standard_name": "sea_surface_wave_significant_height"}
    bulk = {"H": (("TIME", "DEPTH"), [[np.nan, 100], [np.nan, 300]], height)}
    bulk |= {"hs": ("TIME", [7.0, 7]), "VTPK": ("TIME", [8.0, 10]), "TIME_QC": ("TIME", [1, 1])}
    xr.Dataset(bulk, {"TIME": TIME}).to_netcdf("bulk.nc")
    probes = {"up": ("t", 100 * WAVE, {"units": "cm"}), "down": ("t", -WAVE)}
    xr.Dataset(probes, {"t": np.arange(400) / 2}).to_netcdf("probes.nc")
    savemat("record.mat", {"run": {"eta": np.c_[WAVE, WAVE], "Fs": 2.0}})
    savemat("padded.mat", {"spectrumData": np.r_[np.c_[F, S], np.zeros((4, 2))]})
    savemat("named.mat", {"f": F, "S": S})
    for name, text in {
        "a.sp1": SWAN,
        "a.spt": SPT,
        "wide.csv": "Epoch Time,f_0,f_1,f_2,varianceDensity_0,varianceDensity_1,varianceDensity_2\n"
        "1600000000,0.1,0.11,0.12,1,2,1\n",
        "mixed.csv": "Date,Hs,Tp\n03/12/2015 23:00,1,8\n3/13/2015 0:00,2,8\n14/03/2016 00:00,3,8\n",
        "cm.csv": "time,Hs,Tp\n2020-01-01-05,100,8\n2020-01-01-06,300,8\n",
        "bare.csv": ",6,8\n1,1,1\n3,1,1\n",
    }.items():
        Path(name).write_text(text)


@pytest.mark.parametrize("name", ["log.nc", "padded.mat", "named.mat", "a.spt", "wide.csv"])
def test_spectra(name):
    assert read_spectra(name)[0].hm0 == pytest.approx(0.8)


def test_a_standard_name_comes_first_and_units_are_honoured():
    assert read_sea_states("bulk.nc")[["hs", "tp"]].mean().tolist() == [2, 9]
    assert read_buoy("bulk.nc")["wave_height"].tolist() == [1, 3]
    assert read_record("probes.nc", columns="up").elevation == pytest.approx(WAVE)
    record = read_record("record.mat")
    assert (record.dt, record.elevation.shape) == (0.5, (2, 400))


def test_wavespectras_own_swan_file_and_its_absence(sea, monkeypatch):
    pytest.importorskip("wavespectra")
    spread = sea.spread(wc.spectra.cos2s(8), direction=40)
    series = wc.SpectrumSeries(TIME, [spread, spread])
    data = wc.io.to_xarray(series, frequency=np.arange(4, 50) / 100).to_dataset()
    data.expand_dims(lat=[1.0], lon=[2.0]).spec.to_swan("b.spec")
    read = read_spectra("b.spec")[1]
    assert (read.hm0, read.mean_direction) == pytest.approx((4, 40), rel=0.01)
    assert read.directional_spread == pytest.approx(np.degrees(np.sqrt(2 / 9)), rel=0.01)
    monkeypatch.setitem(sys.modules, "wavespectra", None)
    with pytest.raises(ImportError, match=re.escape('pip install ".[spectra]"')):
        read_spectra("b.spec")


@pytest.mark.parametrize(
    "text",
    [
        "Hs/Tp,6,8,10\n1.0,20,30,0\n2.0,5,25,10\n3.0,0,4,6\n",
        "Site 4\nHs (cm) \\ Tp (s);5-7;7-9;>9;Total\n50-150;20;30;;50\n150-250;5;25;10;40\n"
        "250-350;-;4;6;10\nSum;25;59;16;100\n",
        "Tp\\Hs\t3\t2\t1\n6\t0\t0,05\t0,2\n8\t0,04\t0,25\t0,3\n10\t0,06\t0,1\t0\n",
        ",Tp (s),,\nHs (m),6,8,10\n1,20%,30%,\n2,5%,25%,10%\n3,,4%,6%\n",
    ],
)
@pytest.mark.parametrize("workbook", [False, True])
def test_scatter_matrices(save, text, workbook):
    path = save(text)
    if workbook:
        mark = next(mark for mark in "\t;," if mark in text)
        rows = pd.Series(text.splitlines()).str.split(mark, expand=True)
        rows.to_excel(path := "a.xlsx", header=False, index=False)
    states = read_sea_states(path)
    assert len(states) == 7 and states["probability"] @ states[
        ["hs", "tp"]
    ].to_numpy() == pytest.approx([1.6, 7.82])


STUDY = "montecarlo -n 1 --duration 200 --dt 0.5 --states"


@pytest.mark.heavy
@pytest.mark.parametrize(
    ("words", "advice", "figure", "expected"),
    [
        ("spectrum --at 2021-03-01 --spectrum grid.nc", "--near 50.9,-9.9", "hm0", 2.4),
        ("spectrum --at 2021-03-01 --spectrum sites.nc", "--station B", "hm0", 1.6),
        ("spectrum --spectrum a.sp1", "--station 2", "hm0", 1.6),
        ("spectrum --at 2021-03-01 --spectrum unnamed.nc", "--columns density=a", "hm0", 0.8),
        (
            "spectrum --at 2021-03-01 --spectrum unnamed.nc --columns density=b",
            "--units density=m2/Hz",
            "hm0",
            1.6,
        ),
        ("spectrum --station A --spectrum sites.nc", "--at 2021-03-01T01:00", "hm0", 0.8),
        ("analyze probes.nc", "--columns up", "hmax", 2),
        (f"{STUDY} mixed.csv", "--monthfirst", "states", 2),
        (f"{STUDY} cm.csv", "--units hs=cm", "states", 2),
        (f"{STUDY} bare.csv", "--columns hs=rows --columns te=columns", "states", 2),
    ],
)
def test_the_option_that_an_error_advises_works(cli, words, advice, figure, expected):
    assert advice.split()[0] in cli.error(words)
    found = cli.json(f"{words} {advice}")[figure]
    found = np.mean([row["hs"] for row in found]) if figure == "states" else found
    assert found == pytest.approx(expected, rel=0.01)


@pytest.mark.heavy
def test_every_flag_that_the_source_advises_exists():
    from wavecore.cli import _commands, _output

    flags = {flag for c in _commands.commands.values() for p in c.params for flag in p.opts}
    modules = Path(wc.io.__file__).parent.rglob("*.py")
    nodes = [node for path in modules for node in ast.walk(ast.parse(path.read_text("utf-8")))]
    texts = " ".join(str(node.value) for node in nodes if isinstance(node, ast.Constant))
    advised = set(re.findall(r"--[a-z][a-z-]*", _output.explain(texts)))
    assert {"--near", "--station", "--columns"} <= advised and advised - flags == {"--monthfirst"}


def test_a_start_between_two_spectra_blends_them(cli):
    Path("s.csv").write_text("time,hs,tp\n2020-01-01 00:00,1,8\n2020-01-01 12:00,3,9\n")
    result = cli.json("synth --states s.csv --start 2020-01-01T03:00 --duration 60 --dt 0.5")
    assert result["target_hm0"] == pytest.approx(np.sqrt(0.75 + 0.25 * 9), rel=0.01)


@pytest.mark.heavy
def test_buoy_takes_spectra_and_writes_its_tables(cli):
    (row,) = cli.json("buoy sites.nc --station B")["stations"]
    sea = wc.Spectrum.from_table(F, 4 * S)
    assert row["sea_state_flux"] == pytest.approx(sea.energy_flux())
    assert row["te_over_tm02"] == pytest.approx(sea.te / sea.tm02)
    wind = 9 + wc.resource.wind_model(gamma=1.4, samples=1000, seed=1).velocity / 9
    hours = pd.date_range("2009", periods=1000, freq="h", name="time")
    pd.DataFrame({"WSPD": wind, "WVHT": 1.2 + (hours.month == 2), "Te": 7.5}, hours).to_csv("b.csv")
    status, out, _ = cli("buoy b.csv --scatter s.csv --monthly m.csv --sliding g.csv --window 256h")
    assert status == 0 and out.split("samples")[1].split()[:2] == ["sea", "flux"]
    assert read_sea_states("s.csv")["probability"].tolist() == [0.744, 0.256]
    assert pd.read_csv("m.csv")["hs (m)"].tolist() == pytest.approx([1.2, 2.2])
    assert pd.read_csv("g.csv")["gamma"].to_numpy() == pytest.approx(
        wc.sliding_levy_index(wind, window=256)
    )


@pytest.mark.heavy
def test_real_files(data):
    users = data / "users"
    for name, options, count, hm0 in (
        ("spectrumData1.mat", {}, 1, 3.28691),
        ("swanfile.spec", {}, 5, 1.71641),
        ("42098w9999.nc", {"directional": True}, 100, 0.17889),
        ("ww3file.nc", {"station": 1}, 9, 0.74347),
        ("era5file.nc", {"near": (36, 216)}, 1, 8.3728),
        ("datawell.spt", {}, 1, 0.84898),
        ("spotter_20210929b.csv", {}, 21, 0.24629),
    ):
        series = read_spectra(users / name, **options)
        assert (len(series), series[0].hm0) == (count, pytest.approx(hm0, abs=1e-5))
    for name, count, hs in (
        ("ec-benchmark_dataset_A_1year.txt", 8616, 1.0232),
        ("swanfile.tab", 5, 2.87158),
        ("spotter_20210929b.csv", 21, 0.6979),
        ("NO_TS_MO_FINO1_202209.nc", 1439, 1.5299),
    ):
        for heights in (
            read_sea_states(users / name)["hs"],
            read_buoy(users / name)["wave_height"],
        ):
            assert (heights.count(), heights.mean()) == (count, pytest.approx(hs, abs=1e-4))
    scatter = read_sea_states(users / "Hs_Tp_scatter.csv")
    assert (len(scatter), scatter["probability"].sum()) == (114, pytest.approx(0.9992))
    hindcast = wc.resource.station_summary(read_buoy(users / "wpto_multiparm.csv"))
    assert hindcast["sea_state_flux"] == pytest.approx(37_340, rel=2e-3)
    measured = wc.resource.station_summary(read_buoy(data / "ndbc-spectra/46042w1996.txt.gz"))
    assert measured["te_over_tm02"] == pytest.approx(1.32, abs=0.005)


@pytest.mark.parametrize("label", ["", "NaN", "#DIV/0!", "about 6"])
@pytest.mark.parametrize("head", ["{},8,10,12", "6,8,10,{}"])
def test_a_damaged_label_does_not_shift_a_scatter_matrix(save, head, label):
    with pytest.raises(ValueError, match="not a bin"):
        read_sea_states(save(f"Hs/Tp,{head.format(label)}\n1,20,30,1,7\n2,5,25,10,2\n"))


def test_scatter_labels_may_have_exponents(save):
    states = read_sea_states(save("Hs/Tp,6E+00,1.0e1\n5e-1,40,0\n2,0,60\n"))
    assert states.to_numpy().tolist() == [[0.5, 6, 0.4], [2, 10, 0.6]]


@pytest.mark.parametrize(("decimal", "hours"), [(".", 1500), (",", 1.5)])
def test_decimal_settles_a_scatter_matrix_s_commas(save, decimal, hours):
    path = save("hours\nHs/Tp;6;8\n1;1,500;30\n2;5;25\n")
    with pytest.raises(ValueError, match="with decimal="):
        read_sea_states(path)
    assert read_sea_states(path, decimal=decimal)["hours"].tolist() == [hours, 30, 5, 25]
