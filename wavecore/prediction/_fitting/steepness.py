"""How much a fitted predictor's `std` allows for waves that are not linear.

The steepness is kσ: the carrier's wavenumber times the standard deviation of the surface.
"""

from __future__ import annotations

from wavecore import _channels
from wavecore._support import checks
from wavecore.nonlinear._dysthe import Carrier
from wavecore.prediction._filter.third_order import mean_frequency
from wavecore.prediction._sea_model import ErrorAllowance, SeaModel
from wavecore.prediction._setup import Setup
from wavecore.spectra import _queries

# The phase that waves slip by, over (kσ)² times the phase that they travel, at each order.
# Stokes's correction alone gives 2; these are what flume records show.
_SLIP = {1: 3.0, 3: 1.0}

# Errors at a target, over σ, that the sensors cannot show.
_PLACING_ERROR = 0.13  # from where it was put
_BOUND_WAVE_ERROR = {1: 2.5, 3: 1.0}  # from its bound waves, over kσ, at each order
_ADDED_BOUND_WAVES = 2.0  # over kσ: those that order 3 takes from the source and adds at a target
_ECHO_ERROR = 0.15  # from an echo that is fitted at the sensors and taken to hold elsewhere

_NONLINEAR_TRACE = 0.3  # of (kσ)²: the least that bound waves take from two gauges' coherence
_ADVISED_SLIP = 0.3  # radians, and about as much of σ in error, from which order 3 is advised
_IMPOSSIBLE_STEEPNESS = 0.2  # No sea is steeper, so such records are not in metres.


def allowance_for(model: SeaModel, setup: Setup) -> ErrorAllowance:
    """The model's allowance with what steep waves add, and a warning if order 3 would help."""
    if model.reflection is not None:
        return model.allowance._replace(target_error=_ECHO_ERROR**2)
    carrier = Carrier(mean_frequency(model.sea), model.direction, setup.water)
    steepness = carrier.k * model.sea.hm0 / 4
    if _queries.one_direction(model.sea) is None or steepness > _IMPOSSIBLE_STEEPNESS:
        return model.allowance

    phase_error = _SLIP[setup.order] * steepness**2
    target_error = 0.0
    array_span = _channels.span(setup.sensors)
    if array_span:
        # Bound waves take at least _NONLINEAR_TRACE (kσ)² from the gauges' coherence. An array that
        # loses less is in a sea that is more linear, such as a simulated one. The square is
        # empirical: it lets the allowance fade quickly below that loss.
        lost = model.unshared_variance(array_span, setup.water)
        share_of_least = lost / (_NONLINEAR_TRACE * steepness**2)
        nonlinearity = min(share_of_least, 1.0) ** 2
        bound_wave_error = _BOUND_WAVE_ERROR[setup.order] * steepness
        target_error = nonlinearity * (_PLACING_ERROR**2 + bound_wave_error**2)
        phase_error *= nonlinearity
        if setup.order == 3:
            # As far as the sea is linear, all that order 3 adds is error.
            phase_error += (1 - nonlinearity) * _SLIP[1] * steepness**2
            target_error += (1 - nonlinearity) * (_ADDED_BOUND_WAVES * steepness) ** 2

    radians_travelled = carrier.k * max(setup.distances_to_targets())
    slip = phase_error * radians_travelled
    if setup.order == 1 and slip > _ADVISED_SLIP and carrier.obeys_dysthe:
        checks.warn(
            f"the sea is steep (kσ is {steepness:.2g}): its waves will run about "
            f"{slip:.2g} rad ahead of a linear forecast, which order=3 allows for"
        )
    return model.allowance._replace(phase_error=phase_error, target_error=target_error)
