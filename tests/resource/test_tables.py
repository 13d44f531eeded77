import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import wavecore as wc
from wavecore import resource


@pytest.fixture
def record():
    days = ["2020-01-05", "2020-01-15", "2020-01-25", "2020-01-31", "2020-03-01", "2020-04-01"]
    columns = {
        "wind_speed": [4, np.nan, 6, 11, np.nan, 9],
        "wave_height": [1, 3, 0, 5, 4, np.nan],
        "energy_period": [6, 8, 7, np.nan, 9, 9],
    }
    return pd.DataFrame(columns, pd.to_datetime(days, utc=True))


def deep_water_flux(hs, te):
    return 1000 * 9.81**2 * hs**2 * te / (64 * np.pi)


def test_monthly_means(record):
    before = record.copy()
    months = resource.monthly_means(record, rho=1000, g=9.81)
    assert months.index.tolist() == ["2020-01", "2020-03", "2020-04"]
    assert list(months) == ["hs", "te", "energy_flux", "wind_speed", "samples"]
    expected = [
        [2, 7, (deep_water_flux(1, 6) + deep_water_flux(3, 8)) / 2, 7, 2],
        [4, 9, deep_water_flux(4, 9), np.nan, 1],
        [np.nan, np.nan, np.nan, 9, 0],
    ]
    assert_allclose(months, expected, rtol=1e-6)
    pd.testing.assert_frame_equal(record, before)


def test_monthly_means_take_te_from_the_peak_period_and_heed_the_depth(record, sea):
    peaked = pd.DataFrame({"wave_height": sea.hm0, "peak_period": sea.tp}, record.index)
    months = resource.monthly_means(peaked, depth=12)
    assert_allclose(months["te"], sea.te, rtol=1e-6)
    assert_allclose(months["energy_flux"], sea.energy_flux(depth=12), rtol=1e-3)
    assert months["wind_speed"].isna().all()


def test_monthly_means_of_wind_alone(record):
    months = resource.monthly_means(record[["wind_speed"]])
    assert_allclose(months["wind_speed"], [7, np.nan, 9])
    assert not months["samples"].any()


def test_monthly_means_depend_on_neither_order_nor_zone_nor_repeats(record):
    months = resource.monthly_means(record)
    for same in (record[::-1], record.tz_localize(None), record.tz_convert("Etc/GMT+5")):
        pd.testing.assert_frame_equal(resource.monthly_means(same), months)
    twice = resource.monthly_means(pd.concat([record, record]))
    pd.testing.assert_frame_equal(twice, months.assign(samples=2 * months["samples"]))


@pytest.mark.parametrize(
    ("spoil", "error", "message"),
    [
        (lambda record: record.to_numpy(), TypeError, "must be a DataFrame"),
        (lambda record: record.reset_index(), TypeError, "indexed by dates"),
        (lambda record: record.set_axis([pd.NaT, *record.index[1:]]), ValueError, "1 have none"),
        (lambda record: record[["energy_period"]], ValueError, "wind_speed or wave_height"),
        (lambda record: record.assign(wave_height=-999), ValueError, "wave_height must be"),
        (lambda record: record.assign(wind_speed=np.inf), ValueError, "wind_speed must be"),
        (lambda record: record.assign(energy_period="calm"), TypeError, "energy_period must"),
    ],
)
def test_monthly_means_refuse_a_bad_record(record, spoil, error, message):
    with pytest.raises(error, match=message):
        resource.monthly_means(spoil(record))


def test_a_scatter_diagram_of_a_stations_table(record):
    with pytest.warns(wc.WaveWarning, match="^states: rows with a value missing: 3$"):
        diagram = resource.scatter_diagram(record, bins=(2, 5))
    assert list(diagram) == ["hs", "te", "probability", "count"]
    assert_allclose(diagram, [[1, 7.5, 1 / 3, 1], [3, 7.5, 1 / 3, 1], [5, 7.5, 1 / 3, 1]])
