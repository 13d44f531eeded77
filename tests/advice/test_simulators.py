"""The advice of the writers, of `wavecore synth` and of the surface's picture."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import wavecore as wc
from tests import oracles
from tests.advice import advises, command_advises, warns_to

SYNTH = "synth --hs 4 --tp 10 --seed 1 --duration 100 --dt 0.5"
GRID = {"duration": 100, "dt": 0.5}
T = np.arange(200) / 2


def test_depth_for_openfast(cli, sea, tmp_path):
    with command_advises("If WtrDpth is less, give it as --depth too") as lines:
        lines.append(cli.json(SYNTH, "-o", "a.Elev")["note"])
    shown = cli.json(SYNTH, "--depth", 15, "-o", "a.Elev")
    theirs = oracles.openfast_elevation(tmp_path / "a.Elev", shown["openfast"], x=50)
    assert_allclose(theirs, wc.synthesize(sea, seed=1, depth=15, x=50, **GRID), atol=1e-5)
    assert shown["note"] is None


def assert_every_wave_interacts(field):
    """Then wavecore's second order is OpenFAST's, which has no cutoff."""
    assert_allclose(field.elevation(T, order=2), field.elevation(T, order=2, cutoff=np.inf))


def test_band_for_second_order_from_the_command(cli):
    with command_advises("for the same sea as this one, give --high") as lines:
        lines += cli(SYNTH, "--order", 2, "-o", "a.Comp")[2]
    high = re.search(r"--high (\S+)", " ".join(lines))[1]
    assert cli(SYNTH, "--order", 2, "--high", high, "-o", "a.Comp")[2] == []
    assert_every_wave_interacts(wc.io.read_field("a.Comp"))


@pytest.mark.parametrize("suffix", [".Comp", ".Elev"])
def test_band_for_second_order_from_python(sea, tmp_path, suffix):
    def write(spectrum):
        field = wc.WaveField.from_spectrum(spectrum, seed=1, **GRID)
        if suffix == ".Comp":
            wc.io.write_openfast_components(tmp_path / "a.Comp", field, order=2, **GRID)
        else:
            wc.io.write_openfast_elevation(tmp_path / "a.Elev", field.elevation(T), dt=0.5, order=2)
        return field

    with warns_to("for the same sea in both programs, cut the spectrum with ") as caught:
        write(sea)
    high = float(re.search(r"high=([\d.]+)", str(caught[0].message))[1])
    assert high == pytest.approx(np.sqrt(2 * 9.80665 / 4) / (2 * np.pi), rel=0.01)
    assert_every_wave_interacts(write(sea.band(high=high)))


def test_no_ramp_at_second_order(cli, sea):
    words = f"{SYNTH} --order 2 --high 0.35 -o a.Elev"
    with command_advises("leave out --ramp, and pass over the start") as lines:
        lines += cli(words, "--ramp", 20)[2]
    assert cli(words)[2] == []
    linear = wc.synthesize(sea.band(high=0.35), seed=1, **GRID)
    assert_allclose(wc.io.read_record("a.Elev").elevation, linear, atol=1e-8)


def test_band_for_single_precision(sea, tmp_path):
    grid = {"duration": 3600, "dt": 0.1}
    path = tmp_path / "a.Comp"
    whole = wc.WaveField.from_spectrum(sea, seed=1, **grid)
    with advises("of a bin; use a shorter duration, or ") as refusal:
        wc.io.write_openfast_components(path, whole, **grid)
    high = float(re.search(r"at (\S+) Hz with high=", str(refusal.value))[1])
    field = wc.WaveField.from_spectrum(sea.band(high=high), seed=1, **grid)
    settings = wc.io.write_openfast_components(path, field, **grid)
    theirs = oracles.openfast_components(path, settings, T[:3])
    assert_allclose(theirs, whole.elevation(T[:3]), atol=2e-3)


def test_steering_needs_tail_sampling(cli, sea):
    words = f"{SYNTH} --x 0,30 --steer 1 -o a.npy"
    with command_advises("needs --sampling tail") as lines:
        lines.append(cli.error(words))
    cli.json(words, "--sampling", "tail")
    steered = wc.synthesize(
        sea, seed=1, x=[0, 30], amplitudes="rayleigh", sampling="tail", steer=1, **GRID
    )
    assert_allclose(np.load("a.npy"), steered)


def test_a_changing_sea_is_streamed_or_one_of_it_chosen(cli, save):
    rows = [f"2020 01 01 0{hour} 00 0.00 {level} 0.00" for hour, level in enumerate([5.0, 5.0])]
    spectra = save("\n".join(["#YY MM DD hh mm .0500 .1000 .1500", *rows]), "41000w2020.txt")
    words = f"synth --spectrum {spectra} --seed 1 --dt 1 --duration 1h"
    with command_advises("a changing sea needs --method stream; or choose one with --at") as lines:
        lines.append(cli.error(words, "--method", "synthesize"))
    hm0 = 4 * np.sqrt(5 * 0.05)
    assert cli.json(words, "--method", "stream")["achieved_hm0"] == pytest.approx(hm0, rel=0.1)
    one = cli.json(words, "--method", "synthesize", "--at", "2020-01-01T01:00")
    assert one["achieved_hm0"] == pytest.approx(hm0, rel=0.01)


def test_fixed_amplitudes_are_not_streamed(cli):
    words = f"{SYNTH} --amplitudes fixed --method"
    with command_advises("needs one steady sea and --method synthesize") as lines:
        lines.append(cli.error(words, "stream"))
    assert cli.json(words, "synthesize")["achieved_hm0"] == pytest.approx(4, rel=0.01)


def test_several_times_make_a_movie(tmp_path):
    from PIL import Image

    field = wc.WaveField(frequency=0.1, amplitude=1)
    grid = np.arange(8) * 20.0
    with advises("t must be one time for a picture, or several for a path"):
        wc.plot.surface(field, [0, 2], grid, grid, path=tmp_path / "a.png")
    wc.plot.surface(field, [0, 2], grid, grid, path=tmp_path / "a.gif")
    with Image.open(tmp_path / "a.gif") as movie:
        assert movie.n_frames == 2


def test_a_new_spreading_keeps_a_file_s_heading(cli, sea):
    wc.io.to_xarray(sea.spread(wc.spectra.cos2s(20), direction=120)).to_netcdf("sea.nc")
    words = "synth --spectrum sea.nc --duration 100 --dt 0.5 --spreading cos2s:5 -o a.Elev"
    with command_advises("to keep their heading, give --direction") as lines:
        lines += cli(words)[2]
    heading = re.search(r"--direction (\d+)", " ".join(lines))[1]
    assert cli.json(words, "--direction", heading)["openfast"]["WaveDir"] == 120
