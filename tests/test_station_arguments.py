"""Several stations and their monthly means take their input as `read_buoy` does."""

import pandas as pd
import pytest

import wavecore as wc

ROWS = "station,time,WVHT\n41008,2020-01-01T00:00,1.5\nM2,2020-01-01T00:00,2.5\n"


@pytest.mark.parametrize(("station", "name", "height"), [(41008, "41008", 1.5), (62091, "M2", 2.5)])
def test_read_buoys_takes_a_station_by_its_number(save, station, name, height):
    stations = wc.io.read_buoys(save(ROWS), station=station)
    assert {key: table["wave_height"].item() for key, table in stations.items()} == {name: height}


@pytest.mark.parametrize("keyword", ["progress", "on_error"])
def test_read_buoys_refuses_a_callback_that_is_no_function(save, keyword):
    with pytest.raises(TypeError, match=f"{keyword} must be a function"):
        wc.io.read_buoys(save(ROWS), **{keyword: "skip"})


def test_monthly_means_refuses_heights_without_a_period():
    days = pd.to_datetime(["2020-01-10", "2020-01-20"])
    with pytest.raises(ValueError, match="needs mean_period or"):
        wc.resource.monthly_means(pd.DataFrame({"wave_height": [1.0, 3], "tp": [8.0, 9]}, days))
