"""Interpolated peaks stay within what a signal can reach, and as accurate where it is smooth."""

import functools
import sys
import warnings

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


def test_a_function_that_keeps_its_records_sees_only_those_of_the_study():
    kept = {"sampled": [], "interpolated": []}
    for peaks, seen in kept.items():

        def keeping(eta, seen=seen):
            seen.append(eta.max())
            return eta

        wc.monte_carlo(SEA, dt=0.5, peaks=peaks, combine=keeping, **STUDY)
    assert kept["interpolated"] == kept["sampled"]


def test_no_effect_is_set_off_by_waves_that_the_study_does_not_hold(capsys):
    failures = 0

    def counting(eta):
        nonlocal failures
        failures += eta.max() > 9
        return eta

    def printing(eta):
        if eta.max() > 9:
            print("overload")
        return eta

    def warning(eta):
        if eta.max() > 9:
            warnings.warn("outside the table", stacklevel=1)
        return eta

    def exiting(eta):
        return eta if eta.max() < 9 else sys.exit("outside the table")

    with warnings.catch_warnings(record=True, action="always") as caught:
        for combine in (counting, printing, warning, exiting, lambda eta: 2 * counting(eta)):
            interpolated(combine=combine, realizations=2)
    assert (failures, capsys.readouterr().out, caught) == (0, "", [])


def test_a_function_that_adds_noise_draws_the_same_numbers():
    heights = []
    for peaks in ("sampled", "interpolated"):
        noise = np.random.default_rng(1)

        def noisy(eta, noise=noise):
            return eta + noise.normal(size=eta.size)

        heights.append(list(wc.monte_carlo(SEA, dt=0.5, peaks=peaks, combine=noisy, **STUDY).hm0))
    assert heights[0] == heights[1]


@pytest.mark.parametrize("outside", [np.nan, np.inf, 0.0, None])
def test_what_a_table_gives_outside_the_waves_does_not_matter(outside):
    plain = interpolated()["max_crest"].to_numpy()
    table = interpolated(combine=lambda eta: np.interp(eta, (-9, 9), (-18, 18), outside, outside))
    assert table["max_crest"].to_numpy() == pytest.approx(2 * plain, rel=1e-9)


def test_a_record_that_is_scaled_to_its_own_size_has_no_stop():
    plain = interpolated()
    scaled = interpolated(combine=lambda eta: eta / eta.std())["max_crest"].to_numpy()
    assert scaled == pytest.approx((4 * plain["max_crest"] / plain["hm0"]).to_numpy(), rel=1e-9)


def test_a_seldom_stop_is_found_through_a_formula_of_formulas():
    limit = functools.partial(np.clip, a_min=-4.5, a_max=4.5)

    def force(eta, stiffness=2.0):
        stroke = limit(eta)
        return stiffness * stroke

    assert interpolated(combine=force)["max_crest"].max() == 9
