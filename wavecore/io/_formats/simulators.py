"""What the writers for OpenFAST and WEC-Sim share."""

from __future__ import annotations

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.synthesis._field import WaveField

NEGLIGIBLE = 1e-3  # of the standard deviation: what a simulator may lose without a warning


def require_distinct(frequency: Array, is_repeat: Array, program: str) -> None:
    if is_repeat.any():
        raise ValueError(
            f"each frequency must be used only once, as {program} takes one wave for each, but "
            f"{frequency[is_repeat][0]:g} Hz is repeated; a sum of fields does that, and so does "
            "a short-crested design wave that has no seed"
        )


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
