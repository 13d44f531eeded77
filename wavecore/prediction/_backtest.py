"""Score the predictor on a record, beside the paper's FFT and an autoregression."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from wavecore import _channels, _fft
from wavecore._support import checks
from wavecore._support.constants import GRAVITY
from wavecore._support.types import Array
from wavecore.dispersion._water import Waves
from wavecore.prediction import _autoregression, _fit, _forecaster
from wavecore.prediction._predictor import Predictor, forecaster_of
from wavecore.prediction._propagate import propagate
from wavecore.prediction._scores import Scores, score
from wavecore.responses._response import ResponseLike
from wavecore.spectra import _queries

if TYPE_CHECKING:
    import pandas as pd


def _fft_weights(predictor: Predictor, longest: int) -> tuple[int, Array]:
    """The paper's method as a filter on the sensor most nearly straight up-wave."""
    setup = forecaster_of(predictor).design.setup
    heading = np.exp(1j * math.radians(_queries.wave_systems(predictor.sea)[0].direction))
    paths = np.array([complex(*setup.target[:2]) - complex(*s[:2]) for s in setup.sensors])
    paths /= heading
    sensor = int(np.argmin(np.abs(paths.imag) + 1e6 * (paths.real < 0)))
    impulse = np.zeros(min(max(round(30 * predictor.sea.tp / setup.dt), 1024), longest))
    impulse[0] = 1.0
    echo = propagate(
        impulse, dt=setup.dt, distance=paths[sensor].real, depth=setup.water.depth, g=setup.water.g
    )
    f, water = np.fft.rfftfreq(echo.size, setup.dt), setup.water
    direction = math.degrees(np.angle(heading))
    gain = _channels.response_gain(setup.target.response, Waves(f[1:], direction, water))
    if gain is not None:
        echo = _fft.irfft(_fft.rfft(echo) * np.r_[0, gain], echo.size)
    return sensor, echo[(np.arange(setup.leads)[:, None] + np.arange(echo.size)) % echo.size]


def backtest(
    records: ArrayLike,
    observed: ArrayLike,
    *,
    dt: float,
    sensors: ArrayLike,
    target: ArrayLike,
    horizon: float,
    depth: float = math.inf,
    train: float = 1 / 3,
    learn: bool = False,
    direction: float | None = None,
    response: ResponseLike = None,
    g: float = GRAVITY,
) -> pd.DataFrame:
    """Fit on the first `train` of the records, and score the rest against the target's record.

    The table has a row for each lead: the predictor's `error`, its `expected` error, `correlation`
    and `skill` (see `score`), and the errors of two baselines. `fft` is the paper's method on a
    sliding window. `autoregressive` extrapolates the target's own past, which the predictor does
    not see. With `learn`, the fit is given the first part of `observed`. With a `response`,
    `observed` is a record of that.
    """
    import pandas as pd
    from scipy.signal import oaconvolve

    setup = _forecaster.make_setup(dt, sensors, target, horizon, depth, response, g)
    readings = _forecaster.as_records("records", records, len(setup.sensors))
    truth = checks.series("observed", observed, gaps=True)
    n = readings.shape[1]
    if truth.size != n:
        raise ValueError(f"observed must have the {n} samples of records, got {truth.size}")
    split = int(n * checks.within("train", train, 0.01, 0.99))
    if n - split < setup.leads + 16:
        raise ValueError(
            f"horizon {horizon:g} s leaves nothing to score in the last {(n - split) * dt:g} s"
        )
    predictor = Predictor.fit(
        readings[:, :split],
        observed=truth[:split] if learn else None,
        dt=dt,
        sensors=sensors,
        target=target,
        horizon=horizon,
        depth=depth,
        direction=direction,
        response=response,
        g=g,
    )
    own, (level,) = _fit.centre("observed", truth[None, :split])

    def scores(lead: int, forecast: Array) -> Scores:
        return score(forecast[split : n - lead], truth[split + lead :])

    def baseline(record: Array, weights: Array) -> list[float]:
        centred = np.nan_to_num(record - np.nanmean(record[:split]))
        return [
            scores(lead, oaconvolve(centred, row)[:n] + level).error
            for lead, row in enumerate(weights)
        ]

    # Gauges have their own zeros, so every method is given the target's mean level.
    forecasts = predictor.run(readings)
    forecasts += level - forecaster_of(predictor).offset
    table = pd.DataFrame(
        [scores(lead, row) for lead, row in enumerate(forecasts)],
        index=pd.Index(predictor.lead, name="lead"),
    )
    table.insert(
        1, "expected", predictor.std / math.sqrt(forecaster_of(predictor).design.own_variance)
    )
    sensor, weights = _fft_weights(predictor, split)
    table["fft"] = baseline(readings[sensor], weights)
    coefficients = _fit.autoregression(_fit.without_tide(own, setup.dt)[0], setup.dt)[0]
    table["autoregressive"] = baseline(truth, _autoregression.weights(coefficients, setup.leads))
    table.attrs = {
        "memory": predictor.memory,
        "noise": predictor.noise,
        "direction": float(_queries.wave_systems(predictor.sea)[0].direction),
        "useful_horizon": predictor.useful_horizon,
    }
    return table
