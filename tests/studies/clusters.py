"""Dask clusters on loopback, whose workers are threads of this process."""

import contextlib
import threading

import pytest


@contextlib.contextmanager
def cluster(workers):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=False,
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as local:
        try:
            yield local
        finally:
            close(local)


def close(local):
    """Without the 30 s for which dask would try to reach a scheduler that a test has ended."""
    import dask

    with dask.config.set({"distributed.comm.timeouts.connect": "1s"}):
        local.close()


@contextlib.contextmanager
def batch_queue():
    """A cluster of one job, and a client that knows only its address, as `--scheduler` does."""
    distributed = pytest.importorskip("distributed")
    with cluster(1) as local, distributed.Client(local.scheduler_address, timeout=5) as client:
        yield local, client


def end_job(local):
    local.scale(0)
    local.sync(local._correct_state)


def gap_between_jobs(local, seconds=None):
    """A `progress` that ends the job at its first call, and starts the next so much later."""
    calls = []

    def progress(rows):
        calls.append(rows)
        if len(calls) == 1:
            end_job(local)
            if seconds is not None:
                threading.Timer(seconds, local.scale, [1]).start()

    return progress
