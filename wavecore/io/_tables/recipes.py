"""What a written record says about itself, as versioned JSON."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from wavecore._support.printable import one_line
from wavecore._version import VERSION
from wavecore.spectra import Spectrum

_FORMAT_VERSION = 1
_PREFIX = "# wavecore: "
MIXED = "mixed"  # the unit of a record whose probes have different ones
_WIDTH = 900  # well inside the line length that Fortran readers allow


def _plain(value: object) -> object:
    if isinstance(value, Spectrum):
        return value.to_dict()
    if isinstance(value, Mapping):
        return {str(name): _plain(item) for name, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    return value if value is None or isinstance(value, int | float) else str(value)


def encode(metadata: Mapping[str, Any] | None, **record: object) -> str:
    """ASCII JSON in which no string has a character that could start a new cell or field."""
    whole = {"version": _FORMAT_VERSION, "wavecore": VERSION, **record, "metadata": metadata or {}}

    def escape(string: re.Match[str]) -> str:
        return re.sub('[,;| ]|(?<=^")[-=+@]', lambda mark: f"\\u{ord(mark[0]):04x}", string[0])

    return re.sub(r'"(?:[^"\\]|\\.)*"', escape, json.dumps(_plain(whole), separators=(",", ":")))


def decode(text: str) -> dict[str, Any]:
    try:
        whole = json.loads(text)
        version = whole["version"]
        dict(whole["metadata"])
    except (ValueError, KeyError, TypeError, RecursionError):
        return {}  # A spreadsheet has rewritten it; the table itself is still good.
    if version != _FORMAT_VERSION:
        raise ValueError(f"it has format version {version}, which needs a newer wavecore")
    return whole


def as_comments(text: str) -> str:
    return "".join(f"{_PREFIX}{text[i : i + _WIDTH]}\n" for i in range(0, len(text), _WIDTH))


def from_comments(lines: list[str]) -> tuple[dict[str, Any], int]:
    """The metadata at the top of a text file, and how many lines it takes."""
    ours = (i for i, line in enumerate(lines) if not line.lstrip('"').startswith(_PREFIX))
    count = next(ours, len(lines))
    return decode("".join(line.strip()[len(_PREFIX) :] for line in lines[:count])), count


def as_cell(text: object) -> str:
    """Text on one line that a spreadsheet will not run as a formula."""
    line = one_line(text).strip()
    return "'" + line if line.startswith(("=", "+", "-", "@")) else line


def shared_unit(units: Sequence[str]) -> str:
    return units[0] if len(set(units)) == 1 else MIXED


def title(name: str, unit: str) -> str:
    """A probe's header. A spreadsheet may split at some marks, whatever the quoting."""
    return as_cell(re.sub('[,;|"]', " ", f"{name} ({unit})"))


def probes(stored: Mapping[str, Any]) -> list[tuple[str, str]]:
    """The name and the unit of each probe that was written."""
    names = stored.get("names") or []
    units = stored.get("units") or [stored.get("unit", "m")] * len(names)
    return [(str(name), str(unit)) for name, unit in zip(names, units, strict=False)]
