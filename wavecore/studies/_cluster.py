"""Work on a dask cluster, whose workers come and go. It is never waited for in silence."""

from __future__ import annotations

import asyncio
import concurrent.futures
import contextlib
import math
import time
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from wavecore._support import checks
from wavecore._support.checks import WaveWarning

PATIENCE = 3600.0  # s that workers which have left are waited for, unless the user says
_SILENCE = 10.0  # s without a worker that need no word: dask restarts one in less
_REPLY = 20.0  # s in which a living scheduler answers
_RECOUNT = 1.0  # s between counts of the workers
_FIRST_FETCH = 2.0  # s allowed for fetching results, at first
_SHORTEST_PAUSE = 0.002  # s between looks at the tasks, while they finish quickly
_LONGEST_PAUSE = 0.1

# An adaptive cluster asks for a thread for each 5 s of work that its scheduler can see, which is
# 100 batches. It grows only while well over that many are in flight for each thread that it has.
_TASKS_A_THREAD = 256
_TASKS = 4096  # however few the threads
_MOST_BYTES = 2**28  # of tasks on the scheduler, as each carries its responses' tables
_FEWEST_TASKS_A_THREAD = 3  # however large they are, so that no thread waits for its next
_SUBMITTED_AT_ONCE = 128  # so that results are fetched while a long queue is being filled
_THREADS_TO_COME = 16  # that the batches are sized for, on a cluster that grows

_NO_SCHEDULER = "the connection to the dask scheduler was lost"
_FAILED = "error", "cancelled"
_CANCELLED = concurrent.futures.CancelledError, asyncio.CancelledError


class ClusterLost(ConnectionError):
    """The scheduler or all the workers have gone."""


class WaitingForWorkers(WaveWarning):
    """Of use only while the wait lasts, so the command does not hold it back."""


@contextlib.contextmanager
def _talking() -> Iterator[None]:
    """Any failure of a call to the scheduler, which runs no code of ours or of the user's."""
    try:
        yield
    except (OSError, RuntimeError, AttributeError, *_CANCELLED) as error:
        raise ClusterLost(_NO_SCHEDULER) from error


def is_client(executor: object) -> bool:
    return hasattr(executor, "scheduler_info")


class _Workers:
    """Counts a cluster's threads, and times the gaps in which it has none."""

    def __init__(self, client: Any, patience: float | None) -> None:
        self._client = client
        self._patience = patience
        self._threads = 0
        self._counted_at = -math.inf
        self._had_any = False
        self._gap_began: float | None = None
        self._gap_is_announced = False

    @property
    def are_adaptive(self) -> bool:
        # dask has no public way to say.
        adaptive = getattr(self._client.cluster, "_adaptive", None)
        return adaptive is not None and getattr(adaptive, "state", None) != "stopped"

    def require_scheduler(self) -> None:
        if self._client.status != "running":
            raise ClusterLost(_NO_SCHEDULER)

    def threads(self) -> int:
        self.require_scheduler()
        if self._threads and time.monotonic() - self._counted_at < _RECOUNT:
            return self._threads
        with _talking():
            self._threads = sum(self._client.nthreads(callback_timeout=_REPLY).values())
        self._counted_at = time.monotonic()
        if self._threads:
            self._had_any = True
            self._gap_began = None
            self._gap_is_announced = False
        return self._threads

    def _longest_gap(self) -> float:
        if self._patience is not None:
            return self._patience
        # A cluster that is starting, or that asks for workers itself, has not died.
        return PATIENCE if self._had_any and not self.are_adaptive else math.inf

    def watch(self) -> None:
        """Say once in each gap that it is being waited out, and give up on one that is too long."""
        if self.threads():
            return
        if self._gap_began is None:
            self._gap_began = time.monotonic()
        gap = time.monotonic() - self._gap_began
        longest = self._longest_gap()
        if gap >= longest:
            raise ClusterLost(
                f"the dask cluster has had no worker for {longest:g} s; wait longer with patience="
            )
        silence = _SILENCE if self._patience is None else min(_SILENCE, self._patience / 4)
        if gap >= silence and not self._gap_is_announced:
            self._gap_is_announced = True
            # The time of day also keeps Python from hiding a later gap's warning as a repeat.
            since = time.strftime("%H:%M:%S", time.localtime(time.time() - gap))
            limit = "" if longest == math.inf else f" for up to {longest:g} s in all"
            checks.warn(
                f"the dask cluster has had no worker since {since}; still waiting{limit}",
                WaitingForWorkers,
            )


class _Task(NamedTuple):
    argument: Any
    fetched_before: int
    """How many results had been fetched when it was submitted."""


class Cluster:
    """Calls of one function that are in flight on a dask Client."""

    def __init__(self, client: Any, function: Callable[[Any], Any], patience: float | None) -> None:
        self._client = client
        self._function = function
        self._workers = _Workers(client, patience)
        self._tasks: dict[Any, _Task] = {}  # by future
        self._task_bytes = 0
        self._fetched = 0
        self._fetched_at = time.monotonic()
        self._fetch_time = _FIRST_FETCH

    def __len__(self) -> int:
        return len(self._tasks)

    def expected_threads(self) -> int:
        to_come = _THREADS_TO_COME if self._workers.are_adaptive else 2
        return max(self._workers.threads(), to_come)

    def room(self) -> int:
        """How many calls to submit now."""
        if not self._task_bytes:
            return 1
        threads = max(self._workers.threads(), 1)
        enough_to_grow = max(_TASKS, _TASKS_A_THREAD * threads)
        affordable = max(_MOST_BYTES // self._task_bytes, _FEWEST_TASKS_A_THREAD * threads)
        free = min(enough_to_grow, affordable) - len(self._tasks)
        return min(max(free, 0), _SUBMITTED_AT_ONCE)

    def submit(self, argument: Any) -> None:
        from distributed.protocol import pickle

        self._workers.require_scheduler()
        # dask would otherwise hash each call, and merge those that look the same.
        future = self._client.submit(self._function, argument, pure=False)
        self._tasks[future] = _Task(argument, self._fetched)
        self._task_bytes = self._task_bytes or len(pickle.dumps(argument))

    def finished(self) -> list[Any]:
        """The results that are ready, in any order, after a short wait if there are none.

        They are fetched at once, since a result that lies on a worker leaves with it.
        """
        for future in [future for future in self._tasks if future.status in _FAILED]:
            self._settle_failure(future)
        results = self._fetch()
        if results:
            return results
        self._workers.watch()
        idle = time.monotonic() - self._fetched_at
        time.sleep(min(_SHORTEST_PAUSE + idle / 10, _LONGEST_PAUSE))
        return []

    def abandon(self) -> list[Any]:
        """Drop the work in flight, and give the results that can still be had."""
        try:
            return self._fetch()
        except ClusterLost:
            return []
        finally:
            for future in list(self._tasks):
                self._forget(future)

    def _forget(self, future: Any) -> None:
        del self._tasks[future]
        future.release()

    def _fetch(self) -> list[Any]:
        ready = [future for future in self._tasks if future.status == "finished"]
        if not ready:
            return []

        async def gather() -> Any:  # Only this form of the call can be given a time limit.
            return await self._client.gather(ready)

        self._workers.require_scheduler()
        with _talking():
            try:
                results: list[Any] = self._client.sync(gather, callback_timeout=self._fetch_time)
            except TimeoutError:
                # Either a worker has just left with its results, or the link is slow.
                if all(future.status == "finished" for future in ready):
                    self._fetch_time *= 2
                return []
        for future in ready:
            self._forget(future)
        self._fetched += len(results)
        self._fetched_at = time.monotonic()
        return results

    def _settle_failure(self, future: Any) -> None:
        """Raise the error of a task that failed, unless it only had bad luck with its workers."""
        from distributed import KilledWorker

        if future.status == "cancelled":
            raise ClusterLost("the dask scheduler was lost, or cancelled a batch")
        try:
            future.result()
        except KilledWorker:
            # dask blames a task for each worker that ends while holding it, as a queue's jobs do.
            task = self._tasks[future]
            if self._fetched == task.fetched_before:
                raise ClusterLost("dask workers died, one after another, on one batch") from None
            self._forget(future)
            self.submit(task.argument)
