"""The advice of studies, their design values and their command."""

import concurrent.futures
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import wavecore as wc
from tests.advice import advises, command_advises, warns_to
from wavecore.studies._cluster import ClusterLost

YEAR = 365.25 * 86400
PLAIN = {"duration": 300, "dt": 0.5, "seed": 1, "amplitudes": "rayleigh", "fatigue": 3}
STATES = pd.DataFrame({"hs": [2, 3, 4], "tp": [8, 9, 10], "hours": [6000, 2000, 766]})
SHARES = STATES["hours"] / 8766
COMMAND = "montecarlo --duration 300 --dt 0.5 --seed 1 --amplitudes rayleigh -n 200 -o a.csv"
pytestmark = pytest.mark.heavy


@pytest.fixture(scope="module")
def table():
    return wc.monte_carlo(STATES, realizations=20, **PLAIN)


def saved(table, **options):
    return pd.read_csv(io.StringIO(table.to_csv(**options)))


def damage(table, duration=300, fatigue=3, **options):
    life = wc.lifetime_fatigue(table, 1, duration=duration, fatigue=fatigue, **options)
    return life["estimate"]["damage"]


def summed(table, shares=SHARES):
    """The damage of a year, by the table's own state numbers."""
    means = table.groupby("state")["damage"].mean().to_numpy()
    return pytest.approx(means @ shares * YEAR / 300)


def test_a_file_needs_its_settings(table):
    with advises("slope, give that with fatigue="):
        wc.lifetime_fatigue(saved(table), 1)
    with advises("equally long, give their length with duration="):
        wc.lifetime_fatigue(saved(table), 1, fatigue=3)
    assert damage(saved(table)) == summed(table)


def test_the_picture_of_a_file_needs_its_duration(table):
    read = saved(table)
    with advises("set table.attrs['duration'] to that"):
        wc.plot.exceedance(read, years=1e-3)
    read.attrs["duration"] = 300
    found, expected = (wc.plot.exceedance(each, years=1e-3).axes[1] for each in (read, table))
    assert_allclose(found.lines[0].get_xydata(), expected.lines[0].get_xydata())


def test_damage_needs_a_slope(sea):
    given = PLAIN | {"realizations": 3}
    with advises("give monte_carlo the S–N slope with fatigue="):
        damage(wc.monte_carlo(STATES.assign(damage=1.0), **given | {"fatigue": None}))
    records = wc.synthesize(
        sea, duration=300, dt=0.5, seed=1, amplitudes="rayleigh", realizations=3
    )
    sums = [cycles["count"] @ cycles["range"] ** 3 for cycles in map(wc.rainflow, records)]
    assert damage(wc.monte_carlo(sea, **given)) == pytest.approx(np.mean(sums) * YEAR / 300)


def test_a_channel_is_chosen():
    both = wc.monte_carlo(STATES, realizations=5, x=[0, 40], **PLAIN)
    with advises("; choose with channel="):
        damage(both)
    alone = wc.monte_carlo(STATES, realizations=5, x=40, **PLAIN)
    assert damage(both, channel=1) == summed(alone)


def test_the_index_is_kept(table):
    with advises("or call reset_index() first"):
        damage(saved(table, index=False))
    assert damage(saved(table.reset_index(), index=False)) == summed(table)


def test_copies_are_dropped(table):
    twice = pd.concat([table, table.loc[[2]]])
    with advises("reset_index().drop_duplicates()"):
        damage(twice)
    assert damage(twice.reset_index().drop_duplicates()) == summed(table)


def test_the_parts_of_a_history_are_numbered_again():
    history = pd.DataFrame({"hs": [2, 2, 2, 4], "tp": 9}, pd.date_range("2020", periods=4))
    whole, first, second = (
        wc.monte_carlo(part, realizations=3, **PLAIN).reset_index()
        for part in (history, history[:2], history[2:])
    )
    assert damage(pd.concat([first, second])) == summed(whole, np.full(4, 0.25))
    files = [saved(part).assign(probability=0.25) for part in (first, second)]
    with advises("give each state its own number in `state`"):
        damage(pd.concat(files))
    files[1]["state"] += 2
    assert damage(pd.concat(files)) == summed(whole, np.full(4, 0.25))
    second["state"] += 2
    assert damage(pd.concat([first, second])) == summed(whole, np.full(4, 0.25))
    with advises("give each the same `probability`"):
        damage(saved(whole))
    assert damage(saved(whole).assign(probability=0.25)) == summed(whole, np.full(4, 0.25))


def test_studies_of_single_seas_are_numbered(table):
    seas = [wc.spectra.jonswap(hs=hs, tp=tp) for hs, tp, _ in STATES.to_numpy()]
    parts = [wc.monte_carlo(sea, realizations=20, **PLAIN) for sea in seas]
    with advises("take the studies one at a time"):
        damage(pd.concat(parts))
    parts = [part.assign(state=n, probability=SHARES[n]) for n, part in enumerate(parts)]
    assert damage(pd.concat(parts)) == summed(table)


def test_seeds_are_named(table):
    other = wc.monte_carlo(STATES, realizations=20, **PLAIN | {"seed": 2})
    both = pd.concat([table, other])
    with warns_to("their seed in a last column `seed`"):
        assert damage(both) == summed(both)
    assert damage(pd.concat([table.assign(seed=1), other.assign(seed=2)])) == summed(both)


def test_a_blind_choice_is_numbered_again(table):
    chosen = table.sample(frac=0.6, random_state=1).reset_index()
    with advises("number them again from 0 in `realization`"):
        damage(chosen)
    chosen["realization"] = chosen.groupby("state").cumcount()
    assert damage(chosen) == summed(chosen)


def test_plain_rows_are_given_a_weight():
    plain = wc.monte_carlo(STATES[:2], realizations=20, **PLAIN)
    tail = wc.monte_carlo(STATES[2:], realizations=20, sampling="tail", **PLAIN)
    both = pd.concat([plain, tail])
    with advises("give the plain rows a `weight` of 1"):
        damage(both)
    means = [*plain.groupby("state")["damage"].mean(), np.average(tail.damage, weights=tail.weight)]
    assert damage(both.fillna({"weight": 1})) == pytest.approx(means @ SHARES * YEAR / 300)


def test_a_records_own_weight_or_probability_is_renamed(table):
    own = saved(table).assign(weight=lambda rows: 50 * rows["hmax"])
    with advises("if the column is your own, rename it"):
        damage(own)
    assert damage(own.rename(columns={"weight": "load"})) == summed(table)
    one = table.loc[0].drop(columns="hours").assign(probability=np.linspace(0, 1, 20))
    with advises("the state occurs; rename that column"):
        damage(one)
    found = damage(one.rename(columns={"probability": "rank"}))
    assert found == pytest.approx(one["damage"].mean() * YEAR / 300)


def test_hours_that_run_like_a_clock():
    history = pd.DataFrame({"hs": [4, 2, 3, 2], "tp": 9}, pd.date_range("2020", periods=4))
    table = wc.monte_carlo(history.assign(hours=[0, 6, 12, 18]), realizations=2, **PLAIN)
    with warns_to("rename it `occurrences`"):
        assert damage(table) == summed(table, np.full(4, 0.25))
    renamed = table.rename(columns={"hours": "occurrences"})
    assert damage(renamed) == summed(table, np.array([0, 6, 12, 18]) / 36)


def test_states_that_were_left_out_are_calm(table):
    decade = table.assign(hours=10 * table["hours"]).loc[[1, 2]]
    with warns_to("are not in the table, and the others are scaled up"):
        damage(decade)
    with pytest.warns(wc.WaveWarning, match="taken as calm"):
        found = damage(decade.assign(probability=decade["hours"] / 87660).drop(columns="hours"))
    assert found == summed(table, SHARES * [0, 1, 1])


def resonance(period, damping):
    return lambda f: 1 / (1 - (f * period) ** 2 + 2j * damping * f * period)


def gaussian_records(sea, response, duration, count):
    """By NumPy alone, at a step of 1 s."""
    frequency = np.arange(1, duration // 2) / duration
    real, imaginary = np.random.default_rng(0).normal(size=(2, count, frequency.size))
    amplitude = np.sqrt(sea(frequency) / duration) * response(frequency) * (real + 1j * imaginary)
    return np.fft.irfft(np.pad(amplitude, ((0, 0), (1, 1)))) * duration / 2


def damage_of_long_records(sea, response, slope):
    cycles = map(wc.rainflow, gaussian_records(sea, response, 2**17, 16))
    return np.mean([each["count"] @ each["range"] ** slope for each in cycles]) * YEAR / 2**17


@pytest.mark.parametrize("period", [10, 14])
def test_a_resonance_needs_rayleigh_amplitudes(sea, period):
    sea = sea.band(high=0.45)
    response = resonance(period, 0.025)
    given = {"duration": 600, "dt": 1, "seed": 1, "fatigue": 5, "response": response}
    fixed = wc.monte_carlo(sea, realizations=1000, **given)
    for each in (fixed, saved(fixed))[: 2 if period == 10 else 1]:
        with warns_to("run the study with amplitudes='rayleigh'"):
            low_damage = damage(each, 600, 5)
        with warns_to("run the study with amplitudes='rayleigh'"):
            wc.return_level(each, 50 * 600 / YEAR, duration=600)
    with warns_to("run the study with amplitudes='rayleigh'"):
        wc.quantiles(fixed["max_crest"], 0.98)

    rayleigh = wc.monte_carlo(sea, realizations=6000, amplitudes="rayleigh", **given)
    right = damage_of_long_records(sea, response, 5)
    assert low_damage < 0.93 * right
    assert damage(saved(rayleigh), 600, 5) == pytest.approx(right, rel=0.06)
    crest = np.quantile(gaussian_records(sea, response, 600, 4000).max(axis=1), 0.98)
    level = wc.return_level(rayleigh, 50 * 600 / YEAR)
    assert level["estimate"] == pytest.approx(crest, rel=0.025)


def test_a_steep_curve_needs_long_records(sea):
    sea = sea.band(high=0.45)
    given = {"dt": 1, "seed": 1, "fatigue": 10, "amplitudes": "rayleigh"}
    with warns_to("with duration= several times as long"):
        short = damage(wc.monte_carlo(sea, duration=300, realizations=8000, **given), 300, 10)
    long = damage(wc.monte_carlo(sea, duration=21_600, realizations=150, **given), 21_600, 10)
    right = damage_of_long_records(sea, np.ones_like, 10)
    assert short < 0.87 * right
    assert long == pytest.approx(right, rel=0.07)


@pytest.mark.parametrize(("duration", "slope"), [(10_800, 10), (3600, 5), (1200, 4), (600, 3)])
@pytest.mark.parametrize("gamma", [1, 3.3])
def test_a_broad_sea_gives_no_such_warning(duration, slope, gamma):
    sea = wc.spectra.jonswap(hs=4, tp=10, gamma=gamma)
    table = wc.monte_carlo(sea, duration=duration, dt=0.5, realizations=60, seed=1, fatigue=slope)
    assert "long_groups" not in table.attrs
    for each in (table, saved(table)):
        damage(each, duration, slope)
        wc.return_level(each, 4 * duration / YEAR, duration=duration)


def test_tail_sampling_needs_its_weights(sea):
    table = wc.monte_carlo(sea, realizations=500, sampling="tail", peaks="interpolated", **PLAIN)
    with warns_to("far too high without weights="):
        wc.quantiles(table["max_crest"], 0.99)
    found = wc.quantiles(table["max_crest"], 0.99, weights=table["weight"])["estimate"].item()
    assert found == pytest.approx(np.sqrt(2 * np.log(300 / sea.tm02 / 0.01)), rel=0.03)


def test_an_endless_tail_is_cut(sea):
    with warns_to("choose the highest frequency with sea.band(high=...)"):
        wc.response_spectrum(sea, wc.responses.acceleration("z"))
    frequency = np.linspace(0.01, 0.5, 5000)
    variance = np.trapezoid(sea(frequency) * (2 * np.pi * frequency) ** 4, frequency)
    found = wc.response_spectrum(sea.band(high=0.5), wc.responses.acceleration("z"))
    assert found.hm0 == pytest.approx(4 * np.sqrt(variance), rel=1e-3)


def test_a_lost_cluster_needs_a_checkpoint(table, tmp_path):
    class Failing(concurrent.futures.ThreadPoolExecutor):
        submitted = 0

        def submit(self, *call):
            self.submitted += 1
            if self.submitted > 10:
                raise ClusterLost("the cluster is gone")
            return super().submit(*call)

    given = PLAIN | {"realizations": 20}
    with Failing(1) as pool, advises("to be able to resume, run it with checkpoint="):
        wc.monte_carlo(STATES, executor=pool, **given)
    given["checkpoint"] = tmp_path / "a.jsonl"
    with Failing(1) as pool, pytest.raises(ConnectionError, match="again resumes"):
        wc.monte_carlo(STATES, executor=pool, **given)
    assert wc.monte_carlo(STATES, **given).equals(table)


def test_the_command_with_states(cli):
    Path("s.csv").write_text("hs,tp,share\n2,8,6000\n3,9,2766\n")
    with command_advises("goes with --states") as lines:
        lines.append(cli.error(f"{COMMAND} --hs 4 --tp 9 --independent"))
    words = f"{COMMAND} --states s.csv --independent"
    with command_advises("with --states give --years") as lines:
        lines.append(cli.error(f"{words} --probability 0.9"))
    words += f" --years {20 * 300 / YEAR}"
    with command_advises("as in --columns hours=NAME") as lines:
        lines.append(cli.error(words))
    words += " --columns hours=share --life 1"
    with command_advises("goes with --fatigue") as lines:
        lines.append(cli.error(words))

    crest, lifetime, _ = cli.json(f"{words} --fatigue 3")["design_values"]
    rows = pd.read_csv("a.csv")
    assert lifetime["estimate"] == summed(rows, np.array([6000, 2766]) / 8766)
    passed = np.average(rows["max_crest"] > crest["estimate"], weights=rows["hours"])
    assert passed == pytest.approx(1 / 20, abs=0.003)


def test_the_command_names_its_own_flag_for_a_resonance(cli):
    frequency = np.linspace(0.02, 1, 500)
    amplitude = np.abs(resonance(10, 0.03)(frequency))
    rao = pd.DataFrame({"frequency (Hz)": frequency, "amplitude": amplitude, "phase (deg)": 0})
    rao.to_csv("rao.csv", index=False)
    words = "montecarlo --hs 4 --tp 10 --duration 600 --dt 0.5 -n 200 --seed 1 --response rao.csv"
    assert any("--amplitudes rayleigh" in line for line in cli(f"{words} --fatigue 5")[2])
    assert not cli(f"{words} --fatigue 5 --amplitudes rayleigh")[2]
