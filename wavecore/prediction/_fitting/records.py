"""Measured records made ready for a fit: without their mean levels, gaps and tide."""

from __future__ import annotations

import math
from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.analysis import _gaps, _slow
from wavecore.prediction._sea_model import Tide

# What is allowed for where none is seen. A filter fitted without it would amplify a later change
# of level instead of following it.
_UNSEEN_TIDE = Tide(size=0.25)
_NOTICEABLE_TIDE = 0.1  # of the waves' standard deviation; more could be taken for their peak
_LATER_TIDE = 10  # times what a history shows, as that is seldom more than part of one flood
_FEWEST_SAMPLES = 64
_MOST_MISSING = 0.1  # of a record
_WILD = 20  # times what nine readings in ten stay within; in a Gaussian sea that is 33 σ
_LONGEST_INTERPOLATED = 3  # samples; a spline across more could swing far from the waves


class Centred(NamedTuple):
    records: Array
    """Less their means, and with no gaps."""
    levels: Array
    """Those means."""


def centred(name: str, records: Array) -> Centred:
    """Records less their means. Short gaps are interpolated, and long ones take the mean."""
    samples = records.shape[1]
    if samples < _FEWEST_SAMPLES:
        raise ValueError(
            f"{name} has {samples} samples; a fit needs at least {_FEWEST_SAMPLES}, "
            "and 8 peak periods"
        )
    records = _without_wild_readings(name, records)
    for row, record in enumerate(records):
        _require_usable(name if len(records) == 1 else f"row {row} of {name}", record)

    levels = np.nanmean(records, axis=1)
    about_mean = records - levels[:, None]
    missing = np.count_nonzero(np.isnan(records))
    if missing:
        checks.warn(
            f"{name} has {missing} missing sample(s); for the fit, gaps of up to "
            f"{_LONGEST_INTERPOLATED} are interpolated and longer ones take the mean level"
        )
        for record in about_mean:
            _fill_gaps(record)
    return Centred(about_mean, levels)


def _without_wild_readings(name: str, records: Array) -> Array:
    """The records with NaN for a logger's 9999 and the like, one of which would swamp the sea."""
    is_wild = np.zeros(records.shape, bool)
    for record, is_wild_here in zip(records, is_wild, strict=True):
        known = record[~np.isnan(record)]
        if known.size:
            middle = np.median(known)
            usual = np.quantile(np.abs(known - middle), 1 - _MOST_MISSING)
            is_wild_here[:] = np.abs(record - middle) > (_WILD * usual or math.inf)
    if not is_wild.any():
        return records
    checks.warn(
        f"{name} has {is_wild.sum()} reading(s) far beyond its waves, such as "
        f"{records[is_wild][0]:g}; they are taken as missing"
    )
    return np.where(is_wild, np.nan, records)


def _require_usable(label: str, record: Array) -> None:
    missing = np.isnan(record)
    if missing.mean() > _MOST_MISSING:
        raise ValueError(
            f"{label} has {missing.sum()} of {missing.size} samples missing; at most "
            f"{_MOST_MISSING:.0%} can be repaired"
        )
    known = record[~missing]
    if not np.ptp(known):
        raise ValueError(f"{label} is constant at {known[0]:g}: is the sensor dead?")


def _fill_gaps(record: Array) -> None:
    """Fill the gaps of a centred record, in place."""
    from scipy.interpolate import CubicSpline

    missing = np.isnan(record)
    known = np.flatnonzero(~missing)
    bridged = np.flatnonzero(_gaps.short_gaps(missing, _LONGEST_INTERPOLATED))
    record[missing] = 0.0
    record[bridged] = CubicSpline(known, record[known])(bridged)


def without_tide(records: Array, dt: float, blind: Collection[int] = ()) -> tuple[Array, Tide]:
    """Centred records less any tide or drift, and the tide that a filter must be able to follow.

    The `blind` records cannot show the water's level, so their drift is taken for no tide.
    """
    waves = records.copy()
    tide = _UNSEEN_TIDE
    largest = _NOTICEABLE_TIDE
    for row, record in enumerate(waves):
        level = _slow.slow_part(record, dt, _slow.peak_period(record, dt)).level
        size = float(level.std() / (record - level).std())
        if size > _NOTICEABLE_TIDE:
            record -= level
        if size > largest and row not in blind:
            largest = size
            rms_rise = math.sqrt(np.mean(np.diff(level) ** 2)) / dt
            rate = rms_rise / level.std()
            # The whole tide is larger than the part seen, and rises no faster.
            tide = Tide(_LATER_TIDE * size, rate / _LATER_TIDE)
    return waves, tide
