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


@pytest.fixture(scope="module")
def forecasting():
    sea = wc.spectra.jonswap(hs=2, tp=8)
    eta = wc.synthesize(sea, duration=600, dt=0.5, seed=1, x=[0, 80, 100])
    setup = {"dt": 0.5, "sensors": [(0, 0)], "target": [(80, 0), (100, 0)], "horizon": 5}
    predictor = wc.Predictor(sea, **setup)
    table = wc.prediction.backtest(eta[0], eta[1:], **setup)
    return predictor, predictor.run(eta[0]), eta[1:], table


def test_a_forecast_is_drawn_at_the_time_that_it_is_for(forecasting):
    predictor, forecasts, observed, _ = forecasting
    figure = wc.plot.forecast(predictor, forecasts, observed, start=100)
    assert [panel.get_title() for panel in figure.axes] == [
        "At x = 80, y = 0 m",
        "At x = 100, y = 0 m",
    ]
    measured, forecast = figure.axes[1].lines
    assert forecast.get_xdata()[[0, -1]].tolist() == [580, 699.5]
    assert np.array_equal(measured.get_ydata(), observed[1, -240:])
    assert np.array_equal(forecast.get_ydata(), forecasts[1, -1, -250:-10])
    band = figure.axes[1].collections[0].get_paths()[0].vertices[:, 1]
    assert band.max() == pytest.approx(forecast.get_ydata().max() + 2 * predictor.std[1, -1])


def test_aligned_forecasts_are_drawn_as_they_are_beside_the_errors(forecasting):
    predictor, forecasts, observed, table = forecasting
    aligned = forecasts[:, -1, :90]
    figure = wc.plot.forecast(predictor, aligned, observed[:, 10:100], table=table)
    errors, records = figure.axes[2:]
    assert np.array_equal(errors.lines[0].get_ydata(), table.loc[1, "error"])
    assert np.array_equal(records.lines[1].get_ydata(), aligned[1])


def test_forecasts_that_do_not_match_their_predictor_are_refused(forecasting):
    predictor, forecasts, observed, table = forecasting
    with pytest.raises(TypeError, match="predictor must be a Predictor"):
        wc.plot.forecast(table, forecasts, observed)
    with pytest.raises(ValueError, match="each of the predictor's 2 channel"):
        wc.plot.forecast(predictor, forecasts, observed[0])
    with pytest.raises(ValueError, match=r"forecasts must have the shape \(2, 11, 1200\)"):
        wc.plot.forecast(predictor, forecasts[:, :5], observed)
    with pytest.raises(ValueError, match="ends before the horizon of 5 s"):
        wc.plot.forecast(predictor, forecasts[..., :10], observed[:, :10])
    with pytest.raises(ValueError, match="table has 1 channel"):
        wc.plot.forecast(predictor, forecasts, observed, table=table.loc[0])
    with pytest.raises(ValueError, match="lacks fft"):
        wc.plot.forecast(predictor, forecasts, observed, table=table.drop(columns="fft"))
