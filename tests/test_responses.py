import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import wavecore as wc
from wavecore import responses as r

T = np.linspace(0, 9, 7)


@pytest.mark.parametrize("depth", [12, 300])
def test_airy_theory(depth):
    field = wc.WaveField(frequency=0.125, amplitude=1.5, phase=0.4, direction=30, depth=depth)
    omega, k, z = math.tau / 8, field.wavenumber[0], -4
    psi = omega * T - k * (20 * math.cos(math.pi / 6) + 5 * 0.5) + 0.4
    cosh, sinh = (f(k * (z + depth)) / math.sinh(k * depth) for f in (math.cosh, math.sinh))
    for response, expected in (
        (r.velocity("x", z=z), omega * cosh * np.cos(psi) * math.sqrt(0.75)),
        (r.velocity("z", z=z), -omega * sinh * np.sin(psi)),
        (r.acceleration("y", z=z), -(omega**2) * cosh * np.sin(psi) * 0.5),
        (r.acceleration("z", z=z), -(omega**2) * sinh * np.cos(psi)),
        (r.pressure(z=z), 1025 * 9.80665 * cosh * math.tanh(k * depth) * np.cos(psi)),
        (r.slope("y"), k * 0.5 * np.sin(psi)),
        (lambda f: 3j * f, -0.375 * np.sin(psi)),
        (r.transfer(lambda f, angle: angle, directional=True), 30 * np.cos(psi)),
        (r.transfer([2, 4], frequency=[0.1, 0.15]), 3 * np.cos(psi)),
    ):
        np.testing.assert_allclose(field.response(response, T, 20, 5), 1.5 * expected, rtol=1e-9)


def test_the_surface_rises_at_the_vertical_velocity(sea):
    field = wc.WaveField.from_spectrum(sea, components=50, seed=1, depth=20)
    rate = (field.elevation(T + 1e-5) - field.elevation(T - 1e-5)) / 2e-5
    np.testing.assert_allclose(field.response(r.velocity("z"), T), rate, atol=1e-8)
    assert not field.response(r.velocity("z", z=-20), T).any()


def test_short_waves_in_deep_water_do_not_overflow():
    assert r.pressure(z=-1)([0, 50], depth=5000).tolist() == [1025 * 9.80665, 0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: r.velocity(z=2), "z must be 0 or negative"),
        (lambda: r.slope("z"), "axis must be one of x, y"),
        (lambda: r.pressure(z=-30)(0.1, depth=20), "below the sea bed"),
        (lambda: r.transfer(lambda f: f * np.nan)([0.5]), "finite.* 0.5 Hz"),
        (lambda: r.transfer(lambda f: [1, 2])([1, 2, 3]), "for each of"),
        (lambda: r.transfer([1, 2], frequency=[2, 1]), "ascending"),
        (lambda: r.transfer([1, 2], frequency=[1, 2], direction=[0, 9]), r"shape \(2, 2\)"),
        (lambda: r.transfer([[1], [2]], frequency=[1, 2], direction=[0]), "two different"),
        (
            lambda: r.transfer([[1, 2, 3]] * 2, frequency=[1, 2], direction=[0, 90, 360]),
            "0 and 360 are the same heading",
        ),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_algebra():
    u, a = r.velocity("y", z=-2), r.acceleration("z", z=-1)
    rao = r.transfer([1, 2j], frequency=[0, 1], unit="m")
    waves = {"frequency": [0.1, 0.3], "direction": 40, "depth": 9}
    hu, ha, hr = (each(**waves) for each in (u, a, rao))
    for made, expected, unit in (
        (2 * u + a, 2 * hu + ha, ""),
        (np.float64(3) * u - u / 2j, 3 * hu - hu / 2j, "m/s"),
        (-(rao * a), -hr * ha, "m/s2"),
        (sum([u] * 2000), 2000 * hu, "m/s"),
        (r.transfer(u * (a + rao), unit="N"), hu * (ha + hr), "N"),
    ):
        np.testing.assert_allclose(pickle.loads(pickle.dumps(made))(**waves), expected)
        assert made.unit == unit and len(made.name) <= 200
    with pytest.raises(ValueError, match="factor must be finite, got nan"):
        u * math.nan
    with pytest.raises(TypeError):
        u + 1


@given(st.floats(-720, 720), st.floats(0.1, 0.3), st.integers(-400, 400), st.booleans())
def test_a_heading_table_against_plain_interpolation(direction, f, first, closed):
    rng, bands = np.random.default_rng(1), [0.1, 0.15, 0.3]
    headings = first + np.array([200.0, 0, 45, 100, 290])
    values = rng.normal(size=(3, 5)) + 1j * rng.normal(size=(3, 5))
    expected = np.interp(f, bands, [np.interp(direction, headings, v, period=360) for v in values])
    if closed:
        headings, values = np.r_[headings, first + 360], np.c_[values, values[:, 1]]
    response = r.transfer(values, frequency=bands, direction=headings)
    assert response(f, direction) == pytest.approx(expected, abs=1e-9)
    assert response([0.05, 0.4], direction).tolist() == [0, 0]


def test_a_table_over_an_arc_is_not_carried_round_the_circle():
    half = r.transfer([[1, 2, 3]] * 2, frequency=[0, 1], direction=[0, 90, 180])
    assert half(0.1, [0, 45, -180, 360, -90]).real == pytest.approx([1, 1.5, 3, 1, 0])
    bow = r.transfer([[1, 2, 3]] * 2, frequency=[0, 1], direction=[330, 0, 30])
    assert bow(0.1, [-15, 30, 31]).real == pytest.approx([1.5, 3, 0])
