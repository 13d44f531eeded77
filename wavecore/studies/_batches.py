"""One batch of a Monte Carlo study, and the sharing out of batches."""

from __future__ import annotations

import collections
import concurrent.futures
import contextlib
import itertools
import os
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from typing import Any, NamedTuple, Protocol

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.studies._cluster import Cluster, is_client
from wavecore.studies._statistics import Statistics, Workspace
from wavecore.synthesis._record_backend import Realizations
from wavecore.synthesis._request import RecordRequest
from wavecore.synthesis._settings import RecordSettings

# A thread keeps its work space between batches: mapping fresh memory stalls the other threads too.
_spare = threading.local()
_LONGEST_KEPT = 2**20  # samples; a larger work space is not worth its memory between studies
_IN_FLIGHT = 3  # batches for each thread, so that none waits for its next


class Pool(Protocol):
    """An executor of concurrent.futures, or a dask Client."""

    def submit(self, function: Callable[[Batch], Finished], batch: Batch, /) -> Any: ...


class Batch(NamedTuple):
    """Some realisations of one sea state. This is what goes to a worker."""

    first_row: int
    request: RecordRequest
    realizations: Sequence[int]
    statistics: Statistics

    @property
    def rows(self) -> slice:
        """Its rows of the study's table."""
        count = len(self.realizations) * self.statistics.rows
        return slice(self.first_row, self.first_row + count)

    def parts(self, wanted: Array) -> Iterator[Batch]:
        """Its runs of realisations that hold any of the table's `wanted` rows."""
        rows_each = self.statistics.rows
        is_wanted = wanted[self.rows].reshape(-1, rows_each).any(axis=1)
        edges = np.flatnonzero(np.diff(is_wanted, prepend=False, append=False))
        for start, stop in edges.reshape(-1, 2).tolist():
            yield self._replace(
                first_row=self.first_row + start * rows_each,
                realizations=self.realizations[start:stop],
            )


class Finished(NamedTuple):
    first_row: int
    values: Array
    """(rows, columns)"""

    @property
    def rows(self) -> slice:
        return slice(self.first_row, self.first_row + len(self.values))


@contextlib.contextmanager
def _room(settings: RecordSettings) -> Iterator[tuple[Array, Workspace]]:
    """An array for one realisation's channels, and a workspace to analyse them."""
    shape = (len(settings.channels), settings.samples)
    # It is taken away while in use, as a user's statistic may run a study of its own.
    channels, workspace = vars(_spare).pop("room", (None, None))
    if channels is None or channels.shape != shape or channels.dtype != settings.dtype:
        channels = checks.output(None, shape, settings.dtype)
        workspace = Workspace.for_record(settings.samples)
    yield channels, workspace
    if channels.size <= _LONGEST_KEPT:
        _spare.room = channels, workspace


def run(batch: Batch) -> Array:
    """The batch's rows of statistics."""
    settings = batch.request.settings
    statistics = batch.statistics
    realizations = Realizations(batch.request)
    table = np.empty((len(batch.realizations), statistics.rows, len(statistics.columns)))
    with _room(settings) as (channels, workspace):
        for rows, realization in zip(table, batch.realizations, strict=True):
            weight = realizations.make(realization, channels)
            statistics.fill(channels, settings.dt, weight, workspace, rows)
    return table.reshape(-1, table.shape[-1])


def _numbered(batch: Batch) -> Finished:
    return Finished(batch.first_row, run(batch))


class _OnExecutor:
    """Batches in flight on an executor of concurrent.futures."""

    def __init__(self, executor: Pool) -> None:
        self._executor = executor
        self._futures: collections.deque[Any] = collections.deque()

    def __len__(self) -> int:
        return len(self._futures)

    def room(self) -> int:
        # The executors of concurrent.futures have no public way to say.
        threads = getattr(self._executor, "_max_workers", None) or os.cpu_count() or 1
        return _IN_FLIGHT * threads - len(self._futures)

    def submit(self, batch: Batch) -> None:
        self._futures.append(self._executor.submit(_numbered, batch))

    def finished(self) -> list[Finished]:
        """The oldest, so that a checkpoint's lines do not depend on the threads' timing."""
        result = self._futures[0].result()
        self._futures.popleft()
        return [result]

    def abandon(self) -> list[Finished]:
        """Cancel what has not begun, and give what is done."""
        begun = [future for future in self._futures if not future.cancel()]
        done = [future for future in begun if isinstance(future, Future) and future.done()]
        return [future.result() for future in done if future.exception() is None]


class _OnThreads(_OnExecutor):
    """The same on threads of our own, which have to be waited for in any case."""

    def __init__(self, workers: int) -> None:
        self._threads = concurrent.futures.ThreadPoolExecutor(workers)
        super().__init__(self._threads)

    def abandon(self) -> list[Finished]:
        self._threads.shutdown(cancel_futures=True)
        return super().abandon()


Keep = Callable[[Finished], object]


def _share_out(
    batches: Iterator[Batch], in_flight: _OnExecutor | Cluster, keep: Keep, rescue: Keep | None
) -> None:
    arrived: collections.deque[Finished] = collections.deque()
    try:
        while True:
            for batch in itertools.islice(batches, in_flight.room()):
                in_flight.submit(batch)
            if not in_flight:
                return
            arrived.extend(in_flight.finished())
            while arrived:
                keep(arrived[0])
                arrived.popleft()
    finally:
        try:
            arrived.extend(in_flight.abandon())
        finally:  # The user may interrupt that too.
            # What stopped the work matters more than a disk that is still full.
            with contextlib.suppress(OSError):
                while arrived and rescue is not None:
                    rescue(arrived.popleft())


class Sharing(NamedTuple):
    """Who does a study's work."""

    workers: int
    executor: Pool | None
    patience: float | None
    """How long a dask cluster may be without a worker, in s."""

    def compute(
        self, batches: Callable[[int], Iterator[Batch]], keep: Keep, rescue: Keep | None = None
    ) -> None:
        """Hand each batch to `keep` when it is done, with a bounded number in flight.

        `batches` gives them in a size that suits a number of threads. If anything stops the work,
        `rescue` is given those that had finished and were not yet kept.
        """
        if is_client(self.executor):
            cluster = Cluster(self.executor, _numbered, self.patience)
            _share_out(batches(cluster.expected_threads()), cluster, keep, rescue)
        elif self.executor is not None:
            # Any number of threads above 1 keeps the batches small.
            _share_out(batches(2), _OnExecutor(self.executor), keep, rescue)
        elif self.workers > 1:
            _share_out(batches(self.workers), _OnThreads(self.workers), keep, rescue)
        else:
            for batch in batches(1):
                keep(_numbered(batch))
