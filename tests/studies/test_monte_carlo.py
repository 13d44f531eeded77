import concurrent.futures
import json
import multiprocessing
import os
import signal
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import wavecore as wc
from tests import oracles
from tests.studies import clusters

STUDY = {"duration": 100, "dt": 0.5, "seed": 4, "realizations": 24, "amplitudes": "rayleigh"}
heavy = pytest.mark.heavy


@pytest.mark.parametrize(
    "options", [{}, {"dtype": "float32", "x": 30, "response": wc.responses.slope()}]
)
def test_each_row_describes_its_record(sea, options):
    sea = sea.spread(wc.spectra.cos2s(5))
    table = wc.monte_carlo(sea, statistic=lambda eta: {"first": eta[0]}, **STUDY, **options)
    for row, eta in zip(table.to_numpy(), wc.synthesize(sea, **STUDY, **options), strict=True):
        _, period, crest, trough = oracles.waves(eta.astype(float), 0.5)
        heights = np.sort(crest - trough)
        third = heights[-(heights.size // 3) :].mean()
        expected = 4 * eta.std(), eta.max(), eta.min(), heights[-1], third, period.mean(), eta[0]
        assert row == pytest.approx(expected, rel=1e-6 if options else 1e-12)


def test_the_worst_can_be_made_again_from_a_drawn_seed(sea):
    table = wc.monte_carlo(sea, **STUDY | {"seed": None})
    again = STUDY | {"seed": table.attrs["seed"], "realizations": [table["max_crest"].idxmax()]}
    assert wc.synthesize(sea, **again).max() == table["max_crest"].max()


def test_a_scatter_diagram():
    states = pd.DataFrame({"Hs": [1, 3], "tp": [7, 9], "hours": [900, 20]})
    table = wc.monte_carlo(states, model=wc.spectra.bretschneider, workers=2, **STUDY)
    alone = wc.monte_carlo(wc.spectra.bretschneider(hs=3, tp=9), **STUDY)
    assert_frame_equal(table.loc[1][alone.columns], alone)
    assert table.loc[1, "hours"].eq(20).all()
    with pytest.raises(ValueError, match="sea state 1: hs"):
        wc.monte_carlo({"hs": [1, np.nan], "tp": [7, 9]}, **STUDY)


@heavy
def test_highest_crests_follow_rice(sea):
    study = {"duration": 3600, "dt": 0.125, "realizations": 6000, "amplitudes": "rayleigh"}
    crest = wc.monte_carlo(sea, seed=1, **study)["max_crest"]
    limits = wc.quantiles(crest, [0.75, 0.9, 0.99], confidence=0.999)
    low, high = (
        wc.crest_exceedance(sea, limits[end], duration=3600, dt=0.125) for end in ("high", "low")
    )
    assert ((low < 1 - limits.index) & (1 - limits.index < high)).all()


@pytest.mark.filterwarnings("ignore:.*beyond a sample")
def test_quantile_limits_cover_the_truth():
    samples = np.random.default_rng(1).random((400, 200))
    limits = np.array([wc.quantiles(row, 0.9).iloc[0] for row in samples])
    assert 0.93 < np.mean((limits[:, 1] < 0.9) & (limits[:, 2] > 0.9)) < 0.99
    assert wc.quantiles(samples[0], 0.999)["high"].item() == np.inf


@heavy
def test_memory_does_not_grow_with_the_records(sea):
    peaks = []
    for count in (50, 50, 500):
        tracemalloc.start()
        wc.monte_carlo(sea, duration=10800, dt=0.1, realizations=count, seed=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < peaks[1] + 500 * 200


def test_tasks_in_flight_are_bounded(sea):
    class Counting(concurrent.futures.ThreadPoolExecutor):
        def submit(self, *call):
            events.append(1)
            return super().submit(*call)

    events = []
    with Counting(2) as pool:
        table = wc.monte_carlo(sea, executor=pool, progress=lambda _: events.append(-1), **STUDY)
    assert_frame_equal(table, wc.monte_carlo(sea, **STUDY))
    assert events.count(1) > 6 >= np.cumsum(events).max()


@heavy
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_processes_after_threads_have_run(sea, method):
    expected = wc.monte_carlo(sea, workers=2, statistic=np.ptp, **STUDY)
    with concurrent.futures.ProcessPoolExecutor(2, multiprocessing.get_context(method)) as pool:
        assert_frame_equal(wc.monte_carlo(sea, executor=pool, statistic=np.ptp, **STUDY), expected)


@heavy
def test_a_dask_cluster_that_loses_a_worker(sea):
    distributed = pytest.importorskip("distributed")
    study = STUDY | {"duration": 3600, "realizations": 3000}
    layout = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1"}
    with (
        distributed.LocalCluster(dashboard_address=None, **layout) as cluster,
        cluster.get_client() as client,
    ):
        workers, done = list(client.run(os.getpid).values()), []

        def kill_part_way(rows):
            done.append(rows)
            if len(done) == 3:
                os.kill(workers[0], signal.SIGKILL)

        table = wc.monte_carlo(sea, executor=client, progress=kill_part_way, **study)
    assert len(set(workers)) == 2 and len(done) > 6
    assert_frame_equal(table, wc.monte_carlo(sea, **study), check_exact=True)


class TestCheckpoint:
    @pytest.fixture
    def path(self, sea, tmp_path):
        path = tmp_path / "study.jsonl"
        self.whole = wc.monte_carlo(sea, checkpoint=path, workers=2, **STUDY)
        return path

    def test_a_torn_write_loses_only_its_batch(self, sea, path):
        lines = path.read_bytes().splitlines(keepends=True)
        damaged = lines[2].replace(b"[[", b"[[1")
        path.write_bytes(b"".join([*lines[:2], damaged, *lines[3:]])[:-30])
        table = wc.monte_carlo(sea, checkpoint=path, workers=2, **STUDY | {"seed": None})
        assert_frame_equal(table, self.whole, check_exact=True)
        added = path.read_bytes().splitlines()[len(lines) :]
        assert [json.loads(line)["first"] for line in added] == [1, 23]

    @pytest.mark.parametrize(
        ("change", "message"),
        [
            ({"seed": 5}, "seed was 4 and is now 5"),
            ({"dt": 0.25}, "dt was"),
            ({"statistic": np.ptp}, "columns"),
        ],
    )
    def test_other_settings_are_refused(self, sea, path, change, message):
        before = path.read_bytes()
        with pytest.raises(ValueError, match=message):
            wc.monte_carlo(sea, checkpoint=path, **STUDY | change)
        with pytest.raises(ValueError, match="other seas"):
            wc.monte_carlo(sea.band(high=0.9), checkpoint=path, **STUDY)
        assert path.read_bytes() == before

    def test_another_function_is_refused(self, sea, tmp_path):
        path = tmp_path / "study.jsonl"
        wc.monte_carlo(sea, checkpoint=path, statistic=np.min, **STUDY)
        path.write_bytes(before := path.read_bytes() + b'{"first":')
        with pytest.raises(ValueError, match="another response or statistic"):
            wc.monte_carlo(sea, checkpoint=path, statistic=np.max, **STUDY)
        assert path.read_bytes() == before

    def test_other_files_are_left_alone(self, sea, path, save):
        newer = path.read_text().replace('"version": 1', '"version": 2', 1)
        for text, message in (("notes\n", "not a wavecore checkpoint"), (newer, "newer wavecore")):
            with pytest.raises(ValueError, match=message):
                wc.monte_carlo(sea, checkpoint=(other := save(text)), **STUDY)
            assert other.read_text() == text


def test_depth_and_direction_columns_are_used():
    study = STUDY | {"duration": 600, "realizations": 1, "response": wc.responses.velocity(z=-5)}
    states = {"hs": [2] * 3, "tp": [10] * 3, "Depth": [8, 50, 8], "direction": [0, 0, 90]}
    table = wc.monte_carlo(states, **study | {"amplitudes": "fixed"})
    assert table["hm0"].round(2).tolist() == [1.93, 1.08, 0]
    shallow = wc.monte_carlo(wc.spectra.tma(hs=2, tp=10, depth=8), depth=8, **study)["hm0"]
    for given in (
        {"sea": {"hs": [2], "tp": [10], "depth": [8]}},
        {"sea": {"hs": [2], "tp": [10]}, "depth": 8},
    ):
        assert wc.monte_carlo(model=wc.spectra.tma, **given, **study)["hm0"].iloc[0] == shallow[0]
    with pytest.raises(ValueError, match="state 1: its depth is 50, but depth is also given as 8"):
        wc.monte_carlo(states, depth=8, **study)
    with pytest.warns(wc.WaveWarning, match="'heading'.* copied into the result, but not used"):
        wc.monte_carlo({"hs": [2], "tp": [10], "heading": [30]}, **study)


def test_a_model_without_a_table_is_refused(sea):
    with pytest.raises(ValueError, match="sea is no table"):
        wc.monte_carlo(sea, model=wc.spectra.torsethaugen, **STUDY)


def test_columns_named_as_the_index_are_kept():
    table = wc.monte_carlo({"hs": [1], "tp": [6], "state": [7], "state_state": [8]}, **STUDY)
    assert table.reset_index().loc[0, ["state", "state_state_state", "state_state"]].tolist() == [
        0,
        7,
        8,
    ]


def test_doubts_about_many_states_are_one_warning():
    with pytest.warns(wc.WaveWarning, match="sea state 1 and 1 more: no such sea") as caught:
        wc.monte_carlo({"hs": [1, 10, 12], "tp": [6] * 3}, **STUDY)
    assert len(caught) == 1


def test_a_masked_statistic_is_nan(sea):
    table = wc.monte_carlo(sea, statistic=lambda r: np.ma.masked_less(r, 99).mean(), **STUDY)
    assert table["statistic"].isna().all()


def test_a_quantile_beyond_the_sample():
    with pytest.warns(wc.WaveWarning, match="0.9999 quantile .* sample of 100,.* 10,000 values"):
        ((estimate, low, high),) = wc.quantiles(range(100), 0.9999).to_numpy()
    assert low <= estimate <= high


@heavy
@pytest.mark.parametrize("lost", ["scheduler", "workers"])
def test_a_lost_cluster_says_how_to_resume(sea, tmp_path, monkeypatch, lost):
    monkeypatch.setattr("wavecore.studies._cluster.PATIENCE", 1.0)
    study = STUDY | {"duration": 3600, "realizations": 3000, "checkpoint": tmp_path / "study.jsonl"}
    with clusters.batch_queue() as (cluster, client):
        added = []

        def lose(rows):
            added.append(rows)
            if len(added) == 2:
                victim = cluster.scheduler if lost == "scheduler" else cluster.workers[0]
                cluster.sync(victim.close)

        with pytest.raises(ConnectionError, match="dask.*study.jsonl.* again resumes"):
            wc.monte_carlo(sea, executor=client, progress=lose, **study)
    assert 0 < sum(added) < 3000 == len(wc.monte_carlo(sea, **study))
