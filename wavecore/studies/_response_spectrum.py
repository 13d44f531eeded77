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
_MOST_IN_LAST_OCTAVE = 0.01  # of the variance; with more, it matters where an endless tail is cut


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
        depth: The water depth, in m.
        current: A uniform current, (x, y) in m/s.
        g: The acceleration of gravity, in m/s².

    Returns:
        A table in the response's unit squared per Hz. Its `hm0` is four standard deviations.

    Examples:
        >>> from wavecore import responses, spectra
        >>> round(response_spectrum(spectra.jonswap(hs=4, tp=10), responses.velocity(z=-5)).hm0, 2)
        2.11
    """
    _queries.require_energy(checks.instance("sea", sea, Spectrum))
    water = Water.checked(depth, g, current)
    wanted = _response.as_response(response)

    sea_top = _queries.highest_frequency(sea)
    is_cut = sea_top == math.inf
    top = _SPAN / sea.tp if is_cut else sea_top
    bottom = 1 / (_SPAN * sea.tp)
    edges = np.geomspace(bottom, top, _BANDS + 1)
    frequency = (edges[1:] + edges[:-1]) / 2

    at_origin = _channels.Channel(0, 0, wanted)
    cross_spectra = _channels.cross_spectra(sea, frequency, [at_origin], water)
    density = cross_spectra[:, 0, 0].real

    _validity.warn(_validity.of_tables(sea, [wanted], water) | _validity.of_current(sea, water))
    variance = density * np.diff(edges)
    in_last_octave = variance[frequency > top / 2].sum()
    if is_cut and in_last_octave > _MOST_IN_LAST_OCTAVE * variance.sum():
        checks.warn(
            f"the variance of {wanted.name} is still growing at {top:.3g} Hz, where it is cut; "
            "choose the highest frequency with sea.band(high=...)"
        )
    return Spectrum.from_table(frequency, np.maximum(density, 0))
