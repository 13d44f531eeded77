"""What OpenFAST's SeaState refuses, and what it changes in the waves that it is given.

The rules are those of OpenFAST 5.0. `nox -s simulators` holds them against the program itself.
"""

from __future__ import annotations

import itertools
import math

import numpy as np

from wavecore import _fft
from wavecore._support import checks
from wavecore._support.types import Array, SeaOrder
from wavecore.dispersion._water import Water, Waves
from wavecore.io._formats import simulators

_SMALL_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23)  # of the lengths that OpenFAST transforms
_BIN_TOLERANCE = 0.001  # OpenFAST's own
_NEARLY_WHOLE = 1e-4  # A count of cycles or steps this near a whole number is one.
# OpenFAST 5.0 reads memory that it has not set for the frequencies that a current blocks. That
# aborts it on elevations of about 480 to 1,220 steps. Longer ones, and components, have all run.
_STEPS_THAT_ABORT = range(450, 1500)


def check_order(order: SeaOrder, water: Water) -> None:
    if order == 2 and water.flows:
        raise ValueError(
            "OpenFAST has no second order for waves on a current, and this one is "
            f"{water.current} m/s; leave out the current or the second order"
        )


def check_headings(heading: Array, water: Water) -> None:
    if water.flows and np.ptp(heading.astype(np.float32)):
        raise ValueError(
            f"OpenFAST takes only long-crested waves on a current, but these run from "
            f"{heading.min():.4g} to {heading.max():.4g} degrees; leave out the current or the "
            "spreading"
        )


def check_opposing_current(steps: int, dt: float, direction: float, water: Water) -> None:
    """For a record of elevations."""
    shortest_wave = Waves(np.array([0.5 / dt]), direction, water)
    if steps in _STEPS_THAT_ABORT and shortest_wave.blocked is not None:
        raise ValueError(
            f"OpenFAST aborts on a record of {steps} steps if the current, here {water.current} "
            "m/s, blocks its shortest waves; write the components to a .Comp file instead, or a "
            f"record of at least {_STEPS_THAT_ABORT.stop} steps"
        )


def harmonics(record: Array, dt: float) -> tuple[Array, Array]:
    """The frequencies and amplitudes that OpenFAST finds in a record, between 0 and Nyquist."""
    kept = slice(1, (record.size + 1) // 2)
    frequency = np.arange(record.size // 2 + 1) / (record.size * dt)
    amplitude = 2 * np.abs(_fft.rfft(record)) / record.size
    return frequency[kept], amplitude[kept]


def _variance_share(amplitude: Array, chosen: Array) -> float:
    """That of the chosen waves, or 0 if it is negligible."""
    part = float(np.sum(amplitude[chosen] ** 2))
    whole = float(np.sum(amplitude**2))
    return part / whole if part > simulators.NEGLIGIBLE**2 * whole else 0.0


def warn_of_waves_above_cutoff(frequency: Array, amplitude: Array, cutoff: float) -> None:
    """At second order. OpenFAST's own cutoffs limit the bound waves, not the waves that pair."""
    if _variance_share(amplitude, frequency > cutoff):
        checks.warn(
            f"OpenFAST lets all the waves interact, and not only those up to {cutoff:.3g} Hz; "
            "for the same sea in both programs, cut the spectrum with "
            f"band(high={_rounded_down(cutoff, digits=3):.3g})"
        )


def warn_of_blocked_waves(waves: Waves, amplitude: Array) -> None:
    share = 0.0 if waves.blocked is None else _variance_share(amplitude, waves.blocked)
    if share:
        checks.warn(
            f"OpenFAST removes the waves that the current of {waves.water.current} m/s blocks, "
            f"which hold {100 * share:.3g}% of the record's variance"
        )


def warn_of_nyquist_wave(frequency: Array, amplitude: Array, dt: float) -> None:
    """For components, which OpenFAST cuts off just below the Nyquist frequency of `dt`."""
    at_nyquist = np.isclose(2 * frequency * dt, 1, rtol=1e-6, atol=0)
    if _variance_share(amplitude, at_nyquist):
        checks.warn(
            "OpenFAST removes the wave at the Nyquist frequency, whose amplitude is "
            f"{amplitude[at_nyquist].max():.3g} m; half the time step keeps it"
        )


def _has_small_factors(number: int) -> bool:
    for prime in _SMALL_PRIMES:
        while number % prime == 0:
            number //= prime
    return number == 1


def _advice_on_duration(steps: int, dt: float) -> str:
    """The shortest duration from so many steps up that OpenFAST takes as it is."""
    half = next(filter(_has_small_factors, itertools.count((steps + 1) // 2)))
    return f"a duration of {2 * half * dt:.10g} s has that"


def warn_of_changes(record: Array, dt: float) -> None:
    """Of what OpenFAST adds to a record of elevations, or takes from it."""
    steps = record.size
    is_even = steps % 2 == 0
    if not (is_even and _has_small_factors(steps)):
        checks.warn(
            f"OpenFAST pads a record of {steps} steps with zeros, as it needs an even number "
            f"with no prime factor above 23; {_advice_on_duration(steps, dt)}"
        )
    removed = {"mean": record.mean()}
    if is_even:
        removed["wave at the Nyquist frequency"] = abs(record[::2].mean() - record[1::2].mean()) / 2
    for what, size in removed.items():
        if abs(size) > simulators.NEGLIGIBLE * record.std():
            checks.warn(f"OpenFAST removes the record's {what}, which is {size:.3g} m")


def warn_of_interpolation(duration: float, dt: float) -> None:
    steps = round(duration / dt)
    if abs(duration / dt - steps) > _NEARLY_WHOLE or not _has_small_factors(steps):
        checks.warn(
            f"OpenFAST will interpolate between steps of its own, as {duration / dt:.10g} steps "
            "are not a whole number with no prime factor above 23; "
            f"{_advice_on_duration(steps, dt)}"
        )


def frequency_bins(frequency: Array, duration: float, dt: float) -> Array:
    """The whole number of cycles that each wave makes in the duration."""
    cycles = frequency * duration
    bins: Array = np.rint(cycles)
    nyquist = 0.5 / dt
    is_harmonic = (np.abs(cycles - bins) < _NEARLY_WHOLE) & (bins > 0) & (frequency <= nyquist)
    allowed = f"a multiple of 1/duration = {1 / duration:g} Hz, above 0 and up to {nyquist:g} Hz"
    checks.require("each frequency", frequency, is_harmonic, allowed)
    simulators.require_distinct(frequency, np.diff(bins, prepend=0) == 0, "OpenFAST")
    return bins


def angular_frequencies(bins: Array, duration: float) -> Array:
    """As written, to 9 digits, once each has passed OpenFAST's check in single precision."""
    bin_width = math.tau / duration
    omega = np.array([float(f"{exact:.9g}") for exact in bins * bin_width])
    # OpenFAST's 2π is already rounded to single precision when it is divided by the duration.
    bin_width_as_read = np.float32(float(np.float32(math.tau)) / duration)
    bins_as_read = omega.astype(np.float32) / bin_width_as_read
    rejected = bins[np.abs(bins_as_read - bins) > _BIN_TOLERANCE]
    if rejected.size:
        first = rejected[0]
        highest_safe = _rounded_down((first - 1) / duration, digits=4)
        raise ValueError(
            f"OpenFAST would reject {first / duration:g} Hz (bin {first:.0f}), which single "
            f"precision cannot place within {_BIN_TOLERANCE} of a bin; use a shorter duration, or "
            f"cut the spectrum at {highest_safe:.4g} Hz with high="
        )
    return omega


def _rounded_down(value: float, digits: int) -> float:
    """To so many significant digits."""
    last_place = 10.0 ** (math.floor(math.log10(value)) - (digits - 1))
    return math.floor(value / last_place) * last_place
