"""WAMIT's exciting forces (.3, and .2 by Haskind's relation) and motions (.4)."""

from __future__ import annotations

import numpy as np

from wavecore._support.findings import Findings, Kind
from wavecore.io._formats import coefficients
from wavecore.io._formats.coefficients import Coefficients
from wavecore.io._tables.parsing import Table

SUFFIXES = (".2", ".3", ".4")
_COLUMNS = ("period", "heading", "mode", "modulus", "phase", "real", "imaginary")
_AGREEMENT = 0.01  # of the largest modulus, between the two ways that a row gives its value

_LIMITS_NOT_READ = Kind("limits of zero or infinite period not read")


def read(
    table: Table, suffix: str, mode: str | int | None, weight: float, length: float
) -> Coefficients:
    """`weight` is ρg, and `length` is WAMIT's ULEN."""
    if len(table.names) != len(_COLUMNS):
        raise ValueError(
            f"WAMIT writes the columns {', '.join(_COLUMNS)}; it has {len(table.names)}"
        )
    period, heading, modes, modulus, phase, real, imaginary = map(table.numbers, range(7))
    table.refuse(~(modes >= 1) | (modes % 1 != 0), 2, "is not the number of a mode")
    table.refuse(np.isnan(period), 0, "is not a period")
    table.refuse(np.isnan(heading), 1, "is not a heading")
    values = real + 1j * imaginary
    apart = np.abs(values - modulus * np.exp(1j * np.radians(phase)))
    table.refuse(
        apart > _AGREEMENT * np.nanmax(modulus), 3, "and its phase are not the row's two parts"
    )
    number = coefficients.chosen_mode(modes, mode)
    motion, kept = coefficients.motion_of(number), (modes == number) & (period > 0)
    turns = coefficients.is_rotation(motion)
    if suffix == ".4":
        kind, unit, scale = "motion", "rad" if turns else "m", 1 / length**turns
    else:
        kind, unit, scale = "excitation", "N m" if turns else "N", weight * length ** (2 + turns)
    limits = np.count_nonzero((modes == number) & (period <= 0))
    findings = Findings(table.findings)
    findings.add(_LIMITS_NOT_READ, limits)
    name = f"{coefficients.mode_name(number)} {kind}"
    return Coefficients(
        1 / period[kept], heading[kept], scale * values[kept], name, unit, motion, findings
    )
