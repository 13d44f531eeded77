"""Interpolation between levels of the water, at a level that changes with each sample."""

from __future__ import annotations

import numpy as np

from wavecore._kernels.jit import inline, kernel
from wavecore._support.types import Array

_TILE = 256  # samples whose sums fit the first cache
_ON_A_NODE = 1e-100  # stands in for a distance of 0 from a node, whose weight then swamps the rest


@inline
def _barycentric_weight(node: int, nodes: int) -> float:
    """For Chebyshev's extreme points the weights alternate in sign, and are halved at the ends."""
    sign = -1.0 if node % 2 else 1.0
    is_an_end = node == 0 or node == nodes - 1
    return 0.5 * sign if is_an_end else sign


@kernel
def interpolate(values: Array, rows: Array, nodes: Array, place: Array, out: Array) -> None:
    """The polynomial through the records values[rows], at each sample's own `place`.

    The records belong to the `nodes`, which are Chebyshev's extreme points. With weights w, the
    barycentric formula is

        out = Σ value · w/(place - node) / Σ w/(place - node).
    """
    numerator = np.empty(_TILE)
    denominator = np.empty(_TILE)
    for start in range(0, out.size, _TILE):
        here = place[start : start + _TILE]
        numerator[:] = 0.0
        denominator[:] = 0.0
        for node in range(nodes.size):
            record = values[rows[node]][start:]
            node_place = nodes[node]
            weight = _barycentric_weight(node, nodes.size)
            for i in range(here.size):
                distance = here[i] - node_place if here[i] != node_place else _ON_A_NODE
                term = weight / distance
                numerator[i] += term * record[i]
                denominator[i] += term
        result = out[start : start + _TILE]
        for i in range(here.size):
            result[i] = numerator[i] / denominator[i]
