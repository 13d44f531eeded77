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


def measured_series(spread):
    f, rng = np.arange(3, 41) / 100, np.random.default_rng(1)
    seas = [
        wc.Spectrum.from_table(f, S.jonswap(hs=hs, tp=tp)(f) * rng.gamma(15, 1 / 15, f.size))
        for hs, tp in ((2, 8), (3, 12), (1, 6))
    ]
    seas = [sea.spread(spread, direction=25 * i) for i, sea in enumerate(seas)]
    return wc.SpectrumSeries([0, 1800.03, 3600], seas)


@pytest.mark.parametrize(("dt", "spread"), [(0.1, None), (0.02, None), (0.2, S.cos2s(10))])
def test_a_band_limited_series_is_the_same_sea_at_a_coarser_rate(dt, spread, monkeypatch):
    given = {"dt": dt, "seed": 1, "response": CHANNELS["response"][:2], "y": [0, 30]}
    quick = wc.stream(measured_series(spread), **given)
    monkeypatch.setattr("wavecore.synthesis._multirate.decimation_factor", lambda *_: 1)
    plain = wc.stream(measured_series(spread), **given)
    assert quick._backend.linear.designer.factor >= 4 and plain._backend.linear.designer.factor == 1
    got, expected = (flow.read(0, flow.samples) for flow in (quick, plain))
    assert (np.abs(got - expected).max(axis=-1) < 1e-3 * expected.std(axis=-1)).all()
    assert quick.read(8997, 1234) == pytest.approx(got[..., 8997 : 8997 + 1234], abs=1e-12)
