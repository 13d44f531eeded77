"""Responses of a sea, for the `response=` argument of synthesis and prediction.

A wave a·cos(ψ) gives the response Re(H·a·e^(iψ)), where ψ = 2πft - k·x + φ. So the time factor is
e^(+iωt), a time derivative is H = 2πif, and a positive angle of H is a lead. `z` is in m, up from
still water.
"""

import typing as _typing

from wavecore import _old_pickles
from wavecore.responses._constructors import (
    acceleration,
    elevation,
    pressure,
    slope,
    transfer,
    velocity,
)
from wavecore.responses._response import Response

__all__ = ["Response", "acceleration", "elevation", "pressure", "slope", "transfer", "velocity"]

if not _typing.TYPE_CHECKING:
    __getattr__ = _old_pickles.finder(__name__, _old_pickles.seas.RESPONSE_FUNCTIONS)
