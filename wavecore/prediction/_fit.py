"""Estimate a Model from measurements: the levels, the spectrum and the noise."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from wavecore import _channels, _fft
from wavecore._channels import Channel
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.analysis import _slow
from wavecore.dispersion._water import Water
from wavecore.prediction import _array, _autoregression
from wavecore.prediction._array import Known
from wavecore.prediction._model import Instrument, Model
from wavecore.prediction._setup import Setup, is_gauge
from wavecore.spectra import Spectrum, Spreading, _queries, cos2s

# A filter fitted without this would amplify a later change of level instead of following it.
_TIDE = 0.25
_NOTICEABLE_TIDE = 0.1  # of the waves' standard deviation; more could be taken for their peak
_LATER_TIDE = 10  # times what a history shows, as that is seldom more than part of one flood
_MOST_MISSING = 0.1
_SAME_UNIT = 2.5  # Reflection may make one gauge twice another; a foot is 3.3 times smaller.
_NEAR_POWER = 1.4  # A ratio this near a power of ten is that, as for mm, or Pa of water.
_FLOOR_ORDER = 32  # of a model that is only asked for its lowest level
_GAIN_POINTS = 400  # frequencies at which a mean gain is found
_DEAF = 0.003  # of a sensor's power gain at its peak


def centre(name: str, records: Array) -> tuple[Array, Array]:
    """Records less their means, and the means. Short gaps are interpolated, long ones zeroed."""
    if (n := records.shape[1]) < 64:
        raise ValueError(f"{name} has {n} samples; a fit needs at least 64, and 8 peak periods")
    missing = np.isnan(records)
    for row, (record, gaps) in enumerate(zip(records, missing, strict=True)):
        label = name if len(records) == 1 else f"row {row} of {name}"
        if gaps.mean() > _MOST_MISSING:
            raise ValueError(
                f"{label} has {gaps.sum()} of {gaps.size} samples missing; at most "
                f"{_MOST_MISSING:.0%} can be repaired"
            )
        if not np.ptp(record[~gaps]):
            raise ValueError(f"{label} is constant at {record[~gaps][0]:g}: is the sensor dead?")
    level = np.nanmean(records, axis=1)
    centred = records - level[:, None]
    if missing.any():
        from scipy.interpolate import CubicSpline

        checks.warn(
            f"{name} has {missing.sum()} missing sample(s); for the fit, gaps of up to 3 are "
            "interpolated and longer ones take the mean level"
        )
        for record, gaps in zip(centred, missing, strict=True):
            known, holes = np.flatnonzero(~gaps), np.flatnonzero(gaps)
            after = np.searchsorted(known, holes)
            short = np.r_[np.inf, np.diff(known), np.inf][after] <= 4
            record[holes] = np.where(short, CubicSpline(known, record[known])(holes), 0.0)
    return centred, level


def without_tide(records: Array, dt: float) -> tuple[Array, dict[str, Any]]:
    """Centred records less any tide or drift, and the settings of a Model that can follow it."""
    waves, largest, settings = records.copy(), _NOTICEABLE_TIDE, {}
    for row in waves:
        level = _slow.slow_part(row, dt, _slow.peak_period(row, dt)).level
        size = float(level.std() / (row - level).std())
        if size > _NOTICEABLE_TIDE:
            row -= level
        if size > largest:
            rate = math.sqrt(np.mean(np.diff(level) ** 2)) / dt / level.std()
            largest, settings = size, {"tide": _LATER_TIDE * size, "tide_rate": rate / _LATER_TIDE}
    return waves, settings


def scale_of(ratio: float) -> float:
    """The change of unit that a ratio of two channels' standard deviations stands for."""
    if 1 / _SAME_UNIT < ratio < _SAME_UNIT:
        return 1.0
    power = 10.0 ** round(math.log10(ratio))
    return power if 1 / _NEAR_POWER < ratio / power < _NEAR_POWER else ratio


def autoregression(records: Array, dt: float) -> tuple[Array, float, float]:
    """A model of centred records that spans up to 8 peak periods, and that period in samples."""
    n = records.shape[1]
    # Squared weights pick out the peak; the lowest bins, which hold any drift, count for little.
    power = (np.abs(_fft.rfft(records * np.hanning(n))) ** 2).sum(axis=0)[1:]
    cycles = np.arange(1, power.size + 1)
    weight = (power * np.minimum(cycles / 4, 1) ** 4) ** 2
    period = n * weight.sum() / (weight @ cycles)
    if n < 8 * period:
        raise ValueError(
            f"history of {n * dt:g} s is too short: a fit needs at least 8 peak periods, and the "
            f"peak period is about {period * dt:.3g} s"
        )
    return *_autoregression.fit(records, int(min(max(8 * period, 32), 2048))), period


def _recorded(records: Array, dt: float) -> tuple[Array, Array, float]:
    """Frequencies, what stands above the floor of the autoregressive spectrum, and that floor."""
    coefficients, error, period = autoregression(records, dt)
    size = 2 ** math.ceil(math.log2(min(max(4096, 256 * period), 2**19)))
    density = _autoregression.density(coefficients, error, dt, size)
    floor = 0.9 * density.min()
    return np.arange(density.size) / (size * dt), density - floor, floor


def _floor(record: Array, dt: float) -> float:
    """One sensor's, roughly."""
    coefficients, error = _autoregression.fit(record[None], _FLOOR_ORDER)
    return float(_autoregression.density(coefficients, error, dt, 16 * _FLOOR_ORDER).min())


def _power_gain(shape: Spectrum, f: Array, channels: Sequence[Channel], water: Water) -> Array:
    """The channels' mean |H|², for waves that travel as those of `shape` do."""
    coarse = np.geomspace(f[1], f[-1], _GAIN_POINTS)
    flat = Spectrum.from_table([0, f[-1]], [1, 1])
    system = _queries.wave_systems(shape)[0]
    law: Spreading | None = system.spreading
    if law is not None and law != cos2s(0):  # Its mean width serves for all frequencies.
        law = cos2s(getattr(law, "s", 0) / 2)
    flat = flat.spread(law, direction=system.direction)
    cross = _channels.cross_spectra(
        flat, coarse, [Channel(0, 0, c.response) for c in channels], water
    )
    return np.exp(
        np.interp(f, coarse, np.log(np.einsum("fpp->f", cross).real / len(channels) + 1e-300))
    )


def _surface(f: Array, density: Array, gain: Array) -> Spectrum:
    """The sea behind what other sensors than gauges read. Where they are deaf, it is extended."""
    peak = int(np.argmax(density))
    heard = np.flatnonzero(gain > _DEAF * gain[peak])
    if not gain[peak] > 1e-200:
        raise ValueError(f"the sensors read most at {f[peak]:.3g} Hz, where measures gives them 0")
    sea, last = np.zeros(f.size), heard[-1]
    sea[heard] = density[heard] / gain[heard]
    sea[last:] = sea[last] * (f[last] / f[last:]) ** 5
    return Spectrum.from_table(f, sea)


def reference(channels: Sequence[Channel]) -> list[int]:
    """The channels that are taken to read true: the gauges, or else those like the first."""
    gauges = [i for i, channel in enumerate(channels) if is_gauge(channel)]
    unit = channels[0].response.unit
    return gauges or [i for i, channel in enumerate(channels) if channel.response.unit == unit]


def estimate(
    records: Array, channels: Sequence[Channel], setup: Setup, known: Known
) -> tuple[Model, Water]:
    """The model of centred `records`, measured at `channels`, and the water with its current."""
    dt, true = setup.dt, reference(channels)
    f, density, floor = _recorded(records[true], dt)
    sea = Spectrum.from_table(f, density)
    floors = np.array([_floor(record, dt) for record in records] if len(records) > 1 else [1.0])
    noises = np.sqrt(floors * floor / floors[true].mean() / (2 * dt))
    sizes = np.where([is_gauge(each) for each in channels], sea.hm0 / 4, records.std(axis=1))
    instruments = tuple(
        None
        if i in true
        else Instrument(recorded=Spectrum.from_table(*_recorded(row[None], dt)[:2]))
        for i, row in enumerate(records)
    )

    def surface(travelling: Spectrum) -> Spectrum:
        if is_gauge(channels[true[0]]):
            return replace(sea, name="record")
        gain = _power_gain(travelling, f, [channels[i] for i in true], setup.water)
        return replace(_surface(f, density, gain), name="record")

    start = sea.spread(direction=known.direction or 0.0)
    if known.direction is None and len(channels) > 1:
        start = sea.spread(cos2s(0))
    model = Model(surface(start), tuple(noises / sizes), tide=_TIDE, instruments=instruments)
    fit = _array.Fit(records, channels, noises, model, setup, known)
    if fit.kinds and _array.encloses([channels[i] for i in true]):
        # Phases between places give surer directions than instruments of unknown gain and phase.
        plain = replace(model, instruments=(None,) * len(true))
        gauges = _array.Fit(
            records[true], [channels[i] for i in true], noises[true], plain, setup, known
        )
        found = fit.given_sea(gauges.best())
    else:
        found = fit.best()
    model, water = fit.model(found, model.sea)
    return (model, water) if is_gauge(channels[true[0]]) else fit.model(found, surface(model.sea))
