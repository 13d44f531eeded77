"""Long-crested waves carried through space at third order, by Dysthe's equation.

With z the analytic signal of the free waves and z' = ∂z/∂t - iω₀z,

    ∂z/∂x = -i k(ω) z + i z M(|z|²) + s (8|z|² z' + 2 z² conj z').

k(ω) is exact. M multiplies each frequency of |z|² by Stokes's correction at this depth, less the
effect of the return flow and the set-down under groups of that frequency. s makes Stokes's
correction right at the neighbouring frequencies too; the split into 8 and 2 is that of deep water.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from wavecore import _fft
from wavecore._kernels import envelope, harmonic
from wavecore._support.types import Array
from wavecore.dispersion._water import Water, Waves

LOWEST, HIGHEST = 0.45, 2.2  # mean frequencies, between which waves are free and interact
SHALLOWEST = 1.5  # kh; near 1.363 the cubic term vanishes, and those left out decide
_BREAKING = 0.45  # ka, beyond which a wave, or a spike in a record, acts no more strongly
_DEEP = 20  # kh
_STABLE = 1.5  # radians in a step, up to which the midpoint rule grows but little
_LONGEST_STEP, _MOST_PHASE = 2.5, 0.04  # radians: of the mean wave, and of Stokes's at height Hm0


def modes_for(mean: float, period: float) -> int:
    """A transform's size that holds the free waves' sums, for a record of `period` seconds."""
    return _fft.fast_size(math.ceil(2 * HIGHEST * mean * period) + 2)


def mean_frequency(frequency: Array, variance: Array) -> float:
    """That of the waves about the peak, which neither noise nor drift moves."""
    variance = np.where(frequency > 0, variance / variance.max(), 0.0)
    peak = np.average(frequency, weights=variance**2)
    near = (frequency > LOWEST * peak) & (frequency < HIGHEST * peak)
    return float(np.average(frequency, weights=variance * near + 1e-12 * variance))


class Carrier:
    """The coefficients for waves of one frequency, which travel towards `direction`."""

    def __init__(self, frequency: float, direction: float, water: Water) -> None:
        wave = Waves(np.array(frequency), direction, water)
        self.water, self.k, self.sigma = water, float(wave.wavenumber), float(wave.sigma)
        self.kh = min(self.k * water.depth, _DEEP)
        self.cg = self.sigma / self.k * (0.5 + self.kh / math.sinh(2 * self.kh))
        self.speed = self.cg + (math.tau * frequency - self.sigma) / self.k
        """Of a group, past a fixed point."""
        self.blocked = wave.blocked is not None

    @property
    def stokes(self) -> float:
        """How much the wavenumber falls for each m² of amplitude."""
        t = math.tanh(self.kh)
        return self.sigma * self.k**2 * (9 - 10 * t**2 + 9 * t**4) / (16 * t**4) / self.speed

    def under_groups(self, frequency: Array) -> tuple[Array, Array]:
        """The level, and the fall in the wavenumber, for each m² of |z|² at these frequencies."""
        g, wavenumber = self.water.g, math.tau * np.abs(frequency) / self.speed + 1e-12
        depth = np.tanh(wavenumber * self.water.depth) / wavenumber
        transport = g * self.k / (2 * self.sigma)
        pressure = g * self.k / (2 * math.sinh(2 * self.kh))
        flow = -(g * transport + self.cg * pressure) / (g * depth - self.cg**2)
        level = (self.cg * flow - pressure) / g
        return level, self.k * (flow + self.sigma * level / math.sinh(2 * self.kh)) / self.speed

    def refusal(self) -> str:
        """Why the equation does not hold here; "" if it does."""
        if self.blocked:
            return f"the current of {self.water.current} m/s blocks the waves"
        if self.kh < SHALLOWEST:
            return (
                f"the depth of {self.water.depth:g} m is too shallow: kh is {self.kh:.2f} at "
                f"the mean frequency, and must be at least {SHALLOWEST}"
            )
        return ""


class Envelope:
    """Works on the n complex amplitudes of a periodic record. It has its own plans and buffers."""

    def __init__(self, mean: float, period: float, direction: float, water: Water) -> None:
        self.carrier = carrier = Carrier(mean, direction, water)
        if refusal := carrier.refusal():
            raise ValueError(f"order 3 cannot be used, as {refusal}")
        self.n = n = modes_for(mean, period)
        self.frequency = f = np.arange(n) / period
        self.waves = waves = Waves(f, direction, water)
        self.free = ((f >= LOWEST * mean) & (f <= HIGHEST * mean)).astype(complex)
        if waves.blocked is not None:
            self.free[waves.blocked] = 0.0
        self._band, self._rate = self.free.real / n, 1j * math.tau * (f - mean)
        kh = np.clip(waves.wavenumber * min(water.depth, 1e9), SHALLOWEST / 2, _DEEP)
        stokes = np.cosh(kh) * (2 + np.cosh(2 * kh)) / (4 * np.sinh(kh) ** 3)
        self._second = (waves.wavenumber * stokes).astype(complex)
        beats = np.minimum(f, n / period - f)
        level, shift = carrier.under_groups(np.minimum(beats, mean))
        level[0] = shift[0] = 0.0  # As at second order, the mean level and current are the user's.
        self._shift = (carrier.stokes + shift) / n
        self._set_down = 2 * level * (f < mean) / n
        above, below = (Carrier(mean * (1 + side), direction, water) for side in (1e-4, -1e-4))
        self._steepening = (above.stokes - below.stokes) / (2e-4 * math.tau * mean) / 6
        self._most = (_BREAKING / carrier.k) ** 2
        self._make_plans()

    def _make_plans(self) -> None:
        settings = self.n, np.complex128
        self._plans = (
            _fft.ComplexRows(*settings, 2, "FFTW_ESTIMATE"),
            _fft.ForwardRows(*settings, 1, "FFTW_ESTIMATE"),
            _fft.ComplexRows(*settings, 1, "FFTW_ESTIMATE"),
            _fft.ForwardRows(*settings, 2, "FFTW_ESTIMATE"),
        )

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_plans"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._make_plans()

    def bound(self, free: Array, out: Array) -> None:
        """The second harmonics and the set-down of free waves."""
        signals, _, _, products = self._plans
        envelope.with_factor(free, self._second, signals.source)
        envelope.quadratic(signals.execute(), self._most, products.source)
        envelope.bound(products.execute(), self._set_down, out)

    def split(self, measured: Array, free: Array, bound: Array) -> None:
        """Fill in the free waves of a measured surface, and their bound ones."""
        np.multiply(measured, self.free, out=free)
        self.bound(free, bound)
        np.subtract(measured, bound, out=free)
        np.multiply(free, self.free, out=free)
        self.bound(free, bound)

    def path(self, distance: float, height: float, fineness: float = 1.0) -> Path:
        """The steps over `distance` m, for a sea of this Hm0."""
        steepness = min(self.carrier.k * height / 2, _BREAKING)
        longest = min(_LONGEST_STEP, _MOST_PHASE / max(steepness**2, 1e-12)) / fineness
        return Path(self, distance, math.ceil(abs(distance) * self.carrier.k / longest))

    def stable_power(self, step: float) -> float:
        """The largest |z|² whose steepening a step of this length can follow."""
        fastest = 8 * abs(self._steepening * step) * np.abs(self._rate * self.free).max()
        return min(self._most, _STABLE / (fastest + 1e-300))

    def _change(self, most: float) -> Array:
        """The transform of the nonlinear terms, of what is in the first plan."""
        both, forward, back, _ = self._plans
        signals = both.execute()
        envelope.power(signals, self._most, forward.source)
        envelope.scale(forward.execute(), self._shift, back.source)
        envelope.cubic(signals, back.execute(), self._steepening, most, forward.source)
        return forward.execute()

    def march(self, free: Array, path: Path) -> None:
        """Carry free waves along a path, in place, by Strang's splitting and the midpoint rule."""
        rows, band, rate, step = self._plans[0].source, self._band, self._rate, path.step
        if path.turns:
            np.multiply(free, path.half_turn, out=free)
            envelope.with_factor(free, rate, rows)
        for turn in path.turns:
            envelope.to_midpoint(free, self._change(path.most), band, step, rate, rows)
            envelope.to_next(free, self._change(path.most), band, step, turn, rate, rows)


class Path:
    """A distance in equal steps, and how linear waves turn over them."""

    def __init__(self, equation: Envelope, distance: float, steps: int) -> None:
        self.step, cycles = distance / max(steps, 1), equation.waves.wavenumber / math.tau
        self.most = equation.stable_power(self.step)
        self.half_turn = harmonic.phasor(-cycles * self.step / 2)
        self.turns = [self.half_turn**2] * (steps - 1) + [self.half_turn] * (steps > 0)
        self.linear = harmonic.phasor(-cycles * distance)
        if equation.waves.blocked is not None:
            self.linear[equation.waves.blocked] = 0.0
