"""Labels can be read, and stacked panels line up."""

import itertools

import numpy as np
import pandas as pd
import pytest

import wavecore as wc


def test_the_names_of_crowded_stations_do_not_collide():
    rng = np.random.default_rng(1)
    gamma = np.r_[1.2, 1.7, 1.4 + rng.normal(0, 0.004, 12)]
    energy = np.r_[9000, 2000, 4000 + rng.normal(0, 100, 12)]
    law, names = wc.resource.ScalingLaw.fit(gamma, energy), [f"460{i:02}" for i in range(14)]
    figure = wc.plot.scaling_law(gamma, energy, law, names=names)
    figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in figure.axes[0].texts if text.get_text()]
    assert len(boxes) == 14
    assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
    with pytest.raises(ValueError, match="15 names for 14 stations"):
        wc.plot.scaling_law(gamma, energy, law, names=[*names, "spare"])


def test_a_station_s_series_share_their_time_axis():
    wind = wc.resource.wind_model(gamma=1.4, samples=600, seed=1).velocity
    wind = wind - wind.min() + 1
    hours = pd.date_range("2020", periods=600, freq="h", tz="UTC")
    figure = wc.plot.station(pd.DataFrame({"wind_speed": wind, "wave_height": wind / 5}, hours))
    spans = [panel.get_xlim() for panel in figure.axes if panel.get_label() in "adh"]
    assert len(spans) == 3 and len(set(spans)) == 1
    assert np.ptp(spans[0]) == pytest.approx(25 * 1.1, rel=0.01)  # in days, with the margins


def test_a_study_s_axes_have_units_and_an_unused_sea_is_warned_of(sea):
    states = {"hs": np.arange(1, 8), "tp": 12}
    table = wc.monte_carlo(states, duration=300, dt=0.5, realizations=5, seed=1)
    assert wc.plot.exceedance(table.loc[0], column="tz").axes[0].get_xlabel() == "Tz (s)"
    with pytest.warns(wc.WaveWarning, match="no curve is drawn for sea"):
        wc.plot.exceedance(table, sea)
