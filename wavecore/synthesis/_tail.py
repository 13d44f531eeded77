"""Tail sampling: records steered towards high values of one channel, each with its weight.

A record is given b·σ·r(t - τ), where σ and r are the standard deviation and the autocorrelation
of the channel's linear part. The time τ is uniform, and b is taken in turn from a ladder that
includes 0. The weight is the density of the plain sea over that of this mixture, so it is right for
any function of the waves. Directions are drawn as usual, and all of this is given them.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from wavecore import _channels, _fft
from wavecore._channels import Channel, Channels
from wavecore._kernels import random, tail
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Waves
from wavecore.responses import Response, _forms, _response

# The ladder runs between the levels that the highest value of a record passes with these chances.
_RUNGS, _COMMONEST, _RAREST = 6, 0.15, 1e-7
_TIMES_A_WAVE = 24  # values of τ; more would cost time and steer no better


class Steer(NamedTuple):
    """What is steered."""

    channel: Channel
    """Always linear."""
    row: int | None
    """The request's channel whose record at order 1 is this one's, if there is one."""
    label: int | str
    """As the user named it."""


def checked(
    sampling: str, steer: int | Response | None, channels: Channels, rayleigh: bool
) -> Steer | None:
    """What the keywords ask to be steered; None for plain sampling."""
    if checks.choice("sampling", sampling, ("plain", "tail")) == "plain":
        if steer is not None:
            raise ValueError(f"steer is {checks.show(steer)}, but it needs sampling='tail'")
        return None
    if not rayleigh:
        raise ValueError(
            "sampling='tail' needs amplitudes='rayleigh', since its weights are those of a "
            "Gaussian sea"
        )
    channels.require_any()
    listed = list(channels)
    row: int | None = None
    label: int | str
    if isinstance(steer, Response):
        (x, y, _), response, label = listed[0], steer, steer.name
    else:
        label = row = checks.integer("steer", 0 if steer is None else steer, 0, len(listed) - 1)
        x, y, response = listed[row]
    form = _response.form_of(response)
    if (linear := _forms.unstretched(form)) is not form:
        response, row = Response(response.name, response.unit, linear), None
    return Steer(Channel(x, y, response), row, label)


class Steering:
    """Steers the coefficients of records of n samples, and weighs the result."""

    def __init__(self, steer: Steer, half: Array, n: int, seed: int) -> None:
        self.steer, self.half, self.n, self.seed = steer, half, n, seed
        self.live = np.flatnonzero(half)

    def aim(self, waves: Waves) -> None:
        """Take the directions of the waves that have some height."""
        self.gain = np.zeros(self.half.size, np.complex128)
        self.gain[self.live] = _channels.gains([self.steer.channel], waves)[0]
        size = self.half * np.abs(self.gain)
        power = np.square(size / (size.max() or 1.0))
        self.sigma = size.max() * math.sqrt(2 * power.sum())
        if not self.sigma:
            raise ValueError(
                f"{self.steer.channel.response.name} is always 0 in this sea, so it has no tail to "
                "sample; choose another channel with steer="
            )
        self.pulse = self.gain.conj() * (self.half**2 / self.sigma)
        crossings = math.sqrt(power @ np.arange(power.size, dtype=float) ** 2 / power.sum())
        self.stride = max(int(self.n / (_TIMES_A_WAVE * crossings)), 1)
        low, high = (math.sqrt(2 * math.log(crossings / p)) for p in (_COMMONEST, _RAREST))
        self.rise = (high - low) / (_RUNGS - 1)
        self.ladder = (0.0, *(low + self.rise * rung for rung in range(_RUNGS)))
        self.factors = tuple(math.exp(-b * b / 2) for b in self.ladder[1:])

    def add(self, realization: int, coefficients: Array) -> None:
        """Steer a realisation's coefficients at the origin, which are viewed as reals."""
        # Each round of the ladder starts at a random rung, so any one record is from the mixture.
        rounds, place = divmod(realization, len(self.ladder))
        start = _choice(self.seed, rounds, 1, len(self.ladder))
        if b := self.ladder[(start + place) % len(self.ladder)]:
            at = self.stride * _choice(self.seed, realization, 0, math.ceil(self.n / self.stride))
            tail.add_pulse(self.pulse.view(np.float64), b, at / self.n, coefficients)

    def record(self, coefficients: Array, plan: _fft.Inverse) -> Array:
        """The linear record of what is steered, in the plan's buffer."""
        plan.source[: self.gain.size] = self.gain * coefficients.view(np.complex128)
        plan.source[self.gain.size :] = 0.0
        return plan.execute()

    def weight(self, record: Array) -> float:
        x = np.multiply(record[:: self.stride], 1 / self.sigma, dtype=np.float64)
        steered = tail.ratio_sum(x, self.ladder[1], self.rise, self.factors) / x.size
        return len(self.ladder) / (1 + steered)


def _choice(seed: int, number: int, word: int, count: int) -> int:
    return (int(random.words(seed, random.TAIL | number, 4)[word]) + 2**31) * count >> 32
