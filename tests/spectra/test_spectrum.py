import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import wavecore as wc
from wavecore import spectra as s

ANGLES = np.arange(-180, 180, 0.25) + 0.125


def test_band_sums():
    sea = wc.Spectrum.from_table([0.12, 0.08, 0.10], [1, 1, 2])
    found = sea.moment(0), sea.tm01, sea.tm02, sea.bandwidth, sea.tp
    assert found == approx((0.08, 10, 9.901475, 0.267833, 10), rel=2e-6)


@given(
    st.lists(st.tuples(st.integers(1, 20), st.integers(0, 9)), min_size=2, max_size=12),
    st.booleans(),
)
def test_an_uneven_table_holds_the_same_variance_as_its_curve(rows, own_widths):
    steps, density = np.transpose(rows)
    f = (np.cumsum(steps) - 1) / 200
    sea = wc.Spectrum.from_table(f, density, band_width=steps / 100 if own_widths else None)
    assert sea((np.arange(1200) + 0.5) / 400).sum() / 400 == approx(sea.moment(0), abs=1e-12)


def test_sums_and_bands(sea):
    swell = s.bretschneider(hs=3, tp=18)
    both = sum([sea, swell])
    assert both.hm0 == approx(5) and both(0.07) == approx(sea(0.07) + swell(0.07))
    assert both.energy_flux(depth=30) == approx(
        sea.energy_flux(depth=30) + swell.energy_flux(depth=30)
    )
    assert both.band(high=0.09).moment(1) + both.band(low=0.09).moment(1) == approx(both.moment(1))
    assert swell.band(high=1 / 9).moment(0) == approx(swell.moment(0) * math.exp(-1.25 / 16))
    assert sea.band(low=0.2).tp == approx(5)


def test_flux_in_very_shallow_water(sea):
    expected = 1025 * 9.80665 * math.sqrt(9.80665 * 1e-3)
    assert sea.energy_flux(depth=1e-3) == approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    "law", [s.cos2s(0.5), s.cos2s(900), s.mitsuyasu_spreading(25), s.donelan_banner()]
)
def test_spreading_integrates_to_one_and_wraps(law, sea):
    for x in (0.3, 0.8, 1.0, 1.5, 4.0):
        assert law(ANGLES, x).mean() * math.tau == approx(1, abs=2e-3 if x in (0.3, 4.0) else 1e-4)
    assert law(-10) == approx(law(350)) == approx(law(10))
    spread = sea.spread(law, direction=170)
    assert spread.hm0 == sea.hm0 and spread.directional(0.1, ANGLES).mean() * 360 == approx(
        sea(0.1), 1e-4
    )


def test_spreading_parameters():
    assert s.mitsuyasu_spreading(32)(20, [0.5, 4]) == approx(s.cos2s(1)(20))
    far = 10 ** (-0.4 + 0.8393 * math.exp(-0.567 * math.log(4)))
    b = np.array([2.61 * 0.56**1.3, 2.61 * 0.8**1.3, 2.28, far])
    assert s.donelan_banner()(0, [0.1, 0.8, 1, 2]) == approx(b / (2 * np.tanh(math.pi * b)))


@pytest.mark.parametrize(
    "direction", [np.arange(0, 360, 10), np.arange(0, 361, 10), np.arange(60, -61, -10)]
)
def test_a_directional_table(direction, sea):
    spread, f = sea.spread(s.cos2s(60)), np.arange(1, 200) / 200
    table = wc.Spectrum.from_table(
        f, spread.directional(f[:, None], direction), direction=direction
    )
    assert table.hm0 == approx(4, rel=2e-3)
    assert table.directional(0.1, [-10, 20]) == approx(spread.directional(0.1, [-10, 20]))
    again = wc.Spectrum.from_dict(json.loads(json.dumps(table.to_dict())))
    assert again.directional(0.2, 10) == table.directional(0.2, 10)


def test_estimate_from_a_record(sea):
    eta = wc.synthesize(sea, duration=7200, dt=0.5, seed=1) + 5
    found = wc.Spectrum.from_record(eta, dt=0.5)
    assert found.hm0 == approx(4 * eta.std())
    assert (found.tp, found.te, found.tm01) == approx((sea.tp, sea.te, sea.tm01), rel=0.03)
    with pytest.warns(wc.WaveWarning, match="too short"):
        wc.Spectrum.from_record(eta[:100], dt=0.5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: wc.Spectrum.from_table([1, 2], [1, 2, 3]), r"shape \(2,\), got \(3,\)"),
        (lambda: wc.Spectrum.from_table([1, 1], [1, 2]), "repeats the value 1"),
        (lambda: wc.Spectrum.from_table([1, 2], [1, -2]), "density .* -2 at index 1"),
        (lambda: wc.Spectrum.from_table([1, 2], [0, 0]).tp, "no wave energy"),
        (lambda: wc.Spectrum.from_record(np.ones(99), dt=1), "constant"),
        (lambda: wc.Spectrum.from_dict({"version": 2}), "newer wavecore"),
        (lambda: wc.SpectrumSeries.from_table([1, 0], hs=1, tp=8), "must ascend"),
        (lambda: wc.SpectrumSeries.from_table([0, 9], hs=[1, -1], tp=8), "at time 9.0: hs"),
        (lambda: wc.SpectrumSeries.from_table([0, 9], hs=1, tp=8).at(7), "nearest is at 9"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_cdip_reference(data):
    for case in json.loads((data / "reference/ValData2_CDiP.json").read_text()).values():
        f, widths = [float(key) for key in case["S"]], list(case["freqBinWidth"].values())
        sea = wc.Spectrum.from_table(f, list(case["S"].values()), band_width=widths)
        for order, value in case["m"].items():
            assert sea.moment(int(order)) == approx(value, rel=0.01)
        assert (sea.hm0, sea.te) == approx([case["metrics"][name] for name in ("Hm0", "Te")], 0.01)
        for i, flux in case["J"].items():
            water = {"depth": case["h"][int(i)], "rho": case["rho"][int(i)], "g": case["g"][int(i)]}
            assert sea.energy_flux(**water) == approx(flux, rel=0.01)


@pytest.mark.parametrize(
    ("frequency", "width", "variances"),
    [([0.1, 0.12], [0.01, 0.03], [1, 3]), ([0.1, 0.2], [0.01, 0.03], [1, 3]), ([0.1], [0.02], [2])],
)
def test_bands_lie_where_their_widths_say(frequency, width, variances):
    sea = wc.Spectrum.from_table(frequency, np.ones(len(width)), band_width=width)
    sea = wc.Spectrum.from_dict(sea.to_dict())
    power = np.abs(np.fft.rfft(wc.synthesize(sea, duration=20_000, dt=1, seed=1))) ** 2 / 2e8
    f = np.fft.rfftfreq(20_000)
    inside = [power[np.abs(f - at) < w / 2].sum() for at, w in zip(frequency, width, strict=True)]
    assert inside == pytest.approx(np.array(variances) / 100, rel=0.01)
    assert power.sum() / (f @ power) == pytest.approx(sea.tm01, rel=1e-3)


@pytest.mark.parametrize("widths", [None, np.array([0.01, 0.01, 0.02, 0.03])])
@pytest.mark.parametrize("depth", [12.0, np.inf])
def test_a_series_gives_each_spectrums_figures(widths, depth):
    from wavecore.spectra._bands import BandRows

    density = np.random.default_rng(1).random((5, 4))
    rows = BandRows(np.array([0.05, 0.07, 0.1, 0.2]), density, None, widths)
    expected = [[s.hm0, s.te, s.tm01, s.tm02, s.energy_flux(depth=depth, rho=1000)] for s in rows]
    for spectra in (rows, list(rows)):
        table = wc.SpectrumSeries(np.arange(5), spectra).figures(depth=depth, rho=1000)
        assert table.to_numpy() == pytest.approx(np.array(expected), rel=1e-12)
    density[2] = 0
    with pytest.warns(wc.WaveWarning, match="1 of 5 spectra hold no wave energy"):
        calm = wc.SpectrumSeries(np.arange(5), rows).figures().iloc[2]
    assert calm["hm0"] == calm["energy_flux"] == 0 and np.isnan(calm["te"])
