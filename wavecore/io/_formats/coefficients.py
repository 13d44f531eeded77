"""What the files of hydrodynamic coefficients have in common: modes, and rows of complex values."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from wavecore._support import checks
from wavecore._support.findings import Findings, Kind
from wavecore._support.types import Array

_TRANSLATIONS = ("surge", "sway", "heave")
_ROTATIONS = ("roll", "pitch", "yaw")
MOTIONS = _TRANSLATIONS + _ROTATIONS
_MOST_LISTED = 24  # modes in an error, which are those of four bodies

Quantity = Literal["force", "motion"]
"""What a panel program gives: the exciting force or moment, or the RAO."""
NAME_OF_QUANTITY: dict[Quantity, str] = {"force": "excitation", "motion": "motion"}
PhaseSense = Literal["lead", "lag"]
"""What a positive phase is, against the wave."""

LIMITS_NOT_READ = Kind("limits of infinite frequency not read")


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


class Mode(NamedTuple):
    """One degree of freedom."""

    number: int
    """From 1, through all the bodies."""
    motion: str | None = None
    """Which of MOTIONS it is. None for a generalised mode, such as a bending, or if not known."""
    body: int = 0
    """From 0."""

    @classmethod
    def rigid(cls, number: int) -> Mode:
        """Where each body has six modes."""
        body, index = divmod(number - 1, len(MOTIONS))
        return cls(number, MOTIONS[index], body)

    @classmethod
    def parse(cls, mode: str | int) -> Mode:
        """From a number, which may be text, or from the name of a motion of the first body."""
        if not isinstance(mode, str):
            return cls.rigid(checks.integer("mode", mode, 1))
        text = mode.strip().lower()
        if text.isdecimal():
            return cls.rigid(checks.integer("mode", int(text), 1))
        return cls.rigid(MOTIONS.index(checks.choice("mode", text, MOTIONS)) + 1)

    @property
    def name(self) -> str:
        if self.motion is None:
            return f"mode {self.number}"
        return f"{self.motion} of body {self.body + 1}" if self.body else self.motion


def is_rotation(motion: str | None) -> bool:
    return motion in _ROTATIONS


def unit_of(quantity: Quantity, motion: str | None) -> str:
    if motion is None:
        return ""
    if quantity == "motion":
        return "rad" if is_rotation(motion) else "m"
    return "N m" if is_rotation(motion) else "N"


def modes_of_body(body: int, count: int, first: int) -> list[Mode]:
    """Those of a body that has `count`: six rigid ones, then its generalised ones.

    Fewer than six may be any of the motions, so they only have numbers.
    """
    motions = dict(enumerate(MOTIONS)) if count >= len(MOTIONS) else {}
    return [Mode(first + index, motions.get(index), body) for index in range(count)]


def modes_of_numbers(numbers: Array) -> list[Mode]:
    """The modes of a file that only numbers them, as WAMIT does.

    After the first body's six come either other bodies' or its own generalised modes. They are
    taken as generalised if they run on from 7, and neither fill whole bodies nor repeat the first.
    """
    modes = [Mode.rigid(int(number)) for number in np.unique(numbers)]
    first_body = [mode for mode in modes if mode.body == 0]
    later = modes[len(first_body) :]
    if not first_body or not later:
        return modes
    run_on = later[-1].number == len(MOTIONS) + len(later)
    whole_bodies = len(later) % len(MOTIONS) == 0
    repeat = [mode.motion for mode in later] == [mode.motion for mode in first_body]
    if run_on and not whole_bodies and not repeat:
        return first_body + [Mode(mode.number) for mode in later]
    return modes


def choose(present: Sequence[Mode], mode: str | int | None) -> Mode:
    """The user's mode, or else the only one."""
    matches = list(present)
    if mode is not None:
        wanted = Mode.parse(mode)
        is_named = isinstance(mode, str) and not mode.strip().isdecimal()
        matches = [
            each
            for each in present
            if each.number == wanted.number and (each.motion or not is_named)
        ]
    if len(matches) == 1:
        return matches[0]
    listing = ", ".join(map(_listed, present[:_MOST_LISTED]))
    lacking = "" if mode is None else f"it has no mode {mode!r}; "
    raise ValueError(f"{lacking}its modes are {listing}; choose one with mode=")


def _listed(mode: Mode) -> str:
    return str(mode.number) if mode.motion is None else f"{mode.number} ({mode.name})"
