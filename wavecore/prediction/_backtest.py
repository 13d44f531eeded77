"""Score the predictor on a record, beside Halliday et al.'s FFT and an autoregression."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecore._channels import Responses
from wavecore._support import checks
from wavecore._support.constants import GRAVITY
from wavecore._support.types import Array
from wavecore.dispersion._water import Water
from wavecore.prediction import _baselines, _setup
from wavecore.prediction._fitting.records import centred
from wavecore.prediction._predictor import Predictor, forecaster_of
from wavecore.prediction._scores import Scores, score
from wavecore.prediction._setup import ForecastOrder, Setup

if TYPE_CHECKING:
    import pandas as pd

_FEWEST_SCORED = 16  # forecasts at the longest lead


class Trial(NamedTuple):
    """A back-test's table, with what a plot of it needs."""

    table: pd.DataFrame
    predictor: Predictor
    time: Array
    observed: Array
    forecast: Array
    """(targets, times), made the whole horizon before."""


class _Scorer:
    """Scores forecasts of one target's record, over the samples after the first `training`."""

    def __init__(self, observed: Array, training: int) -> None:
        self.observed = observed
        self.training = training
        records, levels = centred("observed", observed[None, :training])
        self.centred_training = records[0]
        self.level = levels[0]
        """Gauges have their own zeros, so every method is given this mean level of the target."""

    def of_forecasts(self, forecasts: Array) -> list[Scores]:
        """The scores of each lead of (leads, samples)."""
        return [self._at_lead(lead, forecast) for lead, forecast in enumerate(forecasts)]

    def errors_of_weights(self, weights: Array, record: Array) -> list[float | Array]:
        """The error at each lead of a baseline's weights on a record."""
        from scipy.signal import oaconvolve

        about_mean = np.nan_to_num(record - np.nanmean(record[: self.training]))
        errors = []
        for lead, row in enumerate(weights):
            forecast = oaconvolve(about_mean, row)[: record.size] + self.level
            errors.append(self._at_lead(lead, forecast).error)
        return errors

    def _at_lead(self, lead: int, forecast: Array) -> Scores:
        made = forecast[self.training : self.observed.size - lead]
        return score(made, self.observed[self.training + lead :])


def _table_of_target(
    predictor: Predictor, number: int, forecasts: Array, readings: Array, scorer: _Scorer
) -> pd.DataFrame:
    import pandas as pd

    design = forecaster_of(predictor).design
    setup = design.setup
    target = setup.targets[number]
    leads = pd.Index(predictor.lead, name="lead")
    table = pd.DataFrame(scorer.of_forecasts(forecasts), index=leads)

    std = predictor.std.reshape(-1, setup.leads)[number]
    table.insert(1, "expected", std / math.sqrt(design.wave_variance[number] or math.inf))

    sensor = _baselines.fft_sensor(design, target)
    fft = _baselines.fft_weights(design, setup.sensors[sensor], target, longest=scorer.training)
    table["fft"] = scorer.errors_of_weights(fft, readings[sensor])
    autoregressive = _baselines.autoregressive_weights(scorer.centred_training, setup)
    table["autoregressive"] = scorer.errors_of_weights(autoregressive, scorer.observed)
    return table


def _fitted_values(predictor: Predictor) -> dict[str, object]:
    """What the table's `attrs` say of the fit."""
    values: dict[str, object] = {
        "memory": predictor.memory,
        "noise": predictor.noise,
        "direction": float(forecaster_of(predictor).design.model.direction),
        "useful_horizon": predictor.useful_horizon,
    }
    if any(predictor.current):
        values["current"] = list(predictor.current)
    return values


def _places_and_times(keywords: Mapping[str, Any]) -> Setup:
    """The setup but for its water and order, which the fit checks."""
    return _setup.checked(
        dt=keywords["dt"],
        sensors=keywords["sensors"],
        measures=keywords.get("measures"),
        target=keywords["target"],
        response=keywords.get("response"),
        horizon=keywords["horizon"],
        water=Water(math.inf, GRAVITY),
        order=1,
    )


def trial(
    records: ArrayLike, observed: ArrayLike, train: float, learn: bool, keywords: Mapping[str, Any]
) -> Trial:
    """A back-test. The `keywords` are those of `Predictor.fit`."""
    import pandas as pd

    setup = _places_and_times(keywords)
    readings = _setup.as_records("records", records, len(setup.sensors))
    samples = readings.shape[1]
    outcomes = _setup.as_observed(observed, setup, samples, "records")
    training = int(samples * checks.within("train", train, 0.01, 0.99))
    if samples - training < setup.leads + _FEWEST_SCORED:
        raise ValueError(
            f"horizon {keywords['horizon']:g} s leaves nothing to score in the last "
            f"{(samples - training) * setup.dt:g} s"
        )

    to_learn = outcomes[:, :training].reshape(*setup.target_shape, training) if learn else None
    predictor = Predictor.fit(readings[:, :training], observed=to_learn, **keywords)
    forecasts = predictor.run(readings).reshape(len(outcomes), setup.leads, samples)
    tables = []
    for number, outcome in enumerate(outcomes):
        scorer = _Scorer(outcome, training)
        forecasts[number] += scorer.level - forecaster_of(predictor).target_levels[number]
        tables.append(_table_of_target(predictor, number, forecasts[number], readings, scorer))
    table = tables[0]
    if setup.target_shape:
        table = pd.concat(tables, keys=range(len(tables)), names=["channel"])
    table.attrs = _fitted_values(predictor)

    longest_lead = setup.leads - 1
    first = training + longest_lead
    time = np.arange(first, samples) * setup.dt
    furthest = forecasts[:, longest_lead, training : samples - longest_lead]
    return Trial(table, predictor, time, outcomes[:, first:], furthest)


def backtest(
    records: ArrayLike,
    observed: ArrayLike,
    *,
    dt: float,
    sensors: ArrayLike,
    target: ArrayLike,
    horizon: float,
    depth: float = math.inf,
    current: ArrayLike | None = None,
    order: ForecastOrder = 1,
    train: float = 1 / 3,
    learn: bool = False,
    direction: float | None = None,
    measures: Responses = None,
    response: Responses = None,
    g: float = GRAVITY,
) -> pd.DataFrame:
    """Fit on the start of some records, and score the forecasts of the rest.

    Args:
        records: The sensors' readings, (n,) or (sensors, n).
        observed: The target's own record, or one for each target and response.
        dt: The time between samples, in s.
        sensors: The (x, y) of each, in m.
        target: The (x, y) to forecast at, in m, or a list of them.
        horizon: The longest lead, in s.
        depth: The water depth, in m.
        order: 1, or 3 for steep, long-crested seas.
        measures: What the sensors read, if not the elevation: one response, or one for each.
        response: What to forecast in place of the elevation.
        g: The acceleration of gravity, in m/s².
        current: As (x, y) in m/s. By default it is fitted from an array, and is otherwise 0.
        direction: Where the waves travel towards, in degrees, as in `Predictor.fit`.
        train: The share of the records to fit on.
        learn: Whether the fit may see that share of `observed`.

    Returns:
        A row for each lead, and for each `channel` if there are several. It has the predictor's
        `error` and `expected` error over the standard deviation, `correlation` and `skill` (see
        `score`), and two baselines' errors. `fft` is `propagate`'s method on a sliding window, and
        `autoregressive` extrapolates the target's own past, which the predictor does not see.

    Examples:
        >>> from wavecore import spectra, synthesize
        >>> eta = synthesize(spectra.jonswap(hs=2, tp=8), duration=1800, dt=0.5, seed=1, x=[0, 80])
        >>> table = backtest(*eta, dt=0.5, sensors=[(0, 0)], target=(80, 0), horizon=5)
        >>> bool(table["error"].iloc[-1] < table["fft"].iloc[-1])
        True
    """
    keywords = {
        "dt": dt,
        "sensors": sensors,
        "target": target,
        "horizon": horizon,
        "depth": depth,
        "current": current,
        "order": order,
        "direction": direction,
        "measures": measures,
        "response": response,
        "g": g,
    }
    return trial(records, observed, train, learn, keywords).table
