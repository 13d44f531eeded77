"""Score the predictor on a record, beside the paper's FFT and an autoregression."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecore import _channels, _fft
from wavecore._channels import Channel, Responses
from wavecore._support import checks
from wavecore._support.constants import GRAVITY
from wavecore._support.types import Array
from wavecore.dispersion._water import Water, Waves
from wavecore.prediction import _autoregression, _fit, _setup
from wavecore.prediction._predictor import Predictor, forecaster_of
from wavecore.prediction._scores import Scores, score
from wavecore.spectra import _queries

if TYPE_CHECKING:
    import pandas as pd


_FEWEST_SCORED = 16  # forecasts at the longest lead
_DEAF = 0.03  # of its largest gain, below which the FFT method does not divide by a sensor's
_FFT_PERIODS, _FFT_SAMPLES = 30, 1024  # in the FFT method's window, at least


class Trial(NamedTuple):
    """A back-test's table, with what a plot of it needs."""

    table: pd.DataFrame
    predictor: Predictor
    time: Array
    observed: Array
    forecast: Array
    """(targets, times), made the whole horizon before."""


def _fft_weights(predictor: Predictor, target: Channel, longest: int) -> tuple[int, Array]:
    """The paper's method as a filter on the gauge most nearly straight up-wave."""
    setup = forecaster_of(predictor).design.setup
    direction = _queries.wave_systems(predictor.sea)[0].direction
    paths = np.array([complex(*target[:2]) - complex(*s[:2]) for s in setup.sensors])
    paths /= np.exp(1j * math.radians(direction))
    other = np.array([not _setup.is_gauge(each) for each in setup.sensors])
    sensor = int(np.argmin(np.abs(paths.imag) + 1e6 * (paths.real < 0) + 1e9 * other))
    n = min(max(round(_FFT_PERIODS * predictor.sea.tp / setup.dt), _FFT_SAMPLES), longest)
    waves = Waves(np.arange(1, n // 2 + 1) / (n * setup.dt), direction, setup.water)
    wanted, read = _channels.gains([target, setup.sensors[sensor]], waves)
    gain = np.divide(
        wanted,
        read,
        out=np.zeros(read.size, complex),
        where=np.abs(read) > _DEAF * np.abs(read).max(),
    )
    echo = _fft.irfft(np.r_[_setup.is_gauge(target) and not other[sensor], gain], n)
    return sensor, echo[(np.arange(setup.leads)[:, None] + np.arange(n)) % n]


def _scored(
    predictor: Predictor, number: int, forecasts: Array, readings: Array, truth: Array, split: int
) -> pd.DataFrame:
    """The table of one target. Its forecasts are moved to its own mean level."""
    import pandas as pd
    from scipy.signal import oaconvolve

    fit, n = forecaster_of(predictor), truth.size
    setup = fit.design.setup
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
    forecasts += level - fit.target_level[number]
    table = pd.DataFrame(
        [scores(lead, row) for lead, row in enumerate(forecasts)],
        index=pd.Index(predictor.lead, name="lead"),
    )
    std = predictor.std.reshape(-1, setup.leads)[number]
    table.insert(1, "expected", std / math.sqrt(fit.design.own_variance[number] or math.inf))
    sensor, weights = _fft_weights(predictor, setup.targets[number], split)
    table["fft"] = baseline(readings[sensor], weights)
    coefficients = _fit.autoregression(_fit.without_tide(own, setup.dt)[0], setup.dt)[0]
    table["autoregressive"] = baseline(truth, _autoregression.weights(coefficients, setup.leads))
    return table


def trial(
    records: ArrayLike, observed: ArrayLike, train: float, learn: bool, given: dict[str, Any]
) -> Trial:
    """`given` are keywords of `Predictor.fit`."""
    import pandas as pd

    places = (given.get(name) for name in ("dt", "sensors", "measures", "target", "response"))
    setup = _setup.checked(*places, given["horizon"], Water(math.inf, GRAVITY), 1)  # type: ignore[call-arg, arg-type]
    readings = _setup.as_records("records", records, len(setup.sensors))
    n, dt = readings.shape[1], setup.dt
    truths = _setup.as_observed(observed, setup, n, "records")
    split = int(n * checks.within("train", train, 0.01, 0.99))
    if n - split < setup.leads + _FEWEST_SCORED:
        raise ValueError(
            f"horizon {given['horizon']:g} s leaves nothing to score in the last "
            f"{(n - split) * dt:g} s"
        )
    taught = truths[:, :split].reshape(*setup.target_shape, split) if learn else None
    predictor = Predictor.fit(readings[:, :split], observed=taught, **given)
    forecasts = predictor.run(readings).reshape(len(truths), setup.leads, n)
    tables = [
        _scored(predictor, i, forecasts[i], readings, truth, split)
        for i, truth in enumerate(truths)
    ]
    table = tables[0]
    if setup.target_shape:
        table = pd.concat(tables, keys=range(len(tables)), names=["channel"])
    table.attrs = {
        "memory": predictor.memory,
        "noise": predictor.noise,
        "direction": float(_queries.wave_systems(predictor.sea)[0].direction),
        "useful_horizon": predictor.useful_horizon,
    }
    if any(predictor.current):
        table.attrs["current"] = list(predictor.current)
    first = split + setup.leads - 1
    latest = forecasts[:, -1, split : n - setup.leads + 1]
    return Trial(table, predictor, np.arange(first, n) * dt, truths[:, first:], latest)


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
    order: int = 1,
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
        `score`), and two baselines' errors. `fft` is the paper's method on a sliding window, and
        `autoregressive` extrapolates the target's own past, which the predictor does not see.

    Examples:
        >>> from wavecore import spectra, synthesize
        >>> eta = synthesize(spectra.jonswap(hs=2, tp=8), duration=1800, dt=0.5, seed=1, x=[0, 80])
        >>> table = backtest(*eta, dt=0.5, sensors=[(0, 0)], target=(80, 0), horizon=5)
        >>> bool(table["error"].iloc[-1] < table["fft"].iloc[-1])
        True
    """
    given = {"dt": dt, "sensors": sensors, "target": target, "horizon": horizon, "depth": depth}
    more = {"current": current, "order": order, "direction": direction, "measures": measures}
    return trial(
        records, observed, train, learn, given | more | {"response": response, "g": g}
    ).table
