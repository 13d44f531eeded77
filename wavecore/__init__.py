"""Fast ocean-wave synthesis, prediction and resource analysis.

Each name is imported when first used, so that `import wavecore` and `wavecore --help` are quick.
"""

import typing as _typing

from wavecore import _old_pickles
from wavecore._support import lazy as _lazy
from wavecore._version import VERSION as _VERSION

__version__ = _VERSION

_old_pickles.install()

if _typing.TYPE_CHECKING:
    from wavecore import io, plot, prediction, resource, responses, spectra
    from wavecore._support.checks import WaveWarning
    from wavecore._tune import tune
    from wavecore.analysis._analyze import Analysis, analyze
    from wavecore.analysis._crossings import WaveStatistics, wave_statistics
    from wavecore.analysis._rainflow import rainflow
    from wavecore.analysis._windows import analyze_blocks
    from wavecore.dispersion import group_velocity, phase_velocity, wavelength, wavenumber
    from wavecore.prediction._predictor import Predictor
    from wavecore.prediction._propagate import propagate
    from wavecore.resource._levy_index import levy_index
    from wavecore.resource._sliding_index import sliding_levy_index
    from wavecore.spectra import Spectrum, SpectrumSeries
    from wavecore.studies._extremes import crest_exceedance, quantiles
    from wavecore.studies._fatigue import lifetime_fatigue
    from wavecore.studies._monte_carlo import monte_carlo
    from wavecore.studies._response_spectrum import response_spectrum
    from wavecore.studies._return_level import return_level
    from wavecore.synthesis._design_wave import design_wave
    from wavecore.synthesis._field import WaveField
    from wavecore.synthesis._stream import Stream, stream
    from wavecore.synthesis._synthesize import synthesize

# The module that defines each name. The imports above say the same to type checkers.
_HOMES = {
    "Analysis": "analysis._analyze",
    "Predictor": "prediction._predictor",
    "Spectrum": "spectra",
    "SpectrumSeries": "spectra",
    "Stream": "synthesis._stream",
    "WaveField": "synthesis._field",
    "WaveStatistics": "analysis._crossings",
    "WaveWarning": "_support.checks",
    "analyze": "analysis._analyze",
    "analyze_blocks": "analysis._windows",
    "crest_exceedance": "studies._extremes",
    "design_wave": "synthesis._design_wave",
    "group_velocity": "dispersion",
    "levy_index": "resource._levy_index",
    "lifetime_fatigue": "studies._fatigue",
    "monte_carlo": "studies._monte_carlo",
    "phase_velocity": "dispersion",
    "propagate": "prediction._propagate",
    "quantiles": "studies._extremes",
    "rainflow": "analysis._rainflow",
    "response_spectrum": "studies._response_spectrum",
    "return_level": "studies._return_level",
    "sliding_levy_index": "resource._sliding_index",
    "stream": "synthesis._stream",
    "synthesize": "synthesis._synthesize",
    "tune": "_tune",
    "wave_statistics": "analysis._crossings",
    "wavelength": "dispersion",
    "wavenumber": "dispersion",
}

__all__ = [
    "Analysis",
    "Predictor",
    "Spectrum",
    "SpectrumSeries",
    "Stream",
    "WaveField",
    "WaveStatistics",
    "WaveWarning",
    "analyze",
    "analyze_blocks",
    "crest_exceedance",
    "design_wave",
    "group_velocity",
    "io",
    "levy_index",
    "lifetime_fatigue",
    "monte_carlo",
    "phase_velocity",
    "plot",
    "prediction",
    "propagate",
    "quantiles",
    "rainflow",
    "resource",
    "response_spectrum",
    "responses",
    "return_level",
    "sliding_levy_index",
    "spectra",
    "stream",
    "synthesize",
    "tune",
    "wave_statistics",
    "wavelength",
    "wavenumber",
]


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


if not _typing.TYPE_CHECKING:
    __getattr__ = _lazy.loader(__name__, _HOMES)
