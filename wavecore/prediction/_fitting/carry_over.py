"""Carry what was learned from the targets' records into a refit that has none.

Learned weights are a gain times theory, for a target that reads low, plus a correction, for one
that is misplaced, say. The theory must follow the sea, while the rest stays. The correction is
known only at the frequencies that the earlier sea had, so only that part of it is kept.

That is only an estimate, so while the sea keeps its shape the weights are not touched.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from wavecore._support.types import Array
from wavecore.prediction._filter.design import Design, Learned, designed
from wavecore.prediction._filter.solve import Filter, solved
from wavecore.prediction._sea_model import Tide
from wavecore.spectra import _queries

_FAINT = 1e-3  # of a sensor's variance: waves below white noise of this size taught nothing
_LARGEST_GAIN = 3.0  # A larger ratio was taken for a change of unit before any learning.
_CLEARLY_SMALLER = 0.9  # the ratio of two corrections' variances
_SCATTER = 4.0  # the most that two fits to one sea differ by in density, at any frequency
_QUIET = 1e-4  # of a sensor's variance: changes below white noise of this size do not count
_CLEAR_ADVANTAGE = 2.0  # theory's error variance over the learned one; less may be chance
_MOST_TRUST = 10.0  # More would hold back the weights that waves of new frequencies need.


def carried_over(earlier: Design, design: Design) -> Design:
    """A design for the new sea, with what an earlier one learned."""
    waves_before = _covariance_of_waves(earlier)
    waves_now = _covariance_of_waves(design)
    growth = _growth(waves_before, waves_now)
    tide_has_grown = design.model.tide.size > _SCATTER * earlier.model.tide.size
    if _are_alike(growth * waves_before, waves_now) and not tide_has_grown:
        return _at_another_height(earlier, growth)
    return design.with_learned(_in_another_sea(earlier, design, waves_before, waves_now))


def _are_alike(one: Array, other: Array) -> bool:
    """Whether two covariances of the features differ by no more than two fits to one sea do.

    One spectrum exceeds another at every frequency if their covariances' difference is positive
    definite, which is when it has a Cholesky factor.
    """
    floor = _QUIET * np.diag(np.diag(one))
    try:
        np.linalg.cholesky(_SCATTER * (one + floor) - (other + floor))
        np.linalg.cholesky(_SCATTER * (other + floor) - (one + floor))
    except np.linalg.LinAlgError:
        return False
    return True


def _at_another_height(earlier: Design, growth: float) -> Design:
    """The earlier design and its weights, in a sea of `growth` times the variance.

    The spectrum keeps its earlier shape, so that a slow change adds up until a refit notices it.
    """
    assert earlier.learned is not None
    instruments = tuple(each and each.in_higher_sea(growth) for each in earlier.model.instruments)
    sea = _queries.scaled(earlier.model.sea, growth)
    allowance = earlier.model.allowance
    allowance = allowance._replace(phase_error=growth * allowance.phase_error)  # It goes as (kσ)².
    model = replace(earlier.model, sea=sea, instruments=instruments, allowance=allowance)
    design = designed(model, earlier.setup, earlier.edges)
    error_growth = _ratio(_theory(design).variance, _theory(earlier).variance)
    variance = error_growth * earlier.learned.variance
    return design.with_learned(Learned(earlier.learned.weights, variance))


def _in_another_sea(
    earlier: Design, design: Design, waves_before: Array, waves_now: Array
) -> Learned:
    """The theory of a new design, with the correction that an earlier one learned."""
    assert earlier.learned is not None
    rows = design.setup.forecast_size
    weights_before = earlier.learned.weights[:rows]
    theory_before = _theory(earlier)
    theory = _theory(design)
    gain = _gain(weights_before, theory_before.weights[:rows], waves_before, design.setup.leads)
    scaled_theory = gain[:, None] * theory.weights[:rows]

    # Learning also makes up for faults of the earlier theory. If the new one lies nearer to the
    # learned weights, it lacks those faults, and the correction is measured from it instead.
    from_earlier = weights_before - gain[:, None] * theory_before.weights[:rows]
    from_new = weights_before - scaled_theory
    size_from_earlier = _variance_of(from_earlier, waves_before)
    is_nearer = _variance_of(from_new, waves_before) < _CLEARLY_SMALLER * size_from_earlier
    correction = np.where(is_nearer[:, None], from_new, from_earlier)
    kept, covered = np.split(_within_band(np.vstack([correction, scaled_theory]), waves_before), 2)
    weights = theory.weights.copy()
    advantage = _ratio(theory_before.variance, earlier.learned.variance)
    step = _restrained(scaled_theory + kept - weights_before, advantage, waves_before, waves_now)
    weights[:rows] = weights_before + step

    # The error follows the theory's, but one that falls is not believed below the theory's own.
    growth = np.repeat(_ratio(design.wave_variance, earlier.wave_variance), design.setup.leads)
    with_the_sea = earlier.learned.variance * growth
    with_theory = earlier.learned.variance * _ratio(theory.variance, theory_before.variance)
    variance = np.maximum(with_theory, np.minimum(with_the_sea, theory.variance))
    # Waves outside the earlier band may need as large a correction, and get none.
    needed = _ratio(_variance_of(kept, waves_before), _variance_of(weights_before, waves_before))
    uncorrected = _variance_of(scaled_theory - covered, waves_now)
    variance += np.minimum(needed, 1.0) * uncorrected
    # Only theory vouches for the change of weights, so it may be error, up to the theory's own.
    unproven = np.minimum(_variance_of(step, waves_now), theory.variance)
    return Learned(weights, np.maximum(variance, unproven))


def _restrained(step: Array, advantage: Array, waves_before: Array, waves_now: Array) -> Array:
    """The part of a change of weights to make.

    `advantage` is the earlier theory's error variance over that of the learned weights. Those that
    clearly beat theory are held to what they did for the earlier waves: the result d minimises
    (d - step) C_now (d - step)ᵀ + trust d C_before dᵀ, for seas of the same height.
    """
    trust = np.clip(advantage - _CLEAR_ADVANTAGE, 0, _MOST_TRUST)[:, None]
    if not trust.any():
        return step
    # Modes that are uncorrelated in both seas. SciPy's `eigh` finds them in one call, but holds
    # the interpreter's lock meanwhile, which would stall `update`.
    whitening = np.linalg.inv(np.linalg.cholesky(waves_before))
    whitened_now = whitening @ waves_now @ whitening.T / _growth(waves_before, waves_now)
    ratios, whitened_modes = np.linalg.eigh(whitened_now)
    modes = whitening.T @ whitened_modes
    step_by_mode = step @ waves_before @ modes
    restrained: Array = (step_by_mode * ratios / (ratios + trust)) @ modes.T
    return restrained


def _theory(design: Design) -> Filter:
    """The filter for a whole history, with nothing learned."""
    return solved(replace(design, learned=None)).filters[-1]


def _growth(waves_before: Array, waves_now: Array) -> float:
    """The mean ratio of the features' variances."""
    return float(np.mean(np.diag(waves_now) / np.diag(waves_before)))


def _gain(weights: Array, theory: Array, covariance: Array, leads: int) -> Array:
    """For each row, the RMS of its target's forecasts over that of theory's, with their sign."""

    def over_leads(values: Array) -> Array:
        total: Array = values.reshape(-1, leads).sum(axis=1)
        return total

    learned_variance = over_leads(_variance_of(weights, covariance))
    theory_variance = over_leads(_variance_of(theory, covariance))
    agreement = over_leads(np.einsum("ij,ij->i", weights @ covariance, theory))
    gain = np.copysign(np.sqrt(_ratio(learned_variance, theory_variance)), agreement)
    # Where theory forecasts next to nothing, the ratio is that of two errors.
    is_plausible = (np.abs(gain) < _LARGEST_GAIN) & (np.abs(gain) > 1 / _LARGEST_GAIN)
    return np.repeat(np.where(is_plausible, gain, 1.0), leads)


def _covariance_of_waves(design: Design) -> Array:
    """That of the features without the tide, which the records that were learned from lacked."""
    still = designed(replace(design.model, tide=Tide()), design.setup, design.edges)
    return still.feature_covariance(still.all_sensors, still.length)


def _within_band(weights: Array, covariance: Array) -> Array:
    """Weights that act alike on features of covariance C, and on no others: w C (C + faint)⁻¹."""
    from scipy.linalg import cho_factor, cho_solve

    factor = cho_factor(covariance + _FAINT * np.diag(np.diag(covariance)))
    projected: Array = cho_solve(factor, covariance @ weights.T).T
    return projected


def _variance_of(weights: Array, covariance: Array) -> Array:
    """That of each row of weights times features of this covariance."""
    variance: Array = np.einsum("ij,ij->i", weights @ covariance, weights)
    return variance


def _ratio(numerator: Array, denominator: Array) -> Array:
    """It is 1 for a target that the waves do not move."""
    ratio: Array = np.divide(
        numerator, denominator, out=np.ones(numerator.shape), where=denominator > 0
    )
    return ratio
