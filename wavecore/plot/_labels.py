"""Names beside points, placed so that they cover neither each other nor the points."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from wavecore._support.types import Array
from wavecore.plot import _figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.transforms import Bbox

# Sizes are in typographic points.
_POINTS_PER_INCH = 72
_MARKER_RADIUS = 4  # with a margin
_DISTANCES = (7, 16, 28, 42, 60, 85)  # from a marker to its label, nearest first

_BEARINGS = 12  # that are tried at each distance
_NEARLY_SQUARE = 0.3  # A label whose bearing's cosine or sine is under this is centred on its line.


class _Spot(NamedTuple):
    """Where a label might go."""

    distance: float
    """From the marker, in points."""
    anchor: Array
    """The place at that distance, in pixels. It is on the edge of the label."""
    box: Bbox
    """What the label would cover, in pixels."""


def name_points(figure: Figure, panel: Axes, names: Sequence[str], places: Array) -> None:
    """Label the first of the (x, y) `places`. A far label is tied to its marker by a line.

    Call it last, as it needs the final layout.
    """
    from matplotlib.transforms import Bbox

    if not len(names):
        return
    figure.draw_without_rendering()
    pixels_per_point = figure.dpi / _POINTS_PER_INCH
    markers = panel.transData.transform(places)
    taken = [Bbox([marker, marker]).padded(_MARKER_RADIUS * pixels_per_point) for marker in markers]
    for name, place, marker in zip(names, places, markers, strict=False):
        label = panel.annotate(
            _figure.literal(name), place, (0, 0), textcoords="offset points", fontsize=8
        )
        label.set(ha="left", va="bottom", in_layout=False)
        spots = _spots_around(marker, label.get_window_extent().size, pixels_per_point)
        spot = _clearest(spots, taken, panel.bbox, margin=pixels_per_point)
        label.set_position(tuple((spot.box.p0 - marker) / pixels_per_point))
        taken.append(spot.box)
        if spot.distance > _DISTANCES[0]:
            _draw_tie(panel, place, offset=(spot.anchor - marker) / pixels_per_point)


def _spots_around(marker: Array, label_size: Array, pixels_per_point: float) -> Iterator[_Spot]:
    """The spots to try, nearest first."""
    from matplotlib.transforms import Bbox

    for distance in _DISTANCES:
        for step in range(_BEARINGS):
            angle = math.tau * step / _BEARINGS
            bearing = np.array([math.cos(angle), math.sin(angle)])
            anchor = marker + distance * pixels_per_point * bearing
            corner = anchor - label_size * [_share_behind_anchor(part) for part in bearing]
            yield _Spot(distance, anchor, Bbox([corner, corner + label_size]))


def _share_behind_anchor(bearing: float) -> float:
    """How much of a label lies left of its anchor, or below it, so that it faces the marker."""
    if bearing > _NEARLY_SQUARE:
        return 0.0
    if bearing < -_NEARLY_SQUARE:
        return 1.0
    return 0.5


def _clearest(spots: Iterable[_Spot], taken: list[Bbox], frame: Bbox, margin: float) -> _Spot:
    """The first spot that is free and within the frame, or else the one with fewest clashes."""
    first_by_clashes: dict[int, _Spot] = {}
    for spot in spots:
        clashes = spot.box.padded(margin).count_overlaps(taken)
        if not all(frame.contains(*corner) for corner in spot.box.get_points()):
            clashes += 1
        if not clashes:
            return spot
        first_by_clashes.setdefault(clashes, spot)
    return first_by_clashes[min(first_by_clashes)]


def _draw_tie(panel: Axes, place: Array, offset: Array) -> None:
    line = {"arrowstyle": "-", "linewidth": 0.4}
    tie = panel.annotate("", place, tuple(offset), textcoords="offset points", arrowprops=line)
    tie.set_in_layout(False)
