"""How the parametric models take their arguments: checks, and periods in place of Tp."""

from __future__ import annotations

import contextlib
import functools
import math
from collections.abc import Callable, Mapping
from typing import ParamSpec

import numpy as np

from wavecore._support import checks
from wavecore.spectra._spectrum import Spectrum

Arguments = ParamSpec("Arguments")

# The models raise their parameters to high powers, which would overflow beyond these.
_SMALLEST = 1e-12
_LARGEST = 1e12

_SAME_PERIOD = 1e-12  # A period that differs by less than this share differs only by rounding.
_PEAK_RATIOS = np.geomspace(0.4, 5, 80)  # of Tp to Te or Tz, among which a solution is looked for


def positive(name: str, value: object) -> float:
    """A parameter, checked to be positive and of a size that does not overflow."""
    return checks.within(name, checks.positive(name, value), _SMALLEST, _LARGEST)


def require_one_form(model: str, given: Mapping[str, object], *forms: tuple[str, ...]) -> None:
    """Refuse `given` unless those that are not None are one of the alternative sets of names."""
    names = [name for name, value in given.items() if value is not None]
    if any(set(form) == set(names) for form in forms):
        return
    allowed = ", or ".join(" and ".join(form) for form in forms)
    got = ", ".join(f"{name}={given[name]}" for name in names) or "none of them"
    raise ValueError(f"{model} takes {allowed}; got {got}")


def require_period(model: str, tp: float | None) -> None:
    """For a model that cannot do without a period. By here, a `te` or `tz` has become a `tp`."""
    if tp is None:
        require_one_form(model, {}, ("tp",), ("te",), ("tz",))


def solves_for_tp(
    *own_periods: str,
) -> Callable[[Callable[Arguments, Spectrum]], Callable[Arguments, Spectrum]]:
    """Let a model that is written in terms of `tp` take `te` or `tz` in its place.

    The model lists those two among its arguments, but is only ever called without them.
    `own_periods` are any further arguments that set its period, and so cannot be given as well.
    """
    period_names = ("tp", "te", "tz", *own_periods)

    def decorate(model: Callable[Arguments, Spectrum]) -> Callable[Arguments, Spectrum]:
        @functools.wraps(model)
        def with_any_period(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Spectrum:
            if kwargs.get("te") is None and kwargs.get("tz") is None:
                return model(*args, **kwargs)
            periods = {name: kwargs.pop(name, None) for name in period_names}
            require_one_form(model.__name__, periods, *((name,) for name in period_names))
            name = "tz" if periods["te"] is None else "te"
            wanted = positive(name, periods[name])
            return _with_period(functools.partial(model, *args, **kwargs), name, wanted)

        return with_any_period

    return decorate


def _period(sea: Spectrum, name: str) -> float:
    return sea.te if name == "te" else sea.tm02


def _with_period(make: Callable[..., Spectrum], name: str, wanted: float) -> Spectrum:
    """The spectrum `make(tp=...)` whose "te" or "tz", as `name` says, is `wanted`."""
    # Most shapes only stretch with the period, so one trial gives the ratio of the two periods.
    trial = make(tp=wanted)
    stretched_tp = wanted**2 / _period(trial, name)
    with contextlib.suppress(ValueError):
        sea = make(tp=stretched_tp)
        if abs(_period(sea, name) / wanted - 1) < _SAME_PERIOD:
            return sea

    solutions = _search_for_tp(make, name, wanted)
    if len(solutions) == 1:
        return make(tp=solutions[0])
    which = "tp = " + " and ".join(f"{tp:.4g}" for tp in solutions) if solutions else "no tp"
    raise ValueError(f"this model has {name} = {wanted:g} s at {which}; give tp instead")


def _search_for_tp(make: Callable[..., Spectrum], name: str, wanted: float) -> list[float]:
    """Every peak period that gives the wanted period. A model with two peaks may have several."""
    from scipy.optimize import brentq

    def excess(tp: float) -> float:
        try:
            return _period(make(tp=tp), name) - wanted
        except ValueError:  # The model does not reach this period.
            return math.nan

    trials = wanted * _PEAK_RATIOS
    signs = np.sign([excess(tp) for tp in trials])
    sign_changes = np.flatnonzero(signs[1:] * signs[:-1] < 0)
    return [brentq(excess, trials[i], trials[i + 1]) for i in sign_changes]
