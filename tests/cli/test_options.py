"""Every option is honoured or refused, and no state of the console costs the work."""

import os
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import wavecore as wc

SEA = "--hs 4 --tp 10"
KNOWN = f"predict --live {SEA} --dt 0.5 --horizon 2"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (f"synth {SEA} --duration 1h30", "needs its unit"),
        (f"synth {SEA} --wecsim spectrum -o a.csv", "--wecsim is for a .mat file"),
        (f"synth {SEA} --units hs=ft", "--units says how to read a file"),
        (f"synth {SEA} --param hs=5", "--hs is given by --param as well"),
        ("spectrum --spectrum a.csv --timezone +01:00", "--timezone is for a table of states"),
        ("montecarlo --states a.csv --columns hs=A --columns hs=B", "one name two values"),
        (f"{KNOWN} --refit 0", "--refit must be positive"),
        (f"{KNOWN} --learn", "--learn is for a RECORD"),
        (f"{KNOWN} --train 0.5", "--train is for a back-test"),
        (f"{KNOWN} --sensor fore=0", "'fore' names a column"),
        ("predict a.csv --horizon 2 --noise 0.1", "--noise describes a known sea"),
    ],
)
def test_refused(cli, words, message):
    assert message in cli.error(words)


def test_a_repeated_option_is_warned_of(cli):
    assert cli(f"spectrum {SEA} --hs 3")[2] == [
        "wavecore: warning: --hs is given 2 times, and the last is used"
    ]
    assert cli.json(f"synth {SEA} --duration 1h30min --dt 0.5")["samples"] == 10800


def test_columns_of_states_are_used(cli, save):
    save("hs,tp,depth (m),direction,state\n2,10,8,0,5\n2,10,50,0,6\n2,10,8,90,7\n")
    flow = "--dt 0.25 --seed 1 --response velocity-x --z -5"
    words = f"montecarlo --states file.csv -n 1 --duration 600 {flow}"
    assert cli(words + " -o a.csv")[0] == 0
    assert pd.read_csv("a.csv")["hm0"].round(2).tolist() == [1.93, 1.08, 0]
    assert "--direction is in the table of states as well" in cli.error(words + " --direction 9")
    save("time (h),hs,tp,depth,direction,wind\n0,2,10,8,60,5\n2,2,10,8,60,5\n")
    assert "columns not used: wind" in cli(f"synth --states file.csv {flow}")[2][0]
    achieved = cli.json(f"synth --states file.csv {flow}")["achieved_hm0"]
    assert achieved == pytest.approx(1.93 / 2, rel=0.05)


def test_analyze_says_what_it_took_out(cli, sea):
    eta = wc.synthesize(sea, duration=1800, dt=0.25, seed=1) + np.linspace(0, 2, 7200)
    eta[900] = 30
    wc.io.write_record("a.csv", eta, dt=0.25)
    status, out, (warning,) = cli("analyze a.csv --plot a.png")
    assert status == 0 and "Tide or drift     1.99" in out and warning.endswith("with --no-screen")
    assert cli.json("analyze a.csv --no-screen --low 0 --threshold 0.1")["max_crest"] > 28


@pytest.mark.heavy
@pytest.mark.skipif(os.name != "posix", reason="closes file descriptors in a shell")
@pytest.mark.parametrize("console", ["PYTHONIOENCODING=cp1252 {}", "{} >&-", "{} 2>&-"])
def test_any_console(save, tmp_path, console):
    save("time,η (m)\n" + "".join(f"{i / 4},{np.sin(i / 3):.3f}\n" for i in range(999)))
    command = console.format(f"{sys.executable} -m wavecore analyze file.csv -o waves.csv")
    done = subprocess.run(command, shell=True, cwd=tmp_path, capture_output=True)
    assert done.returncode == 0 and (tmp_path / "waves.csv").exists(), done.stderr


@pytest.mark.parametrize("method", ["synthesize", "stream"])
def test_second_order_current_and_ramp_are_in_the_recipe(cli, sea, method):
    words = f"synth {SEA} --duration 200 --dt 0.5 --order 2 --cutoff inf --current 0.5 --ramp 20"
    assert cli.json(words, "--method", method, "-o", "a.csv")["order"] == 2
    record = wc.io.read_record("a.csv")
    settings = record.metadata["settings"]
    assert (settings["order"], settings["current"], settings["ramp"]) == (2, [0.5, 0], 20)
    again = getattr(wc, method)(sea, **settings)
    assert record.elevation == pytest.approx(
        again.read(0, 400) if method == "stream" else again, abs=1e-8
    )


def test_a_stretched_study_at_second_order(cli, sea):
    words = f"montecarlo {SEA} -n 2 --duration 200 --dt 0.5 --seed 1 --order 2 --depth 30"
    cli.json(
        words, *["--response", "velocity-x", "--z", "1", "--stretching", "wheeler", "-o", "a.csv"]
    )
    u = wc.responses.velocity(z=1, stretching="wheeler")
    expected = wc.synthesize(sea, duration=200, dt=0.5, seed=1, order=2, depth=30, response=u)
    assert pd.read_csv("a.csv")["max_crest"][0] == pytest.approx(expected.max())
    assert "--stretching needs a --response" in cli.error(words, "--stretching", "wheeler")


def test_a_simulator_is_given_the_linear_waves(cli, sea):
    words = f"synth {SEA} --duration 200 --dt 0.25 --seed 1 --order 2"
    assert "for the same sea as this one, give --high 0.352" in cli(words, "-o", "a.Elev")[2][0]
    shown = cli.json(words, "--high", "0.352", "-o", "a.Elev")
    assert (
        shown["openfast"]["WvSumQTF"]
        and shown["openfast"]["WvDiffQTF"]
        and "linear" in shown["note"]
    )
    linear = wc.synthesize(sea.band(high=0.352), duration=200, dt=0.25, seed=1)
    assert wc.io.read_record("a.Elev").elevation == pytest.approx(linear, abs=1e-8)
    assert "WEC-Sim takes every wave as a free one" in cli.error(words, "-o", "a.mat")
    assert "cannot take --ramp" in cli.error(words, "--ramp", "9", "-o", "a.Comp")


@pytest.mark.heavy
def test_writing_a_record_loads_no_pandas(tmp_path):
    code = (
        "import sys; from wavecore.cli import main\n"
        "for more in (['-o', 'a.npy'], ['-o', 'a.csv'], ['-o', 'b.csv', '--method', 'stream']):\n"
        f"    assert main('synth {SEA} --duration 100'.split() + more) == 0\n"
        "assert 'pandas' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)


@pytest.mark.parametrize(("direction", "heading"), [(120, 120), (0, 0), (300, -60)])
def test_a_simulator_is_given_the_mean_heading_of_a_directional_file(cli, sea, direction, heading):
    pytest.importorskip("xarray")
    wc.io.to_xarray(sea.spread(wc.spectra.cos2s(20), direction=direction)).to_netcdf("spread.nc")
    words = "synth --spectrum spread.nc --duration 200 --dt 0.5 --seed 1 -o"
    assert cli.json(words, "a.Elev")["openfast"]["WaveDir"] == heading
    assert cli.json(words, "a.mat")["wecsim"]["direction"] % 360 == direction
