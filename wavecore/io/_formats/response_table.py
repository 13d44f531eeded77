"""A table of period or frequency, amplitude and phase, and perhaps heading."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from wavecore._support import checks
from wavecore._support.findings import Kind
from wavecore._support.types import Array
from wavecore.io._formats import coefficients
from wavecore.io._formats.coefficients import MOTIONS, Coefficients, Mode, PhaseSense
from wavecore.io._tables import si
from wavecore.io._tables.table import Table

UNNAMED = "response"
"""The name of a table's response, where no mode is known."""

# The keys of each role's column. The roles take their columns in this order, so that a header
# such as "RAO phase" is gone before the loose pattern of the amplitude is tried.
_ROLE_PATTERNS = {
    "phase": r".*(phase|phi|pha$|lag$|delay|lead$).*|φ|arg|angle",
    "period": r"t|per|.*period",
    "frequency": r"f|w|ω|omega|.*freq(uency)?",
    "heading": r"beta|β|.*(heading|direction)|dir",
    "mode": r"mode|dof",
    "real": r"re|real(part)?",
    "imaginary": r"im|imag(inary)?(part)?",
    "amplitude": rf"a|h|.*(ampl?|amplitude|mag|magnitude|mod|modulus|gain|rao|{'|'.join(MOTIONS)})",
}
_PERIOD_OR_FREQUENCY = ("period", "frequency")
_ANGULAR_FREQUENCY = re.compile(r"w|ω|omega|(angular|circular).*")
_MOST_RADIANS = 4 * math.pi  # A larger phase without a unit can only be in degrees.
_ROUNDING = 1.01  # by which a written angle may pass a limit such as π

_NO_PHASE = Kind("rows without a phase, taken as 0")


class _Unit(NamedTuple):
    factor: float
    """What turns a value as written into SI."""
    si_name: str


# The case of a prefix matters only for m, and "m N" with a mark between is a moment.
_LOAD = re.compile(
    r"(?P<prefix>da|[gkmuµμ]|) ?(?P<newton>n)[\s*·.-]*(?P<arm>[cm]?m|)", re.IGNORECASE
)
_METRE_NEWTON = re.compile(r"m[\s*·.-]+(?P<force>\w?N)")
_PREFIXES = {"": 1.0, "g": 1e9, "k": 1e3, "da": 10.0, "u": 1e-6, "μ": 1e-6}
_MILLI_OR_MEGA = {"mN": 1e-3, "MN": 1e6}


def read(
    table: Table,
    mode: str | int | None,
    columns: Mapping[str, str | int],
    units: Mapping[str, str] | None,
    phase: PhaseSense | None,
) -> Coefficients:
    chosen = None if mode is None else Mode.parse(mode)
    roles = _find_roles(table, columns, chosen)
    table.override_units(units, roles)
    for role, column in roles.items():
        if table.text(column).isna().all():
            raise ValueError(f"{table.label(column)!r}, which is the {role}, has no values")
    if "real" in roles and "imaginary" in roles and "phase" not in roles:
        values = _from_real_and_imaginary(table, roles, phase)
        unit_column = roles["real"]
    else:
        values = _from_amplitude_and_phase(table, roles, phase)
        unit_column = roles["amplitude"]
    kept = np.ones(values.size, bool)
    if "mode" in roles:
        numbers = _mode_numbers(table, roles["mode"])
        chosen = coefficients.choose(coefficients.modes_of_numbers(numbers), mode)
        kept = numbers == chosen.number
    heading = _heading(table, roles["heading"])[kept] if "heading" in roles else None
    unit = _unit_per_metre(table, unit_column)
    table.findings.extend(table.unread(roles.values()))
    return Coefficients(
        frequency=_frequency(table, roles)[kept],
        heading=heading,
        values=unit.factor * values[kept],
        name=UNNAMED if chosen is None else chosen.name,
        unit=unit.si_name,
        motion=None if chosen is None else chosen.motion,
        findings=table.findings,
    )


def _find_roles(table: Table, chosen: Mapping[str, str | int], mode: Mode | None) -> dict[str, int]:
    roles = {}
    for role, name in chosen.items():
        checks.choice("a key of columns", role, _ROLE_PATTERNS)
        roles[role] = table.index(name)
    for role in _ROLE_PATTERNS:
        alternatives = _PERIOD_OR_FREQUENCY if role in _PERIOD_OR_FREQUENCY else (role,)
        if roles.keys().isdisjoint(alternatives):
            column = _find_column(table, role, mode, taken=roles.values())
            if column is not None:
                roles[role] = column
    has_values = "amplitude" in roles or ("real" in roles and "imaginary" in roles)
    if not has_values or roles.keys().isdisjoint(_PERIOD_OR_FREQUENCY):
        raise ValueError(
            f"it needs a period or a frequency, an amplitude and a phase, but {table.listing()}; "
            "name them with columns=, and give any unit that the header lacks with units="
        )
    return roles


def _find_column(table: Table, role: str, mode: Mode | None, taken: Collection[int]) -> int | None:
    keys = [
        key
        for column, key in enumerate(table.keys)
        if column not in taken
        and re.fullmatch(_ROLE_PATTERNS[role], key)
        and not _names_other_motion(key, mode)
    ]
    return table.find(role, keys)


def _names_other_motion(key: str, mode: Mode | None) -> bool:
    """A table may have columns for each motion, such as "heave RAO" and "pitch RAO"."""
    return mode is not None and any(motion in key for motion in MOTIONS if motion != mode.motion)


def _from_real_and_imaginary(
    table: Table, roles: Mapping[str, int], phase: PhaseSense | None
) -> Array:
    imaginary = table.numbers(roles["imaginary"])
    real = table.numbers(roles["real"])
    return real - 1j * imaginary if phase == "lag" else real + 1j * imaginary


def _from_amplitude_and_phase(
    table: Table, roles: Mapping[str, int], phase: PhaseSense | None
) -> Array:
    amplitude = table.numbers(roles["amplitude"])
    if "phase" not in roles:
        table.findings.add(_NO_PHASE, amplitude.size)
        return amplitude.astype(complex)
    angle = _phase_in_radians(table, roles["phase"])
    sense = phase or _sense_of_header(table, roles["phase"], amplitude, angle)
    lead = -angle if sense == "lag" else angle
    values: Array = amplitude * np.exp(1j * lead)
    return values


def _phase_in_radians(table: Table, column: int) -> Array:
    written = table.numbers(column)
    if not table.units[column] and 0 < np.nanmax(np.abs(written)) <= _MOST_RADIANS:
        raise ValueError(
            f"{table.label(column)!r} may be in degrees or radians; give its unit with units="
        )
    radians: Array = np.radians(table.si(column, "angle", "deg"))
    return radians


def _sense_of_header(table: Table, column: int, amplitude: Array, angle: Array) -> PhaseSense:
    if not re.search("lag|delay", table.keys[column] + table.headers[column].lower()):
        return "lead"
    # Some programs write a delay as a positive number, and others as a negative one. Angles that
    # are wrapped to ±180° have either sign near those ends, so there they count for little.
    is_wrapped = not (np.abs(angle) > math.pi * _ROUNDING).any() and (angle < 0).any()
    sign = np.sin(angle) if is_wrapped else np.sign(angle)
    mostly_positive = np.nansum(np.abs(amplitude) * sign) >= 0
    if mostly_positive:
        return "lag"
    checks.warn(
        f"{table.label(column)!r} is mostly negative, so a negative value is taken as a "
        "delay; to settle it, say whether a positive one is a lead or a lag with phase="
    )
    return "lead"


def _mode_numbers(table: Table, column: int) -> Array:
    return np.array([Mode.parse(str(cell)).number for cell in table.frame[column]])


def _heading(table: Table, column: int) -> Array:
    degrees = table.si(column, "angle", "deg")
    table.refuse(np.isnan(degrees), column, "is not a heading")
    if not table.units[column] and _may_be_radians(degrees):
        raise ValueError(
            f"the headings in {table.label(column)!r} are all within 2π, so they may be radians; "
            "give their unit with units="
        )
    return 270 - degrees if si.is_nautical(table.units[column]) else degrees


def _may_be_radians(headings: Array) -> bool:
    """One or two small whole numbers, such as 0 and 5, are degrees."""
    is_few_and_whole = np.unique(headings).size <= 2 and not (headings % 1).any()
    return bool(np.abs(headings).max() <= math.tau * _ROUNDING and not is_few_and_whole)


def _frequency(table: Table, roles: Mapping[str, int]) -> Array:
    if "period" in roles:
        period = table.si(roles["period"], "time", "s")
        table.refuse(~(period > 0), roles["period"], "must be positive")
        return 1 / period
    column = roles["frequency"]
    default_unit = "rad/s" if _ANGULAR_FREQUENCY.fullmatch(table.keys[column]) else "Hz"
    if not table.units[column] and not table.keys[column]:
        checks.warn(
            f"the frequencies in {table.label(column)} are taken as Hz, though they may be rad/s; "
            "give the unit of the frequency with units="
        )
    frequency = table.si(column, "frequency", default_unit)
    table.refuse(~(frequency >= 0), column, "must be 0 or more")
    return frequency


def _unit_per_metre(table: Table, column: int) -> _Unit:
    """The unit of a column, such as kN/m or deg/ft, for each metre of wave amplitude."""
    written = table.units[column]
    response_unit, _, wave_unit = written.rpartition("/")
    if response_unit and si.is_kind(wave_unit, "length"):
        unit = _response_unit(response_unit)
        metres = si.factor("length", wave_unit, table.label(column))
        return _Unit(unit.factor / metres, unit.si_name)
    if response_unit and si.is_kind(wave_unit, "angle"):
        raise ValueError(f"{table.label(column)!r} is per wave slope; it must be per metre of wave")
    return _response_unit(written)


def _response_unit(written: str) -> _Unit:
    """A unit that is not known is kept as it is written."""
    if si.is_kind(written, "length"):
        return _Unit(si.factor("length", written, ""), "m")
    if si.is_kind(written, "angle"):
        return _Unit(math.radians(si.factor("angle", written, "")), "rad")
    return _load_unit(written.strip("()[] ")) or _Unit(1.0, written)


def _load_unit(written: str) -> _Unit | None:
    """That of a force or a moment, such as kN or mN mm; None for anything else."""
    arm_first = _METRE_NEWTON.fullmatch(written)
    load = _LOAD.fullmatch(f"{arm_first['force']} m" if arm_first else written)
    if not load:
        return None
    factor = _PREFIXES.get(load["prefix"].casefold())
    factor = factor or _MILLI_OR_MEGA.get(load["prefix"] + load["newton"])
    if factor is None:
        raise ValueError(
            f"the unit {written!r} may be in mN or in MN; spell it with its capitals with units="
        )
    if not load["arm"]:
        return _Unit(factor, "N")
    return _Unit(factor * si.factor("length", load["arm"], ""), "N m")
