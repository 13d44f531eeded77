"""One wave system of a Spectrum, and its stored form."""

from __future__ import annotations

import dataclasses
import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.spectra import _shapes, _spreading


@dataclass(frozen=True, eq=False)
class Part:
    """A curve, the band that is kept of it, and where it travels."""

    shape: _shapes.Shape
    spreading: _spreading.Law | None = None
    direction: float = 0.0
    low: float = 0.0
    high: float = math.inf

    def __call__(self, frequency: Array) -> Array:
        density = self.shape(frequency)
        if self.low > 0 or self.high < math.inf:
            density *= (frequency >= self.low) & (frequency <= self.high)
        return density

    @functools.cached_property
    def quadrature(self) -> tuple[Array, Array]:
        return self.shape.quadrature(self.low, self.high)

    def moment(self, order: float) -> float:
        frequency, variance = self.quadrature
        tail = self.shape.tail(order) if self.high == math.inf else 0.0
        if not order:
            return float(variance.sum()) + tail
        keep = (variance > 0) & ((frequency > 0) | (order >= 0))
        return tail if tail == math.inf else float(variance[keep] @ frequency[keep] ** order) + tail

    def relative(self, frequency: Array) -> Array:
        """The frequency as the spreading takes it."""
        measured = isinstance(self.spreading, _spreading.Measured)
        return frequency if measured else frequency / self.shape.peak


# These names and the fields of these classes are a stored format: see docs/formats.md.
_KINDS: dict[str, Any] = {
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
_NAMES = {kind: name for name, kind in _KINDS.items()}


def encode(value: Any) -> Any:
    """A part, or anything in one, as strict JSON."""
    if type(value) in _NAMES:
        fields = {f.name: encode(getattr(value, f.name)) for f in dataclasses.fields(value)}
        return {"kind": _NAMES[type(value)], **fields}
    if isinstance(value, np.ndarray):
        return value.tolist()
    return "inf" if value == math.inf else value


def decode(value: Any) -> Any:
    if isinstance(value, dict):
        fields = {name: decode(item) for name, item in value.items() if name != "kind"}
        return _KINDS[value["kind"]](**fields)
    if isinstance(value, list):
        return checks.array("a stored table", value)
    return None if value is None else float(value)
