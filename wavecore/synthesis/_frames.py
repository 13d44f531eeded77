"""The grid on which a field is shown or stored unless the user gives one."""

from __future__ import annotations

import math

import numpy as np

from wavecore._support.types import Array
from wavecore.synthesis._field import WaveField
from wavecore.synthesis._field_backend import peak_weights

_WAVELENGTHS = 8  # along each side
POINTS = 512  # along each side


def usual_size(field: WaveField) -> float:
    """A side in m that holds several of the dominant waves, to two digits."""
    moving = field.wavenumber > 0
    if not field.amplitude[moving].any():
        raise ValueError("the field has no wave to size a grid by; give x and y")
    weights = peak_weights(field.amplitude[moving])
    wavelength = math.tau / np.average(field.wavenumber[moving], weights=weights)
    return float(f"{_WAVELENGTHS * wavelength:.2g}")


def usual_places(field: WaveField) -> Array:
    return np.arange(POINTS) * (usual_size(field) / POINTS)
