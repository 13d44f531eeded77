"""Which waves matter to a filter, and how long it must remember them."""

from __future__ import annotations

import math

from wavecore import _channels
from wavecore.prediction._sea_model import SeaModel
from wavecore.prediction._setup import Setup, along_and_across
from wavecore.spectra import _queries

_RESOLVING_PERIODS = 40  # peak periods of history resolve JONSWAP's peak, which is 7% wide
_TRAVEL_MARGIN = 1.5  # on the slowest waves' travel time, as a group spreads on its way
_ALWAYS_RESOLVED = 1.5  # peak frequencies that count as above the noise, however loud it is
_SLOWEST_ON_CURRENT = 0.3  # of the speed in still water; slower waves tell little
_NEGLIGIBLE = 0.1  # of the noise's variance: the tail of the spectrum that is not waited for


def highest_above_noise(model: SeaModel, dt: float) -> float:
    """The highest frequency that the sensors can tell from their noise, in Hz."""
    sea = model.sea
    frequency, _ = _queries.quadrature(sea)
    noise_variance = model.lowest_noise**2 * sea.moment(0)
    noise_density = noise_variance * 2 * dt
    above_noise = frequency[_queries.density(sea, frequency) > noise_density]
    highest = max(float(above_noise.max(initial=0)), _ALWAYS_RESOLVED / sea.tp)
    return min(highest, 0.5 / dt)


def travel_time(model: SeaModel, setup: Setup, share: float) -> float:
    """The seconds in which this share of the variance passes all the sensors and targets."""
    bounding_frequency = _queries.frequency_quantile(model.sea, share)
    frequency = min(bounding_frequency, highest_above_noise(model, setup.dt))
    in_still_water = float(setup.water.group_velocity(frequency))
    against_current = in_still_water - math.hypot(*setup.water.current)
    speed = max(against_current, _SLOWEST_ON_CURRENT * in_still_water)

    distance = _channels.span(setup.channels)
    if model.reflection is not None:
        along, _ = along_and_across(setup.sensors, model.direction)
        distance += 2 * abs(model.reflection.wall - float(along[0]))
    return distance / speed


def useful_memory(model: SeaModel, setup: Setup) -> float:
    """The seconds of history beyond which little more is learned."""
    share = 1 - _NEGLIGIBLE * min(model.lowest_noise, 1) ** 2
    return _TRAVEL_MARGIN * travel_time(model, setup, share) + _RESOLVING_PERIODS * model.sea.tp
