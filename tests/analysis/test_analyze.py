import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import wavecore as wc


def test_faults_are_reported_and_left_out(sea):
    clean = wc.synthesize(sea, duration=3600, dt=0.25, seed=1)
    assert wc.analyze(clean, dt=0.25).faults == ()
    eta = clean + 7
    eta[1000:1040], eta[5000], eta[9000:9200] = np.nan, 11.5, eta[9000]
    eta[12000:12100] += 20 * np.hanning(100)
    with pytest.warns(wc.WaveWarning, match="in spikes: .* at 1249.75, .* screen=False"):
        found = wc.analyze(eta, dt=0.25)
    with pytest.warns(wc.WaveWarning):
        assert wc.analyze(eta, dt=0.25, screen=False, low=0).waves.max_crest > 15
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


quietly = pytest.mark.filterwarnings("ignore::wavecore.WaveWarning")


def figures(found):
    sea, waves = found.spectrum, found.waves
    return [sea.hm0, sea.te, sea.tm02, sea.energy_flux(), waves.h13, waves.hmax, waves.tz]


@quietly
@pytest.mark.heavy
@settings(max_examples=20)
@given(
    st.integers(0, 99),
    st.sampled_from([0.02, 0.1, 0.5]),
    st.floats(0, 0.05),
    st.floats(0, 3),
    st.sampled_from([900, 3600, 44712]),
)
def test_scattered_gaps_and_a_slow_trend_barely_move_the_figures(
    sea, seed, dt, share, tide, period
):
    clean = wc.synthesize(sea, duration=1800, dt=dt, seed=seed)
    eta = clean + tide * np.sin(2 * np.pi * np.arange(clean.size) * dt / period + seed)
    eta[np.random.default_rng(seed).random(eta.size) < share] = np.nan
    assert figures(wc.analyze(eta, dt=dt)) == pytest.approx(
        figures(wc.analyze(clean, dt=dt)), rel=0.05
    )


@quietly
@given(st.sampled_from([1e-3, 100, 1e4]), st.floats(-1e3, 1e3))
def test_a_change_of_unit_or_datum_changes_nothing(sea, scale, datum):
    eta = wc.synthesize(sea, duration=900, dt=0.25, seed=1) + np.linspace(0, 1, 3600)
    eta[1000] += 9
    found, plain = wc.analyze(scale * (eta + datum), dt=0.25), wc.analyze(eta, dt=0.25)
    assert found.faults == plain.faults and len(plain.faults) == 1
    assert found.waves.height == pytest.approx(scale * plain.waves.height, rel=1e-6)


def test_a_drift_is_reported_and_its_cut_off_can_be_set():
    t = np.arange(240.0)
    eta = 0.5 * np.sin(2 * np.pi * t / 6 + 0.3) + 0.1 * np.sin(2 * np.pi * t / 60)
    with pytest.warns(wc.WaveWarning, match="level below 0.03 Hz that moves by 0.2"):
        found = wc.analyze(eta, dt=1)
    assert found.spectrum.te == pytest.approx(6, rel=0.01)
    assert np.std(found.level - 0.1 * np.sin(2 * np.pi * t / 60)) < 0.01
    assert wc.analyze(eta, dt=1, low=0).spectrum.te > 7.5


@quietly
def test_a_swell_under_a_short_sea_is_no_drift():
    both = wc.spectra.jonswap(hs=2, tp=4) + wc.spectra.jonswap(hs=0.8, tp=20)
    eta = wc.synthesize(both, duration=3600, dt=0.2, seed=1) + np.linspace(0, 1, 18000)
    assert wc.analyze(eta, dt=0.2).spectrum.te == pytest.approx(both.te, rel=0.02)


@quietly
def test_long_gaps_in_short_stretches(sea):
    clean = wc.synthesize(sea, duration=3600, dt=0.1, seed=1)
    found = wc.analyze(np.where(np.arange(36000) % 500 < 40, np.nan, clean), dt=0.1)
    assert figures(found) == pytest.approx(figures(wc.analyze(clean, dt=0.1)), rel=0.08)


@quietly
@pytest.mark.parametrize("dt", [0.25, 1])
@pytest.mark.parametrize("background", ["none", "noise", "ripple", "sea"])
def test_a_design_wave_is_no_spike(sea, dt, background):
    t, f = np.arange(-450, 450, dt), np.arange(1, 450) / 900
    eta = 9 * sea(f) @ np.cos(2 * np.pi * np.outer(f, t)) / sea(f).sum()
    if background != "none":
        eta += {
            "noise": 0.003 * np.random.default_rng(1).normal(size=t.size),
            "ripple": 0.01 * np.sin(t),
            "sea": wc.synthesize(sea, duration=900, dt=dt, seed=1) / 2,
        }[background]
    found = wc.analyze(eta, dt=dt)
    assert found.faults == () and found.waves.max_crest == pytest.approx(eta.max(), abs=0.02)


@quietly
@pytest.mark.parametrize(("noise", "decimals"), [(0, 20), (0, 3), (0.001, 20)])
def test_a_solitary_wave_is_no_spike(noise, decimals):
    eta = 0.2 / np.cosh(np.linspace(-45, 45, 3001)) ** 2
    eta += noise * np.random.default_rng(1).normal(size=eta.size)
    found = wc.analyze(eta.round(decimals), dt=0.02)
    assert found.faults == () and found.waves.max_crest == pytest.approx(0.2, abs=0.003)


@quietly
def test_ringing_and_jumps_are_still_caught(sea):
    eta, t = wc.synthesize(sea, duration=3600, dt=0.25, seed=1), np.arange(400) / 4
    eta[3000:3400] += 40 * np.exp(-t / 30) * np.sin(2 * np.pi * t / 26)
    eta[8000:8040] += 15
    eta[11000:11002] -= 7
    assert not wc.analyze(eta, dt=0.25).good[[3026, 3078, 8020, 11000, 11001]].any()


def test_noise_in_still_water_makes_no_waves():
    eta = 5e-4 * np.random.default_rng(1).normal(size=4000)
    eta[1500:2500] -= 0.05 * np.sin(2 * np.pi * np.arange(1000) / 62.5)
    with pytest.warns(wc.WaveWarning, match="waves within .* of the level, not counted"):
        found = wc.analyze(eta, dt=0.02)
    assert found.waves.count == 15 and 5e-4 < found.threshold < 5e-3
    with pytest.warns(wc.WaveWarning, match="may be noise.*threshold="):
        wc.wave_statistics(eta, dt=0.02)
    assert wc.wave_statistics(eta, dt=0.02, threshold=0.003).count == 15


def test_noise_on_a_sea(sea):
    clean = wc.synthesize(sea, duration=1800, dt=0.05, seed=1)
    with pytest.warns(wc.WaveWarning, match="less noise of 0.05"):
        found = wc.analyze(clean + 0.05 * np.random.default_rng(1).normal(size=36000), dt=0.05)
    assert figures(found) == pytest.approx(figures(wc.analyze(clean, dt=0.05)), rel=0.05)


def test_pascals_are_no_sea():
    with pytest.warns(wc.WaveWarning, match="no sea has Hm0 2262 m"):
        wc.analyze(20_000 + 800 * np.sin(np.arange(4000) / 2.5), dt=0.5)


def test_the_plainer_tools_warn_of_a_tide(sea):
    eta = wc.synthesize(sea, duration=10800, dt=0.25, seed=1)
    for level in (2.6, 2 * np.sin(np.linspace(-0.75, 0.75, eta.size))):
        with pytest.warns(wc.WaveWarning, match="small waves are missed"):
            wc.wave_statistics(eta + level, dt=0.25)
    with pytest.warns(wc.WaveWarning) as caught:
        wc.Spectrum.from_record(eta + level, dt=0.25)
    assert "tide or a drift" in str(caught[-1].message)


@quietly
def test_real_crests(data):
    for name, crest in (("records/draupner.csv", 18.5), ("users/mler_WaveAmpTime.txt", 8.544)):
        record = wc.io.read_record(data / name)
        found = wc.analyze(record.elevation, dt=record.dt)
        assert found.faults == () and found.waves.max_crest == pytest.approx(crest, abs=0.005)
