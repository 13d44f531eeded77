"""The wave systems of a Spectrum as strict JSON. The format is described in docs/formats.md."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable
from typing import Any, TypedDict

import numpy as np

from wavecore._support import checks
from wavecore.spectra import _shapes, _spreading
from wavecore.spectra._part import Part

VERSION = 1

# These names, and the fields of these classes, are the format.
_CLASS_OF_KIND: dict[str, Callable[..., object]] = {
    "part": Part,
    "peak": _shapes.Peak,
    "scott": _shapes.Scott,
    "saturation": _shapes.Saturation,
    "table": _shapes.Table,
    "bands": _shapes.Bands,
    "cos2s": _spreading.Cos2s,
    "mitsuyasu": _spreading.Mitsuyasu,
    "donelan_banner": _spreading.DonelanBanner,
    "measured": _spreading.Measured,
}
_KIND_OF_CLASS = {stored_class: kind for kind, stored_class in _CLASS_OF_KIND.items()}


class StoredSpectrum(TypedDict):
    """What `Spectrum.to_dict` returns."""

    version: int
    name: str
    parameters: dict[str, float | str]
    parts: list[dict[str, object]]


def encode_number(value: float) -> float | str:
    """JSON has no infinity, so that is stored as a word."""
    return "inf" if value == math.inf else value


def encode_object(value: Any) -> dict[str, object]:
    """A wave system, a shape or a spreading, as its kind and its fields."""
    stored: dict[str, object] = {"kind": _KIND_OF_CLASS[type(value)]}
    for field in dataclasses.fields(value):
        stored[field.name] = _encode_field(getattr(value, field.name))
    return stored


def _encode_field(value: Any) -> object:
    if type(value) in _KIND_OF_CLASS:
        return encode_object(value)
    if isinstance(value, np.ndarray):
        return value.tolist()
    return encode_number(value)


def decode(stored: Any) -> Any:
    """The object, array or number that was stored."""
    if isinstance(stored, dict):
        fields = {name: decode(item) for name, item in stored.items() if name != "kind"}
        return _CLASS_OF_KIND[stored["kind"]](**fields)
    if isinstance(stored, list):
        return checks.array("a stored table", stored)
    if stored is None:
        return None
    return float(stored)
