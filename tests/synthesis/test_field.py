import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import wavecore as wc
from tests import oracles
from wavecore.synthesis import _sums


def exact(field, t, x=0.0, y=0.0):
    waves = field.frequency, field.amplitude, field.phase, field.direction, field.depth
    return np.array([oracles.surface(*waves, *point) for point in np.broadcast(t, x, y)])


@pytest.fixture
def by_transform(monkeypatch):
    monkeypatch.setattr(_sums, "by_direct_sum", lambda *_: pytest.fail("took the direct sum"))


def test_scattered_points(sea):
    field = wc.WaveField.from_spectrum(
        sea.spread(wc.spectra.cos2s(3)), components=20, depth=25, seed=1
    )
    t, x, y = np.random.default_rng(1).uniform(-1, 1, (3, 300)) * [[1e9], [1e3], [1e3]]
    assert_allclose(field.elevation(t, x, y), exact(field, t, x, y), atol=1e-11)
    assert type(field.elevation(3)) is float and field.elevation([]).shape == (0,)


@pytest.mark.heavy
@pytest.mark.parametrize("start", [0, 1e7, 1e9])
def test_a_million_even_samples_without_drift(sea, start, by_transform):
    field = wc.WaveField.from_spectrum(sea, components=4096, seed=1)
    t = start + np.arange(2**20) * 0.1
    picks = np.r_[0, 1, -1, 17599, 17600, np.random.default_rng(1).integers(0, 2**20, 10)]
    assert_allclose(field.elevation(t)[picks], exact(field, t[picks]), atol=1e-9, rtol=0)


@pytest.mark.heavy
def test_every_sample_against_the_direct_sum(sea):
    field = wc.WaveField.from_spectrum(sea, components=300, seed=2)
    t = np.arange(2**20) * 0.1
    order = np.random.default_rng(1).permutation(t.size)
    assert np.abs(field.elevation(t)[order] - field.elevation(t[order])).max() < 2e-10


@given(st.integers(0, 99), st.integers(700, 3000), st.sampled_from([0.1, 1 / 3, -0.25, 2.0]))
def test_even_times_with_aliases_and_band_edges(by_transform, seed, n, dt):
    rng = np.random.default_rng(seed)
    f = np.r_[0, 1e-5, 0.5, 0.49999, 1, rng.uniform(0, 2, 95)] / abs(dt)
    field = wc.WaveField(frequency=f, amplitude=rng.random(100), phase=rng.uniform(-9, 9, 100))
    t, picks = -5 + dt * np.arange(n), np.r_[0, -1, rng.integers(0, n, 6)]
    assert_allclose(field.elevation(t)[picks], exact(field, t[picks]), atol=1e-9 * field.hm0 / 4)


def test_time_on_either_axis_at_several_places(sea, by_transform):
    field = wc.WaveField.from_spectrum(sea.spread(direction=20), components=200, seed=1)
    t, x = np.arange(400) / 2, np.array([0, 30, 75.0])
    rows = field.elevation(t, x[:, None], 4)
    assert_allclose(rows[:, 77], exact(field, t[77], x, 4), atol=1e-9)
    assert_allclose(field.elevation(t[:, None], x, 4, dtype="float32"), rows.T, atol=1e-6)


def test_the_sea_does_not_depend_on_the_range_asked_for(sea):
    field = pickle.loads(pickle.dumps(wc.WaveField.from_spectrum(sea, components=400, seed=1)))
    t = np.arange(801) / 4
    assert_allclose(field.elevation(t)[400:], field.elevation(t[400:]), atol=1e-9)
    assert field.hm0 == pytest.approx(4, rel=1e-3)


@pytest.mark.heavy
def test_jitter_and_a_moving_probe_are_not_taken_for_a_grid(sea):
    field = wc.WaveField.from_spectrum(sea, components=100, seed=1)
    t = np.arange(2000) / 4
    assert_allclose(
        field.elevation(t, 2 * t)[::400], exact(field, t[::400], 2 * t[::400]), atol=1e-9
    )
    for jitter in (1e-7, 1e-3):
        moved = t + jitter * (t == 100)
        assert field.elevation(moved)[400] == pytest.approx(exact(field, moved[400])[0], abs=1e-9)


@pytest.mark.parametrize("n", [7, 600, 601])
def test_a_record_is_given_back(n):
    record = np.random.default_rng(n).normal(3, 1, n)
    field = wc.WaveField.from_record(record, dt=0.25)
    assert_allclose(field.elevation(np.arange(n) / 4), record, atol=1e-11)


@pytest.mark.heavy
def test_directions_follow_the_spreading(sea):
    swell = wc.spectra.jonswap(hs=3, tp=10).spread(direction=200)
    mixed = sea.spread(wc.spectra.cos2s(10), direction=30) + swell
    direction = wc.WaveField.from_spectrum(mixed, components=10**5, seed=1).direction[10**4 :]
    assert np.mean(direction == 200) == pytest.approx(9 / 25, abs=0.005)
    mean = np.exp(1j * np.radians(direction[direction != 200] - 30)).mean()
    assert mean == pytest.approx(10 / 11, abs=0.005)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_bad_input(sea):
    field = wc.WaveField.from_spectrum(sea, seed=1)
    for bad in (np.nan, np.inf):
        for where in (0, 50):
            with pytest.raises(ValueError, match=f"t must be finite, got {bad} at index {where}"):
                field.elevation(np.where(np.arange(999) == where, bad, np.arange(999)))
    with pytest.raises(ValueError, match="amplitude .* -1"):
        wc.WaveField(frequency=1, amplitude=-1)
    with pytest.raises(ValueError, match="GiB"):
        field.elevation(np.zeros(10**6), np.zeros((10**6, 1)))
    with pytest.raises(ValueError, match="read-only"):
        field.amplitude[0] = 1
