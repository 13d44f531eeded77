import json
import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import wavecore as wc
from tests import oracles
from wavecore import spectra as s

G = oracles.G
EXAMPLES = {
    "bretschneider": {"hs": 4, "tp": 10},
    "pierson_moskowitz": {"wind_speed": 15},
    "jonswap": {"hs": 4, "tp": 10, "gamma": 7},
    "tma": {"hs": 4, "tp": 10, "depth": 12},
    "wallops": {"hs": 4, "tp": 10},
    "torsethaugen": {"hs": 6, "tp": 8},
    "ochi_hubble": {"hs": 4},
    "ittc": {"hs": 4, "t1": 8},
    "scott": {"hs": 4, "tp": 10},
    "mitsuyasu": {"hs": 4, "ts": 9},
    "liu": {"friction_velocity": 0.918, "fetch": 1e5},
    "neumann": {"wind_speed": 15},
    "phillips": {"tp": 10},
}


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_model(name):
    sea = getattr(s, name)(**EXAMPLES[name])
    assert sea(0) == 0 and (sea([1e-300, 1e-5, 1e300]) == 0).all()
    marks = sorted({0.1 - 0.26 / math.tau, 0.1, 1 / sea.tp, 0.125, 0.1 + 1.65 / math.tau})
    for order in (-1, 0, 1):
        assert sea.moment(order) == approx(oracles.moment(sea, order, marks), rel=1e-8)
    f = np.linspace(0.03, 0.3, 2701)
    assert 1 / sea.tp == approx(f[np.argmax(sea(f))], abs=1.1e-4)
    stored = json.loads(json.dumps(sea.to_dict(), allow_nan=False))
    for copy in (pickle.loads(pickle.dumps(sea)), wc.Spectrum.from_dict(stored)):
        assert (copy(f) == sea(f)).all() and copy.parameters == sea.parameters
    with pytest.raises(AttributeError):
        sea.hm0 = 1
    for key in EXAMPLES[name]:
        for bad in (0, -1, math.nan):
            with pytest.raises(ValueError, match=f"{key} must be .*{bad}"):
                getattr(s, name)(**EXAMPLES[name] | {key: bad})


@given(st.floats(0.01, 25), st.floats(1, 25), st.floats(1, 20))
def test_height_is_exact(hs, tp, gamma):
    for sea in (
        s.jonswap(hs=hs, tp=tp, gamma=gamma),
        s.tma(hs=hs, tp=tp, depth=gamma),
        s.torsethaugen(hs=hs, tp=tp),
        s.wallops(hs=hs, tp=tp, m=gamma + 1),
    ):
        assert sea.hm0 == approx(hs, rel=1e-12)


def test_formulas_in_radians():
    w = np.array([0.5, 0.7, 1.3])
    d, x = w - math.tau / 10, w * 10 / math.tau
    for sea, density in (
        (s.pierson_moskowitz(tp=10), 0.0081 * G**2 * w**-5 * np.exp(-1.25 * x**-4)),
        (s.ittc(hs=4, t1=8), 173 * 16 / 8**4 * w**-5 * np.exp(-691 / 8**4 * w**-4)),
        (s.ittc(hs=4), 0.0081 * G**2 * w**-5 * np.exp(-3.11 / 16 * w**-4)),
        (s.scott(hs=4, tp=10), 0.214 * 16 * np.exp(-np.sqrt(d**2 / (0.065 * (d + 0.26))))),
        (s.wallops(beta=0.01, tp=10, m=6), 0.01 * G**2 * w**-5 / x * np.exp(-1.5 * x**-4)),
        (s.phillips(tp=10), 0.0081 * G**2 * w**-5 * (d > 0)),
    ):
        assert sea(w / math.tau) == approx(math.tau * density, rel=1e-12)


@pytest.mark.parametrize(("wind", "fetch"), [(20, 1e5), (8, 2e4)])
def test_liu_from_the_wind(wind, fetch):
    friction = wind * math.cbrt(wind**2 / (G * fetch))
    reach = G * fetch / friction**2
    w = np.array([0.8, 1.5, 3.0])
    rise = np.exp(-5500 * (G / (friction * w)) ** 4 / math.cbrt(reach) ** 4)
    density = 0.4 * G**2 / reach**0.25 / w**5 * rise

    sea = s.liu(wind_speed=wind, fetch=fetch)
    assert sea.parameters["friction_velocity"] == approx(friction, rel=1e-12)
    assert sea(w / math.tau) == approx(math.tau * density, rel=1e-10)


def test_bretschneider():
    sea = s.bretschneider(hs=4, tp=10)
    figures = sea(0.1), sea.te, sea.tm01, sea.tm02, sea.energy_flux()
    assert figures == approx((14.325240, 8.572225, 7.717714, 7.103707, 67243.3), rel=1e-6)
    assert sea.moment(4) == math.inf and sea.bandwidth == 1
    assert s.wallops(hs=4, tp=10, m=5)(0.13) == approx(sea(0.13))


def test_jonswap():
    plain = s.bretschneider(hs=4, tp=10)
    for gamma, factor in ((3.3, 0.655760), (20, 0.230471)):
        ratio = s.jonswap(hs=4, tp=10, gamma=gamma)([0.093, 0.1, 0.109]) / plain(
            [0.093, 0.1, 0.109]
        )
        assert ratio == approx(factor * gamma ** np.exp([-0.5, 0, -0.5]), rel=3e-6)
    assert s.jonswap(hs=4, tp=10, gamma=20, normalization="approximate").hm0 == approx(
        3.12, abs=0.01
    )
    rule = [s.jonswap(hs=4, tp=tp, gamma="auto").parameters["gamma"] for tp in (7, 8, 11)]
    assert rule == approx([5, 3.158193, 1])
    grown = s.jonswap(wind_speed=20, fetch=100e3)
    assert (grown.tp, grown.hm0) == approx((7.65532, 3.75713), rel=2e-6)


def test_other_check_values():
    assert s.pierson_moskowitz(wind_speed=15).tp == approx(10.95645)
    assert s.ochi_hubble(hs=1).hm0 == approx(0.9986, abs=5e-5)
    assert s.scott(hs=1, tp=10).hm0 == approx(1.0026, abs=5e-5)
    assert s.mitsuyasu(hs=1, ts=1).tp == approx(1.0496, abs=5e-5)
    assert s.mitsuyasu(hs=1, tp=9).tp == approx(9) == s.ittc(hs=1, tp=9).tp
    assert s.liu(friction_velocity=0.918, fetch=1e5).tp == approx(7.596, abs=1e-3)
    assert s.phillips(tp=math.tau).moment(0) == approx(0.0081 * G**2 / 4)
    for hs, tp, expected in ((6, 8, (4.7069, 2.5516, 13.993)), (3, 14, (2.2730, 3.5235, 8.2567))):
        found = s.torsethaugen(hs=hs, tp=tp).parameters
        assert (found["hs1"], found["gamma"], found["tp2"]) == approx(expected, rel=5e-5)


def test_one_form_at_a_time():
    with pytest.raises(ValueError, match="takes wind_speed, or tp; got wind_speed=10, tp=8"):
        s.pierson_moskowitz(wind_speed=10, tp=8)
    with pytest.raises(ValueError, match="takes hs and tp"):
        s.jonswap(hs=4)
    with pytest.raises(ValueError, match="a pair each"):
        s.ochi_hubble(hs=4, tp=10)


@pytest.mark.parametrize(
    ("name", "more"),
    [
        *((name, {"hs": 3}) for name in ("bretschneider", "wallops", "ittc", "scott", "mitsuyasu")),
        ("jonswap", {"hs": 5, "gamma": "auto"}),
        ("tma", {"hs": 3, "depth": 12}),
        ("torsethaugen", {"hs": 5}),
        ("pierson_moskowitz", {}),
        ("phillips", {}),
    ],
)
def test_te_or_tz_in_place_of_tp(name, more):
    model = getattr(wc.spectra, name)
    sea = model(tp=9.5, **more)
    assert model(te=sea.te, **more).tp == pytest.approx(sea.tp, rel=1e-6)
    assert model(tz=sea.tm02, **more).tm02 == pytest.approx(sea.tm02, rel=1e-9)
    with pytest.raises(ValueError, match="got tp=9, te=8"):
        model(tp=9, te=8, **more)


def test_te_beside_tp_in_a_table_stays_a_label():
    given = {"duration": 100, "dt": 0.5, "seed": 1, "realizations": 1}
    both = wc.monte_carlo({"hs": [2], "tp": [8], "te": [3], "tz": [2]}, **given)
    assert both["hmax"].item() == wc.monte_carlo({"hs": [2], "tp": [8]}, **given)["hmax"].item()
