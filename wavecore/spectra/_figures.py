"""The heights, periods and energy flux of many spectra at once."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion import group_velocity
from wavecore.spectra import _queries
from wavecore.spectra._bands import BandRows
from wavecore.spectra._spectrum import Spectrum

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ("hm0", "te", "tm01", "tm02", "energy_flux")
_ORDERS = (0, -1, 1, 2)


@functools.lru_cache(maxsize=8)
def _weights(frequency: bytes, width: bytes | None, depth: float, rho: float, g: float) -> Array:
    """What a unit density in each band adds to each moment and to the flux."""
    f, widths = np.frombuffer(frequency), None if width is None else np.frombuffer(width)
    size = _queries.quadrature(Spectrum.from_table(f, np.ones(f.size), band_width=widths))[1]
    size = size[np.argsort(np.argsort(f))]
    moving, safe = f > 0, np.where(f > 0, f, 1.0)
    speed = moving * rho * g * group_velocity(safe, depth, g=g)
    return size * np.array([np.ones(f.size), moving / safe, f, f * f, speed])


def _integrals(spectra: Sequence[Spectrum], depth: float, rho: float, g: float) -> Array:
    """A row for the moment of each of `_ORDERS`, and one for the flux."""
    if isinstance(spectra, BandRows):
        width = None if spectra.band_width is None else spectra.band_width.tobytes()
        return _weights(spectra.frequency.tobytes(), width, depth, rho, g) @ spectra.density.T
    seas = (checks.instance("each of spectra", sea, Spectrum) for sea in spectra)
    water = {"depth": depth, "rho": rho, "g": g}
    return np.transpose([[*map(sea.moment, _ORDERS), sea.energy_flux(**water)] for sea in seas])


@functools.cache
def _columns() -> pd.Index:
    import pandas as pd

    return pd.Index(COLUMNS)


def table(
    spectra: Sequence[Spectrum], time: Any, depth: float, rho: float, g: float
) -> pd.DataFrame:
    import pandas as pd

    values = _integrals(spectra, depth, rho, g)
    m0, te, tm01, tm02, _ = values
    if calm := m0.size - np.count_nonzero(tm01):
        checks.warn(f"{calm} of {m0.size} spectra hold no wave energy, so their periods are NaN")
        values[1:4, tm01 == 0] = np.nan
    te /= m0
    np.divide(m0, tm01, out=tm01)
    np.sqrt(np.divide(m0, tm02, out=tm02), out=tm02)
    np.sqrt(16 * m0, out=m0)
    return pd.DataFrame(values.T, pd.Index(time, name="time"), _columns().view(), copy=False)
