"""Runs of samples, and the bridging of gaps between them. A missing sample is NaN."""

from __future__ import annotations

import numpy as np

from wavecore._support.types import Array


def runs(flags: Array) -> Array:
    """A row for each run of true values: its first index, and the one after its last."""
    changes = np.diff(flags, prepend=False, append=False)
    return np.flatnonzero(changes).reshape(-1, 2)


def run_lengths(spans: Array) -> Array:
    """The number of samples in each of the `runs`."""
    return spans[:, 1] - spans[:, 0]


def short_gaps(missing: Array, longest: int) -> Array:
    """A mask of the `missing` samples that lie in gaps of at most `longest` samples.

    A gap at either end of the record never counts, as there is nothing to bridge it to.
    """
    gaps = runs(missing)
    lengths = run_lengths(gaps)
    inner = (gaps[:, 0] > 0) & (gaps[:, 1] < missing.size)
    short = np.zeros(missing.size, bool)
    short[missing] = np.repeat(inner & (lengths <= longest), lengths)
    return short


def bridged_by_lines(record: Array, longest: int | None = None) -> Array:
    """The record with a straight line across each gap of at most `longest` samples.

    Without `longest` every gap is filled, and one at an end takes the nearest known value.
    The record itself is returned if there is nothing to fill.
    """
    missing = np.isnan(record)
    holes = np.flatnonzero(missing if longest is None else short_gaps(missing, longest))
    if not holes.size:
        return record
    known = np.flatnonzero(~missing)
    filled = record.copy()
    filled[holes] = np.interp(holes, known, record[known])
    return filled


def bridged_by_cubics(record: Array, longest: int) -> Array:
    """A copy of the record with a cubic across each gap of at most `longest` samples.

    The cubic passes through the samples at the gap's edges and two outer ones. Those lie half a
    gap away, and not next to the edges, so that it does not magnify noise. Where the record ends
    before an outer sample, the bridge is a straight line.
    """
    missing = np.isnan(record)
    filled = record.copy()
    holes = np.flatnonzero(short_gaps(missing, longest))
    if not holes.size:
        return filled

    known = np.flatnonzero(~missing)
    next_known = np.searchsorted(known, holes)
    left = known[next_known - 1]
    right = known[next_known]
    rise = record[right] - record[left]
    filled[holes] = record[left] + rise * (holes - left) / (right - left)

    half_gap = (right - left) // 2
    outer_left = _known_at_or_before(known, left - half_gap)
    outer_right = _known_at_or_after(known, right + half_gap)
    curved = (outer_left < left) & (right < outer_right)
    nodes = np.array([outer_left, left, right, outer_right])
    filled[holes[curved]] = _lagrange(record, nodes[:, curved], holes[curved])
    return filled


def _known_at_or_before(known: Array, places: Array) -> Array:
    """The last of the `known` indices up to each place, or the first of all if there is none."""
    position = np.searchsorted(known, places, side="right") - 1
    return np.take(known, position, mode="clip")


def _known_at_or_after(known: Array, places: Array) -> Array:
    """The first of the `known` indices from each place on, or the last of all if there is none."""
    return np.take(known, np.searchsorted(known, places), mode="clip")


def _lagrange(record: Array, nodes: Array, places: Array) -> Array:
    """At each place, the polynomial through the record's samples at its column of `nodes`."""
    values = np.zeros(places.size)
    for row, node in enumerate(nodes):
        others = np.delete(nodes, row, axis=0)
        basis = np.prod((places - others) / (node - others), axis=0)
        values += record[node] * basis
    return values
