import pickle
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import wavecore as wc
from tests import oracles
from wavecore._kernels import toeplitz

heavy = pytest.mark.heavy
quiet = pytest.mark.filterwarnings("ignore::wavecore.WaveWarning")
PM = wc.spectra.pierson_moskowitz(wind_speed=12, g=9.81).band(high=0.5)
ARRAY = [(0, 0), (30, -25), (20, 35)]


def measured(sea, places, duration, dt, noise=0.01, **options):
    """Noisy records at all the places but the last, and the true one there."""
    x, y = np.transpose(places)
    eta = wc.synthesize(sea, duration=duration, dt=dt, seed=1, x=x, y=y, **options)
    return eta[:-1] + np.random.default_rng(1).normal(0, noise * sea.hm0 / 4, eta[:-1].shape), eta[
        -1
    ]


def error(forecasts, truth, lead, skip):
    return np.sqrt(np.mean((forecasts[lead, skip : truth.size - lead] - truth[skip + lead :]) ** 2))


@given(st.integers(1, 40), st.integers(1, 9))
def test_shifted_toeplitz_solver(n, leads):
    rng = np.random.default_rng(n)
    auto, cross = np.fft.irfft(rng.random(65) + 0.01), rng.normal(size=64)
    weights, matrix = np.empty((leads, n)), auto[np.abs(np.subtract.outer(range(n), range(n)))]
    toeplitz.shifted_toeplitz(auto, cross, weights)
    assert_allclose(weights @ matrix, [cross[i : i + n] for i in range(leads)], atol=1e-10)


@quiet
@pytest.mark.parametrize("sensors", [ARRAY[:1], ARRAY])
@pytest.mark.parametrize("holes", [[], [0, 3, 4, 17]])
def test_against_the_normal_equations(sensors, holes):
    sea = wc.spectra.wallops(hs=2, tp=8, m=14).spread(wc.spectra.cos2s(5), direction=20)
    f, angle = (grid.ravel() for grid in np.meshgrid(np.arange(1, 200) / 400, np.arange(0, 360, 6)))
    lines = f, angle, sea.directional(f, angle) * 6 / 400
    matrix, cross = oracles.forecast_equations(lines, sensors, (40, 10), 1.0, 20, 6, 0.1, 25)
    past = np.random.default_rng(1).normal(size=len(matrix))
    known = np.setdiff1d(range(past.size), holes)
    weights = np.linalg.solve(matrix[np.ix_(known, known)], cross[known])
    past[holes] = np.nan
    p = wc.Predictor(
        sea, dt=1, sensors=sensors, target=(40, 10), horizon=5, depth=25, noise=0.1, memory=20
    )
    found = [p.update(sample) for sample in past.reshape(20, -1)[::-1]][-1]
    assert_allclose(found, past[known] @ weights, atol=0.01)
    assert_allclose(p.std**2, 0.25 - np.sum(weights * cross[known], axis=0), rtol=1e-3)
    assert p.degraded == bool(holes) and p.ready


@heavy
@pytest.mark.parametrize(
    ("x", "horizon", "limit"),
    [(50, 5, 0.014), (200, 20, 0.03), (200, 30, 0.13), (0, 5, 0.6), (1000, 30, 0.02)],
)
def test_error_is_as_expected_and_near_the_optimum(x, horizon, limit):
    setup = {"dt": 0.25, "sensors": [(0, 0)], "target": (x, 0), "horizon": horizon}
    p, (records, truth) = wc.Predictor(PM, **setup), measured(PM, [(0, 0), (x, 0)], 10000, 0.25)
    forecasts = p.run(records)
    for lead in (0, 4 * horizon):
        assert error(forecasts, truth, lead, 5000) == pytest.approx(p.std[lead], rel=0.1)
    assert p.std[-1] < limit * truth.std()
    assert (p.std < 1.1 * wc.Predictor(PM, memory=2048, **setup).std).all()


@heavy
def test_a_short_crested_array_forecasts_a_response(sea):
    spread = sea.spread(wc.spectra.mitsuyasu_spreading(40), direction=15)
    force = wc.responses.acceleration("x", z=-3)
    records, _ = measured(spread, [*ARRAY, (0, 0)], 20000, 0.5, depth=30)
    _, truth = measured(spread, [(0, 0), (90, 20)], 20000, 0.5, depth=30, response=force)
    p = wc.Predictor(
        spread, dt=0.5, sensors=ARRAY, target=(90, 20), horizon=30, depth=30, response=force
    )
    assert error(p.run(records), truth, 8, 500) == pytest.approx(p.std[8], rel=0.1)
    assert 4 < p.useful_horizon < 30 and p.std[8] < 0.5 * truth.std()


@heavy
def test_oversampled_tank_data():
    tank = wc.spectra.jonswap(hs=0.2, tp=2)
    records, truth = measured(tank, [(0, 0), (5, 0)], 200, 0.005, depth=3)
    p = wc.Predictor(tank, dt=0.005, sensors=[(0, 0)], target=(5, 0), horizon=1, depth=3)
    forecasts = p.run(records)
    assert error(forecasts, truth, 200, 20000) == pytest.approx(p.std[200], rel=0.15)
    assert p.std[200] < 0.02 * truth.std()
    p.reset(records[0, :-1])
    assert_allclose(p.update(records[0, -1]), forecasts[:, -1], atol=1e-12)


@quiet
@pytest.mark.parametrize("sensors", [ARRAY[:1], ARRAY[:2]])
def test_update_equals_run_and_both_are_causal(sensors):
    records, _ = measured(PM, [*sensors, (0, 0)], 150, 0.5)
    records[0, [130, 131, 200]] = np.nan, np.inf, np.nan
    p = wc.Predictor(PM, dt=0.5, sensors=sensors, target=(60, 0), horizon=3, memory=30)
    batch, twin = p.run(records), pickle.loads(pickle.dumps(p))
    steps = np.transpose([p.update(sample) for sample in records.T])
    assert np.isfinite(batch).all() and not p.degraded
    assert_allclose(steps, batch, atol=1e-10)
    records[:, 100:] = 1e50 * np.arange(200)
    assert_array_equal(twin.run(records)[:, :100], batch[:, :100])
    assert_array_equal(
        np.transpose([twin.update(s) for s in records.T[:110]])[:, :100], steps[:, :100]
    )


@heavy
def test_update_allocates_nothing():
    p = wc.Predictor(PM, dt=0.25, sensors=[(0, 0)], target=(200, 0), horizon=60)
    out = p.update(0.0)
    tracemalloc.start()
    for _ in range(2000):
        assert p.update(0.5, out=out) is out
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < out.nbytes / 2


@heavy
@pytest.mark.parametrize("fault", [np.nan, 0.3])
def test_a_sensor_that_dies_and_returns(fault):
    records, truth = measured(PM, [*ARRAY[:2], (120, 0)], 2500, 0.5)
    records[1, 1000:3000] = fault
    p = wc.Predictor(PM, dt=0.5, sensors=ARRAY[:2], target=(120, 0), horizon=10)
    alone = wc.Predictor(
        PM, dt=0.5, sensors=ARRAY[:1], target=(120, 0), horizon=10, memory=p.memory
    )
    nominal, rows, stds = p.std, [], []
    with pytest.warns(wc.WaveWarning, match="dropped or a sensor has stuck") as caught:
        for sample in records.T:
            rows.append(p.update(sample))
            stds.append(p.std)
    assert len(caught) == 1 and not p.degraded and stds[-1] is nominal
    assert_allclose(stds[2500], alone.std, rtol=1e-3)
    misses = (np.array(rows)[:-20, -1] - truth[20:]) / np.array(stds)[:-20, -1]
    assert np.abs(misses[1000 + 400 * (fault == 0.3) :]).max() < 5
    assert np.abs(np.array(rows)[1020:]).max() < 5 * truth.std()


@heavy
@quiet
def test_random_dropouts_cost_little_and_a_total_loss_says_so():
    records, truth = measured(PM, [(0, 0), (100, 0)], 1000, 0.25)
    p = wc.Predictor(PM, dt=0.25, sensors=[(0, 0)], target=(100, 0), horizon=5)
    records[0, np.random.default_rng(2).random(4000) < 0.05] = np.nan
    assert error(p.run(records), truth, 20, 1000) < 1.3 * p.std[20]
    p.reset(records)
    last = [p.update(np.nan) for _ in range(200)][-1]
    assert not last.any() and p.std == pytest.approx(PM.hm0 / 4, rel=1e-3)


def test_an_uninformed_target():
    with pytest.warns(wc.WaveWarning, match="almost nothing"):
        p = wc.Predictor(PM, dt=0.5, sensors=[(0, 0)], target=(-900, 0), horizon=2, memory=40)
    assert (p.std > 0.95 * PM.hm0 / 4).all() and p.useful_horizon == 0


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: p.update([1, 2, 3]), "each of 2 sensor"),
        (lambda p: p.update(1.0), "each of 2 sensor"),
        (lambda p: p.update([1, 2], out=np.empty(2)), r"shape \(3,\)"),
        (lambda p: p.run(np.zeros((50, 2))), "transpose"),
        (lambda p: wc.Predictor(PM, dt=1, sensors=(0, 0), target=(1, 0), horizon=1), "pairs"),
        (lambda p: wc.Predictor(PM, dt=1, sensors=ARRAY, target=(1, 0), horizon=-1), "horizon"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call(wc.Predictor(PM, dt=0.5, sensors=ARRAY[:2], target=(60, 0), horizon=1, memory=5))
