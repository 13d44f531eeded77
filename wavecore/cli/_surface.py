"""wavecore surface"""

from __future__ import annotations

import math
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import wavecore as wc
from wavecore._support import files
from wavecore.cli import _options, _output, _sea

if TYPE_CHECKING:
    from wavecore._support.types import Array

_PICTURES, _MOVIES = (".png", ".svg", ".pdf", ".jpg", ".jpeg"), (".gif", ".mp4")
_DURATION = 20.0  # s, of an animation or a NetCDF file
_MOST_POINTS, _MOST_FRAMES = 2**26, 10**7  # A frame of this many points takes half a gigabyte.


def _places(field: wc.WaveField, given: dict[str, Any]) -> tuple[Array, Array]:
    import numpy as np

    from wavecore._support import checks
    from wavecore.synthesis import _frames

    sides = [_frames.usual_size(field)]
    if given["size"] is not None:
        sides = [checks.positive("--size", v) for v in _options.numbers("--size", given["size"])]
    if len(sides) > 2:
        raise click.UsageError(f"--size takes one or two lengths, got {given['size']!r}")
    dx = max(sides) / _frames.POINTS if given["dx"] is None else given["dx"]
    counts = [side / checks.positive("--dx", dx) for side in (sides[0], sides[-1])]
    if min(counts) < 1.5 or math.prod(counts) > _MOST_POINTS:
        raise ValueError(
            f"--size and --dx give {counts[0]:.0f} by {counts[1]:.0f} points; each side needs at "
            f"least 2, and the limit is {_MOST_POINTS:,} in all"
        )
    return np.arange(round(counts[0])) * dx, np.arange(round(counts[1])) * dx


def _times(given: dict[str, Any]) -> Array:
    import numpy as np

    from wavecore._support import checks

    frames = checks.positive("--duration", given["duration"]) / checks.positive("--dt", given["dt"])
    if not 1.5 <= frames <= _MOST_FRAMES:
        raise ValueError(
            f"--duration and --dt give {frames:.3g} frames; there must be 2 to {_MOST_FRAMES:,}"
        )
    return given["start"] + np.arange(round(frames)) * given["dt"]


def _store(
    path: str, field: wc.WaveField, grid: tuple[Array, ...], recipe: dict[str, Any], bar: Any
) -> None:
    from wavecore.io._formats import netcdf
    from wavecore.io._tables import recipes

    (t, x, y), keywords = grid, recipe["elevation"]

    def frames() -> Iterator[Array]:
        for time in t:
            yield field.elevation(time, x, y[:, None], **keywords)
            bar.update()

    size = t.size * x.size * y.size * (4 if keywords["dtype"] == "float32" else 8)
    with files.replacing(path, size) as scratch:
        netcdf.write_surface(scratch, frames(), t, x, y, keywords["dtype"], recipes.encode(recipe))


@_options.command("surface")
@_sea.options
@click.option("--size", metavar="X[,Y]", help="The sides of the area, in m [8 wavelengths].")
@click.option("--dx", type=float, help="The spacing of the grid, in m [512 points a side].")
@click.option("--start", type=_options.DURATION, default=0.0, help="The first frame's time [0].")
@click.option("--duration", type=_options.DURATION, default=_DURATION, help="Of the frames [20s].")
@click.option("--dt", type=_options.DURATION, default=0.2, help="The time between frames [0.2 s].")
@click.option("--components", type=int, default=4096, help="The number of waves [4096].")
@click.option("--realization", type=int, default=0, help="Which one of this seed [0].")
@_options.draws
@_options.steep
@_options.dtype
@_options.output("Save a picture (.png, .svg, .pdf), an animation (.gif, .mp4) or NetCDF (.nc).")
@_options.results
@_options.reading
def command(output: str | None, plot: str | None, as_json: bool, **given: Any) -> None:
    """Show or store the sea surface over an area.

    \b
    Example:
      wavecore surface --hs 4 --tp 10 --spreading cos2s:10 --seed 1 -o sea.gif
    """
    if output is None:
        output, plot = plot, None
    suffix, known = Path(output or "").suffix.lower(), (*_PICTURES, *_MOVIES, ".nc")
    if output is None or suffix not in known:
        raise click.UsageError(f"--output must end in {', '.join(known)}; got {output or 'none'}")
    if suffix in _PICTURES:
        _options.refuse("is for an animation or NetCDF; --start times a picture", "duration", "dt")
    if suffix != ".nc":
        _options.refuse("is for a .nc file", "dtype")
    _output.begin(inputs=(given["spectrum"],), output=output, plot=plot)
    import numpy as np

    from wavecore._support import checks

    sea, physics = _sea.spectrum(given), _options.physics(given)
    settings = {name: given[name] for name in ("components", "realization")}
    settings |= {"seed": checks.seed(given["seed"]), "amplitudes": given["amplitudes"] or "fixed"}
    if given["depth"] != math.inf:
        settings["depth"] = given["depth"]
    if "current" in physics:
        settings["current"] = physics.pop("current")
    field = wc.WaveField.from_spectrum(sea, **settings)
    x, y = _places(field, given)
    t = np.array([given["start"]]) if suffix in _PICTURES else _times(given)
    title = _sea.title(sea, given)
    with _output.progress_bar(t.size, "frame") as bar:
        if suffix == ".nc":
            recipe = {"method": "field", "spectrum": sea, "settings": settings}
            recipe["elevation"] = physics | {"dtype": given["dtype"]}
            _store(output, field, (t, x, y), recipe, bar)
        else:
            wc.plot.surface(
                field, t, x, y, title=title, path=output, progress=bar.update, **physics
            )
    if plot:
        with _output.drawing():
            wc.plot.surface(field, t[0], x, y, title=title, path=plot, **physics)
    result = {"hm0": field.hm0, "nx": x.size, "ny": y.size, "dx": float(x[1]), "frames": t.size}
    _output.show(result | {"seed": settings["seed"], "output": output}, as_json)
