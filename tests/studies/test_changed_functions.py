"""A checkpoint is never resumed for different work, and is for the same."""

import functools
import json
import re

import numpy as np
import pytest

import wavecore as wc
from wavecore.responses import _tables

STUDY = {"duration": 100, "dt": 0.5, "seed": 1, "realizations": 300}
SETTINGS = {"level": 3.2}


def above(level, record):
    return (record > level).any()


def from_a_global(record):
    return above(SETTINGS["level"], record)


class Threshold:
    def __init__(self, level):
        self.level = level

    def __call__(self, record):
        return above(self.level, record)


def rao(resonance):
    return wc.responses.transfer([1, 1, resonance, 1], frequency=[0, 0.39, 0.4, 2])


@pytest.fixture
def run(sea, tmp_path):
    return functools.partial(wc.monte_carlo, sea, checkpoint=tmp_path / "a.jsonl", **STUDY)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ({"statistic": lambda r: (r > 3.2).any()}, {"statistic": lambda r: (r > 3.1).any()}),
        (
            {"statistic": functools.partial(above, 3.2)},
            {"statistic": functools.partial(above, 3.1)},
        ),
        ({"statistic": Threshold(3.2)}, {"statistic": Threshold(3.1)}),
        ({"statistic": lambda r: 1e-14 * r.max()}, {"statistic": lambda r: 5e-14 * r.max()}),
        ({"response": rao(1)}, {"response": rao(1.5)}),
        ({"combine": lambda r: r}, {"combine": lambda r: np.minimum(r, 3.2)}),
    ],
)
def test_other_work_is_refused(run, tmp_path, before, after):
    run(**before)
    saved = (tmp_path / "a.jsonl").read_bytes()
    with pytest.raises(ValueError, match="another response or statistic.* in row"):
        run(**after)
    assert (tmp_path / "a.jsonl").read_bytes() == saved


def turning_rao(wrap=lambda table: table):
    return wrap(wc.responses.transfer([1, 1j, -1, -1j, 1], frequency=[0, 0.1, 0.2, 0.3, 2]))


@pytest.mark.filterwarnings("ignore:the table of .* is joined by straight lines")
@pytest.mark.parametrize("has_digests", [True, False])
@pytest.mark.parametrize(
    "wrap", [lambda table: 2 * table, lambda table: wc.responses.transfer(lambda f: f * table(f))]
)
def test_rows_from_straight_lines_are_refused_as_that(run, tmp_path, wrap, has_digests):
    with pytest.MonkeyPatch.context() as as_released:
        as_released.setattr(_tables, "following_phase", lambda table: table)
        run(response=turning_rao(wrap), workers=2)
    path = tmp_path / "a.jsonl"
    head, *batches = map(json.loads, path.read_text().splitlines())
    del head["tables"]
    if not has_digests:
        batches = [{**batch, "functions": None} for batch in batches]
    half_finished = "\n".join(map(json.dumps, [head, *batches[:5]]))[:-20]
    path.write_text(half_finished)
    with pytest.raises(ValueError, match="0.2.0 or earlier, .* by straight lines"):
        run(response=turning_rao(wrap))
    assert path.read_text() == half_finished


def test_another_turning_table_is_not_blamed_on_a_release(run):
    run(response=turning_rao())
    with pytest.raises(ValueError, match="another response or statistic"):
        run(response=turning_rao(lambda table: wc.responses.transfer(2 * table)))


def test_a_changed_global_is_noticed(run, monkeypatch):
    run(statistic=from_a_global)
    monkeypatch.setitem(SETTINGS, "level", 3.1)
    with pytest.raises(ValueError, match="another response or statistic"):
        run(statistic=from_a_global)


def test_the_same_work_is_not_done_again(run):
    calls = []

    def counted(record):
        calls.append(1)
        return np.ptp(record)

    first = run(statistic=counted, response=rao(2))
    assert run(statistic=counted, response=rao(2)).equals(first) and len(calls) < 310


def test_a_function_that_is_only_rewritten_resumes(run, tmp_path):
    first = run(statistic=np.ptp)
    assert run(statistic=lambda r: r.max() - r.min()).equals(first)


def test_rows_without_a_digest_are_sampled(run, tmp_path):
    first, path = run(statistic=Threshold(3.2)), tmp_path / "a.jsonl"
    assert "functions" in json.loads(path.read_text().splitlines()[1])
    path.write_text(re.sub(r',"functions":"\w+"', "", path.read_text()))
    with pytest.warns(wc.WaveWarning, match="does not record which functions made 300"):
        assert run(statistic=Threshold(3.2)).equals(first)
    with pytest.raises(ValueError, match="another response or statistic"):
        run(statistic=Threshold(3.0))
