"""Responses that are tabulated against frequency, or against frequency and heading.

`FrequencyTable` and `HeadingTable` join their values by straight lines, which cut the corner where
the phase turns. The turning tables follow the phase round, as `_phase_turns` finds it.
"""

from __future__ import annotations

import functools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Waves
from wavecore.responses import _phase_turns
from wavecore.responses._terms import LinearTerm

_SAME_HEADING = 1e-6  # degrees
# Two columns for one heading, such as 0 and 360, may differ by this share of the largest value,
# as a panel program's do through its mesh.
_SAME_VALUES = 0.01
_NEAR_HEADING = 0.01  # degrees, by which a heading that was stored in radians may be rounded
_OPEN_GAP = 2.5  # A gap this many times wider than any other is where a table's arc ends.
_SLIGHT_TURN = 0.05  # radians, over which a straight line loses 0.03% of the amplitude
# A table with no more nodes than these is a sketch, which `transfer` joins by straight lines.
_SKETCH_FREQUENCIES = 3
_SKETCH_HEADINGS = 5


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


class Bracket(NamedTuple):
    """Where some values lie on a grid."""

    below: Array
    """The number of the node below each."""
    share: Array
    """How far each lies towards the next node, from 0 to 1."""

    @classmethod
    def of(cls, grid: Array, values: Array) -> Bracket:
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

    def unwrapped(self, direction: Array) -> Array:
        """The same directions, within the turn that starts at the first heading."""
        start = float(self.heading[0]) - _SAME_HEADING
        return (direction - start) % 360 + start

    def covers(self, waves: Waves) -> Array:
        on_the_arc = self.unwrapped(waves.direction) <= self.heading[-1] + _SAME_HEADING
        covered: Array = _in_band(self.frequency, waves.frequency) & on_the_arc
        return covered

    def gain(self, waves: Waves) -> Array:
        rows = Bracket.of(self.frequency, waves.frequency)
        columns = Bracket.of(self.heading, self.unwrapped(waves.direction))

        def along_row(row: Array) -> Array:
            left = self.values[row, columns.below]
            right = self.values[row, columns.below + 1]
            return columns.between(left, right)

        gain = rows.between(along_row(rows.below), along_row(rows.below + 1))
        return np.where(self.covers(waves), gain, 0)


@dataclass(frozen=True, eq=False)
class TurningFrequencyTable(FrequencyTable):
    turn: Array
    """Of the phase from each frequency to the next, in radians."""

    def gain(self, waves: Waves) -> Array:
        covered = self.covers(waves)
        row, share = Bracket.of(self.frequency, np.asarray(waves.frequency)[covered])
        gain = np.zeros(np.shape(covered), complex)
        start, end = self.values[row], self.values[row + 1]
        gain[covered] = _phase_turns.between(start, end, self.turn[row], share)
        return gain


@dataclass(frozen=True, eq=False)
class TurningHeadingTable(HeadingTable):
    frequency_turn: Array
    """Of the phase from each frequency to the next, in radians: (frequencies - 1, headings)."""
    heading_turn: Array
    """The same from each heading to the next: (frequencies, headings - 1)."""

    def gain(self, waves: Waves) -> Array:
        covered = self.covers(waves)

        def bracket(grid: Array, values: Array) -> Bracket:
            return Bracket.of(grid, np.broadcast_to(values, covered.shape)[covered])

        rows = bracket(self.frequency, waves.frequency)
        columns = bracket(self.heading, self.unwrapped(waves.direction))
        start = self._along_row(rows.below, columns)
        end = self._along_row(rows.below + 1, columns)
        turn = self._turn_between_rows(rows.below, columns, start, end)
        gain = np.zeros(covered.shape, complex)
        gain[covered] = _phase_turns.between(start, end, turn, rows.share)
        return gain

    def _along_row(self, row: Array, columns: Bracket) -> Array:
        step = row, columns.below
        right = _right_turned_back(self)[step]
        turn = self.heading_turn[step]
        return _phase_turns.between_turned(self.values[step], right, turn, columns.share)

    def _turn_between_rows(self, row: Array, columns: Bracket, start: Array, end: Array) -> Array:
        """The turn at a heading between two columns, given the values that are met there.

        It leaves over what the columns' own turns do, such as the half circle of a null, and has
        as many whole circles as they have.
        """
        left_over = _left_over(self)
        left, right = (row, columns.below), (row, columns.below + 1)
        left_over_here = columns.between(left_over[left], left_over[right])
        angle = np.angle(end * (start * left_over_here).conj())
        roughly = columns.between(self.frequency_turn[left], self.frequency_turn[right])
        at_null = _phase_turns.is_faint(np.abs(start), np.abs(end))
        return np.where(at_null, roughly, roughly + _phase_turns.wrapped(angle - roughly))


@functools.lru_cache(
    maxsize=64
)  # A table's own attributes are its stored form, so it is kept here.
def _left_over(table: TurningHeadingTable) -> Array:
    """The change of phase down each column that its turns leave over, as phasors.

    They grow with the amplitudes, so that a column of noise has no say beside a real one.
    """
    change = table.values[1:] * table.values[:-1].conj()
    left_over: Array = change * np.exp(-1j * table.frequency_turn)
    return left_over


@functools.lru_cache(maxsize=64)
def _right_turned_back(table: TurningHeadingTable) -> Array:
    """The end of each step in heading, without the step's turn."""
    turned_back: Array = table.values[:, 1:] * np.exp(-1j * table.heading_turn)
    return turned_back


Table = FrequencyTable | HeadingTable


def following_phase(table: Table) -> Table:
    """The turning table of the same values, or the table itself if straight lines do as well."""
    if isinstance(table, FrequencyTable):
        turn = _phase_turns.along_frequency(table.frequency, table.values[:, None]).turn[:, 0]
        if _is_slight(turn):
            return table
        return TurningFrequencyTable(table.frequency, table.values, turn)
    frequency_turn = _phase_turns.along_frequency(table.frequency, table.values).turn
    heading_turn = _phase_turns.along_heading(table.heading, table.values).turn
    if _is_slight(frequency_turn) and _is_slight(heading_turn):
        return table
    return TurningHeadingTable(
        table.frequency, table.heading, table.values, frequency_turn, heading_turn
    )


def _is_slight(turn: Array) -> bool:
    return bool(np.abs(turn).max() < _SLIGHT_TURN)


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


def _checked_table(values: ArrayLike, frequency: ArrayLike, direction: ArrayLike | None) -> Table:
    nodes = _checked_frequencies(frequency)
    if direction is None:
        return FrequencyTable(nodes, _checked_values(values, nodes.shape, "frequencies"))
    headings = checks.series("direction", direction)
    table = _checked_values(values, (nodes.size, headings.size), "frequencies by directions")
    return _heading_table(nodes, headings, table)


def tabulated(values: ArrayLike, frequency: ArrayLike, direction: ArrayLike | None) -> LinearTerm:
    """The term of a table that is given to `transfer`."""
    table = _checked_table(values, frequency, direction)
    return table if is_sketch(table) else following_phase(table)


def is_sketch(table: Table) -> bool:
    """Whether it has too few nodes each way to show how its phase turns."""
    if table.frequency.size > _SKETCH_FREQUENCIES:
        return False
    if isinstance(table, FrequencyTable):
        return True
    distinct = table.heading < table.heading[0] + 360 - _SAME_HEADING
    return bool(distinct.sum() <= _SKETCH_HEADINGS)


def of_body(values: ArrayLike, frequency: ArrayLike, direction: ArrayLike | None) -> LinearTerm:
    """The term of a file's table, which holds samples of a real body however few they are."""
    return following_phase(_checked_table(values, frequency, direction))


def for_one_heading(values: ArrayLike, frequency: ArrayLike, heading: float) -> LinearTerm:
    """A table that says nothing of waves that travel any other way."""
    nodes = _checked_frequencies(frequency)
    column = _checked_values(values, nodes.shape, "frequencies")
    headings = np.array([heading - _NEAR_HEADING, heading + _NEAR_HEADING])
    return following_phase(HeadingTable(nodes, headings, np.c_[column, column]))
