"""Names beside points, placed so that they cover neither each other nor the points."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from wavecore._support.types import Array
from wavecore.plot import _figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_MARKER = 4  # a point's radius with a margin, in typographic points as all sizes here are
_RINGS = (7, 16, 28, 42, 60, 85)  # the distances to try, nearest first
_BEARINGS = 12
_SIDE = 0.3  # A label whose bearing's cosine or sine is under this is centred on its line.


def name_points(figure: Figure, panel: Axes, names: Sequence[str], places: Array) -> None:
    """Call it last, as it needs the final layout. A far name is tied to its point by a line."""
    from matplotlib.transforms import Bbox

    if not len(names):
        return
    figure.draw_without_rendering()
    scale, centres = figure.dpi / 72, panel.transData.transform(places)
    taken = [Bbox([centre, centre]).padded(_MARKER * scale) for centre in centres]
    angles = [math.tau * step / _BEARINGS for step in range(_BEARINGS)]
    spots = [(ring, math.cos(angle), math.sin(angle)) for ring in _RINGS for angle in angles]
    for name, place, centre in zip(names, places, centres, strict=False):
        label = panel.annotate(
            _figure.literal(name), place, (0, 0), textcoords="offset points", fontsize=8
        )
        label.set(ha="left", va="bottom", in_layout=False)
        size, tried = label.get_window_extent().size, []
        for ring, *along in spots:
            shift = [0 if part > _SIDE else -1 if part < -_SIDE else -0.5 for part in along]
            tip = centre + [ring * scale * part for part in along]
            box = Bbox([tip + size * shift, tip + size * shift + size])
            outside = not all(panel.bbox.contains(*corner) for corner in box.get_points())
            clashes = box.padded(scale).count_overlaps(taken) + outside
            tried.append((clashes, ring, tip, box))
            if not clashes:
                break
        _, ring, tip, box = min(tried, key=lambda spot: spot[0])
        label.set_position(tuple((box.p0 - centre) / scale))
        taken.append(box)
        if ring > _RINGS[0]:
            end, line = tuple((tip - centre) / scale), {"arrowstyle": "-", "linewidth": 0.4}
            tie = panel.annotate("", place, end, textcoords="offset points", arrowprops=line)
            tie.set_in_layout(False)
