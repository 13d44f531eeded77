import numpy as np
import pytest

from wavecore.analysis import _slow

SAMPLES = np.arange(4000)


def test_the_peak_period_is_that_of_the_waves_and_not_the_tide():
    record = np.sin(2 * np.pi * SAMPLES / 20) + 5 * np.sin(2 * np.pi * SAMPLES / 3000)
    record[100:103] = np.nan
    assert _slow.peak_period(record, 0.5) == pytest.approx(20, rel=0.01)


def test_the_weighted_peak_period_is_that_of_the_strongest_waves_in_any_record():
    records = [0.2 * np.sin(2 * np.pi * SAMPLES / 10), np.sin(2 * np.pi * SAMPLES / 20)]
    assert _slow.weighted_peak_period(np.array(records)) == pytest.approx(20, rel=0.01)
