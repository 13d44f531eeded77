"""WAMIT's exciting forces (.3, and .2 by Haskind's relation) and motions (.4)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array
from wavecore.io._formats import coefficients
from wavecore.io._formats.coefficients import Coefficients, Quantity
from wavecore.io._tables.table import Table

QUANTITY_OF_SUFFIX: dict[str, Quantity] = {".2": "excitation", ".3": "excitation", ".4": "motion"}

_COLUMNS = ("period", "heading", "mode", "modulus", "phase", "real", "imaginary")
_AGREEMENT = 0.01  # of the largest modulus, between the two ways that a row gives its value

_LIMITS_NOT_READ = Kind("limits of zero or infinite period not read")


class _Rows(NamedTuple):
    period: Array
    heading: Array
    mode_number: Array
    values: Array
    """Complex, and without dimensions."""


def read(
    table: Table, quantity: Quantity, mode: str | int | None, rho_g: float, length: float
) -> Coefficients:
    """The coefficients of one mode. `length` is WAMIT's ULEN."""
    rows = _checked_rows(table)
    chosen = coefficients.chosen_mode(rows.mode_number, mode)
    of_mode = rows.mode_number == chosen.number
    is_limit = rows.period <= 0  # how WAMIT writes an infinite or a zero frequency
    findings = Findings(table.findings)
    findings.add(_LIMITS_NOT_READ, np.count_nonzero(of_mode & is_limit))
    kept = of_mode & ~is_limit
    return Coefficients(
        frequency=1 / rows.period[kept],
        heading=rows.heading[kept],
        values=_scale(quantity, chosen.motion, rho_g, length) * rows.values[kept],
        name=f"{chosen.name} {quantity}",
        unit=coefficients.unit_of(quantity, chosen.motion),
        motion=chosen.motion,
        findings=findings,
    )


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


def _scale(quantity: Quantity, motion: str, rho_g: float, length: float) -> float:
    """What gives a value its dimensions, for each metre of wave amplitude.

    With WAMIT's length L, it is ρgL² for a force, ρgL³ for a moment, 1 for a translation and 1/L
    for a rotation.
    """
    is_rotation = coefficients.is_rotation(motion)
    if quantity == "motion":
        return 1 / length if is_rotation else 1.0
    return rho_g * length**3 if is_rotation else rho_g * length**2
