"""The public Predictor, which checks its arguments and hands them to a `LiveRun`."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from concurrent.futures import Future
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wavecore import _validity
from wavecore._channels import Responses
from wavecore._old_pickles import predictors as old_pickles
from wavecore._support import checks
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import Array, PathLike
from wavecore.dispersion._water import Water
from wavecore.prediction import _saved, _setup, _snapshot
from wavecore.prediction._filter import export
from wavecore.prediction._filter.forecaster import Forecaster
from wavecore.prediction._filter.memory import solved_with_memory
from wavecore.prediction._fitting.procedure import fitted, refitted
from wavecore.prediction._live import DEGRADED, LiveRun
from wavecore.prediction._sea_model import SeaModel
from wavecore.prediction._setup import ForecastOrder, Given, Setup, place
from wavecore.spectra import Spectrum, _queries

_FLOAT = np.dtype(np.float64)
_USEFUL = 0.5  # of a target's variance: the most that a useful forecast leaves unexplained
_USELESS = 0.81  # likewise: an error of 0.9 standard deviations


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
        order: ForecastOrder = 1,
        noise: float | Sequence[float] = 0.01,
        measures: Responses = None,
        response: Responses = None,
        memory: float | None = None,
        g: float = GRAVITY,
    ) -> None:
        _queries.require_energy(checks.instance("sea", sea, Spectrum))
        water = Water.checked(depth, g, current)
        setup = _setup.checked(
            dt=dt,
            sensors=sensors,
            measures=measures,
            target=target,
            response=response,
            horizon=horizon,
            water=water,
            order=order,
        )
        warnings = _validity.of_step(sea, setup.dt) | _validity.of_height(sea, water)
        _validity.warn(warnings | _validity.of_current(sea, water, setup.dt))
        model = SeaModel(sea, _setup.as_noises(noise, len(setup.sensors)))
        forecaster = Forecaster(
            solved_with_memory(model, setup, memory),
            sensor_levels=np.zeros(len(setup.sensors)),
            target_levels=np.zeros(len(setup.targets)),
        )
        self._live = LiveRun(setup, Given(direction=None, current=water.flows), forecaster)
        _warn_of_poor_coverage(setup, forecaster)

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
        order: ForecastOrder = 1,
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
        setup = _setup.checked(
            dt=dt,
            sensors=sensors,
            measures=measures,
            target=target,
            response=response,
            horizon=horizon,
            water=water,
            order=order,
        )
        if direction is not None:
            direction = checks.finite("direction", direction)
        given = Given(direction, current=current is not None)
        forecaster = fitted(setup, given, history, observed, memory)
        _warn_of_poor_coverage(setup, forecaster)
        return cls._running(LiveRun(setup, given, forecaster))

    @classmethod
    def _running(cls, live: LiveRun) -> Predictor:
        predictor = cls.__new__(cls)
        predictor._live = live  # noqa: SLF001
        return predictor

    def __getstate__(self) -> dict[str, Any]:
        settings, arrays = _snapshot.taken(self._live)
        # A user, or a subclass, may have added attributes.
        attributes = {name: value for name, value in vars(self).items() if name != "_live"}
        return {"settings": settings, "arrays": arrays, "attributes": attributes}

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = old_pickles.upgraded(state)
        vars(self).update(state["attributes"])
        self._live = _snapshot.restored(_snapshot.Snapshot(state["settings"], state["arrays"]))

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
        records = None if history is None else self._as_records("history", history)
        self._live.restart()
        if records is not None:
            self._live.history.fill(records)

    def _as_records(self, name: str, records: ArrayLike) -> Array:
        return _setup.as_records(name, records, self._live.sample.size, infinite=True)

    @property
    def lead(self) -> Array:
        """How far ahead each forecast is, in s: 0, dt, ..., horizon."""
        return self._live.lead

    @property
    def std(self) -> Array:
        """The expected RMS error at each lead, in m or the response's unit.

        It describes the latest forecast, so it is larger while history is short or has gaps.
        Before the first sample it is the error with a whole history. Once a refit is done, it is
        that of the new fit.
        """
        std = self._live.std()
        return std.reshape(self._live.shape) if self._live.setup.target_shape else std

    @property
    def useful_horizon(self) -> float:
        """The longest lead, in s, at which a whole history explains half of every target's
        variance; or 0."""
        is_useful = (self._live.newest_forecaster.unexplained_share() <= _USEFUL).all(axis=0)
        return float(self.lead[is_useful].max(initial=0))

    @property
    def sea(self) -> Spectrum:
        """The spectrum given or fitted."""
        return self._live.newest_forecaster.design.model.sea

    @property
    def noise(self) -> float:
        """The sensors' noise, given or fitted, as the RMS of their own."""
        return math.sqrt(np.mean(np.square(self._live.newest_forecaster.design.model.noises)))

    @property
    def current(self) -> tuple[float, float]:
        """The current given or fitted, as (x, y) in m/s."""
        return self._live.newest_forecaster.design.setup.water.current

    @property
    def memory(self) -> float:
        """The seconds of history that a forecast uses."""
        return self._live.span * self._live.setup.dt

    @property
    def ready(self) -> bool:
        """Whether `update` has had a whole history. Until then it uses what there is."""
        return self._live.history.seen >= self._live.span

    @property
    def degraded(self) -> bool:
        """Whether the latest forecast lacked readings, through a NaN or a stuck sensor."""
        return self._live.gap_error is not None

    def update(self, sample: ArrayLike, *, out: Array | None = None) -> Array:
        """Take the newest reading of each sensor, and give the forecast at every lead.

        Args:
            sample: One reading for each sensor, in the unit of what it measures. Pass NaN for a
                dropped sample. Any other number is believed, a logger's 9999 too.
            out: An array of the result's shape, to fill in place of a new one. With it, nothing is
                allocated unless readings are missing.

        Returns:
            The forecast at each `lead`, after an axis for each list of responses or targets.

        Examples:
            >>> import wavecore as wc
            >>> sea = wc.spectra.jonswap(hs=4, tp=10)
            >>> p = wc.Predictor(sea, dt=0.5, sensors=[(0, 0)], target=(100, 0), horizon=5)
            >>> p.update(0.3).shape == p.lead.shape
            True
        """
        # The usual arguments are recognised here, as a call to check them would take longer.
        live = self._live
        newest = live.sample
        if isinstance(sample, float) and len(newest) == 1:
            newest[0] = sample
        else:
            readings = checks.as_floats("sample", sample)
            if readings.size != newest.size:
                raise ValueError(
                    f"sample must have a reading for each of {newest.size} sensor(s), "
                    f"got {readings.size}"
                )
            newest[:] = readings.ravel()
        if out is None:
            out = np.empty(live.shape)
        elif not (
            type(out) is np.ndarray
            and out.shape == live.shape
            and out.dtype is _FLOAT
            and out.flags.carray
        ):
            out = checks.output(out, live.shape)
        live.step(out.reshape(-1) if out.ndim > 1 else out)
        return out

    def refit(self, history: ArrayLike, *, observed: ArrayLike | None = None) -> Future[None]:
        """Fit again to newer measurements, in a background thread, while `update` goes on.

        What the records cannot show stays as it was: directions, spread, current, an echo, units,
        datum, calibrations, and what was learned from `observed`. So does `memory`. The future's
        `result()` waits for the fit, and raises its error if it failed.

        Args:
            history: The latest readings, (sensors, samples), oldest first.
            observed: The target's own record over the same times, if it was measured.

        Returns:
            A future that is done when the new fit is in use. From then on the properties, `run`,
            `export` and `save` give it, and `update` blends into it over two peak periods.

        Examples:
            >>> import wavecore as wc
            >>> sea = wc.spectra.jonswap(hs=4, tp=10)
            >>> eta = wc.synthesize(sea, duration=1800, dt=0.5, seed=1)
            >>> p = wc.Predictor.fit(eta[:1800], dt=0.5, sensors=[(0, 0)], target=(0, 0), horizon=5)
            >>> _ = p.refit(eta[1800:]).result()
        """
        live = self._live
        # These are copies, as the caller may overwrite its arrays while the fit runs.
        records = _setup.as_records("history", history, live.sample.size).copy()
        if observed is not None:
            observed = checks.array("observed", observed, gaps=True).copy()
        fit = functools.partial(refitted, live.setup, live.given, records, observed)
        return live.fit_in_background(fit)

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
        live = self._live
        readings = self._as_records("records", records)
        samples = readings.shape[1]
        out = checks.output(None, (live.setup.forecast_size, samples))
        forecaster = live.newest_forecaster
        degraded = forecaster.forecast_records(readings, forecaster.empty_history(), out)
        if degraded:
            checks.warn(f"in {degraded} of {samples} columns, {DEGRADED}")
        return out.reshape(*live.shape, samples)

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
        _saved.write(path, self._live)

    @classmethod
    def load(cls, path: PathLike) -> Predictor:
        """The predictor that `save` stored.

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
        return cls._running(_saved.read(path))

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
        live = self._live
        plain = export.on_samples(live.newest_forecaster)
        if path is not None:
            export.write(path, plain, live.setup)
        weights = plain.weights.reshape(*live.shape, *plain.weights.shape[1:])
        return weights, plain.offset.reshape(live.shape)

    def __repr__(self) -> str:
        setup = self._live.setup
        places = dict.fromkeys(str(place(target)) for target in setup.targets)
        return (
            f"<Predictor from {len(setup.sensors)} sensor(s) to {', '.join(places)}: "
            f"horizon {self.lead[-1]:g} s, memory {self.memory:g} s>"
        )


def _warn_of_poor_coverage(setup: Setup, forecaster: Forecaster) -> None:
    """Warn where a response's table misses the sea, or the sensors miss a target."""
    responses = list(dict.fromkeys(channel.response for channel in setup.channels))
    sea = forecaster.design.model.sea
    _validity.warn(_validity.of_tables(sea, responses, setup.water, setup.dt))
    for target, unexplained in zip(setup.targets, forecaster.unexplained_share(), strict=True):
        if unexplained.min() > _USELESS:
            checks.warn(
                f"the sensors say almost nothing about the target at {place(target)}, so the "
                "forecast stays near the mean level; put a sensor up-wave of it, or nearer"
            )


def forecaster_of(predictor: Predictor) -> Forecaster:
    """The fit that a predictor is using, with its design and mean levels."""
    return predictor._live.newest_forecaster  # noqa: SLF001


def recent_readings(predictor: Predictor) -> Array:
    """The readings that a predictor holds, as (samples, sensors)."""
    return predictor._live.history.readings()  # noqa: SLF001
