"""What every picture shares: its panels, its text, and saving it."""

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
CONFIDENCE_TAIL = 0.025  # the probability on each side of a 95% confidence interval

_DOTS_PER_INCH = 110
_LONGEST_TEXT = 200  # characters; more would not fit across a picture
_ENVELOPE_BLOCKS = 3000  # more than a picture has pixels across
_SHORTEST_BLOCK = 3  # samples; a shorter block is no more than its own lowest and highest


def check_path(path: PathLike) -> None:
    """Refuse, before any work is done, a picture that could not be saved."""
    checks.choice("the picture's suffix", Path(path).suffix.lower(), FORMATS)
    extras.load("matplotlib", "plot")
    files.check_writable(path)


def literal(text: object) -> str:
    """Text that matplotlib draws as it is, never as mathematics."""
    return one_line(text)[:_LONGEST_TEXT].replace("$", r"\$")


def axis_label(quantity: str, unit: str) -> str:
    """A quantity with its unit in brackets, if it has one."""
    return literal(f"{quantity} ({unit})" if unit else quantity)


def new(
    mosaic: str, width: float, height: float, title: str | None
) -> tuple[Figure, dict[str, Axes]]:
    """A figure of this size in inches, and its panels by their letters in `mosaic`.

    A mosaic is matplotlib's: "aab;ccc" is two rows, with a twice as wide as b.
    """
    figure_module = extras.load("matplotlib.figure", "plot")
    figure = figure_module.Figure((width, height), layout="constrained")
    panels = figure.subplot_mosaic(mosaic)
    for panel in panels.values():
        panel.grid(alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
    if title:
        figure.suptitle(literal(title))
    return figure, panels


def finish(figure: Figure, path: PathLike | None) -> Figure:
    """The figure, which is saved too if there is a path."""
    if path is not None:
        check_path(path)
        image_format = Path(path).suffix.removeprefix(".").lower()
        with files.replacing(path) as scratch:
            figure.savefig(scratch, format=image_format, dpi=_DOTS_PER_INCH)
    return figure


def envelope_indices(values: Array) -> Array:
    """The few samples that draw a long series alike: the lowest and highest of each short block."""
    block_size = values.size // _ENVELOPE_BLOCKS
    if block_size < _SHORTEST_BLOCK:
        return np.arange(values.size)
    padding = -values.size % block_size
    blocks = np.pad(values, (0, padding), "edge").reshape(-1, block_size)
    lowest = np.nan_to_num(blocks, nan=np.inf).argmin(axis=1)
    highest = np.nan_to_num(blocks, nan=-np.inf).argmax(axis=1)
    within_block = np.sort(np.column_stack([lowest, highest]))
    block_start = block_size * np.arange(len(blocks))
    indices: Array = within_block + block_start[:, None]
    return indices.ravel()
