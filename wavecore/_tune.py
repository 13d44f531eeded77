"""Measure FFTW's plan for one length of record."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from wavecore import _fft
from wavecore._support import checks

_BYTES_PER_SAMPLE = 40.0  # for the plan's two buffers and FFTW's own tables


class Tuning(NamedTuple):
    """What `tune` measured."""

    samples: int
    """The length of the records that the plan serves."""
    saved: Path
    """The file that holds the plan."""


def tune(*, duration: float = 10800.0, dt: float = 0.1, dtype: DTypeLike = np.float64) -> Tuning:
    """Have FFTW measure its plan for one record length, and save it for later runs.

    It takes some seconds for a long record, and changes results only by rounding. The plan is
    added to those in the user's cache folder, or in the file that the environment variable
    `WAVECORE_WISDOM` names.

    Args:
        duration: The length of the records, in s.
        dt: Their time step, in s.
        dtype: The precision of their samples, float64 or float32.

    Returns:
        The number of `samples` in such a record, and the file in which the plan was `saved`.

    Examples:
        >>> import os
        >>> from unittest import mock
        >>> with mock.patch.dict(os.environ, WAVECORE_WISDOM="plans.json"):
        ...     tuning = tune(duration=16, dt=0.5)
        >>> tuning.samples, tuning.saved.name
        (32, 'plans.json')
    """
    samples = checks.samples(duration, checks.positive("dt", dt))
    precision = checks.precision(dtype)
    checks.memory(_BYTES_PER_SAMPLE * samples, f"a plan of {samples:,} samples")
    return Tuning(samples, _fft.tune(samples, precision))
