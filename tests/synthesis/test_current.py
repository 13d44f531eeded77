import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import wavecore as wc
from tests import oracles

R = wc.responses
blocking = pytest.mark.filterwarnings("ignore:the current .*blocks")


def test_check_values():
    k = wc.wavenumber(1 / 8, 20, current=(1, 0), direction=[0, 180, 90], g=9.81)
    assert k == pytest.approx([0.062688, 0.082656, wc.wavenumber(1 / 8, 20, g=9.81)], abs=5e-7)


@blocking
@given(st.floats(0.02, 1), st.floats(-2, 2), st.sampled_from([2, 30, math.inf]))
def test_against_a_scan_for_the_root(f, speed, depth):
    k = wc.wavenumber(f, depth, current=speed)
    assert k == pytest.approx(
        oracles.wavenumber_on_current(f, speed, depth), rel=1e-10, nan_ok=True
    )
    if not math.isnan(k):
        slope = np.diff(wc.wavenumber(f * np.array([1 - 1e-7, 1]), depth, current=speed))[0]
        assert wc.group_velocity(f, depth, current=speed) == pytest.approx(
            math.tau * f * 1e-7 / slope, rel=1e-3
        )
        assert wc.phase_velocity(f, depth, current=speed) == pytest.approx(math.tau * f / k)


def test_blocked_wavenumbers_are_warned_of():
    limit = 9.80665 / (8 * math.pi)
    with pytest.warns(wc.WaveWarning, match="blocks 1 of 3 wave"):
        k = wc.wavenumber([0, limit * 0.9999, limit * 1.0001], current=(-1, 0))
    assert np.isnan(k).tolist() == [False, False, True]


@pytest.mark.heavy
def test_blocked_waves_are_left_out_everywhere_with_their_share(sea):
    record, water = {"duration": 3600, "dt": 0.25, "seed": 1}, {"current": (-2.5, 0)}
    share = sea.band(low=9.80665 / (8 * math.pi * 2.5)).moment(0)
    for variance, within in (
        (lambda: wc.synthesize(sea, **record, **water).var(), 0.002),
        (lambda: wc.WaveField.from_spectrum(sea, **record, **water).hm0 ** 2 / 16, 0.002),
        (lambda: wc.monte_carlo(sea, realizations=1, **record, **water)["hm0"][0] ** 2 / 16, 0.002),
        (lambda: wc.stream(sea, dt=1, seed=1, **water).read(0, 10**6).var(), 0.015),
    ):
        with pytest.warns(wc.WaveWarning, match="current of 2.5 m/s blocks") as caught:
            assert variance() == pytest.approx(1 - share, abs=within)
        told = float(re.search(r"hold (\S+)%", str(caught[0].message))[1])
        assert told == pytest.approx(100 * share, rel=0.05)


@blocking
def test_a_short_crested_record_against_a_sum_of_cosines(sea):
    sea, current = sea.spread(wc.spectra.cos2s(1)), (1.0, 1.5)
    record = {"duration": 100, "dt": 0.5, "seed": 1, "depth": 20}
    eta, w = wc.synthesize(
        sea, x=30, y=9, response=[None, R.velocity("z")], current=current, **record
    )
    free = wc.WaveField.from_spectrum(sea, **record)
    heading = np.exp(1j * np.radians(free.direction))
    along = (heading.conj() * complex(*current)).real
    k = np.array(
        [
            oracles.wavenumber_on_current(*each, 20)
            for each in zip(free.frequency, along, strict=True)
        ]
    )
    psi = math.tau * free.frequency * 20 - k * (heading.conj() * (30 + 9j)).real + free.phase
    assert np.isnan(k).any() and eta[40] == pytest.approx(np.nansum(free.amplitude * np.cos(psi)))
    sigma = math.tau * free.frequency - k * along
    assert w[40] == pytest.approx(-np.nansum(free.amplitude * sigma * np.sin(psi)))
    field = wc.WaveField.from_spectrum(sea, current=current, **record)
    assert_allclose(field.elevation(np.arange(200) / 2, 30, 9), eta, atol=1e-9)


@pytest.mark.heavy
@blocking
@pytest.mark.parametrize("law", [None, wc.spectra.cos2s(3)])
def test_a_stream_has_the_record_s_covariances(sea, law):
    given = {
        "dt": 0.5,
        "seed": 1,
        "x": [0, 40],
        "current": (-2, 0),
        "response": [None, R.velocity(z=-3)],
    }
    flow = wc.stream(sea.spread(law), **given).read(0, 10**6).reshape(4, -1)
    record = wc.synthesize(sea.spread(law), duration=5e5, **given).reshape(4, -1)
    assert_allclose(np.cov(flow), np.cov(record), atol=0.02)


def test_a_field_s_current_goes_to_openfast_and_back(tmp_path):
    field = wc.WaveField(frequency=[0.1, 0.2], amplitude=1, current=(0, 1), direction=90)
    settings = wc.io.write_openfast_components(tmp_path / "a.Comp", field, duration=100, dt=0.5)
    assert (settings["CurrDIV"], settings["CurrDIDir"], settings["WvCrntMod"]) == (1, 90, 1)
    assert wc.io.read_field(tmp_path / "a.Comp").wavenumber == pytest.approx(field.wavenumber)
    with pytest.raises(ValueError, match="feel none"):
        wc.io.write_wecsim_spectrum(tmp_path / "a.mat", field)
    with pytest.raises(ValueError, match="same current"):
        field + wc.WaveField(frequency=0.1, amplitude=1)
    with pytest.raises(ValueError, match="blocks every wave"):
        wc.WaveField(frequency=1, amplitude=1, current=-3)
