"""Whittaker's smoother: a low-pass filter that copes with gaps and with a record's ends.

The smooth series z minimises Σ w (x - z)² + λ Σ (Δ⁴z)², so it solves the banded system
(W + λ DᵀD) z = W x, where D takes fourth differences. With even weights its gain at f cycles a
step is 1/(1 + λ (2 sin πf)⁸), which is near 1/(1 + (f/cutoff)⁸) for λ = (2 sin π·cutoff)⁻⁸.
"""

from __future__ import annotations

import itertools
import math

import numpy as np

from wavecore._support.types import Array
from wavecore.analysis._gaps import bridged_by_lines

_FOURTH_DIFFERENCE = np.array([1.0, -4, 6, -4, 1])
_NODES_PER_CYCLE = 20  # of the cut-off; straight lines between so many follow it closely
_FEWEST_NODES = 16  # so that a short record has enough for its differences

# These keep the equations well conditioned.
_STIFFEST = 1e9
_FAINTEST_WEIGHT = 1e-6


def whittaker_smooth(record: Array, weight: Array, cutoff: float) -> Array:
    """What lies below `cutoff`, in cycles a sample. `weight` is 0 where the record is NaN.

    The result is slow, so it is found on a coarse grid of nodes and interpolated.
    """
    from scipy.linalg import solveh_banded

    spacing = max(min(1 / (_NODES_PER_CYCLE * cutoff), record.size / _FEWEST_NODES), 1)
    position = np.arange(record.size) / spacing  # of each sample, in nodes
    gathered_weight, node_mean = _gathered_at_nodes(record, weight, position)
    node_weight = np.maximum(gathered_weight / spacing, _FAINTEST_WEIGHT)

    node_cutoff = min(cutoff * spacing, 0.5)  # in cycles a node
    stiffness = min((2 * math.sin(math.pi * node_cutoff)) ** -8, _STIFFEST)
    bands = _penalty_bands(node_mean.size, stiffness)
    bands[0] += node_weight
    smooth = solveh_banded(bands, node_weight * node_mean, lower=True)
    level: Array = np.interp(position, np.arange(smooth.size), smooth)
    return level


def _gathered_at_nodes(record: Array, weight: Array, position: Array) -> tuple[Array, Array]:
    """Each node's weight and weighted mean. A sample is shared between the nodes beside it."""
    node_before = position.astype(int)
    share_of_next = position - node_before
    node_count = node_before[-1] + 2

    def gathered(values: Array) -> Array:
        to_node_before = np.bincount(node_before, values * (1 - share_of_next), node_count)
        to_next_node = np.bincount(node_before + 1, values * share_of_next, node_count)
        return to_node_before + to_next_node

    node_weight = gathered(weight)
    node_sum = gathered(weight * np.nan_to_num(record))
    node_mean = np.full(node_count, np.nan)
    np.divide(node_sum, node_weight, out=node_mean, where=node_weight > 0)
    return node_weight, bridged_by_lines(node_mean)


def _penalty_bands(node_count: int, stiffness: float) -> Array:
    """λ DᵀD in LAPACK's lower banded form, where row k is the k-th diagonal below the main one."""
    stencil = _FOURTH_DIFFERENCE
    difference_count = node_count - stencil.size + 1
    bands = np.zeros((stencil.size, node_count))
    for i, j in itertools.combinations_with_replacement(range(stencil.size), 2):
        bands[j - i, i : i + difference_count] += stiffness * stencil[i] * stencil[j]
    return bands
