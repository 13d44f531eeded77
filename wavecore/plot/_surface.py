"""The sea from above."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array, PathLike
from wavecore.plot import _figure, _movies
from wavecore.synthesis import _frames
from wavecore.synthesis._field import WaveField

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLOUR_RANGE = 3.5  # standard deviations; 1 point in 2,000 lies beyond
_UNEVEN = 0.01  # of a step, which no picture would show
_MOST_STRETCHED = 6  # A longer strip is not drawn to scale.


def _evenly_spaced(name: str, value: ArrayLike) -> Array:
    values = checks.series(name, value, least=2)
    even = np.linspace(values[0], values[-1], values.size)
    if not (step := even[1] - even[0]) > 0 or np.abs(values - even).max() > _UNEVEN * step:
        raise ValueError(f"{name} must ascend in even steps, got {checks.show(value)}")
    return values


def _edges(places: Array) -> tuple[float, float]:
    half = (places[1] - places[0]) / 2
    return places[0] - half, places[-1] + half


def surface(
    field: WaveField,
    t: ArrayLike = 0.0,
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
    *,
    order: int = 1,
    cutoff: float | None = None,
    title: str | None = None,
    path: PathLike | None = None,
    progress: Callable[[int], object] | None = None,
) -> Figure:
    """A map of a field's elevation at the time `t` (s), or an animation through several.

    `x` and `y` (m) are the evenly spaced places along each side, by default about eight
    wavelengths. `order` and `cutoff` are as in `WaveField.elevation`. An animation needs a `path`
    that ends in .gif or .mp4; it is written a frame at a time, calling `progress(1)` after each,
    and the figure returned shows its last.

    Args:
        field: The waves, a `WaveField`.
        t: Times, in s.
        x: Evenly spaced places along x, in m.
        y: Evenly spaced places along y, in m.
        order: 1 for linear waves, or 2 to add the bound waves of second order.
        cutoff: The highest frequency that forms bound waves at order 2, in Hz.
        title: A title above the picture.
        path: The file.
        progress: A function to call with 1 after each frame.

    Returns:
        A matplotlib Figure.

    Examples:
        >>> field = WaveField(frequency=0.1, amplitude=1.0, direction=30)
        >>> surface(field, 5.0).axes[0].get_title()
        't = 5 s'
    """
    checks.instance("field", field, WaveField)
    xs = _frames.usual_places(field) if x is None else _evenly_spaced("x", x)
    ys = _frames.usual_places(field) if y is None else _evenly_spaced("y", y)
    moving = path is not None and Path(path).suffix.lower() in _movies.FORMATS
    times = checks.array("t", t).reshape(-1)
    if moving != (times.size != 1):
        raise ValueError(
            "t must be one time for a picture, or several for a path that ends in .gif or .mp4; "
            f"got {times.size} time(s) and path={checks.show(path)}"
        )
    if path is not None:
        (_movies if moving else _figure).check_path(path)
    step = np.ptp(_evenly_spaced("t", times)) / (times.size - 1) if moving else 1.0
    shape = float(np.ptp(ys) / np.ptp(xs))
    figure, panels = _figure.new("a", 7.6, 1.4 + 5.2 * min(max(shape, 0.3), 1), title)
    panel, moving_part = panels["a"], field.frequency > 0
    reach = min(_COLOUR_RANGE * field.hm0 / 4, field.amplitude[moving_part].sum()) or 1.0
    level = float((field.amplitude * np.cos(field.phase))[~moving_part].sum())
    image = panel.imshow(
        np.zeros((2, 2)),
        cmap="RdBu_r",
        vmin=level - reach,
        vmax=level + reach,
        origin="lower",
        extent=(*_edges(xs), *_edges(ys)),
        aspect="equal" if abs(math.log(shape)) <= math.log(_MOST_STRETCHED) else "auto",
    )
    panel.grid(False)
    panel.set(xlabel="x (m)", ylabel="y (m)")
    figure.colorbar(image, label="Elevation (m)", extend="both")
    digits = max(len(f"{value:.6f}".rstrip("0").partition(".")[2]) for value in (times[0], step))

    def show(time: float) -> None:
        image.set_data(field.elevation(time, xs, ys[:, None], order=order, cutoff=cutoff))
        panel.set_title(f"t = {time:.{digits}f} s")
        if progress is not None:
            progress(1)

    def frames() -> Iterator[Array]:
        from matplotlib.backends.backend_agg import FigureCanvasAgg

        canvas = FigureCanvasAgg(figure)
        for time in times:
            show(time)
            canvas.draw()
            figure.set_layout_engine("none")  # The axes stay where the first frame has them.
            yield np.asarray(canvas.buffer_rgba())

    if path is not None and moving:
        _movies.write(path, frames(), step)
        return figure
    show(times[0])
    return _figure.finish(figure, path)
