import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import wavecore as wc
from tests import oracles


@pytest.mark.filterwarnings("ignore::wavecore.WaveWarning")
@given(
    st.lists(st.integers(-3, 3) | st.floats(-9, 9, width=16), min_size=2, max_size=200),
    st.booleans(),
)
def test_against_a_plain_loop(values, down):
    found = wc.wave_statistics(values, dt=0.5, crossing="down" if down else "up")
    start, period, crest, trough = oracles.waves([-v if down else v for v in values], 0.5)
    crest, trough = (-trough, -crest) if down else (crest, trough)
    got = found.start, found.period, found.crest, found.trough, found.height
    np.testing.assert_allclose(got, [start, period, crest, trough, crest - trough], atol=1e-12)
    assert (found.max_crest, found.min_trough) == (max(values), min(values))
    assert found.hm0 == pytest.approx(4 * np.std(values), abs=1e-7)
    if heights := sorted(crest - trough):
        third = np.mean(heights[-max(len(heights) // 3, 1) :])
        assert (found.hmax, found.h13, found.tz) == pytest.approx(
            (heights[-1], third, period.mean())
        )


def test_a_long_record_against_the_loop(sea):
    eta = wc.synthesize(sea, duration=3600, dt=0.5, seed=3)
    _, _, crest, trough = oracles.waves(eta, 0.5)
    heights = np.sort(crest - trough)
    assert wc.wave_statistics(eta, dt=0.5).h13 == pytest.approx(
        heights[-(heights.size // 3) :].mean()
    )


def test_a_sample_at_zero_counts_once_and_a_touch_not_at_all():
    assert wc.wave_statistics([-1, 0, 1, 0] * 5, dt=1).count == 4
    assert wc.wave_statistics([-1, 1, -1, 0, -1, 1], dt=1).count == 1


def test_doubtful_records_warn():
    with pytest.warns(wc.WaveWarning, match="no whole wave"):
        assert np.isnan(wc.wave_statistics([1, 2, 3], dt=1).hmax)
    raised = np.sin(np.arange(999)) + 0.7
    with pytest.warns(wc.WaveWarning, match="mean lies 0.7"):
        wc.wave_statistics(raised, dt=1)
    assert wc.wave_statistics(raised, dt=1, level=0.7).max_crest == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize(
    ("record", "message"),
    [
        ([1, np.nan], "nan at index 1"),
        ([[1, -2, 1, -2, 1], [1, 2, np.inf, 1, 1]], "record 1: "),
        ([], "at least 2"),
    ],
)
def test_bad_records(record, message):
    with pytest.raises(ValueError, match=message):
        wc.wave_statistics(record, dt=1)
