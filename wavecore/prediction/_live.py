"""The state of a predictor between one sample and the next."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass

import numpy as np

from wavecore._kernels import forecast
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.prediction import _warm_up
from wavecore.prediction._filter.forecaster import Forecaster
from wavecore.prediction._filter.gaps import ErrorWithGaps
from wavecore.prediction._filter.history import History
from wavecore.prediction._setup import Given, Setup

DEGRADED = (
    "a sample was dropped or a sensor has stuck; forecasts use the readings that remain, so their "
    "error is larger until the gap leaves the history"
)
_FADE_PERIODS = 2  # peak periods over which a new fit takes over, so that the forecast never jumps


@dataclass
class CrossFade:
    """The hand-over from one fit to the next. The outgoing one's share falls evenly to 0."""

    outgoing: Forecaster
    steps: int
    steps_left: int

    def blend(self, incoming: Forecaster, history: History, has_gaps: bool, out: Array) -> None:
        """Mix the outgoing fit's forecast into `out`, which holds the incoming one's."""
        change = self.outgoing.forecast_beside(incoming, history, has_gaps)
        change -= out
        change *= self.steps_left / self.steps
        out += change
        self.steps_left -= 1


class LiveRun:
    """The fits that are in use or waiting, and the history that they share."""

    def __init__(self, setup: Setup, given: Given, forecaster: Forecaster) -> None:
        _warm_up.for_order(setup.order)
        self.setup = setup
        """As the user gave it. A fit's own has the current that it found."""
        self.given = given
        self.span = forecaster.design.span
        self.shape = setup.forecast_shape
        self.lead = checks.frozen(np.arange(setup.leads) * setup.dt)
        self.sample = np.zeros(len(setup.sensors))
        """Where `step` finds the newest readings."""

        self.forecaster = forecaster
        self.pending: Forecaster | None = None
        """A refit that is done, and starts to fade in at the next sample."""
        self.fade: CrossFade | None = None
        self.history = forecaster.empty_history()
        self.gap_error: ErrorWithGaps | None = None
        """That of the latest forecast, if it lacked readings."""
        self._refitting: threading.Thread | None = None

    @property
    def newest_forecaster(self) -> Forecaster:
        """The fit that will be in use once any refit that is done has faded in."""
        return self.pending or self.forecaster

    def restart(self) -> None:
        """Forget all samples. There is then no forecast to fade from, so a refit takes over."""
        self._take_pending()
        self.history = self.forecaster.empty_history()
        self.fade = None
        self.gap_error = None

    def std(self) -> Array:
        """The newest fit's error from the history as it stands; if empty, from a whole one."""
        newest = self.newest_forecaster
        if self.gap_error is None:
            return newest.filter_for(self.history.seen or self.span).std
        if newest is self.forecaster:
            return self.gap_error.std()
        _, gap_error = newest.around_gaps(self.history.features, self.history.seen)
        return gap_error.std()

    def step(self, out: Array) -> None:
        """Take `sample`, and fill the flat array `out` with the forecast.

        This is a control loop's hot path. It allocates no array unless readings are missing.
        """
        if self.pending is not None and self.fade is None:
            self._start_fade()
        forecaster = self.forecaster
        history = self.history
        seen = history.seen + 1
        history.seen = seen
        longest = forecaster.whole if seen >= self.span else forecaster.filter_for(seen)
        corrector = forecaster.corrector
        rows = out if corrector is None else forecaster.row_buffer
        had_all_readings = forecast.step(
            self.sample,
            history.ring,
            history.state,
            history.edges,
            forecaster.feature_levels,
            history.features,
            longest.weights,
            forecaster.row_levels,
            rows,
        )
        if had_all_readings:
            self.gap_error = None
        else:
            self._forecast_around_gaps(rows)
        if corrector is not None:
            corrector.correct(rows, out)
        if self.fade is not None:
            self.fade.blend(forecaster, history, not had_all_readings, out)
            if not self.fade.steps_left:
                self.fade = None

    def _take_pending(self) -> None:
        # A refit's thread sets `pending`, and a fit that it set between these two lines would be
        # lost. CPython changes threads only at calls and loops, so keep both out from between them.
        self.forecaster = self.pending or self.forecaster
        self.pending = None

    def _start_fade(self) -> None:
        if not self.history.seen:
            self.restart()
            return
        outgoing = self.forecaster
        self._take_pending()
        steps = math.ceil(_FADE_PERIODS * self.forecaster.design.model.sea.tp / self.setup.dt)
        self.fade = CrossFade(outgoing, steps, steps_left=steps)

    def _forecast_around_gaps(self, rows: Array) -> None:
        gap_is_new = self.gap_error is None
        history = self.history
        rows[:], self.gap_error = self.forecaster.around_gaps(history.features, history.seen)
        if gap_is_new:
            checks.warn(DEGRADED)

    def fit_in_background(self, fit: Callable[[Forecaster], Forecaster]) -> Future[None]:
        """Run `fit` on the newest fit in a thread of its own, and make its result the pending one.

        Refits take turns, so that the last one asked for is the one that stays.
        """
        future: Future[None] = Future()
        future.set_running_or_notify_cancel()

        def work(previous: threading.Thread | None) -> None:
            if previous is not None:
                previous.join()
            try:
                self.pending = fit(self.newest_forecaster)
            except Exception as error:
                future.set_exception(error)
            else:
                future.set_result(None)

        self._refitting = threading.Thread(
            target=work, args=[self._refitting], name="wavecore refit"
        )
        self._refitting.start()
        return future
