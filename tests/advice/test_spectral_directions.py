"""The advice on directions whose unit is wrong or missing."""

import numpy as np

from tests.advice import advises
from tests.io.test_wave_models import assert_second_station, saved, swan
from wavecore.io import read_spectra


def test_directions_beyond_a_turn_are_not_radians(tmp_path):
    data = swan()
    data["direction"] = ("direction", np.degrees(data.direction.data), {"units": "radians"})
    path = saved(data, tmp_path)
    with advises("or for a file give the unit with units="):
        read_spectra(path, station=2)
    assert_second_station(read_spectra(path, station=2, units={"direction": "deg"}))


def test_directions_that_could_be_radians(tmp_path):
    data = swan().rename(density="efth")
    data["direction"].attrs = {}
    data["efth"].attrs = {}
    path = saved(data, tmp_path)
    with advises("or for a file say which with units="):
        read_spectra(path, station=2)
    assert_second_station(read_spectra(path, station=2, units={"direction": "rad"}))
