"""The Monte Carlo checkpoint: JSON Lines, the settings first and then a line for each batch."""

from __future__ import annotations

import json
import os
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from wavecore._support import files
from wavecore._support.types import Array, PathLike
from wavecore._version import VERSION

_FORMAT = "wavecore-checkpoint"
_FORMAT_VERSION = 1
_LONGEST_LINE = 2**28  # bytes; another kind of file is refused without reading it whole
_ROUNDING = 1e-13  # what another machine may change a derived setting by


def _checksum(first: int, rows: Array) -> int:
    return zlib.crc32(str(first).encode() + rows.astype("<f8").tobytes())


def stored_settings(path: PathLike) -> dict[str, Any] | None:
    """The settings of an existing checkpoint; None if there is none yet."""
    head = _stored_head(path)
    return None if head is None else dict(head["settings"])


def predates_turning_tables(path: PathLike) -> bool:
    """Whether the release that began it joined a response's table by straight lines."""
    head = _stored_head(path)
    return head is not None and "tables" not in head


def _stored_head(path: PathLike) -> dict[str, Any] | None:
    if not os.path.exists(path) or not os.path.getsize(path):
        return None
    with open(path, "rb") as file:
        line = file.readline(_LONGEST_LINE)
    try:
        head = json.loads(line)
        is_ours = head["format"] == _FORMAT
        version = head["version"]
        settings = head["settings"]
    except (ValueError, KeyError, TypeError, RecursionError):
        is_ours = False
    if not is_ours or not isinstance(settings, dict) or not line.endswith(b"\n"):
        raise ValueError(f"{path} exists and is not a wavecore checkpoint; it was left untouched")
    if version != _FORMAT_VERSION:
        raise ValueError(f"{path} has checkpoint version {version}, which needs a newer wavecore")
    return dict(head)


class StoredBatch(NamedTuple):
    first_row: int
    values: Array
    digest: str | None
    """Of the user's functions that made it."""


def _parsed(line: bytes, rows: int, columns: int) -> StoredBatch | None:
    """The batch on a line of a table of this shape; None if the line is torn or damaged."""
    try:
        entry = json.loads(line)
        first_row = entry["first"]
        values = np.array(entry["rows"], np.float64)
        fits = values.shape[1:] == (columns,) and 0 <= first_row <= rows - len(values)
        if fits and entry["crc32"] == _checksum(first_row, values):
            return StoredBatch(first_row, values, entry.get("functions"))
    except (ValueError, KeyError, TypeError):
        pass
    return None


def _start_or_match(path: PathLike, settings: dict[str, Any]) -> None:
    stored = stored_settings(path)
    if stored is None:
        head = {
            "format": _FORMAT,
            "version": _FORMAT_VERSION,
            "wavecore": VERSION,
            "tables": "turning",
        }
        with files.replacing(path) as scratch:
            scratch.write_text(json.dumps({**head, "settings": settings}) + "\n")
        return
    as_stored = json.loads(json.dumps(settings))  # Tuples become lists, for one thing.
    differences = _differences(stored, as_stored)
    if differences:
        raise ValueError(
            f"{path} is the checkpoint of another study ({'; '.join(differences)}); "
            "it was left untouched, so name another file or restore the settings"
        )


def _open_locked(path: PathLike) -> BinaryIO:
    file = open(path, "rb+")  # noqa: SIM115 (the Checkpoint closes it)
    if os.name == "posix":
        import fcntl

        try:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            file.close()
            raise ValueError(f"{path} is in use by another run") from None
    return file


class Checkpoint:
    """An open checkpoint, locked against a second run. Read its batches before adding any."""

    def __init__(self, path: PathLike, settings: dict[str, Any]) -> None:
        self.path = Path(path)
        _start_or_match(path, settings)
        self._file = _open_locked(path)
        self._last_line_is_torn = False

    def batches(self, rows: int, columns: int) -> Iterator[StoredBatch]:
        """Each whole batch that is stored. A torn or damaged line is passed over."""
        self._file.readline()  # the settings
        while line := self._file.readline(_LONGEST_LINE):
            self._last_line_is_torn = not line.endswith(b"\n")
            batch = _parsed(line, rows, columns)
            if batch is not None:
                yield batch

    def append(self, first_row: int, values: Array, digest: str | None) -> None:
        missing = np.isnan(values)
        entry: dict[str, object] = {
            "first": first_row,
            # JSON has no NaN, and null is read back as one.
            "rows": np.where(missing, np.array(None), values).tolist(),
            # NaN has many bit patterns, and the checksum needs the one that is read back.
            "crc32": _checksum(first_row, np.where(missing, np.nan, values)),
        }
        if digest is not None:
            entry["functions"] = digest
        line = json.dumps(entry, separators=(",", ":")).encode() + b"\n"
        if self._last_line_is_torn:
            line = b"\n" + line
        self._last_line_is_torn = True  # until it is known to be whole
        self._file.write(line)
        self._file.flush()
        self._last_line_is_torn = False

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


def _difference(name: str, stored: object, given: object) -> str:
    if isinstance(stored, list) or isinstance(given, list):  # too long to quote
        return f"other {name}"
    return f"{name} was {stored} and is now {given}"


def _differences(stored: dict[str, Any], given: dict[str, Any]) -> list[str]:
    return [
        _difference(name, stored.get(name), given.get(name))
        for name in given | stored
        if not _alike(stored.get(name), given.get(name))
    ]
