"""What a series of spectra holds over the time that a record of it lasts."""

from __future__ import annotations

import math

import numpy as np

from wavecore.spectra._series import SpectrumSeries, elapsed

_AVERAGED_TIMES = 10**5  # over ten to each hourly spectrum of a year


def covering(series: SpectrumSeries, duration: float) -> SpectrumSeries:
    """The fewest spectra from the start that span `duration` seconds, and at least two."""
    last = int(elapsed(series).searchsorted(duration))
    return series[: max(last + 1, 2)]


def overall_hm0(series: SpectrumSeries, duration: float) -> float:
    """4√m₀ with m₀ averaged over the first `duration` seconds.

    The variance is taken as linear in time between the spectra, as a stream blends them.
    """
    times = np.linspace(0, duration, _AVERAGED_TIMES)
    variances = [sea.moment(0) for sea in series]
    mean_variance = np.interp(times, elapsed(series), variances).mean()
    return 4 * math.sqrt(mean_variance)
