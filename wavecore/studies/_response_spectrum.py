"""The spectrum of a linear response to a sea."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from wavecore import _channels, _validity
from wavecore._support import checks
from wavecore._support.constants import GRAVITY, STILL
from wavecore.dispersion._water import Water
from wavecore.responses import _response
from wavecore.responses._response import ResponseLike
from wavecore.spectra import Spectrum, _queries

_BANDS = 8192  # each about a thousandth of its frequency wide, which resolves any damped body
_SPAN = 100  # The bands reach from the peak frequency over this to the peak frequency times this.
_MOST_AT_END = 0.01  # of the variance, in the last octave of an endless tail


def response_spectrum(
    sea: Spectrum,
    response: ResponseLike,
    *,
    depth: float = math.inf,
    current: ArrayLike = STILL,
    g: float = GRAVITY,
) -> Spectrum:
    """The spectrum of a response, ∫ S |H|² over the sea's directions.

    Args:
        sea: The waves.
        response: One of `wavecore.responses`, or a function of frequency in Hz.
        depth: In m.
        current: Uniform, as (x, y) in m/s.
        g: In m/s².

    Returns:
        A table in the response's unit squared per Hz. Its `hm0` is four standard deviations.

    Examples:
        >>> from wavecore import responses, spectra
        >>> round(response_spectrum(spectra.jonswap(hs=4, tp=10), responses.velocity(z=-5)).hm0, 2)
        2.11
    """
    _queries.require_energy(checks.instance("sea", sea, Spectrum))
    water, wanted = Water.checked(depth, g, current), _response.as_response(response)
    end = _queries.highest_frequency(sea)
    top = _SPAN / sea.tp if end == math.inf else end
    edges = np.geomspace(1 / (_SPAN * sea.tp), top, _BANDS + 1)
    f = (edges[1:] + edges[:-1]) / 2
    density = _channels.cross_spectra(sea, f, [_channels.Channel(0, 0, wanted)], water)[
        :, 0, 0
    ].real
    variance = density * np.diff(edges)
    _validity.warn(_validity.of_tables(sea, [wanted], water) | _validity.of_current(sea, water))
    if end == math.inf and variance[f > top / 2].sum() > _MOST_AT_END * variance.sum():
        checks.warn(
            f"the variance of {wanted.name} is still growing at {top:.3g} Hz, where it is cut; "
            "choose the highest frequency with sea.band(high=...)"
        )
    return Spectrum.from_table(f, np.maximum(density, 0))
