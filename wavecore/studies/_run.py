"""Fill a study's rows, from a checkpoint where it can be trusted and otherwise by computing."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array, PathLike
from wavecore.studies import _batches
from wavecore.studies._batches import Batch, Finished, Sharing
from wavecore.studies._checkpoint import Checkpoint, predates_turning_tables
from wavecore.studies._study import Study

# Rows that are made again even when the functions look the same, as these may read a file.
_SPOT_CHECKS = 3
_SAMPLE_CHECKS = 256  # the same for rows that have no digest, such as those of release 0.1.0
# How far another machine's rounding may move a statistic, over the largest in its column.
_ROUNDING = 1e-9
_SINGLE_ROUNDING = 1e-4

Progress = Callable[[int], object]


def _evenly_spread(rows: Array, count: int) -> set[int]:
    """Up to `count` of the rows, from first to last."""
    places = np.linspace(0, rows.size - 1, min(count, rows.size)).round().astype(int)
    return set(rows[places].tolist())


class _Rows:
    """The table's values, as they are filled."""

    def __init__(self, study: Study, progress: Progress | None) -> None:
        self.progress = progress
        self.values = np.empty((study.rows, len(study.statistics.columns)))
        self.done = np.zeros(study.rows, bool)

    def keep(self, finished: Finished) -> None:
        newly_done = int(np.count_nonzero(~self.done[finished.rows]))
        self.values[finished.rows] = finished.values
        self.done[finished.rows] = True
        if self.progress is not None:
            self.progress(newly_done)


class _StoredRows:
    """A checkpoint's rows, which count as done unless their functions are known to have changed."""

    def __init__(self, checkpoint: Checkpoint, study: Study, rows: _Rows) -> None:
        self.path = checkpoint.path
        self.study = study
        self.rows = rows
        self.stored = np.zeros(study.rows, bool)
        self.without_digest = np.zeros(study.rows, bool)
        for first_row, values, digest in checkpoint.batches(*rows.values.shape):
            batch = Finished(first_row, values)
            rows.values[batch.rows] = values
            self.stored[batch.rows] = True
            if digest is None or digest == study.digest:
                self.without_digest[batch.rows] = digest is None and study.has_functions
                rows.keep(batch)
        self.tolerance = self._tolerance()

    def _tolerance(self) -> Array:
        settings = self.study.settings
        # The second order may work in single precision whatever the records' own.
        single = settings.dtype == np.float32 or settings.order.order == 2
        finite = np.nan_to_num(self.rows.values[self.stored], posinf=0, neginf=0)
        largest: Array = np.abs(finite).max(axis=0, initial=0)
        return (_SINGLE_ROUNDING if single else _ROUNDING) * largest

    def spot_check(self) -> None:
        """Make some of the rows that count as done again."""
        chosen = _evenly_spread(np.flatnonzero(self.rows.done), _SPOT_CHECKS)
        doubted = np.flatnonzero(self.without_digest)
        if doubted.size:
            # A changed threshold is likeliest to move the extremes of its column.
            values = np.nan_to_num(self.rows.values[doubted])
            chosen.update(doubted[values.argmin(axis=0)].tolist())
            chosen.update(doubted[values.argmax(axis=0)].tolist())
            chosen.update(_evenly_spread(doubted, _SAMPLE_CHECKS))
        for row in sorted(chosen):
            batch = self.study.batch_at(row)
            self.require_same(Finished(batch.first_row, _batches.run(batch)))
        if doubted.size > _SAMPLE_CHECKS:
            checks.warn(
                f"{self.path} does not record which functions made {doubted.size:,} of its rows; "
                f"{len(chosen)} were made again and agree, and the rest are taken on trust"
            )

    def require_same(self, fresh: Finished) -> None:
        """Refuse a checkpoint whose rows are not those that have just been computed."""
        old = self.rows.values[fresh.rows]
        same = np.isclose(fresh.values, old, rtol=0, atol=self.tolerance, equal_nan=True)
        differs = ~same & self.stored[fresh.rows, None]
        if differs.any():
            row, column = np.argwhere(differs)[0]
            raise self._refusal(
                f"{self.study.statistics.columns[column]} in row {fresh.first_row + row} was "
                f"{old[row, column]:.9g} and is now {fresh.values[row, column]:.9g}"
            )

    def _refusal(self, difference: str) -> ValueError:
        if predates_turning_tables(self.path) and self.study.has_turning_table():
            return ValueError(
                f"{self.path} was begun by wavecore 0.2.0 or earlier, which joined a response's "
                "table by straight lines and so lost amplitude where its phase turns: "
                f"{difference}; it was left untouched, so name another file to start afresh"
            )
        return ValueError(
            f"{self.path} was made with another response or statistic, or another combine: "
            f"{difference}; name another file"
        )


def _batches_of(study: Study, wanted: Array) -> Callable[[int], Iterator[Batch]]:
    def sized_for(threads: int) -> Iterator[Batch]:
        for batch in study.batches(wanted, threads):
            # An earlier run's batches may have had another size, and finished in any order.
            yield from [batch] if wanted[batch.rows].all() else batch.parts(wanted)

    return sized_for


def compute(
    study: Study, sharing: Sharing, checkpoint: PathLike | None, progress: Progress | None
) -> Array:
    """Every row's statistics."""
    rows = _Rows(study, progress)
    if checkpoint is None:
        sharing.compute(_batches_of(study, ~rows.done), rows.keep)
        return rows.values

    with contextlib.closing(Checkpoint(checkpoint, study.identity())) as saved:
        stored = _StoredRows(saved, study, rows)
        stored.spot_check()
        confirmed = []

        def confirm(finished: Finished) -> None:
            stored.require_same(finished)
            rows.keep(finished)
            confirmed.append(finished)

        def save(finished: Finished) -> None:
            saved.append(finished.first_row, finished.values, study.digest)

        def save_and_keep(finished: Finished) -> None:
            save(finished)
            rows.keep(finished)

        def rescue(finished: Finished) -> None:
            if not rows.done[finished.rows].all():
                save(finished)

        # Rows from functions that look different are all checked before anything is written.
        sharing.compute(_batches_of(study, stored.stored & ~rows.done), confirm)
        for finished in confirmed:
            save(finished)
        sharing.compute(_batches_of(study, ~rows.done), save_and_keep, rescue)
    return rows.values
