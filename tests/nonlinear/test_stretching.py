import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import wavecore as wc

R = wc.responses
METHODS = ["wheeler", "vertical", "extrapolation"]


def by_definition(field, make, method, z, t, order):
    """One sample, from the responses of fixed levels."""
    eta, h = field.elevation(t, order=order), field.depth
    if z > eta:
        return 0.0
    if method == "wheeler":
        return field.response(make(z=(z - eta) / (1 + eta / h)), t, order=order)
    value = field.response(make(z=min(z, 0)), t, order=order)
    if method == "extrapolation" and z > 0:
        q = field.response(make(z=[0, -1e-5, -2e-5]), t)
        value += z * (3 * q[0] - 4 * q[1] + q[2]) / 2e-5
    return value


@pytest.mark.heavy
@given(
    st.sampled_from(METHODS),
    st.sampled_from([R.velocity, lambda **k: R.acceleration("z", **k), R.pressure]),
    st.sampled_from([20, math.inf]),
    st.floats(-20, 2),
    st.sampled_from([1, 2]),
)
def test_against_the_definitions(sea, method, make, depth, z, order):
    field = wc.WaveField.from_spectrum(sea, components=40, seed=1, depth=depth)
    t, scale = np.arange(12.0) * 7, field.response(make(z=0), np.arange(99.0)).std()
    expected = [by_definition(field, make, method, z, each, order) for each in t]
    assert_allclose(
        field.response(make(z=z, stretching=method), t, order=order), expected, atol=1e-5 * scale
    )


def test_wheeler_under_a_regular_crest():
    wave = wc.WaveField(frequency=0.1, amplitude=3, depth=30, g=9.81)
    u = wave.response(R.velocity(z=[3 - 1e-9, 0, 3.01], stretching="wheeler"), 0.0)
    assert u == pytest.approx([2.1436, 1.9244, 0], abs=5e-5)


@pytest.mark.heavy
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("order", [1, 2])
def test_a_record_has_the_field_s_kinematics(sea, method, order):
    record = {"duration": 150, "dt": 0.1, "seed": 1, "depth": 30}
    sea, levels = sea.spread(wc.spectra.cos2s(8)), R.acceleration(z=[-30, -4, 1], stretching=method)
    responses = [*levels, None, 2 * levels[1] - R.slope()]
    made = wc.synthesize(sea, response=responses, x=[0, 25], order=order, **record)
    field = wc.WaveField.from_spectrum(sea, **record)
    expected = field.response(responses, np.arange(1500) / 10, [[0], [25]], order=order)
    assert_allclose(made, expected, atol=1e-5)
    slope = wc.synthesize(sea, response=R.slope(), x=[0, 25], order=order, **record)
    assert_allclose(made[4], 2 * made[1] - slope, atol=1e-9)


@pytest.mark.heavy
def test_a_stream_is_stretched_by_its_own_surface(sea):
    responses = [
        None,
        R.velocity(z=0),
        *(R.velocity(z=0.5, stretching=each) for each in METHODS[:2]),
    ]
    eta, still, wheeler, vertical = wc.stream(sea, dt=0.5, seed=1, response=responses).read(5, 2000)
    assert_allclose(vertical, still * (eta >= 0.5), atol=1e-12)
    awash = (eta > 0.5) & (eta < 0.52)
    assert awash.any() and not wheeler[eta < 0.5].any()
    assert_allclose(wheeler[awash], still[awash], atol=0.01)


def test_a_pile_s_load_in_a_study(sea):
    z, record = np.linspace(-20, 4, 7), {"duration": 100, "dt": 0.5, "seed": 1, "depth": 20}
    flow = [*R.velocity(z=z, stretching="wheeler"), *R.acceleration(z=z, stretching="wheeler")]

    def load(channels):
        u, a = channels.reshape(2, z.size, -1)
        return np.trapezoid(2e3 * u * np.abs(u) + 3e4 * a, z, axis=0)

    table = wc.monte_carlo(sea, response=flow, combine=load, realizations=1, **record)
    assert table["max_crest"][0] == pytest.approx(
        load(wc.synthesize(sea, response=flow, **record)).max()
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda sea: R.velocity(z=2), "reach above it with stretching="),
        (lambda sea: R.pressure(stretching="delta"), "stretching must be one of wheeler"),
        (lambda sea: R.velocity(stretching="wheeler")(0.1), "no transfer function"),
        (
            lambda sea: wc.synthesize(
                sea, duration=99, dt=1, depth=20, response=R.velocity(z=-21, stretching="wheeler")
            ),
            "below the sea bed",
        ),
        (
            lambda sea: wc.synthesize(
                sea, duration=99, dt=1, response=R.slope() * R.velocity(stretching="vertical")
            ),
            "no transfer function",
        ),
    ],
)
def test_refused(sea, call, message):
    with pytest.raises(ValueError, match=message):
        call(sea)
