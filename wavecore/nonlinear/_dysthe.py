"""Long-crested waves carried through space at third order, by Dysthe's (1979) envelope equation.

With z the analytic signal of the free waves and z' = ∂z/∂t - iω₀z,

    ∂z/∂x = -i k(ω) z + i z M(|z|²) + s (8|z|² z' + 2 z² conj z').

k(ω) is exact. M multiplies each frequency of |z|² by Stokes's correction at this depth, less the
effect of the return flow and the set-down under groups of that frequency. s makes Stokes's
correction right at the neighbouring frequencies too; the split into 8 and 2 is that of deep water.

An `Equation` holds the coefficients. A `Solver` holds the plans and buffers that march it.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from wavecore import _fft
from wavecore._kernels import envelope, harmonic
from wavecore._support.types import Array
from wavecore.dispersion._water import Water, Waves

# Waves between these multiples of the mean frequency are taken to be free, and interact.
LOWEST_FREE = 0.45
HIGHEST_FREE = 2.2

_SHALLOWEST_KH = 1.5  # Near 1.363 the cubic term vanishes, and the terms left out decide.
_DEEP_KH = 20  # Beyond this the depth changes nothing, and sinh would soon overflow.
_BREAKING_KA = 0.45  # A steeper wave, or a spike in a record, acts no more strongly.
_STABLE_RADIANS = 1.5  # of steepening in a step, up to which the midpoint rule grows but little
_STEP_RADIANS = 2.5  # the most that the mean wave travels in a step
_STEP_STOKES_RADIANS = 0.04  # the most that Stokes's correction adds in a step, at height Hm0
_DERIVATIVE_STEP = 1e-4  # of the mean frequency, for a central difference


def modes_for(mean_frequency: float, period: float) -> int:
    """A transform's size that holds the free waves' sums, for a record of `period` seconds."""
    return _fft.fast_size(math.ceil(2 * HIGHEST_FREE * mean_frequency * period) + 2)


def mean_frequency(frequency: Array, variance: Array) -> float:
    """The mean frequency of the waves about the peak, which neither noise nor drift moves."""
    relative = np.where(frequency > 0, variance / variance.max(), 0.0)
    peak = np.average(frequency, weights=relative**2)
    near_peak = (frequency > LOWEST_FREE * peak) & (frequency < HIGHEST_FREE * peak)
    # The small term keeps the weights from all being zero.
    weights = np.where(near_peak, relative, 0.0) + 1e-12 * relative
    return float(np.average(frequency, weights=weights))


class GroupEffects(NamedTuple):
    """What a wave group does to the water under it, for each m² of |z|²."""

    level: Array
    """The change of the mean level, in m. It is negative: a set-down."""
    wavenumber_fall: Array
    """In rad/m, from the return flow and the change of depth."""


class Carrier:
    """The carrier wave, of one frequency, which travels towards `direction`."""

    def __init__(self, frequency: float, direction: float, water: Water) -> None:
        wave = Waves(np.array(frequency), direction, water)
        self.water = water
        self.blocked = wave.blocked is not None
        self.k = float(wave.wavenumber)
        self.kh = min(self.k * water.depth, _DEEP_KH)
        self.sigma = float(wave.sigma)
        """The intrinsic angular frequency, seen while drifting with the current."""
        self.cg = self.sigma / self.k * (0.5 + self.kh / math.sinh(2 * self.kh))
        """The group velocity through the water."""
        current_along = (math.tau * frequency - self.sigma) / self.k
        self.group_speed = self.cg + current_along
        """The speed of a group past a fixed point."""

    @property
    def stokes_correction(self) -> float:
        """How much the wavenumber falls for each m² of amplitude.

        Stokes's wave has the frequency σ (1 + (ka)² (9 - 10 t² + 9 t⁴)/(16 t⁴)), with t = tanh kh.
        Dividing its rise by the group's speed gives the wavenumber's fall at a fixed frequency.
        """
        tanh_kh = math.tanh(self.kh)
        polynomial = 9 - 10 * tanh_kh**2 + 9 * tanh_kh**4
        frequency_rise = self.sigma * self.k**2 * polynomial / (16 * tanh_kh**4)
        return frequency_rise / self.group_speed

    def under_groups(self, group_frequency: Array) -> GroupEffects:
        """The long wave that is bound to groups of these frequencies, in Hz.

        With the waves' mass transport Q = gk/(2σ), their mean Bernoulli pressure
        P = gk/(2 sinh 2kh), and the depth D = tanh(Kh)/K that a group of wavenumber K reaches,

            flow = -(g Q + cg P)/(g D - cg²),    level = (cg flow - P)/g.
        """
        g = self.water.g
        sinh_2kh = math.sinh(2 * self.kh)
        group_wavenumber = math.tau * np.abs(group_frequency) / self.group_speed + 1e-12
        depth_reached = np.tanh(group_wavenumber * self.water.depth) / group_wavenumber
        transport = g * self.k / (2 * self.sigma)
        pressure = g * self.k / (2 * sinh_2kh)
        return_flow = -(g * transport + self.cg * pressure) / (g * depth_reached - self.cg**2)
        level = (self.cg * return_flow - pressure) / g
        frequency_rise = self.k * (return_flow + self.sigma * level / sinh_2kh)
        return GroupEffects(level, frequency_rise / self.group_speed)

    @property
    def obeys_dysthe(self) -> bool:
        """Whether the equation holds for this wave."""
        return not self.blocked and self.kh >= _SHALLOWEST_KH

    def require_dysthe(self) -> None:
        if self.obeys_dysthe:
            return
        if self.blocked:
            reason = f"the current of {self.water.current} m/s blocks the waves"
        else:
            reason = (
                f"the depth of {self.water.depth:g} m is too shallow: kh is {self.kh:.2f} at "
                f"the mean frequency, and must be at least {_SHALLOWEST_KH}"
            )
        raise ValueError(f"order 3 cannot be used, as {reason}")


class Path(NamedTuple):
    """A distance in equal steps, and how the phases of linear waves turn over them."""

    step: float
    """In m."""
    stable_power: float
    """The largest |z|² whose steepening such a step can follow."""
    half_turn: Array
    """The turn over the first half step."""
    turns: list[Array]
    """The turn after each step's nonlinear part: a whole step's, and last a half step's."""
    whole_turn: Array
    """The turn over the whole distance; 0 for waves that the current blocks."""


def _second_harmonic(waves: Waves) -> Array:
    """Stokes's k cosh kh (2 + cosh 2kh)/(4 sinh³ kh), for each m² of amplitude."""
    finite_depth = min(waves.water.depth, 1e9)  # An infinite one would give NaN at k = 0.
    kh = np.clip(waves.wavenumber * finite_depth, _SHALLOWEST_KH / 2, _DEEP_KH)
    depth_factor = np.cosh(kh) * (2 + np.cosh(2 * kh)) / (4 * np.sinh(kh) ** 3)
    coefficient: Array = waves.wavenumber * depth_factor
    return coefficient


def _steepening(mean: float, direction: float, water: Water) -> float:
    """s in the equation: a sixth of the slope of Stokes's correction against ω.

    For one wave of frequency ω₀ + δ, the bracket that s multiplies is 6iδ|z|² z.
    """
    above = Carrier(mean * (1 + _DERIVATIVE_STEP), direction, water)
    below = Carrier(mean * (1 - _DERIVATIVE_STEP), direction, water)
    omega_step = 2 * _DERIVATIVE_STEP * math.tau * mean
    return (above.stokes_correction - below.stokes_correction) / omega_step / 6


class Equation:
    """The coefficients for the complex amplitudes of a record that repeats after `period` s.

    Those that follow a pair of transforms are divided by `modes`, as the transforms are unscaled.
    """

    def __init__(self, mean: float, period: float, direction: float, water: Water) -> None:
        self.carrier = Carrier(mean, direction, water)
        self.carrier.require_dysthe()
        self.modes = modes_for(mean, period)
        self.frequency = np.arange(self.modes) / period
        self.waves = Waves(self.frequency, direction, water)

        is_free = (self.frequency >= LOWEST_FREE * mean) & (self.frequency <= HIGHEST_FREE * mean)
        if self.waves.blocked is not None:
            is_free &= ~self.waves.blocked
        self.free_band = is_free.astype(complex)
        """1 for the free waves, and 0 for the rest."""
        self.scaled_free_band = self.free_band.real / self.modes
        self.derivative = 1j * math.tau * (self.frequency - mean)
        """What turns the amplitudes of z into those of z'."""
        self.second_harmonic = _second_harmonic(self.waves).astype(complex)
        self.steepening = _steepening(mean, direction, water)
        self.breaking_power = (_BREAKING_KA / self.carrier.k) ** 2

        # The upper half of the transform of |z|² holds its negative frequencies.
        group_frequency = np.minimum(self.frequency, self.modes / period - self.frequency)
        level, wavenumber_fall = self.carrier.under_groups(np.minimum(group_frequency, mean))
        # As at second order, the mean level and the mean current are the user's.
        level[0] = 0.0
        wavenumber_fall[0] = 0.0
        self.wavenumber_fall = (self.carrier.stokes_correction + wavenumber_fall) / self.modes
        """M in the equation."""
        # The surface's amplitudes are one-sided, so the positive frequencies count twice.
        self.set_down = np.where(self.frequency < mean, 2 * level, 0.0) / self.modes

    def path(self, distance: float, hm0: float, refinement: float = 1.0) -> Path:
        """The steps over `distance` m. `refinement` multiplies their number."""
        steepness = min(self.carrier.k * hm0 / 2, _BREAKING_KA)
        stokes_limit = _STEP_STOKES_RADIANS / max(steepness**2, 1e-12)
        step_radians = min(_STEP_RADIANS, stokes_limit) / refinement
        steps = math.ceil(abs(distance) * self.carrier.k / step_radians)
        step = distance / max(steps, 1)

        cycles_per_metre = self.waves.wavenumber / math.tau
        half_turn = harmonic.phasor(-cycles_per_metre * step / 2)
        turns = [half_turn**2] * (steps - 1) + [half_turn] if steps else []
        whole_turn = harmonic.phasor(-cycles_per_metre * distance)
        if self.waves.blocked is not None:
            whole_turn[self.waves.blocked] = 0.0
        return Path(step, self._stable_power(step), half_turn, turns, whole_turn)

    def _stable_power(self, step: float) -> float:
        furthest_from_mean = float(np.abs(self.derivative * self.free_band).max())
        radians_per_power = 8 * abs(self.steepening * step) * furthest_from_mean
        return min(self.breaking_power, _STABLE_RADIANS / (radians_per_power + 1e-300))


class Solver:
    """Marches an equation without allocating. Its plans and buffers serve one thread at a time."""

    def __init__(self, equation: Equation) -> None:
        self.equation = equation
        modes = equation.modes
        self._two_to_time = _fft.ComplexRows(modes, np.complex128, 2, "FFTW_ESTIMATE")
        self._one_to_time = _fft.ComplexRows(modes, np.complex128, 1, "FFTW_ESTIMATE")
        self._two_to_frequency = _fft.ForwardRows(modes, np.complex128, 2, "FFTW_ESTIMATE")
        self._one_to_frequency = _fft.ForwardRows(modes, np.complex128, 1, "FFTW_ESTIMATE")

    def bound_waves(self, free: Array, out: Array) -> None:
        """Fill `out` with the second harmonics and the set-down of free waves."""
        equation = self.equation
        signals = self._two_to_time
        products = self._two_to_frequency
        envelope.with_factor(free, equation.second_harmonic, signals.source)
        envelope.quadratic(signals.execute(), equation.breaking_power, products.source)
        envelope.bound(products.execute(), equation.set_down, out)

    def split(self, measured: Array, free: Array, bound: Array) -> None:
        """Fill in the free waves of a measured surface, and their bound waves.

        The first guess takes all that lies in the band for free, and one correction follows.
        """
        band = self.equation.free_band
        np.multiply(measured, band, out=free)
        self.bound_waves(free, bound)
        np.subtract(measured, bound, out=free)
        np.multiply(free, band, out=free)
        self.bound_waves(free, bound)

    def march(self, free: Array, path: Path) -> None:
        """Carry free waves along a path, in place, by Strang's splitting and the midpoint rule."""
        if not path.turns:
            return
        band = self.equation.scaled_free_band
        derivative = self.equation.derivative
        stage = self._two_to_time.source  # the amplitudes of z and z' at which to evaluate next
        step = path.step
        np.multiply(free, path.half_turn, out=free)
        envelope.with_factor(free, derivative, stage)
        for turn in path.turns:
            at_start = self._nonlinear_terms(path.stable_power)
            envelope.to_midpoint(free, at_start, band, step, derivative, stage)
            at_midpoint = self._nonlinear_terms(path.stable_power)
            envelope.to_next(free, at_midpoint, band, step, turn, derivative, stage)

    def _nonlinear_terms(self, stable_power: float) -> Array:
        """The transform of the equation's nonlinear terms, for the stage that `march` has set."""
        equation = self.equation
        forward = self._one_to_frequency
        back = self._one_to_time
        signals = self._two_to_time.execute()
        envelope.power(signals, equation.breaking_power, forward.source)
        envelope.scale(forward.execute(), equation.wavenumber_fall, back.source)
        envelope.cubic(signals, back.execute(), equation.steepening, stable_power, forward.source)
        return forward.execute()
