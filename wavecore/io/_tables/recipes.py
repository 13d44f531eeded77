"""The recipe of a file that wavecore writes: what it says about itself, as versioned JSON."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from wavecore._support.printable import one_line
from wavecore._version import VERSION
from wavecore.spectra import Spectrum

_FORMAT_VERSION = 1
_COMMENT_PREFIX = "# wavecore: "
_COMMENT_WIDTH = 900  # well inside the line length that Fortran readers allow
_MIXED = "mixed"  # the unit of a record whose probes have different ones
_JSON_STRING = re.compile(r'"(?:[^"\\]|\\.)*"')
# In a JSON string: a mark at which a table may be split, or a first one that starts a formula.
_UNSAFE_CHARACTER = re.compile('[,;| ]|(?<=^")[-=+@]')


def _for_json(value: object) -> object:
    """A value in JSON's own types. Any other becomes text, as do infinity and NaN."""
    if isinstance(value, Spectrum):
        return value.to_dict()
    if isinstance(value, Mapping):
        return {str(name): _for_json(item) for name, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return _for_json(value.tolist())
    if isinstance(value, list | tuple):
        return [_for_json(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return value if value is None or isinstance(value, int | float) else str(value)


def _escaped(string: re.Match[str]) -> str:
    return _UNSAFE_CHARACTER.sub(lambda character: f"\\u{ord(character[0]):04x}", string[0])


def encode(metadata: Mapping[str, Any] | None, **record: object) -> str:
    """ASCII JSON in which no string has a character that could start a new cell or field."""
    recipe = {"version": _FORMAT_VERSION, "wavecore": VERSION, **record, "metadata": metadata or {}}
    return _JSON_STRING.sub(_escaped, json.dumps(_for_json(recipe), separators=(",", ":")))


def decode(text: str) -> dict[str, Any]:
    """What `encode` was given, with the versions; empty if the text is no whole recipe."""
    try:
        recipe: dict[str, Any] = json.loads(text)
        version = recipe["version"]
        dict(recipe["metadata"])  # This raises unless it is a mapping.
    except (ValueError, KeyError, TypeError, RecursionError):
        return {}  # A spreadsheet has rewritten it; the table itself is still good.
    if version != _FORMAT_VERSION:
        raise ValueError(f"it has format version {version}, which needs a newer wavecore")
    return recipe


def as_comments(text: str) -> str:
    """An encoded recipe as the lines for the top of a text file."""
    parts = (text[i : i + _COMMENT_WIDTH] for i in range(0, len(text), _COMMENT_WIDTH))
    return "".join(f"{_COMMENT_PREFIX}{part}\n" for part in parts)


def from_comments(lines: list[str]) -> tuple[dict[str, Any], int]:
    """The recipe at the top of a text file, and how many lines it takes."""
    parts = []
    for line in lines:
        # A spreadsheet may have put the line in quotes.
        if not line.lstrip('"').startswith(_COMMENT_PREFIX):
            break
        parts.append(line.strip()[len(_COMMENT_PREFIX) :])
    return decode("".join(parts)), len(parts)


def as_cell(text: object) -> str:
    """Text on one line that a spreadsheet will not run as a formula."""
    line = one_line(text).strip()
    return "'" + line if line.startswith(("=", "+", "-", "@")) else line


def shared_unit(units: Sequence[str]) -> str:
    return units[0] if len(set(units)) == 1 else _MIXED


def title(name: str, unit: str) -> str:
    """A probe's header. A spreadsheet may split at some marks, whatever the quoting."""
    return as_cell(re.sub('[,;|"]', " ", f"{name} ({unit})"))


class RecordRecipe(NamedTuple):
    """What a recipe says about the record under it."""

    dt: float | None
    unit: str
    """That of all the probes, or "mixed"."""
    names: list[str]
    units: list[str]
    start: str | None
    """The date of the first sample."""
    repeats_first: bool
    """Whether the first sample was written again at the end, as OpenFAST needs."""
    metadata: dict[str, Any]


def of_record(recipe: Mapping[str, Any]) -> RecordRecipe | None:
    """From a decoded recipe; None if that is empty, as it is for other people's files."""
    if not recipe:
        return None
    dt = recipe.get("dt")
    start = recipe.get("start")
    unit = str(recipe.get("unit", "m"))
    names = list(map(str, recipe.get("names") or []))
    return RecordRecipe(
        dt=dt if isinstance(dt, float) else None,
        unit=unit,
        names=names,
        units=list(map(str, recipe.get("units") or [unit] * len(names))),
        start=start if isinstance(start, str) else None,
        repeats_first=bool(recipe.get("repeats_first")),
        metadata=recipe["metadata"],
    )
