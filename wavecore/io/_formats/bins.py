"""The labels of a scatter diagram's bins: a centre, a range, or a range with one end open."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wavecore._support.types import Array

_NUMBER = r"(?:\d+(?:[.,]\d+)?|[.,]\d+)(?:[eE][-+]?\d+)?"
_UNIT = r"\s*(?:m|s|ft|cm)?\s*"
_TO = r"(?:-|–|—|to|;|, |\.\.)"
# Such as "1.5", "1-2 m", "[1, 2)", "<0.5" and "10+".
_BIN = re.compile(
    r"[\[(]?\s*(?P<inequality>[<>≤≥]=?)?\s*"
    rf"(?P<start>{_NUMBER}){_UNIT}"
    rf"(?:{_TO}\s*(?P<end>{_NUMBER}){_UNIT})?"
    r"(?P<plus>\+?)[\])\[]?"
)


class _Bin(NamedTuple):
    centre: float
    """Of a bin that is open at one end, this is its other end."""
    width: float
    open_above: bool
    open_below: bool


def _parse(cell: str) -> _Bin | None:
    label = cell.partition("|")[0]  # Some programs put a bin's own total after a bar.
    match = _BIN.fullmatch(label.strip())
    if match is None:
        return None
    start = float(match["start"].replace(",", "."))
    end = float(match["end"].replace(",", ".")) if match["end"] else start
    sign = match["inequality"] or match["plus"]
    return _Bin(
        centre=(start + end) / 2,
        width=abs(end - start),
        open_above=sign.startswith((">", "≥", "+")),
        open_below=sign.startswith(("<", "≤")),
    )


def is_bin(cell: str) -> bool:
    return _parse(cell) is not None


def is_open(cell: str) -> bool:
    found = _parse(cell)
    return found is not None and (found.open_above or found.open_below)


def centres(cells: Sequence[str]) -> Array:
    """Of the cells that are bins. One that is open at an end is as wide as its neighbour."""
    bins = [each for each in map(_parse, cells) if each is not None]
    middles = np.array([each.centre for each in bins])
    if len(bins) == 1:
        return middles
    for place, each in enumerate(bins):
        neighbour = place - 1 if place else 1
        if each.open_above:
            middles[place] += bins[neighbour].width / 2
        elif each.open_below:  # It can reach no lower than 0.
            middles[place] -= min(bins[neighbour].width, each.centre) / 2
    return middles
