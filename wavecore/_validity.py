"""Reasons to doubt a request that is legal: a sea that cannot exist, or variance that is missed.

Each function gives its doubts by kind, and warns of nothing itself. A study can then gather those
of all its states into one warning of each kind. A sea is judged whole and by each of its wave
systems, so adding a system removes no doubt.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from wavecore import _coarse_tables, _wave_systems
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore._wave_systems import Peak, System
from wavecore.dispersion._water import Water, Waves
from wavecore.responses import Response, _response
from wavecore.responses._algebra import Product
from wavecore.responses._tables import Table
from wavecore.responses._terms import Form, Term
from wavecore.spectra import Spectrum, _queries

Doubts = dict[str, str]
"""The message of each kind of doubt. Some are cached, so do not change one that you are given."""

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
_MOST_BINS = 4 * _FINE_POINTS  # More harmonics than this are taken to resolve any response.
_LONGEST_SILENCE = 60.0  # s of work, which may start without a word
_SECTORS = 180  # in which a heading table's reach is compared with the spreading


def warn(doubts: Doubts) -> None:
    for message in doubts.values():
        checks.warn(message)


def warn_of_states(states: Sequence[Doubts]) -> None:
    """One warning for each kind of doubt, with the first state that has it."""
    if len(states) == 1:
        warn(states[0])
        return
    for kind in dict.fromkeys(kind for doubts in states for kind in doubts):
        first, *others = (state for state, doubts in enumerate(states) if kind in doubts)
        more = f" and {len(others)} more" if others else ""
        checks.warn(f"sea state {first}{more}: {states[first][kind]}")


def labelled(label: str, doubts: Doubts) -> Doubts:
    return {kind: label + message for kind, message in doubts.items()}


def first_of_each_kind(several: Iterable[Doubts]) -> Doubts:
    doubts: Doubts = {}
    for each in several:
        for kind, message in each.items():
            doubts.setdefault(kind, message)
    return doubts


def _of_each(systems: Iterable[System], judge: Callable[[Spectrum], Doubts]) -> Doubts:
    return first_of_each_kind(labelled(system.label, judge(system.sea)) for system in systems)


def of_wait(seconds: float, cause: str, advice: str) -> Doubts:
    """Of work that is estimated to take so long that it would seem to hang."""
    if seconds <= _LONGEST_SILENCE:
        return {}
    minutes = seconds / 60
    wait = f"{minutes:.0f} min" if minutes < 120 else f"{minutes / 60:,.0f} h"
    return {"wait": f"this will take roughly {wait}, as {cause}; {advice}"}


def where(water: Water) -> str:
    """The water in words, such as "in deep water"."""
    depth = "deep water" if water.depth == math.inf else f"{water.depth:g} m of water"
    current = f" on a current of {math.hypot(*water.current):.3g} m/s" if water.flows else ""
    return f"in {depth}{current}"


@functools.lru_cache(maxsize=16)
def of_height(sea: Spectrum, water: Water) -> Doubts:
    def judge(system: Spectrum) -> Doubts:
        limit = _BREAKING * _wave_systems.peak_of(system, water).miche_length(water)
        if system.hm0 <= limit:
            return {}
        return {
            "height": f"no such sea exists: with Tp {system.tp:.3g} s {where(water)}, waves break "
            f"before Hm0 reaches {limit:.3g} m, and it is {system.hm0:.4g} m"
        }

    return _of_each(_wave_systems.whole_and_each(sea), judge)


def of_second_order(peak: Peak, water: Water) -> Doubts:
    """Where Stokes's expansion fails."""
    height = peak.height
    k = peak.wavenumber(water)
    wavelength = math.tau / k
    doubts = {}
    ursell = height * wavelength**2 / water.depth**3
    if ursell > _HIGHEST_URSELL:
        doubts["ursell"] = (
            f"the water is too shallow for second-order theory: the Ursell number H L²/h³ is "
            f"{ursell:.3g} (over {_HIGHEST_URSELL}), so troughs will grow false crests"
        )
    steepness = height / (wavelength * math.tanh(k * water.depth))
    if steepness > _STEEPEST:
        doubts["steepness"] = (
            f"the waves are too steep for second-order theory: H/(L tanh kh) is {steepness:.3g} "
            f"(over {_STEEPEST}), so the highest of them would break"
        )
    return doubts


@functools.lru_cache(maxsize=16)
def of_second_order_sea(sea: Spectrum, water: Water) -> Doubts:
    def judge(system: Spectrum) -> Doubts:
        return of_second_order(_wave_systems.peak_of(system, water), water)

    return _of_each(_wave_systems.whole_and_each(sea), judge)


def _share_above(sea: Spectrum, limit: float) -> float:
    frequency, variance = _queries.quadrature(sea)
    return float(variance[np.searchsorted(frequency, limit) :].sum() / variance.sum())


@functools.lru_cache(maxsize=16)
def of_step(sea: Spectrum, dt: float) -> Doubts:
    nyquist = 0.5 / dt
    systems = _wave_systems.whole_and_added(sea)
    for system in systems:
        lost = _share_above(system.sea, nyquist)
        if lost > _MOST_CUT_OFF:
            needed = max(_queries.frequency_quantile(each.sea, _ADVISED_SHARE) for each in systems)
            return {
                "step": f"{system.label}dt = {dt:g} s resolves frequencies up to {nyquist:g} Hz, "
                f"which cuts off {lost:.1%} of the variance (over {_MOST_CUT_OFF:.0%}); use dt "
                f"below {0.5 / needed:.2g} s"
            }
    return {}


def _variance_share(
    sea: Spectrum, choose: Callable[[Waves], Array | None], water: Water, dt: float, spread: bool
) -> float:
    """The share of the sea's variance below Nyquist that is in the waves that `choose` marks.

    Without `spread`, each wave system is taken to travel in its mean direction.
    """
    chosen_variance = 0.0
    total_variance = 0.0
    for system in _queries.wave_systems(sea):
        frequency, variance = system.quadrature
        resolved = frequency * dt < 0.5
        frequency = frequency[resolved]
        variance = variance[resolved]
        total_variance += float(variance.sum())
        spreading = system.spreading if spread else None
        sectors = 1 if spreading is None else _SECTORS
        direction = system.direction + np.arange(sectors) * (360 / sectors)
        chosen = choose(Waves(frequency[:, None], direction, water))
        if chosen is None:
            continue
        shares = np.ones(1)
        if spreading is not None:
            shares = spreading.sector_shares(system.relative(frequency), sectors)
        chosen_variance += float(variance @ np.where(chosen, shares, 0.0).sum(axis=1))
    return chosen_variance / total_variance if total_variance else 0.0


def of_current(sea: Spectrum, water: Water, dt: float = 0.0, spared: float = 0.0) -> Doubts:
    """`spared` is a share of the variance that may be blocked without a word."""
    if not water.flows:
        return {}

    def judge(system: Spectrum) -> Doubts:
        share = _variance_share(system, lambda waves: waves.blocked, water, dt, spread=True)
        return of_blocking(water, share) if share > spared else {}

    # This is costly, and the whole sea has nearly always a doubt if any of its systems has.
    return judge(sea) or _of_each(_wave_systems.within(sea), judge)


def of_blocking(water: Water, share: float) -> Doubts:
    if share < _LEAST_BLOCKED:
        return {}
    return {
        "current": f"the current of {math.hypot(*water.current):.3g} m/s blocks waves that hold "
        f"{100 * share:.3g}% of the variance; they are left out"
    }


def _uncovered(form: Form, waves: Waves) -> Array | None:
    covered = form.covers(waves)
    return None if covered is None else ~covered


def of_tables(
    sea: Spectrum, responses: Sequence[Response], water: Water, dt: float = 0.0
) -> Doubts:
    doubts: Doubts = {}
    for response in responses:
        form = _response.form_of(response)
        if not form.built_in:
            doubts |= of_reach(sea, response, water, dt)
            doubts |= _coarse_tables.of_sea(response, sea, water, dt)
    return doubts


@functools.lru_cache(maxsize=16)
def of_reach(sea: Spectrum, response: Response, water: Water, dt: float = 0.0) -> Doubts:
    """Whether a response's table has the frequencies and headings of each sea that was added."""
    form = _response.form_of(response)
    uncovered = functools.partial(_uncovered, form)

    def judge(system: Spectrum) -> Doubts:
        missed = _variance_share(system, uncovered, water, dt, spread=form.directional)
        return of_coverage(response, missed)

    return _of_each(_wave_systems.whole_and_added(sea), judge)


def of_coverage(response: Response, share_missed: float) -> Doubts:
    if share_missed <= _MOST_MISSED:
        return {}
    return {
        f"table {response.name}": f"the table of {response.name} misses {share_missed:.0%} of the "
        f"sea's variance (over {_MOST_MISSED:.0%}); it is taken as 0 outside its frequencies "
        "and headings"
    }


class FrequencyGrid(NamedTuple):
    """The harmonics of so many samples, and the variance of the elevation that they hold."""

    samples: int
    dt: float
    variance: float

    @property
    def step(self) -> float:
        """In Hz."""
        return 1 / (self.samples * self.dt)


def _summed_density(sea: Spectrum, response: Response, water: Water, frequency: Array) -> float:
    """The sum of S |H|² over the frequencies, for waves in the sea's first direction."""
    density = _queries.density(sea, frequency)
    live = density > 0
    waves = Waves(frequency[live], _queries.wave_systems(sea)[0].direction, water)
    return float(np.sum(density[live] * np.abs(_response.gain(response, waves)) ** 2))


def _is_resolved(summed: float, integral: float) -> bool:
    return not integral or abs(summed - integral) <= _MOST_UNRESOLVED * integral


def _unresolved(name: str, summed: float, integral: float, step: float, advice: str) -> Doubts:
    if _is_resolved(summed, integral):
        return {}
    return {
        f"resolution {name}": f"frequencies {step:.3g} Hz apart hold {summed / integral:.0%} of "
        f"the variance of {name}, since a peak is too narrow for them; {advice}"
    }


def _between_harmonics(bins: int, step: float, split: int) -> Array:
    """`split` evenly spaced frequencies for each harmonic, which are not just the harmonics."""
    middles = (np.arange((bins - 1) * split) + 0.5) * (step / split)
    return middles if split == 1 else middles + step / 2


@functools.lru_cache(maxsize=16)
def _grid_of(sea: Spectrum, samples: int, dt: float) -> FrequencyGrid:
    step = 1 / (samples * dt)
    harmonics = np.arange(1, (samples + 1) // 2) * step
    return FrequencyGrid(samples, dt, float(_queries.density(sea, harmonics).sum()) * step)


def of_resolution(
    sea: Spectrum, responses: Sequence[Response], water: Water, grid: FrequencyGrid, advice: str
) -> Doubts:
    """Whether the harmonics hold the variance of each wave system, and of each response to it."""

    def judge(system: Spectrum) -> Doubts:
        own_grid = grid if system is sea else _grid_of(system, grid.samples, grid.dt)
        return _of_one_resolution(system, responses, water, own_grid, advice)

    if grid.samples > 2 * _MOST_BINS:
        return judge(sea)
    return _of_each(_uncut_systems(sea), judge)


def _uncut_systems(sea: Spectrum) -> list[System]:
    return [system for system in _wave_systems.whole_and_major(sea) if not system.is_band]


def _of_one_resolution(
    sea: Spectrum, responses: Sequence[Response], water: Water, grid: FrequencyGrid, advice: str
) -> Doubts:
    nyquist = 0.5 / grid.dt
    frequency, variance = _queries.quadrature(sea)
    below_nyquist = float(variance[: np.searchsorted(frequency, nyquist)].sum())
    if not _is_resolved(grid.variance, below_nyquist):  # A band of a table may straddle Nyquist.
        below_nyquist = sea.band(high=nyquist).moment(0)
    doubts = _unresolved("the sea", grid.variance, below_nyquist, grid.step, advice)
    bins = int(min((grid.samples + 1) // 2, _queries.highest_frequency(sea) / grid.step + 2))
    if doubts or bins > _MOST_BINS:
        return doubts
    for response in responses:
        if not _response.form_of(response).built_in:
            split = max(_FINE_POINTS // bins, 1)
            fine = _between_harmonics(bins, grid.step, split)
            summed = _summed_density(sea, response, water, np.arange(1, bins) * grid.step)
            integral = _summed_density(sea, response, water, fine) / split
            doubts |= _unresolved(response.name, summed, integral, grid.step, advice)
    return doubts


def of_sampled_sea(sea: Spectrum, responses: Sequence[Response], water: Water, dt: float) -> Doubts:
    """The doubts about a sea that is sampled every `dt`, however long for."""
    doubts = of_step(sea, dt) | of_height(sea, water)
    return doubts | of_tables(sea, responses, water, dt) | of_current(sea, water, dt)


def of_record(
    sea: Spectrum, responses: Sequence[Response], water: Water, grid: FrequencyGrid
) -> Doubts:
    """Every doubt about a linear, periodic record, in a dict of the caller's own."""
    is_fixed = all(_is_fixed(_response.form_of(response)) for response in responses)
    judge = _remembered_of_record if is_fixed else _of_record
    return dict(judge(sea, tuple(responses), water, grid))


def _is_fixed(form: Form) -> bool:
    """Whether its gains are sure to be the same at the next call, unlike a user's function's."""
    if isinstance(form, Product):
        return all(map(_is_fixed, form.forms))
    if isinstance(form, Term):
        return form.built_in or isinstance(form, Table)
    return all(_is_fixed(term) for _, term in form.summands())


def _of_record(
    sea: Spectrum, responses: tuple[Response, ...], water: Water, grid: FrequencyGrid
) -> Doubts:
    doubts = of_sampled_sea(sea, responses, water, grid.dt)
    # The peak of some of the systems together is that of one of them, or else a matter of chance.
    systems = [each for each in _wave_systems.whole_and_major(sea) if not each.is_partial_sum]
    doubts |= _of_each(systems, functools.partial(_of_duration, grid))
    if all(_of_duration(grid, system.sea) for system in _uncut_systems(sea)):
        return doubts  # The warning of the duration says it all.
    return doubts | of_resolution(sea, responses, water, grid, "use a longer duration")


_remembered_of_record = functools.lru_cache(maxsize=16)(_of_record)


def _of_duration(grid: FrequencyGrid, sea: Spectrum) -> Doubts:
    duration = grid.samples * grid.dt
    if duration >= _FEWEST_PERIODS * sea.tp:
        return {}
    return {
        "duration": f"a record of {duration:g} s is under {_FEWEST_PERIODS} peak periods "
        f"({sea.tp:.3g} s each), so its frequency step of {grid.step:.3g} Hz cannot "
        "resolve the peak and Hm0 will be off"
    }
