"""A response that is a user's own function."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wavecore._support import checks
from wavecore._support.types import Array
from wavecore.dispersion._water import Waves
from wavecore.responses._terms import LinearTerm


def _wrapped(direction: Array) -> Array:
    """Degrees above -180 and up to 180. Those that already are so keep every bit."""
    inside = (direction > -180) & (direction <= 180)
    return np.where(inside, direction, 180 - (180 - direction) % 360)


@dataclass(frozen=True, eq=False)
class Function(LinearTerm):
    """A function of frequency, and perhaps of direction."""

    function: Callable[..., ArrayLike]
    takes_direction: bool

    @property
    def directional(self) -> bool:
        return self.takes_direction

    def gain(self, waves: Waves) -> Array:
        arguments = [waves.frequency]
        if self.takes_direction:
            arguments = list(np.broadcast_arrays(waves.frequency, _wrapped(waves.direction)))
        shape = arguments[0].shape
        # The function is given copies, as it may change them.
        result = self.function(*(np.array(argument) for argument in arguments))
        try:
            return np.broadcast_to(np.asarray(checks.unmasked(result), np.complex128), shape)
        except (TypeError, ValueError):
            raise ValueError(
                f"a response must give a complex number for each of {shape} "
                f"frequencies, got {checks.show(result)}"
            ) from None
