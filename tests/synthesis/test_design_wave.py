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


@pytest.mark.parametrize("stretching", ["wheeler", "vertical", "extrapolation"])
def test_a_ramped_sea_is_dry_above_its_own_surface(stretching):
    sea = wc.spectra.jonswap(hs=7, tp=11).band(high=0.4)
    wanted = [
        None,
        R.velocity(z=1.0, stretching=stretching),
        R.velocity(z=-1, stretching="vertical"),
    ]
    given = {"seed": 1, "ramp": 200, "response": [*wanted, R.velocity(z=-1)]}
    field = wc.WaveField.from_spectrum(sea, seed=1, **GRID)
    for eta, above, below, unstretched in (
        wc.synthesize(sea, **GRID, **given),
        wc.stream(sea, dt=0.25, **given).read(0, 1600),
        field.response(given["response"], T, ramp=200),
    ):
        assert ((above != 0) == (eta >= 1)).all()
        assert_allclose(below, np.where(eta >= -1, unstretched, 0), atol=1e-9)


@pytest.mark.parametrize("current", [0.0, 0.8])
def test_a_short_crested_wave_is_the_mean_over_directions(current):
    sea = wc.spectra.jonswap(hs=6, tp=11).band(high=0.3)
    spread = sea.spread(wc.spectra.cos2s(4))
    wave = wc.design_wave(spread, crest=5, at=60, duration=150, dt=0.5, current=(current, 0))
    f = np.arange(1, 150)[:, None] / 150
    angle = np.radians(np.arange(-179.5, 180))
    weight = sea(f) * np.cos(angle / 2) ** 8
    weight *= 5 / weight.sum()
    along = current * np.cos(angle)
    root_k = 4 * np.pi * f / (9.80665**0.5 + np.sqrt(abs(9.80665 + 8 * np.pi * f * along)))
    k = root_k**2  # of ω = √(gk) + kU
    u = np.sum(weight * np.sqrt(9.80665 * k) * np.exp(-4 * k) * np.cos(angle))
    beside = np.sum(weight * np.cos(k * 70 * np.sin(angle)))
    got = wave.response([R.velocity("x", z=-4), R.velocity("y", z=-4)], 60)
    assert_allclose([*got, wave.elevation(60, 0, 70)], [u, 0, beside], atol=1e-6)


def test_crossing_seas_share_a_crest_by_their_variance(sea):
    crossing = sea.spread(direction=45) + sea.spread(direction=-45)
    wave = wc.design_wave(crossing, crest=4, at=60, **GRID)
    alone = wc.design_wave(sea, crest=4, at=60, **GRID).response(R.velocity(z=-5), 60)
    got = wave.response([R.velocity("x", z=-5), R.velocity("y", z=-5)], 60)
    assert_allclose(got, [alone / math.sqrt(2), 0], atol=1e-8)
    assert np.isfinite(wave.elevation(60, order=2))


def test_the_wave_for_a_response_is_checked_for_breaking(sea):
    with pytest.warns(wc.WaveWarning, match="no such wave exists"):
        wave = wc.design_wave(sea, crest=12, at=60, response=R.velocity(z=-5), **GRID)
    with pytest.warns(wc.WaveWarning, match="too steep for second-order"):
        wave.elevation(60, order=2)
    with pytest.warns(wc.WaveWarning, match="no such wave exists.* on a current"):
        wc.design_wave(sea.band(high=0.15), crest=11, at=60, current=(-2, 0), **GRID)
