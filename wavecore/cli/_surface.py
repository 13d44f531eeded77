"""wavecore surface"""

from __future__ import annotations

import math
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, NotRequired, TypedDict

import click

import wavecore as wc
from wavecore.cli import _output, _parsing, _printing, _saving
from wavecore.cli._command import command, group, option, refuse
from wavecore.cli._parsing import DURATION
from wavecore.cli._shared.files import ReadingOptions, ResultOptions, output_option
from wavecore.cli._shared.sea import SeaOptions
from wavecore.cli._shared.synthesis import (
    DTYPE,
    REALIZATION,
    DrawOptions,
    PhysicsOptions,
    Precision,
)

if TYPE_CHECKING:
    from wavecore._support.types import Amplitudes, Array

_PICTURES = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
_SUFFIXES = (*_PICTURES, ".gif", ".mp4", ".nc")
_MOST_POINTS = 2**26  # A frame of this many points takes half a gigabyte.
_MOST_FRAMES = 10**7  # More would be a slip in --duration or --dt.
_ROUNDS_TO_TWO = 1.5  # An axis needs two points or two frames.


class GridOptions(NamedTuple):
    """The places and the times at which the surface is wanted."""

    size: str | None = option(
        "--size", metavar="X[,Y]", help="The sides of the area, in m [8 wavelengths]."
    )
    dx: float | None = option(
        "--dx", type=float, help="The spacing of the grid, in m [512 points a side]."
    )
    start: float = option("--start", type=DURATION, default=0.0, help="The first frame's time [0].")
    duration: float = option("--duration", type=DURATION, default=20.0, help="Of the frames [20s].")
    dt: float = option("--dt", type=DURATION, default=0.2, help="The time between frames [0.2 s].")

    def sides(self, field: wc.WaveField) -> tuple[float, float]:
        """The lengths along x and y, in m."""
        from wavecore._support import checks
        from wavecore.synthesis import _frames

        usual = _frames.usual_size(field)
        given = [usual] if self.size is None else _parsing.numbers("--size", self.size)
        lengths = [checks.positive("--size", length) for length in given]
        if len(lengths) > 2:
            raise click.UsageError(f"--size takes one or two lengths, got {self.size!r}")
        return lengths[0], lengths[-1]

    def places(self, field: wc.WaveField) -> tuple[Array, Array]:
        """The grid's x and y, in m."""
        import numpy as np

        from wavecore._support import checks
        from wavecore.synthesis import _frames

        along_x, along_y = self.sides(field)
        usual_dx = max(along_x, along_y) / _frames.POINTS
        dx = checks.positive("--dx", usual_dx if self.dx is None else self.dx)
        nx = along_x / dx
        ny = along_y / dx
        if min(nx, ny) < _ROUNDS_TO_TWO or nx * ny > _MOST_POINTS:
            raise ValueError(
                f"--size and --dx give {nx:.0f} by {ny:.0f} points; each side needs at "
                f"least 2, and the limit is {_MOST_POINTS:,} in all"
            )
        return np.arange(round(nx)) * dx, np.arange(round(ny)) * dx

    def times(self, *, still: bool) -> Array:
        """The times of the frames in s, of which a `still` picture has one."""
        import numpy as np

        from wavecore._support import checks

        if still:
            return np.array([self.start])
        frames = checks.positive("--duration", self.duration) / checks.positive("--dt", self.dt)
        if not _ROUNDS_TO_TWO <= frames <= _MOST_FRAMES:
            raise ValueError(
                f"--duration and --dt give {frames:.3g} frames; there must be 2 to {_MOST_FRAMES:,}"
            )
        return self.start + np.arange(round(frames)) * self.dt


class SurfaceOptions(NamedTuple):
    sea: SeaOptions = group(SeaOptions)
    grid: GridOptions = group(GridOptions)
    components: int = option(
        "--components", type=int, default=4096, help="The number of waves [4096]."
    )
    realization: int = REALIZATION
    draws: DrawOptions = group(DrawOptions)
    physics: PhysicsOptions = group(PhysicsOptions)
    dtype: Precision = DTYPE
    output: str | None = output_option(
        "Save a picture (.png, .svg, .pdf), an animation (.gif, .mp4) or NetCDF (.nc)."
    )
    results: ResultOptions = group(ResultOptions)
    reading: ReadingOptions = group(ReadingOptions)


class _FieldSettings(TypedDict):
    """The keywords of `WaveField.from_spectrum`, which a NetCDF file keeps in its recipe."""

    components: int
    realization: int
    seed: int
    amplitudes: Amplitudes
    depth: NotRequired[float]
    current: NotRequired[list[float]]


@command("surface", SurfaceOptions)
def surface(options: SurfaceOptions) -> None:
    """Show or store the sea surface over an area.

    \b
    Example:
      wavecore surface --hs 4 --tp 10 --spreading cos2s:10 --seed 1 -o sea.gif
    """
    output, plot = _output_and_plot(options)
    suffix = Path(output).suffix.lower()
    if suffix in _PICTURES:
        refuse("is for an animation or NetCDF; --start times a picture", "--duration", "--dt")
    if suffix != ".nc":
        refuse("is for a .nc file", "--dtype")
    _saving.begin(inputs=[options.sea.file], output=output, plot=plot)

    sea = options.sea.spectrum(options.reading)
    settings = _field_settings(options)
    field = wc.WaveField.from_spectrum(sea, **settings)
    x, y = options.grid.places(field)
    t = options.grid.times(still=suffix in _PICTURES)
    order = options.physics.order_keywords()
    title = options.sea.title(sea)

    with _output.progress_bar(t.size, "frame") as bar:
        if suffix == ".nc":
            dtype = options.dtype
            recipe = {
                "method": "field",
                "spectrum": sea,
                "settings": settings,
                "elevation": {**order, "dtype": dtype},
            }
            wc.io.write_surface(
                output, field, t, x, y, dtype=dtype, metadata=recipe, progress=bar.update, **order
            )
        else:
            wc.plot.surface(field, t, x, y, title=title, path=output, progress=bar.update, **order)
    if plot:
        with _saving.drawing():
            wc.plot.surface(field, t[0], x, y, title=title, path=plot, **order)
    results = {
        "hm0": field.hm0,
        "nx": x.size,
        "ny": y.size,
        "dx": float(x[1]),
        "frames": t.size,
        "seed": settings["seed"],
        "output": output,
    }
    _printing.show(results, options.results.as_json)


def _output_and_plot(options: SurfaceOptions) -> tuple[str, str | None]:
    """The main file, and any picture beside it. A --plot by itself is the main file."""
    output = options.output
    plot = options.results.plot
    if output is None:
        output = plot
        plot = None
    if output is None or Path(output).suffix.lower() not in _SUFFIXES:
        raise click.UsageError(
            f"--output must end in {', '.join(_SUFFIXES)}; got {output or 'none'}"
        )
    return output, plot


def _field_settings(options: SurfaceOptions) -> _FieldSettings:
    from wavecore._support import checks

    current = options.physics.current_keywords()
    settings: _FieldSettings = {
        "components": options.components,
        "realization": options.realization,
        "seed": checks.seed(options.draws.seed),
        "amplitudes": options.draws.amplitudes or "fixed",
    }
    if options.sea.depth != math.inf:
        settings["depth"] = options.sea.depth
    return {**settings, **current}
