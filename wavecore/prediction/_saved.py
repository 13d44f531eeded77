"""The saved predictor: a zip of NumPy arrays, with its settings as JSON. See docs/formats.md."""

from __future__ import annotations

import json
import zipfile
import zlib
from typing import Any, BinaryIO

import numpy as np

from wavecore._support import files
from wavecore._support.types import PathLike
from wavecore._version import VERSION
from wavecore.prediction import _snapshot
from wavecore.prediction._live import LiveRun
from wavecore.prediction._snapshot import Snapshot
from wavecore.responses import Response, _stored
from wavecore.spectra import Spectrum

_FORMAT = "wavecore-predictor"
_FORMAT_VERSION = 1
_LARGEST = 2**32  # bytes, unpacked
# A user's function is stored as a table, at these frequencies in cycles per sample.
_TABLE_LOWEST = 1e-4
_TABLE_HIGHEST = 0.5
_TABLE_POINTS = 2048
# All that a file with the wrong contents may raise.
_DAMAGE = (
    ValueError,
    KeyError,
    TypeError,
    IndexError,
    AttributeError,
    EOFError,
    RecursionError,
    NotImplementedError,
    zipfile.BadZipFile,
    zlib.error,
)


def write(path: PathLike, live: LiveRun) -> None:
    setup = live.setup
    frequency = np.geomspace(_TABLE_LOWEST, _TABLE_HIGHEST, _TABLE_POINTS) / setup.dt

    def encoded(value: object) -> object:
        if isinstance(value, np.generic):
            return value.item()
        if isinstance(value, Spectrum):
            return value.to_dict()
        if isinstance(value, Response):
            return _stored.encode(value, frequency, setup.water)
        raise TypeError(f"a {type(value).__name__} cannot be saved")

    settings, arrays = _snapshot.taken(live)
    header = {"format": _FORMAT, "version": _FORMAT_VERSION, "wavecore": VERSION}
    text = json.dumps(header | settings, allow_nan=False, default=encoded)
    members: dict[str, Any] = {"settings": np.frombuffer(text.encode(), np.uint8), **arrays}
    with files.replacing(path) as scratch, open(scratch, "wb") as file:
        np.savez(file, **members)


def read(path: PathLike) -> LiveRun:
    """The run that was saved. Whatever is wrong with the file's contents, the error names it."""
    with open(path, "rb") as file:
        try:
            return _restored(file)
        except _DAMAGE as error:
            raise ValueError(f"{path} is not a whole saved predictor: {error}") from None


def _restored(file: BinaryIO) -> LiveRun:
    if sum(member.file_size for member in zipfile.ZipFile(file).infolist()) > _LARGEST:
        raise ValueError(f"it is over the limit of {_LARGEST // 2**30} GiB")
    file.seek(0)
    with np.load(file, allow_pickle=False) as arrays:
        settings = json.loads(arrays["settings"].tobytes())
        if settings["format"] != _FORMAT:
            raise ValueError(f"it is a {settings['format']}")
        if settings["version"] != _FORMAT_VERSION:
            raise ValueError(f"its version {settings['version']} needs a newer wavecore")
        _decode_responses(settings["setup"])
        for fit in settings["fits"].values():
            if fit is not None:
                _decode_spectra(fit["model"])
        return _snapshot.restored(Snapshot(settings, arrays))


def _decode_responses(setup: dict[str, Any]) -> None:
    for name in ("sensors", "targets"):
        setup[name] = [(x, y, _stored.decode(response)) for x, y, response in setup[name]]


def _decode_spectra(model: dict[str, Any]) -> None:
    model["sea"] = Spectrum.from_dict(model["sea"])
    for instrument in model["instruments"]:
        if instrument is not None:
            instrument["recorded"] = Spectrum.from_dict(instrument["recorded"])
