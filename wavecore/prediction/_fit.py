"""Estimate a Model from measurements: spectrum, noise, direction and spread."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np

from wavecore import _channels, _fft
from wavecore._channels import Channel
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.analysis import _slow
from wavecore.prediction import _autoregression
from wavecore.prediction._model import Model, Setup
from wavecore.spectra import Spectrum, _queries, mitsuyasu_spreading

# One sensor cannot show how fast real waves lose coherence. This is about what a long-crested
# basin sea shows; the open sea loses more.
_USUAL_DECAY = 0.0015
# A filter fitted without this would amplify a later change of level instead of following it.
_TIDE = 0.25
_NOTICEABLE_TIDE = 0.1  # of the waves' standard deviation; more could be taken for their peak
_LATER_TIDE = 10  # times what a history shows, as that is seldom more than part of one flood
_MOST_MISSING = 0.1
_SAME_UNIT = 2.5  # Reflection may make one gauge twice another; a foot is 3.3 times smaller.
_NEAR_POWER = 1.4  # A ratio this near a power of ten is that, as for mm, or Pa of water.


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


def _spectrum(records: Array, dt: float) -> Model:
    """The noise is the floor of the autoregressive spectrum, and the sea is what stands above."""
    coefficients, error, period = autoregression(records, dt)
    size = 2 ** math.ceil(math.log2(min(max(4096, 256 * period), 2**19)))
    density = _autoregression.density(coefficients, error, dt, size)
    floor = 0.9 * density.min()
    sea = Spectrum.from_table(np.arange(density.size) / (size * dt), density - floor)
    noise = math.sqrt(floor / (2 * dt) / sea.moment(0))
    return Model(replace(sea, name="record"), noise, tide=_TIDE)


class _Likelihood:
    """Whittle's likelihood of an array's records, against the expected tapered periodogram."""

    def __init__(
        self, records: Array, channels: tuple[Channel, ...], model: Model, setup: Setup
    ) -> None:
        self.channels, self.setup = channels, setup
        sea, dt, n = model.sea, setup.dt, records.shape[1]
        low, high = _queries.frequency_quantile(sea, 0.005), _queries.frequency_quantile(sea, 0.98)
        travel = _channels.span(channels) / setup.water.group_velocity(high)
        length = int(min(n, max(16 * sea.tp, 6 * travel) / dt, 400 / (high * dt)))
        window = np.sin(math.pi * (np.arange(length) + 0.5) / length)
        bins = np.arange(
            max(int(low * length * dt), 1), min(int(high * length * dt) + 2, length // 2)
        )
        starts = np.linspace(0, n - length, 1 + -(-2 * (n - length) // length)).astype(int)
        z = np.array([_fft.rfft(records[:, s : s + length] * window)[:, bins] for s in starts])
        self.measured = np.einsum("spf,sqf->fpq", z, z.conj()) / len(starts)
        self.measured *= 2 * dt / (window @ window)
        fine = np.arange(max(3 * bins[0] - 12, 1), 3 * bins[-1] + 13)
        self.frequency = fine / (3 * length * dt)
        leak = np.abs(_fft.rfft(window, 3 * length)) ** 2 / (3 * length * (window @ window))
        self.leak = leak[np.minimum(np.abs(3 * bins[:, None] - fine), leak.size - 1)]
        self.noise = 2 * dt * model.noise_variance * np.eye(len(channels))

    def __call__(self, model: Model) -> float:
        cross = model.cross_spectra(self.frequency, self.channels, self.setup)
        expected = np.tensordot(self.leak, cross, 1) + self.noise
        # Each frequency's level is left free, so only phases and coherences are judged.
        misfit = np.einsum("fpp->f", np.linalg.solve(expected, self.measured)).real
        return float(np.sum(len(self.channels) * np.log(misfit) + np.linalg.slogdet(expected)[1]))


def _directions(cost: _Likelihood, base: Model, direction: float | None) -> Model:
    """The most likely direction, spread and loss of coherence, long-crested or not."""
    from scipy.optimize import minimize

    peak = 1 / base.sea.tp

    def model(point: Array) -> Model:
        """The point is heading/30°, then the logarithms of decay, drift/fp and s_max."""
        heading = 30 * point[0] if direction is None else direction
        # Spread can mimic a loss of coherence among the sensors, but not out at the target.
        least = math.log(_USUAL_DECAY) if point.size > 3 else -14
        decay, drift = np.exp(np.clip(point[1:3], (least, -4), 0))
        law = None if point.size < 4 else mitsuyasu_spreading(math.exp(np.clip(point[3], 0, 7)))
        sea = base.sea.spread(law, direction=(heading + 180) % 360 - 180)
        return replace(base, sea=sea, decay=decay, drift=drift * peak)

    def best(step: int, *spread: float) -> Any:
        headings = np.arange(0, 360 if direction is None else 1, step) / 30
        starts = [np.array([h, math.log(0.02), math.log(0.4), *spread]) for h in headings]
        start = min(starts, key=lambda point: cost(model(point)))
        moves = np.diag([step / 60, -1, -0.4, 0.7][: start.size])
        simplex = np.vstack([start, start + moves])
        options = {"initial_simplex": simplex, "xatol": 0.05, "fatol": 0.02, "maxfev": 250}
        return minimize(lambda p: cost(model(p)), start, method="Nelder-Mead", options=options)

    long_crested, spread_out = best(2), best(10, math.log(30))
    return model((spread_out if spread_out.fun < long_crested.fun - 1 else long_crested).x)


def estimate(
    records: Array, channels: tuple[Channel, ...], setup: Setup, direction: float | None
) -> Model:
    """The model of centred `records`, measured at `channels`."""
    model = _spectrum(records, setup.dt)
    if not _channels.span(channels):
        sea = model.sea.spread(direction=direction or 0.0)
        return replace(model, sea=sea, decay=_USUAL_DECAY)
    places = np.array([channel[:2] for channel in (*channels, setup.target)])
    array, everything = (np.linalg.svd(p - p[0])[1] for p in (places[:-1], places))
    if direction is None and array[1] < 0.01 * array[0] and everything[1] > 0.05 * everything[0]:
        checks.warn(
            "the sensors lie on one line, so they cannot tell which side of it the waves come "
            "from, and the target is off that line; pass direction="
        )
    return _directions(_Likelihood(records, channels, model, setup), model, direction)
