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


def _bodies(paths: list[str], given: dict[str, Any]) -> list[list[wc.responses.Response]]:
    """Each file's responses: one for every mode, unless files and modes are as many."""
    if not paths:
        _options.refuse("is for a --response FILE", *_options.BODY)
    modes: list[Any] = [mode for text in given["mode"] for mode in text.split(",")] or [None]
    options = {name: given[name] for name in _options.BODY[1:]}
    # The options for reading a table belong to the sea's file or the record, if there is one.
    if paths and not any(given.get(name) for name in ("spectrum", "states", "record")):
        _options.refuse("is not for a --response FILE", "dayfirst", "timezone")
        chosen = _options.table_options(given)
        options |= {name: chosen[name] for name in ("columns", "units", "decimal", "sheet")}
    each = [[mode] for mode in modes] if len(modes) == len(paths) else [modes] * len(paths)
    return [
        [wc.io.read_response(path, mode, **options) for mode in its]
        for path, its in zip(paths, each, strict=False)
    ]


def responses(given: dict[str, Any]) -> list[wc.responses.Response]:
    from wavecore._support import checks

    paths, asked = _options.response_files(given), []
    for text in given["response"] or ["elevation"]:
        asked += [text] if text in paths else [name.strip() for name in text.split(",")]
    names = [name for name in asked if name not in paths]
    for name in names:
        checks.choice("--response, if not a file,", name, (*_AT_SURFACE, *_AT_A_LEVEL))
    if set(names).isdisjoint(_AT_A_LEVEL):
        _options.refuse("needs a --response below the surface", "stretching", *["z"] * (not names))
    pairs = _paired(names, _listed("--z", given["z"])) if names else []
    made = [_response(*pair, given.get("stretching")) for pair in pairs]
    # One response at several levels takes as many places in the list.
    more, bodies, found = len(made) - len(names), iter(_bodies(paths, given)), []
    for name in asked:
        count = 0 if name in paths else 1 + more * (name in _AT_A_LEVEL)
        found += next(bodies) if name in paths else made[:count]
        del made[:count]
    return found


def keywords(given: dict[str, Any]) -> dict[str, Any]:
    """`response`, `x` and `y` as the library takes them: one value, or a list of several."""
    wanted: dict[str, list[Any]] = {
        "response": responses(given),
        "x": _listed("--x", given["x"]),
        "y": _listed("--y", given["y"]),
    }
    return {name: values if len(values) > 1 else values[0] for name, values in wanted.items()}


def measures(texts: tuple[str, ...]) -> list[wc.responses.Response]:
    """What sensors read, each a name and perhaps a level, as in pressure@-9."""
    from wavecore._support import checks

    found = []
    for text in (part.strip() for each in texts for part in each.split(",")):
        name, _, level = text.partition("@")
        checks.choice("--measures", name, (*_AT_SURFACE, *_AT_A_LEVEL))
        found.append(_response(name, _options.numbers("--measures", level or "0")[0], None))
    return found
