"""Responses that are tabulated against frequency, or against frequency and heading."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Waves
from wavecore.responses._forms import Form

_SAME_HEADING = 1e-6  # degrees
# Two columns for one heading, such as 0 and 360, may differ by this share of the largest value,
# as a panel program's do through its mesh.
_SAME_VALUES = 0.01
_NEAR_HEADING = 0.01  # degrees, by which a heading that was stored in radians may be rounded
_OPEN_GAP = 2.5  # A gap this many times wider than any other is where a table's arc ends.


@dataclass(frozen=True, eq=False)
class FrequencyTable(Form):
    frequency: Array
    values: Array

    def gain(self, waves: Waves) -> Array:
        return np.interp(waves.frequency, self.frequency, self.values, left=0, right=0)

    def covers(self, waves: Waves) -> Array:
        return (waves.frequency >= self.frequency[0]) & (waves.frequency <= self.frequency[-1])


def _bracket(grid: Array, x: Array) -> tuple[Array, Array]:
    """The index of the node below each x, and how far x lies towards the next."""
    below = np.clip(np.searchsorted(grid, x, side="right") - 1, 0, grid.size - 2)
    return below, (x - grid[below]) / (grid[below + 1] - grid[below])


@dataclass(frozen=True, eq=False)
class HeadingTable(Form):
    frequency: Array
    heading: Array
    """Ascending, in degrees. Round a whole circle, the last is the first plus 360."""
    values: Array

    @property
    def directional(self) -> bool:
        return True

    def _unwrapped(self, direction: Array) -> Array:
        start = self.heading[0] - _SAME_HEADING
        return (direction - start) % 360 + start

    def covers(self, waves: Waves) -> Array:
        in_band = (waves.frequency >= self.frequency[0]) & (waves.frequency <= self.frequency[-1])
        return in_band & (self._unwrapped(waves.direction) <= self.heading[-1] + _SAME_HEADING)

    def gain(self, waves: Waves) -> Array:
        i, up = _bracket(self.frequency, waves.frequency)
        j, across = _bracket(self.heading, self._unwrapped(waves.direction))
        lower = (1 - across) * self.values[i, j] + across * self.values[i, j + 1]
        upper = (1 - across) * self.values[i + 1, j] + across * self.values[i + 1, j + 1]
        return np.where(self.covers(waves), (1 - up) * lower + up * upper, 0)


def _distinct_headings(direction: Array, values: Array) -> tuple[Array, Array]:
    """Headings that ascend from 0, each once, and their columns."""
    order = np.argsort((direction + _SAME_HEADING) % 360, kind="stable")
    heading = (direction[order] + _SAME_HEADING) % 360 - _SAME_HEADING
    values = values[:, order]
    repeated = np.diff(heading, prepend=-np.inf) < _SAME_HEADING
    for j in np.flatnonzero(repeated):
        if np.abs(values[:, j] - values[:, j - 1]).max() > _SAME_VALUES * np.abs(values).max():
            one, other = sorted(direction[order[j - 1 : j + 1]])
            raise ValueError(
                f"direction {one:g} and {other:g} are the same heading, but their values differ"
            )
    return heading[~repeated], values[:, ~repeated]


def _heading_table(frequency: Array, direction: Array, values: Array) -> HeadingTable:
    heading, values = _distinct_headings(direction, values)
    if heading.size < 2:
        raise ValueError(
            f"direction needs two different headings, got {checks.show(direction.tolist())}; "
            "leave it out for a response that is the same from every side"
        )
    gaps = np.diff(heading, append=heading[0] + 360)
    *_, second, widest = np.sort(gaps)
    half_circle = widest > 180 - _SAME_HEADING and second < 180 - _SAME_HEADING
    is_arc = half_circle or widest > _OPEN_GAP * second
    first = int(np.argmax(gaps)) + 1
    laps, columns = np.divmod(first + np.arange(heading.size + (not is_arc)), heading.size)
    return HeadingTable(frequency, heading[columns] + 360 * laps, values[:, columns])


def tabulated(values: ArrayLike, frequency: ArrayLike, direction: ArrayLike | None) -> Form:
    """The form of a user's table, once it is checked."""
    f = checks.series("frequency", frequency, least=2, low=0).copy()
    checks.require("frequency", f, np.diff(f, prepend=-1) > 0, "ascending")
    angles = None if direction is None else checks.series("direction", direction)
    table = np.array(checks.unmasked(values), np.complex128)
    wanted = f.shape if angles is None else (f.size, angles.size)
    if table.shape != wanted:
        axes = "frequencies" if angles is None else "frequencies by directions"
        raise ValueError(f"values must have shape {wanted}, {axes}, got {table.shape}")
    checks.array("values", np.abs(table))
    return FrequencyTable(f, table) if angles is None else _heading_table(f, angles, table)


def for_one_heading(values: ArrayLike, frequency: ArrayLike, heading: float) -> Form:
    """A table that says nothing of waves that travel any other way."""
    table = tabulated(values, frequency, None)
    assert isinstance(table, FrequencyTable)
    headings = np.array([heading - _NEAR_HEADING, heading + _NEAR_HEADING])
    return HeadingTable(table.frequency, headings, np.c_[table.values, table.values])
