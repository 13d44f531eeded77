"""What several sensors show together: directions, current, loss of coherence, and instruments.

The simplest account is fitted first. Each further feature is kept only if it fits clearly better,
since gauges that are a little out of place can be mistaken for any of them.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wavecore import _channels
from wavecore._channels import Channel
from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Water
from wavecore.prediction._likelihood import Likelihood
from wavecore.prediction._model import LEAST_NOISE, Model, Reflection, distances
from wavecore.prediction._setup import Setup
from wavecore.responses import _response
from wavecore.spectra import Spectrum, _queries, mitsuyasu_spreading

Point = dict[str, float]

# One place cannot show how fast real waves lose coherence. Weights that allow for the first figure
# are robust, and the second is about what long-crested seas in a tank lose.
USUAL_DECAY, _EXPECTED_DECAY = 0.0015, 0.0007
# Each parameter's typical step, and its bounds. Decay, local, drift/fp, spread, share and stray are
# logarithms. The current is over the peak's group velocity, and the wall in peak wavelengths.
_RANGES = {
    "direction": (10.0, None, None),
    "second": (10.0, None, None),
    "decay": (2.0, -14.0, 0.0),
    "growth": (3.0, 0.0, 6.0),
    "local": (2.0, -14.0, -1.0),
    "wall": (0.3, None, None),
    "turn": (0.5, None, None),
    "echo": (0.3, 0.0, 0.999),
    "drift": (0.7, -4.0, 0.0),
    "spread": (2.0, 0.0, 7.0),
    "share": (2.0, -6.0, 6.0),
    "slope": (4.0, -15.0, 15.0),
    "current": (0.05, -0.35, 0.5),
    "gain": (0.3, None, None),
    "stray": (2.0, -12.0, 2.0),
    "gain_slope": (0.5, -1.5, 1.5),
    "phase": (0.3, -1.3, 1.3),
    "phase_slope": (0.5, -3.0, 3.0),
}
_START = {"decay": math.log(0.02), "growth": 1.0, "local": math.log(0.01), "drift": math.log(0.4)}
_START_SPREAD, _START_SHARE, _START_STRAY = math.log(30), -1.5, math.log(0.05)
_LONG_STEP, _WIDE_STEP = 3, 20  # degrees between the directions that are tried
_START_CURRENTS = (-0.2, -0.1, -0.04, 0.04, 0.1, 0.2)
_BEAM = 5  # degrees between them for an array one wavelength across
# Of a long-crested array's decay, the part that goes on beyond it. In flume records the rest comes
# from differences between the gauges.
_LASTING = 0.15
_APART = 30  # degrees; nearer systems are one that is spread
# Falls in the cost: for a feature to be worth refining, to be kept, and to be more than gauges that
# are a few cm out of place could cause. Spread is so usual that it needs next to none.
_PROMISING, _BETTER, _CLEARLY_BETTER, _SPREAD_BETTER = 0.01, 0.12, 0.35, 0.01
_ALONG_LINE = 20  # degrees off a line of sensors, which shortens it by 6%
_LEAST_CURRENT = 0.02  # of the group velocity; steep waves gain as much by themselves
_ECHO_STRETCH = 3
_WALL_STEP, _START_ECHO = 0.25, 0.7  # peak wavelengths between the walls tried, and their coherence
_THIN, _ASIDE = 0.01, 0.05  # of an array's length: the width of a line, and a target off it
_SYSTEMS_KEPT = 16


class Known(NamedTuple):
    """What the user has said, and is not to be fitted."""

    direction: float | None
    current: bool


def encloses(channels: Sequence[Channel]) -> bool:
    """Whether the places span an area, and not just a line."""
    places = np.array([channel[:2] for channel in channels])
    sizes = np.linalg.svd(places - places[0], compute_uv=False)
    return sizes.size > 1 and sizes[1] > _THIN * sizes[0]


class Fit:
    def __init__(
        self,
        records: Array,
        channels: Sequence[Channel],
        noise: Array,
        base: Model,
        setup: Setup,
        known: Known,
        stretch: int = 1,
    ) -> None:
        """`stretch` lengthens the segments of the records whose spectra are judged."""
        self.records, self.noise = records, noise
        self.channels, self.base, self.setup, self.known = channels, base, setup, known
        self.apart = distances(channels)
        self.spans = bool(self.apart.any())
        self.kinds = {
            c.response.unit for c, its in zip(channels, base.instruments, strict=True) if its
        }
        directional = any(_response.is_directional(each.response) for each in channels)
        self.turns = len(channels) > 1 and (self.spans or directional)
        self.line = None if directional else self._line()
        self.sizes = records.std(axis=1)
        self.speed = setup.water.group_velocity(1 / base.sea.tp)
        self.wavelength = math.tau / setup.water.wavenumber(1 / base.sea.tp)
        self._systems: dict[tuple[object, ...], Array] = {}
        if self.turns or self.kinds:
            floor = np.maximum(noise, LEAST_NOISE * self.sizes)
            self.likelihood = Likelihood(records, channels, floor, base.sea, setup, stretch)
            self.f = self.likelihood.frequency
            self.k, self.density = (
                setup.water.wavenumber(self.f),
                _queries.density(base.sea, self.f),
            )

    def _line(self) -> float | None:
        """The direction of the line that all the sensors lie on, if they do."""
        if not self.spans or encloses(self.channels):
            return None
        places = np.array([channel[:2] for channel in self.channels])
        _, sizes, axes = np.linalg.svd(places - places[0])
        aside = max(
            abs((np.array(target[:2]) - places[0]) @ axes[1]) for target in self.setup.targets
        )
        if self.known.direction is None and aside > _ASIDE * sizes[0]:
            checks.warn(
                "the sensors lie on one line, so they cannot tell which side of it the waves come "
                "from, and the target is off that line; pass direction="
            )
        return round(math.degrees(math.atan2(axes[0, 1], axes[0, 0])) % 180, 9)

    def _water(self, point: Point) -> Water:
        if "current" not in point:
            return self.setup.water
        speed, angle = point["current"] * self.speed, math.radians(point["direction"])
        return replace(self.setup.water, current=(speed * math.cos(angle), speed * math.sin(angle)))

    def _share(self, point: Point, f: Array) -> Array:
        """Of the second system, at each frequency."""
        odds = point["share"] + point["slope"] * np.log(np.maximum(f * self.base.sea.tp, 1e-3))
        return 0.5 + 0.5 * np.tanh(odds / 2)

    @staticmethod
    def _travelling(sea: Spectrum, point: Point, name: str) -> Spectrum:
        law = mitsuyasu_spreading(math.exp(point["spread"])) if "spread" in point else None
        return sea.spread(law, direction=(point[name] + 180) % 360 - 180)

    def _reading(self, point: Point) -> Model:
        """The model but for its directions."""
        instruments = []
        for channel, instrument in zip(self.channels, self.base.instruments, strict=True):
            if instrument is not None:
                own = {
                    n.partition(":")[0]: v
                    for n, v in point.items()
                    if n.endswith(f":{channel.response.unit}")
                }
                instrument = instrument._replace(**own | {"stray": math.exp(own["stray"])})  # type: ignore[arg-type]
            instruments.append(instrument)
        model = replace(self.base, instruments=tuple(instruments))
        if not self.spans:
            return replace(model, decay=USUAL_DECAY, spare_decay=USUAL_DECAY - _EXPECTED_DECAY)
        # Spread can mimic a loss of coherence among the sensors, but not out at the target.
        local = math.exp(point["local"])
        # Gauges that disagree side by side are in real water, which loses coherence with distance.
        least = USUAL_DECAY if "spread" in point else min(local, USUAL_DECAY)
        decay = max(math.exp(point["decay"]), least)
        spare = 0.0 if "spread" in point else decay - _LASTING * math.exp(point["decay"])
        model = replace(model, local=local, spare_decay=spare)
        return replace(
            model,
            decay=decay,
            decay_growth=point["growth"],
            drift=math.exp(point["drift"]) / self.base.sea.tp,
        )

    def model(self, point: Point, sea: Spectrum) -> tuple[Model, Water]:
        if "second" not in point:
            return replace(
                self._reading(point), sea=self._travelling(sea, point, "direction")
            ), self._water(point)
        f = _queries.quadrature(sea)[0]
        density, share = _queries.density(sea, f), self._share(point, f)
        systems = [
            self._travelling(Spectrum.from_table(f, density * part), point, name)
            for name, part in (("direction", 1 - share), ("second", share))
        ]
        first, second = systems if "wall" in point else sorted(systems, key=lambda each: -each.hm0)
        model = replace(
            self._reading(point), sea=first + second, reflection=self._reflection(point)
        )
        return model, self._water(point)

    def _reflection(self, point: Point) -> Reflection | None:
        """The turn is the echo's phase at the peak, so that it does not move with the wall."""
        if "wall" not in point:
            return None
        phase = point["turn"] + 2 * math.tau * point["wall"]
        return Reflection(point["wall"] * self.wavelength, phase, point["echo"])

    def _system(self, point: Point, name: str) -> Array:
        water = self._water(point)
        key = point[name], point.get("spread"), water.current
        if key not in self._systems:
            if len(self._systems) >= _SYSTEMS_KEPT:
                del self._systems[next(iter(self._systems))]
            sea = self._travelling(self.base.sea, point, name)
            self._systems[key] = _channels.cross_spectra(sea, self.f, self.channels, water)
        self._systems[key] = self._systems.pop(key)
        return self._systems[key]

    def cost(self, point: Point) -> float:
        cross = self._system(point, "direction")
        if "second" in point:
            share = self._share(point, self.f)[:, None, None]
            cross = cross + share * (self._system(point, "second") - cross)
            if (reflection := self._reflection(point)) is not None:
                densities = self.density * np.array([1 - share[:, 0, 0], share[:, 0, 0]])
                way, water = point["direction"], self._water(point)
                cross += reflection.cross_spectra(densities, self.f, way, self.channels, water)
        return self.likelihood(self._reading(point).as_read(cross, self.f, self.k, self.apart))

    def _refined(self, start: Point, held: Iterable[str] = ()) -> tuple[float, Point]:
        from scipy.optimize import minimize

        fixed = self.known.direction is not None or not self.turns
        names = [n for n in start if n not in held and not (fixed and n == "direction")]
        ranges = [_RANGES[name.partition(":")[0]] for name in names]
        steps = np.array([step for step, _, _ in ranges])
        bounds = [tuple(end and end / step for end in ends) for step, *ends in ranges]

        def at(x: Array) -> Point:
            return start | dict(zip(names, (x * steps).tolist(), strict=True))

        x = np.array([start[name] for name in names]) / steps
        options = {"eps": 1e-5, "ftol": 0.0, "gtol": 0.004, "maxiter": 25, "maxls": 8}
        found = minimize(lambda x: self.cost(at(x)), x, bounds=bounds, options=options)
        return float(found.fun), at(found.x)

    def _directions(self, step: int) -> list[float]:
        if self.line is None:
            return list(range(0, 360, step))
        # The two sides of a line look alike. Exactly on it, the cost has no slope to follow.
        return [self.line + angle for angle in np.arange(step / 2, 180, step)]

    def _with_gains(self, point: Point) -> Point:
        """With each kind of instrument's gain taken from the size of what it read."""
        found = dict(point)
        for unit in sorted(self.kinds):
            rows = [i for i, each in enumerate(self.channels) if each.response.unit == unit]
            variance = np.einsum("fpp->p", self._system(point, "direction")).real[rows].sum()
            ratio = np.sum(self.sizes[rows] ** 2) / (variance * (self.f[1] - self.f[0]) + 1e-300)
            found |= {f"gain:{unit}": math.log(ratio) / 2, f"stray:{unit}": _START_STRAY}
            found |= {f"{name}:{unit}": 0.0 for name in ("gain_slope", "phase", "phase_slope")}
        return found

    def _one_system(self, step: int, **more: float) -> tuple[float, Point]:
        start = (_START if self.spans else {}) | more
        given = self.known.direction
        directions = self._directions(step) if self.turns and given is None else [given or 0.0]
        points = (self._with_gains(start | {"direction": each}) for each in directions)
        return self._refined(min(points, key=self.cost))

    def _along_line(self, cost: float, point: Point) -> tuple[float, Point]:
        """Waves that nearly follow a line of gauges are taken to follow it, as in a flume."""
        if self.line is None:
            return cost, point
        names = {"direction", "second"} & set(point) - {
            "direction" * (self.known.direction is not None)
        }
        offs = {name: (point[name] - self.line + 90) % 180 - 90 for name in names}
        moved = {name: point[name] - off for name, off in offs.items() if abs(off) < _ALONG_LINE}
        along = self._refined(point | moved, moved) if moved else (cost, point)
        # It keeps the better cost, which further features must then beat.
        return (cost, along[1]) if along[0] < cost + _CLEARLY_BETTER else (cost, point)

    def _with_second(self, point: Point) -> tuple[float, Point]:
        first, step = point["direction"], _WIDE_STEP * (1 + ("spread" in point))
        starts = [
            point | {"second": direction, "share": _START_SHARE, "slope": slope}
            for direction in (first + 180, *self._directions(step))
            if abs((direction - first + 180) % 360 - 180) > _APART
            for slope in (0.0, -4.0, 4.0)
        ]
        start = min(starts, key=self.cost)
        if self.cost(start) > self.cost(point) - _PROMISING:
            return math.inf, point
        cost, found = self._along_line(*self._refined(start))
        apart = abs((found["second"] - found["direction"] + 180) % 360 - 180) > _APART
        return cost if apart else math.inf, found

    def _as_echo(self, point: Point) -> tuple[float, Point]:
        """How much better the second system fits as an echo, which only long segments can show."""
        back = point["direction"] + 180
        if "spread" in point or abs((point["second"] - back + 180) % 360 - 180) > _ALONG_LINE:
            return 0.0, point
        given = self.records, self.channels, self.noise, self.base, self.setup
        longer = Fit(*given, Known(point["direction"], True), _ECHO_STRETCH)
        cost, walled = longer.with_wall(point | {"second": back})
        return longer.cost(point) - cost, walled

    def with_wall(self, point: Point) -> tuple[float, Point]:
        way = math.radians(point["direction"])
        passed = max(x * math.cos(way) + y * math.sin(way) for x, y, _ in self.channels)
        furthest = self.likelihood.seconds / _ECHO_STRETCH * self.speed / 2
        walls = np.arange(passed, passed + furthest, _WALL_STEP * self.wavelength) / self.wavelength
        point = point | {"echo": _START_ECHO}
        starts = [
            point | {"wall": wall, "turn": i * math.pi / 2} for wall in walls for i in range(4)
        ]
        held = "direction", "second", "current"
        return self._refined(min(starts, key=self.cost), held)

    def _with_current(self, point: Point) -> tuple[float, Point]:
        starts = [point | {"current": speed} for speed in _START_CURRENTS]
        if self.line is not None and self.known.direction is None:
            # A current with the waves makes them seem to cross the line at an angle.
            along = self.line + 180 * round((point["direction"] - self.line) / 180)
            starts += [start | {"direction": along + _LONG_STEP} for start in starts]
        start = min(starts, key=self.cost)
        if self.cost(start) > self.cost(point) - _PROMISING:
            return math.inf, point
        cost, found = self._along_line(*self._refined(start))
        return cost if abs(found["current"]) > _LEAST_CURRENT else math.inf, found

    def given_sea(self, sea: Point) -> Point:
        """The instruments, in a sea that the gauges alone have shown."""
        return self._refined(self._with_gains(sea), sea)[1]

    def best(self) -> Point:
        if not (self.turns or self.kinds):
            return {"direction": self.known.direction or 0.0}
        # A small array tells directions apart only coarsely.
        step = int(
            np.clip(_BEAM * self.wavelength / (self.apart.max() or 1.0), _LONG_STEP, _WIDE_STEP / 2)
        )
        plain = [self._along_line(*self._one_system(step))]
        if self.turns:
            cost, point = self._one_system(_WIDE_STEP, spread=_START_SPREAD)
            plain.append((cost + (_SPREAD_BETTER if self.line is None else _BETTER), point))
        tried, least = list(plain), min(cost for cost, _ in plain)
        for cost, point in plain:
            if self.spans and not self.known.current and cost < least + _CLEARLY_BETTER:
                faster, flowing = self._with_current(point)
                tried.append((faster + _BETTER, flowing))
                point = flowing if faster + _BETTER < cost else point
            if self.turns and self.setup.order == 1:
                both, crossing = self._with_second(point)
                price = _BETTER * (1 + ("current" in point))
                tried.append((both + price, crossing))
                if both + price < least and self.spans:
                    gain, walled = self._as_echo(crossing)
                    tried.append((both + price - gain + _BETTER, walled))
        return min(tried, key=lambda each: each[0])[1]
