"""A table of frequency and density."""

from __future__ import annotations

import math
from collections.abc import Mapping

from wavecore._support import checks
from wavecore.io._formats import ndbc_spectra
from wavecore.io._tables import si
from wavecore.io._tables.parsing import Table
from wavecore.spectra import Spectrum

_ANGULAR = ("omega", "w", "ω", "angularfrequency")
_FREQUENCY = ("f", "freq", "frequency", "frequencies", *_ANGULAR)
_WIDTH = ("bandwidth", "binwidth", "df", "deltaf", "δf")
_DENSITY = (
    *("s", "e", "psd", "density", "spectrum", "efth", "energy", "sf", "sw"),
    *("spectraldensity", "variancedensity", "energydensity"),
)


def _columns(table: Table, chosen: Mapping[str, str | int]) -> dict[str, int]:
    roles = {
        checks.choice(
            "a key of columns", name, ("frequency", "density", "band_width")
        ): table.index(column)
        for name, column in chosen.items()
    }
    for name, keys in (("frequency", _FREQUENCY), ("density", _DENSITY), ("band_width", _WIDTH)):
        if name not in roles and (column := table.find(name, keys)) is not None:
            roles[name] = column
    if not any(table.headers):
        roles.setdefault("frequency", 0)
    others = [i for i in range(len(table.names)) if i not in roles.values()]
    if "frequency" in roles and len(others) == 1:
        roles.setdefault("density", others[0])
    if not {"frequency", "density"} <= set(roles):
        raise ValueError(
            f"it needs a frequency and a density, but {table.listing()}; name them with columns="
        )
    return roles


def read(
    table: Table, columns: Mapping[str, str | int], units: Mapping[str, str] | None
) -> Spectrum:
    roles = _columns(table, columns)
    across, up = roles["frequency"], roles["density"]
    if table.units[up] in ("f", *_ANGULAR):  # The brackets of "S(f)" hold no unit.
        table.units[up] = ""
    table.units[up] = table.units[up].rpartition(") (")[2].rpartition(") [")[2]
    table.override_units(units, roles)
    unit = table.units[across] or ("rad/s" if table.keys[across] in _ANGULAR else "Hz")
    angular = si.factor("frequency", unit, table.label(across)) != 1
    frequency, density = table.si(across, "frequency", unit), table.si(up, "density", "m2s")
    if angular and si.normal(table.units[up] or "m2s").endswith("2s"):
        density *= math.tau  # Without "/Hz" or "/rad", it is per unit of the frequency column.
    for column, values in ((across, frequency), (up, density)):
        table.refuse(~(values >= 0), column, "must be a number, 0 or more")
    widths = ndbc_spectra.band_widths(frequency)
    if "band_width" in roles:
        widths = table.si(roles["band_width"], "frequency", unit)
    table.findings.extend(table.unread(roles.values()))
    return Spectrum.from_table(frequency, density, band_width=widths)
