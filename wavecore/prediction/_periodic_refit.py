"""Keep a running predictor fitted to the sea of its latest samples."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from concurrent.futures import Future

import numpy as np

from wavecore._support import checks
from wavecore.prediction._predictor import Predictor

_HISTORY_PERIODS = 200  # peak periods that a refit uses, if so many have come and it is due sooner


class PeriodicRefit:
    """Starts a refit in the background every `interval` seconds of samples, one at a time."""

    def __init__(self, predictor: Predictor, interval: float, dt: float) -> None:
        self._predictor = predictor
        self._samples_between = max(round(interval / dt), 1)
        self._samples_since = 0
        wanted = round(_HISTORY_PERIODS * predictor.sea.tp / dt)
        self._history: deque[Sequence[float]] = deque(maxlen=max(self._samples_between, wanted))
        self._running: Future[None] | None = None

    def add(self, sample: Sequence[float]) -> None:
        """Take the sensors' readings at one time."""
        self._history.append(sample)
        self._samples_since += 1
        if self._running is not None and self._running.done():
            self.finish()
        if self._running is None and self._samples_since >= self._samples_between:
            history = np.transpose(self._history)
            self._running = self._predictor.refit(np.where(np.isinf(history), np.nan, history))
            self._samples_since = 0

    def finish(self) -> None:
        """Wait for the refit that is running, and warn if it failed."""
        if self._running is None:
            return
        error = self._running.exception()
        self._running = None
        if error is not None:
            checks.warn(f"a refit failed, so the earlier fit stays: {error}")
