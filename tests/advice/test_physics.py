"""The advice of synthesis, of responses, and of the warnings of validity."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import wavecore as wc
from tests.advice import advises, warns_to

R = wc.responses
RECORD = {"duration": 300, "dt": 0.5, "seed": 1}


def resonance(damping):
    return lambda f: 1 / (1 - (f / 0.095) ** 2 + 2j * damping * f / 0.095)


def test_a_level_above_still_water_is_reached_by_stretching():
    with advises("it with stretching="):
        R.velocity(z=1)
    wave = wc.WaveField(frequency=0.1, amplitude=2)
    omega = 0.2 * np.pi
    under_the_crest = 2 * omega * np.exp(omega**2 / 9.80665 * (1 - 2))
    got = wave.response(R.velocity(z=1, stretching="wheeler"), [0, 5])
    assert_allclose(got, [under_the_crest, 0], rtol=1e-5)


def test_a_table_is_given_its_frequencies_and_directions():
    values = [[1, 2, 3, 4]] * 2
    with advises("needs frequency=, and direction= to be directional"):
        R.transfer(values)
    table = R.transfer(values, frequency=[0.05, 0.2], direction=[0, 90, 180, 270])
    wave = wc.WaveField(frequency=0.1, amplitude=1, direction=90)
    assert wave.response(table, 0) == pytest.approx(2)


def test_a_filter_that_is_too_long_is_shortened_by_a_band(sea):
    with advises("use a larger dt, nearer points or sea.band(high=...)"):
        wc.stream(sea, dt=0.02, x=20_000)
    banded = sea.band(high=0.3)
    here, there = wc.stream(banded, dt=1, seed=1, x=[0, 20_000]).read(0, 2**16)
    k = (2 * np.pi * np.fft.rfftfreq(here.size)) ** 2 / 9.80665
    expected = np.fft.irfft(np.fft.rfft(here) * np.exp(-20_000j * k))
    assert (there - expected)[10_000:-2000].std() < 0.01 * here.std()


def test_tail_sampling_is_set_up_as_advised(sea):
    roll = R.slope("y")
    given = RECORD | {"realizations": 400, "response": [roll, None]}
    with advises("but it needs sampling='tail'"):
        wc.monte_carlo(sea, steer=1, **given)
    with advises("needs amplitudes='rayleigh'"):
        wc.monte_carlo(sea, sampling="tail", **given)
    given |= {"sampling": "tail", "amplitudes": "rayleigh", "peaks": "interpolated"}
    with advises("choose another channel with steer="):
        wc.monte_carlo(sea, **given)
    with pytest.warns(wc.WaveWarning, match="hold no whole wave"):
        table = wc.monte_carlo(sea, steer=1, **given).xs(1, level="channel")
    assert_has_rices_tail(table, sea)


def assert_has_rices_tail(table, sea):
    level = wc.quantiles(table["max_crest"], 0.999, weights=table["weight"])["estimate"].item()
    rice = sea.hm0 / 4 * np.sqrt(2 * np.log(300 / sea.tm02 / 1e-3))
    assert level == pytest.approx(rice, rel=0.03)


def test_a_term_without_a_linear_stand_in_is_steered_by_another(sea):
    from wavecore.responses._airy import Elevation
    from wavecore.responses._terms import Sampler, SampleTerm

    class Copy(SampleTerm):
        def sampler(self, extent):
            return Sampler([Elevation()], lambda inputs: inputs.record(0))

    given = RECORD | {"realizations": 400, "sampling": "tail", "amplitudes": "rayleigh"}
    given["response"] = R.Response("copy", "m", Copy())
    with advises("like it; choose one with steer="):
        wc.monte_carlo(sea, **given)
    assert_has_rices_tail(wc.monte_carlo(sea, steer=R.elevation(), **given), sea)


def test_the_advised_step_holds_every_wave_system():
    sea = wc.spectra.jonswap(hs=3, tp=7) + wc.spectra.jonswap(hs=0.3, tp=2.5)
    with warns_to("of the variance (over ") as caught:
        wc.synthesize(sea, duration=1800, dt=1.5)
    dt = float(re.search(r"use dt below (\S+) s", str(caught[0].message))[1])
    assert 4 * wc.synthesize(sea, duration=1800, dt=dt).std() == pytest.approx(sea.hm0, rel=1e-3)


@pytest.mark.parametrize("duration", [200, 205, 210])
def test_a_design_wave_at_a_resonance_is_given_a_longer_duration(sea, duration):
    rao = resonance(0.01)
    given = {"crest": 60, "at": 100, "dt": 0.5, "response": rao}
    with warns_to("of its height; use a longer duration"):
        wc.design_wave(sea, duration=duration, **given)
    f = np.arange(1, 8000) * 5e-5
    lag = np.arange(-60, 60, 2.0)
    shape = (np.exp(2j * np.pi * np.outer(lag, f)) @ (sea(f) * rao(f).conj())).real
    expected = 60 * shape / (sea(f) @ abs(rao(f)) ** 2)
    wave = wc.design_wave(sea, duration=1200, **given)
    assert_allclose(wave.elevation(100 + lag), expected, atol=0.01 * expected.max())


def test_a_resonance_too_sharp_for_a_stream_is_made_as_a_long_record(sea):
    rao = resonance(1e-4)
    sea = sea.band(high=0.24)
    with warns_to("a stream cannot resolve it, but a long record of synthesize can"):
        wc.stream(sea, dt=2, response=rao)
    record = wc.synthesize(sea, duration=300_000, dt=2, response=rao)
    white_noise = np.pi * 0.095 * sea(0.095) / (4 * 1e-4)  # Miles's equation
    assert record.var() == pytest.approx(white_noise, rel=0.01)
