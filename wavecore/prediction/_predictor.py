"""The Predictor class."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable
from concurrent.futures import Future

import numpy as np
from numpy.typing import ArrayLike

from wavecore import _doubts, _fft
from wavecore._kernels import forecast
from wavecore._support import checks
from wavecore._support.constants import GRAVITY
from wavecore._support.types import Array
from wavecore.prediction import _forecaster, _ready
from wavecore.prediction._forecaster import Forecaster
from wavecore.prediction._history import History
from wavecore.prediction._model import Model
from wavecore.responses._response import ResponseLike
from wavecore.spectra import Spectrum, _queries

_FLOAT = np.dtype(np.float64)
_DEGRADED = (
    "a sample was dropped or a sensor has stuck; forecasts use the readings that remain, so their "
    "error is larger until the gap leaves the history"
)


class Predictor:
    """The best linear forecast of a Gaussian sea at `target`, from `sensors` anywhere.

    Places are (x, y) in m. `noise` is sensor error as a fraction of the sea's standard deviation,
    taken as at least 1e-4. `response` forecasts one of `wavecore.responses` in place of elevation.
    `memory` is the seconds of history used; by default as much as the slowest waves need.

    A predictor holds the state of one run, so each thread needs its own.

    >>> from wavecore.spectra import pierson_moskowitz
    >>> sea = pierson_moskowitz(wind_speed=12).band(high=0.5)
    >>> p = Predictor(sea, dt=0.25, sensors=[(0, 0)], target=(200, 0), horizon=20)
    >>> round(float(p.std[-1]) / (sea.hm0 / 4), 2), p.update(0.3).shape
    (0.02, (81,))
    """

    def __init__(
        self,
        sea: Spectrum,
        *,
        dt: float,
        sensors: ArrayLike,
        target: ArrayLike,
        horizon: float,
        depth: float = math.inf,
        noise: float = 0.01,
        response: ResponseLike = None,
        memory: float | None = None,
        g: float = GRAVITY,
    ) -> None:
        _queries.require_energy(checks.instance("sea", sea, Spectrum))
        setup = _forecaster.make_setup(dt, sensors, target, horizon, depth, response, g)
        _doubts.warn(_doubts.of_step(sea, setup.dt) | _doubts.of_height(sea, setup.water))
        model = Model(sea, checks.within("noise", noise, 0, 1e3))
        design = _forecaster.design_for(model, setup, memory)
        self._start(Forecaster(design, np.zeros(design.sensors), 0.0), None)

    @classmethod
    def fit(
        cls,
        history: ArrayLike,
        *,
        dt: float,
        sensors: ArrayLike,
        target: ArrayLike,
        horizon: float,
        depth: float = math.inf,
        observed: ArrayLike | None = None,
        direction: float | None = None,
        response: ResponseLike = None,
        memory: float | None = None,
        g: float = GRAVITY,
    ) -> Predictor:
        """A predictor from measurements, (n,) or (sensors, n).

        It estimates the spectrum, mean levels and noise, and from an array the direction and
        spread. One sensor cannot show those: the sea is then taken as long-crested towards
        `direction`, by default +x. With `observed`, the target's own record over the same samples,
        the weights are corrected by it and `std` is the cross-validated error. The forecast is then
        in its unit, whatever the sensors read in.
        """
        setup = _forecaster.make_setup(dt, sensors, target, horizon, depth, response, g)
        heading = None if direction is None else checks.finite("direction", direction)
        self = cls.__new__(cls)
        self._start(_forecaster.fitted(setup, history, observed, heading, memory), heading)
        return self

    def _start(self, forecaster: Forecaster, direction: float | None) -> None:
        _ready.load()
        design = forecaster.design
        self._now, self._direction = forecaster, direction
        self._next: Forecaster | None = None
        self._setup, self._edges, self._span = design.setup, design.edges, int(design.edges[-1])
        self._shape = (design.setup.leads,)
        self._lead = checks.frozen(np.arange(design.setup.leads) * design.setup.dt)
        self._sample = np.zeros(design.sensors)
        self._features = _fft.aligned(forecaster.levels.size)
        self.reset()
        setup = self._setup
        _doubts.warn(_doubts.of_tables(self.sea, [setup.target.response], setup.water, setup.dt))
        if forecaster.whole.variance.min() > 0.81 * design.own_variance > 0:
            checks.warn(
                f"the sensors say almost nothing about the target at {self._setup.target[:2]}, so "
                "the forecast stays near the mean level; put a sensor up-wave of it, or nearer"
            )

    def __setstate__(self, state: dict[str, object]) -> None:
        _ready.load()
        vars(self).update(state)

    def _new_history(self) -> History:
        stuck_after = max(round(self.sea.tp / self._setup.dt), 16)
        return History(self._edges, self._sample.size, stuck_after)

    def reset(self, history: ArrayLike | None = None) -> None:
        """Forget all samples, then take `history` as the most recent ones, if it is given."""
        past = None if history is None else self._records("history", history)
        self._history = self._new_history()
        self._ring, self._state = self._history.ring, self._history.state
        self._seen, self._fade = 0, 0
        self._before: Forecaster | None = None
        self._doubt: Callable[[], Array] | None = None
        if past is not None:
            for _, rows in self._history.take(past[:, -2 * self._span :], self._now.levels):
                self._seen += len(rows)

    def _records(self, name: str, records: ArrayLike) -> Array:
        return _forecaster.as_records(name, records, self._sample.size, infinite=True)

    @property
    def lead(self) -> Array:
        """How far ahead each forecast is, in s: 0, dt, ..., horizon."""
        return self._lead

    @property
    def std(self) -> Array:
        """The expected RMS error at each lead, in m or the response's unit.

        It describes the latest forecast, so it is larger while history is short or has gaps.
        Before the first sample it is the error with a whole history.
        """
        if self._doubt is not None:
            return self._doubt()
        return self._now.filter(self._seen or self._span).std

    @property
    def useful_horizon(self) -> float:
        """The longest lead, in s, at which a whole history explains half the variance; or 0."""
        useful = self._now.whole.variance <= self._now.design.own_variance / 2
        return float(self._lead[useful].max(initial=0))

    @property
    def sea(self) -> Spectrum:
        """The spectrum given or fitted."""
        return self._now.design.model.sea

    @property
    def noise(self) -> float:
        """The sensor noise given or fitted."""
        return self._now.design.model.noise

    @property
    def memory(self) -> float:
        """The seconds of history that a forecast uses."""
        return self._span * self._setup.dt

    @property
    def ready(self) -> bool:
        """Whether `update` has had a whole history. Until then it uses what there is."""
        return self._seen >= self._span

    @property
    def degraded(self) -> bool:
        """Whether the latest forecast lacked readings, through a NaN or a stuck sensor."""
        return self._doubt is not None

    def update(self, sample: ArrayLike, *, out: Array | None = None) -> Array:
        """Take the newest reading of each sensor, and give the forecast at every lead.

        With `out`, nothing is allocated unless readings are missing. Pass NaN for a dropped sample.
        """
        if isinstance(sample, float) and self._sample.size == 1:
            self._sample[0] = sample
        else:
            readings = checks.as_floats("sample", sample)
            if readings.size != self._sample.size:
                raise ValueError(
                    f"sample must have a reading for each of {self._sample.size} sensor(s), "
                    f"got {readings.size}"
                )
            self._sample[:] = readings.ravel()
        if out is None:
            out = np.empty(self._shape)
        elif not (
            type(out) is np.ndarray
            and out.shape == self._shape
            and out.dtype is _FLOAT
            and out.flags.carray
        ):
            out = checks.output(out, self._shape)
        if self._next is not None and not self._fade:
            self._before, self._now, self._next = self._now, self._next, None
            self._fade = self._fade_steps = math.ceil(2 * self.sea.tp / self._setup.dt)
        now = self._now
        self._seen = seen = self._seen + 1
        weights = (now.whole if seen >= self._span else now.filter(seen)).weights
        ring, state, features = self._ring, self._state, self._features
        if forecast.step(
            self._sample, ring, state, self._edges, now.levels, features, weights, now.offset, out
        ):
            self._doubt = None
        else:
            fresh = self._doubt is None
            out[:], self._doubt = now.forecast(features, seen)
            if fresh:
                checks.warn(_DEGRADED)
        if self._fade:
            self._blend(out)
        return out

    def _blend(self, out: Array) -> None:
        """Mix in the forecast of the fit that is being replaced."""
        before = self._before
        assert before is not None
        features = self._features + (self._now.levels - before.levels)
        if self._doubt is None:
            old, weights = np.empty(self._shape), before.filter(self._seen).weights
            forecast.multiply(weights, features, before.offset, False, old)
        else:
            old = before.forecast(features, self._seen)[0]
        out += (old - out) * (self._fade / self._fade_steps)
        self._fade -= 1

    def refit(self, history: ArrayLike, *, observed: ArrayLike | None = None) -> Future[None]:
        """Fit again to newer measurements, in a background thread, while `update` goes on.

        When the fit is done, `update` blends into it over two peak periods. `memory` stays as it
        is. The future's `result()` waits for the fit, and raises its error if it failed.
        """
        records = _forecaster.as_records("history", history, self._sample.size).copy()
        own = None if observed is None else checks.series("observed", observed, gaps=True).copy()
        future: Future[None] = Future()
        future.set_running_or_notify_cancel()

        def work() -> None:
            try:
                self._next = _forecaster.fitted(
                    self._setup, records, own, self._direction, edges=self._edges
                )
            except Exception as error:
                future.set_exception(error)
            else:
                future.set_result(None)

        threading.Thread(target=work, name="wavecore refit").start()
        return future

    def run(self, records: ArrayLike) -> Array:
        """The forecasts, (leads, n), that `update` would give from a fresh start.

        Column j uses samples up to j. It does not disturb `update`.
        """
        readings, now = self._records("records", records), self._next or self._now
        out = checks.output(None, (*self._shape, readings.shape[1]))
        degraded = 0
        for start, rows in self._new_history().take(readings, now.levels):
            block = out[:, start : start + len(rows)]
            gaps = np.isnan(rows.sum(axis=1))
            block[:] = now.whole.weights @ rows.T
            block += now.offset
            for j in range(min(self._span - 1 - start, len(rows))):
                weights = now.filter(start + j + 1).weights
                block[:, j] = weights @ rows[j, : weights.shape[1]] + now.offset
            for j in np.flatnonzero(gaps).tolist():
                block[:, j] = now.forecast(rows[j], start + j + 1)[0]
            degraded += gaps.sum()
        if degraded:
            checks.warn(f"in {degraded} of {out.shape[1]} columns, {_DEGRADED}")
        return out

    def __repr__(self) -> str:
        return (
            f"<Predictor from {self._sample.size} sensor(s) to {self._setup.target[:2]}: "
            f"horizon {self._lead[-1]:g} s, memory {self.memory:g} s>"
        )


def forecaster_of(predictor: Predictor) -> Forecaster:
    """The design and the mean levels that a predictor is using."""
    return predictor._now  # noqa: SLF001
