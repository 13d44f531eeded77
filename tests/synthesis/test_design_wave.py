import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import wavecore as wc

R = wc.responses
GRID = {"duration": 400, "dt": 0.25}
T = np.arange(1600) / 4


def test_newwave(sea):
    wave = wc.design_wave(sea.band(high=4 / math.tau), crest=5, at=60, **GRID)
    lag = np.linspace(0, 8, 8001)
    shape = wave.elevation(60 + lag) / 5
    assert (shape[0], shape.min(), lag[shape.argmin()]) == pytest.approx(
        (1, -0.7324, 4.388), abs=1e-3
    )
    assert_allclose(wave.elevation(60 - lag), 5 * shape, atol=1e-8)


@given(st.integers(0, 99), st.floats(0, 400), st.sampled_from([None, R.acceleration(z=-3)]))
def test_set_into_a_random_sea(sea, seed, at, response):
    sea = sea.spread(wc.spectra.cos2s(10))
    wave = wc.design_wave(sea, crest=4, at=at, seed=seed, response=response, **GRID)
    before, crest, after = wave.response(response, at + np.array([-1e-4, 0, 1e-4]))
    assert crest == pytest.approx(4) and abs(after - before) < 1e-8


def test_far_from_the_crest_the_random_sea_is_unchanged(sea):
    wave = wc.design_wave(sea, crest=5, at=60, seed=3, realization=2, amplitudes="rayleigh", **GRID)
    free = wc.synthesize(sea, seed=3, realizations=[2], amplitudes="rayleigh", **GRID)[0]
    assert_allclose(wave.elevation(T)[800:1200], free[800:1200], atol=0.005)


def test_the_most_likely_wave_for_a_response(sea):
    def rao(f):
        return 1 / (1 - (f / 0.12) ** 2 + 0.2j * f / 0.12)

    wave = wc.design_wave(sea, crest=8, at=100, response=rao, **GRID)
    f = wave.frequency
    expected = 8 * np.abs(rao(f)) * sea(f) / np.sum(np.abs(rao(f)) ** 2 * sea(f))
    assert_allclose(wave.amplitude, expected, atol=1e-12)
    assert np.argmax(wave.response(rao, T)) == 400


def test_it_is_an_ordinary_field(sea, tmp_path):
    wave = wc.design_wave(sea, crest=4, at=60, depth=30, **GRID)
    usual = math.sqrt(2 * 9.80665 / 4) / math.tau
    assert wave.elevation(60, order=2) == wave.elevation(60, order=2, cutoff=usual) > 4.2
    wc.io.write_openfast_components(tmp_path / "a.Comp", wave, **GRID)
    assert wc.io.read_field(tmp_path / "a.Comp").elevation(60) == pytest.approx(4)


def test_doubts_and_refusals(sea):
    with pytest.warns(wc.WaveWarning, match="no such wave exists"):
        wc.design_wave(sea, crest=20, at=60, **GRID)
    for options, message in (
        ({"at": 500}, "at must be between 0 and 400"),
        ({"at": 9, "amplitudes": "rayleigh"}, "need a seed"),
        ({"at": 9, "response": R.velocity("y")}, "does not respond"),
    ):
        with pytest.raises(ValueError, match=message):
            wc.design_wave(sea, crest=4, **options, **GRID)


def test_a_ramp(sea):
    rise = (1 - np.cos(np.pi * np.minimum(T / 30, 1))) / 2
    field = wc.WaveField.from_spectrum(sea, seed=1, **GRID)
    for make in (
        lambda **ramp: wc.synthesize(sea, seed=1, **GRID, **ramp),
        lambda **ramp: field.elevation(T, **ramp),
        lambda **ramp: np.concatenate(
            list(wc.stream(sea, dt=0.25, seed=1, **ramp).blocks(70, count=1600))
        ),
    ):
        assert_allclose(make(ramp=30), rise * make(), atol=1e-12)
    with pytest.raises(ValueError, match="ramp must be between 0 and 400, got 500"):
        wc.synthesize(sea, ramp=500, **GRID)
