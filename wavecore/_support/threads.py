"""Run serial, GIL-free work on a thread pool that lives for one call, so a fork is safe."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from wavecore._support import checks

_MOST_WORKERS = 1024  # A larger number is surely a slip.


def needed(count: int, workers: int) -> int:
    """How many of the workers have anything to do."""
    return min(checks.integer("workers", workers, 1, _MOST_WORKERS), count)


def share(work: Callable[[range], None], count: int, workers: int) -> None:
    """Call `work` on slices of range(count), one slice for each worker."""
    workers = needed(count, workers)
    if workers <= 1:
        work(range(count))
        return
    slices = [range(count * i // workers, count * (i + 1) // workers) for i in range(workers)]
    with ThreadPoolExecutor(workers - 1) as pool:
        others = [pool.submit(work, part) for part in slices[1:]]
        work(slices[0])  # The calling thread is one of the workers.
        for future in others:
            future.result()  # It raises whatever the work raised.
