"""The heights, periods and energy flux of many spectra at once, as a table."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.spectra import _queries, _statistics
from wavecore.spectra._bands import BandRows
from wavecore.spectra._spectrum import Spectrum

if TYPE_CHECKING:
    import pandas as pd


@functools.lru_cache(maxsize=8)
def _band_weights(
    packed_frequency: bytes, packed_width: bytes | None, depth: float, rho: float, g: float
) -> Array:
    """What a unit density in each band adds to m₀, m₋₁, m₁, m₂ and the flux: a row for each.

    The bands come as bytes, because an array cannot be the key of a cache.
    """
    frequency = np.frombuffer(packed_frequency)
    given_width = None if packed_width is None else np.frombuffer(packed_width)
    ones = np.ones(frequency.size)

    # With a density of 1, the variance of a band is its width.
    unit_sea = Spectrum.from_table(frequency, ones, band_width=given_width)
    _, ascending_width = _queries.quadrature(unit_sea)
    width = np.empty(frequency.size)
    width[np.argsort(frequency)] = ascending_width

    per_variance = [
        ones,
        _statistics.wave_periods(frequency),
        frequency,
        frequency * frequency,
        _statistics.flux_per_variance(frequency, depth, rho, g),
    ]
    weights: Array = width * np.array(per_variance)
    return weights


def _integrals(spectra: Sequence[Spectrum], depth: float, rho: float, g: float) -> Array:
    """Rows of m₀, m₋₁, m₁, m₂ and the flux, with a column for each spectrum."""
    if isinstance(spectra, BandRows):
        # The spectra share their bands, so one matrix product integrates them all.
        packed_width = None if spectra.band_width is None else spectra.band_width.tobytes()
        weights = _band_weights(spectra.frequency.tobytes(), packed_width, depth, rho, g)
        return weights @ spectra.density.T

    columns = []
    for each in spectra:
        sea = checks.instance("each of spectra", each, Spectrum)
        moments = [sea.moment(order) for order in (0, -1, 1, 2)]
        columns.append([*moments, sea.energy_flux(depth=depth, rho=rho, g=g)])
    return np.transpose(columns)


@functools.cache
def _column_names() -> pd.Index:
    """Made once, because pandas is slow to make an Index of strings."""
    import pandas as pd

    return pd.Index(_statistics.SeaStatistics._fields)


def table(
    spectra: Sequence[Spectrum], time: Array | pd.DatetimeIndex, depth: float, rho: float, g: float
) -> pd.DataFrame:
    """A row of `SeaStatistics` for each spectrum, indexed by `time`."""
    import pandas as pd

    rows = _integrals(spectra, depth, rho, g)
    m0, m_minus1, m1, m2, _ = rows
    calm_count = m1.size - np.count_nonzero(m1)
    if calm_count:
        checks.warn(
            f"{calm_count} of {m0.size} spectra hold no wave energy, so their periods are NaN"
        )
        is_calm = m1 == 0
        for moment in (m_minus1, m1, m2):
            moment[is_calm] = np.nan

    # Each statistic is written over a moment's row, as new arrays would add a tenth to the time.
    np.divide(m_minus1, m0, out=m_minus1)  # Te = m₋₁/m₀
    np.divide(m0, m1, out=m1)  # Tm01 = m₀/m₁
    np.sqrt(np.divide(m0, m2, out=m2), out=m2)  # Tm02 = √(m₀/m₂)
    np.multiply(4, np.sqrt(m0, out=m0), out=m0)  # Hm0 = 4 √m₀
    index = pd.Index(time, name="time")
    return pd.DataFrame(rows.T, index, _column_names().view(), copy=False)
