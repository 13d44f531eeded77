"""The values in an option's text: times with units, lists of numbers, and NAME=VALUE pairs."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import TypeVar

import click

T = TypeVar("T")

_SECONDS_IN = {
    "": 1,
    "ms": 0.001,
    "s": 1,
    "m": 60,
    "min": 60,
    "h": 3600,
    "d": 86400,
    "y": 365 * 86400,
}
_NUMBER_AND_UNIT = re.compile(r"\s*([-+]?[\d.]+(?:e[-+]?\d+)?)\s*([a-z]*)")


# The oldest click that is supported has no type argument for ParamType.
class _Duration(click.ParamType):  # type: ignore[type-arg]
    """A time such as 0.1, 20min or 1h30min, in seconds."""

    name = "duration"

    def __init__(self, *, may_be_endless: bool = False) -> None:
        self.may_be_endless = may_be_endless

    def convert(
        self, value: object, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        not_a_time = f"{value!r} is not a time such as 0.1, 90s, 20min, 3h, 30d or 1y"
        text = str(value).strip().lower()
        if self.may_be_endless and text == "inf":
            return float(text)
        left_over = _NUMBER_AND_UNIT.sub("", text)
        if not text or left_over:
            self.fail(not_a_time, param, ctx)
        parts = _NUMBER_AND_UNIT.findall(text)
        if len(parts) > 1 and any(not unit or number[0] in "+-" for number, unit in parts):
            self.fail(f"each part of {value!r} needs its unit, as in 1h30min", param, ctx)
        try:
            return sum(float(number) * _SECONDS_IN[unit] for number, unit in parts)
        except (ValueError, KeyError):
            self.fail(not_a_time, param, ctx)


DURATION = _Duration()
DURATION_OR_INF = _Duration(may_be_endless=True)


def numbers(flag: str, text: str) -> list[float]:
    """The numbers in a text that parts them with commas."""
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise click.UsageError(f"{flag} takes numbers, got {text!r}") from None


def pairs(flag: str, texts: Sequence[str]) -> dict[str, str]:
    """The NAME=VALUE of each use of a flag."""
    for text in texts:
        if "=" not in text:
            raise click.UsageError(f"{flag} takes NAME=VALUE, got {text!r}")
    values = dict(text.split("=", 1) for text in texts)
    if len(values) < len(set(texts)):
        raise click.UsageError(f"{flag} gives one name two values: {', '.join(texts)}")
    return values


def one_or_list(values: list[T]) -> T | list[T]:
    """A single value by itself, since a list of one would add an axis to the library's result."""
    return values if len(values) > 1 else values[0]
