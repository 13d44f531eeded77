import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import wavecore as wc
from tests import oracles
from wavecore.dispersion._water import Water
from wavecore.nonlinear._dysthe import Carrier, Equation, Solver

G = 9.80665
PLACE = {"dt": 0.5, "sensors": [(0, 0)], "target": (400, 0), "horizon": 15}
pytestmark = pytest.mark.heavy


@settings(max_examples=8)
@given(st.integers(0, 99), st.floats(-300, 600).filter(lambda x: abs(x) > 1))
def test_the_march_against_plain_split_steps(seed, distance):
    equation, rng = Equation(0.125, 400.0, 0.0, Water(math.inf, G)), np.random.default_rng(seed)
    size = np.sqrt(2 * wc.spectra.jonswap(hs=3, tp=9)(equation.frequency) / 400)
    free = size * np.exp(2j * np.pi * rng.random(size.size)) * equation.free_band
    expected = oracles.dysthe(free, 400.0, 0.125, distance, 400)
    Solver(equation).march(free, equation.path(distance, 3, 32))
    assert np.abs(free - expected).sum() < 1e-3 * np.abs(expected).sum()


@pytest.mark.parametrize("depth", [math.inf, 60, 30])
def test_stokess_wave_keeps_its_shape_and_gains_his_speed(depth):
    k, t, a, x = wc.wavenumber(0.125, depth), np.arange(640) / 4, 0.9, 500
    kh = min(k * depth, 20)
    second = k * np.cosh(kh) * (2 + np.cosh(2 * kh)) / (4 * np.sinh(kh) ** 3)
    faster = (k * a) ** 2 * (8 + np.cosh(4 * kh) - 2 * np.tanh(kh) ** 2) / (16 * np.sinh(kh) ** 4)
    gained = faster * np.pi / 4 / wc.group_velocity(0.125, depth) * x

    def wave(lag):
        return a * np.cos(np.pi / 4 * t - lag) + second * a**2 * np.cos(np.pi / 2 * t - 2 * lag)

    got = wc.propagate(wave(0), dt=0.25, distance=[0, x], depth=depth, order=3)
    assert gained > 0.1 and got[0] == pytest.approx(wave(0), abs=1e-12)
    assert got[1] == pytest.approx(wave(k * x - gained), abs=0.004)


@pytest.mark.parametrize("depth", [math.inf, 40])
def test_the_level_sinks_under_a_group_as_at_second_order(depth):
    t = np.arange(800) / 2
    carriers = 0.8 * (np.cos(math.tau * 0.12 * t) + np.cos(math.tau * 0.13 * t))
    beat, distance = np.exp(-1j * math.tau * 0.01 * t), 50
    k1, k2 = wc.wavenumber([0.12, 0.13], depth)
    # The record has no set-down, which is taken as a free long wave that cancels the bound one.
    # So at the target there is the bound wave, less the same amplitude carried at its own speed.
    bound = np.exp(-1j * (k2 - k1) * distance)
    free = np.exp(-1j * wc.wavenumber(0.01, depth) * distance)
    got = wc.propagate(carriers, dt=0.5, distance=distance, depth=depth, order=3)
    level = 2 * np.mean(got * beat) / (bound - free)

    field = wc.WaveField(frequency=[0.12, 0.13], amplitude=[0.8, 0.8], phase=[0, 0], depth=depth)
    second_order = 2 * np.mean(field.elevation(t, order=2) * beat)
    assert second_order.real < 0
    assert level == pytest.approx(second_order, rel=0.1)


def test_the_cubic_term_changes_sign_at_benjamin_and_feirs_depth():
    def cubic(kh):
        carrier = Carrier(math.sqrt(G * math.tanh(kh)) / math.tau, 0.0, Water(kh, G))
        return carrier.stokes_correction + carrier.under_groups(np.zeros(1)).wavenumber_fall[0]

    assert cubic(1.36) < 0 < cubic(1.366)


def test_a_soliton_keeps_the_height_that_linear_waves_lose():
    omega, k, t = math.tau / 8, wc.wavenumber(1 / 8), np.arange(4096) / 2
    a = 0.04 / k
    packet = a / np.cosh(k * a * omega / math.sqrt(2) * (t - 300)) * np.cos(omega * t)
    linear, steep = (wc.propagate(packet, dt=0.5, distance=2000 / k, order=n) for n in (1, 3))
    assert np.ptp(steep) / 2 == pytest.approx(a, rel=0.12) and np.ptp(linear) / 2 < 0.8 * a


@pytest.fixture(scope="module")
def steep():
    gauge = wc.synthesize(wc.spectra.jonswap(hs=4, tp=8), duration=1500, dt=0.5, seed=1, order=2)
    return gauge, wc.propagate(gauge, dt=0.5, distance=400, order=3)


def test_a_steep_sea_is_forecast_far_better_and_a_linear_fit_says_so(steep):
    with pytest.warns(wc.WaveWarning, match="which order=3 allows for"):
        linear = wc.prediction.backtest(*steep, **PLACE).iloc[-1]
    third = wc.prediction.backtest(*steep, order=3, **PLACE).iloc[-1]
    assert third["error"] < 0.5 * linear["error"] and third["expected"] < linear["expected"]


def test_small_waves_get_the_linear_forecast(steep):
    small = 1e-3 * steep[0]
    linear, third = (wc.Predictor.fit(small, order=n, **PLACE).run(small[:500]) for n in (1, 3))
    assert np.abs(third - linear).max() < 2e-3 * small.std()


@pytest.mark.filterwarnings("ignore:.*a sample was dropped")
def test_it_is_causal_survives_gaps_and_spikes_and_allocates_nothing(steep):
    gauge = steep[0].copy()
    p = wc.Predictor.fit(gauge, order=3, **PLACE | {"target": [(400, 0), (300, 0)]})
    clean, out = p.run(gauge[:900]), np.empty((2, 31))
    gauge[[600, 601, 640]], gauge[800] = np.nan, 1e4
    steps = np.stack([p.update(sample) for sample in gauge[:900]], axis=-1)
    assert steps == pytest.approx(p.run(gauge[:900]), rel=1e-6, abs=1e-6)
    assert steps[..., :600] == pytest.approx(clean[..., :600], abs=1e-9)
    assert np.std((steps - clean)[:, -1, 600:800]) < 0.1 and np.abs(steps).max() < 1e5
    p.reset(steep[0])
    samples = steep[0][:50].tolist()
    tracemalloc.start()
    for sample in samples:
        p.update(sample, out=out)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2000


@pytest.mark.filterwarnings("ignore:the sea is steep")
def test_std_grows_with_steepness_and_distance(steep):
    def expected(scale, x):
        p = wc.Predictor.fit(scale * steep[0], **PLACE | {"target": (x, 0), "horizon": 0})
        return p.std[0] / scale

    assert expected(0.2, 100) < 0.8 * expected(0.2, 250) < 0.7 * expected(0.9, 250)


def test_refusals(sea):
    with pytest.raises(ValueError, match="too shallow: kh is 0.8"):
        wc.Predictor(sea, order=3, depth=12, **PLACE)
    with pytest.raises(ValueError, match="long-crested"):
        wc.Predictor(sea.spread(wc.spectra.cos2s(5)), order=3, **PLACE)
    with pytest.raises(ValueError, match="order must be 1 or 3"):
        wc.propagate([1, 2, 3.0], dt=1, order=2)


X = np.array([0, 2.04, 4.063, 6.127, 8.193, 10.237, 10.811, 11.743])


def flume(data, run, gauges, order=1):
    eta = wc.io.read_record(data / f"arrays/flume_{run}.csv").elevation
    place = {"sensors": [(x, 0) for x in X[gauges]], "target": (X[7], 0), "depth": 1.1}
    return wc.prediction.backtest(
        eta[gauges], eta[7], dt=1 / 16, horizon=3, order=order, **place
    ).iloc[-1]


@pytest.mark.filterwarnings("ignore:the sea is steep")
def test_flume_records(data):
    assert flume(data, 117, [0], 3)["error"] < 0.29 and flume(data, 113, [0], 3)["error"] < 0.19
    echoed = flume(data, 123, [0, 1, 2])
    assert echoed["error"] < 0.25 and 1 / 1.4 < echoed["expected"] / echoed["error"] < 1.4
    for run in (113, 117):
        one, three = flume(data, run, [2]), flume(data, run, [0, 1, 2])
        assert three["error"] <= one["error"] and 1 / 1.4 < three["expected"] / three["error"] < 1.4


@pytest.mark.parametrize("horizon", [2, 2.5, 3])
def test_learning_treats_the_last_lead_like_the_others(steep, horizon):
    gauge, target = steep

    def learned_std(horizon):
        place = PLACE | {"horizon": horizon, "memory": 100}
        return wc.Predictor.fit(gauge, observed=target, order=3, **place).std

    std = learned_std(horizon)
    assert std == pytest.approx(learned_std(3.5)[: std.size], rel=0.1)
