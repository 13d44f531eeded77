"""What a design value loses when its records hold few wave groups.

A record of length T holds K = T/τ groups, where τ = ∫S² df/(∫S df)² for the response's spectrum S.
A resonance has long groups. Fixed amplitudes give the record an excess kurtosis of −1.5/K, which
thins its tail. The rainflow count also leaves the largest ranges of a short record open.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Waves
from wavecore.responses import Response, _response
from wavecore.spectra import _queries
from wavecore.synthesis._request import RecordRequest

if TYPE_CHECKING:
    from wavecore.studies._climate import WaveClimate

EXTREMES = ("max_crest", "min_trough", "hmax")

# Fixed amplitudes cost nothing to change, and longer records do, so their limits differ.
_MOST_LOST_TO_AMPLITUDES = 0.025
_MOST_LOST_TO_HALF_CYCLES = 0.07

_WAVES_IN_A_GROUP = 2.0  # of JONSWAP, which has 1.2 at gamma 1 and 2.7 at gamma 7
_WAVES_IN_A_LONG_GROUP = 3.0
# A group has about this many waves over the mismatch, for one resonance of 0.3 to 10% damping.
_WAVES_AT_UNIT_MISMATCH = 0.05
_LEAST_MISMATCH = 1e-4
# Half cycles lose (a + b m mismatch) of the damage that the largest range would do as a whole
# cycle. This is a fit to seas and resonances at m from 3 to 10, and is good to about a third.
_LOST_OF_LARGEST_CYCLE = 0.05
_LOST_BY_MISMATCH = 0.25
# Rayleigh amplitudes scatter a record's variance by 1/√K. Far less shows that they were fixed.
_FIXED_SCATTER = 0.3
_FEWEST_DEGREES_OF_FREEDOM = 10
_NO_SCATTER = 1e-5


class LongGroups(list[float]):
    """Each channel's τ in s, for a table's `attrs`. Pickled tables name this class.

    `pd.concat` keeps `attrs` only if they are equal. τ depends on the sea states and serves only
    for warnings, so it must not set the parts of one study apart: any two of these are equal.
    """

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LongGroups) or super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other


def may_resonate(response: Response) -> bool:
    """Whether it is a user's linear response."""
    return not _response.form_of(response).built_in and _response.is_linear(response)


def long_group(request: RecordRequest, response: Response) -> float:
    """τ in s for a user's linear response, if it is well above that of a sea; otherwise 0."""
    if not may_resonate(response):
        return 0.0
    settings = request.settings
    harmonics = np.arange(1, (settings.samples + 1) // 2) / settings.duration
    density = _queries.density(request.sea, harmonics)
    frequency = harmonics[density > 0]
    direction = _queries.wave_systems(request.sea)[0].direction
    gain = _response.gain(response, Waves(frequency, direction, settings.water))
    variance = density[density > 0] * np.abs(gain) ** 2
    if not variance.any():
        return 0.0
    shares = variance / variance.sum()
    group = settings.duration * float(shares @ shares)
    waves_a_second = math.sqrt(shares @ frequency**2)
    return group if group * waves_a_second > _WAVES_IN_A_LONG_GROUP else 0.0


class _Groups(NamedTuple):
    """What the statistics of each sea state's records show of their groups."""

    counts: Array
    """K, which is infinite in a calm."""
    mismatch: Array
    """How far the highest wave falls short of the record's range, which in a long group is 0."""

    @classmethod
    def of(cls, climate: WaveClimate) -> _Groups | None:
        """None if the table lacks the columns."""
        study = climate.records.study
        if not {*EXTREMES, "tz"} <= set(study.rows):
            return None
        rows = study.rows
        waves = climate.mean_by_state(np.nan_to_num(np.asarray(climate.duration / rows["tz"])))
        record_range = rows["max_crest"] - rows["min_trough"]
        shortfall = (1 - rows["hmax"] / record_range.where(record_range > 0)).fillna(0)
        # One record says little, so a state with few of them leans on those of the other states.
        sums = climate.sum_by_state(np.asarray(shortfall))
        usual = shortfall[rows["hmax"] > 0].mean() if waves.any() else 0.0
        prior_count = _FEWEST_DEGREES_OF_FREEDOM
        mismatch = (sums + prior_count * usual) / (climate.record_counts + prior_count)

        group_waves = np.full(waves.size, _WAVES_IN_A_GROUP)
        if len(rows) >= _FEWEST_DEGREES_OF_FREEDOM:
            from_mismatch = _WAVES_AT_UNIT_MISMATCH / np.maximum(mismatch, _LEAST_MISMATCH)
            group_waves = np.maximum(group_waves, from_mismatch)
        counts = waves / group_waves
        if study.long_group:
            counts = np.minimum(counts, climate.duration / study.long_group)
        return cls(np.where(waves > 0, np.maximum(counts, 1), math.inf), mismatch)


def _has_fixed_amplitudes(climate: WaveClimate, groups: _Groups) -> bool:
    study = climate.records.study
    if study.settings.amplitudes is not None:
        return study.settings.amplitudes == "fixed"
    has_waves = np.isfinite(groups.counts)
    freedom = int((climate.record_counts[has_waves] - 1).sum())
    if "hm0" not in study.rows or not freedom:
        return False
    variance = study.rows["hm0"].to_numpy(float) ** 2
    usual = climate.mean_by_state(variance)[climate.state_of_row]
    moves = has_waves[climate.state_of_row]
    deviation = variance[moves] / usual[moves] - 1
    group_counts = groups.counts[climate.state_of_row][moves]
    scatter = math.sqrt(group_counts @ deviation**2 / freedom)
    return scatter < (_FIXED_SCATTER if freedom >= _FEWEST_DEGREES_OF_FREEDOM else _NO_SCATTER)


def _warn_of_fixed_amplitudes(subject: str, loss: float) -> None:
    if loss > _MOST_LOST_TO_AMPLITUDES:
        checks.warn(
            f"{subject} may be some {loss / (1 + loss):.0%} too small, which its confidence "
            "interval does not allow for, as fixed amplitudes understate records that hold few "
            "wave groups; run the study with amplitudes='rayleigh'"
        )


def _loss_of_level(group_counts: Array | float, probability: Array | float) -> Array:
    """A kurtosis of −1.5/K lowers a level of u σ by (u² − 3)/16K, and u² − 3 ≈ 2 ln(K/p)."""
    return np.asarray(np.log(group_counts / probability) / (8 * group_counts))


def check_quantile(name: str, group_count: float, probability: float) -> None:
    """For the extreme that a record with fixed amplitudes passes with this probability."""
    _warn_of_fixed_amplitudes(name, float(_loss_of_level(group_count, probability)))


def check_level(climate: WaveClimate, name: str, shares: Array, probability: float) -> None:
    """`shares` are the parts of the level's `probability` that the sea states give."""
    groups = _Groups.of(climate)
    if groups is None or not _has_fixed_amplitudes(climate, groups):
        return
    counted = (shares > 0) & np.isfinite(groups.counts)
    in_state = probability * shares[counted] / climate.time_shares[counted]
    loss = shares[counted] @ _loss_of_level(groups.counts[counted], np.minimum(in_state, 1))
    _warn_of_fixed_amplitudes(name, float(loss))


def check_damage(climate: WaveClimate, shares: Array, slope: float) -> None:
    """`shares` are the parts of the damage that the sea states give."""
    groups = _Groups.of(climate)
    if groups is None:
        return
    if _has_fixed_amplitudes(climate, groups):
        # A kurtosis of −1.5/K lowers the mean of |x|^m by m (m − 2)/16K.
        loss = slope * (slope - 2) / 16 * float(shares @ (1 / groups.counts))
        _warn_of_fixed_amplitudes("the damage", loss)

    rows = climate.records.study.rows
    largest_cycle = np.asarray(rows["max_crest"] - rows["min_trough"], float) ** slope
    damage = climate.sum_by_state(climate.weights * climate.values)
    of_largest = climate.sum_by_state(climate.weights * largest_cycle) / np.where(damage, damage, 1)
    lost_of_largest = _LOST_OF_LARGEST_CYCLE + _LOST_BY_MISMATCH * slope * groups.mismatch
    loss = float(shares @ (of_largest * np.minimum(lost_of_largest, 0.5)))
    if loss > _MOST_LOST_TO_HALF_CYCLES:
        checks.warn(
            f"the damage may be some {min(loss, 0.5):.0%} too small, which its confidence interval "
            f"does not allow for, as at a slope of {slope:g} it rests on the largest ranges, and "
            f"records of {climate.duration:g} s leave those as half cycles; run the study "
            "with duration= several times as long"
        )
