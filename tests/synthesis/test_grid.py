import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import wavecore as wc
from tests.synthesis.test_field import exact
from wavecore.synthesis import _sums

pytestmark = pytest.mark.heavy
X, Y = 3.0 * np.arange(50), 100 - 2.5 * np.arange(70)


@pytest.fixture(scope="module")
def field(sea):
    spread = sea.spread(wc.spectra.cos2s(2), direction=40)
    return wc.WaveField.from_spectrum(spread, components=600, seed=1, depth=40)


@pytest.fixture
def by_grid(monkeypatch):
    monkeypatch.setattr(_sums, "by_transform", lambda *_: pytest.fail("did not take the grid"))


def scattered(field, t, x, y, **keywords):
    """The direct sum, which a flat list of points always takes."""
    points = np.broadcast_arrays(t, x, y)
    return field.response(keywords.pop("response", None), *map(np.ravel, points), **keywords)


@given(
    st.integers(0, 99),
    st.tuples(st.integers(40, 1200), st.integers(40, 1200)),
    st.sampled_from([0.05, 1 / 3, -2.0, 50.0]),
    st.sampled_from([0, 1e9]),
)
def test_against_the_exact_sum_with_aliases_and_tiles(by_grid, seed, shape, step, t):
    rng = np.random.default_rng(seed)
    nyquist = np.sqrt(9.80665 * np.pi / abs(step)) / (2 * np.pi)
    field = wc.WaveField(
        frequency=np.r_[0, nyquist, nyquist, rng.uniform(0, 0.5, 397)],
        direction=np.r_[0, 0, 90, 180, -90, rng.uniform(0, 360, 395)],
        amplitude=rng.random(400),
        phase=rng.uniform(-9, 9, 400),
    )
    x, y = -77 + step * np.arange(shape[0]), 1e3 + step * np.arange(shape[1])
    i, j = (np.r_[0, -1, rng.integers(0, n, 2)] for n in shape)
    got = field.elevation(t, x[:, None], y)[i, j]
    assert_allclose(got, exact(field, t, x[i], y[j]), atol=1e-9 * field.hm0 / 4, rtol=0)


def test_every_point_of_a_large_grid(field):
    x = 2.0 * np.arange(512)
    got = field.elevation(10, x[:, None], x)
    assert np.abs(got.ravel() - scattered(field, 10, x[:, None], x)).max() < 1e-9


@pytest.mark.parametrize(
    "points",
    [
        (5, *np.meshgrid(X, Y)),
        (5, *np.meshgrid(X, Y, indexing="ij")),
        (np.array([0, 1, 7.0])[:, None, None], X, Y[:, None]),
        (np.array([0, 1, 7.0]), X[:, None, None], Y[:, None]),
        np.meshgrid([0, 1.0], X, Y),
    ],
)
def test_any_arrangement_of_axes(field, points, request):
    responses = [None, wc.responses.slope("y")]
    expected = scattered(field, *points, response=responses)
    request.getfixturevalue("by_grid")
    assert_allclose(field.response(responses, *points).reshape(2, -1), expected, atol=1e-9)
    assert_allclose(field.elevation(*points, dtype="float32").ravel(), expected[0], atol=1e-6)


@pytest.mark.parametrize(
    "points",
    [
        (5, X[:, None] ** 1.1, Y),
        (5, (X[:, None] / 7).astype(np.float32), Y),
        (X[:, None], X[:, None], Y),
        (np.arange(600.0), np.zeros((40, 1, 1)), np.zeros((40, 1))),
    ],
)
def test_what_only_looks_like_a_grid(field, points):
    assert_allclose(field.elevation(*points).ravel(), scattered(field, *points), atol=1e-9)


def test_second_order_and_bad_times(sea):
    field = wc.WaveField.from_spectrum(sea.spread(wc.spectra.cos2s(5)), components=80, seed=1)
    got = field.elevation(3, X[:, None], Y, order=2)
    assert_allclose(got.ravel(), scattered(field, 3, X[:, None], Y, order=2), atol=1e-9)
    with pytest.raises(ValueError, match="t must be finite"):
        field.elevation(np.nan, np.arange(300.0)[:, None], np.arange(300.0))
