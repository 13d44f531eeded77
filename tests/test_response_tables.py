"""Between a table's nodes the amplitude is kept, a null is kept, and coarseness is warned of."""

import json
import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import wavecore as wc
from wavecore.dispersion._water import Water
from wavecore.responses import _stored, transfer

G = 9.80665
BANDS = np.linspace(0.03, 0.3, 28)


def follower(frequency, heading=0.0, x=100.0):
    """The elevation at x, in deep water."""
    wavenumber = (math.tau * frequency) ** 2 / G
    return np.exp(-1j * wavenumber * x * np.cos(np.radians(heading)))


def table_of(function, headings, frequency=BANDS):
    values = function(frequency[:, None], np.array(headings, float)) * np.ones((frequency.size, 1))
    return transfer(values, frequency=frequency, direction=headings)


@pytest.mark.parametrize("scale", [1, 0.01])
@pytest.mark.parametrize("x", [100, -60])
def test_a_phase_is_followed_past_half_a_circle_a_row(scale, x):
    rows = np.linspace(0.3, 1.9, 9) / math.tau / math.sqrt(scale)
    fine = np.linspace(rows[0], rows[-1], 200)
    found = transfer(follower(rows, x=x * scale), frequency=rows)(fine)
    assert_allclose(np.abs(found), 1)
    assert_allclose(found, follower(fine, x=x * scale), atol=0.11)


def test_even_periods_keep_the_height(save):
    rows = [f"{t},1,{np.angle(follower(1 / t), deg=True):.2f}\n" for t in range(3, 31)]
    rao = wc.io.read_response(save("T (s),RAO (m/m),Phase (deg)\n" + "".join(rows)))
    sea = wc.spectra.jonswap(hs=4, tp=7).band(low=1 / 30, high=1 / 3)
    assert wc.response_spectrum(sea, rao).hm0 == pytest.approx(sea.hm0, rel=1e-3)


def test_two_rows_of_a_file_keep_their_amplitude(save):
    rao = wc.io.read_response(save("f,amp,phase (deg)\n0.1,1,0\n0.2,1,-90\n"))
    assert rao(0.15) == pytest.approx(np.exp(-0.25j * math.pi))


def test_a_phase_that_turns_with_heading():
    found = table_of(lambda f, h: follower(f, h, x=20), np.arange(0, 360, 15))
    frequency, heading = np.linspace(0.03, 0.3, 41)[:, None], np.arange(-180, 180, 7)
    assert_allclose(np.abs(found(frequency, heading)), 1)
    assert_allclose(found(frequency, heading), follower(frequency, heading, x=20), atol=0.08)


@pytest.mark.parametrize("x", [0, 15, 60])
@pytest.mark.parametrize("null", [0.121, 0.125, 0.13, 0.2045])
@pytest.mark.parametrize("headings", [None, [0, 10, 20]])
def test_a_null_in_frequency_is_kept_on_a_turning_phase(x, null, headings):
    def force(frequency, heading=0.0):
        return (frequency - null) * follower(frequency, heading, x)

    found = table_of(force, headings) if headings else transfer(force(BANDS), frequency=BANDS)
    near = null + np.linspace(-0.015, 0.015, 31)
    heading = 5 if headings else 0
    assert_allclose(found(near, heading), force(near, heading), atol=7e-4)


@pytest.mark.parametrize("first", [0, 5, 15])
def test_a_null_in_heading_is_kept(first):
    def sway(frequency, heading):
        return 1j * np.sin(np.radians(heading)) * follower(frequency, x=10)

    found = table_of(sway, first + np.arange(0, 360, 30))
    heading = np.arange(-180, 180, 5)
    assert_allclose(found(0.105, heading), sway(0.105, heading), atol=0.04)


def test_a_resonance_between_rows_is_no_null():
    def heave(frequency):
        return 1 / (1 - (frequency / 0.105) ** 2 + 0.04j * frequency / 0.105)

    found = transfer(heave(BANDS), frequency=BANDS)
    assert abs(found(0.105)) > 9
    with pytest.warns(wc.WaveWarning, match="jumps between frequencies"):
        wc.response_spectrum(wc.spectra.jonswap(hs=2, tp=10), found)


@pytest.mark.parametrize("headings", [None, [0, 10, 20]])
def test_a_resonance_that_one_row_shows_is_warned_of(headings):
    def heave(frequency, heading=0.0):
        return np.ones_like(heading) / (1 - (frequency / 0.12) ** 2 + 0.04j * frequency / 0.12)

    def height(step):
        rows = np.arange(0.02, 0.6, step)
        if headings:
            return wc.response_spectrum(sea, table_of(heave, headings, rows)).hm0
        return wc.response_spectrum(sea, transfer(heave(rows), frequency=rows)).hm0

    sea = wc.spectra.jonswap(hs=2, tp=8)
    with pytest.warns(wc.WaveWarning, match="give it more frequencies"):
        height(0.02)
    fine = np.arange(0.02, 0.6, 1e-4)
    right = 4 * math.sqrt(sea(fine) @ np.abs(heave(fine)) ** 2 * 1e-4)
    assert height(0.002) == pytest.approx(right, rel=0.02)


def test_rounding_does_not_choose_the_phase_half_way_between_headings():
    generator = np.random.default_rng(1)
    values = np.exp(1j * generator.uniform(0, math.tau, (BANDS.size, 36)))
    table = transfer(values, frequency=BANDS, direction=np.arange(0, 360, 10))
    frequency, heading = BANDS[:-1, None] + 0.004, np.arange(5, 360, 10)
    assert_allclose(table(frequency, heading - 1e-10), table(frequency, heading + 1e-10), atol=1e-6)


def test_real_values_are_joined_by_straight_lines():
    values = np.random.default_rng(1).normal(size=BANDS.size)
    fine = np.linspace(0.03, 0.3, 300)
    assert_array_equal(transfer(values, frequency=BANDS)(fine), np.interp(fine, BANDS, values + 0j))


@pytest.mark.parametrize("headings", [None, np.arange(0, 181, 30)])
def test_turning_tables_are_stored_and_pickled(headings):
    table = transfer(follower(BANDS), frequency=BANDS)
    if headings is not None:
        table = table_of(follower, headings)
    stored = json.dumps(_stored.encode(table, BANDS, Water(math.inf, G, (0.0, 0.0))))
    waves = np.array([0.01, 0.077, 0.213]), 40
    for copy in (_stored.decode(json.loads(stored)), pickle.loads(pickle.dumps(table))):
        assert_array_equal(copy(*waves), table(*waves))


@pytest.mark.parametrize("values", [[-1j, 1j], [1, 1], [0, 0]])
def test_head_and_following_seas_say_nothing_of_a_beam_sea(sea, values):
    rao = transfer([values] * 2, frequency=[0, 2], direction=[0, 180])
    wc.synthesize(sea, duration=100, dt=0.5, response=rao)
    beam = sea.spread(direction=90)
    with pytest.warns(wc.WaveWarning, match="no heading near 100%"):
        wc.synthesize(beam, duration=100, dt=0.5, response=2 * rao * wc.responses.slope("y"))
    field = wc.WaveField.from_spectrum(beam, components=50, seed=1)
    with pytest.warns(wc.WaveWarning, match="no heading near 100%"):
        field.response(rao, 0.0)


def test_a_sketch_that_loses_much_is_warned_of(sea):
    sketch = transfer([1, 1j, -1], frequency=[0.04, 0.18, 2])
    with pytest.warns(wc.WaveWarning, match="straight lines, which lose 4.%"):
        wc.response_spectrum(sea, sketch)


def test_lobes_that_the_headings_hardly_resolve_are_warned_of(sea):
    def lobes(frequency, heading):
        return 1.2 + np.cos(np.radians(4 * heading))

    oblique = sea.spread(direction=45)
    wc.response_spectrum(oblique, table_of(lobes, np.arange(0, 360, 10)))
    with pytest.warns(wc.WaveWarning, match="changes so fast between headings"):
        wc.response_spectrum(oblique, table_of(lobes, np.arange(0, 360, 30)))


def test_a_real_floater_with_fewer_headings(data, tmp_path):
    rows = np.loadtxt(data / "hydro/volturnus.3")
    rows = rows[rows[:, 2] == 2]
    np.savetxt(tmp_path / "thin.3", rows[rows[:, 1] % 30 == 0])
    thin = wc.io.read_response(tmp_path / "thin.3")
    left_out = rows[rows[:, 1] == 40]
    frequency = np.linspace(0.02, 0.7, 500)
    amplitude = 1025 * G * np.interp(frequency, 1 / left_out[:, 0], left_out[:, 3])
    density = wc.spectra.jonswap(hs=3, tp=7)(frequency)
    variance = density @ np.abs(thin(frequency, 40)) ** 2
    assert math.sqrt(variance / (density @ amplitude**2)) == pytest.approx(1, abs=0.03)
