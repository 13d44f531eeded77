"""The settings of records that are made of whole cycles, and what their realisations share."""

from __future__ import annotations

import functools
from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from wavecore import _validity
from wavecore._channels import Channels
from wavecore._kernels import harmonic, random
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Water
from wavecore.nonlinear import _order, _stretching
from wavecore.nonlinear._harmonics import BoundHarmonics
from wavecore.nonlinear._order import Order
from wavecore.responses import Response
from wavecore.spectra import Spectrum, _queries
from wavecore.synthesis import _draws, _tail

_LARGEST_REMEMBERED = 2**20  # samples; the amplitudes of longer records are not worth keeping
_BYTES_TO_MAKE = 40.0  # for each sample: amplitudes, coefficients and the plan's buffers


def _harmonics(bins: int, period: float) -> Array:
    frequency = np.empty(bins)
    harmonic.multiples(period, frequency)
    return frequency


def _half_amplitudes(sea: Spectrum, n: int, dt: float) -> Array:
    """√(2 S Δf)/2 for each bin up to the last with energy; none at 0 Hz or at Nyquist."""
    period = n * dt
    bins = int(min((n + 1) // 2, _queries.highest_frequency(sea) * period + 2))
    half = _queries.density(sea, _harmonics(bins, period))
    harmonic.scaled_roots(half, 0.5 / period)
    half[0] = 0.0
    return half


_remembered = functools.lru_cache(maxsize=4)(_half_amplitudes)


def half_amplitudes(sea: Spectrum, n: int, dt: float) -> Array:
    return (_remembered if n <= _LARGEST_REMEMBERED else _half_amplitudes)(sea, n, dt)


def record_doubts(
    sea: Spectrum, responses: Sequence[Response], water: Water, n: int, dt: float
) -> _validity.Doubts:
    half = half_amplitudes(sea, n, dt)
    return _validity.of_record(sea, responses, water, n, dt, 2 * float(half @ half))


def order_doubts(sea: Spectrum, water: Water, order: Order) -> _validity.Doubts:
    if order.order == 1:
        return {}
    return _validity.of_second_order(
        sea.hm0, sea.tp, water, _queries.wave_systems(sea)[0].direction
    )


@functools.lru_cache(maxsize=4)
def _bound(
    sea: Spectrum, n: int, dt: float, responses: tuple[Response, ...], water: Water, order: Order
) -> BoundHarmonics:
    amplitude, highest = 2 * half_amplitudes(sea, n, dt), order.highest(sea.hm0, water.g)
    return BoundHarmonics(responses, amplitude, n * dt, highest, water, _queries.one_direction(sea))


class Recipe:
    """Checked settings of harmonic records, and the means to make any realisation of them."""

    def __init__(
        self,
        sea: Spectrum,
        *,
        duration: float,
        dt: float,
        seed: int | None,
        channels: Channels,
        water: Water,
        order: Order,
        amplitudes: str,
        dtype: DTypeLike | None,
        sampling: str = "plain",
        steer: int | Response | None = None,
    ) -> None:
        self.sea = checks.instance("sea", sea, Spectrum)
        self.dt = checks.positive("dt", dt)
        self.n = checks.samples(duration, self.dt)
        self.seed = checks.seed(seed)
        self.channels, self.water, self.order = channels, water, order
        self.rayleigh = _draws.is_rayleigh(amplitudes)
        self.steer = _tail.checked(sampling, steer, channels, self.rayleigh)
        self.dtype = checks.precision(dtype)
        checks.memory(
            _BYTES_TO_MAKE * self.n,
            f"a record of {self.n:,} samples (duration {duration:g} s at dt {dt:g} s)",
            "wavecore.stream makes long records in pieces",
        )
        _queries.require_energy(sea)
        highest = min(0.5 / self.dt, _queries.highest_frequency(sea))
        reach = _stretching.REACH * sea.hm0
        self.stretching = _stretching.plan(channels.responses, water, highest, reach)
        self.sources = channels if self.stretching is None else channels.of(self.stretching.sources)
        """The channels that are made by transforms."""
        if order.order == 2:
            _order.quantities_of(self.sources.responses)

    def bound(self) -> BoundHarmonics | None:
        """The set-up of the second order, which is remembered for the next batch."""
        if self.order.order == 1:
            return None
        return _bound(self.sea, self.n, self.dt, self.sources.responses, self.water, self.order)

    def doubts(self) -> _validity.Doubts:
        doubts = record_doubts(self.sea, self.sources.responses, self.water, self.n, self.dt)
        return doubts | order_doubts(self.sea, self.water, self.order)


def indices(realizations: int | ArrayLike) -> range | list[int]:
    """The realisations asked for by a count, or by their numbers."""
    if isinstance(realizations, range) and len(realizations):
        _draws.index(realizations[0]), _draws.index(realizations[-1])
        return realizations
    if np.ndim(realizations) == 0 or not isinstance(realizations, Collection):
        return range(checks.integer("realizations", realizations, 1, random.LAST_REALIZATION))
    if not len(realizations):
        raise ValueError(f"realizations must name at least one, got {checks.show(realizations)}")
    return [_draws.index(i) for i in realizations]
