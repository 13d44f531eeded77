"""Responses as JSON data. The names here are part of the predictor's stored format."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np

from wavecore._support.types import Array
from wavecore.dispersion._water import Water, Waves
from wavecore.responses import _forms, _response, _tables
from wavecore.responses._response import Response

_KINDS: dict[str, Any] = {
    "elevation": _forms.Elevation,
    "slope": _forms.Slope,
    "velocity": _forms.Velocity,
    "acceleration": _forms.Acceleration,
    "pressure": _forms.Pressure,
    "scaled": _forms.Scaled,
    "sum": _forms.Sum,
    "product": _forms.Product,
    "frequency_table": _tables.FrequencyTable,
    "heading_table": _tables.HeadingTable,
}
_NAMES = {kind: name for name, kind in _KINDS.items()}
_HEADINGS = np.arange(-180.0, 181.0, 5.0)
_THINNING = 4  # of the frequencies, in a table that also has headings


def _sampled(form: _forms.Form, frequency: Array, water: Water) -> _forms.Form:
    """A user's function cannot be stored, so its values are."""
    if not form.directional:
        return _tables.FrequencyTable(frequency, np.array(form.gain(Waves(frequency, 0.0, water))))
    frequency = frequency[::-_THINNING][::-1]
    values = np.array(form.gain(Waves(frequency[:, None], _HEADINGS, water)))
    return _tables.HeadingTable(frequency, _HEADINGS, values)


def encode(response: Response, frequency: Array, water: Water) -> dict[str, Any]:
    def plain(value: Any) -> Any:
        if isinstance(value, _forms.Form):
            value = value if type(value) in _NAMES else _sampled(value, frequency, water)
            fields = {f.name: plain(getattr(value, f.name)) for f in dataclasses.fields(value)}
            return {"kind": _NAMES[type(value)], **fields}
        if isinstance(value, np.ndarray | complex):
            value = np.asarray(value)
            imaginary = {"imag": np.imag(value).tolist()} if np.iscomplexobj(value) else {}
            return {"real": np.real(value).tolist(), **imaginary}
        return [plain(item) for item in value] if isinstance(value, tuple) else value

    return {
        "name": response.name,
        "unit": response.unit,
        "form": plain(_response.form_of(response)),
    }


def _decoded(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(map(_decoded, value))
    if not isinstance(value, dict):
        return value
    if "kind" in value:
        return _KINDS[value["kind"]](**{n: _decoded(v) for n, v in value.items() if n != "kind"})
    found = np.array(value["real"], float)
    found = found + 1j * np.array(value["imag"], float) if "imag" in value else found
    return found if found.ndim else found.item()


def decode(data: dict[str, Any]) -> Response:
    return Response(str(data["name"]), str(data["unit"]), _decoded(data["form"]))
