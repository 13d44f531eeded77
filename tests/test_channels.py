"""Every entry point gives a channel the same meaning."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import wavecore as wc
from tests import oracles

R = wc.responses
RECORD = {"duration": 120, "dt": 0.5, "seed": 3, "depth": 25}
HEADINGS = np.arange(0, 360, 5)
SURGE = R.transfer([np.cos(np.radians(HEADINGS))] * 2, frequency=[0, 5], direction=HEADINGS)
MANY = [None, R.velocity("y", z=-3), R.pressure(z=-2), SURGE, np.tanh]


@pytest.fixture(scope="module")
def spread(sea):
    return sea.spread(wc.spectra.cos2s(5), direction=-20)


@given(
    st.lists(st.sampled_from(MANY), min_size=1, max_size=4),
    st.lists(st.sampled_from([0.0, 35.0, -80.0]), min_size=1, max_size=3),
    st.booleans(),
)
def test_a_list_gives_what_separate_calls_do(sea, spread, responses, x, short_crested):
    given = {"sea": spread if short_crested else sea, "realizations": [4, 1], **RECORD}
    together = wc.synthesize(response=responses, x=x, **given)
    assert together.shape == (2, len(responses), len(x), 240)
    for i, j in np.ndindex(together.shape[1:3]):
        alone = wc.synthesize(response=responses[i], x=x[j], **given)
        assert_allclose(together[:, i, j], alone, atol=1e-12 * alone.std())


def test_channels_against_a_sum_of_cosines(spread):
    field = wc.WaveField.from_spectrum(spread, **RECORD)
    records = wc.synthesize(spread, response=[None, R.slope("y")], x=[0, 40], y=9, **RECORD)
    k = np.array([oracles.wavenumber(f, 25) for f in field.frequency])
    slope = field.amplitude * k * np.sin(np.radians(field.direction)), field.phase - math.pi / 2
    for rows, waves in zip(records, [(field.amplitude, field.phase), slope], strict=True):
        for row, x in zip(rows, (0, 40), strict=True):
            expected = oracles.surface(field.frequency, *waves, field.direction, 25, 50.0, x, 9)
            assert row[100] == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize(
    "t", [np.arange(400) * 0.3, 1e7 + np.arange(400) * 0.3, np.sqrt(np.arange(300)), 2.0]
)
def test_a_field_takes_a_list(spread, t):
    field, x = wc.WaveField.from_spectrum(spread, components=200, seed=1), [[0], [30]]
    together = field.response(MANY, t, x, 5)
    assert together.shape == (5, 2, np.size(t))
    for rows, response in zip(together, MANY, strict=True):
        alone = field.response(response, t, x, 5)
        assert_allclose(rows, alone, atol=1e-9 * np.abs(alone).max())
    assert field.response([None], 2.0).tolist() == [field.elevation(2.0)]


def test_fields_add(sea, spread):
    a, b = (wc.WaveField.from_spectrum(s, components=20, seed=1, depth=30) for s in (sea, spread))
    t = np.arange(9.0)
    assert_allclose(sum([a, b]).elevation(t, 7, 8), a.elevation(t, 7, 8) + b.elevation(t, 7, 8))
    with pytest.raises(ValueError, match="same depth, got 30 and inf"):
        a + wc.WaveField(frequency=0.1, amplitude=1)


@pytest.mark.parametrize("direction", [0, 170, 300, -200])
def test_a_function_is_handed_one_range_of_directions(sea, direction):
    seen, sea = [], sea.spread(wc.spectra.cos2s(2), direction=direction)
    note = R.transfer(lambda f, angle: seen.append(angle.ravel()) or 1.0, directional=True)
    for make in (
        lambda: wc.synthesize(sea, response=note, **RECORD),
        lambda: wc.stream(sea, response=note, dt=1),
        lambda: wc.monte_carlo(sea, response=note, realizations=1, **RECORD),
        lambda: wc.WaveField.from_spectrum(sea, seed=1).response(note, 0.0),
        lambda: wc.Predictor(sea, response=note, dt=1, sensors=[(0, 0)], target=(0, 0), horizon=1),
    ):
        seen.clear()
        make()
        angles = np.concatenate(seen)
        assert -180 < angles.min() < -60 and 60 < angles.max() <= 180


@pytest.mark.heavy
def test_a_heading_table_has_the_same_variance_in_a_record_and_a_stream(sea):
    sea = sea.spread(wc.spectra.cos2s(10))
    expected = (1 + 10 * 9 / (11 * 12)) / 2  # the mean of cos² under cos-2s
    by_hand = R.transfer(
        lambda f, angle: np.interp(angle, HEADINGS - 180, -np.cos(np.radians(HEADINGS))),
        directional=True,
    )
    for response in (SURGE, by_hand):
        record = wc.synthesize(sea, response=response, duration=2e5, dt=0.5, seed=1)
        flow = wc.stream(sea, response=response, dt=0.5, seed=1).read(0, 10**6)
        assert [record.var(), flow.var()] == pytest.approx([expected] * 2, rel=0.03)


def test_an_empty_list_is_refused(sea):
    with pytest.raises(ValueError, match=r"response must list at least one, got \[\]"):
        wc.synthesize(sea, response=[], **RECORD)
    with pytest.raises(ValueError, match="at least one point"):
        wc.monte_carlo(sea, x=[], realizations=1, **RECORD)


@pytest.mark.parametrize("law", [wc.spectra.cos2s(4), wc.spectra.donelan_banner(), None])
def test_cross_spectra_by_lags_are_the_sum_over_directions(sea, law):
    from tests import oracles
    from wavecore import _channels
    from wavecore.dispersion._water import Water

    x, y, f = np.array([0, 40, 80, -15.0]), np.array([0, 10, 20, 33.0]), np.array([0.08, 0.13, 0.2])
    channels = list(_channels.Channels([None, wc.responses.transfer(lambda f: 1j * f)], x, y))
    got = _channels.cross_spectra(sea.spread(law, direction=25), f, channels, Water(30, 9.80665))
    angle = np.arange(-180, 180, 0.1) if law else np.zeros(1)
    for frequency, matrix in zip(f, got, strict=True):
        share = law(angle, frequency * 10) if law else np.ones(1)
        theta = np.radians(angle + 25)
        path = np.outer(x, np.cos(theta)) + np.outer(y, np.sin(theta))
        shift = np.exp(-1j * oracles.wavenumber(frequency, 30) * path)
        gain = np.r_[shift, 1j * frequency * shift]
        expected = (gain * share / share.sum()) @ gain.conj().T
        assert np.abs(matrix / sea(frequency) - expected).max() < 1e-4


def test_a_steered_gain_is_that_of_each_wave(sea):
    spread, r = sea.spread(wc.spectra.mitsuyasu_spreading(10), direction=70), wc.responses
    responses = [r.velocity("x", z=-3), 2 * r.slope("y") + r.elevation(), r.slope() * r.slope("y")]
    given = {"duration": 100, "dt": 0.5, "seed": 3, "depth": 25}
    field = wc.WaveField.from_spectrum(spread, **given)
    expected = field.response(responses, np.arange(200) * 0.5, 20)
    assert wc.synthesize(spread, response=responses, x=20, **given) == pytest.approx(
        expected, abs=1e-10
    )
