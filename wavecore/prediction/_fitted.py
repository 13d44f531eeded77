"""A forecaster from measurements alone."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from wavecore import _channels
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.nonlinear._envelope import Carrier
from wavecore.prediction import _fit, _learn, _setup, _steep
from wavecore.prediction._array import Known
from wavecore.prediction._design import Design
from wavecore.prediction._forecaster import Forecaster, design_for
from wavecore.prediction._model import Model
from wavecore.prediction._setup import Setup, is_gauge
from wavecore.responses import _response
from wavecore.spectra import _queries

_LAGS = 4096  # enough to give a response's variance as closely as a unit needs it
# The phase that waves of steepness kσ slip by, over (kσ)² times the phase that they travel, at each
# order. Stokes's correction alone gives 2; these are what flume records show.
_SLIP = {1: 3.0, 3: 1.0}
# Errors at a target, over σ, that the sensors cannot show: from its placing, and from its bound
# waves, over kσ, at each order.
_PLACING, _BOUND = 0.13, {1: 2.5, 3: 1.0}
_ECHO = 0.15  # likewise, from an echo that is fitted at the sensors and taken to hold elsewhere
_TRACE = 0.3  # of (kσ)²: the least that bound waves take from the coherence of two gauges
_MOST_SLIP = 0.3  # radians, and about as much of σ in error, from which order 3 is advised
_BROKEN = 0.2  # No sea is steeper, so such records are not in metres.
_COHERENT = 1e-4  # a decay that is as good as none


def _scales(sizes: Array, setup: Setup, gauges: list[int], observed: bool) -> Array:
    """Each record's unit, against the first of its kind or else an observed elevation."""
    scales, first = np.ones(sizes.size), dict[tuple[str, str], int]()
    for i in (*gauges, *range(len(setup.sensors))):
        kind = setup.channels[i].response
        j = first.setdefault((kind.name, kind.unit), i)
        if not _response.is_directional(kind) and _response.form_of(kind).built_in:
            scales[i] = _fit.scale_of(sizes[i] / sizes[j])
        if scales[i] != 1 and not observed:
            checks.warn(
                f"row {i} of history is {scales[i]:.3g} times as large as row {j}, so it is "
                f"taken to be in another unit; the forecast is in that of row {j}"
            )
    return scales


def _with_steepness(model: Model, setup: Setup) -> Model:
    """The model that expects steep waves to slip, with a warning if order 3 would stop that."""
    sea, system = model.sea, _queries.wave_systems(model.sea)[0]
    carrier = Carrier(_steep.mean_frequency(sea), system.direction, setup.water)
    steepness = carrier.k * sea.hm0 / 4
    travel = carrier.k * max(map(setup.nearest_sensor, setup.targets))
    if model.reflection is not None:
        return replace(model, target_error=_ECHO**2)
    if _queries.one_direction(sea) is None or steepness > _BROKEN:
        return model
    slip = _SLIP[setup.order] * steepness**2
    if span := _channels.span(setup.sensors):
        # Real waves are not quite linear. An array that shows no trace of that is believed.
        real = min(model.loss_across(span, setup.water) / (_TRACE * steepness**2), 1.0) ** 2
        own = _PLACING**2 + (_BOUND[setup.order] * steepness) ** 2
        model, slip = replace(model, target_error=real * own), real * slip
    model = replace(model, phase_error=slip)
    if setup.order == 1 and model.phase_error * travel > _MOST_SLIP and not carrier.refusal():
        checks.warn(
            f"the sea is steep (kσ is {steepness:.2g}): its waves will run about "
            f"{model.phase_error * travel:.2g} rad ahead of a linear forecast, "
            "which order=3 allows for"
        )
    return model


def _estimated(
    setup: Setup, records: Array, own: Array | None, known: Known
) -> tuple[Model, Setup]:
    """The model of centred records, and of the targets' `own` if known, each in its unit."""
    waves, tide = _fit.without_tide(records if own is None else np.vstack([records, own]), setup.dt)
    sizes, count, channels = waves.std(axis=1), len(records), setup.channels
    gauges = [i for i in range(count, len(waves)) if is_gauge(channels[i])]
    scales = _scales(sizes, setup, gauges, own is not None)
    places = [sensor[:2] for sensor in setup.sensors if is_gauge(sensor)]
    used = [*range(count), *(i for i in gauges if channels[i][:2] not in places)]
    model, water = _fit.estimate(
        (waves / scales[:, None])[used], [channels[i] for i in used], setup, known
    )
    setup = replace(setup, water=water)
    model = replace(model, noises=model.noises[:count], instruments=model.instruments[:count])
    scales = np.r_[scales, np.ones(len(channels) - len(waves))]
    if others := [i for i in range(count, len(waves)) if i not in gauges]:
        expected = np.sqrt(np.diagonal(model.covariance(setup, channels, _LAGS)[0][..., 0]))
        scales[others] = [
            _fit.scale_of(sizes[i] / expected[i]) if expected[i] else 1 for i in others
        ]
    return _with_steepness(replace(model, scales=tuple(scales), **tide), setup), setup


def fitted(
    setup: Setup,
    history: ArrayLike,
    observed: ArrayLike | None,
    known: Known,
    memory: float | None = None,
    edges: Array | None = None,
) -> Forecaster:
    """`edges` keeps the layout of an earlier one."""
    records, level = _fit.centre(
        "history", _setup.as_records("history", history, len(setup.sensors))
    )
    n, own, offset = records.shape[1], None, np.zeros(len(setup.targets))
    if observed is not None:
        own, offset = _fit.centre("observed", _setup.as_observed(observed, setup, n, "history"))
    model, setup = _estimated(setup, records, own, known)
    gauges = [level[i] / model.scales[i] for i, each in enumerate(setup.sensors) if is_gauge(each)]
    if own is None and gauges:
        offset = np.mean(gauges) * np.array([is_gauge(target) for target in setup.targets])
    if edges is None and observed is not None:
        # What looks like a loss of coherence may be a misplaced gauge, which learning corrects;
        # so the memory is that which a coherent sea would repay.
        coherent = replace(model, decay=min(model.decay, _COHERENT), spare_decay=0, phase_error=0)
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
        _learn.learn(design, records, own)
    return Forecaster(design, level, offset)
