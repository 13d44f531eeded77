"""Spectra from xarray, as wavespectra, MHKiT and NetCDF files lay them out."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from wavecore._support import checks, extras
from wavecore._support.findings import Findings
from wavecore._support.types import Array
from wavecore.io._formats import ndbc_spectra, xarray_export
from wavecore.io._tables import si
from wavecore.spectra import Spectrum, SpectrumSeries, _queries, _statistics
from wavecore.spectra._bands import BandRows
from wavecore.spectra._series import MISSING_SPECTRA
from wavecore.spectra._shapes import Table

if TYPE_CHECKING:
    import xarray

    Labelled: TypeAlias = xarray.DataArray | xarray.Dataset | pd.DataFrame | pd.Series


_STANDARD_NAMES = (xarray_export.DIRECTIONAL_DENSITY_NAME, xarray_export.DENSITY_NAME)
_USUAL_NAMES = (
    *("spectral_wave_density", "waveenergydensity", "vspec1d", "variance_density"),
    *("ef", "spec", "spectrum", "density", "s", "e"),
)
# wavespectra's name for each axis, by the names that others give it.
_AXIS_NAMES = {
    **dict.fromkeys(("freq", "frequency", "wavefrequency", "f"), "freq"),
    **dict.fromkeys(("dir", "direction"), "dir"),
    **dict.fromkeys(("time", "date", "wavetime"), "time"),
}
# alpha1, alpha2, r1 and r2, in NDBC's NetCDF.
_NDBC_MOMENTS = ("mean_wave_dir", "principal_wave_dir", "wave_spectrum_r1", "wave_spectrum_r2")
# The unit of a packed density, such as "log10(m2 s+1E-12)".
_LOGARITHM = re.compile(r"log10\((?P<unit>.*?)(?:\s*\+\s*(?P<offset>[\d.]+E-\d+))?\)")
_MHKIT_LONG_NAME = "Elevation variance spectrum"
_WAVESPECTRA_DENSITY = "m2 s degree-1"
_WWM_DIRECTIONS = "list of wave directions"
_IMPOSSIBLE_HM0 = 20  # m; above any sea that a buoy has measured
_ROUNDING = 1e-7  # of the highest density, in single precision
_ONE_TURN = 6.3  # radians, as a file may have rounded it


def from_xarray(data: Labelled) -> Spectrum | SpectrumSeries:
    """A spectrum, or a series if there is a `time` dimension, from wavespectra or MHKiT.

    Args:
        data: The densities, as a DataArray, a Dataset or MHKiT's pandas table. Frequency (`freq`,
            `frequency` or `Frequency`) is in Hz and direction (`dir` or `direction`) in degrees,
            coming from, unless their `units` or `standard_name` say otherwise. The density's own
            `units` are applied or refused. Times at which it is NaN are left out, with a warning.

    Returns:
        A `Spectrum`, or a `SpectrumSeries`.

    Examples:
        >>> import wavecore as wc
        >>> sea = wc.spectra.jonswap(hs=4, tp=10)
        >>> round(wc.io.from_xarray(wc.io.to_xarray(sea)).hm0, 1)
        4.0
    """
    findings = Findings()
    spectra = spectra_of(_as_data_array(data), findings)
    if isinstance(spectra, SpectrumSeries):
        spectra.report = findings.announce("data")
    return spectra


def spectra_of(array: xarray.DataArray, findings: Findings) -> Spectrum | SpectrumSeries:
    """`from_xarray`, with the missing spectra counted in `findings` and not warned of."""
    array = _without_logarithm(_with_usual_axes(_without_stale_labels(array)))
    density = np.array(array.transpose(*_axes_in_order(array)), np.float64)
    frequency, direction, density_factor = _in_si(array)
    density = _without_rounding_below_zero(density * density_factor)
    if direction is not None and array.attrs.get("long_name") == _MHKIT_LONG_NAME:
        density = _mended_from_mhkit(density, frequency, direction)
    band_width = ndbc_spectra.band_widths(frequency)

    def spectrum(values: Array) -> Spectrum:
        return Spectrum.from_table(frequency, values, direction=direction, band_width=band_width)

    if "time" not in array.dims:
        return spectrum(density)
    time = _times(array)
    rows = [row for row in np.argsort(time) if not np.isnan(density[row]).any()]
    if not rows:
        raise ValueError("data is NaN at every time")
    findings.add(MISSING_SPECTRA, len(density) - len(rows))
    return SpectrumSeries(time[rows], [spectrum(density[row]) for row in rows])


def density_name(data: xarray.Dataset, chosen: object) -> str:
    """The variable that the user chose, or that has a CF name, a usual name, or no rival."""
    names = [str(name) for name in data.data_vars]
    if chosen is not None:
        return checks.choice("the density", chosen, names)
    if "efth" in names:
        return "efth"
    standard = [name for name in names if data[name].attrs.get("standard_name") in _STANDARD_NAMES]
    usual = [name for name in names if name.lower() in _USUAL_NAMES]
    for candidates in (standard, usual, names):
        if len(candidates) == 1:
            return candidates[0]
    raise ValueError(
        f"the dataset has no 'efth', so select the density from {names}; in a file, name it with "
        "columns="
    )


def with_units(array: xarray.DataArray, units: Mapping[str, str]) -> xarray.DataArray:
    """The densities with the user's units in place of their own."""
    array = _with_usual_axes(array)
    if "frequency" in units and "freq" in array.coords:
        array = array.assign_coords(freq=array.freq.assign_attrs(units=units["frequency"]))
    if "direction" in units and "dir" in array.coords:
        array = array.assign_coords(dir=array.dir.assign_attrs(units=units["direction"]))
    if "density" in units:
        array = array.assign_attrs(units=units["density"])
    return array


def has_moments(data: xarray.Dataset) -> bool:
    return set(_NDBC_MOMENTS) <= set(data.data_vars)


def with_moments(
    array: xarray.DataArray, data: xarray.Dataset, findings: Findings
) -> SpectrumSeries:
    """NDBC's densities, with the directions that its four other variables describe."""
    plain = spectra_of(array, findings)
    assert isinstance(plain, SpectrumSeries)
    time = xarray_export.without_zone(plain.time)
    alpha1, alpha2, r1, r2 = (
        _with_usual_axes(data[name]).sel(time=time).transpose("time", "freq").values
        for name in _NDBC_MOMENTS
    )
    moments = ndbc_spectra.circular_moments(alpha1, alpha2, r1, r2)
    frequency = xarray_export.frequencies([plain[0]])
    density = np.array([_tabulated_density(sea) for sea in plain])
    rows = BandRows(frequency, density, moments, ndbc_spectra.band_widths(frequency))
    return SpectrumSeries(plain.time, rows)


def _tabulated_density(sea: Spectrum) -> Array:
    shape = _queries.wave_systems(sea)[0].shape
    assert isinstance(shape, Table)
    return shape.density


def _as_data_array(data: Labelled) -> xarray.DataArray:
    library = extras.load("xarray", "xarray")
    if isinstance(data, pd.DataFrame | pd.Series):
        frame = pd.DataFrame(data)
        by_frequency = frame.T if isinstance(frame.index, pd.DatetimeIndex) else frame
        is_dated = by_frequency.columns.inferred_type.startswith("datetime")
        coords = {
            "freq": by_frequency.index.to_numpy(float),
            "time" if is_dated else "column": by_frequency.columns.to_numpy(),
        }
        return library.DataArray(by_frequency.to_numpy(float), dims=list(coords), coords=coords)
    if isinstance(data, library.Dataset):
        return data[density_name(data, None)]
    return checks.instance("data", data, library.DataArray)


def _with_usual_axes(array: xarray.DataArray) -> xarray.DataArray:
    """With wavespectra's names for its axes, and without those of one place or one direction."""
    known = [axis for axis in array.dims if str(axis).lower() in _AXIS_NAMES]
    renamed = array.rename({axis: _AXIS_NAMES[str(axis).lower()] for axis in known})
    single = [axis for axis, size in renamed.sizes.items() if size == 1]
    return renamed.squeeze([axis for axis in single if axis not in ("freq", "time")])


def _without_stale_labels(array: xarray.DataArray) -> xarray.DataArray:
    """wavespectra turns a model's directions into degrees from, but leaves its labels on them."""
    if "dir" not in array.coords:
        return array
    labels = array.dir.attrs
    if labels.get("units") == _WWM_DIRECTIONS:
        raise ValueError(
            "wavespectra leaves WWM's directions anticlockwise from east, under no true label; "
            "read the file with read_spectra"
        )
    unit = str(array.attrs.get("units") or "")
    # Its arithmetic, as in `split` and `scale_by_hs`, drops the density's unit.
    may_be_converted = unit in (_WAVESPECTRA_DENSITY, "")
    is_from_swan = _is_in_radians(array.dir) and np.ptp(array.dir.to_numpy()) > _ONE_TURN
    is_from_wavewatch = "globwave_name" in labels
    if may_be_converted and is_from_swan and _is_towards(array.dir):
        raise ValueError(
            "wavespectra leaves SWAN's Cartesian directions anticlockwise from east, under no "
            "true label; read the file with read_spectra"
        )
    if may_be_converted and (is_from_swan or is_from_wavewatch):
        return array.assign_coords(dir=array.dir.drop_attrs().assign_attrs(units="degree"))
    _warn_if_towards_is_stale(array.dir, unit)
    return array


def _warn_if_towards_is_stale(axis: xarray.DataArray, density_unit: str) -> None:
    """WAVEWATCH III itself writes densities per radian, so any per degree have been converted."""
    is_converted_wavewatch = "globwave_name" in axis.attrs and "deg" in density_unit
    if _is_towards(axis) and (density_unit == _WAVESPECTRA_DENSITY or is_converted_wavewatch):
        checks.warn(
            "the directions are taken as those that the waves go to, as their `standard_name` "
            "says; if wavespectra has read them, they come from there, so remove that name"
        )


def _is_in_radians(axis: xarray.DataArray) -> bool:
    return str(axis.attrs.get("units")).lower().startswith("rad")


def _is_towards(axis: xarray.DataArray) -> bool:
    return "_to_direction" in axis.attrs.get("standard_name", "")


def _without_logarithm(array: xarray.DataArray) -> xarray.DataArray:
    logarithm = _LOGARITHM.fullmatch(array.attrs.get("units") or "")
    if logarithm is None:
        return array
    offset = float(logarithm["offset"] or 0)
    linear = np.maximum(10.0**array - offset, 0)
    return linear.assign_attrs(array.attrs, units=logarithm["unit"])


def _without_rounding_below_zero(density: Array) -> Array:
    """Interpolation, as in wavespectra's `interp` and `rotate`, can leave an empty bin below 0."""
    peak = np.max(density, initial=0, where=np.isfinite(density))
    is_rounding = (density < 0) & (density > -_ROUNDING * peak)
    return np.where(is_rounding, 0.0, density)


def _axes_in_order(array: xarray.DataArray) -> list[str]:
    axes = [axis for axis in ("time", "freq", "dir") if axis in array.dims]
    if "freq" not in axes or len(axes) != array.ndim or not set(axes) <= set(array.coords):
        raise ValueError(
            "data needs a frequency coordinate, and at most direction and time besides; "
            f"got {dict(array.sizes)}, so select from the others first"
        )
    return axes


def _times(array: xarray.DataArray) -> Array:
    time: Array = array.time.to_numpy()
    if time.dtype == object and hasattr(time[0], "calendar"):  # a model's own calendar
        return np.array([date.isoformat() for date in time])
    return time


class _InSI(NamedTuple):
    frequency: Array
    """In Hz."""
    direction: Array | None
    """In wavecore's degrees."""
    density_factor: float
    """What makes the density m²/Hz, or m²/Hz/degree."""


def _in_si(array: xarray.DataArray) -> _InSI:
    """A density that names no unit is per unit of its coordinates."""
    unit = str(array.attrs.get("units") or "")
    density_factor, per_hertz, per_angles = si.density_parts(unit) if unit else (1.0, False, [])
    to_hertz = si.factor("frequency", array.freq.attrs.get("units") or "Hz", "freq")
    frequency = array.freq.to_numpy() * to_hertz
    is_per_angular_frequency = to_hertz != 1 and not per_hertz
    if is_per_angular_frequency:
        density_factor /= to_hertz
        if "rad" in per_angles:  # That radian belongs to the frequency, and not to a direction.
            per_angles.remove("rad")
    if "dir" in array.dims:
        direction, to_per_degree = _directions(array.dir, per_angles)
        return _InSI(frequency, direction, density_factor * to_per_degree)
    if "deg" in per_angles or (per_angles and per_hertz):
        raise ValueError(f"the density is in {unit!r}, per direction, but has no directions")
    if per_angles:  # It is per rad/s, although its frequencies are in Hz.
        density_factor *= math.tau
    return _InSI(frequency, None, density_factor)


def _directions(axis: xarray.DataArray, per_angles: list[str]) -> tuple[Array, float]:
    """In wavecore's degrees, with what makes a density that is per these angles per degree."""
    to_degrees = si.factor("angle", _direction_unit(axis, per_angles), "dir")
    bearing = axis.to_numpy() * to_degrees
    direction = 90 - bearing if _is_towards(axis) else 270 - bearing
    is_per_radian = "rad" in per_angles if per_angles else to_degrees != 1
    return direction, math.pi / 180 if is_per_radian else 1.0


def _direction_unit(axis: xarray.DataArray, per_angles: list[str]) -> str:
    angles = axis.to_numpy()
    if _is_in_radians(axis) and np.ptp(angles) > _ONE_TURN:
        raise ValueError(
            f"its directions are labelled as radians, but run from {angles.min():g} to "
            f"{angles.max():g}; correct their `units`, or for a file give the unit with units="
        )
    if axis.attrs.get("units"):
        return str(axis.attrs["units"])
    may_be_radians = angles.size > 2 and np.abs(angles).max() <= _ONE_TURN
    if not may_be_radians:
        return "deg"
    if per_angles == ["rad"]:
        return "rad"
    raise ValueError(
        f"its directions run from {angles.min():g} to {angles.max():g}, so they could be "
        "radians or degrees; set their `units`, or for a file say which with units="
    )


def _mended_from_mhkit(density: Array, frequency: Array, direction: Array) -> Array:
    """Mend what MHKiT 1.1 makes of NDBC's directional files.

    Its spread is a truncated Fourier series, which goes negative; and it is converted from per
    radian to per degree the wrong way round, which makes Hm0 57 times too large.
    """
    over_directions = density.sum(axis=-1, keepdims=True)
    if (density < 0).any():
        checks.warn("MHKiT's negative densities were set to 0, keeping each frequency's energy")
        density = np.maximum(density, 0)
        density *= over_directions / np.maximum(density.sum(axis=-1, keepdims=True), 1e-300)
    sector_width = abs(np.median(np.diff(direction)))
    variance = over_directions[..., 0] @ np.gradient(frequency) * sector_width
    hm0 = _statistics.significant_height(float(np.nanmax(np.abs(variance))))
    if hm0 > _IMPOSSIBLE_HM0:
        checks.warn(
            f"MHKiT's spectrum has Hm0 {hm0:.0f} m, so its known factor (180/π)² was removed"
        )
        return density * (math.pi / 180) ** 2
    checks.warn(f"MHKiT 1.1 makes Hm0 57 times too large; check that {hm0:.3g} m is right")
    return density
