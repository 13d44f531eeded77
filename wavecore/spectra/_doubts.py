"""Warnings about a sea that is asked for in a doubtful way."""

from __future__ import annotations

import numpy as np

from wavecore._support import checks
from wavecore.spectra import _queries
from wavecore.spectra._spectrum import Spectrum

_MOST_LOST = 0.01  # of the variance
_ADVISED_SHARE = 0.992  # a little inside that limit, so that the advice holds once rounded


def check_step(sea: Spectrum, dt: float) -> None:
    """Warn if samples `dt` apart cannot carry 99% of the sea's variance."""
    frequency, variance = _queries.quadrature(sea)
    lost = variance[np.searchsorted(frequency, 0.5 / dt) :].sum()
    if lost > _MOST_LOST * (total := variance.sum()):
        checks.warn(
            f"dt = {dt:g} s resolves frequencies up to {0.5 / dt:g} Hz, which cuts off "
            f"{lost / total:.1%} of the variance (over {_MOST_LOST:.0%}); "
            f"use dt below {0.5 / _queries.frequency_quantile(sea, _ADVISED_SHARE):.2g} s"
        )
