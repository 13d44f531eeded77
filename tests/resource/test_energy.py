import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import wavecore as wc
from wavecore import resource as r


def test_equations_1_to_3():
    assert r.power_density(2, 5, rounded=True) == 984 and r.energy_flux(2, 5, rounded=True) == 10000
    assert r.energy_density(3) == 2 * r.sea_state_energy(3)
    assert r.energy_flux(4, 8.572225) == approx(67243.3)
    assert np.isnan(r.sea_state_flux([np.nan, 1], [8, np.nan], depth=9)).all()
    with pytest.raises(ValueError, match="period must be positive, got 0"):
        r.power_density(1, 0)


@pytest.mark.parametrize("depth", [5, 30, np.inf])
def test_flux_is_that_of_the_spectrum(sea, depth):
    assert r.sea_state_flux(4, sea.te, depth=depth) == approx(
        sea.energy_flux(depth=depth), rel=1e-3
    )


def test_the_two_averages_and_joint_removal():
    record = pd.DataFrame(
        {
            "wind_speed": [4, 8, np.nan, 9, 9],
            "wave_height": [1, 3, 7, 0, 5],
            "mean_period": [4, 6, 9, 9, np.nan],
        },
        pd.date_range("2020", periods=5, freq="h", tz="UTC"),
    )
    assert r.drop_null_rows(record).attrs["report"] == {"null rows": 3}
    found = r.station_summary(record, rounded=True)
    assert (found["samples"], found["wind_speed"], found["period_used"]) == (2, 6, "mean_period")
    assert (found["energy_of_mean_height"], found["mean_energy"]) == (1230 * 4, 1230 * 5)
    assert (found["flux_of_mean_height"], found["mean_flux"]) == (500 * 20, 500 * 29)


@pytest.mark.filterwarnings("ignore::wavecore.WaveWarning")
def test_table_1_for_station_44005(data):
    found = r.station_summary(wc.io.read_buoy(data / "ndbc/44005h2009.txt"), rounded=True)
    figures = [found[f"{name}_of_mean_height"] for name in ("energy", "power", "flux")]
    assert figures == approx([2746.5, 528.6, 5800.2], rel=0.01)
    assert 1.21 < found["gamma"] < 1.35 and found["gamma_orthogonal"] == approx(0.8, abs=0.02)


def stations(count, seed):
    rng = np.random.default_rng(seed)
    gamma = rng.uniform(1.2, 1.9, count)
    return gamma, 1000 * np.exp(np.expm1(2 - 2 * np.log(gamma) + rng.normal(0, 0.1, count)))


def test_the_published_law():
    with pytest.warns(wc.WaveWarning, match="weakly supported"):
        energy, low, high = r.ScalingLaw.published().predict(1.6)
    assert np.log(1 + np.log(energy / 1000)) == approx(1.0236 - 0.42699 * np.log(1.6))
    assert low < energy / 2 and high > 5 * energy


def test_a_refit_filters_weak_stations_and_its_intervals_cover():
    gamma, energy = stations(10, 1)
    law = r.ScalingLaw.fit([*gamma, 1.5, np.nan], [*energy, 900, 5000])
    line = stats.linregress(np.log(gamma), np.log(1 + np.log(energy / 1000)))
    assert (law.stations, law.intercept, law.slope) == approx((10, line.intercept, line.slope))
    inside = []
    for seed in range(600):
        gamma, energy = stations(7, seed)
        _, low, high = r.ScalingLaw.fit(gamma[1:], energy[1:]).predict(gamma[0], confidence=0.8)
        inside.append(low < energy[0] < high)
    assert np.mean(inside) == approx(0.8, abs=0.04)


def test_leave_one_out():
    gamma, energy = stations(12, 3)
    errors = r.leave_one_out(gamma, energy, wind_speed=np.arange(5, 17))
    guesses = [
        r.ScalingLaw.fit(np.delete(gamma, i), np.delete(energy, i)).predict(gamma[i])[0]
        for i in range(12)
    ]
    assert errors["gamma"] == approx(np.sqrt(np.mean(np.log(guesses / energy) ** 2)))
    assert errors["gamma"] < min(errors["constant"], errors["wind_speed"])


def test_distribution_checks():
    rng = np.random.default_rng(1)
    normal, rayleigh = rng.normal(size=900), rng.rayleigh(size=900)
    assert (r.distribution_checks(normal, paired=-normal)["p_value"].dropna() > 0.02).all()
    found = r.distribution_checks(rayleigh, paired=normal)
    assert (found["p_value"].dropna() < 0.01).all() and len(found) == 5
    assert found.loc["rayleigh_plot", "statistic"] > 0.995
