"""Tables that were joined, sorted, filtered or saved, with columns of their own, or with calms."""

import io
import json
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import brentq

import wavecore as wc

YEAR = 365.25 * 86400
PLAIN = {"duration": 300, "dt": 0.5, "seed": 1, "amplitudes": "rayleigh", "fatigue": 3}
TAIL = PLAIN | {"sampling": "tail", "peaks": "interpolated"}
STATES = pd.DataFrame({"hs": [4, 4.2, 4.5, 5], "tp": [8, 9, 10, 11], "hours": [6000, 2680, 85, 1]})
pytestmark = pytest.mark.heavy


def saved(table, **options):
    return pd.read_csv(io.StringIO(table.to_csv(**options)))


def damage(table):
    return wc.lifetime_fatigue(table, 1, duration=300, fatigue=3).loc["damage"]


def summed_damage(table, shares):
    """Of a year, by the table's own state numbers."""
    return table.groupby("state")["damage"].mean().to_numpy() @ shares * YEAR / 300


@pytest.fixture(scope="module")
def whole():
    return wc.monte_carlo(STATES, realizations=200, **TAIL)


@pytest.fixture(scope="module")
def halves():
    return [wc.monte_carlo(part, realizations=200, **TAIL) for part in (STATES[:2], STATES[2:])]


def test_two_halves_give_rices_level(whole, halves):
    def excess(level):
        waves = 300 / (0.79 * STATES["tp"])
        of_record = -np.expm1(-waves * np.exp(-8 * (level / STATES["hs"]) ** 2))
        return of_record @ STATES["hours"] / 8766 - 300 / (10 * YEAR)

    level = wc.return_level(pd.concat(halves), 10)
    assert level["estimate"] == pytest.approx(brentq(excess, 4, 9), rel=0.015)
    assert level.attrs["share"] == wc.return_level(whole, 10).attrs["share"]
    assert_allclose(damage(pd.concat(halves)), damage(whole))


def test_independent_halves_share_the_seeds_of_their_state_numbers():
    """Two states with the same random numbers and the same sea are worth only one."""
    given = PLAIN | {"realizations": 20, "independent": True}
    a, b, both = (
        wc.monte_carlo({"hs": [4], "tp": [9], "hours": [hours]}, **given)
        for hours in (4000, 4766, 8766)
    )
    assert_allclose(damage(pd.concat([a, b])), damage(both))


def test_the_parts_of_a_resonant_study_keep_their_settings():
    def resonance(frequency):
        return 1 / (1 - (8 * frequency) ** 2 + 0.8j * frequency)

    states = pd.DataFrame({"hs": 1, "tp": [5, 8, 16], "hours": 2922})
    given = PLAIN | {"amplitudes": "fixed", "duration": 1800, "response": resonance}
    both = wc.monte_carlo(states, realizations=3, **given)
    parts = [wc.monte_carlo(states[n : n + 1], realizations=3, **given) for n in range(3)]
    assert len({json.dumps(part.attrs["long_groups"]) for part in parts}) > 1
    joined = pd.concat(pickle.loads(pickle.dumps(parts)))
    assert_allclose(wc.lifetime_fatigue(joined, 1), wc.lifetime_fatigue(both, 1))


def test_the_parts_of_a_history_may_repeat_a_state():
    history = pd.DataFrame({"hs": [2, 0, 4, 2, 0, 2, 3], "tp": 9}, pd.date_range("2020", periods=7))
    both, *parts = (
        wc.monte_carlo(part, realizations=4, **PLAIN)
        for part in (history, history[:3], history[3:5], history[5:])
    )
    joined = pd.concat(parts)
    assert damage(joined)["estimate"] == pytest.approx(both["damage"].mean() * YEAR / 300)
    assert_allclose(damage(joined.sample(frac=1, random_state=1)), damage(both))
    with pytest.raises(ValueError, match="of its records twice"):
        damage(pd.concat([both, both.loc[[2]]]))


def test_single_records_are_labelled_after_their_studies():
    parts = [
        wc.monte_carlo(wc.spectra.jonswap(hs=hs, tp=tp), realizations=1, **PLAIN).assign(
            hs=hs, hours=hours
        )
        for hs, tp, hours in STATES.to_numpy()
    ]
    both = wc.monte_carlo(STATES, realizations=1, **PLAIN)
    found = damage(pd.concat(parts))["estimate"]
    assert found == pytest.approx(summed_damage(both, STATES["hours"] / 8766))


def test_pooled_seeds_do_not_narrow_the_interval(sea):
    parts = {n: wc.monte_carlo(sea, realizations=1, **PLAIN | {"seed": n}) for n in range(5)}
    yearly = pd.concat(parts)["damage"] * YEAR / 300
    with pytest.warns(wc.WaveWarning, match="differ in nothing but their seed"):
        assert damage(pd.concat(parts.values()))["high"] > yearly.mean() + 2 * yearly.sem()
    assert damage(pd.concat(parts, names=["seed"]))["estimate"] == pytest.approx(yearly.mean())


def test_a_bootstrap_is_taken_as_it_is_drawn():
    table = wc.monte_carlo(STATES, realizations=20, **PLAIN)
    drawn = table.sample(frac=1, replace=True, random_state=1)
    with pytest.warns(wc.WaveWarning, match="drawn with replacement"):
        found = damage(drawn)["estimate"]
    assert found == pytest.approx(summed_damage(drawn, STATES["hours"] / 8766))
    with pytest.raises(ValueError, match="of its records twice"):
        damage(pd.concat([table, table[:30]]).sample(frac=1, random_state=1))


def test_a_rounded_file_joins_the_table_in_memory():
    states = STATES.assign(hs=STATES["hs"] / 3)
    first, second, both = (
        wc.monte_carlo(states, realizations=numbers, **PLAIN)
        for numbers in (range(10), range(10, 20), 20)
    )
    joined = pd.concat([saved(first, float_format="%.6g"), second.reset_index()])
    assert_allclose(damage(joined), damage(both), rtol=1e-5)


@pytest.mark.parametrize(
    "choose",
    [
        lambda table: table[table["max_crest"] > 0.8 * table["hs"]],
        lambda table: table.drop(table["max_crest"].idxmax()),
        lambda table: table.nlargest(30, "hmax"),
        lambda table: saved(table[table["weight"] > 1e-3]),
    ],
)
def test_rows_chosen_by_value_are_refused(whole, choose):
    for design_value in (damage, wc.plot.exceedance):
        with pytest.raises(ValueError, match="chosen by their values"):
            design_value(choose(whole))


@pytest.mark.parametrize("numbers", [range(7), range(100, 200), range(1, 200, 2)])
def test_rows_chosen_by_number_are_the_smaller_study(whole, numbers):
    chosen = whole[whole.index.isin(numbers, level="realization")]
    assert_allclose(damage(chosen), damage(wc.monte_carlo(STATES, realizations=numbers, **TAIL)))


@pytest.mark.parametrize(
    "other",
    [
        {"duration": 600},
        {"fatigue": 4, "seed": 2},
        {"order": 2},
        {"peaks": "interpolated"},
        {"response": wc.responses.velocity(z=-2)},
    ],
)
def test_other_settings_are_not_pooled(sea, other):
    parts = [wc.monte_carlo(sea, realizations=60, **PLAIN | more) for more in ({}, other)]
    with pytest.raises(ValueError, match="another sea, channel or setting"):
        damage(pd.concat(parts))


def test_one_channel_of_one_sea_needs_no_index(sea):
    table = wc.monte_carlo(sea, realizations=60, response=[None, wc.responses.slope()], **PLAIN)
    first = table.xs(0, level="channel")
    assert_allclose(damage(saved(first, index=False)), damage(first))
    for mixed in (saved(table, index=False), table.reset_index(drop=True)):
        with pytest.raises(ValueError, match="lost its index"):
            damage(mixed)
    with pytest.raises(ValueError, match="another sea, channel or setting"):
        damage(table.droplevel("channel"))


def test_weights_that_were_lost_or_rounded_are_refused(whole):
    with pytest.raises(ValueError, match="lost its column `weight`"):
        damage(whole.drop(columns="weight"))
    with pytest.raises(ValueError, match="too few decimals"):
        damage(saved(whole, float_format="%.3f"))


@pytest.mark.parametrize("name", ["hour", "Hour", "hour (h)"])
def test_the_hour_of_the_day_is_only_a_label(name):
    times = pd.date_range("2020", periods=6, freq="5h")
    history = pd.DataFrame({"hs": [5, 2, 2, 2, 3, 2], "tp": 9, name: times.hour}, times)
    table = wc.monte_carlo(history, realizations=4, **PLAIN)
    assert damage(table)["estimate"] == pytest.approx(table["damage"].mean() * YEAR / 300)

    listed = history.reset_index(drop=True)
    with pytest.raises(ValueError, match="need a column `hours`"):
        damage(wc.monte_carlo(listed, realizations=4, **PLAIN))
    shares = np.arange(1, 7) / 21
    table = wc.monte_carlo(listed.assign(probability=shares), realizations=4, **PLAIN)
    assert damage(table)["estimate"] == pytest.approx(summed_damage(table, shares))


@pytest.mark.parametrize("count", [1, 30])
@pytest.mark.parametrize("sampling", ["plain", "tail"])
def test_a_states_own_weight_and_seed_are_only_labels(sampling, count):
    given = PLAIN | {"realizations": count, "sampling": sampling}
    with pytest.warns(wc.WaveWarning, match="not used"):
        table = wc.monte_carlo(STATES.assign(weight=[9, 3, 2, 1], seed=[1, 2, 3, 4]), **given)
    with warnings.catch_warnings(action="ignore"):
        expected = wc.return_level(wc.monte_carlo(STATES, **given), 1e-4)
        for each in (table, saved(table)):
            assert_allclose(wc.return_level(each, 1e-4, duration=300), expected)


def test_a_states_own_seed_does_not_make_two_states_one():
    with pytest.warns(wc.WaveWarning, match="not used"):
        parts = [
            wc.monte_carlo(
                {"hs": [4], "tp": [9], "hours": [4383], "seed": [label]}, realizations=3, **PLAIN
            )
            for label in (1, 2)
        ]
    with pytest.raises(ValueError, match="of its records twice"):
        damage(pd.concat(parts))


def test_a_statistic_named_as_a_label_does_not_split_the_states():
    def time_of_crest(record):
        return {"time": record.argmax() / 2, "depth": -record.min()}

    table = wc.monte_carlo(STATES, realizations=10, statistic=time_of_crest, **PLAIN)
    assert damage(table)["estimate"] == pytest.approx(summed_damage(table, STATES["hours"] / 8766))


def test_weights_follow_values_that_were_sorted(whole):
    one = whole.loc[0]
    expected = wc.quantiles(one["max_crest"], 0.999, weights=one["weight"])
    found = wc.quantiles(one["max_crest"].sort_values(), 0.999, weights=one["weight"])
    assert_allclose(found, expected)


def curves(table, **options):
    return [line.get_xydata() for line in wc.plot.exceedance(table, **options).axes[0].lines]


def test_the_curves_of_a_saved_table_keep_their_states_and_weights(whole, halves):
    expected = curves(whole.drop(columns="hours"))
    found = curves(saved(pd.concat(halves).drop(columns="hours")))
    assert len(found) == 4
    for curve, right in zip(found, expected, strict=True):
        assert_allclose(curve, right)
    level, probability = found[0][len(found[0]) // 2]
    first = whole.loc[0]
    above = first["max_crest"] >= level - 1e-9
    assert probability == pytest.approx(np.average(above, weights=first["weight"]))


def test_troughs_are_drawn_from_the_deepest(sea):
    table = wc.monte_carlo(sea, realizations=30, **PLAIN)
    dots, rice = curves(table, sea=sea, column="min_trough")
    assert dots[0].tolist() == [table["min_trough"].min(), 1 / 31]
    assert_allclose(rice[:, 1], wc.crest_exceedance(sea, -rice[:, 0], duration=300, dt=0.5))

    # Two states share each cell, which shows the deeper.
    states = {"hs": [1, 1, 2, 2, 3, 3, 4], "tp": 9, "gamma": [1, 7, 1, 7, 1, 7, 1]}
    table = wc.monte_carlo(states, realizations=1, **PLAIN)
    cells = wc.plot.exceedance(table, column="min_trough").axes[0].collections[0].get_array()
    assert_allclose(cells.ravel(), table.groupby("hs")["min_trough"].min())


class TestCalm:
    WITH_CALM = pd.DataFrame({"hs": [0, 4, 0, 4.5], "tp": [np.nan, 9, 0, 10]}).assign(
        probability=[0.3, 0.499, 0.2, 0.001]
    )

    @pytest.mark.parametrize("settings", [PLAIN, TAIL, TAIL | {"x": [0, 9]}])
    def test_it_holds_its_share_of_the_time(self, settings):
        table = wc.monte_carlo(self.WITH_CALM, realizations=100, **settings)
        assert (table.loc[0][["hm0", "max_crest", "min_trough", "hmax", "damage"]] == 0).all(
            axis=None
        )
        without = wc.monte_carlo(self.WITH_CALM.iloc[[1, 3]], realizations=100, **settings)
        for function, more in (
            (wc.lifetime_fatigue, {}),
            (wc.return_level, {"column": "hmax"}),
            (wc.return_level, {"column": "min_trough"}),
        ):
            with pytest.warns(wc.WaveWarning, match="the rest of the time is taken as calm"):
                expected = function(without, 1e-4, channel=0, **more)
            assert_allclose(function(table, 1e-4, channel=0, **more), expected)

    def test_in_pictures(self):
        table = wc.monte_carlo(self.WITH_CALM, realizations=50, **TAIL)
        cells = wc.plot.exceedance(table, years=1).axes[0].collections[0].get_array()
        assert cells.sum() == pytest.approx(100)
        assert len(curves(table.drop(columns="probability"))) == 4
        assert len(curves(table.drop(columns="probability"), column="tz")) == 2

    def test_in_a_checkpoint_with_the_users_functions(self, tmp_path):
        given = PLAIN | {"realizations": 4, "combine": lambda eta: eta + 2, "statistic": np.mean}
        given |= {"independent": True, "checkpoint": tmp_path / "a.jsonl"}
        table = wc.monte_carlo(self.WITH_CALM, workers=2, **given)
        done = []
        assert wc.monte_carlo(self.WITH_CALM, progress=done.append, **given).equals(table)
        assert sum(done) == 16
        assert_allclose(table["statistic"], 2)
        with pytest.raises(ValueError, match="other seas"):
            wc.monte_carlo(self.WITH_CALM.iloc[[1, 0, 2, 3]], **given)

    def test_in_a_list_of_spectra_but_not_alone(self, sea):
        calm = wc.Spectrum.from_table([0.1, 0.2], [0, 0])
        table = wc.monte_carlo([calm, sea], realizations=2, **PLAIN)
        assert (table["hm0"] > 0).tolist() == [False, False, True, True]
        with pytest.raises(ValueError, match="every sea state is calm"):
            wc.monte_carlo({"hs": [0], "tp": [5]}, realizations=2, **PLAIN)
