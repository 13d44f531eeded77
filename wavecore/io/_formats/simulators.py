"""What the writers for OpenFAST and WEC-Sim share."""

from __future__ import annotations

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.synthesis._field import WaveField

NEGLIGIBLE = 1e-3  # of the standard deviation: what a simulator may lose without a warning


def waves_by_frequency(field: WaveField, program: str) -> Array:
    """The indices of the field's waves above 0 Hz, ascending. It warns of a mean level."""
    checks.instance("field", field, WaveField)
    is_constant = field.frequency == 0
    level = float(field.amplitude[is_constant] @ np.cos(field.phase[is_constant]))
    standard_deviation = field.hm0 / 4
    if abs(level) > NEGLIGIBLE * standard_deviation:
        checks.warn(f"the field's mean level of {level:.3g} m is left out, as {program} has none")
    ascending = np.argsort(field.frequency, kind="stable")
    return ascending[np.count_nonzero(is_constant) :]
