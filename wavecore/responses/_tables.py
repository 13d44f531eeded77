"""Responses that are tabulated against frequency, or against frequency and heading.

`FrequencyTable` and `HeadingTable` join their values by straight lines, which cut the corner where
the phase turns. The turning tables follow the phase round, as `_phase_turns` finds it.
"""

from __future__ import annotations

import functools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecore._kernels import harmonic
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
_EVEN = 1e-13  # of a step, by which rounding makes even steps differ
_SLIGHT_TURN = 0.05  # radians, over which a straight line loses 0.03% of the amplitude
# Half-way between columns whose turns differ by a whole circle, both ways round are as near.
_TIE = 1e-6  # radians, which settle that in place of rounding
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

    @classmethod
    def of_covered(cls, grid: Array, values: Array) -> Bracket:
        """The same for values within the grid, which need no search if its steps are even."""
        step = (grid[-1] - grid[0]) / (grid.size - 1)
        if np.ptp(np.diff(grid)) > _EVEN * step:
            return cls.of(grid, values)
        place = (values - grid[0]) / step
        below = np.minimum(place.astype(np.intp), grid.size - 2)
        return cls(below, place - below)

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
        laps = np.floor((direction - start) / 360)  # NumPy's % takes several times as long.
        within_turn: Array = direction - 360 * laps
        return within_turn

    def covers(self, waves: Waves) -> Array:
        return self._covers(waves.frequency, self.unwrapped(waves.direction))

    def _covers(self, frequency: Array, unwrapped_direction: Array) -> Array:
        on_the_arc = unwrapped_direction <= self.heading[-1] + _SAME_HEADING
        covered: Array = _in_band(self.frequency, frequency) & on_the_arc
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
        direction = self.unwrapped(waves.direction)
        covered = self._covers(waves.frequency, direction)

        def bracket(grid: Array, values: Array) -> Bracket:
            return Bracket.of_covered(grid, np.broadcast_to(values, covered.shape)[covered])

        rows = bracket(self.frequency, waves.frequency)
        columns = bracket(self.heading, direction)
        gain = np.zeros(covered.shape, complex)
        gain[covered] = _cells_of(self).gain(rows, columns)
        return gain


class _Line(NamedTuple):
    """Something that is linear across each step in heading, as (frequencies, steps)."""

    start: Array
    rise: Array

    @classmethod
    def joining(cls, left: Array, right: Array) -> _Line:
        return cls(np.ascontiguousarray(left), np.ascontiguousarray(right - left))

    def at(self, step: Array, share: Array) -> Array:
        """In the steps of these flat numbers."""
        value: Array = self.start.take(step) + share * self.rise.take(step)
        return value


class _Cells(NamedTuple):
    """A turning table, laid out for the many waves of a short-crested record.

    The equation of `_phase_turns` is applied along the row below a wave and the row above it, which
    gives P e^(iα) and Q e^(iβ), and then from the one to the other with a turn τ:

        H = e^(i(α + τs)) [(1 − s) P + s Q e^(i(β − α − τ))]
    """

    unturned: _Line
    """P or Q: the value without the turn in heading."""
    heading_turn: Array
    frequency_turn: _Line
    """Near enough to τ to say how many whole circles it has."""
    left_over: _Line
    """The change of phase from row to row that is no turn, such as the half circle of a null.

    These are phasors that grow with the amplitudes, so that a column of noise has no say beside a
    real one.
    """

    def gain(self, rows: Bracket, columns: Bracket) -> Array:
        steps_in_row = self.heading_turn.shape[1]
        below = rows.below * steps_in_row + columns.below
        above = below + steps_in_row
        p = self.unturned.at(below, columns.share)
        q = self.unturned.at(above, columns.share)
        alpha = self.heading_turn.take(below) * columns.share
        beta = self.heading_turn.take(above) * columns.share

        # From here on, a turn is counted without the β − α that the headings bring.
        rough_turn = self.frequency_turn.at(below, columns.share) - (beta - alpha)
        phasor = q * (p * self.left_over.at(below, columns.share)).conj()
        at_null = _phase_turns.is_faint(np.abs(p), np.abs(q)) | (phasor == 0)
        phasor[at_null] = harmonic.phasor(rough_turn[at_null] / math.tau)
        turn = rough_turn + _phase_turns.wrapped(np.angle(phasor) - rough_turn + _TIE) - _TIE

        q_turned_back = q * phasor.conj() * (1 / np.abs(phasor))
        phase = alpha + rows.share * (turn + beta - alpha)
        gain: Array = harmonic.phasor(phase / math.tau) * rows.between(p, q_turned_back)
        return gain


# A table's own attributes are its stored form, so its cells are kept here.
@functools.lru_cache(maxsize=64)
def _cells_of(table: TurningHeadingTable) -> _Cells:
    values, turn = table.values, table.frequency_turn
    right_turned_back = values[:, 1:] * np.exp(-1j * table.heading_turn)
    left_over = values[1:] * values[:-1].conj() * np.exp(-1j * turn)
    return _Cells(
        unturned=_Line.joining(values[:, :-1], right_turned_back),
        heading_turn=np.ascontiguousarray(table.heading_turn),
        frequency_turn=_Line.joining(turn[:, :-1], turn[:, 1:]),
        left_over=_Line.joining(left_over[:, :-1], left_over[:, 1:]),
    )


Table = FrequencyTable | HeadingTable
TURNING_TABLES = (TurningFrequencyTable, TurningHeadingTable)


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
