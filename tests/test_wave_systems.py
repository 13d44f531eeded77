"""Adding a wave system removes no warning, and a current counts towards breaking."""

import warnings

import numpy as np
import pytest

import wavecore as wc

R, J = wc.responses, wc.spectra.jonswap
RECORD = {"duration": 900, "dt": 0.2, "seed": 1}
SWELL, CHOP = J(hs=0.7, tp=19), J(hs=1.5, tp=6)
STEEP, HIGH_SWELL = J(hs=3.6, tp=4.4), J(hs=2.5, tp=16)


def said(make, *arguments, **keywords):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        make(*arguments, **keywords)
    return "\n".join(str(each.message) for each in caught)


def field(sea, order=1, response=None, **water):
    made = wc.WaveField.from_spectrum(sea, components=200, seed=1, **water)
    return made.response(response, 0.0, order=order)


def as_measured(sea):
    frequency = np.arange(0.02, 0.8, 0.005)
    return wc.Spectrum.from_table(frequency, sea(frequency))


ENTRY_POINTS = {
    "record": lambda sea, **more: wc.synthesize(sea, **RECORD, **more),
    "study": lambda sea, **more: wc.monte_carlo(sea, realizations=1, **RECORD, **more),
    "stream": lambda sea, **more: wc.stream(sea, dt=0.2, **more),
    "field": field,
    "theory": lambda sea, **more: wc.crest_exceedance(sea, 1.0, duration=900, **more),
}


@pytest.mark.parametrize("make", ENTRY_POINTS.values(), ids=ENTRY_POINTS)
@pytest.mark.parametrize(
    ("doubtful", "other", "depth", "words"),
    [(SWELL, CHOP, 6, ["Ursell"]), (STEEP, HIGH_SWELL, np.inf, ["too steep", "no such sea"])],
)
def test_the_limits_of_theory_judge_each_system(make, doubtful, other, depth, words):
    for sea in (doubtful, other + doubtful, as_measured(doubtful + other)):
        messages = said(make, sea, order=2, depth=depth)
        assert all(each in messages for each in words)


def test_two_systems_that_break_only_together_still_do_beside_a_third():
    half = J(hs=2.5, tp=4.4)
    assert not said(wc.synthesize, half, **RECORD)
    assert "no such sea" in said(wc.synthesize, J(hs=4, tp=18) + half + half, **RECORD)


def test_fields_that_are_added_keep_their_warnings():
    long = wc.WaveField(frequency=0.05, amplitude=0.3, depth=6)
    short = wc.WaveField(frequency=0.3, amplitude=0.5, depth=6)
    assert not said(short.elevation, 0, order=2)
    assert "Ursell" in said((short + long).elevation, 0, order=2)


@pytest.mark.parametrize(
    ("doubtful", "other", "settings", "words"),
    [
        (J(hs=0.4, tp=3), J(hs=5, tp=14), {"dt": 0.8}, "cuts off"),
        (J(hs=0.4, tp=20), CHOP, {"duration": 80}, "under 5 peak periods"),
        (SWELL, J(hs=4, tp=7), {"response": R.transfer([1, 1], frequency=[0.08, 3])}, "misses"),
        (J(hs=0.2, tp=9).band(low=0.1101, high=0.111), CHOP.band(high=0.11), {}, "too narrow"),
    ],
)
def test_what_a_record_misses_is_judged_for_each_system(doubtful, other, settings, words):
    for sea in (doubtful, doubtful + other):
        assert words in said(wc.synthesize, sea, **RECORD | settings)


def test_a_table_is_judged_by_each_system_of_a_field():
    table = R.transfer([1, 1], frequency=[0.08, 3])
    assert "misses" in said(field, SWELL + J(hs=4, tp=7), response=table)


@pytest.mark.parametrize("name", ["record", "study", "stream", "field"])
def test_an_opposing_current_brings_breaking_nearer(name):
    g, omega, speed = 9.80665, 2 * np.pi / 6, 2.0
    k = ((np.sqrt(g) - np.sqrt(g - 4 * speed * omega)) / (2 * speed)) ** 2  # ω = √(gk) - kU
    sea = J(hs=4.5, tp=6).band(high=0.19).spread(direction=90)
    make = ENTRY_POINTS[name]
    assert f"reaches {0.2 * np.pi / k:.3g} m" in said(make, sea, current=(0, -speed))
    assert not said(make, sea, current=(0, speed))


def test_the_scatter_of_a_measured_spectrum_makes_no_systems():
    record = wc.synthesize(J(hs=3, tp=9), duration=1200, dt=0.5, seed=2, amplitudes="rayleigh")
    measured = wc.Spectrum.from_record(record, dt=0.5, resolution=0.002)
    assert not said(wc.synthesize, measured, duration=1800, dt=1.25, order=2, depth=30)


@pytest.mark.parametrize(
    "sea",
    [as_measured(J(hs=2, tp=14) + J(hs=1, tp=5)), wc.spectra.torsethaugen(hs=2, tp=14)],
    ids=["measured", "model"],
)
def test_the_tail_of_one_sea_with_two_peaks_is_judged_as_a_share_of_the_whole(sea):
    frequency = np.arange(0.001, 5, 0.001)
    above = 1 - np.cumsum(sea(frequency)) / sea(frequency).sum()
    nyquist = frequency[np.argmax(above < 0.008)]
    table = R.transfer([1, 1], frequency=[0.01, frequency[np.argmax(above < 0.04)]])
    assert not said(wc.synthesize, sea, duration=900, dt=0.5 / nyquist, response=table)


def test_doubts_that_are_remembered_are_given_at_every_call():
    table = R.transfer([1, 1], frequency=[0.3, 3])
    for _ in range(2):
        assert "misses" in said(wc.synthesize, STEEP, response=table, **RECORD)
        assert "too steep" in said(wc.synthesize, STEEP, order=2, **RECORD)
        assert "too steep" not in said(wc.synthesize, STEEP, **RECORD)
        assert "blocks" in said(wc.WaveField.from_spectrum, CHOP, current=(-1, 0), **RECORD)
        assert "blocks" in said(wc.synthesize, CHOP, current=(-1, 0), **RECORD)


def test_a_function_is_judged_afresh_when_its_parameters_change():
    body = {"damping": 0.2}

    def heave(f):
        return 1 / (1 - (6 * f) ** 2 + 12j * f * body["damping"])

    response = 2 * R.transfer(heave) * R.velocity(z=-1)
    assert not said(wc.synthesize, CHOP, response=response, **RECORD)
    body["damping"] = 0.0005
    assert "too narrow" in said(wc.synthesize, CHOP, response=response, **RECORD)
