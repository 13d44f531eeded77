"""Correct a theoretical filter with the target's own record."""

from __future__ import annotations

import numpy as np

from wavecore._support.types import Array
from wavecore.prediction._design import Design
from wavecore.prediction._history import History

_FOLDS = 5
_PENALTIES = 10.0 ** np.arange(-6.0, 2.0)
_MOST_ROWS, _MOST_MARCHED = 40_000, 8000  # forecasts to learn from, at order 1 and at order 3


def learn(design: Design, records: Array, observed: Array) -> None:
    """Ridge regression from the theory's weights towards the targets' centred records.

    Each fifth of the record is forecast by weights learned on the rest. Those errors choose the
    penalty (an infinite one leaves the theory alone) and become the design's expected error.
    """
    from scipy.linalg import cho_factor, cho_solve

    theory, rows, n = design.ladder()[-1].weights, design.setup.rows, observed.shape[1]
    first, stop = design.edges[-1] - 1, n - design.setup.leads + 1
    stride = -(-(stop - first) // (_MOST_ROWS if design.steep is None else _MOST_MARCHED))
    size = theory.shape[1]
    gram, moment = np.zeros((_FOLDS, size, size)), np.zeros((_FOLDS, size, rows))
    squares, count = np.zeros(rows), 0
    ahead = np.lib.stride_tricks.sliding_window_view(observed.T, design.setup.leads, axis=0)
    history = History(design.edges, design.sensors, n + 1)
    for start, features in history.take(records[:, :stop], np.zeros(size)):
        columns = np.arange(start, start + len(features))
        folds = np.where(columns % stride, -1, (columns - first) * _FOLDS // (stop - first))
        for fold in np.unique(folds[folds >= 0]):
            x = features[folds == fold]
            residual = ahead[columns[folds == fold]].reshape(len(x), rows)
            for left, raw in zip(residual, x @ theory.T, strict=True):
                if design.steep is not None:
                    design.steep.correct(raw, raw[:rows])
                left -= raw[:rows]
            gram[fold] += x.T @ x
            moment[fold] += x.T @ residual
            squares += (residual**2).sum(axis=0)
            count += len(x)
    all_gram, all_moment = gram.sum(axis=0), moment.sum(axis=0)
    units = np.resize(np.diagonal(design.stored()[0][..., 0])[: design.sensors], size)
    ridge = np.diag(units * np.mean(np.diag(all_gram) / units))

    def correction(xx: Array, xy: Array, penalty: float) -> Array:
        return cho_solve(cho_factor(xx + penalty * ridge, overwrite_a=True), xy)

    best, weights, least = 1.0, theory, squares
    for penalty in _PENALTIES:
        held_out = squares.copy()
        for xx, xy in zip(gram, moment, strict=True):
            change = correction(all_gram - xx, all_moment - xy, penalty)
            held_out += np.einsum("fl,fl->l", change, xx @ change - 2 * xy)
        if (ratio := float(np.mean(held_out / (squares + 1e-300)))) < best:
            best, least = ratio, held_out
            weights = theory.copy()
            weights[:rows] += correction(all_gram, all_moment, penalty).T
    design.adopt(weights, np.maximum(least, 0) / count)
