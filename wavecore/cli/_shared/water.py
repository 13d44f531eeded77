"""Options for the water: its depth and its current."""

from __future__ import annotations

import math

from wavecore.cli import _parsing
from wavecore.cli._command import option

DEPTH = option("--depth", type=float, default=math.inf, help="Water depth in m [deep].")


def current(text: str) -> list[float]:
    """The (u, v) of --current U[,V], in m/s. A single number is along x."""
    components = _parsing.numbers("--current", text)
    return components if len(components) > 1 else [components[0], 0.0]
