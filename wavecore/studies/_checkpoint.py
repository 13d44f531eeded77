"""The Monte Carlo checkpoint: JSON Lines, the settings first and then a line for each batch."""

from __future__ import annotations

import json
import os
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from wavecore._support import files
from wavecore._support.types import Array, PathLike
from wavecore._version import VERSION

_FORMAT, _FORMAT_VERSION = "wavecore-checkpoint", 1
_LONGEST_LINE = 2**28
_ROUNDING = 1e-13  # what another machine may change a derived setting by


def _checksum(first: int, rows: Array) -> int:
    return zlib.crc32(str(first).encode() + rows.astype("<f8").tobytes())


def stored_settings(path: PathLike) -> dict[str, Any] | None:
    """The settings of an existing checkpoint; None if there is none yet."""
    if not os.path.exists(path) or not os.path.getsize(path):
        return None
    with open(path, "rb") as file:
        line = file.readline(_LONGEST_LINE)
    try:
        head = json.loads(line)
        known, version, settings = head["format"] == _FORMAT, head["version"], head["settings"]
    except (ValueError, KeyError, TypeError, RecursionError):
        known = False
    if not known or not isinstance(settings, dict) or not line.endswith(b"\n"):
        raise ValueError(f"{path} exists and is not a wavecore checkpoint; it was left untouched")
    if version != _FORMAT_VERSION:
        raise ValueError(f"{path} has checkpoint version {version}, which needs a newer wavecore")
    return settings


class Checkpoint:
    """An open checkpoint, locked against a second run."""

    def __init__(self, path: PathLike, settings: dict[str, Any]) -> None:
        self.path = Path(path)
        self._mend = b""  # what ends a torn last line
        settings = json.loads(json.dumps(settings))
        stored = stored_settings(path)
        if stored is None:
            head = {"format": _FORMAT, "version": _FORMAT_VERSION, "wavecore": VERSION}
            with files.replacing(path) as scratch:
                scratch.write_text(json.dumps({**head, "settings": settings}) + "\n")
        elif differences := _differences(stored, settings):
            raise ValueError(
                f"{path} is the checkpoint of another study ({'; '.join(differences)}); "
                "it was left untouched, so name another file or restore the settings"
            )
        self._file = open(path, "rb+")  # noqa: SIM115
        if os.name == "posix":
            import fcntl

            try:
                fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except (BlockingIOError, PermissionError):
                self._file.close()
                raise ValueError(f"{path} is in use by another run") from None

    def batches(self, rows: int, columns: int) -> Iterator[tuple[int, Array, str | None]]:
        """Each whole batch that is stored, and the digest of the functions that made it.

        A torn or damaged line is passed over.
        """
        line = self._file.readline()
        while text := self._file.readline(_LONGEST_LINE):
            line = text
            try:
                entry = json.loads(text)
                first, values = entry["first"], np.array(entry["rows"], np.float64)
                fits = values.shape[1:] == (columns,) and 0 <= first <= rows - len(values)
                if fits and entry["crc32"] == _checksum(first, values):
                    yield first, values, entry.get("functions")
            except (ValueError, KeyError, TypeError):
                continue
        self._mend = b"" if line.endswith(b"\n") else b"\n"

    def append(self, first: int, values: Array, functions: str | None) -> None:
        values = np.where(np.isnan(values), np.nan, values)  # One bit pattern, for the checksum.
        rows = np.where(np.isnan(values), None, values).tolist()  # type: ignore[call-overload]
        entry: dict[str, object] = {"first": first, "rows": rows, "crc32": _checksum(first, values)}
        if functions is not None:
            entry["functions"] = functions
        self._file.write(self._mend + json.dumps(entry, separators=(",", ":")).encode() + b"\n")
        self._file.flush()
        self._mend = b""

    def close(self) -> None:
        self._file.close()


def _alike(a: object, b: object) -> bool:
    """Equal, but for the rounding that another machine may give a derived number."""
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys() and all(_alike(a[key], b[key]) for key in a)
    if isinstance(a, list) and isinstance(b, list):
        return len(a) == len(b) and all(map(_alike, a, b))
    if isinstance(a, float) and isinstance(b, float):
        return abs(a - b) <= _ROUNDING * abs(a)
    return a == b


def _differences(stored: dict[str, Any], given: dict[str, Any]) -> list[str]:
    return [
        f"other {name}"
        if isinstance(stored.get(name), list) or isinstance(given.get(name), list)
        else f"{name} was {stored.get(name)} and is now {given.get(name)}"
        for name in given | stored
        if not _alike(stored.get(name), given.get(name))
    ]
