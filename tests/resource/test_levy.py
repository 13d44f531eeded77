import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import wavecore as wc
from tests import oracles
from wavecore import resource

heavy = pytest.mark.heavy
quiet = pytest.mark.filterwarnings("ignore::wavecore.WaveWarning")


def wind(n, gamma=1.5, seed=1):
    return 8 + resource.wind_model(gamma=gamma, samples=n, seed=seed).velocity


@quiet
@given(st.integers(16, 400), st.booleans(), st.booleans(), st.booleans())
def test_against_polyfit_and_svd(n, orthogonal, taper, detrend):
    x = wind(n, 1.2, n)
    options = {"method": "orthogonal" if orthogonal else "least-squares", "detrend": detrend}
    found = wc.levy_index(x, taper="hann" if taper else None, **options)
    assert found == pytest.approx(oracles.levy_index(x, orthogonal, taper, detrend), rel=1e-9)


def test_a_band_and_an_exact_power_law():
    x = wind(1000)
    found = wc.levy_index(x, dt=10, band=(0.00095, 0.03005))
    assert found == pytest.approx(oracles.levy_index(x, bins=np.arange(10, 301)))
    fit = resource.fit_levy(np.fft.irfft(np.r_[0, np.arange(1, 65) ** -0.8]))
    assert (fit.gamma, fit.slope, fit.r_squared) == pytest.approx((1.25, -1.6, 1))
    assert_allclose(fit.power, np.exp(fit.intercept) * fit.frequency**fit.slope)


@heavy
@pytest.mark.parametrize(
    ("gamma", "orthogonal"), [(1.2, 0.81), (1.3, 0.84), (1.6, 0.90), (2.0, 0.94)]
)
def test_bias_and_standard_error_on_the_papers_model(gamma, orthogonal):
    winds = [wind(8192, gamma, seed) for seed in range(150)]
    fits = [resource.fit_levy(x) for x in winds]
    found = [fit.gamma for fit in fits]
    assert np.mean(found) == pytest.approx(gamma, abs=0.01)
    assert np.std(found) == pytest.approx(fits[0].stderr, rel=0.2)
    papers = [wc.levy_index(x, method="orthogonal") for x in winds]
    assert np.mean(papers) == pytest.approx(orthogonal, abs=0.015)


@pytest.mark.parametrize("taper", [None, "hann"])
def test_the_standard_error_is_the_scatter_between_realisations(taper):
    fits = [resource.fit_levy(wind(512, 1.5, seed), taper=taper) for seed in range(800)]
    scatter = np.std([fit.gamma for fit in fits])
    assert np.mean([fit.stderr for fit in fits]) == pytest.approx(scatter, rel=0.1)


def test_gaps_and_flags():
    x = wind(300, 1.2)
    holed = np.insert(x, [10, 10, 200], np.nan)
    with pytest.warns(wc.WaveWarning, match="3 missing"):
        assert wc.levy_index(holed) == wc.levy_index(x)
    assert resource.fit_levy(holed, gaps="interpolate").samples == 303
    with pytest.raises(ValueError, match="nan at index 10"):
        wc.levy_index(holed, gaps="raise")
    with pytest.warns(wc.WaveWarning, match="outside"):
        assert wc.levy_index(np.diff(x, 2)) < 0
    for flat, options in ((np.full(99, 0.1), {}), (np.arange(99) / 7, {"detrend": True})):
        with pytest.raises(ValueError, match="constant or a straight line"):
            wc.levy_index(flat, **options)


def troubled():
    x = wind(1500)
    x[200], x[400], x[600:603], x[900:1100], x[1300] = 1e14, -1e200, np.nan, 7.3, 1e4
    return x


def each_window(x, window, step, **options):
    views = np.lib.stride_tricks.sliding_window_view(x, window)[::step]
    return [wc.levy_index(v, **options) if np.ptp(v) > 0 else np.nan for v in views]


@heavy
@quiet
@pytest.mark.parametrize("step", [1, 3, 12, 50])
@pytest.mark.parametrize(
    "options",
    [{}, {"band": (0.05, 0.3)}, {"taper": "hann", "detrend": True}, {"method": "orthogonal"}],
)
def test_sliding_agrees_through_spikes_gaps_and_calms(step, options):
    found = wc.sliding_levy_index(troubled(), window=100, step=step, **options)
    assert_allclose(found, each_window(troubled(), 100, step, **options), atol=1e-8, rtol=0)


@quiet
@given(st.integers(16, 70), st.integers(1, 20), st.integers(0, 99))
def test_sliding_over_several_series(window, step, seed):
    x = np.round([wind(150, 1.3, seed), wind(150, 0.6, seed)], 1)
    found = wc.sliding_levy_index(x, window=window, step=step)
    assert_allclose(found, [each_window(row, window, step) for row in x], atol=1e-8, rtol=0)


@heavy
@quiet
def test_no_drift_in_ten_million_steps():
    x = np.tile(wind(10**6 + 103), 10)
    found = wc.sliding_levy_index(x)
    for i in (found.size - 1, *range(16383, found.size, 500_003)):
        assert found[i] == pytest.approx(oracles.levy_index(x[i : i + 1024]), abs=1e-8)


@heavy
@quiet
def test_the_tracker():
    x, tracker = np.array([troubled(), wind(1500)]), resource.LevyTracker(window=100)
    found = np.transpose([tracker.update(sample) for sample in x.T])
    assert np.isnan(found[:, :99]).all()
    assert_allclose(found[:, 99:], wc.sliding_levy_index(x, window=100), atol=1e-8, rtol=0)


@quiet
@pytest.mark.parametrize("seen", [0, 20, 64, 150])
@pytest.mark.parametrize(
    "options", [{}, {"band": (0.01, 0.1), "dt": 3, "taper": "hann", "method": "orthogonal"}]
)
def test_a_pickled_tracker_goes_on_the_same(seen, options):
    samples = np.transpose([wind(250), wind(250, seed=2)])
    tracker = resource.LevyTracker(window=64, **options)
    for sample in samples[:seen]:
        tracker.update(sample)
    restored = pickle.loads(pickle.dumps(tracker))
    for sample in samples[seen:]:
        assert_allclose(restored.update(sample), tracker.update(sample), atol=1e-8, rtol=0)


def test_a_tracker_warns_once_even_if_it_is_pickled():
    tracker = resource.LevyTracker(window=32)
    rough = np.diff(wind(100), 3)
    with pytest.warns(wc.WaveWarning, match="later cases are not reported") as caught:
        for value in rough[:50]:
            tracker.update(value)
        tracker = pickle.loads(pickle.dumps(tracker))
        latest = [tracker.update(value) for value in rough[50:]]
    assert len(caught) == 1 and max(latest) < 0


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_bad_sliding_input():
    with pytest.raises(ValueError, match="shorter than one window"):
        wc.sliding_levy_index(wind(100))
    with pytest.raises(ValueError, match="inf at index 100"):
        wc.sliding_levy_index(np.r_[wind(100), np.inf], window=32)


def test_the_wind_model():
    options = {"samples": 201, "dt": 0.5, "seed": 2, "cutoff": 0.1}
    velocity, force, wave = np.fft.rfft(resource.wind_model(gamma=1.6, **options))
    noise = np.fft.rfft([oracles.uniform(oracles.word(2, 5, 0, j)) for j in range(201)])
    omega = 2 * np.pi * np.fft.rfftfreq(201, 0.5)
    assert_allclose(np.abs(velocity[1:]), np.abs(noise[1:]) * omega[1:] ** (-1 / 1.6))
    assert_allclose(
        [force, wave], 1j * omega * velocity * [omega >= 0, omega < 0.2 * np.pi], atol=1e-10
    )


def test_the_energy_bound_is_the_integral_of_the_wave_spectrum():
    omega = (np.arange(10**5) + 0.5) * 0.3 / 10**5
    bound = resource.log_energy_bound(1.6, cutoff=0.3 / math.tau, asymptotic=False)
    assert math.exp(bound) == pytest.approx(0.3 * np.mean(omega ** (2 - 2 / 1.6)))
    expected = 3 * (2 / (3 * 1.6) - 1) * abs(math.log(0.3))
    assert resource.log_energy_bound(1.6, cutoff=0.3 / math.tau) == pytest.approx(expected)
    with pytest.raises(ValueError, match="above 2/3"):
        resource.log_energy_bound(0.6, cutoff=0.01)


def test_gaps_in_a_sliding_index_are_warned_of_and_can_be_bridged():
    wind = wc.resource.wind_model(gamma=1.2, samples=600, seed=1).velocity.copy()
    clean = wc.sliding_levy_index(wind, window=256, step=43)
    wind[100::200] = np.nan
    with pytest.warns(wc.WaveWarning, match="NaN in 9 of 9 windows.* 3 missing.*longest_gap="):
        wc.sliding_levy_index(wind, window=256, step=43)
    bridged = wc.sliding_levy_index(wind, window=256, step=43, longest_gap=1)
    assert bridged == pytest.approx(clean, abs=0.05)
