"""The most likely wave for a given crest, alone or set into a random sea.

It is the NewWave of Tromans et al. (1991).
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from wavecore import _validity
from wavecore._support import checks
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import Amplitudes, Array, Integer
from wavecore.dispersion._water import Water, Waves
from wavecore.responses import _response
from wavecore.responses._response import ResponseLike
from wavecore.spectra import Spectrum, _queries
from wavecore.synthesis._field import WaveField, drawn_from

_BREAKING = 0.142  # Miche's limit for a wave's height, over L tanh kh
_HEIGHT_OF_CREST = 1.73  # NewWave's trough is 0.73 of its crest.
_NOTHING = 1e-24  # A mean square gain below this is the rounding of a cosine of 90°.


def constrained(
    free: Array, variance: Array, frequency: Array, gain: Array, crest: float, at: float
) -> Array:
    """Complex amplitudes, changed in the likeliest way that gives a response a crest at a time.

    With r the response's autocorrelation and m0, m2 its moments in rad/s, its record y becomes

        y + r (crest - y(at)) + r′ y′(at) m0/m2.
    """
    omega = math.tau * frequency
    gain_at_crest = gain * np.exp(1j * omega * at)
    value = np.sum(free * gain_at_crest).real
    slope = np.sum(1j * omega * free * gain_at_crest).real
    response_variance = variance * np.abs(gain) ** 2
    m0 = response_variance.sum()
    m2 = response_variance @ omega**2
    correction = (crest - value) / m0 + 1j * omega * slope / m2
    changed: Array = free + correction * variance * gain_at_crest.conj()
    return changed


def _warn_if_breaking(sea: Spectrum, crest: float, water: Water) -> None:
    limit = _BREAKING * _validity.miche_length(sea.tp, water) / _HEIGHT_OF_CREST
    if abs(crest) > limit:
        checks.warn(
            f"no such wave exists: with Tp {sea.tp:.3g} s and this depth it breaks at a crest of "
            f"about {limit:.3g} m, and it has {abs(crest):.3g} m"
        )


def design_wave(
    sea: Spectrum,
    *,
    crest: float,
    at: float,
    duration: float,
    dt: float,
    response: ResponseLike = None,
    seed: Integer | None = None,
    realization: Integer = 0,
    amplitudes: Amplitudes = "fixed",
    depth: float = math.inf,
    current: ArrayLike = STILL,
    g: float = GRAVITY,
) -> WaveField:
    """NewWave: the average shape of the sea about a high crest at the origin.

    Args:
        sea: The sea state, a `Spectrum`.
        crest: The linear crest, in m or in the response's unit. A negative one gives a trough.
        at: The time of the crest, in s.
        duration: The time after which the field repeats, in s.
        dt: The time step, in s. The field has waves up to its Nyquist frequency.
        response: The one of `wavecore.responses` that is to reach `crest`. The wave is then the
            likeliest to take it there.
        seed: It sets the wave into the random sea that `synthesize` makes with the same arguments.
            Without one there is no random sea.
        realization: The number of the realisation wanted, of those that the seed gives.
        amplitudes: "fixed" gives each wave the spectrum's amplitude, and "rayleigh" a random one.
        depth: The water depth, in m.
        current: A uniform current, (x, y) in m/s.
        g: The acceleration of gravity, in m/s².

    Returns:
        A `WaveField`.

    Examples:
        >>> from wavecore.spectra import jonswap
        >>> wave = design_wave(jonswap(hs=10, tp=13), crest=9, at=60, duration=120, dt=0.1)
        >>> round(wave.elevation(60), 6), round(wave.elevation(60, order=2), 1)
        (9.0, 10.0)
    """
    if seed is None and (realization, amplitudes) != (0, "fixed"):
        raise ValueError("realization and amplitudes describe a random sea, so they need a seed")
    wanted = _response.as_response(response)
    crest = checks.finite("crest", crest)
    water = Water.checked(depth, g, current)
    # Without a seed the phases are not used, but a short-crested sea still needs its directions.
    free = WaveField.from_spectrum(
        sea,
        duration=duration,
        dt=dt,
        seed=0 if seed is None else seed,
        realization=realization,
        amplitudes=amplitudes,
        depth=depth,
        current=current,
        g=g,
    )
    at = checks.within("at", at, 0, duration)
    frequency = np.array(free.frequency)
    gain = _response.gain(wanted, Waves(frequency, free.direction, water))
    gain = np.broadcast_to(gain, frequency.shape)
    density = _queries.density(sea, frequency)
    if not density @ np.abs(gain) ** 2 > _NOTHING * density.sum():
        raise ValueError(f"{wanted.name} does not respond to this sea, so it can reach no crest")
    _validity.warn(_validity.of_tables(sea, [wanted], water, dt))
    start = np.zeros(frequency.size) if seed is None else free.amplitude * np.exp(1j * free.phase)
    waves = constrained(start, density, frequency, gain, crest, at)
    if _response.is_elevation(wanted):
        _warn_if_breaking(sea, crest, water)
    field = WaveField(
        frequency=frequency,
        amplitude=np.abs(waves),
        phase=np.angle(waves),
        direction=free.direction,
        depth=depth,
        current=current,
        g=g,
    )
    return drawn_from(field, sea.hm0)
