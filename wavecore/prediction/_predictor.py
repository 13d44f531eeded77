"""The Predictor class."""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future

import numpy as np
from numpy.typing import ArrayLike

from wavecore import _fft, _validity
from wavecore._channels import Responses
from wavecore._kernels import forecast
from wavecore._support import checks
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import Array, PathLike
from wavecore.dispersion._water import Water
from wavecore.prediction import _export, _fitted, _forecaster, _ready, _saved, _setup
from wavecore.prediction._array import Known
from wavecore.prediction._forecaster import Forecaster
from wavecore.prediction._history import History
from wavecore.prediction._model import Model
from wavecore.prediction._setup import Setup
from wavecore.spectra import Spectrum, _queries

_FLOAT = np.dtype(np.float64)
_USELESS = 0.81  # of the variance: an error of 0.9 standard deviations
_DEGRADED = (
    "a sample was dropped or a sensor has stuck; forecasts use the readings that remain, so their "
    "error is larger until the gap leaves the history"
)


class Predictor:
    """The best linear forecast of a Gaussian sea, from sensors anywhere; or one for steep seas.

    A predictor holds the state of one run, so each thread needs its own.

    Args:
        sea: The spectrum, as it is seen at a fixed point.
        dt: The time between samples, in s.
        sensors: The (x, y) of each, in m.
        target: The (x, y) to forecast at, or a list of them, which adds an axis to the forecast.
        horizon: The longest lead, in s.
        depth: In m.
        current: Uniform, as (x, y) in m/s. On a platform that moves at V, it is the current less V.
        order: 1, or 3 for steep, long-crested seas in which kh is at least 1.5.
        noise: Sensor error as a fraction of the standard deviation of what the sensor reads, and
            at least 1e-4. A list gives each its own.
        measures: What the sensors read, if not the elevation: one of `wavecore.responses` for all,
            or a list with one for each.
        response: What to forecast in place of the elevation. A list adds a first axis.
        memory: The seconds of history used; by default as much as the slowest waves need.
        g: In m/s².

    Examples:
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
        current: ArrayLike = STILL,
        order: int = 1,
        noise: float | Sequence[float] = 0.01,
        measures: Responses = None,
        response: Responses = None,
        memory: float | None = None,
        g: float = GRAVITY,
    ) -> None:
        _queries.require_energy(checks.instance("sea", sea, Spectrum))
        water = Water.checked(depth, g, current)
        setup = _setup.checked(dt, sensors, measures, target, response, horizon, water, order)
        doubts = _validity.of_step(sea, setup.dt) | _validity.of_height(sea, water)
        _validity.warn(doubts | _validity.of_current(sea, water, setup.dt))
        model = Model(sea, _setup.each_sensors("noise", noise, len(setup.sensors)))
        design = _forecaster.design_for(model, setup, memory)
        levels = np.zeros(len(setup.sensors)), np.zeros(len(setup.targets))
        self._start(setup, Known(None, water.flows), Forecaster(design, *levels))
        self._warn_of_doubts()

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
        current: ArrayLike | None = None,
        order: int = 1,
        observed: ArrayLike | None = None,
        direction: float | None = None,
        measures: Responses = None,
        response: Responses = None,
        memory: float | None = None,
        g: float = GRAVITY,
    ) -> Predictor:
        """A predictor from measurements.

        It estimates the spectrum, mean levels and noise. Several sensors also show the direction
        and spread, a second wave system, a current, and each instrument's gain and phase.

        Args:
            history: The sensors' records, (n,) or (sensors, n).
            dt: The time between samples, in s.
            sensors: The (x, y) of each, in m.
            target: The (x, y) to forecast at, in m, or a list of them.
            horizon: The longest lead, in s.
            depth: The water depth, in m.
            order: 1, or 3 for steep, long-crested seas.
            measures: What the sensors read, if not the elevation: one response, or one for each.
            response: What to forecast in place of the elevation.
            g: The acceleration of gravity, in m/s².
            memory: The seconds of history used; by default as much as the slowest waves need.
            current: As (x, y) in m/s. By default it is fitted from an array, and is otherwise 0.
            observed: The targets' own records over the same samples. They correct the weights,
                `std` becomes the cross-validated error, and the forecast is in their unit.
            direction: Towards which the waves travel, in degrees. One gauge cannot show it, so
                its sea is long-crested, and by default towards +x.

        Returns:
            The predictor, with an empty history.

        Examples:
            >>> from wavecore import spectra, synthesize
            >>> eta = synthesize(spectra.jonswap(hs=2, tp=8), duration=900, dt=0.5, seed=1)
            >>> p = Predictor.fit(eta, dt=0.5, sensors=[(0, 0)], target=(80, 0), horizon=5)
            >>> p.useful_horizon
            5.0
        """
        water = Water.checked(depth, g, STILL if current is None else current)
        setup = _setup.checked(dt, sensors, measures, target, response, horizon, water, order)
        heading = None if direction is None else checks.finite("direction", direction)
        known, self = Known(heading, current is not None), cls.__new__(cls)
        self._start(setup, known, _fitted.fitted(setup, history, observed, known, memory))
        self._warn_of_doubts()
        return self

    def _start(self, setup: Setup, known: Known, forecaster: Forecaster) -> None:
        _ready.load(setup)
        self._now, self._setup, self._known = forecaster, setup, known
        self._next: Forecaster | None = None
        self._edges, self._span = forecaster.design.edges, int(forecaster.design.edges[-1])
        self._shape = (*setup.target_shape, setup.leads)
        self._lead = checks.frozen(np.arange(setup.leads) * setup.dt)
        self._sample = np.zeros(len(setup.sensors))
        self._features = _fft.aligned(forecaster.levels.size)
        self._spare = np.zeros(self._features.size), np.zeros(setup.rows)
        self.reset()

    def _unexplained(self) -> Array:
        """The share of each target's variance that a whole history leaves, at each lead."""
        own = self._now.design.own_variance[:, None]
        left = self._now.whole.variance.reshape(len(own), -1)
        return np.divide(left, own, out=np.zeros(left.shape), where=own > 0)

    def _warn_of_doubts(self) -> None:
        setup = self._setup
        responses = list(dict.fromkeys(channel.response for channel in setup.channels))
        _validity.warn(_validity.of_tables(self.sea, responses, setup.water, setup.dt))
        for target, left in zip(setup.targets, self._unexplained(), strict=True):
            if left.min() > _USELESS:
                checks.warn(
                    f"the sensors say almost nothing about the target at {target[:2]}, so the "
                    "forecast stays near the mean level; put a sensor up-wave of it, or nearer"
                )

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update(state)
        _ready.load(self._setup)

    def _new_history(self) -> History:
        stuck_after = max(round(self.sea.tp / self._setup.dt), 16)
        return History(self._edges, self._sample.size, stuck_after)

    def reset(self, history: ArrayLike | None = None) -> None:
        """Forget all samples, then take `history` as the most recent ones, if it is given.

        Args:
            history: The latest readings, (sensors, samples), oldest first.

        Examples:
            >>> import numpy as np
            >>> import wavecore as wc
            >>> sea = wc.spectra.jonswap(hs=4, tp=10)
            >>> p = wc.Predictor(sea, dt=0.5, sensors=[(0, 0)], target=(100, 0), horizon=5)
            >>> p.reset(np.zeros(10_000))
            >>> p.ready
            True
        """
        past = None if history is None else self._records("history", history)
        self._history = self._new_history()
        self._ring, self._state = self._history.ring, self._history.state
        self._seen = self._fade = self._fade_steps = 0
        self._before: Forecaster | None = None
        self._doubt: Callable[[], Array] | None = None
        if past is not None:
            for _, rows in self._history.take(past[:, -2 * self._span :], self._now.levels):
                self._seen += len(rows)

    def _records(self, name: str, records: ArrayLike) -> Array:
        return _setup.as_records(name, records, self._sample.size, infinite=True)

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
        std = self._doubt() if self._doubt else self._now.filter(self._seen or self._span).std
        return std.reshape(self._shape) if self._setup.target_shape else std

    @property
    def useful_horizon(self) -> float:
        """The longest lead, in s, at which a whole history explains half of every target's
        variance; or 0."""
        useful = (self._unexplained() <= 0.5).all(axis=0)
        return float(self._lead[useful].max(initial=0))

    @property
    def sea(self) -> Spectrum:
        """The spectrum given or fitted."""
        return self._now.design.model.sea

    @property
    def noise(self) -> float:
        """The sensors' noise, given or fitted, as the RMS of their own."""
        return math.sqrt(np.mean(np.square(self._now.design.model.noises)))

    @property
    def current(self) -> tuple[float, float]:
        """The current given or fitted, as (x, y) in m/s."""
        return self._now.design.setup.water.current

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

        Args:
            sample: One reading for each sensor, in the unit of what it measures.
            out: An array of the result's shape, to fill in place of a new one.

        Returns:
            The forecast at each `lead`, after an axis for each list of responses or targets.

        Examples:
            >>> import wavecore as wc
            >>> sea = wc.spectra.jonswap(hs=4, tp=10)
            >>> p = wc.Predictor(sea, dt=0.5, sensors=[(0, 0)], target=(100, 0), horizon=5)
            >>> p.update(0.3).shape == p.lead.shape
            True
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
        now, flat = self._now, out.reshape(-1) if out.ndim > 1 else out
        self._seen = seen = self._seen + 1
        weights = (now.whole if seen >= self._span else now.filter(seen)).weights
        ring, state, features = self._ring, self._state, self._features
        raw = flat if now.steep is None else now.raw
        if forecast.step(
            self._sample, ring, state, self._edges, now.levels, features, weights, now.offset, raw
        ):
            self._doubt = None
        else:
            fresh = self._doubt is None
            raw[:], self._doubt = now.around_gaps(features, seen)
            if fresh:
                checks.warn(_DEGRADED)
        if now.steep is not None:
            now.steep.correct(raw, flat)
        if self._fade:
            self._blend(flat)
        return out

    def _blend(self, out: Array) -> None:
        """Mix in the forecast of the fit that is being replaced."""
        before, (features, old) = self._before, self._spare
        assert before is not None
        np.subtract(self._now.levels, before.levels, out=features)
        features += self._features
        if self._doubt is None:
            weights = before.filter(self._seen).weights
            forecast.multiply(weights, features, before.offset, False, before.raw)
        else:
            before.raw[:] = before.around_gaps(features, self._seen)[0]
        before.finish(before.raw, old)
        old -= out
        old *= self._fade / self._fade_steps
        out += old
        self._fade -= 1

    def refit(self, history: ArrayLike, *, observed: ArrayLike | None = None) -> Future[None]:
        """Fit again to newer measurements, in a background thread, while `update` goes on.

        When the fit is done, `update` blends into it over two peak periods. `memory` stays as it
        is. The future's `result()` waits for the fit, and raises its error if it failed.

        Args:
            history: The latest readings, (sensors, samples), oldest first.
            observed: The target's own record over the same times, if it was measured.

        Returns:
            A future that is done when the new fit is in use.

        Examples:
            >>> import wavecore as wc
            >>> sea = wc.spectra.jonswap(hs=4, tp=10)
            >>> eta = wc.synthesize(sea, duration=1800, dt=0.5, seed=1)
            >>> p = wc.Predictor.fit(eta[:1800], dt=0.5, sensors=[(0, 0)], target=(0, 0), horizon=5)
            >>> _ = p.refit(eta[1800:]).result()
        """
        records = _setup.as_records("history", history, self._sample.size).copy()
        own = None if observed is None else checks.array("observed", observed, gaps=True).copy()
        future: Future[None] = Future()
        future.set_running_or_notify_cancel()

        def work() -> None:
            try:
                self._next = _fitted.fitted(
                    self._setup, records, own, self._known, edges=self._edges
                )
            except Exception as error:
                future.set_exception(error)
            else:
                future.set_result(None)

        threading.Thread(target=work, name="wavecore refit").start()
        return future

    def run(self, records: ArrayLike) -> Array:
        """The forecasts, (*forecast, n), that `update` would give from a fresh start.

        Column j uses samples up to j. It does not disturb `update`.

        Args:
            records: The readings, (sensors, samples).

        Returns:
            The forecasts, with the leads and then the samples as the last two axes.

        Examples:
            >>> import wavecore as wc
            >>> sea = wc.spectra.jonswap(hs=4, tp=10)
            >>> eta = wc.synthesize(sea, duration=1800, dt=0.5, seed=1)
            >>> p = wc.Predictor(sea, dt=0.5, sensors=[(0, 0)], target=(100, 0), horizon=5)
            >>> p.run(eta).shape
            (11, 3600)
        """
        readings, now = self._records("records", records), self._next or self._now
        out = checks.output(None, (self._setup.rows, readings.shape[1]))
        degraded, column = 0, np.empty(len(out))
        for start, rows in self._new_history().take(readings, now.levels):
            gaps = np.isnan(rows.sum(axis=1))
            raw = rows @ now.whole.weights.T + now.offset
            for j in range(min(self._span - 1 - start, len(rows))):
                weights = now.filter(start + j + 1).weights
                raw[j] = weights @ rows[j, : weights.shape[1]] + now.offset
            for j in np.flatnonzero(gaps).tolist():
                raw[j] = now.around_gaps(rows[j], start + j + 1)[0]
            for each in raw if now.steep is not None else ():
                now.finish(each, column)
                each[: column.size] = column
            out[:, start : start + len(rows)] = raw[:, : len(out)].T
            degraded += gaps.sum()
        if degraded:
            checks.warn(f"in {degraded} of {out.shape[1]} columns, {_DEGRADED}")
        return out.reshape(*self._shape, -1)

    def save(self, path: PathLike) -> None:
        """Store the predictor with its history, so that `load` goes on with the next sample.

        Args:
            path: The file, which is a NumPy .npz archive whatever its name. It holds no code.

        Examples:
            >>> from wavecore.spectra import jonswap
            >>> sea = jonswap(hs=2, tp=8)
            >>> p = Predictor(sea, dt=0.5, sensors=[(0, 0)], target=(80, 0), horizon=5)
            >>> p.save("predictor.npz")
            >>> Predictor.load("predictor.npz").memory == p.memory
            True
        """
        fits = {
            "now": self._now,
            "next": self._next,
            "before": self._before if self._fade else None,
        }
        counts = {"seen": self._seen, "fade": self._fade, "fade_steps": self._fade_steps}
        arrays = {"ring": self._ring, "state": self._state, "features": self._features}
        counts["degraded"] = self.degraded
        _saved.write(path, _saved.Contents(self._setup, self._known, fits, counts, arrays))

    @classmethod
    def load(cls, path: PathLike) -> Predictor:
        """The predictor that `save` stored, which has an example.

        Args:
            path: The file.

        Returns:
            The predictor, in the state that it was in.

        Examples:
            >>> import wavecore as wc
            >>> sea = wc.spectra.jonswap(hs=4, tp=10)
            >>> p = wc.Predictor(sea, dt=0.5, sensors=[(0, 0)], target=(100, 0), horizon=5)
            >>> p.save("predictor.npz")
            >>> float(wc.Predictor.load("predictor.npz").lead[-1])
            5.0
        """
        self = cls.__new__(cls)
        with _saved.reading(path) as (setup, known, fits, counts, arrays):
            self._start(setup, known, checks.instance("the fit", fits["now"], Forecaster))
            self._next, self._before = fits["next"], fits["before"]
            self._seen, self._fade = counts["seen"], counts["fade"]
            self._fade_steps = counts["fade_steps"]
            self._history.restore(arrays["ring"], arrays["state"])
            self._features[:] = arrays["features"]
            if counts["degraded"]:
                self._doubt = self._now.around_gaps(self._features, self._seen)[1]
        return self

    def export(self, path: PathLike | None = None) -> tuple[Array, Array]:
        """The linear filter for a whole history, to apply elsewhere.

        Args:
            path: A .csv or .mat file to write it to as well.

        Returns:
            `weights`, (*forecast, sensors, ages), and `offset`. The forecast is the offset plus the
            sum of weights × readings, where age 0 is the newest reading.

        Examples:
            >>> from wavecore.spectra import jonswap
            >>> sea = jonswap(hs=2, tp=8)
            >>> p = Predictor(sea, dt=0.5, sensors=[(0, 0)], target=(80, 0), horizon=5)
            >>> p.export()[0].shape[:2]
            (11, 1)
        """
        weights, offset = _export.on_samples(self._next or self._now)
        if path is not None:
            _export.write(path, weights, offset, self._setup)
        return weights.reshape(*self._shape, *weights.shape[1:]), offset.reshape(self._shape)

    def __repr__(self) -> str:
        return (
            f"<Predictor from {self._sample.size} sensor(s) to {self._setup.place()}: "
            f"horizon {self._lead[-1]:g} s, memory {self.memory:g} s>"
        )


def forecaster_of(predictor: Predictor) -> Forecaster:
    """The design and the mean levels that a predictor is using."""
    return predictor._now  # noqa: SLF001
