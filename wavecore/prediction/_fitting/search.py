"""The search for what several sensors show together: directions, a current, and instruments.

The simplest hypothesis is fitted first. Each further part is kept only if it fits clearly better,
since gauges that are a little out of place can be mistaken for any of them.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wavecore._support.types import Array
from wavecore.prediction._fitting.geometry import Line, wrapped
from wavecore.prediction._fitting.hypothesis import (
    CURRENT_SPEED,
    DIRECTION,
    SECOND_DIRECTION,
    CoherenceLoss,
    Current,
    Echo,
    Hypothesis,
    Parameter,
    SecondSystem,
    Spread,
)
from wavecore.prediction._fitting.likelihood import Cost
from wavecore.prediction._setup import ForecastOrder, Given, along_and_across

# Falls in the cost.
_PROMISING = 0.01  # for a part to be worth refining
_BETTER = 0.12  # for a part to be kept
_SPREAD_BETTER = 0.01  # likewise for spread, which is so usual that it needs next to none
_CLEARLY_BETTER = 0.35  # more than gauges that are a few cm out of place could cause
_CHANGED = 0.02  # for a refit to give up the earlier directions; chance alone gives half of it
_ALIKE = 1e-3  # the most by which two seas differ if the sensors cannot tell them apart

# Degrees between the directions that are tried.
_FINE_STEP = 3  # the least, for long-crested waves
_WIDE_STEP = 20  # for spread waves, and for a second system
_BEAM_STEP = 5  # for long-crested waves and an array that is one wavelength across

_DISTINCT_SYSTEMS = 30  # degrees; nearer systems are one that is spread
_NEARLY_ALONG = 20  # degrees off a line of sensors, which shortens it by 6%
_START_SLOPES = (0.0, -4.0, 4.0)  # A second system may be like the first, a swell or a wind sea.
_START_CURRENTS = (-0.2, -0.1, -0.04, 0.04, 0.1, 0.2)  # of the group velocity
_LEAST_CURRENT = 0.02  # of the group velocity; steep waves gain as much by themselves
_ECHO_LENGTHENING = 3  # Segments must be long enough to hold both a wave and its echo.
_WALL_STEP = 0.25  # peak wavelengths between the walls that are tried
_START_ECHO_PHASES = tuple(quarter * math.pi / 2 for quarter in range(4))
# The search compares many hypotheses, so each is optimised only roughly, in a few steps.
_OPTIMISER = {"eps": 1e-5, "ftol": 0.0, "gtol": 0.004, "maxiter": 25, "maxls": 8}


class Candidate(NamedTuple):
    cost: float
    hypothesis: Hypothesis

    def penalised(self, price: float) -> Candidate:
        """With the price of a further part added to its cost."""
        return Candidate(self.cost + price, self.hypothesis)


def _cheapest(candidates: Iterable[Candidate]) -> Candidate:
    return min(candidates, key=lambda candidate: candidate.cost)


def _minimised(cost: Cost, start: Hypothesis, held: Collection[Parameter]) -> Candidate:
    """The nearest minimum of the cost, with some variables held still."""
    from scipy.optimize import minimize

    variables = start.variables()
    values = np.array([value for _, value in variables], float)
    is_free = [parameter not in held for parameter, _ in variables]
    free = [parameter for parameter, _ in variables if parameter not in held]
    if not free:
        return Candidate(cost(start), start)
    # The optimiser works in typical steps, so that all its variables are of one size.
    steps = np.array([parameter.step for parameter in free])
    bounds = [(each.low / each.step, each.high / each.step) for each in free]

    def hypothesis_at(in_steps: Array) -> Hypothesis:
        moved = values.copy()
        moved[is_free] = in_steps * steps
        return start.with_values(moved.tolist())

    def cost_at(in_steps: Array) -> float:
        return cost(hypothesis_at(in_steps))

    found = minimize(cost_at, values[is_free] / steps, bounds=bounds, options=_OPTIMISER)
    return Candidate(float(found.fun), hypothesis_at(found.x))


class Search:
    """The choice among hypotheses. A part that does not help gives a candidate of infinite cost."""

    def __init__(self, cost: Cost, given: Given, order: ForecastOrder) -> None:
        self._cost = cost
        self._given = given
        self._order = order
        self._geometry = cost.array.geometry
        self._fits_direction = self._geometry.shows_direction and given.direction is None

    def best(self) -> Hypothesis:
        """In a refit it is the earlier directions, unless the records show that they changed."""
        earlier = self._cost.array.earlier
        if earlier is None:
            return self._best_afresh()
        coherence = CoherenceLoss() if self._geometry.has_extent else None
        start = Hypothesis(earlier.model.direction, coherence, as_before=True)
        unchanged = self._refined(self._with_first_calibrations(start), held=[DIRECTION])
        if not self._geometry.shows_direction:
            return unchanged.hypothesis
        afresh = self._best_afresh()
        # Directions that were fitted with the targets' records also make up for their placing.
        price = _CLEARLY_BETTER if earlier.keeps_learning else _CHANGED
        if unchanged.cost < self._cost(afresh) + price:
            return unchanged.hypothesis
        return min(self.look_alikes(afresh), key=lambda each: earlier.turn_to(each.directions))

    def look_alikes(self, found: Hypothesis) -> list[Hypothesis]:
        """A hypothesis, and then those of its mirror images that the sensors would read alike."""
        firsts = [found.direction]
        if self._fits_direction:
            firsts += self._geometry.mirror_images(found.direction)
        images = [replace(found, direction=direction) for direction in firsts]
        if found.second is not None:
            seconds = self._geometry.mirror_images(found.second.direction)
            images += [
                replace(image, second=replace(found.second, direction=direction))
                for image in images
                for direction in seconds
            ]
        cost = self._cost(found)
        return [found, *(image for image in images[1:] if abs(self._cost(image) - cost) < _ALIKE)]

    def _best_afresh(self) -> Hypothesis:
        simple = self._simple_candidates()
        cost_to_beat = _cheapest(simple).cost
        candidates = list(simple)
        for candidate in simple:
            candidates += self._elaborations(candidate, cost_to_beat)
        return _cheapest(candidates).hypothesis

    def calibrated_in(self, sea: Hypothesis) -> Hypothesis:
        """The instruments' calibrations, in a sea that the gauges alone have shown."""
        of_sea = [parameter for parameter, _ in sea.variables()]
        return self._refined(self._with_first_calibrations(sea), held=of_sea).hypothesis

    def _simple_candidates(self) -> list[Candidate]:
        """One system that is long-crested, and one that is spread if the array can tell."""
        # A small array tells directions apart only coarsely.
        aperture = self._geometry.apart.max() or 1.0
        beam = _BEAM_STEP * self._cost.array.wavelength / aperture
        step = int(np.clip(beam, _FINE_STEP, _WIDE_STEP / 2))
        long_crested = self._along_line(self._one_system(step, spread=None))
        if not self._geometry.shows_direction:
            return [long_crested]
        price = _SPREAD_BETTER if self._geometry.line is None else _BETTER
        return [long_crested, self._one_system(_WIDE_STEP, Spread()).penalised(price)]

    def _elaborations(self, simple: Candidate, cost_to_beat: float) -> Iterator[Candidate]:
        """A simple candidate with a current, then with a second system, then with an echo."""
        so_far = simple.hypothesis
        fits_current = self._geometry.has_extent and not self._given.current
        if fits_current and simple.cost < cost_to_beat + _CLEARLY_BETTER:
            flowing = self._with_current(so_far).penalised(_BETTER)
            yield flowing
            if flowing.cost < simple.cost:
                so_far = flowing.hypothesis

        if self._geometry.shows_second_system and self._order == 1:
            price = _BETTER if so_far.current is None else 2 * _BETTER
            crossing = self._with_second_system(so_far).penalised(price)
            yield crossing
            if crossing.cost < cost_to_beat and self._geometry.has_extent:
                yield self._as_echo(crossing).penalised(_BETTER)

    def _refined(self, start: Hypothesis, held: Collection[Parameter] = ()) -> Candidate:
        if not self._fits_direction:
            held = [*held, DIRECTION]
        return _minimised(self._cost, start, held)

    def _refined_if_promising(self, starts: list[Hypothesis], simpler: Hypothesis) -> Candidate:
        """The best of some starts, refined, if it already fits better than a simpler hypothesis."""
        start = _cheapest(Candidate(self._cost(each), each) for each in starts)
        if start.cost > self._cost(simpler) - _PROMISING:
            return Candidate(math.inf, start.hypothesis)
        return self._along_line(self._refined(start.hypothesis))

    def _directions(self, step: int) -> list[float]:
        line = self._geometry.line
        if line is None:
            return list(range(0, 360, step))
        # The two sides of a line look alike. Exactly on it, the cost has no slope to follow.
        return [line.direction + angle for angle in np.arange(step / 2, 180, step).tolist()]

    def _with_first_calibrations(self, hypothesis: Hypothesis) -> Hypothesis:
        return replace(hypothesis, calibrations=self._cost.first_calibrations(hypothesis))

    def _one_system(self, step: int, spread: Spread | None) -> Candidate:
        coherence = CoherenceLoss() if self._geometry.has_extent else None
        directions = [self._given.direction or 0.0]
        if self._fits_direction:
            directions = self._directions(step)
        starts = (
            self._with_first_calibrations(Hypothesis(direction, coherence, spread))
            for direction in directions
        )
        return self._refined(min(starts, key=self._cost))

    def _along_line(self, candidate: Candidate) -> Candidate:
        """Waves that nearly follow a line of gauges are taken to follow it, as in a flume."""
        if self._geometry.line is None:
            return candidate
        aligned, held = self._aligned(candidate.hypothesis, self._geometry.line)
        if not held:
            return candidate
        along = self._refined(aligned, held)
        if along.cost < candidate.cost + _CLEARLY_BETTER:
            # It keeps the better cost, which further parts must then beat.
            return Candidate(candidate.cost, along.hypothesis)
        return candidate

    def _aligned(self, hypothesis: Hypothesis, line: Line) -> tuple[Hypothesis, list[Parameter]]:
        """The hypothesis with each system that is nearly along the line on it, and which moved."""
        moved = []
        off_line = line.angle_to(hypothesis.direction)
        if self._fits_direction and abs(off_line) < _NEARLY_ALONG:
            hypothesis = replace(hypothesis, direction=hypothesis.direction - off_line)
            moved.append(DIRECTION)
        second = hypothesis.second
        if second is not None:
            second_off_line = line.angle_to(second.direction)
            if abs(second_off_line) < _NEARLY_ALONG:
                on_line = replace(second, direction=second.direction - second_off_line)
                hypothesis = replace(hypothesis, second=on_line)
                moved.append(SECOND_DIRECTION)
        return hypothesis, moved

    def _with_current(self, still: Hypothesis) -> Candidate:
        starts = [replace(still, current=Current(speed)) for speed in _START_CURRENTS]
        line = self._geometry.line
        if line is not None and self._fits_direction:
            # A current with the waves makes them seem to cross the line at an angle.
            along = line.direction + 180 * round((still.direction - line.direction) / 180)
            starts += [replace(start, direction=along + _FINE_STEP) for start in starts]
        flowing = self._refined_if_promising(starts, still)
        current = flowing.hypothesis.current
        assert current is not None
        return flowing if abs(current.speed) > _LEAST_CURRENT else flowing.penalised(math.inf)

    def _with_second_system(self, single: Hypothesis) -> Candidate:
        step = _WIDE_STEP if single.spread is None else 2 * _WIDE_STEP
        starts = [
            replace(single, second=SecondSystem(direction, slope=slope))
            for direction in (single.direction + 180, *self._directions(step))
            if _are_distinct(direction, single.direction)
            for slope in _START_SLOPES
        ]
        crossing = self._refined_if_promising(starts, single)
        found = crossing.hypothesis
        assert found.second is not None
        if _are_distinct(found.second.direction, found.direction):
            return crossing
        return crossing.penalised(math.inf)

    def _as_echo(self, crossing: Candidate) -> Candidate:
        """The second system as an echo of the first, which only long segments can show.

        Their costs are not on the scale of the usual ones, so only the fall is carried over.
        """
        unrelated = crossing.hypothesis
        assert unrelated.second is not None
        back = unrelated.direction + 180
        is_opposite = abs(wrapped(unrelated.second.direction - back)) <= _NEARLY_ALONG
        if unrelated.spread is not None or not is_opposite:
            return crossing.penalised(math.inf)
        long_cost = Cost(self._cost.measurements, self._cost.array, _ECHO_LENGTHENING)
        opposite = replace(unrelated, second=replace(unrelated.second, direction=back))
        echo = _with_wall(long_cost, opposite)
        fall = long_cost(unrelated) - echo.cost
        return Candidate(crossing.cost - fall, echo.hypothesis)


def _are_distinct(direction: float, other: float) -> bool:
    return abs(wrapped(direction - other)) > _DISTINCT_SYSTEMS


def _with_wall(cost: Cost, opposite: Hypothesis) -> Candidate:
    """Two opposite systems, with the wall that best makes the second an echo of the first."""
    array = cost.array
    along, _ = along_and_across(array.channels, opposite.direction)
    last_sensor = along.max()
    longest_delay = cost.whittle.segment_seconds / _ECHO_LENGTHENING
    reach = longest_delay * array.group_velocity / 2
    walls = np.arange(last_sensor, last_sensor + reach, _WALL_STEP * array.wavelength)
    starts = [
        replace(opposite, echo=Echo(wall=wall, peak_phase=phase))
        for wall in walls / array.wavelength
        for phase in _START_ECHO_PHASES
    ]
    held = (DIRECTION, SECOND_DIRECTION, CURRENT_SPEED)
    return _minimised(cost, min(starts, key=cost), held)
