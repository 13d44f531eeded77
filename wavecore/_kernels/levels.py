"""Interpolation between levels of the water, at a level that changes with each sample."""

from __future__ import annotations

import numpy as np

from wavecore._kernels.jit import kernel
from wavecore._support.types import Array

_TILE = 256
_APART = 1e-100  # stands in for a distance of 0 from a node, whose weight then swamps the rest


@kernel
def interpolate(values: Array, rows: Array, nodes: Array, place: Array, out: Array) -> None:
    """The polynomial through values[rows] at Chebyshev's extreme points, by the barycentric sum."""
    total, weights = np.empty(_TILE), np.empty(_TILE)
    for start in range(0, out.size, _TILE):
        here, result = place[start:][:_TILE], out[start:][:_TILE]
        total[:] = weights[:] = 0.0
        for node in range(nodes.size):
            level, at = values[rows[node]][start:], nodes[node]
            sign = (1.0 - 2.0 * (node % 2)) * (0.5 if node == 0 or node == nodes.size - 1 else 1.0)
            for i in range(here.size):
                weight = sign / (here[i] - at if here[i] != at else _APART)
                total[i] += weight * level[i]
                weights[i] += weight
        for i in range(here.size):
            result[i] = total[i] / weights[i]
