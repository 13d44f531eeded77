"""Fill a study's rows, from a checkpoint where it can be trusted and otherwise by computing."""

from __future__ import annotations

import contextlib
from collections.abc import Callable

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array, PathLike
from wavecore.studies import _batches
from wavecore.studies._batches import Pool
from wavecore.studies._checkpoint import Checkpoint
from wavecore.studies._study import Study

# Rows that are made again even when the functions look the same, as these may read a file.
_SPOT_CHECKS = 3
_SAMPLE_CHECKS = 256  # the same for rows that have no digest, such as those of release 0.1.0
# How far another machine's rounding may move a figure, over the largest in its column.
_ROUNDING, _SINGLE_ROUNDING = 1e-9, 1e-4


def _spread(rows: Array, count: int) -> set[int]:
    """Up to `count` of the rows, from first to last."""
    return set(rows[np.linspace(0, rows.size - 1, min(count, rows.size)).round().astype(int)])


class _Rows:
    def __init__(self, study: Study, progress: Callable[[int], object] | None) -> None:
        self.study, self.progress = study, progress
        self.values = np.empty((study.rows, len(study.measure.columns)))
        self.done = np.zeros(study.rows, bool)
        self.stored = np.zeros(study.rows, bool)
        """Which rows the checkpoint has, whether or not they can be trusted."""
        self.tolerance = np.zeros(self.values.shape[1])

    def keep(self, first: int, batch: Array) -> None:
        rows = slice(first, first + len(batch))
        new = int(np.count_nonzero(~self.done[rows]))
        self.values[rows], self.done[rows] = batch, True
        if self.progress is not None:
            self.progress(new)

    def load(self, saved: Checkpoint) -> None:
        """Take the stored rows, but for those of functions that are known to have changed."""
        study, unvouched = self.study, np.zeros(self.study.rows, bool)
        for first, batch, functions in saved.batches(*self.values.shape):
            rows = slice(first, first + len(batch))
            self.values[rows], self.stored[rows] = batch, True
            if functions is None or functions == study.functions:
                unvouched[rows] = study.has_functions and functions is None
                self.keep(first, batch)
        known = np.nan_to_num(self.values[self.stored], posinf=0, neginf=0)
        largest = np.abs(known).max(axis=0, initial=0)
        recipe = study.recipes[0]
        single = recipe.dtype == np.float32 or recipe.order.order == 2
        self.tolerance = (_SINGLE_ROUNDING if single else _ROUNDING) * largest
        picks = _spread(np.flatnonzero(self.done), _SPOT_CHECKS)
        if (doubted := np.flatnonzero(unvouched)).size:
            # A changed threshold is likeliest to move the extremes of its column.
            figures = np.nan_to_num(self.values[doubted])
            picks |= {*doubted[figures.argmin(axis=0)], *doubted[figures.argmax(axis=0)]}
            picks |= _spread(doubted, _SAMPLE_CHECKS)
        for row in sorted(picks):
            again = study.batch_at(int(row))
            self.compare(saved, again.first_row, _batches.run(again))
        if doubted.size > _SAMPLE_CHECKS:
            checks.warn(
                f"{saved.path} does not record which functions made {doubted.size:,} of its rows; "
                f"{len(picks)} were made again and agree, and the rest are taken on trust"
            )

    def compare(self, saved: Checkpoint, first: int, batch: Array) -> None:
        """Refuse a checkpoint whose rows are not those that have just been computed."""
        rows = slice(first, first + len(batch))
        same = np.isclose(batch, self.values[rows], rtol=0, atol=self.tolerance, equal_nan=True)
        differs = ~same & self.stored[rows, None]
        if differs.any():
            row, column = np.argwhere(differs)[0]
            raise ValueError(
                f"{saved.path} was made with another response or statistic, or another combine: "
                f"{self.study.measure.columns[column]} in row {first + row} was "
                f"{self.values[first + row, column]:.9g} and is now {batch[row, column]:.9g}; "
                "name another file"
            )


def figures(
    study: Study,
    workers: int,
    executor: Pool | None,
    checkpoint: PathLike | None,
    progress: Callable[[int], object] | None,
) -> Array:
    """Every row's figures."""
    rows, threads = _Rows(study, progress), workers if executor is None else max(workers, 2)

    def compute(wanted: Array) -> contextlib.closing:
        batches = study.batches(wanted, threads)
        return contextlib.closing(_batches.results(batches, workers, executor))

    if checkpoint is None:
        with compute(~rows.done) as finished:
            for first, batch in finished:
                rows.keep(first, batch)
        return rows.values
    with contextlib.closing(Checkpoint(checkpoint, study.settings())) as saved:
        rows.load(saved)
        # Rows from functions that look different are all checked before anything is written.
        checked = []
        with compute(rows.stored & ~rows.done) as finished:
            for first, batch in finished:
                rows.compare(saved, first, batch)
                rows.keep(first, batch)
                checked.append((first, batch))
        for first, batch in checked:
            saved.append(first, batch, study.functions)
        with compute(~rows.done) as finished:
            for first, batch in finished:
                saved.append(first, batch, study.functions)
                rows.keep(first, batch)
    return rows.values
