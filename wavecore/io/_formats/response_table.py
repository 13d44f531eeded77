"""A table of period or frequency, amplitude and phase, and perhaps heading."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping

import numpy as np

from wavecore._support import checks
from wavecore._support.findings import Kind
from wavecore._support.types import Array
from wavecore.io._formats import coefficients
from wavecore.io._formats.coefficients import MODES, Coefficients
from wavecore.io._tables import si
from wavecore.io._tables.parsing import Table

_ROLES = {
    "phase": r".*(phase|phi|pha$|lag$|delay|lead$).*|φ|arg|angle",
    "period": r"t|per|.*period",
    "frequency": r"f|w|ω|omega|.*freq(uency)?",
    "heading": r"beta|β|.*(heading|direction)|dir",
    "mode": r"mode|dof",
    "real": r"re|real(part)?",
    "imaginary": r"im|imag(inary)?(part)?",
    "amplitude": rf"a|h|.*(ampl?|amplitude|mag|magnitude|mod|modulus|gain|rao|{'|'.join(MODES)})",
}
_ANGULAR = re.compile(r"w|ω|omega|(angular|circular).*")
_UNITS = {"kn": (1e3, "N"), "mn": (1e6, "N"), "knm": (1e3, "N m"), "mnm": (1e6, "N m")}
_UNITS |= {"n": (1.0, "N"), "nm": (1.0, "N m")}
_MOST_RADIANS = 4 * math.pi  # A larger phase without a unit can only be in degrees.

_NO_PHASE = Kind("rows without a phase, taken as 0")


def _roles(table: Table, chosen: Mapping[str, str | int], motion: str | None) -> dict[str, int]:
    roles = {
        checks.choice("a key of columns", k, _ROLES): table.index(v) for k, v in chosen.items()
    }
    others = [each for each in MODES if motion is not None and each != motion]
    for role, pattern in _ROLES.items():
        if role in roles or (
            role in ("period", "frequency") and {"period", "frequency"} & {*roles}
        ):
            continue
        keys = [key for i, key in enumerate(table.keys) if i not in roles.values()]
        keys = [key for key in keys if not any(other in key for other in others)]
        column = table.find(role, [key for key in keys if re.fullmatch(pattern, key)])
        if column is not None:
            roles[role] = column
    sized = "amplitude" in roles or {"real", "imaginary"} <= set(roles)
    if not (sized and {"period", "frequency"} & set(roles)):
        raise ValueError(
            f"it needs a period or a frequency, an amplitude and a phase, but {table.listing()}; "
            "name them with columns="
        )
    return roles


def _frequency(table: Table, roles: dict[str, int]) -> Array:
    column = roles["period"] if "period" in roles else roles["frequency"]
    if "period" in roles:
        values = table.si(column, "time", "s")
        table.refuse(~(values > 0), column, "must be positive")
        return 1 / values
    values = table.si(
        column, "frequency", "rad/s" if _ANGULAR.fullmatch(table.keys[column]) else "Hz"
    )
    table.refuse(~(values >= 0), column, "must be 0 or more")
    return values


def _unit(table: Table, column: int) -> tuple[float, str]:
    """The factor to SI for each metre of amplitude, and that unit."""
    unit = table.units[column]
    above, _, below = unit.rpartition("/")
    per = 1.0
    if above and si.is_kind(below, "length"):
        unit, per = above, si.factor("length", below, table.label(column))
    elif above and si.is_kind(below, "angle"):
        raise ValueError(f"{table.label(column)!r} is per wave slope; it must be per metre of wave")
    if si.is_kind(unit, "length"):
        return si.factor("length", unit, "") / per, "m"
    if si.is_kind(unit, "angle"):
        return math.radians(si.factor("angle", unit, "")) / per, "rad"
    factor, known = _UNITS.get(si.normal(unit).replace("-", ""), (1.0, unit))
    return factor / per, known


def _lead(table: Table, column: int, amplitude: Array, phase: str | None) -> Array:
    """The phase as a lead in radians."""
    values = table.numbers(column)
    if not table.units[column] and 0 < np.nanmax(np.abs(values)) <= _MOST_RADIANS:
        raise ValueError(
            f"{table.label(column)!r} may be in degrees or radians; give its unit with units="
        )
    angle = np.radians(table.si(column, "angle", "deg"))
    if phase is None and re.search("lag|delay", table.keys[column]):
        # Some programs write a delay as a positive number, and others as a negative one.
        phase = "lag" if np.nansum(amplitude * np.sin(angle)) >= 0 else "lead"
        if phase == "lead":
            checks.warn(
                f"{table.label(column)!r} is mostly negative, so a negative value is taken as a "
                "delay; to settle it, say whether a positive one is a lead or a lag with phase="
            )
    return -angle if phase == "lag" else angle


def read(
    table: Table,
    mode: str | int | None,
    columns: Mapping[str, str | int],
    units: Mapping[str, str] | None,
    phase: str | None,
) -> Coefficients:
    number = None if mode is None else coefficients.mode_number(mode)
    roles = _roles(table, columns, None if number is None else coefficients.motion_of(number))
    table.override_units(units, roles)
    if "real" in roles and "imaginary" in roles and "phase" not in roles:
        sized, imaginary = roles["real"], table.numbers(roles["imaginary"])
        values = table.numbers(sized) + (-1j if phase == "lag" else 1j) * imaginary
    else:
        sized = roles["amplitude"]
        values = table.numbers(sized).astype(complex)
        if "phase" in roles:
            values *= np.exp(1j * _lead(table, roles["phase"], np.abs(values), phase))
        else:
            table.findings.add(_NO_PHASE, values.size)
    kept = np.ones(values.size, bool)
    if "mode" in roles:
        modes = np.array(
            [coefficients.mode_number(str(each)) for each in table.frame[roles["mode"]]]
        )
        number = coefficients.chosen_mode(modes, mode)
        kept = modes == number
    heading = None
    if "heading" in roles:
        heading = table.si(roles["heading"], "angle", "deg")
        table.refuse(np.isnan(heading), roles["heading"], "is not a heading")
        heading = (270 - heading if si.is_nautical(table.units[roles["heading"]]) else heading)[
            kept
        ]
    factor, unit = _unit(table, sized)
    name = "response" if number is None else coefficients.mode_name(number)
    motion = None if number is None else coefficients.motion_of(number)
    table.findings.extend(table.unread(roles.values()))
    frequency = _frequency(table, roles)[kept]
    return Coefficients(
        frequency, heading, factor * values[kept], name, unit, motion, table.findings
    )
