import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import signal, stats

import wavecore as wc
from tests import oracles

heavy = pytest.mark.heavy


@pytest.fixture(scope="module")
def flow(sea):
    return wc.stream(sea, dt=0.5, seed=3)


@pytest.fixture(scope="module")
def long(flow):
    return flow.read(0, 2**23)


def test_against_a_plain_convolution(sea, flow):
    impulse = np.fft.irfft(np.sqrt(sea(np.fft.rfftfreq(8192, 0.5))))
    for i in (0, 10**15 + 1):
        expected = sum(impulse[lag] * oracles.normal(3, 0, i - lag) for lag in range(-1500, 1500))
        assert flow.read(i, 1)[0] == pytest.approx(expected, abs=5e-4)


@given(st.integers(0, 2**61), st.lists(st.integers(0, 5000), min_size=1, max_size=4))
def test_any_cutting_gives_the_same_samples(flow, start, counts):
    starts = itertools.accumulate(counts, initial=start)
    pieces = [flow.read(first, count) for first, count in zip(starts, counts, strict=False)]
    assert_allclose(np.concatenate(pieces), flow.read(start, sum(counts)), atol=1e-12)


@heavy
def test_iteration(flow, long):
    joined = np.concatenate(list(itertools.islice(flow, 2)))
    assert_allclose(joined, long[: joined.size], atol=1e-12)
    assert [block.size for block in flow.blocks(40, start=5, count=100)] == [40, 40, 20]


@heavy
def test_spectrum_and_gaussianity(sea, long):
    f, density = signal.welch(long, 2, nperseg=8192)
    band = (f > 0.06) & (f < 0.9)
    assert np.abs(density[band] / sea(f[band]) - 1).max() < 0.12
    assert long.var() == pytest.approx(1, abs=0.01)
    assert stats.kstest(long[::400], "norm").pvalue > 0.01 and abs(stats.kurtosis(long)) < 0.02


@heavy
def test_no_seams_and_no_repeats(flow, long):
    hop = flow._backend.hop
    steps = np.diff(long)[: long.size // hop * hop - hop].reshape(-1, hop)
    for values in (steps, long[: steps.size].reshape(-1, hop)):
        assert np.abs(values.var(axis=0) / values.var() - 1).max() < 5 * math.sqrt(2 / len(values))
    correlation = np.fft.irfft(np.abs(np.fft.rfft(long, 2 * long.size)) ** 2)[: long.size]
    assert np.abs(correlation[1000:]).max() < 0.01 * correlation[0]


@heavy
def test_points_and_responses_are_one_sea(sea):
    wanted = [None, wc.responses.pressure(z=-8)]
    read = wc.stream(sea, dt=0.5, seed=1, x=[0, 150], depth=30, response=wanted).read(0, 2**15)
    assert read.shape == (2, 2, 2**15)
    moved = wc.propagate(read[0, 0], dt=0.5, distance=150, depth=30)
    gain = wanted[1](np.fft.rfftfreq(2**15, 0.5), depth=30)
    assert np.std((moved - read[0, 1])[4000:-4000]) < 1e-3
    assert np.std((np.fft.irfft(np.fft.rfft(moved) * gain) - read[1, 1])[4000:-4000]) < 10


@heavy
def test_short_crested_coherence(sea, flow):
    spread = sea.spread(wc.spectra.cos2s(6), direction=30)
    read = wc.stream(spread, dt=0.5, seed=3, x=[0, 40, 10], y=[0, 0, 45]).read(0, 2**21)
    assert_allclose(read[0, :9999], flow.read(0, 9999), atol=2e-3)
    f, cross = signal.csd(read[1], read[2], 2, nperseg=2048)
    angle = np.arange(360.0)
    for i in (95, 105, 130, 200):
        along = -30 * np.cos(np.radians(angle)) + 45 * np.sin(np.radians(angle))
        expected = spread.directional(f[i], angle) @ np.exp(-1j * oracles.wavenumber(f[i]) * along)
        assert abs(cross[i] - expected) < 0.07 * sea(f[i])


@heavy
def test_a_changing_sea_follows_its_states_and_reports_gaps():
    hours = np.arange(7) * 36000
    hs, tp = [1, 1, 4, np.nan, 4, 4, 4], [6, 6, 6, 6, 6, 16, 16]
    series = wc.SpectrumSeries.from_table(hours, hs=hs, tp=tp, gamma=7)
    with pytest.warns(wc.WaveWarning, match="1 gap.*10 h"):
        flow = wc.stream(series, dt=0.5, seed=1)
    assert flow.gaps == ((72000, 144000),) and series.report == {"missing spectra": 1}
    eta = np.concatenate(list(flow))
    assert eta.size == flow.samples == 432001
    heights = 4 * eta[:-1].reshape(6, -1).std(axis=1)
    assert heights == pytest.approx([1, math.sqrt(8.5), 4, 4, 4, 4], rel=0.04)
    assert wc.Spectrum.from_record(eta[-72000:], dt=0.5).tp == pytest.approx(16, rel=0.04)
    assert_allclose(flow.read(143990, 20), eta[143990:144010], atol=1e-12)
    for knot, state in ((72000, 1), (144000, 2), (360000, 4)):
        steady = wc.stream(series[state], dt=0.5, seed=1).read(knot - 2, 4)
        assert_allclose(eta[knot - 2 : knot + 2], steady, atol=5e-3)
    with pytest.raises(ValueError, match="ends after 432,001"):
        flow.read(432000, 2)


def test_a_calm_in_a_series_is_flat(sea):
    calm = wc.Spectrum.from_table([0.1, 0.2], [0, 0])
    eta = wc.stream(wc.SpectrumSeries([0, 50, 100], [calm, calm, sea]), dt=0.5, seed=1).read(0, 201)
    assert not eta[:101].any() and eta[101:].all()


def test_bad_input(sea, flow):
    with pytest.raises(ValueError, match="start must be at least 0"):
        flow.read(-1, 5)
    with pytest.raises(ValueError, match="GiB"):
        flow.read(0, 10**14)
    with pytest.raises(ValueError, match="taps, over the limit"):
        wc.stream(sea, dt=1e-5)


@pytest.mark.heavy
def test_a_farm_in_single_precision_has_no_seams_and_is_the_same_sea(sea, monkeypatch):
    farm = {"dt": 0.1, "seed": 1, "x": np.array([0, 50, 100.0])[:, None], "y": [0, 50, 100.0]}
    flow = wc.stream(sea.spread(wc.spectra.cos2s(10)), **farm)
    assert flow._backend.linear.filters.single
    whole = flow.read(10**9, 70_000)
    assert np.array_equal(flow.read(10**9 + 13_001, 20_000), whole[..., 13_001:33_001])
    monkeypatch.setattr("wavecore.synthesis._noise_filter._MOST_IN_DOUBLE", np.inf)
    double = wc.stream(sea.spread(wc.spectra.cos2s(10)), **farm).read(10**9, 70_000)
    assert np.abs(whole - double).max() < 1e-5


@pytest.mark.parametrize("changing", [False, True])
def test_a_filter_outlasts_a_lightly_damped_resonance(sea, changing):
    def rao(f):
        return 1 / (1 - (f / 0.11) ** 2 + 0.004j * f / 0.11)

    sea = sea.band(high=0.4)
    source = wc.SpectrumSeries([0, 1e6], [sea, sea]) if changing else sea
    count = 2**17
    eta, motion = wc.stream(source, dt=1, seed=1, response=[None, rao]).read(0, count)
    # The oscillator is driven by the stream's own surface, and given time to forget its start.
    expected = np.fft.irfft(np.fft.rfft(eta) * rao(np.fft.rfftfreq(count)))
    settled = slice(20_000, -20_000)
    assert (motion - expected)[settled].std() < 0.02 * expected[settled].std()
