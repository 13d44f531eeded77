"""A design value does not depend on how its table was split, joined, sorted or saved."""

import io
import pickle
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import wavecore as wc
from tests.laws import examples, refused

YEAR = 365.25 * 86400
pytestmark = [pytest.mark.heavy, pytest.mark.filterwarnings("ignore::wavecore.WaveWarning")]


class Study(NamedTuple):
    states: pd.DataFrame
    count: int
    settings: dict
    channel: int | None
    column: str

    def run(self, states=slice(None), realizations=None, **changes):
        numbers = self.count if realizations is None else realizations
        return wc.monte_carlo(self.states[states], realizations=numbers, **self.settings | changes)

    def design_values(self, table):
        """Rows of an estimate and its interval: two return levels, the damage and its range."""
        duration = self.settings["duration"]
        stated = {"duration": duration, "channel": self.channel}
        levels = wc.return_level(table, np.array([7, 900]) * duration / YEAR, self.column, **stated)
        life = wc.lifetime_fatigue(table, 20, fatigue=self.settings["fatigue"], **stated)
        return np.vstack([levels, life])


@st.composite
def climates(draw, scale):
    count = draw(st.integers(1, 5))

    def column(values):
        return np.array(draw(st.lists(values, min_size=count, max_size=count)), float)

    # Few values are drawn, so that states often look alike.
    heights = column(st.sampled_from([2, 2, 3.1, 4, 0]))
    assume(heights.any())
    states = pd.DataFrame({"hs": heights * scale})
    states[draw(st.sampled_from(["tp", "te", "tz"]))] = column(st.integers(8, 9)) * scale**0.5
    amounts = column(st.sampled_from([1, 1, 3, 50]))
    kind = draw(st.sampled_from(["hours", "probability", "occurrences", "index", "time"]))
    times = pd.date_range("2020", periods=count, freq="5h", name="time")
    if kind == "index":
        states = states.set_axis(times).assign(hour=times.hour)
    elif kind == "time":
        states["time"] = times
    else:
        whole = {"hours": 8766, "probability": draw(st.sampled_from([1, 0.6])), "occurrences": 400}
        states[kind] = amounts / amounts.sum() * whole[kind]
    for name in draw(st.sets(st.sampled_from(["weight", "seed", "damage", "site", "direction"]))):
        states[name] = column(st.integers(1, 3))
    return states


@st.composite
def studies(draw):
    scale = draw(st.sampled_from([1 / 100, 1 / 7, 1, 3]))
    settings = {
        "duration": 128 * scale**0.5,
        "dt": 0.5 * scale**0.5,
        "seed": draw(st.integers(0, 2**40)),
        "independent": draw(st.booleans()),
        "fatigue": draw(st.sampled_from([3, 4.5, 10])),
    }
    settings |= draw(
        st.sampled_from(
            [{}, {"amplitudes": "rayleigh"}, {"amplitudes": "rayleigh", "sampling": "tail"}]
        )
    )
    velocity = wc.responses.velocity(z=-3 * scale)
    channels = draw(
        st.sampled_from([{}, {}, {"x": [0, 30 * scale]}, {"response": [None, velocity]}])
    )
    return Study(
        states=draw(climates(scale)),
        count=draw(st.sampled_from([12, 40, 2, 1])),
        settings=settings | channels,
        channel=draw(st.integers(0, 1)) if channels else None,
        column=draw(st.sampled_from(["max_crest", "min_trough", "hmax"])),
    )


def through_csv(table, **options):
    return pd.read_csv(io.StringIO(table.to_csv(**options)))


KEEPING_THE_INDEX = {
    "shuffled": lambda table: table.sample(frac=1, random_state=1),
    "reversed": lambda table: table[::-1],
    "sorted by crest": lambda table: table.sort_values("max_crest"),
    "sorted by index": lambda table: table.sort_index(),
    "flattened": lambda table: table.reset_index(drop=table.index.names == [None]),
    "cut and joined": lambda table: pd.concat([table[1::2], table[::2]]),
    "pickled": lambda table: pickle.loads(pickle.dumps(table)),
    "saved": through_csv,
}
LOSING_SOMETHING = {
    "saved without its index": lambda table: through_csv(table, index=False),
    "renumbered": lambda table: table.reset_index(drop=True),
    "doubled": lambda table: pd.concat([table, table]),
}


def steps(ways):
    return st.lists(st.sampled_from(sorted(ways)), max_size=3)


def after(table, names):
    for name in names:
        table = (KEEPING_THE_INDEX | LOSING_SOMETHING)[name](table)
    return table


def values_or_refusal(study, table):
    try:
        return study.design_values(table)
    except (ValueError, TypeError) as error:
        assert refused(error), error
        return None


def is_only_in_attrs(study):
    """Whether it is a history that a table without `attrs` cannot show to be one."""
    return study.states.index.name == "time" and len(study.states) > 1


@examples(8)
@given(studies(), steps(KEEPING_THE_INDEX))
def test_sorting_and_saving_change_nothing(study, names):
    table = study.run()
    found = values_or_refusal(study, after(table, names))
    if found is None:
        assert is_only_in_attrs(study) and "saved" in names
    else:
        assert_allclose(found, study.design_values(table), rtol=1e-9)


@examples(8)
@given(studies(), st.data(), steps(KEEPING_THE_INDEX))
def test_ranges_of_realisations_join_to_the_whole(study, data, names):
    assume(study.count > 1 and not is_only_in_attrs(study))
    cut = data.draw(st.integers(1, study.count - 1))
    parts = [study.run(realizations=each) for each in (range(cut, study.count), cut)]
    found = study.design_values(after(pd.concat(parts), names))
    assert_allclose(found, study.design_values(study.run()), rtol=1e-9)


@examples(8)
@given(studies(), st.data(), steps(KEEPING_THE_INDEX))
def test_groups_of_states_join_to_the_whole_or_are_refused(study, data, names):
    assume(len(study.states) > 1)
    cut = data.draw(st.integers(1, len(study.states) - 1))
    assume(study.states["hs"][:cut].any() and study.states["hs"][cut:].any())
    first, second = (study.run(states).reset_index() for states in (slice(cut), slice(cut, None)))
    # A state's own seed follows from its number, so the whole is the parts with distinct numbers.
    whole = pd.concat([first, second.assign(state=second["state"] + cut)])
    expected = study.design_values(whole if study.settings["independent"] else study.run())
    found = values_or_refusal(study, after(pd.concat([first, second]), names))
    if found is not None:
        assert_allclose(found, expected, rtol=1e-9)


@examples(8)
@given(studies(), steps(KEEPING_THE_INDEX), st.sampled_from(sorted(LOSING_SOMETHING)))
def test_a_table_that_lost_something_is_right_or_refused(study, names, loss):
    table = study.run()
    # With neither an index nor `attrs`, nothing shows that rows of one sea are of several channels.
    assume(study.channel is None or study.channel == 1 or loss == "doubled")
    found = values_or_refusal(study, after(table, [*names, loss]))
    if found is not None:
        assert_allclose(found, study.design_values(table), rtol=1e-9)


@examples(5)
@given(studies(), steps(KEEPING_THE_INDEX))
def test_two_seeds_pool_their_records(study, names):
    assume(study.count > 2 and not is_only_in_attrs(study))
    first, second = (study.run(seed=study.settings["seed"] + more) for more in (0, 1))
    second = second.reset_index()
    renumbered = second.assign(realization=second["realization"] + study.count)
    expected = study.design_values(pd.concat([first.reset_index(), renumbered]))
    found = values_or_refusal(study, after(pd.concat([first.reset_index(), second]), names))
    if found is not None:
        # The interval may be wider, as records that have one number are taken to be related.
        assert_allclose(found[2:, 0], expected[2:, 0], rtol=1e-9)
        assert ((found[:2, 1] <= expected[:2, 0]) & (expected[:2, 0] <= found[:2, 2])).all()


@examples(5)
@given(studies(), st.floats(0.2, 0.8), st.booleans(), steps(KEEPING_THE_INDEX))
def test_a_table_filtered_by_value_is_refused(study, share, keep_high, names):
    table = study._replace(count=40).run()
    rank = table.groupby("state")["hmax"].rank(pct=True, method="first")
    assume(study.channel is None and study.states["hs"].all())
    chosen = table[(rank > share) == keep_high]
    assert values_or_refusal(study, after(chosen, names)) is None
