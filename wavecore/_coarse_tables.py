"""The doubt that a response's table is too coarse for the waves that meet it."""

from __future__ import annotations

import math

import numpy as np

from wavecore._support.types import Array
from wavecore.dispersion._water import Water, Waves
from wavecore.responses import Response, _coarseness, _response
from wavecore.spectra import Spectrum, _queries

_BANDS = 256  # of each wave system. A share of the variance needs no more, and a study has many.
_SECTORS = 71  # a prime, so that they do not all fall on a table's headings


def of_waves(response: Response, waves: Waves, variance: Array) -> dict[str, str]:
    """For waves that each have a variance, or anything in proportion to it."""
    for table in _coarseness.tables_in(_response.form_of(response)):
        reason = _coarseness.why_coarse(table, waves, variance)
        if reason is not None:
            return {f"coarse table {response.name}": f"the table of {response.name} {reason}"}
    return {}


def of_sea(response: Response, sea: Spectrum, water: Water, dt: float) -> dict[str, str]:
    """For the part of a sea that is below the Nyquist frequency."""
    tables = list(_coarseness.tables_in(_response.form_of(response)))
    if not tables:
        return {}
    spread = any(table.directional for table in tables)
    frequency, direction, variance = _components(sea, spread)
    resolved = np.where(frequency * dt < 0.5, variance, 0.0)
    return of_waves(response, Waves(frequency, direction, water), resolved)


def _components(sea: Spectrum, spread: bool) -> Array:
    """The frequencies, directions and variances of waves that stand for the sea, as three rows."""
    components = []
    for system in _queries.wave_systems(sea):
        frequency, variance = system.quadrature
        stride = math.ceil(frequency.size / _BANDS)
        starts = np.arange(0, frequency.size, stride)
        frequency = frequency[np.minimum(starts + stride // 2, frequency.size - 1)]
        variance = np.add.reduceat(variance, starts)
        direction = np.array([system.direction])
        shares = np.ones(1)
        if spread and system.spreading is not None:
            direction = system.direction + np.arange(_SECTORS) * (360 / _SECTORS)
            shares = system.spreading.sector_shares(system.relative(frequency), _SECTORS)
        grid = np.broadcast_arrays(frequency[:, None], direction, variance[:, None] * shares)
        components.append(np.reshape(grid, (3, -1)))
    return np.hstack(components)
