"""What may explain an array's records, in the variables that the optimiser adjusts."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import ClassVar, Self, TypeVar

import numpy as np

from wavecore._support.types import Array


@dataclass(frozen=True, eq=False)
class Parameter:
    """How the optimiser treats one variable. Each is equal only to itself."""

    step: float
    """A typical change."""
    low: float = -math.inf
    high: float = math.inf


# These have names, as the search holds them still at times.
DIRECTION = Parameter(10.0)
SECOND_DIRECTION = Parameter(10.0)
CURRENT_SPEED = Parameter(0.05, -0.35, 0.5)


@dataclass(frozen=True)
class Part:
    """One part of a hypothesis. The defaults of its fields are where a search starts."""

    PARAMETERS: ClassVar[tuple[Parameter, ...]]
    """One for each field, in their order."""

    def with_values(self, values: Iterator[float]) -> Self:
        """The part made of the next few values."""
        return type(self)(*(next(values) for _ in self.PARAMETERS))


@dataclass(frozen=True)
class CoherenceLoss(Part):
    """The variables of a sea model's `Coherence`. The drift is over the peak frequency."""

    log_decay: float = math.log(0.02)
    growth: float = 1.0
    log_local: float = math.log(0.01)
    log_drift: float = math.log(0.4)

    PARAMETERS = (
        Parameter(2.0, -14.0, 0.0),
        Parameter(3.0, 0.0, 6.0),
        Parameter(2.0, -14.0, -1.0),
        Parameter(0.7, -4.0, 0.0),
    )


@dataclass(frozen=True)
class Spread(Part):
    """Mitsuyasu's spreading, which both systems share."""

    log_s: float = math.log(30)

    PARAMETERS = (Parameter(2.0, 0.0, 7.0),)


@dataclass(frozen=True)
class Calibration(Part):
    """The variables of the `Instrument` that all the sensors of one unit share."""

    gain: float
    log_stray: float = math.log(0.05)
    gain_slope: float = 0.0
    phase: float = 0.0
    phase_slope: float = 0.0

    PARAMETERS = (
        Parameter(0.3),
        Parameter(2.0, -12.0, 2.0),
        Parameter(0.5, -1.5, 1.5),
        Parameter(0.3, -1.3, 1.3),
        Parameter(0.5, -3.0, 3.0),
    )


@dataclass(frozen=True)
class Current(Part):
    """A current along the first system's direction."""

    speed: float
    """Over the group velocity of the peak."""

    PARAMETERS = (CURRENT_SPEED,)


@dataclass(frozen=True)
class SecondSystem(Part):
    """A second wave system, which takes a share of the measured spectrum."""

    direction: float
    log_odds: float = -1.5
    """The logarithm of its density over the first system's, at the peak."""
    slope: float = 0.0
    """Of those odds against ln(f/fp)."""

    PARAMETERS = (SECOND_DIRECTION, Parameter(2.0, -6.0, 6.0), Parameter(4.0, -15.0, 15.0))

    def share(self, relative_frequency: Array) -> Array:
        """Its share of the density at each f/fp: the logistic function of the odds there."""
        log_odds = self.log_odds + self.slope * np.log(np.maximum(relative_frequency, 1e-3))
        share: Array = 0.5 + 0.5 * np.tanh(log_odds / 2)
        return share


@dataclass(frozen=True)
class Echo(Part):
    """The variables of a `Reflection`, which makes the second system an echo of the first."""

    coherence: float = 0.7
    wall: float = 0.0
    """In peak wavelengths."""
    peak_phase: float = 0.0
    """The echo's phase at the peak, which unlike the wall's own does not move with the wall."""

    PARAMETERS = (Parameter(0.3, 0.0, 0.999), Parameter(0.3), Parameter(0.5))


_SomePart = TypeVar("_SomePart", bound=Part)


@dataclass(frozen=True)
class Hypothesis:
    """One account of the records. A part that is None is not in it."""

    direction: float
    """Towards which the first system travels, in degrees."""
    coherence: CoherenceLoss | None = None
    """None if all the sensors are at one place."""
    spread: Spread | None = None
    calibrations: tuple[Calibration, ...] = ()
    """One for each of the array's `calibrated_units`."""
    current: Current | None = None
    second: SecondSystem | None = None
    echo: Echo | None = None
    as_before: bool = False
    """Whether the systems, their spread, the current and any echo are the earlier fit's."""

    @property
    def directions(self) -> list[float]:
        """That of each system."""
        return [self.direction] if self.second is None else [self.direction, self.second.direction]

    def variables(self) -> list[tuple[Parameter, float]]:
        """Each variable with its value, in the order that `with_values` takes them."""
        variables = [*_variables(self.coherence), *_variables(self.spread)]
        variables.append((DIRECTION, self.direction))
        for part in (*self.calibrations, self.current, self.second, self.echo):
            variables += _variables(part)
        return variables

    def with_values(self, values: Iterable[float]) -> Hypothesis:
        """The hypothesis of the same parts with other values."""
        remaining = iter(values)

        def refilled(part: _SomePart | None) -> _SomePart | None:
            return None if part is None else part.with_values(remaining)

        return Hypothesis(
            coherence=refilled(self.coherence),
            spread=refilled(self.spread),
            direction=next(remaining),
            calibrations=tuple(each.with_values(remaining) for each in self.calibrations),
            current=refilled(self.current),
            second=refilled(self.second),
            echo=refilled(self.echo),
            as_before=self.as_before,
        )


def _variables(part: Part | None) -> list[tuple[Parameter, float]]:
    if part is None:
        return []
    return list(zip(part.PARAMETERS, vars(part).values(), strict=True))
