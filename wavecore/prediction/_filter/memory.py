"""How much history a filter takes, and in which blocks."""

from __future__ import annotations

import math

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.prediction._filter import travel
from wavecore.prediction._filter.design import designed
from wavecore.prediction._filter.solve import Solution, error_variance, solved
from wavecore.prediction._sea_model import SeaModel
from wavecore.prediction._setup import Setup
from wavecore.spectra import _queries

# Numbers of unknowns, which are the features of all the sensors together.
_UNAVERAGED_BY_LEVINSON = 8192  # the most that are solved for as single samples
_UNAVERAGED_BY_CHOLESKY = 2048  # likewise; its time grows as their cube
_PREFERRED_UNKNOWNS = 1024  # what averaging aims at, if that loses nothing
_MOST_UNKNOWNS = 3072  # what is allowed with averaging
_FIRST_TRY_UNKNOWNS = 1000  # what is usually enough for a measured sea

_LOSSLESS_CYCLES = 0.3  # of the highest wave above the noise: the longest block that loses nothing
_TOLERABLE_CYCLES = 0.4  # the longest block when the unknowns must be cut further ...
_TOLERABLE_SHARE = 0.998  # ... in cycles of the wave that bounds this share of the variance
_SINGLE_BLOCKS = 8  # The newest samples carry the short leads, so this many blocks stay single ...
_MOST_SINGLE = 128  # ... up to this many samples.
_FEWEST_FEATURES = 8  # for each sensor, however many sensors there are
_FIRST_TRY_SHARE = 0.9  # of the variance, whose travel time a first try must span
_TOLERATED_LOSS = 0.02  # the rise in any lead's error that a shorter history may cost
_BYTES_A_COVARIANCE = 400.0  # of one pair of channels at one lag, with its transforms


def block_edges(model: SeaModel, setup: Setup, seconds: float, *, learning: bool = False) -> Array:
    """The edges of the features in a history of so many seconds.

    They are single samples, unless that makes too many unknowns. Then all but the newest are
    averaged in blocks, short enough to keep the frequencies that matter. `learning` says that the
    weights will be learned, which rules out Levinson's recursion.
    """
    samples = max(round(seconds / setup.dt), 1)
    sensors = len(setup.sensors)
    checks.memory(_BYTES_A_COVARIANCE * samples * (sensors + 1) ** 2, f"a history of {seconds:g} s")
    by_levinson = sensors == 1 and setup.order == 1 and not learning
    unaveraged = _UNAVERAGED_BY_LEVINSON if by_levinson else _UNAVERAGED_BY_CHOLESKY
    if samples * sensors <= unaveraged:
        return np.arange(samples + 1)

    block = _block_width(model, setup.dt, samples * sensors)
    most_unknowns = _UNAVERAGED_BY_LEVINSON if by_levinson and block == 1 else _MOST_UNKNOWNS
    most_features = max(most_unknowns // sensors, _FEWEST_FEATURES)
    single = min(_SINGLE_BLOCKS * block, _MOST_SINGLE, most_features // 2)
    edges = np.concatenate([np.arange(single), np.arange(single, samples + 1, block)])
    return edges[: most_features + 1]


def _block_width(model: SeaModel, dt: float, readings: int) -> int:
    """The samples to average, for a history that holds so many readings."""
    lossless = _LOSSLESS_CYCLES / (travel.highest_above_noise(model, dt) * dt)
    tolerable = _TOLERABLE_CYCLES / (_queries.frequency_quantile(model.sea, _TOLERABLE_SHARE) * dt)
    preferred = min(math.ceil(readings / _PREFERRED_UNKNOWNS), lossless)
    needed = min(math.ceil(readings / _MOST_UNKNOWNS), tolerable)
    return int(max(preferred, needed, 1))


def solved_with_memory(
    model: SeaModel, setup: Setup, memory: float | None, longest: float = math.inf
) -> Solution:
    """The filters for the `memory` that a user asked for, or else as `solved_with_least_memory`."""
    if memory is None:
        return solved_with_least_memory(model, setup, longest)
    edges = block_edges(model, setup, checks.positive("memory", memory))
    return solved(designed(model, setup, edges))


def solved_with_least_memory(
    model: SeaModel, setup: Setup, longest: float, *, learning: bool = False
) -> Solution:
    """The filters for the shortest history, of at most `longest` s, that loses next to nothing."""
    seconds = min(travel.useful_memory(model, setup), longest)
    edges = block_edges(model, setup, seconds, learning=learning)

    # A measured sea is soon forgotten, unless it has an echo, so fewer unknowns are tried first.
    fewer = edges[: _FIRST_TRY_UNKNOWNS // len(setup.sensors) + 1]
    if model.coherence.local and model.reflection is None and fewer.size < edges.size:
        first_try = _trimmed(solved(designed(model, setup, fewer)))
        had_enough = first_try.design.edges.size < fewer.size
        spans_travel = fewer[-1] * setup.dt > travel.travel_time(model, setup, _FIRST_TRY_SHARE)
        if had_enough and spans_travel:
            return first_try
    return _trimmed(solved(designed(model, setup, edges)))


def _trimmed(solution: Solution) -> Solution:
    """The solution with its history shortened as far as the tolerated loss allows."""
    variances = _assumed_variances(solution)
    enough = variances[-1] * (1 + _TOLERATED_LOSS) ** 2
    with_history = zip(solution.filters[1:], variances[1:], strict=True)
    shortest = next(each for each, variance in with_history if (variance <= enough).all())
    return solution.shortened(shortest.length)


def _assumed_variances(solution: Solution) -> list[Array]:
    """Each filter's error variance without the allowance, since that is what weights minimise."""
    design = solution.design
    if not design.model.has_allowance:
        return [each.variance for each in solution.filters]
    assumed = design.row_covariance[: design.setup.forecast_size]
    return [
        error_variance(design, each.weights, assumed[:, : each.weights.shape[1]])
        for each in solution.filters
    ]
