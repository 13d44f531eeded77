import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import signal

import wavecore as wc

R, S = wc.responses, wc.spectra
CHANNELS = {"response": [None, R.velocity("x", z=-2), R.acceleration("z", z=-3)], "y": [0, 100]}
pytestmark = pytest.mark.heavy


def middle(first, second, count=2**17):
    """So slow a change that this stretch is all at one weight."""
    flow = wc.stream(wc.SpectrumSeries([0, 2e7], [first, second]), dt=0.5, seed=1, **CHANNELS)
    return flow.read(2 * 10**7, count)


@settings(max_examples=10)
@given(st.sampled_from([0, 5, 20, 90, 180]), st.floats(7, 14), st.floats(1, 3), st.booleans())
def test_every_channel_keeps_its_variance(turn, tp, hs, short_crested):
    law = S.cos2s(30) if short_crested else None
    ends = S.jonswap(hs=2, tp=8).spread(law), S.jonswap(hs=hs, tp=tp).spread(law, direction=turn)
    expected = np.mean(
        [wc.stream(s, dt=0.5, seed=1, **CHANNELS).read(0, 2**17).var(axis=-1) for s in ends], axis=0
    )
    assert middle(*ends).var(axis=-1) == pytest.approx(expected, rel=0.08)


def test_a_turn_has_the_spectrum_of_two_crossing_seas():
    sea = S.jonswap(hs=2, tp=8)
    records = middle(sea, sea.spread(direction=20), 2**19)
    f, density = signal.welch(records[0, 1], 2, nperseg=1024)
    band = (f > 0.1) & (f < 0.4)
    assert density[band] == pytest.approx(sea(f[band]), rel=0.15)
    assert records[0, 0] == pytest.approx(middle(sea, sea, 2**19)[0, 0], abs=1e-3)


def test_a_table_of_states_may_turn():
    series = wc.SpectrumSeries.from_table([0, 1], hs=2, tp=8, direction=[0, 90])
    along = wc.synthesize(series[1], duration=100, dt=0.5, response=R.velocity("x"))
    assert np.abs(along).max() < 1e-12
