"""How much of a response rests on stretches of its table that are too coarse to interpolate."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wavecore._support.types import Array
from wavecore.dispersion._water import Waves
from wavecore.responses import _phase_turns, _tables
from wavecore.responses._algebra import Product
from wavecore.responses._tables import Bracket, FrequencyTable, HeadingTable, Table
from wavecore.responses._terms import Form

_WIDEST_GAP = 90.001  # degrees. Headings further apart can miss a whole lobe of sway or roll.
_NEAR_HEADING = 20.0  # degrees, within which a heading still speaks for its side of such a gap
_MOST_IN_GAPS = 0.05  # of the sea's variance
_MOST_DOUBTFUL = 0.1  # of the response's variance, which is 5% of its Hm0
_MOST_CUT = 0.25  # of the same. A sketch's straight lines are meant, so they get more room.
# A cosine at every 45° stays under this error in variance, and one at every 60° does not.
_MOST_BENT = 0.16
_FEWEST_FOR_BEND = 4  # headings
_FINE_STEP = 15.001  # degrees. Over less, a bend shows only beside a null.
# A mode that symmetry leaves at 0, such as sway in a head sea, holds only the mesh's noise. It is
# known by its size beside the other headings, or by a phase that jumps all along a fine table.
_NOISE = 0.02  # of the largest heading's root-mean-square amplitude
_FINE_ROWS = 100
_MOST_JUMPS = 10
# Straight flanks overstate a resonance whose row is this many times as high as its neighbours.
_LONE_PEAK = 3.0


class _Survey(NamedTuple):
    """What is known of a table before any sea meets it."""

    turning: Table
    """The same values, with the phase followed."""
    doubtful_rows: Array
    """(frequencies - 1, headings)"""
    doubtful_columns: Array
    """(frequencies, headings - 1)"""
    bend: Array
    """Of the amplitudes between headings, in the same shape."""
    has_gaps: bool


def tables_in(form: Form) -> Iterator[Table]:
    """Those of its tables that may be too coarse for some sea."""
    for _, term in form.summands():
        if isinstance(term, Product):
            for factor in term.forms:
                yield from tables_in(factor)
        elif isinstance(term, Table) and _may_be_coarse(term):
            yield term


@functools.lru_cache(maxsize=64)  # A study asks again for each of its sea states.
def _survey(table: Table) -> _Survey:
    is_turning = isinstance(table, _tables.TURNING_TABLES)
    turning = table if is_turning else _tables.following_phase(table)
    if isinstance(table, FrequencyTable):
        rows = _doubtful_rows(table.frequency, table.values[:, None])
        return _Survey(turning, rows, np.zeros(0, bool), np.zeros(0), has_gaps=False)
    rows = _doubtful_rows(table.frequency, table.values)
    columns = _phase_turns.along_heading(table.heading, table.values)
    has_gaps = bool(np.diff(table.heading).max() > _WIDEST_GAP)
    shows_bend = table.heading.size >= _FEWEST_FOR_BEND and not _tables.is_sketch(table)
    bend = np.where(shows_bend & (np.diff(table.heading) > _FINE_STEP), columns.bend, 0.0)
    return _Survey(turning, rows, columns.doubtful, bend, has_gaps)


def _doubtful_rows(frequency: Array, values: Array) -> Array:
    doubtful = _phase_turns.along_frequency(frequency, values).doubtful
    size = np.linalg.norm(values, axis=0)
    is_small = size < _NOISE * size.max()
    is_erratic = (frequency.size > _FINE_ROWS) & (doubtful.sum(axis=0) > _MOST_JUMPS)
    not_noise: Array = (doubtful | _beside_lone_peak(values)) & ~is_small & ~is_erratic
    return not_noise


def _beside_lone_peak(values: Array) -> Array:
    """The steps on both sides of a resonance that only one row shows, so its width is unknown."""
    before, peak, after = values[:-2], values[1:-1], values[2:]
    stands_alone = np.abs(peak) > _LONE_PEAK * np.maximum(np.abs(before), np.abs(after))
    phase_jumps = (after * before.conj()).real < 0  # by over 90°
    is_lone = stands_alone & phase_jumps
    beside = np.zeros(values[1:].shape, bool)
    beside[:-1] |= is_lone
    beside[1:] |= is_lone
    return beside


def _may_be_coarse(table: Table) -> bool:
    survey = _survey(table)
    has_doubts = survey.doubtful_rows.any() or survey.doubtful_columns.any()
    is_bent = (2 * survey.bend > _MOST_BENT).any()
    return bool(has_doubts or is_bent or survey.has_gaps or survey.turning is not table)


def why_coarse(table: Table, waves: Waves, variance: Array) -> str | None:
    """What is wrong with the table for waves of these variances, as the rest of a sentence."""
    survey = _survey(table)
    covered = np.where(table.covers(waves), variance, 0.0)
    if not covered.any():
        return None
    if isinstance(table, HeadingTable) and survey.has_gaps:
        in_gaps = (covered * _in_wide_gap(table, waves)).sum() / variance.sum()
        if in_gaps > _MOST_IN_GAPS:
            return (
                f"has no heading near {in_gaps:.0%} of the sea's variance, which lies in a gap of "
                f"over {_WIDEST_GAP:.0f}° between its headings; give it more headings"
            )
    return (
        _why_cut(table, waves, covered)
        or _why_doubtful(table, waves, covered)
        or _why_bent(table, waves, covered)
    )


def _why_cut(table: Table, waves: Waves, variance: Array) -> str | None:
    turning = _survey(table).turning
    if turning is table:
        return None
    followed = (variance * np.abs(turning.gain(waves)) ** 2).sum()
    straight = (variance * np.abs(table.gain(waves)) ** 2).sum()
    if straight >= (1 - _MOST_CUT) * followed:
        return None
    return (
        f"is joined by straight lines, which lose {1 - straight / followed:.0%} of its variance "
        "where the phase turns; give it more frequencies or headings"
    )


def _why_bent(table: Table, waves: Waves, variance: Array) -> str | None:
    bend = _survey(table).bend
    if isinstance(table, FrequencyTable) or not bend.any():
        return None
    response_variance = variance * np.abs(table.gain(waves)) ** 2
    if not response_variance.any():
        return None
    rows = Bracket.of(table.frequency, waves.frequency)
    columns = Bracket.of(table.heading, table.unwrapped(waves.direction))
    at_middle = rows.between(bend[rows.below, columns.below], bend[rows.below + 1, columns.below])
    variance_error = 2 * _midway(columns) * at_middle
    error = (response_variance * variance_error).sum() / response_variance.sum()
    if error <= _MOST_BENT:
        return None
    return (
        "is too coarse: its amplitude changes so fast between headings that its variance may be "
        f"off by {error:.0%} or more; give it more headings"
    )


def _in_wide_gap(table: HeadingTable, waves: Waves) -> Array:
    columns = Bracket.of(table.heading, table.unwrapped(waves.direction))
    gap = np.diff(table.heading)[columns.below]
    to_nearest = gap * np.minimum(columns.share, 1 - columns.share)
    in_gap: Array = (gap > _WIDEST_GAP) & (to_nearest > _NEAR_HEADING)
    return in_gap


def _midway(bracket: Bracket) -> Array:
    """1 half-way between two nodes and 0 at them. It is the share of |H|² that a null takes."""
    weight: Array = 4 * bracket.share * (1 - bracket.share)
    return weight


def _why_doubtful(table: Table, waves: Waves, variance: Array) -> str | None:
    survey = _survey(table)
    rows = Bracket.of(table.frequency, waves.frequency)
    # The amplitudes alone are weighed, since a false null would hide the variance that it takes.
    if isinstance(table, FrequencyTable):
        amplitude = FrequencyTable(table.frequency, np.abs(table.values)).gain(waves)
        doubts = {"frequencies": _midway(rows) * survey.doubtful_rows[rows.below, 0]}
    else:
        amplitude = HeadingTable(table.frequency, table.heading, np.abs(table.values)).gain(waves)
        columns = Bracket.of(table.heading, table.unwrapped(waves.direction))
        row, column = rows.below, columns.below
        down, across = survey.doubtful_rows, survey.doubtful_columns
        doubtful_down = columns.between(down[row, column], down[row, column + 1])
        doubtful_across = rows.between(across[row, column], across[row + 1, column])
        doubts = {
            "frequencies": _midway(rows) * doubtful_down,
            "headings": _midway(columns) * doubtful_across,
        }
    response_variance = variance * amplitude**2
    in_doubt = {axis: float((response_variance * doubt).sum()) for axis, doubt in doubts.items()}
    axis = max(in_doubt, key=in_doubt.__getitem__)
    if in_doubt[axis] <= _MOST_DOUBTFUL * response_variance.sum():
        return None
    return (
        f"is too coarse: its phase jumps between {axis} that hold "
        f"{in_doubt[axis] / response_variance.sum():.0%} of its variance, and a turn cannot be "
        f"told there from a null or a resonance; give it more {axis}"
    )
