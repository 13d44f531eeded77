"""The time step of a file that has no times, but a number such as `fs` or `dt`."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

from wavecore.io._tables.table import key

# These are matched against keys, which have no case or punctuation.
_RATE = re.compile(r"(fs|srate|.*sampl(e|ing)(rate|freq|frequency))(hz)?")
_STEP = re.compile(r"(dt|deltat|timestep|sampl(e|ing)interval)(s|sec)?")
_SAME_STEP = 0.01  # A step that was typed beside its rate may be rounded.


class StatedStep(NamedTuple):
    dt: float | None = None
    doubt: str = ""
    """Why what the file states cannot be used."""


def is_rate(name: str) -> bool:
    return bool(_RATE.fullmatch(_own_key(name)))


def is_rate_or_step(name: str) -> bool:
    return is_rate(name) or bool(_STEP.fullmatch(_own_key(name)))


def _own_key(name: str) -> str:
    """Of a field such as "run.fs", without its structure."""
    return key(name.rpartition(".")[2])


def among(numbers: Mapping[str, float]) -> StatedStep:
    """From those of a file's numbers that are named as a rate, in Hz, or a step, in s."""
    stated = {name: value for name, value in numbers.items() if is_rate_or_step(name)}
    steps = []
    for name, value in stated.items():
        if not (0 < value < math.inf and 1 / value < math.inf):
            return StatedStep(doubt=f"its {name!r} is {value:g}, which gives no time step")
        steps.append(1 / value if is_rate(name) else value)
    if not steps:
        return StatedStep()
    if max(steps) > (1 + _SAME_STEP) * min(steps):
        listing = " and ".join(f"{name!r} of {value:g}" for name, value in stated.items())
        return StatedStep(doubt=f"its {listing} give different time steps")
    return StatedStep(steps[-1])
