"""Responses as JSON data. The names here are part of the predictor's stored format."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from wavecore._support.types import Array
from wavecore.dispersion._water import Water, Waves
from wavecore.responses import _airy, _algebra, _response, _tables
from wavecore.responses._response import Response
from wavecore.responses._terms import Form

_FORMS: dict[str, Callable[..., Form]] = {
    "elevation": _airy.Elevation,
    "slope": _airy.Slope,
    "velocity": _airy.Velocity,
    "acceleration": _airy.Acceleration,
    "pressure": _airy.Pressure,
    "scaled": _algebra.Scaled,
    "sum": _algebra.Sum,
    "product": _algebra.Product,
    "frequency_table": _tables.FrequencyTable,
    "heading_table": _tables.HeadingTable,
    "turning_frequency_table": _tables.TurningFrequencyTable,
    "turning_heading_table": _tables.TurningHeadingTable,
}
_NAMES = {form: name for name, form in _FORMS.items()}
_HEADINGS = np.arange(-180.0, 181.0, 5.0)
_THINNING = 4  # of the frequencies, in a table that also has headings


def _as_table(form: Form, frequency: Array, water: Water) -> Form:
    """A user's function cannot be stored, so its values are."""
    if not form.directional:
        values = _algebra.gain_of(form, Waves(frequency, 0.0, water))
        return _tables.FrequencyTable(frequency, np.array(values))
    # Thinned from the top, so that the table keeps its highest frequency.
    thinned = frequency[::-_THINNING][::-1]
    values = _algebra.gain_of(form, Waves(thinned[:, None], _HEADINGS, water))
    return _tables.HeadingTable(thinned, _HEADINGS, np.array(values))


def _encoded_numbers(values: Array) -> dict[str, object]:
    if np.iscomplexobj(values):
        return {"real": values.real.tolist(), "imag": values.imag.tolist()}
    return {"real": values.tolist()}


def _encoded(value: Any, frequency: Array, water: Water) -> object:
    if isinstance(value, np.ndarray | complex):
        return _encoded_numbers(np.asarray(value))
    if isinstance(value, tuple):
        return [_encoded(item, frequency, water) for item in value]
    if not isinstance(value, Form):
        return value
    form: Any = value if type(value) in _NAMES else _as_table(value, frequency, water)
    encoded: dict[str, object] = {"kind": _NAMES[type(form)]}
    for field in dataclasses.fields(form):
        encoded[field.name] = _encoded(getattr(form, field.name), frequency, water)
    return encoded


def encode(response: Response, frequency: Array, water: Water) -> dict[str, Any]:
    """A user's function is stored as its values at these frequencies, in this water."""
    form = _encoded(_response.form_of(response), frequency, water)
    return {"name": response.name, "unit": response.unit, "form": form}


def _decoded_numbers(data: dict[str, Any]) -> object:
    values = np.array(data["real"], float)
    if "imag" in data:
        values = values + 1j * np.array(data["imag"], float)
    return values if values.ndim else values.item()


def _decoded(data: object) -> Any:
    if isinstance(data, list):
        return tuple(map(_decoded, data))
    if not isinstance(data, dict):
        return data
    if "kind" not in data:
        return _decoded_numbers(data)
    fields = {name: _decoded(value) for name, value in data.items() if name != "kind"}
    return _FORMS[data["kind"]](**fields)


def decode(data: dict[str, Any]) -> Response:
    return Response(str(data["name"]), str(data["unit"]), _decoded(data["form"]))
