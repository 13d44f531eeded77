"""Interpolated peaks stay within what a signal can reach, and as accurate where it is smooth."""

import numpy as np
import pytest

import wavecore as wc

R = wc.responses
SEA = wc.spectra.jonswap(hs=6, tp=11).band(high=0.45)
STUDY = {"duration": 400, "seed": 5, "realizations": 40, "depth": 50}
SPLASH = R.velocity(z=2.5, stretching="wheeler")

pytestmark = pytest.mark.filterwarnings("ignore:.*hold no whole wave")


def interpolated(sea=SEA, **more):
    return wc.monte_carlo(sea, dt=0.5, peaks="interpolated", **STUDY | more)


@pytest.mark.parametrize("dtype", ["float64", "float32"])
@pytest.mark.parametrize("stop", [0.5, 3.0, 4.0, 4.5])
def test_no_peak_passes_an_end_stop_however_seldom_it_is_reached(stop, dtype):
    table = interpolated(combine=lambda eta: np.clip(eta, -stop, stop), dtype=dtype)
    assert table["max_crest"].max() == stop == -table["min_trough"].min()


@pytest.mark.parametrize(
    ("response", "combine"),
    [
        (SPLASH, lambda u: u + 1.5),
        (SPLASH, lambda u: -7 - u * abs(u)),
        ([SPLASH, R.velocity(z=-10)], lambda upper, lower: upper + lower),
        (None, lambda eta: eta + np.where(eta > 1.5, 4.0, 0.0)),
        (None, lambda eta: np.sign(eta) + 0.2 * eta),
        (None, lambda eta: 1 - abs(eta)),
        (None, np.tanh),
    ],
)
def test_no_peak_overshoots_at_a_jump_or_a_corner(response, combine):
    table = interpolated(response=response, combine=combine)
    channels = wc.synthesize(SEA, dt=0.025, response=response, **STUDY)
    fine = combine(*channels.swapaxes(0, 1)) if channels.ndim == 3 else combine(channels)
    allowed = 0.005 * np.ptp(fine)
    assert (table["max_crest"] < fine.max(axis=1) + allowed).all()
    assert (table["min_trough"] > fine.min(axis=1) - allowed).all()


@pytest.mark.parametrize(
    "combine", [lambda eta: 2 * eta + 1, lambda eta: eta * abs(eta), lambda eta: eta**3]
)
def test_a_smooth_combination_keeps_its_accuracy(combine):
    fine = combine(wc.synthesize(SEA, dt=0.02, **STUDY)).max(axis=1)
    found = interpolated(combine=combine)["max_crest"]
    assert found.mean() == pytest.approx(fine.mean(), rel=1.5e-3)


def test_a_function_that_refuses_higher_waves_is_still_used():
    def fussy(eta):
        assert abs(eta).max() < 9
        return eta

    plain = interpolated()["max_crest"].to_numpy()
    assert interpolated(combine=fussy)["max_crest"].to_numpy() == pytest.approx(plain, rel=1e-9)
