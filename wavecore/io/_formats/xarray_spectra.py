"""Spectra to and from xarray, as wavespectra and MHKiT lay them out."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wavecore._support import checks, extras
from wavecore._support.findings import Findings
from wavecore._support.types import Array
from wavecore.io._formats import ndbc_spectra
from wavecore.io._tables import reports, si
from wavecore.spectra import Spectrum, SpectrumSeries, _queries
from wavecore.spectra._bands import BandRows
from wavecore.spectra._shapes import Table

if TYPE_CHECKING:
    import xarray

    Labelled: TypeAlias = xarray.DataArray | xarray.Dataset | pd.DataFrame | pd.Series

_STEPS_TO_PEAK = 50  # resolves JONSWAP's peak, whose width is 7% of its frequency
_SHARE_KEPT, _HIGHEST_PEAK_MULTIPLE = 0.9999, 40  # where the grid of a model's tail ends
_SECTORS = 72  # 5° each, as fine as wave models write
_IMPOSSIBLE_HM0 = 20  # m; above any sea that a buoy has measured
_ONE_TURN = 6.3  # radians, as a file may have rounded it
_DENSITY = "sea_surface_wave_variance_spectral_density"
_DIRECTIONAL_DENSITY = "sea_surface_wave_directional_variance_spectral_density"
_USUAL_NAMES = (
    *("spectral_wave_density", "waveenergydensity", "vspec1d", "variance_density"),
    *("ef", "spec", "spectrum", "density", "s", "e"),
)
_ROLES = dict.fromkeys(("freq", "frequency", "wavefrequency", "f"), "freq")
_ROLES |= dict.fromkeys(("dir", "direction"), "dir") | dict.fromkeys(
    ("time", "date", "wavetime"), "time"
)
_NDBC_MOMENTS = ("mean_wave_dir", "principal_wave_dir", "wave_spectrum_r1", "wave_spectrum_r2")


def frequencies(seas: list[Spectrum]) -> Array:
    """A table's own frequencies, or an even grid that resolves every model's peak."""
    shapes = [part.shape for sea in seas for part in _queries.wave_systems(sea)]
    tables = [shape.frequency for shape in shapes if isinstance(shape, Table)]
    if len(tables) == len(shapes) and all(np.array_equal(f, tables[0]) for f in tables):
        return tables[0][tables[0] > 0]
    step = min(shape.peak for shape in shapes) / _STEPS_TO_PEAK
    top = max(
        min(_queries.frequency_quantile(sea, _SHARE_KEPT), _HIGHEST_PEAK_MULTIPLE / sea.tp)
        for sea in seas
        if sea.hm0
    )
    return step * np.arange(1, math.ceil(top / step) + 2)


def _by_direction(sea: Spectrum, frequency: Array, count: int) -> Array:
    """m²/Hz/degree in `count` sectors that ascend from north, coming from."""
    total = np.zeros((frequency.size, count))
    for part in _queries.wave_systems(sea):
        if part.spreading is None:
            shares = np.arange(count) == round((part.direction - 270) * count / 360) % count
        else:
            shares = part.spreading.sector_shares(
                part.relative(frequency), count, 270 - part.direction
            )
        total += part(frequency)[:, None] * shares
    return total[:, -np.arange(count)] * (count / 360)


def to_xarray(
    sea: Spectrum | SpectrumSeries,
    *,
    frequency: ArrayLike | None = None,
    directions: int | None = None,
) -> xarray.DataArray:
    """A DataArray `efth` over `freq`, then `dir` (degrees, coming from) and `time` if it has them.

    `directions` is the number of sectors: by default 72 for a sea with spreading, and otherwise 0,
    which leaves `dir` out.

    Args:
        sea: A `Spectrum` or a `SpectrumSeries`.
        frequency: The frequencies at which to give it, in Hz.
        directions: The number of sectors.

    Returns:
        The densities in m²/Hz, or in m²/Hz/degree with directions.

    Examples:
        >>> import wavecore as wc
        >>> sea = wc.spectra.jonswap(hs=4, tp=10)
        >>> wc.io.to_xarray(sea.spread(wc.spectra.cos2s(10))).dims
        ('freq', 'dir')
    """
    library = extras.load("xarray", "xarray")
    seas = list(sea) if isinstance(sea, SpectrumSeries) else [checks.instance("sea", sea, Spectrum)]
    f = frequencies(seas) if frequency is None else checks.series("frequency", frequency, least=2)
    checks.require("frequency", f, np.diff(f, prepend=0) > 0, "positive and ascending")
    if directions is None:
        directions = _SECTORS * any(
            part.spreading for each in seas for part in _queries.wave_systems(each)
        )
    count = checks.integer("directions", directions, 0, 3600)
    checks.memory(16.0 * f.size * max(count, 1) * len(seas), "the array")
    coords: dict[str, Any] = {
        "freq": ("freq", f.copy(), {"units": "Hz", "standard_name": "wave_frequency"})
    }
    attrs = {"units": "m2 Hz-1", "standard_name": _DENSITY}
    if count:
        names = {"units": "degree", "standard_name": "sea_surface_wave_from_direction"}
        coords["dir"] = "dir", np.arange(count) * (360 / count), names
        attrs = {"units": "m2 Hz-1 degree-1", "standard_name": _DIRECTIONAL_DENSITY}
    values = np.stack([_by_direction(s, f, count) if count else s(f) for s in seas], axis=-1)
    if isinstance(sea, SpectrumSeries):
        dated = isinstance(sea.time, pd.DatetimeIndex)
        coords["time"] = "time", np.asarray(sea.time.tz_localize(None) if dated else sea.time)
    else:
        values = values[..., 0]
    return library.DataArray(values, dims=list(coords), coords=coords, name="efth", attrs=attrs)


def density_name(data: xarray.Dataset, chosen: object) -> str:
    """The variable that the user chose, or that has a CF name, a usual name, or no rival."""
    names = [str(name) for name in data.data_vars]
    if chosen is not None:
        return checks.choice("the density", chosen, names)
    standard = [
        n for n in names if data[n].attrs.get("standard_name") in (_DIRECTIONAL_DENSITY, _DENSITY)
    ]
    usual = [name for name in names if name.lower() in _USUAL_NAMES]
    for found in (["efth"] * ("efth" in names), standard, usual, names):
        if len(found) == 1:
            return found[0]
    raise ValueError(
        f"the dataset has no 'efth', so select the density from {names}; in a file, name it with "
        "columns="
    )


def _renamed(array: xarray.DataArray) -> xarray.DataArray:
    array = array.rename(
        {d: _ROLES[str(d).lower()] for d in array.dims if str(d).lower() in _ROLES}
    )
    return array.squeeze(
        [d for d in array.dims if array.sizes[d] == 1 and d not in ("freq", "time")]
    )


def with_units(array: xarray.DataArray, units: Mapping[str, str]) -> xarray.DataArray:
    array = _renamed(array)
    if "frequency" in units and "freq" in array.coords:
        array = array.assign_coords(freq=array.freq.assign_attrs(units=units["frequency"]))
    return array.assign_attrs(units=units["density"]) if "density" in units else array


def has_moments(data: xarray.Dataset) -> bool:
    return set(_NDBC_MOMENTS) <= set(data.data_vars)


def with_moments(
    array: xarray.DataArray, data: xarray.Dataset, findings: Findings
) -> SpectrumSeries:
    """NDBC's densities, with the directions that its four other variables describe."""
    plain = spectra_of(array, findings)
    assert isinstance(plain, SpectrumSeries)
    frequency = frequencies([plain[0]])
    alpha1, alpha2, r1, r2 = (
        _renamed(data[name]).sel(time=plain.time.tz_localize(None)).transpose("time", "freq").values
        for name in _NDBC_MOMENTS
    )
    first, second = (
        r * np.exp(1j * n * np.radians(270 - a)) for n, r, a in ((1, r1, alpha1), (2, r2, alpha2))
    )
    density = np.array([_queries.wave_systems(sea)[0].shape.density for sea in plain])  # type: ignore[attr-defined]
    rows = BandRows(
        frequency, density, np.stack([first, second], axis=1), ndbc_spectra.band_widths(frequency)
    )
    return SpectrumSeries(plain.time, rows)


def _array(data: Labelled) -> xarray.DataArray:
    library = extras.load("xarray", "xarray")
    if isinstance(data, pd.DataFrame | pd.Series):
        frame = pd.DataFrame(data)
        if isinstance(frame.index, pd.DatetimeIndex):
            frame = frame.T
        other = "time" if frame.columns.inferred_type.startswith("datetime") else "column"
        coords = {"freq": frame.index.to_numpy(float), other: frame.columns.to_numpy()}
        return library.DataArray(frame.to_numpy(float), dims=list(coords), coords=coords)
    if isinstance(data, library.Dataset):
        return data[density_name(data, None)]
    return checks.instance("data", data, library.DataArray)


def _from_mhkit(values: Array, frequency: Array, angle: Array) -> Array:
    """Mend what MHKiT 1.1 makes of NDBC's directional files.

    Its spread is a truncated Fourier series, which goes negative; and it is converted from per
    radian to per degree the wrong way round, which makes Hm0 57 times too large.
    """
    total = values.sum(axis=-1, keepdims=True)
    if (values < 0).any():
        checks.warn("MHKiT's negative densities were set to 0, keeping each frequency's energy")
        values = np.maximum(values, 0)
        values *= total / np.maximum(values.sum(axis=-1, keepdims=True), 1e-300)
    variance = total[..., 0] @ np.gradient(frequency) * abs(np.median(np.diff(angle)))
    if (hm0 := 4 * math.sqrt(np.nanmax(np.abs(variance)))) > _IMPOSSIBLE_HM0:
        checks.warn(
            f"MHKiT's spectrum has Hm0 {hm0:.0f} m, so its known factor (180/π)² was removed"
        )
        return values * (math.pi / 180) ** 2
    checks.warn(f"MHKiT 1.1 makes Hm0 57 times too large; check that {hm0:.3g} m is right")
    return values


def _in_si(array: xarray.DataArray) -> tuple[Array, Array | None, float]:
    """Frequencies in Hz, wavecore's directions, and what makes the density m²/Hz or m²/Hz/degree.

    A density that names no unit is per unit of its coordinates.
    """
    unit = str(array.attrs.get("units") or "")
    scale, per_hertz, angles = si.density_parts(unit) if unit else (1.0, False, [])
    hertz = si.factor("frequency", array.freq.attrs.get("units") or "Hz", "freq")
    if hertz != 1 and not per_hertz:
        scale /= hertz
        if "rad" in angles:
            angles.remove("rad")
    frequency = array.freq.to_numpy() * hertz
    if "dir" not in array.dims:
        if "deg" in angles or (angles and per_hertz):
            raise ValueError(f"the density is in {unit!r}, per direction, but has no directions")
        return frequency, None, scale * (math.tau if angles else 1)
    given, angle_unit = array.dir.to_numpy(), array.dir.attrs.get("units")
    if not angle_unit and given.size > 2 and np.abs(given).max() <= _ONE_TURN:
        if angles != ["rad"]:
            raise ValueError(
                f"its directions run from {given.min():g} to {given.max():g}, so they could be "
                "radians or degrees; set their `units`"
            )
        angle_unit = "rad"
    degrees = si.factor("angle", angle_unit or "deg", "dir")
    if "rad" in angles or (not angles and degrees != 1):
        scale *= math.pi / 180
    towards = "_to_direction" in array.dir.attrs.get("standard_name", "")
    return frequency, (90 if towards else 270) - given * degrees, scale


def from_xarray(data: Labelled) -> Spectrum | SpectrumSeries:
    """A spectrum, or a series if there is a `time` dimension, from wavespectra or MHKiT.

    `data` is a DataArray, a Dataset or MHKiT's pandas table. Frequency (`freq`, `frequency` or
    `Frequency`) is in Hz and direction (`dir` or `direction`) in degrees, coming from, unless
    their `units` or `standard_name` say otherwise. The density's own `units` are applied
    or refused. Times at which it is NaN are left out, with a warning.

    Args:
        data: The densities, with their coordinates.

    Returns:
        A `Spectrum`, or a `SpectrumSeries`.

    Examples:
        >>> import wavecore as wc
        >>> sea = wc.spectra.jonswap(hs=4, tp=10)
        >>> round(wc.io.from_xarray(wc.io.to_xarray(sea)).hm0, 1)
        4.0
    """
    findings = Findings()
    found = spectra_of(_array(data), findings)
    if isinstance(found, SpectrumSeries):
        found.report = findings.announce("data")
    return found


def spectra_of(array: xarray.DataArray, findings: Findings) -> Spectrum | SpectrumSeries:
    """`from_xarray`, with the missing spectra counted in `findings` and not warned of."""
    array = _renamed(array)
    if logarithm := re.fullmatch(
        r"log10\((.*?)(?:\s*\+\s*([\d.]+E-\d+))?\)", array.attrs.get("units") or ""
    ):
        linear = np.maximum(10.0**array - float(logarithm[2] or 0), 0)
        array = linear.assign_attrs(array.attrs, units=logarithm[1])
    order = [d for d in ("time", "freq", "dir") if d in array.dims]
    if "freq" not in order or len(order) != array.ndim or not set(order) <= set(array.coords):
        raise ValueError(
            "data needs a frequency coordinate, and at most direction and time besides; "
            f"got {dict(array.sizes)}, so select from the others first"
        )
    values = np.array(array.transpose(*order), np.float64)
    frequency, direction, scale = _in_si(array)
    values *= scale
    if direction is not None and array.attrs.get("long_name") == "Elevation variance spectrum":
        values = _from_mhkit(values, frequency, direction)
    bands = {"direction": direction, "band_width": ndbc_spectra.band_widths(frequency)}
    if "time" not in order:
        return Spectrum.from_table(frequency, values, **bands)
    time = array.time.to_numpy()
    if time.dtype == object and hasattr(time[0], "calendar"):
        time = np.array([each.isoformat() for each in time])
    rows = [i for i in np.argsort(time) if not np.isnan(values[i]).any()]
    if not rows:
        raise ValueError("data is NaN at every time")
    spectra = [Spectrum.from_table(frequency, values[i], **bands) for i in rows]
    findings.add(reports.MISSING_SPECTRA, len(values) - len(rows))
    return SpectrumSeries(time[rows], spectra)
