"""Tail sampling: importance sampling that steers records towards high values of one channel.

A record is given the wave group b·σ·r(t - τ), where σ and r are the standard deviation and the
autocorrelation of the channel's linear part. The time τ is uniform, and the level b is taken in
turn from a ladder that includes 0. With x the channel's linear record over σ,

    weight = 1 / mean over b and τ of exp(b x(τ) - b²/2).

That is the density of the plain sea over that of the mixture, so it is right for any function of
the waves. Directions are drawn as usual, and the steering and the weight are conditional on them.
"""

from __future__ import annotations

import math
from typing import NamedTuple, get_args

import numpy as np

from wavecore import _channels, _fft
from wavecore._channels import Channel, Channels
from wavecore._kernels import random, tail
from wavecore._support import checks
from wavecore._support.types import Amplitudes, Array, Sampling
from wavecore.responses import Response, _algebra, _response
from wavecore.responses._terms import Summand
from wavecore.synthesis._harmonics import Harmonics

_RUNGS = 6  # besides 0
# The ladder runs between the levels that a record's highest value passes with these probabilities.
_COMMONEST = 0.15
_RAREST = 1e-7
_TIMES_A_WAVE = 24  # values of τ; more would cost time and steer no better
_TIME_WORD = 0  # of a realisation's random words, which picks τ
_RUNG_WORD = 1  # of a round's random words, which picks its first rung


class Steer(NamedTuple):
    """What is steered."""

    channel: Channel
    """Always linear."""
    row: int | None
    """The request's channel whose record at order 1 is this one's, if there is one."""
    label: int | str
    """As the user named it."""


def _linear_stand_in(response: Response) -> Response:
    if _response.is_linear(response):
        return response
    summands = []
    for factor, term in _response.form_of(response).summands():
        stand_in = term.linear_stand_in()
        if stand_in is None:
            raise ValueError(
                f"tail sampling steers a linear response, and {response.name!r} has none that is "
                "like it; choose one with steer="
            )
        summands.append(Summand(factor, stand_in))
    return Response(response.name, response.unit, _algebra.form_from(summands))


def checked(
    sampling: Sampling, steer: int | Response | None, channels: Channels, amplitudes: Amplitudes
) -> Steer | None:
    """What the keywords ask to be steered; None for plain sampling."""
    if checks.choice("sampling", sampling, get_args(Sampling)) == "plain":
        if steer is not None:
            raise ValueError(f"steer is {checks.show(steer)}, but it needs sampling='tail'")
        return None
    if amplitudes != "rayleigh":
        raise ValueError(
            "sampling='tail' needs amplitudes='rayleigh', since its weights are those of a "
            "Gaussian sea"
        )
    channels.require_any()
    listed = list(channels)
    if isinstance(steer, Response):
        return Steer(listed[0]._replace(response=_linear_stand_in(steer)), None, steer.name)
    row = checks.integer("steer", 0 if steer is None else steer, 0, len(listed) - 1)
    channel = listed[row]
    if _response.is_linear(channel.response):
        return Steer(channel, row, row)
    return Steer(channel._replace(response=_linear_stand_in(channel.response)), None, row)


def _rayleigh_level(waves: float, probability: float) -> float:
    """The level, over σ, that the highest of so many waves passes with a small probability."""
    return math.sqrt(2 * math.log(waves / probability))


def _pick(seed: int, number: int, word: int, count: int) -> int:
    """A random whole number under `count`."""
    unsigned = int(random.words(seed, random.TAIL | number, 4)[word]) + 2**31
    return unsigned * count >> 32


class Steering:
    """Steers records whose waves have the directions of `harmonics`, and weighs the result."""

    def __init__(self, channel: Channel, harmonics: Harmonics, samples: int) -> None:
        self.samples = samples
        self.gain = harmonics.in_every_bin(_channels.gains([channel], harmonics.live_waves)[0])
        response = harmonics.half * np.abs(self.gain)
        largest = float(response.max())
        if not largest:
            raise ValueError(
                f"{channel.response.name} is always 0 in this sea, so it has no tail to "
                "sample; choose another channel with steer="
            )
        power = np.square(response / largest)  # scaled, so that it neither over- nor underflows
        self.sigma = largest * math.sqrt(2 * power.sum())
        self.group = self.gain.conj() * (harmonics.half**2 / self.sigma)
        """The elevation's coefficients that give the channel σ·r(t)."""

        # Bin j makes j cycles in the record, so this is Rice's count of its up-crossings.
        cycles = np.arange(power.size, dtype=float)
        waves = math.sqrt(power @ cycles**2 / power.sum())
        self.stride = max(int(samples / (_TIMES_A_WAVE * waves)), 1)
        """The samples between the times that τ may take."""
        lowest = _rayleigh_level(waves, _COMMONEST)
        self.rise = (_rayleigh_level(waves, _RAREST) - lowest) / (_RUNGS - 1)
        self.ladder = (0.0, *(lowest + self.rise * rung for rung in range(_RUNGS)))
        self._factors = tuple(math.exp(-level * level / 2) for level in self.ladder[1:])

    def add_group(self, seed: int, realization: int, coefficients: Array) -> None:
        """Steer a realisation's coefficients at the origin, which are viewed as reals."""
        # Each round of the ladder starts at a random rung, so any one record is from the mixture.
        round_number, place = divmod(realization, len(self.ladder))
        first_rung = _pick(seed, round_number, _RUNG_WORD, len(self.ladder))
        level = self.ladder[(first_rung + place) % len(self.ladder)]
        if level:
            times = math.ceil(self.samples / self.stride)
            sample = self.stride * _pick(seed, realization, _TIME_WORD, times)
            tail.add_pulse(self.group.view(np.float64), level, sample / self.samples, coefficients)

    def linear_record(self, coefficients: Array, plan: _fft.Inverse) -> Array:
        """That of the steered channel, in the plan's buffer."""
        plan.source[: self.gain.size] = self.gain * coefficients.view(np.complex128)
        plan.source[self.gain.size :] = 0.0
        return plan.execute()

    def weight(self, linear_record: Array) -> float:
        x = np.multiply(linear_record[:: self.stride], 1 / self.sigma, dtype=np.float64)
        steered_ratios = tail.ratio_sum(x, self.ladder[1], self.rise, self._factors) / x.size
        plain_ratio = 1  # of the rung at 0
        return len(self.ladder) / (plain_ratio + steered_ratios)
