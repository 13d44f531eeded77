"""Make the records of a Recipe, by one inverse transform for each channel."""

from __future__ import annotations

import numpy as np

from wavecore import _channels, _fft
from wavecore._channels import ORIGIN
from wavecore._kernels import harmonic, random
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Waves
from wavecore.responses import Response, _forms, _response
from wavecore.spectra import _queries
from wavecore.synthesis import _draws, _tail
from wavecore.synthesis._harmonic import Recipe, half_amplitudes

_HEADROOM = 20  # times the sum of half-amplitudes bounds a record, Rayleigh factors included


class Maker:
    """Makes the records of a Recipe, in one thread."""

    def __init__(self, recipe: Recipe) -> None:
        self.recipe = r = recipe
        self.half = half_amplitudes(r.sea, r.n, r.dt)
        self.plan = _fft.plan(_fft.Inverse, r.n, r.dtype)
        responses = r.sources.responses
        self.moved = bool(r.sources.x.any() or r.sources.y.any())
        self.bound = r.bound()
        if r.stretching is not None:
            self.records = checks.output(None, (len(r.sources), r.n), r.dtype)
        self.weight = 1.0
        """Of the latest realisation."""
        self.steering = None if r.steer is None else _tail.Steering(r.steer, self.half, r.n, r.seed)
        varied = self.moved or r.water.flows or self.bound is not None
        self.plain = not (varied or self.steering) and all(map(_response.is_elevation, responses))
        if self.plain:
            return
        only = _queries.one_direction(r.sea)
        frequency = np.arange(self.half.size) / (r.n * r.dt)
        self.waves = Waves(frequency, only or 0.0, r.water)
        # A user's function is asked only about waves that have some height.
        self.live = np.flatnonzero(self.half)
        self.live_waves = Waves(frequency[self.live], only or 0.0, r.water)
        self.at_origin, self.at_point = np.empty((2, 2 * self.half.size))
        spread = only is None
        turning = [spread and (r.water.flows or _response.is_directional(e)) for e in responses]
        self.reaimed = False
        """Whether the steering depends on each realisation's directions."""
        if self.steering is not None:
            seen = _channels.sees_direction([ORIGIN, self.steering.steer.channel], r.water)
            self.reaimed = spread and seen
            if not self.reaimed:
                self.steering.aim(self.live_waves)
        if self.bound is not None and not (self.moved or any(turning) or self.reaimed):
            # Only the waves that interact need their directions.
            self.waves = Waves(frequency[: self.bound.bins.stop], only or 0.0, r.water)
        self.directions = None
        if spread and (varied or any(turning) or self.reaimed):
            self.directions = _draws.Directions(r.sea, self.waves.frequency)
        self.gains: list[Array | None] = []
        self.remade = []
        """The responses whose gains are worked out afresh for each realisation's directions."""
        for i, response in enumerate(responses):
            if not turning[i]:
                self.gains.append(self._gain(response, self.live_waves))
            elif not r.water.flows and _forms.is_first_harmonic(_response.form_of(response)):
                self.gains.append(self._steered(response))
            else:
                self.gains.append(None)
                self.remade.append(i)

    def _gain(self, response: Response, waves: Waves) -> Array | None:
        """The response's gain for each bin, as pairs of reals; None for elevation."""
        if (values := _channels.response_gain(response, waves)) is None:
            return None
        gain = np.zeros(self.half.size, np.complex128)
        gain[self.live] = values
        reach, dtype = _HEADROOM * float(self.half @ np.abs(gain)), self.recipe.dtype
        if not reach < float(np.finfo(dtype).max):
            raise ValueError(f"{response.name} may reach {reach:.1g}, too large for {dtype}")
        return gain.view(np.float64)

    def _steered(self, response: Response) -> Array:
        """The rows A, B and C of a gain A + B cos θ + C sin θ."""
        gains = np.empty((3, 2 * self.half.size))
        for row, direction in zip(gains, (180.0, 0.0, 90.0), strict=True):
            row[:] = self._gain(response, self.live_waves.turned(np.array(direction)))
        gains[0] += gains[1]
        gains[0] /= 2
        gains[1:] -= gains[0]
        return gains

    def _turn(self, direction: Array) -> None:
        self.waves = self.waves.turned(direction)
        if self.remade or self.reaimed:
            waves = self.live_waves.turned(direction[self.live])
            if self.steering is not None and self.reaimed:
                self.steering.aim(waves)
            for i in self.remade:
                self.gains[i] = self._gain(self.recipe.sources.responses[i], waves)

    def _bound_waves(self) -> Array | None:
        """The second order's half-spectra, (responses, points, bins), of the sea just drawn."""
        if self.bound is None:
            return None
        bins, points, direction = self.bound.bins, self.recipe.sources, self.waves.direction
        amplitude = np.tile(2 * self.at_origin.view(np.complex128)[bins], (points.x.size, 1))
        if self.moved:
            u, v = (each[bins] for each in self.waves.cycles)
            amplitude *= harmonic.phasor(-np.outer(points.x, u) - np.outer(points.y, v))
        direction = direction[bins] if direction.ndim else direction
        return self.bound.coefficients(amplitude, direction, self.recipe.n)

    def _transform(self, realization: int, out: Array, whole: int) -> None:
        r, key, plan = self.recipe, random.key(self.recipe.seed), self.plan
        if self.plain:
            harmonic.draw(self.half, key, realization, r.rayleigh, plan.pairs)
            plan.execute(out[0], whole)
            out[1:] = out[0]
            return
        if self.directions is not None:
            self._turn(self.directions.draw(r.seed, realization))
        harmonic.draw(self.half, key, realization, r.rayleigh, self.at_origin)
        if self.steering is not None:
            self.steering.add(realization, self.at_origin)
        bound = self._bound_waves()
        for point, (x, y) in enumerate(zip(r.sources.x, r.sources.y, strict=True)):
            rows, here = out[point :: r.sources.x.size], self.at_origin
            if x or y:  # The elevation alone can be shifted straight into the plan.
                here = plan.pairs if len(rows) == 1 and self.gains[0] is None else self.at_point
                harmonic.shift(self.at_origin, *self.waves.cycles, x, y, here)
            for response, (row, gain) in enumerate(zip(rows, self.gains, strict=True)):
                if gain is not None and gain.ndim == 2:
                    harmonic.steer(here, gain, self.waves.direction, plan.pairs)
                elif gain is not None:
                    harmonic.multiply(here, gain, plan.pairs)
                elif here is not plan.pairs:
                    plan.pairs[: here.size], plan.pairs[here.size :] = here, 0.0
                if bound is not None:
                    plan.source[: bound.shape[-1]] += bound[response, point]
                plan.execute(row, whole)
        if self.steering is not None:
            self._weigh(self.steering, out)

    def _weigh(self, steering: _tail.Steering, records: Array) -> None:
        row = steering.steer.row
        if row is None or self.bound is not None or self.recipe.stretching is not None:
            self.weight = steering.weight(steering.record(self.at_origin, self.plan))
        else:
            self.weight = steering.weight(records[row])

    def make(self, realization: int, out: Array, whole: int = 0) -> None:
        """Fill `out`, which is (channels, samples) of a result of `whole` bytes."""
        stretching = self.recipe.stretching
        if not len(out):
            return
        if stretching is None:
            self._transform(realization, out, whole)
            return
        self._transform(realization, self.records, self.records.nbytes)
        sources = self.records.reshape(len(stretching.sources), -1)
        stretching.assemble(sources, out.reshape(stretching.count, -1))
