"""Reasons to doubt a request that is legal: a sea that cannot exist, or variance that is missed.

Each function gives its doubts as messages by kind, so that a study can gather those of its states.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Sequence

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Water, Waves
from wavecore.responses import Response, _response
from wavecore.responses._forms import Form
from wavecore.spectra import Spectrum, _queries

Doubts = dict[str, str]

_MOST_CUT_OFF = 0.01  # of the variance, above Nyquist
_ADVISED_SHARE = 0.992  # a little inside that limit, so that the advice holds once rounded
_FEWEST_PERIODS = 5  # A shorter record has a frequency step wider than JONSWAP's peak.
_MOST_MISSED = 0.05  # of the variance, outside a table
_MOST_UNRESOLVED = 0.1  # of the variance: 5% of Hm0, which JONSWAP meets from 5 peak periods up
# Miche's limit for one wave is H = 0.142 L tanh kh. A sea is all but wholly broken when its Hm0
# reaches this factor at the peak wavelength, which in shallow water is 0.63 of the depth.
_BREAKING = 0.1
_LEAST_BLOCKED = 1e-6  # of the variance; any current against a model's endless tail blocks some
_HIGHEST_URSELL = 26  # There Stokes's second harmonic is a quarter of the first.
_STEEPEST = 0.07  # half of Miche's limit, as the highest wave of a storm is about twice Hm0
_FINE_POINTS = 2**16  # on which a response is integrated, unless the harmonics are finer still
_SECTORS = 180  # in which a heading table's reach is compared with the spreading


def warn(doubts: Doubts) -> None:
    for message in doubts.values():
        checks.warn(message)


def warn_of_states(states: Sequence[Doubts]) -> None:
    """One warning for each kind of doubt, with the first state that has it."""
    for kind in dict.fromkeys(kind for doubts in states for kind in doubts):
        first, *others = (i for i, doubts in enumerate(states) if kind in doubts)
        which = f"sea state {first}" + (f" and {len(others)} more" if others else "")
        checks.warn(states[first][kind] if len(states) == 1 else f"{which}: {states[first][kind]}")


def of_height(sea: Spectrum, water: Water) -> Doubts:
    k = water.wavenumber(1 / sea.tp)
    limit = _BREAKING * math.tau / k * math.tanh(k * water.depth)
    if sea.hm0 <= limit:
        return {}
    where = "deep water" if water.depth == math.inf else f"{water.depth:g} m of water"
    return {
        "height": f"no such sea exists: with Tp {sea.tp:.3g} s in {where}, waves break before Hm0 "
        f"reaches {limit:.3g} m, and it is {sea.hm0:.4g} m"
    }


def of_step(sea: Spectrum, dt: float) -> Doubts:
    frequency, variance = _queries.quadrature(sea)
    lost = variance[np.searchsorted(frequency, 0.5 / dt) :].sum() / variance.sum()
    if not lost > _MOST_CUT_OFF:
        return {}
    return {
        "step": f"dt = {dt:g} s resolves frequencies up to {0.5 / dt:g} Hz, which cuts off "
        f"{lost:.1%} of the variance (over {_MOST_CUT_OFF:.0%}); "
        f"use dt below {0.5 / _queries.frequency_quantile(sea, _ADVISED_SHARE):.2g} s"
    }


def _share(
    sea: Spectrum, chosen: Callable[[Waves], Array | None], water: Water, dt: float, spread: bool
) -> float:
    """The share of the sea's variance below Nyquist that is in the `chosen` waves."""
    part, total = 0.0, 0.0
    for system in _queries.wave_systems(sea):
        frequency, variance = system.quadrature
        resolved = frequency * dt < 0.5
        f, variance = frequency[resolved], variance[resolved]
        law = system.spreading if spread else None
        count = 1 if law is None else _SECTORS
        direction = system.direction + np.arange(count) * (360 / count)
        total += float(variance.sum())
        if (mask := chosen(Waves(f[:, None], direction, water))) is not None:
            shares = 1.0 if law is None else law.sector_shares(system.relative(f), count)
            part += float(variance @ (shares * mask).sum(axis=1))
    return part / total if total else 0.0


def _uncovered(form: Form, waves: Waves) -> Array | None:
    return None if (covered := form.covers(waves)) is None else ~covered


def of_current(sea: Spectrum, water: Water, dt: float = 0.0) -> Doubts:
    if not water.flows:
        return {}
    return of_blocking(water, _share(sea, lambda waves: waves.blocked, water, dt, True))


def of_blocking(water: Water, share: float) -> Doubts:
    if share < _LEAST_BLOCKED:
        return {}
    return {
        "current": f"the current of {math.hypot(*water.current):.3g} m/s blocks waves that hold "
        f"{100 * share:.3g}% of the variance; they are left out"
    }


def of_second_order(height: float, period: float, water: Water, direction: float) -> Doubts:
    """Where Stokes's expansion fails, for waves of this significant height and peak period."""
    k = float(Waves(np.array(1 / period), direction, water).wavenumber)
    length, doubts = math.tau / k, {}
    ursell = height * length**2 / water.depth**3
    if ursell > _HIGHEST_URSELL:
        doubts["ursell"] = (
            f"the water is too shallow for second-order theory: the Ursell number H L²/h³ is "
            f"{ursell:.3g} (over {_HIGHEST_URSELL}), so troughs will grow false crests"
        )
    steepness = height / (length * math.tanh(k * water.depth))
    if steepness > _STEEPEST:
        doubts["steepness"] = (
            f"the waves are too steep for second-order theory: H/(L tanh kh) is {steepness:.3g} "
            f"(over {_STEEPEST}), so the highest of them would break"
        )
    return doubts


def of_tables(
    sea: Spectrum, responses: Sequence[Response], water: Water, dt: float = 0.0
) -> Doubts:
    doubts: Doubts = {}
    for response in responses:
        if (form := _response.form_of(response)).built_in:
            continue
        share = _share(sea, functools.partial(_uncovered, form), water, dt, form.directional)
        doubts |= of_coverage(response, share)
    return doubts


def of_coverage(response: Response, share_missed: float) -> Doubts:
    if share_missed <= _MOST_MISSED:
        return {}
    return {
        f"table {response.name}": f"the table of {response.name} misses {share_missed:.0%} of the "
        f"sea's variance (over {_MOST_MISSED:.0%}); it is taken as 0 outside its frequencies "
        "and headings"
    }


def _variance(sea: Spectrum, response: Response, water: Water, frequency: Array) -> float:
    """The sum of S |H|² over the frequencies, for waves in the sea's first direction."""
    density = _queries.density(sea, frequency)
    live = density > 0
    waves = Waves(frequency[live], _queries.wave_systems(sea)[0].direction, water)
    return float(np.sum(density[live] * np.abs(_response.gain(response, waves)) ** 2))


def _missed(name: str, summed: float, integral: float, step: float, advice: str) -> Doubts:
    if abs(summed - integral) <= _MOST_UNRESOLVED * integral or not integral:
        return {}
    return {
        f"resolution {name}": f"frequencies {step:.3g} Hz apart hold {summed / integral:.0%} of "
        f"the variance of {name}, since a peak is too narrow for them; {advice}"
    }


def of_resolution(
    sea: Spectrum,
    responses: Sequence[Response],
    water: Water,
    *,
    n: int,
    dt: float,
    summed: float,
    advice: str,
) -> Doubts:
    """Whether the harmonics of n samples hold each variance; `summed` is the elevation's."""
    step, (frequency, variance) = 1 / (n * dt), _queries.quadrature(sea)
    below = float(variance[: np.searchsorted(frequency, 0.5 / dt)].sum())
    if _missed("", summed, below, step, ""):  # A band of a table may straddle Nyquist.
        below = sea.band(high=0.5 / dt).moment(0)
    doubts = _missed("the sea", summed, below, step, advice)
    bins = int(min((n + 1) // 2, _queries.highest_frequency(sea) / step + 2))
    if doubts or bins > _FINE_POINTS * 4:
        return doubts
    split = max(_FINE_POINTS // bins, 1)
    for response in responses:
        if not _response.form_of(response).built_in:
            fine = (np.arange((bins - 1) * split) + 0.5) * (step / split) + step / 2
            fine -= step / 2 if split == 1 else 0.0  # half-way between the harmonics
            on_harmonics = _variance(sea, response, water, np.arange(1, bins) * step)
            integral = _variance(sea, response, water, fine) / split
            doubts |= _missed(response.name, on_harmonics, integral, step, advice)
    return doubts


def of_record(
    sea: Spectrum, responses: Sequence[Response], water: Water, n: int, dt: float, summed: float
) -> Doubts:
    """Every doubt about a record of n samples whose elevation has the variance `summed`."""
    doubts = of_step(sea, dt) | of_height(sea, water) | of_tables(sea, responses, water, dt)
    doubts |= of_current(sea, water, dt)
    if n * dt < _FEWEST_PERIODS * sea.tp:
        return doubts | {
            "duration": f"a record of {n * dt:g} s is under {_FEWEST_PERIODS} peak periods "
            f"({sea.tp:.3g} s each), so its frequency step of {1 / (n * dt):.3g} Hz cannot "
            "resolve the peak and Hm0 will be off"
        }
    advice = "use a longer duration"
    return doubts | of_resolution(sea, responses, water, n=n, dt=dt, summed=summed, advice=advice)
