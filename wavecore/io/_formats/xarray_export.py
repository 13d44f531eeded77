"""Spectra as xarray's DataArray, laid out as wavespectra has them."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wavecore._support import checks, extras
from wavecore._support.types import Array
from wavecore.spectra import Spectrum, SpectrumSeries, _queries
from wavecore.spectra._shapes import Table

if TYPE_CHECKING:
    import xarray

# The CF standard names.
DENSITY_NAME = "sea_surface_wave_variance_spectral_density"
DIRECTIONAL_DENSITY_NAME = "sea_surface_wave_directional_variance_spectral_density"

_STEPS_TO_PEAK = 50  # resolves JONSWAP's peak, whose width is 7% of its frequency
_VARIANCE_KEPT = 0.9999  # The grid of a model ends at this share of its variance,
_MOST_PEAK_FREQUENCIES = 40  # or here, if its tail is very long.
_USUAL_SECTORS = 72  # 5° each, as fine as wave models write
_MOST_SECTORS = 3600


def to_xarray(
    sea: Spectrum | SpectrumSeries,
    *,
    frequency: ArrayLike | None = None,
    directions: int | None = None,
) -> xarray.DataArray:
    """A DataArray `efth` over `freq`, then `dir` (degrees, coming from) and `time` if it has them.

    Args:
        sea: A `Spectrum` or a `SpectrumSeries`.
        frequency: The frequencies at which to give it, in Hz.
        directions: The number of sectors: by default 72 for a sea with spreading, and otherwise 0,
            which leaves `dir` out.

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
    grid = _checked_frequencies(seas, frequency)
    sectors = _sector_count(seas, directions)
    checks.memory(16.0 * grid.size * max(sectors, 1) * len(seas), "the array")

    frequency_attrs = {"units": "Hz", "standard_name": "wave_frequency"}
    coords: dict[str, tuple[object, ...]] = {"freq": ("freq", grid.copy(), frequency_attrs)}
    if sectors:
        direction_attrs = {"units": "degree", "standard_name": "sea_surface_wave_from_direction"}
        coords["dir"] = ("dir", np.arange(sectors) * (360 / sectors), direction_attrs)
        attrs = {"units": "m2 Hz-1 degree-1", "standard_name": DIRECTIONAL_DENSITY_NAME}
        densities = [_directional_density(each, grid, sectors) for each in seas]
    else:
        attrs = {"units": "m2 Hz-1", "standard_name": DENSITY_NAME}
        densities = [each(grid) for each in seas]
    values = np.stack(densities, axis=-1)
    if isinstance(sea, SpectrumSeries):
        coords["time"] = ("time", without_zone(sea.time))
    else:
        values = values[..., 0]
    return library.DataArray(values, dims=list(coords), coords=coords, name="efth", attrs=attrs)


def frequencies(seas: list[Spectrum]) -> Array:
    """A table's own frequencies, or an even grid that resolves every model's peak."""
    shapes = [system.shape for sea in seas for system in _queries.wave_systems(sea)]
    tabulated = [shape.frequency for shape in shapes if isinstance(shape, Table)]
    all_are_tables = len(tabulated) == len(shapes)
    if all_are_tables and all(np.array_equal(each, tabulated[0]) for each in tabulated):
        shared: Array = tabulated[0][tabulated[0] > 0]
        return shared
    step = min(shape.peak for shape in shapes) / _STEPS_TO_PEAK
    highest = max(_end_of_tail(sea) for sea in seas if sea.hm0)
    return step * np.arange(1, math.ceil(highest / step) + 2)


def _end_of_tail(sea: Spectrum) -> float:
    return min(_queries.frequency_quantile(sea, _VARIANCE_KEPT), _MOST_PEAK_FREQUENCIES / sea.tp)


def _checked_frequencies(seas: list[Spectrum], frequency: ArrayLike | None) -> Array:
    if frequency is None:
        grid = frequencies(seas)
    else:
        grid = checks.series("frequency", frequency, least=2)
    checks.require("frequency", grid, np.diff(grid, prepend=0) > 0, "positive and ascending")
    return grid


def _sector_count(seas: list[Spectrum], directions: int | None) -> int:
    if directions is not None:
        return checks.integer("directions", directions, 0, _MOST_SECTORS)
    has_spreading = any(system.spreading for sea in seas for system in _queries.wave_systems(sea))
    return _USUAL_SECTORS if has_spreading else 0


def _directional_density(sea: Spectrum, frequency: Array, sectors: int) -> Array:
    """In m²/Hz/degree, by frequency and by the sector that waves come from, clockwise from north.

    Waves from the north travel towards 270°, so the sectors are first counted anticlockwise from
    that direction, as wavecore's angles run, and then reversed.
    """
    anticlockwise = np.zeros((frequency.size, sectors))
    for system in _queries.wave_systems(sea):
        if system.spreading is None:
            shares = np.zeros(sectors)
            shares[round((system.direction - 270) * sectors / 360) % sectors] = 1
        else:
            first_sector = 270 - system.direction
            relative_frequency = system.relative(frequency)
            shares = system.spreading.sector_shares(relative_frequency, sectors, first_sector)
        anticlockwise += system(frequency)[:, None] * shares
    clockwise = anticlockwise[:, -np.arange(sectors)]
    return clockwise * (sectors / 360)


def without_zone(time: pd.Index | Array) -> Array:
    """xarray's dates have no zone, and stand for UTC."""
    return np.asarray(time.tz_localize(None) if isinstance(time, pd.DatetimeIndex) else time)
