"""Wave-by-wave statistics, under the module name that programs import them by."""

from wavecore.analysis._crossings import WaveStatistics, wave_statistics

__all__ = ["WaveStatistics", "wave_statistics"]
