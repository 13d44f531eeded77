import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import wavecore as wc
from tests import oracles

SERIES = st.lists(st.integers(-3, 3) | st.floats(-9, 9, width=16), min_size=3, max_size=200)


@given(SERIES)
def test_against_the_standard_with_ties_and_plateaus(series):
    assert list(wc.rainflow(series).itertuples(index=False)) == oracles.rainflow(series)


@pytest.mark.peers
@given(SERIES)
def test_against_the_rainflow_package(series):
    peer = pytest.importorskip("rainflow")
    expected = [cycle[:3] for cycle in peer.extract_cycles(series)]
    assert list(wc.rainflow(series).itertuples(index=False)) == expected


@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_a_study_sums_the_same_cycles(sea, dtype):
    given = {"duration": 400.25, "dt": 0.25, "seed": 1, "realizations": 2, "dtype": dtype}
    table = wc.monte_carlo(sea, fatigue=3.5, statistic=np.ptp, **given)
    records = wc.synthesize(sea, **given)
    expected = [sum(n * r**3.5 for r, _, n in oracles.rainflow(x.tolist())) for x in records]
    assert table["damage"].tolist() == pytest.approx(expected, rel=1e-12)
    assert table["statistic"].tolist() == pytest.approx(np.ptp(records, axis=1))


@pytest.mark.parametrize(
    ("bad", "cause"),
    [([1, np.nan, 2], "finite"), ([1, 2, np.inf], "finite"), ([[1, 2]], "one-dim")],
)
def test_refusals(bad, cause):
    with pytest.raises(ValueError, match=cause):
        wc.rainflow(bad)
