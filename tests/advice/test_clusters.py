import time

import numpy as np
import pytest

import wavecore as wc
from tests.advice import advises, command_advises, warns_to
from tests.studies import clusters
from wavecore.studies import _cluster

pytestmark = pytest.mark.heavy
STUDY = {"duration": 64, "dt": 0.5, "seed": 1, "realizations": 24}


def slowly(record):
    time.sleep(0.02)
    return 0.0


@pytest.fixture
def crests(sea, monkeypatch):
    monkeypatch.setattr(_cluster, "_SILENCE", 0.1)
    monkeypatch.setattr(_cluster, "_RECOUNT", 0.1)
    monkeypatch.setattr(_cluster, "_FIRST_FETCH", 0.5)
    return wc.synthesize(sea, **STUDY).max(axis=1)


def study_with_a_gap(sea, seconds, **options):
    with clusters.batch_queue() as (local, client), warns_to("; still waiting"):
        gap = clusters.gap_between_jobs(local, seconds)
        study = STUDY | {"statistic": slowly, "executor": client, "progress": gap}
        return wc.monte_carlo(sea, **study, **options)


def test_more_patience_waits_out_a_gap(sea, crests):
    with advises("wait longer with patience="):
        study_with_a_gap(sea, None, patience=0.5)
    table = study_with_a_gap(sea, 1.5, patience=60)
    np.testing.assert_allclose(table["max_crest"], crests, rtol=1e-12)


def test_a_checkpoint_resumes_after_a_lost_cluster(sea, crests, tmp_path):
    path = tmp_path / "study.jsonl"
    with advises("to be able to resume, run it with checkpoint="):
        study_with_a_gap(sea, None, patience=0.5)
    with advises("running the same study again resumes"):
        study_with_a_gap(sea, None, patience=0.5, checkpoint=path)
    saved = path.read_text()
    table = wc.monte_carlo(sea, statistic=slowly, checkpoint=path, **STUDY)
    assert saved.count("\n") > 1 and path.read_text().startswith(saved)
    np.testing.assert_allclose(table["max_crest"], crests, rtol=1e-12)


def test_patience_goes_with_a_scheduler(cli):
    study = "montecarlo --hs 4 --tp 10 --seed 1 -n 24 --duration 64 --dt 0.5"
    with command_advises("goes with --scheduler") as lines:
        lines.append(cli.error(study, "--patience", "1h"))
    with clusters.cluster(1) as local:
        shared = cli.json(study, "--patience", "inf", "--scheduler", local.scheduler_address)
    assert shared == cli.json(study)
