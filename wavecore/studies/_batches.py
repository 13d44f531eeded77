"""One batch of a Monte Carlo study, and the sharing out of batches."""

from __future__ import annotations

import collections
import concurrent.futures
import contextlib
import itertools
import os
import threading
from collections.abc import Callable, Generator, Iterable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.studies._cluster import Cluster
from wavecore.studies._measure import Measure
from wavecore.synthesis._harmonic import Recipe
from wavecore.synthesis._maker import Maker

# A thread keeps its work space between batches: mapping fresh memory stalls the other threads too.
_spare = threading.local()
_LONGEST_KEPT = 2**20  # samples; a larger work space is not worth its memory between studies
_IN_FLIGHT = 3  # batches for each thread, so that none waits for its next
_RECOUNT_EVERY = 16  # batches between counts of the threads, as a cluster may grow


class Pool(Protocol):
    """An executor of concurrent.futures, or a dask Client."""

    def submit(self, function: Callable[[Batch], Array], batch: Batch, /) -> Any: ...


class Batch(NamedTuple):
    first_row: int
    recipe: Recipe
    realizations: Sequence[int]
    measure: Measure


def run(batch: Batch) -> Array:
    """The rows of figures of each realisation. This is what goes to a worker."""
    recipe, measure = batch.recipe, batch.measure
    maker, shape = Maker(recipe), (len(recipe.channels), recipe.n)
    channels, space = vars(_spare).pop("arrays", (np.empty(0), np.empty(0)))
    if (channels.shape, channels.dtype) != (shape, recipe.dtype):
        channels = checks.output(None, shape, recipe.dtype)
        space = np.empty((6, recipe.n // 2 + 1))
    table = np.empty((len(batch.realizations), measure.rows, len(measure.columns)))
    for rows, realization in zip(table, batch.realizations, strict=True):
        maker.make(realization, channels)
        measure.fill(channels, recipe.dt, maker.weight, space, rows)
    if channels.size <= _LONGEST_KEPT:
        _spare.arrays = channels, space
    return table.reshape(-1, table.shape[-1])


def _capacity(pool: Pool) -> int:
    if isinstance(pool, Cluster):
        return pool.threads()
    return getattr(pool, "_max_workers", None) or os.cpu_count() or 1


def results(
    batches: Iterable[Batch], workers: int, executor: Pool | None
) -> Generator[tuple[int, Array], None, None]:
    """The first row and the figures of each batch, with a bounded number in flight."""
    if executor is None and workers == 1:
        yield from ((batch.first_row, run(batch)) for batch in batches)
        return
    waiting, flying = iter(batches), collections.deque[tuple[int, Any]]()
    with contextlib.ExitStack() as stack:
        pool: Pool
        if executor is None:
            pool = stack.enter_context(concurrent.futures.ThreadPoolExecutor(workers))
        else:
            pool = Cluster(executor) if hasattr(executor, "scheduler_info") else executor
        stack.callback(lambda: [future.cancel() for _, future in flying])
        for turn in itertools.count():
            if turn % _RECOUNT_EVERY == 0:
                limit = _IN_FLIGHT * max(_capacity(pool), 1)
            for batch in itertools.islice(waiting, max(limit - len(flying), 0)):
                flying.append((batch.first_row, pool.submit(run, batch)))
            if not flying:
                return
            yield flying[0][0], flying[0][1].result()
            flying.popleft()
