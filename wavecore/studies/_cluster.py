"""A dask Client as an executor that says when its cluster is lost, and never waits in silence."""

from __future__ import annotations

import asyncio
import concurrent.futures
import contextlib
import time
from collections.abc import Callable, Iterator
from typing import Any

from wavecore._support import checks

_POLL = 1.0  # s between looks at a cluster whose task is late
PATIENCE = 20.0  # s without a worker: long enough for dask to restart one
_NO_SCHEDULER = "the connection to the dask scheduler was lost"
_CANCELLED = concurrent.futures.CancelledError, asyncio.CancelledError


class ClusterLost(ConnectionError):
    """The scheduler or all the workers have gone."""


@contextlib.contextmanager
def _talking() -> Iterator[None]:
    """Any failure of a call to the scheduler, which runs no code of ours or of the user's."""
    try:
        yield
    except (OSError, RuntimeError, AttributeError, *_CANCELLED) as error:
        raise ClusterLost(_NO_SCHEDULER) from error


class Cluster:
    def __init__(self, client: Any) -> None:
        self.client = client
        self.had_workers = False
        self.warned = False

    def _require_scheduler(self) -> None:
        if self.client.status != "running":
            raise ClusterLost(_NO_SCHEDULER)

    def threads(self) -> int:
        self._require_scheduler()
        with _talking():
            count: int = sum(self.client.nthreads(callback_timeout=PATIENCE).values())
        self.had_workers |= count > 0
        return count

    def submit(self, function: Callable[[Any], Any], argument: Any, /) -> Task:
        self._require_scheduler()
        # dask would otherwise hash each call, and merge those that look the same.
        return Task(self, self.client.submit(function, argument, pure=False))

    def deserted(self) -> None:
        """A cluster is waited for while it starts or scales up, but not once it has died."""
        adaptive = getattr(self.client.cluster, "_adaptive", None) is not None
        if self.had_workers and not adaptive:
            raise ClusterLost(f"the dask cluster has had no worker for {PATIENCE:g} s")
        if not self.warned:
            self.warned = True
            checks.warn(f"the dask cluster has had no worker for {PATIENCE:g} s; still waiting")


class Task:
    def __init__(self, cluster: Cluster, future: Any) -> None:
        self.cluster = cluster
        self.future = future

    def result(self) -> Any:
        from distributed import KilledWorker

        last_had_a_worker = time.monotonic()
        while True:
            try:
                return self.future.result(timeout=_POLL)
            except KilledWorker:
                raise ClusterLost("dask workers died, one after another, on one batch") from None
            except _CANCELLED:
                raise ClusterLost("the dask scheduler was lost, or cancelled a batch") from None
            except OSError:  # This includes a time-out.
                if self.future.status == "error":
                    self.future.result()  # It is the user's function that failed.
            if self.cluster.threads():
                last_had_a_worker = time.monotonic()
            elif time.monotonic() - last_had_a_worker > PATIENCE:
                self.cluster.deserted()

    def cancel(self) -> None:
        with contextlib.suppress(ClusterLost), _talking():
            if self.cluster.client.status == "running":
                self.future.cancel()
