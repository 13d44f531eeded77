"""The settings that we print make each simulator, by its own rules, reproduce our samples."""

import math
import re

import numpy as np
import pytest
import scipy.io
from hypothesis import example, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import wavecore as wc
from tests import oracles
from wavecore import io

STEPS = st.sampled_from([0.05, 0.1, 0.2, 0.25, 0.3, 1 / 3, 0.35, 0.7])
FACTORS = st.lists(st.sampled_from([2, 3, 5, 7, 11, 13, 23]), min_size=1, max_size=3)
LENGTHS = FACTORS.map(lambda factors: 12 * math.prod(factors))
SEA = "synth --hs 4 --tp 10 --seed 1"


def waves(n, dt):
    return wc.WaveField(frequency=np.array([1, 4]) / (n * dt), amplitude=1, phase=[1, 2])


@given(LENGTHS, STEPS)
@example(9216, 0.1)
@example(3600, 0.35)
def test_any_length_and_step(tmp_path, n, dt):
    field, t = waves(n, dt), np.arange(n) * dt
    eta = field.elevation(t)
    settings = io.write_openfast_elevation(tmp_path / "a.Elev", eta, dt=dt)
    assert_allclose(oracles.openfast_elevation(tmp_path / "a.Elev", settings), eta, atol=1e-6)
    settings = io.write_openfast_components(tmp_path / "a.Comp", field, duration=n * dt, dt=dt)
    assert oracles.openfast_steps(tmp_path / "a.Comp", settings) == 2 * n
    end = io.write_wecsim_elevation(tmp_path / "a.mat", eta, dt=dt)["endTime"]
    table = scipy.io.loadmat(tmp_path / "a.mat")["etaData"]
    assert_allclose(oracles.wecsim_elevation(table, [*t, end]), [*eta, eta[0]], atol=1e-9)


@given(st.integers(30, 3000), STEPS)
def test_the_advised_duration_is_taken_as_it_is(tmp_path, count, dt):
    n, path = 29 * count, tmp_path / "a.Comp"
    with pytest.warns(wc.WaveWarning, match="interpolate between steps") as caught:
        io.write_openfast_components(path, waves(n, dt), duration=n * dt, dt=dt)
    n = round(float(re.search(r"duration of (\S+) s", str(caught[0].message))[1]) / dt)
    settings = io.write_openfast_components(path, waves(n, dt), duration=n * dt, dt=dt)
    assert oracles.openfast_steps(path, settings) == 2 * n


@pytest.mark.parametrize("duration", [1800, 3600, 4320, 7200, 10800])
def test_components_are_refused_by_openfast_s_own_rule(cli, duration):
    omega = np.arange(1, duration * 5) * (2 * math.pi / duration)
    accepted = oracles.openfast_accepts([float(f"{w:.9g}") for w in omega], duration).all()
    status, _, err = cli(f"{SEA} --duration {duration} -o a.Comp")
    assert (status == 0) == accepted
    if not accepted:
        advice = re.search(r"at (\S+) Hz with --high", err[0])[1]
        settings = cli.json(f"{SEA} --duration {duration} --high {advice} -o a.Comp")["openfast"]
        omega = np.loadtxt("a.Comp", comments=["#", "F"])[:, 0]
        assert oracles.openfast_accepts(omega, settings["WaveTMax"]).all()


def test_direction_and_depth_are_among_the_settings(cli, sea, tmp_path):
    words = f"{SEA} --duration 200 --dt 0.5 --direction 200 --depth 20"
    settings = cli.json(words, "-o", "a.Elev")["openfast"]
    there = wc.synthesize(
        sea.spread(direction=200), duration=200, dt=0.5, seed=1, x=40, y=9, depth=20
    )
    assert_allclose(
        oracles.openfast_elevation(tmp_path / "a.Elev", settings, 40, 9), there, atol=1e-5
    )
    entries = cli.json(words, "-o", "a.mat")["wecsim"]
    assert [entries[name] for name in ("direction", "waterDepth", "gravity")] == [200, 20, 9.80665]
    for name in ("a.Elev", "a.mat"):
        assert "has no spreading" in cli(words, "--spreading", "cos2s:10", "-o", name)[2][0]
    assert re.search(r"WaveTMax +199.99998\n", cli(words, "-o", "a.Elev")[1])


def test_the_printed_bem_range_keeps_the_sea(cli, sea):
    shown = cli.json(f"{SEA} --duration 200 --dt 0.5 --high 0.4 --wecsim spectrum -o a.mat")
    table, bem = scipy.io.loadmat("a.mat")["spectrumData"], shown["wecsim"]["bemRange"]
    eta = wc.synthesize(sea.band(high=0.4), duration=200, dt=0.5, seed=1)
    assert np.std(oracles.wecsim_surface(table, np.arange(400) / 2, bem) - eta) < 1e-3
    assert 0.3 < bem[0] < bem[1] < 2.6 and "BEM frequencies" in shown["note"]


def test_a_measured_record_as_components(tmp_path):
    record = 0.5 * np.cos(2 * np.pi * 0.1 * np.arange(2000) / 2 + 0.7)
    field = wc.WaveField.from_record(record, dt=0.5)
    io.write_wecsim_spectrum(tmp_path / "a.mat", field)
    assert_allclose(scipy.io.loadmat(tmp_path / "a.mat")["spectrumData"][99], [0.1, 125, 0.7])
    with pytest.warns(wc.WaveWarning, match="mean level of 3 m is left out"):
        raised = wc.WaveField.from_record(record + 3, dt=0.5)
        io.write_openfast_components(tmp_path / "a.Comp", raised, duration=1000, dt=0.5)
    assert np.loadtxt(tmp_path / "a.Comp", comments=["#", "F"])[:, 1].max() == 1


def test_only_our_own_closing_sample_is_dropped(tmp_path):
    scipy.io.savemat(tmp_path / "a.mat", {"etaData": np.c_[[0.0, 1, 2], [0.0, 5, 0]]})
    assert io.read_record(tmp_path / "a.mat").elevation.tolist() == [0, 5, 0]
