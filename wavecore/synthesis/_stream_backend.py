"""Any stretch of an endless sea: filtered noise for the linear terms, and blocks for the pairs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wavecore import _validity
from wavecore._channels import Channel
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.responses import _response
from wavecore.spectra import Spectrum, SpectrumSeries, _queries
from wavecore.synthesis import _filter_design, _pair_stream, _pipeline, _request
from wavecore.synthesis._changing_sea import ChangingSea, Schedule
from wavecore.synthesis._filter_design import Length
from wavecore.synthesis._noise_filter import WHITE, Filters, NoiseFilter, Realization
from wavecore.synthesis._pair_stream import PairStream
from wavecore.synthesis._pipeline import Pipeline
from wavecore.synthesis._ramp import Steps
from wavecore.synthesis._settings import Settings

_SAMPLED_AT_ONCE = 2**17  # samples, of each of the sources that sample terms need
_SAMPLED_VALUES = 2**25  # over all those sources and points, unless one hop is more
_CHANGING_HOP = 2**16  # samples; a changing sea has no block size of its own
_HIGHEST_SEA = 20.0  # m; the Hm0 that sample terms allow for in a changing sea
_TRIM = 1e-8  # of the variance, from each end of a steady sea's filter
_SPECTRA_CHECKED = 200  # spread through a series, for whether dt resolves it
_SHORT_WAVES = 0.99  # the quantile of frequency by which those spectra are ranked


@dataclass(frozen=True)
class StreamBackend:
    pipeline: Pipeline
    linear: NoiseFilter | ChangingSea
    pairs: Sequence[PairStream]
    dt: float
    judged: Sequence[tuple[Spectrum, Length]]
    """The sea, or the states that stand for a changing one, with the filters that each needs."""

    @property
    def hop(self) -> int:
        """Reads of a multiple of this many samples waste the least."""
        return self.linear.filters.hop if isinstance(self.linear, NoiseFilter) else _CHANGING_HOP

    def read(self, realization: Realization, start: int, out: Array) -> None:
        """Fill `out`, (responses, points, samples), from sample `start` on."""
        count = out.shape[-1]
        at_once = count
        if self.pipeline.samples:
            points = out.shape[1]
            fitting = _SAMPLED_VALUES // (len(self.pipeline.linear) * points)
            at_once = min(max(fitting, self.hop), _SAMPLED_AT_ONCE)
            scratch = self.pipeline.sample_bytes(points * min(at_once, count))
            checks.memory(scratch, f"stretching a stream at {points:,} points")
        for done in range(0, count, at_once):
            self._run(realization, start + done, out[..., done : done + at_once])

    def _run(self, realization: Realization, start: int, out: Array) -> None:
        def backend(sources: Array) -> None:
            channels = sources.reshape(-1, sources.shape[-1])
            self.linear.fill(realization, start, channels)
            for pairs in self.pairs:
                pairs.add(realization, start, channels)

        _pipeline.run(self.pipeline, backend, Steps(start, self.dt), out)


def _sources(pipeline: Pipeline, settings: Settings) -> list[Channel]:
    return list(settings.channels.of(pipeline.linear))


def _steady_filter(
    sea: Spectrum, channels: Sequence[Channel], settings: Settings, size: int
) -> NoiseFilter:
    gain = _filter_design.design(sea, settings.dt, channels, settings.water, size)
    return NoiseFilter(Filters.of(gain, settings.dt, _TRIM, WHITE.alignment))


def _why_pairs(settings: Settings) -> str:
    return "at order 2" if settings.order.order == 2 else "of a response to pairs of waves"


def _pair_streams(
    sea: Spectrum, pipeline: Pipeline, settings: Settings, filter_size: int
) -> list[PairStream]:
    if not pipeline.pairs:
        return []
    if _queries.one_direction(sea) is None:
        raise ValueError(
            f"a stream {_why_pairs(settings)} must be long-crested, since a short-crested one has "
            "no direction for each wave; synthesize and WaveField take short-crested seas"
        )
    size = _pair_stream.block_size(sea.tp, settings.dt)
    points = settings.channels.x.size
    scratch = points * max(_pair_stream.bytes_a_point(each, size) for each in pipeline.pairs)
    checks.memory(scratch, f"a stream {_why_pairs(settings)} at {points:,} points")
    surface = list(settings.channels.of([_response.ELEVATION]))
    elevation = _steady_filter(sea, surface, settings, filter_size)
    streams = []
    for group in pipeline.pairs:
        pairs = _request.pair_harmonics(
            group, pipeline.linear, sea, settings.water, size, settings.dt
        )
        streams.append(PairStream(elevation, pairs, size))
    return streams


def build(
    sea: Spectrum | SpectrumSeries, settings: Settings, designed: Filters | None = None
) -> StreamBackend:
    """The back end of a stream.

    `designed` are a steady sea's filters, where a pickle of release 0.1.0 has them in place of the
    responses that they were designed from.
    """
    nyquist = 0.5 / settings.dt
    if isinstance(sea, SpectrumSeries):
        pipeline = settings.compile(_HIGHEST_SEA, nyquist)
        if pipeline.pairs:
            raise ValueError(
                f"a stream {_why_pairs(settings)} must be steady, but sea is a series of spectra"
            )
        return _changing(sea, pipeline, settings)
    _queries.require_energy(sea)
    pipeline = settings.compile(sea.hm0, nyquist)
    sources = _sources(pipeline, settings)
    length = _filter_design.length(sea, settings.dt, sources, settings.water)
    pairs = _pair_streams(sea, pipeline, settings, length.size)
    if designed is None:
        linear = _steady_filter(sea, sources, settings, length.size)
    else:
        linear = NoiseFilter(designed)
    return StreamBackend(pipeline, linear, pairs, settings.dt, [(sea, length)])


def _changing(series: SpectrumSeries, pipeline: Pipeline, settings: Settings) -> StreamBackend:
    dt = settings.dt
    water = settings.water
    sources = _sources(pipeline, settings)
    states = _longest_and_shortest(series)
    judged = [(sea, _filter_design.length(sea, dt, sources, water)) for sea in states]
    lengthened = [
        length.size
        for sea, length in judged
        if length.size > _filter_design.design_size(sea, dt, sources, water)
    ]
    changing = ChangingSea(series, dt, sources, water, least_size=max(lengthened, default=0))
    return StreamBackend(pipeline, changing, (), dt, judged)


def _steady_doubts(
    sea: Spectrum, length: Length, pipeline: Pipeline, settings: Settings
) -> _validity.Doubts:
    dt = settings.dt
    size = length.size
    density = _queries.density(sea, np.arange(1, size // 2) / (size * dt))
    grid = _validity.FrequencyGrid(size, dt, variance=float(density.sum() / (size * dt)))
    advice = "a stream cannot resolve it, but a long record of synthesize can"
    doubts = _validity.of_sampled_sea(sea, pipeline.linear, settings.water, dt)
    doubts |= _validity.of_resolution(sea, pipeline.linear, settings.water, grid, advice)
    for response in length.still_ringing:
        name = "the sea" if _response.is_elevation(response) else response.name
        doubts.setdefault(
            f"resolution {name}",
            f"{name} has a peak so narrow that it rings for over {size * dt / 2:.3g} s; {advice}",
        )
    if settings.order.order == 2:
        doubts |= _validity.of_second_order_sea(sea, settings.water)
    return doubts


def _longest_and_shortest(series: SpectrumSeries) -> list[Spectrum]:
    """The states with the longest and the shortest waves, of some that are spread through it."""
    stride = max(len(series) // _SPECTRA_CHECKED, 1)
    seas = [series[index] for index in range(0, len(series), stride)]
    seas = [sea for sea in seas if sea.hm0 > 0]
    seas.sort(key=lambda sea: _queries.frequency_quantile(sea, _SHORT_WAVES))
    return seas[:1] + seas[-1:]


def doubts(
    sea: Spectrum | SpectrumSeries, settings: Settings, backend: StreamBackend
) -> _validity.Doubts:
    found: _validity.Doubts = {}
    for state, length in backend.judged:
        found |= _steady_doubts(state, length, backend.pipeline, settings)
    if isinstance(sea, Spectrum):
        return found
    found.pop("height", None)  # Every state's is judged as the stream reaches it.
    return found | Schedule.of(sea).doubts()
