import numpy as np
import pytest

import wavecore as wc


def test_faults_are_reported_and_left_out(sea):
    clean = wc.synthesize(sea, duration=3600, dt=0.25, seed=1)
    assert wc.analyze(clean, dt=0.25).faults == ()
    eta = clean + 7
    eta[1000:1040], eta[5000], eta[9000:9200] = np.nan, 11.5, eta[9000]
    eta[12000:12100] += 20 * np.hanning(100)
    found = wc.analyze(eta, dt=0.25)
    assert [fault.kind for fault in found.faults] == ["gap", "spike", "flat", "spike"]
    assert found.faults[0] == ("gap", 250, 10) and not found.good[[5000, 9100, 12050]].any()
    assert found.spectrum.hm0 == pytest.approx(4, rel=0.02)
    assert found.waves.hmax <= wc.wave_statistics(clean, dt=0.25).hmax * 1.001


@pytest.mark.heavy
def test_a_storm_after_a_calm_is_no_fault():
    series = wc.SpectrumSeries.from_table([0, 15000, 30000], hs=[0.5, 0.6, 8], tp=[6, 7, 12])
    assert wc.analyze(wc.stream(series, dt=0.5, seed=1).read(0, 60000), dt=0.5).faults == ()


def test_nothing_good():
    with pytest.raises(ValueError, match="flat"):
        wc.analyze(np.ones(100), dt=1)
