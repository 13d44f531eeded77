"""What the files of hydrodynamic coefficients have in common: modes, and rows of complex values."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from wavecore._support import checks
from wavecore._support.findings import Findings
from wavecore._support.types import Array

MODES = ("surge", "sway", "heave", "roll", "pitch", "yaw")


class Coefficients(NamedTuple):
    """A value for each row, in SI per metre of amplitude, with the time factor e^(+iωt)."""

    frequency: Array
    heading: Array | None
    values: Array
    name: str
    unit: str
    motion: str | None
    """Which of MODES it is, if that is known."""
    findings: Findings


def mode_number(mode: str | int) -> int:
    """From 1, with six for each body."""
    if isinstance(mode, str) and not re.fullmatch(r"\s*\d+\s*", mode):
        return MODES.index(checks.choice("mode", mode.strip().lower(), MODES)) + 1
    return checks.integer("mode", int(mode) if isinstance(mode, str) else mode, 1)


def motion_of(number: int) -> str:
    return MODES[(number - 1) % len(MODES)]


def mode_name(number: int) -> str:
    body = (number - 1) // len(MODES)
    return motion_of(number) + (f" of body {body + 1}" if body else "")


def is_rotation(motion: str) -> bool:
    return motion in MODES[3:]


def chosen_mode(numbers: Array, mode: str | int | None) -> int:
    """The mode that is asked for, among those of a file's rows."""
    present = [int(number) for number in np.unique(numbers)]
    wanted = present[0] if mode is None and len(present) == 1 else None
    wanted = wanted if mode is None else mode_number(mode)
    if wanted not in present:
        listing = ", ".join(f"{number} ({mode_name(number)})" for number in present[:24])
        lacking = "" if mode is None else f"it has no mode {mode!r}; "
        raise ValueError(f"{lacking}its modes are {listing}; choose one with mode=")
    return int(wanted or 0)
