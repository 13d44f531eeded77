"""One batch of a Monte Carlo study, and the sharing out of batches."""

from __future__ import annotations

import collections
import concurrent.futures
import itertools
import math
import os
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from wavecore._kernels import crossings
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.synthesis._harmonic import Maker, Recipe

Statistic = Callable[[Array], Any]

# A thread keeps its work space between batches: mapping fresh memory stalls the other threads too.
_spare = threading.local()
_LONGEST_KEPT = 2**20  # samples; a larger work space is not worth its memory between studies
_IN_FLIGHT = 3  # batches for each thread, so that none waits for its next
_RECOUNT_EVERY = 16  # batches between counts of the threads, as a cluster may grow


class Batch(NamedTuple):
    first_row: int
    recipe: Recipe
    realizations: Sequence[int]
    statistic: Statistic | None
    names: tuple[str, ...]


def measure(statistic: Statistic, record: Array) -> dict[str, float]:
    """The user's figures for a record, by name."""
    result = statistic(record)
    named = result if isinstance(result, Mapping) else {"statistic": result}
    try:
        return {str(name): float(np.asarray(value).item()) for name, value in named.items()}
    except (TypeError, ValueError):
        raise TypeError(
            f"statistic must return a number or a dict of numbers, got {checks.show(result)}"
        ) from None


def run(batch: Batch) -> Array:
    """A row of figures for each realisation. This is what goes to a worker."""
    recipe, built_in = batch.recipe, len(crossings.FIGURES)
    maker = Maker(recipe)
    record, waves = vars(_spare).pop("arrays", (np.empty(0), np.empty(0)))
    if (record.size, record.dtype) != (recipe.n, recipe.dtype):
        record, waves = np.empty((1, recipe.n), recipe.dtype), np.empty((4, recipe.n // 2 + 1))
    table = np.empty((len(batch.realizations), built_in + len(batch.names)))
    for row, realization in zip(table, batch.realizations, strict=True):
        maker.make(realization, record)
        row[0] = 4 * math.sqrt(crossings.mean_and_variance(record[0])[1])
        crossings.analyse(record[0], recipe.dt, waves, row)
        if batch.statistic is not None:
            figures = measure(batch.statistic, record[0])
            if set(figures) != set(batch.names):
                raise ValueError(
                    f"statistic returned {list(figures)} for realisation {realization}, "
                    f"but {list(batch.names)} for the first"
                )
            row[built_in:] = [figures[name] for name in batch.names]
    if recipe.n <= _LONGEST_KEPT:
        _spare.arrays = record, waves
    return table


def _is_dask(executor: Any) -> bool:
    return hasattr(executor, "scheduler_info")


def _capacity(executor: Any) -> int:
    if _is_dask(executor):
        return sum(executor.nthreads().values())
    return getattr(executor, "_max_workers", None) or os.cpu_count() or 1


def results(batches: Iterable[Batch], workers: int, executor: Any) -> Iterator[tuple[int, Array]]:
    """The first row and the figures of each batch, with a bounded number in flight."""
    if executor is None and workers == 1:
        yield from ((batch.first_row, run(batch)) for batch in batches)
        return
    pool = concurrent.futures.ThreadPoolExecutor(workers) if executor is None else executor
    # dask would otherwise hash each call, and merge those that look the same.
    options = {"pure": False} if _is_dask(pool) else {}
    waiting, flying = iter(batches), collections.deque[tuple[int, Any]]()
    try:
        for turn in itertools.count():
            if turn % _RECOUNT_EVERY == 0:
                limit = _IN_FLIGHT * max(_capacity(pool), 1)
            for batch in itertools.islice(waiting, max(limit - len(flying), 0)):
                flying.append((batch.first_row, pool.submit(run, batch, **options)))
            if not flying:
                return
            yield flying[0][0], flying[0][1].result()
            flying.popleft()
    finally:
        for _, future in flying:
            future.cancel()
        if executor is None:
            pool.shutdown()
