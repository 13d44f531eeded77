"""What the files of hydrodynamic coefficients have in common: modes, and rows of complex values."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from wavecore._support import checks
from wavecore._support.findings import Findings
from wavecore._support.types import Array

_TRANSLATIONS = ("surge", "sway", "heave")
_ROTATIONS = ("roll", "pitch", "yaw")
MOTIONS = _TRANSLATIONS + _ROTATIONS
_MOST_LISTED = 24  # modes in an error, which are those of four bodies

Quantity = Literal["excitation", "motion"]
"""What a panel program gives: the exciting force or moment, or the RAO."""


class Coefficients(NamedTuple):
    """A value for each row, in SI per metre of amplitude, with the time factor e^(+iωt)."""

    frequency: Array
    heading: Array | None
    values: Array
    name: str
    unit: str
    motion: str | None
    """Which of MOTIONS it is, if that is known."""
    findings: Findings


@dataclass(frozen=True)
class Mode:
    """One rigid motion of one body."""

    number: int
    """From 1, with six for each body."""

    @classmethod
    def parse(cls, mode: str | int) -> Mode:
        """From a number, which may be text, or from the name of a motion of the first body."""
        if not isinstance(mode, str):
            return cls(checks.integer("mode", mode, 1))
        text = mode.strip().lower()
        if text.isdecimal():
            return cls(checks.integer("mode", int(text), 1))
        return cls(MOTIONS.index(checks.choice("mode", text, MOTIONS)) + 1)

    @property
    def body(self) -> int:
        """From 0."""
        return (self.number - 1) // len(MOTIONS)

    @property
    def motion(self) -> str:
        return MOTIONS[(self.number - 1) % len(MOTIONS)]

    @property
    def name(self) -> str:
        return f"{self.motion} of body {self.body + 1}" if self.body else self.motion


def is_rotation(motion: str) -> bool:
    return motion in _ROTATIONS


def unit_of(quantity: Quantity, motion: str) -> str:
    if quantity == "motion":
        return "rad" if is_rotation(motion) else "m"
    return "N m" if is_rotation(motion) else "N"


def chosen_mode(numbers: Array, mode: str | int | None) -> Mode:
    """The user's mode, or else the only one, among the mode numbers of a file's rows."""
    present = [Mode(int(number)) for number in np.unique(numbers)]
    if mode is None and len(present) == 1:
        return present[0]
    if mode is not None and Mode.parse(mode) in present:
        return Mode.parse(mode)
    listing = ", ".join(f"{each.number} ({each.name})" for each in present[:_MOST_LISTED])
    lacking = "" if mode is None else f"it has no mode {mode!r}; "
    raise ValueError(f"{lacking}its modes are {listing}; choose one with mode=")
