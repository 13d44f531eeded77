# ALIAS: the whole module. When it goes, list it in `_old_pickles.measurements.GONE`.
"""Names that other modules and old pickles reach by this path."""

from wavecore.resource._sliding_dft import SlidingDFT as Slider
from wavecore.resource._sliding_index import quiet_sliding_index, sliding_levy_index
from wavecore.resource._tracker import LevyTracker

__all__ = ["LevyTracker", "Slider", "quiet_sliding_index", "sliding_levy_index"]
