"""Runs of samples, and the bridging of short gaps between them."""

from __future__ import annotations

import numpy as np

from wavecore._support.types import Array


def runs(flags: Array) -> Array:
    """The start and the stop of each run of true values."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def straight(x: Array) -> Array:
    """The record with a straight line across every gap."""
    missing = np.isnan(x)
    if not missing.any():
        return x
    known, filled = np.flatnonzero(~missing), x.copy()
    filled[missing] = np.interp(np.flatnonzero(missing), known, x[known])
    return filled


def bridged(x: Array, longest: int) -> Array:
    """The record with a cubic across each gap of up to `longest` samples.

    Its outer points lie half a gap away, and not next to the inner ones, so that it does not
    magnify noise.
    """
    known, holes = np.flatnonzero(~np.isnan(x)), np.flatnonzero(np.isnan(x))
    after = np.searchsorted(known, holes)
    short = np.r_[np.inf, np.diff(known) - 1, np.inf][after] <= longest
    if not short.any():
        return x
    holes, left, right = holes[short], known[after[short] - 1], known[after[short]]
    reach = (right - left) // 2
    far_left = known[np.maximum(np.searchsorted(known, left - reach, side="right") - 1, 0)]
    far_right = known[np.minimum(np.searchsorted(known, right + reach), known.size - 1)]
    filled = x.copy()
    filled[holes] = x[left] + (x[right] - x[left]) * (holes - left) / (right - left)
    curved = (far_left < left) & (right < far_right)
    nodes, at = np.array([far_left, left, right, far_right])[:, curved], holes[curved]
    filled[at] = 0.0
    for i, node in enumerate(nodes):
        others = np.delete(nodes, i, axis=0)
        filled[at] += x[node] * np.prod((at - others) / (node - others), axis=0)
    return filled
