"""Carry what was learned from the targets' records into a refit that has none.

Learned weights are a gain times theory, for a target that reads low, plus a correction, for one
that is misplaced, say. The theory must follow the sea, while the rest stays. The correction is
known only at the frequencies that the earlier sea had, so only that part of it is kept.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from wavecore._support.types import Array
from wavecore.prediction._filter.design import Design, Learned, designed
from wavecore.prediction._filter.solve import solved
from wavecore.prediction._sea_model import Tide

_FAINT = 1e-3  # of a sensor's variance: waves below white noise of this size taught nothing
_LARGEST_GAIN = 3.0  # A larger ratio was taken for a change of unit before any learning.
_CLEARLY_SMALLER = 0.9  # the ratio of two corrections' variances


def learned(earlier: Design, design: Design) -> Learned:
    """The theory of a new design, with the correction that an earlier one learned."""
    assert earlier.learned is not None
    rows = design.setup.forecast_size
    weights_before = earlier.learned.weights[:rows]
    theory_before = solved(replace(earlier, learned=None)).filters[-1]
    theory = solved(design).filters[-1]
    waves_before = _covariance_of_waves(earlier)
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
    weights[:rows] = scaled_theory + kept

    # The error follows the theory's, but one that falls is not believed below the theory's own.
    growth = np.repeat(_ratio(design.wave_variance, earlier.wave_variance), design.setup.leads)
    with_the_sea = earlier.learned.variance * growth
    with_theory = earlier.learned.variance * _ratio(theory.variance, theory_before.variance)
    variance = np.maximum(with_theory, np.minimum(with_the_sea, theory.variance))
    # Waves outside the earlier band may need as large a correction, and get none.
    needed = _ratio(_variance_of(kept, waves_before), _variance_of(weights_before, waves_before))
    uncorrected = _variance_of(scaled_theory - covered, _covariance_of_waves(design))
    return Learned(weights, variance + np.minimum(needed, 1.0) * uncorrected)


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
