"""A table of frequency and density."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping

from wavecore._support import checks
from wavecore.io._formats import ndbc_spectra
from wavecore.io._tables import si
from wavecore.io._tables.table import Table
from wavecore.spectra import Spectrum

_ANGULAR_KEYS = ("omega", "w", "ω", "angularfrequency")
_ROLE_KEYS = {
    "frequency": ("f", "freq", "frequency", "frequencies", *_ANGULAR_KEYS),
    "density": (
        *("s", "e", "psd", "density", "spectrum", "efth", "energy", "sf", "sw"),
        *("spectraldensity", "variancedensity", "energydensity"),
    ),
    "band_width": ("bandwidth", "binwidth", "df", "deltaf", "δf"),
}


def read(
    table: Table, columns: Mapping[str, str | int], units: Mapping[str, str] | None
) -> Spectrum:
    roles = _find_roles(table, columns)
    frequency_column = roles["frequency"]
    density_column = roles["density"]
    table.units[density_column] = _without_argument(table.units[density_column])
    table.override_units(units, roles)

    frequency_unit = _frequency_unit(table, frequency_column)
    is_angular = si.factor("frequency", frequency_unit, table.label(frequency_column)) != 1
    frequency = table.si(frequency_column, "frequency", frequency_unit)
    density = table.si(density_column, "density", "m2s")
    # Without "/Hz" or "/rad", a density is per unit of the frequency column.
    is_per_column_unit = not re.search("(?i)hz|hertz|rad", table.units[density_column])
    if is_angular and is_per_column_unit:
        density *= math.tau
    table.refuse(~(frequency >= 0), frequency_column, "must be a number, 0 or more")
    table.refuse(~(density >= 0), density_column, "must be a number, 0 or more")

    band_width = ndbc_spectra.band_widths(frequency)
    if "band_width" in roles:
        band_width = table.si(roles["band_width"], "frequency", frequency_unit)
    table.findings.extend(table.unread(roles.values()))
    return Spectrum.from_table(frequency, density, band_width=band_width)


def _find_roles(table: Table, chosen: Mapping[str, str | int]) -> dict[str, int]:
    roles = {}
    for role, name in chosen.items():
        checks.choice("a key of columns", role, _ROLE_KEYS)
        roles[role] = table.index(name)
    for role, keys in _ROLE_KEYS.items():
        if role in roles:
            continue
        column = table.find(role, keys)
        if column is not None:
            roles[role] = column
    if not any(table.headers):
        roles.setdefault("frequency", 0)
    unused = [column for column in range(len(table.names)) if column not in roles.values()]
    if "frequency" in roles and len(unused) == 1:
        roles.setdefault("density", unused[0])
    if not {"frequency", "density"} <= set(roles):
        raise ValueError(
            f"it needs a frequency and a density, but {table.listing()}; name them with columns="
        )
    return roles


def _without_argument(in_brackets: str) -> str:
    """The unit of a header such as "S(f)" or "S(f) (m2/Hz)", whose first brackets hold none."""
    if in_brackets in ("f", *_ANGULAR_KEYS):
        return ""
    after_round_brackets = in_brackets.rpartition(") (")[2]
    return after_round_brackets.rpartition(") [")[2]


def _frequency_unit(table: Table, column: int) -> str:
    if table.units[column]:
        return table.units[column]
    return "rad/s" if table.keys[column] in _ANGULAR_KEYS else "Hz"
