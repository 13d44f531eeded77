"""Solitary waves, still water and clipped crests, at the scales of a tank and of the sea."""

import threading
import warnings
from types import SimpleNamespace

import numpy as np
import pytest

import wavecore as wc

quietly = pytest.mark.filterwarnings("ignore::wavecore.WaveWarning")


def counted(eta, dt):
    """H1/3 and Tz by the definition."""
    ups = np.flatnonzero((eta[:-1] < 0) & (eta[1:] >= 0))
    heights = np.sort([np.ptp(wave) for wave in np.split(eta, ups + 1)[1:-1]])
    return heights[-(heights.size // 3) :].mean(), np.diff(ups).mean() * dt


def noise(size, deviation):
    return deviation * np.random.default_rng(3).normal(size=size)


def blocks_of(*records, dt, **more):
    return [
        SimpleNamespace(elevation=eta, dt=dt, names=["a"], start=None, offset=1e3 * i, **more)
        for i, eta in enumerate(records)
    ]


@quietly
@pytest.mark.parametrize(("scale", "ripples_from"), [(1, 0), (16, 0), (1, 9.3), (100, 9.3)])
@pytest.mark.parametrize("ripple", [0.02, 0.08])
@pytest.mark.parametrize("noisy", [0, 0.003])
def test_a_solitary_wave_and_its_reflection_among_ripples(scale, ripple, ripples_from, noisy):
    t = np.arange(1000) * 0.04
    eta = np.cosh((t - 8) / 0.35) ** -2 + 0.7 * np.cosh((t - 24) / 0.4) ** -2
    eta += ripple * np.sin(2 * np.pi * (t - ripples_from) / 1.7) * (t > ripples_from)
    eta = 0.08 * scale * (eta + noise(t.size, noisy)).round(5)
    found = wc.analyze(eta, dt=0.04 * scale**0.5)
    assert found.faults == ()
    assert found.waves.max_crest == pytest.approx(eta.max(), rel=0.02)


@quietly
def test_a_solitary_wave_under_a_fast_noise():
    t = np.arange(0, 60, 0.005)
    eta = 0.1 * np.cosh((t - 10) / 0.4) ** -2 + 0.004 * np.sin(5 * (t - 11)) * (t > 11)
    found = wc.analyze(eta + noise(t.size, 0.003), dt=0.005)
    assert found.faults == () and found.waves.max_crest == pytest.approx(0.1, rel=0.025)


@quietly
def test_a_spike_beside_a_solitary_wave_still_goes():
    t = np.arange(1000) * 0.04
    eta = 0.08 * np.cosh((t - 8) / 0.35) ** -2 + 0.002 * np.sin(4 * t) * (t > 9)
    eta[[60, 700]] += 0.2, 0.03
    found = wc.analyze(eta, dt=0.04)
    assert [round(fault.start) for fault in found.faults] == [2, 28]
    assert found.waves.max_crest == pytest.approx(0.08, rel=0.02)


@quietly
@pytest.mark.parametrize("scale", [1, 1 / 36])
@pytest.mark.parametrize("width", [5, 15, 100])
def test_a_smooth_hump_on_a_sea_is_still_a_spike(sea, scale, width):
    eta = wc.synthesize(sea, duration=1800, dt=0.25, seed=1)
    eta[3000 : 3000 + width] += 18 * np.hanning(width)
    assert not wc.analyze(scale * eta, dt=0.25 * scale**0.5).good[3000 + width // 2]


@quietly
def test_a_focused_swell_among_ripples():
    t, f = np.arange(-600, 600, 0.5), np.arange(1, 300) / 1200
    density = wc.spectra.jonswap(hs=1, tp=20)(f)
    eta = 9 * density @ np.cos(2 * np.pi * np.outer(f, t)) / density.sum() + 0.2 * np.sin(t)
    found = wc.analyze(eta, dt=0.5)
    assert found.faults == () and found.waves.max_crest == pytest.approx(eta.max(), rel=0.01)


@quietly
def test_real_solitary_waves(data):
    record = wc.io.read_record(data / "users/ts2b.txt")
    found = wc.analyze(record.elevation, dt=record.dt)
    assert not any(found.faults)
    assert found.waves.max_crest[0] == pytest.approx(0.029, abs=0.001)


@pytest.mark.parametrize(("scale", "deviation"), [(1, 0), (1, 1e-4), (49, 1e-3)])
@pytest.mark.parametrize(
    "seconds", [(3, 0, 0), (40, 0, 0), (0, 0, 100), (60, 50, 60), (900, 0, 0)], ids=str
)
def test_still_water_before_between_and_after_the_waves(scale, deviation, seconds):
    run = wc.synthesize(wc.spectra.jonswap(hs=0.12, tp=1.4), duration=200, dt=0.04, seed=2, ramp=4)
    before, between, after = (np.zeros(25 * length) for length in seconds)
    eta = np.r_[before, run, run[::-1], between, run, run[::-1], after]
    dt = 0.04 * scale**0.5
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = wc.analyze(scale * (eta + noise(eta.size, deviation) + 0.7), dt=dt)
    h13, tz = counted(scale * np.r_[run, run[::-1]], dt)
    assert found.faults == ()
    assert found.waves.h13 == pytest.approx(h13, rel=0.02)
    assert found.waves.tz == pytest.approx(tz, rel=0.05)
    assert found.spectrum.hm0 == pytest.approx(4 * scale * run.std(), rel=0.01)
    assert any("still water left out" in str(each.message) for each in caught) == (max(seconds) > 3)


@quietly
def test_a_moment_of_still_water_that_is_sampled_fast():
    run = wc.synthesize(wc.spectra.jonswap(hs=0.12, tp=1.4), duration=320, dt=0.02, seed=2, ramp=4)
    eta = np.r_[np.zeros(200), run - run.mean()]
    found = wc.analyze(eta + noise(eta.size, 1e-4), dt=0.02)
    assert found.waves.tz == pytest.approx(counted(run, 0.02)[1], rel=0.03)


@quietly
def test_still_water_under_a_loud_noise():
    run = wc.synthesize(wc.spectra.jonswap(hs=0.12, tp=1.4), duration=200, dt=0.01, seed=2, ramp=4)
    eta = np.r_[np.zeros(6000), run]
    found = wc.analyze(eta + noise(eta.size, 0.004), dt=0.01)
    assert found.spectrum.hm0 == pytest.approx(4 * run.std(), rel=0.02)


@quietly
def test_still_water_can_be_kept():
    run = wc.synthesize(wc.spectra.jonswap(hs=0.12, tp=1.4), duration=200, dt=0.04, seed=2, ramp=4)
    eta = np.r_[np.zeros(2000), run] + noise(7000, 1e-4)
    found = wc.analyze(eta, dt=0.04, screen=False)
    assert found.good.all() and found.spectrum.hm0 == pytest.approx(4 * eta.std(), rel=0.01)
    assert found.waves.h13 == pytest.approx(counted(run, 0.04)[0], rel=0.02)


@pytest.mark.parametrize("dt", [0.05, 0.25, 0.78125])
@pytest.mark.parametrize("decimals", [2, 12])
@pytest.mark.parametrize(("lowest", "highest", "what"), [(-9, 2.2, "crests"), (-1.5, 9, "troughs")])
def test_clipping_is_warned_of(sea, dt, decimals, lowest, highest, what):
    clean = wc.synthesize(sea, duration=1800, dt=dt, seed=1).round(decimals)
    eta = clean.clip(lowest, highest)
    with pytest.warns(wc.WaveWarning, match=f"clipped at .* the {what} are too small"):
        wc.analyze(eta + 10, dt=dt)
    with pytest.warns(wc.WaveWarning, match="with clipped crests or troughs.* small: 1"):
        wc.analyze_blocks(blocks_of(clean, eta, dt=dt))


@quietly
@pytest.mark.parametrize("dt", [0.02, 0.125, 0.5])
@pytest.mark.parametrize("decimals", [1, 2, 3, 4, 17])
def test_rounded_regular_and_repeating_waves_are_not_clipped(sea, dt, decimals):
    phase = 2 * np.pi * np.arange(0, 400, dt) / 8
    repeating = np.tile(wc.synthesize(sea, duration=80, dt=dt, seed=1), 5)
    stokes = np.cos(phase) + 0.25 * np.cos(2 * phase)
    for eta in (np.cos(phase), np.cos(1.0137 * phase), stokes, repeating):
        assert "clipped" not in str(wc.analyze(eta.round(decimals), dt=dt).report)


def test_clipping_so_deep_that_crests_are_flat_stretches(sea):
    eta = wc.synthesize(sea, duration=1800, dt=0.25, seed=1).clip(-0.5, 0.5)
    with pytest.warns(wc.WaveWarning, match="clipped at 0.5, .* clipped at -0.5, "):
        wc.analyze(eta, dt=0.25)


def test_blocks_in_centimetres_are_no_sea(sea):
    eta = wc.synthesize(sea, duration=900, dt=0.5, seed=1)
    with pytest.warns(wc.WaveWarning, match=r"at 1000.0: no sea has Hm0 400 m .*metres.*: 2"):
        wc.analyze_blocks(blocks_of(eta, 100 * eta, 200 * eta, dt=0.5))
    assert wc.analyze_blocks(blocks_of(100 * eta, dt=0.5, units=("N",))).attrs["report"] == {}


def test_another_threads_warning_is_neither_taken_nor_counted(sea):
    eta = wc.synthesize(sea, duration=900, dt=0.5, seed=1)

    class Step(float):
        """A time step at whose check, within the analysis, another thread warns."""

        def __float__(self):
            thread = threading.Thread(target=warnings.warn, args=("from elsewhere",))
            thread.start()
            thread.join()
            return 0.5

    with pytest.warns(UserWarning, match="from elsewhere"):
        table = wc.analyze_blocks(blocks_of(eta, dt=Step(0.5)))
    assert table.attrs["report"] == {}
    with pytest.warns(wc.WaveWarning, match="too short for their waves: 1"):
        wc.analyze_blocks(blocks_of(eta, eta[:100], dt=0.5))


@quietly
@pytest.mark.parametrize("scale", [0.1, 4])
def test_a_solitary_wave_among_ripples_is_the_highest_wave(scale):
    t = np.arange(3000) * 0.02
    ripples = 0.002 * (np.sin(11 * t) + np.sin(13.7 * t))
    eta = scale * (np.cosh((t - 30) / 0.36) ** -2 + ripples)
    waves = wc.analyze(eta, dt=0.02 * (10 * scale) ** 0.5).waves
    assert (waves.count, waves.hmax) == (1, pytest.approx(scale, rel=0.02))


def test_a_highest_crest_before_the_first_crossing_is_warned_of():
    t = np.arange(4000) * 0.05
    eta = (0.1 + 0.2 * np.exp(-t)) * np.cos(3 * t)
    with pytest.warns(wc.WaveWarning, match=r"the highest crest, of 0\.3 m, is in no whole wave"):
        wc.analyze(eta, dt=0.05, screen=False)


@quietly
def test_still_water_goes_though_a_lone_crest_comes_before_the_sea(sea):
    waves = wc.synthesize(sea, duration=1000, dt=0.5, seed=1)
    lone_crest = waves.std() * np.pad(np.cosh(np.arange(-50, 50) / 4) ** -2, 9950)
    eta = np.r_[lone_crest, waves] + noise(22000, 0.01 * waves.std())
    assert wc.analyze(eta, dt=0.5).spectrum.hm0 == pytest.approx(4 * waves.std(), rel=0.03)
