import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import wavecore as wc
from wavecore.synthesis import _importance_sampling

R = wc.responses
TAIL = {"amplitudes": "rayleigh", "sampling": "tail", "seed": 1}
SHORT = {"duration": 300, "dt": 0.5}
pytestmark = pytest.mark.heavy


def chance(table, event):
    terms = table.get("weight", 1.0) * event
    return terms.mean(), terms.std() / len(terms) ** 0.5


def test_rices_formula_down_to_one_in_ten_million(sea):
    given = {"duration": 10_800, "dt": 0.5}
    table = wc.monte_carlo(sea, realizations=2000, peaks="interpolated", **given, **TAIL)
    for level in (5.3, 6.0, 6.49, 6.83):
        found, error = chance(table, table["max_crest"] > level)
        assert abs(found - wc.crest_exceedance(sea, level, **given)) < 3 * error < 0.36 * found
    assert wc.crest_exceedance(sea, 6.83, **given) < 1.1e-7


def morison(u, a):
    return u * np.abs(u) + a


@pytest.mark.parametrize(
    "more",
    [
        {"order": 2, "depth": 40},
        {"response": [R.velocity(z=-3), R.acceleration(z=-3)], "combine": morison, "x": 20},
        {"response": R.velocity(z=-3, stretching="vertical"), "y": 10},
    ],
)
def test_every_column_agrees_with_a_large_plain_study(sea, more):
    sea = sea if "order" in more else sea.spread(wc.spectra.cos2s(3))
    plain = wc.monte_carlo(sea, realizations=6000, amplitudes="rayleigh", seed=2, **SHORT, **more)
    table = wc.monte_carlo(sea, realizations=2000, **SHORT, **TAIL, **more)
    for column in ("hm0", "max_crest", "min_trough", "hmax"):
        for level in plain[column].quantile([0.5, 0.99]):
            (a, da), (b, db) = (chance(each, each[column] > level) for each in (plain, table))
            assert abs(a - b) < 3.5 * np.hypot(da, db)


def test_the_weight_is_the_ratio_of_densities_and_a_record_is_made_again(sea, monkeypatch):
    monkeypatch.setattr(_importance_sampling, "_TIMES_A_WAVE", 10**6)
    given = SHORT | TAIL | {"response": [None, R.pressure(z=-4)], "x": [0, 30], "steer": 3}
    table = wc.monte_carlo(sea, realizations=14, **given).xs(3, level="channel")
    f = np.arange(1, 300) / 300
    power = sea(f) * np.abs(R.pressure(z=-4)(f)) ** 2 / 300
    waves = 300 * np.sqrt(power @ f**2 / power.sum())
    b = np.r_[0, np.linspace(*np.sqrt(2 * np.log(waves / np.array([0.15, 1e-7]))), 6)][:, None]
    for i, row in table.iterrows():
        record = wc.synthesize(sea, realizations=[i], **given)[0, 1, 1]
        assert record.max() == pytest.approx(row["max_crest"], rel=1e-12)
        expected = 1 / np.exp(b * record / np.sqrt(power.sum()) - b**2 / 2).mean()
        assert row["weight"] == pytest.approx(expected, rel=1e-9)


def test_limits_cover_over_many_seeds(sea):
    given, p = SHORT | TAIL | {"peaks": "interpolated"}, [0.9, 0.999, 1 - 1e-5]
    large = wc.monte_carlo(sea, realizations=20_000, **given)
    true = wc.quantiles(large["max_crest"], p, weights=large["weight"])["estimate"]
    covered, widths = [], []
    for seed in range(2, 62):
        table = wc.monte_carlo(sea, realizations=400, **given | {"seed": seed})
        found = wc.quantiles(table["max_crest"], p, weights=table["weight"])
        covered.append((found["low"] <= true) & (true <= found["high"]))
        widths.append((found["high"] - found["low"]) / true)
    assert np.mean(covered, axis=0).min() > 0.9 and np.median(widths, axis=0)[-1] < 0.04


def test_threads_dask_and_checkpoints_give_one_table(sea, tmp_path):
    distributed = pytest.importorskip("distributed")
    given = SHORT | TAIL | {"realizations": 30, "steer": R.slope(), "fatigue": 3}
    table, path = wc.monte_carlo(sea, **given), tmp_path / "study.jsonl"
    assert wc.monte_carlo(sea, workers=2, checkpoint=path, **given).equals(table)
    assert wc.monte_carlo(sea, checkpoint=path, **given).equals(table)
    with distributed.Client(processes=False, dashboard_address=None) as client:
        assert wc.monte_carlo(sea, executor=client, **given).equals(table)
    for other in ({"steer": 0}, {"fatigue": 4}, {"peaks": "interpolated"}):
        with pytest.raises(ValueError, match="another study"):
            wc.monte_carlo(sea, checkpoint=path, **given | other)


@given(st.floats(1e-200, 1e200), st.integers(0, 9))
def test_equal_weights_give_the_plain_quantiles(scale, seed):
    values = np.random.default_rng(seed).normal(size=4000)
    found = wc.quantiles(values, [0.05, 0.5, 0.99], weights=np.full(4000, scale))
    plain = wc.quantiles(values, [0.05, 0.5, 0.99])
    assert found.to_numpy() == pytest.approx(plain.to_numpy(), abs=0.06)


def test_doubts_and_refusals(sea):
    table = wc.monte_carlo(sea, realizations=200, **SHORT, **TAIL)
    with pytest.warns(wc.WaveWarning, match="too few records carry"):
        far = wc.quantiles(table["min_trough"], 1e-9, weights=table["weight"])
    assert far["low"].item() < far["estimate"].item()
    with pytest.warns(wc.WaveWarning, match="without weights="):
        wc.quantiles(table["max_crest"], 0.5)
    with pytest.raises(ValueError, match="one for each of 200"):
        wc.quantiles(table["max_crest"], weights=[1, 2])
    for more, cause in (
        ({"amplitudes": "fixed"}, "needs amplitudes='rayleigh'"),
        ({"sampling": "plain", "steer": 0}, "needs sampling='tail'"),
        ({"steer": 1}, "at most 0"),
        ({"response": 0 * R.elevation()}, "always 0"),
    ):
        with pytest.raises(ValueError, match=cause):
            wc.monte_carlo(sea, realizations=2, **SHORT | TAIL | more)


def test_interpolated_peaks_need_no_oversampling(sea):
    sea = sea.band(high=0.9999)  # so that both steps hold the same waves
    given = {"duration": 3600, "seed": 1, "realizations": 100, "fatigue": 3}
    fine, names = wc.monte_carlo(sea, dt=0.05, **given).mean(), ["max_crest", "min_trough", "hmax"]
    sampled, found = (
        wc.monte_carlo(sea, dt=0.5, peaks=peaks, **given).mean() / fine - 1
        for peaks in ("sampled", "interpolated")
    )
    assert (sampled[names] < -0.005).all() and (found[[*names, "h13"]].abs() < 0.0005).all()
    assert sampled["damage"] < -0.02 < -0.01 < found["damage"] and found["hm0"] == sampled["hm0"]


@pytest.mark.filterwarnings("ignore:.*hold no whole wave")
def test_no_peak_is_invented_where_a_level_leaves_the_water(sea):
    dry = SHORT | {"response": R.velocity(z=1.5, stretching="vertical"), "seed": 1}
    found = wc.monte_carlo(sea, realizations=20, peaks="interpolated", **dry)["max_crest"]
    fine = wc.monte_carlo(sea.band(high=0.999), realizations=20, **dry | {"dt": 0.05})["max_crest"]
    assert (found < 1.01 * fine).all()


def test_a_responses_spectrum_and_rice_curve(sea):
    spread, u = sea.spread(wc.spectra.cos2s(2), direction=30), R.velocity("x", z=-5)
    given = {"duration": 1800, "dt": 0.25, "response": u, "depth": 30}
    table = wc.monte_carlo(spread, realizations=1000, **given, **TAIL)
    spectrum = wc.response_spectrum(spread, u, depth=30)
    assert spectrum.hm0 == pytest.approx(np.average(table["hm0"], weights=table["weight"]), 0.01)
    level = 1.4 * spectrum.hm0
    found, error = chance(table, table["max_crest"] > level)
    assert abs(found - wc.crest_exceedance(spread, level, **given)) < 3 * error
    assert wc.response_spectrum(sea, None).te == pytest.approx(sea.te, rel=1e-5)
    with pytest.warns(wc.WaveWarning, match="still growing"):
        wc.response_spectrum(sea, R.acceleration("z"))
    (line,) = wc.plot.exceedance(table, spread, response=u).axes[0].lines[1:]
    assert line.get_ydata() == pytest.approx(wc.crest_exceedance(spread, line.get_xdata(), **given))
