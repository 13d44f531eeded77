"""Periodic records, by one inverse transform for each source at each point.

Pair terms are added to the coefficients, so they need no transform of their own.
"""

from __future__ import annotations

import numpy as np

from wavecore import _channels, _fft
from wavecore._channels import ORIGIN
from wavecore._kernels import harmonic, random
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Waves
from wavecore.nonlinear._pair_harmonics import PairHarmonics
from wavecore.responses import _response
from wavecore.spectra import _queries
from wavecore.synthesis import _draws, _harmonics, _pipeline, _record_gains
from wavecore.synthesis._harmonics import Harmonics
from wavecore.synthesis._importance_sampling import Steer, Steering
from wavecore.synthesis._ramp import Steps
from wavecore.synthesis._record_gains import Gain, Unity
from wavecore.synthesis._request import RecordRequest


class Realizations:
    """Makes the realisations of a request, in one thread."""

    def __init__(self, request: RecordRequest) -> None:
        settings = request.settings
        channels = settings.channels
        self._pipeline = request.pipeline
        self._times = Steps(0, settings.dt)
        self._shape = (len(channels.responses), channels.x.size, settings.samples)
        self._backend = _SurfaceAtOrigin(request) if _is_plain(request) else _AnyChannels(request)
        self._workspace = None
        if self._pipeline.samples:
            shape = (len(self._pipeline.linear), *self._shape[1:])
            self._workspace = checks.output(None, shape, settings.dtype)

    def make(self, realization: int, out: Array, result_bytes: int = 0) -> float:
        """Fill `out`, (channels, samples), and give its weight, which is 1 unless it is steered.

        `result_bytes` is the size of the result that `out` is part of, which says whether it is
        likely to be in the cache.
        """
        weight = 1.0
        if self._workspace is not None:
            result_bytes = self._workspace.nbytes

        def backend(sources: Array) -> None:
            nonlocal weight
            weight = self._backend.fill(realization, sources, result_bytes)

        if out.size:
            responses = out.reshape(self._shape)
            _pipeline.run(self._pipeline, backend, self._times, responses, self._workspace)
        return weight


def _is_plain(request: RecordRequest) -> bool:
    """Whether every source is just the linear elevation at the origin, as it is drawn."""
    settings = request.settings
    if settings.water.flows or settings.steer is not None or request.pipeline.pairs:
        return False
    elevations = all(map(_response.is_elevation, request.pipeline.linear))
    return elevations and settings.channels.at_origin


class _Coefficients:
    """Draws the Fourier coefficients of the elevation at the origin."""

    def __init__(self, request: RecordRequest) -> None:
        settings = request.settings
        self.half = _harmonics.half_amplitudes(request.sea, settings.samples, settings.dt)
        self.key = random.key(settings.seed)
        self.rayleigh = settings.amplitudes == "rayleigh"

    def draw(self, realization: int, out: Array) -> None:
        harmonic.draw(self.half, self.key, realization, self.rayleigh, out)


class _SurfaceAtOrigin:
    """The usual case, which is drawn straight into the transform."""

    def __init__(self, request: RecordRequest) -> None:
        self.coefficients = _Coefficients(request)
        self.plan = _fft.plan(_fft.Inverse, request.settings.samples, request.settings.dtype)

    def fill(self, realization: int, out: Array, result_bytes: int) -> float:
        records = out.reshape(-1, out.shape[-1])
        self.coefficients.draw(realization, self.plan.pairs)
        self.plan.execute(records[0], result_bytes)
        records[1:] = records[0]
        return 1.0


class _Headings:
    """The directions of each realisation's first so many waves."""

    def __init__(self, request: RecordRequest, harmonics: Harmonics, count: int) -> None:
        self.seed = request.settings.seed
        self.undrawn = harmonics.first(count)
        self.directions = _draws.Directions(request.sea, self.undrawn.waves.frequency)

    def draw(self, realization: int) -> Harmonics:
        return self.undrawn.turned(self.directions.draw(self.seed, realization))


def _headings(
    request: RecordRequest, harmonics: Harmonics, pairs: list[PairHarmonics]
) -> _Headings | None:
    """Directions are drawn only as far as anything can see them, and None says that nothing can."""
    if _queries.one_direction(request.sea) is not None:
        return None
    if _linear_terms_see_direction(request):
        return _Headings(request, harmonics, harmonics.half.size)
    if pairs:
        return _Headings(request, harmonics, max(each.bins.stop for each in pairs))
    return None


def _steering_sees_direction(request: RecordRequest) -> bool:
    steer = request.settings.steer
    if steer is None:
        return False
    return _channels.sees_direction([ORIGIN, steer.channel], request.settings.water)


def _linear_terms_see_direction(request: RecordRequest) -> bool:
    settings = request.settings
    if not settings.channels.at_origin or _steering_sees_direction(request):
        return True
    linear = request.pipeline.linear
    return any(_record_gains.depends_on_direction(each, settings.water) for each in linear)


class _TailSampler:
    """The steering of each realisation, which is made anew only if the directions matter to it."""

    def __init__(self, request: RecordRequest, steer: Steer, harmonics: Harmonics) -> None:
        self.channel = steer.channel
        self.samples = request.settings.samples
        self.row = steer.row if request.pipeline.is_linear else None
        """The row of the result that is the steered channel's linear record, if any is."""
        self.shared = None
        long_crested = _queries.one_direction(request.sea) is not None
        if long_crested or not _steering_sees_direction(request):
            self.shared = Steering(self.channel, harmonics, self.samples)

    def of(self, harmonics: Harmonics) -> Steering:
        return self.shared or Steering(self.channel, harmonics, self.samples)


class _AnyChannels:
    """Draws the sea once, shifts it once for each point, and applies each source's gain."""

    def __init__(self, request: RecordRequest) -> None:
        settings = request.settings
        self.settings = settings
        self.coefficients = _Coefficients(request)
        self.plan = _fft.plan(_fft.Inverse, settings.samples, settings.dtype)
        self.pairs = request.pair_harmonics()
        half = self.coefficients.half
        self.at_origin, self.at_point = np.empty((2, 2 * half.size))

        one_direction = _queries.one_direction(request.sea)
        harmonics = Harmonics.of(half, settings.duration, one_direction or 0.0, settings.water)
        self.harmonics = harmonics
        self.headings = _headings(request, harmonics, self.pairs)
        self.gain_rules = [
            _record_gains.rule_for(response, harmonics, one_direction is None, settings.dtype)
            for response in request.pipeline.linear
        ]
        self.tail = None
        if settings.steer is not None:
            self.tail = _TailSampler(request, settings.steer, harmonics)

    def fill(self, realization: int, out: Array, result_bytes: int) -> float:
        """Fill `out`, (sources, points, samples), and give the realisation's weight."""
        harmonics = self.harmonics if self.headings is None else self.headings.draw(realization)
        self.coefficients.draw(realization, self.at_origin)
        if self.tail is None:
            self._transform(harmonics, out, result_bytes)
            return 1.0
        steering = self.tail.of(harmonics)
        steering.add_group(self.settings.seed, realization, self.at_origin)
        self._transform(harmonics, out, result_bytes)
        if self.tail.row is None:
            return steering.weight(steering.linear_record(self.at_origin, self.plan))
        return steering.weight(out.reshape(-1, out.shape[-1])[self.tail.row])

    def _transform(self, harmonics: Harmonics, out: Array, result_bytes: int) -> None:
        # Users' functions are called here, before anything is put in the plan's buffer.
        gains = [rule.of(harmonics) for rule in self.gain_rules]
        waves = harmonics.waves
        count = out.shape[1]
        at_once = min((pairs.points_at_once for pairs in self.pairs), default=count)
        for first in range(0, count, at_once):
            points = slice(first, min(first + at_once, count))
            pair_spectra = [self._pair_spectra(pairs, waves, points) for pairs in self.pairs]
            for point in range(first, points.stop):
                at_point = self._shifted(point, waves, gains)
                for source, gain in enumerate(gains):
                    gain.apply(at_point, waves.direction, self.plan.pairs)
                    for spectra in pair_spectra:
                        self.plan.source[: spectra.shape[-1]] += spectra[source, point - first]
                    self.plan.execute(out[source, point], result_bytes)

    def _shifted(self, point: int, waves: Waves, gains: list[Gain]) -> Array:
        """The coefficients of the elevation at a point."""
        x = self.settings.channels.x[point]
        y = self.settings.channels.y[point]
        if not (x or y):
            return self.at_origin
        # The elevation alone can be shifted straight into the plan.
        only_elevation = len(gains) == 1 and isinstance(gains[0], Unity)
        shifted = self.plan.pairs if only_elevation else self.at_point
        harmonic.shift(self.at_origin, *waves.cycles, x, y, shifted)
        return shifted

    def _pair_spectra(self, pairs: PairHarmonics, waves: Waves, points: slice) -> Array:
        """The half-spectra, (sources, points, bins), of some pair terms in the sea just drawn."""
        channels = self.settings.channels
        at_origin = 2 * self.at_origin.view(np.complex128)[pairs.bins]
        amplitude = np.tile(at_origin, (points.stop - points.start, 1))
        if not channels.at_origin:
            cycles_x, cycles_y = waves.cycles
            lag = np.outer(channels.x[points], cycles_x[pairs.bins])
            lag += np.outer(channels.y[points], cycles_y[pairs.bins])
            amplitude *= harmonic.phasor(-lag)
        direction = waves.direction[pairs.bins] if waves.direction.ndim else waves.direction
        return pairs.half_spectra(amplitude, direction, self.settings.samples)
