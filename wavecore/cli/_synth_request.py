"""What `wavecore synth` is to make: the sea, the channels, the settings and the method."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TypedDict

import click

import wavecore as wc
from wavecore._channels import Channels
from wavecore._support import checks
from wavecore.cli import _changing_sea
from wavecore.cli._shared.synthesis import (
    CurrentKeywords,
    OrderKeywords,
    Precision,
    SamplingKeywords,
)
from wavecore.cli._synth_options import Method, SynthOptions
from wavecore.spectra import _queries

_USUAL_DURATION = 10800  # s
_MOST_IN_MEMORY = 2**22  # samples of all the channels, unless --method says otherwise


class _RampAndDepth(TypedDict, total=False):
    ramp: float
    depth: float


def _ramp_and_depth(ramp: float | None, depth: float) -> _RampAndDepth:
    """Those that are not the defaults."""
    keywords: _RampAndDepth = {}
    if ramp is not None:
        keywords["ramp"] = ramp
    if checks.depth(depth) < math.inf:
        keywords["depth"] = depth
    return keywords


class Settings(OrderKeywords, CurrentKeywords, _RampAndDepth):
    """The keywords that `synthesize` and `stream` share. A file keeps them in its recipe."""

    dt: float
    seed: int
    x: float | list[float]
    y: float | list[float]
    dtype: Precision


class _RealizationKeywords(TypedDict, total=False):
    realizations: list[int]


class SynthesizeSettings(Settings, SamplingKeywords, _RealizationKeywords):
    duration: float


@dataclass(frozen=True)
class Request:
    """The options, with their files read and their defaults settled."""

    options: SynthOptions
    sea: wc.Spectrum
    """The steady sea, or the first of a changing one."""
    series: wc.SpectrumSeries | None
    """The changing sea."""
    response: wc.responses.Response | list[wc.responses.Response]
    channels: Channels
    samples: int
    """Of each channel. Without --duration, a changing sea lasts as long as its series instead."""
    settings: Settings
    sampling: SamplingKeywords

    @classmethod
    def of(cls, options: SynthOptions) -> Request:
        synthesis = options.synthesis
        dt = checks.positive("dt", options.dt)
        duration = _USUAL_DURATION if options.duration is None else options.duration
        samples = checks.samples(duration, dt)
        checks.integer("realization", options.realization)
        asked = synthesis.channels(None if options.sea_file else options.reading, options.sea.depth)
        channels = Channels(asked.response, asked.x, asked.y)
        seed = checks.seed(synthesis.draws.seed)
        current = synthesis.physics.current_keywords()
        changing = _changing_sea.read(options)
        depth = options.sea.depth if changing is None else changing.depth
        settings: Settings = {
            "dt": dt,
            "seed": seed,
            "x": asked.x,
            "y": asked.y,
            "dtype": synthesis.dtype,
            **synthesis.physics.order_keywords(),
            **current,
            **_ramp_and_depth(options.ramp, depth),
        }
        if changing is None:
            series = None
            reads_responses = bool(synthesis.responses.files())
            sea = options.sea.spectrum(options.reading, reads_responses=reads_responses)
        else:
            series = changing.series
            sea = series[0]
        sampling = synthesis.sampling_keywords()
        return cls(options, sea, series, asked.response, channels, samples, settings, sampling)

    @property
    def dt(self) -> float:
        return self.settings["dt"]

    @property
    def first_response(self) -> wc.responses.Response:
        return self.channels.responses[0]

    def title(self) -> str:
        if self.series is None:
            return self.options.sea.title(self.sea)
        return f"{len(self.series)} sea states from {self.series.time[0]} to {self.series.time[-1]}"

    def synthesize_settings(self) -> SynthesizeSettings:
        number = self.options.realization
        realization: _RealizationKeywords = {"realizations": [number]} if number else {}
        return {**self.settings, "duration": self.samples * self.dt, **self.sampling, **realization}

    def choose_method(self) -> Method:
        """The method that was asked for, if it can serve, or else the one that suits."""
        if self.options.for_simulator:
            self._check_for_simulator()
        method = self.options.method or self._usual_method()
        if method == "synthesize" and self.series is not None:
            raise click.UsageError("a changing sea needs --method stream; or choose one with --at")
        obstacle = self._obstacle_to_streaming()
        if method == "stream" and obstacle:
            raise click.UsageError(f"{obstacle} needs one steady sea and --method synthesize")
        return method

    def _check_for_simulator(self) -> None:
        if len(self.channels) > 1 or self.first_response.name != "elevation":
            raise click.UsageError("a simulator's file holds the elevation at one place")
        if self.options.synthesis.sampling.method == "tail":
            raise click.UsageError("a simulator's file cannot take --sampling tail")

    def _obstacle_to_streaming(self) -> str | None:
        """What was asked for that only a periodic record has."""
        if self.options.synthesis.sampling.method == "tail":
            return "--sampling tail"
        if self.options.for_simulator:
            return "a simulator's file"
        if self.options.synthesis.draws.amplitudes == "fixed":
            return "--amplitudes fixed"
        return None

    def _usual_method(self) -> Method:
        if self.series is not None:
            return "stream"
        is_short = self.samples * len(self.channels) <= _MOST_IN_MEMORY
        # A stream has bound waves only in a long-crested sea.
        second_order = self.options.synthesis.physics.order == 2
        spread_bound_waves = second_order and _queries.one_direction(self.sea) is None
        if is_short or spread_bound_waves or self._obstacle_to_streaming():
            return "synthesize"
        return "stream"
