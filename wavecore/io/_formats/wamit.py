"""WAMIT's exciting forces (.3, and .2 by Haskind's relation) and motions (.4).

HAMS and other programs write the same layout, often with a frequency in place of the period.
"""

from __future__ import annotations

import math
from typing import Literal, NamedTuple

import numpy as np

from wavecore._support import checks
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array
from wavecore.io._formats import coefficients
from wavecore.io._formats.coefficients import Coefficients, Mode, Quantity
from wavecore.io._tables.table import Table

FirstColumn = Literal["period", "omega", "frequency", "wavenumber"]
"""In s, rad/s or Hz, or the wavenumber times WAMIT's length."""


class Content(NamedTuple):
    quantity: Quantity
    part: str = ""
    """How a name says that it is only a part of the force."""


_SCATTERED = Content("force", "scattered ")
_FROUDE_KRYLOV = Content("force", "Froude-Krylov ")
CONTENT_OF_SUFFIX = {
    **dict.fromkeys((".2", ".3"), Content("force")),
    **dict.fromkeys((".2sc", ".3sc"), _SCATTERED),
    **dict.fromkeys((".2fk", ".3fk"), _FROUDE_KRYLOV),
    ".4": Content("motion"),
}


class Run(NamedTuple):
    """The settings of the program's run, none of which are in the file."""

    rho: float
    g: float
    length: float
    """WAMIT's ULEN."""
    first_column: FirstColumn | None
    depth: float | None


_COLUMNS = ("period", "heading", "mode", "modulus", "phase", "real", "imaginary")
_AGREEMENT = 0.01  # of the largest modulus, between the two ways that a row gives its value
_HEAVE = 3
# No tank makes waves as short as the first of these periods, and few stop at the second, while
# lists of frequencies often do both.
_SHORTEST_PERIOD = 0.25  # s
_LEAST_LONGEST_PERIOD = 4.0  # s
_HIGHEST_OMEGA = 30.0  # rad/s, of a tank's model
_DIED_AWAY = 0.1  # of the largest heave
_EVEN = 0.05  # of a step, by which a file's rounding may make even steps differ

_LIMITS_NOT_READ = Kind("limits of zero or infinite period not read")


class _Rows(NamedTuple):
    first: Array
    """The first column, which is usually the period."""
    heading: Array
    mode_number: Array
    values: Array
    """Complex, and without dimensions."""


def has_layout(table: Table) -> bool:
    """Whether a table has no names, and columns that agree as WAMIT's do."""
    if any(table.keys):
        return False
    try:
        _checked_rows(table)
    except ValueError:
        return False
    return True


def read(table: Table, content: Content, mode: str | int | None, run: Run) -> Coefficients:
    """The coefficients of one mode."""
    rows = _checked_rows(table)
    chosen = coefficients.choose(coefficients.modes_of_numbers(rows.mode_number), mode)
    of_mode = rows.mode_number == chosen.number
    is_limit = rows.first <= 0  # how WAMIT writes an infinite or a zero frequency
    if run.first_column is None:
        _doubt_periods(_Rows(*(column[~is_limit] for column in rows)))
    findings = Findings(table.findings)
    findings.add(_LIMITS_NOT_READ, np.count_nonzero(of_mode & is_limit))
    kept = of_mode & ~is_limit
    return Coefficients(
        frequency=_frequency(rows.first[kept], run),
        heading=rows.heading[kept],
        values=_scale(content.quantity, chosen, run) * rows.values[kept],
        name=f"{chosen.name} {content.part}{coefficients.NAME_OF_QUANTITY[content.quantity]}",
        unit=coefficients.unit_of(content.quantity, chosen.motion),
        motion=chosen.motion,
        findings=findings,
    )


def _frequency(first: Array, run: Run) -> Array:
    """In Hz."""
    if run.first_column == "frequency":
        return first
    if run.first_column == "omega":
        return first / math.tau
    if run.first_column != "wavenumber":
        return 1 / first
    if run.depth is None:
        raise ValueError(
            "wavenumbers need the depth that they were worked out for, or inf for deep-water "
            "ones; give it with depth="
        )
    wavenumber = first / run.length
    omega: Array = np.sqrt(run.g * wavenumber * np.tanh(wavenumber * run.depth))
    return omega / math.tau


def _doubt_periods(rows: _Rows) -> None:
    if rows.first.size and _may_be_frequencies(rows):
        checks.warn(
            f"the first column runs from {rows.first.min():g} to {rows.first.max():g} and is taken "
            "as periods in s, but it looks like frequencies or wavenumbers; say what it holds with "
            "first_column="
        )


def _may_be_frequencies(rows: _Rows) -> bool:
    """By the first column's range, and by the heave, which dies away in short waves."""
    lowest, highest = rows.first.min(), rows.first.max()
    heave = np.where(rows.mode_number == _HEAVE, np.nan_to_num(np.abs(rows.values)), 0.0)
    at_lowest = heave[rows.first == lowest].max()
    at_highest = heave[rows.first == highest].max()
    if lowest < _SHORTEST_PERIOD:
        # A model's run may reach such periods all the same, at the end of even steps in frequency.
        is_models_run = at_lowest < _DIED_AWAY * at_highest and _has_even_steps(1 / rows.first)
        return not is_models_run
    if highest <= _LEAST_LONGEST_PERIOD:
        return bool(at_highest <= 2 * at_lowest)
    dies_away = at_highest < _DIED_AWAY * heave.max() and 2 * at_highest < at_lowest
    return bool(highest <= _HIGHEST_OMEGA and dies_away)


def _has_even_steps(values: Array) -> bool:
    steps = np.diff(np.unique(values))
    return bool(steps.size > 1 and np.ptp(steps) < _EVEN * steps.mean())


def _checked_rows(table: Table) -> _Rows:
    if len(table.names) != len(_COLUMNS):
        raise ValueError(
            f"WAMIT writes the columns {', '.join(_COLUMNS)}; it has {len(table.names)}"
        )
    columns = (table.numbers(column) for column in range(len(_COLUMNS)))
    period, heading, mode_number, modulus, phase, real, imaginary = columns
    is_mode = (mode_number >= 1) & (mode_number % 1 == 0)
    table.refuse(~is_mode, _COLUMNS.index("mode"), "is not the number of a mode")
    table.refuse(np.isnan(period), _COLUMNS.index("period"), "is not a period")
    table.refuse(np.isnan(heading), _COLUMNS.index("heading"), "is not a heading")
    cartesian = real + 1j * imaginary
    polar = modulus * np.exp(1j * np.radians(phase))
    disagree = np.abs(cartesian - polar) > _AGREEMENT * np.nanmax(modulus)
    table.refuse(disagree, _COLUMNS.index("modulus"), "and its phase are not the row's two parts")
    return _Rows(period, heading, mode_number, cartesian)


def _scale(quantity: Quantity, mode: Mode, run: Run) -> float:
    """What gives a value its dimensions, for each metre of wave amplitude.

    With WAMIT's length L, it is ρgL² for a force, ρgL³ for a moment, 1 for a translation and 1/L
    for a rotation.
    """
    if mode.motion is None and run.length != 1:
        checks.warn(
            f"{mode.name} is a generalised mode, so its power of the length {run.length:g} m is "
            "not known; it is scaled as a translation"
        )
    is_rotation = coefficients.is_rotation(mode.motion)
    if quantity == "motion":
        return 1 / run.length if is_rotation else 1.0
    return run.rho * run.g * run.length ** (3 if is_rotation else 2)
