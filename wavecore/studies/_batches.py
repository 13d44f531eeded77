"""One batch of a Monte Carlo study, and the sharing out of batches."""

from __future__ import annotations

import collections
import concurrent.futures
import contextlib
import itertools
import os
import threading
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.studies._cluster import Cluster
from wavecore.studies._statistics import Statistics, Workspace
from wavecore.synthesis._record_backend import Realizations
from wavecore.synthesis._request import RecordRequest
from wavecore.synthesis._settings import RecordSettings

# A thread keeps its work space between batches: mapping fresh memory stalls the other threads too.
_spare = threading.local()
_LONGEST_KEPT = 2**20  # samples; a larger work space is not worth its memory between studies
_IN_FLIGHT = 3  # batches for each thread, so that none waits for its next
_RECOUNT_EVERY = 16  # batches between counts of the threads, as a cluster may grow


class Pool(Protocol):
    """An executor of concurrent.futures, or a dask Client."""

    def submit(self, function: Callable[[Batch], Array], batch: Batch, /) -> Any: ...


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


def _threads(pool: Pool) -> int:
    if isinstance(pool, Cluster):
        return max(pool.threads(), 1)
    # The executors of concurrent.futures have no public way to say.
    return getattr(pool, "_max_workers", None) or os.cpu_count() or 1


def _on_pool(batches: Iterable[Batch], pool: Pool) -> Generator[Finished, None, None]:
    waiting = iter(batches)
    in_flight: collections.deque[tuple[Batch, Any]] = collections.deque()
    try:
        for turn in itertools.count():
            if turn % _RECOUNT_EVERY == 0:
                most_in_flight = _IN_FLIGHT * _threads(pool)
            for batch in itertools.islice(waiting, max(most_in_flight - len(in_flight), 0)):
                in_flight.append((batch, pool.submit(run, batch)))
            if not in_flight:
                return
            oldest, future = in_flight[0]
            yield Finished(oldest.first_row, future.result())
            in_flight.popleft()
    finally:
        for _, future in in_flight:
            future.cancel()


def results(
    batches: Iterable[Batch], workers: int, executor: Pool | None
) -> Generator[Finished, None, None]:
    """Each batch in its turn, with a bounded number in flight. Closing it cancels those."""
    if executor is not None:
        is_dask_client = hasattr(executor, "scheduler_info")
        yield from _on_pool(batches, Cluster(executor) if is_dask_client else executor)
    elif workers > 1:
        with concurrent.futures.ThreadPoolExecutor(workers) as threads:
            yield from _on_pool(batches, threads)
    else:
        for batch in batches:
            yield Finished(batch.first_row, run(batch))
