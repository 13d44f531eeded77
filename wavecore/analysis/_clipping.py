"""Find the crests and troughs that the range of a gauge has cut off.

The samples beyond the range all take the value at its end, so they pile up there. Those of a sea
thin out towards its extremes.
"""

from __future__ import annotations

import math

import numpy as np

from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array
from wavecore.analysis._gaps import run_lengths, runs

_FEWEST_EQUAL = 3  # samples; two may stand evenly about a crest
_SAME_VALUE = 1e-6  # of the record's range; less is the rounding of arithmetic
_NEAREST_LIMIT = 0.5  # standard deviations from the median; what piles up nearer is still water
_OVER_NEXT_VALUE = 3  # A record that repeats has each of its values about equally often.

# A round crest spends longer in the four steps of rounding below its top one than in that one.
_STEPS_BELOW = 4

# A cut has corners. A quarter of its length beyond them, the record has left the limit by this many
# steps of rounding, while the flat trough of a Stokes wave has left it by at most 1.5⁴ ≈ 5.
_STEPS_PAST_CORNER = 7

# The highest samples of a Gaussian sea lie about this many standard deviations apart, so rounding
# makes two of them equal with a probability of about the step over that distance.
_SPACING_OF_HIGHEST = 0.25
_LIKELIEST_TIE = 0.3  # Where rounding is coarser, the samples just below the top tell instead.
_FALSE_ALARM = 1e-6  # the probability that is allowed of taking such ties for clipping

CLIPPED = Kind("samples clipped at {}, so the {subject} are too small")


def find(record: Array, highest: float, lowest: float) -> Findings:
    """The samples that lie at either end of a gauge's range, in a record with these extremes."""
    findings = Findings()
    for limit, what in ((highest, "crests"), (lowest, "troughs")):
        count = int(np.count_nonzero(record == limit))
        if count >= _FEWEST_EQUAL and _piles_up_at(limit, record):
            findings.add(CLIPPED, count, f"{limit:.4g}", subject=what)
    return findings


def _piles_up_at(limit: float, record: Array) -> bool:
    """Whether more samples equal an extreme than rounding or repetition can explain."""
    deviation = record.std()
    if abs(limit - np.median(record)) <= _NEAREST_LIMIT * deviation:
        return False
    tolerance = _SAME_VALUE * np.ptp(record)
    distance = np.rint(np.abs(record - limit) / tolerance)
    distances, counts = np.unique(distance, return_counts=True)
    rounding_step = np.diff(distances).min()  # in tolerances, as the distances are
    at_limit = counts[0]
    just_inside = counts[1:][distances[1:] <= (_STEPS_BELOW + 0.5) * rounding_step].sum()

    tie_probability = rounding_step * tolerance / (_SPACING_OF_HIGHEST * deviation)
    most_by_chance = math.log(_FALSE_ALARM) / math.log(min(tie_probability, _LIKELIEST_TIE))
    return bool(
        at_limit > most_by_chance
        and at_limit >= just_inside + _FEWEST_EQUAL
        and at_limit >= _OVER_NEXT_VALUE * counts[1]
        and _distance_past_corners(distance) >= _STEPS_PAST_CORNER * rounding_step
    )


def _distance_past_corners(distance: Array) -> float:
    """The mean distance from the limit, a quarter of its length to each side of a stay there."""
    stays = runs(distance == 0)
    quarter = np.ceil(run_lengths(stays) / 4).astype(int)
    beside = np.r_[stays[:, 0] - quarter, stays[:, 1] - 1 + quarter]
    return float(np.take(distance, beside, mode="clip").mean())
