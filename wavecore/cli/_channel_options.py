"""The responses and the points that --response, --z, --x and --y ask for."""

from __future__ import annotations

from typing import Any

import click

import wavecore as wc
from wavecore.cli import _options

_AT_SURFACE = ("elevation", "slope-x", "slope-y")
_AT_A_LEVEL = (
    "pressure",
    *(f"{kind}-{axis}" for kind in ("velocity", "acceleration") for axis in "xyz"),
)


def _listed(option: str, texts: tuple[str, ...]) -> list[float]:
    """The numbers of an option that may be repeated, or given with commas."""
    return [number for text in texts or ["0"] for number in _options.numbers(option, text)]


def _response(name: str, z: float, stretching: str | None) -> wc.responses.Response:
    kind, _, axis = name.partition("-")
    make = getattr(wc.responses, kind)
    if name in _AT_A_LEVEL:
        level = {"z": z, "stretching": stretching}
        return make(axis, **level) if axis else make(**level)
    if z:
        raise click.UsageError(f"--z {z:g} needs a --response below the surface, not {name}")
    return make(axis) if axis else make()


def _paired(names: list[str], levels: list[float]) -> list[tuple[str, float]]:
    """Each response with its level."""
    submerged = sum(name in _AT_A_LEVEL for name in names)
    if len(levels) == len(names):
        return list(zip(names, levels, strict=True))
    if len(levels) == 1:
        return [(n, 0.0 if submerged and n in _AT_SURFACE else levels[0]) for n in names]
    if submerged == 1:
        return [(name, z) for name in names for z in (levels if name in _AT_A_LEVEL else [0.0])]
    if len(levels) != submerged:
        raise click.UsageError(
            f"--z has {len(levels)} levels for {submerged} response(s) that take one; give one "
            "for all, or one for each"
        )
    each = iter(levels)
    return [(name, next(each) if name in _AT_A_LEVEL else 0.0) for name in names]


def keywords(given: dict[str, Any]) -> dict[str, Any]:
    """`response`, `x` and `y` as the library takes them: one value, or a list of several."""
    from wavecore._support import checks

    names = [
        name.strip() for text in given["response"] or ["elevation"] for name in text.split(",")
    ]
    for name in names:
        checks.choice("--response", name, (*_AT_SURFACE, *_AT_A_LEVEL))
    if set(names).isdisjoint(_AT_A_LEVEL):
        _options.refuse("needs a --response below the surface", "stretching")
    wanted: dict[str, list[Any]] = {
        "response": [
            _response(*pair, given["stretching"])
            for pair in _paired(names, _listed("--z", given["z"]))
        ],
        "x": _listed("--x", given["x"]),
        "y": _listed("--y", given["y"]),
    }
    return {name: values if len(values) > 1 else values[0] for name, values in wanted.items()}
