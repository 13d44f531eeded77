"""What the writers for OpenFAST and WEC-Sim share."""

from __future__ import annotations

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.synthesis._field import WaveField

NEGLIGIBLE = 1e-3  # of the standard deviation: what a simulator may lose without a warning


def heading(direction: Array | float) -> Array:
    """Degrees above -180 and up to 180, the range that both programs take."""
    return 180 - (180 - np.asarray(direction)) % 360


def moving(field: WaveField, program: str) -> Array:
    """The indices of the waves above 0 Hz, by frequency. It warns of a mean level."""
    still = checks.instance("field", field, WaveField).frequency == 0
    level = float(field.amplitude[still] @ np.cos(field.phase[still]))
    if abs(level) > NEGLIGIBLE * field.hm0 / 4:
        checks.warn(f"the field's mean level of {level:.3g} m is left out, as {program} has none")
    return np.argsort(field.frequency, kind="stable")[np.count_nonzero(still) :]
