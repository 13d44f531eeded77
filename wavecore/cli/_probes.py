"""Where the sensors and targets of `wavecore predict` are, and which probes of a file they are."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import click

from wavecore.cli import _parsing

Position = tuple[float, float]


class Place(NamedTuple):
    column: str
    """The name of its probe in the record; empty if the user gave none."""
    position: Position

    @classmethod
    def parse(cls, flag: str, text: str) -> Place:
        """From [COLUMN=]X[,Y]."""
        column, _, coordinates = text.rpartition("=")
        values = _parsing.numbers(flag, coordinates)
        if len(values) > 2:
            raise click.UsageError(f"{flag} takes X,Y or COLUMN=X,Y, got {text!r}")
        y = values[1] if len(values) == 2 else 0.0
        return cls(column, (values[0], y))


class Layout(NamedTuple):
    sensors: list[Place]
    targets: list[Place]

    @classmethod
    def parse(cls, sensor_texts: Sequence[str], target_texts: Sequence[str]) -> Layout:
        """By default there is one sensor, at the origin, and the target is the first sensor."""
        sensors = [Place.parse("--sensor", text) for text in sensor_texts or ["0,0"]]
        targets = [Place.parse("--target", text) for text in target_texts]
        return cls(sensors, targets or sensors[:1])

    def sensor_positions(self) -> list[Position]:
        return [sensor.position for sensor in self.sensors]

    def target_positions(self) -> list[Position]:
        return [target.position for target in self.targets]

    def named_columns(self) -> list[str]:
        return [place.column for place in self.sensors + self.targets if place.column]


class Probes(NamedTuple):
    """The numbers of a record's probes."""

    of_sensors: list[int]
    of_targets: list[int]


def match(layout: Layout, names: Sequence[str], *, with_targets: bool) -> Probes:
    """Find each place among the probes with these names.

    Places without a name take the remaining probes in order, sensors first. But such a target
    shares the probe of a sensor at its own position.
    """
    for column in layout.named_columns():
        if names.count(column) != 1:
            raise ValueError(f"there is no single probe {column!r}; {_listing(names)}")
    unclaimed = [number for number, name in enumerate(names) if name not in layout.named_columns()]
    if not _counts_agree(layout, len(unclaimed), with_targets):
        raise ValueError(
            f"{len(layout.sensors)} sensor(s) and {len(layout.targets)} target(s) do not match the "
            f"file: {_listing(names)}; name each, as in --sensor COLUMN=0,0 --target COLUMN=200,0"
        )

    def probe_of(place: Place) -> int:
        return names.index(place.column) if place.column else unclaimed.pop(0)

    of_sensors = [probe_of(sensor) for sensor in layout.sensors]
    if not with_targets:
        return Probes(of_sensors, of_targets=[])
    positions = layout.sensor_positions()
    of_targets = []
    for target in layout.targets:
        if not target.column and target.position in positions:
            of_targets.append(of_sensors[positions.index(target.position)])
        else:
            of_targets.append(probe_of(target))
    return Probes(of_sensors, of_targets)


def _counts_agree(layout: Layout, unclaimed: int, with_targets: bool) -> bool:
    """Whether the places without names can share out the unclaimed probes, with no guess."""
    positions = layout.sensor_positions()
    sensors = [each for each in layout.sensors if not each.column]
    targets = [
        each for each in layout.targets if not each.column and each.position not in positions
    ]
    if unclaimed == len(sensors) + len(targets):
        return True
    if with_targets and targets:
        return False
    return not sensors or unclaimed == len(sensors)


def _listing(names: Sequence[str]) -> str:
    return f"the probes are {', '.join(map(repr, names))}"
