"""The sea from above, as a map or an animation."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array, PathLike, SeaOrder
from wavecore.plot import _figure, _movies
from wavecore.synthesis import _frames
from wavecore.synthesis._field import WaveField

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from matplotlib.image import AxesImage

_COLOUR_RANGE = 3.5  # standard deviations; 1 point in 2,000 lies beyond
_UNEVEN = 0.01  # of a step, which no picture would show
_MOST_ELONGATED = 6  # A longer strip is not drawn to scale.


def surface(
    field: WaveField,
    t: ArrayLike = 0.0,
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
    *,
    order: SeaOrder = 1,
    cutoff: float | None = None,
    title: str | None = None,
    path: PathLike | None = None,
    progress: Callable[[int], object] | None = None,
) -> Figure:
    """A map of a field's elevation at one time, or an animation through several.

    Args:
        field: The waves, a `WaveField`.
        t: The time in s, or evenly spaced times for an animation.
        x: Evenly spaced places along x, in m. By default they span about eight wavelengths.
        y: The same along y.
        order: 1 for linear waves, or 2 to add the bound waves, as in `WaveField.elevation`.
        cutoff: The highest frequency that forms bound waves at order 2, in Hz.
        title: A title above the picture.
        path: A .png, .svg or .pdf file to save a map to. An animation needs one that ends in .gif
            or .mp4, and is written to it a frame at a time.
        progress: A function to call with 1 after each frame.

    Returns:
        A matplotlib Figure. That of an animation shows its last frame.

    Examples:
        >>> field = WaveField(frequency=0.1, amplitude=1.0, direction=30)
        >>> surface(field, 5.0).axes[0].get_title()
        't = 5 s'
    """
    checks.instance("field", field, WaveField)
    xs = _frames.usual_places(field) if x is None else _evenly_spaced("x", x)
    ys = _frames.usual_places(field) if y is None else _evenly_spaced("y", y)
    times = checks.array("t", t).reshape(-1)
    _check_path_suits(times, path)
    is_animation = times.size != 1
    step = _time_step(times) if is_animation else 1.0
    decimals = max(_decimals(times[0]), _decimals(step))
    figure, image = _empty_map(field, xs, ys, title)

    def show(time: float) -> None:
        image.set_data(field.elevation(time, xs, ys[:, None], order=order, cutoff=cutoff))
        image.axes.set_title(f"t = {time:.{decimals}f} s")
        if progress is not None:
            progress(1)

    if is_animation and path is not None:
        _movies.write(path, _rendered_frames(figure, times, show), step)
        return figure
    show(times[0])
    return _figure.finish(figure, path)


def _evenly_spaced(name: str, value: ArrayLike) -> Array:
    values = checks.series(name, value, least=2)
    even = np.linspace(values[0], values[-1], values.size)
    step = even[1] - even[0]
    if not step > 0 or np.abs(values - even).max() > _UNEVEN * step:
        raise ValueError(f"{name} must ascend in even steps, got {checks.show(value)}")
    return values


def _check_path_suits(times: Array, path: PathLike | None) -> None:
    is_movie = path is not None and _movies.is_movie(path)
    if is_movie != (times.size != 1):
        raise ValueError(
            "t must be one time for a picture, or several for a path that ends in .gif or .mp4; "
            f"got {times.size} time(s) and path={checks.show(path)}"
        )
    if path is None:
        return
    if is_movie:
        _movies.check_path(path)
    else:
        _figure.check_path(path)


def _time_step(times: Array) -> float:
    return float(np.ptp(_evenly_spaced("t", times))) / (times.size - 1)


def _decimals(value: float) -> int:
    """How many decimal places show the value exactly, up to six."""
    _, _, fraction = f"{value:.6f}".partition(".")
    return len(fraction.rstrip("0"))


def _empty_map(
    field: WaveField, xs: Array, ys: Array, title: str | None
) -> tuple[Figure, AxesImage]:
    """The axes and the colour bar, with an image to put each frame's elevation in."""
    height_over_width = float(np.ptp(ys) / np.ptp(xs))
    height = 1.4 + 5.2 * min(max(height_over_width, 0.3), 1)
    figure, panels = _figure.new("a", width=7.6, height=height, title=title)
    panel = panels["a"]
    to_scale = abs(math.log(height_over_width)) <= math.log(_MOST_ELONGATED)
    lowest, highest = _colour_range(field)
    image = panel.imshow(
        np.zeros((2, 2)),
        cmap="RdBu_r",
        vmin=lowest,
        vmax=highest,
        origin="lower",
        extent=(*_outer_edges(xs), *_outer_edges(ys)),
        aspect="equal" if to_scale else "auto",
    )
    panel.grid(False)
    panel.set(xlabel="x (m)", ylabel="y (m)")
    figure.colorbar(image, label="Elevation (m)", extend="both")
    return figure, image


def _colour_range(field: WaveField) -> tuple[float, float]:
    """The elevations at the ends of the colour bar, which is centred on the mean level."""
    is_wave = field.frequency > 0
    mean_level = float((field.amplitude * np.cos(field.phase))[~is_wave].sum())
    highest_possible = field.amplitude[is_wave].sum()
    reach = min(_COLOUR_RANGE * field.hm0 / 4, highest_possible)
    if not reach:  # Still water needs a range too.
        reach = 1.0
    return mean_level - reach, mean_level + reach


def _outer_edges(centres: Array) -> tuple[float, float]:
    half_step = (centres[1] - centres[0]) / 2
    return centres[0] - half_step, centres[-1] + half_step


def _rendered_frames(
    figure: Figure, times: Array, show: Callable[[float], None]
) -> Iterator[Array]:
    """The figure's RGBA pixels after `show` has drawn each time."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    canvas = FigureCanvasAgg(figure)
    for time in times:
        show(time)
        canvas.draw()
        figure.set_layout_engine("none")  # The axes stay where the first frame has them.
        yield np.asarray(canvas.buffer_rgba())
