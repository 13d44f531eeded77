"""A cluster's life: it grows, its jobs end, and nothing that is finished is lost."""

import concurrent.futures
import json
import threading
import time

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

import wavecore as wc
from tests.studies import clusters
from wavecore.cli import _output
from wavecore.studies import _batches, _cluster

pytestmark = pytest.mark.heavy
STUDY = {"duration": 64, "dt": 0.5, "seed": 1, "realizations": 24}


@pytest.fixture
def before_batch(monkeypatch):
    """Has a function called with each batch's first row, on the worker, before the batch is run."""
    run = _batches.run

    def install(function):
        def run_after(batch):
            function(batch.first_row)
            return run(batch)

        monkeypatch.setattr(_batches, "run", run_after)

    return install


def saved_rows(path):
    batches = [json.loads(line) for line in path.read_text().splitlines()[1:]]
    return sorted(each["first"] + row for each in batches for row in range(len(each["rows"])))


def test_an_adaptive_cluster_grows_with_the_study(sea, before_batch):
    study = STUDY | {"realizations": 120}
    expected = wc.monte_carlo(sea, **study)
    sizes = [0]
    before_batch(lambda _: time.sleep(0.1 if max(sizes) < 3 else 0))
    with clusters.cluster(0) as local, local.get_client() as client:
        local.adapt(minimum=0, maximum=3, interval="50ms", target_duration="2s")
        count = lambda _: sizes.append(len(local.scheduler.workers))  # noqa: E731
        table = wc.monte_carlo(sea, executor=client, progress=count, **study)
    assert max(sizes) == 3
    assert_frame_equal(table, expected, check_exact=True)


@pytest.mark.parametrize(("limit", "value"), [("_TASKS", 5), ("_MOST_BYTES", 1)])
def test_a_scheduler_is_shown_only_so_much(sea, monkeypatch, before_batch, limit, value):
    monkeypatch.setattr(_cluster, limit, value)
    monkeypatch.setattr(_cluster, "_TASKS_A_THREAD", 5 if limit == "_TASKS" else 256)
    with clusters.batch_queue() as (_, client):
        held = []
        before_batch(lambda _: held.append(len(client.futures)))
        wc.monte_carlo(sea, executor=client, **STUDY)
    assert len(held) == 24 and 1 < max(held) < 12


def test_the_command_says_at_once_that_it_waits(cli, monkeypatch, before_batch):
    study = "montecarlo --hs 4 --tp 10 --seed 1 -n 24 --duration 64 --dt 0.5"
    expected = cli.json(study)
    notices = []
    with clusters.cluster(1) as local:
        # The next job starts only when the wait has been announced.
        def start_job(text):
            notices.append(text)
            local.scale(1)

        def end_first_job(row):
            time.sleep(0.02)
            if row == 3 and not notices:
                local.scale(0)

        monkeypatch.setattr(_output, "notice", start_job)
        monkeypatch.setattr(_cluster, "_SILENCE", 0.1)
        monkeypatch.setattr(_cluster, "_RECOUNT", 0.1)
        before_batch(end_first_job)
        address = local.scheduler_address
        assert cli.json(study, "--scheduler", address, "--patience", "1min") == expected
    assert "no worker since" in notices[0] and "for up to 60 s" in notices[0]


def test_patience_needs_a_cluster(sea, cli):
    with pytest.raises(ValueError, match=r"patience \(5 s\) is for .* dask Client"):
        wc.monte_carlo(sea, workers=2, patience=5, **STUDY)
    with pytest.raises(ValueError, match="patience must be"):
        wc.monte_carlo(sea, patience=np.nan, **STUDY)
    assert "goes with --scheduler" in cli.error("montecarlo --hs 4 --tp 10 --patience 1h")


def test_patience_holds_for_the_first_worker_too(sea):
    with (
        clusters.cluster(0) as local,
        local.get_client() as client,
        pytest.warns(wc.WaveWarning, match="still waiting"),
        pytest.raises(ConnectionError, match="no worker for 0.5 s"),
    ):
        wc.monte_carlo(sea, executor=client, patience=0.5, **STUDY)


def test_a_batch_is_not_blamed_for_jobs_that_end(sea, before_batch):
    expected = wc.monte_carlo(sea, **STUDY)
    with clusters.batch_queue() as (local, client):
        local.scheduler.allowed_failures = 0
        calls = []

        def kill_job(rows):
            calls.append(rows)
            if len(calls) == 1:
                (address,) = local.scheduler.workers
                local.sync(local.scheduler.remove_worker, address, stimulus_id="time limit")
                local.scale(2)

        before_batch(lambda _: time.sleep(0.01 if calls else 0.1))
        table = wc.monte_carlo(sea, executor=client, progress=kill_job, **STUDY)
    assert_frame_equal(table, expected, check_exact=True)


def test_an_error_of_the_users_is_not_taken_for_a_lost_cluster(sea, before_batch):
    def fail(_):
        raise OSError("no such table")

    before_batch(fail)
    with clusters.batch_queue() as (_, client), pytest.raises(OSError, match="^no such table"):
        wc.monte_carlo(sea, executor=client, **STUDY)


def test_batches_behind_a_slow_one_outlive_the_cluster(sea, tmp_path, before_batch):
    path = tmp_path / "study.jsonl"
    expected = wc.monte_carlo(sea, **STUDY)
    released = threading.Event()
    before_batch(lambda row: row == 0 and released.wait(30))
    with clusters.batch_queue() as (local, client):
        local.scale(2)
        client.wait_for_workers(2)
        done = []

        def lose_scheduler(rows):
            done.append(rows)
            if len(done) == 10:
                local.sync(local.scheduler.close)

        with pytest.raises(ConnectionError, match="again resumes"):
            wc.monte_carlo(sea, executor=client, checkpoint=path, progress=lose_scheduler, **STUDY)
        released.set()
    assert len(saved_rows(path)) >= 10 and 0 not in saved_rows(path)
    # One thread takes larger batches, and still makes no row twice.
    assert_frame_equal(wc.monte_carlo(sea, checkpoint=path, **STUDY), expected, check_exact=True)
    assert saved_rows(path) == list(range(24))


@pytest.mark.parametrize("pool", ["workers", "executor", "dask"])
def test_an_interruption_keeps_all_that_has_finished(sea, tmp_path, before_batch, pool):
    path = tmp_path / "study.jsonl"
    begun = []

    def interrupt(_):
        time.sleep(0.5)  # in which the batches in flight finish
        raise KeyboardInterrupt

    def study(**sharing):
        with pytest.raises(KeyboardInterrupt):
            wc.monte_carlo(sea, checkpoint=path, progress=interrupt, **sharing, **STUDY)

    wc.monte_carlo(sea, **STUDY)
    before_batch(begun.append)
    if pool == "workers":
        study(workers=2)
    elif pool == "executor":
        with concurrent.futures.ThreadPoolExecutor(2) as executor:
            study(executor=executor)
    else:
        with clusters.batch_queue() as (_, client):
            study(executor=client)
    # On a busy machine, a few may still have been running or on their way.
    assert len(saved_rows(path)) >= max(2, len(begun) - 4)
    assert len(set(saved_rows(path))) == len(saved_rows(path))
