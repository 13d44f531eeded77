"""The unit that each record is in, from the size of its waves."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.prediction._filter import covariances
from wavecore.prediction._sea_model import SeaModel
from wavecore.prediction._setup import Setup, is_gauge
from wavecore.responses import _response

_SAME_UNIT = 2.5  # Reflection may make one gauge twice another; a foot is 3.3 times smaller.
_NEAR_POWER = 1.4  # A ratio this near a power of ten is that, as for mm, or Pa of water.
_LAGS = 4096  # enough to give a response's variance as closely as a unit needs it


def _scale_of(ratio: float) -> float:
    """The change of unit that a ratio of two standard deviations stands for."""
    if 1 / _SAME_UNIT < ratio < _SAME_UNIT:
        return 1.0
    power_of_ten = 10.0 ** round(math.log10(ratio))
    return power_of_ten if 1 / _NEAR_POWER < ratio / power_of_ten < _NEAR_POWER else ratio


def scales_by_comparison(stds: Array, setup: Setup, observed_gauges: Sequence[int]) -> Array:
    """Each channel's unit, against an observed elevation or else the first sensor of its kind.

    `stds` are those of the sensors' records, and then of the targets' if they were observed. The
    scale is 1 for a channel that cannot be compared with another.
    """
    sensors = len(setup.sensors)
    targets_observed = stds.size > sensors
    scales = np.ones(len(setup.channels))
    first_of_kind: dict[tuple[str, str], int] = {}
    for i in (*observed_gauges, *range(sensors)):
        response = setup.channels[i].response
        first = first_of_kind.setdefault((response.name, response.unit), i)
        if _response.is_directional(response) or not _response.form_of(response).built_in:
            continue  # Two such sensors may differ in size for other reasons.
        scales[i] = _scale_of(stds[i] / stds[first])
        if scales[i] != 1 and not targets_observed:
            checks.warn(
                f"row {i} of history is {scales[i]:.3g} times as large as row {first}, so it is "
                f"taken to be in another unit; the forecast is in that of row {first}"
            )
    return scales


def with_observed_responses(scales: Array, stds: Array, model: SeaModel, setup: Setup) -> Array:
    """The scales with those of observed targets that are not elevations, against the model."""
    observed = range(len(setup.sensors), stds.size)
    responses = [i for i in observed if not is_gauge(setup.channels[i])]
    if not responses:
        return scales
    modelled = np.sqrt(covariances.of_waves(model, setup, setup.channels, _LAGS).variances)
    scales = scales.copy()
    for i in responses:
        if modelled[i]:
            scales[i] = _scale_of(stds[i] / modelled[i])
    return scales
