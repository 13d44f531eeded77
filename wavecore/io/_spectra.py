"""Read spectra from any supported file."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from wavecore._support import checks, extras
from wavecore._support.types import PathLike
from wavecore.io import _labelled, _ndbc_spectra, _text, _times, _units, _wecsim
from wavecore.io._table import Table
from wavecore.spectra import Spectrum, SpectrumSeries

_ANGULAR = ("omega", "w", "ω", "angularfrequency")
_FREQUENCY = ("f", "freq", "frequency", "frequencies", *_ANGULAR)
_DENSITY = (
    *("s", "e", "psd", "density", "spectrum", "efth", "energy", "sf", "sw"),
    *("spectraldensity", "variancedensity", "energydensity"),
)


def _columns(table: Table, chosen: Mapping[str, str | int]) -> dict[str, int]:
    roles = {
        checks.choice("a key of columns", name, ("frequency", "density")): table.index(column)
        for name, column in chosen.items()
    }
    for name, keys in (("frequency", _FREQUENCY), ("density", _DENSITY)):
        if name not in roles and (column := table.find(name, keys)) is not None:
            roles[name] = column
    if not any(table.headers):
        roles.setdefault("frequency", 0)
    others = [i for i in range(len(table.names)) if i != roles.get("frequency")]
    if "frequency" in roles and len(others) == 1:
        roles.setdefault("density", others[0])
    if len(roles) < 2:
        raise ValueError(
            f"it needs a frequency and a density, but {table.listing()}; name them with columns="
        )
    return roles


def _from_table(
    table: Table, columns: Mapping[str, str | int], units: Mapping[str, str] | None
) -> Spectrum:
    roles = _columns(table, columns)
    across, up = roles["frequency"], roles["density"]
    if table.units[up] in ("f", *_ANGULAR):  # The brackets of "S(f)" hold no unit.
        table.units[up] = ""
    table.units[up] = table.units[up].rpartition(") (")[2].rpartition(") [")[2]
    table.override_units(units, roles)
    unit = table.units[across] or ("rad/s" if table.keys[across] in _ANGULAR else "Hz")
    angular = _units.factor("frequency", unit, table.label(across)) != 1
    frequency, density = table.si(across, "frequency", unit), table.si(up, "density", "m2s")
    if angular and _units.normal(table.units[up] or "m2s").endswith("2s"):
        density *= math.tau  # Without "/Hz" or "/rad", it is per unit of the frequency column.
    for column, values in ((across, frequency), (up, density)):
        table.refuse(~(values >= 0), column, "must be a number, 0 or more")
    return Spectrum.from_table(frequency, density)


def read_spectra(
    path: PathLike,
    *,
    directional: bool | Sequence[PathLike] = False,
    columns: Mapping[str, str | int] | None = None,
    units: Mapping[str, str] | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
) -> SpectrumSeries:
    """The spectra in a file, in time order, leaving out and counting those that are missing.

    It reads NDBC's historical and realtime files, NetCDF that `from_xarray` accepts, and one
    spectrum (at time 0) from a table of frequency and density or a WEC-Sim spectrum file.

    `directional=True` adds the four NDBC directional files that lie beside it; or list them, as
    alpha1, alpha2, r1, r2. For a table, `columns` and `units` may name the "frequency" and the
    "density".
    """
    found: Spectrum | SpectrumSeries | _ndbc_spectra.Bands
    with _text.about(path):
        suffix = Path(path).suffix.lower()
        if suffix == ".mat":
            found = Spectrum.from_table(*_wecsim.load(path, "spectrumData", (2, 3))[:2])
        elif suffix == ".nc":
            extras.load("netCDF4", "xarray")
            with extras.load("xarray", "xarray").open_dataset(path, engine="netcdf4") as data:
                checks.memory(4 * data.nbytes, "reading it")
                found = _labelled.from_xarray(data)
        else:
            text = _text.read_text(path, sheet)
            table, realtime = _ndbc_spectra.parse(text, decimal), _ndbc_spectra.is_realtime(text)
            if realtime or _times.part_columns(table):
                found = _ndbc_spectra.bands(table, realtime)
                _ndbc_spectra.check_is_density(path, text, found.values)
            else:
                found = _from_table(table, columns or {}, units)
                if table.report:
                    checks.warn(f"{path}: left out {' and '.join(table.report)}")
        if directional and not isinstance(found, _ndbc_spectra.Bands):
            raise ValueError("directional is for NDBC's files, and this is not one")
    if isinstance(found, _ndbc_spectra.Bands):
        return _ndbc_spectra.series(path, found, directional)
    return found if isinstance(found, SpectrumSeries) else SpectrumSeries(np.zeros(1), [found])
