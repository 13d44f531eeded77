import math
import warnings

import numpy as np
import pandas as pd
import pytest

import wavecore as wc

YEAR = 365.25 * 86400
TAIL = {"amplitudes": "rayleigh", "sampling": "tail", "peaks": "interpolated"}
STATES = {"hs": [4, 4.2, 4.5, 5], "tp": [8, 9, 10, 11], "probability": [0.7, 0.2899, 0.01, 1e-4]}
SHORT = {"duration": 300, "dt": 0.5}
pytestmark = pytest.mark.heavy


@pytest.fixture(scope="module")
def study():
    return wc.monte_carlo(STATES, realizations=400, seed=1, fatigue=3, **SHORT, **TAIL)


def test_the_hundred_year_crest_of_three_states():
    states = {"hs": [2, 4, 8], "tz": [6, 8, 10], "hours": np.array([0.7, 0.25, 0.05]) * 8766}
    table = wc.monte_carlo(states, duration=3600, dt=0.5, realizations=1000, seed=1, **TAIL)
    with pytest.warns(wc.WaveWarning, match="rests on the highest sea states"):
        level = wc.return_level(table, years=100, column="max_crest")
    assert level["low"] < 11.5149 < level["high"] < 1.03 * level["low"]
    assert level.attrs["share"] == [0, 0, 1]


@pytest.mark.parametrize("independent", [False, True])
def test_limits_cover_with_shared_and_with_independent_numbers(independent):
    from scipy.optimize import brentq

    seas = [wc.spectra.jonswap(hs=h, tp=t) for h, t in zip(*list(STATES.values())[:2], strict=True)]

    def excess(level):
        chances = [wc.crest_exceedance(sea, level, **SHORT) for sea in seas]
        return np.dot(STATES["probability"], chances) - 300 / (10 * YEAR)

    true, covered = brentq(excess, 4, 9), []
    for seed in range(40):
        table = wc.monte_carlo(
            STATES, realizations=150, seed=seed, independent=independent, **SHORT, **TAIL
        )
        with warnings.catch_warnings(action="ignore"):
            _, low, high = wc.return_level(table, 10)
        covered.append(low < true < high < 1.08 * low)
    assert np.mean(covered) >= 0.9


def test_identical_states_that_share_their_numbers_are_worth_one():
    given = SHORT | TAIL | {"realizations": 500, "seed": 1, "fatigue": 3}
    many = {"hs": [4] * 9, "tp": 9, "hours": 1000}
    one, shared, own = (
        wc.monte_carlo(sea, independent=independent, **given)
        for sea, independent in (
            (wc.spectra.jonswap(hs=4, tp=9), False),
            (many, False),
            (many, True),
        )
    )
    with warnings.catch_warnings(action="ignore"):
        widths = [np.ptp(wc.return_level(table, 1)) for table in (one, shared, own)]
    assert widths[1] == pytest.approx(widths[0], rel=0.3) and widths[2] < 0.5 * widths[0]
    widths = [np.ptp(wc.lifetime_fatigue(table, 20).iloc[0]) for table in (one, shared, own)]
    assert widths[1] == pytest.approx(widths[0]) and widths[2] < 0.5 * widths[0]
    row, again = own.loc[(5, 7)], SHORT | {"amplitudes": "rayleigh", "sampling": "tail"}
    record = wc.synthesize(
        wc.spectra.jonswap(hs=4, tp=9), seed=int(row["seed"]), realizations=[7], **again
    )
    assert 4 * record.std() == pytest.approx(row["hm0"]) and own["seed"].nunique() == 9


def test_lifetime_fatigue_is_the_sum_over_the_states(study):
    plain = wc.monte_carlo(
        STATES, realizations=50, seed=2, fatigue=3, **SHORT, peaks="interpolated"
    )
    parts = plain.groupby("state")["damage"].mean() * STATES["probability"] * 20 * YEAR / 300
    life = wc.lifetime_fatigue(plain, 20, cycles=2e6)
    assert life["estimate"].tolist() == pytest.approx([parts.sum(), math.cbrt(parts.sum() / 2e6)])
    assert life.attrs["share"] == pytest.approx((parts / parts.sum()).tolist())
    assert wc.lifetime_fatigue(study, 20)["estimate"]["damage"] == pytest.approx(parts.sum(), 0.1)


def students_interval(sample, confidence):
    from scipy import stats

    return stats.t.interval(confidence, len(sample) - 1, np.mean(sample), stats.sem(sample))


@pytest.mark.parametrize("confidence", [0.95, 0.8])
def test_the_fatigue_interval_is_students_over_the_realisations(confidence):
    # The states share their random numbers, so each realisation is one estimate of the life.
    table = wc.monte_carlo(
        STATES, realizations=8, seed=3, fatigue=4, **SHORT, amplitudes="rayleigh"
    )
    lives = table["damage"].unstack("state").to_numpy() @ STATES["probability"] * 20 * YEAR / 300
    expected = np.array([lives.mean(), *students_interval(lives, confidence)])

    life = wc.lifetime_fatigue(table, 20, cycles=2e6, confidence=confidence)
    assert life.loc["damage"].tolist() == pytest.approx(expected, rel=1e-9)
    assert life.loc["equivalent_range"].tolist() == pytest.approx((expected / 2e6) ** 0.25)


def test_the_fatigue_errors_of_independent_states_add_in_squares():
    damage = np.array([[9.0, 11, 10, 14, 8], [30, 42, 35, 33, 39]])
    probability = np.array([0.75, 0.25])
    table = pd.DataFrame({"state": [0] * 5 + [1] * 5, "damage": damage.ravel()})
    table["probability"] = probability[table["state"]]
    table["seed"] = table["state"]
    margins = [np.ptp(students_interval(each, 0.95)) / 2 for each in damage]

    life = wc.lifetime_fatigue(table, 1, duration=YEAR, fatigue=3)
    estimate, low, high = life.loc["damage"]
    assert estimate == pytest.approx(probability @ damage.mean(axis=1))
    assert [estimate - low, high - estimate] == pytest.approx(
        [math.hypot(*probability * margins)] * 2
    )


@pytest.mark.parametrize(
    ("spreading", "alpha_terms", "beta_terms"),
    [
        (None, (0.3536, 0.2892, 0.1060), (2, -2.1597, 0, 0.0968)),
        (wc.spectra.cos2s(10), (0.3536, 0.2568, 0.0800), (2, -1.7912, -0.5302, 0.284)),
    ],
)
def test_forristalls_crests_in_shallow_water(spreading, alpha_terms, beta_terms):
    from scipy.optimize import brentq

    # Bretschneider's mean periods have a closed form.
    hs, tp, depth, g = 3.0, 10.0, 12.0, 9.81
    tm01 = tp / (1.25**0.25 * math.gamma(0.75))
    tm02 = tp / (1.25 * math.pi) ** 0.25
    k = brentq(lambda k: g * k * math.tanh(k * depth) - (math.tau / tm01) ** 2, 0.01, 1)
    steepness = math.tau * hs / (g * tm01**2)
    ursell = hs / (k**2 * depth**3)
    alpha = np.dot(alpha_terms, [1, steepness, ursell])
    beta = np.dot(beta_terms, [1, steepness, ursell, ursell**2])
    levels = np.array([2.5, 3.5, 4.5])
    expected = 1 - np.exp(-1800 / tm02 * np.exp(-((levels / (alpha * hs)) ** beta)))

    sea = wc.spectra.bretschneider(hs=hs, tp=tp).spread(spreading)
    found = wc.crest_exceedance(sea, levels, duration=1800, order=2, depth=depth, g=g)
    assert found == pytest.approx(expected, rel=1e-7)


def test_a_study_reads_back_as_its_settings():
    from wavecore.studies._records import Records
    from wavecore.studies._table import StudyTable

    states = {"hs": [1, 2], "tz": [6, 7], "depth": [40, math.inf], "hours": [6000, 2766]}
    table = wc.monte_carlo(states, realizations=2, seed=5, x=[0, 9], fatigue=3, **SHORT, **TAIL)
    study = StudyTable.read(table)
    settings = study.settings
    assert (settings.duration, settings.dt, settings.seed, settings.order) == (300, 0.5, 5, 1)
    assert (settings.water.depth, settings.sampling, settings.fatigue) == (40, "tail", 3)
    assert settings.channels == (("elevation", "m", 0, 0), ("elevation", "m", 9, 0))
    assert (study.period_column, study.is_climate) == ("state_tz", True)
    records = Records.of(study, channel=1)
    assert records.counts.tolist() == [2, 2]
    assert records.weights.tolist() == table.xs(1, level="channel")["weight"].tolist()


def test_a_table_from_a_file_and_several_periods(study, tmp_path):
    study.to_csv(tmp_path / "a.csv")
    read = pd.read_csv(tmp_path / "a.csv")
    with pytest.raises(ValueError, match="duration="):
        wc.return_level(read)
    levels = wc.return_level(read, [1, 10], duration=300)
    assert levels.loc[10].tolist() == pytest.approx(wc.return_level(study, 10).tolist())
    assert levels["estimate"].is_monotonic_increasing
    again = wc.lifetime_fatigue(read, 20, duration=300, fatigue=3)
    assert again.to_numpy() == pytest.approx(wc.lifetime_fatigue(study, 20).to_numpy())


def test_a_history_counts_each_row_equally():
    hours = pd.date_range("2020", periods=4, freq="h")
    history = pd.DataFrame({"hs": [2.25, 2.25, 2.25, 2.75], "te": [8.5, 8.5, 8.5, 9.5]}, hours)
    binned = wc.resource.scatter_diagram(history)
    assert binned["probability"].tolist() == [0.75, 0.25]
    given = SHORT | {"realizations": 20, "seed": 1, "fatigue": 3}
    a, b = (wc.lifetime_fatigue(wc.monte_carlo(each, **given), 1) for each in (history, binned))
    assert a.to_numpy() == pytest.approx(b.to_numpy())
    with pytest.raises(ValueError, match="`hours` or `probability`"):
        wc.return_level(wc.monte_carlo(history.reset_index(drop=True), **given))
    history.iloc[0, 1] = np.nan
    with pytest.warns(wc.WaveWarning, match="a value missing: 1"):
        assert wc.resource.scatter_diagram(history)["count"].sum() == 3


def test_a_plain_study_says_that_it_cannot_reach():
    table = wc.monte_carlo(STATES, realizations=50, seed=1, x=[0, 9], **SHORT)
    with pytest.raises(ValueError, match="channel="):
        wc.return_level(table)
    with pytest.warns(wc.WaveWarning, match="beyond every record"):
        assert wc.return_level(table, channel=1)["high"] == np.inf
    with pytest.warns(wc.WaveWarning, match="beyond every record"):
        assert wc.return_level(table, 100, "min_trough", channel=1)["low"] == -np.inf


def test_the_plot_of_many_states_is_a_matrix_and_a_curve(study):
    matrix, curve, _ = wc.plot.exceedance(study, years=10).axes
    level = wc.return_level(study, 10)
    assert matrix.collections[0].get_array().sum() == pytest.approx(100)
    assert curve.lines[1].get_xydata().tolist() == [[10, level["estimate"]]]


@pytest.mark.peers
def test_states_from_a_distribution_that_virocon_fitted():
    virocon = pytest.importorskip("virocon")
    shape = virocon.DependenceFunction(lambda hs, a=1.5, b=0.15: a + b * hs**0.8)
    period = {"distribution": virocon.LogNormalDistribution(f_sigma=0.08), "conditional_on": 0}
    model = virocon.GlobalHierarchicalModel(
        [
            {"distribution": virocon.WeibullDistribution(alpha=1.5, beta=1.6)},
            period | {"parameters": {"mu": shape}},
        ]
    )
    cells = np.stack(np.meshgrid(np.arange(0.5, 11), np.arange(4.5, 15)), axis=-1).reshape(-1, 2)
    density = model.pdf(cells)
    states = pd.DataFrame(cells, columns=["hs", "tz"]).assign(probability=density / density.sum())
    table = wc.monte_carlo(
        states[states["probability"] > 1e-9],
        duration=600,
        dt=0.25,
        realizations=200,
        seed=1,
        **TAIL,
    )
    level = wc.return_level(table, 10)["estimate"]
    rate = (states["probability"] / states["tz"]) @ np.exp(-8 * (level / states["hs"]) ** 2)
    assert rate * 10 * YEAR == pytest.approx(1, rel=0.4)
