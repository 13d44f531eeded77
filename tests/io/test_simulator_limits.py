"""What a simulator cannot take is refused, and what it would change is warned of."""

import math
import os

import numpy as np
import pytest
import scipy.io
from numpy.testing import assert_allclose

import wavecore as wc
from tests import oracles
from wavecore import io

SYNTH = "synth --hs 4 --tp 10 --seed 1 --duration 200 --dt 0.5"
GRID = {"duration": 200, "dt": 0.5}
T = np.arange(400) / 2
RECORD = np.cos(2 * np.pi * 0.1 * T)

pytestmark = pytest.mark.usefixtures("cli")  # for its empty folder


def test_second_order_on_a_current_is_refused(cli):
    refusal = "no second order for waves on a current"
    for name in ("a.Elev", "a.Comp"):
        assert refusal in cli.error(SYNTH, "--order", 2, "--current", "0,1", "-o", name)
    with pytest.raises(ValueError, match=refusal):
        io.write_openfast_elevation("a.Elev", RECORD, dt=0.5, order=2, current=(1, 0))
    field = wc.WaveField(frequency=0.1, amplitude=1, current=(1, 0))
    with pytest.raises(ValueError, match=refusal):
        io.write_openfast_components("a.Comp", field, order=2, **GRID)
    assert not os.listdir()


def test_only_long_crested_components_go_on_a_current(cli):
    words = f"{SYNTH} --current 0.2 --spreading cos2s:10 -o a.Comp"
    assert "only long-crested waves on a current" in cli.error(words)
    field = wc.WaveField(
        frequency=[0.1, 0.2, 0.3], amplitude=[1, 1, 0], direction=[-90, 270, 5], current=(1, 0)
    )
    assert io.write_openfast_components("a.Comp", field, **GRID)["WvCrntMod"] == 1


@pytest.mark.parametrize("v", [0.0, -0.0, -1e-9])
def test_angles_stay_above_minus_180_in_single_precision(v):
    settings = io.write_openfast_elevation(
        "a.Elev", RECORD, dt=0.5, current=(-1, v), direction=-179.9999999
    )
    assert (settings["CurrDIDir"], settings["WaveDir"]) == (180, 180)


def test_still_water_turns_a_model_s_current_off():
    settings = io.write_openfast_elevation("a.Elev", RECORD, dt=0.5)
    assert (settings["CurrMod"], settings["WvCrntMod"]) == (0, 0)


def test_elevations_against_a_current():
    with pytest.raises(ValueError, match="aborts on a record of 800 steps"):
        io.write_openfast_elevation("a.Elev", np.tile(RECORD, 2), dt=0.5, current=(-1, 0))
    # In deep water 1 m/s blocks all above g/(8π) = 0.39 Hz.
    with_ripple = RECORD + 0.5 * np.cos(2 * np.pi * 0.4 * T)
    with pytest.warns(wc.WaveWarning, match="blocks, which hold 20% of the record"):
        io.write_openfast_elevation("a.Elev", with_ripple, dt=0.5, current=(-1, 0))


def test_an_hour_of_components_meets_openfast_s_own_rounding(cli):
    """The real program stops at this harmonic."""
    assert "(bin 15467)" in cli.error("synth --hs 4 --tp 10 --duration 1h --dt 0.1 -o a.Comp")


def test_a_component_at_nyquist_is_warned_of():
    field = wc.WaveField(frequency=[0.1, 1], amplitude=[1, 0.2])
    with pytest.warns(wc.WaveWarning, match="Nyquist frequency, whose amplitude is 0.2 m"):
        io.write_openfast_components("a.Comp", field, **GRID)


def test_the_command_warns_once_and_by_its_own_cutoff(cli):
    for name in ("a.Elev", "a.Comp"):
        words = f"{SYNTH} --order 2 -o {name}"
        assert sum("lets all the waves" in line for line in cli(words)[2]) == 1
        assert not any("lets all the waves" in line for line in cli(words, "--cutoff", "inf")[2])


@pytest.mark.parametrize(("given", "entered"), [(270, 270), (-90, -90), (450, 90), (-270, 90)])
def test_wecsim_s_settings(cli, given, entered):
    field = wc.WaveField(frequency=[0.1, 0.2], amplitude=1, direction=[given, given + 360])
    for settings in (
        io.write_wecsim_elevation("a.mat", RECORD, dt=0.5, direction=given),
        io.write_wecsim_spectrum("a.mat", field),
    ):
        assert settings["direction"] == entered
        assert (settings["waterDepth"], settings["rampTime"]) == (math.inf, 0)
    for kind in ("elevation", "spectrum"):
        shown = cli.json(SYNTH, "--direction", given, "--wecsim", kind, "-o", "a.mat")
        assert (shown["wecsim"]["direction"], shown["wecsim"]["waterDepth"]) == (entered, "Inf")
        assert "rampTime" in shown["note"] and "headings" in shown["note"]


def test_wecsim_ramps_a_spectrum_as_we_do(cli, sea):
    ramp = cli.json(f"{SYNTH} --ramp 30 --wecsim spectrum -o a.mat")["wecsim"]["rampTime"]
    rising = np.where(ramp > T, (1 + np.cos(np.pi + np.pi * T / ramp)) / 2, 1)
    theirs = rising * oracles.wecsim_surface(scipy.io.loadmat("a.mat")["spectrumData"], T)
    assert_allclose(theirs, wc.synthesize(sea, seed=1, ramp=30, **GRID), atol=1e-9)


def test_crossing_seas_go_their_mean_way(cli, sea):
    spreading = wc.spectra.cos2s(20)
    crossing = sea.spread(spreading, direction=170) + sea.spread(spreading, direction=250)
    io.to_xarray(crossing).to_netcdf("sea.nc")
    words = "synth --spectrum sea.nc --duration 200 --dt 0.5 --seed 1 -o"
    assert cli.json(words, "a.Elev")["openfast"]["WaveDir"] == -150
    assert cli.json(words, "a.mat")["wecsim"]["direction"] == 210
    assert "towards 210 degrees" in cli(words, "a.mat")[2][0]
    assert "has one direction" in cli.error(words, "a.mat", "--wecsim", "spectrum")


@pytest.mark.parametrize("metadata", ["a note", [("a", 1)], 0])
def test_metadata_must_be_a_mapping(sea, metadata):
    field = wc.WaveField(frequency=0.1, amplitude=1)
    for write in (
        lambda **more: io.write_record("a.csv", RECORD, dt=0.5, **more),
        lambda **more: io.write_record("a.nc", wc.stream(sea, dt=0.5), duration=9, **more),
        lambda **more: io.write_openfast_elevation("a.Elev", RECORD, dt=0.5, **more),
        lambda **more: io.write_openfast_components("a.Comp", field, **GRID, **more),
    ):
        with pytest.raises(TypeError, match="metadata must be a Mapping"):
            write(metadata=metadata)
    assert not os.listdir()


def test_openfast_s_other_layout_is_not_misread(save):
    path = save("source: SEAFileGenerator.exe\n0.1 1 0 1.5\n0.2 0.5 0 3\n", "a.Comp")
    with pytest.raises(ValueError, match=r"the \.SEA layout"):
        io.read_field(path)


def test_a_repeated_frequency_is_refused_with_its_likely_cause():
    field = wc.WaveField(frequency=[0.1, 0.2, 0.2], amplitude=1)
    cause = "0.2 Hz is repeated.* design wave that has no seed"
    with pytest.raises(ValueError, match=cause):
        io.write_openfast_components("a.Comp", field, **GRID)
    with pytest.raises(ValueError, match=cause):
        io.write_wecsim_spectrum("a.mat", field)


@pytest.mark.parametrize(("steps", "last_harmonic"), [(100, 49), (99, 49), (36000, 17999)])
def test_the_sums_of_components_stop_where_a_record_s_do(steps, last_harmonic):
    duration = steps * 0.5
    field = wc.WaveField(frequency=10 / duration, amplitude=0.1)
    settings = io.write_openfast_components("a.Comp", field, duration=duration, dt=0.5, order=2)
    cycles = settings["WvHiCOffS"] * duration / (2 * np.pi)
    assert last_harmonic + 0.1 < cycles < last_harmonic + 0.9


def test_blocked_waves_are_warned_of_once(cli):
    status, _, (warning,) = cli(SYNTH, "--current", "-1.5", "-o", "a.Comp")
    assert status == 0
    assert "blocks waves" in warning
