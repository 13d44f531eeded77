"""Old pickles of responses and streams."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NoReturn

from wavecore._old_pickles.relic import Gone, Relic, Successors

GONE: Gone = {
    "nonlinear._harmonics": {"BoundHarmonics": None},
    "nonlinear._order": {"Quantity": None},
    "nonlinear._stretching": {"Stretching": None, "_Term": None},
    "responses._forms": {
        "Acceleration": "responses._airy.Acceleration",
        "Elevation": "responses._airy.Elevation",
        "Extrapolated": "responses._stretching.Extrapolated",
        "Function": "responses._function.Function",
        "Pressure": "responses._airy.Pressure",
        "Product": "responses._algebra.Product",
        "Scaled": "responses._algebra.Scaled",
        "Slope": "responses._airy.Slope",
        "Stretched": "responses._stretching.Stretched",
        "Sum": "responses._algebra.Sum",
        "Velocity": "responses._airy.Velocity",
    },
    "synthesis._bound_stream": {"BoundStream": None},
    "synthesis._changing": {"ChangingSea": None},
    "synthesis._filters": {"NoiseFilter": None},
}

# A response of release 0.1.0 held one of these functions of `wavecore.responses`, with its
# arguments. The class of the term takes the same arguments.
RESPONSE_FUNCTIONS: Successors = {
    "_acceleration": "responses._airy.Acceleration",
    "_custom": "responses._function.Function",
    "_pressure": "responses._airy.Pressure",
    "_slope": "responses._airy.Slope",
    "_tabulated": "responses._tables.FrequencyTable",
    "_unity": "responses._airy.Elevation",
    "_velocity": "responses._airy.Velocity",
}


def response_fields(state: dict[str, Any]) -> dict[str, Any]:
    """The fields of a Response, from the state that any release pickled."""
    if "_form" in state:
        return state
    return {"name": state["name"], "unit": state["unit"], "_form": state["_function"]()}


def stream_state(state: dict[str, Any], transfer: Callable[..., object]) -> dict[str, Any]:
    """What a Stream pickles, from the state that any release pickled.

    `transfer` is the function of `wavecore.responses`, which stands above this package.
    """
    if "_recipe" not in state:
        return state
    recipe = state["_recipe"]
    keywords = dict(recipe["settings"])
    realization = keywords.pop("realization")
    if "response" in recipe:
        keywords["response"] = _responses_of(state, transfer)
    current = {"sea": recipe["spectrum"], "keywords": keywords, "realization": realization}
    if "_channels" not in state and hasattr(state["_source"], "spectra"):
        current["filter"] = _filter_of(state["_source"])
    return current


def _filter_of(old: Relic) -> dict[str, Any]:
    """A steady stream of release 0.1.0 kept its responses only as their filter."""
    return {"spectra": old.spectra, "taps": old.taps, "past": old.past, "size": old.size}


def _unknown_gain(frequency: object) -> NoReturn:
    raise ValueError("release 0.1.0 pickled only the name of this response")


def _responses_of(state: dict[str, Any], transfer: Callable[..., object]) -> object:
    """The `response` argument that a stream was given."""
    import numpy as np

    names = state["_recipe"]["response"]
    source = state["_source"]
    if state.get("_channels") is not None:
        responses = list(state["_channels"].responses)
    elif hasattr(source, "spectra"):
        responses = [transfer(_unknown_gain, name=name) for name in names]
    else:
        # A changing sea of release 0.1.0 kept every response at every point.
        channels = source.channels if hasattr(source, "channels") else _channels_of_design(source)
        responses = [channel.response for channel in channels[:: len(channels) // len(names)]]
    settings = state["_recipe"]["settings"]
    was_a_list = len(state["_shape"]) > np.broadcast(settings["x"], settings["y"]).ndim
    return responses if was_a_list else responses[0]


def _channels_of_design(changing_sea: Relic) -> Any:
    """They were among the keywords of a partial function."""
    return changing_sea.design.keywords["channels"]
