"""A command gives what the public function behind it gives."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import wavecore as wc

pytestmark = pytest.mark.heavy


def test_tune(cli, monkeypatch, tmp_path):
    monkeypatch.setenv("WAVECORE_WISDOM", str(tmp_path / "plans.json"))
    printed = cli.json("tune --duration 16 --dt 0.5 --dtype float32")
    assert (tmp_path / "plans.json").exists()
    tuning = wc.tune(duration=16, dt=0.5, dtype="float32")
    assert printed == {"samples": tuning.samples, "saved": str(tuning.saved)}


def test_write_surface(cli, sea):
    xarray = pytest.importorskip("xarray")
    cli.json(
        "surface --hs 4 --tp 10 --seed 1 --components 50 --size 40,30 --dx 10 --start 5 "
        "--duration 1 --dt 0.5 --order 2 --dtype float32 -o command.nc"
    )
    field = wc.WaveField.from_spectrum(sea, components=50, seed=1)
    grid = {"t": [5, 5.5], "x": [0, 10, 20, 30], "y": [0, 10, 20]}
    wc.io.write_surface("python.nc", field, **grid, order=2, dtype="float32")
    xarray.testing.assert_equal(xarray.load_dataset("command.nc"), xarray.load_dataset("python.nc"))


@pytest.fixture
def two_stations(save):
    hours = pd.date_range("2020-01-30", periods=100, freq="h")
    wind = 9 + np.random.default_rng(1).random(100)
    rows = pd.DataFrame({"wind_speed": wind, "Hs": wind / 4, "Tz": 6.0}, hours)
    both = pd.concat([rows.assign(station="B"), rows.assign(station="A", Hs=wind / 5)])
    return save(both.to_csv(index_label="time"))


def test_read_buoys(cli, two_stations):
    printed = cli.json("buoy --depth 30", two_stations)["stations"]
    records = wc.io.read_buoys(two_stations)
    assert [row["station"] for row in printed] == list(records) == ["A", "B"]
    for row, record in zip(printed, records.values(), strict=True):
        summary = wc.resource.station_summary(record, depth=30)
        assert row["sea_state_flux"] == summary["sea_state_flux"]


def test_monthly_means(cli, two_stations):
    cli.json("buoy --depth 30 --monthly months.csv", two_stations)
    saved = pd.read_csv("months.csv", index_col=["station", "month"]).loc["B"]
    means = wc.resource.monthly_means(wc.io.read_buoy(two_stations, station="B"), depth=30)
    assert list(saved.index) == list(means.index) == ["2020-01", "2020-02"]
    assert list(saved) == ["hs (m)", "te (s)", "energy_flux (W/m)", "wind_speed (m/s)", "samples"]
    assert_allclose(saved, means, rtol=1e-12)


def test_the_forecast_picture(cli, sea):
    from matplotlib.image import imread

    eta = wc.synthesize(sea.band(high=0.5), duration=600, dt=0.5, x=[0, 80], seed=1)
    np.save("pair.npy", eta)
    cli.json("predict pair.npy --dt 0.5 --target 80 --horizon 2 --plot command.png")

    setup = {"dt": 0.5, "sensors": [(0, 0)], "target": (80, 0), "horizon": 2}
    table = wc.prediction.backtest(*eta, **setup)
    fitted = 400  # samples: the first third
    steps = 4  # to the horizon
    predictor = wc.Predictor.fit(eta[0, :fitted], **setup)
    # A back-test moves its forecasts from the sensor's mean level to the target's.
    offset = eta[1, :fitted].mean() - eta[0, :fitted].mean()
    forecasts = predictor.run(eta[0])[-1, fitted:-steps] + offset
    wc.plot.forecast(
        predictor,
        forecasts,
        eta[1, fitted + steps :],
        start=(fitted + steps) * 0.5,
        table=table,
        title="pair.npy",
        path="python.png",
    )
    assert_array_equal(imread("command.png"), imread("python.png"))
