"""The most likely wave for a given crest, alone or set into a random sea.

It is the NewWave of Tromans et al. (1991).
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavecore import _channels, _fft, _validity, _wave_systems
from wavecore._channels import ORIGIN, Channel
from wavecore._support import checks
from wavecore._support.constants import GRAVITY, STILL
from wavecore._support.types import Amplitudes, Array, Integer
from wavecore._wave_systems import Peak
from wavecore.dispersion._water import Water, Waves
from wavecore.responses import Response, _response
from wavecore.responses._response import ResponseLike
from wavecore.spectra import Spectrum, _queries
from wavecore.synthesis import _components
from wavecore.synthesis._field import WaveField, drawn_from
from wavecore.synthesis._field_backend import peak_weights

_BREAKING = 0.142  # Miche's limit for a wave's height, over L tanh kh
_HEIGHT_OF_CREST = 1.73  # NewWave's trough is 0.73 of its crest.
_NOTHING = 1e-24  # A mean square gain below this is the rounding of a cosine of 90°.
_EMPTY_SECTOR = 1e-9  # of a frequency's variance; a direction with less gets no wave
_BYTES_A_WAVE = 300  # of a field, while it is made
_MOST_MISSHAPEN = 0.05  # of its height, by which repeating may change a wave near its crest
_FINE_POINTS = 2**15  # on which the wave that never repeats is worked out, at least
_OVERSAMPLING = 4  # of the envelope, whose highest value is wanted


class _Sea(NamedTuple):
    """The waves that a design wave is made of."""

    frequency: Array
    direction: Array
    density: Array
    """The part of the spectrum that each stands for, in m²/Hz."""
    free: Array
    """Their complex amplitudes before the crest is set in."""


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


def _in_every_direction(sea: Spectrum, harmonics: Array, water: Water) -> _Sea:
    """Still water, with a wave for each harmonic in each of each system's directions."""
    columns = []
    for system in _queries.wave_systems(sea):
        shares = np.ones((harmonics.size, 1))
        if system.spreading is not None:
            sectors = system.spreading.fewest_directions()
            count = harmonics.size * sectors
            checks.memory(_BYTES_A_WAVE * count, f"a short-crested design wave of {count:,} waves")
            shares = system.spreading.sector_shares(system.relative(harmonics), sectors)
        directions = system.direction + np.linspace(0, 360, shares.shape[1], endpoint=False)
        density = system(harmonics)[:, None] * shares
        wanted = (shares > _EMPTY_SECTOR) & (density > 0)
        blocked = Waves(harmonics[:, None], directions, water).blocked
        if blocked is not None:
            wanted &= ~blocked
        row, sector = np.nonzero(wanted)
        columns.append([harmonics[row], directions[sector], density[wanted]])
    frequency, direction, density = np.concatenate(columns, axis=1)
    return _Sea(frequency, direction, density, np.zeros(frequency.size))


def _in_time(bins: Array, amplitude: Array, samples: int) -> Array:
    """One period of the sum of waves with these complex amplitudes, which may share a bin."""
    coefficients = np.zeros(samples // 2 + 1, complex)
    np.add.at(coefficients, bins, amplitude * (samples / 2))
    return _fft.irfft(coefficients, samples)


def _mean_shape(sea: Spectrum, response: Response, water: Water, period: float, bins: int) -> Array:
    """The surface at the origin over one period, from the time of a unit crest of the response."""
    numbers = np.arange(1, bins)
    channels = [ORIGIN, Channel(0.0, 0.0, response)]
    cross = _channels.cross_spectra(sea, numbers / period, channels, water)
    return _in_time(numbers, cross[:, 0, 1] / cross[:, 1, 1].real.sum(), 2 * bins)


def _ringing_doubts(
    sea: Spectrum, response: Response, water: Water, period: float, bins: int
) -> _validity.Doubts:
    """Whether the response still rings from the last crest when the field repeats."""
    if _response.form_of(response).built_in:
        return {}
    longer = max(_FINE_POINTS // bins, 2)
    repeating = _mean_shape(sea, response, water, period, bins)
    single = _mean_shape(sea, response, water, longer * period, longer * bins)
    near_crest = np.arange(-(bins // 2), bins // 2 + 1)  # a quarter of the period each way
    error = np.abs(repeating[near_crest] - single[near_crest]).max() / np.abs(single).max()
    if not error > _MOST_MISSHAPEN:
        return {}
    return {
        "ringing": f"{response.name} rings for longer than the {period:g} s after which the wave "
        f"repeats, which changes the wave by {error:.0%} of its height; use a longer duration"
    }


def _group(
    system: Spectrum, waves: _Sea, amplitude: Array, period: float, water: Water, own_peak: bool
) -> Peak:
    """A group's crest, period and direction. A response chooses waves with a peak of their own."""
    bins = np.rint(waves.frequency * period).astype(int)
    samples = _fft.fast_size(2 * _OVERSAMPLING * (int(bins.max()) + 1))
    envelope = np.hypot(_in_time(bins, amplitude, samples), _in_time(bins, 1j * amplitude, samples))
    crest = float(envelope.max())
    if not own_peak:
        return _wave_systems.peak_of(system, water)._replace(height=crest)
    size = np.abs(amplitude)
    by_bin = np.bincount(bins, size)
    peak_bin = float(np.average(np.arange(by_bin.size), weights=peak_weights(by_bin)))
    return Peak(crest, period / peak_bin, float(waves.direction[np.argmax(size)]))


def _groups(
    sea: Spectrum, waves: _Sea, amplitude: Array, period: float, water: Water, own_peak: bool
) -> dict[str, Peak]:
    """The whole group and each wave system's part of it, under the system's label."""
    total = _queries.density(sea, waves.frequency)
    groups = {}
    for system in _wave_systems.whole_and_each(sea):
        own = _queries.density(system.sea, waves.frequency)
        part = amplitude * np.divide(own, total, out=np.zeros_like(own), where=total > 0)
        if part.any():
            groups[system.label] = _group(system.sea, waves, part, period, water, own_peak)
    return groups


def _breaking_doubts(groups: dict[str, Peak], water: Water) -> _validity.Doubts:
    for label, group in groups.items():
        limit = _BREAKING * group.miche_length(water) / _HEIGHT_OF_CREST
        if group.height > limit:
            return {
                "crest": f"{label}no such wave exists: with Tp {group.period:.3g} s "
                f"{_validity.where(water)} it breaks at a crest of about {limit:.3g} m, and it "
                f"has {group.height:.3g} m"
            }
    return {}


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
            Without one there is no random sea, and a short-crested wave has each frequency in
            every direction.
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
    _queries.require_energy(checks.instance("sea", sea, Spectrum))
    if seed is None and _queries.one_direction(sea) is None:
        harmonics = _components.of_record(sea, duration, dt, water)
        waves = _in_every_direction(sea, harmonics.frequency[harmonics.first :], water)
        _validity.warn(_validity.of_current(sea, water, dt))
    else:
        drawn = WaveField.from_spectrum(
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
        frequency = np.array(drawn.frequency)
        free = (
            np.zeros(frequency.size) if seed is None else drawn.amplitude * np.exp(1j * drawn.phase)
        )
        waves = _Sea(frequency, drawn.direction, _queries.density(sea, frequency), free)
    at = checks.within("at", at, 0, duration)
    gain = _response.gain(wanted, Waves(waves.frequency, waves.direction, water))
    gain = np.broadcast_to(gain, waves.frequency.shape)
    if not waves.density @ np.abs(gain) ** 2 > _NOTHING * waves.density.sum():
        raise ValueError(f"{wanted.name} does not respond to this sea, so it can reach no crest")

    # The crest is judged by its mean group, whatever random sea it is set into.
    period = checks.samples(duration, dt) * dt
    mean = constrained(np.zeros(gain.size), waves.density, waves.frequency, gain, crest, at=0.0)
    groups = _groups(sea, waves, mean, period, water, own_peak=not _response.is_elevation(wanted))
    bins = round(float(waves.frequency.max()) * period) + 1
    _validity.warn(_validity.of_tables(sea, [wanted], water, dt))
    _validity.warn(_ringing_doubts(sea, wanted, water, period, bins))
    _validity.warn(_breaking_doubts(groups, water))

    amplitude = constrained(waves.free, waves.density, waves.frequency, gain, crest, at)
    field = WaveField(
        frequency=waves.frequency,
        amplitude=np.abs(amplitude),
        phase=np.angle(amplitude),
        direction=waves.direction,
        depth=depth,
        current=current,
        g=g,
    )
    # A storm's highest crest is about its Hs, so order 2 judges a group as a sea of that Hs.
    return drawn_from(field, sea.hm0, [] if seed is None else [sea], groups.values())
