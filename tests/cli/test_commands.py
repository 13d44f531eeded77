import io
import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pytest import approx

import wavecore as wc
from tests.io.samples import SPECTRA
from tests.spectra.test_models import EXAMPLES
from wavecore.analysis._running import RunningStatistics
from wavecore.cli import _commands

heavy = pytest.mark.heavy
SEA = "--hs 4 --tp 10 --duration 5min --dt 0.5"


def is_picture(name):
    return Path(name).read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("name", _commands.commands)
def test_each_help_has_an_example(cli, name):
    status, out, _ = cli(f"{name} --help")
    assert status == 0 and f"wavecore {name} " in out.split("Example:")[1] and "--json" in out


@pytest.mark.parametrize("model", EXAMPLES)
def test_synth_with_any_model(cli, model):
    given = " ".join(f"--param {name}={value}" for name, value in EXAMPLES[model].items())
    found = cli.json(f"synth --model {model} {given} --duration 20min --dt 0.5")
    assert found["target_hm0"] == getattr(wc.spectra, model)(**EXAMPLES[model]).hm0
    assert found["achieved_hm0"] == approx(found["target_hm0"], rel=0.01)


def test_synth_shows_a_drawn_seed_and_its_file_regenerates(cli, sea):
    status, out, err = cli(f"synth {SEA} --x 0,20 --depth 30 -o sea.csv --plot sea.png")
    seed = int(out.split("Seed")[1].split()[0])
    eta = wc.synthesize(sea, duration=300, dt=0.5, seed=seed, x=[0, 20], depth=30)
    assert (status, err) == (0, []) and is_picture("sea.png")
    assert f"{wc.wave_statistics(eta[0], dt=0.5).hmax:.4g} m" in out
    assert_allclose(pd.read_csv("sea.csv", comment="#", index_col=0).T, eta, atol=1e-9)
    stored = wc.io.read_record("sea.csv").metadata
    assert (
        wc.synthesize(wc.Spectrum.from_dict(stored["spectrum"]), **stored["settings"]) == eta
    ).all()


def test_synth_for_simulators(cli, sea):
    eta = wc.synthesize(sea, duration=300, dt=0.5, seed=1, realizations=3)[2]
    base = f"synth {SEA} --seed 1 --realization 2 -o"
    assert cli.json(base, "a.Elev")["openfast"]["WaveTMax"] == 299.99997
    assert cli.json(base, "a.Comp")["openfast"]["WaveMod"] == 7
    assert cli.json(base, "a.mat")["wecsim"]["waveClass"] == "elevationImport"
    assert (
        cli.json(base, "b.mat", "--wecsim", "spectrum")["wecsim"]["waveClass"] == "spectrumImport"
    )
    for name in ("a.Elev", "a.mat"):
        assert_allclose(wc.io.read_record(name).elevation, eta, atol=1e-8)
    for name in ("a.Comp", "b.mat"):
        assert_allclose(wc.io.read_field(name).elevation(np.arange(600) / 2), eta, atol=1e-6)


@heavy
def test_synth_follows_a_series(cli, save):
    assert cli.json("synth --dt 1 -o a.npy --spectrum", save(SPECTRA))["samples"] == 3601
    assert np.load("a.npy").shape == (3601,)
    table = save("time (h),Hs,Tp\n0,1,7\n1,1,7\n2,3,9\n3,3,9\n")
    found = cli.json("synth --dt 0.5 --seed 1 --start 2h --duration 1h --states", table)
    assert found["target_hm0"] == approx(3) and found["achieved_hm0"] == approx(3, rel=0.1)
    assert "ends after" in cli.error("synth --duration 1d --states", table)


def test_blocks_tally_like_the_whole(sea):
    eta, tally = wc.synthesize(sea, duration=600, dt=0.5, seed=1), RunningStatistics(0.5)
    for block in np.array_split(eta, 70):
        tally.add(block)
    whole = wc.wave_statistics(eta, dt=0.5)
    assert tally.statistics() == approx({name: getattr(whole, name) for name in tally.statistics()})


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("synth --hs -1 --tp 10", "hs must be positive"),
        ("synth --hs nan --tp 10", "nan"),
        ("synth --hs 4 --tp 10 --dt 0", "dt must be positive"),
        ("synth --hs 4 --tp 10 --depth 0", "depth must be positive"),
        ("synth --hs 4 --tp 10 --duration soon", "'soon' is not a time"),
        ("synth --model jonswop --hs 4", "must be one of"),
        ("synth --model neumann --hs 4", "does not take --hs"),
        ("synth --model tma --hs 4 --tp 10", "needs --depth"),
        ("synth", "describe the sea"),
        ("synth --spectrum none.txt", "none.txt: No such file"),
        ("synth --spectrum file.csv --at 1996-01-15T11:00", "no spectrum at"),
        ("synth --spectrum file.csv --at noon", "'noon'"),
        ("synth --hs 4 --tp 10 --plot no/sea.png", "folder does not exist"),
        ("synth --hs 4 --tp 10 --duration 1000y --amplitudes fixed", "GiB"),
        ("synth --hs 4 --tp 10 --x 1,2 --y 1,2,3", "do not broadcast"),
        ("spectrum --spectrum file.csv", "choose one with --at"),
        ("montecarlo --hs 4 --tp 10 -n 0", "at least 1"),
        ("montecarlo --hs 4 --tp 10 --checkpoint out.csv", "named twice"),
        ("analyze file.csv", "file.csv"),
    ],
)
def test_bad_input_is_one_line_and_leaves_no_file(cli, save, words, message):
    save(SPECTRA)
    assert message in cli.error(words, "-o", "out.csv")
    assert os.listdir() == ["file.csv"]


def test_spectrum(cli):
    found = cli.json(
        "spectrum --model bretschneider --hs 4 --tp 10 --spreading cos2s:9 -o s.csv --plot s.png"
    )
    assert (found["te"], found["energy_flux"]) == approx((8.572225, 67243.3)) and is_picture(
        "s.png"
    )
    assert cli.json("spectrum --spectrum s.csv")["hm0"] == approx(4, rel=1e-4)


def test_montecarlo(cli, sea, save):
    found = cli.json(f"montecarlo {SEA} -n 20 --seed 1 -o t.csv --plot t.png")
    table = wc.monte_carlo(sea, duration=300, dt=0.5, realizations=20, seed=1)
    assert_allclose(pd.read_csv("t.csv", index_col=0), table, rtol=1e-14)
    assert found["worst_realization"] == table["max_crest"].idxmax() and is_picture("t.png")
    states = save("Hs,Tp,=evil()\n1,7,5\n3,9,6\n")
    found = cli.json(
        "montecarlo --duration 100 --dt 0.5 -n 3 -o t.csv --plot u.png --states", states
    )
    assert found["worst_state"] == 1 and "'=evil()" in pd.read_csv("t.csv")


def test_analyze(cli, sea, save):
    eta = wc.synthesize(sea, duration=1200, dt=0.5, seed=1)
    eta[700] = 40
    path = save("$\\frac{$ (cm)\n" + "\n".join(f"{100 * value:.2f}" for value in eta))
    found = cli.json("analyze --dt 0.5 -o waves.csv --plot a.png", path)
    assert found["hm0"] == approx(4, rel=0.01) and found["spikes"] == 1 and is_picture("a.png")
    assert len(pd.read_csv("waves.csv")) == found["waves"]
    assert "with --dt" in cli.error("analyze", path)


@heavy
def test_predict_back_test(cli):
    cli("synth --hs 2 --tp 8 --duration 30min --dt 0.5 --high 0.5 --x 0,80 --seed 1 -o pair.csv")
    last = cli.json("predict pair.csv --target 80,0 --horizon 5s --plot p.png")["scores"][-1]
    assert last["lead"] == 5 and last["error"] < 0.1 < last["fft"] and is_picture("p.png")
    assert "do not match" in cli.error(
        "predict pair.csv --horizon 5 --sensor 0,0 --sensor 1,1 --target 9,9"
    )


@pytest.mark.filterwarnings("always::wavecore.WaveWarning")
def test_predict_live(cli, sea, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("0.1\n0.3\noops\n\n-0.2\n"))
    status, out, err = cli("predict --live --hs 4 --tp 10 --dt 1 --high 0.4 --horizon 2 --json")
    lines = [json.loads(line) for line in out.splitlines()]
    p = wc.Predictor(sea.band(high=0.4), dt=1, sensors=[(0, 0)], target=(0, 0), horizon=2)
    with pytest.warns(wc.WaveWarning):
        expected = p.run([0.1, 0.3, np.nan, np.nan, -0.2]).T
    assert_allclose([line["forecast"] for line in lines], expected, atol=1e-6)
    assert (
        status == 0
        and "line 3" in err[0]
        and [line["degraded"] for line in lines[1:3]] == [False, True]
    )


@heavy
def test_buoy_keeps_going_past_a_bad_file(cli, save):
    paths = [save("nonsense", "bad.txt")]
    for i, name in enumerate(["A", "B", "C", "D", "=E$_$", "wind only"]):
        wind = 9 + wc.resource.wind_model(gamma=1.2 + i / 10, samples=1200, seed=i).velocity / 4
        frame = pd.DataFrame(
            {"station": name, "wind_speed": wind}, pd.date_range("2020", periods=1200, freq="h")
        )
        frame = frame if i == 5 else frame.assign(Hs=wind / (4 + i % 3), Tz=6.0)
        paths.append(save(frame.to_csv(index_label="time"), f"{i}.csv"))
    status, out, err = cli("buoy -o table.csv --plot law.png", *paths)
    table = pd.read_csv("table.csv", index_col="station")
    assert status == 1 and len(err) == 1 and "bad.txt" in err[0] and "refitted" in out
    assert table.index[0] == "'=E$_$" and table.loc["A", "gamma"] == approx(1.2, abs=0.1)
    low, energy, high = table.loc[
        "wind only", ["estimated_low", "estimated_energy", "estimated_high"]
    ]
    assert low < energy < high and is_picture("law.png") and is_picture("law-wind_only.png")


def test_the_main_job_on_a_real_spectrum(cli, data):
    path = data / "ndbc-spectra/46042w1996.txt.gz"
    found = cli.json(
        "synth --at 1996-01-15T12:00 --duration 3h --dt 0.1 --seed 1 -o sea.csv --spectrum", path
    )
    assert found["achieved_hm0"] == approx(found["target_hm0"], rel=1e-3)
    assert cli.json("analyze sea.csv")["hmax"] == approx(found["hmax"])


@pytest.mark.parametrize("method", ["synthesize", "stream"])
@pytest.mark.parametrize("output", ["a.csv", "a.nc"])
def test_synth_writes_several_responses_and_points(cli, sea, method, output):
    shown = cli.json(
        "synth --hs 4 --tp 10 --duration 200 --dt 0.5 --seed 1 --x 0,30 --response elevation "
        f"--response velocity-x --response pressure --z -2,-5 --method {method} -o {output}"
    )
    responses = [None, wc.responses.velocity(z=-2), wc.responses.pressure(z=-5)]
    given = {"dt": 0.5, "seed": 1, "x": [0, 30], "response": responses}
    expected = (
        wc.stream(sea, **given).read(0, 400)
        if method == "stream"
        else wc.synthesize(sea, duration=200, **given)
    ).reshape(6, 400)
    record = wc.io.read_record(output)
    np.testing.assert_allclose(record.elevation, expected, rtol=1e-6, atol=1e-5)
    assert (record.unit, record.units) == ("mixed", ("m", "m", "m/s", "m/s", "Pa", "Pa"))
    assert [each["max_crest"] for each in shown["channels"]] == pytest.approx(expected.max(axis=1))
    assert wc.io.read_record(output, columns="velocity x at z=-2.0 at x=30 y=0").unit == "m/s"


def test_montecarlo_takes_several_responses_and_points(cli, sea):
    words = "montecarlo --hs 4 --tp 10 --duration 200 --dt 0.5 --seed 1 -n 3 --x 0 --x 30 "
    shown = cli.json(words + "--response velocity-z --z -1 --z -3 -o a.csv --plot a.png")
    responses = [wc.responses.velocity("z", z=z) for z in (-1, -3)]
    study = {"duration": 200, "dt": 0.5, "seed": 1, "realizations": 3}
    expected = wc.monte_carlo(sea, response=responses, x=[0, 30], **study)
    saved = pd.read_csv("a.csv")
    np.testing.assert_allclose(saved["hmax"], expected["hmax"])
    assert saved["x"].tolist() == [0, 30] * 6 and saved["response"][2] == responses[1].name
    assert len(shown["channels"]) == 4 and len(shown["summary"]) == 4 * 6
    assert "3 levels for 2" in cli.error(words + "--response pressure,velocity-x --z -1,-2,-3")
