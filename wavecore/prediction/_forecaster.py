"""A design with its mean levels: from features to a forecast."""

from __future__ import annotations

import bisect
import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from wavecore._channels import Channel
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Water
from wavecore.prediction import _fit, _learn
from wavecore.prediction._design import Design, Filter
from wavecore.prediction._model import Model, Setup, layout
from wavecore.responses import _response
from wavecore.responses._response import ResponseLike

_MOST_SENSORS = 64
_LAGS = 4096  # enough to give a response's variance as closely as a unit needs it


def make_setup(
    dt: float,
    sensors: ArrayLike,
    target: ArrayLike,
    horizon: float,
    depth: float,
    response: ResponseLike,
    g: float,
) -> Setup:
    places, aim = checks.array("sensors", sensors), checks.array("target", target)
    if places.ndim != 2 or places.shape[1] != 2 or not 0 < len(places) <= _MOST_SENSORS:
        raise ValueError(
            f"sensors must be a list of 1 to {_MOST_SENSORS} (x, y) pairs, such as [(0, 0)]; "
            f"got {checks.show(sensors)}"
        )
    if aim.shape != (2,):
        raise ValueError(f"target must be one (x, y) pair, got {checks.show(target)}")
    dt = checks.positive("dt", dt)
    leads = math.floor(checks.within("horizon", horizon, 0, 1e6 * dt) / dt + 0.5) + 1
    channels = tuple(Channel(x, y) for x, y in places.tolist())
    goal = Channel(float(aim[0]), float(aim[1]), _response.as_response(response))
    return Setup(dt, channels, goal, leads, Water.checked(depth, g))


def as_records(name: str, records: ArrayLike, sensors: int, *, infinite: bool = False) -> Array:
    """Readings as (sensors, samples)."""
    given = checks.as_floats(name, records) if infinite else checks.array(name, records, gaps=True)
    rows = np.atleast_2d(given)
    if given.ndim not in (1, 2) or len(rows) != sensors or not rows.size:
        hint = "; time is the last axis, so transpose it" if rows.shape[-1] == sensors else ""
        raise ValueError(
            f"{name} must have shape ({sensors}, samples) for {sensors} sensor(s), "
            f"got {given.shape}{hint}"
        )
    return rows


def design_for(
    model: Model,
    setup: Setup,
    memory: float | None,
    longest: float = math.inf,
    learning: bool = False,
) -> Design:
    """A design with the memory asked for, or else the shortest that loses next to nothing."""
    seconds = min(model.memory(setup), longest)
    if memory is not None:
        seconds = checks.positive("memory", memory)
    design = Design(model, setup, layout(model, setup, seconds, learning))
    if memory is None:
        design.trim()
    return design


class Forecaster:
    def __init__(self, design: Design, level: Array, offset: float) -> None:
        self.design, self.offset = design, offset
        self.ladder = design.ladder()
        self.whole = self.ladder[-1]
        self.levels = np.tile(level, self.whole.length)
        self._needs = [int(design.edges[each.length]) for each in self.ladder]
        design.expect_gaps()

    def filter(self, seen: int) -> Filter:
        """The longest filter that `seen` samples can feed."""
        return self.ladder[bisect.bisect_right(self._needs, seen) - 1]

    def forecast(self, features: Array, seen: int) -> tuple[Array, Callable[[], Array]]:
        """The forecast from features that may hold NaN, and a function for its error."""
        values, std = self.design.around_gaps(features, self.filter(seen).length)
        return values + self.offset, std


def _estimated(setup: Setup, records: Array, own: Array | None, direction: float | None) -> Model:
    """The model of centred records, and of the target's `own` if there is one, each in its unit."""
    waves, tide = _fit.without_tide(records if own is None else np.vstack([records, own]), setup.dt)
    sizes, count = waves.std(axis=1), len(records)
    is_gauge = own is not None and _response.is_elevation(setup.target.response)
    scales = np.array([_fit.scale_of(size / sizes[-1 if is_gauge else 0]) for size in sizes])
    if own is None and (odd := np.flatnonzero(scales != 1)).size:
        checks.warn(
            f"row {odd[0]} of history is {scales[odd[0]]:.3g} times as large as row 0, so it is "
            "taken to be in another unit; the forecast is in that of row 0"
        )
    elsewhere = is_gauge and all(sensor[:2] != setup.target[:2] for sensor in setup.sensors)
    channels = setup.channels if elsewhere else setup.sensors
    model = _fit.estimate((waves / scales[:, None])[: len(channels)], channels, setup, direction)
    target_scale = 1.0
    if own is not None and not is_gauge:
        expected = math.sqrt(model.covariance(setup, _LAGS)[-1, -1, 0])
        target_scale = _fit.scale_of(sizes[-1] / expected) if expected else 1.0
    return replace(model, scales=(*scales[:count], target_scale), **tide)


def fitted(
    setup: Setup,
    history: ArrayLike,
    observed: ArrayLike | None,
    direction: float | None,
    memory: float | None = None,
    edges: Array | None = None,
) -> Forecaster:
    """A forecaster from measurements alone. `edges` keeps the layout of an earlier one."""
    records, level = _fit.centre("history", as_records("history", history, len(setup.sensors)))
    n, own, offset = records.shape[1], None, 0.0
    if observed is not None:
        own = checks.series("observed", observed, gaps=True)
        if own.size != n:
            raise ValueError(f"observed must have the {n} samples of history, got {own.size}")
        own, (offset,) = _fit.centre("observed", own[None])
    model = _estimated(setup, records, own, direction)
    if own is None and _response.is_elevation(setup.target.response):
        offset = float(np.mean(level / model.scales[:-1]))
    if edges is None and observed is not None:
        # What looks like a loss of coherence may be a misplaced gauge, which learning corrects;
        # so the memory is that which a coherent sea would repay.
        coherent = replace(model, decay=min(model.decay, 1e-4))
        edges = design_for(coherent, setup, memory, n * setup.dt / 4, learning=True).edges
    design = (
        design_for(model, setup, memory, n * setup.dt)
        if edges is None
        else Design(model, setup, edges)
    )
    if own is not None:
        needed = design.edges[-1] + setup.leads + max(50, round(3 * model.sea.tp / setup.dt))
        if n < needed:
            raise ValueError(
                f"history of {n} samples is too short to learn from observed; this memory and "
                f"horizon need at least {needed}"
            )
        _learn.learn(design, records, own[0])
    return Forecaster(design, level, float(offset))
