"""What every picture shares."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from wavecore._support import checks, extras, files
from wavecore._support.printable import one_line
from wavecore._support.types import Array, PathLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FORMATS = (".png", ".svg", ".pdf", ".jpg", ".jpeg")


def check_path(path: PathLike) -> None:
    """Refuse, before any work is done, a picture that could not be saved."""
    checks.choice("the picture's suffix", Path(path).suffix.lower(), FORMATS)
    extras.load("matplotlib", "plot")
    files.check_writable(path)


def literal(text: object) -> str:
    """Text that matplotlib draws as it is, never as mathematics."""
    return one_line(text)[:200].replace("$", r"\$")


def new(
    mosaic: str, width: float, height: float, title: str | None
) -> tuple[Figure, dict[str, Axes]]:
    figure = extras.load("matplotlib.figure", "plot").Figure((width, height), layout="constrained")
    panels = figure.subplot_mosaic(mosaic)
    for panel in panels.values():
        panel.grid(alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
    if title:
        figure.suptitle(literal(title))
    return figure, panels


def finish(figure: Figure, path: PathLike | None) -> Figure:
    if path is not None:
        check_path(path)
        with files.replacing(path) as scratch:
            figure.savefig(scratch, format=Path(path).suffix[1:].lower(), dpi=110)
    return figure


def envelope(values: Array, most: int = 3000) -> Array:
    """The indices that draw a long series alike: the lowest and highest of each short block."""
    size = values.size // most
    if size < 3:
        return np.arange(values.size)
    blocks = np.pad(values, (0, -values.size % size), "edge").reshape(-1, size)
    lowest = np.nan_to_num(blocks, nan=np.inf).argmin(axis=1)
    picks = np.sort(np.c_[lowest, np.nan_to_num(blocks, nan=-np.inf).argmax(axis=1)])
    return (picks + size * np.arange(len(blocks))[:, None]).ravel()
