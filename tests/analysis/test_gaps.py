import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from wavecore.analysis import _gaps


@given(st.lists(st.booleans(), max_size=30), st.integers(0, 5))
def test_short_gaps_against_a_plain_loop(missing, longest):
    groups = [list(group) for _, group in itertools.groupby(missing)]
    expected = []
    for place, group in enumerate(groups):
        inner = 0 < place < len(groups) - 1
        expected += [group[0] and inner and len(group) <= longest] * len(group)
    assert _gaps.short_gaps(np.array(missing, bool), longest).tolist() == expected


def test_lines_bridge_every_gap_or_only_the_short_ones():
    record = np.array([np.nan, 1, np.nan, 3, np.nan, np.nan, 6])
    assert_array_equal(_gaps.bridged_by_lines(record), [1, 1, 2, 3, 4, 5, 6])
    assert_array_equal(_gaps.bridged_by_lines(record, 1), [np.nan, 1, 2, 3, np.nan, np.nan, 6])


def test_a_cubic_is_bridged_exactly():
    cubic = (np.arange(30.0) - 11) ** 3
    record = cubic.copy()
    record[[5, 12, 13, 14]] = np.nan
    record[20:24] = cubic[20:24] = np.nan
    assert_allclose(_gaps.bridged_by_cubics(record, 3), cubic)
