"""Responses that are tabulated against frequency, or against frequency and heading."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Waves
from wavecore.responses._terms import LinearTerm

_SAME_HEADING = 1e-6  # degrees
# Two columns for one heading, such as 0 and 360, may differ by this share of the largest value,
# as a panel program's do through its mesh.
_SAME_VALUES = 0.01
_NEAR_HEADING = 0.01  # degrees, by which a heading that was stored in radians may be rounded
_OPEN_GAP = 2.5  # A gap this many times wider than any other is where a table's arc ends.


def _in_band(nodes: Array, frequency: Array) -> Array:
    inside: Array = (frequency >= nodes[0]) & (frequency <= nodes[-1])
    return inside


@dataclass(frozen=True, eq=False)
class FrequencyTable(LinearTerm):
    frequency: Array
    values: Array

    def gain(self, waves: Waves) -> Array:
        gain: Array = np.interp(waves.frequency, self.frequency, self.values, left=0, right=0)
        return gain

    def covers(self, waves: Waves) -> Array:
        return _in_band(self.frequency, waves.frequency)


class _Bracket(NamedTuple):
    """Where some values lie on a grid."""

    below: Array
    """The number of the node below each."""
    share: Array
    """How far each lies towards the next node, from 0 to 1."""

    @classmethod
    def of(cls, grid: Array, values: Array) -> _Bracket:
        below = np.clip(np.searchsorted(grid, values, side="right") - 1, 0, grid.size - 2)
        return cls(below, (values - grid[below]) / (grid[below + 1] - grid[below]))

    def between(self, at_node_below: Array, at_node_above: Array) -> Array:
        blend: Array = (1 - self.share) * at_node_below + self.share * at_node_above
        return blend


@dataclass(frozen=True, eq=False)
class HeadingTable(LinearTerm):
    frequency: Array
    heading: Array
    """Ascending, in degrees. Round a whole circle, the last is the first plus 360."""
    values: Array
    """(frequencies, headings)"""

    @property
    def directional(self) -> bool:
        return True

    def _unwrapped(self, direction: Array) -> Array:
        """The same directions, within the turn that starts at the first heading."""
        start = float(self.heading[0]) - _SAME_HEADING
        return (direction - start) % 360 + start

    def covers(self, waves: Waves) -> Array:
        on_the_arc = self._unwrapped(waves.direction) <= self.heading[-1] + _SAME_HEADING
        covered: Array = _in_band(self.frequency, waves.frequency) & on_the_arc
        return covered

    def gain(self, waves: Waves) -> Array:
        rows = _Bracket.of(self.frequency, waves.frequency)
        columns = _Bracket.of(self.heading, self._unwrapped(waves.direction))

        def along_row(row: Array) -> Array:
            left = self.values[row, columns.below]
            right = self.values[row, columns.below + 1]
            return columns.between(left, right)

        gain = rows.between(along_row(rows.below), along_row(rows.below + 1))
        return np.where(self.covers(waves), gain, 0)


def _distinct_headings(direction: Array, values: Array) -> tuple[Array, Array]:
    """Headings that ascend from 0, each once, and their columns."""
    # The shift takes a heading just under 360 for 0.
    shifted = (direction + _SAME_HEADING) % 360
    order = np.argsort(shifted, kind="stable")
    heading = shifted[order] - _SAME_HEADING
    columns = values[:, order]
    repeated = np.diff(heading, prepend=-np.inf) < _SAME_HEADING
    for column in np.flatnonzero(repeated):
        difference = np.abs(columns[:, column] - columns[:, column - 1]).max()
        if difference > _SAME_VALUES * np.abs(columns).max():
            one, other = sorted(direction[order[column - 1 : column + 1]])
            raise ValueError(
                f"direction {one:g} and {other:g} are the same heading, but their values differ"
            )
    return heading[~repeated], columns[:, ~repeated]


def _is_an_arc(gaps: Array) -> bool:
    """Whether headings with these gaps between them leave part of the circle open."""
    second_widest, widest = np.sort(gaps)[-2:]
    half_turn = 180 - _SAME_HEADING
    half_circle = second_widest < half_turn < widest
    return bool(half_circle or widest > _OPEN_GAP * second_widest)


def _heading_table(frequency: Array, direction: Array, values: Array) -> HeadingTable:
    heading, values = _distinct_headings(direction, values)
    if heading.size < 2:
        raise ValueError(
            f"direction needs two different headings, got {checks.show(direction.tolist())}; "
            "leave it out for a response that is the same from every side"
        )
    gaps = np.diff(heading, append=heading[0] + 360)
    # The table starts after the widest gap. A whole circle ends with its first column again.
    first = int(np.argmax(gaps)) + 1
    count = heading.size if _is_an_arc(gaps) else heading.size + 1
    laps, columns = np.divmod(first + np.arange(count), heading.size)
    return HeadingTable(frequency, heading[columns] + 360 * laps, values[:, columns])


def _checked_frequencies(frequency: ArrayLike) -> Array:
    nodes = checks.series("frequency", frequency, least=2, low=0).copy()
    checks.require("frequency", nodes, np.diff(nodes, prepend=-1) > 0, "ascending")
    return nodes


def _checked_values(values: ArrayLike, shape: tuple[int, ...], axes: str) -> Array:
    table = np.array(checks.unmasked(values), np.complex128)
    if table.shape != shape:
        raise ValueError(f"values must have shape {shape}, {axes}, got {table.shape}")
    checks.array("values", np.abs(table))
    return table


def tabulated(values: ArrayLike, frequency: ArrayLike, direction: ArrayLike | None) -> LinearTerm:
    """The term of a user's table, once it is checked."""
    nodes = _checked_frequencies(frequency)
    if direction is None:
        return FrequencyTable(nodes, _checked_values(values, nodes.shape, "frequencies"))
    headings = checks.series("direction", direction)
    table = _checked_values(values, (nodes.size, headings.size), "frequencies by directions")
    return _heading_table(nodes, headings, table)


def for_one_heading(values: ArrayLike, frequency: ArrayLike, heading: float) -> LinearTerm:
    """A table that says nothing of waves that travel any other way."""
    nodes = _checked_frequencies(frequency)
    column = _checked_values(values, nodes.shape, "frequencies")
    headings = np.array([heading - _NEAR_HEADING, heading + _NEAR_HEADING])
    return HeadingTable(nodes, headings, np.c_[column, column])
